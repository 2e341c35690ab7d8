//! Picks from many assumptions those that a question can use, so that it doesn't pay for the rest.
//!
//! A variable can head a term only if one of its paths ends in an atom that is below an atom that
//! is needed. The atoms of the goal are needed, and so are those of every variable that can be used.

use std::collections::BTreeMap;

use itype_calculi::lambda::Term;
use itype_calculi::written::{Shape, Type};
use itype_calculi::{Budgeted, Name};
use rustc_hash::FxHashSet;

use crate::Namespace;
use crate::system::Cx;

/// The assumptions that can occur in an inhabitant of `goal`, oldest first.
pub(super) fn for_goal(cx: &Cx<'_>, goal: &Type) -> Budgeted<Vec<(Name, Type)>> {
    let order = cx.atom_order();
    let mut found = BTreeMap::new();
    let (mut seen, mut needed) = (FxHashSet::default(), FxHashSet::default());
    let mut pending = vec![goal];
    while let Some(ty) = pending.pop() {
        cx.budget.spend(1)?;
        match ty.shape() {
            Shape::Atom(atom) if !needed.contains(atom) => {
                for atom in order
                    .down_from(atom, cx.budget)?
                    .into_iter()
                    .filter(|atom| needed.insert(atom.clone()))
                {
                    for (symbol, name, ty) in cx.assumptions_under(&atom, results) {
                        pending.extend(found.insert(symbol, (name, ty)).is_none().then_some(ty));
                    }
                }
            }
            Shape::Arrow(from, to) if seen.insert(ty.identity()) => pending.extend([from, to]),
            Shape::Meet(parts) if seen.insert(ty.identity()) => pending.extend(parts),
            _ => {}
        }
    }
    Ok(found.into_values().map(|(name, ty)| (name.clone(), ty.clone())).collect())
}

/// The assumptions that occur in `term`.
pub(super) fn for_term(cx: &Cx<'_>, term: &Term) -> Budgeted<Vec<(Name, Type)>> {
    let assumption =
        |name: &Name| Some((name.clone(), cx.meaning::<Type>(Namespace::Term, name)?.clone()));
    Ok(term
        .free_variables(cx.budget)?
        .into_iter()
        .filter_map(|(name, _)| assumption(name))
        .collect())
}

/// The atoms in which the paths of `ty` end.
fn results(ty: &Type) -> FxHashSet<Name> {
    let (mut atoms, mut seen) = (FxHashSet::default(), FxHashSet::default());
    let mut pending = vec![ty];
    while let Some(ty) = pending.pop() {
        match ty.shape() {
            Shape::Atom(atom) => _ = atoms.insert(atom.clone()),
            Shape::Arrow(_, to) => pending.push(to),
            Shape::Meet(parts) if seen.insert(ty.identity()) => pending.extend(parts),
            _ => {}
        }
    }
    atoms
}
