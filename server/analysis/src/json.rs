//! Results in the shapes that programs get them in, for any `serde` format.
//!
//! Fields may be added, but none is ever renamed or removed. [`Block`](crate::Block) and
//! [`Row`](crate::Row) serialise as they are.
//!
//! ```
//! use std::collections::BTreeMap;
//! use itype_analysis::json::FileReport;
//! use itype_analysis::{Document, Settings};
//!
//! let text = "#rank a & b".to_owned();
//! let document = Document::checked("a.itype", text, &BTreeMap::new(), &Settings::default());
//! let report = serde_json::to_value(FileReport::new("a.itype", &document, &document.diagnostics()))?;
//! assert_eq!(report["questions"][0]["answer"], "1");
//! # Ok::<(), serde_json::Error>(())
//! ```

use itype_calculi::Derivation;
use itype_syntax::{Lines, Style};
use serde::Serialize;

use crate::{Document, Status};

/// One entry of `files` in the output of `itype check --format json`.
#[derive(Debug, Serialize)]
pub struct FileReport<'a> {
    path: &'a str,
    questions: Vec<Question<'a>>,
    diagnostics: Vec<Diagnostic<'a>>,
}

#[derive(Debug, Serialize)]
struct Question<'a> {
    line: usize,
    kind: &'a str,
    name: Option<&'a str>,
    status: &'static str,
    answer: Option<&'a str>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    notes: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    certified: Option<bool>,
}

#[derive(Debug, Serialize)]
struct Diagnostic<'a> {
    code: &'static str,
    severity: &'static str,
    message: &'a str,
    start: Position,
    end: Position,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    labels: Vec<Label<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    notes: Vec<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    help: Option<&'a str>,
}

#[derive(Debug, Serialize)]
struct Label<'a> {
    message: &'a str,
    start: Position,
    end: Position,
}

#[derive(Debug, Serialize)]
struct Position {
    line: usize,
    column: usize,
}

impl<'a> FileReport<'a> {
    /// The questions of `document`, and its `diagnostics`, under the name `path`.
    pub fn new(
        path: &'a str,
        document: &'a Document,
        diagnostics: &'a [crate::Diagnostic],
    ) -> Self {
        let lines = Lines::new(document.text());
        let position = |offset| Position { line: lines.line(offset), column: lines.column(offset) };
        let questions = document.questions().map(|asked| Question {
            line: lines.line(asked.item.keyword.start),
            kind: asked.kind,
            name: asked.name,
            status: asked.outcome.map_or(Status::Unknown, |outcome| outcome.status).as_str(),
            answer: asked.outcome.and_then(|outcome| outcome.answer.as_deref()),
            notes: asked.outcome.map_or(&[], |outcome| &outcome.notes),
            certified: asked.outcome.and_then(|outcome| outcome.certified),
        });
        let diagnostics = diagnostics.iter().map(|diagnostic| Diagnostic {
            code: diagnostic.code.as_str(),
            severity: diagnostic.severity.as_str(),
            message: &diagnostic.message,
            start: position(diagnostic.span.start),
            end: position(diagnostic.span.end),
            labels: diagnostic
                .labels
                .iter()
                .map(|(span, message)| Label {
                    message,
                    start: position(span.start),
                    end: position(span.end),
                })
                .collect(),
            notes: diagnostic.all_notes().collect(),
            help: diagnostic.help.as_deref(),
        });
        Self { path, questions: questions.collect(), diagnostics: diagnostics.collect() }
    }
}

/// One inference of a derivation, with the number of its premises.
#[derive(Debug, Serialize)]
pub struct Inference {
    rule: String,
    conclusion: String,
    premises: usize,
}

impl Inference {
    /// The inferences of `root` in preorder. Unlike a tree, a list is never too deep for a JSON parser.
    pub fn preorder(root: &Derivation, style: Style) -> Vec<Self> {
        let (mut inferences, mut pending) = (Vec::new(), vec![root]);
        while let Some(Derivation { rule, conclusion, premises }) = pending.pop() {
            let (rule, conclusion) = (style.restyle(rule), style.restyle(conclusion));
            inferences.push(Self { rule, conclusion, premises: premises.len() });
            pending.extend(premises.iter().rev());
        }
        inferences
    }
}
