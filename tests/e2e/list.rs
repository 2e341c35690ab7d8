//! `itype list`.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use crate::support::{Folder, ITYPE, Ran};

const NUMERALS: &str = "goal (a -> a) -> a -> a";
const TREES: &str = "goal (a -> a -> a) -> a -> a";

/// Lists the last line of `text`.
fn list(text: &str, flags: &[&str]) -> Ran {
    let line = text.lines().count().to_string();
    Folder::new().pipe(&[&["list", "-", &line], flags].concat(), text)
}

#[test]
fn it_stops_at_the_count_or_where_the_inhabitants_end() {
    for (text, flags, expected) in [
        (NUMERALS, &["--count", "3"][..], "\\f x. x\n\\f x. f x\n\\f x. f (f x)\n"),
        (NUMERALS, &["--count", "0"], ""),
        ("goal a -> a -> a = \\x y. y", &[], "\\x y. x\n\\x y. y\n"),
        ("#list 1 : a -> a -> a", &[], "\\x y. x\n"),
        ("#list 1 : x : a, y : a |- a", &["--count", "7"], "x\ny\n"),
        ("system simple\ngoal a -> a + a", &[], "\\x. inl x\n\\x. inr x\n"),
        ("def k : a -> a -> a = \\u v. ?", &[], "\\u v. u\n\\u v. v\n"),
    ] {
        let ran = list(text, flags);
        assert_eq!((ran.status, &*ran.out, &*ran.err), (0, expected, ""), "{text}");
    }
}

#[test]
fn it_says_why_there_is_nothing_to_list() {
    for (text, status, message) in [
        ("goal a -> b", 0, "this goal is empty"),
        ("goal a -> b = \\x. ?", 0, "no term can fill this hole"),
        ("option budget = 5\ngoal a -> a", 0, "gave up"),
        ("goal a -> a = \\x y. ?", 1, "type-error"),
        ("goal a ->", 1, "syntax"),
        ("option assist = check\ngoal a -> a", 1, "`option assist` switches answers off"),
        ("#eval x", 2, "there is no goal or `#list` on line 1"),
        ("goal a -> a\n\n", 2, "there is no goal or `#list` on line 2"),
    ] {
        let ran = list(text, &[]);
        assert_eq!((ran.status, &*ran.out), (status, ""), "{text}");
        assert!(ran.err.contains(message), "{}", ran.err);
    }
}

#[test]
fn the_budget_is_for_each_term() {
    let ran = list(TREES, &["--budget", "5000", "--count", "20000"]);
    assert_eq!((ran.out.lines().count(), &*ran.err), (20_000, ""));
    // The numerals grow until one alone takes more.
    let ran = list(NUMERALS, &["--budget", "5000"]);
    assert!(ran.out.lines().count() > 100 && ran.err.contains("there may be more"), "{}", ran.err);
}

#[test]
fn json_has_a_line_for_each_term_and_one_for_the_end() {
    let json = |text, flags: &[&str]| list(text, &[&["--format", "json"], flags].concat()).out;
    let first = "{\"term\":\"\\\\f x. x\"}\n{\"end\":\"stopped\",\"count\":1}\n";
    assert_eq!(json(NUMERALS, &["--count", "1"]), first);
    assert_eq!(json("goal x : a |- a", &[]), "{\"term\":\"x\"}\n{\"end\":\"all\",\"count\":1}\n");
    assert_eq!(json("goal a", &[]), "{\"end\":\"empty\",\"count\":0}\n");
}

#[test]
fn an_endless_list_ends_quietly_when_its_reader_leaves() {
    let folder = Folder::new();
    folder.write("trees.itype", TREES);
    let mut command = Command::new(ITYPE);
    command.arg("list").arg(folder.path("trees.itype")).arg("1");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let first = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    let ended = child.wait_with_output().unwrap();
    assert_eq!((&*first, ended.status.code(), &*ended.stderr), ("\\f x. x", Some(0), &[][..]));
}
