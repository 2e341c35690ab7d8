//! Judgements in the syntax of the language.

use super::rules::{Assertion, SubtypingAssertion, TypingAssertion};
use super::{Context, Scheme, Typing};
use crate::lambda::{Form, Printer, Term};
use crate::written::Type;
use crate::{Budgeted, Derivation, Name};

/// What printing one entry of an environment costs.
const STEPS_PER_ENTRY: usize = 40;
const BYTES_PER_ENTRY: usize = 256;
/// A longer term is abridged.
const MAX_TERM_BYTES: usize = 300;

impl Context<'_> {
    /// The proof that `term` has `typing` as a tree of text, or `None` if it does not have it.
    pub fn derivation(&self, term: &Term, typing: &Typing) -> Budgeted<Option<Derivation>> {
        let Ok(proof) = self.prove(term, typing)? else { return Ok(None) };
        proof.to_tree(self.budget, &mut |assertion| self.print(assertion))
    }

    /// The judgement as text, with long parts abridged. A subtyping is a side condition, and is shown
    /// without the constraints that it has from the line that cites it.
    pub fn print(&self, assertion: &Assertion) -> Budgeted<String> {
        Ok(match assertion {
            Assertion::Subtyping(SubtypingAssertion { lower, upper, .. }) => {
                self.budget.spend(STEPS_PER_ENTRY)?;
                print_subtyping(lower, upper)
            }
            Assertion::Typing(typing) => {
                let TypingAssertion { term, given, ty, .. } = typing;
                print_typing(&self.listed_variables(typing)?, term, given, ty)
            }
        })
    }

    /// The variables that a judgement shows: its environment, and an assumption if that is its subject.
    pub(crate) fn listed_variables(
        &self,
        typing: &TypingAssertion,
    ) -> Budgeted<Vec<(Name, Scheme)>> {
        let TypingAssertion { environment, term, given, .. } = typing;
        let entries = 2 + environment.free.len() + environment.bound.len() + given.len();
        self.budget.spend(STEPS_PER_ENTRY * entries + self.assumptions.len())?;
        self.budget.reserve(BYTES_PER_ENTRY * entries)?;
        let is_subject = |name| matches!(term.form(), Form::Free(subject) if subject == name);
        let assumed = self.assumptions.iter().rfind(|(name, _)| is_subject(name)).cloned();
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
