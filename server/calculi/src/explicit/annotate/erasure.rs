//! Whether an explicit term annotates an untyped one, and if not, where they part.

use crate::explicit::{ErasureError, Expr, Judged, Term, try_erase};
use crate::lambda::{self, Form, equal_up_to_renaming};
use crate::{Budget, Mark, Name};

/// The first place at which a term fails to annotate another.
#[derive(Debug)]
#[non_exhaustive]
pub enum Discrepancy {
    /// The variable of the marked abstraction has no type.
    Unannotated(Option<Mark>, Name),
    /// The marked part should erase to this term, which stands under binders of these names.
    Differs(Option<Mark>, lambda::Term, Vec<Name>),
}

/// `None` if every binder of `term` has a type, and it erases to `erased`. That has no `let` and
/// names no `def`, like any erasure.
pub fn discrepancy(
    term: &Term,
    erased: &lambda::Term,
    budget: &Budget,
) -> Judged<Option<Discrepancy>, ErasureError> {
    // Each entry has the number of binders around it, and the name of the last if it is new.
    let (mut pending, mut around) = (vec![(term, erased, 0, None)], Vec::new());
    while let Some((term, erased, depth, binder)) = pending.pop() {
        budget.spend(2)?;
        around.truncate(depth);
        around.extend(binder);
        let depth = around.len();
        match (term.expr(), erased.form()) {
            (Expr::Lambda(binding, types, _), Form::Lambda(..)) if types.is_empty() => {
                let mark = binding.mark.or(term.mark());
                return Ok(Some(Discrepancy::Unannotated(mark, binding.name.clone())));
            }
            (Expr::Lambda(binding, _, body), Form::Lambda(_, erased)) => {
                pending.push((body, erased, depth, Some(binding.name.clone())));
            }
            (Expr::Apply(function, argument), Form::Apply(first, second)) => {
                pending.extend([(argument, second, depth, None), (function, first, depth, None)]);
            }
            (Expr::Let(binding, value, body), Form::Apply(function, argument))
                if let Form::Lambda(_, erased) = function.form() =>
            {
                let name = Some(binding.name.clone());
                pending.extend([(body, erased, depth, name), (value, argument, depth, None)]);
            }
            (
                Expr::TypeLambda(_, _, inner)
                | Expr::TypeApply(inner, _)
                | Expr::Ascribe(inner, _)
                | Expr::For(_, _, inner),
                _,
            ) => pending.push((inner, erased, depth, None)),
            _ if equal_up_to_renaming(&try_erase(term, budget)?, erased, budget)? => {}
            _ => return Ok(Some(Discrepancy::Differs(term.mark(), erased.clone(), around))),
        }
    }
    Ok(None)
}
