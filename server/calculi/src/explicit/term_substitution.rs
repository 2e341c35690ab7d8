//! Substitution in typed terms. Term and type binders are counted apart.

use std::cell::Cell;

use super::kernel::Syntax;
use super::{Expr, Form, Term, Type};
use crate::{Budget, Budgeted};

/// A number of binders of each sort.
#[derive(Clone, Copy, Default)]
pub(super) struct Depth {
    pub(super) terms: u32,
    pub(super) types: u32,
}

impl Term {
    /// `self[argument/x]`, where `self` is the body of a term binder of `x`. Nothing is captured.
    pub fn substitute(&self, argument: &Self, budget: &Budget) -> Budgeted<Self> {
        let syntax = Syntax::new(budget);
        self.map_loose_variables(Depth::default(), budget, &|index, depth| match index {
            0 => argument.shift(depth, &syntax),
            _ => Self::build(Expr::Bound(index - 1 + depth.terms), budget),
        })
    }

    /// `self[argument/X]`, where `self` is the body of a type binder of `X`. Nothing is captured.
    pub fn substitute_type(&self, argument: &Type, budget: &Budget) -> Budgeted<Self> {
        Syntax::new(budget).instantiate_term(self, argument)
    }

    /// The body of a term binder as it reads without that binder, unless it uses the variable.
    pub(super) fn without_term_binder(&self, budget: &Budget) -> Budgeted<Option<Self>> {
        let is_used = Cell::new(false);
        let lowered = self.map_loose_variables(Depth::default(), budget, &|index, depth| {
            is_used.set(is_used.get() || index == 0);
            Self::build(Expr::Bound(index.saturating_sub(1) + depth.terms), budget)
        })?;
        Ok((!is_used.get()).then_some(lowered))
    }

    /// The term as it reads under more binders.
    pub(super) fn shift(&self, by: Depth, syntax: &Syntax) -> Budgeted<Self> {
        let mut term = self.clone();
        if by.types > 0 {
            let shift = |index| syntax.build(Form::Bound(index + by.types));
            term = syntax.substitute_in_term(&term, &shift)?;
        }
        if by.terms > 0 {
            term = term.map_loose_variables(Depth::default(), syntax.budget, &|index, depth| {
                Self::build(Expr::Bound(index + by.terms + depth.terms), syntax.budget)
            })?;
        }
        Ok(term)
    }

    /// Replaces each loose term variable. `replace` is told its index as seen from outside the term,
    /// and the binders passed on the way to it.
    fn map_loose_variables(
        &self,
        depth: Depth,
        budget: &Budget,
        replace: &impl Fn(u32, Depth) -> Budgeted<Self>,
    ) -> Budgeted<Self> {
        let mut expr = self.expr().clone();
        // Which immediate subterm is under a new term binder.
        let body = match expr {
            Expr::Bound(index) if index >= depth.terms => {
                return replace(index - depth.terms, depth);
            }
            Expr::Lambda(..) => Some(0),
            Expr::Let(..) | Expr::Unpack(..) => Some(1),
            _ => None,
        };
        for (position, (part, type_binders)) in expr.parts_mut().0.into_iter().enumerate() {
            let terms = depth.terms + u32::from(body == Some(position));
            let depth = Depth { terms, types: depth.types + type_binders };
            *part = budget.descend(|| part.map_loose_variables(depth, budget, replace))?;
        }
        Self::build(expr, budget)
    }
}
