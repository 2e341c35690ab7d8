//! Results as JSON. Fields may be added, but none is ever renamed or removed.

use std::io::{self, Write};

use itype_analysis::Status;
use serde::Serialize;

use super::{Checked, Report};

const OPENING: &str = r#"{"version":1,"files":["#;

#[derive(Default)]
pub(crate) struct Json {
    has_begun: bool,
}

#[derive(Serialize)]
struct File<'a> {
    path: &'a str,
    questions: Vec<Question<'a>>,
    diagnostics: Vec<Diagnostic<'a>>,
}

#[derive(Serialize)]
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

#[derive(Serialize)]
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

#[derive(Serialize)]
struct Label<'a> {
    message: &'a str,
    start: Position,
    end: Position,
}

#[derive(Serialize)]
struct Position {
    line: usize,
    column: usize,
}

impl Report for Json {
    fn file(&mut self, file: &Checked<'_>, out: &mut dyn Write) -> io::Result<()> {
        let position =
            |offset| Position { line: file.lines.line(offset), column: file.lines.column(offset) };
        let questions = file.document.questions().map(|asked| Question {
            line: file.lines.line(asked.item.keyword.start),
            kind: asked.kind,
            name: asked.name,
            status: asked.outcome.map_or(Status::Unknown, |outcome| outcome.status).as_str(),
            answer: asked.outcome.and_then(|outcome| outcome.answer.as_deref()),
            notes: asked.outcome.map_or(&[], |outcome| &outcome.notes),
            certified: asked.outcome.and_then(|outcome| outcome.certified),
        });
        let diagnostics = file.diagnostics.iter().map(|diagnostic| Diagnostic {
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
        out.write_all(
            if std::mem::replace(&mut self.has_begun, true) { "," } else { OPENING }.as_bytes(),
        )?;
        out.write_all(&serde_json::to_vec(&File {
            path: &file.path,
            questions: questions.collect(),
            diagnostics: diagnostics.collect(),
        })?)
    }

    fn finish(&mut self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{}]}}", if self.has_begun { "" } else { OPENING })
    }
}
