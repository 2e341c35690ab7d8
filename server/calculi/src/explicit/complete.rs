//! Filling the holes of a term. An open goal is the case of one hole.
//!
//! The checker says what each hole needs, the search finds a term for each, and the checker has the
//! last word on the whole.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::search::{self, Emptiness, Outcome};
use super::{Checker, Failure, Global, Hole, Judged, Notes, Scope, Term, Ty};
use crate::{Budgeted, GaveUp, Mark};

/// What became of a term's holes.
pub enum Completion {
    /// The whole term, which has been checked, and what went into each hole.
    Found(Term, Vec<Filling>),
    /// No term fills this hole.
    Empty(Option<Mark>, Emptiness),
}

/// A term for a hole.
pub struct Filling {
    /// The hole's mark.
    pub mark: Option<Mark>,
    /// The binders that the term's loose indices refer to.
    pub scope: Scope,
    /// The term.
    pub term: Term,
}

type Unfillable = (Option<Mark>, Emptiness);

/// Completes a closed term to one of type `goal`. Fails if the term is wrong whatever fills it.
pub fn complete<'b, C: Checker<'b>>(
    checker: &mut C,
    assumptions: &[Arc<Global>],
    term: &Term,
    goal: Ty,
) -> Judged<Completion, C::Problem> {
    let budget = checker.store().budget;
    for variant in 0.. {
        *checker.notes() = Notes { variant, ..Notes::default() };
        checker.check(term, goal)?;
        let notes = std::mem::take(checker.notes());
        if notes.variant > 0 {
            break;
        }
        let is_forced = !notes.has_chosen && notes.holes.iter().all(|hole| hole.expected.is_some());
        let mut fill = || fill_each(checker, assumptions, &notes.holes, goal);
        // A guess must leave some of the budget to the next.
        let filled =
            if is_forced { Some(fill()?) } else { budget.attempt(budget.left() / 4, fill)? };
        match filled {
            Some(Err((mark, proof))) if is_forced => return Ok(Completion::Empty(mark, proof)),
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
                    Ok(()) => return Ok(Completion::Found(whole, fillings)),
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
            Outcome::Empty(proof) => return Ok(Err((mark, proof))),
        }
    }
    Ok(Ok(fillings))
}
