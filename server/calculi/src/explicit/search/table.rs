//! Ground tasks: those with no unknowns. Nothing that happens elsewhere bears on one, so its first
//! term is as good as any, and its failure can be remembered.
//!
//! Each is tried with ever more fuel, so its term is one that needs the least. That leaves no room for
//! a detour such as `left (both x y)`, where `x` solves the same task.

use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};

use super::agenda::{Agenda, Goal, Mode};
#[cfg(test)]
use super::tests::Fault;
use super::{Row, Search, column};
use crate::explicit::kernel::failed_tasks::TaskId;
use crate::explicit::{Term, Ty};
use crate::{Budget, Budgeted};

/// What decides whether a task has a solution: its targets, and the set of its variables' types.
#[derive(PartialEq, Eq, Hash)]
struct TaskKey {
    targets: Vec<Ty>,
    columns: Vec<Vec<Ty>>,
}

/// What a failure rests on.
#[derive(Clone, Default)]
pub(super) struct Attempt {
    /// The ground tasks that failed on the way.
    pub(super) subtasks: Vec<TaskId>,
    /// Whether a type was chosen, so that a solution may have been passed over.
    pub(super) has_guessed: bool,
    /// Whether something was left out that a later round will try.
    pub(super) was_cut: bool,
}

/// The latest failure at a [`TaskKey`].
struct Failure {
    rows: Vec<Row>,
    /// The least fuel with which it has not failed.
    fuel: u32,
    attempt: Attempt,
}

#[derive(Default)]
pub(super) struct Table {
    solved: FxHashMap<Vec<Row>, Term>,
    failures: IndexVec<TaskId, Failure>,
    ids: FxHashMap<TaskKey, TaskId>,
}

/// A task of a closed set, with the others that it needs.
pub(super) struct FailedTask {
    pub(super) rows: Vec<Row>,
    pub(super) subtasks: Vec<TaskId>,
}

impl Table {
    /// `attempt` together with those of all the tasks that it rests on. If nothing in it was cut or
    /// guessed, each choice in each of them needs another of them, so none has a smallest solution.
    pub(super) fn closure(&self, attempt: &Attempt, budget: &Budget) -> Budgeted<Attempt> {
        let mut seen = FxHashSet::default();
        let (mut whole, mut done) = (attempt.clone(), 0);
        whole.subtasks.retain(|&id| seen.insert(id));
        while let Some(&id) = whole.subtasks.get(done)
            && !whole.was_cut
        {
            let Attempt { subtasks, has_guessed, was_cut } = &self.failures[id].attempt;
            budget.spend(1 + subtasks.len() / 2)?;
            whole.subtasks.extend(subtasks.iter().filter(|&&id| seen.insert(id)));
            whole.has_guessed |= has_guessed;
            whole.was_cut |= was_cut;
            #[cfg(test)]
            {
                whole.has_guessed &= !Fault::IgnoreGuesses.is_on();
                whole.was_cut &= !Fault::IgnoreFuel.is_on();
            }
            done += 1;
        }
        Ok(whole)
    }

    /// The tasks of a closure, numbered by their places in it.
    pub(super) fn failed(&self, closure: &Attempt) -> Vec<FailedTask> {
        let places: FxHashMap<TaskId, TaskId> =
            closure.subtasks.iter().copied().zip((0..).map(TaskId::new)).collect();
        let task = |&id: &TaskId| {
            let Failure { rows, attempt, .. } = &self.failures[id];
            let subtasks = attempt.subtasks.iter().map(|id| places[id]).collect();
            FailedTask { rows: rows.clone(), subtasks }
        };
        closure.subtasks.iter().map(task).collect()
    }
}

impl Search<'_, '_> {
    /// A term for a ground task that needs at most so much fuel, or one that is known already.
    pub(super) fn solve(&mut self, unsplit: &[Row], fuel: u32) -> Budgeted<Option<Term>> {
        let rows = self.split(unsplit)?;
        if rows.is_empty() {
            return self.any_term(&unsplit[0]).map(Some);
        }
        if let Some(known) = self.table.solved.get(&rows) {
            return Ok(Some(known.clone()));
        }
        let key = task_key(&rows);
        let known = self.table.ids.get(&key).copied();
        let id = match known {
            Some(id) => id,
            None => {
                self.budget.reserve(256 + 16 * rows.len() * rows[0].width())?;
                let attempt = Attempt { was_cut: true, ..Attempt::default() };
                let id = self.table.failures.push(Failure { rows: rows.clone(), fuel: 0, attempt });
                *self.table.ids.entry(key).or_insert(id)
            }
        };
        for fuel in self.table.failures[id].fuel..=fuel {
            let outer = std::mem::take(&mut self.attempt);
            let found = self.budget.descend(|| self.first_term(&rows, fuel));
            let attempt = std::mem::replace(&mut self.attempt, outer);
            let failure = &mut self.table.failures[id];
            if let Some(term) = found? {
                // What failed for want of this task is worth another try.
                failure.attempt.was_cut = true;
                self.table.solved.insert(rows, term.clone());
                return Ok(Some(term));
            }
            let more = attempt.subtasks.len().saturating_sub(failure.attempt.subtasks.len());
            self.budget.reserve(2 * more * size_of::<TaskId>())?;
            (failure.fuel, failure.attempt) = (fuel + 1, attempt);
        }
        if self.attempt.subtasks.last() != Some(&id) {
            self.attempt.subtasks.push(id);
        }
        Ok(None)
    }

    fn first_term(&mut self, rows: &[Row], fuel: u32) -> Budgeted<Option<Term>> {
        let mut found = None;
        self.branch(|search| {
            let goal = Goal::new(rows.to_vec(), search.slot()?);
            search.expand(&goal, &Agenda::new(Mode::First, fuel), &mut |search, _| {
                found = Some(search.write(goal.slot, rows[0].depth())?);
                Ok(true)
            })
        })?;
        Ok(found)
    }

    /// One row for each conjunct of each target.
    pub(super) fn split(&mut self, unsplit: &[Row]) -> Budgeted<Vec<Row>> {
        let mut rows = Vec::new();
        for row in unsplit {
            for target in self.store().conjuncts(row.target)? {
                self.budget.spend(4 + row.width())?;
                rows.push(row.with_target(target));
            }
        }
        if rows.len() > 1 {
            let mut seen = FxHashSet::default();
            rows.retain(|row| seen.insert(row.clone()));
        }
        Ok(rows)
    }
}

fn task_key(rows: &[Row]) -> TaskKey {
    let mut columns: Vec<Vec<Ty>> = (0..rows[0].terms.len()).map(|at| column(rows, at)).collect();
    columns.sort_unstable();
    columns.dedup();
    #[cfg(test)]
    columns.retain(|_| !Fault::KeyIgnoresContext.is_on());
    TaskKey { targets: rows.iter().map(|row| row.target).collect(), columns }
}
