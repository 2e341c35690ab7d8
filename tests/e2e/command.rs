//! What each command prints, and how it ends.

use std::fs;
use std::path::MAIN_SEPARATOR;
use std::process::{Command, Stdio};

use serde_json::json;

use crate::support::{Folder, ITYPE, check, finish};

#[test]
fn text_shows_answers_and_errors() {
    let text = "goal twice : (a -> a) -> a -> a\n#normal α → β ∧ γ\ngoal g : (a & b -> c) -> a & b -> c\n\
                goal (a -> a) & (a -> b) = \\x. x\ngoal (a -> b) -> b\n#check \\x. x : a -> b\n#rank a = 0\n";
    let ran = Folder::new().write("week3.itype", text).run(&["check", "week3.itype"]);
    assert_eq!(ran.status, 1);
    insta::assert_snapshot!(format!("{text}\n{}", ran.out));
}

#[test]
fn json_has_the_documented_shape() {
    let ran = Folder::new()
        .write("a.itype", "-- 𝛼\n/* 𝛼 */ goal twice : a -> a\n")
        .run(&["check", "--format", "json", "a.itype"]);
    let diagnostic = json!({
        "code": "open-goal", "severity": "info", "message": "this goal is open, and has an inhabitant: `\\x. x`",
        "start": {"line": 2, "column": 14}, "end": {"line": 2, "column": 19},
    });
    let question =
        json!({"line": 2, "kind": "goal", "name": "twice", "status": "open", "answer": "\\x. x"});
    assert_eq!(
        ran.json(),
        json!({"version": 1, "files": [{"path": "a.itype", "questions": [question], "diagnostics": [diagnostic]}]})
    );
}

#[test]
fn every_status() {
    let checked = check(
        "def id = \\x. x\ngoal a -> a = ?\ngoal (a -> a) -> a -> a = \\f. id\ngoal b -> a -> a = \\y. ?\ngoal a = inhabited\ngoal (a\n\
         #ski (\\x. x x) (\\x. x x) = S\n#eval id\noption assist = check\n#rank a = 0\ngoal a -> a",
    );
    assert_eq!(
        checked.questions("status"),
        ["open", "correct", "open", "wrong", "error", "unknown", "open", "open", "open"]
    );
    assert_eq!(
        checked.questions("answer"),
        ["\\x. x", "-", "\\y x. x", "-", "-", "-", "\\x. x", "-", "-"]
    );
}

#[test]
fn github_annotations_are_escaped() {
    let ran = Folder::new()
        .write("a,b%.itype", "goal a --> a\ngoal a -> b = \\x\n  y. x")
        .run(&["check", "--format", "github", "."]);
    let lines: Vec<&str> = ran.out.lines().collect();
    assert_eq!(
        lines[0],
        "::error file=a%2Cb%25.itype,line=1,col=8,endColumn=11,title=syntax::a,b%25.itype:1: `-->` is neither an arrow nor a comment%0Awrite `->`"
    );
    assert!(lines[1].starts_with("::error file=a%2Cb%25.itype,line=3,col=3,"), "{}", lines[1]);
}

#[test]
fn exit_statuses() {
    let folder = Folder::new();
    folder
        .write("good.itype", "goal a -> a")
        .write("warned.itype", "goal a")
        .write("sub/bad.itype", "goal")
        .write(".hidden/bad.itype", "goal");
    for (arguments, status) in [
        (&["check", "good.itype", "warned.itype"][..], 0),
        (&["check", "--deny-warnings", "good.itype"], 0),
        (&["check", "--deny-warnings", "warned.itype"], 1),
        (&["check", "--deny-warnings", "--budget", "1", "good.itype"], 1),
        (&["check", "."], 1),
        (&["check", "missing.itype", "sub"], 2),
        (&["check"], 2),
        (&["solve", "sub"], 2),
        (&["solve", "sub/bad.itype"], 1),
        (&["explain", "good.itype", "7"], 2),
        (&["completions", "zsh"], 0),
    ] {
        assert_eq!(folder.run(arguments).status, status, "{arguments:?}");
    }
    let ran = folder.run(&["check", "--format", "json", "missing.itype", "."]);
    assert_eq!(ran.json()["files"].as_array().unwrap().len(), 3);
    assert_eq!(ran.err, "error: can't read `missing.itype`: there is no such file\n");
}

#[cfg(windows)]
#[test]
fn wildcards_are_expanded() {
    let folder = Folder::new();
    for name in ["handed in/b.itype", "handed in/a.itype", "handed in/.hidden", "other.itype"] {
        folder.write(name, "goal a -> a");
    }
    let files = folder.run(&["check", "--format", "json", "handed in/*"]).json()["files"].take();
    let paths: Vec<_> = files.as_array().unwrap().iter().map(|file| &file["path"]).collect();
    assert_eq!(paths, [r"handed in\a.itype", r"handed in\b.itype"]);
    let ran = folder.run(&["check", "gone/*"]);
    assert!(ran.status == 2 && ran.err.contains("can't read `gone/*`"), "{ran:?}");
}

#[test]
fn solve_changes_nothing_but_the_answers() {
    let before = "goal  a->a -- why\r\ngoal α → α = ? ;\r\ngoal (a -> a) -> b -> a = \\f y. f ?\r\ngoal ((a -> a) -> b) -> b = \\f. f?\r\n#rank a=?goal a";
    let after = "goal  a->a = \\x. x -- why\r\ngoal α → α = λx. x ;\r\ngoal (a -> a) -> b -> a = \\f y. f ?\r\ngoal ((a -> a) -> b) -> b = \\f. f(\\x. x)\r\n#rank a= 0 goal a = empty";
    let folder = Folder::new();
    assert_eq!(folder.write("a.itype", before).run(&["solve", "a.itype"]).out, after);
    assert_eq!(folder.run(&["solve", "--write", "a.itype"]).out, "");
    assert_eq!(fs::read_to_string(folder.path("a.itype")).unwrap(), after);
}

#[test]
fn fmt_checks_and_rewrites() {
    let folder = Folder::new();
    let ran = folder.write("a.itype", "goal  a->a").run(&["fmt", "--check", "."]);
    assert_eq!((ran.status, ran.out), (1, format!(".{MAIN_SEPARATOR}a.itype is not formatted\n")));
    assert_eq!(folder.run(&["fmt", "--unicode", "a.itype"]).status, 0);
    assert_eq!(fs::read_to_string(folder.path("a.itype")).unwrap(), "goal a → a\n");
    assert_eq!(folder.run(&["fmt", "--check", "."]).status, 0);
    let ran = folder.pipe(&["fmt", "-"], "goal  a\ngoal  (b\n");
    assert_eq!((ran.status, ran.out.as_str()), (1, "goal a\ngoal  (b\n"));
    assert!(ran.err.contains("expected `)`"), "{}", ran.err);
}

#[test]
fn explain_gives_a_derivation_or_a_reason() {
    let folder = Folder::new();
    folder.write("a.itype", "goal a & (a -> b)\n  -> b\n#subtype a <: a & b\n");
    insta::assert_snapshot!(
        ["2", "3"].map(|line| folder.run(&["explain", "a.itype", line]).out).join("\n")
    );
    assert!(
        folder
            .run(&["explain", "--format", "latex", "a.itype", "1"])
            .out
            .contains("\\begin{prooftree}")
    );
    assert!(
        folder.run(&["explain", "--format", "html", "a.itype", "3"]).out.contains("has no cover")
    );
}

#[test]
fn colour_follows_the_environment() {
    let is_coloured = |variables: &[(&str, &str)]| {
        let mut command = Command::new(ITYPE);
        command.args(["check", "-"]).env_clear().envs(variables.iter().copied());
        finish(&mut command, b"goal").out.contains('\u{1b}')
    };
    assert!(!is_coloured(&[]));
    assert!(is_coloured(&[("CLICOLOR_FORCE", "1")]));
    assert!(!is_coloured(&[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")]));
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = Folder::new();
    folder.write("a.itype", "goal a -> a\n".repeat(5000));
    for command in ["check", "solve"] {
        let mut child = Command::new(ITYPE)
            .arg(command)
            .arg(folder.path("a.itype"))
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        drop(child.stdout.take());
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
    }
}

#[test]
fn only_a_goal_that_is_found_or_confirmed_empty_says_whether_it_is_certified() {
    let has_field = |text: &str| {
        crate::support::check(text).0["questions"][0].get("certified").map(|it| it.is_boolean())
    };
    for system in ["intersection", "ml", "fsub\natom a", "fomega\natom a"] {
        for goal in ["goal a", "goal a = empty"] {
            assert_eq!(has_field(&format!("system {system}\n{goal}")), Some(true), "{system}");
        }
    }
    let others = [
        "goal a -> a",
        "goal a -> a = empty",
        "goal a = inhabited",
        "goal a -> b = \\x. ?",
        "#count a",
    ];
    let withheld = ["option assist = check\ngoal a", "option assist = check\ngoal a = empty"];
    for text in others.into_iter().chain(withheld) {
        assert_eq!(has_field(text), None, "{text}");
    }
}

#[test]
fn an_empty_intersection_goal_is_certified_unless_too_many_assumptions_are_in_scope() {
    let certified = |assumptions: usize| {
        let assumed = (0..assumptions).map(|at| format!("assume f{at} : a{at} -> a{}\n", at % 2));
        let text = assumed.collect::<String>() + "goal a0";
        crate::support::check(&text).0["questions"][0]["certified"].as_bool()
    };
    assert_eq!([1, 64, 65, 256, 257].map(certified), [true, true, true, true, false].map(Some));
}
