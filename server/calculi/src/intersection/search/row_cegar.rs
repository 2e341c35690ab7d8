//! Counterexample-guided refinement (CEGAR) over the rows: solve a few, and add one that refutes the
//! solution.
//!
//! ```text
//! rows   1: a -> b -> a     2: a -> b -> b     3 to 100: hard
//! {1}      gives \x y. x, which row 2 refutes
//! {1, 2}   is empty, and so is the whole goal
//! ```

use std::rc::Rc;

use super::decide;
use super::portfolio::{Failure, Strategy, StrategyResult};
use super::problem::SearchProblem;
use super::space::SearchSpace;
use crate::Budgeted;
use crate::intersection::Context;

/// With no more rows than this, a sample is hardly smaller than the problem.
const MIN_SAMPLE_ROWS: usize = 2;

/// Spends what is left of the budget on a few rows at a time, which `seed` chooses. That finds a small
/// reason for emptiness among hard rows.
pub(super) fn search(space: &mut SearchSpace<'_, '_>, seed: u64) -> Budgeted<StrategyResult> {
    if space.goals.get(space.root.goal).len() <= MIN_SAMPLE_ROWS {
        return Ok(StrategyResult::Abstained);
    }
    let whole = space.root_problem()?;
    let mut sampler = RowSampler { cx: space.cx, whole, random: seed };
    match sampler.refine()? {
        StrategyResult::Solved(body) => {
            space.abstracted(space.root, body).map(StrategyResult::Solved)
        }
        other => Ok(other),
    }
}

struct RowSampler<'s, 'a> {
    cx: &'s mut Context<'a>,
    whole: SearchProblem,
    random: u64,
}

impl RowSampler<'_, '_> {
    /// A row, by Knuth's linear congruential generator.
    fn draw(&mut self) -> usize {
        self.random = self
            .random
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        (self.random >> 33) as usize % self.whole.rows.len()
    }

    fn part(&self, rows: &[usize]) -> SearchProblem {
        let rows = rows.iter().map(|row| self.whole.rows[*row].clone()).collect();
        SearchProblem { rows, hidden: Rc::clone(&self.whole.hidden) }
    }

    /// Grows samples by the rows that refute their solutions, and starts anew when one gets hard.
    fn refine(&mut self) -> Budgeted<StrategyResult> {
        let budget = self.cx.types.budget;
        let share = budget.left() / 8;
        loop {
            let mut rows = vec![self.draw()];
            let grow = || loop {
                let part = self.part(&rows);
                let Some(term) = decide(self.cx, &part, &Strategy::BACKWARD)? else {
                    return Ok(StrategyResult::Empty(Failure::Sample(rows)));
                };
                let start = self.draw();
                match self.whole.refuting_row(&term, start, self.cx)? {
                    Some(row) => rows.push(row),
                    None => return Ok(StrategyResult::Solved(term)),
                }
            };
            if let Some(verdict) = budget.attempt(share, grow)? {
                return Ok(verdict);
            }
        }
    }
}
