//! The search for a countermodel in one Kripke frame. The kernel's `countermodel` says how a
//! type gets its truth value, and why one that fails has no term.
//!
//! This is backtracking with lazy assignment: an atom gets a value at some arguments, at first the
//! greatest, only when evaluation reaches it. Each value comes with the choices that it depends on. If
//! the result is no countermodel, the latest of those goes down (conflict-directed backjumping). For
//! `Not (Not A) -> A`, with one world above the root:
//!
//! ```text
//! A in both worlds      the goal holds, so A goes down
//! A in the upper one    Not A holds nowhere, so the goal fails at the root
//! ```

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::explicit::kernel::countermodel::Worlds;
use crate::explicit::{Binder, Form, Store, Ty};
use crate::{Budgeted, GaveUp};

const NO_VALUE: GaveUp = GaveUp::Incomplete("a type has too many values to go through");

/// A bit for each choice, by position. The last bit stands for all the rest.
type Reasons = u128;

/// The value of an atom at some arguments.
#[derive(Clone)]
struct Choice {
    atom: Ty,
    key: Vec<Worlds>,
    /// Its position among the truth values.
    value: usize,
    /// The earlier choices that ruled out the greater values.
    conflicts: Reasons,
}

/// As in the kernel, with the choices that it depends on.
#[derive(Clone)]
struct Table {
    kind: Ty,
    entries: Rc<[Worlds]>,
    reasons: Reasons,
}

pub(super) struct ModelFinder<'s, 'b> {
    store: &'s mut Store<'b>,
    above: Vec<Worlds>,
    everywhere: Worlds,
    /// All the truth values, in order.
    values: Vec<Worlds>,
    /// In the order met.
    choices: Vec<Choice>,
    positions: FxHashMap<(Ty, Vec<Worlds>), usize>,
    /// The values of closed types under these choices.
    known: FxHashMap<Ty, (Worlds, Reasons)>,
    /// The bound variables, outermost first.
    variables: Vec<Table>,
}

fn reason(position: usize) -> Reasons {
    1 << position.min(Reasons::BITS as usize - 1)
}

impl<'s, 'b> ModelFinder<'s, 'b> {
    pub(super) fn new(store: &'s mut Store<'b>, above: Vec<Worlds>) -> Budgeted<Self> {
        store.budget.spend(1 << above.len())?;
        let mut finder = Self {
            store,
            everywhere: above[0],
            above,
            values: Vec::new(),
            choices: Vec::new(),
            positions: FxHashMap::default(),
            known: FxHashMap::default(),
            variables: Vec::new(),
        };
        finder.values =
            (0..=finder.everywhere).filter(|&set| finder.interior(set) == set).collect();
        Ok(finder)
    }

    fn interior(&self, set: Worlds) -> Worlds {
        self.above
            .iter()
            .zip(0..)
            .map(|(above, world)| Worlds::from(above & !set == 0) << world)
            .sum()
    }

    /// The value of each atom at each list of arguments that matters, in the order met.
    pub(super) fn chosen(&mut self) -> Budgeted<Vec<(Ty, Vec<Worlds>, Worlds)>> {
        let choices = self.choices.clone();
        let chosen = |Choice { atom, key, value, .. }| {
            let value = if key.is_empty() { self.value(atom, &[])?.0 } else { self.values[value] };
            Ok((atom, key, value))
        };
        choices.into_iter().map(chosen).collect()
    }

    /// Whether some values make the premises hold everywhere, and not the goal.
    pub(super) fn find(&mut self, premises: &[Ty], goal: Ty) -> Budgeted<bool> {
        while let Some(mut reasons) = self.objection(premises, goal)? {
            let changed = loop {
                let Some(last) = self.choices.len().checked_sub(1) else { return Ok(false) };
                let choice = &mut self.choices[last];
                if reasons & reason(last) != 0 {
                    // The last bit stays for as long as an earlier choice has it too.
                    let is_shared = last >= Reasons::BITS as usize;
                    choice.conflicts |= if is_shared { reasons } else { reasons & !reason(last) };
                    if choice.value > 0 {
                        choice.value -= 1;
                        break last;
                    }
                    reasons = choice.conflicts;
                }
                self.choices.pop().map(|it| self.positions.remove(&(it.atom, it.key)));
            };
            self.store.budget.spend(1 + self.known.len() / 4)?;
            self.known.retain(|_, &mut (_, reasons)| reasons < reason(changed));
        }
        Ok(true)
    }

    /// The choices that make the goal hold or a premise fail, if any do.
    fn objection(&mut self, premises: &[Ty], goal: Ty) -> Budgeted<Option<Reasons>> {
        let (value, reasons) = self.value(goal, &[])?;
        if value == self.everywhere {
            return Ok(Some(reasons));
        }
        for &premise in premises {
            let (value, reasons) = self.evaluate(premise, &[], true)?;
            if value != self.everywhere {
                return Ok(Some(reasons));
            }
        }
        Ok(None)
    }

    fn value(&mut self, ty: Ty, arguments: &[Table]) -> Budgeted<(Worlds, Reasons)> {
        self.evaluate(ty, arguments, false)
    }

    /// The truth value of a type with all its arguments. If it `must_hold` and doesn't, any value but
    /// the greatest will do, so the first instance that fails is the whole reason.
    fn evaluate(
        &mut self,
        ty: Ty,
        arguments: &[Table],
        must_hold: bool,
    ) -> Budgeted<(Worlds, Reasons)> {
        let ty = self.store.head(ty)?;
        self.store.budget.descend(|| {
            let is_closed = arguments.is_empty() && self.store.is_closed(ty);
            if is_closed && let Some(&known) = self.known.get(&ty) {
                return Ok(known);
            }
            let value = self.compute(ty, arguments, must_hold)?;
            if is_closed && (!must_hold || value.0 == self.everywhere) {
                self.known.insert(ty, value);
            }
            Ok(value)
        })
    }

    fn compute(
        &mut self,
        ty: Ty,
        arguments: &[Table],
        must_hold: bool,
    ) -> Budgeted<(Worlds, Reasons)> {
        match self.store.form(ty).clone() {
            Form::Top | Form::Bool | Form::Nat => Ok((self.everywhere, 0)),
            Form::Bot => Ok((0, 0)),
            Form::Arrow(from, to) => Ok(match self.value(from, &[])? {
                (0, reasons) => (self.everywhere, reasons),
                (from, these) => match self.value(to, &[])? {
                    (to, those) if to == self.everywhere => (to, those),
                    (to, those) => (self.interior(!from | to), these | those),
                },
            }),
            Form::Record(fields) => self.meet(fields.len(), must_hold, |this, at| {
                this.evaluate(fields[at].1, &[], must_hold)
            }),
            Form::Meet(parts) | Form::Choice(parts) => {
                self.meet(parts.len(), must_hold, |this, at| {
                    this.evaluate(parts[at], arguments, must_hold)
                })
            }
            Form::Binder(Binder::Operator, _, _, body) => {
                let (first, rest) = arguments.split_first().ok_or(NO_VALUE)?;
                self.under(first.clone(), |this| this.value(body, rest))
            }
            Form::Binder(binder, _, classifier, body) => {
                let (kind, (bound, of_bound)) = self.range(classifier)?;
                let (size, is_union) = (self.size(kind)?, binder == Binder::Exists);
                // A union is the complement of the intersection of the complements.
                let flip = if is_union { self.everywhere } else { 0 };
                let must_hold = must_hold && !is_union;
                let (value, reasons) =
                    self.meet(self.count(size)?, must_hold, |this, number| {
                        let table =
                            Table { kind, entries: this.entries(number, size)?.into(), reasons: 0 };
                        if table.entries[0] & !bound != 0 {
                            return Ok((this.everywhere, 0));
                        }
                        let instance =
                            this.under(table, |this| this.evaluate(body, &[], must_hold))?;
                        Ok((instance.0 ^ flip, instance.1))
                    })?;
                Ok((value ^ flip, reasons | of_bound))
            }
            Form::Bound(_) | Form::Variable(_) | Form::Atom(_) | Form::Apply(..) => {
                self.neutral(ty, arguments)
            }
            Form::Alias(_) | Form::For(..) | Form::Star | Form::Omitted | Form::Unknown(_) => {
                Err(NO_VALUE)
            }
        }
    }

    /// The intersection of so many parts.
    fn meet(
        &mut self,
        count: usize,
        must_hold: bool,
        mut part: impl FnMut(&mut Self, usize) -> Budgeted<(Worlds, Reasons)>,
    ) -> Budgeted<(Worlds, Reasons)> {
        let mut whole = (self.everywhere, 0);
        for at in 0..count {
            let (value, reasons) = part(self, at)?;
            if value == 0 || must_hold && value != self.everywhere {
                return Ok((value, reasons));
            }
            whole = (whole.0 & value, whole.1 | reasons);
        }
        Ok(whole)
    }

    fn under<T>(&mut self, variable: Table, body: impl FnOnce(&mut Self) -> T) -> T {
        self.variables.push(variable);
        let result = body(self);
        self.variables.pop();
        result
    }

    /// The value of a variable or an atom with its own arguments, and then `more`.
    fn neutral(&mut self, mut head: Ty, more: &[Table]) -> Budgeted<(Worlds, Reasons)> {
        let mut arguments = Vec::new();
        while let Form::Apply(operator, argument) = *self.store.form(head) {
            arguments.push(argument);
            head = operator;
        }
        let variable = match *self.store.form(head) {
            Form::Bound(index) => self.variables.iter().nth_back(index as usize).cloned(),
            _ => None,
        };
        let (kind, (bound, mut reasons)) = match (&variable, self.store.classifier(head)?) {
            (Some(table), _) => (table.kind, (self.everywhere, table.reasons)),
            (None, classifier) => self.range(classifier.ok_or(NO_VALUE)?)?,
        };
        let mut key = Vec::new();
        for (argument, kind) in arguments.into_iter().rev().zip(self.parameters(kind)) {
            reasons |= self.tabulate(argument, kind, &mut key)?;
        }
        for table in more {
            key.extend(table.entries.iter());
            reasons |= table.reasons;
        }
        self.store.budget.spend(key.len())?;
        if let Some(table) = variable {
            let digit = |value| self.values.partition_point(|it| it < value);
            let place = key.iter().fold(0, |place, value| place * self.values.len() + digit(value));
            return Ok((*table.entries.get(place).ok_or(NO_VALUE)?, reasons));
        }
        let position = *self.positions.entry((head, key)).or_insert_with_key(|(_, key)| {
            let value = self.values.len() - 1;
            self.choices.push(Choice { atom: head, key: key.clone(), value, conflicts: 0 });
            self.choices.len() - 1
        });
        Ok((self.values[self.choices[position].value] & bound, reasons | reason(position)))
    }

    /// Adds the entries of the table of a type of this kind to `key`.
    fn tabulate(&mut self, ty: Ty, kind: Ty, key: &mut Vec<Worlds>) -> Budgeted<Reasons> {
        let (kinds, mut reasons) = (self.parameters(kind), 0);
        let sizes = kinds.iter().map(|&kind| self.size(kind)).collect::<Budgeted<Vec<usize>>>()?;
        for number in 0..self.size(kind)? {
            let mut entries = self.entries(number, sizes.iter().sum())?.into_iter();
            let argument = |(&kind, &size): (&Ty, &usize)| Table {
                kind,
                entries: entries.by_ref().take(size).collect(),
                reasons: 0,
            };
            let entry =
                self.value(ty, &kinds.iter().zip(&sizes).map(argument).collect::<Vec<_>>())?;
            key.push(entry.0);
            reasons |= entry.1;
        }
        Ok(reasons)
    }

    /// The kind of a variable with this bound or kind, and the value that it stays within.
    fn range(&mut self, classifier: Ty) -> Budgeted<(Ty, (Worlds, Reasons))> {
        let mut last = classifier;
        while let Form::Arrow(_, to) = *self.store.form(last) {
            self.store.budget.spend(1)?;
            last = to;
        }
        match self.store.form(last).ends_a_kind() {
            true => Ok((self.store.settle(classifier)?, (self.everywhere, 0))),
            false => Ok((Ty::STAR, self.value(classifier, &[])?)),
        }
    }

    fn parameters(&self, mut kind: Ty) -> Vec<Ty> {
        let mut parameters = Vec::new();
        while let Form::Arrow(from, to) = *self.store.form(kind) {
            parameters.push(from);
            kind = to;
        }
        parameters
    }

    /// The number of entries in a table of this kind.
    fn size(&self, kind: Ty) -> Budgeted<usize> {
        let Form::Arrow(from, to) = *self.store.form(kind) else { return Ok(1) };
        let (from, to) =
            self.store.budget.descend(|| Budgeted::Ok((self.size(from)?, self.size(to)?)))?;
        self.count(from)?.checked_mul(to).ok_or(NO_VALUE)
    }

    /// The number of lists of so many truth values.
    fn count(&self, length: usize) -> Budgeted<usize> {
        u32::try_from(length).ok().and_then(|it| self.values.len().checked_pow(it)).ok_or(NO_VALUE)
    }

    /// The list of so many truth values that has this number in counting order.
    fn entries(&self, mut number: usize, length: usize) -> Budgeted<Vec<Worlds>> {
        self.store.budget.spend(length)?;
        let mut entries = vec![0; length];
        for entry in entries.iter_mut().rev() {
            *entry = self.values[number % self.values.len()];
            number /= self.values.len();
        }
        Ok(entries)
    }
}
