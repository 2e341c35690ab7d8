//! Five strategies take turns on a problem, because each has problems on which it is exponentially
//! slower than another. Turns are measured in steps, so the outcome is the same on every machine.

use super::lemmas::{Lemmas, Order, UNLIMITED};
use super::rules::Rules;
use super::solver::{Outcome, Shared, Solver};
use super::{approximate, forward};
use crate::lambda::Term;
use crate::{Budgeted, GaveUp};

/// The steps of one turn.
const TURN: u64 = 10_000;
/// After so many steps each, a small solution is unlikely, and depth first gets the larger share.
const EVEN: u64 = 600_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::intersection) enum Strategy {
    /// Finds shallow solutions, whatever else there is to explore.
    BreadthFirst,
    /// Finds deep solutions, and closes the tasks of empty goals.
    DepthFirst,
    /// Builds terms from the variables up.
    Forward,
    /// Looks at a few rows only.
    Sample,
    /// Does not tell apart the types at which a row's ways bind a variable.
    Blurred,
}

impl Strategy {
    pub(in crate::intersection) const ALL: [Self; 5] =
        [Self::BreadthFirst, Self::DepthFirst, Self::Forward, Self::Sample, Self::Blurred];

    /// The steps that it may have had by the end of a turn.
    fn due(self, turn: u64) -> u64 {
        let (early, late) = ((turn * TURN).min(EVEN), (turn * TURN).saturating_sub(EVEN));
        match self {
            Self::DepthFirst => early + late,
            Self::BreadthFirst => early + late / 8,
            // These start afresh each time, so they run ever more rarely and for longer.
            Self::Forward | Self::Sample | Self::Blurred => {
                let turn = 1 << turn.ilog2();
                (turn * TURN).min(EVEN) / 2 + turn * TURN / 8
            }
        }
    }
}

/// What a strategy has found.
pub(super) enum Verdict {
    Solved(Term),
    Empty,
    /// It may yet find something with more steps.
    Undecided,
    /// It never will.
    Abstained,
}

struct Player<'a> {
    strategy: Strategy,
    spent: u64,
    /// A backward search that has been paused.
    paused: Option<Solver<'a>>,
    limit: u32,
    has_abstained: bool,
}

pub(super) fn take_turns(
    rules: &mut Rules<'_, '_>,
    strategies: &[Strategy],
) -> Budgeted<Option<Term>> {
    let budget = rules.cx.types.budget;
    let join =
        |&strategy| Player { strategy, spent: 0, paused: None, limit: 2, has_abstained: false };
    let mut players: Vec<_> = strategies.iter().map(join).collect();
    let (mut shared, mut turn) = (Shared { rules, lemmas: Lemmas::new() }, 0);
    while !players.is_empty() {
        turn += 1;
        budget.spend(1)?;
        for player in &mut players {
            let due = player.strategy.due(turn);
            if player.strategy == Strategy::Blurred
                && strategies.len() > 1
                && !shared.rules.options.is_multiplying
            {
                // Blurring changes nothing that matters until choices multiply.
                continue;
            }
            while player.spent < due && !player.has_abstained {
                match player.play(due - player.spent, &mut shared)? {
                    Verdict::Solved(term) => return Ok(Some(term)),
                    Verdict::Empty => return Ok(None),
                    Verdict::Undecided => {}
                    Verdict::Abstained => player.has_abstained = true,
                }
            }
        }
        players.retain(|player| !player.has_abstained);
    }
    Err(GaveUp::Incomplete("no strategy applies"))
}

impl<'a> Player<'a> {
    fn play(&mut self, steps: u64, shared: &mut Shared<'_, '_, 'a>) -> Budgeted<Verdict> {
        let budget = shared.rules.cx.types.budget;
        let verdict = match self.strategy {
            Strategy::BreadthFirst => return self.search(Order::BreadthFirst, steps, shared),
            Strategy::DepthFirst => return self.search(Order::DepthFirst, steps, shared),
            Strategy::Forward => budget.attempt(steps, || forward::saturate(shared.rules))?,
            Strategy::Sample => {
                budget.attempt(steps, || approximate::sample(shared.rules, self.spent))?
            }
            Strategy::Blurred => budget.attempt(steps, || approximate::blur(shared.rules))?,
        };
        // What it did not use is forfeited, or it would start again at once with less.
        self.spent += steps;
        Ok(verdict.unwrap_or(Verdict::Undecided))
    }

    fn search(
        &mut self,
        order: Order,
        steps: u64,
        shared: &mut Shared<'_, '_, 'a>,
    ) -> Budgeted<Verdict> {
        let solver =
            self.paused.get_or_insert_with(|| Solver::new(order, self.limit, shared.rules));
        let start = shared.rules.cx.types.budget.spent();
        let outcome = solver.run(steps, shared)?;
        self.spent += shared.rules.cx.types.budget.spent() - start;
        match outcome {
            Outcome::Solved(proof) => {
                self.paused = None;
                return shared.lemmas.proofs.term(proof, shared.rules).map(Verdict::Solved);
            }
            Outcome::Empty => return Ok(Verdict::Empty),
            Outcome::TooLow => {
                self.limit = self.limit.saturating_add(self.limit / 2).min(UNLIMITED - 1);
                self.paused = None;
            }
            Outcome::Paused => {}
        }
        Ok(Verdict::Undecided)
    }
}
