//! The entries of a solver's stacks. They refer to each other by position.

use crate::intersection::search::columns::Column;
use crate::intersection::search::proofs::Proof;
use crate::intersection::search::rules::Goal;

/// A goal of a frame.
pub(super) struct Node {
    pub(super) goal: Goal,
    /// The node that the goal has in a frame below.
    pub(super) shadowed: u32,
    /// What is left of the limit.
    pub(super) allowance: u32,
    pub(super) state: State,
    pub(super) first_attempt: u32,
    pub(super) first_waiter: u32,
    /// Where the heads that were not in scope stand in the stack of them.
    pub(super) absent: (u32, u32),
    /// The number of columns when its heads were looked up.
    pub(super) horizon: Column,
}

#[derive(Clone, Copy)]
pub(super) enum State {
    Open,
    /// Not everything was tried, because of the limit.
    Cut,
    Solved(Proof),
    Refuted(u32),
    /// Open, and already counted in the reasons for its frame's failure.
    Blamed,
}

/// One application that would solve a node.
pub(super) struct Attempt {
    pub(super) node: u32,
    pub(super) head: Column,
    pub(super) first_premise: u32,
    pub(super) arity: u32,
    pub(super) allowance: u32,
    /// Premises are passed twice: first those within the frame, then those that open a frame.
    pub(super) position: u32,
    pub(super) obstacle: Obstacle,
    pub(super) next_attempt: u32,
    pub(super) next_waiter: u32,
}

#[derive(Clone, Copy)]
pub(super) enum Obstacle {
    None,
    Node(u32),
    Failure(u32),
}

#[derive(Clone, Copy)]
pub(super) enum Work {
    Expand(u32),
    /// The combinations of a head's ways from `from` on.
    Combine {
        node: u32,
        head: Column,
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
    pub(super) failures: usize,
    pub(super) agenda: usize,
    pub(super) postponed: usize,
    pub(super) scope: usize,
    /// How far the agenda, if it is a queue, and the postponed attempts have been served.
    pub(super) next_work: usize,
    pub(super) next_postponed: usize,
    /// The attempt, in the frame below, that waits for the verdict.
    pub(super) caller: u32,
}
