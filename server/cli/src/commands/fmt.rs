//! `itype fmt`.

use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use itype_analysis::Diagnostic;
use itype_syntax::Style;

use crate::failure::{Exit, Failure};
use crate::files::Input;
use crate::output::Output;
use crate::paths::{self, is_standard_input};
use crate::report::text;

/// Format files in place. An item with a syntax error is reported, and left as it is
#[derive(Args)]
#[command(
    after_help = "Examples:\n  itype fmt course/\n  itype fmt --check .\n  itype fmt --unicode - < week3.itype"
)]
pub(crate) struct Fmt {
    /// Files, folders, or - to format standard input onto standard output
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Change nothing: list the files that would change, and exit with 1 if there are any
    #[arg(long)]
    check: bool,
    /// Write every symbol in ASCII
    #[arg(long, conflicts_with = "unicode")]
    ascii: bool,
    /// Write every symbol in Unicode
    #[arg(long)]
    unicode: bool,
}

impl Fmt {
    pub(super) fn run(self, out: &mut dyn Write) -> Result<Exit, Failure> {
        let exits = paths::expand(&self.paths).map(|path| self.file(&Input::read(&path?)?, out));
        Ok(exits
            .map(|exit| exit.unwrap_or_else(|failure| failure.report()))
            .max()
            .unwrap_or(Exit::Clean))
    }

    fn file(&self, input: &Input, out: &mut dyn Write) -> Result<Exit, Failure> {
        let style = self.ascii.then_some(Style::Ascii).or(self.unicode.then_some(Style::Unicode));
        let formatted = itype_syntax::format(&input.decoded.text, style);
        let is_unformatted = self.check && formatted != input.decoded.text;
        match self.check {
            true if is_unformatted => writeln!(out, "{} is not formatted", input.name())?,
            true => {}
            false if is_standard_input(&input.path) => {
                input.print(&formatted, &Output::default(), out)?
            }
            false => input.replace(&formatted)?,
        }
        let current = if self.check { &input.decoded.text } else { &formatted };
        let tree = itype_syntax::parse(current);
        let errors: Vec<Diagnostic> = tree
            .errors
            .iter()
            .chain(tree.items.iter().flat_map(|item| &item.errors))
            .map(Diagnostic::from)
            .collect();
        text::complain(&input.name(), current, &errors);
        Ok(Exit::errors_if(is_unformatted || !errors.is_empty()))
    }
}
