//! Whether all, some or no reduction sequences of a term end.
//!
//! Two evaluators decide it, by ending or by looping. Normal order finds a normal form if there is
//! one. The *perpetual* one also evaluates whatever a step throws away, so it ends just if every
//! sequence does. An evaluator loops for certain once
//! it needs the value of a term while it is computing that very value:
//!
//! ```text
//! Ω = (\x. x x) (\x. x x)      needs the head of Ω
//! W W, for W = \x. f (x x)     gives f (W W), and so needs the normal form of W W
//! ```
//!
//! η is left out: it changes neither answer.

use super::seen::Seen;
use super::{Reducer, Rules};
use crate::{Budgeted, GaveUp};

/// Larger terms are not remembered. A loop through one is missed, and never a verdict changed.
const MAX_REMEMBERED_SIZE: u64 = 2000;
/// What the first of a series of attempts may spend. Each later one gets four times as much.
pub(super) const FIRST_ATTEMPT: u64 = 4000;

/// Which reduction sequences of a term end.
#[derive(Clone, Debug)]
pub enum Normalisation<T> {
    /// All: the term is strongly normalising.
    Always,
    /// Some. One that doesn't runs into this term, which reduces to one that contains it.
    Sometimes(T),
    /// None. Normal order runs into this term, which reduces to one that contains it.
    Never(T),
}

/// Why an evaluator stopped early.
pub(super) enum Stop<T> {
    Loop(T),
    GaveUp(GaveUp),
}

impl<T> From<GaveUp> for Stop<T> {
    fn from(reason: GaveUp) -> Self {
        Self::GaveUp(reason)
    }
}

/// What an evaluator is in the middle of.
pub(super) struct Demands<T> {
    is_perpetual: bool,
    /// The redexes whose weak head normal forms are being computed.
    heads: Seen<T>,
    /// The terms whose normal forms are.
    wholes: Seen<T>,
    contractions: u64,
}

impl<T: Clone> Demands<T> {
    pub(super) fn new(is_perpetual: bool) -> Self {
        Self { is_perpetual, heads: Seen::new(), wholes: Seen::new(), contractions: 0 }
    }
}

impl<R: Rules> Reducer<'_, R> {
    /// Which reduction sequences of a term with no loose indices end.
    pub fn normalisation(&mut self, term: &R::Term) -> Budgeted<Normalisation<R::Term>> {
        let mut steps = FIRST_ATTEMPT;
        // Which evaluator is right for the term is not known beforehand, so they take turns.
        let (mut endless, mut has_normal_form) = (None, false);
        loop {
            if endless.is_none() {
                match self.budget.attempt_and_release(steps, || self.find_loop(term, true))? {
                    Some(None) => return Ok(Normalisation::Always),
                    Some(found) => endless = found,
                    None => {}
                }
            }
            if !has_normal_form {
                let normalise = || self.rules.normal_form(term);
                has_normal_form = self.budget.attempt_and_release(steps, normalise)?.is_some();
            }
            if !has_normal_form
                && let Some(Some(looping)) =
                    self.budget.attempt_and_release(steps, || self.find_loop(term, false))?
            {
                return Ok(Normalisation::Never(looping));
            }
            if let Some(looping) = endless.take_if(|_| has_normal_form) {
                return Ok(Normalisation::Sometimes(looping));
            }
            steps = self.next_attempt(steps)?;
        }
    }

    /// What the attempt after one of `steps` may spend. Once one has had all that was left, memory
    /// must have stopped it.
    pub(super) fn next_attempt(&self, steps: u64) -> Budgeted<u64> {
        if steps / 4 > self.budget.left() {
            Err(GaveUp::Memory)
        } else {
            Ok(steps.saturating_mul(4))
        }
    }

    /// A term at which normal order loops, so that `term` has no normal form. `None` if it has one.
    pub fn obstacle_to_normal_form(&mut self, term: &R::Term) -> Budgeted<Option<R::Term>> {
        self.find_loop(term, false)
    }

    fn find_loop(&mut self, term: &R::Term, is_perpetual: bool) -> Budgeted<Option<R::Term>> {
        match self.evaluate(term, &mut Demands::new(is_perpetual)) {
            Ok(()) => Ok(None),
            Err(Stop::Loop(looping)) => Ok(Some(looping)),
            Err(Stop::GaveUp(reason)) => Err(reason),
        }
    }

    fn evaluate(
        &mut self,
        term: &R::Term,
        demands: &mut Demands<R::Term>,
    ) -> Result<(), Stop<R::Term>> {
        if self.rules.is_known_to_be_normal(term) {
            return Ok(());
        }
        let (outer, contractions) = (demands.wholes.len(), demands.contractions);
        let head_normal = self.weak_head_normal_form(term, demands)?;
        if demands.contractions > contractions {
            self.demand(term, &mut demands.wholes)?;
        }
        for index in 0..self.rules.parts(&head_normal).len() {
            let part = self.rules.opened_part(&head_normal, index)?;
            self.budget.descend(|| self.evaluate(&part, demands))?;
        }
        demands.wholes.truncate(outer);
        Ok(())
    }

    pub(super) fn weak_head_normal_form(
        &mut self,
        term: &R::Term,
        demands: &mut Demands<R::Term>,
    ) -> Result<R::Term, Stop<R::Term>> {
        let (outer, mut term) = (demands.heads.len(), term.clone());
        while !self.rules.is_known_to_be_normal(&term) {
            if !self.rules.is_redex(&term)? {
                for (index, (role, part)) in self.rules.parts(&term).into_iter().enumerate() {
                    let contractions = demands.contractions;
                    if role.is_head() {
                        let head =
                            self.budget.descend(|| self.weak_head_normal_form(&part, demands))?;
                        if demands.contractions > contractions {
                            term = self.rules.with_part(&term, index, head)?;
                        }
                    }
                }
            }
            let Some(contractum) = self.rules.contractum(&term)? else { break };
            self.demand(&term, &mut demands.heads)?;
            if demands.is_perpetual {
                for discarded in self.rules.discarded_parts(&term)? {
                    self.budget.descend(|| self.evaluate(&discarded, demands))?;
                }
            }
            demands.contractions += 1;
            term = contractum;
        }
        demands.heads.truncate(outer);
        Ok(term)
    }

    fn demand(&mut self, term: &R::Term, pending: &mut Seen<R::Term>) -> Result<(), Stop<R::Term>> {
        self.budget.spend(4)?;
        let is_new =
            self.rules.size(term) > MAX_REMEMBERED_SIZE || pending.insert(&mut self.rules, term)?;
        if is_new { Ok(()) } else { Err(Stop::Loop(term.clone())) }
    }
}
