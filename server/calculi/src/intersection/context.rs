//! The questions that can be asked under some assumptions.

use rustc_hash::FxHashMap;

use super::check::{Checker, Constraint, Sharing};
use super::rules::{Judgement, Proof, Rule, Typing};
use super::search::{self, SearchProblem};
use super::types::{ProofInProgress, Ty, Types};
use super::{Annotations, Count, Coverage, Mode, Terms, TypeError};
use crate::lambda::{Term, eta_normal_form, with_lets};
use crate::written::Type;
use crate::{AtomOrder, Budget, Budgeted, Name};

/// The most steps that go into finding further inhabitants.
pub(super) const ENUMERATE_STEPS: u64 = 2_000_000;

/// A goal above this size is made of shared aliases, and may have too many paths to list.
const MAX_NORMALISED_SIZE: u64 = 1 << 24;

/// A smaller inhabitant is left in normal form, whatever it repeats.
const MIN_SHARED_SIZE: u64 = 2000;

/// So many assumptions are looked through before they are indexed by name.
const MAX_UNINDEXED_ASSUMPTIONS: usize = 8;

/// A system, an order on atoms, assumptions and a budget. It costs nothing to set up.
pub struct Context<'a> {
    pub(super) types: Types<'a>,
    pub(super) assumptions: &'a [(Name, Type)],
    pub(super) terms: Terms,
    positions: FxHashMap<&'a Name, usize>,
    interned: FxHashMap<usize, Ty>,
    /// The steps that have gone into certifying terms.
    pub(super) certifying_steps: u64,
}

/// The verdict on a goal. It is *certified* if the kernel has checked the evidence for it, which it
/// does unless that takes too many steps.
#[derive(Clone, Debug)]
pub enum Inhabitation {
    /// The goal has an inhabitant.
    Inhabited {
        /// A normal one: the smallest long one, if that is cheap to find.
        term: Term,
        /// Whether the kernel has replayed its proof. If not, the checker has accepted it.
        is_certified: bool,
    },
    /// It has none.
    Empty {
        /// Whether the kernel has checked a refutation or a countermodel. If not, this is the word of the search.
        is_certified: bool,
    },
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
        let (terms, positions, interned) = Default::default();
        let types = Types::new(mode, order, budget);
        Self { types, assumptions, terms, positions, interned, certifying_steps: 0 }
    }

    /// The same context, in which only these terms are sought. Any term can still be checked.
    pub fn seeking(self, terms: Terms) -> Self {
        Self { terms, ..self }
    }

    /// The terms that are sought.
    pub fn terms(&self) -> Terms {
        self.terms
    }

    /// Which of the systems this is.
    pub fn mode(&self) -> Mode {
        self.types.mode
    }

    /// The budget that every question spends from.
    pub fn budget(&self) -> &'a Budget {
        self.types.budget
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

    /// The proof of `sub <: sup`, if that holds.
    pub fn prove_subtyping(&mut self, sub: &Type, sup: &Type) -> Budgeted<Option<Proof>> {
        let mut lines = ProofInProgress::default();
        let statement = Judgement::Subtyping(sub.clone(), sup.clone());
        let (sub, sup) = (self.types.intern(sub)?, self.types.intern(sup)?);
        if !self.types.subtype(sub, sup)? {
            return Ok(None);
        }
        self.types.prove(sub, sup, &mut lines)?;
        self.certify_proof(lines.proof, statement).map(Some)
    }

    /// The proof of `left ~ right`, if that holds.
    pub fn prove_equivalence(&mut self, left: &Type, right: &Type) -> Budgeted<Option<Proof>> {
        let (mut lines, mut premises) = (ProofInProgress::default(), Vec::new());
        let statement = Judgement::Equivalence(left.clone(), right.clone());
        let (left, right) = (self.types.intern(left)?, self.types.intern(right)?);
        for (sub, sup) in [(left, right), (right, left)] {
            if !self.types.subtype(sub, sup)? {
                return Ok(None);
            }
            premises.push(self.types.prove(sub, sup, &mut lines)?);
        }
        lines.proof.push(Rule::Equivalence, statement.clone(), premises, self.types.budget)?;
        self.certify_proof(lines.proof, statement).map(Some)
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

    /// The proof of `term : goal`, if that holds. Each hole of the term leaves a [`Rule::Hole`] line.
    pub fn prove_typing(&mut self, term: &Term, goal: &Type) -> Budgeted<Option<Proof>> {
        if !self.has_type(term, goal)? {
            return Ok(None);
        }
        let ty = self.types.intern(goal)?;
        let proof = Checker::new(self, term).prove(ty, Sharing::Undone)?;
        if term.has_holes() {
            return Ok(Some(proof));
        }
        self.certify_proof(proof, Judgement::Typing(Typing::closed(term, goal))).map(Some)
    }

    /// A term that the search found, once the checker and the kernel have agreed.
    pub(super) fn confirmed(&mut self, term: Term, goal: &Type) -> Budgeted<Term> {
        self.certify_term(&term, goal).map(|_| term)
    }

    /// Whether the goal is inhabited, with the kernel's check of either verdict.
    pub fn decide(&mut self, goal: &Type) -> Budgeted<Inhabitation> {
        let found = match self.projection(goal)? {
            Some(term) => Ok(term),
            None => search::solve_or_refute(self, goal, self.certifying_share() / 2)?,
        };
        Ok(match found {
            Ok(term) => {
                Inhabitation::Inhabited { is_certified: self.certify_term(&term, goal)?, term }
            }
            Err(evidence) => {
                Inhabitation::Empty { is_certified: self.certify_empty(goal, evidence)? }
            }
        })
    }

    /// The inhabitant that [`Self::decide`] finds, or `None`, which here is never certified.
    pub fn inhabit(&mut self, goal: &Type) -> Budgeted<Option<Term>> {
        let found = match self.projection(goal)? {
            Some(term) => Some(term),
            None => search::solve_goal(self, goal)?,
        };
        found.map(|term| self.confirmed(term, goal)).transpose()
    }

    /// For a goal that is too large to split into paths: an inhabitant that needs no splitting.
    fn projection(&mut self, goal: &Type) -> Budgeted<Option<Term>> {
        if goal.size() <= MAX_NORMALISED_SIZE || goal.is_trivial() {
            return Ok(None);
        }
        let ty = self.types.intern(goal)?;
        search::projection(self, ty)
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

    /// An inhabitant with `let` for the subterms that it repeats, if it is large and that makes it
    /// several times smaller.
    pub fn with_sharing(&mut self, term: &Term, goal: &Type) -> Budgeted<Option<Term>> {
        if term.size() < MIN_SHARED_SIZE || !term.is_normal() {
            return Ok(None);
        }
        // A node takes several steps, so only a graph much smaller than its tree is read to the end.
        let budget = self.types.budget;
        let steps = term.size().min(ENUMERATE_STEPS).min(budget.left() / 4);
        let Some(shared) = budget.attempt_and_release(steps, || with_lets(term, budget))? else {
            return Ok(None);
        };
        budget.attempt(budget.left() / 2, || self.confirmed(shared, goal))
    }

    /// The term's η-short form, if that is shorter and has the type too.
    pub fn eta_short(&mut self, term: &Term, goal: &Type) -> Budgeted<Option<Term>> {
        let short = eta_normal_form(term, self.types.budget)?;
        if short.size() >= term.size() || !self.has_type(&short, goal)? {
            return Ok(None);
        }
        if short.has_holes() { Ok(Some(short)) } else { self.confirmed(short, goal).map(Some) }
    }

    /// The number of long normal inhabitants. In BCD, one that has another below it, with `Bot` in place
    /// of some subterms, does not count.
    pub fn count(&mut self, goal: &Type) -> Budgeted<Count> {
        let problem = SearchProblem::of(self.types.intern(goal)?);
        search::count(self, &problem)
    }

    /// Without subtyping: an inhabitant that the goal would have with it.
    pub fn subtyping_would_help(&mut self, goal: &Type) -> Budgeted<Option<Term>> {
        if self.types.mode.has_subtyping() {
            return Ok(None);
        }
        Context::new(Mode::Subtyping, self.types.order, self.assumptions, self.types.budget)
            .seeking(self.terms)
            .inhabit(goal)
    }
}
