//! Follows the order of atoms through declarations and sections, and refuses a cycle.

use itype_calculi::{AtomOrder, Name};
use rustc_hash::FxHashMap;

use super::builder::mix;
use super::{Link, Lists, Scope};

/// How many of an atom's latest pairs a new one is compared with. A repeated pair does no harm, and
/// comparing with all would take quadratic time.
const MAX_COMPARED: usize = 64;

/// The order that is in force in each environment, at the item that is being read.
#[derive(Default)]
pub(super) struct Orders(FxHashMap<usize, AtomOrder>);

impl Orders {
    /// Puts `lower` below `upper` in `scope`, unless that makes a cycle.
    pub(super) fn add(
        &mut self,
        pairs: &mut Lists<(Name, Name)>,
        scope: &mut Scope,
        lower: &Name,
        upper: &Name,
    ) -> bool {
        let order = self.0.entry(scope.environment).or_default();
        if order.would_make_cycle(lower, upper) {
            return false;
        }
        // An import that is reached along several paths brings its pairs each time.
        if !order.just_above(lower).iter().rev().take(MAX_COMPARED).any(|known| known == upper) {
            order.push(lower.clone(), upper.clone());
            pairs.push(&mut scope.order, (lower.clone(), upper.clone()));
            scope.context_hash = mix(mix(scope.context_hash, lower.as_bytes()), upper.as_bytes());
        }
        true
    }

    /// Takes back the pairs that `scope` has gained since its list ended at `earlier`.
    pub(super) fn forget(&mut self, pairs: &Lists<(Name, Name)>, scope: &Scope, earlier: Link) {
        let Some(order) = self.0.get_mut(&scope.environment) else { return };
        let mut link = scope.order;
        while let Some(at) = link.filter(|_| link != earlier) {
            let (previous, (lower, _)) = &pairs.0[at];
            order.pop(lower);
            link = *previous;
        }
    }
}
