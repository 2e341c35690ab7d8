//! The SAT solver, BatSat, with a log of its clauses and its work charged to the budget.

use batsat::{Callbacks, ClauseKind, Lit, SolverInterface, SolverOpts, lbool};

use super::clauses::{ClauseId, Clauses, Justification, Literal};
use super::definitions::{Definitions, Variable};
use crate::base::sat::{Meter, conflict_steps};
use crate::{Budget, Budgeted, MemoryReservation};

/// What the log and the solver keep for a clause, and for each of its literals.
const BYTES_PER_CLAUSE: usize = 64;
const BYTES_PER_LITERAL: usize = 12;

pub(super) struct Solver<'b> {
    inner: batsat::Solver<Log<'b>>,
    meter: Meter<'b>,
    buffer: Vec<Lit>,
}

/// The answer under some assumptions.
pub(super) enum Answer {
    /// [`Solver::is_true`] gives the model.
    Satisfiable,
    /// This clause has only negations of assumptions.
    Refuted(ClauseId),
    /// It has had all the conflicts that were allowed.
    Undecided,
}

impl<'b> Solver<'b> {
    /// A solver that has the axioms.
    pub(super) fn new(definitions: &Definitions<'b>) -> Budgeted<Self> {
        let (budget, count) = (definitions.sequent.budget, definitions.variables.len() + 1);
        let log = Log {
            clauses: Clauses::default(),
            buffer: Vec::new(),
            live_learnt_clauses: 0,
            conflicts: 0,
            most_conflicts: 0,
            failure: Ok(()),
            memory: MemoryReservation::new(budget),
            budget,
        };
        log.memory.charge(40 + 2 * count, 128 * count)?;
        let options = SolverOpts { min_learnts_lim: 2000, ..SolverOpts::default() };
        let mut inner = batsat::Solver::new(options, log);
        for _ in definitions.variables.indices() {
            inner.new_var(lbool::TRUE, true);
        }
        inner.new_var(lbool::FALSE, true);
        let meter = Meter::new(budget, count);
        let (mut solver, mut clause) = (Self { inner, meter, buffer: Vec::new() }, Vec::new());
        definitions.axioms(|literals, axiom| {
            clause.clear();
            clause.extend(literals);
            solver.add(&mut clause, Justification::Axiom(axiom)).map(drop)
        })?;
        Ok(solver)
    }

    pub(super) fn add(
        &mut self,
        literals: &mut Vec<Literal>,
        why: Justification,
    ) -> Budgeted<ClauseId> {
        let log = self.inner.cb_mut();
        log.charge_for_clause(3 + literals.len() / 2, literals.len())?;
        let clause = log.clauses.push(literals, why);
        self.buffer.clear();
        self.buffer.extend(literals.iter().map(|&literal| to_solver(literal)));
        self.meter.note_clause(&self.buffer);
        self.inner.add_clause_reuse(&mut self.buffer);
        Ok(clause)
    }

    /// Looks for a model of the clauses and the assumptions, among which no two are opposite.
    pub(super) fn solve(&mut self, assumptions: &[Literal], conflicts: usize) -> Budgeted<Answer> {
        let Self { inner, meter, buffer } = self;
        buffer.clear();
        let assumed = assumptions.iter().map(|&literal| to_solver(literal));
        buffer.extend(assumed.filter(|&literal| inner.value_lvl_0(literal) != lbool::TRUE));
        inner.cb().budget.spend(6 + assumptions.len() / 8 + inner.num_vars() as usize / 64)?;
        (inner.cb_mut().conflicts, inner.cb_mut().most_conflicts) = (0, conflicts);
        let answer = inner.solve_limited_th(meter, buffer);
        let is_contradictory = !inner.is_ok();
        let log = inner.cb_mut();
        log.failure?;
        log.budget.spend(0)?;
        if answer != lbool::FALSE {
            return Ok(if answer == lbool::TRUE { Answer::Satisfiable } else { Answer::Undecided });
        }
        // The solver reports any other final clause as learnt, though it does not keep it.
        if is_contradictory {
            log.clauses.push(&mut Vec::new(), Justification::Learnt);
        } else {
            log.live_learnt_clauses -= 1;
        }
        Ok(Answer::Refuted(ClauseId::new(log.clauses.len() - 1)))
    }

    /// The variable's value in the last model.
    pub(super) fn is_true(&self, variable: Variable) -> bool {
        self.inner.get_model()[variable.index()] == lbool::TRUE
    }

    pub(super) fn clauses(&self) -> &Clauses {
        &self.inner.cb().clauses
    }
}

fn to_solver(literal: Literal) -> Lit {
    // The function is safe: its name warns that the solver must have such a variable.
    Lit::new(batsat::Var::unsafe_from_idx(literal.variable().index() as u32), literal.is_positive())
}

fn from_solver(literal: Lit) -> Literal {
    Literal::new(Variable::new(literal.var().idx() as usize), literal.sign())
}

/// Records learnt clauses, and stops the solver when the budget is spent.
struct Log<'b> {
    clauses: Clauses,
    buffer: Vec<Literal>,
    live_learnt_clauses: usize,
    /// In this call of the solver.
    conflicts: usize,
    most_conflicts: usize,
    /// The memory has run out. Spent steps need no record, as the budget keeps failing.
    failure: Budgeted<()>,
    memory: MemoryReservation<'b>,
    budget: &'b Budget,
}

impl Log<'_> {
    fn charge_for_clause(&self, steps: usize, length: usize) -> Budgeted<()> {
        self.memory.charge(steps, BYTES_PER_CLAUSE + BYTES_PER_LITERAL * length)
    }
}

impl Callbacks for Log<'_> {
    fn on_new_clause(&mut self, clause: &[Lit], _: ClauseKind) {
        self.live_learnt_clauses += 1;
        self.conflicts += 1;
        let steps = conflict_steps(clause, self.live_learnt_clauses, self.conflicts);
        if let Err(crate::GaveUp::Memory) = self.charge_for_clause(steps, clause.len()) {
            self.failure = Err(crate::GaveUp::Memory);
        }
        self.buffer.clear();
        self.buffer.extend(clause.iter().map(|&literal| from_solver(literal)));
        self.clauses.push(&mut self.buffer, Justification::Learnt);
    }

    fn on_delete_clause(&mut self, _: &[Lit]) {
        self.live_learnt_clauses = self.live_learnt_clauses.saturating_sub(1);
    }

    fn stop(&self) -> bool {
        self.conflicts >= self.most_conflicts
            || self.failure.is_err()
            || self.budget.spend(0).is_err()
    }
}
