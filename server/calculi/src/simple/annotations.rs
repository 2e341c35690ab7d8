//! The types that are written on the binders of a term.

use rustc_hash::FxHashSet;

use super::Type;
use crate::lambda::{Annotation, Form, Memo, Term};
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

/// `term` without its annotations.
pub fn erase(term: &Term, budget: &Budget) -> Budgeted<Term> {
    fn walk(term: &Term, memo: &mut Memo, budget: &Budget) -> Budgeted<Term> {
        if !term.has_annotations() {
            return Ok(term.clone());
        }
        memo.recall(term, 0, budget, |memo| {
            let inner = term.map_parts(budget, |part, _| walk(part, memo, budget))?;
            Term::build(inner.form().clone(), term.mark(), budget)
        })
    }
    walk(term, &mut Memo::default(), budget)
}

/// The leftmost λ of `term` that has no annotation. The branches of a `case` need none.
pub fn first_unannotated<'t>(term: &'t Term, budget: &Budget) -> Budgeted<Option<&'t Term>> {
    let (mut pending, mut visited) = (vec![term], FxHashSet::default());
    while let Some(term) = pending.pop() {
        budget.spend(1)?;
        match (term.form(), term.as_case()) {
            _ if term.is_worth_remembering() && !visited.insert(term.identity()) => {}
            (Form::Lambda(..), _) if term.annotation().is_none() => return Ok(Some(term)),
            (_, Some(case)) => {
                let [(_, left), (_, right)] = case.bodies();
                pending.extend([right, left, case.subject]);
            }
            (form, None) => pending.extend(form.parts().into_iter().rev().flatten()),
        }
    }
    Ok(None)
}
