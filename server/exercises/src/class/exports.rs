//! A gradebook for a reader, a program, a spreadsheet, Moodle or Canvas.

use itype_analysis::render::html_text;
use serde_json::json;

use super::columns::Role;
use super::directory::folded;
use super::{Gradebook, Person, Row};
use crate::report::{self, Line, inert};
use crate::{Grade, Student};

/// A file to import into a platform.
#[derive(Debug)]
#[non_exhaustive]
pub struct Export {
    /// The CSV, in UTF-8.
    pub bytes: Vec<u8>,
    /// What the teacher should know before importing it.
    pub warnings: Vec<String>,
}

/// Why a gradebook can't be written for a platform.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ExportError {
    /// The roster has only names, or only another platform's numbers.
    #[error("{0} finds students by an ID, a login or an address, and the roster has none")]
    NoIdentifiers(&'static str),
    /// The worksheet is in a language whose headings are not known.
    #[error("the worksheet's column of grades was not found; give its heading with `--assignment`")]
    NoGradeColumn,
    /// The maximum in the roster, which is not a number.
    #[error("the assignment's maximum is `{0}`, and not a number of points")]
    NotPoints(String),
    /// Writing failed.
    #[error(transparent)]
    Csv(#[from] csv::Error),
}

impl Row<'_> {
    /// Whether there is a submission in this row.
    pub fn is_handed_in(&self) -> bool {
        !self.grade.path.is_empty()
    }

    /// The text for the student. It names nobody else, and has no score that is in doubt.
    pub fn feedback(&self) -> String {
        match (self.is_handed_in(), self.is_settled) {
            (false, _) => "No submission of yours was found.\n".to_owned(),
            (true, false) => "Your teacher has to look at this submission.\n".to_owned(),
            (true, true) => report::feedback(&self.grade),
        }
    }

    /// The score out of `maximum`. An empty cell leaves the decision to the teacher.
    fn cell(&self, maximum: f64) -> String {
        let (score, out_of) = (self.grade.score(), self.grade.max_score());
        match self.is_settled {
            false => String::new(),
            true if maximum == out_of || out_of == 0.0 => score.to_string(),
            // Both platforms show two decimals.
            true => ((score / out_of * maximum * 100.0).round() / 100.0).to_string(),
        }
    }

    /// Moodle takes a comment as HTML.
    fn comment(&self) -> String {
        let text = if self.is_settled { self.feedback() } else { String::new() };
        html_text(text.trim_end()).replace('\n', "<br>")
    }
}

impl Gradebook<'_> {
    fn lines(&self) -> Vec<Line<'_>> {
        let lines = self.rows.iter().map(|row| {
            let identity = |person: &Person| {
                let email = self.roster.value(person, Role::Email);
                vec![person.id().as_str().to_owned(), person.name().to_owned(), email]
            };
            Line {
                grade: &row.grade,
                label: row.person.map_or_else(|| row.grade.path.clone(), Person::label),
                identity: row.person.map_or_else(|| vec![String::new(); 3], identity),
            }
        });
        lines.collect()
    }

    /// As [`report::table`], with the students' names.
    pub fn table(&self, feedback: bool) -> String {
        report::table_of(&self.lines(), "student", feedback)
    }

    /// The part of the table that needs the teacher's eye.
    pub fn review(&self) -> String {
        report::review_of(&self.lines())
    }

    /// As [`report::json`], where `student` is the ID on the roster.
    pub fn json(&self) -> String {
        report::json_of(self.rows.iter().map(|row| {
            let mut entry = report::json_entry(&row.grade);
            entry["student"] = json!(row.person.map(|person| person.id().as_str()));
            entry["name"] = json!(row.person.map(Person::name));
            entry["email"] = json!(row.person.map(|person| self.roster.value(person, Role::Email)));
            entry["variant"] = json!(row.grade.student.as_ref().map(Student::as_str));
            entry["handed_in"] = json!(row.is_handed_in());
            entry["settled"] = json!(row.is_settled);
            entry
        }))
    }

    /// As [`report::csv`], or as [`report::spreadsheet_csv`], with names and addresses.
    pub fn csv(&self, is_for_spreadsheet: bool) -> Result<Vec<u8>, csv::Error> {
        report::csv_of(&self.lines(), &["student", "name", "email"], is_for_spreadsheet)
    }

    /// The roster with the grades filled in, if it is a grading worksheet, and otherwise a file
    /// for the import of Moodle's gradebook, with a column called `assignment`.
    pub fn moodle(&self, assignment: &str) -> Result<Export, ExportError> {
        if self.roster.column(Role::Participant).is_some() {
            return self.worksheet(assignment);
        }
        let known =
            [(Role::Id, "ID number"), (Role::Login, "Username"), (Role::Email, "Email address")];
        let mut known = known.to_vec();
        known.retain(|&(role, _)| self.roster.column(role).is_some());
        if known.is_empty() {
            return Err(ExportError::NoIdentifiers("Moodle"));
        }
        let headings = known.iter().map(|&(_, heading)| heading);
        let feedback = format!("{assignment} (feedback)");
        let header = ["Full name"].into_iter().chain(headings).chain([assignment, &feedback]);
        let mut records = vec![header.map(inert).collect()];
        for (person, row) in self.students() {
            let mut record = vec![inert(person.name())];
            record.extend(known.iter().map(|&(role, _)| inert(&self.roster.value(person, role))));
            record.extend([row.cell(self.max_score()), row.comment()]);
            records.push(record);
        }
        export(records, Vec::new())
    }

    fn worksheet(&self, heading: &str) -> Result<Export, ExportError> {
        let roster = self.roster;
        let grades = roster.column(Role::Grade).or_else(|| roster.column_headed(heading));
        let grades = grades.ok_or(ExportError::NoGradeColumn)?;
        let comments = roster.column(Role::Feedback);
        // In every language, the maximum follows the grade.
        let written = roster.people()[0].cells.get(grades + 1);
        let (maximum, warnings) = self.maximum(written)?;
        let mut records = vec![roster.header.clone()];
        for (person, row) in self.students() {
            // `-` is Moodle's word for no date, and a comment of the teacher's may have several lines.
            let copy = |(at, cell): (usize, &String)| {
                if cell == "-" || Some(at) == comments { cell.clone() } else { inert(cell) }
            };
            let mut record: Vec<String> = person.cells.iter().enumerate().map(copy).collect();
            record.truncate(roster.header.len());
            if row.is_settled {
                record[grades] = row.cell(maximum);
                comments.into_iter().for_each(|at| record[at] = row.comment());
            }
            records.push(record);
        }
        export(records, warnings)
    }

    /// A file for the import of Canvas's gradebook, with one assignment.
    pub fn canvas(&self, assignment: &str) -> Result<Export, ExportError> {
        const IDENTITY: [&str; 5] = ["Student", "ID", "SIS User ID", "SIS Login ID", "Section"];
        let roster = self.roster;
        let is_gradebook = roster.canvas_column().is_some();
        if [Role::Id, Role::Login, Role::Email].iter().all(|&role| roster.column(role).is_none()) {
            return Err(ExportError::NoIdentifiers("Canvas"));
        }
        // Canvas puts an assignment's number after its title: `Week 1 (4567)`.
        let is_wanted = |heading: &String| {
            let title = heading.rsplit_once(" (").map_or(&**heading, |(title, _)| title);
            [title, heading].iter().any(|it| folded(it) == folded(assignment))
        };
        let column = roster.header.iter().position(is_wanted).filter(|_| is_gradebook);
        let (maximum, mut warnings) =
            self.maximum(column.and_then(|at| roster.points_possible.get(at)))?;
        if is_gradebook && column.is_none() {
            warnings.push(format!(
                "the roster has no assignment `{assignment}`, so Canvas will offer to create it; \
                 `--assignment` names another"
            ));
        }
        let title = column.map_or(assignment, |at| &roster.header[at]);
        let maximum_row =
            ["Points Possible", "", "", "", "", &maximum.to_string()].map(str::to_owned);
        let mut records =
            vec![IDENTITY.into_iter().chain([title]).map(inert).collect(), maximum_row.into()];
        for (person, row) in self.students() {
            let cell =
                |at: Option<usize>| at.map(|at| person.cells[at].clone()).unwrap_or_default();
            let mut identity = IDENTITY.map(|heading| cell(roster.column_headed(heading)));
            identity[0] = person.name().to_owned();
            if !is_gradebook {
                // In the column `ID`, a number of the school's would be taken for another user's.
                let login = roster.values(&person.cells, &[Role::Login, Role::Email]).next();
                identity[1].clear();
                identity[2] = roster.value(person, Role::Id);
                identity[3] = login.unwrap_or_default().to_owned();
            }
            // An empty cell would take away a grade that Canvas already has.
            let score = if row.is_settled { row.cell(maximum) } else { cell(column) };
            records.push(identity.iter().chain([&score]).map(|cell| inert(cell)).collect());
        }
        export(records, warnings)
    }

    fn students(&self) -> impl Iterator<Item = (&Person, &Row<'_>)> {
        self.rows.iter().filter_map(|row| Some((row.person?, row)))
    }

    fn max_score(&self) -> f64 {
        self.rows.first().map(|row| &row.grade).map_or(0.0, Grade::max_score)
    }

    /// The points that the platform grades out of, and a warning if scores are scaled to them.
    fn maximum(&self, written: Option<&String>) -> Result<(f64, Vec<String>), ExportError> {
        let own = self.max_score();
        let Some(written) = written.filter(|it| !it.is_empty()) else {
            return Ok((own, Vec::new()));
        };
        let maximum = written.replace(',', ".").parse::<f64>().ok();
        let maximum = maximum.filter(|it| it.is_finite() && *it >= 0.0);
        let maximum = maximum.ok_or_else(|| ExportError::NotPoints(written.clone()))?;
        // Out of no points, every score would be 0.
        let maximum = if maximum == 0.0 { own } else { maximum };
        let warning =
            format!("scores out of {own} are scaled to the assignment's {maximum} points");
        Ok((maximum, Vec::from_iter((maximum != own).then_some(warning))))
    }
}

fn export(records: Vec<Vec<String>>, warnings: Vec<String>) -> Result<Export, ExportError> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    records.iter().try_for_each(|record| writer.write_record(record))?;
    let bytes = writer.into_inner().map_err(|error| csv::Error::from(error.into_error()))?;
    Ok(Export { bytes, warnings })
}
