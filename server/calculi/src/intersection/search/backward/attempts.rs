//! The life of an attempt: it is begun, waits on one premise after another, and solves its node.

use super::tables::{Attempt, GoalState, Obstacle, Work};
use super::{BackwardSearch, SearchState};
use crate::Budgeted;
use crate::intersection::search::ids::{AttemptId, ColumnId, TabledGoalId};
use crate::intersection::search::space::{Premise, SearchSpace};
use crate::intersection::search::tabling::{Known, Order};

/// The combinations of spines that are tried before other work gets a turn.
const BATCH_COMBINATIONS: u64 = 8;

impl<'a> BackwardSearch<'a> {
    fn is_solved(&self, node: TabledGoalId) -> bool {
        matches!(self.nodes[node].state, GoalState::Solved(_))
    }

    fn has(&self, column: ColumnId, space: &SearchSpace<'_, '_>) -> bool {
        space.is_given(column) || self.scope.has(column)
    }

    fn extends(&self, premise: Premise, space: &SearchSpace<'_, '_>) -> bool {
        space.binders(premise).iter().any(|column| !self.has(*column, space))
    }

    /// Starts an attempt for each head in scope.
    pub(super) fn expand(
        &mut self,
        node: TabledGoalId,
        shared: &mut SearchState<'_, '_, 'a>,
    ) -> Budgeted<()> {
        let (goal, mut heads) = (self.nodes[node].goal, std::mem::take(&mut self.heads));
        heads.clear();
        shared.space.heads(goal, &mut heads)?;
        let start = self.absent.len() as u32;
        let (scope, space) = (&self.scope, &*shared.space);
        self.absent
            .extend(heads.extract_if(.., |head| !space.is_given(*head) && !scope.has(*head)));
        self.nodes[node].absent = (start, self.absent.len() as u32);
        self.nodes[node].column_watermark = shared.space.columns.next_id();
        let queued = self.agenda.len();
        for &head in &heads {
            let mut next = Some(0);
            while let Some(least) = next
                && !self.is_solved(node)
                && shared.space.spine_choices(goal, head, least, &mut self.choices)?
            {
                next = self.choices.next;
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

    /// Starts attempts for a batch of the current choices. Breadth first, each batch is a level.
    pub(super) fn combine(
        &mut self,
        node: TabledGoalId,
        head: ColumnId,
        from: u32,
        shared: &mut SearchState<'_, '_, 'a>,
    ) -> Budgeted<()> {
        let (arity, count) = (self.choices.arity, self.choices.count);
        let depth_left = match self.nodes[node].depth_left {
            _ if self.is_solved(node) => return Ok(()),
            depth_left if self.order == Order::DepthFirst => depth_left,
            depth_left if depth_left > from => depth_left - 1 - from,
            _ => {
                self.nodes[node].state = GoalState::Cut;
                return Ok(());
            }
        };
        let first = u64::from(from) * BATCH_COMBINATIONS;
        for combination in first..count.min(first + BATCH_COMBINATIONS) {
            let (id, first_premise) = (self.attempts.next_idx(), self.premises.len() as u32);
            shared.space.premises(&self.choices, combination, &mut self.premises)?;
            self.solutions.resize(self.premises.len(), None);
            let next_attempt = self.nodes[node].first_attempt.replace(id);
            let (position, obstacle, next_waiter) = (0, Obstacle::None, None);
            self.attempts.push(Attempt {
                node,
                head,
                first_premise,
                arity,
                depth_left,
                position,
                obstacle,
                next_attempt,
                next_waiter,
            });
            if self.order == Order::BreadthFirst {
                // Breadth first, every goal must be met first at its least depth.
                for at in first_premise as usize..self.premises.len() {
                    if !self.extends(self.premises[at], shared.space) {
                        self.node(self.premises[at].goal, depth_left, shared)?;
                    }
                }
            }
            self.advance(id, shared)?;
        }
        if count > first + BATCH_COMBINATIONS {
            self.agenda.push(Work::Combine { node, head, arity, from: from + 1 });
        }
        Ok(())
    }

    fn premise_at(&self, attempt: AttemptId) -> usize {
        let Attempt { first_premise, arity, position, .. } = self.attempts[attempt];
        (first_premise + position % arity) as usize
    }

    /// Takes an attempt past its solved premises, up to an obstacle or to the end.
    pub(super) fn advance(
        &mut self,
        id: AttemptId,
        shared: &mut SearchState<'_, '_, 'a>,
    ) -> Budgeted<()> {
        let Attempt { node, arity, depth_left, .. } = self.attempts[id];
        if self.is_solved(node) {
            return Ok(());
        }
        self.memory.charge(1, 0)?;
        while self.attempts[id].position < 2 * arity {
            let at = self.premise_at(id);
            let premise = self.premises[at];
            if self.attempts[id].position >= arity {
                if self.solutions[at].is_none() {
                    self.postponed.push(id);
                    return Ok(());
                }
            } else if !self.extends(premise, shared.space) {
                let needed = self.node(premise.goal, depth_left, shared)?;
                let GoalState::Solved(solution) = self.nodes[needed].state else {
                    let attempt = &mut self.attempts[id];
                    attempt.obstacle = Obstacle::Goal(needed);
                    attempt.next_waiter = self.nodes[needed].first_waiter.replace(id);
                    return Ok(());
                };
                self.solutions[at] = Some(solution);
            }
            self.attempts[id].position += 1;
        }
        self.conclude(id, shared)
    }

    fn conclude(
        &mut self,
        id: AttemptId,
        SearchState { space, table }: &mut SearchState<'_, '_, 'a>,
    ) -> Budgeted<()> {
        let Attempt { node, head, first_premise, arity, .. } = self.attempts[id];
        let premises = first_premise as usize..(first_premise + arity) as usize;
        let arguments = premises.filter_map(|at| Some((self.premises[at], self.solutions[at]?)));
        let solution = table.solutions.apply(head, arguments, space)?;
        let node = &mut self.nodes[node];
        node.state = GoalState::Solved(solution);
        let mut waiter = node.first_waiter;
        while let Some(attempt) = waiter {
            self.ready.push(attempt);
            waiter = self.attempts[attempt].next_waiter;
        }
        table.learn_success(node.goal, solution, &self.scope, &space.memory)
    }

    /// Binds the new columns of a postponed attempt's premise, and looks into its goal.
    pub(super) fn extend(
        &mut self,
        id: AttemptId,
        shared: &mut SearchState<'_, '_, 'a>,
    ) -> Budgeted<()> {
        let Attempt { node, depth_left, .. } = self.attempts[id];
        if self.is_solved(node) {
            return Ok(());
        }
        let (premise, before) = (self.premises[self.premise_at(id)], self.scope.len());
        self.memory.charge(4 + shared.space.binders(premise).len() / 2, 0)?;
        for &column in shared.space.binders(premise) {
            if !self.has(column, shared.space) {
                self.scope.push(column, &mut shared.table);
            }
        }
        let depth_left =
            if shared.space.rows(premise.goal) > self.max_rows { 0 } else { depth_left };
        let Some(known) =
            shared.table.recall(premise.goal, &self.scope, self.order, depth_left, &self.memory)?
        else {
            self.open_frame(premise.goal, depth_left, before, Some(id));
            return Ok(());
        };
        self.scope.truncate(before);
        self.resume(id, known, shared)
    }

    /// Tells an attempt the verdict on the premise that opened a frame.
    pub(super) fn resume(
        &mut self,
        id: AttemptId,
        verdict: Known,
        shared: &mut SearchState<'_, '_, 'a>,
    ) -> Budgeted<()> {
        match verdict {
            Known::Solved(solution) => {
                let at = self.premise_at(id);
                self.solutions[at] = Some(solution);
                let queued = self.postponed.len();
                self.advance(id, shared)?;
                // An attempt that has come this far goes on before any other is begun.
                if let Some(top) = self.frames.last_mut().filter(|_| self.postponed.len() > queued)
                {
                    self.postponed.pop();
                    top.next_postponed -= 1;
                }
            }
            Known::Refuted(nogood) => {
                self.attempts[id].obstacle = Obstacle::Nogood(self.keep(nogood));
            }
        }
        Ok(())
    }
}
