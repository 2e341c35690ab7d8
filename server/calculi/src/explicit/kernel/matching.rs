//! First-order matching: what the type arguments of a variable must be for its result to equal a goal.
//!
//! For `f : forall X Y. G X -> Y -> F X` and the goal `F A`, `X` must be `A`. So the first argument needs
//! the type `G A`, and nothing is known of the second. Wherever there is doubt, as under an unknown
//! operator, the types may be equal and nothing is learnt.

use std::cell::Cell;

use super::Syntax;
use crate::Budgeted;
use crate::base::budget::all;
use crate::explicit::{Form, Type};

/// What is known of the loose indices of a pattern.
#[derive(Clone)]
pub(super) struct Match<'a, 'b> {
    syntax: &'a Syntax<'b>,
    /// A closed type for each index, if it must be that.
    values: Vec<Option<Type>>,
}

/// Whether a loose index heads a type in weak head normal form, which is under `depth` binders.
pub(super) fn is_flexible(mut ty: &Type, depth: u32) -> bool {
    while let Form::Apply(operator, _) = ty.form() {
        ty = operator;
    }
    matches!(ty.form(), Form::Bound(index) if *index >= depth)
}

impl<'a, 'b> Match<'a, 'b> {
    pub(super) fn new(syntax: &'a Syntax<'b>, indices: u32) -> Self {
        Self { syntax, values: vec![None; indices as usize] }
    }

    /// False only if no types for the loose indices of `pattern` make it `subject`, which has none.
    /// Both are under `depth` binders.
    pub(super) fn may_equal(
        &mut self,
        pattern: &Type,
        subject: &Type,
        depth: u32,
    ) -> Budgeted<bool> {
        use Form::*;
        let syntax = self.syntax;
        let (pattern, subject) = (syntax.head(pattern)?, syntax.head(subject)?);
        if pattern.loose_index_range() <= depth {
            return syntax.same_type(&pattern, &subject);
        }
        syntax.budget.descend(|| match (pattern.form(), subject.form()) {
            (Bound(index), _) if subject.loose_index_range() == 0 => {
                match self.values.get_mut((index - depth) as usize) {
                    Some(value) => syntax.same_type(value.get_or_insert(subject.clone()), &subject),
                    None => Ok(true),
                }
            }
            _ if is_flexible(&pattern, depth) => Ok(true),
            (Meet(_), _) | (_, Meet(_) | Top) => {
                all(syntax.conjuncts(&pattern)?, |part| self.may_be_among(&part, &subject, depth))
            }
            (Arrow(a, b), Arrow(c, d)) | (Apply(a, b), Apply(c, d)) => {
                Ok(self.may_equal(a, c, depth)? && self.may_equal(b, d, depth)?)
            }
            (Binder(this, _, _, a), Binder(that, _, _, b)) => {
                Ok(this == that && self.may_equal(a, b, depth + 1)?)
            }
            (this, that) => Ok(std::mem::discriminant(this) == std::mem::discriminant(that)),
        })
    }

    /// The same for a conjunct of a pattern, which must be among those of `subject`.
    fn may_be_among(&mut self, part: &Type, subject: &Type, depth: u32) -> Budgeted<bool> {
        if is_flexible(part, depth) {
            // It may become any number of conjuncts.
            let Form::Bound(index) = part.form() else { return Ok(true) };
            let Some(Some(value)) = self.values.get((index - depth) as usize) else {
                return Ok(true);
            };
            return Ok(self.syntax.missing_conjunct(subject, value)?.is_none());
        }
        let mut ways = Vec::new();
        for other in self.syntax.conjuncts(subject)? {
            self.syntax.budget.spend(self.values.len())?;
            let mut way = self.clone();
            if way.may_equal(part, &other, depth)? {
                ways.push(way);
            }
        }
        if let [only] = &ways[..] {
            self.values.clone_from(&only.values);
        }
        Ok(!ways.is_empty())
    }

    /// A type under only the first so many binders of the pattern, with their values put in. It is `Top`
    /// if one that it needs is not known.
    pub(super) fn instance(&self, ty: &Type, binders: u32) -> Budgeted<Type> {
        let (is_open, later) = (Cell::new(false), self.values.len() - binders as usize);
        let instance = self.syntax.substitute(ty, 0, &|index| {
            let value = self.values.get(later + index as usize).cloned().flatten();
            is_open.set(is_open.get() || value.is_none());
            Ok(value.unwrap_or_else(|| Form::Top.into()))
        })?;
        Ok(if is_open.get() { Form::Top.into() } else { instance })
    }
}
