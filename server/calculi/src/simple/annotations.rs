//! The types that are written on the binders of a term.

use rustc_hash::FxHashSet;

use super::Type;
use crate::lambda::{Annotation, Term};
use crate::{Budget, Budgeted, Name};

/// The atoms that the annotations in `term` mention.
pub(super) fn annotated_atoms(term: &Term, budget: &Budget) -> Budgeted<FxHashSet<Name>> {
    let (mut pending, mut visited, mut types) = (vec![term], FxHashSet::default(), Vec::new());
    while let Some(term) = pending.pop() {
        budget.spend(1)?;
        if term.has_annotations() && visited.insert(term.identity()) {
            if let Some(Annotation::Simple(ty)) = term.annotation() {
                types.push(ty);
            }
            pending.extend(term.form().parts().into_iter().flatten());
        }
    }
    Ok(Type::atoms(types, budget)?.into_iter().collect())
}
