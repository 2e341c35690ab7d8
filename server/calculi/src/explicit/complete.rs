//! Filling the holes of a term. An open goal is the case of one hole.
//!
//! The checker says what each hole needs, and the search finds a term for each or a refutation. The
//! checker then goes over the whole term, and the kernel has the last word on either.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::search::{self, Emptiness, Outcome, Refutation};
use super::{Checker, Expr, Failure, Global, Hole, Judged, Notes, Scope, Term, Ty};
use crate::{Budgeted, GaveUp, Mark};

/// What became of a term's holes.
#[derive(Debug)]
pub enum Completion {
    /// The whole term, which has been checked, and what went into each hole.
    Found(Term, Vec<Filling>),
    /// No term fills this hole.
    Empty(Option<Mark>, Emptiness),
}

/// A term for a hole.
#[derive(Debug)]
pub struct Filling {
    /// The hole's mark.
    pub mark: Option<Mark>,
    /// The binders that the term's loose indices refer to.
    pub scope: Scope,
    /// The term.
    pub term: Term,
}

/// A [`Completion`], and who vouches for it.
#[derive(Debug)]
#[non_exhaustive]
pub struct CertifiedCompletion {
    /// What became of the holes.
    pub completion: Completion,
    /// Whether the kernel checked it. If that cost too much, a term has the word of the checker, and
    /// an empty hole that of the search.
    pub is_certified: bool,
}

type Unfillable = (Option<Mark>, Refutation);

/// Completes a closed term to one of type `goal`. Fails if the term is wrong whatever fills it.
pub fn complete<'b, C: Checker<'b>>(
    checker: &mut C,
    assumptions: &[Arc<Global>],
    term: &Term,
    goal: Ty,
) -> Judged<Completion, C::Problem> {
    complete_and_certify(checker, assumptions, term, goal).map(|certified| certified.completion)
}

/// Like [`complete`], and also tells whether the kernel checked the result.
pub fn complete_and_certify<'b, C: Checker<'b>>(
    checker: &mut C,
    assumptions: &[Arc<Global>],
    term: &Term,
    goal: Ty,
) -> Judged<CertifiedCompletion, C::Problem> {
    let budget = checker.store().budget;
    for variant in 0.. {
        *checker.notes() = Notes { variant, ..Notes::default() };
        checker.check(term, goal)?;
        let notes = std::mem::take(checker.notes());
        if notes.variant > 0 {
            break;
        }
        // If the term leaves no choice about what its holes need, an empty hole settles the matter.
        let is_forced = !notes.has_chosen && notes.holes.iter().all(|hole| hole.expected.is_some());
        let mut fill = || fill_each(checker, assumptions, &notes.holes, goal);
        // A guess must leave some of the budget to the next.
        let filled =
            if is_forced { Some(fill()?) } else { budget.attempt(budget.left() / 4, fill)? };
        match filled {
            Some(Err((mark, refutation))) if is_forced => {
                let is_certified = checker.has_kernel() && refutation.certify(checker.store())?;
                let completion = Completion::Empty(mark, refutation.summary());
                return Ok(CertifiedCompletion { completion, is_certified });
            }
            Some(Ok(mut fillings)) => {
                let by_mark: FxHashMap<_, _> =
                    fillings.iter().map(|it| (it.mark, it.term.clone())).collect();
                let anything = search::anything(budget)?;
                // The checker passes over a hole in a part of which only `Top` is asked.
                let mut filling = |mark| {
                    by_mark.get(&mark).cloned().unwrap_or_else(|| {
                        let (scope, term) = (Scope::default(), anything.clone());
                        fillings.push(Filling { mark, scope, term });
                        anything.clone()
                    })
                };
                let whole = term.fill(&mut filling, budget)?;
                match checker.check(&whole, goal) {
                    Ok(()) => {
                        let is_certified = checker.certify(&whole, goal)?;
                        let completion = Completion::Found(whole, fillings);
                        return Ok(CertifiedCompletion { completion, is_certified });
                    }
                    Err(Failure::At(..)) if matches!(term.expr(), Expr::Hole) => {
                        let fault = "the checker refused a term that the search found";
                        return Err(budget.report_internal_error(fault).into());
                    }
                    // Each filling has the type that its hole asked for, but what is written around
                    // them may need more. The next variant asks for other types.
                    Err(Failure::At(..)) => {}
                    Err(gave_up) => return Err(gave_up),
                }
            }
            _ => {}
        }
    }
    Err(GaveUp::Incomplete("the types of these holes are not fixed, and no guess led to a term")
        .into())
}

/// A term for each hole, or a hole that has none. One whose place asks for no type is tried with
/// the goal's type, and then with any.
fn fill_each<'b>(
    checker: &mut impl Checker<'b>,
    assumptions: &[Arc<Global>],
    visits: &[Hole],
    goal: Ty,
) -> Budgeted<Result<Vec<Filling>, Unfillable>> {
    let mut visits: Vec<&Hole> = visits.iter().collect();
    visits.sort_by_key(|hole| hole.mark);
    let mut fillings = Vec::new();
    for visits in visits.chunk_by(|this, that| this.mark == that.mark) {
        let (mark, scope) = (visits[0].mark, &visits[0].scope);
        let mut search = |otherwise: Ty| {
            let goals = visits.iter().map(|hole| (&hole.scope, hole.expected.unwrap_or(otherwise)));
            search::search(checker, assumptions, &goals.collect::<Vec<_>>())
        };
        let outcome = match search(goal)? {
            Outcome::Empty(_) if visits.iter().any(|hole| hole.expected.is_none()) => {
                search(Ty::TOP)?
            }
            outcome => outcome,
        };
        match outcome {
            Outcome::Found(term) => fillings.push(Filling { mark, scope: scope.clone(), term }),
            Outcome::Empty(refutation) => return Ok(Err((mark, refutation))),
        }
    }
    Ok(Ok(fillings))
}
