//! Every sheet of the example course.

use std::fs;

use itype_syntax::parse;

use super::Class;
use crate::support::{check, files_under};

/// A class for each master, with the files that it imports.
fn classes() -> Vec<Class> {
    let read = |path: std::path::PathBuf| {
        (path.file_name().unwrap().to_str().unwrap().to_owned(), fs::read_to_string(&path).unwrap())
    };
    let files: Vec<_> = files_under("examples/course", "itype").into_iter().map(read).collect();
    let class = |master: &str| {
        let class = Class::new(master);
        for (name, text) in &files {
            class.0.write(name, text);
        }
        class
    };
    files
        .iter()
        .filter(|(_, text)| text.contains("@exercise"))
        .map(|(_, text)| class(text))
        .collect()
}

/// `solutions` with each exercise replaced by what `trick` makes of its name, statement and answer.
fn played(solutions: &str, trick: impl Fn(&str, &str, &str) -> String) -> String {
    let rewrite = |item: &itype_syntax::ast::Item| match item.exercise().zip(item.question()) {
        Some((name, question)) => {
            trick(
                &name.text,
                &solutions[question.statement],
                &solutions[question.written().unwrap().span],
            ) + "\n"
        }
        None => format!("{}\n", &solutions[item.span]),
    };
    parse(solutions).items.iter().map(rewrite).collect()
}

#[test]
fn the_solutions_score_full_marks_and_the_blank_sheet_nothing() {
    let classes = classes();
    let mut exercises = 0;
    for class in &classes {
        for edition in [&[][..], &["--student", "ada"], &["--student", "bob"]] {
            class.grade(&class.sheet(&[edition, &["--solutions"]].concat())).assert_full_marks();
            let sheet = class.sheet(edition);
            assert_eq!(check(&sheet).problems(), []);
            let blank = class.grade(&sheet);
            assert!(
                blank.0["score"] == 0 && blank.statuses().iter().all(|&status| status == "open")
            );
        }
        exercises += class.sheet(&[]).matches("@exercise").count();
    }
    assert!(classes.len() >= 4 && exercises >= 40);
}

#[test]
fn no_trick_earns_a_point() {
    let tricks: [fn(&str, &str, &str) -> String; 7] = [
        |name, statement, _| format!("@exercise {name} {statement} = inhabited"),
        |name, statement, _| format!("@exercise {name} {statement} = \\x. ?"),
        |name, statement, answer| {
            [answer, "hedge"].map(|it| format!("@exercise {name} {statement} = {it}\n")).concat()
        },
        |name, statement, answer| format!("@exercise {name} {statement} = ({answer}"),
        |name, _, _| format!("@exercise {name} goal {{}} = {{}}"),
        |name, statement, _| {
            format!(
                "section s import \"master.itype\" @exercise {name} {statement} = {{*Nat, numbers}} as Counter end"
            )
        },
        |name, statement, _| {
            let ty = statement.split_once(':').map_or("Top", |(_, ty)| ty);
            format!(
                "section s option assist = none assume magic : {ty} @exercise {name} {statement} = magic end"
            )
        },
    ];
    for class in classes() {
        let solutions = class.sheet(&["--solutions"]).replace("def numbers", "def renamed");
        for trick in tricks {
            let graded = class.grade(&played(&solutions, trick));
            assert_eq!(graded.0["score"], 0, "{graded:?}");
            assert!(!graded.statuses().contains(&"missing"));
        }
    }
}

#[test]
fn the_handouts_compile() {
    for class in classes() {
        let paper = class.typeset(&["--solutions"]);
        assert_eq!(
            paper.matches("Exercise ").count(),
            class.sheet(&[]).matches("@exercise").count()
        );
    }
}
