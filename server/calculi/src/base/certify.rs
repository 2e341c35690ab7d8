//! The share of a budget that goes into writing evidence and having a kernel check it.
//!
//! Three things can come of it. The kernel agrees, and the verdict is *certified*. The share runs out,
//! and the verdict stands uncertified. Or the kernel refuses, which is an internal error.

use crate::{Budget, Budgeted, GaveUp};

/// The most steps for one piece of evidence.
pub(crate) const MAX_STEPS: u64 = 1_000_000;

/// The steps that certifying may take now. Most of what is left is kept for the rest of the question.
pub(crate) fn share(budget: &Budget) -> u64 {
    MAX_STEPS.min(budget.left() / 4)
}

/// What `work` gives within `steps`, or `None` if it runs out: that never costs the verdict. Unlike
/// [`Budget::attempt`], it passes an internal error on.
pub(crate) fn within<T>(
    budget: &Budget,
    steps: u64,
    work: impl FnOnce() -> Budgeted<T>,
) -> Budgeted<Option<T>> {
    let (start, outcome) = (budget.spent(), budget.attempt(steps, work));
    let is_finished = matches!(outcome, Ok(Some(_)));
    tracing::debug!(steps = budget.spent() - start, is_finished, "certifying");
    match (budget.internal_error(), outcome) {
        (Some(fault), _) => Err(GaveUp::Incomplete(fault)),
        (None, Err(GaveUp::Steps)) => Ok(None),
        (None, outcome) => outcome,
    }
}
