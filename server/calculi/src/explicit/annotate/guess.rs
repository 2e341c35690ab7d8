//! What to do when every goal waits.
//!
//! The conjunct of an overloaded head is chosen first, since all of those can be tried. Otherwise
//! the most promising goal names an unknown, and each goal that waits for that unknown suggests a
//! type. The first suggestion that survives propagation is free. Later ones, and types that merely
//! occur in the question, come out of the round's allowance.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::state::{Annotator, Goal, Progress, Relation, Spine, Task};
use super::unknowns::UnknownId;
use super::{Annotated, Obstacle};
use crate::explicit::{Binder, Checker, Form, Ty};
use crate::{Budgeted, MemoryReservation, lambda};

const LATER_SUGGESTION_COST: u32 = 1;
const UNSUGGESTED_COST: u32 = 2;
const MAX_UNSUGGESTED: usize = 24;

/// Called when no goal is left. It tells whether to stop there.
pub(super) type Finish<'f, A> = &'f mut dyn FnMut(&mut A) -> Budgeted<bool>;

#[derive(Clone, Copy)]
enum Guess<'t> {
    /// The waiting spine at this position goes on with this conjunct of its type.
    Overload(usize, Ty),
    /// The term of the waiting task at this position has a type other than `Top`.
    Start(usize),
    Type(UnknownId, Ty),
    /// The unknown is the type that Hindley-Milner inference would give to this task's term.
    Generalise(UnknownId, Task<'t>),
}

/// How much a waiting goal knows of its unknown, the most first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Promise {
    /// It is the type of a term that can be typed by itself.
    Start,
    /// It is the type of a variable with several uses, which may need it to be polymorphic.
    Shared,
    /// It must fit a type, or match a part of one.
    Target,
    /// A value has a type that must fit it.
    Value,
    /// It is some function type.
    Function,
    Nothing,
}

impl<'t, 'b, C: Checker<'b>> Annotator<'t, 'b, C> {
    /// Guesses until no goal is left and `finish` is content. Every goal is waiting.
    pub(super) fn search(&mut self, allowance: u32, finish: Finish<'_, Self>) -> Budgeted<bool> {
        if self.state.waiting.is_empty() {
            return finish(self);
        }
        self.state.choices += 1;
        if self.state.choices > self.max_choices {
            (self.has_guessed, self.has_cut_short) = (true, true);
            return Ok(false);
        }
        let overloaded = self.overloaded()?;
        let (guesses, unknown) = match &overloaded {
            Some((position, spine)) => {
                let conjuncts = self.store().conjuncts(spine.have)?.into_iter();
                (conjuncts.map(|conjunct| Guess::Overload(*position, conjunct)).collect(), None)
            }
            None => self.suggestions()?,
        };
        let suggested = guesses.len();
        let mut guesses: Vec<Guess<'t>> = guesses;
        if let Some(unknown) = unknown {
            if allowance >= UNSUGGESTED_COST {
                guesses.extend(self.types_around()?.into_iter().map(|ty| Guess::Type(unknown, ty)));
            } else {
                self.has_cut_short = true;
            }
        }
        self.has_guessed |= overloaded.is_none();

        let (saved, bytes, mut cost) = (self.state.clone(), self.state.bytes(), 0);
        let memory = MemoryReservation::new(self.budget);
        memory.resize(bytes)?;
        for (position, guess) in guesses.into_iter().enumerate() {
            let price = if position < suggested { cost } else { UNSUGGESTED_COST };
            let Some(left) = allowance.checked_sub(price) else { break };
            self.budget.spend(4 + bytes / 64)?;
            self.state.clone_from(&saved);
            if self.make(guess)? && self.propagate()? {
                if self.budget.descend(|| self.search(left, finish))? {
                    return Ok(true);
                }
                cost = if overloaded.is_some() { 0 } else { LATER_SUGGESTION_COST };
            }
        }
        if let Some((_, Spine { task, have, .. })) = overloaded {
            self.outcome =
                Some(Annotated::Impossible(task.term.mark(), Obstacle::NoOverload(have)));
        }
        Ok(false)
    }

    /// A spine that waits only for the choice of a conjunct, and its position.
    fn overloaded(&mut self) -> Budgeted<Option<(usize, Spine<'t>)>> {
        for position in 0..self.state.waiting.len() {
            if let Goal::Spine(spine) = self.state.waiting[position].clone()
                && matches!(self.store().view(spine.have)?, Form::Meet(_))
                && (!spine.rest.is_empty() || self.as_unknown(spine.task.wanted)?.is_none())
            {
                return Ok(Some((position, spine)));
            }
        }
        Ok(None)
    }

    /// Gives false if the guess is ruled out at once.
    fn make(&mut self, guess: Guess<'t>) -> Budgeted<bool> {
        match guess {
            Guess::Overload(position, have) => {
                if let Goal::Spine(spine) = self.state.waiting.remove(position) {
                    self.state.active.push(Goal::Spine(Spine { have, ..spine }));
                }
                Ok(true)
            }
            Guess::Start(position) => match self.state.waiting.remove(position) {
                Goal::Check(task) => Ok(matches!(self.start(task)?, Progress::Made)),
                Goal::Spine(_) | Goal::Relate(_) => Ok(false),
            },
            Guess::Type(unknown, ty) => {
                let kind = self.state.unknowns[unknown].classifier;
                Ok((!self.has_kinds || self.checker.admits(kind, ty)?)
                    && self.assign(unknown, ty)?)
            }
            Guess::Generalise(unknown, task) => match self.generalised(task)? {
                Some(ty) => self.assign(unknown, ty),
                None => Ok(false),
            },
        }
    }

    /// Types a term by itself, and quantifies over what that leaves open.
    fn generalised(&mut self, task: Task<'t>) -> Budgeted<Option<Ty>> {
        self.budget.spend(self.state.bytes() / 64)?;
        let (saved, first) = (self.state.clone(), self.state.unknowns.next_id());
        self.state.waiting.clear();
        // A term is not worked out as a part of working out itself.
        self.state.shared_values.raw.fill(None);
        let ty = self.unknown_type(task.depth)?;
        self.demand(task, task.term, ty)?;
        let is_typed = self.propagate()? && self.budget.descend(|| self.search_at_first_sight())?;
        let general = is_typed.then(|| self.quantify(ty, first)).transpose()?;
        self.state = saved;
        Ok(general)
    }

    /// Takes the first suggestion that survives at each choice, and generalises no abstraction.
    fn search_at_first_sight(&mut self) -> Budgeted<bool> {
        let (was_cut_short, was_inner) =
            (self.has_cut_short, std::mem::replace(&mut self.is_generalising, true));
        let is_typed = self.search(0, &mut |_| Ok(true));
        (self.has_cut_short, self.is_generalising) = (was_cut_short, was_inner);
        is_typed
    }

    /// The unknown to guess next, and what the goals suggest for it.
    fn suggestions(&mut self) -> Budgeted<(Vec<Guess<'t>>, Option<UnknownId>)> {
        let mut goals = Vec::new();
        for (position, goal) in self.state.waiting.clone().into_iter().enumerate() {
            self.budget.spend(4)?;
            if let Some((promise, unknown)) = self.promise(&goal)? {
                goals.push((promise, position, unknown, goal));
            }
        }
        let is_shared = |unknown: UnknownId| self.state.shared_values[unknown].is_some();
        // Of shared variables the outermost is first, since the value of another may use it.
        let best =
            goals.iter().min_by_key(|&&(promise, position, unknown, _)| match is_shared(unknown) {
                true => (Promise::Shared, unknown.index()),
                false => (promise, position),
            });
        let Some(&(_, _, chosen, _)) = best else { return Ok((Vec::new(), None)) };
        let shared = self.state.shared_values[chosen];
        let mut guesses = Vec::from_iter(shared.map(|value| Guess::Generalise(chosen, value)));
        goals.retain(|goal| goal.2 == chosen);
        goals.sort_by_key(|goal| (goal.0, goal.1));
        let mut seen = FxHashSet::default();
        for (promise, position, _, goal) in goals {
            guesses.extend((promise == Promise::Start).then_some(Guess::Start(position)));
            for ty in self.suggested_types(&goal, chosen)? {
                guesses.extend(seen.insert(ty).then_some(Guess::Type(chosen, ty)));
            }
            if let (Goal::Check(task), Promise::Function, None, false) =
                (goal, promise, shared, self.is_generalising)
            {
                guesses.push(Guess::Generalise(chosen, task));
            }
        }
        Ok((guesses, Some(chosen)))
    }

    /// The unknown that a goal waits for.
    fn promise(&mut self, goal: &Goal<'t>) -> Budgeted<Option<(Promise, UnknownId)>> {
        let (lower, upper) = match goal {
            Goal::Check(task) => {
                let is_lambda = matches!(task.term.form(), lambda::Form::Lambda(..));
                let promise = if is_lambda { Promise::Function } else { Promise::Start };
                return Ok(self.blocker(task.wanted)?.map(|unknown| (promise, unknown)));
            }
            Goal::Spine(spine) if !spine.rest.is_empty() => {
                return Ok(self.blocker(spine.have)?.map(|unknown| (Promise::Function, unknown)));
            }
            Goal::Spine(spine) => (spine.have, spine.task.wanted),
            Goal::Relate(relation) => (relation.lower, relation.upper),
        };
        let is_bound = matches!(goal, Goal::Relate(Relation { is_bound: true, .. }));
        Ok(match (self.blocker(lower)?, self.blocker(upper)?) {
            (Some(unknown), None) if !is_bound => Some((Promise::Target, unknown)),
            (None, Some(unknown)) if matches!(goal, Goal::Relate(_)) => {
                Some((Promise::Target, unknown))
            }
            (None, Some(unknown)) => Some((Promise::Value, unknown)),
            (Some(unknown), _) => Some((Promise::Nothing, unknown)),
            (None, None) => {
                let both = self.store().intern(Form::Arrow(lower, upper))?;
                self.variables(both, 0)?.0.first().map(|&unknown| (Promise::Nothing, unknown))
            }
        })
    }

    /// What a goal that waits for `unknown` suggests for it, the best first.
    fn suggested_types(&mut self, goal: &Goal<'t>, unknown: UnknownId) -> Budgeted<Vec<Ty>> {
        let depth = self.state.unknowns[unknown].depth;
        let (lower, upper, unopened) = match goal {
            Goal::Spine(Spine { task, have, rest, .. }) if rest.is_empty() => {
                (*have, task.wanted, task.unopened)
            }
            Goal::Relate(relation) => (relation.lower, relation.upper, relation.upper),
            Goal::Check(task) if !matches!(task.term.form(), lambda::Form::Lambda(..)) => {
                return Ok(vec![self.checker.greatest(Ty::TOP)]);
            }
            Goal::Check(_) | Goal::Spine(_) => {
                let (from, to) = (self.unknown_type(depth)?, self.unknown_type(depth)?);
                return Ok(vec![self.store().intern(Form::Arrow(from, to))?]);
            }
        };
        let mut types = Vec::new();
        if self.as_unknown(lower)? == Some(unknown) {
            types.extend([unopened, upper]);
        } else if self.as_unknown(upper)? == Some(unknown) {
            // The value's type, and then what it becomes by each elimination that erases to nothing.
            let mut next = Some(lower);
            while let Some(ty) = next {
                types.push(ty);
                next = match self.store().view(ty)? {
                    Form::Binder(Binder::Forall, name, classifier, body)
                        if matches!(goal, Goal::Spine(_)) =>
                    {
                        let argument = self.unknown(&name, classifier, depth)?;
                        let instance = self.store().instantiate(body, &[argument])?;
                        // The instance of `forall X. X` would only pass the question on.
                        self.as_unknown(instance)?.is_none().then_some(instance)
                    }
                    _ => self.bound_of(ty)?,
                };
            }
            types.extend(self.store().conjuncts(lower)?);
        } else {
            for (pattern, subject) in [(lower, upper), (upper, lower)] {
                if self.blocker(pattern)? == Some(unknown) {
                    types.extend(self.operators(pattern, subject)?);
                }
                types.extend(self.store().conjuncts(subject)?);
            }
        }
        Ok(types)
    }

    /// Operators for `?F` in `?F A = subject`: that of the subject, or the subject with `A` taken out.
    fn operators(&mut self, mut pattern: Ty, mut subject: Ty) -> Budgeted<Vec<Ty>> {
        let mut operators = Vec::new();
        if let Form::Apply(operator, argument) = self.store().view(pattern)?
            && let Some(unknown) = self.as_unknown(operator)?
            && let classifier = self.state.unknowns[unknown].classifier
            && let Form::Arrow(kind, _) = self.store().view(classifier)?
        {
            operators.push(self.store().abstraction(subject, argument, kind)?);
        }
        while let (Form::Apply(this, _), Form::Apply(that, _)) =
            (self.store().view(pattern)?, self.store().view(subject)?)
        {
            self.budget.spend(1)?;
            (pattern, subject) = (this, that);
        }
        Ok([subject].into_iter().chain(operators).collect())
    }

    /// The types that nothing suggests: `Top`, two polymorphic ones, and the parts of the question.
    fn types_around(&mut self) -> Budgeted<Vec<Ty>> {
        let classifier = if self.has_kinds { Ty::STAR } else { Ty::TOP };
        let variable = self.store().intern(Form::Bound(0))?;
        let mut types = vec![self.checker.greatest(Ty::TOP)];
        for body in [self.store().intern(Form::Arrow(variable, variable))?, variable] {
            types.push(self.store().intern(Form::Binder(
                Binder::Forall,
                "X".into(),
                classifier,
                body,
            ))?);
        }
        let mut pending = VecDeque::from([self.root.wanted]);
        for goal in &self.state.waiting {
            pending.extend(match goal {
                Goal::Check(task) => [task.wanted; 2],
                Goal::Spine(spine) => [spine.have, spine.task.wanted],
                Goal::Relate(relation) => [relation.lower, relation.upper],
            });
        }
        let mut seen: FxHashSet<Ty> = types.iter().copied().collect();
        while let Some(ty) = pending.pop_front()
            && types.len() < MAX_UNSUGGESTED
        {
            self.budget.spend(2)?;
            if seen.insert(ty) {
                types.extend((self.store().is_closed(ty) && !self.has_unknowns(ty)).then_some(ty));
                match self.store().view(ty)? {
                    Form::Binder(_, _, _, body) if self.has_kinds => pending.push_back(body),
                    form => form.for_each(|&part, _| pending.push_back(part)),
                }
            }
        }
        Ok(types)
    }
}
