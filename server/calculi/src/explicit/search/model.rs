//! Countermodels with two truth values.
//!
//! Read `->` as implication, records and `&` as conjunction, `Bot` as false and the other constants
//! as true. A quantifier ranges over the truth values that imply its bound, or over the truth tables
//! of its kind. Subtyping is then implication, and every typing rule keeps truth. So if the
//! assumptions can be true and the goal false, no term has the goal's type.

use rustc_hash::FxHashMap;

use super::{Row, Search};
use crate::explicit::{Binder, Form, Store, Ty};
use crate::{Budgeted, GaveUp};

/// A truth table: one bit for `*`, and for an operator its results in the order of its arguments.
type Table = u64;

const TOO_WIDE: GaveUp = GaveUp::Incomplete("a kind has too many truth tables");

struct Model<'s, 'b> {
    store: &'s mut Store<'b>,
    /// The free variables in the order met, each with its value. Values are tried downwards.
    choices: Vec<(Ty, Table)>,
    /// The values of closed types under these choices.
    known: FxHashMap<Ty, Table>,
    /// The values and kinds of the bound variables.
    bound: Vec<(Table, Ty)>,
}

impl Search<'_, '_> {
    /// Truth values under which some row fails.
    pub(super) fn refute(&mut self, rows: &[Row]) -> Budgeted<Option<Vec<(Ty, bool)>>> {
        for row in rows {
            let assumed = self.assumptions.iter().map(|&(_, ty)| ty);
            let premises: Vec<Ty> = row.terms.iter().copied().chain(assumed).collect();
            let (choices, known, bound) = Default::default();
            let mut model = Model { store: self.calculus.store(), choices, known, bound };
            let goal = model.open(row)?;
            if model.find(&premises, goal)? {
                let mut truths = Vec::new();
                for (variable, value) in std::mem::take(&mut model.choices) {
                    if model.kind_of(variable)? == Ty::STAR {
                        truths.push((variable, value == 1));
                    }
                }
                return Ok(Some(truths));
            }
        }
        Ok(None)
    }
}

impl Model<'_, '_> {
    /// The target with free variables for its leading quantifiers, so that their values are told.
    fn open(&mut self, row: &Row) -> Budgeted<Ty> {
        let (mut goal, mut level) = (row.target, row.types.len() as u32);
        while let Form::Binder(Binder::Forall, name, classifier, body) = self.store.view(goal)? {
            level += 1;
            let variable = self.store.variable(&name, level, classifier)?;
            goal = self.store.instantiate(body, &[variable])?;
        }
        Ok(goal)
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

    fn value(&mut self, ty: Ty, kind: Ty) -> Budgeted<Table> {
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

    fn compute(&mut self, ty: Ty, kind: Ty) -> Budgeted<Table> {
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
                let decisive = Table::from(binder == Binder::Exists);
                for value in 0..=greatest {
                    if self.under((value, kind), body, Ty::STAR)? == decisive {
                        return Ok(decisive);
                    }
                }
                1 - decisive
            }
            _ => self.neutral(ty)?.0,
        })
    }

    fn under(&mut self, variable: (Table, Ty), body: Ty, kind: Ty) -> Budgeted<Table> {
        self.bound.push(variable);
        let value = self.value(body, kind);
        self.bound.pop();
        value
    }

    /// The value and kind of a variable with arguments.
    fn neutral(&mut self, ty: Ty) -> Budgeted<(Table, Ty)> {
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
                    let classifier = self.store.classifier(ty)?.ok_or(TOO_WIDE)?;
                    let (greatest, _) = self.range(classifier)?;
                    self.choices.push((ty, greatest));
                    self.known.insert(ty, greatest);
                }
                Ok((self.known[&ty], self.kind_of(ty)?))
            }
        }
    }

    /// The greatest value that a classifier admits, and its kind.
    fn range(&mut self, classifier: Ty) -> Budgeted<(Table, Ty)> {
        match self.as_kind(classifier)? {
            Some(kind) => Ok((self.all_true(kind)?, kind)),
            None => Ok((self.value(classifier, Ty::STAR)?, Ty::STAR)),
        }
    }

    fn kind_of(&mut self, variable: Ty) -> Budgeted<Ty> {
        let classifier = self.store.classifier(variable)?.ok_or(TOO_WIDE)?;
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
            _ => Err(TOO_WIDE),
        }
    }

    /// The number of bits in a table of this kind.
    fn width(&self, kind: Ty) -> Budgeted<u32> {
        let Form::Arrow(from, to) = *self.store.form(kind) else { return Ok(1) };
        let (from, to) =
            self.store.budget.descend(|| Budgeted::Ok((self.width(from)?, self.width(to)?)))?;
        (from <= 6 && to << from <= Table::BITS).then(|| to << from).ok_or(TOO_WIDE)
    }

    fn all_true(&self, kind: Ty) -> Budgeted<Table> {
        Ok(Table::MAX >> (Table::BITS - self.width(kind)?))
    }
}
