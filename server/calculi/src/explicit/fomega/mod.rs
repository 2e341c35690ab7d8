//! Fω with intersections at every kind, after Birov, *Intersection types and overloading*.
//!
//! | file | decides |
//! | --- | --- |
//! | `kinding`, `unify` | `Γ \|- T : K`, inferring the kinds that are left out |
//! | `kind_rules` | the derivation of a kinding |
//! | `typing` | every type that a term has, as one description |
//! | `selection` | whether a type is among those that a description stands for |
//! | `check` | `Γ \|- e : T` from the top down, which finds faults, holes and derivations |
//! | `spine` | the same for an application, one overload at a time |
//! | `elaborate` | the term with the inferred kinds written out |
//!
//! The paper lacks a conversion rule; ours is [`Store::equal`].

mod check;
mod elaborate;
mod kind_rules;
mod kinding;
mod problem;
mod selection;
mod spine;
#[cfg(test)]
mod tests;
mod typing;
mod unify;

use rustc_hash::FxHashMap;

use crate::explicit::{
    Binding, Calculus, Checker, Failure, Judged, Notes, Scope, Store, Subject, Term, Ty,
};
use crate::{Budget, Budgeted};
pub use problem::Problem;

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
    selections: FxHashMap<(Ty, Ty), bool>,
}

impl<'b> Fomega<'b> {
    /// A question that has done nothing yet.
    pub fn new(budget: &'b Budget) -> Self {
        let (notes, scope, kinds, trail, forced, blanks, selections) = Default::default();
        Self { store: Store::new(budget), notes, scope, kinds, trail, forced, blanks, selections }
    }

    fn with_term<T>(
        &mut self,
        binding: &Binding,
        ty: Ty,
        body: impl FnOnce(&mut Self) -> Typed<T>,
    ) -> Typed<T> {
        self.notes.fact(&self.store, binding.mark, Subject::Term(ty))?;
        self.scope.terms.push((binding.name.clone(), ty));
        let result = body(self);
        self.scope.terms.pop();
        result
    }

    /// Runs `body` under a type binder that stands for `ty`.
    fn with_type<T>(
        &mut self,
        binding: &Binding,
        (ty, kind): (Ty, Ty),
        body: impl FnOnce(&mut Self) -> Typed<T>,
    ) -> Typed<T> {
        self.notes.fact(&self.store, binding.mark, Subject::Type(ty, Some(kind)))?;
        self.scope.types.push(ty);
        self.kinds.push(kind);
        let result = body(self);
        self.kinds.pop();
        self.scope.types.pop();
        result
    }

    /// Runs `body` under a type binder that stands for a new variable, which it is given.
    fn with_variable<T>(
        &mut self,
        binding: &Binding,
        kind: Ty,
        body: impl FnOnce(&mut Self, Ty) -> Typed<T>,
    ) -> Typed<T> {
        let variable = self.store.variable(&binding.name, self.scope.next_level(), kind)?;
        self.with_type(binding, (variable, kind), |this| body(this, variable))
    }
}

/// Tells a fault, after which something else may be tried, from giving up.
fn tried<T>(result: Typed<T>) -> Budgeted<Typed<T>> {
    match result {
        Err(Failure::GaveUp(reason)) => Err(reason),
        result => Ok(result),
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
        self.blanks.clear();
        self.check_kinds(term)?;
        let (start, has_blanks) = (self.notes.checkpoint(), !self.blanks.is_empty());
        let checked = tried(self.check_term(term, expected))?;
        if checked.is_err()
            && has_blanks
            && let Some(explicit) = self.write_higher_kinds(term)?
        {
            self.notes.retract(start);
            self.notes.take_facts(start);
            self.check_kinds(&explicit)?;
            return self.check_term(&explicit, expected);
        }
        checked
    }

    fn elaborate(&mut self, term: &Term, expected: Option<Ty>) -> Typed<Term> {
        self.write_kinds(term, expected)
    }
}
