//! Type reconstruction: given an untyped term and a type, an explicit term of that type which erases
//! to it. That is undecidable (Wells, 1999), so there are three outcomes.
//!
//! The type is pushed into the term, as in bidirectional checking, and each type argument is an
//! unknown. First come all the steps that lose no solution. A clash among those proves that there is
//! none. A goal that would need a choice waits, and only when all wait is one unknown guessed.
//!
//! ```text
//! \x. x x : I -> I     where I = forall X. X -> X
//! x x : X -> X         under x : I and a new X          \x : I. /\X. x [?A] (…)
//! x : ?A, and ?A fits X -> X                            both wait; guess ?A := I
//! ```
//!
//! | module | job |
//! | --- | --- |
//! | `state`, `unknowns` | The goals, the term so far, and what is known of each unknown. |
//! | `typing`, `relate` | The steps that lose no solution, on terms and on types. |
//! | `guess` | What to try for an unknown, and the backtracking. |
//! | `write` | The explicit term, for the checker and the kernel to confirm. |
//! | `erasure` | Whether a given term annotates an untyped one. |

mod erasure;
mod guess;
mod relate;
mod state;
#[cfg(test)]
mod tests;
mod typing;
mod unknowns;
mod write;

pub use erasure::{Discrepancy, discrepancy};
use state::Annotator;

use super::{
    CertifiedCompletion, Checker, Completion, Emptiness, Expr, Failure, Term, Ty,
    complete_and_certify,
};
use crate::{Budgeted, GaveUp, Mark, Name, lambda};

/// What a free name stands for: an assumption, a `def` or a built-in constant.
pub type Constants<'a> = &'a dyn Fn(&Name) -> Option<Term>;

/// The outcome of [`annotate`].
#[derive(Debug)]
pub enum Annotated {
    /// The checker has accepted this term, and so has the kernel unless that costs too much.
    Found(Term),
    /// There is no such term. The mark is that of the subterm to blame, if one is.
    Impossible(Option<Mark>, Obstacle),
}

/// Why a term can't be annotated. In its types, a variable whose name starts with `?` stands for a
/// type argument, whichever is chosen.
#[derive(Debug)]
#[non_exhaustive]
pub enum Obstacle {
    /// The subterm is a name that has no type.
    Untyped(Name),
    /// It is an abstraction, and needs this type.
    UnexpectedFunction(Ty),
    /// It is applied, and has this type.
    NotAFunction(Ty),
    /// It has the first type, and needs the second.
    Mismatch(Ty, Ty),
    /// It fits none of the conjuncts of its head's type, which is this.
    NoOverload(Ty),
    /// No term at all has the type. The kernel has checked that.
    Empty(Emptiness),
}

/// Most exercises need far fewer steps. After these it is worth asking whether the type is empty.
const QUICK_STEPS: u64 = 300_000;
const EMPTINESS_STEPS: u64 = 2_000_000;

const NO_GUESS: GaveUp =
    GaveUp::Incomplete("no type that was tried for a type argument or a variable leads to a term");

/// A term of type `goal` that erases to the closed, hole-free `term`. It keeps the names of `def`s,
/// unless their own types are of no use and their terms have to be annotated afresh.
pub fn annotate<'b, C: Checker<'b>>(
    checker: &mut C,
    term: &lambda::Term,
    constants: Constants<'_>,
    goal: Ty,
) -> Budgeted<Annotated> {
    let budget = checker.store().budget;
    let unfolded = erasure::unfold(term, constants, budget)?;
    let mut subjects: Vec<&lambda::Term> = [term].into_iter().chain(&unfolded).collect();
    let innermost = unfolded.as_ref().unwrap_or(term);
    for is_quick in [true, false] {
        for (position, subject) in std::mem::take(&mut subjects).into_iter().enumerate() {
            let share = budget.left() / if position == 0 && unfolded.is_some() { 2 } else { 1 };
            let steps = if is_quick { QUICK_STEPS.min(budget.left() / 4) } else { share };
            match budget.attempt(steps, || Annotator::run(checker, subject, constants, goal))? {
                Some(Some(Annotated::Found(found))) => {
                    checker.certify(&found, goal)?;
                    return Ok(Annotated::Found(found));
                }
                // With a `def` folded, a failure says nothing of other annotations of its term.
                Some(Some(impossible)) if std::ptr::eq(subject, innermost) => {
                    return Ok(impossible);
                }
                Some(_) => {}
                None => subjects.push(subject),
            }
        }
        let refute = || emptiness(checker, innermost, constants, goal);
        if is_quick
            && let Some(Some(emptiness)) =
                budget.attempt(EMPTINESS_STEPS.min(budget.left() / 4), refute)?
        {
            return Ok(Annotated::Impossible(None, Obstacle::Empty(emptiness)));
        }
    }
    Err(if subjects.is_empty() { NO_GUESS } else { GaveUp::Steps })
}

/// A certified reason why no term over the names of `term` has the type.
fn emptiness<'b>(
    checker: &mut impl Checker<'b>,
    term: &lambda::Term,
    constants: Constants<'_>,
    goal: Ty,
) -> Budgeted<Option<Emptiness>> {
    let names = term.free_variables(checker.store().budget)?.into_iter();
    let assumptions = names.filter_map(|(name, _)| match constants(name)?.expr() {
        Expr::Global(global) => Some(global.clone()),
        _ => None,
    });
    let (assumptions, hole): (Vec<_>, _) = (assumptions.collect(), Term::new(Expr::Hole, None));
    match complete_and_certify(checker, &assumptions, &hole, goal) {
        Ok(CertifiedCompletion {
            completion: Completion::Empty(_, reason), is_certified, ..
        }) => Ok(is_certified.then_some(reason)),
        Ok(_) | Err(Failure::At(..)) => Ok(None),
        Err(Failure::GaveUp(reason)) => Err(reason),
    }
}
