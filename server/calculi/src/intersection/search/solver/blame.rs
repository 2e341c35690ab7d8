//! What a failed frame teaches.

use super::tables::{Frame, Obstacle, State};
use super::{NONE, Shared, Solver};
use crate::Budgeted;
use crate::intersection::search::columns::Column;
use crate::intersection::search::lemmas::{Failure, UNLIMITED};

impl<'a> Solver<'a> {
    /// Learns from a frame that has run out of work. Its root and the goals in the way of that fail
    /// together, each attempt for one of them being stopped by another or by an older failure.
    pub(super) fn blame(
        &mut self,
        frame: Frame,
        Shared { rules, lemmas }: &mut Shared<'_, '_, 'a>,
    ) -> Budgeted<Failure> {
        let (mut lacked, mut horizon, mut is_final) =
            (std::mem::take(&mut self.heads), Column::MAX, true);
        lacked.clear();
        let (mut pending, mut blamed) = (vec![Obstacle::Node(frame.nodes as u32)], Vec::new());
        while let Some(obstacle) = pending.pop() {
            self.memory.charge(1, 0)?;
            let node = match obstacle {
                Obstacle::Node(node) => &mut self.nodes[node as usize],
                Obstacle::Failure(failure) => {
                    let failure = self.failures[failure as usize];
                    self.memory.charge(lemmas.lacked(failure).len() / 8, 0)?;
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
        let failure = lemmas.failure(&mut lacked, horizon, allowance, &rules.memory)?;
        self.heads = lacked;
        if frame.caller == NONE {
            return Ok(failure);
        }
        // Only the root had the whole allowance.
        blamed.truncate(if is_final { blamed.len() } else { 1 });
        blamed
            .into_iter()
            .try_for_each(|goal| lemmas.learn_failure(goal, failure, self.order, &rules.memory))?;
        Ok(failure)
    }
}
