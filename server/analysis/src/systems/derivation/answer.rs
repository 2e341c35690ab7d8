//! The outcome of `#derive`: a verdict on what is written, or lines that can be pasted back.

use itype_calculi::GaveUp;
use itype_syntax::Span;
use itype_syntax::ast::{AnswerForm, Claim, Verdict};
use rustc_hash::FxHashMap;

use super::judge::{Judged, Read, blaming_the_line, judge, read_statement, wrong};
use super::lines::{Start, answer_of, expanding};
use super::{Printed, Proved, Rules, Step, has_open_lines, written_lines};
use crate::answer::with_readable_binders;
use crate::item::{headline, on_one_line};
use crate::system::{Abort, ItemCtx, Note, SystemResult};
use crate::{Assist, Code, Diagnostic, Edit, Outcome, Status};

pub(super) fn work_out<R: Rules>(cx: &ItemCtx<'_>, rules: &mut R) -> SystemResult<Outcome> {
    let statement = read_statement(cx, rules)?;
    let may_compute = cx.options().assist == Assist::Full;
    let written = cx.item.question().and_then(|question| question.written());
    if let Some(answer) = written.filter(|it| matches!(it.form, AnswerForm::Derivation(_))) {
        let judged = judge(cx, rules, &statement)?;
        return match (judged.faults.is_empty(), has_open_lines(cx.item)) {
            (false, _) => Ok(Outcome { diagnostics: judged.faults, ..Outcome::new(Status::Wrong) }),
            (true, false) => Ok(Outcome::new(Status::Correct)),
            (true, true) if may_compute => complete(cx, rules, &judged, answer.span),
            (true, true) => Ok(Outcome::new(Status::Open)),
        };
    }
    if !may_compute {
        return Ok(Outcome::new(Status::Open));
    }
    match (rules.prove(&statement.written.sequent(), &statement.judgement)?, written) {
        (Proved::Fails(reasons), Some(_)) => {
            Ok(Outcome { notes: Note::lines(reasons), ..Outcome::new(Status::Correct) })
        }
        (Proved::Fails(reasons), None) => Ok(Outcome {
            answer: Some(Verdict::None.as_str().to_owned()),
            verdict: Some(Verdict::None),
            notes: Note::lines(reasons),
            ..Outcome::new(Status::Open)
        }),
        (_, Some(answer)) => Ok(Outcome::judged(Some(
            wrong(answer.span, "the answer is not `none`")
                .spoiler("the judgement holds, so it has a derivation"),
        ))),
        (Proved::TooLarge, None) => Err(too_large(cx).into()),
        (Proved::Steps(steps), None) => {
            let sequent = statement.written.sequent();
            let mut steps = Start::of_statement(cx, &sequent).before_each(steps);
            let last = as_last_line(cx, &statement);
            // The statement keeps its own words, unless that spoils the layout or the renaming below.
            if let Some(step) = steps.last_mut()
                && !(last.judgement.contains('\n') || cx.scope.splits_names)
            {
                step.judgement = last.judgement;
            }
            confirmed(cx, with_readable_binders(cx, answer_of(&steps)))
        }
    }
}

/// The statement in its own words, as a `[?]` line.
pub(super) fn as_last_line<J>(cx: &ItemCtx<'_>, statement: &Read<'_, J>) -> Step {
    let claim = statement.written.claim;
    let printed = Printed {
        types: Vec::new(),
        terms: Vec::new(),
        claim: on_one_line(cx.text(claim.span())),
        is_typing: matches!(claim, Claim::Typing(..)),
    };
    let judgement = Start::of_statement(cx, &statement.written.sequent()).before(&printed);
    Step { judgement, rule: None, premises: Vec::new() }
}

fn too_large(cx: &ItemCtx<'_>) -> Diagnostic {
    let message = "the judgement holds, but its derivation is too large to write in a file";
    Diagnostic::new(Code::Limit, headline(cx.item), message)
}

/// Proves each `[?]` line of a derivation that has no fault. `answer` is the place of the lines.
fn complete<R: Rules>(
    cx: &ItemCtx<'_>,
    rules: &mut R,
    judged: &Judged<'_, R::Judgement>,
    answer: Span,
) -> SystemResult<Outcome> {
    let (lines, mut outcome) = (written_lines(cx.item), Outcome::new(Status::Open));
    let mut proofs = FxHashMap::default();
    for (at, (line, read)) in lines.iter().zip(&judged.lines).enumerate() {
        let (None, Some(read)) = (&line.rule, read) else { continue };
        let sequent = read.written.sequent();
        match blaming_the_line(rules.prove(&sequent, &read.judgement))? {
            Ok(Proved::Steps(steps)) => {
                proofs.insert(at, Start::of_line(cx, line, &sequent).before_each(steps));
            }
            Ok(Proved::Fails(reasons)) => outcome.diagnostics.push(Diagnostic {
                notes: Note::lines(reasons),
                ..Diagnostic::new(Code::EmptyGoal, line.judgement(), "this line has no derivation")
            }),
            Ok(Proved::TooLarge) => outcome.notes.push(too_large(cx).message),
            Err(error) => {
                outcome.notes.push(format!("line {}: {}", line.number.text, error.message))
            }
        }
    }
    let is_whole = outcome.diagnostics.is_empty() && outcome.notes.is_empty();
    let Some(edits) = expanding(&cx.source.text, lines, &proofs).filter(|_| is_whole) else {
        return Ok(outcome);
    };
    confirmed(cx, format!("\n  {}", Edit::apply(&edits, &cx.source.text, answer).trim_start()))
}

/// An open question with this computed answer, once that has been parsed again and judged.
fn confirmed(cx: &ItemCtx<'_>, answer: String) -> SystemResult<Outcome> {
    if answer.len() > cx.max_answer_bytes() {
        return Err(too_large(cx).into());
    }
    cx.budget.spend(answer.len())?;
    let statement = cx.item.question().map_or("", |question| cx.text(question.statement));
    let text = format!("{statement} ={answer}");
    let judged = ItemCtx::with_text(cx.document, cx.scope, text, cx.budget, super::work_out);
    cx.budget.spend(1)?;
    match judged.transpose()? {
        Some(Outcome { status: Status::Correct, .. }) => {
            Ok(Outcome { answer: Some(answer), ..Outcome::new(Status::Open) })
        }
        // So it is if a line is too deep for the parser, or needs a name that is hidden here.
        refused => {
            let faults = refused.into_iter().flat_map(|outcome| outcome.diagnostics);
            let reason = "the judgement holds, but its derivation could not be written as lines";
            let notes = Note::list(faults.take(1).map(|fault| fault.message));
            Err(Abort::GaveUp(GaveUp::Incomplete(reason), notes))
        }
    }
}
