//! Sets of terms up to renaming.

use rustc_hash::FxHashMap;

use super::Rules;
use crate::Budgeted;

/// Terms in the order in which they were added.
pub(super) struct Seen<T> {
    terms: Vec<(u64, T)>,
    by_fingerprint: FxHashMap<u64, Vec<usize>>,
}

impl<T: Clone> Seen<T> {
    pub(super) fn new() -> Self {
        Self { terms: Vec::new(), by_fingerprint: FxHashMap::default() }
    }

    pub(super) fn len(&self) -> usize {
        self.terms.len()
    }

    pub(super) fn get(&self, number: usize) -> &T {
        &self.terms[number].1
    }

    /// The number of the term that is equal to `term`.
    pub(super) fn find(
        &self,
        rules: &mut impl Rules<Term = T>,
        term: &T,
    ) -> Budgeted<Option<usize>> {
        self.find_by(rules.fingerprint(term)?, rules, term)
    }

    fn find_by(
        &self,
        fingerprint: u64,
        rules: &mut impl Rules<Term = T>,
        term: &T,
    ) -> Budgeted<Option<usize>> {
        for &number in self.by_fingerprint.get(&fingerprint).into_iter().flatten() {
            if rules.are_equal(self.get(number), term)? {
                return Ok(Some(number));
            }
        }
        Ok(None)
    }

    /// Adds `term`, and tells whether it is new.
    pub(super) fn insert(&mut self, rules: &mut impl Rules<Term = T>, term: &T) -> Budgeted<bool> {
        let fingerprint = rules.fingerprint(term)?;
        let is_new = self.find_by(fingerprint, rules, term)?.is_none();
        if is_new {
            self.by_fingerprint.entry(fingerprint).or_default().push(self.terms.len());
            self.terms.push((fingerprint, term.clone()));
        }
        Ok(is_new)
    }

    /// Forgets all but the first `len`.
    pub(super) fn truncate(&mut self, len: usize) {
        for (fingerprint, _) in self.terms.drain(len..).rev() {
            self.by_fingerprint.get_mut(&fingerprint).and_then(Vec::pop);
        }
    }

    pub(super) fn into_terms(self) -> Vec<T> {
        self.terms.into_iter().map(|(_, term)| term).collect()
    }
}
