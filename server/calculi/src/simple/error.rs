//! Why a term lacks a type, as data.

use super::export::{Exporter, Naming};
use super::solve::Failure;
use super::unification_steps::{Action, unification_steps};
use super::{Context, Role, Type};
use crate::lambda::Term;
use crate::{Budgeted, Mark, Name};

/// What finding the conflict between two types may cost. The error stands without it.
const STEPS_FOR_A_CONFLICT: u64 = 50_000;

/// The first subterm, from left to right, at which a term can't be typed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TypeError {
    /// The mark of the subterm, or else the nearest one around it.
    pub mark: Option<Mark>,
    /// The subterm.
    pub term: Term,
    /// The binders around it, outermost first.
    pub around: Vec<Name>,
    /// What is wrong with it, unless it is a variable or a constant that has no type at all.
    pub mismatch: Option<Mismatch>,
}

/// Two types that would have to be equal. `?1`, `?2` and so on are not yet determined.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Mismatch {
    /// Why they would.
    pub role: Role,
    /// The type of the subterm, or the annotation on its variable.
    pub found: Type,
    /// The type that its place needs.
    pub needed: Type,
    /// The parts of the two that can't be made equal.
    pub conflict: Option<Conflict>,
}

/// An equation that has no solution, whatever the others say.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Conflict {
    /// The types have different outermost forms, or are different constants.
    Clash(Type, Type),
    /// The variable is a proper part of the type.
    Occurs(Name, Type),
}

impl Context<'_> {
    pub(super) fn type_error(&self, failure: Failure<'_>) -> Budgeted<TypeError> {
        let elaboration = match failure {
            Failure::Unsolvable(elaboration) => elaboration,
            Failure::Unknown(term, mark) => {
                return Ok(TypeError { mark, term, around: Vec::new(), mismatch: None });
            }
        };
        let Some(equation) = elaboration.equations.last() else {
            return Err(self.budget.report_internal_error("no equation has failed"));
        };
        let store = &elaboration.store;
        let mut exporter = Exporter::new(store, Naming::Undetermined, self.is_declared);
        let (found, needed) = (exporter.solved(equation.found)?, exporter.solved(equation.needed)?);
        let steps = self.budget.attempt(STEPS_FOR_A_CONFLICT, || {
            let is_unknown = |name: &str| !store.has_name(name);
            unification_steps(&[(found.clone(), needed.clone())], &is_unknown, self.budget)
        })?;
        let conflict = steps.and_then(|mut steps| match steps.pop()?.action {
            Action::Fail(conflict) => Some(conflict),
            Action::Delete | Action::Decompose | Action::Eliminate(..) => None,
        });
        Ok(TypeError {
            mark: equation.subject().0.mark().or(equation.around_mark),
            term: equation.subject().0.clone(),
            around: elaboration.names_from(equation.scope)?,
            mismatch: Some(Mismatch { role: equation.role, found, needed, conflict }),
        })
    }
}
