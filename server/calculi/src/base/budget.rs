//! The allowance of steps and memory that one question may use.
//!
//! Steps are counted, never timed, so a question ends the same way on every machine. A procedure
//! must not let a [`Watcher`] or the clock choose its course.

use std::cell::Cell;
use std::sync::Arc;

/// Why a procedure stopped without a verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum GaveUp {
    /// Every step is spent.
    #[error("the budget ran out")]
    Steps,
    /// The memory that goes with the budget is used up.
    #[error("the memory that the budget allows ran out")]
    Memory,
    /// The watcher asked to stop.
    #[error("the work was cancelled")]
    Cancelled,
    /// The method does not decide this case, whatever the budget. The text says why.
    #[error("{0}")]
    Incomplete(&'static str),
}

/// The result of work that spends from a [`Budget`].
pub type Budgeted<T> = Result<T, GaveUp>;

/// Told the number of steps spent, every few thousand steps. Returns whether to go on.
pub type Watcher = Arc<dyn Fn(u64) -> bool + Send + Sync>;

const STEPS_BETWEEN_WATCHES: u64 = 4096;
const BYTES_PER_STEP: u64 = 12;
const MIN_MEMORY: u64 = 64 << 20;
const MAX_MEMORY: u64 = 1536 << 20;
/// What one level of recursion is taken to hold on the stack.
const BYTES_PER_LEVEL: usize = 512;

/// Steps, memory and cancellation for one question. A step is about 50 ns of work.
pub struct Budget {
    spent: Cell<u64>,
    limit: Cell<u64>,
    /// The count at which `spend` next leaves its fast path.
    checkpoint: Cell<u64>,
    free_bytes: Cell<u64>,
    cancelled: Cell<bool>,
    internal_error: Cell<Option<&'static str>>,
    watcher: Option<Watcher>,
}

impl Budget {
    /// About a second's work in a release build.
    pub const DEFAULT_STEPS: u64 = 20_000_000;

    /// A budget of so many steps, with memory in proportion.
    pub fn new(steps: u64) -> Self {
        let memory = steps.saturating_mul(BYTES_PER_STEP);
        Self {
            spent: Cell::new(0),
            limit: Cell::new(steps),
            checkpoint: Cell::new(steps.min(STEPS_BETWEEN_WATCHES)),
            free_bytes: Cell::new(memory.clamp(MIN_MEMORY, MAX_MEMORY)),
            cancelled: Cell::new(false),
            internal_error: Cell::new(None),
            watcher: None,
        }
    }

    /// The same budget, reporting to `watcher`.
    pub fn watched_by(self, watcher: Watcher) -> Self {
        let watcher = Some(watcher);
        Self { watcher, ..self }
    }

    /// The same budget with so much memory.
    pub(crate) fn with_memory(self, bytes: u64) -> Self {
        Self { free_bytes: Cell::new(bytes), ..self }
    }

    /// The memory that can still be reserved.
    pub(crate) fn free_bytes(&self) -> u64 {
        self.free_bytes.get()
    }

    /// Spends `steps`. Once this fails it keeps failing.
    #[inline]
    pub fn spend(&self, steps: usize) -> Budgeted<()> {
        let spent = self.spent.get().saturating_add(steps as u64);
        self.spent.set(spent);
        if spent <= self.checkpoint.get() { Ok(()) } else { self.take_stock() }
    }

    #[cold]
    fn take_stock(&self) -> Budgeted<()> {
        let spent = self.spent.get();
        if self.cancelled.get() || self.watcher.as_ref().is_some_and(|go_on| !go_on(spent)) {
            self.cancelled.set(true);
            return Err(GaveUp::Cancelled);
        }
        if spent > self.limit.get() {
            return Err(GaveUp::Steps);
        }
        let next = spent.saturating_add(STEPS_BETWEEN_WATCHES);
        self.checkpoint.set(next.min(self.limit.get()));
        Ok(())
    }

    /// Accounts for memory that the caller is about to keep.
    #[inline]
    pub fn reserve(&self, bytes: usize) -> Budgeted<()> {
        let left = self.free_bytes.get().checked_sub(bytes as u64);
        self.free_bytes.set(left.ok_or(GaveUp::Memory)?);
        Ok(())
    }

    /// Gives back memory that was reserved and is now freed.
    #[inline]
    pub fn release(&self, bytes: usize) {
        self.free_bytes.set(self.free_bytes.get() + bytes as u64);
    }

    /// Runs one level of a recursion: it costs a step and some memory, and cannot overflow the stack.
    #[inline]
    pub fn descend<T, E: From<GaveUp>>(
        &self,
        level: impl FnOnce() -> Result<T, E>,
    ) -> Result<T, E> {
        self.spend(1)?;
        self.reserve(BYTES_PER_LEVEL)?;
        let result = grow(level);
        self.release(BYTES_PER_LEVEL);
        result
    }

    /// Lets `attempt` spend at most `steps` of what is left, and gives `None` if it gave up.
    ///
    /// Fails only if the whole budget is gone.
    pub fn attempt<T>(
        &self,
        steps: u64,
        attempt: impl FnOnce() -> Budgeted<T>,
    ) -> Budgeted<Option<T>> {
        let whole = self.limit.get();
        self.limit.set(whole.min(self.spent().saturating_add(steps)));
        self.checkpoint.set(self.checkpoint.get().min(self.limit.get()));
        let result = attempt();
        self.limit.set(whole);
        match result {
            Ok(value) => Ok(Some(value)),
            Err(_) => self.take_stock().map(|()| None),
        }
    }

    /// Like [`Budget::attempt`], for work that keeps nothing if it gives up: the memory that it
    /// reserved is then free again.
    pub fn attempt_and_release<T>(
        &self,
        steps: u64,
        attempt: impl FnOnce() -> Budgeted<T>,
    ) -> Budgeted<Option<T>> {
        let free_bytes = self.free_bytes.get();
        let result = self.attempt(steps, attempt)?;
        if result.is_none() {
            self.free_bytes.set(free_bytes);
        }
        Ok(result)
    }

    /// Runs `work`, of which nothing large is kept: the memory that it reserved is then free again.
    pub fn releasing<T>(&self, work: impl FnOnce() -> T) -> T {
        let free_bytes = self.free_bytes.get();
        let result = work();
        self.free_bytes.set(free_bytes);
        result
    }

    /// Allows `steps` from now on, whatever was left, as for the next result of a stream. Memory is
    /// not renewed. Within [`Budget::attempt`], this lasts only until the attempt ends.
    pub fn renew(&self, steps: u64) {
        self.limit.set(self.spent().saturating_add(steps));
        self.checkpoint.set(self.checkpoint.get().min(self.limit.get()));
    }

    /// The steps spent so far.
    pub fn spent(&self) -> u64 {
        self.spent.get()
    }

    /// The steps still to spend.
    pub fn left(&self) -> u64 {
        self.limit.get().saturating_sub(self.spent())
    }

    /// Whether the watcher stopped the work, so that whatever came of it must be thrown away.
    pub fn was_cancelled(&self) -> bool {
        self.cancelled.get()
    }

    /// Records a fault of itype's own, such as a kernel refusing what a search found, and gives the
    /// error to stop with. The record outlasts [`Budget::attempt`], so optional work can't hide it.
    pub fn report_internal_error(&self, what: &'static str) -> GaveUp {
        self.internal_error.set(self.internal_error.get().or(Some(what)));
        GaveUp::Incomplete(what)
    }

    /// The first fault of itype's own, if there was one. No result of this budget can then be trusted.
    pub fn internal_error(&self) -> Option<&'static str> {
        self.internal_error.get()
    }
}

impl Default for Budget {
    fn default() -> Self {
        Self::new(Self::DEFAULT_STEPS)
    }
}

/// Runs one level of a recursion whose depth is already bounded, on a stack that grows as needed.
#[inline]
pub fn grow<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 2 << 20, level)
}

/// [`Iterator::any`], for a test that may give up.
pub(crate) fn any<T>(
    items: impl IntoIterator<Item = T>,
    mut test: impl FnMut(T) -> Budgeted<bool>,
) -> Budgeted<bool> {
    for item in items {
        if test(item)? {
            return Ok(true);
        }
    }
    Ok(false)
}

/// [`Iterator::all`], for a test that may give up.
pub(crate) fn all<T>(
    items: impl IntoIterator<Item = T>,
    mut test: impl FnMut(T) -> Budgeted<bool>,
) -> Budgeted<bool> {
    Ok(!any(items, |item| Ok(!test(item)?))?)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn forever(budget: &Budget) -> Budgeted<()> {
        budget.descend(|| forever(budget))
    }

    #[test]
    fn allows_exactly_its_steps() {
        let budget = Budget::new(10_000);
        assert_eq!((0..).take_while(|_| budget.spend(1).is_ok()).count(), 10_000);
        assert_eq!(budget.spend(0), Err(GaveUp::Steps));
    }

    #[test]
    fn endless_recursion_runs_out_of_memory_and_not_of_stack() {
        assert_eq!(forever(&Budget::new(1_000_000)), Err(GaveUp::Memory));
    }

    #[test]
    fn a_failed_attempt_leaves_the_rest() {
        let budget = Budget::new(1000);
        assert_eq!(budget.attempt(100, || forever(&budget)), Ok(None));
        assert_eq!(budget.left(), 899);
        assert_eq!(budget.attempt(5000, || forever(&budget)), Err(GaveUp::Steps));
    }

    #[test]
    fn a_renewed_budget_counts_from_then_on() {
        let budget = Budget::new(1000);
        for _ in 0..10 {
            assert_eq!(budget.spend(900), Ok(()));
            budget.renew(1000);
        }
        assert_eq!(budget.spend(1001), Err(GaveUp::Steps));
    }

    #[test]
    fn an_internal_error_outlasts_an_attempt() {
        let budget = Budget::default();
        let faulty = || Err::<(), _>(budget.report_internal_error("a fault"));
        assert_eq!(budget.attempt(100, faulty), Ok(None));
        assert_eq!(budget.internal_error(), Some("a fault"));
    }

    #[test]
    fn cancellation_outlasts_an_attempt() {
        let budget = Budget::default().watched_by(Arc::new(|spent| spent < 5000));
        assert_eq!(budget.attempt(1 << 20, || forever(&budget)), Err(GaveUp::Cancelled));
        assert!(budget.was_cancelled());
    }
}
