//! Checks a countermodel in the Heyting algebra of a finite Kripke frame.
//!
//! A *truth value* is a set of worlds that is closed upwards. With one world there are just two. A
//! type of kind `*` has a truth value, and an operator is any function on the values of its kinds:
//!
//! | type | value |
//! | --- | --- |
//! | `Top`, `Bool`, `Nat`; `Bot` | Every world; none. |
//! | `S -> T` | The worlds above which each world of `S` is one of `T`. |
//! | A record, `S & T` | The intersection of the parts, for operators at each argument. |
//! | `forall X. T`, `{exists X, T}` | The intersection, or the union, over every value of the kind of `X`, or every one within its bound. |
//!
//! Convertible types have the same value, since substitution is function application. `S <: T` puts the
//! value of `S` within that of `T`: a variable is within its bound, a wider record intersects more, and
//! a greater bound makes `forall` intersect more and `exists` unite more. So the full rules hold, and
//! all weaker ones. By induction on the rules, if `Γ |- t : T` then `T` holds in each world where all of
//! `Γ` does. Unpacking needs intersection to distribute over union, as it does for sets, and both branches
//! of an `if` have its type. So if the assumptions hold everywhere and the goal doesn't, it has no term.
//!
//! Without quantifiers, `F A` and `F B` may have any two values, even if `A` and `B` have the same. A
//! normal term then has only parts of the given types, so the induction never meets a substitution.
//! `forall X. X` may occur all the same: it holds nowhere, so what is made from it holds where it does.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Syntax;
use crate::base::budget::all;
use crate::explicit::{Binder, Declared, Form, Type};
use crate::{Budgeted, GaveUp};

/// A set of worlds, a bit for each.
pub(crate) type Worlds = u128;

const NO_VALUE: GaveUp = GaveUp::Incomplete("a type has too many values to go through");

/// A frame, and values under which a goal fails in it.
pub(crate) struct Countermodel {
    /// For each world, those at or above it.
    pub(crate) above: Vec<Worlds>,
    /// An atom for each of the goal's first quantifiers. A term for the goal gives one for that
    /// instance, in which the arguments before it are assumed.
    pub(crate) witnesses: Vec<Declared>,
    /// The value of an atom at the tables of its arguments, one after the other. One that is not listed
    /// is as true as its classifier allows.
    pub(crate) values: FxHashMap<(Declared, Vec<Worlds>), Worlds>,
    /// If there are no quantifiers, the values of applications may be given here instead.
    pub(crate) applications: Vec<(Type, Worlds)>,
}

impl Countermodel {
    /// Whether all of `hypotheses` hold everywhere and `goal` doesn't. They are closed and of kind `*`.
    pub(crate) fn refutes(
        &self,
        mut hypotheses: Vec<Type>,
        goal: &Type,
        syntax: &Syntax,
    ) -> Budgeted<bool> {
        let mut goal = goal.clone();
        for witness in &self.witnesses {
            while let Form::Arrow(from, to) = syntax.head(&goal)?.form() {
                syntax.budget.spend(1)?;
                hypotheses.push(from.clone());
                goal = to.clone();
            }
            let Some(instance) = syntax.instance_at(&goal, witness)? else { return Ok(false) };
            goal = instance;
        }
        let is_preorder = |(world, &above): (usize, &Worlds)| {
            above >> world & 1 == 1 && self.interior(above) == above
        };
        if self.above.len() > Worlds::BITS as usize
            || !self.above.iter().enumerate().all(is_preorder)
        {
            return Ok(false);
        }
        let everywhere = self.interior(Worlds::MAX);
        let mut evaluator = Evaluator {
            syntax,
            model: self,
            everywhere,
            values: Vec::new(),
            variables: Vec::new(),
        };
        Ok(evaluator.value(&goal, &[])? != everywhere
            && all(&hypotheses, |it| Ok(evaluator.value(it, &[])? == everywhere))?)
    }

    /// The greatest truth value within a set.
    fn interior(&self, set: Worlds) -> Worlds {
        let is_inside = |&(_, above): &(usize, &Worlds)| above & !set == 0;
        self.above.iter().enumerate().filter(is_inside).map(|(world, _)| 1 << world).sum()
    }
}

/// The value of a type of any kind: its truth value at each list of arguments, in counting order.
#[derive(Clone)]
struct Table {
    kind: Type,
    entries: Rc<[Worlds]>,
}

struct Evaluator<'a, 'b> {
    syntax: &'a Syntax<'b>,
    model: &'a Countermodel,
    everywhere: Worlds,
    /// All the truth values in order, once they are needed.
    values: Vec<Worlds>,
    /// The bound variables, outermost first.
    variables: Vec<Table>,
}

impl Evaluator<'_, '_> {
    /// The truth value of a type with all the arguments that its kind asks for.
    fn value(&mut self, ty: &Type, arguments: &[Table]) -> Budgeted<Worlds> {
        let (ty, budget) = (self.syntax.head(ty)?, self.syntax.budget);
        budget.spend(self.model.above.len() / 8)?;
        budget.descend(|| match (ty.form(), arguments) {
            (Form::Top | Form::Bool | Form::Nat, _) => Ok(self.everywhere),
            (Form::Bot, _) => Ok(0),
            (Form::Arrow(from, to), _) => match self.value(from, &[])? {
                0 => Ok(self.everywhere),
                from => Ok(self.model.interior(!from | self.value(to, &[])?)),
            },
            (Form::Record(fields), _) => self.meet(fields.iter().map(|(_, ty)| ty), &[]),
            (Form::Meet(parts), _) => self.meet(parts.iter(), arguments),
            (Form::Binder(Binder::Operator, _, _, body), [first, rest @ ..]) => {
                self.value_under(first.clone(), body, rest)
            }
            (Form::Binder(Binder::Forall, _, _, body), _)
                if matches!(body.form(), Form::Bound(0)) =>
            {
                Ok(0)
            }
            (Form::Binder(..), _) if !self.model.applications.is_empty() => Err(NO_VALUE),
            (Form::Binder(binder @ (Binder::Forall | Binder::Exists), _, classifier, body), _) => {
                let (kind, bound) = self.range(classifier)?;
                let is_union = *binder == Binder::Exists;
                let (mut whole, last) =
                    if is_union { (0, self.everywhere) } else { (self.everywhere, 0) };
                let size = self.size(&kind)?;
                for number in 0..self.count(size)? {
                    let table =
                        Table { kind: kind.clone(), entries: self.entries(number, size)?.into() };
                    if whole == last {
                        break;
                    }
                    if table.entries[0] & !bound == 0 {
                        let instance = self.value_under(table, body, &[])?;
                        whole = if is_union { whole | instance } else { whole & instance };
                    }
                }
                Ok(whole)
            }
            (Form::Apply(..), _) if !self.model.applications.is_empty() => {
                for (other, value) in &self.model.applications {
                    if self.syntax.same_type(&ty, other)? {
                        return Ok(self.model.interior(*value));
                    }
                }
                Ok(0)
            }
            _ => self.neutral(&ty, arguments),
        })
    }

    fn meet<'t>(
        &mut self,
        mut parts: impl Iterator<Item = &'t Type>,
        arguments: &[Table],
    ) -> Budgeted<Worlds> {
        parts.try_fold(self.everywhere, |whole, part| match whole {
            0 => Ok(0),
            _ => Ok(whole & self.value(part, arguments)?),
        })
    }

    fn value_under(&mut self, variable: Table, body: &Type, rest: &[Table]) -> Budgeted<Worlds> {
        self.variables.push(variable);
        let value = self.value(body, rest);
        self.variables.pop();
        value
    }

    /// The value of a variable or an atom with its own arguments, and then `more`.
    fn neutral(&mut self, mut head: &Type, more: &[Table]) -> Budgeted<Worlds> {
        let mut arguments = Vec::new();
        while let Form::Apply(operator, argument) = head.form() {
            arguments.push(argument);
            head = operator;
        }
        let mut key = |this: &mut Self, kind: &Type| {
            let mut key = Vec::new();
            for (argument, kind) in arguments.drain(..).rev().zip(parameters(kind)) {
                key.extend(this.table(argument, kind)?);
            }
            key.extend(more.iter().flat_map(|table| table.entries.iter()));
            this.syntax.budget.spend(key.len()).map(|()| key)
        };
        match head.form() {
            Form::Bound(index) => {
                let table =
                    self.variables.iter().nth_back(*index as usize).cloned().ok_or(NO_VALUE)?;
                let mut place = 0;
                for value in key(self, &table.kind)? {
                    place =
                        place * self.values.len() + self.values.partition_point(|&it| it < value);
                }
                table.entries.get(place).copied().ok_or(NO_VALUE)
            }
            Form::Atom(atom) => {
                // Whatever is given, it is a truth value within the bound.
                let (kind, bound) = self.range(atom.meaning())?;
                let given = self.model.values.get(&(atom.clone(), key(self, &kind)?));
                Ok(given.map_or(bound, |&value| self.model.interior(value) & bound))
            }
            _ => Err(NO_VALUE),
        }
    }

    /// The entries of the table of a type of this kind.
    fn table(&mut self, ty: &Type, kind: &Type) -> Budgeted<Vec<Worlds>> {
        let sizes =
            parameters(kind).map(|kind| self.size(kind)).collect::<Budgeted<Vec<usize>>>()?;
        let entry_count = self.size(kind)?;
        let entry = |number| {
            let mut key = self.entries(number, sizes.iter().sum())?.into_iter();
            let argument = |(kind, &size): (&Type, &usize)| Table {
                kind: kind.clone(),
                entries: key.by_ref().take(size).collect(),
            };
            self.value(ty, &parameters(kind).zip(&sizes).map(argument).collect::<Vec<Table>>())
        };
        (0..entry_count).map(entry).collect()
    }

    /// The kind of a variable with this bound or kind, and the value that it stays within.
    fn range(&mut self, classifier: &Type) -> Budgeted<(Type, Worlds)> {
        match self.syntax.is_kind(classifier)? {
            true => Ok((classifier.clone(), self.everywhere)),
            false => Ok((Form::Star.into(), self.value(classifier, &[])?)),
        }
    }

    /// The number of entries in a table of this kind.
    fn size(&mut self, kind: &Type) -> Budgeted<usize> {
        let Form::Arrow(from, to) = kind.form() else { return Ok(1) };
        let (from, to) =
            self.syntax.budget.descend(|| Budgeted::Ok((self.size(from)?, self.size(to)?)))?;
        self.count(from)?.checked_mul(to).ok_or(NO_VALUE)
    }

    /// The number of lists of so many truth values.
    fn count(&mut self, length: usize) -> Budgeted<usize> {
        if self.values.is_empty() {
            self.syntax.budget.spend(usize::try_from(self.everywhere).map_err(|_| NO_VALUE)?)?;
            let is_value = |&set: &Worlds| self.model.interior(set) == set;
            self.values = (0..=self.everywhere).filter(is_value).collect();
        }
        u32::try_from(length).ok().and_then(|it| self.values.len().checked_pow(it)).ok_or(NO_VALUE)
    }

    /// The list of so many truth values that has this number in counting order.
    fn entries(&self, mut number: usize, length: usize) -> Budgeted<Vec<Worlds>> {
        self.syntax.budget.spend(1 + length)?;
        let mut entries = vec![0; length];
        for entry in entries.iter_mut().rev() {
            *entry = self.values[number % self.values.len()];
            number /= self.values.len();
        }
        Ok(entries)
    }
}

/// The kinds of the arguments of an operator of this kind.
fn parameters(mut kind: &Type) -> impl Iterator<Item = &Type> {
    std::iter::from_fn(move || {
        let Form::Arrow(from, to) = kind.form() else { return None };
        kind = to;
        Some(from)
    })
}
