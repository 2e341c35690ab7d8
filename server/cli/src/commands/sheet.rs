//! `itype sheet`.

use std::io::Write;
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use itype_exercises::{Edition, Master, Medium, Refusal, Student};
use itype_lsp::Disk;

use crate::failure::{Exit, Failure};
use crate::files::Input;
use crate::report::text;

/// Print the students' version of an exercise set, or a handout
#[derive(Args)]
#[command(after_help = "\
Examples:
  itype sheet master.itype > sheet.itype
  itype sheet master.itype --student ada > ada.itype
  itype sheet master.itype --solutions --format latex > solutions.tex")]
pub(crate) struct Sheet {
    /// The file with the exercises and their answers, or - for standard input
    master: PathBuf,
    /// Keep the answers; a handout then also has their derivations
    #[arg(long)]
    solutions: bool,
    /// What to print
    #[arg(long, value_enum, default_value_t = Format::Itype)]
    format: Format,
    /// Print this student's own variant
    #[arg(long, value_name = "ID")]
    student: Option<Student>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// A file to answer in
    Itype,
    /// A handout for pdflatex
    Latex,
    /// A handout as a self-contained page
    Html,
}

impl Sheet {
    pub(super) fn run(self, out: &mut dyn Write) -> Result<Exit, Failure> {
        let Some(master) = read_master(&self.master)? else { return Ok(Exit::Errors) };
        let edition = Edition { solutions: self.solutions, student: self.student };
        let text = match self.format {
            Format::Itype => master.sheet(&edition),
            Format::Latex => master.handout(&edition, Medium::Latex),
            Format::Html => master.handout(&edition, Medium::Html),
        };
        out.write_all(text.as_bytes())?;
        Ok(Exit::Clean)
    }
}

/// The master at `path`, or `None` once its faults have been shown.
pub(super) fn read_master(path: &Path) -> Result<Option<Master>, Failure> {
    let input = Input::read(path)?;
    let text = &input.decoded.text;
    let complain = |refusal: &Refusal| text::complain(&input.name(), text, &refusal.faults);
    Ok(Master::new(path, text, &Disk).inspect_err(complain).ok())
}
