//! The questions that can be asked under some assumptions.

use rustc_hash::FxHashMap;

use super::check::{Checker, Constraint};
use super::search::{self, SearchProblem};
use super::types::{Ty, Types};
use super::{Annotations, Count, Coverage, Judgement, Mode, TypeError};
use crate::lambda::{Term, eta_normal_form};
use crate::written::Type;
use crate::{AtomOrder, Budget, Budgeted, Derivation, GaveUp, Name};

/// The most steps that go into finding further inhabitants.
pub(super) const ENUMERATE_STEPS: u64 = 2_000_000;

/// A goal above this size is made of shared aliases, and may have too many paths to list.
const MAX_NORMALISED_SIZE: u64 = 1 << 24;

/// So many assumptions are looked through before they are indexed by name.
const MAX_UNINDEXED_ASSUMPTIONS: usize = 8;

/// A system, an order on atoms, assumptions and a budget. It costs nothing to set up.
pub struct Context<'a> {
    pub(super) types: Types<'a>,
    pub(super) assumptions: &'a [(Name, Type)],
    positions: FxHashMap<&'a Name, usize>,
    interned: FxHashMap<usize, Ty>,
}

/// The smallest inhabitants of a type.
#[derive(Clone, Debug)]
pub struct Inhabitants {
    /// Distinct long normal terms, smallest first.
    pub terms: Vec<Term>,
    /// Whether it is known that there are no others.
    pub all: bool,
}

impl<'a> Context<'a> {
    /// A context whose assumptions have distinct names.
    pub fn new(
        mode: Mode,
        order: &'a AtomOrder,
        assumptions: &'a [(Name, Type)],
        budget: &'a Budget,
    ) -> Self {
        let (positions, interned) = Default::default();
        Self { types: Types::new(mode, order, budget), assumptions, positions, interned }
    }

    /// The type of an assumption.
    pub(super) fn assumed(&mut self, name: &Name) -> Budgeted<Option<Ty>> {
        if self.assumptions.len() > MAX_UNINDEXED_ASSUMPTIONS && self.positions.is_empty() {
            self.types.memory.charge(self.assumptions.len(), 32 * self.assumptions.len())?;
            self.positions = self.assumptions.iter().map(|(name, _)| name).zip(0..).collect();
        }
        let position = match self.assumptions.len() {
            0..=MAX_UNINDEXED_ASSUMPTIONS => {
                self.assumptions.iter().position(|(assumed, _)| assumed == name)
            }
            _ => self.positions.get(name).copied(),
        };
        let Some(position) = position else { return Ok(None) };
        if let Some(&known) = self.interned.get(&position) {
            return Ok(Some(known));
        }
        let ty = self.types.intern(&self.assumptions[position].1)?;
        self.interned.insert(position, ty);
        Ok(Some(ty))
    }

    /// Whether `sub <: sup`. Without subtyping: whether each conjunct of `sup` is one of `sub`.
    pub fn subtype(&mut self, sub: &Type, sup: &Type) -> Budgeted<bool> {
        let (sub, sup) = (self.types.intern(sub)?, self.types.intern(sup)?);
        self.types.subtype(sub, sup)
    }

    /// Whether each type is below the other.
    pub fn equivalent(&mut self, left: &Type, right: &Type) -> Budgeted<bool> {
        Ok(self.subtype(left, right)? && self.subtype(right, left)?)
    }

    /// The verdict on `sub <: sup` with its reason, which lists at most `limit` paths.
    pub fn coverage(&mut self, sub: &Type, sup: &Type, limit: usize) -> Budgeted<Coverage> {
        self.types.coverage(sub, sup, limit)
    }

    /// The derivation of `sub <: sup`, if that holds.
    pub fn derive_subtyping(
        &mut self,
        sub: &Type,
        sup: &Type,
    ) -> Budgeted<Option<Derivation<Judgement>>> {
        let (sub, sup) = (self.types.intern(sub)?, self.types.intern(sup)?);
        self.types.subtype(sub, sup)?.then(|| self.types.derive(sub, sup)).transpose()
    }

    /// Whether the term has the type, if its holes are taken to have any.
    pub fn has_type(&mut self, term: &Term, goal: &Type) -> Budgeted<bool> {
        let goal = self.types.intern(goal)?;
        Ok(Checker::new(self, term).constraint_for(goal)? != Constraint::Failed)
    }

    /// [`Self::has_type`], with the reason for a refusal.
    pub fn check(&mut self, term: &Term, goal: &Type) -> Budgeted<Result<(), TypeError>> {
        if self.has_type(term, goal)? {
            return Ok(Ok(()));
        }
        Checker::new(self, term).blame(goal).map(Err)
    }

    /// The types of the term's marked parts. Those of an ill-typed term are the nearest miss.
    pub fn annotate(&mut self, term: &Term, goal: &Type) -> Budgeted<Annotations> {
        let goal = self.types.intern(goal)?;
        Checker::new(self, term).annotate(goal)
    }

    /// The derivation of `term : goal`, if that holds.
    pub fn derive_typing(
        &mut self,
        term: &Term,
        goal: &Type,
    ) -> Budgeted<Option<Derivation<Judgement>>> {
        let (holds, goal) = (self.has_type(term, goal)?, self.types.intern(goal)?);
        holds.then(|| Checker::new(self, term).derive(goal)).transpose()
    }

    /// A term that the search found, once the checker has agreed.
    pub(super) fn confirmed(&mut self, term: Term, goal: &Type) -> Budgeted<Term> {
        let refused = GaveUp::Incomplete("the checker refused the term that the search found");
        self.has_type(&term, goal)?.then_some(term).ok_or(refused)
    }

    /// A normal inhabitant, the smallest long one if that is cheap to find, or `None` if there is none.
    pub fn inhabit(&mut self, goal: &Type) -> Budgeted<Option<Term>> {
        let ty = self.types.intern(goal)?;
        let mut found =
            if goal.size() > MAX_NORMALISED_SIZE { search::projection(self, ty)? } else { None };
        if found.is_none() {
            found = search::solve(self, &SearchProblem::of(ty))?;
        }
        found.map(|term| self.confirmed(term, goal)).transpose()
    }

    /// The `limit` smallest inhabitants. There are fewer, even none, where they are hard to list.
    pub fn inhabitants(&mut self, goal: &Type, limit: usize) -> Budgeted<Inhabitants> {
        let (problem, budget) = (SearchProblem::of(self.types.intern(goal)?), self.types.budget);
        let mut terms = Vec::new();
        let list = || search::enumerate(self, &problem, limit.saturating_add(1), &mut terms);
        let all = budget.attempt(ENUMERATE_STEPS.min(budget.left() / 2), list)?.is_some()
            && terms.len() <= limit;
        let terms = terms.into_iter().take(limit).map(|term| self.confirmed(term, goal));
        Ok(Inhabitants { terms: terms.collect::<Budgeted<_>>()?, all })
    }

    /// The term's η-short form, if that is shorter and has the type too.
    pub fn eta_short(&mut self, term: &Term, goal: &Type) -> Budgeted<Option<Term>> {
        let short = eta_normal_form(term, self.types.budget)?;
        Ok((short.size() < term.size() && self.has_type(&short, goal)?).then_some(short))
    }

    /// The number of long normal inhabitants.
    pub fn count(&mut self, goal: &Type) -> Budgeted<Count> {
        let problem = SearchProblem::of(self.types.intern(goal)?);
        search::count(self, &problem)
    }

    /// Without subtyping: an inhabitant that the goal would have with it.
    pub fn subtyping_would_help(&mut self, goal: &Type) -> Budgeted<Option<Term>> {
        if self.types.mode == Mode::Subtyping {
            return Ok(None);
        }
        Context::new(Mode::Subtyping, self.types.order, self.assumptions, self.types.budget)
            .inhabit(goal)
    }
}
