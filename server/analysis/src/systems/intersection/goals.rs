//! Goals: searching, checking written terms, and their holes.

use itype_calculi::Mark;
use itype_calculi::intersection::{Context, Fault, Remark, TypeError};
use itype_calculi::written::Type;
use itype_syntax::Span;
use itype_syntax::ast::{self, Verdict};

use super::marked;
use crate::prose::abridged;
use crate::system::{Attempt, Choices, Cx, Filling, Goal, Row, Solution, Step, Value};
use crate::systems::untyped::{self, Marked};
use crate::systems::written;
use crate::{Code, Diagnostic};

const MOST_TERMS: usize = 5;
const MOST_STEPS: usize = 12;
/// What a reason may cost. The verdict stands without one.
const STEPS_FOR_A_REASON: u64 = 1_000_000;

pub(super) fn solve(cx: &Cx<'_>, context: &mut Context<'_>, goal: &Type) -> Attempt<Solution> {
    if let Some(term) = context.inhabit(goal)? {
        return Ok(untyped::value(cx, &term).into());
    }
    let mut notes = notes(optional(cx, || context.why_empty(goal)).unwrap_or_default());
    if let Some(term) = optional(cx, || context.subtyping_would_help(goal)).flatten() {
        notes.push(format!(
            "with subtyping, in `system intersection`, it has the inhabitant `{term}`"
        ));
    }
    Ok(Solution { notes, ..Value::Verdict(Verdict::Empty).into() })
}

fn optional<T>(cx: &Cx<'_>, reason: impl FnOnce() -> itype_calculi::Budgeted<T>) -> Option<T> {
    cx.budget.attempt(STEPS_FOR_A_REASON, reason).ok().flatten()
}

fn notes(remarks: Vec<Remark>) -> Vec<String> {
    remarks.into_iter().map(|remark| "  ".repeat(remark.depth) + &remark.text).collect()
}

pub(super) fn check(
    cx: &Cx<'_>,
    context: &mut Context<'_>,
    term: &ast::Term,
    ty: &ast::Type,
) -> Attempt<Option<Diagnostic>> {
    let marked = marked(cx, term)?;
    let Err(TypeError { mark, conjunct, fault }) =
        context.check(&marked.term, &written::lower(cx, ty)?)?
    else {
        return Ok(None);
    };
    let span = marked.span(mark);
    let part = abridged(cx.text(span), 40);
    let (message, label) = match fault {
        Fault::Mismatch { needed, found } => (
            format!("`{part}` has type `{found}`, but `{needed}` is needed"),
            format!("this must have type `{needed}`"),
        ),
        Fault::UnexpectedFunction { needed } => (
            format!("this is a function, but `{needed}` is needed"),
            format!("a lambda can't have type `{needed}`"),
        ),
        Fault::NotAFunction { found } => (
            format!("`{part}` has type `{found}`, but a function is needed"),
            "this is applied to an argument".to_owned(),
        ),
        Fault::Unknown(name) => {
            (format!("`{name}` has no type here"), "it is used in this".to_owned())
        }
    };
    let mut error = Diagnostic::new(Code::TypeError, span, message).label(span, label);
    if let Some(conjunct) = conjunct {
        error.message += &format!(", for the conjunct `{conjunct}` of the goal");
    }
    Ok(Some(error))
}

pub(super) fn fill(
    cx: &Cx<'_>,
    context: &mut Context<'_>,
    term: &ast::Term,
    ty: &ast::Type,
) -> Attempt<Filling> {
    let (marked, goal) = (marked(cx, term)?, written::lower(cx, ty)?);
    let Some(filling) = context.fill(&marked.term, &goal)? else {
        let (hole, remarks) =
            optional(cx, || context.why_unfillable(&marked.term, &goal)).flatten().unzip();
        return Ok(Filling::Impossible(
            hole.map(|hole| marked.span(Some(hole))),
            notes(remarks.unwrap_or_default()),
        ));
    };
    let holes = filling.holes.iter().filter_map(|(hole, term)| {
        Some((marked.span(Some(*hole)), marked.print_at(cx, *hole, term)?))
    });
    Ok(Filling::Filled(untyped::value(cx, &filling.term), holes.collect()))
}

/// The term so far and the hole that is meant. A goal with no term is one big hole.
fn focus(cx: &Cx<'_>, goal: Goal<'_>, hole: Option<Span>) -> Attempt<Option<(Marked, Mark)>> {
    let (marked, hole) = match goal.term.zip(hole) {
        Some((term, hole)) => (marked(cx, term)?, hole),
        None => (Marked::hole(goal.ty.span), goal.ty.span),
    };
    Ok(marked.at(hole).map(|mark| (marked, mark)))
}

pub(super) fn rows(
    cx: &Cx<'_>,
    context: &mut Context<'_>,
    goal: Goal<'_>,
    hole: Option<Span>,
) -> Attempt<Vec<Row>> {
    let Some((marked, mark)) = focus(cx, goal, hole)? else { return Ok(Vec::new()) };
    if hole.is_none() {
        // Splitting the goal into rows would show its normal form, which may be another exercise.
        return Ok(vec![Row {
            context: Vec::new(),
            needed: written::lower(cx, goal.ty)?.to_string(),
        }]);
    }
    let rows = context
        .annotate(&marked.term, &written::lower(cx, goal.ty)?)?
        .holes
        .remove(&mark)
        .unwrap_or_default();
    let context =
        |scope: &[(_, Type)]| scope.iter().map(|(name, ty)| format!("{name} : {ty}")).collect();
    Ok(rows
        .iter()
        .map(|row| Row { context: context(&row.scope), needed: row.needed.to_string() })
        .collect())
}

pub(super) fn choices(
    cx: &Cx<'_>,
    context: &mut Context<'_>,
    goal: Goal<'_>,
    hole: Option<Span>,
) -> Attempt<Choices> {
    let Some((marked, mark)) = focus(cx, goal, hole)? else { return Ok(Choices::default()) };
    let ty = written::lower(cx, goal.ty)?;
    let (terms, are_all, short) = if goal.term.zip(hole).is_some() {
        (context.alternatives(&marked.term, &ty, mark, MOST_TERMS)?, false, None)
    } else {
        let found = context.inhabitants(&ty, MOST_TERMS)?;
        let short = found.terms.first().and_then(|first| context.eta_short(first, &ty).ok()?);
        (found.terms, found.all, short)
    };
    let print = |term: &_| marked.print_at(cx, mark, term);
    let printed: Vec<String> = terms.iter().filter_map(print).collect();
    let short = short.as_ref().and_then(print);
    let steps = context
        .refinements(&marked.term, &ty, mark, MOST_STEPS)
        .unwrap_or_default()
        .into_iter()
        .filter_map(|step| {
            Some(Step {
                term: print(&step.term)?,
                head: step.head.map(|(name, ty)| (name.to_string(), ty.to_string())),
            })
        });
    Ok(Choices {
        are_all: are_all && printed.len() == terms.len(),
        terms: printed,
        short,
        steps: steps.collect(),
    })
}
