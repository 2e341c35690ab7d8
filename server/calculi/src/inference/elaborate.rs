//! Reads an [`Elaboration`] off a solution.
//!
//! A solution gives each argument a type below the one that is asked of it. The rules of figure 3.1
//! have no subsumption, so the type that is asked is pushed down to the names and numbers instead,
//! as in the proof of lemma 3.9.

use rustc_hash::{FxHashMap, FxHashSet};

use super::constraint::{Constraint, Mentions};
use super::export::{Exporter, Variables};
use super::generator::{Generator, ROOT, StepId};
use super::infer::Judged;
use super::simplify::simplify;
use super::solve::{ConstraintProblem, Expand, Polarity};
use super::store::{Copies, Store, Ty, TyKind};
use super::{Context, Elaboration, Scheme, System, Typed, Typing};
use crate::lambda::{Form, Term};
use crate::written::Type;
use crate::{Budgeted, Name};

impl Context<'_> {
    /// Like [`Context::check`], with the evidence.
    pub fn elaborate(&self, term: &Term, typing: &Typing) -> Judged<Elaboration> {
        self.check_then(term, typing, |generator, expected, given| {
            let finish = |_: &mut Elaborator| Ok(());
            Ok(elaborate_then(generator, expected, given, Parameters::Simplified, finish)?.0)
        })
    }
}

/// What simplifying may do to the types of λ-bound variables.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Parameters {
    /// Anything that solves the constraints. Now and then that makes such a type equal to a variable
    /// of a `let`'s scheme, which can then no longer be generalised.
    Simplified,
    /// Nothing.
    Kept,
}

/// A solution of the constraints that simplifying has left, by the names of their variables.
///
/// Within a `let`'s value, the variables of its scheme stay variables. Everywhere else nothing is
/// given of them, so a derivation needs these values.
pub(super) type Defaults = FxHashMap<Name, Type>;

pub(super) fn elaborate_with_defaults(
    generator: &mut Generator,
    expected: &Type,
    given: &[(Type, Type)],
    parameters: Parameters,
) -> Budgeted<(Elaboration, Defaults)> {
    elaborate_then(generator, expected, given, parameters, |elaborator| elaborator.defaults())
}

fn elaborate_then<T>(
    generator: &mut Generator,
    expected: &Type,
    given: &[(Type, Type)],
    parameters: Parameters,
    finish: impl FnOnce(&mut Elaborator) -> Budgeted<T>,
) -> Budgeted<(Elaboration, T)> {
    let expected = generator.import(expected)?;
    let (Generator { context, atoms, store: source, steps, .. }, mut copies) =
        (&*generator, Copies::default());
    let mut problem = generator.problem(&mut copies)?;
    for step in steps {
        let mut copy = |ty| problem.store.copy(source, ty, &mut copies);
        match (step.term.form(), source.kind(step.ty)) {
            (Form::Let(..), _) => {
                problem.roots.push((copy(step.premises[0].1)?, Polarity::Positive))
            }
            (Form::Hole, _) => problem.roots.push((copy(step.ty)?, Polarity::Negative)),
            (Form::Lambda(..), TyKind::Arrow(parameter, _)) if parameters == Parameters::Kept => {
                problem.roots.extend(Polarity::both(copy(parameter)?));
            }
            _ => {}
        }
    }
    // Only a `let` has a scheme to show. Without one any solution will do.
    let has_schemes = steps.iter().any(|step| matches!(step.term.form(), Form::Let(..)));
    let expand = if has_schemes { Expand::Fully } else { Expand::WhereOrdered };
    let solution = problem.solve(expand)?.expect("the check has solved these");
    let (store, constraints) =
        if has_schemes { simplify(atoms, solution)? } else { (solution.apply(atoms)?, Vec::new()) };
    let mut elaborator = Elaborator {
        generator,
        store: &store,
        copies,
        canonical: Copies::default(),
        mentions: Mentions::new(&store, &constraints)?,
        constraints,
        exporter: Exporter::new(context, atoms, &store, Variables::Atoms),
        binders: Vec::new(),
        monomorphic: FxHashMap::default(),
        has_schemes,
        typings: Vec::new(),
    };
    let expected = elaborator.solved(expected)?;
    elaborator.visit(ROOT, expected)?;
    let result = finish(&mut elaborator)?;
    Ok((Elaboration { typings: elaborator.typings, given: given.to_vec() }, result))
}

struct Elaborator<'a, 'b> {
    generator: &'b Generator<'a>,
    store: &'b Store<'a>,
    copies: Copies,
    canonical: Copies,
    constraints: Vec<Constraint>,
    mentions: Mentions,
    exporter: Exporter<'a, 'b>,
    /// The type of each binder in scope, or `None` for a `let`.
    binders: Vec<Option<Ty>>,
    /// In how many of those types each variable occurs. A `let` generalises only the others.
    monomorphic: FxHashMap<Ty, isize>,
    has_schemes: bool,
    typings: Vec<Typed>,
}

impl Elaborator<'_, '_> {
    /// A type of the generator, with the solution applied.
    fn solved(&mut self, ty: Ty) -> Budgeted<Ty> {
        let copy = self.store.copy(&self.generator.store, ty, &mut self.copies)?;
        self.store.canonical(copy, &mut self.canonical)
    }

    /// Adds the typing of a step, and gives its own type.
    fn visit(&mut self, step: StepId, needed: Ty) -> Budgeted<Ty> {
        let (step, store) = (&self.generator.steps[step], self.store);
        let (mut parts, mut binds) = (Vec::new(), None);
        let mut visit = |this: &mut Self, part, needed| {
            let own = store.budget.descend(|| this.visit(part, needed))?;
            parts.push(this.typings.len() - 1);
            Budgeted::Ok(own)
        };
        let own = match (step.term.form(), store.kind(needed)) {
            (Form::Hole, _) => needed,
            (Form::Bound(_) | Form::Free(_) | Form::Literal(_), _) => {
                let binder = match step.term.form() {
                    Form::Bound(index) => self.binders[self.binders.len() - 1 - *index as usize],
                    _ => None,
                };
                let given = binder.map_or_else(|| self.solved(step.given), Ok)?;
                self.conjunct_below(given, needed)?
            }
            (Form::Lambda(..), TyKind::Arrow(mut from, to)) => {
                if step.term.written_annotation().is_some() {
                    from = self.solved(step.given)?;
                }
                binds = Some(self.exporter.ty(from)?.into());
                self.binders.push(Some(from));
                self.count_variables(from, 1)?;
                let body = visit(self, step.premises[0].0, to)?;
                self.count_variables(from, -1)?;
                self.binders.pop();
                store.arrow(from, body)?
            }
            (Form::Lambda(..), _) => unreachable!("only an arrow is above an arrow"),
            (Form::Apply(..), _) => {
                let (mut seen, mut arguments, mut asked) = (FxHashSet::default(), vec![], vec![]);
                for &(argument, ty) in &step.premises[1..] {
                    let ty = self.solved(ty)?;
                    if seen.insert(ty) {
                        arguments.push(argument);
                        asked.push(ty);
                    }
                }
                let domain = store.meet(&asked)?.expect("an argument is typed once at least");
                let function = visit(self, step.premises[0].0, store.arrow(domain, needed)?)?;
                for (argument, ty) in arguments.into_iter().zip(asked) {
                    visit(self, argument, ty)?;
                }
                if let TyKind::Arrow(_, result) = store.kind(function) { result } else { needed }
            }
            (Form::Let(..), _) => {
                let value = self.solved(step.premises[0].1)?;
                visit(self, step.premises[0].0, value)?;
                binds = Some(self.generalise(value)?);
                self.binders.push(None);
                let body = visit(self, step.premises[1].0, needed)?;
                self.binders.pop();
                body
            }
        };
        store.budget.spend(4)?;
        store.budget.reserve(2 * size_of::<Typed>())?;
        let (term, mark, needed) = (step.term.clone(), step.mark, self.exporter.ty(needed)?);
        self.typings.push(Typed { term, mark, needed, own: self.exporter.ty(own)?, binds, parts });
        Ok(own)
    }

    fn count_variables(&mut self, ty: Ty, change: isize) -> Budgeted<()> {
        if self.has_schemes {
            for variable in self.store.variables(&[ty])? {
                *self.monomorphic.entry(variable).or_default() += change;
            }
        }
        Ok(())
    }

    fn generalise(&mut self, ty: Ty) -> Budgeted<Scheme> {
        let is_generic = |variable| self.monomorphic.get(&variable).is_none_or(|&count| count == 0);
        let needed =
            self.mentions.connected(self.store, self.store.variables(&[ty])?, is_generic)?;
        let constraints: Vec<_> = needed.into_iter().map(|at| self.constraints[at]).collect();
        self.exporter.scheme(ty, &constraints, is_generic)
    }

    fn defaults(&mut self) -> Budgeted<Defaults> {
        if self.constraints.is_empty() {
            return Ok(Defaults::default());
        }
        let (atoms, store, mut copies) = (&self.generator.atoms, self.store, Copies::default());
        let problem = ConstraintProblem::new(atoms, store, self.constraints.clone(), &mut copies)?;
        let solution = problem.solve(Expand::WhereOrdered)?;
        let solved = solution.expect("simplifying keeps constraints solvable").apply(atoms)?;

        let schemes = self.typings.iter().filter_map(|typed| typed.binds.as_ref());
        let generalised: FxHashSet<&Name> = schemes.flat_map(|scheme| &scheme.variables).collect();
        let sides: Vec<Ty> = self.constraints.iter().flat_map(|it| [it.lower, it.upper]).collect();
        let mut variables = Vec::new();
        for variable in store.variables(&sides)? {
            variables.push((self.exporter.name(variable)?.1, variable));
        }
        // Variables that no atom bounds are solved by making them equal. The one that stands for
        // them must be in no scheme, or it would be captured there. So the others come first.
        variables.sort_by_key(|(name, _)| generalised.contains(name));
        let (mut back, mut defaults) = (Copies::default(), Defaults::default());
        for (name, variable) in variables {
            let (value, kind) = solved.view(copies[&variable]);
            if kind == TyKind::Variable && !generalised.contains(&name) {
                back.entry(value).or_insert(variable);
            }
            defaults.insert(name, self.exporter.ty(store.copy(&solved, value, &mut back)?)?);
        }
        Ok(defaults)
    }

    /// The conjunct of `given` that a use takes.
    fn conjunct_below(&self, given: Ty, needed: Ty) -> Budgeted<Ty> {
        let conjuncts = self.store.conjuncts(given)?;
        if self.generator.context.system == System::Ml || conjuncts.len() == 1 {
            return Ok(given);
        }
        for conjunct in conjuncts.iter().filter(|&&it| it == needed).chain(&conjuncts) {
            if self.is_below(*conjunct, needed)? {
                return Ok(*conjunct);
            }
        }
        unreachable!("the solution has chosen a conjunct")
    }

    fn is_below(&self, lower: Ty, upper: Ty) -> Budgeted<bool> {
        self.store.budget.descend(|| {
            Ok(match (self.store.kind(lower), self.store.kind(upper)) {
                _ if lower == upper => true,
                (TyKind::Meet(one, rest), _) => {
                    self.is_below(one, upper)? || self.is_below(rest, upper)?
                }
                (TyKind::Arrow(a, b), TyKind::Arrow(c, d)) => {
                    self.is_below(c, a)? && self.is_below(b, d)?
                }
                (TyKind::Atom(a), TyKind::Atom(b)) => self.generator.atoms.is_below(a, b)?,
                (TyKind::Variable | TyKind::Atom(_) | TyKind::Arrow(..), _) => false,
            })
        })
    }
}
