//! How a kernel's check ends early.

use crate::{Budgeted, GaveUp};

/// It lets `?` pass on a flaw and a spent budget alike.
pub(crate) enum Refusal<F> {
    Flaw(F),
    GaveUp(GaveUp),
}

impl<F> From<GaveUp> for Refusal<F> {
    fn from(gave_up: GaveUp) -> Self {
        Self::GaveUp(gave_up)
    }
}

pub(crate) fn require<F>(holds: bool, flaw: impl FnOnce() -> F) -> Result<(), Refusal<F>> {
    if holds { Ok(()) } else { Err(Refusal::Flaw(flaw())) }
}

/// A finished check, in the form in which a [`Kernel`](crate::Kernel) gives it.
pub(crate) fn verdict<F>(check: Result<(), Refusal<F>>) -> Budgeted<Result<(), F>> {
    match check {
        Ok(()) => Ok(Ok(())),
        Err(Refusal::Flaw(flaw)) => Ok(Err(flaw)),
        Err(Refusal::GaveUp(gave_up)) => Err(gave_up),
    }
}
