//! The subcommands, one file each.

mod check;
mod explain;
mod fmt;
mod generate;
mod grade;
mod gradescope;
mod list;
mod page;
pub(crate) mod roster;
mod sheet;
mod solve;

use std::collections::BTreeSet;
use std::io::Write;
use std::process::ExitCode;

use clap::{Args, CommandFactory, Subcommand};
use itype_analysis::Settings;

use crate::failure::{Exit, Failure};
use crate::terminal::{printable, say};

#[derive(Subcommand)]
pub(crate) enum Command {
    Check(check::Check),
    Solve(solve::Solve),
    Explain(explain::Explain),
    List(list::List),
    Fmt(fmt::Fmt),
    /// Run the language server on standard input and output; an editor does this for you
    Lsp {
        /// Accepted because some editors pass it; it changes nothing
        #[arg(long)]
        stdio: bool,
    },
    Sheet(sheet::Sheet),
    Grade(grade::Grade),
    Gradescope(gradescope::Gradescope),
    Generate(generate::Generate),
    /// Print the script that lets a shell complete itype's commands and flags
    #[command(
        after_help = "Example:\n  itype completions bash > ~/.local/share/bash-completion/completions/itype"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

impl Command {
    pub(crate) fn run(self, out: &mut dyn Write) -> Result<Exit, Failure> {
        match self {
            Self::Check(check) => check.run(out),
            Self::Solve(solve) => solve.run(out),
            Self::Explain(explain) => explain.run(out),
            Self::List(list) => list.run(),
            Self::Fmt(fmt) => fmt.run(out),
            Self::Lsp { .. } => Ok(Exit::errors_if(itype_lsp::serve() != ExitCode::SUCCESS)),
            Self::Sheet(sheet) => sheet.run(out),
            Self::Grade(grade) => grade.run(out),
            Self::Gradescope(gradescope) => gradescope.run(out),
            Self::Generate(generate) => generate.run(out),
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(
                    shell,
                    &mut crate::Arguments::command(),
                    "itype",
                    &mut script,
                );
                out.write_all(&script)?;
                Ok(Exit::Clean)
            }
        }
    }
}

/// The flag that every command which searches takes.
#[derive(Args)]
struct Budget {
    /// The steps allowed to each question, where the file has no `option budget`
    #[arg(long, value_name = "STEPS", default_value_t = Settings::default().budget)]
    budget: u64,
}

impl Budget {
    fn settings(&self) -> Settings {
        Settings { budget: self.budget, ..Settings::default() }
    }
}

fn warn(warning: &str) {
    say(&format!("warning: {}\n", printable(warning)));
}

/// Says which characters of a LaTeX document will not be set as themselves, if there are any.
fn warn_of_missing_characters(missing: &BTreeSet<char>) {
    const MAX_LISTED: usize = 8;
    let named = |&c: &char| format!("`{c}` (U+{:04X})", c as u32);
    let mut listed: Vec<String> = missing.iter().take(MAX_LISTED).map(named).collect();
    listed.extend(
        (missing.len() > MAX_LISTED).then(|| format!("and {} more", missing.len() - MAX_LISTED)),
    );
    if !listed.is_empty() {
        let listed = listed.join(", ");
        say(&format!(
            "warning: LaTeX will show code points in place of {listed}; `--format html` shows every character\n"
        ));
    }
}
