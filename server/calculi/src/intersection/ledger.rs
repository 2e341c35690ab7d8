//! The memory that one structure has taken from the budget, given back when it is dropped.

use std::cell::Cell;

use crate::{Budget, Budgeted};

pub(super) struct Ledger<'b> {
    budget: &'b Budget,
    bytes: Cell<usize>,
}

impl<'b> Ledger<'b> {
    pub(super) fn new(budget: &'b Budget) -> Self {
        Self { budget, bytes: Cell::new(0) }
    }

    /// Accounts for work that leaves `bytes` behind.
    #[inline]
    pub(super) fn charge(&self, steps: usize, bytes: usize) -> Budgeted<()> {
        self.budget.reserve(bytes)?;
        self.bytes.set(self.bytes.get() + bytes);
        self.budget.spend(steps)
    }

    /// Accounts for a structure that now holds `bytes` in all.
    pub(super) fn settle(&self, bytes: usize) -> Budgeted<()> {
        self.budget.release(self.bytes.take());
        self.charge(0, bytes)
    }
}

impl Drop for Ledger<'_> {
    fn drop(&mut self) {
        self.budget.release(self.bytes.get());
    }
}
