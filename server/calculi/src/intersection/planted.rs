//! Faults that a test can switch on in the search and its subtyping, to see the kernel catch them.

use std::cell::Cell;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum PlantedFault {
    /// Horn reachability forgets the variables that arguments bind.
    ReachabilityIgnoresBinders,
    /// The index of heads forgets the order on atoms.
    HeadsIgnoreOrder,
    /// Each row tries only its first spine.
    FirstSpineOnly,
    /// A nogood is reused where a head that it lacked is present.
    NogoodsIgnoreAbsentHeads,
    /// Saturation calls a goal empty although it has left out the heads that take functions.
    SaturationNeverAbstains,
    /// An arrow takes only arguments of exactly its domain.
    InvariantDomains,
    /// An arrow takes any argument. The checker shares this fault with the search.
    UncheckedDomains,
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
