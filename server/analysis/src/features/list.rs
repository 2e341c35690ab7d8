//! The inhabitants of a goal as a stream, and a term of a `#list` as a goal of its own.

use std::ops::ControlFlow;

use itype_calculi::{Flow, GaveUp};
use itype_syntax::Span;
use itype_syntax::ast::{Item, Query, Term, Verdict};

use crate::answer::with_readable_binders;
use crate::evaluate::{blocked, check_and_fill, compute_answer, evaluate_with};
use crate::item::{has_holes, headline};
use crate::system::{Goal, ItemCtx, SystemResult, Value};
use crate::systems::listing;
use crate::{Assist, Code, Control, Diagnostic, Document, Outcome, Status};

/// How a stream of inhabitants has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ListEnd {
    /// Its reader has had enough, or the work was cancelled.
    Stopped,
    /// There are no other inhabitants.
    All,
    /// There are none, or the holes can't be filled.
    Empty,
    /// It is not known whether there are others.
    GaveUp,
    /// The item has an error, or `option assist` keeps the answers back.
    Error,
}

impl ListEnd {
    /// The word for it in JSON.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Stopped => "stopped",
            Self::All => "all",
            Self::Empty => "empty",
            Self::GaveUp => "gave-up",
            Self::Error => "error",
        }
    }
}

/// What there is to say after a stream of inhabitants.
#[derive(Debug)]
#[non_exhaustive]
pub struct Listed {
    /// How it has ended.
    pub end: ListEnd,
    /// Why, and what else is wrong with the item.
    pub diagnostics: Vec<Diagnostic>,
}

impl Document {
    /// Hands `each` the inhabitants of a goal or a `#list`, smallest first and no two βη-equal, or the
    /// completions of a goal or a `def` that has holes. Each term has the item's whole budget.
    ///
    /// Gives `None` for any other item. It first works out the declarations that it needs.
    pub fn list(
        &self,
        item: usize,
        control: &Control,
        each: &mut dyn FnMut(&str) -> ControlFlow<()>,
    ) -> Option<Listed> {
        let (syntax, node) = (&self.items()[item], self.node(item));
        let mut diagnostics = node.diagnostics.clone();
        if !node.is_sound {
            return Some(Listed { end: ListEnd::Error, diagnostics });
        }
        let goal = Goal::of(syntax).filter(|_| syntax.question().is_some() || has_holes(syntax))?;
        let goal = Goal { term: goal.term.filter(|_| has_holes(syntax)), ..goal };
        let refusal = |message: &str| Diagnostic::new(Code::Unsupported, headline(syntax), message);
        if self.assist(item) < Assist::Full {
            diagnostics.push(refusal("`option assist` switches answers off here"));
            return Some(Listed { end: ListEnd::Error, diagnostics });
        }
        self.run_before(item, control);
        let (budget, mut end) =
            (control.budget(node.scope.options.budget, Some(syntax.span)), None);
        let outcome = evaluate_with(&ItemCtx::new(self, node, &budget), |cx| {
            blocked(cx).map_or_else(|| cx.ask(|cx| stream(cx, goal, each, &mut end)), Ok)
        });
        let has = |code| outcome.diagnostics.iter().any(|diagnostic| diagnostic.code == code);
        let end = match end {
            _ if budget.was_cancelled() => {
                return Some(Listed { end: ListEnd::Stopped, diagnostics });
            }
            Some(end) if !has(Code::Internal) => end,
            _ if has(Code::GaveUp) => ListEnd::GaveUp,
            _ if has(Code::EmptyGoal) => ListEnd::Empty,
            _ => ListEnd::Error,
        };
        diagnostics.extend(outcome.diagnostics);
        if end == ListEnd::Error && !diagnostics.iter().any(Diagnostic::is_error) {
            diagnostics.extend(outcome.notes.first().map(|why| refusal(&format!("this is {why}"))));
        }
        Some(Listed { end, diagnostics })
    }
}

/// Sets `end` if the stream comes to one. Otherwise the outcome says why it has not.
fn stream(
    cx: &ItemCtx<'_>,
    goal: Goal<'_>,
    each: &mut dyn FnMut(&str) -> ControlFlow<()>,
    end: &mut Option<ListEnd>,
) -> SystemResult<Outcome> {
    // The search for one term is far better than the stream at showing that there is none.
    let first = match (goal.term, cx.item.question()) {
        (Some(term), _) => check_and_fill(cx, term, goal.ty)?,
        (None, Some(question)) => compute_answer(cx, question.asked())?,
        (None, None) => return Err(cx.internal_error("a definition without holes was listed")),
    };
    if first.answer.is_none() || first.verdict == Some(Verdict::Empty) {
        return Ok(first);
    }
    let steps = cx.options().budget;
    cx.budget.renew(steps);
    let flow = listing::stream(cx, goal, &mut |value| {
        let Value::Text(text) = value else {
            return Err(GaveUp::Incomplete("the next term is too large to print"));
        };
        cx.budget.renew(steps);
        Ok(each(&with_readable_binders(cx, text)))
    })?;
    *end = Some(if flow == Flow::Break(()) { ListEnd::Stopped } else { ListEnd::All });
    Ok(Outcome::new(Status::Open))
}

/// The text of the goal that has `term` of the `#list` `item` as its answer. It ends with that term.
pub(super) fn as_goal(text: &str, item: &Item, term: &Term) -> Option<String> {
    let question = item.question().filter(|question| question.list_length().is_some())?;
    let Query::Goal(_, ty) = question.asked() else { return None };
    let statement = question.context().map_or(ty.outer, |context| context.span.to(ty.outer));
    Some(format!("goal {} = {}", &text[statement], &text[term.outer]))
}

/// Where `part` of `term` stands in the text that [`as_goal`] gives.
pub(super) fn span_in_goal(goal: &str, term: &Term, part: Span) -> Span {
    part.moved(term.outer.end, goal.len() as u32)
}
