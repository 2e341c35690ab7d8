//! Picks from many assumptions those that a question can use, so that it doesn't pay for the rest.

use itype_calculi::intersection::premise_selection::{select, target_atoms};
use itype_calculi::lambda::Term;
use itype_calculi::written::Type;
use itype_calculi::{Budgeted, Name};
use rustc_hash::FxHashSet;

use crate::Namespace;
use crate::system::{ItemCtx, Meaning};

/// The key of the polymorphic assumptions, which could give or need anything. No atom has it.
const ANYTHING: Name = Name::new_static("");

/// The assumptions that can occur in an inhabitant of `goal`, oldest first, or `None` if any can.
/// Each comes with what `content` takes from its meaning.
pub(super) fn for_goal<T: Clone>(
    cx: &ItemCtx<'_>,
    goal: &Type,
    content: fn(&Meaning) -> Option<&T>,
) -> Budgeted<Option<Vec<(Name, T)>>> {
    if !cx.assumptions_under(&ANYTHING, keys).is_empty() {
        return Ok(None);
    }
    let selected = select(goal, &cx.atom_order(), cx.budget, |atom| {
        let filed = cx.assumptions_under(atom, keys).into_iter();
        filed.filter_map(|(symbol, name, it)| {
            Some((symbol, it.as_monotype()?, (name, content(it)?)))
        })
    })?;
    Ok(Some(selected.into_values().map(|(name, it)| (name.clone(), it.clone())).collect()))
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

/// What an assumption is filed under.
fn keys(assumed: &Meaning) -> FxHashSet<Name> {
    assumed.as_monotype().map_or_else(|| FxHashSet::from_iter([ANYTHING]), target_atoms)
}
