//! Solves the unknowns. Every step that loses no solution is taken at once, and three sorts of
//! constraint are left to a choice:
//!
//! | constraint | choices |
//! | --- | --- |
//! | `?X <: T`, `T <: ?X` | `T`, as in Cardelli's greedy algorithm; the other bounds on `?X`; supertypes of `T`; or to wait for more bounds. |
//! | `?F A = T` | `T` with some of its `A`s taken out, or the operator of `T`: a few of Huet's unifiers. |
//! | `S & T = U` | Which conjuncts are equal. |

use rustc_hash::FxHashSet;

use super::Search;
use super::agenda::{Agenda, Finish, Goal};
use crate::explicit::unknowns::{Comparison, Decomposition, UnknownId};
use crate::explicit::{Binder, Form, Store, Ty};
use crate::{Budgeted, Name};

/// With more occurrences of `A` in `T`, `?F A = T` takes out all of them or none.
const MAX_SINGLED_OUT: u32 = 3;

#[derive(Clone, Copy)]
pub(super) struct Constraint {
    pub(super) comparison: Comparison,
    pub(super) lower: Ty,
    pub(super) upper: Ty,
    /// Whether it waits for something else to solve its unknown.
    pub(super) is_postponed: bool,
    /// Whether postponing it is among the choices.
    pub(super) may_wait: bool,
}

/// One choice, as equations.
type Choice = Vec<(Ty, Ty)>;

impl Constraint {
    pub(super) fn new(comparison: Comparison, lower: Ty, upper: Ty) -> Self {
        Self { comparison, lower, upper, is_postponed: false, may_wait: true }
    }
}

impl<'c, 'b> Search<'c, 'b> {
    /// How the type of a term must compare with its target. Unification loses nothing in Fω, nor where
    /// F<: is used as System F.
    pub(super) fn comparison(&mut self) -> Budgeted<Comparison> {
        if let Some(known) = self.comparison {
            return Ok(known);
        }
        let written = self.roots.iter().flat_map(|row| row.terms.iter().chain([&row.target]));
        let types = written.copied().chain(self.assumptions.iter().map(|&(_, ty)| ty)).collect();
        let is_equality =
            self.calculus.has_kinds() || !has_subtyping(self.calculus.store(), types)?;
        Ok(*self.comparison.insert(if is_equality {
            Comparison::Equal
        } else {
            Comparison::Subtype
        }))
    }

    /// What keeps an unknown within a bound. It waits, since a bound is a poor guess.
    pub(super) fn within(&self, unknown: Ty, classifier: Ty) -> Option<Constraint> {
        let constraint = Constraint::new(Comparison::Subtype, unknown, classifier);
        (!self.calculus.has_kinds() && classifier != Ty::TOP)
            .then_some(Constraint { is_postponed: true, ..constraint })
    }

    /// Adds constraints, and takes every step that needs no choice. Gives false at a clash.
    pub(super) fn constrain(
        &mut self,
        agenda: &mut Agenda,
        mut pending: Vec<Constraint>,
    ) -> Budgeted<bool> {
        let mut seen = FxHashSet::default();
        while let Some(constraint) = pending.pop() {
            self.budget.spend(2)?;
            let (store, comparison) = (self.calculus.store(), constraint.comparison);
            let mut lower = self.unknowns.resolved(store, constraint.lower)?;
            let mut upper = self.unknowns.resolved(store, constraint.upper)?;
            let heads = [store.head(lower)?, store.head(upper)?];
            if heads.iter().any(|&head| matches!(store.form(head), Form::Meet(_))) {
                lower = self.unknowns.solved(store, lower)?;
                upper = self.unknowns.solved(store, upper)?;
            }
            if heads[0] == heads[1] {
                continue;
            }
            if !store.has_unknown_types(lower) && !store.has_unknown_types(upper) {
                let holds = match comparison {
                    Comparison::Equal => store.equal(lower, upper)?,
                    Comparison::Subtype => self.fits(lower, upper)?,
                };
                if holds {
                    continue;
                }
                return Ok(false);
            }
            let part = |(lower, upper)| Constraint { lower, upper, ..constraint };
            // The variants of F<: differ in these two rules.
            let is_disputed =
                |&head: &Ty| matches!(store.form(head), Form::Binder(..) | Form::Record(_));
            if comparison == Comparison::Subtype && heads.iter().all(is_disputed) {
                agenda.unconfirmed.push((lower, upper));
            }
            match store.decompose(comparison, lower, upper)? {
                // Shared types meet the same pair by exponentially many paths.
                Decomposition::Parts(parts) if pending.len() < 8 || seen.insert((lower, upper)) => {
                    pending.extend(parts.into_iter().map(part))
                }
                Decomposition::Parts(_) => {}
                Decomposition::Binders { name, classifiers, bodies } => {
                    let level = self.unknowns.compared_level();
                    let variable = [store.variable(&name, level, classifiers.0)?];
                    let lower = store.instantiate(bodies.0, &variable)?;
                    let upper = store.instantiate(bodies.1, &variable)?;
                    pending.extend([(lower, upper), classifiers].map(part));
                }
                Decomposition::Solution(unknown, ty) => {
                    if !self.unknowns.assign(store, unknown, ty)? {
                        return Ok(false);
                    }
                    pending.splice(0..0, agenda.constraints.drain(..).rev());
                }
                Decomposition::Stuck => agenda.constraints.push(part((lower, upper))),
                Decomposition::Clash => return Ok(false),
            }
        }
        Ok(true)
    }

    /// Tries each choice for the constraint at `position`. The first that survives costs nothing.
    pub(super) fn decide(
        &mut self,
        mut agenda: Agenda,
        position: usize,
        finish: Finish<'_, 'c, 'b>,
    ) -> Budgeted<bool> {
        self.attempt.has_guessed = true;
        let Constraint { comparison, lower, upper, may_wait, .. } = agenda.constraints[position];
        let store = self.calculus.store();
        let (lower, upper) =
            (self.unknowns.solved(store, lower)?, self.unknowns.solved(store, upper)?);
        let blockers = (store.blocker(lower)?, store.blocker(upper)?);
        let is_bare = store.as_unknown(lower)?.or(store.as_unknown(upper)?).is_some();
        let choices = match (comparison, blockers) {
            (Comparison::Subtype, _) if is_bare => self.bounds(lower, upper, &agenda)?,
            (_, (Some(_), Some(_))) if may_wait => Vec::new(),
            (_, (None, None)) => pairings(store, lower, upper)?,
            (_, (blocker, _)) => {
                // Each choice implies the constraint, and may leave a smaller one of this sort.
                agenda.constraints.remove(position);
                let (pattern, subject) =
                    if blocker.is_some() { (lower, upper) } else { (upper, lower) };
                let choices = operators(store, pattern, subject)?;
                return self.try_choices(choices, &agenda, finish);
            }
        };
        let is_only_way = choices.is_empty();
        if self.try_choices(choices, &agenda, finish)? {
            return Ok(true);
        }
        if !may_wait {
            return Ok(false);
        }
        agenda.constraints[position].is_postponed = true;
        match self.after(&agenda, u32::from(!is_only_way), 0)? {
            Some(agenda) => self.prove(agenda, finish),
            None => Ok(false),
        }
    }

    fn try_choices(
        &mut self,
        choices: Vec<Choice>,
        agenda: &Agenda,
        finish: Finish<'_, 'c, 'b>,
    ) -> Budgeted<bool> {
        let mut cost = 0;
        for choice in choices {
            let Some(mut agenda) = self.after(agenda, cost, 0)? else { break };
            let equation = |(left, right)| Constraint {
                may_wait: false,
                ..Constraint::new(Comparison::Equal, left, right)
            };
            let is_done = self.branch(|search| {
                if !search.constrain(&mut agenda, choice.into_iter().map(equation).collect())? {
                    return Ok(false);
                }
                cost = 1;
                search.prove(agenda, finish)
            })?;
            if is_done {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The choices for `lower <: upper`, where one side is an unknown.
    fn bounds(&mut self, lower: Ty, upper: Ty, agenda: &Agenda) -> Budgeted<Vec<Choice>> {
        let has_top = self.calculus.greatest(Ty::TOP) == Ty::TOP;
        let store = self.calculus.store();
        let is_upper_bound = store.as_unknown(lower)?.is_some();
        let (unknown, first) = if is_upper_bound { (lower, upper) } else { (upper, lower) };
        let (id, mut types) = (store.as_unknown(unknown)?, vec![first]);
        for other in &agenda.constraints {
            self.budget.spend(2)?;
            for (this, that) in [(other.lower, other.upper), (other.upper, other.lower)] {
                if store.as_unknown(this)? == id && !store.is_among(that, &types)? {
                    types.push(that);
                }
            }
        }
        // A record that is asked for several fields needs them all.
        let mut fields: Vec<(Name, Ty)> = Vec::new();
        for &ty in types.iter().filter(|_| is_upper_bound) {
            if let Form::Record(more) = store.view(ty)? {
                self.budget.spend(more.len() * (1 + fields.len()))?;
                let is_new = |(label, _): &&(Name, Ty)| fields.iter().all(|it| it.0 != *label);
                fields.extend(more.iter().filter(is_new).cloned().collect::<Vec<_>>());
            }
        }
        if !fields.is_empty() {
            let whole = store.intern(Form::Record(fields.into()))?;
            types.extend((!store.is_among(whole, &types)?).then_some(whole));
        }
        let mut above = (!is_upper_bound).then_some(first);
        while let Some(ty) = above.filter(|&ty| ty != Ty::TOP) {
            let head = store.head(ty)?;
            let bound = store.classifier(head)?.unwrap_or(Ty::TOP);
            if (has_top || bound != Ty::TOP) && !store.is_among(bound, &types)? {
                types.push(bound);
            }
            above = Some(bound);
        }
        Ok(types.into_iter().map(|ty| vec![(unknown, ty)]).collect())
    }

    /// Solves an unknown that `goal` can't do without: as its constraints suggest, or else by the greatest type or
    /// one of `others`.
    pub(super) fn settle(
        &mut self,
        unknown: UnknownId,
        others: &[Ty],
        goal: &Goal,
        agenda: &Agenda,
        finish: Finish<'_, 'c, 'b>,
    ) -> Budgeted<bool> {
        self.attempt.has_guessed = true;
        let (store, mut agenda) = (self.calculus.store(), agenda.clone());
        agenda.goals.push(goal.clone());
        for (position, constraint) in agenda.constraints.iter_mut().enumerate() {
            if [store.blocker(constraint.lower)?, store.blocker(constraint.upper)?]
                .contains(&Some(unknown))
            {
                (constraint.is_postponed, constraint.may_wait) = (false, false);
                return self.decide(agenda, position, finish);
            }
        }
        let variable = self.unknowns.variable(unknown);
        let default = self.calculus.greatest(Ty::TOP);
        let default = self.calculus.store().constant(self.unknowns[unknown].classifier, default)?;
        let choices = [&default].into_iter().chain(others).map(|&ty| vec![(variable, ty)]);
        self.try_choices(choices.collect(), &agenda, finish)
    }

    /// With no goal left, decides the constraints that wait, and has the checker confirm the rest.
    pub(super) fn conclude(
        &mut self,
        mut agenda: Agenda,
        finish: Finish<'_, 'c, 'b>,
    ) -> Budgeted<bool> {
        if let Some(last) = agenda.constraints.last_mut() {
            (last.is_postponed, last.may_wait) = (false, false);
            return self.prove(agenda, finish);
        }
        for (lower, upper) in agenda.unconfirmed {
            let (lower, upper) = (self.settled(lower)?, self.settled(upper)?);
            if !self.fits(lower, upper)? {
                return Ok(false);
            }
        }
        finish(self, agenda.fuel)
    }

    pub(super) fn settled(&mut self, ty: Ty) -> Budgeted<Ty> {
        let default = self.calculus.greatest(Ty::TOP);
        self.unknowns.settled(self.calculus.store(), ty, default)
    }
}

/// Whether some part of the types of F<: has a proper subtype or is one, `Top` as a bound aside.
fn has_subtyping(store: &mut Store, mut pending: Vec<Ty>) -> Budgeted<bool> {
    let mut seen = FxHashSet::default();
    while let Some(ty) = pending.pop() {
        store.budget.spend(1)?;
        let head = store.head(ty)?;
        let bound = store.classifier(head)?;
        match *store.form(head) {
            _ if !seen.insert(head) => {}
            Form::Arrow(from, to) => pending.extend([from, to]),
            Form::Binder(_, _, Ty::TOP, body) => pending.push(body),
            Form::Variable(_) | Form::Atom(_) if bound == Some(Ty::TOP) => {}
            Form::Bound(_) | Form::Bool | Form::Nat => {}
            _ => return Ok(true),
        }
    }
    Ok(false)
}

/// The choices for `pattern = subject`, where an unknown operator heads `pattern`.
fn operators(store: &mut Store, pattern: Ty, subject: Ty) -> Budgeted<Vec<Choice>> {
    let Form::Apply(operator, argument) = store.view(pattern)? else { return Ok(Vec::new()) };
    let Some((kind, result)) = operator_kind(store, operator)? else { return Ok(Vec::new()) };
    let mut choices = Vec::new();
    if let Form::Apply(other, its_argument) = store.view(subject)?
        && let Some((its_kind, _)) = operator_kind(store, other)?
        && store.equal(kind, its_kind)?
    {
        choices.push(vec![(argument, its_argument), (operator, other)]);
    }
    if store.blocker(subject)?.is_some() {
        choices.push(vec![(operator, Ty::TOP), (subject, Ty::TOP)]);
        return Ok(choices);
    }
    let (normal, part, mut count) = (store.normal(subject)?, store.normal(argument)?, 0);
    let mut bodies = vec![take_out(store, normal, part, 0, &mut || {
        count += 1;
        true
    })?];
    for subset in
        (1..(1_u32 << count.min(MAX_SINGLED_OUT)) - 1).filter(|_| count <= MAX_SINGLED_OUT)
    {
        let mut members = (0..count).map(|nth| subset >> nth & 1 == 1);
        bodies.push(take_out(store, normal, part, 0, &mut || members.next() == Some(true))?);
    }
    bodies.extend((count > 0).then_some(subject));
    let mut abstraction =
        |body| store.intern(Form::Binder(Binder::Operator, "X".into(), kind, body));
    for body in bodies {
        choices.push(vec![(operator, abstraction(body)?)]);
    }
    if store.has_unknown_types(argument) && store.equal(kind, result)? {
        let variable = store.intern(Form::Bound(0))?;
        let identity = store.intern(Form::Binder(Binder::Operator, "X".into(), kind, variable))?;
        choices.push(vec![(argument, subject), (operator, identity)]);
    }
    Ok(choices)
}

/// The two sides of the kind of a variable with arguments.
fn operator_kind(store: &mut Store, operator: Ty) -> Budgeted<Option<(Ty, Ty)>> {
    let kind = match *store.form(operator) {
        Form::Apply(inner, _) => {
            store.budget.descend(|| operator_kind(store, inner))?.map(|it| it.1)
        }
        _ => store.classifier(operator)?,
    };
    Ok(match kind.map(|kind| store.settle(kind)).transpose()?.map(|kind| store.form(kind)) {
        Some(&Form::Arrow(from, to)) => Some((from, to)),
        _ => None,
    })
}

/// `ty`, which is under `depth` binders, with the next index for each `part` that `is_taken`.
fn take_out(
    store: &mut Store,
    ty: Ty,
    part: Ty,
    depth: u32,
    is_taken: &mut dyn FnMut() -> bool,
) -> Budgeted<Ty> {
    if ty == part {
        return if is_taken() { store.intern(Form::Bound(depth)) } else { Ok(ty) };
    }
    let (budget, form) = (store.budget, store.form(ty).clone());
    let form = form.try_map(|&inner, binders| {
        budget.descend(|| take_out(store, inner, part, depth + binders, is_taken))
    })?;
    store.intern(form)
}

/// The choices for `left = right`, where one is an intersection: a conjunct with unknowns is one of
/// the other side's, or all of them.
fn pairings(store: &mut Store, left: Ty, right: Ty) -> Budgeted<Vec<Choice>> {
    for (this, that) in [(left, right), (right, left)] {
        let mut others = store.conjuncts(that)?;
        for conjunct in store.conjuncts(this)? {
            if store.has_unknown_types(conjunct) && !store.is_among(conjunct, &others)? {
                if store.as_unknown(conjunct)?.is_some() && others.len() != 1 {
                    others.push(that);
                }
                return Ok(others.into_iter().map(|other| vec![(conjunct, other)]).collect());
            }
        }
    }
    Ok(Vec::new())
}
