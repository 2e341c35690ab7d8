//! The rank limit on aliases, assumptions, goals, and the annotations in a goal's term.

use itype_syntax::ast::{Declaration, ItemForm, Query, Type};

use crate::item::{annotations, context_types};
use crate::system::{ItemCtx, SystemResult};
use crate::systems::{lower, rank};
use crate::{Diagnostic, Fix, Severity};

/// The greatest rank at which inhabitation is decidable.
const DEFAULT_LIMIT: u32 = 2;

pub(super) fn check(cx: &ItemCtx<'_>) -> SystemResult<()> {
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

/// `push` is 1 for an assumption or an annotation, which counts as the left side of an arrow.
fn check_type(cx: &ItemCtx<'_>, what: &str, ty: &Type, push: u32) -> SystemResult<()> {
    let set = cx.options().rank;
    let limit = set.unwrap_or(DEFAULT_LIMIT);
    let Some(culprit) = rank::above(cx, ty, limit.saturating_sub(push))? else { return Ok(()) };
    let rank = culprit.rank + push;
    let mut diagnostic =
        culprit.diagnostic(format!("this {what} has rank {rank}, above the limit of {limit}"));
    if push > 0 {
        let label = format!("an {what} counts as the left side of an arrow");
        diagnostic = diagnostic.label(cx.item.keyword, label);
    }
    if rank > DEFAULT_LIMIT {
        diagnostic =
            diagnostic.note("inhabitation is undecidable from rank 3, so the search may give up");
    }
    let severity = if set.is_some() { Severity::Error } else { Severity::Warning };
    let help = format!("write `option rank = {rank}` to allow it");
    cx.report(
        Diagnostic { severity, ..diagnostic }
            .help(help)
            .fix(Fix::SetOption("rank", rank.to_string())),
    );
    Ok(())
}
