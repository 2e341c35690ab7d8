//! The mathematics of itype: one folder per calculus, and what they share.
//!
//! Nothing here knows of spans, files or the protocol. Every procedure that input can prolong takes
//! a [`Budget`] and has three outcomes: yes with evidence, no with a reason, or [`GaveUp`].

mod budget;
mod derivation;
mod names;
mod order;

pub mod fomega;
pub mod fsub;
pub mod intersection;
pub mod lambda;
pub mod quantified;
pub mod subtypes;
pub mod written;

pub use budget::{Budget, Budgeted, GaveUp, Watcher, grow};
pub use derivation::Derivation;
pub use order::AtomOrder;

/// The name of a variable, an atom or a field.
pub type Name = smol_str::SmolStr;

/// A label that a caller puts on a subterm, and gets back in what is said about that subterm.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Mark(pub u32);
