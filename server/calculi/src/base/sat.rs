//! The SAT solver, BatSat, with its work charged to a budget.

use batsat::{Callbacks, ClauseKind, Lit, SolverInterface, SolverOpts, Theory, TheoryArg, lbool};

use crate::{Budget, Budgeted, MemoryReservation};

/// The solver's work is counted in ticks. The rates make a step take roughly 50 ns.
const TICKS_PER_STEP: usize = 128;
const TICKS_PER_VISIT: u32 = 8;
const TICKS_PER_ASSIGNMENT: u32 = 64;
const TICKS_PER_DECISION: usize = 192;
const STEPS_PER_CONFLICT: usize = 30;
const BYTES_PER_VARIABLE: usize = 96;
const BYTES_PER_CLAUSE: usize = 40;

/// What it costs to learn a clause, when so many are `live` and this call has had so many `conflicts`.
pub(crate) fn conflict_steps(clause: &[Lit], live: usize, conflicts: usize) -> usize {
    // In a long call, propagation slows down as learnt clauses pile up.
    let pile = live.min(16 * conflicts).min(8000);
    STEPS_PER_CONFLICT + 2 * clause.len() + pile / 24
}

/// An incremental solver that keeps no proof.
pub(crate) struct SatSolver<'b> {
    inner: batsat::Solver<Conflicts<'b>>,
    meter: Meter<'b>,
    clause: Vec<Lit>,
}

impl<'b> SatSolver<'b> {
    pub(crate) fn new(budget: &'b Budget) -> Self {
        let memory = MemoryReservation::new(budget);
        let conflicts = Conflicts { live: 0, count: 0, failure: Ok(()), memory };
        let options = SolverOpts { min_learnts_lim: 2000, ..SolverOpts::default() };
        let inner = batsat::Solver::new(options, conflicts);
        Self { inner, meter: Meter::new(budget, 0), clause: Vec::new() }
    }

    /// A new variable, as its positive literal.
    pub(crate) fn literal(&mut self) -> Budgeted<Lit> {
        self.inner.cb().memory.charge(3, BYTES_PER_VARIABLE)?;
        self.meter.ticks.extend([TICKS_PER_ASSIGNMENT; 2]);
        Ok(Lit::new(self.inner.new_var_default(), true))
    }

    pub(crate) fn add(&mut self, clause: impl IntoIterator<Item = Lit>) -> Budgeted<()> {
        self.clause.clear();
        self.clause.extend(clause);
        let length = self.clause.len();
        self.inner.cb().memory.charge(3 + length / 2, BYTES_PER_CLAUSE + 4 * length)?;
        self.meter.note_clause(&self.clause);
        self.inner.add_clause_reuse(&mut self.clause);
        Ok(())
    }

    /// Whether the clauses have a model in which the assumptions hold.
    pub(crate) fn solve(&mut self, assumptions: &[Lit]) -> Budgeted<bool> {
        self.meter.budget.spend(6 + assumptions.len() / 8 + self.inner.num_vars() as usize / 64)?;
        self.inner.cb_mut().count = 0;
        let answer = self.inner.solve_limited_th(&mut self.meter, assumptions);
        self.inner.cb().failure?;
        self.meter.budget.spend(0).map(|()| answer == lbool::TRUE)
    }

    /// The literal's value in the last model.
    pub(crate) fn is_true(&self, literal: Lit) -> bool {
        self.inner.value_lit(literal) == lbool::TRUE
    }

    /// Whether unit propagation alone has shown that the literal is false.
    pub(crate) fn is_refuted(&self, literal: Lit) -> bool {
        self.inner.value_lvl_0(literal) == lbool::FALSE
    }

    /// Whether the last call, which found no model, needed this assumption.
    pub(crate) fn is_in_core(&self, assumption: Lit) -> bool {
        self.inner.is_ok() && self.inner.unsat_core_contains_var(assumption.var())
    }
}

/// Charges for learning, and stops the solver when the budget is spent.
struct Conflicts<'b> {
    live: usize,
    /// In this call of the solver.
    count: usize,
    failure: Budgeted<()>,
    memory: MemoryReservation<'b>,
}

impl Callbacks for Conflicts<'_> {
    fn on_new_clause(&mut self, clause: &[Lit], _: ClauseKind) {
        (self.live, self.count) = (self.live + 1, self.count + 1);
        let charged =
            self.memory.charge(conflict_steps(clause, self.live, self.count), clause.len());
        self.failure = self.failure.and(charged);
    }

    fn on_delete_clause(&mut self, _: &[Lit]) {
        self.live = self.live.saturating_sub(1);
    }

    fn stop(&self) -> bool {
        self.failure.is_err() || self.memory.charge(0, 0).is_err()
    }
}

/// Charges for propagation. It is a theory that accepts everything, since only a theory sees the trail.
pub(crate) struct Meter<'b> {
    budget: &'b Budget,
    /// What it costs to make each literal true.
    ticks: Vec<u32>,
    unpaid: usize,
    /// How much of the trail has been charged for, now and at the start of each decision level.
    counted: usize,
    levels: Vec<usize>,
}

impl<'b> Meter<'b> {
    pub(crate) fn new(budget: &'b Budget, variables: usize) -> Self {
        let ticks = vec![TICKS_PER_ASSIGNMENT; 2 * variables];
        Self { budget, ticks, unpaid: 0, counted: 0, levels: Vec::new() }
    }

    /// Makes it dearer to falsify the literals of a new clause.
    pub(crate) fn note_clause(&mut self, clause: &[Lit]) {
        // Only two literals are watched at a time.
        let ticks = (4 * TICKS_PER_VISIT / clause.len().max(1) as u32).clamp(1, TICKS_PER_VISIT);
        clause.iter().for_each(|&literal| self.ticks[(!literal).idx() as usize] += ticks);
    }
}

impl Theory for Meter<'_> {
    fn partial_check(&mut self, state: &mut TheoryArg) {
        let assigned = state.model().iter().skip(self.counted);
        let ticks = assigned.map(|&literal| self.ticks[literal.idx() as usize] as usize);
        self.unpaid += TICKS_PER_DECISION + ticks.sum::<usize>();
        self.counted = state.model().len();
        // The solver's callbacks see a failure, and stop it.
        let _ = self.budget.spend(self.unpaid / TICKS_PER_STEP);
        self.unpaid %= TICKS_PER_STEP;
    }

    fn final_check(&mut self, _: &mut TheoryArg) {}

    fn create_level(&mut self) {
        self.levels.push(self.counted);
    }

    fn pop_levels(&mut self, count: usize) {
        let kept = self.levels.len() - count;
        self.counted = self.levels[kept];
        self.levels.truncate(kept);
    }

    fn n_levels(&self) -> usize {
        self.levels.len()
    }

    fn explain_propagation(&mut self, _: Lit) -> &[Lit] {
        unreachable!("the meter propagates nothing")
    }
}
