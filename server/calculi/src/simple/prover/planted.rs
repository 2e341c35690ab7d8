//! Faults that a test can switch on in the prover, to see the kernels catch them.

use std::cell::Cell;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum PlantedFault {
    /// The clause for an arrow loses a premise.
    AbstractionDropsPremise,
    /// Excluded middle holds in every world.
    ExcludedMiddleEverywhere,
    /// A successor need not keep the arrows that are true below it.
    ArrowsDoNotPersist,
    /// A finished world is used again whatever it forces.
    ReuseIgnoresTruths,
}

thread_local! {
    static PLANTED: Cell<Option<PlantedFault>> = const { Cell::new(None) };
}

impl PlantedFault {
    pub(super) fn is_on(self) -> bool {
        PLANTED.get() == Some(self)
    }

    /// Runs `work` with the fault switched on for this thread.
    pub(super) fn during<T>(self, work: impl FnOnce() -> T) -> T {
        PLANTED.set(Some(self));
        let result = work();
        PLANTED.set(None);
        result
    }
}
