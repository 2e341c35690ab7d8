//! Inference in two phases, as a course shows it: first the equations, then their unification.
//!
//! ```text
//! \f x. f (f x)     f : t1, x : t2     t1 = t2 -> t3     from f x
//!                                      t1 = t3 -> t4     from f (f x)
//! ```

use rustc_hash::FxHashSet;

use super::export::{Exporter, Naming};
use super::generate::Style;
use super::solve::{Failure, Problem};
use super::{Context, Role, Scheme, Type, Typing};
use crate::lambda::{Form, Printer, Term};
use crate::{Budgeted, Mark, Name};

/// A subterm is cut off after about so many bytes.
const WIDTH: usize = 40;

/// The equations of a term, up to the first that contradicts those before it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Constraints {
    /// The free variables and then the bound ones, from left to right, each with the type that it starts with.
    pub variables: Vec<(Name, Type)>,
    /// The variable of each polymorphic `let`, how many equations it has waited for, and its scheme.
    pub generalised: Vec<(Name, usize, Scheme)>,
    /// The equations.
    pub equations: Vec<Constraint>,
    /// The type of the term before and after unification, if there is a solution.
    pub result: Option<(Type, Type)>,
    rigid: FxHashSet<Name>,
}

/// An equation, and the subterm that it is about.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Constraint {
    /// The type of the subterm, and the type that it must have.
    pub sides: (Type, Type),
    /// Why it must.
    pub role: Role,
    /// The subterm, abridged.
    pub subterm: String,
    /// What it is applied to, if that is why.
    pub argument: Option<String>,
    /// Its mark, or else the nearest one around it.
    pub mark: Option<Mark>,
}

impl Constraints {
    /// Whether this atom of the equations is an unknown.
    pub fn is_unknown(&self, name: &str) -> bool {
        !self.rigid.contains(name)
    }

    /// The two sides of each equation.
    pub fn sides(&self) -> Vec<(Type, Type)> {
        self.equations.iter().map(|equation| equation.sides.clone()).collect()
    }
}

impl<'t> Context<'t> {
    /// The equations for `term` to have the `stated` typing, or any, unless they are more than `most`.
    pub fn constraints(
        &self,
        term: &'t Term,
        stated: Option<&Typing>,
        most: usize,
    ) -> Budgeted<Option<Constraints>> {
        let problem = Problem { style: Style::Textbook, ..Problem::new(term, stated) };
        let (elaboration, is_solved) = match self.solve(problem)? {
            Ok(elaboration) => (elaboration, true),
            Err(Failure::Unsolvable(before)) => (*before, false),
            Err(Failure::Unknown(..)) => return Ok(None),
        };
        if elaboration.equations.len().max(elaboration.binders.len()) > most {
            return Ok(None);
        }
        let is_constant = self.constants()?;
        let mut exporter = Exporter::new(&elaboration.store, Naming::Numbered, &is_constant);
        let bound =
            elaboration.binders.iter().filter(|it| matches!(it.term.form(), Form::Lambda(..)));
        let variables = (elaboration.free.iter().cloned())
            .chain(bound.map(|binder| (binder.name().clone(), binder.ty)))
            .map(|(name, ty)| Ok((name, exporter.stated(ty)?)))
            .collect::<Budgeted<_>>()?;
        let mut equations = Vec::new();
        for equation in &elaboration.equations {
            let around = elaboration.names_from(equation.scope)?;
            let printer = Printer { around: &around, ..Printer::default() };
            let (subterm, argument) = equation.subject();
            equations.push(Constraint {
                sides: (exporter.stated(equation.found)?, exporter.stated(equation.needed)?),
                role: equation.role,
                subterm: printer.abridged(subterm, WIDTH),
                argument: argument.map(|argument| printer.abridged(argument, WIDTH)),
                mark: subterm.mark().or(equation.around_mark),
            });
        }
        let mut generalised = Vec::new();
        for (id, binder) in elaboration.binders.iter_enumerated() {
            let scheme = elaboration.scheme_of(id, &mut exporter)?;
            if scheme.as_type().is_none() {
                generalised.push((binder.name().clone(), binder.equations_before, scheme));
            }
        }
        let result = match is_solved.then(|| elaboration.ty()) {
            Some(ty) => Some((exporter.stated(ty)?, exporter.solved(ty)?)),
            None => None,
        };
        let rigid = elaboration.store.names().cloned().collect();
        Ok(Some(Constraints { variables, generalised, equations, result, rigid }))
    }
}
