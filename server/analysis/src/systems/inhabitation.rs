//! What the intersection search finds, put into words, for the systems whose goals it answers.
//!
//! Where a function takes both, `term` is what the search knows as the term of `marked`.

use itype_calculi::Mark;
use itype_calculi::intersection::{self, Context};
use itype_calculi::lambda::Term;
use itype_calculi::written::Type;
use itype_syntax::Span;

use super::intersection::reasons;
use super::lower::{self, Defs, Marked};
use crate::system::{Choices, Filling, Goal, ItemCtx, Note, Step, SystemResult};

/// With more in scope, `empty` is not certified: each goal would pay for every assumption.
pub(super) const MAX_CERTIFIED_ASSUMPTIONS: usize = 256;
pub(super) const MAX_TERMS: usize = 5;
pub(super) const MAX_STEPS: usize = 12;
/// What a reason may cost. The verdict stands without one.
const STEPS_FOR_A_REASON: u64 = 1_000_000;

pub(super) fn optional<T>(
    cx: &ItemCtx<'_>,
    reason: impl FnOnce() -> itype_calculi::Budgeted<T>,
) -> Option<T> {
    cx.budget.attempt(STEPS_FOR_A_REASON, reason).ok().flatten()
}

pub(super) fn why_empty(cx: &ItemCtx<'_>, context: &mut Context<'_>, goal: &Type) -> Vec<Note> {
    optional(cx, || context.explain_empty(goal)).as_ref().map(reasons::notes).unwrap_or_default()
}

pub(super) fn filled(
    cx: &ItemCtx<'_>,
    marked: &Marked,
    filling: &intersection::Filling,
) -> Filling {
    let holes = filling.holes.iter().filter_map(|(hole, term)| {
        Some((marked.span(Some(*hole)), marked.print_at(cx, *hole, term)?))
    });
    Filling::Filled(lower::term_as_answer(cx, &filling.term), holes.collect())
}

pub(super) fn unfillable(
    cx: &ItemCtx<'_>,
    context: &mut Context<'_>,
    marked: &Marked,
    term: &Term,
    goal: &Type,
) -> Filling {
    let (hole, reason) = optional(cx, || context.explain_unfillable(term, goal)).flatten().unzip();
    Filling::Impossible(
        hole.map(|hole| marked.span(Some(hole))),
        reason.as_ref().map(reasons::notes).unwrap_or_default(),
    )
}

/// The term so far, with marks. A goal with no term is one big hole.
pub(super) fn so_far(cx: &ItemCtx<'_>, goal: Goal<'_>, defs: Defs<'_>) -> SystemResult<Term> {
    let marked = goal.term.map(|term| Marked::new(cx, term, defs)).transpose()?;
    Ok(marked.unwrap_or_else(|| Marked::hole(goal.ty.span)).term)
}

/// The term so far and the hole that is meant. A goal with no term is one big hole.
pub(super) fn focus(
    cx: &ItemCtx<'_>,
    goal: Goal<'_>,
    hole: Option<Span>,
    defs: Defs<'_>,
) -> SystemResult<Option<(Marked, Mark)>> {
    let (marked, hole) = match goal.term.zip(hole) {
        Some((term, hole)) => (Marked::new(cx, term, defs)?, hole),
        None => (Marked::hole(goal.ty.span), goal.ty.span),
    };
    Ok(marked.at(hole).map(|mark| (marked, mark)))
}

/// Ways to go on at `hole`, or with none at a goal whose term is a lone hole.
pub(super) fn choices(
    cx: &ItemCtx<'_>,
    context: &mut Context<'_>,
    marked: &Marked,
    term: &Term,
    hole: Option<Mark>,
    ty: &Type,
) -> SystemResult<Choices> {
    let mark = hole.unwrap_or(Mark(0));
    let (terms, are_all, short) = if hole.is_some() {
        (context.alternatives(term, ty, mark, MAX_TERMS)?, false, None)
    } else {
        let found = context.inhabitants(ty, MAX_TERMS)?;
        let short = found.terms.first().and_then(|first| context.eta_short(first, ty).ok()?);
        (found.terms, found.all, short)
    };
    let print = |term: &_| marked.print_at(cx, mark, term);
    let printed: Vec<String> = terms.iter().filter_map(print).collect();
    let short = short.as_ref().and_then(print);
    let steps =
        context.refinements(term, ty, mark, MAX_STEPS).unwrap_or_default().into_iter().filter_map(
            |step| {
                Some(Step {
                    term: print(&step.term)?,
                    head: step.head.map(|(name, ty)| (name.to_string(), ty.to_string())),
                })
            },
        );
    Ok(Choices {
        are_all: are_all && printed.len() == terms.len(),
        terms: printed,
        short,
        steps: steps.collect(),
    })
}
