//! Reports a type that is outside the grammar of the rank-2 systems, at the `&` that is to blame.

use itype_calculi::inference::Sort;
use itype_syntax::ast::{self, AnswerForm, Claim, Declaration, ItemForm, Query, TypeForm};

use super::queries::context_and_type;
use crate::item::{annotations, context_types};
use crate::system::{ItemCtx, SystemResult};
use crate::systems::{lower, rank};
use crate::{Assist, Code, Diagnostic};

/// For a place where a type may be an assumption's or a term's.
const EITHER: Option<Sort> = None;

pub(super) fn check_item(cx: &ItemCtx<'_>) -> SystemResult<()> {
    context_types(cx.item).try_for_each(|ty| require(cx, ty, Some(Sort::Assumption)))?;
    if let Some(error) = typed_term(cx.item).map(|term| in_term(cx, term)).transpose()?.flatten() {
        return Err(error.into());
    }
    let (query, answer) = match &cx.item.form {
        ItemForm::Declaration(Declaration::Alias { body, .. }) => {
            return require(cx, body, EITHER);
        }
        ItemForm::Declaration(Declaration::Assume { ty, .. }) => {
            return require(cx, ty, Some(Sort::Assumption));
        }
        ItemForm::Declaration(Declaration::Def { ty: Some(ty), .. }) => {
            return require(cx, ty, Some(Sort::Result));
        }
        ItemForm::Question(question) => (question.asked(), &question.answer),
        _ => return Ok(()),
    };
    let tolerated = match (query, answer) {
        (Query::Goal(_, ty) | Query::Check(_, ty) | Query::Derive(Claim::Typing(_, ty)), _) => {
            return require(cx, ty, Some(Sort::Result));
        }
        (
            Query::Subtype(left, _, right)
            | Query::Equiv(left, _, right)
            | Query::Derive(Claim::Subtyping(left, right)),
            _,
        ) => {
            return [left, right].into_iter().try_for_each(|side| require(cx, side, EITHER));
        }
        // Any type has a rank, so the question is still answered.
        (Query::Rank(ty), _) => violation(cx, ty, EITHER)?,
        // Under full assistance this is the verdict on the answer instead.
        (_, Some(answer)) if cx.options().assist < Assist::Full => in_answer(cx, &answer.form)?,
        _ => None,
    };
    tolerated.into_iter().for_each(|error| cx.report(error));
    Ok(())
}

/// The term that an item declares or asks about, if it is to be typed.
fn typed_term(item: &ast::Item) -> Option<&ast::Term> {
    match &item.form {
        ItemForm::Declaration(Declaration::Def { term, .. }) => Some(term),
        _ => match item.question()?.asked() {
            Query::Check(term, _) | Query::Infer(term) | Query::Derive(Claim::Typing(term, _)) => {
                Some(term)
            }
            _ => None,
        },
    }
}

/// The first violation in the annotations of a term.
pub(super) fn in_term(cx: &ItemCtx<'_>, term: &ast::Term) -> SystemResult<Option<Diagnostic>> {
    for ty in annotations(term) {
        if let Some(error) = violation(cx, ty, Some(Sort::Assumption))? {
            return Ok(Some(error.note("an annotation counts as an assumption")));
        }
    }
    Ok(None)
}

/// The first violation in a written type or typing.
pub(super) fn in_answer(cx: &ItemCtx<'_>, answer: &AnswerForm) -> SystemResult<Option<Diagnostic>> {
    let Some((context, ty)) = context_and_type(answer) else { return Ok(None) };
    let types = context.iter().map(|(_, ty)| (ty, Sort::Assumption)).chain([(ty, Sort::Result)]);
    types.map(|(ty, sort)| violation(cx, ty, Some(sort))).find_map(Result::transpose).transpose()
}

fn require(cx: &ItemCtx<'_>, ty: &ast::Type, sort: Option<Sort>) -> SystemResult<()> {
    violation(cx, ty, sort)?.map_or(Ok(()), |error| Err(error.into()))
}

fn violation(
    cx: &ItemCtx<'_>,
    ty: &ast::Type,
    sort: Option<Sort>,
) -> SystemResult<Option<Diagnostic>> {
    let lowered = lower::ty(cx, ty)?;
    let sort = sort.unwrap_or_else(|| Sort::expected_of(&lowered));
    if sort.admits(&lowered, cx.budget)? {
        return Ok(None);
    }
    let (limit, rule) = match sort {
        Sort::Assumption => (1, "an assumption has a type `S1 & … & Sn`, with no `&` in any `Si`"),
        Sort::Simple | Sort::Result => {
            (2, "a term has a type `I1 -> … -> Ik -> S`, with `&` only at the top of each `Ii`")
        }
    };
    let error = match rank::above(cx, ty, limit)? {
        Some(culprit) => culprit
            .diagnostic(format!("this type has rank {}, above the limit of {limit}", culprit.rank)),
        None => misplaced(cx, ty, sort)?,
    };
    Ok(Some(
        error
            .note(format!("in `{}`, {rule}", cx.item.system))
            .help("`system intersection` allows `&` anywhere"),
    ))
}

/// Points at an `&` that is of a low enough rank, but in the wrong place.
fn misplaced(cx: &ItemCtx<'_>, whole: &ast::Type, sort: Sort) -> SystemResult<Diagnostic> {
    let mut pending = vec![(whole, sort, None)];
    while let Some((ty, sort, arrow)) = pending.pop() {
        let (span, what) = match ty.form() {
            TypeForm::Arrow(from, arrow, to) => {
                let [left, right] = sort.of_sides();
                pending.extend([
                    (to, right, Some((*arrow, "right"))),
                    (from, left, Some((*arrow, "left"))),
                ]);
                continue;
            }
            TypeForm::Meet(parts, _) if sort == Sort::Assumption => {
                pending.extend(parts.iter().rev().map(|part| (part, sort, arrow)));
                continue;
            }
            TypeForm::Meet(_, operators) => (operators[0], "this intersection"),
            _ if sort.admits(&lower::ty(cx, ty)?, cx.budget)? => continue,
            _ => (ty.span, "this alias brings an intersection"),
        };
        let error =
            |message: &str| Diagnostic::new(Code::RankViolation, span, message).label(span, what);
        return Ok(match arrow {
            Some((arrow, side)) => error("an intersection can't stand here")
                .label(arrow, format!("it stands {side} of this arrow")),
            None if ty.span == span => error("this alias has an intersection where none can stand"),
            None => error("the type of a term can't be an intersection"),
        });
    }
    Ok(Diagnostic::new(
        Code::RankViolation,
        whole.span,
        "this type has an intersection where none can stand",
    ))
}
