//! The types of a term's marked parts in each row.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::Checker;
use super::stacks::Stack;
use super::trace::{Extent, StepKind, Trace};
use crate::intersection::types::Ty;
use crate::lambda::Form;
use crate::written::Type;
use crate::{Budgeted, Mark, Name};

/// What is known of the marked parts of a term. Each list has one entry per row, and no repeats.
#[derive(Clone, Debug, Default)]
pub struct Annotations {
    /// The types of each subterm.
    pub types: BTreeMap<Mark, Vec<Type>>,
    /// The types of the variable of each abstraction and `let`.
    pub binders: BTreeMap<Mark, Vec<Type>>,
    /// What each hole is asked for.
    pub holes: BTreeMap<Mark, Vec<HoleRow>>,
}

/// One row of what a hole is asked for.
#[derive(Clone, Debug)]
pub struct HoleRow {
    /// The type that it must have.
    pub needed: Type,
    /// The written binders that it can see, outermost first.
    pub scope: Vec<(Name, Type)>,
}

impl Checker<'_, '_> {
    pub(in crate::intersection) fn annotate(mut self, goal: Ty) -> Budgeted<Annotations> {
        let budget = self.cx.types.budget;
        if self.fixed_point.is_some() {
            budget.attempt(budget.left() / 4, || self.constraint_for(goal))?;
        }
        let mut trace = Trace::new(self, Extent::Written);
        // What is traced before half of the budget is gone is still worth showing.
        budget.attempt(budget.left() / 2, || trace.root(goal))?;
        trace.annotations()
    }
}

impl Trace<'_, '_> {
    fn annotations(&mut self) -> Budgeted<Annotations> {
        let mut found = Annotations::default();
        let (mut types, mut binders, mut holes): (FxHashSet<_>, FxHashSet<_>, FxHashSet<_>) =
            Default::default();
        for at in 0..self.steps.len() {
            self.checker.cx.types.budget.spend(2)?;
            let step = &self.steps[at];
            let (kind, place, mut ty) = (step.kind, step.place, step.ty);
            let Some(mark) = place.term.mark() else { continue };
            let body = step.premises.last().map(|body| self.steps[*body].place.binders);
            match kind {
                StepKind::Meet | StepKind::Subsumption | StepKind::Reuse | StepKind::Gap => {
                    continue;
                }
                StepKind::Variable => ty = self.declared(at)?,
                StepKind::Abstraction | StepKind::Let => {
                    let binder = body.and_then(|body| self.binders.get(body, 0));
                    if let Some(bound) = binder.and_then(|binder| self.slots[binder.slot].ty)
                        && binders.insert((mark, bound))
                    {
                        let bound = self.checker.cx.types.written(bound)?;
                        found.binders.entry(mark).or_default().push(bound);
                    }
                }
                StepKind::Hole => {
                    let scope = self.visible(place.binders)?;
                    if holes.insert((mark, ty, scope.clone())) {
                        let types = &mut self.checker.cx.types;
                        let scope =
                            scope.into_iter().map(|(name, ty)| Ok((name, types.written(ty)?)));
                        let scope = scope.collect::<Budgeted<_>>()?;
                        let row = HoleRow { needed: types.written(ty)?, scope };
                        found.holes.entry(mark).or_default().push(row);
                    }
                }
                StepKind::Application | StepKind::Top => {}
            }
            if types.insert((mark, ty)) {
                found.types.entry(mark).or_default().push(self.checker.cx.types.written(ty)?);
            }
        }
        Ok(found)
    }

    /// The type that the context gives to the variable of a step.
    pub(super) fn declared(&mut self, step: usize) -> Budgeted<Ty> {
        let step = &self.steps[step];
        let declared = match step.place.term.form() {
            Form::Bound(index) => {
                let binder = self.binders.get(step.place.binders, *index);
                binder.and_then(|binder| self.slots[binder.slot].ty)
            }
            Form::Free(name) => self.checker.cx.assumed(name)?,
            _ => None,
        };
        Ok(declared.unwrap_or(step.ty))
    }

    /// The binders that no nearer one shadows, outermost first.
    fn visible(&self, binders: Stack) -> Budgeted<Vec<(Name, Ty)>> {
        let (mut seen, mut scope) = (FxHashSet::default(), Vec::new());
        for binder in self.binders.items(binders) {
            self.checker.cx.types.memory.charge(3, 64)?;
            if let (true, Some(ty)) = (seen.insert(binder.name), self.slots[binder.slot].ty) {
                scope.push((binder.name.clone(), ty));
            }
        }
        scope.reverse();
        Ok(scope)
    }
}
