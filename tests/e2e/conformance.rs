//! The specification as files: the conformance cases, the examples, and every block of the manual.
//!
//! A line that ends in `-- expect CODE` gets a diagnostic with that code, and no other line gets an
//! error or a warning. The `random_*` answers were computed by a separate implementation of the rules,
//! which is not in the repository; the oracles of the test kit can supply more. All other answers are
//! model-labelled: a language model worked them out, for `papers_*` from the papers.

use std::fs;
use std::path::Path;

use crate::support::{Checked, Folder, check, files_under, root};

/// Each way in which `checked` departs from what `text` expects.
fn departures(name: &str, text: &str, checked: &Checked) -> Vec<String> {
    let lines = (1..).zip(text.lines());
    let expected: Vec<(u64, &str)> = lines
        .filter_map(|(number, line)| Some((number, line.split_once("-- expect ")?.1.trim())))
        .collect();
    let found = checked.problems();
    let missing = expected
        .iter()
        .filter(|wanted| !found.contains(wanted))
        .map(|(line, code)| format!("{name}:{line}: no {code}"));
    let extra = found.iter().filter(|problem| !expected.contains(problem));
    missing.chain(extra.map(|(line, code)| format!("{name}:{line}: unexpected {code}"))).collect()
}

fn check_file(path: &Path) -> Checked {
    Checked::of(&Folder::new().run(&["check", "--format", "json", path.to_str().unwrap()]))
}

fn assert_files_conform(folder: &str) {
    let departures = files_under(folder, "itype").into_iter().flat_map(|path| {
        departures(
            &path.display().to_string(),
            &fs::read_to_string(&path).unwrap(),
            &check_file(&path),
        )
    });
    assert_eq!(departures.collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn cases() {
    assert_files_conform("tests/conformance");
}

#[test]
fn examples() {
    assert_files_conform("examples");
}

#[test]
fn blocks_of_the_manual() {
    let mut blocks = 0;
    let mut found = Vec::new();
    for path in files_under("docs", "md").into_iter().chain([root().join("README.md")]) {
        let page = fs::read_to_string(&path).unwrap();
        for (number, rest) in page.split("```itype\n").skip(1).enumerate() {
            let block = rest.split_once("```").unwrap().0;
            found.extend(departures(
                &format!("{}, block {}", path.display(), number + 1),
                block,
                &check(block),
            ));
            blocks += 1;
        }
    }
    assert!(blocks > 0);
    assert_eq!(found, [""; 0]);
}

/// A `console` block shows what its commands print, for the `itype` block before it.
#[test]
fn output_in_the_readme_and_the_tutorial_is_real() {
    for page in ["README.md", "docs/tutorial.md"] {
        let (text, mut commands) = (fs::read_to_string(root().join(page)).unwrap(), 0);
        for rest in text.split("```itype\n").skip(1) {
            let (source, rest) = rest.split_once("```").unwrap();
            let Some((_, console)) = rest.split_once("```console\n") else { continue };
            for shown in console.split_once("```").unwrap().0.split("$ itype ").skip(1) {
                let (command, output) = shown.split_once('\n').unwrap();
                let arguments: Vec<&str> = command.split(' ').collect();
                let ran = Folder::new().write(arguments[1], source).run(&arguments);
                assert_eq!(ran.out + &ran.err, output, "{page}: itype {command}");
                commands += 1;
            }
        }
        assert!(commands > 0, "{page}");
    }
}

/// Every answer of every case is computed afresh, written in, and must then be judged correct.
#[test]
fn computed_answers_pasted_back_are_correct() {
    for path in files_under("tests/conformance", "itype") {
        let text = fs::read_to_string(&path).unwrap();
        let tree = itype_syntax::parse(&text);
        let answers = tree.items.iter().filter_map(|item| item.question()?.answer.as_ref());
        let cuts: Vec<_> = answers
            .map(|answer| itype_analysis::Edit::new(answer.equals.to(answer.span), ""))
            .collect();
        let open =
            itype_analysis::Edit::apply(&cuts, &text, itype_syntax::Span::new(0, text.len()));
        let (before, after) = (check(&open), check(Folder::new().pipe(&["solve", "-"], &open).out));
        let (answers, statuses) = (before.questions("answer"), after.questions("status"));
        assert!(answers.iter().any(|&answer| answer != "-"), "{}", path.display());
        assert_eq!(answers.len(), statuses.len());
        for (answer, status) in
            answers.into_iter().zip(statuses).filter(|(answer, _)| *answer != "-")
        {
            assert_eq!(status, "correct", "{answer} in {}", path.display());
        }
    }
}
