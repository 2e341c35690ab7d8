//! The backward search: a least fixed point for each context, and recursion between contexts.
//!
//! Within one context goals may depend on each other in cycles. So a *frame* keeps a table of its
//! goals, lets attempts wait on them, and calls a goal failed only when nothing is left to do. A
//! premise that binds a new column opens a frame of its own. Its context is strictly larger, so it
//! cannot depend on the frames below, and its verdict is final.
//!
//! All stacks are explicit: the search can be paused, and a million frames deep.

use super::columns::Column;
use super::lemmas::{Failure, Known, Lemmas, Order, Scope, UNLIMITED};
use super::moves::Moves;
use super::pool::Dense;
use super::proofs::Proof;
use super::rules::{Goal, Premise, Rules};
use crate::Budgeted;
use crate::intersection::ledger::Ledger;

/// The end of a linked list.
const NONE: u32 = u32::MAX;

/// The combinations of ways that are tried before other work gets a turn.
const BATCH: u64 = 8;

/// A goal of a frame.
struct Node {
    goal: Goal,
    /// The node that the goal has in a frame below.
    shadowed: u32,
    /// What is left of the limit.
    allowance: u32,
    state: State,
    first_attempt: u32,
    first_waiter: u32,
    /// Where the heads that were not in scope stand in [`Solver::absent`].
    absent: (u32, u32),
    /// The number of columns when its heads were looked up.
    horizon: Column,
}

#[derive(Clone, Copy)]
enum State {
    Open,
    /// Not everything was tried, because of the limit.
    Cut,
    Solved(Proof),
    Refuted(u32),
    /// Open, and already counted in the reasons for its frame's failure.
    Blamed,
}

/// One application that would solve a node.
struct Attempt {
    node: u32,
    head: Column,
    first_premise: u32,
    arity: u32,
    allowance: u32,
    /// Premises are passed twice: first those within the frame, then those that open a frame.
    position: u32,
    obstacle: Obstacle,
    next_attempt: u32,
    next_waiter: u32,
}

#[derive(Clone, Copy)]
enum Obstacle {
    None,
    Node(u32),
    Failure(u32),
}

#[derive(Clone, Copy)]
enum Work {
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
struct Frame {
    nodes: usize,
    attempts: usize,
    premises: usize,
    absent: usize,
    failures: usize,
    agenda: usize,
    postponed: usize,
    scope: usize,
    /// How far the agenda, if it is a queue, and the postponed attempts have been served.
    next_work: usize,
    next_postponed: usize,
    /// The attempt, in the frame below, that waits for the verdict.
    caller: u32,
}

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
    ledger: Ledger<'a>,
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
            ledger: Ledger::new(rules.cx.types.budget),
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
        self.ledger.settle(self.bytes()).map(|()| Outcome::Paused)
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
        self.ledger.charge(2, 0)?;
        let state =
            match shared.lemmas.recall(goal, &self.scope, self.order, allowance, &self.ledger)? {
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

    fn is_solved(&self, node: u32) -> bool {
        matches!(self.nodes[node as usize].state, State::Solved(_))
    }

    fn has(&self, column: Column, rules: &Rules<'_, '_>) -> bool {
        rules.is_given(column) || self.scope.has(column)
    }

    fn extends(&self, premise: Premise, rules: &Rules<'_, '_>) -> bool {
        rules.binders(premise).iter().any(|column| !self.has(*column, rules))
    }

    /// Starts an attempt for each head in scope.
    fn expand(&mut self, node: u32, shared: &mut Shared<'_, '_, 'a>) -> Budgeted<()> {
        let (goal, mut heads) = (self.nodes[node as usize].goal, std::mem::take(&mut self.heads));
        heads.clear();
        shared.rules.heads(goal, &mut heads)?;
        let start = self.absent.len() as u32;
        let (scope, rules) = (&self.scope, &*shared.rules);
        self.absent
            .extend(heads.extract_if(.., |head| !rules.is_given(*head) && !scope.has(*head)));
        self.nodes[node as usize].absent = (start, self.absent.len() as u32);
        self.nodes[node as usize].horizon = shared.rules.columns.len();
        let queued = self.agenda.len();
        for &head in &heads {
            let mut next = Some(0);
            while let Some(least) = next
                && !self.is_solved(node)
                && shared.rules.moves(goal, head, least, &mut self.moves)?
            {
                next = self.moves.next;
                self.combine(node, head, 0, shared)?;
            }
        }
        if self.order == Order::DepthFirst {
            // The agenda is a stack, and the first head should still be tried first.
            self.agenda[queued..].reverse();
        }
        self.heads = heads;
        Ok(())
    }

    /// Starts attempts for a batch of the current moves. Breadth first, each batch is a level.
    fn combine(
        &mut self,
        node: u32,
        head: Column,
        from: u32,
        shared: &mut Shared<'_, '_, 'a>,
    ) -> Budgeted<()> {
        let (arity, count) = (self.moves.arity, self.moves.count);
        let allowance = match self.nodes[node as usize].allowance {
            _ if self.is_solved(node) => return Ok(()),
            allowance if self.order == Order::DepthFirst => allowance,
            allowance if allowance > from => allowance - 1 - from,
            _ => {
                self.nodes[node as usize].state = State::Cut;
                return Ok(());
            }
        };
        let first = u64::from(from) * BATCH;
        for combination in first..count.min(first + BATCH) {
            let (id, first_premise) = (self.attempts.len() as u32, self.premises.len() as u32);
            shared.rules.premises(&self.moves, combination, &mut self.premises)?;
            self.proofs.resize(self.premises.len(), NONE);
            let next_attempt = std::mem::replace(&mut self.nodes[node as usize].first_attempt, id);
            let (position, obstacle, next_waiter) = (0, Obstacle::None, NONE);
            self.attempts.push(Attempt {
                node,
                head,
                first_premise,
                arity,
                allowance,
                position,
                obstacle,
                next_attempt,
                next_waiter,
            });
            if self.order == Order::BreadthFirst {
                // Breadth first, every goal must be met first at its least depth.
                for at in first_premise as usize..self.premises.len() {
                    if !self.extends(self.premises[at], shared.rules) {
                        self.node(self.premises[at].goal, allowance, shared)?;
                    }
                }
            }
            self.advance(id, shared)?;
        }
        if count > first + BATCH {
            self.agenda.push(Work::Combine { node, head, arity, from: from + 1 });
        }
        Ok(())
    }

    fn premise_at(&self, attempt: u32) -> usize {
        let Attempt { first_premise, arity, position, .. } = self.attempts[attempt as usize];
        (first_premise + position % arity) as usize
    }

    /// Takes an attempt past its solved premises, up to an obstacle or to the end.
    fn advance(&mut self, id: u32, shared: &mut Shared<'_, '_, 'a>) -> Budgeted<()> {
        let Attempt { node, arity, allowance, .. } = self.attempts[id as usize];
        if self.is_solved(node) {
            return Ok(());
        }
        self.ledger.charge(1, 0)?;
        while self.attempts[id as usize].position < 2 * arity {
            let at = self.premise_at(id);
            let premise = self.premises[at];
            if self.attempts[id as usize].position >= arity {
                if self.proofs[at] == NONE {
                    self.postponed.push(id);
                    return Ok(());
                }
            } else if !self.extends(premise, shared.rules) {
                let needed = self.node(premise.goal, allowance, shared)?;
                let State::Solved(proof) = self.nodes[needed as usize].state else {
                    let attempt = &mut self.attempts[id as usize];
                    attempt.obstacle = Obstacle::Node(needed);
                    attempt.next_waiter =
                        std::mem::replace(&mut self.nodes[needed as usize].first_waiter, id);
                    return Ok(());
                };
                self.proofs[at] = proof;
            }
            self.attempts[id as usize].position += 1;
        }
        self.conclude(id, shared)
    }

    fn conclude(
        &mut self,
        id: u32,
        Shared { rules, lemmas }: &mut Shared<'_, '_, 'a>,
    ) -> Budgeted<()> {
        let Attempt { node, head, first_premise, arity, .. } = self.attempts[id as usize];
        let premises = first_premise as usize..(first_premise + arity) as usize;
        let arguments = premises.map(|at| (self.premises[at], self.proofs[at]));
        let proof = lemmas.proofs.apply(head, arguments, rules)?;
        let node = &mut self.nodes[node as usize];
        node.state = State::Solved(proof);
        let mut waiter = node.first_waiter;
        while waiter != NONE {
            self.ready.push(waiter);
            waiter = self.attempts[waiter as usize].next_waiter;
        }
        lemmas.learn_success(node.goal, proof, &self.scope, &rules.ledger)
    }

    /// Binds the new columns of a postponed attempt's premise, and looks into its goal.
    fn extend(&mut self, id: u32, shared: &mut Shared<'_, '_, 'a>) -> Budgeted<()> {
        let Attempt { node, allowance, .. } = self.attempts[id as usize];
        if self.is_solved(node) {
            return Ok(());
        }
        let (premise, before) = (self.premises[self.premise_at(id)], self.scope.len());
        self.ledger.charge(4 + shared.rules.binders(premise).len() / 2, 0)?;
        for &column in shared.rules.binders(premise) {
            if !self.has(column, shared.rules) {
                self.scope.push(column, &mut shared.lemmas);
            }
        }
        let allowance =
            if shared.rules.rows(premise.goal) > self.most_rows { 0 } else { allowance };
        let Some(known) =
            shared.lemmas.recall(premise.goal, &self.scope, self.order, allowance, &self.ledger)?
        else {
            self.open_frame(premise.goal, allowance, before, id);
            return Ok(());
        };
        self.scope.truncate(before);
        self.resume(id, known, shared)
    }

    /// Tells an attempt the verdict on the premise that opened a frame.
    fn resume(&mut self, id: u32, verdict: Known, shared: &mut Shared<'_, '_, 'a>) -> Budgeted<()> {
        match verdict {
            Known::Solved(proof) => {
                let at = self.premise_at(id);
                self.proofs[at] = proof;
                let queued = self.postponed.len();
                self.advance(id, shared)?;
                // An attempt that has come this far goes on before any other is begun.
                if let Some(top) = self.frames.last_mut().filter(|_| self.postponed.len() > queued)
                {
                    self.postponed.pop();
                    top.next_postponed -= 1;
                }
            }
            Known::Refuted(failure) => {
                self.attempts[id as usize].obstacle = Obstacle::Failure(self.keep(failure));
            }
        }
        Ok(())
    }

    /// Learns from a frame that has run out of work. Its root and the goals in the way of that fail
    /// together, each attempt for one of them being stopped by another or by an older failure.
    fn blame(
        &mut self,
        frame: Frame,
        Shared { rules, lemmas }: &mut Shared<'_, '_, 'a>,
    ) -> Budgeted<Failure> {
        let (mut lacked, mut horizon, mut is_final) =
            (std::mem::take(&mut self.heads), Column::MAX, true);
        lacked.clear();
        let (mut pending, mut blamed) = (vec![Obstacle::Node(frame.nodes as u32)], Vec::new());
        while let Some(obstacle) = pending.pop() {
            self.ledger.charge(1, 0)?;
            let node = match obstacle {
                Obstacle::Node(node) => &mut self.nodes[node as usize],
                Obstacle::Failure(failure) => {
                    let failure = self.failures[failure as usize];
                    self.ledger.charge(lemmas.lacked(failure).len() / 8, 0)?;
                    lacked.extend_from_slice(lemmas.lacked(failure));
                    horizon = horizon.min(failure.horizon);
                    is_final &= failure.allowance == UNLIMITED;
                    continue;
                }
                Obstacle::None => continue,
            };
            match std::mem::replace(&mut node.state, State::Blamed) {
                State::Refuted(failure) => pending.push(Obstacle::Failure(failure)),
                state @ (State::Open | State::Cut) => {
                    is_final &= matches!(state, State::Open);
                    blamed.push(node.goal);
                    lacked.extend_from_slice(
                        &self.absent[node.absent.0 as usize..node.absent.1 as usize],
                    );
                    horizon = horizon.min(node.horizon);
                    let attempt = |id: u32| self.attempts.get(id as usize);
                    let attempts = std::iter::successors(attempt(node.first_attempt), |last| {
                        attempt(last.next_attempt)
                    });
                    pending.extend(attempts.map(|attempt| attempt.obstacle));
                }
                State::Solved(_) | State::Blamed => {}
            }
        }
        let allowance = if is_final { UNLIMITED } else { self.nodes[frame.nodes].allowance };
        let failure = lemmas.failure(&mut lacked, horizon, allowance, &rules.ledger)?;
        self.heads = lacked;
        blamed.truncate(if frame.caller == NONE {
            0
        } else if is_final {
            blamed.len()
        } else {
            1
        });
        blamed
            .into_iter()
            .try_for_each(|goal| lemmas.learn_failure(goal, failure, self.order, &rules.ledger))?;
        Ok(failure)
    }
}
