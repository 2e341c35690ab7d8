//! Fω with intersections at every kind, after Birov, *Intersection types and overloading*.
//!
//! | file | decides |
//! | --- | --- |
//! | `rules` | the rules, which [`Fomega::prove`] and [`Fomega::prove_kind`] cite |
//! | `kinding`, `unify` | `Γ \|- T : K`, inferring the kinds that are left out |
//! | `kind_proof` | the proof of a kinding |
//! | `typing` | the set of all types that a term has |
//! | `type_set` | how such a set is written as one type, and whether a type is in it |
//! | `check` | `Γ \|- e : T` from the top down, which finds faults, holes and proofs |
//! | `spine` | the same for an application, one overload at a time |
//! | `elaborate` | the term with the inferred kinds written out |
//!
//! The paper lacks a conversion rule; ours is [`Store::equal`].

mod check;
mod elaborate;
mod kind_proof;
mod kinding;
mod problem;
mod rules;
mod spine;
#[cfg(test)]
pub(super) mod tests;
mod type_set;
mod typing;
mod unify;

use rustc_hash::FxHashMap;

use crate::deprecated::explicit::noting_derivation;
use crate::explicit::certify::certify_typing;
use crate::explicit::kernel::FomegaKernel;
use crate::explicit::proof_writer::ProofWriter;
use crate::explicit::{
    Binding, Calculus, Checker, Failure, Judged, Judgement, Notes, Scope, Store, Term, Traversal,
    TraversalState, Ty,
};
use crate::{Budget, Budgeted, GaveUp, Proof};
pub use problem::Problem;
pub use rules::Rule;

type Typed<T = Ty> = Judged<T, Problem>;

/// The state of one question.
pub struct Fomega<'b> {
    /// Its types.
    pub store: Store<'b>,
    /// What kinding and typing wrote down.
    pub notes: Notes,
    scope: Scope,
    /// The kind of each of the scope's types.
    kinds: Vec<Ty>,
    /// The unknown kinds in the order solved, so that a failed attempt can be undone.
    trail: Vec<u32>,
    /// For a `/\` term, the kind that the annotations under it force on its variable.
    forced: FxHashMap<usize, Option<Ty>>,
    /// Each visit to a binder with no written kind: the identity of the blank, and the kind given.
    blanks: Vec<(usize, Ty)>,
    /// Whether a type is in the set that an optional meet stands for.
    memberships: FxHashMap<(Ty, Ty), bool>,
    proof: Option<ProofWriter<Rule>>,
}

impl<'b> Fomega<'b> {
    /// A question that has done nothing yet.
    pub fn new(budget: &'b Budget) -> Self {
        Self {
            store: Store::new(budget),
            notes: Notes::default(),
            scope: Scope::default(),
            kinds: Vec::new(),
            trail: Vec::new(),
            forced: FxHashMap::default(),
            blanks: Vec::new(),
            memberships: FxHashMap::default(),
            proof: None,
        }
    }

    /// Checks a closed term against a type, and gives the proof. Its terms have the kinds written
    /// out that their types leave to inference.
    pub fn prove(&mut self, term: &Term, ty: Ty) -> Typed<Proof<Judgement, Rule>> {
        let term = self.write_kinds_in_types(term, ty)?;
        Ok(self.proving(|this| this.check_closed(&term, ty))?.1)
    }

    /// Gives the term that passed, which may have more kinds written out than `term`.
    fn check_closed(&mut self, term: &Term, expected: Ty) -> Typed<Term> {
        self.blanks.clear();
        self.check_kinds(term)?;
        let (start, has_blanks) = (self.checkpoint(), !self.blanks.is_empty());
        let checked = tried(self.check_term(term, expected))?;
        if checked.is_err()
            && has_blanks
            && let Some(explicit) = self.write_higher_kinds(term)?
        {
            self.retract(start);
            self.take_facts(start);
            self.check_kinds(&explicit)?;
            return self.check_term(&explicit, expected).map(|()| explicit);
        }
        checked.map(|()| term.clone())
    }

    /// Runs `body` under a type binder that stands for `ty`, which has `kind`.
    fn with_kinded_type<T>(
        &mut self,
        binding: &Binding,
        (ty, kind): (Ty, Ty),
        body: impl FnOnce(&mut Self) -> Typed<T>,
    ) -> Typed<T> {
        self.kinds.push(kind);
        let result = self.with_type(binding, (ty, Some(kind)), body);
        self.kinds.pop();
        result
    }

    /// Runs `body` under a type binder that stands for a new variable, which it is given.
    fn with_variable<T>(
        &mut self,
        binding: &Binding,
        kind: Ty,
        body: impl FnOnce(&mut Self, Ty) -> Typed<T>,
    ) -> Typed<T> {
        let variable = self.next_variable(binding, kind)?;
        self.with_kinded_type(binding, (variable, kind), |this| body(this, variable))
    }
}

/// Moves giving up to the outer result, so that `?` passes it on and a fault can be recovered from.
fn tried<T>(result: Typed<T>) -> Budgeted<Typed<T>> {
    match result {
        Err(Failure::GaveUp(reason)) => Err(reason),
        result => Ok(result),
    }
}

impl<'b> Traversal<'b> for Fomega<'b> {
    type Rule = Rule;

    #[inline]
    fn state(&mut self) -> TraversalState<'_, 'b, Rule> {
        let Self { store, notes, scope, proof, .. } = self;
        TraversalState { store, notes, scope, proof }
    }
}

impl<'b> Calculus<'b> for Fomega<'b> {
    fn store(&mut self) -> &mut Store<'b> {
        &mut self.store
    }

    fn fits(&mut self, have: Ty, wanted: Ty) -> Budgeted<bool> {
        Ok(self.store.missing(have, wanted)?.is_none())
    }

    fn usable(&mut self, ty: Ty) -> Budgeted<Ty> {
        Ok(ty)
    }

    fn admits(&mut self, kind: Ty, argument: Ty) -> Budgeted<bool> {
        let argument = self.store.export(argument)?;
        Ok(tried(self.annotation(&argument, kind))?.is_ok())
    }

    fn greatest(&self, _: Ty) -> Ty {
        Ty::TOP
    }

    fn has_kinds(&self) -> bool {
        true
    }
}

impl<'b> Checker<'b> for Fomega<'b> {
    type Problem = Problem;

    fn notes(&mut self) -> &mut Notes {
        &mut self.notes
    }

    /// The type with every conjunct.
    fn infer(&mut self, term: &Term) -> Typed {
        self.check_kinds(term)?;
        self.type_of(term)
    }

    fn check(&mut self, term: &Term, expected: Ty) -> Typed<()> {
        noting_derivation(self, |this| this.check_closed(term, expected).map(drop))
    }

    fn certify(&mut self, term: &Term, ty: Ty) -> Budgeted<bool> {
        let budget = self.store.budget;
        certify_typing(budget, FomegaKernel::new(budget), || {
            let term = self.write_kinds_in_types(term, ty)?;
            if self.has_blank_in_a_type(&term)? {
                return Typed::Err(GaveUp::Incomplete("the kernel infers no kinds").into());
            }
            let (term, proof) = self.proving(|this| this.check_closed(&term, ty))?;
            Ok((term, self.store.export(ty)?, proof))
        })
    }

    fn has_kernel(&self) -> bool {
        true
    }

    fn elaborate(&mut self, term: &Term, expected: Option<Ty>) -> Typed<Term> {
        self.write_kinds(term, expected)
    }
}
