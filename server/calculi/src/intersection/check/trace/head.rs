//! The spine of a head's type that a trace shows.

use super::{Extent, Occurrence, StepKind, Trace};
use crate::Budgeted;
use crate::intersection::check::{Closure, Fault};
use crate::intersection::types::{Ty, distinct};

impl<'t> Trace<'t, '_> {
    /// A variable of type `ty` with its arguments.
    pub(super) fn head(
        &mut self,
        place: Occurrence<'t>,
        ty: Ty,
        pending: &[usize],
        target: Option<Ty>,
    ) -> Budgeted<usize> {
        let places: Vec<_> = pending.iter().filter_map(|slot| self.slots[*slot].argument).collect();
        let closures: Vec<_> = places.iter().map(|(argument, _)| self.closure(*argument)).collect();
        // The types of the head and of its applications, each as the next argument needs it.
        let (mut stages, mut left, mut whole) = (Vec::new(), ty, place);
        for at in (0..places.len()).rev() {
            let Some(arrow) = self.choose(left, &closures[..=at], target)? else { break };
            stages.push(arrow);
            left = self.checker.cx.types.as_arrow(arrow).map_or(left, |(_, to)| to);
            whole = places[at].1;
        }
        let types = &mut self.checker.cx.types;
        if stages.len() < places.len() {
            let found = types.written(left)?;
            self.report(whole, Fault::NotAFunction { found });
        } else if let Some(needed) = target {
            if types.subtype(left, needed)? {
                stages.push(needed);
            } else {
                let fault =
                    Fault::Mismatch { needed: types.written(needed)?, found: types.written(left)? };
                self.report(whole, fault);
            }
        }
        let applied = pending.iter().rev().zip(places.iter().rev()).zip(&stages).enumerate();
        for (position, ((&slot, &(argument, _)), &arrow)) in applied {
            self.slots[slot].result = stages.get(position + 1).copied();
            let from = self.checker.cx.types.as_arrow(arrow).map(|(from, _)| from);
            // A lone argument is not checked first: down a long chain that would be quadratic.
            let is_culprit = self.extent == Extent::Fault
                && self.fault.is_none()
                && places.len() == 1
                && self.checker.root.is_normal();
            let step = match is_culprit {
                true => self.trace(argument, &mut Vec::new(), from)?,
                false => self.part(argument, from)?,
            };
            self.record(slot, step);
        }
        self.step(StepKind::Variable, place, stages.first().copied().unwrap_or(ty), Vec::new())
    }

    /// The arrow of `ty` for the next argument: one that works, or else one that comes close.
    fn choose(
        &mut self,
        ty: Ty,
        arguments: &[Closure<'t>],
        target: Option<Ty>,
    ) -> Budgeted<Option<Ty>> {
        let checker = &mut self.checker;
        let Some((&next, later)) = arguments.split_last().filter(|_| checker.cx.types.is_meet(ty))
        else {
            return Ok(checker.cx.types.as_arrow(ty).map(|_| ty));
        };
        let mut leading = Vec::new();
        for &arrow in checker.candidates(ty, target)?.iter() {
            if checker.can_reach(arrow, arguments.len(), target)? {
                leading.push(arrow);
            }
        }
        if let [only] = leading[..] {
            return Ok(Some(only));
        }
        if leading.is_empty() {
            return self.summary(ty, next);
        }
        let mut best = (0, None);
        for arrow in leading {
            let Some((from, to)) = checker.cx.types.as_arrow(arrow) else { continue };
            let is_taken = checker.check(next, Some(from))?.may_be_met();
            let is_finished = checker.check_spine(to, later, target)?.may_be_met();
            let score = 1 + 2 * u8::from(is_taken) + u8::from(is_finished);
            if score > best.0 {
                best = (score, Some(arrow));
            }
        }
        Ok(best.1)
    }

    /// Where no arrow of `ty` leads to the target: one arrow to all that the application does give.
    fn summary(&mut self, ty: Ty, argument: Closure<'t>) -> Budgeted<Option<Ty>> {
        let applicable_arrows = self.checker.applicable_arrows(ty, argument)?;
        let types = &mut self.checker.cx.types;
        let arrows = if applicable_arrows.is_empty() {
            types.conjuncts(ty).to_vec()
        } else {
            applicable_arrows
        };
        let domains = distinct(arrows.iter().filter_map(|arrow| Some(types.as_arrow(*arrow)?.0)));
        let Some(results) = types.results(&arrows)? else { return Ok(None) };
        let from = types.meet(&domains)?;
        types.arrow(from, results).map(Some)
    }
}
