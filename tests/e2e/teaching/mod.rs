//! `sheet`, `grade` and `generate`.

mod archives;
mod course;
mod definitions;
mod generate;
mod grade;
mod gradebooks;
mod handouts;
mod independence;
mod languages;
mod reports;
mod rosters;
mod sheet;
mod untidy;
mod variants;

use std::io::Write;
use std::process::Command;

use flate2::write::DeflateEncoder;
use serde_json::Value;

use crate::support::{Folder, Ran, finish};

/// Three points, in enough letters that two students hardly ever have the same variant.
const WEEK: &str = "\
@exercise flip @points 2
goal flip : (a -> b -> c) -> b -> a -> c = \\f y x. f x y
@exercise narrow
#subtype d & e -> p <: d -> p = no
";

/// A zip with these names and contents.
fn zip(files: &[(impl AsRef<[u8]>, impl AsRef<[u8]>)]) -> Vec<u8> {
    let mut archive = rawzip::ZipArchiveWriter::new(Vec::new());
    for (name, contents) in files {
        let file = archive.new_file(rawzip::path::EntryPath::verbatim(name.as_ref()));
        let (mut entry, config) =
            file.compression_method(rawzip::CompressionMethod::DEFLATE).start().unwrap();
        let mut writer = config.wrap(DeflateEncoder::new(&mut entry, flate2::Compression::fast()));
        writer.write_all(contents.as_ref()).unwrap();
        let (encoder, descriptor) = writer.finish().unwrap();
        encoder.finish().unwrap();
        entry.finish(descriptor).unwrap();
    }
    archive.finish().unwrap()
}

/// Each row of a JSON report as its student, its score and its notes.
fn rows(ran: &Ran) -> Vec<String> {
    let row = |row: &Value| {
        let (student, notes) =
            (row["student"].as_str().unwrap_or("-"), Graded(row.clone()).review().join(" / "));
        format!("{student} {} {notes}", row["score"]).trim_end().to_owned()
    };
    ran.json()["submissions"].as_array().unwrap().iter().map(row).collect()
}

/// A folder that holds `master.itype`.
struct Class(Folder);

impl Class {
    fn new(master: &str) -> Self {
        let folder = Folder::new();
        folder.write("master.itype", master);
        Self(folder)
    }

    #[track_caller]
    fn sheet(&self, flags: &[&str]) -> String {
        let ran = self.0.run(&[&["sheet", "master.itype"], flags].concat());
        assert_eq!(ran.status, 0, "{ran:?}");
        ran.out
    }

    #[track_caller]
    fn grade(&self, submission: &str) -> Graded {
        self.0.write("handed-in.itype", submission);
        let ran = self.0.run(&["grade", "master.itype", "handed-in.itype", "--format", "json"]);
        assert_eq!(ran.status, 0, "{ran:?}");
        Graded(ran.json()["submissions"][0].take())
    }

    /// The variant of `student`, with every answer right.
    fn solved(&self, student: &str) -> String {
        self.sheet(&["--solutions", "--student", student])
    }

    /// Grades with `roster.csv`.
    fn grade_class(&self, arguments: &[&str]) -> Ran {
        self.0.run(&[&["grade", "master.itype", "--roster", "roster.csv"], arguments].concat())
    }

    /// The names in a folder, in order.
    fn list(&self, folder: &str) -> Vec<String> {
        let entries = std::fs::read_dir(self.0.path(folder)).unwrap();
        let mut names: Vec<_> =
            entries.map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.0.path(name)).unwrap()
    }

    /// The text of the PDF that pdflatex makes of the handout.
    #[track_caller]
    fn typeset(&self, flags: &[&str]) -> String {
        self.0.write("handout.tex", self.sheet(&[&["--format", "latex"], flags].concat()));
        let run = |program, arguments: &[&str]| {
            let ran =
                finish(Command::new(program).args(arguments).current_dir(self.0.path("")), b"");
            assert!(ran.status == 0 && !ran.out.contains("Overfull"), "{}", ran.out);
            ran.out
        };
        run("pdflatex", &["-interaction=nonstopmode", "-halt-on-error", "handout.tex"]);
        run("pdftotext", &["handout.pdf", "-"])
    }
}

/// One submission's entry in the JSON of `itype grade`.
#[derive(Debug)]
struct Graded(Value);

impl Graded {
    fn each(&self, field: &str) -> Vec<&str> {
        let exercises = self.0["exercises"].as_array().unwrap();
        exercises.iter().map(|exercise| exercise[field].as_str().unwrap()).collect()
    }

    fn statuses(&self) -> Vec<&str> {
        self.each("status")
    }

    fn review(&self) -> Vec<&str> {
        self.0["review"].as_array().unwrap().iter().map(|note| note.as_str().unwrap()).collect()
    }

    #[track_caller]
    fn assert_full_marks(&self) {
        assert!(self.0["score"] == self.0["max_score"] && self.0["score"] != 0, "{:#}", self.0);
        assert_eq!(self.review(), [""; 0]);
    }
}
