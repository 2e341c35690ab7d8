//! Type inference with subtypes, after T. Łukaszewicz: two systems of rank-2 intersections, and ML.
//!
//! Subtyping is structural over a finite order of atoms. Every question takes the same road: the
//! term gives constraints ([`rank2`], [`ml`]), and [`solve`] decides them. Then the type is made
//! readable ([`conjuncts`], [`simplify`]), or the clash is traced ([`explain`]).

mod atoms;
mod conjuncts;
mod constraint;
mod derive;
mod elaborate;
mod elaboration;
mod error;
mod explain;
mod export;
mod gamma;
mod generator;
mod goal;
mod instances;
mod judge;
mod ml;
mod rank2;
mod raw;
mod rigid;
mod scheme;
mod simplify;
mod solve;
mod store;
#[cfg(test)]
mod tests;

pub use derive::Judgement;
pub use elaboration::{Elaboration, Typed};
pub use error::{Fault, Link, Role, TypeError};
pub use gamma::{gamma, to_let};
pub use goal::{Grounded, Searched};
pub use judge::Judged;
pub use raw::Raw;
pub use rigid::Rigid;
pub use scheme::{Scheme, Typing};

use crate::{AtomOrder, Budget, Name};

/// The type of `7`. The caller's order must put it below [`REAL`].
pub const INT: Name = Name::new_inline("Int");
/// The type of `7.0`.
pub const REAL: Name = Name::new_inline("Real");

/// Which rules apply.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum System {
    /// I_c, figure 3.3: rank-2 intersections, with subsumption.
    Rank2,
    /// I_c^s, figure 3.1: the same, with subtyping only at names and numbers.
    Rank2Directed,
    /// ML_c^s, figure 4.1: `let` and constrained schemes.
    Ml,
}

/// Where a question is asked. Its terms have no loose indices.
///
/// In the rank-2 systems an assumption is an intersection of simple types, and a term's type has
/// such intersections only to the left of its outer arrows. In `ml` every type is simple.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    /// The rules.
    pub system: System,
    /// The order of atoms.
    pub order: &'a AtomOrder,
    /// The names that have a type. Each costs a little, so leave out those that can't matter.
    pub assumptions: &'a [(Name, Scheme)],
    /// Whether a type has this name already, so that a new variable should not get it.
    pub is_declared: &'a dyn Fn(&str) -> bool,
    /// What the question may spend.
    pub budget: &'a Budget,
}
