//! Terms sorted into classes by βη-equality.

use super::seen::Seen;
use super::{Reducer, Rules};
use crate::{Budget, Budgeted, MemoryReservation};

/// What is taken to be kept for a class, and for each node of its normal form.
const BYTES_PER_CLASS: usize = 160;
const BYTES_PER_NODE: usize = 16;

/// The βη-normal forms of the terms so far.
pub(crate) struct NormalForms<'b, R: Rules> {
    reducer: Reducer<'b, R>,
    seen: Seen<R::Term>,
    memory: MemoryReservation<'b>,
}

impl<'b, R: Rules> NormalForms<'b, R> {
    pub(crate) fn new(rules: R, budget: &'b Budget) -> Self {
        let memory = MemoryReservation::new(budget);
        Self { reducer: Reducer::new(rules, true, budget), seen: Seen::new(), memory }
    }

    /// Adds a term with no loose indices, and tells whether it is equal to none before it.
    pub(crate) fn insert(&mut self, term: &R::Term) -> Budgeted<bool> {
        let (is_new, size) = self.reducer.budget.releasing(|| {
            let normal = self.reducer.normal_form(term)?;
            let is_new = self.seen.insert(&mut self.reducer.rules, &normal)?;
            Budgeted::Ok((is_new, self.reducer.rules.size(&normal) as usize))
        })?;
        let bytes = size.saturating_mul(BYTES_PER_NODE).saturating_add(BYTES_PER_CLASS);
        self.memory.charge(2, if is_new { bytes } else { 0 }).map(|()| is_new)
    }
}

impl<R: Rules> Reducer<'_, R> {
    /// For each term, the position of the first that is βη-equal to it. They have no loose indices.
    pub fn first_equals(&mut self, terms: &[R::Term]) -> Budgeted<Vec<usize>> {
        let budget = self.budget;
        self.with_eta(true, |this| {
            match budget.attempt(budget.left() / 2, || this.by_normal_forms(terms))? {
                Some(firsts) => Ok(firsts),
                None => this.pair_by_pair(terms),
            }
        })
    }

    fn by_normal_forms(&mut self, terms: &[R::Term]) -> Budgeted<Vec<usize>> {
        let (mut seen, mut positions, mut firsts) = (Seen::new(), Vec::new(), Vec::new());
        for (position, term) in terms.iter().enumerate() {
            let normal = self.normal_form(term)?;
            let class = seen.find(&mut self.rules, &normal)?.unwrap_or(positions.len());
            if class == positions.len() {
                seen.insert(&mut self.rules, &normal)?;
                positions.push(position);
            }
            firsts.push(positions[class]);
        }
        Ok(firsts)
    }

    /// For terms that may have no normal form.
    fn pair_by_pair(&mut self, terms: &[R::Term]) -> Budgeted<Vec<usize>> {
        let mut firsts = Vec::new();
        for (position, term) in terms.iter().enumerate() {
            let mut first = 0;
            while first < position && !self.are_convertible(&terms[first], term)? {
                first += 1;
            }
            firsts.push(first);
        }
        Ok(firsts)
    }
}
