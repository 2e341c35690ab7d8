//! Answers the classical questions of the search: the SAT solver, and counting where that is stuck.

use super::clauses::{ClauseId, Justification, Literal};
use super::definitions::Definitions;
use super::propagation::Propagator;
use super::solver::{Answer, Solver};
use crate::{Budgeted, GaveUp};

/// After how many conflicts in one question counting is tried, each time that it has failed.
const CONFLICTS_BEFORE_COUNTING: [usize; 3] = [30, 300, 3000];
/// From then on, after how many the solver is stopped to see whether the turn is over.
const CONFLICTS_BETWEEN_PAUSES: usize = 10_000;

/// Why a search has ended without a verdict.
pub(super) enum Stop {
    /// Its turn is over. All that it has learnt is kept.
    Paused,
    GaveUp(GaveUp),
}

impl From<GaveUp> for Stop {
    fn from(gave_up: GaveUp) -> Self {
        Self::GaveUp(gave_up)
    }
}

pub(super) struct Oracle<'d> {
    definitions: &'d Definitions<'d>,
    pub(super) solver: Solver<'d>,
    propagator: Option<Propagator<'d>>,
    failed_countings: usize,
    /// The count of spent steps at which the turn is over.
    pub(super) end_of_turn: u64,
}

impl<'d> Oracle<'d> {
    pub(super) fn new(definitions: &'d Definitions<'d>) -> Budgeted<Self> {
        let solver = Solver::new(definitions)?;
        Ok(Self {
            definitions,
            solver,
            propagator: None,
            failed_countings: 0,
            end_of_turn: u64::MAX,
        })
    }

    /// The clause that refutes the assumptions, unless the solver now has a model of them.
    pub(super) fn refute(&mut self, assumptions: &[Literal]) -> Result<Option<ClauseId>, Stop> {
        let budget = self.definitions.sequent.budget;
        while budget.spent() < self.end_of_turn {
            let before_counting = CONFLICTS_BEFORE_COUNTING.get(self.failed_countings).copied();
            let conflicts = before_counting.unwrap_or(CONFLICTS_BETWEEN_PAUSES);
            match self.solver.solve(assumptions, conflicts)? {
                Answer::Satisfiable => return Ok(None),
                Answer::Refuted(clause) => return Ok(Some(clause)),
                Answer::Undecided if before_counting.is_none() => {}
                Answer::Undecided => self.try_counting(assumptions)?,
            }
        }
        Err(Stop::Paused)
    }

    fn try_counting(&mut self, assumptions: &[Literal]) -> Budgeted<()> {
        let steps = self.definitions.sequent.budget.left() / 8;
        let propagator = self.derivations()?;
        let Some(lemma) = propagator.refute_by_counting(assumptions, steps)? else {
            self.failed_countings += 1;
            return Ok(());
        };
        let mut clause = propagator.literals(lemma).to_vec();
        self.solver.add(&mut clause, Justification::Lemma(lemma)).map(drop)
    }

    /// How each clause so far follows. Most searches that end in a model never ask.
    pub(super) fn derivations(&mut self) -> Budgeted<&mut Propagator<'d>> {
        let propagator = self.propagator.take();
        let mut propagator = propagator.map_or_else(|| Propagator::new(self.definitions), Ok)?;
        propagator.catch_up(self.solver.clauses())?;
        Ok(self.propagator.insert(propagator))
    }
}
