//! Grading a large class, beside checking the same files one after another.

use std::fs;
use std::process::Command;
use std::time::Duration;

use itype_syntax::{TokenKind, lex, parse};

use crate::harness::{ITYPE, measure, row, table};

const LIMIT: Duration = Duration::from_secs(120);
const EXERCISES: usize = 20;

pub(crate) fn run() {
    table(&["submissions", "sheets", "`itype grade`", "memory", "`itype check`"]);
    for (students, has_variants) in [(100, true), (1000, false), (1000, true)] {
        let folder = tempfile::tempdir().unwrap();
        let itype = |arguments: &[&str]| {
            let mut command = Command::new(ITYPE);
            command.args(arguments).current_dir(folder.path());
            command
        };
        let output = |arguments: &[&str]| {
            String::from_utf8(itype(arguments).output().unwrap().stdout).unwrap()
        };
        let master = output(&["generate", "--seed", "1", "--count", &EXERCISES.to_string()]);
        fs::write(folder.path().join("master.itype"), &master).unwrap();
        fs::create_dir(folder.path().join("class")).unwrap();
        for student in 0..students {
            let solutions = match has_variants {
                true => output(&[
                    "sheet",
                    "master.itype",
                    "--solutions",
                    "--student",
                    &student.to_string(),
                ]),
                false => master.clone(),
            };
            let path = folder.path().join(format!("class/{student}.itype"));
            fs::write(path, own_work(&solutions, student)).unwrap();
        }

        let graded =
            measure(&mut itype(&["grade", "master.itype", "class", "--format", "json"]), LIMIT)
                .unwrap();
        let count =
            |status: &str| graded.output.matches(&format!("\"status\":\"{status}\"")).count();
        assert_eq!(
            (count("correct"), count("wrong")),
            (students * EXERCISES * 4 / 5, students * EXERCISES / 5)
        );
        let checked = measure(&mut itype(&["check", "class", "--format", "json"]), LIMIT).unwrap();
        let sheets = if has_variants { "a variant each" } else { "the same" };
        row(&[&students, &sheets, &graded, &graded.memory(), &checked]);
    }
}

/// The solutions with variables of the student's own, so that no two students share an answer and
/// nothing comes from the cache. Every fifth is spoilt by one binder too many.
fn own_work(solutions: &str, student: usize) -> String {
    let mut text = solutions.to_owned();
    let file = parse(solutions);
    let answers = file.items.iter().filter_map(|item| Some(item.question()?.written()?.span));
    for (at, answer) in answers.rev().enumerate() {
        let names = lex(&solutions[answer])
            .tokens
            .into_iter()
            .filter(|token| token.kind == TokenKind::Name);
        for name in names.rev() {
            text.insert_str((answer.start + name.span.end) as usize, &format!("_{student}"));
        }
        if (at + student).is_multiple_of(5) {
            text.insert_str(answer.start as usize, "\\extra. ");
        }
    }
    text
}
