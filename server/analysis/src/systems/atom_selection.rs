//! Picks from a large order the atoms that a question mentions, so that it doesn't pay for the rest.
//!
//! In the intersection systems the others can't matter: a term that has a type has a derivation
//! with no atoms but those of the judgement, and their order is all that subtyping looks at.

use std::sync::Arc;

use itype_calculi::lambda::Term;
use itype_calculi::written::{Shape, Type};
use itype_calculi::{AtomOrder, Name};
use rustc_hash::FxHashSet;

use crate::system::{ItemCtx, SystemResult};

/// A smaller order is walked as it is.
const MIN_ORDER: usize = 128;
/// Every two selected atoms are compared.
const MAX_SELECTED: usize = 48;

/// The order in scope, or as much of it as concerns `assumptions` and the `parts` of a question.
pub(super) fn order_for(
    cx: &ItemCtx<'_>,
    assumptions: &[(Name, Type)],
    parts: impl FnOnce() -> SystemResult<(Vec<Term>, Vec<Type>)>,
) -> SystemResult<Arc<AtomOrder>> {
    let order = cx.atom_order();
    if order.atoms().len() < MIN_ORDER {
        return Ok(order);
    }
    let (terms, types) = parts()?;
    let mut pending: Vec<&Type> =
        types.iter().chain(assumptions.iter().map(|(_, ty)| ty)).collect();
    for term in &terms {
        pending.extend(term.written_annotations(cx.budget)?.into_iter().map(|(_, ty)| ty));
    }
    let (mut selected, mut seen) = (FxHashSet::default(), FxHashSet::default());
    while let Some(ty) = pending.pop() {
        cx.budget.spend(1)?;
        if let Shape::Atom(name) | Shape::Parameter(_, name) = ty.shape() {
            selected.extend(order.contains(name).then_some(name));
        }
        if selected.len() > MAX_SELECTED {
            return Ok(order);
        }
        if seen.insert(ty.identity()) {
            pending.extend(ty.parts());
        }
    }
    Ok(Arc::new(order.among(selected, cx.budget)?))
}
