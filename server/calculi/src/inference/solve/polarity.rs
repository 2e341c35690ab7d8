//! How often a type occurs on each side: positively, where smaller is better, or negatively.

use crate::Budgeted;
use crate::inference::store::{Store, Ty, TyKind};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::inference) enum Polarity {
    Positive,
    Negative,
}

impl Polarity {
    /// `ty` as a root of both polarities, so that solving makes it neither smaller nor larger.
    pub(in crate::inference) fn both(ty: Ty) -> [(Ty, Self); 2] {
        [(ty, Self::Positive), (ty, Self::Negative)]
    }

    fn flipped(self) -> Self {
        match self {
            Self::Positive => Self::Negative,
            Self::Negative => Self::Positive,
        }
    }
}

/// For each type of a store, its positive and its negative occurrences. The counts stop at 2, so
/// that a shared graph is walked in linear time.
pub(in crate::inference) struct Occurrences(Vec<[u8; 2]>);

impl Occurrences {
    pub(in crate::inference) fn of(
        store: &Store,
        types: impl IntoIterator<Item = (Ty, Polarity)>,
    ) -> Budgeted<Self> {
        let mut occurrences = Self(vec![[0; 2]; store.len()]);
        occurrences.add(store, types.into_iter().collect())?;
        Ok(occurrences)
    }

    pub(super) fn add(&mut self, store: &Store, mut pending: Vec<(Ty, Polarity)>) -> Budgeted<()> {
        let mut visits = 0;
        while let Some((ty, polarity)) = pending.pop() {
            visits += 1;
            let (ty, node) = store.view(ty);
            let count = &mut self.0[ty.index()][polarity as usize];
            if *count == 2 {
                continue;
            }
            *count += 1;
            match node {
                TyKind::Arrow(from, to) => {
                    pending.extend([(from, polarity.flipped()), (to, polarity)])
                }
                TyKind::Meet(first, rest) => pending.extend([(first, polarity), (rest, polarity)]),
                TyKind::Variable | TyKind::Atom(_) => {}
            }
        }
        store.budget.spend(1 + visits / 3)
    }

    /// 0, 1, or 2 for more.
    pub(in crate::inference) fn count(&self, ty: Ty, polarity: Polarity) -> u8 {
        self.0[ty.index()][polarity as usize]
    }
}
