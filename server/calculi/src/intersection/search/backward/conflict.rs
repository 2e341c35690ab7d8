//! Conflict analysis: the nogood that a failed frame teaches.

use super::tables::{Frame, GoalState, Obstacle};
use super::{BackwardSearch, NO_WATERMARK, SearchState};
use crate::Budgeted;
use crate::intersection::search::ids::{AttemptId, TabledGoalId};
use crate::intersection::search::tabling::{Nogood, UNLIMITED};

impl<'a> BackwardSearch<'a> {
    /// Learns from a frame that has run out of work.
    ///
    /// The *conflict* is its root, the goals that the root's attempts wait on, those that theirs wait
    /// on, and so forth. None of them can be solved first, so all fail. With `f : b -> a` and
    /// `g : a -> b`, the conflict of `a` is `{a, b}`. They fail again in any context that still lacks
    /// the heads that were absent here.
    pub(super) fn analyse_conflict(
        &mut self,
        frame: Frame,
        SearchState { space, table }: &mut SearchState<'_, '_, 'a>,
    ) -> Budgeted<Nogood> {
        let (mut absent_heads, mut column_watermark, mut is_final) =
            (std::mem::take(&mut self.heads), NO_WATERMARK, true);
        absent_heads.clear();
        let (mut pending, mut in_conflict) =
            (vec![Obstacle::Goal(TabledGoalId::new(frame.nodes))], Vec::new());
        while let Some(obstacle) = pending.pop() {
            self.memory.charge(1, 0)?;
            let node = match obstacle {
                Obstacle::Goal(node) => &mut self.nodes[node],
                Obstacle::Nogood(nogood) => {
                    let nogood = self.nogoods[nogood];
                    self.memory.charge(table.absent_heads(nogood).len() / 8, 0)?;
                    absent_heads.extend_from_slice(table.absent_heads(nogood));
                    column_watermark = column_watermark.min(nogood.column_watermark);
                    is_final &= nogood.depth_left == UNLIMITED;
                    continue;
                }
                Obstacle::None => continue,
            };
            match std::mem::replace(&mut node.state, GoalState::InConflict) {
                GoalState::Refuted(nogood) => pending.push(Obstacle::Nogood(nogood)),
                state @ (GoalState::Open | GoalState::Cut) => {
                    is_final &= matches!(state, GoalState::Open);
                    in_conflict.push(node.goal);
                    absent_heads.extend_from_slice(
                        &self.absent[node.absent.0 as usize..node.absent.1 as usize],
                    );
                    column_watermark = column_watermark.min(node.column_watermark);
                    let attempt = |id: Option<AttemptId>| self.attempts.get(id?);
                    let attempts = std::iter::successors(attempt(node.first_attempt), |last| {
                        attempt(last.next_attempt)
                    });
                    pending.extend(attempts.map(|attempt| attempt.obstacle));
                }
                GoalState::Solved(_) | GoalState::InConflict => {}
            }
        }
        let depth_left = if is_final { UNLIMITED } else { self.nodes[frame.nodes].depth_left };
        let nogood =
            table.new_nogood(&mut absent_heads, column_watermark, depth_left, &space.memory)?;
        self.heads = absent_heads;
        if frame.caller.is_none() {
            table.root_conflict = is_final.then_some((in_conflict, nogood));
            return Ok(nogood);
        }
        // Only the root was searched to the full depth.
        in_conflict.truncate(if is_final { in_conflict.len() } else { 1 });
        in_conflict
            .into_iter()
            .try_for_each(|goal| table.learn_nogood(goal, nogood, self.order, &space.memory))?;
        Ok(nogood)
    }
}
