//! `itype sheet`.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use itype_exercises::class::{Person, file_stems};
use itype_exercises::{Edition, Master, Medium, Refusal, Student, Wording};

use super::page::{Playground, submission_name};
use super::roster::RosterFile;
use super::{warn, warn_of_missing_characters};
use crate::failure::{Exit, Failure};
use crate::files::{Imports, Input};
use crate::output::{Output, write_folder};
use crate::report::text;
use crate::terminal::printable;

/// Print the students' version of an exercise set, or a handout
#[derive(Args)]
#[command(after_help = "\
Examples:
  itype sheet master.itype --output sheet.itype
  itype sheet master.itype --student ada --output ada.itype
  itype sheet master.itype --roster class.csv --output variants
  itype sheet master.itype --format page --output week1.html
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
    roster: RosterFile,
    /// Take a handout's prompts and labels from this file; `--format wording` prints one
    #[arg(long, value_name = "FILE")]
    wording: Option<PathBuf>,
    /// Make `--format page` from this playground, and not from the one beside the command
    #[arg(long, value_name = "FILE")]
    playground: Option<PathBuf>,
    #[command(flatten)]
    output: Output,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// A file to answer in
    Itype,
    /// A page to answer in, with itype inside
    Page,
    /// A handout for pdflatex
    Latex,
    /// A handout as a self-contained page
    Html,
    /// The prompts and labels of handouts, to edit and give to `--wording`
    Wording,
}

impl Format {
    fn extension(self) -> &'static str {
        match self {
            Self::Itype => "itype",
            Self::Latex => "tex",
            Self::Page | Self::Html => "html",
            Self::Wording => "txt",
        }
    }
}

impl Sheet {
    pub(super) fn run(self, out: &mut dyn Write) -> Result<Exit, Failure> {
        self.check_flags()?;
        let Some((master, mut inputs)) = read_master(&self.master, &self.output)? else {
            return Ok(Exit::Errors);
        };
        inputs.extend(
            self.roster.path().into_iter().chain(self.wording.as_deref()).map(Path::to_owned),
        );
        let is_page = matches!(self.format, Format::Page);
        let playground =
            is_page.then(|| Playground::read(self.playground.as_deref())).transpose()?;
        inputs.extend(playground.iter().map(|playground| playground.path.clone()));
        self.output.protect(&inputs)?;
        let wording = self.wording.as_deref().map(read_wording).transpose()?.unwrap_or_default();

        let (mut missing, mut warnings) = (BTreeSet::new(), BTreeSet::new());
        let mut text = |student: Option<Student>| {
            let edition = Edition { solutions: self.solutions, student };
            let medium = match self.format {
                Format::Page if let Some(playground) = &playground => {
                    let name = submission_name(edition.student.as_ref(), self.output.file());
                    return playground.with_sheet(&name, &master.sheet(&edition));
                }
                Format::Itype | Format::Page => return master.sheet(&edition),
                Format::Wording => return wording.to_string(),
                Format::Latex => Medium::Latex,
                Format::Html => Medium::Html,
            };
            let handout = master.worded_handout(&edition, medium, &wording);
            missing.extend(handout.missing_characters);
            warnings.extend(handout.warnings);
            handout.text
        };
        match self.roster.read()?.zip(self.output.file()) {
            Some((roster, folder)) => {
                let people = roster.people();
                let ids: Vec<&str> = people.iter().map(|person| person.id().as_str()).collect();
                let file = |(stem, person): (String, &Person)| {
                    (format!("{stem}.{}", self.format.extension()), text(Some(person.id().clone())))
                };
                let files: Vec<_> = file_stems(&ids).into_iter().zip(people).map(file).collect();
                write_folder(folder, &files, &inputs)?;
                for ((name, _), person) in files.iter().zip(people) {
                    let path = folder.join(name).display().to_string();
                    writeln!(out, "{}\t{}", printable(&path), printable(&person.label()))?;
                }
            }
            None => self.output.write(text(self.student.clone()).as_bytes(), out)?,
        }
        warn_of_missing_characters(&missing);
        warnings.iter().for_each(|warning| warn(warning));
        Ok(Exit::Clean)
    }

    fn check_flags(&self) -> Result<(), Failure> {
        let why = match (self.format, self.roster.path()) {
            (Format::Itype | Format::Page, _) if self.wording.is_some() => {
                "`--wording` is for handouts; add `--format latex` or `--format html`"
            }
            (format, _) if self.playground.is_some() && !matches!(format, Format::Page) => {
                "`--playground` is for pages; add `--format page`"
            }
            (Format::Wording, Some(_)) => "`--format wording` takes no `--roster`",
            (_, Some(_)) if self.output.file().is_none() => {
                "`--roster` makes a file for each student; name a folder for them with `--output`"
            }
            _ => return Ok(()),
        };
        Err(Failure::Usage(why.to_owned()))
    }
}

fn read_wording(path: &Path) -> Result<Wording, Failure> {
    let wording = Input::read(path)?.decoded.text.parse::<Wording>();
    wording.map_err(|error| Failure::Read(path.to_owned(), io::Error::other(error)))
}

/// The master at `path` and the files that it was read from, or `None` once its faults have been
/// shown. None of those files may be the `output`.
pub(super) fn read_master(
    path: &Path,
    output: &Output,
) -> Result<Option<(Master, Vec<PathBuf>)>, Failure> {
    let input = Input::read(path)?;
    let text = &input.decoded.text;
    let complain = |refusal: &Refusal| text::complain(&input.name(), text, &refusal.faults);
    let warn = |master: &Master| text::complain(&input.name(), text, master.warnings());
    let imports = Imports::default();
    let master = Master::new(path, text, &imports).inspect(warn).inspect_err(complain).ok();
    let inputs = [imports.into_paths(), vec![input.path]].concat();
    output.protect(&inputs)?;
    Ok(master.map(|master| (master, inputs)))
}
