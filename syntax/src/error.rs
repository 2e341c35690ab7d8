//! What the lexer and the parser report.

use crate::{MAX_ERRORS, Span};

/// Text that could not be read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    /// Whether the text is malformed or only too big.
    pub kind: ErrorKind,
    /// The text at fault.
    pub span: Span,
    /// What is wrong.
    pub message: String,
    /// What to do about it.
    pub help: Option<String>,
    /// Text to put in place of `span` that mends the error.
    pub replacement: Option<String>,
}

/// The two ways in which text can't be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    /// It is not in the language.
    Malformed,
    /// It is past a documented size or nesting.
    Limit,
}

impl SyntaxError {
    pub(crate) fn new(span: Span, message: impl Into<String>) -> Self {
        Self {
            kind: ErrorKind::Malformed,
            span,
            message: message.into(),
            help: None,
            replacement: None,
        }
    }

    pub(crate) fn limit(span: Span, message: impl Into<String>) -> Self {
        Self { kind: ErrorKind::Limit, ..Self::new(span, message) }
    }

    /// The one error of a file that has more than [`MAX_ERRORS`], of which the first is `message` at `span`.
    pub fn too_many(span: Span, message: &str) -> Self {
        Self::limit(
            span,
            format!(
                "this file has more than {MAX_ERRORS} errors, so it is not checked; the first is here: {message}"
            ),
        )
    }

    pub(crate) fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    pub(crate) fn write_instead(self, replacement: &str) -> Self {
        Self {
            replacement: Some(replacement.to_owned()),
            ..self.help(format!("write `{replacement}`"))
        }
    }
}
