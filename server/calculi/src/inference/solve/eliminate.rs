//! Elimination of variables by polarity, also known as chain reduction: step 3.
//!
//! ```text
//! Int -> Int <: s,  s <: t -> u        s := Int -> Int, which leaves t <: Int and Int <: u
//! ```
//!
//! Expanding `s` to its shape instead would copy that shape at each link of such a chain. So this
//! step is what keeps deeply nested functions linear.
//!
//! The small side of an inequality is a positive place, and the large side a negative one. If the
//! only negative occurrence of `t` is in `L <: t`, then everything else gains from a small `t`, so
//! `t = L` loses no solution and worsens no root. The same goes for `t <: U`, the other way round.
//! Shapes have passed the occurs check, so no binding makes a cycle.

use rustc_hash::FxHashSet;

use super::polarity::Occurrences;
use super::polarity::Polarity::{self, Negative, Positive};
use crate::Budgeted;
use crate::inference::constraint::{Constraint, Relation};
use crate::inference::store::{Store, Ty, TyKind};

/// Binds variables in `store`, and gives the inequalities that are left.
pub(super) fn eliminate(
    store: &Store,
    constraints: &[Constraint],
    roots: &[(Ty, Polarity)],
) -> Budgeted<Vec<(Ty, Ty)>> {
    let sides = |relation| {
        let related = constraints.iter().filter(move |related| related.relation == relation);
        related.map(|related| (related.lower, related.upper)).collect::<Vec<_>>()
    };
    let mut pending = sides(Relation::Below);
    pending.extend(unify(store, sides(Relation::Equal))?);
    let places = pending.iter().flat_map(|&(lower, upper)| [(lower, Positive), (upper, Negative)]);
    let mut occurrences = Occurrences::of(store, places.chain(roots.iter().copied()))?;
    let (mut split, mut left) = (FxHashSet::default(), Vec::new());
    while let Some((lower, upper)) = pending.pop() {
        store.budget.spend(2)?;
        let ((lower, lower_node), (upper, upper_node)) = (store.view(lower), store.view(upper));
        let (variable, value, elsewhere) = match (lower_node, upper_node) {
            _ if lower == upper => continue,
            (TyKind::Arrow(a, b), TyKind::Arrow(c, d)) => {
                if split.insert((lower, upper)) {
                    pending.extend([(c, a), (b, d)]);
                }
                continue;
            }
            (_, TyKind::Variable) if occurrences.count(upper, Negative) == 1 => {
                (upper, lower, Positive)
            }
            (TyKind::Variable, _) if occurrences.count(lower, Positive) == 1 => {
                (lower, upper, Negative)
            }
            (TyKind::Variable | TyKind::Atom(_) | TyKind::Arrow(..) | TyKind::Meet(..), _) => {
                left.push((lower, upper));
                continue;
            }
        };
        // The value's occurrence here is gone, and it gains the variable's other occurrences. That
        // is a net gain only if there are several.
        if occurrences.count(variable, elsewhere) > 1 {
            occurrences.add(store, vec![(value, elsewhere)])?;
        }
        store.bind(variable, value);
    }
    Ok(left)
}

/// Solves equations. One between two atoms is handed back as two inequalities.
fn unify(store: &Store, mut pending: Vec<(Ty, Ty)>) -> Budgeted<Vec<(Ty, Ty)>> {
    let (mut split, mut left) = (FxHashSet::default(), Vec::new());
    while let Some((one, other)) = pending.pop() {
        store.budget.spend(1)?;
        match (store.view(one), store.view(other)) {
            ((one, _), (other, _)) if one == other => {}
            ((variable, TyKind::Variable), (value, _))
            | ((value, _), (variable, TyKind::Variable)) => {
                store.bind(variable, value);
            }
            ((one, TyKind::Arrow(a, b)), (other, TyKind::Arrow(c, d))) => {
                if split.insert((one, other)) {
                    pending.extend([(a, c), (b, d)]);
                }
            }
            ((_, TyKind::Atom(_) | TyKind::Arrow(..) | TyKind::Meet(..)), _) => {
                left.extend([(one, other), (other, one)])
            }
        }
    }
    Ok(left)
}
