//! Inhabitation: the long normal terms `X` with `Γi ⊢ X : Ti` in every row.
//!
//! `rules` and `moves` say what a term can be. `graph` lays all tasks out, to find the smallest
//! terms and to count. `turns` decides hard problems, with `solver`, `forward` and `approximate`.

mod approximate;
mod columns;
mod count;
mod enumerate;
mod forward;
mod graph;
mod lemmas;
mod moves;
mod pool;
mod possible;
mod problem;
mod proofs;
mod rules;
mod solver;
mod turns;

pub use count::Count;
use graph::Graph;
pub(super) use problem::{Problem, Row};
use rules::Rules;
pub(super) use turns::Strategy;

use super::Context;
use super::types::Ty;
use crate::Budgeted;
use crate::lambda::Term;

/// Enough steps for the graph of an exercise.
const GLANCE: u64 = 20_000;
/// The most steps that go into making a solution smaller.
const POLISH: u64 = 2_000_000;

/// A solution, the smallest if that is cheap to find.
pub(super) fn solve(cx: &mut Context<'_>, problem: &Problem) -> Budgeted<Option<Term>> {
    let budget = cx.types.budget;
    let start = budget.spent();
    let mut rules = Rules::new(cx, problem)?;
    let smallest = |rules: &mut Rules<'_, '_>, steps: u64| {
        // A share of what is left, so that the checker can still have its turn.
        budget.attempt(steps.min(budget.left() / 4), || Graph::new(rules)?.smallest(rules))
    };
    if let Some(verdict) = smallest(&mut rules, GLANCE)? {
        return Ok(verdict);
    }
    let Some(term) = turns::take_turns(&mut rules, &Strategy::ALL)? else { return Ok(None) };
    let steps = (budget.spent() - start).min(POLISH);
    Ok(smallest(&mut rules, steps)?.flatten().or(Some(term)))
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
            let Some((from, to)) = cx.types.sides(rest) else { return Ok(None) };
            bound.push(from);
            rest = to;
        }
    };
    Ok(budget.attempt(POLISH.min(budget.left() / 4), search)?.flatten())
}

/// Any solution that the strategies find.
pub(super) fn decide(
    cx: &mut Context<'_>,
    problem: &Problem,
    strategies: &[Strategy],
) -> Budgeted<Option<Term>> {
    turns::take_turns(&mut Rules::new(cx, problem)?, strategies)
}

/// Sets `terms` to the `most` smallest solutions, or to the smallest few if the budget runs out.
pub(super) fn enumerate(
    cx: &mut Context<'_>,
    problem: &Problem,
    most: usize,
    terms: &mut Vec<Term>,
) -> Budgeted<()> {
    let mut rules = Rules::new(cx, problem)?;
    Graph::new(&rules)?.enumerate(most, terms, &mut rules)
}

/// The number of solutions.
pub(super) fn count(cx: &mut Context<'_>, problem: &Problem) -> Budgeted<Count> {
    let budget = cx.types.budget;
    let count = |cx: &mut Context<'_>| {
        let mut rules = Rules::new(cx, problem)?;
        Graph::new(&rules)?.count(&mut rules)
    };
    if let Some(count) = budget.attempt(GLANCE, || count(cx))? {
        return Ok(count);
    }
    // Emptiness is often shown long before every task is laid out.
    match budget.attempt(budget.left() / 2, || decide(cx, problem, &Strategy::ALL))? {
        Some(None) => Ok(Count::Finite(0u8.into())),
        _ => count(cx),
    }
}
