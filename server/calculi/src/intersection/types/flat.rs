//! Flat types, which are all that the search sees.
//!
//! In a flat type every constructor is a path, and so as good as an atom. The only trivial type is
//! `Top`, and it is no conjunct and no result. Every type is equivalent to a flat one:
//!
//! ```text
//! (a -> Top) -> Pair b c & Top      becomes      Top -> Pair b Top & Pair Top c
//! ```

use super::{MEMO_BYTES, MEMO_STEPS, Ty, Types, View};
use crate::Budgeted;

impl Types<'_> {
    /// An equivalent flat type. A type of λ∧≤ is its own.
    pub(in crate::intersection) fn flattened(&mut self, ty: Ty) -> Budgeted<Ty> {
        if self.entry(ty).is_flat {
            return Ok(ty);
        }
        if let Some(&known) = self.flattened.get(&ty) {
            return Ok(known);
        }
        let flat = self.budget.descend(|| match self.view(ty) {
            _ if self.is_trivial(ty) => self.top(),
            View::Atom | View::Top => Ok(ty),
            View::Arrow(from, to) => {
                let (from, to) = (self.flattened(from)?, self.flattened(to)?);
                self.arrow(from, to)
            }
            View::Meet => {
                let mut conjuncts = self.conjuncts(ty).to_vec();
                conjuncts.retain(|conjunct| !self.is_trivial(*conjunct));
                let flat = conjuncts.into_iter().map(|conjunct| self.flattened(conjunct));
                let flat = flat.collect::<Budgeted<Vec<_>>>()?;
                self.meet(&flat)
            }
            View::Constructor => self.paths(ty).and_then(|paths| self.meet(&paths)),
        })?;
        self.memory.charge(MEMO_STEPS, MEMO_BYTES)?;
        self.flattened.insert(ty, flat);
        Ok(flat)
    }

    /// Whether `Top` occurs outside the arguments of constructors.
    pub(in crate::intersection) fn has_top(&self, ty: Ty) -> bool {
        self.entry(ty).has_top
    }
}
