//! Faults that a test can switch on in the search and its subtyping, to see the kernel catch them.

use crate::base::planted::plantable;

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
    /// No thread can be started. That must change no result.
    NoThreads,
    /// An arrow takes only arguments of exactly its domain.
    InvariantDomains,
    /// An arrow takes any argument. The checker shares this fault with the search.
    UncheckedDomains,
}

plantable!(PlantedFault);
