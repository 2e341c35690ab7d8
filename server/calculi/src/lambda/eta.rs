//! η-reduction: `\x. M x` becomes `M` where `x` is not free in `M`.

use rustc_hash::FxHashMap;

use super::{Form, Memo, Term};
use crate::{Budget, Budgeted};

/// The term with every η-redex contracted. It must have no `case`, whose branches would count as such.
pub(crate) fn eta_normal_form(term: &Term, budget: &Budget) -> Budgeted<Term> {
    shorten(term, &mut Memo::default(), budget)
}

fn shorten(term: &Term, memo: &mut Memo, budget: &Budget) -> Budgeted<Term> {
    memo.recall(term, 0, budget, |memo| {
        let term = term.map_parts(budget, |part, _| shorten(part, memo, budget))?;
        Ok(eta_contractum(&term, budget)?.unwrap_or(term))
    })
}

/// `M`, if the term is `\x. M x` and `x` is not free in `M`. The pair of `\x. (a, x)` is no `M x`.
pub(super) fn eta_contractum(term: &Term, budget: &Budget) -> Budgeted<Option<Term>> {
    if let Form::Lambda(_, body) = term.form()
        && let Form::Apply(function, argument) = body.form()
        && matches!(argument.form(), Form::Bound(0))
        && body.as_pair().is_none()
        && !uses_nearest_binder(function, budget)?
    {
        return function.renumbered(|index| index - 1, budget).map(Some);
    }
    Ok(None)
}

/// Whether the loose variable 0 occurs in `term`.
pub(super) fn uses_nearest_binder(term: &Term, budget: &Budget) -> Budgeted<bool> {
    uses(term, 0, &mut FxHashMap::default(), budget)
}

/// Whether the loose variable `index` occurs in `term`.
fn uses(
    term: &Term,
    index: u32,
    known: &mut FxHashMap<(usize, u32), bool>,
    budget: &Budget,
) -> Budgeted<bool> {
    if term.loose_index_range() <= index + 1 {
        return Ok(term.loose_index_range() == index + 1);
    }
    if let Some(&used) = known.get(&(term.identity(), index)) {
        return Ok(used);
    }
    let mut part = |part, index| budget.descend(|| uses(part, index, known, budget));
    let used = match term.form() {
        Form::Lambda(_, body) => part(body, index + 1)?,
        Form::Apply(function, argument) => part(function, index)? || part(argument, index)?,
        Form::Let(_, value, body) => part(value, index)? || part(body, index + 1)?,
        Form::Bound(_) | Form::Free(_) | Form::Literal(_) | Form::Hole => false,
    };
    known.insert((term.identity(), index), used);
    Ok(used)
}
