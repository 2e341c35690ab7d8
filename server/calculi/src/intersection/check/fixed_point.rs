//! Checking in BCD, where a term has a type just when a finite part of its Böhm tree has it.
//!
//! That is only semi-decidable. With `f : (a -> b) & (Top -> b)`, the term `f M` has `b` by the second
//! spine, though the first may ask for a reduction of `M` that never ends. So each branch of a check has
//! an *allowance* of contractions, and is [cut](Constraint::Cut) when that is spent. The allowance
//! doubles until there is a verdict: iterative deepening.
//!
//! Two things prove that a question fails:
//!
//! ```text
//! (\x. x x) (\x. x x) : a      head reduction comes back to where it has been
//! Y f : a, with f : a -> a     the question comes back while it is open, and derivations are finite
//! ```
//!
//! The second is a least fixed point. An open question is assumed to fail. If it turns out not to,
//! what rested on that is forgotten, and the check is run again with the better assumption.

use rustc_hash::{FxHashMap, FxHashSet};

use super::fingerprint::{Fingerprint, Fingerprints};
use super::{Checker, Clause, Closure, Constraint, VERDICT_BYTES, VERDICT_STEPS};
use crate::Budgeted;
use crate::base::budget::all;
use crate::intersection::types::Ty;

const FIRST_ALLOWANCE: u32 = 32;
/// Past this allowance, a constraint on holes is taken as it is, without its alternatives that are cut.
const MAX_ALLOWANCE_WITH_HOLES: u32 = 1 << 12;

type Question = (Fingerprint, Ty);

#[derive(Clone, Copy, Default)]
struct Knowledge {
    /// It is met, with at most so many contractions on a branch.
    met_within: Option<u32>,
    /// Any other verdict, and the allowance that it was reached with.
    verdict: Option<(Constraint, u32)>,
}

pub(super) struct FixedPoint {
    pub(super) fingerprints: Fingerprints,
    /// The contractions that are left to the current branch.
    pub(super) allowance: u32,
    /// The least allowance that was left in what the current question has met so far.
    floor: u32,
    knowledge: FxHashMap<Question, Knowledge>,
    /// The open questions, and whether each has come back.
    open: FxHashMap<Question, bool>,
    /// What a question is taken to give when it comes back, if not failure.
    assumed: FxHashMap<Question, Constraint>,
    /// The questions whose verdicts may rest on assumptions.
    provisional: Vec<Question>,
    is_assumption_refuted: bool,
    /// The terms that are known to have no head normal form.
    pub(super) unsolvable: FxHashSet<Fingerprint>,
    /// The term whose head is being reduced.
    subject: Option<Fingerprint>,
}

impl Default for FixedPoint {
    fn default() -> Self {
        Self {
            fingerprints: Fingerprints::default(),
            allowance: FIRST_ALLOWANCE,
            floor: 0,
            knowledge: FxHashMap::default(),
            open: FxHashMap::default(),
            assumed: FxHashMap::default(),
            provisional: Vec::new(),
            is_assumption_refuted: false,
            unsolvable: FxHashSet::default(),
            subject: None,
        }
    }
}

impl FixedPoint {
    /// Takes one contraction from the allowance, unless it is spent.
    pub(super) fn contract(&mut self) -> bool {
        let left = self.allowance.checked_sub(1);
        self.allowance = left.unwrap_or(0);
        self.floor = self.floor.min(self.allowance);
        left.is_some()
    }

    fn recall(&mut self, question: Question) -> Option<Constraint> {
        let Knowledge { met_within, verdict } =
            self.knowledge.get(&question).copied().unwrap_or_default();
        if let Some(left) = met_within.and_then(|needed| self.allowance.checked_sub(needed)) {
            self.floor = self.floor.min(left);
            return Some(Constraint::Met);
        }
        if let Some(has_come_back) = self.open.get_mut(&question) {
            *has_come_back = true;
            return Some(self.assumed.get(&question).copied().unwrap_or(Constraint::Failed));
        }
        let (constraint, allowance) = verdict?;
        (constraint == Constraint::Failed || self.allowance <= allowance).then_some(constraint)
    }
}

/// Brent's method on the states of one head reduction: a state is kept at each power of two.
#[derive(Default)]
pub(super) struct CycleFinder<'t> {
    contractions: u32,
    kept: Option<(Closure<'t>, Vec<Closure<'t>>)>,
}

impl<'t> Checker<'t, '_> {
    pub(super) fn fixed_point(&mut self) -> &mut FixedPoint {
        self.fixed_point.as_mut().expect("the term is one of BCD, and not normal")
    }

    /// The verdict on the whole term. The allowance is left at what it took.
    pub(super) fn deepen(&mut self, subject: Closure<'t>, goal: Ty) -> Budgeted<Constraint> {
        loop {
            let constraint = self.check(subject, Some(goal))?;
            let (has_dropped_a_cut, state) = (self.has_given_up_a_choice(), self.fixed_point());
            let is_unfinished = match constraint {
                Constraint::Met | Constraint::Failed => false,
                Constraint::Open(_) => {
                    has_dropped_a_cut && state.allowance < MAX_ALLOWANCE_WITH_HOLES
                }
                Constraint::Cut => true,
            };
            if !is_unfinished {
                return Ok(constraint);
            }
            state.allowance = state.allowance.saturating_mul(2);
            state.knowledge.values_mut().for_each(|known| {
                known.verdict.take_if(|(constraint, _)| *constraint != Constraint::Failed);
            });
            let forgotten = state.knowledge.len();
            self.constraints.has_dropped_a_cut = false;
            self.cx.types.budget.spend(1 + forgotten / 8)?;
        }
    }

    /// Lowers the allowance to what a question is known to need, so that its derivation is no
    /// longer than the one that was found.
    pub(super) fn tighten_allowance(&mut self, subject: Closure<'t>, target: Ty) -> Budgeted<()> {
        let question = (self.fingerprint(subject)?, target);
        let state = self.fixed_point();
        let needed = state.knowledge.get(&question).and_then(|known| known.met_within);
        state.allowance = state.allowance.min(needed.unwrap_or(u32::MAX));
        Ok(())
    }

    pub(super) fn check_within_allowance(
        &mut self,
        subject: Closure<'t>,
        target: Option<Ty>,
    ) -> Budgeted<Constraint> {
        let Some(target) = target.filter(|_| !self.asks_nothing(target)) else {
            return Ok(Constraint::Met);
        };
        let question = (self.fingerprint(subject)?, target);
        if !self.fixed_point().open.is_empty() {
            return self.answer(subject, question);
        }
        self.fixed_point().assumed.clear();
        loop {
            let constraint = self.answer(subject, question);
            let state = self.fixed_point();
            let is_stable = !std::mem::take(&mut state.is_assumption_refuted) && constraint.is_ok();
            for question in state.provisional.drain(..).filter(|_| !is_stable) {
                state.knowledge.entry(question).or_default().verdict = None;
            }
            if is_stable || constraint? == Constraint::Met {
                return constraint;
            }
        }
    }

    fn answer(&mut self, subject: Closure<'t>, question: Question) -> Budgeted<Constraint> {
        let (budget, state) = (self.cx.types.budget, self.fixed_point());
        if let Some(known) = state.recall(question) {
            return Ok(known);
        }
        let (allowance, floor) = (state.allowance, state.floor);
        (state.floor, state.subject) = (allowance, Some(question.0));
        state.open.insert(question, false);
        let constraint = budget.descend(|| self.run(subject, Some(question.1)));
        let state = self.fixed_point();
        let has_come_back = state.open.remove(&question) == Some(true);
        let lowest = std::mem::replace(&mut state.floor, floor);
        state.allowance = allowance;
        let (constraint, known) = (constraint?, state.knowledge.entry(question).or_default());
        if constraint == Constraint::Met {
            known.met_within = Some(allowance - lowest);
            state.floor = floor.min(lowest);
        } else {
            known.verdict = Some((constraint, allowance));
            state.provisional.push(question);
        }
        if has_come_back {
            self.review_assumption(question, constraint)?;
        }
        self.memory.charge(2 * VERDICT_STEPS, VERDICT_BYTES).map(|()| constraint)
    }

    /// Raises what is assumed of a question that has come back, if it did better than that.
    fn review_assumption(&mut self, question: Question, found: Constraint) -> Budgeted<()> {
        let assumed = self.fixed_point().assumed.get(&question).copied();
        let better = match (assumed, found) {
            // That is now known, and need not be assumed.
            (_, Constraint::Met) => {
                self.fixed_point().is_assumption_refuted = true;
                return Ok(());
            }
            (None, Constraint::Cut) => Constraint::Cut,
            (None | Some(Constraint::Cut), Constraint::Open(_)) => {
                self.constraints.add(Clause::Unknown, &self.cx.types)?
            }
            (_, Constraint::Failed) | (Some(_), _) => return Ok(()),
        };
        let state = self.fixed_point();
        state.assumed.insert(question, better);
        state.is_assumption_refuted = true;
        Ok(())
    }

    /// A verdict, if the machine need not or may not contract the redex at its head.
    pub(super) fn before_contraction(
        &mut self,
        head: Closure<'t>,
        arguments: &[Closure<'t>],
        cycles: &mut CycleFinder<'t>,
    ) -> Budgeted<Option<Constraint>> {
        if let Some((kept, theirs)) = &cycles.kept
            && kept.term.identity() == head.term.identity()
            && theirs.len() == arguments.len()
        {
            let pairs = theirs.iter().zip(arguments).chain([(kept, &head)]);
            let is_same = |(one, other): (&Closure<'t>, &Closure<'t>)| {
                Ok(one == other || self.fingerprint(*one)? == self.fingerprint(*other)?)
            };
            if all(pairs, is_same)? {
                let state = self.fixed_point();
                state.unsolvable.extend(state.subject);
                return Ok(Some(Constraint::Failed));
            }
        }
        cycles.contractions += 1;
        if cycles.contractions.is_power_of_two() {
            self.cx.types.budget.spend(arguments.len() / 4)?;
            cycles.kept = Some((head, arguments.to_vec()));
        }
        Ok((!self.fixed_point().contract()).then_some(Constraint::Cut))
    }
}
