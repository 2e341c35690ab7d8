//! Grades as a table, as JSON, as CSV, and as Gradescope's `results.json`.

use itype_analysis::Status;
use serde_json::{Value, json};

use crate::{Grade, Mark, Standing, Student};

/// A row for each submission, and then what needs the teacher's eye. With `feedback`, also the
/// reason for every lost point.
pub fn table(grades: &[Grade], feedback: bool) -> String {
    let cell = |mark: &Mark| match mark.standing {
        Standing::Found(Status::Open) | Standing::Missing => "-".to_owned(),
        Standing::Found(Status::Unknown) => "?".to_owned(),
        Standing::Found(_) => mark.score().to_string(),
    };
    let row = |grade: &Grade| {
        let total = format!("{}/{}", grade.score(), grade.max_score());
        [printable(&grade.path), total].into_iter().chain(grade.marks.iter().map(cell)).collect()
    };
    let header =
        ["submission", "total"].into_iter().chain(names(grades)).map(str::to_owned).collect();
    let mut out =
        aligned(&std::iter::once(header).chain(grades.iter().map(row)).collect::<Vec<_>>());

    let lost = |grade: &Grade| {
        remarks(grade, |mark| {
            !mark.needs_review() && mark.standing != Standing::Found(Status::Correct)
        })
    };
    if feedback {
        out += &section("feedback", grades, lost);
    }
    out + &section("to review", grades, review)
}

fn names(grades: &[Grade]) -> impl Iterator<Item = &str> {
    grades.iter().take(1).flat_map(|grade| &grade.marks).map(|mark| mark.name.as_str())
}

fn remarks(grade: &Grade, is_wanted: impl Fn(&Mark) -> bool) -> Vec<String> {
    let marks = grade.marks.iter().filter(|mark| is_wanted(mark));
    marks.map(|mark| format!("{}: {}", mark.name, mark.message)).collect()
}

fn review(grade: &Grade) -> Vec<String> {
    [grade.notes.clone(), remarks(grade, Mark::needs_review)].concat()
}

fn section(title: &str, grades: &[Grade], lines: impl Fn(&Grade) -> Vec<String>) -> String {
    let mut out = String::new();
    for grade in grades {
        out.extend(
            lines(grade).iter().map(|line| printable(&format!("  {}: {line}", grade.path)) + "\n"),
        );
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
    let submission = |grade: &Grade| {
        json!({
            "path": grade.path,
            "student": grade.student.as_ref().map(Student::as_str),
            "score": number(grade.score()),
            "max_score": number(grade.max_score()),
            "review": review(grade),
            "exercises": Value::from_iter(grade.marks.iter().map(exercise)),
        })
    };
    let submissions: Vec<String> =
        grades.iter().map(|grade| submission(grade).to_string()).collect();
    format!("{{\"version\":1,\"submissions\":[\n{}\n]}}\n", submissions.join(",\n"))
}

/// A row for each submission and a column for each exercise.
pub fn csv(grades: &[Grade]) -> Result<Vec<u8>, csv::Error> {
    write_csv(grades, csv::Writer::from_writer(Vec::new()))
}

/// The rows of [`csv()`] as a file to open in a spreadsheet: with CRLF, as RFC 4180 has it, and a
/// byte-order mark, without which Excel takes UTF-8 for a legacy code page.
pub fn spreadsheet_csv(grades: &[Grade]) -> Result<Vec<u8>, csv::Error> {
    let mut builder = csv::WriterBuilder::new();
    write_csv(grades, builder.terminator(csv::Terminator::CRLF).from_writer("\u{feff}".into()))
}

fn write_csv(grades: &[Grade], mut writer: csv::Writer<Vec<u8>>) -> Result<Vec<u8>, csv::Error> {
    let header = ["path", "student", "score", "max_score"].into_iter().chain(names(grades));
    writer.write_record(header.chain(["review"]).map(inert))?;
    for grade in grades {
        let student = grade.student.as_ref().map_or("", Student::as_str);
        let scores = [grade.score(), grade.max_score()]
            .into_iter()
            .chain(grade.marks.iter().map(Mark::score));
        let cells = [inert(&grade.path), inert(student)]
            .into_iter()
            .chain(scores.map(|score| score.to_string()));
        writer.write_record(cells.chain([inert(&review(grade).join(". "))]))?;
    }
    Ok(writer.into_inner().map_err(csv::IntoInnerError::into_error)?)
}

/// Text that no spreadsheet takes for a formula, not even one that splits cells at semicolons.
fn inert(text: &str) -> String {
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
