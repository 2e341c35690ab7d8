//! Arguments and variables, which collect the types at which they are used.

use rustc_hash::FxHashSet;

use super::{Slot, Trace};
use crate::Budgeted;
use crate::intersection::types::Ty;

impl Trace<'_, '_> {
    /// The type of a variable whose scope has been retraced, or of an argument.
    pub(super) fn settle(&mut self, slot: usize) -> Budgeted<Ty> {
        if let Some(ty) = self.slots[slot].ty {
            return Ok(ty);
        }
        if self.slots[slot].uses.is_empty() {
            self.demand_of(slot, None)?;
        }
        let ty = self.checker.cx.types.meet(&self.slots[slot].uses)?;
        self.slots[slot].ty = Some(ty);
        Ok(ty)
    }

    /// Gives an argument or a flexible variable one more type.
    pub(super) fn demand_of(&mut self, slot: usize, target: Option<Ty>) -> Budgeted<Ty> {
        self.checker.cx.types.budget.spend(self.slots[slot].uses.len() / 16)?;
        if let Some(known) = target.filter(|target| self.slots[slot].uses.contains(target)) {
            return Ok(known);
        }
        let Some((value, _)) = self.slots[slot].argument else {
            let ty = self.or_any(target)?;
            self.slots[slot].uses.push(ty);
            return Ok(ty);
        };
        let step = self.part(value, target)?;
        Ok(self.record(slot, step))
    }

    pub(super) fn record(&mut self, slot: usize, step: usize) -> Ty {
        let (slot, ty) = (&mut self.slots[slot], self.steps[step].ty);
        slot.uses.push(ty);
        slot.steps.push(step);
        ty
    }

    /// The step that gives an argument all its types.
    pub(super) fn argument(&mut self, slot: usize) -> Budgeted<Option<usize>> {
        let Slot { argument: Some((place, _)), ref steps, .. } = self.slots[slot] else {
            return Ok(None);
        };
        let mut seen = FxHashSet::default();
        let rows: Vec<usize> =
            steps.iter().copied().filter(|step| seen.insert(self.steps[*step].ty)).collect();
        if rows.is_empty() { Ok(None) } else { self.meet(place, rows).map(Some) }
    }
}
