//! The calculi, each behind [`System`], and what several of them share.

mod fomega;
mod fsub;
mod intersection;
mod quantified;
mod rank;
mod relevant;
mod search;
mod subtypes;
mod untyped;
mod written;

use itype_syntax::SystemName;

use crate::system::System;

/// The registry: the one place that knows every system.
pub(crate) fn named(name: SystemName) -> &'static dyn System {
    match name {
        SystemName::Intersection => &intersection::WITH_SUBTYPING,
        SystemName::IntersectionPlain => &intersection::PLAIN,
        SystemName::Rank2 => &subtypes::RANK2,
        SystemName::Rank2Directed => &subtypes::RANK2_DIRECTED,
        SystemName::Ml => &subtypes::ML,
        SystemName::Fsub => fsub::KERNEL,
        SystemName::FsubFull => fsub::FULL,
        SystemName::Fomega => fomega::FOMEGA,
    }
}
