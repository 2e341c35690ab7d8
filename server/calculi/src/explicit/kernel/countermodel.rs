//! Checks a countermodel with two truth values.
//!
//! Read a type as a formula: `->` is implication, records and `&` are conjunction, `Bot` is false,
//! and `Top`, `Bool` and `Nat` are true. A variable ranges over the truth values that imply its
//! bound, or over the truth tables of its kind.
//!
//! Then convertible types have the same value, and `S <: T` makes `S` imply `T`. By induction on the
//! rules, typing preserves truth: if `Γ |- t : T` and the types in `Γ` are true, so is `T`. So where
//! the assumptions are true and the goal is false, there is no term.

use rustc_hash::FxHashMap;

use super::Syntax;
use crate::base::budget::all;
use crate::explicit::{Binder, Declared, Form, Type};
use crate::{Budgeted, GaveUp};

/// One bit for the kind `*`. For an operator, its results side by side, that of the argument 0 lowest.
pub(crate) type TruthTable = u64;

const NO_TABLE: GaveUp = GaveUp::Incomplete("a type has no truth table of at most 64 bits");

/// Values under which a goal is false.
pub(crate) struct Countermodel {
    /// An atom for each of the goal's first quantifiers. One false instance makes a `forall` false.
    pub(crate) witnesses: Vec<Declared>,
    /// An atom that is not listed is as true as its classifier allows.
    pub(crate) values: FxHashMap<Declared, TruthTable>,
}

impl Countermodel {
    /// Whether all of `hypotheses` are true and `goal` is false. They are closed and of kind `*`.
    pub(crate) fn refutes<'t>(
        &self,
        hypotheses: impl IntoIterator<Item = &'t Type>,
        goal: &Type,
        syntax: &Syntax,
    ) -> Budgeted<bool> {
        let mut goal = goal.clone();
        for witness in &self.witnesses {
            let Some(instance) = syntax.instance_at(&goal, witness)? else { return Ok(false) };
            goal = instance;
        }
        let mut evaluator = Evaluator { syntax, values: &self.values, variables: Vec::new() };
        Ok(!evaluator.is_true(&goal)? && all(hypotheses, |it| evaluator.is_true(it))?)
    }
}

struct Evaluator<'a, 'b> {
    syntax: &'a Syntax<'b>,
    values: &'a FxHashMap<Declared, TruthTable>,
    /// The value and the kind of each bound variable, outermost first.
    variables: Vec<(TruthTable, Type)>,
}

impl Evaluator<'_, '_> {
    fn is_true(&mut self, ty: &Type) -> Budgeted<bool> {
        Ok(self.value(ty, &Form::Star.into())? == 1)
    }

    fn value(&mut self, ty: &Type, kind: &Type) -> Budgeted<TruthTable> {
        let (ty, budget) = (self.syntax.head(ty)?, self.syntax.budget);
        budget.descend(|| match (ty.form(), kind.form()) {
            (Form::Top | Form::Bool | Form::Nat, _) => self.all_true(kind),
            (Form::Bot, _) => Ok(0),
            (Form::Arrow(from, to), _) => Ok((!self.is_true(from)? || self.is_true(to)?).into()),
            (Form::Record(fields), _) => Ok(all(&**fields, |(_, ty)| self.is_true(ty))?.into()),
            (Form::Meet(parts), _) => parts
                .iter()
                .try_fold(self.all_true(kind)?, |table, part| Ok(table & self.value(part, kind)?)),
            (Form::Binder(Binder::Operator, _, _, body), Form::Arrow(from, to)) => {
                // This also refuses a kind whose table would not fit.
                self.width(kind)?;
                (0..=self.all_true(from)?).try_fold(0, |table, argument| {
                    let result = self.value_under((argument, from.clone()), body, to)?;
                    Ok(table | result << (argument * u64::from(self.width(to)?)))
                })
            }
            (Form::Binder(binder @ (Binder::Forall | Binder::Exists), _, classifier, body), _) => {
                // One false instance decides a `forall`, and one true instance an `exists`.
                let decisive = TruthTable::from(*binder == Binder::Exists);
                let (greatest, of_variable) = self.range(classifier)?;
                let is_decided = !all(0..=greatest, |value| {
                    Ok(self.value_under((value, of_variable.clone()), body, kind)? != decisive)
                })?;
                Ok(if is_decided { decisive } else { 1 - decisive })
            }
            _ => Ok(self.neutral(&ty)?.0),
        })
    }

    fn value_under(
        &mut self,
        variable: (TruthTable, Type),
        body: &Type,
        kind: &Type,
    ) -> Budgeted<TruthTable> {
        self.variables.push(variable);
        let value = self.value(body, kind);
        self.variables.pop();
        value
    }

    /// The value and the kind of a variable or an atom, with any number of arguments.
    fn neutral(&mut self, ty: &Type) -> Budgeted<(TruthTable, Type)> {
        match ty.form() {
            Form::Bound(index) => {
                self.variables.iter().nth_back(*index as usize).cloned().ok_or(NO_TABLE)
            }
            Form::Atom(atom) => {
                // Whatever value is given, an atom is never truer than its bound.
                let (greatest, kind) = self.range(atom.meaning())?;
                Ok((self.values.get(atom).map_or(greatest, |value| value & greatest), kind))
            }
            Form::Apply(operator, argument) => {
                let (table, kind) = self.syntax.budget.descend(|| self.neutral(operator))?;
                let Form::Arrow(from, to) = kind.form() else { return Err(NO_TABLE) };
                let start = self.value(argument, from)? * u64::from(self.width(to)?);
                Ok((table >> start & self.all_true(to)?, to.clone()))
            }
            _ => Err(NO_TABLE),
        }
    }

    /// The greatest value that a bound or a kind allows, and the kind of that value.
    fn range(&mut self, classifier: &Type) -> Budgeted<(TruthTable, Type)> {
        if self.syntax.is_kind(classifier)? {
            return Ok((self.all_true(classifier)?, classifier.clone()));
        }
        Ok((self.is_true(classifier)?.into(), Form::Star.into()))
    }

    /// The number of bits in a table of this kind.
    fn width(&self, kind: &Type) -> Budgeted<u32> {
        let Form::Arrow(from, to) = kind.form() else { return Ok(1) };
        let (from, to) =
            self.syntax.budget.descend(|| Budgeted::Ok((self.width(from)?, self.width(to)?)))?;
        let width = 2_u32.saturating_pow(from).saturating_mul(to);
        if width <= TruthTable::BITS { Ok(width) } else { Err(NO_TABLE) }
    }

    fn all_true(&self, kind: &Type) -> Budgeted<TruthTable> {
        Ok(TruthTable::MAX >> (TruthTable::BITS - self.width(kind)?))
    }
}
