//! Faults that a test can switch on in the prover, to see the kernels catch them.

use crate::base::planted::plantable;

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

plantable!(PlantedFault);
