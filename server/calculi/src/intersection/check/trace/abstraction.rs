//! Abstractions. A variable takes its type from its annotation, from the target, or from its uses.

use super::{Occurrence, Slot, StepKind, Trace};
use crate::intersection::check::Fault;
use crate::intersection::types::Ty;
use crate::lambda::Term;
use crate::{Budgeted, Name};

impl<'t> Trace<'t, '_> {
    pub(super) fn abstraction(
        &mut self,
        place: Occurrence<'t>,
        name: &'t Name,
        body: &'t Term,
        pending: &mut Vec<usize>,
        target: Option<Ty>,
    ) -> Budgeted<usize> {
        let (argument, types) = (pending.pop(), &mut self.checker.cx.types);
        let declared = place.term.written_annotation().map(|ty| types.intern(ty)).transpose()?;
        let (domain, rest) = match target.filter(|_| argument.is_none()) {
            None => (None, target),
            Some(needed) if let Some((from, to)) = types.introduction(needed) => {
                (Some(from), Some(to))
            }
            Some(needed) => {
                let needed = types.written(needed)?;
                self.report(place, Fault::UnexpectedFunction { needed });
                return self.gap(place, target);
            }
        };
        if let (Some(declared), Some(from), Some(to)) = (declared, domain, rest)
            && !self.checker.cx.types.takes(declared, from)?
        {
            let types = &mut self.checker.cx.types;
            let (needed, found) = (types.arrow(from, to)?, types.arrow(declared, to)?);
            let (needed, found) = (types.written(needed)?, types.written(found)?);
            self.report(place, Fault::Mismatch { needed, found });
        }
        if let (Some(argument), Some(_)) = (argument, declared) {
            self.demand_of(argument, declared)?;
        }
        // An annotated variable does not stand for its argument, so it has a slot of its own.
        let slot = match argument.filter(|_| declared.is_none()) {
            Some(argument) => argument,
            None => self.slot(Slot { ty: declared.or(domain), ..Slot::default() })?,
        };
        let inner = self.enter(place, name, slot)?.at(body);
        let body = self.trace(inner, pending, rest)?;
        let (from, to) = (self.settle(slot)?, self.steps[body].ty);
        let ty = self.checker.cx.types.arrow(from, to)?;
        let step = self.step(StepKind::Abstraction, place, ty, vec![body])?;
        let Some(domain) = domain.filter(|domain| *domain != from) else { return Ok(step) };
        let needed = self.checker.cx.types.arrow(domain, to)?;
        self.subsume(step, needed)
    }
}
