//! Bounded quantification: kernel and full F<:, after Pierce, *Types and Programming Languages*,
//! chapter 28, with existentials, records, `Bool`, `Nat` and optionally `Bot`.
//!
//! | file | decides | in the book |
//! | --- | --- | --- |
//! | `subtype` | `Γ \|- T ⇑ T'` and `Γ \|- S <: T` | figures 28.1, 28.3 and 28.4 |
//! | `typing` | `Γ \|- t : T`, with `T` minimal | figure 28.2 |
//! | `lattice` | joins and meets | figure 28.5 |
//! | `avoid` | the least supertype without a variable | section 28.7 |
//! | `evidence` | derivations, failed premises, and regresses | |
//!
//! A variable carries its bound, so subtyping needs no context beside its two types.

mod avoid;
mod evidence;
mod lattice;
mod problem;
mod subtype;
#[cfg(test)]
mod tests;
mod typing;

use rustc_hash::FxHashMap;

use crate::explicit::{Calculus, Notes, Scope, Store, Ty};
use crate::{Budget, Budgeted};
pub use evidence::Refutation;
pub use problem::{Demand, Problem, Shape};
pub use subtype::{Clash, Premise, Role};

/// Which calculus it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rules {
    /// Whether quantifiers are compared by the full rule, and not by the kernel rule.
    pub full: bool,
    /// Whether `Bot` exists.
    pub bot: bool,
}

/// The state of one question.
pub struct Fsub<'b> {
    /// Its types.
    pub store: Store<'b>,
    /// What typing wrote down.
    pub notes: Notes,
    /// The first subgoals of the latest subtyping that went very deep and did not come back.
    pub regress: Vec<String>,
    rules: Rules,
    scope: Scope,
    subtypings: FxHashMap<(Ty, Ty), subtype::Verdict>,
    bounds: FxHashMap<(lattice::Bound, Ty, Ty), Option<Ty>>,
    exposures: FxHashMap<Ty, Ty>,
}

impl<'b> Fsub<'b> {
    /// A question that has done nothing yet.
    pub fn new(rules: Rules, budget: &'b Budget) -> Self {
        let (notes, regress, scope, subtypings, bounds, exposures) = Default::default();
        Self {
            store: Store::new(budget),
            notes,
            regress,
            rules,
            scope,
            subtypings,
            bounds,
            exposures,
        }
    }
}

impl<'b> Calculus<'b> for Fsub<'b> {
    fn store(&mut self) -> &mut Store<'b> {
        &mut self.store
    }

    fn fits(&mut self, have: Ty, wanted: Ty) -> Budgeted<bool> {
        self.is_subtype(have, wanted)
    }

    fn usable(&mut self, ty: Ty) -> Budgeted<Ty> {
        self.expose(ty)
    }

    fn admits(&mut self, bound: Ty, argument: Ty) -> Budgeted<bool> {
        self.is_subtype(argument, bound)
    }

    fn greatest(&self, bound: Ty) -> Ty {
        bound
    }
}
