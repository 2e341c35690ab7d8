//! Checks a submission's answers in the master's context, each in a section of its own.

use std::ops::Range;

use itype_analysis::{Code, Control, Diagnostic, Document, Status};
use itype_syntax::ast::{Declaration, ItemForm};

use super::attempt::Attempt;
use super::task::Step;
use super::{Grader, Ruling, ruling};
use crate::alone;
use crate::variant::Variant;

/// A longer answer is checked in a file of its own, so that it can't take others past a limit.
const MOST_SHARED_BYTES: usize = 8 << 10;

/// The ruling on each attempt.
pub(super) fn rule(
    grader: &Grader<'_>,
    variant: &Variant<'_>,
    attempts: &[Attempt],
) -> Vec<Ruling> {
    let is_short = |task: usize| {
        attempts[task].case.as_ref().is_ok_and(|case| case.len() <= MOST_SHARED_BYTES)
    };
    let shared = Hearing::new(grader, variant, attempts, is_short);
    let rule = |(task, attempt): (usize, &Attempt)| match &attempt.case {
        Err(ruling) => ruling.clone(),
        Ok(_) if is_short(task) => shared.ruling(task),
        Ok(_) => Hearing::new(grader, variant, attempts, |other| other == task).ruling(task),
    };
    attempts.iter().enumerate().map(rule).collect()
}

struct Hearing {
    document: Document,
    /// Where each task's case stands in it.
    places: Vec<Range<usize>>,
}

impl Hearing {
    fn new(
        grader: &Grader<'_>,
        variant: &Variant<'_>,
        attempts: &[Attempt],
        is_heard: impl Fn(usize) -> bool,
    ) -> Self {
        let mut text = String::new();
        let mut places = vec![0..0; attempts.len()];
        for step in &grader.tasks.steps {
            match *step {
                Step::Context(span) => text += &(variant.text(span) + "\n"),
                Step::Task(task) => {
                    let Some(case) = attempts[task].case.as_ref().ok().filter(|_| is_heard(task))
                    else {
                        continue;
                    };
                    text += "section answer\n";
                    places[task] = text.len()..text.len() + case.len();
                    text.extend([case, "end\n"]);
                }
            }
        }
        let document = alone(text);
        document.run(&grader.cache, &Control::default());
        Self { document, places }
    }

    fn ruling(&self, task: usize) -> Ruling {
        let items = self.document.items();
        let number = |offset| items.partition_point(|item| (item.span.start as usize) < offset);
        let case = number(self.places[task].start)..number(self.places[task].end);
        let Some(outcome) =
            case.clone().last().and_then(|question| self.document.outcome(question))
        else {
            return ruling(Status::Unknown, "not judged, because it is too large");
        };
        let reports: Vec<(usize, Diagnostic)> = case
            .flat_map(|item| {
                self.document.diagnostics_of(item).into_iter().map(move |report| (item, report))
            })
            .collect();
        let is_undecided = |report: &Diagnostic| matches!(report.code, Code::GaveUp | Code::Limit);
        if let Some((item, error)) =
            reports.iter().find(|(_, report)| report.is_error() && !is_undecided(report))
        {
            let is_wrong = matches!(error.code, Code::TypeError | Code::WrongAnswer);
            return ruling(
                if is_wrong { Status::Wrong } else { Status::Error },
                self.feedback(*item, error),
            );
        }
        match (outcome.status, reports.iter().find(|(_, report)| is_undecided(report))) {
            (Status::Correct, _) => ruling(Status::Correct, "correct"),
            (_, Some((item, report))) => {
                ruling(Status::Unknown, format!("not judged: {}", self.feedback(*item, report)))
            }
            _ => ruling(Status::Unknown, format!("not judged: {}", outcome.notes.join("; "))),
        }
    }

    /// Only a type error's notes are about the student's own work. Spoilers are never passed on.
    fn feedback(&self, item: usize, report: &Diagnostic) -> String {
        let place = match &self.document.items()[item].form {
            ItemForm::Declaration(
                Declaration::Def { name, .. } | Declaration::Alias { name, .. },
            ) => {
                format!("in `{}`: ", name.text)
            }
            ItemForm::Broken(names) => {
                names.iter().map(|name| format!("in `{}`: ", name.text)).collect()
            }
            _ => String::new(),
        };
        let notes = report.notes.iter().filter(|_| report.code == Code::TypeError);
        notes.fold(place + &report.message, |message, note| format!("{message}; {}", note.trim()))
    }
}
