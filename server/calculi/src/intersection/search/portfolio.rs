//! An algorithm portfolio: the strategies are interleaved on one problem, and the first verdict wins.
//!
//! Each has problems on which it is exponentially slower than another. Depth first, for one, follows
//! a counter for a million steps, but can miss a term of three nodes that iterative deepening finds
//! at once. Turns are measured in steps, so the outcome is the same on every machine.
//!
//! | strategy | best at |
//! | --- | --- |
//! | Depth first | Deep inhabitants, emptiness, and simple types with many hypotheses. |
//! | Breadth first | A shallow inhabitant in a huge space. |
//! | Saturation | Heads of several arguments with many spines. |
//! | Row CEGAR | A small reason for emptiness among hard rows. |
//! | Merged binders | Variables whose types do not matter. |
//! | Propositional | Goals without `&` in which cases multiply. It is the prover of `simple`. |
//!
//! All of them are slow where many rows each have several spines that bind a variable at different
//! types, and those types decide the answer: there the choices of the rows multiply.

use super::backward::{BackwardResult, BackwardSearch, SearchState};
use super::space::SearchSpace;
use super::tabling::{MemoTable, Order, UNLIMITED};
use super::{merged_binders, row_cegar, saturation};
use crate::intersection::propositional::ProverVerdict;
use crate::lambda::{Term, normalise};
use crate::{Budgeted, GaveUp};

/// The steps of one turn.
const TURN_STEPS: u64 = 10_000;
/// After so many steps each, a small solution is unlikely, and depth first gets the larger share.
const FAIR_SHARE_STEPS: u64 = 600_000;
/// The prover sits out so many turns, since the others find terms that are long and often smaller.
const TURNS_BEFORE_PROVER: u64 = 7;
/// The most steps that go into the normal form of the prover's term.
const NORMALISE_STEPS: u64 = 200_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::intersection) enum Strategy {
    /// Finds shallow solutions, whatever else there is to explore.
    BreadthFirst,
    /// Finds deep solutions, and closes the tasks of empty goals.
    DepthFirst,
    /// Builds terms from the variables up.
    Saturation,
    /// Looks at a few rows only.
    RowCegar,
    /// Does not tell apart the types at which a row's spines bind a variable.
    MergedBinders,
    /// Asks the prover of simple types.
    Propositional,
}

impl Strategy {
    /// All that work on any problem.
    pub(in crate::intersection) const ALL: [Self; 5] = [
        Self::BreadthFirst,
        Self::DepthFirst,
        Self::Saturation,
        Self::RowCegar,
        Self::MergedBinders,
    ];

    pub(super) const BACKWARD: [Self; 2] = [Self::BreadthFirst, Self::DepthFirst];

    /// The steps that it may have had by the end of a turn.
    fn quota(self, turn: u64) -> u64 {
        let (early, late) = (
            (turn * TURN_STEPS).min(FAIR_SHARE_STEPS),
            (turn * TURN_STEPS).saturating_sub(FAIR_SHARE_STEPS),
        );
        match self {
            Self::DepthFirst => early + late,
            Self::BreadthFirst => early + late / 8,
            Self::Propositional if turn <= TURNS_BEFORE_PROVER => 0,
            // These start afresh each time, so they run ever more rarely and for longer.
            Self::Saturation | Self::RowCegar | Self::MergedBinders | Self::Propositional => {
                let turn = 1 << turn.ilog2();
                (turn * TURN_STEPS).min(FAIR_SHARE_STEPS) / 2 + turn * TURN_STEPS / 8
            }
        }
    }
}

/// What a strategy has found.
pub(super) enum StrategyResult {
    Solved(Term),
    Empty(Failure),
    /// It may yet find something with more steps.
    Undecided,
    /// It never will.
    Abstained,
}

/// What a strategy that has found no solution leaves, to write a refutation from.
pub(super) enum Failure {
    /// The nogoods of a backward search.
    Nogoods(Box<MemoTable>),
    /// Some subgoals of the root, by position, that have no common solution either.
    Sample(Vec<usize>),
    /// The kernel has checked a Kripke model, so no refutation is needed.
    Countermodel,
    Unrecorded,
}

struct Worker<'a> {
    strategy: Strategy,
    spent: u64,
    /// A backward search that has been paused.
    paused: Option<BackwardSearch<'a>>,
    limit: u32,
    has_abstained: bool,
}

pub(super) fn run_portfolio(
    space: &mut SearchSpace<'_, '_>,
    strategies: &[Strategy],
) -> Budgeted<Result<Term, Failure>> {
    let budget = space.cx.types.budget;
    let join =
        |&strategy| Worker { strategy, spent: 0, paused: None, limit: 2, has_abstained: false };
    let mut workers: Vec<_> = strategies.iter().map(join).collect();
    let (mut shared, mut turn) = (SearchState { space, table: MemoTable::new() }, 0);
    while !workers.is_empty() {
        turn += 1;
        budget.spend(1)?;
        for worker in &mut workers {
            let quota = worker.strategy.quota(turn);
            if worker.strategy == Strategy::MergedBinders
                && strategies.len() > 1
                && !shared.space.spine_table.is_multiplying
            {
                // Merging binders changes nothing that matters until choices multiply.
                continue;
            }
            while worker.spent < quota && !worker.has_abstained {
                let result = worker.run(quota - worker.spent, &mut shared)?;
                if matches!(result, StrategyResult::Solved(_) | StrategyResult::Empty(_)) {
                    tracing::debug!(strategy = ?worker.strategy, turn, "the search has a verdict");
                }
                match result {
                    StrategyResult::Solved(term) => return Ok(Ok(term)),
                    StrategyResult::Empty(failure) => return Ok(Err(failure)),
                    StrategyResult::Undecided => {}
                    StrategyResult::Abstained => worker.has_abstained = true,
                }
            }
        }
        workers.retain(|worker| !worker.has_abstained);
    }
    Err(GaveUp::Incomplete("no strategy applies"))
}

fn ask_prover(space: &SearchSpace<'_, '_>) -> Budgeted<StrategyResult> {
    let Some(goal) = &space.written_goal else { return Ok(StrategyResult::Abstained) };
    Ok(match space.cx.ask_prover(goal)? {
        ProverVerdict::NotSimple => StrategyResult::Abstained,
        ProverVerdict::Empty => StrategyResult::Empty(Failure::Countermodel),
        ProverVerdict::Inhabited(term) => {
            // The normal form can be exponentially larger, and then the others do better.
            let budget = space.cx.budget();
            let steps = NORMALISE_STEPS.min(budget.left() / 2);
            match budget.attempt(steps, || normalise(&term, budget))? {
                Some(normal) => StrategyResult::Solved(normal),
                None if steps < NORMALISE_STEPS => StrategyResult::Undecided,
                None => StrategyResult::Abstained,
            }
        }
    })
}

impl<'a> Worker<'a> {
    fn run(
        &mut self,
        steps: u64,
        shared: &mut SearchState<'_, '_, 'a>,
    ) -> Budgeted<StrategyResult> {
        let budget = shared.space.cx.types.budget;
        let verdict = match self.strategy {
            Strategy::BreadthFirst => return self.search(Order::BreadthFirst, steps, shared),
            Strategy::DepthFirst => return self.search(Order::DepthFirst, steps, shared),
            Strategy::Saturation => budget.attempt(steps, || saturation::saturate(shared.space))?,
            Strategy::RowCegar => {
                budget.attempt(steps, || row_cegar::search(shared.space, self.spent))?
            }
            Strategy::MergedBinders => {
                budget.attempt(steps, || merged_binders::search(shared.space))?
            }
            Strategy::Propositional => budget.attempt(steps, || ask_prover(shared.space))?,
        };
        // What it did not use is forfeited, or it would start again at once with less.
        self.spent += steps;
        Ok(verdict.unwrap_or(StrategyResult::Undecided))
    }

    fn search(
        &mut self,
        order: Order,
        steps: u64,
        shared: &mut SearchState<'_, '_, 'a>,
    ) -> Budgeted<StrategyResult> {
        let search =
            self.paused.get_or_insert_with(|| BackwardSearch::new(order, self.limit, shared.space));
        let start = shared.space.cx.types.budget.spent();
        let outcome = search.run(steps, shared)?;
        self.spent += shared.space.cx.types.budget.spent() - start;
        match outcome {
            BackwardResult::Solved(solution) => {
                self.paused = None;
                return shared
                    .table
                    .solutions
                    .term(solution, shared.space)
                    .map(StrategyResult::Solved);
            }
            BackwardResult::Empty => {
                let table = std::mem::replace(&mut shared.table, MemoTable::new());
                return Ok(StrategyResult::Empty(Failure::Nogoods(Box::new(table))));
            }
            BackwardResult::TooLow => {
                self.limit = self.limit.saturating_add(self.limit / 2).min(UNLIMITED - 1);
                self.paused = None;
            }
            BackwardResult::Paused => {}
        }
        Ok(StrategyResult::Undecided)
    }
}
