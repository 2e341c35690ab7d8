//! Inhabitation: the long normal terms `X` with `Γi ⊢ X : Ti` in every row.
//!
//! A small goal is settled by laying out its tasks as a graph. For a larger one a portfolio of
//! strategies takes over. Whatever they find, the kernel has the last word.
//!
//! | module | job |
//! | --- | --- |
//! | `problem`, `space`, `spines`, `columns` | The search space: which tasks a task leads to. |
//! | `reachability` | Prunes subgoals that no row can ever meet. |
//! | `graph`, `count` | Lay all tasks out, for small goals, smallest terms and counts. |
//! | `enumerate`, on `places` and `sizes` | Streams the solutions, smallest first. |
//! | `list` | Keeps one solution of each βη-class, and has it checked. |
//! | `approximation` | Tells which inhabitants of BCD could do with more `Bot`s. |
//! | `portfolio` | Interleaves the strategies below on a hard goal. |
//! | `backward`, `tabling` | Goal-directed search, depth first or by iterative deepening. |
//! | `saturation` | Bottom-up search, which meets a search from the goal. |
//! | `unrolling` | Has a SAT solver choose the top of a term. |
//! | `background` | Runs those two on the second core. |
//! | `row_cegar`, `merged_binders`, `relaxation` | Search in an easier problem. |
//! | `solutions` | Turns what a strategy found into a term. |
//! | `refute` | Turns what a failed search has learnt into a refutation. |

mod approximation;
mod background;
mod backward;
mod columns;
mod count;
mod enumerate;
mod graph;
mod ids;
mod interner;
mod list;
mod merged_binders;
mod places;
mod portfolio;
mod problem;
mod reachability;
mod refute;
mod relaxation;
mod row_cegar;
mod saturation;
mod sizes;
mod solutions;
mod space;
mod spines;
mod tabling;
mod unrolling;

pub use count::Count;
use enumerate::EachBatch;
use graph::Graph;
use portfolio::Failure;
pub(super) use portfolio::Strategy;
pub(super) use problem::{Row, SearchProblem};
use space::SearchSpace;

use super::kernel::refutation::Refutation;
use super::types::Ty;
use super::{Context, Terms};
use crate::base::certify;
use crate::base::stream::{Halt, collect_up_to};
use crate::lambda::Term;
use crate::written::Type;
use crate::{Budgeted, Flow};

/// Enough steps for the graph of an exercise.
const GRAPH_STEPS: u64 = 20_000;
/// The most steps that go into making a solution smaller.
const MINIMISE_STEPS: u64 = 2_000_000;

/// A solution, the smallest if that is cheap to find.
pub(super) fn solve(cx: &mut Context<'_>, problem: &SearchProblem) -> Budgeted<Option<Term>> {
    let start = cx.types.budget.spent();
    Ok(solve_in(&mut SearchSpace::for_verdict(cx, problem)?, start)?.ok())
}

/// Like [`solve`] for a written goal, which may go to the prover of simple types.
pub(super) fn solve_goal(cx: &mut Context<'_>, goal: &Type) -> Budgeted<Option<Term>> {
    let start = cx.types.budget.spent();
    Ok(solve_in(&mut SearchSpace::of_goal(cx, goal)?, start)?.ok())
}

/// What shows that a goal is empty.
pub(super) enum Emptiness {
    /// This is still to be checked.
    Refutation(Refutation),
    /// The kernel has checked a Kripke model.
    Countermodel,
    /// Nothing does but the word of the search.
    Unsupported,
}

/// What [`solve_goal`] finds, or else evidence, if that takes at most `steps` to write.
pub(super) fn solve_or_refute(
    cx: &mut Context<'_>,
    goal: &Type,
    steps: u64,
) -> Budgeted<Result<Term, Emptiness>> {
    let (budget, start) = (cx.types.budget, cx.types.budget.spent());
    let mut space = SearchSpace::of_goal(cx, goal)?;
    let failure = match solve_in(&mut space, start)? {
        Ok(term) => return Ok(Ok(term)),
        Err(Failure::Countermodel) => return Ok(Err(Emptiness::Countermodel)),
        Err(failure) => failure,
    };
    let steps = steps.min(budget.left() / 2);
    let refutation = certify::within(budget, steps, || refute::refute(&mut space, failure))?;
    Ok(Err(refutation.map_or(Emptiness::Unsupported, Emptiness::Refutation)))
}

/// `start` is the count of steps at which the search began.
fn solve_in(space: &mut SearchSpace<'_, '_>, start: u64) -> Budgeted<Result<Term, Failure>> {
    let budget = space.cx.types.budget;
    let smallest = |space: &mut SearchSpace<'_, '_>, steps: u64| {
        // A share of what is left, so that the checker can still have its turn.
        budget.attempt(steps.min(budget.left() / 4), || Graph::new(space)?.smallest(space))
    };
    if let Some(verdict) = smallest(space, GRAPH_STEPS)? {
        return Ok(verdict.ok_or(Failure::Unrecorded));
    }
    let strategies = [&Strategy::ALL[..], &[Strategy::Propositional]].concat();
    let term = match portfolio::run_portfolio(space, &strategies)? {
        Ok(term) => term,
        failed => return Ok(failed),
    };
    // Where choices multiply, the graph is seldom within reach.
    let share = if space.spine_table.is_multiplying { 4 } else { 1 };
    let steps = ((budget.spent() - start) / share).min(MINIMISE_STEPS);
    Ok(Ok(smallest(space, steps)?.flatten().unwrap_or(term)))
}

/// Any solution that one strategy finds for a goal, or else the refutation of it.
#[cfg(test)]
pub(super) fn solve_or_refute_by(
    cx: &mut Context<'_>,
    goal: Ty,
    strategy: Strategy,
) -> Budgeted<Result<Term, Refutation>> {
    let mut space = SearchSpace::new(cx, &SearchProblem::of(goal))?;
    match portfolio::run_portfolio(&mut space, &[strategy])? {
        Ok(term) => Ok(Ok(term)),
        Err(failure) => refute::refute(&mut space, failure).map(Err),
    }
}

/// An inhabitant `\x1 … xk. y`, which needs no normal form of the goal, if one is quickly found.
pub(super) fn projection(cx: &mut Context<'_>, goal: Ty) -> Budgeted<Option<Term>> {
    let budget = cx.types.budget;
    let search = || {
        let assumed = cx.assumptions.iter().map(|(name, ty)| Ok((name, cx.types.intern(ty)?)));
        let assumed = assumed.collect::<Budgeted<Vec<_>>>()?;
        let (mut bound, mut rest) = (Vec::new(), goal);
        loop {
            budget.spend(assumed.len() + bound.len())?;
            let variables = (0..).map(Term::bound).zip(bound.iter().rev());
            for (variable, &ty) in
                variables.chain(assumed.iter().map(|(name, ty)| (Term::free(name.as_str()), ty)))
            {
                if cx.types.subtype(ty, rest)? {
                    let bind =
                        |body, ty: &Ty| Term::lambda(cx.types.name_for(std::iter::once(*ty)), body);
                    return Ok(Some(bound.iter().rev().fold(variable, bind)));
                }
            }
            let arrow = cx.types.as_arrow(rest).filter(|_| cx.terms == Terms::Lambda);
            let Some((from, to)) = arrow else { return Ok(None) };
            bound.push(from);
            rest = to;
        }
    };
    Ok(budget.attempt(MINIMISE_STEPS.min(budget.left() / 4), search)?.flatten())
}

/// Any solution that the strategies find.
pub(super) fn decide(
    cx: &mut Context<'_>,
    problem: &SearchProblem,
    strategies: &[Strategy],
) -> Budgeted<Option<Term>> {
    Ok(portfolio::run_portfolio(&mut SearchSpace::for_verdict(cx, problem)?, strategies)?.ok())
}

/// Hands every solution to `each`, once and smallest first.
fn stream<'a>(
    cx: &mut Context<'a>,
    problem: &SearchProblem,
    each: EachBatch<'_, 'a>,
) -> Budgeted<Flow> {
    let mut space = SearchSpace::new(cx, problem)?;
    Halt::into_flow(Graph::new(&space)?.enumerate(&mut space, each))
}

/// Adds the smallest solutions to `terms`, until it has `limit` or the budget runs out.
pub(super) fn enumerate(
    cx: &mut Context<'_>,
    problem: &SearchProblem,
    limit: usize,
    terms: &mut Vec<Term>,
) -> Budgeted<()> {
    if terms.len() >= limit {
        return Ok(());
    }
    let mut keep = |term: &Term| collect_up_to(limit, terms, term.clone());
    stream(cx, problem, &mut |_, batch| Ok(batch.terms.iter().try_for_each(&mut keep))).map(drop)
}

/// The number of solutions.
pub(super) fn count(cx: &mut Context<'_>, problem: &SearchProblem) -> Budgeted<Count> {
    let budget = cx.types.budget;
    let count = |cx: &mut Context<'_>| {
        let mut space = SearchSpace::new(cx, problem)?;
        Graph::new(&space)?.count(&mut space)
    };
    if let Some(count) = budget.attempt(GRAPH_STEPS, || count(cx))? {
        return Ok(count);
    }
    // Emptiness is often shown long before every task is laid out.
    match budget.attempt(budget.left() / 2, || decide(cx, problem, &Strategy::ALL))? {
        Some(None) => Ok(Count::Finite(0u8.into())),
        _ => count(cx),
    }
}
