//! The rank limit on aliases, assumptions, goals, and the annotations in a goal's term.
//!
//! In `bcd` even `fst : Pair a b -> a` has rank 3. But where no variable takes a function, the search
//! binds nothing after the goal's own lambdas, and ends at any rank. So there is no warning then.

use itype_calculi::intersection::{Mode, Terms};
use itype_syntax::ast::{Declaration, ItemForm, Query, Type};

use crate::item::{annotations, context_types, headline};
use crate::system::{ItemCtx, SystemResult};
use crate::systems::{lower, rank};
use crate::{Code, Diagnostic, Fix, Severity};

/// The greatest rank at which inhabitation is decidable.
const DEFAULT_LIMIT: u32 = 2;

/// The least order of a variable that takes a function.
const HIGHER_ORDER: u8 = 2;

pub(super) fn check(cx: &ItemCtx<'_>, mode: Mode) -> SystemResult<()> {
    if cx.scope.intersection.terms == Terms::Applicative {
        return Ok(());
    }
    if mode == Mode::Bcd && cx.options().rank.is_none() && !may_bind_variables(cx)? {
        return Ok(());
    }
    match &cx.item.form {
        ItemForm::Declaration(Declaration::Alias { body, .. }) => check_type(cx, "alias", body, 0),
        ItemForm::Declaration(Declaration::Assume { ty, .. }) => {
            check_type(cx, "assumption", ty, 1)
        }
        ItemForm::Question(question) if let Query::Goal(_, ty) = question.asked() => {
            context_types(cx.item).try_for_each(|ty| check_type(cx, "assumption", ty, 1))?;
            check_type(cx, "goal", ty, 0)?;
            // Of a goal that is above the limit, enough has been said.
            let is_within = lower::ty(cx, ty)?.rank() <= cx.options().rank.unwrap_or(DEFAULT_LIMIT);
            let term = question.written_term().filter(|_| is_within);
            term.into_iter()
                .flat_map(annotations)
                .try_for_each(|ty| check_type(cx, "annotation", ty, 1))
        }
        _ => Ok(()),
    }
}

/// Whether the item or an assumption has a variable that takes a function. If so, and the item is a
/// goal, this reports the first assumption that was above the limit and had no warning.
fn may_bind_variables(cx: &ItemCtx<'_>) -> SystemResult<bool> {
    let (whole, variables): (_, Vec<&Type>) = match &cx.item.form {
        ItemForm::Declaration(Declaration::Alias { body, .. }) => (Some(body), Vec::new()),
        ItemForm::Declaration(Declaration::Assume { ty, .. }) => (None, vec![ty]),
        ItemForm::Question(question) if let Query::Goal(_, ty) = question.asked() => {
            let annotated = question.written_term().into_iter().flat_map(annotations);
            (Some(ty), context_types(cx.item).chain(annotated).collect())
        }
        _ => return Ok(false),
    };
    let mut may_bind = false;
    for (ty, push) in
        whole.into_iter().map(|ty| (ty, 0)).chain(variables.into_iter().map(|ty| (ty, 1)))
    {
        may_bind |= lower::ty(cx, ty)?.order().saturating_add(push) > HIGHER_ORDER;
    }
    // Going through many assumptions for each item would take quadratic time.
    let assumed = if cx.has_many_assumptions() { Default::default() } else { cx.assumed_types() };
    let first_order = assumed.iter().take_while(|(_, ty)| ty.order() < HIGHER_ORDER).count();
    may_bind |= first_order < assumed.len();
    let excused = assumed[..first_order].iter().find(|(_, ty)| ty.rank() >= DEFAULT_LIMIT);
    if let Some((name, ty)) = excused.filter(|_| may_bind && cx.item.question().is_some()) {
        let rank = ty.rank() + 1;
        let message =
            format!("the assumption `{name}` has rank {rank}, above the limit of {DEFAULT_LIMIT}");
        let warning = Diagnostic::new(Code::RankViolation, headline(cx.item), message);
        let warning = warning.note("that matters here, since some variable takes a function");
        cx.report(with_advice(cx, warning, rank));
    }
    Ok(may_bind)
}

/// `push` is 1 for an assumption or an annotation, which counts as the left side of an arrow.
fn check_type(cx: &ItemCtx<'_>, what: &str, ty: &Type, push: u32) -> SystemResult<()> {
    let limit = cx.options().rank.unwrap_or(DEFAULT_LIMIT);
    let Some(culprit) = rank::above(cx, ty, limit.saturating_sub(push))? else { return Ok(()) };
    let rank = culprit.rank + push;
    let mut diagnostic =
        culprit.diagnostic(format!("this {what} has rank {rank}, above the limit of {limit}"));
    if push > 0 {
        let label = format!("an {what} counts as the left side of an arrow");
        diagnostic = diagnostic.label(cx.item.keyword, label);
    }
    cx.report(with_advice(cx, diagnostic, rank));
    Ok(())
}

/// The report on a rank above the limit, which is an error if the file has set that limit.
fn with_advice(cx: &ItemCtx<'_>, mut diagnostic: Diagnostic, rank: u32) -> Diagnostic {
    if rank > DEFAULT_LIMIT {
        diagnostic =
            diagnostic.note("inhabitation is undecidable from rank 3, so the search may give up");
    }
    let severity = if cx.options().rank.is_some() { Severity::Error } else { Severity::Warning };
    let help = format!("write `option rank = {rank}` to allow it");
    Diagnostic { severity, ..diagnostic }.help(help).fix(Fix::SetOption("rank", rank.to_string()))
}
