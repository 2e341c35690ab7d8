//! The life of an attempt: it is begun, waits on one premise after another, and solves its node.

use super::tables::{Attempt, Obstacle, State, Work};
use super::{NONE, Shared, Solver};
use crate::Budgeted;
use crate::intersection::search::columns::Column;
use crate::intersection::search::lemmas::{Known, Order};
use crate::intersection::search::rules::{Premise, Rules};

/// The combinations of ways that are tried before other work gets a turn.
const BATCH: u64 = 8;

impl<'a> Solver<'a> {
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
    pub(super) fn expand(&mut self, node: u32, shared: &mut Shared<'_, '_, 'a>) -> Budgeted<()> {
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
    pub(super) fn combine(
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
    pub(super) fn advance(&mut self, id: u32, shared: &mut Shared<'_, '_, 'a>) -> Budgeted<()> {
        let Attempt { node, arity, allowance, .. } = self.attempts[id as usize];
        if self.is_solved(node) {
            return Ok(());
        }
        self.memory.charge(1, 0)?;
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
        lemmas.learn_success(node.goal, proof, &self.scope, &rules.memory)
    }

    /// Binds the new columns of a postponed attempt's premise, and looks into its goal.
    pub(super) fn extend(&mut self, id: u32, shared: &mut Shared<'_, '_, 'a>) -> Budgeted<()> {
        let Attempt { node, allowance, .. } = self.attempts[id as usize];
        if self.is_solved(node) {
            return Ok(());
        }
        let (premise, before) = (self.premises[self.premise_at(id)], self.scope.len());
        self.memory.charge(4 + shared.rules.binders(premise).len() / 2, 0)?;
        for &column in shared.rules.binders(premise) {
            if !self.has(column, shared.rules) {
                self.scope.push(column, &mut shared.lemmas);
            }
        }
        let allowance =
            if shared.rules.rows(premise.goal) > self.most_rows { 0 } else { allowance };
        let Some(known) =
            shared.lemmas.recall(premise.goal, &self.scope, self.order, allowance, &self.memory)?
        else {
            self.open_frame(premise.goal, allowance, before, id);
            return Ok(());
        };
        self.scope.truncate(before);
        self.resume(id, known, shared)
    }

    /// Tells an attempt the verdict on the premise that opened a frame.
    pub(super) fn resume(
        &mut self,
        id: u32,
        verdict: Known,
        shared: &mut Shared<'_, '_, 'a>,
    ) -> Budgeted<()> {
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
}
