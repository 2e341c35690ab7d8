//! Inhabitation: the long normal terms `X` with `Γi ⊢ X : Ti` in every row.
//!
//! `rules` and `moves` say what a term can be. `graph` lays all tasks out, to find the smallest
//! terms and to count. To decide a hard problem, three strategies take turns, because each has
//! problems on which it is exponentially slower than another: `solver` depth first, `solver` breadth
//! first, and `forward`. Turns are measured in steps, so the outcome is the
//! same on every machine.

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

pub use count::Count;
use forward::Saturation;
use graph::Graph;
use lemmas::{Lemmas, Order, UNLIMITED};
pub(super) use problem::{Problem, Row};
use proofs::Proof;
use rules::Rules;
use solver::{Outcome, Shared, Solver};

use super::Context;
use crate::Budgeted;
use crate::lambda::Term;

/// Enough steps for the graph of an exercise.
const GLANCE: u64 = 20_000;
/// The most steps that go into making a solution smaller.
const POLISH: u64 = 2_000_000;
/// The steps of one turn.
const TURN: u64 = 10_000;
/// After so many steps each, a small solution is unlikely, and depth first gets the larger share.
const EVEN: u64 = 1_000_000;

/// Which strategies take part. Tests run each alone.
#[derive(Clone, Copy)]
pub(super) struct Strategies {
    pub(super) depth_first: bool,
    pub(super) breadth_first: bool,
    pub(super) forward: bool,
}

impl Strategies {
    pub(super) const ALL: Self = Self { depth_first: true, breadth_first: true, forward: true };
}

/// A solution, the smallest if that is cheap to find.
pub(super) fn solve(cx: &mut Context<'_>, problem: &Problem) -> Budgeted<Option<Term>> {
    let budget = cx.types.budget;
    let start = budget.spent();
    let mut shared = Shared { rules: Rules::new(cx, problem)?, lemmas: Lemmas::new() };
    let smallest = |rules: &mut Rules<'_, '_>, steps: u64| {
        // A share of what is left, so that the checker can still have its turn.
        budget.attempt(steps.min(budget.left() / 4), || Graph::new(rules)?.smallest(rules))
    };
    if let Some(verdict) = smallest(&mut shared.rules, GLANCE)? {
        return Ok(verdict);
    }
    let Some(proof) = take_turns(&mut shared, Strategies::ALL)? else { return Ok(None) };
    let term = shared.lemmas.proofs.term(proof, &shared.rules)?;
    let steps = (2 * (budget.spent() - start)).min(POLISH);
    Ok(smallest(&mut shared.rules, steps)?.flatten().or(Some(term)))
}

/// Any solution.
pub(super) fn decide(
    cx: &mut Context<'_>,
    problem: &Problem,
    strategies: Strategies,
) -> Budgeted<Option<Term>> {
    let mut shared = Shared { rules: Rules::new(cx, problem)?, lemmas: Lemmas::new() };
    let proof = take_turns(&mut shared, strategies)?;
    proof.map(|proof| shared.lemmas.proofs.term(proof, &shared.rules)).transpose()
}

/// A solver, and what it has had.
struct Player<'a> {
    order: Order,
    limit: u32,
    solver: Solver<'a>,
    spent: u64,
}

impl<'a> Player<'a> {
    fn new(order: Order, limit: u32, rules: &Rules<'_, 'a>) -> Self {
        Self { order, limit, solver: Solver::new(order, limit, rules), spent: 0 }
    }

    /// Searches until it has spent `due` steps in all, and gives the verdict if there is one.
    fn play(&mut self, due: u64, shared: &mut Shared<'_, 'a>) -> Budgeted<Option<Option<Proof>>> {
        let budget = shared.rules.cx.types.budget;
        while self.spent < due {
            let start = budget.spent();
            match self.solver.run(due - self.spent, shared)? {
                Outcome::Solved(proof) => return Ok(Some(Some(proof))),
                Outcome::Empty => return Ok(Some(None)),
                Outcome::TooLow => {
                    self.limit = self.limit.saturating_add(self.limit / 2).min(UNLIMITED - 1);
                    self.solver = Solver::new(self.order, self.limit, &shared.rules);
                }
                Outcome::Paused => {}
            }
            self.spent += budget.spent() - start;
        }
        Ok(None)
    }
}

fn take_turns(shared: &mut Shared<'_, '_>, mut strategies: Strategies) -> Budgeted<Option<Proof>> {
    let budget = shared.rules.cx.types.budget;
    let [mut broad, mut deep] =
        [Order::BreadthFirst, Order::DepthFirst].map(|order| Player::new(order, 2, &shared.rules));
    let mut turn: u64 = 0;
    loop {
        turn += 1;
        budget.spend(1)?;
        let due = turn * TURN;
        let lesser = due.min(EVEN) + due.saturating_sub(EVEN) / 6;
        if strategies.breadth_first
            && let Some(verdict) = broad.play(lesser, shared)?
        {
            return Ok(verdict);
        }
        if strategies.depth_first
            && let Some(verdict) = deep.play(due, shared)?
        {
            return Ok(verdict);
        }
        // Saturation starts afresh each time, so it runs ever more rarely and for longer.
        if strategies.forward && turn.is_power_of_two() {
            let saturate = || forward::saturate(&mut shared.rules, &mut shared.lemmas.proofs);
            match budget.attempt(lesser / 2, saturate)? {
                Some(Saturation::Solved(proof)) => return Ok(Some(proof)),
                Some(Saturation::Empty) => return Ok(None),
                Some(Saturation::Inconclusive) => strategies.forward = false,
                None => {}
            }
        }
    }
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
    match budget.attempt(budget.left() / 2, || decide(cx, problem, Strategies::ALL))? {
        Some(None) => Ok(Count::Finite(0u8.into())),
        _ => count(cx),
    }
}
