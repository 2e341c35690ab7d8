//! The tasks themselves, as a graph: the grammar of all long normal inhabitants.
//!
//! A task is a goal and a set of columns. Tasks are explored in order of the least size of a term
//! around them, so the part explored holds every inhabitant up to a known size, at any rank.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::columns::Column;
use super::moves::Moves;
use super::pool::Pool;
use super::proofs::{Proof, Proofs};
use super::rules::{Goal, Premise, Rules};
use crate::Budgeted;
use crate::MemoryReservation;
use crate::lambda::Term;

pub(super) type TaskId = u32;

/// The task of the whole problem, once its first abstractions are taken off.
pub(super) const ROOT: TaskId = 0;

pub(super) struct Task {
    /// The columns in scope besides the given ones.
    context: u32,
    goal: Goal,
    /// The least size of the rest of a term that has a solution of this task in it.
    distance: u64,
    /// `None` until it is explored.
    applications: Option<Range<usize>>,
    /// The size of the smallest solution known, and its application.
    pub(super) best: Option<(u64, usize)>,
    /// The applications that have it as an argument.
    users: Vec<usize>,
}

pub(super) struct Application {
    task: TaskId,
    pub(super) head: Column,
    arguments: Range<usize>,
    /// The nodes that it adds to those of its arguments' bodies.
    cost: u64,
}

pub(super) struct Graph<'a> {
    pub(super) tasks: Vec<Task>,
    ids: FxHashMap<(u32, Goal), TaskId>,
    contexts: Pool<Column>,
    applications: Vec<Application>,
    arguments: Vec<(Premise, TaskId)>,
    frontier: BinaryHeap<Reverse<(u64, TaskId)>>,
    explored: usize,
    pub(super) memory: MemoryReservation<'a>,
}

impl<'a> Graph<'a> {
    pub(super) fn new(rules: &Rules<'_, 'a>) -> Budgeted<Self> {
        let (tasks, ids, contexts, applications, arguments, frontier) = Default::default();
        let memory = MemoryReservation::new(rules.cx.types.budget);
        let mut graph =
            Self { tasks, ids, contexts, applications, arguments, frontier, explored: 0, memory };
        let context = graph.contexts.intern(&[], &graph.memory)?;
        graph.reach(context, rules.root.goal, 0)?;
        Ok(graph)
    }

    /// Whether every task has been explored.
    pub(super) fn is_closed(&self) -> bool {
        self.frontier.is_empty()
    }

    /// Every solution of the root that is smaller than this is in the graph.
    pub(super) fn radius(&self) -> u64 {
        self.frontier.peek().map_or(u64::MAX, |Reverse((distance, _))| distance + 1)
    }

    pub(super) fn arguments(&self, application: &Application) -> &[(Premise, TaskId)] {
        &self.arguments[application.arguments.clone()]
    }

    /// The number of a task's applications.
    pub(super) fn width(&self, task: TaskId) -> usize {
        self.tasks[task as usize].applications.as_ref().map_or(0, Range::len)
    }

    /// The applications of a task that have a solution, each with the size of the smallest.
    pub(super) fn solvable(&self, task: TaskId) -> impl Iterator<Item = (&Application, u64)> {
        let all = self.tasks[task as usize].applications.clone().unwrap_or_default();
        self.applications[all]
            .iter()
            .filter_map(|application| Some((application, self.size(application)?)))
    }

    fn size(&self, application: &Application) -> Option<u64> {
        self.arguments(application).iter().try_fold(application.cost, |size, (_, task)| {
            Some(size.saturating_add(self.tasks[*task as usize].best?.0))
        })
    }

    /// Explores about as many tasks again, and works out the smallest solutions among them.
    pub(super) fn grow(&mut self, rules: &mut Rules<'_, 'a>) -> Budgeted<()> {
        let (mut heads, mut premises, mut moves) = (Vec::new(), Vec::new(), Moves::default());
        let enough = 2 * self.explored + 2;
        while let Some(&Reverse((_, task))) = self.frontier.peek() {
            let is_new = self.tasks[task as usize].applications.is_none();
            if is_new && self.explored == enough {
                break;
            }
            self.frontier.pop();
            if !is_new {
                continue;
            }
            self.explored += 1;
            let (Task { context, goal, .. }, first) =
                (&self.tasks[task as usize], self.applications.len());
            let (context, goal) = (self.contexts.get(*context), *goal);
            rules.heads(goal, &mut heads)?;
            heads.retain(|head| rules.is_given(*head) || context.binary_search(head).is_ok());
            for head in heads.drain(..) {
                let mut next = Some(0);
                while let Some(least) = next
                    && rules.moves(goal, head, least, &mut moves)?
                {
                    next = moves.next;
                    for combination in 0..moves.count {
                        premises.clear();
                        rules.premises(&moves, combination, &mut premises)?;
                        self.apply(task, head, &premises, rules)?;
                    }
                }
            }
            self.tasks[task as usize].applications = Some(first..self.applications.len());
        }
        self.measure()
    }

    fn apply(
        &mut self,
        task: TaskId,
        head: Column,
        premises: &[Premise],
        rules: &Rules<'_, 'a>,
    ) -> Budgeted<()> {
        self.memory
            .charge(2 + 2 * premises.len(), size_of::<Application>() + 32 * premises.len())?;
        let binders: usize = premises.iter().map(|premise| rules.binders(*premise).len()).sum();
        let (cost, first) = ((1 + premises.len() + binders) as u64, self.arguments.len());
        let Task { context: outer, distance, .. } = self.tasks[task as usize];
        for &premise in premises {
            let mut context = outer;
            let mut added =
                rules.binders(premise).iter().filter(|column| !rules.is_given(**column)).peekable();
            if added.peek().is_some() {
                let mut columns: Vec<_> =
                    self.contexts.get(outer).iter().chain(added).copied().collect();
                self.memory.charge(2 + columns.len() / 4, 0)?;
                columns.sort_unstable();
                columns.dedup();
                context = self.contexts.intern(&columns, &self.memory)?;
            }
            // Each other argument has one node at least.
            let argument =
                self.reach(context, premise.goal, distance + cost + premises.len() as u64 - 1)?;
            self.tasks[argument as usize].users.push(self.applications.len());
            self.arguments.push((premise, argument));
        }
        self.applications.push(Application {
            task,
            head,
            arguments: first..self.arguments.len(),
            cost,
        });
        Ok(())
    }

    fn reach(&mut self, context: u32, goal: Goal, distance: u64) -> Budgeted<TaskId> {
        let id = *self.ids.entry((context, goal)).or_insert(self.tasks.len() as TaskId);
        if id as usize == self.tasks.len() {
            self.memory.charge(4, size_of::<Task>() + 96)?;
            let (applications, best, users) = Default::default();
            self.tasks.push(Task { context, goal, distance: u64::MAX, applications, best, users });
        }
        if distance < self.tasks[id as usize].distance {
            self.tasks[id as usize].distance = distance;
            self.frontier.push(Reverse((distance, id)));
        }
        Ok(id)
    }

    /// Knuth's generalisation of Dijkstra's algorithm to grammars.
    fn measure(&mut self) -> Budgeted<()> {
        self.memory
            .charge(self.tasks.len() / 2 + self.applications.len() + self.arguments.len(), 0)?;
        self.tasks.iter_mut().for_each(|task| task.best = None);
        let mut missing: Vec<usize> =
            self.applications.iter().map(|it| it.arguments.len()).collect();
        let leaves = (0..missing.len()).filter(|at| missing[*at] == 0);
        let mut queue: BinaryHeap<_> =
            leaves.map(|at| Reverse((self.applications[at].cost, at))).collect();
        while let Some(Reverse((size, at))) = queue.pop() {
            let task = self.applications[at].task as usize;
            if self.tasks[task].best.is_some() {
                continue;
            }
            self.tasks[task].best = Some((size, at));
            for &user in &self.tasks[task].users {
                missing[user] -= 1;
                if missing[user] == 0 {
                    queue.extend(
                        self.size(&self.applications[user]).map(|size| Reverse((size, user))),
                    );
                }
            }
        }
        Ok(())
    }

    /// A smallest inhabitant, or `None` if there is none.
    pub(super) fn smallest(&mut self, rules: &mut Rules<'_, 'a>) -> Budgeted<Option<Term>> {
        let is_least =
            |graph: &Self| graph.tasks[0].best.is_some_and(|(size, _)| size <= graph.radius());
        while !self.is_closed() && !is_least(self) {
            self.grow(rules)?;
        }
        let mut proofs = Proofs::default();
        let proof = self.prove(ROOT, &mut proofs, &mut vec![None; self.tasks.len()], rules)?;
        proof.map(|proof| proofs.term(proof, rules)).transpose()
    }

    fn prove(
        &self,
        task: TaskId,
        proofs: &mut Proofs,
        made: &mut [Option<Proof>],
        rules: &Rules<'_, 'a>,
    ) -> Budgeted<Option<Proof>> {
        if let (None, Some((_, best))) = (made[task as usize], self.tasks[task as usize].best) {
            let (application, mut arguments) = (&self.applications[best], Vec::new());
            for &(premise, argument) in self.arguments(application) {
                let proof =
                    rules.cx.types.budget.descend(|| self.prove(argument, proofs, made, rules))?;
                arguments.extend(proof.map(|proof| (premise, proof)));
            }
            made[task as usize] =
                Some(proofs.apply(application.head, arguments.into_iter(), rules)?);
        }
        Ok(made[task as usize])
    }
}
