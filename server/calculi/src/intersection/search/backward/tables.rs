//! The entries of a backward search's stacks. They refer to each other by position.

use crate::intersection::search::ids::{
    AttemptId, ColumnId, GoalId, NogoodId, SolutionId, TabledGoalId,
};

/// A goal of a frame.
pub(super) struct TabledGoal {
    pub(super) goal: GoalId,
    /// The node that the goal has in a frame below.
    pub(super) shadowed: Option<TabledGoalId>,
    /// What is left of the limit.
    pub(super) depth_left: u32,
    pub(super) state: GoalState,
    pub(super) first_attempt: Option<AttemptId>,
    pub(super) first_waiter: Option<AttemptId>,
    /// Where the heads that were not in scope stand in the stack of them.
    pub(super) absent: (u32, u32),
    /// The number of columns when its heads were looked up.
    pub(super) column_watermark: ColumnId,
}

#[derive(Clone, Copy)]
pub(super) enum GoalState {
    Open,
    /// Not everything was tried, because of the limit.
    Cut,
    Solved(SolutionId),
    Refuted(NogoodId),
    /// Open, and already counted in the reasons for its frame's failure.
    InConflict,
}

/// One application that would solve a node.
pub(super) struct Attempt {
    pub(super) node: TabledGoalId,
    pub(super) head: ColumnId,
    pub(super) first_premise: u32,
    pub(super) arity: u32,
    pub(super) depth_left: u32,
    /// Premises are passed twice: first those within the frame, then those that open a frame.
    pub(super) position: u32,
    pub(super) obstacle: Obstacle,
    pub(super) next_attempt: Option<AttemptId>,
    pub(super) next_waiter: Option<AttemptId>,
}

#[derive(Clone, Copy)]
pub(super) enum Obstacle {
    None,
    Goal(TabledGoalId),
    Nogood(NogoodId),
}

#[derive(Clone, Copy)]
pub(super) enum Work {
    Expand(TabledGoalId),
    /// The combinations of a head's spines from `from` on.
    Combine {
        node: TabledGoalId,
        head: ColumnId,
        arity: u32,
        from: u32,
    },
}

/// Where a frame's part of each stack starts. Its first node is its root.
#[derive(Clone, Copy, Default)]
pub(super) struct Frame {
    pub(super) nodes: usize,
    pub(super) attempts: usize,
    pub(super) premises: usize,
    pub(super) absent: usize,
    pub(super) nogoods: usize,
    pub(super) agenda: usize,
    pub(super) postponed: usize,
    pub(super) scope: usize,
    /// How far the agenda, if it is a queue, and the postponed attempts have been served.
    pub(super) next_work: usize,
    pub(super) next_postponed: usize,
    /// The attempt, in the frame below, that waits for the verdict.
    pub(super) caller: Option<AttemptId>,
}
