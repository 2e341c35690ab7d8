//! A check retraced slowly, to give every subterm a type. Errors, hover and derivations read it.
//!
//! The checker says which spine of each head works. The variable of a redex gets the
//! intersection of the types at which it is used, and so does the argument.

mod abstraction;
mod head;
mod slots;
mod unfolding;

use rustc_hash::{FxHashMap, FxHashSet};

use super::fingerprint::Fingerprint;
use super::stacks::{Stack, Stacks};
use super::{Binding, Checker, Closure, Constraint, Fault, is_redex};
use crate::intersection::Mode;
use crate::intersection::types::Ty;
use crate::lambda::{Form, Literal, Term};
use crate::{Budgeted, Mark, MemoryReservation, Name};

/// A closed subterm above this size is taken to come from definitions.
const MAX_WRITTEN_SIZE: u64 = 1 << 16;

/// How much of a term to retrace.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Extent {
    /// Only what leads to the first fault.
    Fault,
    /// All but huge closed subterms, which come from definitions.
    Written,
    Whole,
    /// The whole, but a large subterm of a normal term only once for each type and environment.
    Shared,
}

/// A subterm in its surroundings.
#[derive(Clone, Copy)]
pub(super) struct Occurrence<'t> {
    pub(super) term: &'t Term,
    pub(super) binders: Stack,
    env: Stack,
    /// The nearest mark at or around the subterm.
    pub(super) mark: Option<Mark>,
}

impl<'t> Occurrence<'t> {
    fn at(self, term: &'t Term) -> Self {
        Self { term, mark: term.mark().or(self.mark), ..self }
    }
}

pub(super) struct Binder<'t> {
    pub(super) name: &'t Name,
    pub(super) slot: usize,
}

/// An argument or a bound variable, which may be both, and the types that it has been given.
#[derive(Default)]
pub(super) struct Slot<'t> {
    /// The argument, and the application that it belongs to.
    argument: Option<(Occurrence<'t>, Occurrence<'t>)>,
    /// What the application is subsumed to.
    result: Option<Ty>,
    uses: Vec<Ty>,
    /// The steps that give the argument these types.
    steps: Vec<usize>,
    /// The variable's type, once it is settled.
    pub(super) ty: Option<Ty>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum StepKind {
    Variable,
    Abstraction,
    Application,
    Let,
    Meet,
    Subsumption,
    /// The same subterm has been given the type under other binders.
    Reuse,
    Hole,
    /// The subterm is not looked at, since any term has `Top`.
    Top,
    /// A part that is at fault, or was not retraced.
    Gap,
}

pub(super) struct TraceStep<'t> {
    pub(super) kind: StepKind,
    pub(super) place: Occurrence<'t>,
    pub(super) ty: Ty,
    pub(super) premises: Vec<usize>,
}

pub(super) struct Trace<'t, 'a> {
    pub(super) checker: Checker<'t, 'a>,
    extent: Extent,
    pub(super) binders: Stacks<Binder<'t>>,
    pub(super) slots: Vec<Slot<'t>>,
    pub(super) steps: Vec<TraceStep<'t>>,
    pub(super) fault: Option<(Occurrence<'t>, Fault)>,
    /// For [`Extent::Shared`]: the last step that gave a subterm, by identity, a type.
    last: FxHashMap<(usize, Ty), usize>,
    /// In BCD: the questions that are being retraced.
    open: FxHashSet<(Fingerprint, Ty)>,
    memory: MemoryReservation<'a>,
}

impl<'t, 'a> Trace<'t, 'a> {
    pub(super) fn new(checker: Checker<'t, 'a>, extent: Extent) -> Self {
        let (slots, steps, fault, last, open) = Default::default();
        let memory = MemoryReservation::new(checker.cx.types.budget);
        Self { checker, extent, binders: Stacks::new(), slots, steps, fault, last, open, memory }
    }

    /// Retraces the whole term, and gives the last step.
    pub(super) fn root(&mut self, goal: Ty) -> Budgeted<usize> {
        let term = self.checker.root;
        let place =
            Occurrence { term, binders: Stack::EMPTY, env: Stack::EMPTY, mark: term.mark() };
        self.question(place, Some(goal))
    }

    fn step(
        &mut self,
        kind: StepKind,
        place: Occurrence<'t>,
        ty: Ty,
        premises: Vec<usize>,
    ) -> Budgeted<usize> {
        self.memory.charge(3, 2 * size_of::<TraceStep<'_>>())?;
        self.steps.push(TraceStep { kind, place, ty, premises });
        Ok(self.steps.len() - 1)
    }

    fn slot(&mut self, slot: Slot<'t>) -> Budgeted<usize> {
        self.memory.charge(2, size_of::<Slot<'_>>())?;
        self.slots.push(slot);
        Ok(self.slots.len() - 1)
    }

    /// The type given to a term of which nothing is asked.
    fn or_any(&mut self, target: Option<Ty>) -> Budgeted<Ty> {
        let types = &mut self.checker.cx.types;
        match target {
            Some(target) => Ok(target),
            None if types.mode == Mode::Bcd => types.top(),
            None => types.atom(&Name::new_static("o")),
        }
    }

    fn gap(&mut self, place: Occurrence<'t>, target: Option<Ty>) -> Budgeted<usize> {
        let ty = self.or_any(target)?;
        self.step(StepKind::Gap, place, ty, Vec::new())
    }

    fn report(&mut self, place: Occurrence<'t>, fault: Fault) {
        self.fault.get_or_insert((place, fault));
    }

    fn closure(&self, place: Occurrence<'t>) -> Closure<'t> {
        self.checker.envs.close(place.term, place.env)
    }

    /// Like [`Self::trace`] with no arguments, but skips a subterm that the [`Extent`] doesn't ask for.
    fn part(&mut self, place: Occurrence<'t>, target: Option<Ty>) -> Budgeted<usize> {
        let term = place.term;
        let is_left_out = match self.extent {
            Extent::Fault if self.fault.is_some() => true,
            Extent::Fault => self.checker.check(self.closure(place), target)? != Constraint::Failed,
            Extent::Written => {
                term.size() > MAX_WRITTEN_SIZE && term.loose_index_range() == 0 && !term.has_holes()
            }
            Extent::Shared
                if let Some(target) = target
                    && term.is_worth_remembering()
                    && self.checker.root.is_normal() =>
            {
                return self.shared_part(place, target);
            }
            Extent::Whole | Extent::Shared => false,
        };
        if is_left_out { self.gap(place, target) } else { self.question(place, target) }
    }

    /// The step that last gave the subterm this type, if its variables had the same types there.
    fn shared_part(&mut self, place: Occurrence<'t>, target: Ty) -> Budgeted<usize> {
        let key = (place.term.identity(), target);
        if let Some(&step) = self.last.get(&key) {
            let before = self.steps[step].place;
            if before.binders == place.binders {
                return Ok(step);
            }
            if self.checker.envs.agree(self.closure(place), before.env)? {
                return self.step(StepKind::Reuse, place, target, vec![step]);
            }
        }
        let step = self.trace(place, &mut Vec::new(), Some(target))?;
        self.last.insert(key, step);
        Ok(step)
    }

    /// Types the term so that, applied to the `pending` arguments, it has the target.
    fn trace(
        &mut self,
        place: Occurrence<'t>,
        pending: &mut Vec<usize>,
        target: Option<Ty>,
    ) -> Budgeted<usize> {
        self.checker.cx.types.budget.descend(|| {
            if self.checker.asks_nothing(target) && !matches!(place.term.form(), Form::Hole) {
                let (top, needed) = (self.checker.cx.types.top()?, self.or_any(target)?);
                let step = self.step(StepKind::Top, place, top, Vec::new())?;
                return self.subsume(step, needed);
            }
            if let Some(target) = target.filter(|_| pending.is_empty())
                && let Some(step) = self.split(place, target)?
            {
                return Ok(step);
            }
            if let Some(state) = &mut self.checker.fixed_point
                && self.extent != Extent::Fault
                && is_redex(place.term, !pending.is_empty())
                && !state.contract()
            {
                return self.gap(place, target);
            }
            match place.term.form() {
                Form::Apply(function, argument) => {
                    let argument = Some((place.at(argument), place));
                    let slot = self.slot(Slot { argument, ..Slot::default() })?;
                    pending.push(slot);
                    let function = self.trace(place.at(function), pending, target)?;
                    self.application(place, function, slot, target)
                }
                Form::Let(name, value, body) => {
                    let argument = Some((place.at(value), place));
                    let slot = self.slot(Slot { argument, ..Slot::default() })?;
                    let inner = self.enter(place, name, slot)?.at(body);
                    let body = self.trace(inner, pending, target)?;
                    self.settle(slot)?;
                    let premises = self.argument(slot)?.into_iter().chain([body]).collect();
                    self.step(StepKind::Let, place, self.steps[body].ty, premises)
                }
                Form::Lambda(name, body) => self.abstraction(place, name, body, pending, target),
                _ => self.leaf(place, pending, target),
            }
        })
    }

    /// One row for each conjunct or path of the target, if the term needs that.
    fn split(&mut self, place: Occurrence<'t>, target: Ty) -> Budgeted<Option<usize>> {
        if self.checker.cx.types.is_path(target) || matches!(place.term.form(), Form::Hole) {
            return Ok(None);
        }
        let (head, arguments) = place.term.spine();
        if let Some(Binding::Typed(ty)) = self.checker.binding(head, place.env)? {
            let arguments = arguments.iter().rev().map(|argument| self.closure(place.at(argument)));
            let arguments: Vec<_> = arguments.collect();
            if arguments.is_empty()
                || self.checker.check_spine(ty, &arguments, Some(target))? == Constraint::Met
            {
                return Ok(None);
            }
        }
        let types = &mut self.checker.cx.types;
        let is_lambda = matches!(place.term.form(), Form::Lambda(..));
        let by_paths = types.mode.has_subtyping() && !types.is_meet(target) && !is_lambda;
        let parts = if by_paths { types.paths(target)? } else { types.conjuncts(target) };
        if *parts == [target] {
            return Ok(None);
        }
        let rows =
            parts.iter().map(|part| self.part(place, Some(*part))).collect::<Budgeted<_>>()?;
        let meet = self.meet(place, rows)?;
        self.subsume(meet, target).map(Some)
    }

    fn meet(&mut self, place: Occurrence<'t>, rows: Vec<usize>) -> Budgeted<usize> {
        if let [only] = rows[..] {
            return Ok(only);
        }
        let types: Vec<Ty> = rows.iter().map(|row| self.steps[*row].ty).collect();
        let ty = self.checker.cx.types.meet(&types)?;
        self.step(StepKind::Meet, place, ty, rows)
    }

    fn subsume(&mut self, step: usize, to: Ty) -> Budgeted<usize> {
        let TraceStep { place, ty, .. } = self.steps[step];
        if ty == to { Ok(step) } else { self.step(StepKind::Subsumption, place, to, vec![step]) }
    }

    fn enter(
        &mut self,
        place: Occurrence<'t>,
        name: &'t Name,
        slot: usize,
    ) -> Budgeted<Occurrence<'t>> {
        let binding = match self.slots[slot] {
            Slot { argument: Some((value, _)), .. } => Binding::Value(self.closure(value)),
            Slot { ty: Some(ty), .. } => Binding::Typed(ty),
            _ => Binding::Flexible,
        };
        let binders = self.binders.push(place.binders, Binder { name, slot });
        Ok(Occurrence { binders, env: self.checker.envs.bind(place.env, binding)?, ..place })
    }

    fn application(
        &mut self,
        place: Occurrence<'t>,
        function: usize,
        slot: usize,
        target: Option<Ty>,
    ) -> Budgeted<usize> {
        let sides = self.checker.cx.types.as_arrow(self.steps[function].ty);
        let (Some((_, to)), Some(argument)) = (sides, self.argument(slot)?) else {
            return self.gap(place, target);
        };
        let step = self.step(StepKind::Application, place, to, vec![function, argument])?;
        self.subsume(step, self.slots[slot].result.unwrap_or(to))
    }

    fn leaf(
        &mut self,
        place: Occurrence<'t>,
        pending: &mut Vec<usize>,
        target: Option<Ty>,
    ) -> Budgeted<usize> {
        let slot = match place.term.form() {
            Form::Bound(index) => self.binders.get(place.binders, *index).map(|binder| binder.slot),
            _ => None,
        };
        let ty = match (self.checker.binding(place.term, place.env)?, slot) {
            (Some(Binding::Typed(ty)), _) => return self.head(place, ty, pending, target),
            (Some(_), Some(slot)) => match self.slots[slot].argument {
                Some((value, _)) if !pending.is_empty() => {
                    let step = self.trace(value, pending, target)?;
                    self.record(slot, step)
                }
                _ if pending.is_empty() => self.demand_of(slot, target)?,
                _ => {
                    let function = self.function_of(pending, target)?;
                    self.demand_of(slot, Some(function))?
                }
            },
            _ => {
                match place.term.form() {
                    Form::Free(name) | Form::Literal(Literal::Int(name) | Literal::Real(name)) => {
                        self.report(place, Fault::Unknown(name.clone()))
                    }
                    Form::Literal(Literal::Constant(constant)) => {
                        self.report(place, Fault::Unknown(constant.name().into()))
                    }
                    _ => {}
                }
                let kind = if place.term.has_holes() { StepKind::Hole } else { StepKind::Gap };
                let ty = self.function_of(pending, target)?;
                return self.step(kind, place, ty, Vec::new());
            }
        };
        self.step(StepKind::Variable, place, ty, Vec::new())
    }

    /// The type of a function from whatever the arguments are to the target.
    fn function_of(&mut self, pending: &[usize], target: Option<Ty>) -> Budgeted<Ty> {
        let mut ty = self.or_any(target)?;
        for &slot in pending {
            let from = self.settle(slot)?;
            ty = self.checker.cx.types.arrow(from, ty)?;
        }
        Ok(ty)
    }
}
