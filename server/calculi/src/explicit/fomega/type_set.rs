//! The set of all types of a term, written as one type.
//!
//! With no subtyping under arrows, `\x : A. M` with `M : B & C` has the unrelated types `A -> B`,
//! `A -> C`, `A -> B & C` and `A -> Top`. Their set is written `A -> Choice[B, C]`, with an *optional
//! meet*: the result may be the intersection of any of the parts, and likewise under `/\`. A conjunct
//! that ends in an optional meet is *flexible*.
//!
//! A part is taken whole or not at all. That matters after a substitution: `/\X. \x : X. x` has the
//! set `forall X. X -> Choice[X]`, so at `B & C` it has `B & C -> B & C` but not `B & C -> B`.
//!
//! `Bot`, which the calculus lacks, is the set of all types. It is that of a hole.

use super::Fomega;
use crate::Budgeted;
use crate::explicit::{Form, Ty};

/// A set of types that is closed under T-Meet-I and T-Meet-E. An ordinary type is one too: it
/// stands for the intersections of any of its conjuncts.
pub(super) type TypeSet = Ty;

impl Fomega<'_> {
    /// What stands for a function's result, where its body has these types.
    pub(super) fn optional_meet(&mut self, body: TypeSet) -> Budgeted<TypeSet> {
        let parts = self.store.conjuncts(body)?;
        self.store.intern(Form::Choice(parts.into()))
    }

    /// Whether a conjunct of a type set stands for more types than one.
    pub(super) fn is_flexible(&self, item: Ty) -> bool {
        item == Ty::BOT || matches!(self.store.form(self.result(item)), Form::Choice(_))
    }

    /// The type in the set that keeps every conjunct.
    pub(super) fn fullest_type(&mut self, type_set: TypeSet) -> Budgeted<Ty> {
        self.store.budget.descend(|| match self.store.form(type_set).clone() {
            Form::Meet(parts) | Form::Choice(parts) => {
                let parts = parts.iter().map(|&part| match self.is_flexible(part) {
                    true => self.fullest_type(part),
                    false => Ok(part),
                });
                let parts = parts.collect::<Budgeted<Vec<Ty>>>()?;
                self.store.meet(&parts)
            }
            _ if self.is_flexible(type_set) => {
                let result = self.fullest_type(self.result(type_set))?;
                self.with_result(type_set, result)
            }
            _ => Ok(type_set),
        })
    }

    /// The first conjunct of `wanted` that is not in the set.
    pub(super) fn missing_from_set(
        &mut self,
        type_set: TypeSet,
        wanted: Ty,
    ) -> Budgeted<Option<Ty>> {
        let items = self.store.conjuncts(type_set)?;
        self.missing_from_items(&items, wanted)
    }

    fn missing_from_items(&mut self, items: &[Ty], wanted: Ty) -> Budgeted<Option<Ty>> {
        let (flexible, rigid): (Vec<Ty>, Vec<Ty>) =
            items.iter().partition(|&&item| self.is_flexible(item));
        let wanted = self.store.conjuncts(wanted)?;
        let found = self.store.among(&wanted, &rigid)?;
        'wanted: for (conjunct, _) in wanted.into_iter().zip(found).filter(|(_, found)| !found) {
            for &item in &flexible {
                if self.contains_conjunct(item, conjunct)? {
                    continue 'wanted;
                }
            }
            return Ok(Some(conjunct));
        }
        Ok(None)
    }

    fn contains_conjunct(&mut self, flexible: Ty, conjunct: Ty) -> Budgeted<bool> {
        self.store.budget.spend(1)?;
        Ok(match (self.store.form(flexible).clone(), self.store.view(conjunct)?) {
            (Form::Arrow(this, optional_meet), Form::Arrow(that, result)) => {
                self.store.equal(this, that)?
                    && self.optional_meet_contains(optional_meet, result)?
            }
            (Form::Binder(_, _, this, optional_meet), Form::Binder(_, _, that, body)) => {
                self.unify(this, that)? && self.optional_meet_contains(optional_meet, body)?
            }
            _ => flexible == Ty::BOT,
        })
    }

    /// The type in the set `function` that gives an application of it the conjunct `wanted`, where
    /// `result` is the set of that application. For `A -> Choice[B, C]` and `B`, it is `A -> B`.
    pub(super) fn function_for(
        &mut self,
        function: TypeSet,
        result: TypeSet,
        wanted: Ty,
    ) -> Budgeted<Ty> {
        if !self.is_flexible(function) {
            return Ok(function);
        }
        for (part, instance) in
            self.parts(self.result(function)).into_iter().zip(self.parts(result))
        {
            if self.missing_from_set(instance, wanted)?.is_none() {
                let witness = self.witness(part, instance, wanted)?;
                return self.with_result(function, witness);
            }
        }
        self.fullest_type(function)
    }

    /// A type in the set `part` that has the conjunct `wanted` after a type application, where
    /// `instance` is what that application makes of `part`.
    fn witness(&mut self, part: Ty, instance: Ty, wanted: Ty) -> Budgeted<Ty> {
        if part == Ty::BOT {
            return Ok(if self.store.is_closed(wanted) { wanted } else { Ty::TOP });
        }
        if !self.is_flexible(part) {
            return Ok(part);
        }
        let wanted = self.store.head(wanted)?;
        let (wanted, mut kept) = (self.result(wanted), Vec::new());
        for (part, instance) in
            self.parts(self.result(part)).into_iter().zip(self.parts(self.result(instance)))
        {
            if !self.is_flexible(part) {
                kept.extend(self.store.missing(wanted, instance)?.is_none().then_some(part));
                continue;
            }
            for conjunct in self.store.conjuncts(wanted)? {
                if self.contains_conjunct(instance, conjunct)? {
                    kept.push(
                        self.store.budget.descend(|| self.witness(part, instance, conjunct))?,
                    );
                }
            }
        }
        let result = self.store.meet(&kept)?;
        self.with_result(part, result)
    }

    /// The result of an arrow, or the body of a quantifier.
    fn result(&self, ty: Ty) -> Ty {
        match *self.store.form(ty) {
            Form::Arrow(_, result) | Form::Binder(_, _, _, result) => result,
            _ => Ty::TOP,
        }
    }

    fn with_result(&mut self, ty: Ty, result: Ty) -> Budgeted<Ty> {
        match self.store.form(ty).clone() {
            Form::Arrow(from, _) => self.store.intern(Form::Arrow(from, result)),
            Form::Binder(binder, name, kind, _) => {
                self.store.intern(Form::Binder(binder, name, kind, result))
            }
            _ => Ok(ty),
        }
    }

    fn parts(&self, optional_meet: Ty) -> Vec<Ty> {
        match self.store.form(optional_meet) {
            Form::Choice(parts) => parts.to_vec(),
            _ => Vec::new(),
        }
    }

    /// Whether `wanted` is the intersection of some parts of `optional_meet`.
    fn optional_meet_contains(&mut self, optional_meet: Ty, wanted: Ty) -> Budgeted<bool> {
        if let Some(&known) = self.memberships.get(&(optional_meet, wanted)) {
            return Ok(known);
        }
        let mut items = Vec::new();
        for part in self.parts(optional_meet) {
            let conjuncts = self.store.conjuncts(part)?;
            if conjuncts.len() == 1 || self.store.missing(wanted, part)?.is_none() {
                items.extend(conjuncts);
            }
        }
        let contains =
            self.store.budget.descend(|| self.missing_from_items(&items, wanted))?.is_none();
        self.store.budget.reserve(32)?;
        self.memberships.insert((optional_meet, wanted), contains);
        Ok(contains)
    }
}
