//! What the reports on a checked answer mean for its mark, and what the student is told of them.

use std::ops::Range;

use itype_analysis::prose::abridged;
use itype_analysis::{Code, Diagnostic, Document, Status};
use itype_syntax::ast::{AnswerForm, Item, ItemForm, QueryKind};

use super::{Assessment, assessment};

/// The most faulty links or lines of one answer that are told.
const MAX_FAULTS: usize = 3;

/// How the answer stands that is the last of `items`. The others are its definitions.
pub(super) fn on_answer(document: &Document, items: Range<usize>) -> Assessment {
    let Some(last) = items.clone().last() else {
        return assessment(Status::Unknown, "not judged, because it is too large");
    };
    let reports: Vec<(usize, Diagnostic)> = items
        .flat_map(|item| {
            document.diagnostics_of(item).into_iter().map(move |report| (item, report))
        })
        .collect();
    let outcome = document.outcome(last);
    // A definition has no outcome apart from its tests, so only its reports tell.
    let has_given_up = reports.iter().any(|(_, report)| is_undecided(report));
    let status = outcome
        .map_or(if has_given_up { Status::Unknown } else { Status::Correct }, |it| it.status);
    let tell = |(item, report): &(usize, Diagnostic)| {
        told(document, &document.items()[*item], *item == last, report)
    };
    match decisive_report(status, &reports) {
        (Status::Correct, _) => assessment(Status::Correct, "correct"),
        (Status::Unknown, report) => {
            let why = report.map(tell).or(outcome.map(|outcome| outcome.notes.join("; ")));
            assessment(Status::Unknown, format!("not judged: {}", why.unwrap_or_default()))
        }
        (Status::Wrong, Some((_, first))) if first.code == Code::WrongAnswer => {
            let faults = reports.iter().filter(|(_, report)| report.code == Code::WrongAnswer);
            assessment(
                Status::Wrong,
                faults.take(MAX_FAULTS).map(tell).collect::<Vec<_>>().join("; "),
            )
        }
        (status, report) => assessment(status, report.map(tell).unwrap_or_default()),
    }
}

/// How a sound definition stands, given the tests in `document`. A hidden one is never quoted.
pub(super) fn on_tests(document: &Document) -> Assessment {
    let mut tests: Vec<_> = document.questions().filter(|asked| asked.item.is_test()).collect();
    tests.sort_by_key(|test| test.item.is_hidden());
    let status =
        |test: &&itype_analysis::Asked<'_>| test.outcome.map_or(Status::Unknown, |it| it.status);
    let is_judged = |test: &_| {
        matches!(status(test), Status::Wrong | Status::Error)
            && !document.diagnostics_of(test.number).iter().all(is_undecided)
    };
    let quoted = |item: &Item| {
        format!("the test `{}`", abridged(&document.text()[item.keyword.to(item.span)], 100))
    };
    match (tests.iter().find(is_judged), tests.iter().find(|test| status(test) != Status::Correct))
    {
        (Some(test), _) if test.item.is_hidden() => {
            assessment(Status::Wrong, "a hidden test fails")
        }
        (Some(test), _) => {
            let reports = document.diagnostics_of(test.number);
            let report = reports.iter().find(|report| report.is_error());
            let notes =
                report.iter().flat_map(|report| report.notes.iter().map(|note| note.trim()));
            let notes: Vec<&str> = notes.take(MAX_FAULTS).collect();
            let why =
                if notes.is_empty() { String::new() } else { format!(": {}", notes.join("; ")) };
            assessment(Status::Wrong, format!("{} fails{why}", quoted(test.item)))
        }
        (None, Some(test)) => {
            let test =
                if test.item.is_hidden() { "a hidden test".to_owned() } else { quoted(test.item) };
            assessment(Status::Unknown, format!("not judged: {test} could not be decided"))
        }
        (None, None) => assessment(Status::Correct, "correct"),
    }
}

/// A report in words, with its place. Only a type error's notes are about the student's own work, and
/// spoilers are never passed on.
fn told(document: &Document, item: &Item, is_answer: bool, report: &Diagnostic) -> String {
    let answer = item.question().and_then(|question| question.answer.as_ref());
    let quoted = || format!("at `{}`: ", abridged(&document.text()[report.span], 40));
    let place = match (&item.form, answer.map(|answer| &answer.form)) {
        (_, Some(AnswerForm::Derivation(lines))) => {
            let line = lines.iter().find(|line| line.span.covers(report.span));
            line.map(|line| format!("line ({}): ", line.number.text))
        }
        (_, Some(_)) => {
            let is_marked = item.question().is_some_and(|it| marks_its_faults(it.query.kind()));
            (is_marked
                && answer.is_some_and(|it| it.span != report.span && it.span.covers(report.span)))
            .then(quoted)
        }
        _ if is_answer => None,
        (ItemForm::Broken(names), _) => names.first().map(|name| format!("in `{}`: ", name.text)),
        _ => item.definition().map(|(name, _)| format!("in `{}`: ", name.text)),
    };
    let notes = report.notes.iter().filter(|_| report.code == Code::TypeError);
    notes.fold(place.unwrap_or_default() + &report.message, |message, note| {
        format!("{message}; {}", note.trim())
    })
}

/// Whether the messages on an answer say "this", and mean a part of it.
fn marks_its_faults(kind: QueryKind) -> bool {
    use QueryKind::*;
    matches!(kind, Reduce | Reducts | Free | Subterms | Subst | Brackets | Unbracket | Nameless)
}

fn is_undecided(report: &Diagnostic) -> bool {
    matches!(report.code, Code::GaveUp | Code::Limit | Code::Internal)
}

/// How an answer stands, given its question's status and the reports on its items, and the report
/// that says why. A limit or a bug of itype's is not the student's error: it leaves the answer
/// `unknown`, which is listed for review.
fn decisive_report(
    status: Status,
    reports: &[(usize, Diagnostic)],
) -> (Status, Option<&(usize, Diagnostic)>) {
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
