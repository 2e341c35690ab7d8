//! Finds out how each learnt clause follows, by reverse unit propagation (Goldberg and Novikov 2003).
//!
//! The solver says only what it has learnt. Assuming that such a clause is false and propagating leads
//! to a conflict, and the clauses that took part are its derivation.

use std::ops::Range;

use index_vec::IndexVec;

use super::clauses::{Axiom, ClauseId, Clauses, Justification, Literal};
use super::definitions::{Definitions, Variable};
use super::pigeonhole::Pigeonhole;
use crate::base::ids::id_types;
use crate::{Budget, Budgeted, MemoryReservation};

id_types! {
    /// A clause with a derivation. Those that it uses come before it.
    pub(super) struct LemmaId;
}

/// A refutation of some assumptions. In each of the `steps`, all but one literal of a lemma are false,
/// so that one is true. In the end all those of `conflict` are false.
pub(super) struct Chain {
    pub(super) steps: Vec<(Literal, LemmaId)>,
    pub(super) conflict: LemmaId,
}

impl Chain {
    pub(super) fn lemmas(&self) -> impl Iterator<Item = LemmaId> {
        self.steps.iter().map(|&(_, lemma)| lemma).chain([self.conflict])
    }
}

pub(super) enum Derivation {
    Axiom(Axiom),
    /// The chain refutes the negations of the literals.
    Chain(Chain),
    /// The chain refutes the negations of the other literals, the arrow's domain and the negation of
    /// its result.
    Abstraction(Variable, Chain),
    /// The negations of the literals leave some pigeons too few holes.
    Counting(Pigeonhole),
}

pub(super) struct Lemma {
    literals: Range<usize>,
    pub(super) derivation: Derivation,
}

/// Unit propagation with two watched literals, which come first in their clause.
pub(super) struct Propagator<'b> {
    pub(super) lemmas: IndexVec<LemmaId, Lemma>,
    literals: Vec<Literal>,
    /// The lemma for each of the solver's clauses so far.
    lemma_of: IndexVec<ClauseId, LemmaId>,
    /// For each literal, the clauses that watch it, each with a literal that may well be true.
    watches: Vec<Vec<(LemmaId, Literal)>>,
    is_true: Vec<bool>,
    /// The true literals. Those that need no assumption come first, and have unit lemmas as reasons.
    trail: Vec<Literal>,
    propagated: usize,
    reasons: IndexVec<Variable, Option<LemmaId>>,
    is_explained: IndexVec<Variable, bool>,
    /// A lemma that is false without assumptions.
    contradiction: Option<LemmaId>,
    memory: MemoryReservation<'b>,
    pub(super) budget: &'b Budget,
}

impl<'b> Propagator<'b> {
    pub(super) fn new(definitions: &Definitions<'b>) -> Budgeted<Self> {
        let (budget, count) = (definitions.sequent.budget, definitions.variables.len() + 1);
        let memory = MemoryReservation::new(budget);
        memory.charge(count / 2, 64 * count)?;
        Ok(Self {
            lemmas: IndexVec::new(),
            literals: Vec::new(),
            lemma_of: IndexVec::new(),
            watches: vec![Vec::new(); 2 * count],
            is_true: vec![false; 2 * count],
            trail: Vec::new(),
            propagated: 0,
            reasons: index_vec::index_vec![None; count],
            is_explained: index_vec::index_vec![false; count],
            contradiction: None,
            memory,
            budget,
        })
    }

    pub(super) fn literals(&self, lemma: LemmaId) -> &[Literal] {
        &self.literals[self.lemmas[lemma].literals.clone()]
    }

    pub(super) fn lemma_of(&self, clause: ClauseId) -> LemmaId {
        self.lemma_of[clause]
    }

    pub(super) fn is_true(&self, literal: Literal) -> bool {
        self.is_true[literal.index()]
    }

    pub(super) fn is_contradictory(&self) -> bool {
        self.contradiction.is_some()
    }

    /// The true literals, oldest first.
    pub(super) fn assigned(&self) -> &[Literal] {
        &self.trail
    }

    /// Derives the clauses that are new since the last call.
    pub(super) fn catch_up(&mut self, clauses: &Clauses) -> Budgeted<()> {
        for clause in (self.lemma_of.len()..clauses.len()).map(ClauseId::new) {
            let literals = clauses.literals(clause);
            let lemma = match clauses.justification(clause) {
                Justification::Axiom(axiom) => self.push(literals, Derivation::Axiom(axiom))?,
                Justification::Lemma(lemma) => lemma,
                Justification::Learnt => {
                    let chain = self.refute(literals.iter().map(|&literal| !literal))?;
                    self.push(literals, Derivation::Chain(chain))?
                }
                Justification::Abstraction(arrow, premise) => {
                    let chain = Chain { steps: Vec::new(), conflict: self.lemma_of[premise] };
                    self.push(literals, Derivation::Abstraction(arrow, chain))?
                }
            };
            self.lemma_of.push(lemma);
            self.watch(lemma)?;
        }
        Ok(())
    }

    pub(super) fn push(
        &mut self,
        literals: &[Literal],
        derivation: Derivation,
    ) -> Budgeted<LemmaId> {
        self.memory.charge(2 + literals.len() / 8, 96 + 4 * literals.len())?;
        let start = self.literals.len();
        self.literals.extend_from_slice(literals);
        Ok(self.lemmas.push(Lemma { literals: start..self.literals.len(), derivation }))
    }

    /// Lets a new lemma take part, and derives the unit lemmas that follow.
    fn watch(&mut self, lemma: LemmaId) -> Budgeted<()> {
        if self.contradiction.is_some() {
            return Ok(());
        }
        let literals = &mut self.literals[self.lemmas[lemma].literals.clone()];
        let mut open = 0;
        for position in 0..literals.len() {
            if !self.is_true[(!literals[position]).index()] {
                literals.swap(open, position);
                open += 1;
            }
        }
        let start = self.trail.len();
        match literals[..open] {
            [] => self.contradiction = Some(lemma),
            [only] if self.is_true[only.index()] => {}
            [only] => {
                self.assign(only, Some(lemma));
                self.contradiction = self.propagate()?;
            }
            [first, second, ..] => {
                self.watches[first.index()].push((lemma, second));
                self.watches[second.index()].push((lemma, first));
            }
        }
        for position in start..self.trail.len() {
            let fact = self.trail[position];
            let reason = self.reasons[fact.variable()].expect("nothing is assumed");
            if self.literals(reason).len() > 1 {
                self.reasons[fact.variable()] = None;
                let derivation = Derivation::Chain(self.explain(reason)?);
                self.reasons[fact.variable()] = Some(self.push(&[fact], derivation)?);
            }
        }
        Ok(())
    }

    /// The chain for some assumptions that unit propagation is known to refute.
    pub(super) fn refute(
        &mut self,
        assumptions: impl IntoIterator<Item = Literal> + Clone,
    ) -> Budgeted<Chain> {
        if let Some(denied) = assumptions.clone().into_iter().find(|&it| self.is_true(!it)) {
            let conflict = self.reasons[denied.variable()].expect("only a fact denies it");
            return Ok(Chain { steps: Vec::new(), conflict });
        }
        if let Some(conflict) = self.contradiction {
            return self.explain(conflict);
        }
        let start = self.trail.len();
        let conflict = self.assume(assumptions)?;
        let fault = || self.budget.report_internal_error("a learnt clause does not follow");
        let chain = self.explain(conflict.ok_or_else(fault)?);
        self.backtrack(start);
        chain
    }

    /// Makes the literals true, none of which is false, and gives a lemma that is then false.
    pub(super) fn assume(
        &mut self,
        literals: impl IntoIterator<Item = Literal>,
    ) -> Budgeted<Option<LemmaId>> {
        for literal in literals {
            if !self.is_true[literal.index()] {
                self.assign(literal, None);
            }
        }
        self.propagate()
    }

    pub(super) fn assign(&mut self, literal: Literal, reason: Option<LemmaId>) {
        self.is_true[literal.index()] = true;
        self.reasons[literal.variable()] = reason;
        self.trail.push(literal);
    }

    pub(super) fn backtrack(&mut self, length: usize) {
        self.trail.drain(length..).for_each(|literal| self.is_true[literal.index()] = false);
        self.propagated = length;
    }

    fn propagate(&mut self) -> Budgeted<Option<LemmaId>> {
        let mut conflict = None;
        while let Some(&assigned) = self.trail.get(self.propagated).filter(|_| conflict.is_none()) {
            self.propagated += 1;
            let mut watches = std::mem::take(&mut self.watches[(!assigned).index()]);
            let mut work = 8 + watches.len();
            watches.retain_mut(|(lemma, blocker)| {
                if conflict.is_some() || self.is_true[blocker.index()] {
                    return true;
                }
                let literals = &mut self.literals[self.lemmas[*lemma].literals.clone()];
                if literals[0] == !assigned {
                    literals.swap(0, 1);
                }
                *blocker = literals[0];
                if self.is_true[blocker.index()] {
                    return true;
                }
                let is_open = |at: &usize| !self.is_true[(!literals[*at]).index()];
                let open = (2..literals.len()).find(is_open);
                work += 6 + open.unwrap_or(literals.len()) / 2;
                match open {
                    Some(open) => {
                        literals.swap(1, open);
                        self.watches[literals[1].index()].push((*lemma, *blocker));
                    }
                    None if self.is_true[(!*blocker).index()] => conflict = Some(*lemma),
                    None => self.assign(*blocker, Some(*lemma)),
                }
                open.is_none()
            });
            self.watches[(!assigned).index()] = watches;
            self.budget.spend(work.div_ceil(20))?;
        }
        Ok(conflict)
    }

    /// The propagations that have made a lemma false, each after those that it needs.
    pub(super) fn explain(&mut self, conflict: LemmaId) -> Budgeted<Chain> {
        let (mut steps, mut work) = (Vec::new(), 0);
        // Depth first. Each entry has a lemma, what it implies, and how many literals are dealt with.
        let mut path = vec![(conflict, None, 0)];
        while let Some((lemma, implied, done)) = path.pop() {
            work += 1;
            let Some(&literal) = self.literals(lemma).get(done) else {
                steps.extend(implied.map(|implied: Literal| (implied, lemma)));
                continue;
            };
            path.push((lemma, implied, done + 1));
            if let Some(reason) = self.reasons[literal.variable()]
                && !std::mem::replace(&mut self.is_explained[literal.variable()], true)
            {
                path.push((reason, Some(!literal), 0));
            }
        }
        steps.iter().for_each(|(literal, _)| self.is_explained[literal.variable()] = false);
        self.memory.charge(2 + work / 5, size_of_val(&steps[..]))?;
        Ok(Chain { steps, conflict })
    }
}
