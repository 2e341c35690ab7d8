//! `sheet`, `grade` and `generate`.

mod course;
mod definitions;
mod generate;
mod grade;
mod handouts;
mod independence;
mod reports;
mod sheet;
mod untidy;
mod variants;

use std::process::Command;

use serde_json::Value;

use crate::support::{Folder, finish};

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
