//! Grades as a table, as JSON, as CSV, and as Gradescope's `results.json`.

use itype_analysis::Status;
use serde_json::{Value, json};

use crate::{Grade, Mark, Standing, Student};

/// A grade, and whose it is.
pub(crate) struct Line<'a> {
    pub grade: &'a Grade,
    /// What the table calls it.
    pub label: String,
    /// The cells that follow the path in CSV.
    pub identity: Vec<String>,
}

fn lines(grades: &[Grade]) -> Vec<Line<'_>> {
    let id = |grade: &Grade| grade.student.as_ref().map_or("", Student::as_str).to_owned();
    let line = |grade| Line { grade, label: grade.path.clone(), identity: vec![id(grade)] };
    grades.iter().map(line).collect()
}

/// A row for each submission, and then what needs the teacher's eye. With `feedback`, also the
/// reason for every lost point.
pub fn table(grades: &[Grade], feedback: bool) -> String {
    table_of(&lines(grades), "submission", feedback)
}

pub(crate) fn table_of(lines: &[Line<'_>], heading: &str, feedback: bool) -> String {
    let cell = |mark: &Mark| match mark.standing {
        Standing::Found(Status::Open) | Standing::Missing => "-".to_owned(),
        Standing::Found(Status::Unknown) => "?".to_owned(),
        Standing::Found(_) => mark.score().to_string(),
    };
    let row = |Line { grade, label, .. }: &Line<'_>| {
        let total = format!("{}/{}", grade.score(), grade.max_score());
        [printable(label), total].into_iter().chain(grade.marks.iter().map(cell)).collect()
    };
    let header = [heading, "total"].into_iter().chain(names(lines)).map(str::to_owned).collect();
    let mut out =
        aligned(&std::iter::once(header).chain(lines.iter().map(row)).collect::<Vec<_>>());

    let lost = |grade: &Grade| {
        remarks(grade, |mark| {
            let is_absent = grade.path.is_empty();
            !is_absent && !mark.needs_review() && mark.standing != Standing::Found(Status::Correct)
        })
    };
    if feedback {
        out += &section("feedback", lines, lost);
    }
    out + &review_of(lines)
}

pub(crate) fn review_of(lines: &[Line<'_>]) -> String {
    section("to review", lines, review)
}

/// The score and what came of each exercise, for the student. It has none of the teacher's notes,
/// which may name other students.
pub fn feedback(grade: &Grade) -> String {
    let line = |mark: &Mark| {
        let (score, out_of) = (mark.score(), mark.max_score);
        printable(&format!("{}: {score}/{out_of}, {}", mark.name, mark.message)) + "\n"
    };
    let lines: String = grade.marks.iter().map(line).collect();
    format!("Score: {}/{}\n\n{lines}", grade.score(), grade.max_score())
}

fn names<'a>(lines: &[Line<'a>]) -> impl Iterator<Item = &'a str> {
    lines.iter().take(1).flat_map(|line| &line.grade.marks).map(|mark| mark.name.as_str())
}

fn remarks(grade: &Grade, is_wanted: impl Fn(&Mark) -> bool) -> Vec<String> {
    let marks = grade.marks.iter().filter(|mark| is_wanted(mark));
    marks.map(|mark| format!("{}: {}", mark.name, mark.message)).collect()
}

fn review(grade: &Grade) -> Vec<String> {
    [grade.notes.clone(), remarks(grade, Mark::needs_review)].concat()
}

fn section(title: &str, lines: &[Line<'_>], remarks: impl Fn(&Grade) -> Vec<String>) -> String {
    let mut out = String::new();
    for Line { grade, label, .. } in lines {
        let indented = |remark: &String| printable(&format!("  {label}: {remark}")) + "\n";
        out.extend(remarks(grade).iter().map(indented));
    }
    if out.is_empty() { out } else { format!("\n{title}:\n{out}") }
}

/// `text` on one line, with U+FFFD for each character that could steer a terminal or reorder what
/// it shows. Students choose the names of their files, and all that is in them.
pub fn printable(text: &str) -> String {
    let plain = text.bytes().take_while(|byte| matches!(byte, b' '..=b'~')).count();
    let (plain, rest) = text.split_at(plain);
    // Unicode's property Bidi_Control, and its separators of lines and paragraphs.
    let changes_layout = |c| matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    [plain, &rest.replace(|c: char| c.is_control() || changes_layout(c), "\u{fffd}")].concat()
}

fn aligned(rows: &[Vec<String>]) -> String {
    let width =
        |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..rows.first().map_or(0, Vec::len)).map(width).collect();
    let line = |row: &Vec<String>| {
        let others =
            row.iter().zip(&widths).skip(1).map(|(cell, width)| format!("  {cell:>width$}"));
        format!("{:1$}{2}\n", row[0], widths[0], others.collect::<String>())
    };
    rows.iter().map(line).collect()
}

/// Whole points are written without a fraction.
fn number(points: f64) -> Value {
    if points.fract() == 0.0 { json!(points as u64) } else { json!(points) }
}

/// The form that the manual documents.
pub fn json(grades: &[Grade]) -> String {
    json_of(grades.iter().map(json_entry))
}

pub(crate) fn json_entry(grade: &Grade) -> Value {
    let exercise = |mark: &Mark| {
        json!({
            "name": mark.name,
            "score": number(mark.score()),
            "max_score": number(mark.max_score),
            "status": mark.standing.as_str(),
            "message": mark.message,
            "edited": mark.is_edited,
        })
    };
    json!({
        "path": grade.path,
        "student": grade.student.as_ref().map(Student::as_str),
        "score": number(grade.score()),
        "max_score": number(grade.max_score()),
        "review": review(grade),
        "exercises": Value::from_iter(grade.marks.iter().map(exercise)),
    })
}

pub(crate) fn json_of(entries: impl Iterator<Item = Value>) -> String {
    let submissions: Vec<String> = entries.map(|entry| entry.to_string()).collect();
    format!("{{\"version\":1,\"submissions\":[\n{}\n]}}\n", submissions.join(",\n"))
}

/// A row for each submission and a column for each exercise.
pub fn csv(grades: &[Grade]) -> Result<Vec<u8>, csv::Error> {
    csv_of(&lines(grades), &["student"], false)
}

/// The rows of [`csv()`] as a file to open in a spreadsheet: with CRLF, as RFC 4180 has it, and a
/// byte-order mark, without which Excel takes UTF-8 for a legacy code page.
pub fn spreadsheet_csv(grades: &[Grade]) -> Result<Vec<u8>, csv::Error> {
    csv_of(&lines(grades), &["student"], true)
}

/// `identity` has the headings for [`Line::identity`].
pub(crate) fn csv_of(
    lines: &[Line<'_>],
    identity: &[&str],
    is_for_spreadsheet: bool,
) -> Result<Vec<u8>, csv::Error> {
    let mut builder = csv::WriterBuilder::new();
    let mut writer = match is_for_spreadsheet {
        true => builder.terminator(csv::Terminator::CRLF).from_writer("\u{feff}".into()),
        false => builder.from_writer(Vec::new()),
    };
    let header = [&["path"], identity, &["score", "max_score"]].concat();
    let header = header.into_iter().chain(names(lines));
    writer.write_record(header.chain(["review"]).map(inert))?;
    for Line { grade, identity, .. } in lines {
        let scores = [grade.score(), grade.max_score()]
            .into_iter()
            .chain(grade.marks.iter().map(Mark::score));
        let cells = [&grade.path]
            .into_iter()
            .chain(identity)
            .map(|cell| inert(cell))
            .chain(scores.map(|score| score.to_string()));
        writer.write_record(cells.chain([inert(&review(grade).join(". "))]))?;
    }
    Ok(writer.into_inner().map_err(csv::IntoInnerError::into_error)?)
}

/// Text that no spreadsheet takes for a formula, not even one that splits cells at semicolons.
pub(crate) fn inert(text: &str) -> String {
    let guard = |part: &str| {
        let is_formula = part.trim_start_matches([' ', '"']).starts_with(['=', '+', '-', '@']);
        format!("{}{part}", if is_formula { "'" } else { "" })
    };
    text.replace(char::is_control, "\u{fffd}").split(';').map(guard).collect::<Vec<_>>().join(";")
}

/// Gradescope's results for one submission. All output is marked as text, since types contain `<`.
pub fn gradescope(grade: &Grade) -> String {
    let test = |mark: &Mark| {
        json!({
            "name": mark.name,
            "score": number(mark.score()),
            "max_score": number(mark.max_score),
            "status": if mark.standing == Standing::Found(Status::Correct) { "passed" } else { "failed" },
            "output": mark.message,
            "output_format": "text",
            "visibility": "visible",
        })
    };
    let output: String =
        review(grade).iter().map(|line| format!("For the teacher to review: {line}\n")).collect();
    let results = json!({
        "score": number(grade.score()),
        "output": output,
        "output_format": "text",
        "test_output_format": "text",
        "tests": Value::from_iter(grade.marks.iter().map(test)),
    });
    format!("{results:#}\n")
}
