//! Why a goal is empty, in a few lines: what is needed, which heads could give it, and where each
//! gets stuck. It follows the rules as a student would, and asks the search only which argument fails.

mod rows;
mod tree;

use rows::Application;
use rustc_hash::FxHashMap;
pub use tree::{Cause, NearMiss, Need, Reason, StuckHead, StuckTask, Variable};

use super::Context;
use super::context::ENUMERATE_STEPS;
use super::holes::Holes;
use super::normal::written_conjuncts;
use super::search::{self, Row, SearchProblem, Strategy};
use super::types::{Set, Ty, distinct};
use crate::lambda::Term;
use crate::written::Type;
use crate::{Budgeted, Mark, Name};

/// No head is followed once there are so many lines: tasks, near misses and the like.
const MAX_LINES: usize = 10;
const MAX_DEPTH: usize = 4;
/// The most heads or near misses that are listed for one task.
const MAX_HEADS: usize = 4;

impl Context<'_> {
    /// Why the goal, which is empty, has no inhabitant.
    pub fn explain_empty(&mut self, goal: &Type) -> Budgeted<Reason> {
        let conjuncts = written_conjuncts(goal, self.types.budget)?;
        let conjuncts = conjuncts.into_iter().map(|conjunct| self.types.intern(conjunct));
        let conjuncts = distinct(conjuncts.collect::<Budgeted<Vec<_>>>()?);
        let core = self.core(&conjuncts)?;
        let shown = (core.len() < conjuncts.len()).then(|| self.types.all_written(&core));
        self.explain(shown.transpose()?, SearchProblem::of_all(&core), Vec::new())
    }

    /// A hole that cannot be filled whatever is chosen above it, and why.
    pub fn explain_unfillable(
        &mut self,
        term: &Term,
        goal: &Type,
    ) -> Budgeted<Option<(Mark, Reason)>> {
        let mut holes = Holes::new(self, term, goal)?;
        if let Some(choices) = holes.next()? {
            holes.is_fillable(&choices)?;
        }
        let is_certain = holes.is_exact() && !holes.has_branched;
        let Some((hole, problem)) = holes.culprit.take().filter(|_| is_certain) else {
            return Ok(None);
        };
        let site = holes.sites.swap_remove(hole);
        drop(holes);
        Ok(site.mark.zip(Some(self.explain(None, problem, site.around)?)))
    }

    fn explain(
        &mut self,
        core: Option<Vec<Type>>,
        problem: SearchProblem,
        around: Vec<Name>,
    ) -> Budgeted<Reason> {
        let (budget, mut task) = (self.types.budget, None);
        let lines = 1 + usize::from(core.is_some());
        let mut explainer = Explainer { cx: self, lines, open: Vec::new(), explained: Vec::new() };
        let steps = (2 * ENUMERATE_STEPS).min(budget.left() / 2);
        let finished = budget.attempt(steps, || explainer.task(problem, around, 0, &mut task))?;
        Ok(Reason { core, task, is_cut_short: finished.is_none() })
    }

    /// Conjuncts that have no common inhabitant either, as few as is cheap to find.
    fn core(&mut self, conjuncts: &[Ty]) -> Budgeted<Vec<Ty>> {
        let (budget, mut core) = (self.types.budget, conjuncts.to_vec());
        let share = ENUMERATE_STEPS.min(budget.left() / 4) / conjuncts.len() as u64;
        for at in (0..conjuncts.len()).rev() {
            let without = || {
                budget.spend(core.len())?;
                let rest = [&core[..at], &core[at + 1..]].concat();
                Ok(!rest.is_empty() && self.is_empty(&SearchProblem::of_all(&rest))?)
            };
            if budget.attempt(share, without)? == Some(true) {
                core.remove(at);
            }
        }
        Ok(core)
    }

    pub(super) fn is_empty(&mut self, problem: &SearchProblem) -> Budgeted<bool> {
        Ok(search::decide(self, problem, &Strategy::ALL)?.is_none())
    }
}

/// What makes two tasks the same: the targets in each row, and the set of columns.
type Key = (Vec<Set>, Vec<Vec<Ty>>);

/// Each method writes into the tree as it goes, so that what it has found outlasts the budget.
struct Explainer<'c, 'a> {
    cx: &'c mut Context<'a>,
    lines: usize,
    open: Vec<Key>,
    explained: Vec<Key>,
}

impl Explainer<'_, '_> {
    fn task(
        &mut self,
        asked: SearchProblem,
        mut around: Vec<Name>,
        depth: usize,
        task: &mut Option<StuckTask>,
    ) -> Budgeted<()> {
        let outside = around.len();
        let problem = self.cx.introduce(&asked, &mut around)?;
        let introduced = (outside..around.len())
            .map(|level| self.variable(&around[level], &problem.column(level).unwrap_or_default()));
        let StuckTask { cause, .. } = task.insert(StuckTask {
            introduced: introduced.collect::<Budgeted<_>>()?,
            rows: self.needs(&problem)?,
            is_restated: problem.rows != asked.rows,
            cause: None,
        });
        let mut columns: Vec<_> = (0..around.len()).filter_map(|at| problem.column(at)).collect();
        columns.sort_unstable();
        columns.dedup();
        let key = (problem.rows.iter().map(|row| row.targets.clone()).collect(), columns);
        if self.open.contains(&key) {
            *cause = Some(Cause::Circular);
        } else if self.explained.contains(&key) {
            *cause = Some(Cause::AsAbove);
        } else {
            self.open.push(key);
            self.cause(&problem, &around, depth, cause)?;
            self.explained.extend(self.open.pop());
        }
        Ok(())
    }

    /// Each head that could give the targets, and why it does not.
    fn cause(
        &mut self,
        problem: &SearchProblem,
        around: &[Name],
        depth: usize,
        cause: &mut Option<Cause>,
    ) -> Budgeted<()> {
        let (applications, misses) = self.cx.applications(problem, around)?;
        let (mut heads, mut outcome) = (Vec::new(), Ok(()));
        *cause = Some(match applications[..] {
            [] if misses.is_empty() => Cause::NoHead,
            [] if depth > 1 || misses.len() > MAX_HEADS => Cause::NoCommonHead(Vec::new()),
            [] => {
                self.lines += misses.len();
                Cause::NoCommonHead(misses)
            }
            _ if depth == MAX_DEPTH || self.lines >= MAX_LINES => Cause::StuckFurtherOn,
            _ => {
                let mut left = applications.iter();
                while outcome.is_ok()
                    && heads.len() < MAX_HEADS
                    && self.lines < MAX_LINES
                    && let Some(application) = left.next()
                {
                    outcome = self.head(application, problem, around, depth + 1, &mut heads);
                }
                let more = if outcome.is_ok() { left.len() } else { 0 };
                self.lines += usize::from(more > 0);
                Cause::StuckHeads { heads, more }
            }
        });
        outcome
    }

    /// Adds the application to `heads`, with the first of its arguments that can't be found.
    fn head(
        &mut self,
        application: &Application,
        problem: &SearchProblem,
        around: &[Name],
        depth: usize,
        heads: &mut Vec<StuckHead>,
    ) -> Budgeted<()> {
        let Application { head, arity, spines, has_other_spines } = application;
        for argument in 0..*arity {
            let row = |(row, spine): (&Row, &Vec<Ty>)| Row {
                targets: Set::One(spine[argument]),
                ..row.clone()
            };
            let mut rows = distinct(problem.rows.iter().zip(spines).map(row));
            rows.retain(|row| !self.cx.types.is_trivial(row.targets.least()));
            if rows.is_empty() {
                continue;
            }
            let asked = SearchProblem { rows, hidden: problem.hidden.clone() };
            // If the earlier arguments can be found, the last is the one that cannot.
            if argument + 1 == *arity || self.cx.is_empty(&asked)? {
                let mut stuck = StuckHead {
                    variable: self.variable(&head.name, &head.types)?,
                    arity: *arity,
                    has_other_spines: *has_other_spines,
                    argument,
                    rows: self.needs(&asked)?,
                    task: None,
                };
                self.lines += 1;
                let outcome = self.task(asked, around.to_vec(), depth, &mut stuck.task);
                heads.push(stuck);
                return outcome;
            }
        }
        Ok(())
    }

    fn variable(&mut self, name: &Name, column: &[Ty]) -> Budgeted<Variable> {
        let types = match column {
            [first, rest @ ..] if rest.iter().all(|ty| ty == first) => std::slice::from_ref(first),
            _ => column,
        };
        Ok(Variable { name: name.clone(), types: self.written(types)? })
    }

    fn needs(&mut self, problem: &SearchProblem) -> Budgeted<Vec<Need>> {
        let mut contexts = FxHashMap::default();
        let needs = problem.rows.iter().map(|row| {
            let fresh = contexts.len();
            let context = *contexts.entry(&row.scope).or_insert(fresh);
            Ok(Need { targets: self.written(&row.targets)?, context })
        });
        needs.collect()
    }

    /// Making the rows has paid for going through their types.
    fn written(&mut self, types: &[Ty]) -> Budgeted<Vec<Type>> {
        types.iter().map(|ty| self.cx.types.written(*ty)).collect()
    }
}
