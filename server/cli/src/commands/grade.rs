//! `itype grade`.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use itype_exercises::{Grader, Student, Submission, report};
use rayon::prelude::*;

use super::sheet::read_master;
use crate::failure::{Exit, Failure};
use crate::output::Output;
use crate::progress;
use crate::submissions::{Contents, SubmissionFiles};

/// Grade students' files against an exercise set
#[derive(Args)]
#[command(after_help = "\
Examples:
  itype grade master.itype handed-in/
  itype grade master.itype --per-folder handed-in/* --format csv --output grades.csv
  itype grade master.itype ada.itype --feedback")]
pub(crate) struct Grade {
    /// The file with the exercises and their answers
    master: PathBuf,
    /// Files, or folders in which each .itype or .txt file is a submission
    #[arg(required = true, value_name = "SUBMISSION")]
    submissions: Vec<PathBuf>,
    /// How to print the grades
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    /// Under the table, give the reason for every lost point
    #[arg(long)]
    feedback: bool,
    /// Take each folder as one submission, made of all its files
    #[arg(long)]
    per_folder: bool,
    /// Grade against this student's variant, whatever the files say
    #[arg(long, value_name = "ID")]
    student: Option<Student>,
    #[command(flatten)]
    output: Output,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    /// A table
    Text,
    /// For programs
    Json,
    /// For spreadsheets
    Csv,
    /// Gradescope's results.json, with all the files as one submission
    Gradescope,
}

impl Grade {
    pub(super) fn run(self, out: &mut dyn Write) -> Result<Exit, Failure> {
        let Some(master) = read_master(&self.master, &self.output)? else {
            return Ok(Exit::Errors);
        };
        let found = self.submissions.iter().map(|path| SubmissionFiles::at(path, &self.master));
        let submitted: Vec<SubmissionFiles> = match self.format {
            Format::Gradescope => Vec::from_iter(found.reduce(SubmissionFiles::merged)),
            _ if self.per_folder => found.collect(),
            _ => found.flat_map(SubmissionFiles::file_by_file).collect(),
        };
        self.output.protect(submitted.iter().flat_map(SubmissionFiles::paths))?;

        let grader = Grader::new(&master);
        let bar = progress::counting("grading", submitted.len());
        let grade = |submitted: SubmissionFiles| {
            let Contents { path, files, failures } = submitted.read();
            let grade = grader.grade(Submission { path, files, student: self.student.clone() });
            bar.inc(1);
            (grade, failures)
        };
        let (mut grades, failures): (Vec<_>, Vec<_>) = submitted.into_par_iter().map(grade).unzip();
        bar.finish_and_clear();
        if self.student.is_none() {
            itype_exercises::Grade::note_shared_variants(&mut grades);
        }

        let bytes = match self.format {
            Format::Text => report::table(&grades, self.feedback).into_bytes(),
            Format::Json => report::json(&grades).into_bytes(),
            Format::Csv if self.output.file().is_some() => {
                report::spreadsheet_csv(&grades).map_err(io::Error::other)?
            }
            Format::Csv => report::csv(&grades).map_err(io::Error::other)?,
            Format::Gradescope => {
                grades.iter().map(report::gradescope).collect::<String>().into_bytes()
            }
        };
        self.output.write(&bytes, out)?;
        let exits = failures.into_iter().flatten().map(|why| Failure::Usage(why).report());
        Ok(exits.fold(Exit::Clean, Exit::max))
    }
}
