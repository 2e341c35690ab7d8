//! Chains of steps. One is *complete* when no step is left, or when its last step leads to a term
//! that it has had before.

use super::seen::Seen;
use super::{Objection, Reducer, Rules, Strategy};
use crate::lambda::{self, Difference};
use crate::{Budgeted, Name};

/// What may be spent on naming the slip in one link. That the link is wrong never depends on it.
const STEPS_FOR_A_SLIP: u64 = 100_000;
/// How far ahead a term is looked for: along a strategy, and along every way.
const MAX_SKIPPED_ALONG_STRATEGY: usize = 100;
const MAX_SKIPPED_ALONG_ANY_WAY: usize = 3;

/// One term of a written chain.
#[derive(Clone, Debug)]
pub struct Link<T> {
    /// The term, with its definitions unfolded.
    pub term: T,
    /// Whether it is written with other definitions folded than the term before it.
    pub is_refolded: bool,
}

/// What is wrong with a link.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Slip {
    /// It is a step, but not the strategy's.
    OtherRedex(Objection),
    /// It would be a step, had this variable not been captured.
    Capture(Name),
    /// It is so many steps.
    Skip(usize),
    /// It is an η-step, and those are off.
    Eta,
    /// It is a step from right to left.
    Expansion,
    /// The term before it has no redex.
    AfterNormalForm,
    /// None of these.
    NoStep,
}

/// What came of judging a chain.
#[derive(Debug)]
#[non_exhaustive]
pub struct ChainVerdict {
    /// The wrong links, by their numbers from 0. Each is judged against the term before it, right or not.
    pub slips: Vec<(usize, Slip)>,
    /// Whether the chain may end where it does.
    pub is_complete: bool,
}

impl<R: Rules> Reducer<'_, R> {
    /// The terms after `start` in the complete chain of `strategy`. None if `start` has no step.
    pub fn chain(&mut self, start: &R::Term, strategy: Strategy) -> Budgeted<Vec<R::Term>> {
        self.continuation(std::slice::from_ref(start), strategy)
    }

    /// The terms that complete a chain that has had the terms `so_far`.
    pub fn continuation(
        &mut self,
        so_far: &[R::Term],
        strategy: Strategy,
    ) -> Budgeted<Vec<R::Term>> {
        let (mut seen, mut terms) = (Seen::new(), Vec::new());
        so_far.iter().try_for_each(|term| seen.insert(&mut self.rules, term).map(drop))?;
        while let Some(last) = terms.last().or(so_far.last())
            && let Some(next) = self.step(last, strategy)?
        {
            let is_new = seen.insert(&mut self.rules, &next)?;
            terms.push(next);
            if !is_new {
                break;
            }
        }
        Ok(terms)
    }

    /// Judges the `links` that are written after `start`.
    pub fn judge_chain(
        &mut self,
        start: &R::Term,
        links: &[Link<R::Term>],
        strategy: Strategy,
    ) -> Budgeted<ChainVerdict> {
        let (mut seen, mut slips) = (Seen::new(), Vec::new());
        seen.insert(&mut self.rules, start)?;
        let (mut last, mut has_come_back) = (start, false);
        for (number, Link { term, is_refolded }) in links.iter().enumerate() {
            let is_same = self.rules.are_equal(last, term)?;
            // Unfolding `K y Ω` gives what a step inside `Ω` gives too, but it is not meant as that step.
            let is_only_refolded = is_same && *is_refolded && strategy == Strategy::Any;
            if self.is_step(
                last,
                term,
                if is_only_refolded { Strategy::Normal } else { strategy },
            )? {
                has_come_back = !seen.insert(&mut self.rules, term)?;
            } else if !is_same {
                slips.push((number, self.slip(last, term, strategy)?));
                has_come_back = false;
                seen.insert(&mut self.rules, term)?;
            }
            last = term;
        }
        Ok(ChainVerdict {
            slips,
            is_complete: has_come_back || self.next_redex(last, strategy)?.is_none(),
        })
    }

    fn is_step(&mut self, from: &R::Term, to: &R::Term, strategy: Strategy) -> Budgeted<bool> {
        if strategy == Strategy::Any {
            return Ok(self.step_between(from, to)?.is_some());
        }
        self.next_redex(from, strategy)?.map_or(Ok(false), |next| self.leads_to(from, &next, to))
    }

    /// Why `strategy` takes no step from one term to the other.
    pub fn slip(&mut self, from: &R::Term, to: &R::Term, strategy: Strategy) -> Budgeted<Slip> {
        let steps = STEPS_FOR_A_SLIP.min(self.budget.left() / 8);
        let slip = self.budget.attempt_and_release(steps, || self.find_slip(from, to, strategy))?;
        Ok(slip.unwrap_or(Slip::NoStep))
    }

    fn find_slip(&mut self, from: &R::Term, to: &R::Term, strategy: Strategy) -> Budgeted<Slip> {
        if let Some(taken) = self.step_between(from, to)? {
            return Ok(Slip::OtherRedex(self.objection(from, &taken, strategy)?));
        }
        if self.with_eta(true, |this| this.step_between(from, to))?.is_some() {
            return Ok(Slip::Eta);
        }
        let reducts = self.reducts(from)?;
        if let Some(name) = self.capture(&reducts, to)? {
            return Ok(Slip::Capture(name));
        }
        if self.step_between(to, from)?.is_some() {
            return Ok(Slip::Expansion);
        }
        if reducts.is_empty() {
            return Ok(Slip::AfterNormalForm);
        }
        Ok(self.distance(from, to, strategy)?.map_or(Slip::NoStep, Slip::Skip))
    }

    /// The variable whose capture would turn one of `reducts` into `written`.
    fn capture(&mut self, reducts: &[R::Term], written: &R::Term) -> Budgeted<Option<Name>> {
        let Some(written) = self.rules.erasure(written) else { return Ok(None) };
        for reduct in reducts.iter().filter_map(|reduct| self.rules.erasure(reduct)) {
            if let Some(Difference { captured: Some(name), .. }) =
                lambda::difference(&reduct, &written, self.budget)?
            {
                return Ok(Some(name));
            }
        }
        Ok(None)
    }

    /// The number of steps from one term to the other, if it is small.
    fn distance(
        &mut self,
        from: &R::Term,
        to: &R::Term,
        strategy: Strategy,
    ) -> Budgeted<Option<usize>> {
        let mut seen = Seen::new();
        seen.insert(&mut self.rules, from)?;
        let (mut expanded, steps) = (0, self.budget.left() / 2);
        let mut along_any_way = |this: &mut Self| {
            for distance in 1..=MAX_SKIPPED_ALONG_ANY_WAY {
                for number in std::mem::replace(&mut expanded, seen.len())..seen.len() {
                    for reduct in this.reducts(&seen.get(number).clone())? {
                        seen.insert(&mut this.rules, &reduct)?;
                    }
                }
                if seen.find(&mut this.rules, to)?.is_some() {
                    return Ok(Some(distance));
                }
            }
            Ok(None)
        };
        let shortest = self.budget.attempt(steps, || along_any_way(self))?.flatten();
        if strategy == Strategy::Any && shortest.is_some() {
            return Ok(shortest);
        }
        let along_strategy = |this: &mut Self| {
            let mut term = from.clone();
            for distance in 1..=MAX_SKIPPED_ALONG_STRATEGY {
                let Some(next) = this.step(&term, strategy)? else { break };
                if this.rules.are_equal(&next, to)? {
                    return Ok(Some(distance));
                }
                term = next;
            }
            Ok(None)
        };
        let steps = self.budget.left() / 2;
        Ok(self.budget.attempt(steps, || along_strategy(self))?.flatten().or(shortest))
    }
}
