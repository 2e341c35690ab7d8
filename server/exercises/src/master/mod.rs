//! The teacher's file: checked, solved, and freed of its imports.

mod hidden;
mod inline;

use std::collections::HashSet;
use std::path::Path;

use itype_analysis::{
    Asked, Cache, Code, Control, Diagnostic, Document, Edit, Loader, Settings, Severity, Status,
};
use itype_syntax::ast::{AnswerForm, Item, ItemForm, Name, Question};
use itype_syntax::{Span, parse};

use crate::standalone_document;
use crate::variant::{Slots, Student, Variant};

/// A master whose every exercise has an answer that is known to be right.
#[derive(Debug)]
pub struct Master {
    /// The whole of it as one file, with every exercise answered.
    pub(crate) solved: Document,
    /// The `def`s and aliases that only answers and hidden tests use, by the numbers of their items.
    pub(crate) hidden: HashSet<usize>,
    slots: Slots,
    /// The file's name, without its folder and extension.
    pub(crate) name: String,
    warnings: Vec<Diagnostic>,
}

/// Why a file can't serve as a master.
#[derive(Debug)]
pub struct Refusal {
    /// What is wrong with it. Each is an error.
    pub faults: Vec<Diagnostic>,
}

impl Master {
    /// Checks `text`, whatever `option assist` it sets, and solves the exercises that are open.
    pub fn new(path: &Path, text: &str, loader: &dyn Loader) -> Result<Self, Refusal> {
        let (cache, mut text, mut rounds) = (Cache::default(), text.to_owned(), Vec::new());
        // What names an open definition has no answer until that is solved, so this may take rounds.
        let document = loop {
            let document = Document::new(path, fully_assisted(&text), loader, &Settings::default());
            check(&document, &cache);
            let edits = definitions_and_tests(&document);
            if edits.is_empty() {
                break document;
            }
            text = Edit::apply(&edits, &text, document.span());
            rounds.push(edits);
        };
        let as_written = |reports: Vec<Diagnostic>| {
            rounds.iter().rfold(reports, |reports, edits| before(edits, reports))
        };
        let mut faults = faults_of(&document);
        if faults.is_empty() {
            let solution =
                |number| document.answer_edit(number, document.outcome(number)?.shown_answer()?);
            let mut edits: Vec<_> =
                exercises(&document).filter_map(|(number, ..)| solution(number)).collect();
            edits.extend(inline::imports(&document));
            edits.sort_by_key(|edit| edit.span);
            let solved = Edit::apply(&edits, &text, document.span());
            faults.extend(inline::fault(&document, &solved, &cache));
            if faults.is_empty() {
                let solved = standalone_document(solved);
                let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
                return Ok(Self {
                    hidden: hidden::of(&solved),
                    slots: Slots::of(&solved),
                    solved,
                    name,
                    warnings: as_written(warnings_of(&document)),
                });
            }
        }
        Err(Refusal { faults: as_written(faults) })
    }

    /// Where the text that it was made from seems to lack an `@exercise`, or has weak tests.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The name of its file, without the folder and the extension.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The solved master as `student` sees it, or with none as it is.
    pub(crate) fn variant(&self, student: Option<Student>) -> Variant<'_> {
        Variant::new(self.solved.text(), &self.slots, student)
    }
}

/// Quick questions run in parallel and the others in turn, so that memory doesn't grow with cores.
fn check(document: &Document, cache: &Cache) {
    document.run(cache, &Control { step_cap: Some(200_000), ..Control::default() });
    document.run_in_order(cache);
}

/// The edits that solve the open definitions that are exercises, and answer the open tests.
fn definitions_and_tests(document: &Document) -> Vec<Edit> {
    let is_wanted = |asked: &Asked<'_>| asked.item.is_test() || asked.item.definition().is_some();
    let open = document.questions().filter(is_wanted);
    open.flat_map(|asked| document.solution(asked.number, &Control::default())).collect()
}

/// `reports` on an edited text, at their places before the `edits`. A place inside an edit is what that replaced.
fn before(edits: &[Edit], mut reports: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let original = |offset: u32, is_end: bool| {
        let (mut old_end, mut new_end) = (0, 0);
        for edit in edits {
            let new_start = new_end + (edit.span.start - old_end);
            if offset <= new_start {
                break;
            }
            (old_end, new_end) = (edit.span.end, new_start + edit.text.len() as u32);
            if offset < new_end {
                return if is_end { edit.span.end } else { edit.span.start };
            }
        }
        old_end + (offset - new_end)
    };
    for report in &mut reports {
        for span in report.labels.iter_mut().map(|(span, _)| span).chain([&mut report.span]) {
            *span = Span { start: original(span.start, false), end: original(span.end, true) };
        }
    }
    reports
}

fn warnings_of(document: &Document) -> Vec<Diagnostic> {
    let mut warnings = document.diagnostics();
    warnings.retain(|warning| matches!(warning.code, Code::Syntax | Code::WeakTests));
    warnings
}

/// The number and the item of each exercise: a question, a `def` or an alias.
pub(crate) fn exercises(document: &Document) -> impl Iterator<Item = (usize, &Item)> {
    let items = document.items().iter().enumerate();
    items.filter(|(_, item)| item.exercise().and(item.statement()).is_some())
}

/// The value, if the item sets `assist`.
pub(crate) fn assist(item: &Item) -> Option<&Name> {
    match &item.form {
        ItemForm::Option(name, value) if name.text == "assist" => Some(value),
        _ => None,
    }
}

/// `text` with nothing withheld, and everything at the offset that it had.
pub(crate) fn fully_assisted(text: &str) -> String {
    let file = parse(text);
    let values = file.items.iter().filter_map(assist);
    let strict = values.filter(|value| matches!(value.text.as_str(), "check" | "none"));
    let full = |value: &Name| Edit::new(value.span, format!("{:1$}", "full", value.text.len()));
    Edit::apply(&strict.map(full).collect::<Vec<_>>(), text, Span::new(0, text.len()))
}

fn error(code: Code, span: Span, message: &str, help: &str) -> Diagnostic {
    Diagnostic {
        severity: Severity::Error,
        help: Some(help.to_owned()),
        ..Diagnostic::new(code, span, message)
    }
}

fn faults_of(document: &Document) -> Vec<Diagnostic> {
    let mut faults = document.diagnostics();
    faults.retain(Diagnostic::is_error);
    if !faults.is_empty() {
        return faults;
    }
    faults.extend(document.questions().filter_map(|asked| unsettled(document, asked)));
    for (_, item) in exercises(document) {
        let start = match item.question() {
            Some(question) => question.written().map(|answer| answer.equals),
            None => item.statement().map(|statement| Span::at(statement.end)),
        };
        let comments = start
            .map_or(&[][..], |start| document.sources()[0].tree.comments_in(start.to(item.span)));
        faults.extend(comments.iter().map(|&comment| {
            let message = "this comment is inside an answer, and could give it away";
            error(Code::Syntax, comment, message, "move it into `@solution \"…\"` or `@hint \"…\"`")
        }));
    }
    if exercises(document).next().is_none() {
        let help = "write `@exercise NAME` before each question that students are to answer";
        faults.push(error(Code::Syntax, Span::at(0), "this file has no exercise", help));
    }
    faults
}

/// The fault of a written answer that was not judged, or of an exercise with no known answer.
fn unsettled(document: &Document, asked: Asked<'_>) -> Option<Diagnostic> {
    let outcome = asked.outcome?;
    let is_claim = (asked.item.question().and_then(Question::written)).is_some_and(|answer| {
        matches!(answer.form, AnswerForm::Verdict(_) | AnswerForm::Number(_))
    });
    let may_be_trusted = is_claim && asked.item.exercise().is_some();
    let message = match outcome.status {
        Status::Unknown if may_be_trusted && asked.item.is_trusted() => return None,
        Status::Unknown => "this answer could not be judged",
        Status::Open if asked.item.exercise().is_some() && outcome.answer.is_none() => {
            "this exercise has no finished answer, and itype found none"
        }
        _ => return None,
    };
    let reasons = document.diagnostics_of(asked.number).into_iter().map(|reason| reason.message);
    let notes = reasons.chain(outcome.notes.clone()).collect();
    let help = match may_be_trusted {
        true => "raise `option budget`, or write `@trusted` before it to vouch for the answer",
        false => "write an answer that can be checked, or raise `option budget`",
    };
    Some(Diagnostic { notes, ..error(Code::GaveUp, asked.item.keyword, message, help) })
}
