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
//! | Saturation | Heads that take no functions: automata, and synthesis from examples. |
//! | Unrolling | Small terms that are hard to choose, and rows that each bind a variable in several ways. |
//! | Row CEGAR | A small reason for emptiness among hard rows. |
//! | Merged binders | Variables whose types do not matter. |
//! | Propositional | Goals without `&` in which cases multiply. It is the prover of `simple`. |
//!
//! Saturation and unrolling share no tables with the others, and run [beside them](super::background).

use std::sync::Arc;
use std::thread::Scope;

use super::background::{Background, Job, Search};
use super::backward::{BackwardResult, BackwardSearch, SearchState};
use super::space::SearchSpace;
use super::tabling::{MemoTable, Order, UNLIMITED};
use super::{merged_binders, row_cegar, saturation, unrolling};
#[cfg(test)]
use crate::intersection::planted::PlantedFault;
use crate::intersection::propositional::ProverVerdict;
use crate::lambda::{Term, normalise};
use crate::{Budgeted, GaveUp};

/// The steps of one turn.
const TURN_STEPS: u64 = 10_000;
/// After so many steps each, a small solution is unlikely, and depth first gets the larger share.
const FAIR_SHARE_STEPS: u64 = 600_000;
/// Easy goals are settled before this turn, and so start no thread.
const FIRST_BACKGROUND_TURN: u64 = 2;
/// The background has as many steps as the foreground, and half its memory, in so many shares.
const ALL_SHARES: u64 = 3;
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
    /// Has a SAT solver choose the term.
    Unrolling,
    /// Looks at a few rows only.
    RowCegar,
    /// Does not tell apart the types at which a row's spines bind a variable.
    MergedBinders,
    /// Asks the prover of simple types.
    Propositional,
}

impl Strategy {
    /// All that work on any problem.
    pub(in crate::intersection) const ALL: [Self; 6] = [
        Self::BreadthFirst,
        Self::DepthFirst,
        Self::Saturation,
        Self::Unrolling,
        Self::RowCegar,
        Self::MergedBinders,
    ];

    pub(super) const BACKWARD: [Self; 2] = [Self::BreadthFirst, Self::DepthFirst];

    /// Its search and its shares, if it runs in the background.
    fn in_background(self) -> Option<(Search, u64)> {
        match self {
            Self::Saturation => Some((saturation::saturate, 2)),
            Self::Unrolling => Some((unrolling::unroll, 1)),
            _ => None,
        }
    }

    /// The steps that it may have had by the end of a turn.
    fn quota(self, turn: u64) -> u64 {
        let (early, late) = (
            (turn * TURN_STEPS).min(FAIR_SHARE_STEPS),
            (turn * TURN_STEPS).saturating_sub(FAIR_SHARE_STEPS),
        );
        match self {
            Self::DepthFirst => early + late,
            Self::BreadthFirst => early + late / 8,
            Self::Saturation | Self::Unrolling => 0,
            Self::Propositional if turn <= TURNS_BEFORE_PROVER => 0,
            // These start afresh each time, so they run ever more rarely and for longer.
            Self::RowCegar | Self::MergedBinders | Self::Propositional => {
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
    let (background, foreground): (Vec<_>, Vec<_>) =
        strategies.iter().partition(|strategy| strategy.in_background().is_some());
    let join =
        |strategy| Worker { strategy, spent: 0, paused: None, limit: 2, has_abstained: false };
    let portfolio = Portfolio {
        shared: SearchState { space, table: MemoTable::new() },
        workers: foreground.into_iter().map(join).collect(),
        waiting: background,
        started: Vec::new(),
        failure: GaveUp::Incomplete("no strategy applies"),
    };
    let has_both = !portfolio.workers.is_empty() && !portfolio.waiting.is_empty();
    #[cfg(test)]
    let has_both = has_both && !PlantedFault::NoThreads.is_on();
    if has_both {
        std::thread::scope(|scope| portfolio.run(Some(scope)))
    } else {
        portfolio.run(None)
    }
}

struct Portfolio<'r, 'c, 'a> {
    shared: SearchState<'r, 'c, 'a>,
    workers: Vec<Worker<'a>>,
    /// The strategies for the background, before they are started and after.
    waiting: Vec<Strategy>,
    started: Vec<(Strategy, Background<'a>)>,
    /// What to say if no strategy is left.
    failure: GaveUp,
}

impl<'a> Portfolio<'_, '_, 'a> {
    fn run<'s>(mut self, scope: Option<&'s Scope<'s, '_>>) -> Budgeted<Result<Term, Failure>>
    where
        'a: 's,
    {
        let budget = self.shared.space.cx.budget();
        for turn in 1.. {
            if (turn == FIRST_BACKGROUND_TURN || self.workers.is_empty())
                && !self.waiting.is_empty()
            {
                let (job, bytes) = (Arc::new(Job::new(self.shared.space)?), budget.free_bytes());
                for strategy in self.waiting.drain(..) {
                    let Some((search, share)) = strategy.in_background() else { continue };
                    let bytes = bytes / 2 * share / ALL_SHARES;
                    self.started
                        .push((strategy, Background::start(job.clone(), search, bytes, scope)));
                }
            }
            if self.workers.is_empty() && self.waiting.is_empty() && self.started.is_empty() {
                break;
            }
            let start = budget.spent();
            budget.spend(if self.workers.is_empty() { TURN_STEPS as usize } else { 1 })?;
            let verdict = match self.foreground_turn(turn) {
                // The background has memory of its own.
                Err(GaveUp::Memory) => {
                    (self.workers, self.failure) = (Vec::new(), GaveUp::Memory);
                    None
                }
                verdict => verdict?,
            };
            let verdict = if verdict.is_some() {
                verdict
            } else {
                self.background_turn(budget.spent() - start)?
            };
            if let Some((strategy, verdict)) = verdict {
                tracing::debug!(?strategy, turn, "the search has a verdict");
                return Ok(verdict);
            }
        }
        Err(self.failure)
    }

    fn foreground_turn(&mut self, turn: u64) -> Budgeted<Verdict> {
        let is_alone = self.workers.len() == 1;
        for worker in &mut self.workers {
            // Merging binders changes nothing that matters until choices multiply.
            let is_idle = worker.strategy == Strategy::MergedBinders
                && !is_alone
                && !self.shared.space.spine_table.is_multiplying;
            let quota = if is_idle { 0 } else { worker.strategy.quota(turn) };
            while worker.spent < quota && !worker.has_abstained {
                match worker.run(quota - worker.spent, &mut self.shared)? {
                    StrategyResult::Solved(term) => return Ok(Some((worker.strategy, Ok(term)))),
                    StrategyResult::Empty(failure) => {
                        return Ok(Some((worker.strategy, Err(failure))));
                    }
                    StrategyResult::Undecided => {}
                    StrategyResult::Abstained => worker.has_abstained = true,
                }
            }
        }
        self.workers.retain(|worker| !worker.has_abstained);
        Ok(None)
    }

    /// Shares out as many steps as the foreground has just had.
    fn background_turn(&mut self, steps: u64) -> Budgeted<Verdict> {
        let share = |strategy: Strategy| strategy.in_background().map_or(0, |(_, share)| share);
        let shares: u64 = self.started.iter().map(|(strategy, _)| share(*strategy)).sum();
        for (strategy, background) in std::mem::take(&mut self.started) {
            let outcome = background.advance(steps * share(strategy) / shares);
            match outcome.map(|outcome| outcome.into_result(self.shared.space)).transpose()? {
                Some(StrategyResult::Solved(term)) => return Ok(Some((strategy, Ok(term)))),
                Some(StrategyResult::Empty(failure)) => return Ok(Some((strategy, Err(failure)))),
                Some(StrategyResult::Undecided | StrategyResult::Abstained) => {}
                None => self.started.push((strategy, background)),
            }
        }
        Ok(None)
    }
}

/// What a turn has found, if anything, and by which strategy.
type Verdict = Option<(Strategy, Result<Term, Failure>)>;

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
            Strategy::Saturation | Strategy::Unrolling => {
                unreachable!("these run in the background")
            }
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
