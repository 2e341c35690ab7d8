//! Whether an explicit term annotates an untyped one, and if not, where they part.

use rustc_hash::FxHashMap;

use super::Constants;
use crate::explicit::{Expr, Failure, Term, try_erase};
use crate::lambda::{self, Form, Literal, equal_up_to_renaming, lets_to_redexes};
use crate::{Budget, Budgeted, Mark, Name};

/// The first place at which a term fails to annotate another.
#[derive(Debug)]
#[non_exhaustive]
pub enum Discrepancy {
    /// The variable of the marked abstraction has no type.
    Unannotated(Option<Mark>, Name),
    /// The marked part should erase to this term, which stands under binders of these names.
    Differs(Option<Mark>, lambda::Term, Vec<Name>),
}

/// `None` if every binder of `term` has a type, and it erases to `subject`. On either side a `let`
/// counts as a redex, and a `def` as its erasure.
pub fn discrepancy(
    term: &Term,
    subject: &lambda::Term,
    constants: Constants<'_>,
    budget: &Budget,
) -> Budgeted<Option<Discrepancy>> {
    // Each entry has the number of binders around it, and the name of the last if that is new.
    let mut pending = vec![(term.clone(), lets_to_redexes(subject, budget)?, 0, None)];
    let mut around = Vec::new();
    while let Some((term, subject, depth, binder)) = pending.pop() {
        budget.spend(4)?;
        around.truncate(depth);
        around.extend(binder);
        let depth = around.len();
        let mut compare = |part: &Term, erased: &lambda::Term, binder: Option<&Name>| {
            pending.push((part.clone(), erased.clone(), depth, binder.cloned()));
        };
        match (term.expr(), subject.form()) {
            (Expr::Lambda(binding, types, _), Form::Lambda(..)) if types.is_empty() => {
                let mark = binding.mark.or(term.mark());
                return Ok(Some(Discrepancy::Unannotated(mark, binding.name.clone())));
            }
            (Expr::Lambda(binding, _, body), Form::Lambda(_, erased)) => {
                compare(body, erased, Some(&binding.name));
            }
            (Expr::Apply(function, argument), Form::Apply(first, second)) => {
                compare(argument, second, None);
                compare(function, first, None);
            }
            (Expr::Let(binding, value, body), Form::Apply(function, argument))
                if let Form::Lambda(_, erased) = function.form() =>
            {
                compare(body, erased, Some(&binding.name));
                compare(value, argument, None);
            }
            (
                Expr::TypeLambda(_, _, inner)
                | Expr::TypeApply(inner, _)
                | Expr::Ascribe(inner, _)
                | Expr::For(_, _, inner),
                _,
            ) => compare(inner, &subject, None),
            (Expr::Global(global), Form::Free(name)) if global.name == *name => {}
            (Expr::Numeral(number), Form::Literal(Literal::Int(digits)))
                if digits.parse() == Ok(*number) => {}
            (Expr::Lambda(..) | Expr::Apply(..) | Expr::Let(..), Form::Free(name))
                if let Some(erased) = erasure_of_def(name, constants, budget)? =>
            {
                compare(&term, &erased, None);
            }
            _ => {
                let unfolded = unfold(&subject, constants, budget)?;
                let is_same = match erasure(&term, budget)? {
                    Some(erased) => equal_up_to_renaming(
                        &erased,
                        unfolded.as_ref().unwrap_or(&subject),
                        budget,
                    )?,
                    None => false,
                };
                if !is_same {
                    return Ok(Some(Discrepancy::Differs(term.mark(), subject, around)));
                }
            }
        }
    }
    Ok(None)
}

/// The term with each `def` replaced by its erasure, if it names one that has an erasure.
pub(super) fn unfold(
    term: &lambda::Term,
    constants: Constants<'_>,
    budget: &Budget,
) -> Budgeted<Option<lambda::Term>> {
    let mut erasures = FxHashMap::default();
    for (name, _) in term.free_variables(budget)? {
        erasures.extend(erasure_of_def(name, constants, budget)?.map(|erased| (name, erased)));
    }
    let mut erasure = |leaf: &lambda::Term| match leaf.form() {
        Form::Free(name) => erasures.get(name).cloned(),
        _ => None,
    };
    (!erasures.is_empty()).then(|| term.replace_leaves(budget, &mut erasure)).transpose()
}

fn erasure_of_def(
    name: &Name,
    constants: Constants<'_>,
    budget: &Budget,
) -> Budgeted<Option<lambda::Term>> {
    let is_def = |it: &Term| matches!(it.expr(), Expr::Global(global) if global.value.is_some());
    constants(name).filter(is_def).map_or(Ok(None), |def| erasure(&def, budget))
}

/// `None` for a term with a record, a package or a conditional.
fn erasure(term: &Term, budget: &Budget) -> Budgeted<Option<lambda::Term>> {
    match try_erase(term, budget) {
        Ok(erased) => Ok(Some(erased)),
        Err(Failure::At(..)) => Ok(None),
        Err(Failure::GaveUp(reason)) => Err(reason),
    }
}
