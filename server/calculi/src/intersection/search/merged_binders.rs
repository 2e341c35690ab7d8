//! An over-approximation that merges binders: where a row's spines bind a variable at different
//! types, it is bound at all of them at once.
//!
//! ```text
//! f : ((a -> c) -> d) & ((b -> c) -> d) |- f (\x. ?) : d      x : a, or else x : b
//! ```
//!
//! With `n` such rows there are `2^n` choices. With `x : a & b` there is one, and no solution is lost.

use super::portfolio::{Failure, Strategy, StrategyResult, run_portfolio};
use super::space::SearchSpace;
use crate::Budgeted;

/// Abstains if the term that it finds is no solution of the real problem.
pub(super) fn search(space: &mut SearchSpace<'_, '_>) -> Budgeted<StrategyResult> {
    let whole = space.root_problem()?;
    let mut merged = SearchSpace::for_verdict(space.cx, &whole)?;
    merged.merges_binders = true;
    let Ok(body) = run_portfolio(&mut merged, &Strategy::BACKWARD)? else {
        return Ok(StrategyResult::Empty(Failure::Unrecorded));
    };
    match whole.refuting_row(&body, 0, space.cx)? {
        Some(_) => Ok(StrategyResult::Abstained),
        None => space.abstracted(space.root, body).map(StrategyResult::Solved),
    }
}
