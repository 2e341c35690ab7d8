//! The teacher's file: checked, solved, and freed of its imports.

mod hidden;
mod inline;

use std::collections::HashSet;
use std::path::Path;

use itype_analysis::{
    Asked, Cache, Code, Control, Diagnostic, Document, Edit, Loader, Settings, Severity, Status,
};
use itype_syntax::ast::{Item, ItemForm, Name, Question};
use itype_syntax::{Span, parse};

use crate::standalone_document;
use crate::variant::{Slots, Student, Variant};

/// A master whose every exercise has an answer that is known to be right.
#[derive(Debug)]
pub struct Master {
    /// The whole of it as one file, with every exercise answered.
    pub(crate) solved: Document,
    /// The `def`s and aliases that only the answers use, by the numbers of their items.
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
        let cache = Cache::default();
        let document = Document::new(path, fully_assisted(text), loader, &Settings::default());
        check(&document, &cache);
        let mut faults = faults_of(&document);
        if faults.is_empty() {
            let solution =
                |number| document.answer_edit(number, document.outcome(number)?.answer.as_ref()?);
            let mut edits: Vec<_> =
                exercises(&document).filter_map(|(number, ..)| solution(number)).collect();
            edits.extend(inline::imports(&document));
            edits.sort_by_key(|edit| edit.span);
            let solved = Edit::apply(&edits, text, document.span());
            faults.extend(inline::fault(&document, &solved, &cache));
            if faults.is_empty() {
                let solved = standalone_document(solved);
                let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
                return Ok(Self {
                    hidden: hidden::of(&solved),
                    slots: Slots::of(&solved),
                    solved,
                    name,
                    warnings: warnings_of(&document),
                });
            }
        }
        Err(Refusal { faults })
    }

    /// Where the text that it was made from seems to lack an `@exercise`.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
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

fn warnings_of(document: &Document) -> Vec<Diagnostic> {
    let mut warnings = document.diagnostics();
    warnings.retain(|warning| warning.code == Code::Syntax);
    warnings
}

/// The number, the item, the name and the question of each exercise.
pub(crate) fn exercises(
    document: &Document,
) -> impl Iterator<Item = (usize, &Item, &Name, &Question)> {
    let items = document.items().iter().enumerate();
    items.filter_map(|(number, item)| Some((number, item, item.exercise()?, item.question()?)))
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
    for (_, item, _, question) in exercises(document) {
        let Some(answer) = question.written() else { continue };
        let comments = document.sources()[0].tree.comments_in(answer.equals.to(item.span));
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
    let message = match outcome.status {
        Status::Unknown => "this answer could not be judged",
        Status::Open if asked.item.exercise().is_some() && outcome.answer.is_none() => {
            "this exercise has no finished answer, and itype found none"
        }
        _ => return None,
    };
    let reasons = document.diagnostics_of(asked.number).into_iter().map(|reason| reason.message);
    let notes = reasons.chain(outcome.notes.clone()).collect();
    let help = "write an answer that can be checked, or raise `option budget`";
    Some(Diagnostic { notes, ..error(Code::GaveUp, asked.item.keyword, message, help) })
}
