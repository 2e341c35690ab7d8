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
use crate::explicit::{Form, Part, Term, Ty, Type};

/// For each binder with no written kind, by the identity of the blank, the kind that it was given.
/// That is `None` if it differs between the instances of a `for`, or between overloads.
type Kinds = FxHashMap<usize, Option<Ty>>;

impl Fomega<'_> {
    /// The closed term with its kinds written out, as they are when it is typed: at `expected` if
    /// that is given. If it has no type, kinding alone decides them.
    pub(super) fn write_kinds(&mut self, term: &Term, expected: Option<Ty>) -> Typed<Term> {
        let kinds = self.inferred_kinds(term, expected)?;
        Ok(if kinds.is_empty() { term.clone() } else { self.with_kinds(term, &kinds)? })
    }

    /// Like [`Checker::elaborate`](crate::explicit::Checker::elaborate), but a term that has the type
    /// `expected` gets the very kinds that [`Fomega::prove`] writes.
    pub fn write_kinds_as_proved(&mut self, term: &Term, expected: Ty) -> Typed<Term> {
        let term =
            tried(self.write_kinds_in_types(term, expected))?.unwrap_or_else(|_| term.clone());
        self.write_kinds(&term, Some(expected))
    }

    /// A closed term of type `expected` with the kinds written out that its types leave out, as the
    /// kernel needs them. One stays blank if it differs between the instances of a `for`, or between
    /// overloads. The variable of a `/\` needs none, and is left as it is.
    pub(super) fn write_kinds_in_types(&mut self, term: &Term, expected: Ty) -> Typed<Term> {
        if !self.has_blank_in_a_type(term)? {
            return Ok(term.clone());
        }
        let term = self.check_closed(term, expected)?;
        let (kinds, budget) = (self.inferred_kinds(&term, Some(expected))?, self.store.budget);
        Ok(term.map_types(0, budget, &mut |ty, _| match ty.form() {
            Form::Omitted => Ok(ty.clone()),
            _ => ty.fill_kinds(budget, &|blank| self.kind_for_blank(blank, &kinds)),
        })?)
    }

    /// Whether a binder inside one of the term's types has no written kind.
    pub(super) fn has_blank_in_a_type(&self, term: &Term) -> Budgeted<bool> {
        let mut pending = vec![Part::Term(term)];
        while let Some(part) = pending.pop() {
            self.store.budget.spend(1)?;
            match part {
                Part::Term(term) => term.expr().for_each(|part| pending.push(part)),
                Part::Type(ty) => match ty.form() {
                    Form::Binder(_, _, kind, _) if matches!(kind.form(), Form::Omitted) => {
                        return Ok(true);
                    }
                    form => form.for_each(|part, _| pending.push(Part::Type(part))),
                },
            }
        }
        Ok(false)
    }

    fn inferred_kinds(&mut self, term: &Term, expected: Option<Ty>) -> Typed<Kinds> {
        self.blanks.clear();
        self.check_kinds(term)?;
        let mut kinds = self.take_kinds()?;
        if kinds.is_empty() {
            return Ok(kinds);
        }
        let notes = std::mem::take(&mut self.notes);
        let typed = match expected {
            Some(expected) => self.check_term(term, expected),
            None => self.type_of(term).map(drop),
        };
        self.notes = notes;
        if tried(typed)?.is_ok() {
            kinds.extend(self.take_kinds()?);
        }
        Ok(kinds)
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
        term.fill_kinds(self.store.budget, &|blank| self.kind_for_blank(blank, kinds))
    }

    fn kind_for_blank(&self, blank: &Type, kinds: &Kinds) -> Budgeted<Form<Type>> {
        match kinds.get(&blank.identity()) {
            Some(&Some(kind)) => self.store.export(kind).map(|kind| kind.form().clone()),
            _ => Ok(Form::Omitted),
        }
    }
}
