//! Gets rid of variables before any is expanded, which keeps deeply nested functions linear.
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
use crate::inference::store::{Node, Store, Ty};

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
            (Node::Arrow(a, b), Node::Arrow(c, d)) => {
                if split.insert((lower, upper)) {
                    pending.extend([(c, a), (b, d)]);
                }
                continue;
            }
            (_, Node::Variable) if occurrences.count(upper, Negative) == 1 => {
                (upper, lower, Positive)
            }
            (Node::Variable, _) if occurrences.count(lower, Positive) == 1 => {
                (lower, upper, Negative)
            }
            _ => {
                left.push((lower, upper));
                continue;
            }
        };
        // The value leaves this inequality for the variable's other places.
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
            ((variable, Node::Variable), (value, _)) | ((value, _), (variable, Node::Variable)) => {
                store.bind(variable, value);
            }
            ((one, Node::Arrow(a, b)), (other, Node::Arrow(c, d))) => {
                if split.insert((one, other)) {
                    pending.extend([(a, c), (b, d)]);
                }
            }
            _ => left.extend([(one, other), (other, one)]),
        }
    }
    Ok(left)
}
