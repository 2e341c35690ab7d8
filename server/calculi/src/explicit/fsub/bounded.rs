//! Completely bounded quantification (exercise 28.5.6): the full rule for quantifiers, and no `Top`.
//!
//! `Top` still marks a variable that has no bound, but is no type: nothing is promoted to it, and a
//! quantifier with a bound is never related to one without. Records have no width subtyping, since
//! `{}` would be a `Top` for records, and there is no `Bot`.
//!
//! Subtyping ends. The *size* of a type counts its nodes with each bounded variable replaced by its
//! bound. No rule relates types of two sizes, by induction on derivations. SA-All compares the bounds
//! first, so it gives `X` a new bound only if that has the size of the old one, and then no type
//! changes its size. That is the step at which the proof of theorem 28.3.5 fails for full F<:. So each
//! premise has smaller types than its conclusion, except that of SA-Trans-TVar, which has types of the
//! same size and, on its left, an earlier variable or none.

use super::{Fsub, Rules};
use crate::explicit::{Form, Ty};
use crate::{Budget, Budgeted};

impl<'b> Fsub<'b> {
    /// A question about completely bounded quantification. `Top` may be in its types only as the
    /// whole bound of a variable, and `Bot` not at all.
    pub fn completely_bounded(budget: &'b Budget) -> Self {
        let mut this = Self::new(Rules { full: true, bot: false }, budget);
        this.store.has_top = false;
        this
    }

    /// Whether this is [completely bounded](Self::completely_bounded) quantification.
    pub fn is_completely_bounded(&self) -> bool {
        !self.store.has_top
    }

    /// Whether this classifier says that its variable has no bound, so that no rule looks at it.
    pub(super) fn is_no_bound(&self, classifier: Ty) -> bool {
        self.is_completely_bounded() && classifier == Ty::TOP
    }

    /// Whether the forms of two types keep them from being related, where full F<: might relate them.
    pub(super) fn differ_in_shape(&self, lower: Ty, upper: Ty) -> bool {
        self.is_completely_bounded()
            && match (self.store.form(lower), self.store.form(upper)) {
                (Form::Record(have), Form::Record(wanted)) => have.len() > wanted.len(),
                (&Form::Binder(_, _, this, _), &Form::Binder(_, _, that, _)) => {
                    self.is_no_bound(this) != self.is_no_bound(that)
                }
                _ => false,
            }
    }

    /// Whether `Top` is in a type other than as the mark of an unbounded variable.
    pub(super) fn mentions_top(&self, ty: Ty) -> Budgeted<bool> {
        let (mut pending, mut seen) = (vec![ty], rustc_hash::FxHashSet::default());
        while let Some(ty) = pending.pop() {
            self.store.budget.spend(1)?;
            match self.store.form(ty) {
                Form::Top => return Ok(true),
                _ if !seen.insert(ty) => {}
                &Form::Binder(_, _, Ty::TOP, body) => pending.push(body),
                form => form.for_each(|&part, _| pending.push(part)),
            }
        }
        Ok(false)
    }
}

#[cfg(test)]
mod tests;
