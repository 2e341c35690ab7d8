//! Derivations in the rules of figures 3.1, 3.3 and 4.1.
//!
//! A judgement lists the binders around its term. An assumption is listed only where it is used.
//! In `ml` the constraints are solved, so those of a judgement hold outright and are left out.

use smol_str::format_smolstr;

use super::elaborate::{Elaboration, Typed};
use super::{Context, Scheme, System, Typing};
use crate::lambda::{Form, Printer, Term};
use crate::written::Type;
use crate::{Budgeted, Derivation, Name};

/// What one rule of a derivation concludes.
#[derive(Debug)]
pub enum Judgement {
    /// `context |- term : ty`. The term's loose indices are the last entries of the context.
    Has {
        /// The variables and their schemes.
        context: Vec<(Name, Scheme)>,
        /// The term.
        term: Term,
        /// Its type.
        ty: Type,
    },
    /// A rule's side condition, that the first type is below the second.
    Below(Type, Type),
}

impl Judgement {
    /// The judgement in source syntax, with long parts abridged.
    pub fn print(&self) -> String {
        match self {
            Self::Below(lower, upper) => format!("{lower} <: {upper}"),
            Self::Has { context, term, ty } => {
                let around: Vec<Name> = context.iter().map(|(name, _)| name.clone()).collect();
                let term = Printer { around: &around, ..Printer::default() }.abridged(term, 300);
                let entries = context.iter().map(|(name, scheme)| match scheme.constraints[..] {
                    [] => format!("{name} : {scheme}"),
                    _ => format!("{name} : ({scheme})"),
                });
                let context = entries.collect::<Vec<_>>().join(", ");
                format!("{context} |- {term} : {ty}").trim_start().to_owned()
            }
        }
    }
}

impl Context<'_> {
    /// The derivation that `term` has `typing`, or `None` if it does not have it.
    pub fn derive(&self, term: &Term, typing: &Typing) -> Budgeted<Option<Derivation<Judgement>>> {
        let Ok(Elaboration(typings)) = self.elaborate(term, typing)? else { return Ok(None) };
        let free = typing.free.iter().map(|(name, ty)| (name.clone(), ty.clone().into()));
        let mut deriver = Deriver { context: self, typings: &typings, scope: free.collect() };
        deriver.derive(typings.len() - 1).map(Some)
    }
}

struct Deriver<'a> {
    context: &'a Context<'a>,
    typings: &'a [Typed],
    scope: Vec<(Name, Scheme)>,
}

impl Deriver<'_> {
    fn derive(&mut self, position: usize) -> Budgeted<Derivation<Judgement>> {
        let (typed, budget) = (&self.typings[position], self.context.budget);
        budget.spend(40 * (2 + self.scope.len()) + self.context.assumptions.len())?;
        budget.reserve(256 * (2 + self.scope.len()))?;
        let (rule, binder) = match typed.term.form() {
            Form::Lambda(name, _) => ("Abs", Some(name)),
            Form::Let(name, ..) => ("Let", Some(name)),
            Form::Apply(..) => ("App", None),
            Form::Bound(_) | Form::Free(_) => return Ok(self.leaf("Var", typed)),
            Form::Literal(_) => return Ok(self.leaf("Const", typed)),
            Form::Hole => ("Hole", None),
        };
        let (outside, mut premises) = (self.scope.len(), Vec::new());
        for &part in &typed.parts {
            if let Some((name, scheme)) = binder.zip(typed.binds.as_ref())
                && Some(&part) == typed.parts.last()
            {
                self.scope.push((self.unused(name), scheme.clone()));
            }
            premises.push(budget.descend(|| self.derive(part))?);
        }
        self.scope.truncate(outside);
        Ok(Derivation::new(rule, self.judgement(typed, &typed.needed), premises))
    }

    fn leaf(&self, rule: &'static str, typed: &Typed) -> Derivation<Judgement> {
        let conclusion = self.judgement(typed, &typed.needed);
        if typed.own.identity() == typed.needed.identity() {
            return Derivation::new(rule, conclusion, Vec::new());
        }
        let below = Judgement::Below(typed.own.clone(), typed.needed.clone());
        let below = Derivation::new("<:", below, Vec::new());
        match (self.context.system, rule) {
            (System::Rank2, _) => {
                let exact = Derivation::new(rule, self.judgement(typed, &typed.own), Vec::new());
                Derivation::new("Sub", conclusion, vec![exact, below])
            }
            (System::Rank2Directed, "Const") => {
                Derivation::new("Sub-Const", conclusion, vec![below])
            }
            _ => Derivation::new(rule, conclusion, vec![below]),
        }
    }

    fn judgement(&self, typed: &Typed, ty: &Type) -> Judgement {
        let is_used = |name| matches!(typed.term.form(), Form::Free(used) if used == name);
        let assumed = self.context.assumptions.iter().rfind(|(name, _)| is_used(name));
        let context = assumed.into_iter().chain(&self.scope).cloned().collect();
        Judgement::Has { context, term: typed.term.clone(), ty: ty.clone() }
    }

    fn unused(&self, name: &Name) -> Name {
        let taken = || self.scope.iter().chain(self.context.assumptions).map(|(name, _)| name);
        let mut name = name.clone();
        while taken().any(|other| *other == name) {
            name = format_smolstr!("{name}'");
        }
        name
    }
}
