//! Keeps the trace of a term of BCD finite, where the term can be unfolded for ever.

use super::{Extent, Occurrence, Trace};
use crate::Budgeted;
use crate::intersection::check::Fault;
use crate::intersection::types::Ty;

impl<'t> Trace<'t, '_> {
    /// Retraces a subterm that is not applied. It spends the checker's allowance as the checker did.
    pub(super) fn question(
        &mut self,
        place: Occurrence<'t>,
        target: Option<Ty>,
    ) -> Budgeted<usize> {
        let is_unfolded = self.checker.fixed_point.is_some() && !self.checker.asks_nothing(target);
        let Some(needed) = target.filter(|_| is_unfolded) else {
            return self.trace(place, &mut Vec::new(), target);
        };
        let subject = self.closure(place);
        let fingerprint = self.checker.fingerprint(subject)?;
        let is_unsolvable = self.checker.fixed_point().unsolvable.contains(&fingerprint);
        // A variable stands for its argument, so the two are one question.
        let is_own = subject.term.identity() == place.term.identity();
        let is_new = !is_own || self.open.insert((fingerprint, needed));
        let may_fail = matches!(self.extent, Extent::Fault | Extent::Written);
        if may_fail && is_own && (is_unsolvable || !is_new) {
            let needed = self.checker.cx.types.written(needed)?;
            self.report(place, Fault::Mismatch { found: needed.clone(), needed });
            return self.gap(place, target);
        }
        let allowance = self.checker.fixed_point().allowance;
        self.checker.tighten_allowance(subject, needed)?;
        let step = self.trace(place, &mut Vec::new(), target);
        self.checker.fixed_point().allowance = allowance;
        if is_own && is_new {
            self.open.remove(&(fingerprint, needed));
        }
        step
    }
}
