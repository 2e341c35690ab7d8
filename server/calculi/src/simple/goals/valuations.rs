//! The ways to read each atom as an empty set or not, which take `Void` out of questions of equality.
//!
//! Where the variables in scope contradict each other, η for `Void` makes all terms equal, and no
//! rewriting shows that. But two terms are βη-equal just if they are equal in every model of sets
//! (Scherer 2017). Once it is settled which atoms are empty, each type either is empty or has a form
//! without `Void`: if `a` is empty, `a + b` is `b`, and `a -> c` is `Unit`.

use rustc_hash::FxHashSet;

use crate::simple::store::{Former, Node, Store, TypeId};
use crate::{Budgeted, GaveUp};

/// With more atoms beside a `Void`, the valuations are too many.
const MAX_ATOMS: usize = 16;

const TOO_MANY_ATOMS: GaveUp =
    GaveUp::Incomplete("there are too many atoms beside `Void` to tell which terms are equal");

/// The types that are empty.
pub(super) type Valuation = FxHashSet<TypeId>;

/// The parts of `types`, each after its own. A constructor type is an atom, and has none.
pub(super) fn parts(types: &[TypeId], store: &Store<'_>) -> Budgeted<Vec<TypeId>> {
    let (mut pending, mut seen, mut parts) = (types.to_vec(), FxHashSet::default(), Vec::new());
    while let Some(ty) = pending.pop() {
        store.budget.spend(2)?;
        if seen.insert(ty) {
            parts.push(ty);
            let node = store.stated(ty);
            pending.extend(if is_atom(node) { &[] } else { node.parts() });
        }
    }
    parts.sort_unstable();
    Ok(parts)
}

pub(super) fn is_atom(node: Node) -> bool {
    matches!(node, Node::Variable | Node::Atom(_) | Node::Binary(Former::Application, _))
}

pub(super) fn has_void(parts: &[TypeId], store: &Store<'_>) -> bool {
    parts.iter().any(|&part| store.stated(part) == Node::Void)
}

/// The valuations under which no assumption is empty. Without `Void`, the one with no empty type
/// tells apart all that any does.
pub(super) fn valuations(
    assumed: &[TypeId],
    goal: TypeId,
    store: &Store<'_>,
) -> Budgeted<Vec<Valuation>> {
    let parts = parts(&[assumed, &[goal]].concat(), store)?;
    if !has_void(&parts, store) {
        return Ok(vec![Valuation::default()]);
    }
    let atoms: Vec<TypeId> =
        parts.iter().copied().filter(|&it| is_atom(store.stated(it))).collect();
    if atoms.len() > MAX_ATOMS {
        return Err(TOO_MANY_ATOMS);
    }
    let mut valuations = Vec::new();
    for bits in 0..1_usize << atoms.len() {
        store.budget.spend(parts.len())?;
        let chosen = atoms.iter().enumerate().filter(|(at, _)| bits >> at & 1 == 1);
        let mut empty: Valuation = chosen.map(|(_, atom)| *atom).collect();
        for &part in &parts {
            let is_empty = match store.stated(part) {
                Node::Void => true,
                Node::Binary(former, sides) => {
                    match (former, sides.map(|it| empty.contains(&it))) {
                        (Former::Arrow, [from, to]) => !from && to,
                        (Former::Product, [left, right]) => left || right,
                        (Former::Sum, [left, right]) => left && right,
                        (Former::Application, _) => false,
                    }
                }
                Node::Variable | Node::Atom(_) | Node::Unit => false,
            };
            empty.extend(is_empty.then_some(part));
        }
        if !assumed.iter().any(|ty| empty.contains(ty)) {
            store.budget.reserve(64 + 8 * empty.len())?;
            valuations.push(empty);
        }
    }
    Ok(valuations)
}
