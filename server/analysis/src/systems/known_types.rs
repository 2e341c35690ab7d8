//! A shortcut for the systems in which a `def` is an abbreviation, so that checking a use would
//! check its term again, and those of all the `def`s before it.
//!
//! If `D : T`, and `M : U` under the assumption `d : T`, then `M[D/d] : U` by the substitution lemma.
//! The converse fails, since `D` may have other types. So the shortcut only ever says yes.

use std::cell::RefCell;

use itype_calculi::lambda::{Annotation, Form, Term};
use itype_calculi::written::{Shape, Type};
use itype_calculi::{Budgeted, Name};
use itype_syntax::ast;
use rustc_hash::FxHashMap;

use super::lower;
use crate::Namespace;
use crate::system::{ItemCtx, Meaning, SystemResult};

/// A `def` of at most so many nodes is just unfolded.
const MAX_UNFOLDED_SIZE: u64 = 32;

fn is_worth_folding(meaning: &Meaning) -> bool {
    matches!(meaning, Meaning::Def { term, scheme: Some(_) } if term.size() > MAX_UNFOLDED_SIZE)
}

/// Whether the item names a `def` that [`confirm`] would leave folded.
pub(super) fn may_help(cx: &ItemCtx<'_>) -> bool {
    cx.meanings_used().any(is_worth_folding)
}

/// Whether `check` accepts `term` with each large `def` that has a written type assumed to have it.
/// `check` is given that term, and the types of all its free names.
///
/// A type that is not `is_assumable` must be an arrow. It is given to a λ instead: a `def` of type
/// `a & b -> a` becomes `\x : a & b. d`, with `d : a`.
pub(super) fn confirm(
    cx: &ItemCtx<'_>,
    term: &ast::Term,
    is_assumable: fn(&Type) -> bool,
    check: impl FnOnce(&Term, Vec<(Name, Type)>) -> Budgeted<bool>,
) -> SystemResult<bool> {
    if !may_help(cx) {
        return Ok(false);
    }
    let assumed = RefCell::new(FxHashMap::default());
    let stand_in = |name: &Name| {
        let meaning = cx.meaning(Namespace::Term, name)?;
        let (Meaning::Def { scheme: Some(known), .. }, true) = (meaning, is_worth_folding(meaning))
        else {
            return meaning.as_def().cloned();
        };
        let (mut domains, mut result) = (Vec::new(), &known.body);
        while let (Shape::Arrow(from, to), false) = (result.shape(), is_assumable(result)) {
            // The check that follows fails if this does.
            cx.budget.spend(4).ok()?;
            domains.push(from);
            result = to;
        }
        assumed.borrow_mut().insert(name.clone(), result.clone());
        Some(domains.into_iter().rfold(Term::free(name.clone()), |body, domain| {
            let annotation = Annotation::Written(domain.clone());
            Term::annotated(Form::Lambda("x".into(), body), Some(annotation), None)
        }))
    };
    let (folded, assumed) = (lower::term(cx, term, &stand_in)?, assumed.take());
    let type_of = |name: &Name| {
        let declared = || cx.meaning(Namespace::Term, name)?.as_monotype();
        Some((name.clone(), assumed.get(name).or_else(declared)?.clone()))
    };
    let attempt = || {
        let names = folded.free_variables(cx.budget)?.into_iter();
        match names.map(|(name, _)| type_of(name)).collect() {
            Some(assumptions) if !folded.has_holes() => check(&folded, assumptions),
            _ => Ok(false),
        }
    };
    Ok(cx.budget.attempt_and_release(cx.budget.left() / 8, attempt)? == Some(true))
}
