//! `itype sheet`.

use std::io::Write;
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use itype_exercises::{Edition, Master, Medium, Refusal, Student};

use super::warn_of_missing_characters;
use crate::failure::{Exit, Failure};
use crate::files::{Imports, Input};
use crate::output::Output;
use crate::report::text;

/// Print the students' version of an exercise set, or a handout
#[derive(Args)]
#[command(after_help = "\
Examples:
  itype sheet master.itype --output sheet.itype
  itype sheet master.itype --student ada --output ada.itype
  itype sheet master.itype --solutions --format latex --output solutions.tex")]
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
    #[command(flatten)]
    output: Output,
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
        let Some(master) = read_master(&self.master, &self.output)? else {
            return Ok(Exit::Errors);
        };
        let edition = Edition { solutions: self.solutions, student: self.student };
        let text = match self.format {
            Format::Itype => master.sheet(&edition),
            Format::Latex => master.handout(&edition, Medium::Latex),
            Format::Html => master.handout(&edition, Medium::Html),
        };
        if matches!(self.format, Format::Latex) {
            warn_of_missing_characters(&text);
        }
        self.output.write(text.as_bytes(), out)?;
        Ok(Exit::Clean)
    }
}

/// The master at `path`, or `None` once its faults have been shown. Neither it nor a file
/// that it imports may be the `output`.
pub(super) fn read_master(path: &Path, output: &Output) -> Result<Option<Master>, Failure> {
    let input = Input::read(path)?;
    let text = &input.decoded.text;
    let complain = |refusal: &Refusal| text::complain(&input.name(), text, &refusal.faults);
    let warn = |master: &Master| text::complain(&input.name(), text, master.warnings());
    let imports = Imports::default();
    let master = Master::new(path, text, &imports).inspect(warn).inspect_err(complain).ok();
    output.protect(imports.into_paths().iter().chain([&input.path]))?;
    Ok(master)
}
