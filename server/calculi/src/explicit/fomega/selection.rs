//! Descriptions: all the types of a term, as one type.
//!
//! With no subtyping under arrows, `\x : A. M` with `M : B & C` has the unrelated types `A -> B`,
//! `A -> C`, `A -> B & C` and `A -> Top`. They are described as `A -> Choice[B, C]`: the result may
//! be the intersection of any of the parts, and likewise under `/\`.
//!
//! A part is taken whole or not at all. That matters after a substitution: `/\X. \x : X. x` is
//! described as `forall X. X -> Choice[X]`, so at `B & C` it has `B & C -> B & C` but not
//! `B & C -> B`.
//!
//! `Bot`, which the calculus lacks, describes a hole: it stands for every type.

use super::Fomega;
use crate::Budgeted;
use crate::explicit::{Form, Ty};

impl Fomega<'_> {
    /// The description of a function's result, from that of its body.
    pub(super) fn choice(&mut self, body: Ty) -> Budgeted<Ty> {
        let parts = self.store.conjuncts(body)?;
        self.store.intern(Form::Choice(parts.into()))
    }

    /// Whether a conjunct of a description stands for more types than one.
    pub(super) fn is_flexible(&self, item: Ty) -> bool {
        item == Ty::BOT || matches!(self.store.form(self.result(item)), Form::Choice(_))
    }

    /// The described type that keeps every conjunct.
    pub(super) fn fullest(&mut self, description: Ty) -> Budgeted<Ty> {
        self.store.budget.descend(|| match self.store.form(description).clone() {
            Form::Meet(parts) | Form::Choice(parts) => {
                let parts = parts.iter().map(|&part| match self.is_flexible(part) {
                    true => self.fullest(part),
                    false => Ok(part),
                });
                let parts = parts.collect::<Budgeted<Vec<Ty>>>()?;
                self.store.meet(&parts)
            }
            _ if self.is_flexible(description) => {
                let result = self.fullest(self.result(description))?;
                self.with_result(description, result)
            }
            _ => Ok(description),
        })
    }

    /// The first conjunct of `wanted` that a term with this description does not have.
    pub(super) fn lacking(&mut self, description: Ty, wanted: Ty) -> Budgeted<Option<Ty>> {
        let items = self.store.conjuncts(description)?;
        self.uncovered(&items, wanted)
    }

    fn uncovered(&mut self, items: &[Ty], wanted: Ty) -> Budgeted<Option<Ty>> {
        let (flexible, rigid): (Vec<Ty>, Vec<Ty>) =
            items.iter().partition(|&&item| self.is_flexible(item));
        let wanted = self.store.conjuncts(wanted)?;
        let found = self.store.among(&wanted, &rigid)?;
        'wanted: for (conjunct, _) in wanted.into_iter().zip(found).filter(|(_, found)| !found) {
            for &item in &flexible {
                if self.offers(item, conjunct)? {
                    continue 'wanted;
                }
            }
            return Ok(Some(conjunct));
        }
        Ok(None)
    }

    fn offers(&mut self, flexible: Ty, conjunct: Ty) -> Budgeted<bool> {
        self.store.budget.spend(1)?;
        Ok(match (self.store.form(flexible).clone(), self.store.view(conjunct)?) {
            (Form::Arrow(this, choice), Form::Arrow(that, result)) => {
                self.store.equal(this, that)? && self.selects(choice, result)?
            }
            (Form::Binder(_, _, this, choice), Form::Binder(_, _, that, body)) => {
                self.unify(this, that)? && self.selects(choice, body)?
            }
            _ => flexible == Ty::BOT,
        })
    }

    /// The type to ask of a function, described by `function`, so that an application of it has
    /// `wanted`. `result` describes that application.
    pub(super) fn function_for(&mut self, function: Ty, result: Ty, wanted: Ty) -> Budgeted<Ty> {
        if !self.is_flexible(function) {
            return Ok(function);
        }
        for (part, instance) in
            self.parts(self.result(function)).into_iter().zip(self.parts(result))
        {
            if self.lacking(instance, wanted)?.is_none() {
                let witness = self.witness(part, instance, wanted)?;
                return self.with_result(function, witness);
            }
        }
        self.fullest(function)
    }

    /// A type described by `part` that has the conjunct `wanted` after the substitution that makes
    /// `instance` of `part`.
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
                if self.offers(instance, conjunct)? {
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

    fn parts(&self, choice: Ty) -> Vec<Ty> {
        match self.store.form(choice) {
            Form::Choice(parts) => parts.to_vec(),
            _ => Vec::new(),
        }
    }

    /// Whether `wanted` is the intersection of some parts of `choice`.
    fn selects(&mut self, choice: Ty, wanted: Ty) -> Budgeted<bool> {
        if let Some(&known) = self.selections.get(&(choice, wanted)) {
            return Ok(known);
        }
        let mut items = Vec::new();
        for part in self.parts(choice) {
            let conjuncts = self.store.conjuncts(part)?;
            if conjuncts.len() == 1 || self.store.missing(wanted, part)?.is_none() {
                items.extend(conjuncts);
            }
        }
        let selects = self.store.budget.descend(|| self.uncovered(&items, wanted))?.is_none();
        self.store.budget.reserve(32)?;
        self.selections.insert((choice, wanted), selects);
        Ok(selects)
    }
}
