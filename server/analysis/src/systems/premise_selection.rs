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
use crate::system::{ItemCtx, Meaning};

/// The type of an assumption, unless it is polymorphic, and so could give or need anything.
fn monotype(assumed: &Meaning) -> Option<&Type> {
    assumed.as_assumption().or_else(|| assumed.as_scheme_assumption()?.as_type())
}

/// The key of the polymorphic assumptions, which no atom has.
const ANYTHING: Name = Name::new_static("");

/// The assumptions that can occur in an inhabitant of `goal`, oldest first, or `None` if any can.
/// Each comes with what `content` takes from its meaning.
pub(super) fn for_goal<T: Clone>(
    cx: &ItemCtx<'_>,
    goal: &Type,
    content: fn(&Meaning) -> Option<&T>,
) -> Budgeted<Option<Vec<(Name, T)>>> {
    if !cx.assumptions_under(&ANYTHING, results).is_empty() {
        return Ok(None);
    }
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
                    for (symbol, name, assumed) in cx.assumptions_under(&atom, results) {
                        let is_new = found.insert(symbol, (name, assumed)).is_none();
                        pending.extend(monotype(assumed).filter(|_| is_new));
                    }
                }
            }
            Shape::Arrow(from, to) if seen.insert(ty.identity()) => pending.extend([from, to]),
            Shape::Meet(parts) if seen.insert(ty.identity()) => pending.extend(parts),
            _ => {}
        }
    }
    Ok(Some(
        found
            .into_values()
            .filter_map(|(name, assumed)| Some((name.clone(), content(assumed)?.clone())))
            .collect(),
    ))
}

/// The assumptions that occur in `term`.
pub(super) fn for_term(cx: &ItemCtx<'_>, term: &Term) -> Budgeted<Vec<(Name, Type)>> {
    let assumption = |name: &Name| {
        Some((name.clone(), cx.meaning(Namespace::Term, name)?.as_assumption()?.clone()))
    };
    Ok(term
        .free_variables(cx.budget)?
        .into_iter()
        .filter_map(|(name, _)| assumption(name))
        .collect())
}

/// The atoms in which the paths of an assumption end.
fn results(assumed: &Meaning) -> FxHashSet<Name> {
    let Some(ty) = monotype(assumed) else { return FxHashSet::from_iter([ANYTHING]) };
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
