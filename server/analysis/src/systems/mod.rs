//! The calculi, each behind [`System`], and what several of them share.

mod atom_selection;
mod countermodel;
pub(crate) mod derivation;
mod dispatch;
mod explicit;
mod inference;
mod inhabitation;
mod intersection;
mod known_types;
pub(crate) mod listing;
mod lists;
pub(crate) mod lower;
mod premise_selection;
mod rank;
pub(crate) mod reduction;
mod simple;
mod syntax_queries;
mod untyped_queries;

use itype_syntax::SystemName;

use self::explicit::{fomega, fsub};
use crate::system::{ItemCtx, System};

impl ItemCtx<'_> {
    /// The item's system. This is the registry: the one place that knows every implementation.
    pub(crate) fn system(&self) -> &'static dyn System {
        match self.scope.system {
            SystemName::Intersection => &intersection::WITH_SUBTYPING,
            SystemName::IntersectionPlain => &intersection::PLAIN,
            SystemName::Bcd => &intersection::BCD,
            SystemName::Rank2 => &inference::RANK2,
            SystemName::Rank2Directed => &inference::RANK2_DIRECTED,
            SystemName::Ml => &inference::ML,
            SystemName::Fsub => fsub::KERNEL,
            SystemName::FsubFull => fsub::FULL,
            SystemName::FsubBounded => fsub::COMPLETELY_BOUNDED,
            SystemName::Fomega => fomega::FOMEGA,
            SystemName::Simple => &simple::SIMPLE,
            SystemName::Hm => &simple::HINDLEY_MILNER,
        }
    }
}
