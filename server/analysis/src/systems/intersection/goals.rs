//! Goals: searching, checking written terms, and their holes.

use itype_calculi::intersection::{Context, Fault, Inhabitation, Mode, Terms, TypeError};
use itype_calculi::lambda::{Form, Term};
use itype_calculi::written::{Shape, Type};
use itype_calculi::{Budgeted, Flow, simple};
use itype_syntax::Span;
use itype_syntax::ast::{self, Query};
use rustc_hash::FxHashSet;

use super::{defs, marked};
use crate::prose::abridged;
use crate::system::{Choices, EachTerm, Filling, Goal, ItemCtx, Row, Solution, SystemResult};
use crate::systems::lower::Marked;
use crate::systems::{countermodel, inhabitation, lower};
use crate::{Code, Diagnostic, Namespace};

/// What it may cost to see whether an empty goal holds with pairs.
const STEPS_WITH_PAIRS: u64 = 20_000;

pub(super) fn solve(
    cx: &ItemCtx<'_>,
    context: &mut Context<'_>,
    goal: &Type,
) -> SystemResult<Solution> {
    let answer = |context: &mut Context<'_>, term| {
        let shared = context.with_sharing(&term, goal)?;
        Ok(lower::term_as_answer(cx, &shared.unwrap_or(term)).into())
    };
    let is_certified = if cx.has_many_assumptions() {
        match context.inhabit(goal)? {
            Some(term) => return answer(context, term),
            None => certify_under_all_assumptions(cx, context.mode(), goal)?,
        }
    } else {
        match context.decide(goal)? {
            Inhabitation::Inhabited { term, .. } => return answer(context, term),
            Inhabitation::Empty { is_certified } => is_certified,
        }
    };
    let mut notes = inhabitation::why_empty(cx, context, goal);
    if let Some(term) = inhabitation::optional(cx, || context.subtyping_would_help(goal)).flatten()
    {
        notes.push(
            format!("with subtyping, in `system intersection`, it has the inhabitant `{term}`")
                .into(),
        );
    }
    notes.extend(
        refutation(cx, context, goal).iter().flat_map(|it| countermodel::why_empty(cx, it)),
    );
    Ok(Solution::empty(notes, is_certified))
}

/// A countermodel of a goal without `&`. One of a selection of the assumptions would be none of all.
pub(super) fn refutation(
    cx: &ItemCtx<'_>,
    context: &Context<'_>,
    goal: &Type,
) -> Option<simple::Refutation> {
    (!cx.has_many_assumptions())
        .then(|| inhabitation::optional(cx, || context.countermodel(goal)))??
}

/// The search has seen only a selection of the assumptions, and a refutation must cover them all.
fn certify_under_all_assumptions(cx: &ItemCtx<'_>, mode: Mode, goal: &Type) -> Budgeted<bool> {
    if cx.assumption_count() > inhabitation::MAX_CERTIFIED_ASSUMPTIONS {
        return Ok(false);
    }
    Context::new(mode, &cx.atom_order(), &cx.assumed_types(), cx.budget)
        .seeking(cx.scope.intersection.terms)
        .certify_known_empty(goal)
}

pub(super) fn inhabitant_with_pairs(cx: &ItemCtx<'_>, goal: &Type) -> Option<Term> {
    let search = || simple::inhabit_with_pairs(&cx.assumed_types(), goal, cx.budget);
    let is_wanted = !cx.has_many_assumptions() && cx.scope.intersection.terms == Terms::Lambda;
    is_wanted.then(|| cx.budget.attempt(STEPS_WITH_PAIRS, search))?.ok()??
}

pub(super) fn check(
    cx: &ItemCtx<'_>,
    context: &mut Context<'_>,
    term: &ast::Term,
    ty: &ast::Type,
) -> SystemResult<Option<Diagnostic>> {
    let marked = marked(cx, term)?;
    if let Some(error) = forbidden_lambda(cx, &marked)? {
        return Ok(Some(error));
    }
    let Err(TypeError { mark, unmarked, conjunct, fault }) =
        context.check(&marked.term, &lower::ty(cx, ty)?)?
    else {
        return Ok(None);
    };
    let span = marked.span(mark);
    let written = abridged(cx.text(span), 40);
    let inner = unmarked.filter(|_| defs(cx)(&cx.text(span).into()).is_some());
    let part = inner.as_ref().unwrap_or(&written);
    let annotated = marked.term.written_annotations(cx.budget)?;
    let declared = annotated.iter().find(|(lambda, _)| inner.is_none() && lambda.mark() == mark);
    let (message, label) = match fault {
        Fault::Mismatch { ref needed, .. } if fault.is_circular() => (
            format!("`{part}` would have type `{needed}` only if it had it already"),
            "reducing this comes back to the same question".to_owned(),
        ),
        Fault::Unknown(name) if cx.scope.is_built_in(Namespace::Term, &name) => (
            format!("`{name}` has only the types that every term has"),
            "a real term is needed here".to_owned(),
        ),
        Fault::Mismatch { ref needed, .. }
            if let (Some((lambda, declared)), Shape::Arrow(from, _)) =
                (declared, needed.shape())
                && let Form::Lambda(name, _) = lambda.form() =>
        {
            let relation = if context.mode() == Mode::Plain { "" } else { "below " };
            (
                format!("`{name}` is annotated with `{declared}`, but `{needed}` is needed"),
                format!("`{from}` is not {relation}`{declared}`"),
            )
        }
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
    let (message, label) = match inner {
        Some(_) => (
            format!("in the definition of `{written}`, {message}"),
            "it does not fit here".to_owned(),
        ),
        None => (message, label),
    };
    let mut error = Diagnostic::new(Code::TypeError, span, message).label(span, label);
    if let Some(conjunct) = conjunct {
        error.message += &format!(", for the conjunct `{conjunct}` of the goal");
    }
    Ok(Some(error))
}

/// Under `option lambda = off`, the error for an abstraction in an inhabitant.
fn forbidden_lambda(cx: &ItemCtx<'_>, marked: &Marked) -> Budgeted<Option<Diagnostic>> {
    let is_inhabitant = cx.item.question().is_some_and(|question| {
        !matches!(
            question.asked(),
            Query::Check(..) | Query::Infer(_) | Query::Principal(_) | Query::Derive(_)
        )
    });
    if cx.scope.intersection.terms == Terms::Lambda || !is_inhabitant {
        return Ok(None);
    }
    let (mut pending, mut seen) = (vec![(&marked.term, None)], FxHashSet::default());
    while let Some((term, around)) = pending.pop() {
        cx.budget.spend(1)?;
        let mark = term.mark().or(around);
        if matches!(term.form(), Form::Lambda(..)) {
            let (span, message) =
                (marked.span(mark), "under `option lambda = off` an inhabitant has no lambda");
            let error = Diagnostic::new(Code::TypeError, span, message);
            return Ok(Some(error.note("it may only apply assumptions to each other")));
        }
        if seen.insert(term.identity()) {
            pending
                .extend(term.form().parts().into_iter().rev().flatten().map(|part| (part, mark)));
        }
    }
    Ok(None)
}

pub(super) fn fill(
    cx: &ItemCtx<'_>,
    context: &mut Context<'_>,
    term: &ast::Term,
    ty: &ast::Type,
) -> SystemResult<Filling> {
    let (marked, goal) = (marked(cx, term)?, lower::ty(cx, ty)?);
    Ok(match context.fill(&marked.term, &goal)? {
        Some(filling) => inhabitation::filled(cx, &marked, &filling),
        None => inhabitation::unfillable(cx, context, &marked, &marked.term, &goal),
    })
}

pub(super) fn list(
    cx: &ItemCtx<'_>,
    context: &mut Context<'_>,
    goal: Goal<'_>,
    each: EachTerm<'_>,
) -> SystemResult<Flow> {
    let (term, ty) = (inhabitation::so_far(cx, goal, &defs(cx))?, lower::ty(cx, goal.ty)?);
    Ok(context.list_completions(&term, &ty, &mut |term| each(lower::term_as_answer(cx, term)))?)
}

pub(super) fn rows(
    cx: &ItemCtx<'_>,
    context: &mut Context<'_>,
    goal: Goal<'_>,
    hole: Option<Span>,
) -> SystemResult<Vec<Row>> {
    let Some((marked, mark)) = inhabitation::focus(cx, goal, hole, &defs(cx))? else {
        return Ok(Vec::new());
    };
    if hole.is_none() {
        // Splitting the goal into rows would show its normal form, which may be another exercise.
        return Ok(vec![Row { context: Vec::new(), needed: lower::ty(cx, goal.ty)?.to_string() }]);
    }
    let rows = context
        .annotate(&marked.term, &lower::ty(cx, goal.ty)?)?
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
    cx: &ItemCtx<'_>,
    context: &mut Context<'_>,
    goal: Goal<'_>,
    hole: Option<Span>,
) -> SystemResult<Choices> {
    let Some((marked, mark)) = inhabitation::focus(cx, goal, hole, &defs(cx))? else {
        return Ok(Choices::default());
    };
    inhabitation::choices(
        cx,
        context,
        &marked,
        &marked.term,
        hole.and(goal.term).map(|_| mark),
        &lower::ty(cx, goal.ty)?,
    )
}
