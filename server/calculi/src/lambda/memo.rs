//! Memoisation for walks that rebuild a term, so that a shared subterm is rebuilt once and stays
//! shared.

use rustc_hash::FxHashMap;

use super::Term;
use crate::{Budget, Budgeted};

/// Results by node and by the number of binders around it.
#[derive(Default)]
pub(crate) struct Memo {
    /// An entry holds its node too: a freed node's identity could pass to another.
    entries: FxHashMap<(usize, u32), (Term, Term)>,
}

impl Memo {
    /// The result for `term` under `depth` binders: the memoised one, or else that of `make`.
    pub(crate) fn recall(
        &mut self,
        term: &Term,
        depth: u32,
        budget: &Budget,
        make: impl FnOnce(&mut Self) -> Budgeted<Term>,
    ) -> Budgeted<Term> {
        if !term.is_worth_remembering() {
            return make(self);
        }
        budget.spend(2)?;
        let key = (term.identity(), depth);
        if let Some((_, known)) = self.entries.get(&key) {
            return Ok(known.clone());
        }
        let made = make(self)?;
        self.entries.insert(key, (term.clone(), made.clone()));
        Ok(made)
    }
}
