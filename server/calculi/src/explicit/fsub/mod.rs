//! Bounded quantification: kernel and full F<:, after Pierce, *Types and Programming Languages*,
//! chapter 28, with existentials, records, `Bool`, `Nat` and optionally `Bot`.
//!
//! | file | decides | in the book |
//! | --- | --- | --- |
//! | `rules` | the rules, which [`Fsub::prove`] cites | figures 28.1 to 28.4 |
//! | `subtype` | `Γ \|- T ⇑ T'` and `Γ \|- S <: T` | figures 28.1, 28.3 and 28.4 |
//! | `typing` | `Γ \|- t : T`, with `T` minimal | figure 28.2 |
//! | `lattice` | joins and meets | figure 28.5 |
//! | `avoid` | the least supertype without a variable | section 28.7 |
//! | `bounded` | what changes without `Top`, and why subtyping then ends | exercise 28.5.6 |
//! | `evidence` | proofs, failed premises, and subgoals that never end | |
//!
//! A variable carries its bound, so subtyping needs no context beside its two types.

mod avoid;
mod bounded;
mod evidence;
mod lattice;
mod problem;
mod rules;
mod subtype;
#[cfg(test)]
pub(super) mod tests;
mod typing;

use rustc_hash::FxHashMap;

use crate::explicit::kernel::FsubKernel;
use crate::explicit::proof_writer::ProofWriter;
use crate::explicit::{Calculus, Notes, Scope, Store, Traversal, TraversalState, Ty};
use crate::{Budget, Budgeted};
pub use evidence::{Refutation, Subgoal};
pub use problem::{Demand, Problem, Shape};
pub use rules::Rule;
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
    /// [`Fsub::open_subgoals`], as text.
    #[deprecated(note = "use `open_subgoals`")]
    pub regress: Vec<String>,
    open_subgoals: Vec<Subgoal>,
    proof: Option<ProofWriter<Rule>>,
    rules: Rules,
    scope: Scope,
    subtypings: FxHashMap<(Ty, Ty), subtype::Verdict>,
    bounds: FxHashMap<(lattice::Extremum, Ty, Ty), Option<Ty>>,
    exposures: FxHashMap<Ty, Ty>,
    /// Whether a join or a meet has come down to two quantifiers that only the full rule compares.
    has_met_quantifiers: bool,
}

impl<'b> Fsub<'b> {
    /// A question that has done nothing yet.
    pub fn new(rules: Rules, budget: &'b Budget) -> Self {
        Self {
            store: Store::new(budget),
            notes: Notes::default(),
            #[allow(deprecated, reason = "the field must have a value")]
            regress: Vec::new(),
            open_subgoals: Vec::new(),
            proof: None,
            rules,
            scope: Scope::default(),
            subtypings: FxHashMap::default(),
            bounds: FxHashMap::default(),
            exposures: FxHashMap::default(),
            has_met_quantifiers: false,
        }
    }

    /// A kernel for the same rules.
    pub fn kernel(&self) -> FsubKernel<'b> {
        if self.is_completely_bounded() {
            return FsubKernel::completely_bounded(self.store.budget);
        }
        FsubKernel::new(self.rules, self.store.budget)
    }
}

impl<'b> Traversal<'b> for Fsub<'b> {
    type Rule = Rule;

    #[inline]
    fn state(&mut self) -> TraversalState<'_, 'b, Rule> {
        let Self { store, notes, scope, proof, .. } = self;
        TraversalState { store, notes, scope, proof }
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
        let exposed = self.expose(ty)?;
        let head = self.store.head(exposed)?;
        // An unbounded variable can't be eliminated, just as if its bound were `Top`.
        Ok(self.store.classifier(head)?.unwrap_or(exposed))
    }

    fn admits(&mut self, bound: Ty, argument: Ty) -> Budgeted<bool> {
        self.is_subtype(argument, bound)
    }

    fn greatest(&self, bound: Ty) -> Ty {
        if self.is_no_bound(bound) { Ty::NAT } else { bound }
    }
}
