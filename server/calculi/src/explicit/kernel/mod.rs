//! The kernel: it checks what the checkers and the search claim, against the plain rules.
//!
//! | file | checks |
//! | --- | --- |
//! | `fsub`, `declarative`, `bounded`, `fomega` | One line of a [`Proof`](crate::Proof), with an arm for each rule. |
//! | `inference` | The premises of that line, one after the other. |
//! | `countermodel`, `failed_tasks` | The two sorts of refutation, which show that a goal is empty. |
//! | `matching` | Which type arguments a failed task leaves possible. |
//! | `syntax` | Substitution and conversion, for all of the above. |
//!
//! It works on [`Type`] and [`Term`] alone, with no [`Store`](super::Store), index or cache. That can
//! take exponential time where the checkers don't, so it too spends from a budget.

mod bounded;
pub(super) mod countermodel;
mod declarative;
pub(super) mod failed_tasks;
mod fomega;
mod fsub;
mod inference;
mod matching;
mod syntax;
#[cfg(test)]
mod tests;

pub use fomega::FomegaKernel;
pub use fsub::FsubKernel;
pub use inference::is_same_judgement;
pub(super) use syntax::Syntax;

use super::{Context, Judgement, Term, Type};
use crate::Name;

/// What is wrong with a line of a proof: what its rule would need.
///
/// Premises are counted from 0. A type with no context beside it is in that of the line.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Flaw {
    /// The rule concludes no judgement of this form.
    WrongRule,
    /// The premise at this position must be this judgement.
    NeedsPremise(usize, Judgement),
    /// The premise at this position must give some type to this term, in this context.
    NeedsTyping(usize, Context, Term),
    /// The premise at this position must give some kind to this type.
    NeedsKinding(usize, Type),
    /// The rule has no use for the premises from this position on.
    ExtraPremise(usize),
    /// The line has the first type or kind where the rule needs the second.
    NeedsType(Type, Type),
    /// The rule needs this type to have another form, such as an arrow or a variable.
    NeedsForm(Type, TypeFormer),
    /// The rule needs this record type to have this field.
    NeedsField(Type, Name),
    /// The rule needs the first type to have the second among its conjuncts.
    NeedsConjunct(Type, Type),
    /// The rule needs this type to have this kind.
    NeedsKind(Type, Type),
    /// This type has no kind.
    IllKinded(Type),
    /// A variable is not in the context.
    Unbound,
    /// The line is a hole.
    Unproved,
    /// The premise at this position must put some type above this one.
    NeedsSubtyping(usize, Type),
}

/// The form that a rule needs a type to have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TypeFormer {
    /// `S -> T`.
    Arrow,
    /// `forall X. T`.
    Forall,
    /// `{exists X, T}`.
    Exists,
    /// A type variable or an atom.
    Variable,
}
