//! The backward search: a least fixed point for each context, and recursion between contexts.
//!
//! Within one context goals may depend on each other in cycles. So a *frame* keeps a table of its
//! goals, lets attempts wait on them, and calls a goal failed only when nothing is left to do. A
//! premise that binds a new column opens a frame of its own. Its context is strictly larger, so it
//! cannot depend on the frames below, and its verdict is final.
//!
//! All stacks are explicit: the search can be paused, and a million frames deep.

mod attempts;
mod blame;
mod tables;

use tables::{Attempt, Frame, Node, State, Work};

use super::columns::Column;
use super::lemmas::{Failure, Known, Lemmas, Order, Scope, UNLIMITED};
use super::moves::Moves;
use super::pool::Dense;
use super::proofs::Proof;
use super::rules::{Goal, Premise, Rules};
use crate::Budgeted;
use crate::MemoryReservation;

/// The end of a linked list.
const NONE: u32 = u32::MAX;

pub(super) enum Outcome {
    Solved(Proof),
    Empty,
    /// There is no solution within the limit.
    TooLow,
    Paused,
}

pub(super) struct Solver<'a> {
    order: Order,
    /// The most rows that a goal may have. With that the tasks are finitely many, at any rank.
    most_rows: usize,
    frames: Vec<Frame>,
    scope: Scope,
    nodes: Vec<Node>,
    by_goal: Dense<u32>,
    attempts: Vec<Attempt>,
    premises: Vec<Premise>,
    /// The proof of each premise that has one.
    proofs: Vec<Proof>,
    absent: Vec<Column>,
    failures: Vec<Failure>,
    agenda: Vec<Work>,
    /// Attempts that have come to a premise with a new column.
    postponed: Vec<u32>,
    /// Attempts whose obstacle has just been solved.
    ready: Vec<u32>,
    heads: Vec<Column>,
    moves: Moves,
    memory: MemoryReservation<'a>,
}

/// What the solvers of one problem share.
pub(super) struct Shared<'r, 'c, 'a> {
    pub(super) rules: &'r mut Rules<'c, 'a>,
    pub(super) lemmas: Lemmas,
}

impl<'a> Solver<'a> {
    /// A search for solutions of the root's goal within a limit.
    pub(super) fn new(order: Order, limit: u32, rules: &Rules<'_, 'a>) -> Self {
        let mut solver = Self {
            order,
            most_rows: rules.rows(rules.root.goal).saturating_mul(limit as usize),
            frames: Vec::new(),
            scope: Scope::new(),
            nodes: Vec::new(),
            by_goal: Dense::new(NONE),
            attempts: Vec::new(),
            premises: Vec::new(),
            proofs: Vec::new(),
            absent: Vec::new(),
            failures: Vec::new(),
            agenda: Vec::new(),
            postponed: Vec::new(),
            ready: Vec::new(),
            heads: Vec::new(),
            moves: Moves::default(),
            memory: MemoryReservation::new(rules.cx.types.budget),
        };
        solver.open_frame(rules.root.goal, limit, 0, NONE);
        solver
    }

    /// Works for about so many steps.
    pub(super) fn run(&mut self, steps: u64, shared: &mut Shared<'_, '_, 'a>) -> Budgeted<Outcome> {
        let budget = shared.rules.cx.types.budget;
        let pause = budget.spent().saturating_add(steps);
        while budget.spent() < pause {
            budget.spend(1)?;
            let frame = self.frames[self.frames.len() - 1];
            let verdict = if let State::Solved(proof) = self.nodes[frame.nodes].state {
                Known::Solved(proof)
            } else if self.work(shared)? {
                continue;
            } else {
                Known::Refuted(self.blame(frame, shared)?)
            };
            self.close_frame(frame);
            match verdict {
                _ if frame.caller != NONE => self.resume(frame.caller, verdict, shared)?,
                Known::Solved(proof) => return Ok(Outcome::Solved(proof)),
                Known::Refuted(failure) if failure.allowance == UNLIMITED => {
                    return Ok(Outcome::Empty);
                }
                Known::Refuted(_) => return Ok(Outcome::TooLow),
            }
        }
        self.memory.resize(self.bytes()).map(|()| Outcome::Paused)
    }

    fn bytes(&self) -> usize {
        size_of_val(&*self.frames)
            + size_of_val(&*self.nodes)
            + size_of_val(&*self.attempts)
            + size_of_val(&*self.agenda)
            + size_of_val(&*self.failures)
            + 12 * self.premises.len()
            + 4 * (self.absent.len() + self.postponed.len())
    }

    /// Does one piece of the top frame's work, if any is left.
    fn work(&mut self, shared: &mut Shared<'_, '_, 'a>) -> Budgeted<bool> {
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
                shared.rules.moves(self.nodes[node as usize].goal, head, arity, &mut self.moves)?;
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

    fn open_frame(&mut self, goal: Goal, allowance: u32, scope: usize, caller: u32) {
        self.frames.push(Frame {
            nodes: self.nodes.len(),
            attempts: self.attempts.len(),
            premises: self.premises.len(),
            absent: self.absent.len(),
            failures: self.failures.len(),
            agenda: self.agenda.len(),
            postponed: self.postponed.len(),
            scope,
            next_work: self.agenda.len(),
            next_postponed: self.postponed.len(),
            caller,
        });
        self.add_node(goal, allowance, State::Open);
    }

    fn close_frame(&mut self, frame: Frame) {
        for node in self.nodes.drain(frame.nodes..) {
            self.by_goal.set(node.goal, node.shadowed);
        }
        self.attempts.truncate(frame.attempts);
        self.premises.truncate(frame.premises);
        self.proofs.truncate(frame.premises);
        self.absent.truncate(frame.absent);
        self.failures.truncate(frame.failures);
        self.agenda.truncate(frame.agenda);
        self.postponed.truncate(frame.postponed);
        self.scope.truncate(frame.scope);
        self.ready.clear();
        self.frames.pop();
    }

    fn add_node(&mut self, goal: Goal, allowance: u32, state: State) -> u32 {
        let id = self.nodes.len() as u32;
        let state = if matches!(state, State::Open) && allowance == 0 { State::Cut } else { state };
        self.agenda.extend(matches!(state, State::Open).then_some(Work::Expand(id)));
        let shadowed = self.by_goal.set(goal, id);
        let (first_attempt, first_waiter, absent, horizon) = (NONE, NONE, (0, 0), Column::MAX);
        self.nodes.push(Node {
            goal,
            shadowed,
            allowance,
            state,
            first_attempt,
            first_waiter,
            absent,
            horizon,
        });
        id
    }

    /// The top frame's node for a goal.
    fn node(&mut self, goal: Goal, allowance: u32, shared: &Shared<'_, '_, 'a>) -> Budgeted<u32> {
        let known = self.by_goal.get(goal);
        if known != NONE && self.frames.last().is_some_and(|top| known as usize >= top.nodes) {
            return Ok(known);
        }
        self.memory.charge(2, 0)?;
        let state =
            match shared.lemmas.recall(goal, &self.scope, self.order, allowance, &self.memory)? {
                None => State::Open,
                Some(Known::Solved(proof)) => State::Solved(proof),
                Some(Known::Refuted(failure)) => State::Refuted(self.keep(failure)),
            };
        Ok(self.add_node(goal, allowance, state))
    }

    fn keep(&mut self, failure: Failure) -> u32 {
        self.failures.push(failure);
        self.failures.len() as u32 - 1
    }
}
