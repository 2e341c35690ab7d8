//! All the long normal terms of a goal, by the size of their erasure.
//!
//! Each round goes through the terms of one size. The list is complete once a round has cut nothing for
//! its size, has chosen no type, and has left out only goals that the table proves empty.

use std::ops::RangeInclusive;

use super::agenda::{Agenda, Mode};
use super::{Accept, Judge, Search};
use crate::explicit::{Expr, Filling, Hole, Part, Term};
use crate::{Budget, Budgeted, GaveUp};

const MAY_BE_MORE: GaveUp =
    GaveUp::Incomplete("there may be more terms than those that the search can list");
/// What it may cost to look for a term that uses more of its variables.
const STEPS_FOR_A_BETTER_TERM: u64 = 12_000;
/// How many more nodes that term may have.
const MAX_GROWTH: u32 = 12;
/// A larger term is not made for reading.
const MAX_IMPROVED_SIZE: u64 = 200;

impl<'b> Search<'_, 'b> {
    /// Offers the terms for some holes, by their total size. Gives true once `accept` does, and false if
    /// there are no more. Terms that differ only in types may both be offered.
    pub(crate) fn enumerate(
        &mut self,
        holes: &[Hole],
        sizes: RangeInclusive<u32>,
        accept: Accept<'_, 'b>,
    ) -> Budgeted<bool> {
        for size in sizes {
            self.round = size;
            let is_enough = self.branch(|search| {
                search.fill_together(holes, Agenda::new(Mode::Every, size), accept)
            })?;
            if is_enough {
                return Ok(true);
            }
            let attempt = std::mem::take(&mut self.attempt);
            let closure = self.table.closure(&attempt, self.budget)?;
            if !closure.was_cut {
                return if closure.has_guessed { Err(MAY_BE_MORE) } else { Ok(false) };
            }
        }
        Err(MAY_BE_MORE)
    }

    /// `found`, or a small term that ignores fewer of its variables: for `T -> Opt T`, the one that
    /// wraps its argument. Using a variable is not worth a detour through the assumptions, such as
    /// `left (both x y)` for `x`, nor a test.
    pub(crate) fn improve(&mut self, visits: &[Hole], found: Term) -> Budgeted<Term> {
        let budget = self.budget;
        if found.size() > MAX_IMPROVED_SIZE {
            return Ok(found);
        }
        let first = Usage::of(&found, budget)?;
        if first.ignored == 0 {
            return Ok(found);
        }
        let (mut best, mut ignored) = (found, first.ignored);
        let most_constants = first.constants + first.constants.min(1);
        let mut visit = |_: &mut dyn Judge<'b>, mut fillings: Vec<Filling>| {
            let Some(Filling { term, .. }) = fillings.pop() else { return Ok(true) };
            let usage = Usage::of(&term, budget)?;
            if usage.ignored < ignored && usage.constants <= most_constants && !usage.has_test {
                (best, ignored) = (term, usage.ignored);
            }
            Ok(ignored == 0)
        };
        let steps = STEPS_FOR_A_BETTER_TERM.min(budget.left() / 4);
        budget.attempt(steps, || {
            self.enumerate(visits, first.nodes..=first.nodes + MAX_GROWTH, &mut visit)
        })?;
        Ok(best)
    }
}

/// What a term makes use of.
#[derive(Default)]
struct Usage {
    /// The size of its erasure.
    nodes: u32,
    /// How many of its binders have no use.
    ignored: u32,
    /// How often it names an assumption or a constant.
    constants: u32,
    has_test: bool,
    /// For each binder around the part in hand, whether it has been used.
    binders: Vec<bool>,
}

impl Usage {
    fn of(term: &Term, budget: &Budget) -> Budgeted<Self> {
        let mut usage = Self::default();
        usage.add(term, budget).map(|()| usage)
    }

    fn add(&mut self, term: &Term, budget: &Budget) -> Budgeted<()> {
        let (expr, mut parts) = (term.expr(), Vec::new());
        expr.for_each(|part| {
            parts.extend(if let Part::Term(part) = part { Some(part) } else { None })
        });
        self.nodes +=
            u32::from(!matches!(expr, Expr::TypeLambda(..) | Expr::TypeApply(..) | Expr::For(..)));
        self.has_test |= matches!(expr, Expr::If(..));
        let mut body = None;
        match expr {
            Expr::Bound(index) => self
                .binders
                .iter_mut()
                .nth_back(*index as usize)
                .into_iter()
                .for_each(|it| *it = true),
            Expr::Lambda(..) | Expr::Let(..) | Expr::Unpack(..) => body = parts.pop(),
            _ => self.constants += u32::from(parts.is_empty()),
        }
        parts.into_iter().try_for_each(|part| budget.descend(|| self.add(part, budget)))?;
        if let Some(body) = body {
            self.binders.push(false);
            budget.descend(|| self.add(body, budget))?;
            self.ignored += u32::from(self.binders.pop() == Some(false));
        }
        Ok(())
    }
}
