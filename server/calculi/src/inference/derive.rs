//! Derivations in the rules of figures 3.1, 3.3 and 4.1.
//!
//! A judgement lists the binders around its term. An assumption is listed only where it is used.
//! In `ml` the constraints are solved: a judgement has only those of the schemes that it is part of.

use rustc_hash::FxHashSet;
use smol_str::format_smolstr;

use super::{Context, Elaboration, Scheme, System, Typed, Typing};
use crate::lambda::{Form, Printer, Term};
use crate::written::Type;
use crate::{Budgeted, Derivation, Name};

/// What one rule of a derivation concludes.
#[derive(Debug)]
pub enum Judgement {
    /// `context |- term : given => ty`. The term's loose indices are the last entries of the context.
    Has {
        /// The variables and their schemes.
        context: Vec<(Name, Scheme)>,
        /// The term.
        term: Term,
        /// Pairs `lower <: upper` that the type relies on.
        given: Vec<(Type, Type)>,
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
            Self::Has { context, term, given, ty } => {
                let around: Vec<Name> = context.iter().map(|(name, _)| name.clone()).collect();
                let term = Printer { around: &around, ..Printer::default() }.abridged(term, 300);
                let entries = context.iter().map(|(name, scheme)| match scheme.constraints[..] {
                    [] => format!("{name} : {scheme}"),
                    _ => format!("{name} : ({scheme})"),
                });
                let context = entries.collect::<Vec<_>>().join(", ");
                let ty = Scheme { constraints: given.clone(), ..ty.clone().into() };
                format!("{context} |- {term} : {ty}").trim_start().to_owned()
            }
        }
    }
}

impl Context<'_> {
    /// The derivation that `term` has `typing`, or `None` if it does not have it.
    pub fn derive(&self, term: &Term, typing: &Typing) -> Budgeted<Option<Derivation<Judgement>>> {
        let Ok(Elaboration { typings, given }) = self.elaborate(term, typing)? else {
            return Ok(None);
        };
        let free = typing.free.iter().map(|(name, ty)| (name.clone(), ty.clone().into()));
        let mut deriver =
            Deriver { context: self, typings: &typings, scope: free.collect(), given };
        deriver.derive(typings.len() - 1).map(Some)
    }
}

struct Deriver<'a> {
    context: &'a Context<'a>,
    typings: &'a [Typed],
    scope: Vec<(Name, Scheme)>,
    given: Vec<(Type, Type)>,
}

impl Deriver<'_> {
    fn derive(&mut self, position: usize) -> Budgeted<Derivation<Judgement>> {
        let (typed, budget) = (&self.typings[position], self.context.budget);
        let entries = 2 + self.scope.len() + self.given.len();
        budget.spend(40 * entries + self.context.assumptions.len())?;
        budget.reserve(256 * entries)?;
        let rule = match typed.term.form() {
            Form::Lambda(..) => "Abs",
            Form::Let(..) => "Let",
            Form::Apply(..) => "App",
            Form::Bound(_) | Form::Free(_) => return Ok(self.leaf("Var", typed)),
            Form::Literal(_) => return Ok(self.leaf("Const", typed)),
            Form::Hole => "Hole",
        };
        let (outside, given, mut premises) = (self.scope.len(), self.given.len(), Vec::new());
        for &part in &typed.parts {
            if let Some((name, scheme)) = typed.binder_over(part) {
                self.scope.push((self.unused(name), scheme.clone()));
            }
            self.given.extend_from_slice(typed.given_to(part));
            premises.push(budget.descend(|| self.derive(part))?);
            self.scope.truncate(outside);
            self.given.truncate(given);
        }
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
        Judgement::Has {
            context,
            term: typed.term.clone(),
            given: self.given.clone(),
            ty: ty.clone(),
        }
    }

    /// `name`, or if that is taken, `name` with a number.
    fn unused(&self, name: &Name) -> Name {
        let taken: FxHashSet<&Name> =
            self.scope.iter().chain(self.context.assumptions).map(|it| &it.0).collect();
        let (mut unused, mut number) = (name.clone(), 0);
        while taken.contains(&unused) {
            number += 1;
            unused = format_smolstr!("{name}{number}");
        }
        unused
    }
}
