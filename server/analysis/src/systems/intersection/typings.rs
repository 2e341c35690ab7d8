//! `#infer` and `#principal`.

use itype_calculi::GaveUp;
use itype_calculi::inference::Typing;
use itype_calculi::intersection::{Context, OpenTyping, TreeCoverage, Untypable};
use itype_syntax::Span;
use itype_syntax::ast::{self, AnswerForm, Query, TypeForm, Verdict};

use super::{defs, goals};
use crate::language::is_usual_base_type;
use crate::prose::abridged;
use crate::system::{Abort, ItemCtx, Meaning, Note, Solution, SystemResult, Value};
use crate::systems::lower;
use crate::{Code, Diagnostic, Namespace};

pub(super) fn infer(
    cx: &ItemCtx<'_>,
    context: &mut Context<'_>,
    term: &ast::Term,
) -> SystemResult<Result<OpenTyping, Untypable>> {
    Ok(infer_with_coverage(cx, context, term)?.map(|(typing, _)| typing))
}

fn infer_with_coverage(
    cx: &ItemCtx<'_>,
    context: &mut Context<'_>,
    term: &ast::Term,
) -> SystemResult<Result<(OpenTyping, TreeCoverage), Untypable>> {
    let is_taken = |name: &str| cx.is_taken(Namespace::Type, name);
    Ok(context.infer_with_coverage(&lower::term(cx, term, &defs(cx))?, &is_taken)?)
}

/// Why a typing that is taken from a part of the Böhm tree is not called principal.
fn why_not_principal(coverage: TreeCoverage) -> Option<&'static str> {
    match coverage {
        TreeCoverage::Whole => None,
        TreeCoverage::PartOfInfinite => {
            Some("the term's Böhm tree is infinite, so no typing is principal")
        }
        _ => Some("the term's Böhm tree was not finished, so no typing is known to be principal"),
    }
}

/// The term of the query. For `#principal` it must have no variable whose type is given.
fn subject<'q>(cx: &ItemCtx<'_>, query: &'q Query) -> SystemResult<&'q ast::Term> {
    let written = match query {
        Query::Infer(term) => return Ok(term),
        Query::Principal(term) => term,
        _ => return Err(cx.internal_error("a query has no term to type")),
    };
    let term = lower::term(cx, written, &defs(cx))?;
    let mut names = term.free_variables(cx.budget)?.into_iter().map(|(name, _)| name);
    let cause = match names.find(|name| cx.meaning(Namespace::Term, name).is_some()) {
        Some(name) => format!("`{name}` is assumed"),
        None if term.has_annotations() => "a variable is annotated".to_owned(),
        None => return Ok(written),
    };
    let message = format!("{cause}, so the term need have no principal typing");
    Err(Diagnostic::new(Code::Unsupported, written.span, message).help("ask `#infer`").into())
}

pub(super) fn solve(
    cx: &ItemCtx<'_>,
    context: &mut Context<'_>,
    query: &Query,
) -> SystemResult<Solution> {
    let reason = match infer_with_coverage(cx, context, subject(cx, query)?)? {
        Ok((OpenTyping { free, ty }, coverage)) => {
            let typing = Typing { free, scheme: ty.into() };
            lower::ensure_nameable(cx, typing.types())?;
            let caveat = why_not_principal(coverage);
            if let (Some(caveat), Query::Principal(_)) = (caveat, query) {
                let cut = format!("a part of the tree has the typing `{typing}`");
                return Err(Abort::GaveUp(GaveUp::Incomplete(caveat), Note::list([cut])));
            }
            let notes = Note::list(caveat.map(|it| format!("{it}; this one is that of its top")));
            let value = Value::printed(typing.print(cx.max_answer_bytes()), typing.size());
            return Ok(Solution { notes, ..value.into() });
        }
        Err(Untypable::Loops(looping)) => format!(
            "it is not strongly normalising: it can come to `{}`, which reduces to a term that contains it",
            abridged(&looping.to_string(), 200)
        ),
        Err(_) => {
            "a variable whose type is given is used in a way that this type does not allow".into()
        }
    };
    Ok(Solution { notes: Note::list([reason]), ..Value::Verdict(Verdict::Untypable).into() })
}

/// What an answer says. It may repeat an assumption, but not change one.
pub(super) fn written(
    cx: &ItemCtx<'_>,
    context: &mut Context<'_>,
    answer: &AnswerForm,
) -> SystemResult<Result<OpenTyping, Diagnostic>> {
    let (entries, ty) = parts(cx, answer)?;
    let mut free = Vec::new();
    for (name, ty) in entries {
        let ty = lower::ty(cx, ty)?;
        match cx.meaning(Namespace::Term, &name.text).map(Meaning::as_assumption) {
            None => free.push((name.text.clone(), ty)),
            Some(Some(assumed)) if context.equivalent(assumed, &ty)? => {}
            Some(_) => {
                let message =
                    format!("`{}` is not free: it is declared, and not like this", name.text);
                return Ok(Err(Diagnostic::new(Code::WrongAnswer, name.span, message)));
            }
        }
    }
    Ok(Ok(OpenTyping { free, ty: lower::ty(cx, ty)? }))
}

/// The entries and the type of an answer, without the `forall` that a principal type may start with.
fn parts<'t>(
    cx: &ItemCtx<'_>,
    answer: &'t AnswerForm,
) -> SystemResult<(&'t [(ast::Name, ast::Type)], &'t ast::Type)> {
    let (entries, mut ty) = match answer {
        AnswerForm::Type(ty) => (&[][..], ty),
        AnswerForm::Typing(entries, ty) => (&entries[..], ty),
        _ => return Err(cx.internal_error("an answer is no typing")),
    };
    while let TypeForm::Forall(_, body) = ty.form() {
        ty = body;
    }
    Ok((entries, ty))
}

pub(super) fn judge(
    cx: &ItemCtx<'_>,
    context: &mut Context<'_>,
    query: &Query,
    answer: &AnswerForm,
    span: Span,
) -> SystemResult<Option<Diagnostic>> {
    let term = subject(cx, query)?;
    let typing = match written(cx, context, answer)? {
        Ok(typing) => typing,
        Err(objection) => return Ok(Some(objection)),
    };
    let (_, ty) = parts(cx, answer)?;
    if let Some(error) =
        context.assuming(&typing.free, |inner| goals::check(cx, inner, term, ty))?
    {
        let message = format!("the term does not have this type: {}", error.message);
        return Ok(Some(Diagnostic { code: Code::WrongAnswer, span, message, ..error }));
    }
    if matches!(query, Query::Infer(_)) {
        return Ok(None);
    }
    let Ok((principal, coverage)) = infer_with_coverage(cx, context, term)? else {
        return Err(cx.internal_error("a term that has a type has no principal one"));
    };
    let message = "this is a type of the term, but not the principal one";
    let objection = Diagnostic::new(Code::WrongAnswer, span, message);
    match why_not_principal(coverage) {
        Some(why) if coverage == TreeCoverage::PartOfInfinite => {
            return Ok(Some(objection.spoiler(why)));
        }
        Some(why) => return Err(GaveUp::Incomplete(why).into()),
        None => {}
    }
    let is_constant = |name: &str| cx.is_taken(Namespace::Type, name) || is_usual_base_type(name);
    if context.is_renaming(&principal, &typing, &is_constant)? {
        return Ok(None);
    }
    let principal = Typing { free: principal.free, scheme: principal.ty.into() };
    Ok(Some(objection.correct_answer(principal)))
}
