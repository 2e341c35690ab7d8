//! Environments and closures. A redex is contracted by binding a closure, so no term is rewritten
//! and every mark and hole keeps its place.

use std::hash::{Hash, Hasher};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::stacks::{Stack, Stacks};
use crate::intersection::types::Ty;
use crate::lambda::{Form, Term};
use crate::{Budget, Budgeted, MemoryReservation};

/// Environments are compared on a term's variables only if it has at most so many.
const MAX_COMPARED_VARIABLES: usize = 2048;

/// A new binding: its cell in a stack, and its entry in the table that interns stacks.
const BINDING_STEPS: usize = 3;
const BINDING_BYTES: usize = 128;

/// A subterm, and what its loose indices stand for.
#[derive(Clone, Copy)]
pub(super) struct Closure<'t> {
    pub(super) term: &'t Term,
    pub(super) env: Stack,
}

impl PartialEq for Closure<'_> {
    fn eq(&self, other: &Self) -> bool {
        (self.term.identity(), self.env) == (other.term.identity(), other.env)
    }
}

impl Eq for Closure<'_> {}

impl Hash for Closure<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.term.identity(), self.env).hash(state);
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Binding<'t> {
    Typed(Ty),
    /// No type is forced on the variable, so it takes whatever its uses need.
    Flexible,
    /// The argument of a redex.
    Value(Closure<'t>),
}

/// Interned, so that equal environments are the same [`Stack`].
pub(super) struct Envs<'t> {
    stacks: Stacks<Binding<'t>>,
    ids: FxHashMap<(Stack, Binding<'t>), Stack>,
    loose: FxHashMap<usize, Option<Rc<[u32]>>>,
    budget: &'t Budget,
    memory: MemoryReservation<'t>,
}

impl<'t> Envs<'t> {
    pub(super) fn new(budget: &'t Budget) -> Self {
        let (ids, loose) = Default::default();
        Self { stacks: Stacks::new(), ids, loose, budget, memory: MemoryReservation::new(budget) }
    }

    pub(super) fn bind(&mut self, env: Stack, binding: Binding<'t>) -> Budgeted<Stack> {
        self.budget.spend(1)?;
        if let Some(&known) = self.ids.get(&(env, binding)) {
            return Ok(known);
        }
        self.memory.charge(BINDING_STEPS, BINDING_BYTES)?;
        let longer = self.stacks.push(env, binding);
        self.ids.insert((env, binding), longer);
        Ok(longer)
    }

    pub(super) fn get(&self, env: Stack, index: u32) -> Option<Binding<'t>> {
        self.stacks.get(env, index).copied()
    }

    /// The bindings, nearest first.
    pub(super) fn bindings(&self, env: Stack) -> impl Iterator<Item = Binding<'t>> {
        self.stacks.items(env).copied()
    }

    /// The closure in its simplest form, so that equal ones are recognised.
    pub(super) fn close(&self, term: &'t Term, env: Stack) -> Closure<'t> {
        if let Form::Bound(index) = term.form()
            && let Some(Binding::Value(value)) = self.get(env, *index)
        {
            return value;
        }
        let is_closed = term.loose_index_range() == 0 && !term.has_holes();
        Closure { term, env: if is_closed { Stack::EMPTY } else { env } }
    }

    /// Whether `other` is known to bind the variables of `subject` as its own environment does.
    pub(super) fn agree(&mut self, subject: Closure<'t>, other: Stack) -> Budgeted<bool> {
        let Some(loose) = self.loose(subject.term)? else { return Ok(false) };
        self.budget.spend(3 * loose.len())?;
        Ok(loose.iter().all(|index| self.get(subject.env, *index) == self.get(other, *index)))
    }

    /// The loose indices, sorted, unless they are too many.
    fn loose(&mut self, term: &Term) -> Budgeted<Option<Rc<[u32]>>> {
        if let Some(known) = self.loose.get(&term.identity()) {
            return Ok(known.clone());
        }
        let (mut indices, parts) = match term.form() {
            Form::Bound(index) => (vec![*index], [None, None]),
            Form::Lambda(_, body) => (Vec::new(), [Some((body, 1)), None]),
            Form::Apply(first, second) => (Vec::new(), [Some((first, 0)), Some((second, 0))]),
            Form::Let(_, value, body) => (Vec::new(), [Some((value, 0)), Some((body, 1))]),
            Form::Free(_) | Form::Literal(_) | Form::Hole => (Vec::new(), [None, None]),
        };
        let mut is_known = true;
        for (part, binders) in
            parts.into_iter().flatten().filter(|(part, _)| part.loose_index_range() > 0)
        {
            match self.budget.descend(|| self.loose(part))? {
                Some(inner) => indices.extend(inner.iter().filter_map(|i| i.checked_sub(binders))),
                None => is_known = false,
            }
        }
        indices.sort_unstable();
        indices.dedup();
        self.memory.charge(3 + indices.len() / 4, 80 + 4 * indices.len())?;
        let loose = (is_known && indices.len() <= MAX_COMPARED_VARIABLES).then(|| indices.into());
        self.loose.insert(term.identity(), loose.clone());
        Ok(loose)
    }
}
