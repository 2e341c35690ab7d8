//! Which sizes the solutions of a task come in, so that the enumeration meets no dead end.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::graph::Graph;
use super::ids::TaskId;
use super::space::{Premise, SearchSpace};
use crate::{Budgeted, MemoryReservation};

pub(super) struct Sizes<'g, 'a> {
    graph: &'g Graph<'a>,
    of_tasks: FxHashMap<(TaskId, u64), bool>,
    /// By the first of the arguments, which settles the others.
    of_arguments: FxHashMap<(usize, u64), bool>,
    memory: MemoryReservation<'a>,
}

/// The nodes that an argument adds to those of its body: the application, and its abstractions.
pub(super) fn overhead(premise: Premise, space: &SearchSpace<'_, '_>) -> u64 {
    1 + space.binders(premise).len() as u64
}

impl<'g, 'a> Sizes<'g, 'a> {
    pub(super) fn new(graph: &'g Graph<'a>, space: &SearchSpace<'_, 'a>) -> Self {
        let (of_tasks, of_arguments) = Default::default();
        Self { graph, of_tasks, of_arguments, memory: MemoryReservation::new(space.cx.budget()) }
    }

    fn least(&self, task: TaskId) -> u64 {
        self.graph.tasks[task].best.map_or(u64::MAX, |(size, _)| size)
    }

    /// Whether the task has a solution of just this size.
    pub(super) fn fits_task(
        &mut self,
        task: TaskId,
        size: u64,
        space: &SearchSpace<'_, 'a>,
    ) -> Budgeted<bool> {
        if size <= self.least(task) {
            return Ok(size == self.least(task));
        }
        if let Some(&known) = self.of_tasks.get(&(task, size)) {
            return Ok(known);
        }
        let (graph, mut fits) = (self.graph, false);
        self.memory.charge(2 + graph.width(task), 32)?;
        for (application, _) in graph.solvable(task) {
            fits = self.fits_arguments(graph.argument_range(application), size - 1, space)?;
            if fits {
                break;
            }
        }
        self.of_tasks.insert((task, size), fits);
        Ok(fits)
    }

    /// Whether the last `arguments` of an application can have just this size together.
    pub(super) fn fits_arguments(
        &mut self,
        arguments: Range<usize>,
        size: u64,
        space: &SearchSpace<'_, 'a>,
    ) -> Budgeted<bool> {
        if arguments.is_empty() {
            return Ok(size == 0);
        }
        if let Some(&known) = self.of_arguments.get(&(arguments.start, size)) {
            return Ok(known);
        }
        self.memory.charge(2, 32)?;
        let first = || self.bodies(arguments.clone(), size, 1, space);
        let fits = !space.cx.budget().descend(first)?.is_empty();
        self.of_arguments.insert((arguments.start, size), fits);
        Ok(fits)
    }

    /// The sizes of the first argument's body with which the `arguments` can have `size` together:
    /// the least `limit` of them.
    pub(super) fn bodies(
        &mut self,
        arguments: Range<usize>,
        size: u64,
        limit: usize,
        space: &SearchSpace<'_, 'a>,
    ) -> Budgeted<Vec<u64>> {
        let later = arguments.start + 1..arguments.end;
        let (premise, task) = self.graph.arguments_at(arguments)[0];
        let least =
            |&(premise, task): &_| overhead(premise, space).saturating_add(self.least(task));
        let reserved = self.graph.arguments_at(later.clone()).iter().map(least);
        let reserved = reserved.fold(0, u64::saturating_add);
        self.memory.charge(1 + later.len() / 4, 0)?;
        let room = size.saturating_sub(overhead(premise, space));
        let first = if later.is_empty() { room.max(self.least(task)) } else { self.least(task) };
        let mut bodies = Vec::new();
        for body in first..=room.saturating_sub(reserved) {
            self.memory.charge(1, 0)?;
            if self.fits_task(task, body, space)?
                && self.fits_arguments(later.clone(), room - body, space)?
            {
                bodies.push(body);
                if bodies.len() == limit {
                    break;
                }
            }
        }
        Ok(bodies)
    }
}
