//! Normal terms that only say a smaller one in a roundabout way.
//!
//! ```text
//! (fst M, snd M)                                  is  M
//! case M of inl x => inl x | inr y => inr y       is  M
//! case M of inl x => N | inr y => N               is  N
//! case M of inl x => f N | inr y => f P           is  f (case M of inl x => N | inr y => P)
//! ```
//!
//! The last is so for the components of pairs too. The enumeration leaves out two more itself: the
//! subject of a `case` in a branch, where it is `inl x` or `inr y`, and an `absurd` within another under
//! the same binders.

use crate::lambda::{Constant, Form, Term, equal_up_to_renaming, eta_normal_form};
use crate::{Budget, Budgeted};

/// Whether `term` has one of the forms above at its root.
pub(super) fn is_detour(term: &Term, budget: &Budget) -> Budgeted<bool> {
    if let Some([first, second]) = term.as_pair() {
        let (first, second) = (eta_normal_form(first, budget)?, eta_normal_form(second, budget)?);
        let wholes = (first.form().arguments_of(Constant::First))
            .zip(second.form().arguments_of(Constant::Second));
        return wholes
            .map_or(Ok(false), |([this], [that])| equal_up_to_renaming(this, that, budget));
    }
    let Some(case) = term.as_case() else { return Ok(false) };
    let [(_, left), (_, right)] = case.bodies();
    if injects_its_variable(left, 0, budget)? && injects_its_variable(right, 1, budget)? {
        return Ok(true);
    }
    let pairs = match (left.form(), right.form(), left.as_pair().zip(right.as_pair())) {
        (_, _, Some(([a, b], [c, d]))) => vec![(a, c), (b, d)],
        (Form::Apply(f, _), Form::Apply(g, _), None)
            if left.as_case().is_none() && !is_projection(f) =>
        {
            vec![(f, g), (left, right)]
        }
        _ => vec![(left, right)],
    };
    for (this, that) in pairs {
        // Once the variables of the branches are told apart, only a term without them is the same.
        let apart =
            that.renumbered(|index| if index == 0 { u32::MAX / 2 } else { index }, budget)?;
        if equal_up_to_renaming(this, &apart, budget)? {
            return Ok(true);
        }
    }
    Ok(false)
}

/// No `case` is put under these, so one around them is the only form that its term has.
fn is_projection(function: &Term) -> bool {
    matches!(function.as_constant(), Some(Constant::First | Constant::Second | Constant::Absurd))
}

/// Whether `body` is `inl x` or `inr x`, as `side` says, for the nearest variable `x`.
fn injects_its_variable(body: &Term, side: usize, budget: &Budget) -> Budgeted<bool> {
    let Some((_, argument)) = body.as_injection().filter(|it| it.0 == side) else {
        return Ok(false);
    };
    Ok(matches!(eta_normal_form(argument, budget)?.form(), Form::Bound(0)))
}
