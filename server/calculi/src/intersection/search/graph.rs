//! The tasks themselves, as a graph: the regular tree grammar of all long normal inhabitants.
//!
//! ```text
//! f : a -> a, x : a |- ? : a        A ::= x | f A
//! ```
//!
//! A task is a goal and a set of columns. Tasks are explored in order of the least size of a term
//! around them, so the part explored holds every inhabitant up to a known size, at any rank.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use super::ids::{ColumnId, ColumnListId, GoalId, SolutionId, TaskId};
use super::interner::SliceInterner;
use super::solutions::Solutions;
use super::space::{Premise, SearchSpace};
use super::spines::SpineChoices;
use crate::lambda::Term;
use crate::{Budget, Budgeted, MemoryReservation};

/// The task of the whole problem, once its first abstractions are taken off.
pub(super) const ROOT: TaskId = TaskId::new(0);

pub(super) struct Task {
    /// The columns in scope besides the given ones.
    context: ColumnListId,
    goal: GoalId,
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
    pub(super) head: ColumnId,
    arguments: Range<usize>,
    /// The nodes that it adds to those of its arguments' bodies.
    cost: u64,
}

pub(super) struct Graph<'a> {
    pub(super) tasks: IndexVec<TaskId, Task>,
    ids: FxHashMap<(ColumnListId, GoalId), TaskId>,
    contexts: SliceInterner<ColumnListId, ColumnId>,
    applications: Vec<Application>,
    arguments: Vec<(Premise, TaskId)>,
    frontier: BinaryHeap<Reverse<(u64, TaskId)>>,
    explored: usize,
    budget: &'a Budget,
    pub(super) memory: MemoryReservation<'a>,
}

impl<'a> Graph<'a> {
    pub(super) fn new(space: &SearchSpace<'_, 'a>) -> Budgeted<Self> {
        let (tasks, ids, contexts, applications, arguments, frontier) = Default::default();
        let budget = space.cx.types.budget;
        let memory = MemoryReservation::new(budget);
        let mut graph = Self {
            tasks,
            ids,
            contexts,
            applications,
            arguments,
            frontier,
            explored: 0,
            budget,
            memory,
        };
        let context = graph.contexts.intern(&[], &graph.memory)?;
        graph.reach(context, space.root.goal, 0)?;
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

    /// Where the arguments of an application stand among all, for [`Self::arguments_at`].
    pub(super) fn argument_range(&self, application: &Application) -> Range<usize> {
        application.arguments.clone()
    }

    pub(super) fn arguments_at(&self, range: Range<usize>) -> &[(Premise, TaskId)] {
        &self.arguments[range]
    }

    /// Whether a solution that is in the graph might be η-equal to another, in it or not.
    ///
    /// Two such terms part at a task that has two applications of one head to equally many arguments,
    /// and somewhere below it one of them has more abstractions.
    pub(super) fn may_have_eta_equal_solutions(&self, space: &SearchSpace<'_, 'a>) -> bool {
        let shape = |it: &Application| (it.task, it.head, it.arguments.len());
        let abstracts = |(premise, _): &(Premise, _)| !space.binders(*premise).is_empty();
        self.applications.windows(2).any(|pair| shape(&pair[0]) == shape(&pair[1]))
            && (!self.is_closed() || self.arguments.iter().any(abstracts))
    }

    /// The size of the largest solution of the root, saturating: a cycle makes it `u64::MAX`.
    pub(super) fn largest(&self) -> Budgeted<u64> {
        self.largest_of(ROOT, &mut index_vec![None; self.tasks.len()])
    }

    fn largest_of(&self, task: TaskId, known: &mut IndexVec<TaskId, Option<u64>>) -> Budgeted<u64> {
        if let Some(size) = known[task] {
            return Ok(size);
        }
        // This is what a task that leads back here will find.
        known[task] = Some(u64::MAX);
        let mut largest = 0;
        for (application, _) in self.solvable(task) {
            let mut size = application.cost;
            for &(_, argument) in self.arguments(application) {
                size =
                    size.saturating_add(self.budget.descend(|| self.largest_of(argument, known))?);
            }
            largest = largest.max(size);
        }
        known[task] = Some(largest);
        Ok(largest)
    }

    /// The number of a task's applications.
    pub(super) fn width(&self, task: TaskId) -> usize {
        self.tasks[task].applications.as_ref().map_or(0, Range::len)
    }

    /// The applications of a task that have a solution, each with the size of the smallest.
    pub(super) fn solvable(&self, task: TaskId) -> impl Iterator<Item = (&Application, u64)> {
        let all = self.tasks[task].applications.clone().unwrap_or_default();
        self.applications[all]
            .iter()
            .filter_map(|application| Some((application, self.size(application)?)))
    }

    fn size(&self, application: &Application) -> Option<u64> {
        self.arguments(application).iter().try_fold(application.cost, |size, (_, task)| {
            Some(size.saturating_add(self.tasks[*task].best?.0))
        })
    }

    /// Explores about as many tasks again, and works out the smallest solutions among them.
    pub(super) fn grow(&mut self, space: &mut SearchSpace<'_, 'a>) -> Budgeted<()> {
        let (mut heads, mut premises, mut choices) =
            (Vec::new(), Vec::new(), SpineChoices::default());
        let enough = 2 * self.explored + 2;
        while let Some(&Reverse((_, task))) = self.frontier.peek() {
            let is_new = self.tasks[task].applications.is_none();
            if is_new && self.explored == enough {
                break;
            }
            self.frontier.pop();
            if !is_new {
                continue;
            }
            self.explored += 1;
            let (Task { context, goal, .. }, first) = (&self.tasks[task], self.applications.len());
            let (context, goal) = (self.contexts.get(*context), *goal);
            space.heads(goal, &mut heads)?;
            heads.retain(|head| space.is_given(*head) || context.binary_search(head).is_ok());
            for head in heads.drain(..) {
                let mut next = Some(0);
                while let Some(least) = next
                    && space.spine_choices(goal, head, least, &mut choices)?
                {
                    next = choices.next;
                    for combination in 0..choices.count {
                        premises.clear();
                        space.premises(&choices, combination, &mut premises)?;
                        self.apply(task, head, &premises, space)?;
                    }
                }
            }
            self.tasks[task].applications = Some(first..self.applications.len());
        }
        self.measure()
    }

    fn apply(
        &mut self,
        task: TaskId,
        head: ColumnId,
        premises: &[Premise],
        space: &SearchSpace<'_, 'a>,
    ) -> Budgeted<()> {
        self.memory
            .charge(2 + 2 * premises.len(), size_of::<Application>() + 32 * premises.len())?;
        let binders: usize = premises.iter().map(|premise| space.binders(*premise).len()).sum();
        let (cost, first) = ((1 + premises.len() + binders) as u64, self.arguments.len());
        let Task { context: outer, distance, .. } = self.tasks[task];
        for &premise in premises {
            let mut context = outer;
            let mut added =
                space.binders(premise).iter().filter(|column| !space.is_given(**column)).peekable();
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
            self.tasks[argument].users.push(self.applications.len());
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

    fn reach(&mut self, context: ColumnListId, goal: GoalId, distance: u64) -> Budgeted<TaskId> {
        let id = *self.ids.entry((context, goal)).or_insert(self.tasks.next_idx());
        if id == self.tasks.next_idx() {
            self.memory.charge(4, size_of::<Task>() + 96)?;
            let (applications, best, users) = Default::default();
            self.tasks.push(Task { context, goal, distance: u64::MAX, applications, best, users });
        }
        if distance < self.tasks[id].distance {
            self.tasks[id].distance = distance;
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
            let task = self.applications[at].task;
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
    pub(super) fn smallest(&mut self, space: &mut SearchSpace<'_, 'a>) -> Budgeted<Option<Term>> {
        let is_least =
            |graph: &Self| graph.tasks[ROOT].best.is_some_and(|(size, _)| size <= graph.radius());
        while !self.is_closed() && !is_least(self) {
            self.grow(space)?;
        }
        let mut solutions = Solutions::default();
        let solution = self.best_solution(
            ROOT,
            &mut solutions,
            &mut index_vec![None; self.tasks.len()],
            space,
        )?;
        solution.map(|solution| solutions.term(solution, space)).transpose()
    }

    fn best_solution(
        &self,
        task: TaskId,
        solutions: &mut Solutions,
        made: &mut IndexVec<TaskId, Option<SolutionId>>,
        space: &SearchSpace<'_, 'a>,
    ) -> Budgeted<Option<SolutionId>> {
        if let (None, Some((_, best))) = (made[task], self.tasks[task].best) {
            let (application, mut arguments) = (&self.applications[best], Vec::new());
            for &(premise, argument) in self.arguments(application) {
                let solution = space
                    .cx
                    .types
                    .budget
                    .descend(|| self.best_solution(argument, solutions, made, space))?;
                arguments.extend(solution.map(|solution| (premise, solution)));
            }
            made[task] = Some(solutions.apply(application.head, arguments.into_iter(), space)?);
        }
        Ok(made[task])
    }
}
