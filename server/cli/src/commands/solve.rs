//! `itype solve`.

use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use itype_analysis::Diagnostic;

use super::Budget;
use crate::failure::{Exit, Failure};
use crate::files::Input;
use crate::output::Output;
use crate::paths::is_standard_input;
use crate::report::text;

/// Print a file with every open question answered and every hole filled
#[derive(Args)]
#[command(
    after_help = "Examples:\n  itype solve week3.itype --output answers.itype\n  itype solve --write week3.itype"
)]
pub(crate) struct Solve {
    /// The file, or - for standard input
    file: PathBuf,
    /// Replace the file, and print nothing
    #[arg(long, conflicts_with = "output")]
    write: bool,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    budget: Budget,
}

impl Solve {
    pub(super) fn run(self, out: &mut dyn Write) -> Result<Exit, Failure> {
        if self.write && is_standard_input(&self.file) {
            return Err(Failure::Usage("`--write` needs a file, not standard input".into()));
        }
        let input = Input::read(&self.file)?;
        let document = input.check(&self.budget.settings()).with_defs_filled();
        self.output.protect(document.dependencies().iter().chain([&self.file]))?;
        let solved = document.solved();
        if self.write {
            input.replace(&solved)?
        } else {
            input.print(&solved, &self.output, out)?
        }
        out.flush()?;

        let diagnostics = document.unsolved();
        text::complain(&input.name(), document.text(), &diagnostics);
        Ok(Exit::errors_if(diagnostics.iter().any(Diagnostic::is_error)))
    }
}
