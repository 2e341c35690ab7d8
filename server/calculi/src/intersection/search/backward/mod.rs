//! Backward search with tabling, as in a tabled logic program: depth first, or by iterative deepening.
//!
//! ```text
//! f : a -> a, g : (b -> c) -> a |- ? : a
//!
//!   f ?         needs a       the goal itself, so this attempt waits on the table
//!   g (\x. ?)   needs c       under x : b, in a frame of its own, which fails: nothing gives c
//!                             no work is left and no attempt has finished, so the goal is empty
//! ```
//!
//! Within one context goals may depend on each other in cycles. So a *frame* keeps a table of its
//! goals, lets attempts wait on them, and calls a goal failed only when nothing is left to do: a least
//! fixed point. A premise that binds a new column opens a frame of its own. Its context is strictly
//! larger, so it cannot depend on the frames below, and its verdict is final.
//!
//! Above rank 2 rows can split for ever, so a rising limit on their number keeps the search fair.
//!
//! All stacks are explicit: the search can be paused, and a million frames deep.

mod attempts;
mod conflict;
mod tables;

use index_vec::IndexVec;

use tables::{Attempt, Frame, GoalState, TabledGoal, Work};

use super::ids::{AttemptId, ColumnId, GoalId, NogoodId, SolutionId, TabledGoalId};
use super::interner::DefaultVec;
use super::space::{Premise, SearchSpace};
use super::spines::SpineChoices;
use super::tabling::{Known, MemoTable, Nogood, Order, Scope, UNLIMITED};
use crate::{Budgeted, MemoryReservation};

/// A watermark above every column.
const NO_WATERMARK: ColumnId = ColumnId::new(u32::MAX as usize);

pub(super) enum BackwardResult {
    Solved(SolutionId),
    Empty,
    /// There is no solution within the limit.
    TooLow,
    Paused,
}

pub(super) struct BackwardSearch<'a> {
    order: Order,
    /// The most rows that a goal may have. With that the tasks are finitely many, at any rank.
    max_rows: usize,
    frames: Vec<Frame>,
    scope: Scope,
    nodes: IndexVec<TabledGoalId, TabledGoal>,
    by_goal: DefaultVec<GoalId, Option<TabledGoalId>>,
    attempts: IndexVec<AttemptId, Attempt>,
    premises: Vec<Premise>,
    /// The solution of each premise that has one.
    solutions: Vec<Option<SolutionId>>,
    absent: Vec<ColumnId>,
    nogoods: IndexVec<NogoodId, Nogood>,
    agenda: Vec<Work>,
    /// Attempts that have come to a premise with a new column.
    postponed: Vec<AttemptId>,
    /// Attempts whose obstacle has just been solved.
    ready: Vec<AttemptId>,
    heads: Vec<ColumnId>,
    choices: SpineChoices,
    memory: MemoryReservation<'a>,
}

/// What the backward searches of one problem share.
pub(super) struct SearchState<'r, 'c, 'a> {
    pub(super) space: &'r mut SearchSpace<'c, 'a>,
    pub(super) table: MemoTable,
}

impl<'a> BackwardSearch<'a> {
    /// A search for solutions of the root's goal within a limit.
    pub(super) fn new(order: Order, limit: u32, space: &SearchSpace<'_, 'a>) -> Self {
        let mut search = Self {
            order,
            max_rows: space.rows(space.root.goal).saturating_mul(limit as usize),
            frames: Vec::new(),
            scope: Scope::new(),
            nodes: IndexVec::new(),
            by_goal: DefaultVec::new(None),
            attempts: IndexVec::new(),
            premises: Vec::new(),
            solutions: Vec::new(),
            absent: Vec::new(),
            nogoods: IndexVec::new(),
            agenda: Vec::new(),
            postponed: Vec::new(),
            ready: Vec::new(),
            heads: Vec::new(),
            choices: SpineChoices::default(),
            memory: MemoryReservation::new(space.cx.types.budget),
        };
        search.open_frame(space.root.goal, limit, 0, None);
        search
    }

    /// Works for about so many steps.
    pub(super) fn run(
        &mut self,
        steps: u64,
        shared: &mut SearchState<'_, '_, 'a>,
    ) -> Budgeted<BackwardResult> {
        let budget = shared.space.cx.types.budget;
        let pause = budget.spent().saturating_add(steps);
        while budget.spent() < pause {
            budget.spend(1)?;
            let frame = self.frames[self.frames.len() - 1];
            let verdict = if let GoalState::Solved(solution) = self.nodes[frame.nodes].state {
                Known::Solved(solution)
            } else if self.work(shared)? {
                continue;
            } else {
                Known::Refuted(self.analyse_conflict(frame, shared)?)
            };
            self.close_frame(frame);
            match verdict {
                _ if let Some(caller) = frame.caller => self.resume(caller, verdict, shared)?,
                Known::Solved(solution) => return Ok(BackwardResult::Solved(solution)),
                Known::Refuted(nogood) if nogood.depth_left == UNLIMITED => {
                    return Ok(BackwardResult::Empty);
                }
                Known::Refuted(_) => return Ok(BackwardResult::TooLow),
            }
        }
        self.memory.resize(self.bytes()).map(|()| BackwardResult::Paused)
    }

    fn bytes(&self) -> usize {
        size_of_val(&*self.frames)
            + size_of_val(&*self.nodes)
            + size_of_val(&*self.attempts)
            + size_of_val(&*self.agenda)
            + size_of_val(&*self.nogoods)
            + 12 * self.premises.len()
            + 4 * (self.absent.len() + self.postponed.len())
    }

    /// Does one piece of the top frame's work, if any is left.
    fn work(&mut self, shared: &mut SearchState<'_, '_, 'a>) -> Budgeted<bool> {
        if let Some(attempt) = self.ready.pop() {
            return self.advance(attempt, shared).map(|()| true);
        }
        let top = self.frames.len() - 1;
        let frame = &mut self.frames[top];
        let work = if self.order == Order::DepthFirst {
            (self.agenda.len() > frame.agenda).then(|| self.agenda.pop()).flatten()
        } else {
            self.agenda.get(frame.next_work).copied().inspect(|_| frame.next_work += 1)
        };
        match work {
            Some(Work::Expand(node)) => self.expand(node, shared)?,
            Some(Work::Combine { node, head, arity, from }) => {
                shared.space.spine_choices(
                    self.nodes[node].goal,
                    head,
                    arity,
                    &mut self.choices,
                )?;
                self.combine(node, head, from, shared)?;
            }
            None => {
                let Some(&attempt) = self.postponed.get(frame.next_postponed) else {
                    return Ok(false);
                };
                frame.next_postponed += 1;
                self.extend(attempt, shared)?;
            }
        }
        Ok(true)
    }

    fn open_frame(
        &mut self,
        goal: GoalId,
        depth_left: u32,
        scope: usize,
        caller: Option<AttemptId>,
    ) {
        self.frames.push(Frame {
            nodes: self.nodes.len(),
            attempts: self.attempts.len(),
            premises: self.premises.len(),
            absent: self.absent.len(),
            nogoods: self.nogoods.len(),
            agenda: self.agenda.len(),
            postponed: self.postponed.len(),
            scope,
            next_work: self.agenda.len(),
            next_postponed: self.postponed.len(),
            caller,
        });
        self.add_node(goal, depth_left, GoalState::Open);
    }

    fn close_frame(&mut self, frame: Frame) {
        for node in self.nodes.raw.drain(frame.nodes..) {
            self.by_goal.set(node.goal, node.shadowed);
        }
        self.attempts.truncate(frame.attempts);
        self.premises.truncate(frame.premises);
        self.solutions.truncate(frame.premises);
        self.absent.truncate(frame.absent);
        self.nogoods.truncate(frame.nogoods);
        self.agenda.truncate(frame.agenda);
        self.postponed.truncate(frame.postponed);
        self.scope.truncate(frame.scope);
        self.ready.clear();
        self.frames.pop();
    }

    fn add_node(&mut self, goal: GoalId, depth_left: u32, state: GoalState) -> TabledGoalId {
        let id = self.nodes.next_idx();
        let state = if matches!(state, GoalState::Open) && depth_left == 0 {
            GoalState::Cut
        } else {
            state
        };
        self.agenda.extend(matches!(state, GoalState::Open).then_some(Work::Expand(id)));
        let shadowed = self.by_goal.set(goal, Some(id));
        let (first_attempt, first_waiter, absent, column_watermark) =
            (None, None, (0, 0), NO_WATERMARK);
        self.nodes.push(TabledGoal {
            goal,
            shadowed,
            depth_left,
            state,
            first_attempt,
            first_waiter,
            absent,
            column_watermark,
        });
        id
    }

    /// The top frame's node for a goal.
    fn node(
        &mut self,
        goal: GoalId,
        depth_left: u32,
        shared: &SearchState<'_, '_, 'a>,
    ) -> Budgeted<TabledGoalId> {
        if let Some(known) = self.by_goal.get(goal)
            && self.frames.last().is_some_and(|top| known.index() >= top.nodes)
        {
            return Ok(known);
        }
        self.memory.charge(2, 0)?;
        let state =
            match shared.table.recall(goal, &self.scope, self.order, depth_left, &self.memory)? {
                None => GoalState::Open,
                Some(Known::Solved(solution)) => GoalState::Solved(solution),
                Some(Known::Refuted(nogood)) => GoalState::Refuted(self.keep(nogood)),
            };
        Ok(self.add_node(goal, depth_left, state))
    }

    fn keep(&mut self, nogood: Nogood) -> NogoodId {
        self.nogoods.push(nogood)
    }
}
