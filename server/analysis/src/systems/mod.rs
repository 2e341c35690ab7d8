//! The calculi, each behind [`System`], and what several of them share.

mod explicit;
mod inference;
mod inhabitation;
mod intersection;
mod premise_selection;
mod rank;
mod untyped;
mod written;

use itype_syntax::SystemName;

use self::explicit::{fomega, fsub};
use crate::system::System;

/// The registry: the one place that knows every system.
pub(crate) fn named(name: SystemName) -> &'static dyn System {
    match name {
        SystemName::Intersection => &intersection::WITH_SUBTYPING,
        SystemName::IntersectionPlain => &intersection::PLAIN,
        SystemName::Rank2 => &inference::RANK2,
        SystemName::Rank2Directed => &inference::RANK2_DIRECTED,
        SystemName::Ml => &inference::ML,
        SystemName::Fsub => fsub::KERNEL,
        SystemName::FsubFull => fsub::FULL,
        SystemName::Fomega => fomega::FOMEGA,
    }
}
