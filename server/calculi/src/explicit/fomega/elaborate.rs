//! Elaboration: writes the kinds that inference found onto the binders that left them out.
//!
//! What decides a kind may be far from its binder, and reduction may take it away:
//!
//! ```text
//! \x : (forall X. A). x [List]        X : * -> *, which only typing the body shows
//! (/\K. \x : (forall X. K X). x) [F]  X has the kind of F's argument, also once `F X` is reduced
//! ```

use rustc_hash::FxHashMap;

use super::{Fomega, Typed, tried};
use crate::Budgeted;
use crate::explicit::{Form, Term, Ty, Type};

/// For each binder with no written kind, by the identity of the blank, the kind that it was given.
/// That is `None` if it differs between the instances of a `for`, or between overloads.
type Kinds = FxHashMap<usize, Option<Ty>>;

impl Fomega<'_> {
    /// The closed term with its kinds written out, as they are when it is typed: at `expected` if
    /// that is given. If it has no type, kinding alone decides them.
    pub(super) fn write_kinds(&mut self, term: &Term, expected: Option<Ty>) -> Typed<Term> {
        self.blanks.clear();
        self.check_kinds(term)?;
        if self.blanks.is_empty() {
            return Ok(term.clone());
        }
        let mut kinds = self.take_kinds()?;
        let notes = std::mem::take(&mut self.notes);
        let typed = match expected {
            Some(expected) => self.check_term(term, expected),
            None => self.type_of(term).map(drop),
        };
        self.notes = notes;
        if tried(typed)?.is_ok() {
            kinds.extend(self.take_kinds()?);
        }
        Ok(self.with_kinds(term, &kinds)?)
    }

    /// The closed term with those kinds written out that typing it decides to be other than `*`,
    /// if there are any. Checking from the top down meets a binder before what decides it.
    pub(super) fn write_higher_kinds(&mut self, term: &Term) -> Budgeted<Option<Term>> {
        let notes = std::mem::take(&mut self.notes);
        self.blanks.clear();
        let typed = self.type_of(term);
        self.notes = notes;
        let mut kinds = if tried(typed)?.is_ok() { self.take_kinds()? } else { Kinds::default() };
        kinds.retain(|_, kind| kind.is_some_and(|kind| kind != Ty::STAR));
        (!kinds.is_empty()).then(|| self.with_kinds(term, &kinds)).transpose()
    }

    fn take_kinds(&mut self) -> Budgeted<Kinds> {
        let mut kinds = Kinds::default();
        for (blank, unknown) in std::mem::take(&mut self.blanks) {
            let kind = Some(self.store.settle(unknown)?);
            let known = kinds.entry(blank).or_insert(kind);
            *known = kind.filter(|_| *known == kind);
        }
        Ok(kinds)
    }

    fn with_kinds(&self, term: &Term, kinds: &Kinds) -> Budgeted<Term> {
        term.fill_kinds(self.store.budget, &|blank| match kinds.get(&blank.identity()) {
            Some(&Some(kind)) => self.store.export(kind).map(|kind| kind.form().clone()),
            _ => Ok(Form::<Type>::Omitted),
        })
    }
}
