//! The queries about an untyped term alone: `#ski`, `#gamma`, `#to_let` and `#from_let`.

use itype_calculi::lambda::{self, SkiMismatch, Term};
use itype_calculi::{Budget, Budgeted, inference};
use itype_syntax::ast::{self, Query};

use super::inhabitation;
use super::lower::{self, Defs};
use crate::system::{ItemCtx, SystemResult};
use crate::{Code, Diagnostic};

/// The answer to a query about a term alone, and what it is called.
pub(super) fn reduct(
    cx: &ItemCtx<'_>,
    query: &Query,
    defs: Defs<'_>,
) -> SystemResult<(&'static str, Term)> {
    let (what, term, reduce): (_, _, fn(&Term, &Budget) -> Budgeted<Term>) = match query {
        Query::Ski(term) => {
            return Ok((
                "the translation to `S` and `K`",
                lambda::ski(&pure(cx, term, defs)?, cx.budget)?,
            ));
        }
        Query::Gamma(term) => ("the γ-normal form", term, inference::gamma),
        Query::ToLet(term) => {
            ("the γ-normal form with `let` for each redex", term, inference::to_let)
        }
        Query::FromLet(term) => {
            ("the term with a redex for each `let`", term, lambda::lets_to_redexes)
        }
        _ => return Err(cx.internal_error("a system was asked a query that it lacks")),
    };
    Ok((what, reduce(&lower::term(cx, term, defs)?, cx.budget)?))
}

/// The term of `#ski`, which has no annotations, and must have no pairs or sums.
fn pure(cx: &ItemCtx<'_>, written: &ast::Term, defs: Defs<'_>) -> SystemResult<Term> {
    let term = lambda::without_annotations(&lower::term(cx, written, defs)?, cx.budget)?;
    if term.has_constants() {
        let message = "`S` and `K` can't express pairs, sums or `()`";
        return Err(Diagnostic::new(Code::Unsupported, written.span, message).into());
    }
    Ok(term)
}

/// Judges the answer to a query about a term alone.
pub(super) fn judge_reduct(
    cx: &ItemCtx<'_>,
    query: &Query,
    answer: &ast::Term,
    defs: Defs<'_>,
) -> SystemResult<Option<Diagnostic>> {
    if let Query::Ski(term) = query {
        return judge_ski(cx, &pure(cx, term, defs)?, answer, defs);
    }
    let (what, correct) = reduct(cx, query, defs)?;
    judge(cx, what, &correct, answer, defs)
}

/// Judges `answer` as a translation of `term` to `S` and `K`.
pub(super) fn judge_ski(
    cx: &ItemCtx<'_>,
    term: &Term,
    answer: &ast::Term,
    defs: Defs<'_>,
) -> SystemResult<Option<Diagnostic>> {
    // `S` and `K` are the combinators even if a `def` has their name.
    let written =
        lower::term(cx, answer, &|name| defs(name).filter(|_| name != "S" && name != "K"))?;
    let message = match lambda::ski_mismatch(term, &written, cx.budget)? {
        None => return Ok(None),
        Some(SkiMismatch::Binder) => {
            "this still binds a variable, which a term over `S` and `K` does not".to_owned()
        }
        Some(SkiMismatch::Variable(name)) => {
            format!("`{name}` is neither `S`, `K` nor a free variable of the term")
        }
        Some(SkiMismatch::Meaning) => "this is not βη-equal to the term".to_owned(),
    };
    let mut error = Diagnostic::new(Code::WrongAnswer, answer.span, message);
    let correct = inhabitation::optional(cx, || lambda::ski(term, cx.budget));
    error.spoilers.extend(correct.map(|correct| format!("a correct answer is `{correct}`")));
    Ok(Some(error))
}

/// Judges `answer` against the `correct` term, up to renaming. `what` names it, as in "the normal form".
pub(super) fn judge(
    cx: &ItemCtx<'_>,
    what: &str,
    correct: &Term,
    answer: &ast::Term,
    defs: Defs<'_>,
) -> SystemResult<Option<Diagnostic>> {
    if lambda::equal_up_to_renaming(correct, &lower::term(cx, answer, defs)?, cx.budget)? {
        return Ok(None);
    }
    Ok(Some(
        Diagnostic::new(Code::WrongAnswer, answer.span, format!("this is not {what}"))
            .spoiler(format!("it is `{correct}`")),
    ))
}
