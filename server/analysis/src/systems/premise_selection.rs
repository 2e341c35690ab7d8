//! Picks from many assumptions those that a question can use, so that it doesn't pay for the rest.

use std::sync::Arc;

use itype_calculi::explicit::{self, Global, result_atoms, select_premises};
use itype_calculi::intersection::premise_selection::{select, target_atoms};
use itype_calculi::lambda::Term;
use itype_calculi::written::{Shape, Type};
use itype_calculi::{Budget, Budgeted, Name};
use rustc_hash::FxHashSet;

use crate::Namespace;
use crate::system::{ItemCtx, Meaning};

/// The type of an assumption, unless it could give or need anything: it has constraints, or ends in a
/// variable.
fn predictable_type(assumed: &Meaning) -> Option<&Type> {
    let Some(scheme) = assumed.as_scheme_assumption() else { return assumed.as_assumption() };
    let mut result = &scheme.body;
    while let Shape::Arrow(_, to) = result.shape() {
        result = to;
    }
    let is_fixed = scheme.variables.is_empty() || matches!(result.shape(), Shape::Atom(_));
    (is_fixed && scheme.constraints.is_empty()).then_some(&scheme.body)
}

/// What it may cost to find out what an explicit type leads to.
const STEPS_PER_KEY: u64 = 100_000;

/// The key of the assumptions that may be of any use, which no atom has.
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
            Some((symbol, predictable_type(it)?, (name, content(it)?)))
        })
    })?;
    Ok(Some(selected.into_values().map(|(name, it)| (name.clone(), it.clone())).collect()))
}

/// The assumptions that can help to complete an explicitly typed term, oldest first.
pub(super) fn for_explicit_goal(
    cx: &ItemCtx<'_>,
    term: &explicit::Term,
    goal: &explicit::Type,
) -> Budgeted<Vec<Arc<Global>>> {
    select_premises(term, goal, cx.budget, |atom| {
        let filed = cx.assumptions_under(atom.unwrap_or(&ANYTHING), keys).into_iter();
        filed.filter_map(|(symbol, name, it)| Some((symbol, it.global(name)?)))
    })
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
    let atoms = match assumed {
        // The names of one declaration have one type.
        Meaning::Globals(globals) => globals.values().next().and_then(|global| {
            result_atoms(&global.ty, &Budget::new(STEPS_PER_KEY)).ok()?.map(FxHashSet::from_iter)
        }),
        _ => predictable_type(assumed).map(target_atoms),
    };
    atoms.unwrap_or_else(|| FxHashSet::from_iter([ANYTHING]))
}
