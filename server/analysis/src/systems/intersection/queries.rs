//! Answers to the queries, and the judging of written ones.

use itype_calculi::intersection::rules::{Judgement, Proof};
use itype_calculi::intersection::{
    Context, Count, Coverage, Mode, OpenTyping, is_normal, normal_form,
};
use itype_calculi::written::Type;
use itype_syntax::ast::{self, AnswerForm, Query, Verdict};

use super::derivation::prove_typing;
use super::{defs, goals, marked, typings};
use crate::system::{Evidence, ItemCtx, Note, Solution, SystemResult, Value};
use crate::systems::lower::Marked;
use crate::systems::{lower, untyped_queries};
use crate::{Code, Diagnostic};

pub(super) fn solve(
    cx: &ItemCtx<'_>,
    context: &mut Context<'_>,
    query: &Query,
) -> SystemResult<Solution> {
    let lower = |ty| lower::ty(cx, ty);
    let value = match query {
        Query::Goal(_, ty) => return goals::solve(cx, context, &lower(ty)?),
        Query::Infer(_) | Query::Principal(_) => return typings::solve(cx, context, query),
        Query::Check(term, ty) => {
            let Some(error) = goals::check(cx, context, term, ty)? else {
                return Ok(Value::yes_or_no(true).into());
            };
            let notes = Note::list(std::iter::once(error.message).chain(error.notes));
            return Ok(Solution { notes, labels: error.labels, ..Value::yes_or_no(false).into() });
        }
        Query::Subtype(sub, _, sup) => {
            Value::yes_or_no(context.subtype(&lower(sub)?, &lower(sup)?)?)
        }
        Query::Equiv(left, _, right) => {
            Value::yes_or_no(context.equivalent(&lower(left)?, &lower(right)?)?)
        }
        Query::Rank(ty) => Value::Number(lower(ty)?.rank().to_string()),
        Query::Normal(ty) => {
            let normal = normal_form(&lower(ty)?, cx.budget)?;
            lower::ensure_nameable(cx, [&normal])?;
            Value::printed(normal.print(cx.max_answer_bytes()), normal.size())
        }
        Query::Count(ty) => match context.count(&lower(ty)?)? {
            Count::Finite(count) => Value::Number(count.to_string()),
            Count::Infinite => Value::Verdict(Verdict::Infinite),
        },
        _ => lower::term_as_answer(cx, &untyped_queries::reduct(cx, query, &defs(cx))?.1),
    };
    Ok(value.into())
}

pub(super) fn judge(
    cx: &ItemCtx<'_>,
    context: &mut Context<'_>,
    query: &Query,
    answer: &AnswerForm,
) -> SystemResult<Option<Diagnostic>> {
    match (query, answer) {
        (Query::Normal(ty), AnswerForm::Type(answer)) => {
            judge_normal_form(cx, context, &lower::ty(cx, ty)?, answer)
        }
        (_, AnswerForm::Term(answer)) => {
            untyped_queries::judge_reduct(cx, query, answer, &defs(cx))
        }
        _ => Err(cx.internal_error("a system was given a form of answer that its query lacks")),
    }
}

fn judge_normal_form(
    cx: &ItemCtx<'_>,
    context: &mut Context<'_>,
    ty: &Type,
    answer: &ast::Type,
) -> SystemResult<Option<Diagnostic>> {
    let written = lower::ty(cx, answer)?;
    let wrong = |message| Diagnostic::new(Code::WrongAnswer, answer.span, message);
    if !is_normal(&written, cx.budget)? {
        return Ok(Some(wrong(match context.mode() {
            Mode::Bcd => {
                "this is not in normal form: it is neither `Top` nor an intersection of paths"
            }
            _ => "this is not in normal form: an `&` still stands right of an arrow",
        })));
    }
    if context.equivalent(ty, &written)? {
        return Ok(None);
    }
    let different = wrong("this is in normal form, but not equivalent to the type");
    Ok(Some(match (context.coverage(&written, ty, 0)?, context.coverage(ty, &written, 0)?) {
        (Coverage::Uncovered(path), _) => different.spoiler(format!("it lacks the path `{path}`")),
        (_, Coverage::Uncovered(path)) => {
            different.spoiler(format!("its path `{path}` does not follow from the type"))
        }
        _ => different,
    }))
}

pub(super) fn derive<'a>(
    cx: &ItemCtx<'a>,
    context: &mut Context<'_>,
    query: &Query,
    answer: Option<&AnswerForm>,
) -> SystemResult<Option<Evidence<'a>>> {
    let lower = |ty| lower::ty(cx, ty);
    let proof = match (query, answer) {
        (Query::Infer(term) | Query::Principal(term), _) => {
            let typing = match answer {
                Some(AnswerForm::Verdict(_)) => None,
                Some(answer) => typings::written(cx, context, answer)?.ok(),
                None => typings::infer(cx, context, term)?.ok(),
            };
            let Some(OpenTyping { free, ty }) = typing else { return Ok(None) };
            let marked = marked(cx, term)?;
            return context.assuming(&free, |inner| {
                let proof = prove_typing(cx, inner, &marked.term, &ty)?;
                evidence(cx, inner, proof, Some(marked))
            });
        }
        (Query::Goal(_, ty), Some(AnswerForm::Term(term))) | (Query::Check(term, ty), _) => {
            let marked = marked(cx, term)?;
            let proof = prove_typing(cx, context, &marked.term, &lower(ty)?)?;
            return evidence(cx, context, proof, Some(marked));
        }
        (Query::Subtype(sub, _, sup), _) => context.prove_subtyping(&lower(sub)?, &lower(sup)?)?,
        (Query::Equiv(left, _, right), _)
        | (Query::Normal(left), Some(AnswerForm::Type(right))) => {
            context.prove_equivalence(&lower(left)?, &lower(right)?)?
        }
        _ => None,
    };
    evidence(cx, context, proof, None)
}

fn evidence<'a>(
    cx: &ItemCtx<'a>,
    context: &mut Context<'_>,
    proof: Option<Proof>,
    marked: Option<Marked>,
) -> SystemResult<Option<Evidence<'a>>> {
    let Some(proof) = proof else { return Ok(None) };
    let (assumed, budget) = (context.assumptions_in(&proof)?, cx.budget);
    let subject = move |judgement: &Judgement| match judgement {
        Judgement::Typing(typing) => marked.as_ref()?.place_of(&typing.term),
        _ => None,
    };
    Ok(Some(Evidence::new(proof, move |judgement| judgement.print(&assumed, budget), subject)))
}
