//! The search for a countermodel with two truth values. The kernel's `countermodel` says how a type
//! is read as a formula, and why a false one has no term.
//!
//! This is backtracking with lazy assignment: a variable gets a value, at first the greatest, only
//! when evaluation reaches it. If the result is no countermodel, the latest variable that can go
//! down does, and those after it are forgotten. For `forall A B. A -> B`:
//!
//! ```text
//! A true, B true     A -> B is true, so B goes down
//! A true, B false    A -> B is false: a countermodel
//! ```

use rustc_hash::FxHashMap;

#[cfg(test)]
use super::tests::Fault;
use super::{Row, Search};
use crate::explicit::kernel::countermodel::TruthTable;
use crate::explicit::{Binder, Form, Store, Ty};
use crate::{Budgeted, GaveUp};

const NO_TABLE: GaveUp = GaveUp::Incomplete("a type has no truth table of at most 64 bits");

/// Values under which the hypotheses of a row are true and its target is false.
pub(super) struct Valuation {
    /// The position of the row.
    pub(super) row: usize,
    /// A free variable for each of the target's leading quantifiers.
    pub(super) opened: Vec<Ty>,
    /// The variables and atoms that matter, in the order met.
    pub(super) values: Vec<(Ty, TruthTable)>,
    /// Those of them that have the kind `*`.
    pub(super) truths: Vec<(Ty, bool)>,
}

struct ModelFinder<'s, 'b> {
    store: &'s mut Store<'b>,
    /// The free variables in the order met, each with its value. Values are tried downwards.
    choices: Vec<(Ty, TruthTable)>,
    /// The values of closed types under these choices.
    known: FxHashMap<Ty, TruthTable>,
    /// The values and kinds of the bound variables.
    bound: Vec<(TruthTable, Ty)>,
}

impl Search<'_, '_> {
    pub(super) fn find_countermodel(&mut self, rows: &[Row]) -> Budgeted<Option<Valuation>> {
        for (position, row) in rows.iter().enumerate() {
            let assumed = self.assumptions.iter().map(|&(_, ty)| ty);
            let premises: Vec<Ty> = row.terms.iter().copied().chain(assumed).collect();
            #[cfg(test)]
            let premises =
                if Fault::ModelIgnoresAssumptions.is_planted() { vec![] } else { premises };
            let mut finder = ModelFinder {
                store: self.calculus.store(),
                choices: Vec::new(),
                known: FxHashMap::default(),
                bound: Vec::new(),
            };
            let (opened, goal) = finder.open(row)?;
            if finder.find(&premises, goal)? {
                let (values, mut truths) = (std::mem::take(&mut finder.choices), Vec::new());
                for &(variable, value) in &values {
                    if finder.kind_of(variable)? == Ty::STAR {
                        truths.push((variable, value == 1));
                    }
                }
                return Ok(Some(Valuation { row: position, opened, values, truths }));
            }
        }
        Ok(None)
    }
}

impl ModelFinder<'_, '_> {
    /// Free variables for the target's leading quantifiers, so that their values are told, and the
    /// rest of the target.
    fn open(&mut self, row: &Row) -> Budgeted<(Vec<Ty>, Ty)> {
        let (mut opened, mut goal) = (Vec::new(), row.target);
        while let Form::Binder(Binder::Forall, name, classifier, body) = self.store.view(goal)? {
            let level = (row.types.len() + opened.len()) as u32 + 1;
            let variable = self.store.variable(&name, level, classifier)?;
            goal = self.store.instantiate(body, &[variable])?;
            opened.push(variable);
        }
        Ok((opened, goal))
    }

    fn find(&mut self, premises: &[Ty], goal: Ty) -> Budgeted<bool> {
        while self.holds(goal)? || !self.all_hold(premises.iter().copied())? {
            while self.choices.pop_if(|(_, value)| *value == 0).is_some() {}
            let Some((_, value)) = self.choices.last_mut() else { return Ok(false) };
            *value -= 1;
            self.store.budget.spend(self.choices.len())?;
            self.known = self.choices.iter().copied().collect();
        }
        Ok(true)
    }

    fn holds(&mut self, ty: Ty) -> Budgeted<bool> {
        Ok(self.value(ty, Ty::STAR)? == 1)
    }

    fn all_hold(&mut self, types: impl IntoIterator<Item = Ty>) -> Budgeted<bool> {
        for ty in types {
            if !self.holds(ty)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn value(&mut self, ty: Ty, kind: Ty) -> Budgeted<TruthTable> {
        let ty = self.store.head(ty)?;
        self.store.budget.descend(|| {
            // An intersection of `Top`s has every kind, so only values of kind `*` are remembered.
            let is_closed = kind == Ty::STAR && self.store.is_closed(ty);
            if is_closed && let Some(&known) = self.known.get(&ty) {
                return Ok(known);
            }
            let value = self.compute(ty, kind)?;
            if is_closed {
                self.known.insert(ty, value);
            }
            Ok(value)
        })
    }

    fn compute(&mut self, ty: Ty, kind: Ty) -> Budgeted<TruthTable> {
        Ok(match self.store.form(ty).clone() {
            Form::Top | Form::Bool | Form::Nat => self.all_true(kind)?,
            Form::Bot => 0,
            Form::Arrow(from, to) => (!self.holds(from)? || self.holds(to)?).into(),
            Form::Record(fields) => self.all_hold(fields.iter().map(|field| field.1))?.into(),
            Form::Meet(parts) | Form::Choice(parts) => {
                let all = self.all_true(kind)?;
                parts.iter().try_fold(all, |all, &part| Ok(all & self.value(part, kind)?))?
            }
            Form::Binder(Binder::Operator, _, _, body) => {
                let (from, to) = self.split(kind)?;
                let width = self.width(to)?;
                (0..=self.all_true(from)?).try_fold(0, |table, argument| {
                    Ok(table | self.under((argument, from), body, to)? << (argument as u32 * width))
                })?
            }
            Form::Binder(binder, _, classifier, body) => {
                let (greatest, kind) = self.range(classifier)?;
                let decisive = TruthTable::from(binder == Binder::Exists);
                for value in 0..=greatest {
                    if self.under((value, kind), body, Ty::STAR)? == decisive {
                        return Ok(decisive);
                    }
                }
                1 - decisive
            }
            Form::Bound(_) | Form::Variable(_) | Form::Atom(_) | Form::Apply(..) => {
                self.neutral(ty)?.0
            }
            Form::Alias(_) | Form::For(..) | Form::Star | Form::Omitted | Form::Unknown(_) => {
                return Err(NO_TABLE);
            }
        })
    }

    fn under(&mut self, variable: (TruthTable, Ty), body: Ty, kind: Ty) -> Budgeted<TruthTable> {
        self.bound.push(variable);
        let value = self.value(body, kind);
        self.bound.pop();
        value
    }

    /// The value and kind of a variable with arguments.
    fn neutral(&mut self, ty: Ty) -> Budgeted<(TruthTable, Ty)> {
        match *self.store.form(ty) {
            Form::Bound(index) => Ok(self.bound[self.bound.len() - 1 - index as usize]),
            Form::Apply(operator, argument) => {
                let (table, kind) = self.store.budget.descend(|| self.neutral(operator))?;
                let (from, to) = self.split(kind)?;
                let start = self.value(argument, from)? as u32 * self.width(to)?;
                Ok((table >> start & self.all_true(to)?, to))
            }
            _ => {
                if !self.known.contains_key(&ty) {
                    let classifier = self.store.classifier(ty)?.ok_or(NO_TABLE)?;
                    let (greatest, _) = self.range(classifier)?;
                    self.choices.push((ty, greatest));
                    self.known.insert(ty, greatest);
                }
                Ok((self.known[&ty], self.kind_of(ty)?))
            }
        }
    }

    /// The greatest value that a classifier admits, and its kind.
    fn range(&mut self, classifier: Ty) -> Budgeted<(TruthTable, Ty)> {
        match self.as_kind(classifier)? {
            Some(kind) => Ok((self.all_true(kind)?, kind)),
            None => Ok((self.value(classifier, Ty::STAR)?, Ty::STAR)),
        }
    }

    fn kind_of(&mut self, variable: Ty) -> Budgeted<Ty> {
        let classifier = self.store.classifier(variable)?.ok_or(NO_TABLE)?;
        Ok(self.as_kind(classifier)?.unwrap_or(Ty::STAR))
    }

    fn as_kind(&mut self, classifier: Ty) -> Budgeted<Option<Ty>> {
        let mut last = classifier;
        while let Form::Arrow(_, to) = *self.store.form(last) {
            self.store.budget.spend(1)?;
            last = to;
        }
        self.store.form(last).ends_a_kind().then(|| self.store.settle(classifier)).transpose()
    }

    fn split(&self, kind: Ty) -> Budgeted<(Ty, Ty)> {
        match *self.store.form(kind) {
            Form::Arrow(from, to) => Ok((from, to)),
            _ => Err(NO_TABLE),
        }
    }

    /// The number of bits in a table of this kind.
    fn width(&self, kind: Ty) -> Budgeted<u32> {
        let Form::Arrow(from, to) = *self.store.form(kind) else { return Ok(1) };
        let (from, to) =
            self.store.budget.descend(|| Budgeted::Ok((self.width(from)?, self.width(to)?)))?;
        (from <= 6 && to << from <= TruthTable::BITS).then(|| to << from).ok_or(NO_TABLE)
    }

    fn all_true(&self, kind: Ty) -> Budgeted<TruthTable> {
        Ok(TruthTable::MAX >> (TruthTable::BITS - self.width(kind)?))
    }
}
