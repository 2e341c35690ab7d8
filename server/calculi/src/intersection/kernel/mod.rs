//! The kernel, which has the last word on what the checker and the search find.
//!
//! | module | checks |
//! | --- | --- |
//! | `inference`, `subtyping` | That a line of a proof follows by its [rule](super::rules). |
//! | `refutation` | That a type has no inhabitant. |
//! | `types` | That two types are equal, or that one is below the other. |
//!
//! It reads written types and terms, and uses nothing of the checker's or the search's: not their
//! interned types, nor their subtyping, indexes or pruning. So a fault there can't be repeated here.

mod inference;
pub(super) mod refutation;
mod subtyping;
mod types;

pub use inference::Flaw;
use rustc_hash::FxHashMap;
use types::PlainTypes;

use super::{Mode, Terms};
use crate::written::Type;
use crate::{AtomOrder, Budget, Budgeted, Name};

/// The [`Kernel`](crate::Kernel) of one of the systems, under some assumptions.
pub struct IntersectionKernel<'a> {
    mode: Mode,
    /// The terms that a refutation must rule out.
    pub(super) terms: Terms,
    assumptions: &'a [(Name, Type)],
    /// The assumptions again, once a name has been looked up.
    by_name: FxHashMap<&'a Name, &'a Type>,
    types: PlainTypes<'a>,
    budget: &'a Budget,
}

impl<'a> IntersectionKernel<'a> {
    /// A kernel whose assumptions have distinct names.
    pub fn new(
        mode: Mode,
        order: &'a AtomOrder,
        assumptions: &'a [(Name, Type)],
        budget: &'a Budget,
    ) -> Self {
        let types = PlainTypes::new(mode, order, budget);
        let (terms, by_name) = Default::default();
        Self { mode, terms, assumptions, by_name, types, budget }
    }

    fn assumed(&mut self, name: &Name) -> Budgeted<Option<&'a Type>> {
        if self.by_name.is_empty() {
            self.budget.spend(self.assumptions.len())?;
            self.by_name = self.assumptions.iter().map(|(name, ty)| (name, ty)).collect();
        }
        Ok(self.by_name.get(name).copied())
    }
}

impl std::fmt::Debug for IntersectionKernel<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("IntersectionKernel").field("mode", &self.mode).finish_non_exhaustive()
    }
}
