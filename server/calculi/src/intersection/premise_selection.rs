//! Premise selection: out of many assumptions, those that can occur in an inhabitant of a goal.
//!
//! A variable can head a term only if one of its paths ends in an atom that is below an atom that
//! is needed. The atoms of the goal are needed, and so are those of every assumption that is selected.
//!
//! ```text
//! f : b -> a, x : b, g : a -> c |- ? : a      selects f for a, then x for b, and never sees g
//! ```
//!
//! The caller keeps the assumptions indexed by their [`target_atoms`], so that many goals share the
//! index and none pays for the assumptions that it can't use.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use crate::written::{Shape, Type};
use crate::{AtomOrder, Budget, Budgeted, Name};

/// The atoms in which the paths of a type end. It takes time linear in the type's graph.
pub fn target_atoms(ty: &Type) -> FxHashSet<Name> {
    let (mut atoms, mut seen) = (FxHashSet::default(), FxHashSet::default());
    let mut pending = vec![ty];
    while let Some(ty) = pending.pop() {
        match ty.shape() {
            Shape::Atom(atom) | Shape::Parameter(_, atom) => _ = atoms.insert(atom.clone()),
            Shape::Arrow(_, to) => pending.push(to),
            Shape::Meet(parts) if seen.insert(ty.identity()) => pending.extend(parts),
            Shape::Meet(_) => {}
        }
    }
    atoms
}

/// The assumptions that an inhabitant of `goal` can use, by key.
///
/// `ending_in` gives those that have an atom among their [`target_atoms`]: each one's key, its type,
/// and whatever the caller wants back.
pub fn select<'t, K: Ord, V, I: IntoIterator<Item = (K, &'t Type, V)>>(
    goal: &'t Type,
    order: &AtomOrder,
    budget: &Budget,
    mut ending_in: impl FnMut(&Name) -> I,
) -> Budgeted<BTreeMap<K, V>> {
    let mut selected = BTreeMap::new();
    let (mut seen, mut needed) = (FxHashSet::default(), FxHashSet::default());
    let mut pending = vec![goal];
    while let Some(ty) = pending.pop() {
        budget.spend(1)?;
        match ty.shape() {
            Shape::Atom(atom) | Shape::Parameter(_, atom) if needed.contains(atom) => {}
            Shape::Atom(atom) | Shape::Parameter(_, atom) => {
                let below = order.down_from(atom, budget)?.into_iter();
                let new = below.filter(|atom| needed.insert(atom.clone()));
                for (key, ty, value) in new.flat_map(|atom| ending_in(&atom)) {
                    if selected.insert(key, value).is_none() {
                        pending.push(ty);
                    }
                }
            }
            Shape::Arrow(..) | Shape::Meet(_) if !seen.insert(ty.identity()) => {}
            Shape::Arrow(from, to) => pending.extend([from, to]),
            Shape::Meet(parts) => pending.extend(parts),
        }
    }
    Ok(selected)
}
