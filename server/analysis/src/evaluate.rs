//! From what a system finds to an item's status, answer and diagnostics. The same for every system.

use itype_calculi::GaveUp;
use itype_syntax::Span;
use itype_syntax::ast::{
    AnswerForm, Declaration, ItemForm, Query, QueryKind, Question, Term, Type, Verdict,
};

use crate::answer::{source_text, too_large, with_readable_binders, within_limits};
use crate::item::{has_holes, headline, holes, is_exercise_definition};
use crate::prose::{abridged, grouped};
use crate::shadowing::{Renamed, fill_after_renaming};
use crate::system::{Abort, Filling, Goal, ItemCtx, Meaning, Note, Solution, SystemResult, Value};
use crate::systems::{derivation, listing, lower};
use crate::{
    Assist, Code, Diagnostic, Fix, Namespace, Outcome, Status, conjunction, definitions,
    internal_error,
};

/// Works out the item of `cx`. A bug in itype costs this item alone.
pub(crate) fn evaluate(cx: &ItemCtx<'_>) -> Outcome {
    evaluate_with(cx, ask_system)
}

/// The outcome that `ask` gives or fails to give, as far as `assist` lets it be shown.
pub(crate) fn evaluate_with(
    cx: &ItemCtx<'_>,
    ask: impl FnOnce(&ItemCtx<'_>) -> SystemResult<Outcome>,
) -> Outcome {
    let _span = cx.log_span().entered();
    let mut outcome = match internal_error::catch(cx.budget, || ask(cx)) {
        Ok(Ok(outcome)) => outcome,
        Ok(Err(Abort::Faulty(error))) => Outcome::new(Status::Error).with(*error),
        Ok(Err(Abort::GaveUp(reason, notes))) => gave_up(cx, reason, Note::lines(notes)),
        Err(error) => {
            // What was reported on the way is no more to be trusted than the result.
            cx.reports.take();
            let status = if cx.item.question().is_some() { Status::Unknown } else { Status::Error };
            Outcome::new(status).with(error.diagnostic(headline(cx.item)))
        }
    };
    outcome.anchor = cx.item.keyword.start;
    outcome.diagnostics.splice(0..0, cx.reports.take());
    let assist = cx.options().assist;
    if cx.item.is_test() {
        outcome.diagnostics.iter_mut().for_each(definitions::word_for_a_test);
    }
    if assist < Assist::Full {
        outcome.diagnostics.iter_mut().for_each(|diagnostic| diagnostic.spoilers.clear());
    }
    if assist == Assist::None {
        outcome.diagnostics.retain(|diagnostic| {
            matches!(diagnostic.code, Code::RankViolation | Code::Limit | Code::Internal)
        });
        outcome.notes.clear();
        if !outcome.diagnostics.iter().any(Diagnostic::is_error) {
            outcome.status = Status::Open;
        }
    }
    tracing::debug!(
        steps = cx.budget.spent(),
        status = if cx.budget.was_cancelled() { "pending" } else { outcome.status.as_str() },
        diagnostics = ?outcome.diagnostics.iter().map(|it| it.code.as_str()).collect::<Vec<_>>(),
        "worked out"
    );
    outcome
}

/// Asks the system whatever the item and `assist` call for.
fn ask_system(cx: &ItemCtx<'_>) -> SystemResult<Outcome> {
    if let Some(outcome) = blocked(cx) {
        return Ok(outcome);
    }
    cx.ask(work_out)
}

/// The same for an item whose names all have a meaning, under its context.
pub(crate) fn work_out(cx: &ItemCtx<'_>) -> SystemResult<Outcome> {
    let assist = cx.options().assist;
    match (&cx.item.form, Goal::of(cx.item)) {
        (ItemForm::Declaration(declaration), _) if !has_holes(cx.item) => Ok(Outcome {
            meaning: Some(Box::new(declare(cx, declaration)?)),
            ..Outcome::new(Status::Correct)
        }),
        _ if assist == Assist::None => Ok(Outcome::new(Status::Open)),
        (ItemForm::Question(question), _) if question.query.kind() == QueryKind::Derive => {
            derivation::work_out(cx)
        }
        (ItemForm::Question(question), _) if let Some(length) = question.list_length() => {
            listing::work_out(cx, question, length)
        }
        // Its holes are filled later, since that needs its tests.
        (_, goal) if is_exercise_definition(cx.item) => {
            let skeleton =
                goal.and_then(|Goal { ty, term }| Some(cx.system().check(cx, term?, ty)));
            let objection = skeleton.transpose()?.flatten();
            Ok(objection.map_or(Outcome::new(Status::Open), |it| Outcome::judged(Some(it))))
        }
        (_, Some(Goal { ty, term: Some(term) })) => check_and_fill(cx, term, ty),
        (ItemForm::Question(question), _) if let Query::Reduce(start) = question.asked() => {
            let links = match question.written().map(|answer| &answer.form) {
                Some(AnswerForm::Chain(links, _)) => &links[..],
                _ => &[],
            };
            cx.system().reduction(cx).chain(start, links)
        }
        (ItemForm::Question(question), _) => {
            match question.written().filter(|_| !has_holes(cx.item)) {
                Some(answer)
                    if assist == Assist::Full || cx.item.is_test() || is_work(&answer.form) =>
                {
                    judge_answer(cx, question, &answer.form, answer.span)
                }
                None if assist == Assist::Full => compute_answer(cx, question.asked()),
                _ => Ok(Outcome::new(Status::Open)),
            }
        }
        _ => Ok(Outcome::new(Status::Error)),
    }
}

/// Whether an answer is a student's own construction, which `assist = check` judges. A verdict or a
/// type could be found by trying a few.
fn is_work(answer: &AnswerForm) -> bool {
    matches!(
        answer,
        AnswerForm::Term(_) | AnswerForm::Terms(_) | AnswerForm::Nameless(_) | AnswerForm::Model(_)
    )
}

/// A `def` that is made of combinators is an abbreviation in every system, since it has no type.
pub(crate) fn declare(cx: &ItemCtx<'_>, declaration: &Declaration) -> SystemResult<Meaning> {
    match declaration {
        Declaration::Def { term, .. } if cx.has_combinators => {
            let defs = |name: &_| cx.meaning(Namespace::Term, name)?.as_def().cloned();
            Ok(Meaning::Def { term: lower::term(cx, term, &defs)?, scheme: None })
        }
        _ => cx.system().declare(cx, declaration),
    }
}

/// An item that names a declaration with no meaning shares its fate, without a second error.
pub(crate) fn blocked(cx: &ItemCtx<'_>) -> Option<Outcome> {
    let (symbol, status) =
        cx.uses.iter().find_map(|&symbol| match cx.document.outcome_of(symbol) {
            Some(outcome) if outcome.meaning.is_some() => None,
            outcome => Some((symbol, outcome.map_or(Status::Error, |outcome| outcome.status))),
        })?;
    let name = &cx.document.scopes.symbol(symbol).name;
    let (status, why) = match status {
        Status::Open if cx.item.is_test() => (Status::Open, "is still open"),
        Status::Unknown => {
            return Some(gave_up(
                cx,
                GaveUp::Incomplete("a declaration that it uses could not be checked"),
                vec![format!("it uses `{name}`")],
            ));
        }
        Status::Open => (Status::Open, "has holes, or was not checked"),
        _ => (Status::Error, "has an error"),
    };
    Some(Outcome {
        notes: vec![format!("not checked, because `{name}` {why}")],
        ..Outcome::new(status)
    })
}

pub(crate) fn check_and_fill(cx: &ItemCtx<'_>, term: &Term, ty: &Type) -> SystemResult<Outcome> {
    let objection = cx.system().check(cx, term, ty)?;
    let Some(first_hole) = holes(cx.item).next().filter(|_| objection.is_none()) else {
        return Ok(Outcome::judged(objection));
    };
    if cx.options().assist < Assist::Full {
        return Ok(Outcome::new(Status::Open));
    }
    let filling = cx.system().fill(cx, term, ty)?;
    if let Some(Renamed { whole, holes, names, note }) = fill_after_renaming(cx, &filling)? {
        let mut outcome = inhabited(cx, whole, "the holes can be filled");
        outcome.diagnostics.iter_mut().for_each(|info| info.notes.push(note.clone()));
        return Ok(Outcome { holes, renamings: names, ..outcome });
    }
    match filling {
        Filling::Filled(whole, holes) => {
            let holes = holes
                .into_iter()
                .map(|(hole, term)| (hole, with_readable_binders(cx, term)))
                .collect();
            Ok(Outcome { holes, ..inhabited(cx, whole, "the holes can be filled") })
        }
        Filling::Impossible(hole, notes) => {
            let message = if hole.is_some() || holes(cx.item).count() == 1 {
                "no term can fill this hole"
            } else {
                "no terms can fill all these holes at once"
            };
            Ok(Outcome::new(Status::Open).with(empty_goal(
                cx,
                hole.unwrap_or(first_hole),
                message,
                Note::lines(notes),
            )))
        }
    }
}

pub(crate) fn compute_answer(cx: &ItemCtx<'_>, query: &Query) -> SystemResult<Outcome> {
    let Solution { value, notes, labels, is_certified, folded } = cx.solve(query)?;
    let notes = Note::lines(notes);
    let outcome = match (query, within_limits(cx, value)) {
        (Query::Goal(_, ty), value @ Value::Verdict(Verdict::Empty)) => {
            let warning = empty_goal(
                cx,
                headline(cx.item),
                "this goal is empty: no term has its type",
                notes.iter().cloned().chain(conjunction::notes(cx, ty)).collect(),
            );
            Outcome { certified: Some(is_certified), ..answered(QueryKind::Goal, value) }
                .with(Diagnostic { labels, ..warning })
        }
        (Query::Goal(..), value) => {
            let message = "this goal is open, and has an inhabitant";
            return Ok(match folded.map(|text| inhabited(cx, Value::Text(text), message)) {
                Some(shown) if shown.verdict.is_none() => {
                    let answer = answered(QueryKind::Goal, within_limits(cx, value)).answer;
                    Outcome { answer, folded: shown.answer.clone(), ..shown }
                }
                _ => inhabited(cx, value, message),
            });
        }
        (_, Value::TooLarge(size)) => {
            return Err(Diagnostic::new(
                Code::Limit,
                headline(cx.item),
                too_large("the answer", size),
            )
            .into());
        }
        (_, value) => answered(query.kind(), value),
    };
    Ok(Outcome { notes, ..outcome })
}

/// An open question whose computed answer is `value`.
fn answered(query: QueryKind, value: Value) -> Outcome {
    let verdict = match value {
        Value::Verdict(verdict) => Some(verdict),
        Value::TooLarge(_) => Some(Verdict::Inhabited),
        Value::Number(_) | Value::Text(_) => None,
    };
    Outcome { answer: Some(source_text(query, value)), verdict, ..Outcome::new(Status::Open) }
}

fn inhabited(cx: &ItemCtx<'_>, value: Value, message: &str) -> Outcome {
    let value = within_limits(cx, value);
    let notes = match value {
        Value::TooLarge(size) => vec![too_large("the inhabitant", size)],
        _ => Vec::new(),
    };
    let outcome = answered(QueryKind::Goal, value);
    let answer = outcome.answer.as_deref().unwrap_or_default();
    let message = format!(
        "{message}: {}",
        notes.first().cloned().unwrap_or_else(|| format!("`{}`", abridged(answer, 80)))
    );
    Outcome { notes, ..outcome }.with(Diagnostic::new(Code::OpenGoal, headline(cx.item), message))
}

fn empty_goal(cx: &ItemCtx<'_>, span: Span, message: &str, mut notes: Vec<String>) -> Diagnostic {
    notes.extend(
        cx.broken_assumption()
            .map(|name| format!("the assumption `{name}` has an error, and was left out")),
    );
    Diagnostic { notes, ..Diagnostic::new(Code::EmptyGoal, span, message) }
}

fn judge_answer(
    cx: &ItemCtx<'_>,
    question: &Question,
    answer: &AnswerForm,
    span: Span,
) -> SystemResult<Outcome> {
    let claim = match answer {
        AnswerForm::Verdict(verdict) => Value::Verdict(*verdict),
        AnswerForm::Number(digits) => Value::Number(digits.clone()),
        _ => return Ok(Outcome::judged(cx.judge(question.asked(), answer, span)?)),
    };
    let Solution { value, notes, labels, is_certified, .. } = cx.solve(question.asked())?;
    let notes = Note::lines(notes);
    let is_witness = matches!(value, Value::Text(_) | Value::TooLarge(_));
    if claim == value || (is_witness && claim == Value::Verdict(Verdict::Inhabited)) {
        let certified = (value == Value::Verdict(Verdict::Empty)).then_some(is_certified);
        return Ok(Outcome { notes, certified, ..Outcome::new(Status::Correct) });
    }
    let message = match (question.asked(), &claim) {
        (Query::Goal(..), Value::Verdict(Verdict::Empty)) => "this goal is not empty".to_owned(),
        (Query::Goal(..), _) => "this goal is not inhabited".to_owned(),
        (_, Value::Verdict(Verdict::Untypable)) => "this term is not untypable".to_owned(),
        _ => format!("the answer is not `{}`", abridged(cx.text(span), 40)),
    };
    let correct = match value {
        Value::TooLarge(size) => too_large("the answer", size),
        value => format!(
            "{} `{}`",
            if cx.item.is_test() { "it is" } else { "a correct answer is" },
            abridged(&source_text(question.query.kind(), value), 300)
        ),
    };
    let mut objection = Diagnostic { labels, ..Diagnostic::new(Code::WrongAnswer, span, message) };
    // It is the definition that a failed test blames, and not the test's own answer.
    let is_yes_or_no = matches!(claim, Value::Verdict(Verdict::Yes | Verdict::No));
    objection.spoilers.extend((!(cx.item.is_test() && is_yes_or_no)).then_some(correct));
    objection.spoilers.extend(notes);
    Ok(Outcome::judged(Some(objection)))
}

fn gave_up(cx: &ItemCtx<'_>, reason: GaveUp, spoilers: Vec<String>) -> Outcome {
    let span = headline(cx.item);
    let is_written = match &cx.item.form {
        ItemForm::Question(question) => {
            question.written().is_some() && !derivation::has_open_lines(cx.item)
        }
        ItemForm::Declaration(Declaration::Def { .. }) => true,
        _ if has_holes(cx.item) => false,
        // Searches go on without this declaration, so its loss must be an error.
        _ => {
            let message = match reason {
                GaveUp::Incomplete(why) => format!("this declaration could not be read: {why}"),
                _ => "this declaration is too large to expand".to_owned(),
            };
            return Outcome::new(Status::Error).with(Diagnostic::new(Code::Limit, span, message));
        }
    };
    let mut warning = Diagnostic {
        spoilers,
        ..Diagnostic::new(Code::GaveUp, span, format!("gave up: {reason}"))
    };
    if matches!(reason, GaveUp::Steps | GaveUp::Memory) {
        let budget = cx.options().budget;
        let more = budget.saturating_mul(10).max(1000);
        warning = warning
            .note(format!(
                "the budget is {} steps; nothing is known about the answer",
                grouped(budget)
            ))
            .help(format!("write `option budget = {more}` to allow more"))
            .fix(Fix::SetOption("budget", more.to_string()));
    }
    Outcome::new(if is_written && !has_holes(cx.item) { Status::Unknown } else { Status::Open })
        .with(warning)
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use itype_calculi::Budget;

    use super::*;
    use crate::{Document, Settings};

    /// The outcome of the last item of `text`, if its system behaves as `ask` does.
    fn outcome_with(
        text: &str,
        ask: impl FnOnce(&ItemCtx<'_>) -> SystemResult<Outcome>,
    ) -> Outcome {
        let document =
            Document::checked("", text.to_owned(), &BTreeMap::new(), &Settings::default());
        let node = document.node(document.items().len() - 1);
        evaluate_with(&ItemCtx::new(&document, node, &Budget::default()), ask)
    }

    fn only_diagnostic(outcome: &Outcome) -> (Code, &str) {
        let [diagnostic] = &outcome.diagnostics[..] else { panic!("{outcome:?}") };
        assert!(diagnostic.is_error());
        (diagnostic.code, &diagnostic.message)
    }

    #[test]
    fn a_panic_is_an_internal_error_with_its_message_under_every_assist() {
        for assist in ["full", "check", "none"] {
            let text = format!("option assist = {assist}\ngoal a -> a = \\x. x");
            let outcome = outcome_with(&text, |_| panic!("under {assist}"));
            let message = format!("internal error: under {assist}");
            assert_eq!(only_diagnostic(&outcome), (Code::Internal, &*message));
            assert_eq!(outcome.status, Status::Unknown);
        }
    }

    #[test]
    fn an_internal_error_in_optional_work_voids_the_verdict_and_the_reports() {
        let outcome = outcome_with("goal a = empty", |cx| {
            cx.report(Diagnostic::new(Code::TypeError, cx.item.span, "not to be trusted"));
            cx.budget.attempt(100, || Err::<(), _>(cx.budget.report_internal_error("refused")))?;
            ask_system(cx)
        });
        assert_eq!(only_diagnostic(&outcome), (Code::Internal, "internal error: refused"));
        assert_eq!((outcome.status, outcome.certified), (Status::Unknown, None));
    }

    #[test]
    fn a_declaration_with_an_internal_error_has_no_meaning() {
        let outcome = outcome_with("assume x : a", |cx| Err(cx.internal_error("unresolved")));
        assert_eq!(only_diagnostic(&outcome), (Code::Internal, "internal error: unresolved"));
        assert_eq!((outcome.status, outcome.meaning.is_some()), (Status::Error, false));
    }
}
