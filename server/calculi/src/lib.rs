//! The mathematics of itype: one folder per calculus, and what they share.
//!
//! Nothing here knows of spans, files or the protocol. Every procedure that input can prolong takes
//! a [`Budget`] and has three outcomes: yes with evidence, no with a reason, or [`GaveUp`].

mod base;
mod deprecated;
mod parse;

pub mod explicit;
pub mod inference;
pub mod intersection;
pub mod lambda;
pub mod rewriting;
pub mod simple;
pub mod written;

pub use base::budget::{Budget, Budgeted, GaveUp, Watcher, grow};
pub use base::derivation::Derivation;
pub use base::order::AtomOrder;
pub use base::proof::{Kernel, Line, LineId, Proof, RuleName};
use base::reservation::MemoryReservation;
pub use base::stream::{Consumer, Flow};
#[allow(deprecated, reason = "this is where the old paths are offered")]
pub use deprecated::{quantified, subtypes};
pub use explicit::{fomega, fsub};
pub use parse::ParseError;

/// The name of a variable, an atom or a field.
pub type Name = smol_str::SmolStr;

/// A label that a caller puts on a subterm, and gets back in what is said about that subterm.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Mark(pub u32);

impl Mark {
    /// A subterm with this label is printed between `⟦` and `⟧`. It is far from both ends, since
    /// callers count up from 0, and refinements label their holes from the greatest down.
    pub const HIGHLIGHT: Self = Self(u32::MAX / 2);
}
