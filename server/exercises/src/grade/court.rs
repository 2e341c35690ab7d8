//! Checks a submission's answers in the master's context, each in a section of its own.

use std::ops::Range;

use itype_analysis::{Cache, Code, Diagnostic, Document, Status};
use itype_syntax::ast::{Declaration, ItemForm};

use super::attempt::{Attempt, Case};
use super::matching::Entry;
use super::task::{Step, Tasks};
use super::{Ruling, ruling};
use crate::alone;
use crate::variant::Variant;

/// A longer answer is checked in a file of its own, so that it can't take others past a limit.
const MOST_SHARED_BYTES: usize = 8 << 10;

/// Checks one item at a time, so that a submission takes the memory of one on any number of cores.
pub(super) struct Court<'a> {
    pub tasks: &'a Tasks<'a>,
    pub variant: &'a Variant<'a>,
    pub cache: &'a Cache,
}

impl Court<'_> {
    pub(super) fn attempt(&self, task: usize, entry: Entry<'_>) -> Attempt {
        Attempt::new(self.tasks, &self.tasks.list[task], self.variant, entry)
    }

    /// Rules in one file on those of the tasks' cases that are a short question and no more.
    pub(super) fn rule_together(&self, cases: &[Option<&Case>]) -> Vec<Option<Ruling>> {
        let heard = |task: usize| {
            cases[task].filter(|case| !case.has_definitions && case.text.len() <= MOST_SHARED_BYTES)
        };
        let hearing = Hearing::new(self, heard);
        hearing.document.run_in_order(self.cache);
        (0..cases.len()).map(|task| heard(task).map(|_| hearing.ruling(task))).collect()
    }

    /// Rules on any case. Its question and its definitions all spend from `steps`.
    pub(super) fn rule(&self, task: usize, case: &Case, steps: &mut u64) -> Ruling {
        let hearing = Hearing::new(self, |other| (other == task).then_some(case));
        let spent = hearing.document.run_sharing(hearing.items(task), *steps, self.cache);
        *steps = steps.saturating_sub(spent);
        hearing.ruling(task)
    }
}

struct Hearing {
    document: Document,
    /// Where each task's case stands in it.
    places: Vec<Range<usize>>,
}

impl Hearing {
    fn new<'a>(court: &Court<'_>, case_of: impl Fn(usize) -> Option<&'a Case>) -> Self {
        let mut text = String::new();
        let mut places = vec![0..0; court.tasks.list.len()];
        for step in &court.tasks.steps {
            match *step {
                Step::Context(span) => text += &(court.variant.text(span) + "\n"),
                Step::Task(task) => {
                    let Some(case) = case_of(task) else { continue };
                    text += "section answer\n";
                    places[task] = text.len()..text.len() + case.text.len();
                    text.extend([&case.text, "end\n"]);
                }
            }
        }
        Self { document: alone(text), places }
    }

    /// The numbers of the items in a task's case.
    fn items(&self, task: usize) -> Range<usize> {
        let items = self.document.items();
        let number = |offset| items.partition_point(|item| (item.span.start as usize) < offset);
        number(self.places[task].start)..number(self.places[task].end)
    }

    fn ruling(&self, task: usize) -> Ruling {
        let case = self.items(task);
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
