//! Judgements in the syntax of the language.

use super::Scheme;
use super::rules::{Assertion, SubtypingAssertion, TypingAssertion};
use crate::lambda::{Form, Printer, Term};
use crate::written::Type;
use crate::{Budget, Budgeted, Name};

/// What printing one entry of an environment costs.
const STEPS_PER_ENTRY: usize = 40;
const BYTES_PER_ENTRY: usize = 256;
/// A longer term is abridged.
const MAX_TERM_BYTES: usize = 300;

impl Assertion {
    /// The judgement as text, with long parts abridged. One of the `assumptions` is listed only
    /// where it is the subject. A subtyping is shown without its hypotheses, which are those of the
    /// line that cites it.
    pub fn print(&self, assumptions: &[(Name, Scheme)], budget: &Budget) -> Budgeted<String> {
        Ok(match self {
            Self::Subtyping(SubtypingAssertion { lower, upper, .. }) => {
                budget.spend(STEPS_PER_ENTRY)?;
                print_subtyping(lower, upper)
            }
            Self::Typing(typing @ TypingAssertion { term, given, ty, .. }) => {
                print_typing(&typing.listed_variables(assumptions, budget)?, term, given, ty)
            }
        })
    }
}

impl TypingAssertion {
    /// The variables that stand before the `|-`.
    pub(crate) fn listed_variables(
        &self,
        assumptions: &[(Name, Scheme)],
        budget: &Budget,
    ) -> Budgeted<Vec<(Name, Scheme)>> {
        let Self { environment, term, given, .. } = self;
        let entries = 2 + environment.free.len() + environment.bound.len() + given.len();
        budget.spend(STEPS_PER_ENTRY * entries + assumptions.len())?;
        budget.reserve(BYTES_PER_ENTRY * entries)?;
        let is_subject = |name| matches!(term.form(), Form::Free(subject) if subject == name);
        let assumed = assumptions.iter().rfind(|(name, _)| is_subject(name)).cloned();
        let free = environment.free.iter().map(|(name, ty)| (name.clone(), ty.clone().into()));
        Ok(assumed.into_iter().chain(free).chain(environment.bound.iter().cloned()).collect())
    }
}

pub(crate) fn print_subtyping(lower: &Type, upper: &Type) -> String {
    format!("{lower} <: {upper}")
}

/// The loose indices of `term` are the last of `variables`.
pub(crate) fn print_typing(
    variables: &[(Name, Scheme)],
    term: &Term,
    given: &[(Type, Type)],
    ty: &Type,
) -> String {
    let around: Vec<Name> = variables.iter().map(|(name, _)| name.clone()).collect();
    let term = Printer { around: &around, ..Printer::default() }.abridged(term, MAX_TERM_BYTES);
    let entries = variables.iter().map(|(name, scheme)| match scheme.constraints[..] {
        [] => format!("{name} : {scheme}"),
        _ => format!("{name} : ({scheme})"),
    });
    let environment = entries.collect::<Vec<_>>().join(", ");
    let ty = Scheme { constraints: given.to_vec(), ..ty.clone().into() };
    format!("{environment} |- {term} : {ty}").trim_start().to_owned()
}
