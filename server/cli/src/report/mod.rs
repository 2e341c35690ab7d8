//! The formats in which `check` prints its results.

pub(crate) mod github;
pub(crate) mod json;
pub(crate) mod text;

use std::io::{self, Write};

use itype_analysis::{Diagnostic, Document};
use itype_syntax::Lines;

use crate::files::Input;

/// A file that has been worked out.
pub(crate) struct Checked<'a> {
    /// For people. Programs get the `path`, with every character as it is.
    pub name: String,
    path: String,
    pub diagnostics: Vec<Diagnostic>,
    document: &'a Document,
    lines: Lines<'a>,
}

impl<'a> Checked<'a> {
    pub(crate) fn new(input: &Input, document: &'a Document) -> Self {
        Self {
            name: input.name(),
            path: input.path.display().to_string(),
            diagnostics: document.diagnostics(),
            document,
            lines: Lines::new(document.text()),
        }
    }
}

/// Prints files one by one, so that none has to be kept.
pub(crate) trait Report {
    fn file(&mut self, file: &Checked<'_>, out: &mut dyn Write) -> io::Result<()>;

    fn finish(&mut self, _out: &mut dyn Write) -> io::Result<()> {
        Ok(())
    }
}
