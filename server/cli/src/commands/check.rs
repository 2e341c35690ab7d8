//! `itype check`.

use std::io::Write;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use itype_analysis::Severity;

use super::Budget;
use crate::failure::{Exit, Failure};
use crate::files::Input;
use crate::paths;
use crate::report::{Checked, Report, github, json, text};

/// Check files, and print diagnostics and the computed answers
#[derive(Args)]
#[command(after_help = "\
Examples:
  itype check week3.itype
  itype check --format json course/
  echo 'goal a & (a -> b) -> b' | itype check -")]
pub(crate) struct Check {
    /// Files, folders, or - for standard input
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// How to print the results
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    /// Exit with 1 on warnings too
    #[arg(long)]
    deny_warnings: bool,
    #[command(flatten)]
    budget: Budget,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// For people
    Text,
    /// For programs
    Json,
    /// Annotations for GitHub Actions
    Github,
}

impl Check {
    pub(super) fn run(self, out: &mut dyn Write) -> Result<Exit, Failure> {
        let mut report: Box<dyn Report> = match self.format {
            Format::Text => Box::new(text::Text::for_standard_output()),
            Format::Json => Box::new(json::Json::default()),
            Format::Github => Box::new(github::Github),
        };
        let fails_from = if self.deny_warnings { Severity::Warning } else { Severity::Error };
        let mut exit = Exit::Clean;
        let mut paths = paths::expand(&self.paths).peekable();
        while let Some(path) = paths.next() {
            exit = exit.max(match path.and_then(|path| Input::read(&path)) {
                Ok(input) => {
                    let document = input.check(&self.budget.settings());
                    let checked = Checked::new(&input, &document);
                    report.file(&checked, out)?;
                    out.flush()?;
                    let fails = checked
                        .diagnostics
                        .iter()
                        .any(|diagnostic| diagnostic.severity >= fails_from);
                    if paths.peek().is_none() {
                        // The process is about to end, and freeing a large file takes a tenth of the run.
                        std::mem::forget(document);
                    }
                    Exit::errors_if(fails)
                }
                Err(failure) => failure.report(),
            });
        }
        report.finish(out)?;
        Ok(exit)
    }
}
