//! Many terms for a goal or a hole, smallest first.
//!
//! Two terms count as one if they have the same [erasure](Term::erasure_key), and the size of a term is
//! that of its long normal erasure. The checker accepts each term before it is handed on.

use std::ops::ControlFlow;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::complete::{filled, is_forced, visit_holes};
use super::search::{Judge, Search};
use super::{Checker, Completion, Expr, Filling, Global, Hole, Judged, Term, Ty, complete};
use crate::{Budgeted, GaveUp, Mark};

/// How many terms of a list the kernel replays.
const TERMS_FOR_THE_KERNEL: usize = 32;

const MAY_BE_MORE: GaveUp =
    GaveUp::Incomplete("these holes may have terms that the search can't list");

/// Hands `each` the completions of `term` to one of type `goal`. An open goal is one hole. Gives `Break`
/// if `each` does, and `Continue` if it is certain that there are no more. Otherwise it gives up.
///
/// That is certain only if no term could have a type argument, a package, a test, or a part of type
/// `Top`. So `forall X. X -> X -> X` has exactly two. If the term does not fix the types of its holes,
/// there is only the completion that [`complete`] finds.
pub fn list_completions<'b, C: Checker<'b>>(
    checker: &mut C,
    assumptions: &[Arc<Global>],
    term: &Term,
    goal: Ty,
    each: &mut dyn FnMut(&Term) -> Budgeted<ControlFlow<()>>,
) -> Judged<ControlFlow<()>, C::Problem> {
    let Completion::Found(first, _) = complete(checker, assumptions, term, goal)? else {
        return Ok(ControlFlow::Continue(()));
    };
    let notes = visit_holes(checker, term, goal, 0)?;
    if !is_forced(&notes) || notes.holes.is_empty() {
        return each(&first)?
            .is_break()
            .then_some(ControlFlow::Break(()))
            .ok_or(MAY_BE_MORE.into());
    }
    let mut each = |whole: &Term, _| each(whole);
    Ok(list(checker, assumptions, (term, goal), &notes.holes, &mut each)?)
}

/// Up to `limit` terms for the hole of `term` with this mark, where the others have their `fillings`.
/// Gives those that `steps` are enough for, and whether they are all that there are.
pub fn alternatives<'b, C: Checker<'b>>(
    checker: &mut C,
    assumptions: &[Arc<Global>],
    (term, goal): (&Term, Ty),
    (mark, fillings): (Option<Mark>, &[Filling]),
    (limit, steps): (usize, u64),
) -> Judged<(Vec<Term>, bool), C::Problem> {
    let budget = checker.store().budget;
    let mut other = |at| match fillings.iter().find(|it| it.mark == at && at != mark) {
        Some(filling) => filling.term.clone(),
        None => Term::new(Expr::Hole, at),
    };
    budget.spend(fillings.len() * fillings.len() / 16)?;
    let (rest, mut terms) = (term.fill(&mut other, budget)?, Vec::new());
    let visits = visit_holes(checker, &rest, goal, 0)?.holes;
    if visits.is_empty() || visits.iter().any(|hole| hole.expected.is_none()) {
        return Ok((terms, false));
    }
    let mut each = |_: &Term, fillings: Vec<Filling>| {
        if terms.len() == limit {
            return Ok(ControlFlow::Break(()));
        }
        terms.extend(fillings.into_iter().map(|it| it.term));
        Ok(ControlFlow::Continue(()))
    };
    let steps = steps.min(budget.left() / 2);
    let flow =
        budget.attempt(steps, || list(checker, assumptions, (&rest, goal), &visits, &mut each))?;
    Ok((terms, matches!(term.expr(), Expr::Hole) && flow.is_some_and(|it| it.is_continue())))
}

/// Is given a whole term, and what went into its holes.
type Each<'e> = &'e mut dyn FnMut(&Term, Vec<Filling>) -> Budgeted<ControlFlow<()>>;

/// The completions in which the holes have the types of these visits.
fn list<'b>(
    checker: &mut dyn Judge<'b>,
    assumptions: &[Arc<Global>],
    (term, goal): (&Term, Ty),
    visits: &[Hole],
    each: Each,
) -> Budgeted<ControlFlow<()>> {
    let (budget, mut seen) = (checker.store().budget, FxHashSet::default());
    let goals: Vec<_> =
        visits.iter().map(|hole| (&hole.scope, hole.expected.unwrap_or(Ty::TOP))).collect();
    // The search leaves out for all holes an assumption that is hidden from any.
    let bound: FxHashSet<_> =
        visits.iter().flat_map(|hole| &hole.scope.terms).map(|it| &it.0).collect();
    let mut has_skipped = assumptions.iter().any(|it| bound.contains(&it.name));
    let mut search = Search::new(checker, assumptions, &goals)?;
    let is_stopped = search.enumerate(visits, 1..=u32::MAX, &mut |judge, mut fillings| {
        let whole = filled(term, &mut fillings, budget)?;
        if !judge.accepts(&whole, goal)? {
            has_skipped = true;
            return Ok(false);
        }
        let is_normal = matches!(term.expr(), Expr::Hole);
        let normal = if is_normal { whole.clone() } else { judge.store().evaluate(&whole)? };
        let key = normal.erasure_key(budget)?;
        budget.reserve(32 + key.len())?;
        if !seen.insert(key) {
            return Ok(false);
        }
        if seen.len() <= TERMS_FOR_THE_KERNEL {
            judge.replay(&whole, goal)?;
        }
        Ok(each(&whole, fillings)?.is_break())
    })?;
    match is_stopped {
        true => Ok(ControlFlow::Break(())),
        false if has_skipped => Err(MAY_BE_MORE),
        false => Ok(ControlFlow::Continue(())),
    }
}
