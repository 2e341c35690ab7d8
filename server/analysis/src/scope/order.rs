//! Keeps the order of atoms free of cycles while it is being declared.

use itype_calculi::Name;
use rustc_hash::{FxHashMap, FxHashSet};

use super::builder::mix;
use super::{Link, Lists, Scope};

/// The pairs in force in each environment, as a graph.
#[derive(Default)]
pub(super) struct Order {
    above: FxHashMap<(usize, Name), Vec<Name>>,
    /// Every atom that has had another put below it. No cycle can pass through any other.
    uppers: FxHashSet<Name>,
}

impl Order {
    /// Puts `lower` below `upper` in `scope`, unless that makes a cycle.
    pub(super) fn add(
        &mut self,
        pairs: &mut Lists<(Name, Name)>,
        scope: &mut Scope,
        lower: &Name,
        upper: &Name,
    ) -> bool {
        if lower == upper
            || (self.uppers.contains(lower) && self.reaches(scope.environment, upper, lower))
        {
            return false;
        }
        let above = self.above.entry((scope.environment, lower.clone())).or_default();
        // An import that is reached along several paths brings its pairs each time.
        if !above.iter().rev().take(64).any(|known| known == upper) {
            above.push(upper.clone());
            self.uppers.insert(upper.clone());
            pairs.push(&mut scope.order, (lower.clone(), upper.clone()));
            scope.context_hash = mix(mix(scope.context_hash, lower.as_bytes()), upper.as_bytes());
        }
        true
    }

    fn reaches(&self, environment: usize, from: &Name, to: &Name) -> bool {
        let mut seen = FxHashSet::default();
        let mut pending = vec![from];
        while let Some(atom) = pending.pop() {
            let above = self.above.get(&(environment, atom.clone())).into_iter().flatten();
            pending.extend(above.filter(|&upper| seen.insert(upper)));
        }
        seen.contains(to)
    }

    /// Takes back the pairs that `scope` has gained since its list ended at `earlier`.
    pub(super) fn forget(&mut self, pairs: &Lists<(Name, Name)>, scope: &Scope, earlier: Link) {
        let mut link = scope.order;
        while let Some(at) = link.filter(|_| link != earlier) {
            let (previous, (lower, _)) = &pairs.0[at];
            self.above.get_mut(&(scope.environment, lower.clone())).and_then(Vec::pop);
            link = *previous;
        }
    }
}
