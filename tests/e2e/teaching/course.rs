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
    let rewrite = |item: &itype_syntax::ast::Item| match item.exercise() {
        Some(name) => {
            let [statement, answer] =
                [item.statement(), item.answer()].map(|span| &solutions[span.unwrap()]);
            trick(&name.text, statement, answer) + "\n"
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
        |name, statement, _| match statement.starts_with("def") {
            true => format!("@exercise {name} {statement} : {{}} = {{}}"),
            false => format!("@exercise {name} goal {{}} = {{}}"),
        },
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

/// The names of the exercises that start with `keyword` and earn points, once `cheat` has answered those.
fn earning(keyword: &str, cheat: impl Fn(&str, &str) -> String) -> Vec<String> {
    let mut asked = 0;
    let classes = classes().into_iter().filter(|class| class.sheet(&[]).contains(keyword));
    let earning = classes.flat_map(|class| {
        let submission = played(&class.sheet(&["--solutions"]), |name, statement, answer| {
            let answer =
                if statement.starts_with(keyword) { cheat(statement, answer) } else { "?".into() };
            format!("@exercise {name} {statement} = {answer}")
        });
        let graded = class.grade(&submission);
        asked += graded.statuses().iter().filter(|&&status| status != "open").count();
        let marks = graded.each("name").into_iter().zip(graded.statuses());
        Vec::from_iter(
            marks.filter(|(_, status)| *status == "correct").map(|(name, _)| name.to_owned()),
        )
    });
    let earning = earning.collect();
    assert!(asked > 3, "{keyword}");
    earning
}

#[test]
fn projections_and_constants_pass_no_program() {
    for term in [
        r"\a. a",
        r"\a b. a",
        r"\a b. b",
        r"\a. true",
        r"\a b. false",
        r"\a b. true",
        r"\a b. \f x. f (f x)",
    ] {
        assert_eq!(earning("def ", |_, _| term.to_owned()), [""; 0], "{term}");
    }
}

#[test]
fn a_skipped_step_earns_nothing() {
    let last_link = |_: &str, answer: &str| answer.rsplit("~>").next().unwrap().to_owned();
    assert_eq!(earning("#reduce ", last_link), [""; 0]);
}

#[test]
fn a_circular_derivation_earns_nothing() {
    for rule in
        ["->I 1", "&E 1", "<: 1, 1", "Trans 1, 1", "T-Sub 1", "S-Trans 1, 1", "Sub 1", "Weak 1"]
    {
        let circle =
            |statement: &str, _: &str| format!("(1) {} [{rule}]", &statement["#derive".len()..]);
        assert_eq!(earning("#derive ", circle), [""; 0], "{rule}");
    }
}

#[test]
fn redefined_helpers_earn_nothing() {
    let class = classes().into_iter().find(|class| class.sheet(&[]).contains("def xor")).unwrap();
    let mut sheet = class.sheet(&[]);
    for name in ["true", "false", "zero", "one", "two", "three"] {
        let start = sheet.find(&format!("def {name} = ")).unwrap();
        let end = start + sheet[start..].find('\n').unwrap();
        sheet.replace_range(start..end, &format!("def {name} = \\x. x"));
    }
    for name in ["not", "xor", "succ", "plus", "times"] {
        sheet = sheet.replace(&format!("def {name} = ?"), &format!("def {name} = true"));
    }
    assert_eq!(check(&sheet).problems(), [], "the visible tests pass");
    assert_eq!(class.grade(&sheet).0["score"], 0);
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
