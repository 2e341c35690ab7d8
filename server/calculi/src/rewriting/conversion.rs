//! Whether two terms are convertible. That is undecidable, so three methods take turns, each of which
//! rests on the Church-Rosser theorem:
//!
//! | method | decides |
//! | --- | --- |
//! | Comparing normal forms | Terms that both have one. |
//! | Comparing heads, and then parts, as in a Böhm tree | `Y f ~ f (Y f)`, and `Ω ~ \x. x`. |
//! | Searching for a common reduct | `Ω ((\x. x) a) ~ Ω a`, and `Ω a ~ Ω b`. |

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use super::seen::Seen;
use super::termination::{Demands, FIRST_ATTEMPT, Stop};
use super::{Reducer, Rigidity, Rules};
use crate::Budgeted;

/// What comparing the heads of two terms shows.
enum Comparison<T> {
    /// They are convertible just if all these pairs are.
    Reduced(Vec<(T, T)>),
    Different,
    /// Nothing: both lack a head.
    Unclear,
}

impl<R: Rules> Reducer<'_, R> {
    /// Whether two terms with no loose indices are convertible.
    pub fn are_convertible(&mut self, left: &R::Term, right: &R::Term) -> Budgeted<bool> {
        let (budget, mut steps) = (self.budget, FIRST_ATTEMPT);
        loop {
            // Nearly all terms that are asked about have normal forms, so that method gets most.
            let by_normal_forms = || {
                let (left, right) = (self.normal_form(left)?, self.normal_form(right)?);
                self.rules.are_equal(&left, &right)
            };
            if let Some(verdict) = budget.attempt_and_release(8 * steps, by_normal_forms)? {
                return Ok(verdict);
            }
            let by_heads = || self.compare_by_heads(left, right, steps / 4);
            if let Some(Some(verdict)) = budget.attempt_and_release(steps, by_heads)? {
                return Ok(verdict);
            }
            if let Some(verdict) =
                budget.attempt_and_release(steps, || self.have_common_reduct(left, right))?
            {
                return Ok(verdict);
            }
            steps = self.next_attempt(steps)?;
        }
    }

    /// Goes breadth first, with `steps` for each pair, so that no endless part hides a difference.
    fn compare_by_heads(
        &mut self,
        left: &R::Term,
        right: &R::Term,
        steps: u64,
    ) -> Budgeted<Option<bool>> {
        let (mut pending, mut is_sure) = (VecDeque::from([(left.clone(), right.clone())]), true);
        while let Some((left, right)) = pending.pop_front() {
            if self.rules.are_equal(&left, &right)? {
                continue;
            }
            match self.budget.attempt(steps, || self.compare_heads(&left, &right))? {
                Some(Comparison::Reduced(pairs)) => pending.extend(pairs),
                Some(Comparison::Different) => return Ok(Some(false)),
                Some(Comparison::Unclear) | None => {
                    match self.budget.attempt(steps, || self.have_common_reduct(&left, &right))? {
                        Some(true) => {}
                        Some(false) => return Ok(Some(false)),
                        None => is_sure = false,
                    }
                }
            }
        }
        Ok(is_sure.then_some(true))
    }

    fn compare_heads(&mut self, left: &R::Term, right: &R::Term) -> Budgeted<Comparison<R::Term>> {
        let heads = [self.head_of(left)?, self.head_of(right)?];
        let rigidities = [0, 1].map(|side| heads[side].as_ref().map(|it| self.rules.rigidity(it)));
        if rigidities.contains(&Some(Rigidity::Flexible)) {
            return Ok(Comparison::Unclear);
        }
        let [mut this, mut that] = heads;
        // Under η an abstraction may equal anything, so the other side is made one too.
        let are_abstractions = rigidities.map(|rigidity| rigidity == Some(Rigidity::Abstraction));
        if self.has_eta && are_abstractions[0] != are_abstractions[1] {
            let (other, whole) =
                if are_abstractions[0] { (&mut that, right) } else { (&mut this, left) };
            *other = self.rules.eta_expansion(other.as_ref().unwrap_or(whole))?;
            if other.is_none() {
                return Ok(Comparison::Unclear);
            }
        }
        Ok(match (this, that) {
            (None, None) => Comparison::Unclear,
            (None, Some(_)) | (Some(_), None) => Comparison::Different,
            (Some(this), Some(that)) => match self.rules.parts_like(&this, &that)? {
                Some(counterparts) => {
                    let parts = self.rules.parts(&this).into_iter().map(|(_, part)| part);
                    Comparison::Reduced(parts.zip(counterparts).collect())
                }
                // Typed abstractions with different annotations may have the same η-reduct.
                None if self.has_eta && are_abstractions[0] => Comparison::Unclear,
                None => Comparison::Different,
            },
        })
    }

    /// The weak head normal form, or `None` if there provably is none.
    fn head_of(&mut self, term: &R::Term) -> Budgeted<Option<R::Term>> {
        match self.weak_head_normal_form(term, &mut Demands::new(false)) {
            Ok(head) => Ok(Some(head)),
            Err(Stop::Loop(_)) => Ok(None),
            Err(Stop::GaveUp(reason)) => Err(reason),
        }
    }

    /// Explores the reducts of both terms, smallest first. It says no only when both are exhausted.
    fn have_common_reduct(&mut self, left: &R::Term, right: &R::Term) -> Budgeted<bool> {
        let mut seen = [Seen::new(), Seen::new()];
        let mut unexplored = [BinaryHeap::new(), BinaryHeap::new()];
        let mut found = [vec![left.clone()], vec![right.clone()]];
        loop {
            for side in [0, 1] {
                for term in found[side].drain(..) {
                    if seen[1 - side].find(&mut self.rules, &term)?.is_some() {
                        return Ok(true);
                    }
                    if seen[side].insert(&mut self.rules, &term)? {
                        unexplored[side]
                            .push(Reverse((self.rules.size(&term), seen[side].len() - 1)));
                    }
                }
            }
            if unexplored.iter().all(BinaryHeap::is_empty) {
                return Ok(false);
            }
            for side in [0, 1] {
                if let Some(Reverse((_, number))) = unexplored[side].pop() {
                    found[side] = self.reducts(seen[side].get(number))?;
                }
            }
        }
    }
}
