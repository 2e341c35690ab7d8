//! `itype grade`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use itype_exercises::class::{
    Export, ExportError, Gradebook, Origin, Roster, Row, Sender, file_stems,
};
use itype_exercises::{Grader, Master, Student, Submission, report};
use rayon::prelude::*;

use super::roster::RosterFile;
use super::sheet::read_master;
use super::warn;
use crate::failure::{Exit, Failure};
use crate::output::{Output, write_folder};
use crate::progress;
use crate::submissions::{Contents, SubmissionFiles};
use crate::terminal::say;

/// Grade students' files against an exercise set
#[derive(Args)]
#[command(after_help = "\
Examples:
  itype grade master.itype handed-in/
  itype grade master.itype --per-folder handed-in/* --format csv --output grades.csv
  itype grade master.itype moodle.zip --roster worksheet.csv --format moodle --output grades.csv
  itype grade master.itype ada.itype --feedback")]
pub(crate) struct Grade {
    /// The file with the exercises and their answers
    master: PathBuf,
    /// Files, or folders and .zip archives in which each .itype or .txt file is a submission
    #[arg(required = true, value_name = "SUBMISSION")]
    submissions: Vec<PathBuf>,
    /// How to print the grades
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    /// Under the table, give the reason for every lost point
    #[arg(long)]
    feedback: bool,
    /// Write a file of feedback for each student into this folder
    #[arg(long, value_name = "FOLDER")]
    feedback_folder: Option<PathBuf>,
    /// Take each folder as one submission, made of all its files
    #[arg(long)]
    per_folder: bool,
    /// Grade against this student's variant, whatever the files say
    #[arg(long, value_name = "ID")]
    student: Option<Student>,
    #[command(flatten)]
    roster: RosterFile,
    /// What Moodle or Canvas calls the assignment [default: the master's name]
    #[arg(long, value_name = "NAME")]
    assignment: Option<String>,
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
    /// To import into Moodle: the roster filled in, if it is a grading worksheet
    Moodle,
    /// To import into Canvas's gradebook
    Canvas,
}

/// The report, each student's label and feedback, and why files could not be read.
struct Results {
    report: Vec<u8>,
    feedback: Vec<(String, String)>,
    failures: Vec<String>,
}

impl Grade {
    pub(super) fn run(self, out: &mut dyn Write) -> Result<Exit, Failure> {
        self.check_flags()?;
        let Some((master, mut inputs)) = read_master(&self.master, &self.output)? else {
            return Ok(Exit::Errors);
        };
        let roster = self.roster.read()?;
        let submitted = self.find(&master, roster.as_ref())?;
        inputs.extend(self.roster.path().map(Path::to_owned));
        inputs.extend(
            submitted.iter().flat_map(SubmissionFiles::paths).chain(&self.submissions).cloned(),
        );
        self.output.protect(&inputs)?;

        let Results { report, feedback, failures } = match &roster {
            Some(roster) => self.grade_class(&master, roster, submitted)?,
            None => self.grade_files(&master, submitted)?,
        };
        if let Some(folder) = &self.feedback_folder {
            let labels: Vec<&str> = feedback.iter().map(|(label, _)| label.as_str()).collect();
            let names = file_stems(&labels).into_iter().map(|stem| stem + ".txt");
            let files: Vec<_> = names.zip(feedback.into_iter().map(|(_, text)| text)).collect();
            write_folder(folder, &files, &inputs)?;
        }
        self.output.write(&report, out)?;
        let exits = failures.into_iter().map(|why| Failure::Usage(why).report());
        Ok(exits.fold(Exit::Clean, Exit::max))
    }

    fn check_flags(&self) -> Result<(), Failure> {
        // Feedback ends in `.txt`, so the next run would take it for submissions.
        let is_among_submissions = |folder: &PathBuf| {
            let folder = std::path::absolute(folder).unwrap_or_default();
            let existing = folder.ancestors().find_map(|it| it.canonicalize().ok());
            let mut roots = self.submissions.iter().filter_map(|it| it.canonicalize().ok());
            existing
                .is_some_and(|folder| roots.any(|root| root.is_dir() && folder.starts_with(root)))
        };
        let is_for_platform = matches!(self.format, Format::Moodle | Format::Canvas);
        let why = match self.roster.path() {
            None if is_for_platform => "a gradebook for Moodle or Canvas needs `--roster`",
            Some(_) if self.format == Format::Gradescope => {
                "`--format gradescope` is for one submission, and takes no `--roster`"
            }
            _ if self.assignment.is_some() && !is_for_platform => {
                "`--assignment` is for `--format moodle` and `--format canvas`"
            }
            _ if self.feedback_folder.as_ref().is_some_and(is_among_submissions) => {
                "the feedback would be among the submissions; give `--feedback-folder` another folder"
            }
            _ => return Ok(()),
        };
        Err(Failure::Usage(why.to_owned()))
    }

    /// The files of each submission.
    fn find(
        &self,
        master: &Master,
        roster: Option<&Roster>,
    ) -> Result<Vec<SubmissionFiles>, Failure> {
        let origin = |parts: &[String]| roster.map(|roster| roster.origin(parts, master.name()));
        let is_known = |parts: &[String]| origin(parts).is_some_and(|it| it.is_on_roster());
        let own: Vec<&Path> = [&*self.master].into_iter().chain(self.roster.path()).collect();
        let mut submitted = Vec::new();
        for path in &self.submissions {
            // After a slip in typing, the whole class would be told that nothing was handed in.
            if roster.is_some() {
                path.metadata().map_err(|error| Failure::Read(path.clone(), error))?;
            }
            let found = SubmissionFiles::at(path, &own, roster.is_some(), &is_known)?;
            if self.format == Format::Gradescope {
                submitted = Vec::from_iter(
                    submitted.into_iter().chain([found]).reduce(SubmissionFiles::merged),
                );
            } else if found.is_export() {
                let sender = |file: &SubmissionFiles| Sender::of(file.parts());
                submitted.extend(SubmissionFiles::grouped(found.file_by_file(), sender));
            } else if self.per_folder {
                submitted.push(found);
            } else {
                submitted.extend(found.file_by_file());
            }
        }
        SubmissionFiles::drop_shared_parts(&mut submitted, |paths| {
            let mut known = paths.into_iter().filter_map(origin).filter(Origin::is_on_roster);
            known.next().is_some_and(|first| known.any(|other| other != first))
        });
        Ok(SubmissionFiles::grouped(submitted.into_iter(), |files| origin(files.parts())))
    }

    /// Reads each submission and gives it to `grade`, with its path's parts and whether reading failed.
    fn grade_each<T: Send>(
        &self,
        submitted: Vec<SubmissionFiles>,
        grade: impl Fn(Submission, &[String], bool) -> T + Sync,
    ) -> (Vec<T>, Vec<String>) {
        let bar = progress::counting("grading", submitted.len());
        let read_and_grade = |submitted: SubmissionFiles| {
            let parts = submitted.parts().to_vec();
            let Contents { path, files, failures } = submitted.read();
            let submission = Submission { path, files, student: self.student.clone() };
            let graded = grade(submission, &parts, !failures.is_empty());
            bar.inc(1);
            (graded, failures)
        };
        let (graded, failures): (Vec<_>, Vec<_>) =
            submitted.into_par_iter().map(read_and_grade).unzip();
        bar.finish_and_clear();
        (graded, failures.concat())
    }

    fn grade_files(&self, master: &Master, submitted: Vec<SubmissionFiles>) -> io::Result<Results> {
        let labels = labels(&submitted);
        let grader = Grader::new(master);
        let (mut grades, failures) = self.grade_each(submitted, |it, _, _| grader.grade(it));
        if self.student.is_none() {
            itype_exercises::Grade::note_shared_variants(&mut grades);
        }
        let report = match self.format {
            Format::Json => report::json(&grades).into_bytes(),
            Format::Csv if self.output.file().is_some() => report::spreadsheet_csv(&grades)?,
            Format::Csv => report::csv(&grades)?,
            Format::Gradescope => {
                grades.iter().map(report::gradescope).collect::<String>().into_bytes()
            }
            _ => report::table(&grades, self.feedback).into_bytes(),
        };
        let feedback = labels.into_iter().zip(grades.iter().map(report::feedback)).collect();
        Ok(Results { report, feedback, failures })
    }

    fn grade_class(
        &self,
        master: &Master,
        roster: &Roster,
        submitted: Vec<SubmissionFiles>,
    ) -> Result<Results, Failure> {
        let grader = Grader::new(master);
        let (graded, failures) = self.grade_each(submitted, |submission, parts, has_failed| {
            roster.grade(&grader, submission, roster.origin(parts, master.name()), has_failed)
        });
        let book = Gradebook::new(roster, &grader, graded);
        let assignment = self.assignment.as_deref().unwrap_or(master.name());
        // A platform's file has no place for what is to be reviewed.
        let exported = |export: Result<Export, ExportError>| {
            let export = export.map_err(|error| Failure::Usage(error.to_string()))?;
            export.warnings.iter().for_each(|warning| warn(warning));
            say(book.review().trim_start());
            Ok::<_, Failure>(export.bytes)
        };
        let report = match self.format {
            Format::Json => book.json().into_bytes(),
            Format::Csv => book.csv(self.output.file().is_some()).map_err(io::Error::from)?,
            Format::Moodle => exported(book.moodle(assignment))?,
            Format::Canvas => exported(book.canvas(assignment))?,
            _ => book.table(self.feedback).into_bytes(),
        };
        let of_student =
            |row: &Row<'_>| Some((row.person?.id().as_str().to_owned(), row.feedback()));
        Ok(Results {
            report,
            feedback: book.rows().iter().filter_map(of_student).collect(),
            failures,
        })
    }
}

/// What tells the submissions apart: the sender, or the path after the folders that all share.
fn labels(submitted: &[SubmissionFiles]) -> Vec<String> {
    let is_shared = |folder: &&Path| submitted.iter().all(|it| it.path().starts_with(folder));
    let shared =
        submitted.first().and_then(|first| first.path().ancestors().skip(1).find(is_shared));
    let label = |files: &SubmissionFiles| {
        let path = shared.and_then(|it| files.path().strip_prefix(it).ok()).unwrap_or(files.path());
        let path = if files.path().is_dir() { path.to_owned() } else { path.with_extension("") };
        Sender::of(files.parts()).map_or_else(|| path.display().to_string(), |it| it.label())
    };
    submitted.iter().map(label).collect()
}
