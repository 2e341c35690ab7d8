//! The memory that one structure has taken from the budget, given back when it is dropped.

use std::cell::Cell;

use crate::{Budget, Budgeted};

pub(crate) struct MemoryReservation<'b> {
    budget: &'b Budget,
    bytes: Cell<usize>,
}

impl<'b> MemoryReservation<'b> {
    pub(crate) fn new(budget: &'b Budget) -> Self {
        Self { budget, bytes: Cell::new(0) }
    }

    /// Spends `steps`, and reserves `bytes` more.
    #[inline]
    pub(crate) fn charge(&self, steps: usize, bytes: usize) -> Budgeted<()> {
        self.budget.reserve(bytes)?;
        self.bytes.set(self.bytes.get() + bytes);
        self.budget.spend(steps)
    }

    /// Makes the reservation `bytes` in all.
    pub(crate) fn resize(&self, bytes: usize) -> Budgeted<()> {
        self.budget.release(self.bytes.take());
        self.charge(0, bytes)
    }
}

impl Drop for MemoryReservation<'_> {
    fn drop(&mut self) {
        self.budget.release(self.bytes.get());
    }
}
