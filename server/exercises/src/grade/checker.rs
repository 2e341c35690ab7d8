//! Checks a submission's answers in the master's context, each in a section of its own.

use std::ops::Range;

use itype_analysis::{Cache, Code, Diagnostic, Document, Status};
use itype_syntax::ast::{Declaration, ItemForm};

use super::attempt::{Attempt, Extract};
use super::matching::Entry;
use super::task::{Step, Tasks};
use super::{Assessment, assessment};
use crate::standalone_document;
use crate::variant::Variant;

/// A longer answer is checked in a file of its own, so that it can't take others past a limit.
const MAX_SHARED_BYTES: usize = 8 << 10;

/// Checks one item at a time, so that a submission takes the memory of one on any number of cores.
pub(super) struct AnswerChecker<'a> {
    pub tasks: &'a Tasks<'a>,
    pub variant: &'a Variant<'a>,
    pub cache: &'a Cache,
}

impl AnswerChecker<'_> {
    pub(super) fn attempt(&self, task: usize, entry: Entry<'_>) -> Attempt {
        Attempt::new(self.tasks, &self.tasks.list[task], self.variant, entry)
    }

    /// Checks in one file those of the tasks' extracts that are a short question and no more.
    pub(super) fn check_together(&self, extracts: &[Option<&Extract>]) -> Vec<Option<Assessment>> {
        let included = |task: usize| {
            extracts[task].filter(|extract| {
                !extract.has_definitions && extract.text.len() <= MAX_SHARED_BYTES
            })
        };
        let batch = Batch::new(self, included);
        batch.document.run_in_order(self.cache);
        (0..extracts.len()).map(|task| included(task).map(|_| batch.assessment(task))).collect()
    }

    /// Checks any extract. Its question and its definitions all spend from `steps`.
    pub(super) fn check(&self, task: usize, extract: &Extract, steps: &mut u64) -> Assessment {
        let batch = Batch::new(self, |other| (other == task).then_some(extract));
        let spent = batch.document.run_sharing(batch.items(task), *steps, self.cache);
        *steps = steps.saturating_sub(spent);
        batch.assessment(task)
    }
}

struct Batch {
    document: Document,
    /// Where each task's extract stands in it.
    places: Vec<Range<usize>>,
}

impl Batch {
    fn new<'a>(
        checker: &AnswerChecker<'_>,
        extract_of: impl Fn(usize) -> Option<&'a Extract>,
    ) -> Self {
        let mut text = String::new();
        let mut places = vec![0..0; checker.tasks.list.len()];
        for step in &checker.tasks.steps {
            match *step {
                Step::Context(span) => text += &(checker.variant.text(span) + "\n"),
                Step::Task(task) => {
                    let Some(extract) = extract_of(task) else { continue };
                    text += "section answer\n";
                    places[task] = text.len()..text.len() + extract.text.len();
                    text.extend([&extract.text, "end\n"]);
                }
            }
        }
        Self { document: standalone_document(text), places }
    }

    /// The numbers of the items in a task's extract.
    fn items(&self, task: usize) -> Range<usize> {
        let items = self.document.items();
        let number = |offset| items.partition_point(|item| (item.span.start as usize) < offset);
        number(self.places[task].start)..number(self.places[task].end)
    }

    fn assessment(&self, task: usize) -> Assessment {
        let extract = self.items(task);
        let Some(outcome) =
            extract.clone().last().and_then(|question| self.document.outcome(question))
        else {
            return assessment(Status::Unknown, "not judged, because it is too large");
        };
        let reports: Vec<(usize, Diagnostic)> = extract
            .flat_map(|item| {
                self.document.diagnostics_of(item).into_iter().map(move |report| (item, report))
            })
            .collect();
        match decisive_report(outcome.status, &reports) {
            (Status::Correct, _) => assessment(Status::Correct, "correct"),
            (Status::Unknown, report) => {
                let why = report.map_or_else(
                    || outcome.notes.join("; "),
                    |(item, report)| self.feedback(*item, report),
                );
                assessment(Status::Unknown, format!("not judged: {why}"))
            }
            (status, report) => {
                let why = report.map(|(item, report)| self.feedback(*item, report));
                assessment(status, why.unwrap_or_default())
            }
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

/// How an answer stands, given its question's status and the reports on its items, and the report
/// that says why. A limit or a bug of itype's is not the student's error: it leaves the answer
/// `unknown`, which is listed for review.
fn decisive_report(
    status: Status,
    reports: &[(usize, Diagnostic)],
) -> (Status, Option<&(usize, Diagnostic)>) {
    let is_undecided =
        |report: &Diagnostic| matches!(report.code, Code::GaveUp | Code::Limit | Code::Internal);
    let error = reports.iter().find(|(_, report)| report.is_error() && !is_undecided(report));
    match error.map(|(_, error)| error.code) {
        Some(Code::TypeError | Code::WrongAnswer) => (Status::Wrong, error),
        Some(_) => (Status::Error, error),
        None if status == Status::Correct => (Status::Correct, None),
        None => (Status::Unknown, reports.iter().find(|(_, report)| is_undecided(report))),
    }
}

#[cfg(test)]
mod tests {
    use itype_syntax::Span;

    use super::*;

    #[test]
    fn an_internal_error_is_not_the_students() {
        let reports = |code| [(0, Diagnostic::new(code, Span::at(0), "something failed"))];
        let (internal, own) = (reports(Code::Internal), reports(Code::UnknownName));
        // The question has the first status if the error is its own, and the second if it is a `def`'s.
        for status in [Status::Unknown, Status::Error] {
            assert_eq!(decisive_report(status, &internal), (Status::Unknown, internal.first()));
        }
        assert_eq!(decisive_report(Status::Error, &own), (Status::Error, own.first()));
    }
}
