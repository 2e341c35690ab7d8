//! Nothing in a file or in its name can steer the terminal that shows a report.

use crate::support::Folder;

/// Escapes in their 7-bit and 8-bit forms, a bell, a backspace, and changes of direction.
const STEERING: &str = "\u{1b}[2J\u{9b}31m\u{7}\u{8}\u{7f}\u{202e}\u{2066}\u{200f}\u{61c}";

#[track_caller]
fn assert_harmless(folder: &Folder, arguments: &[&str]) {
    let ran = folder.run(arguments);
    let shown = ran.out + &ran.err;
    let steers = |c: char| !c.is_ascii_graphic() && STEERING.contains(c);
    assert!(!shown.contains(steers) && shown.contains('\u{fffd}'), "{arguments:?}: {shown:?}");
}

#[test]
fn comments_and_texts_are_made_printable() {
    let folder = Folder::new();
    folder.write("open.itype", format!("goal a /* {STEERING} */ -> a\n"));
    assert_harmless(&folder, &["check", "open.itype"]);
    folder.write("bad.itype", format!("import \"{STEERING}\"\n@exercise e goal a {STEERING}\n"));
    for command in [
        "check bad.itype",
        "check bad.itype --format github",
        "solve --write bad.itype",
        "explain bad.itype 2",
        "fmt --check bad.itype",
        "sheet bad.itype",
        "grade bad.itype open.itype",
    ] {
        assert_harmless(&folder, &command.split(' ').collect::<Vec<_>>());
    }
}

#[cfg(unix)]
#[test]
fn file_names_are_made_printable() {
    let (name, empty) = (&format!("{STEERING}.itype"), &format!("{STEERING}/"));
    let folder = Folder::new();
    folder.write("master.itype", "@exercise e goal a -> a").write(&format!("{empty}notes"), "");
    folder.write(name, "goal  a -> a\ngoal (");
    for arguments in [
        &["check", name][..],
        &["check", "--format", "github", name],
        &["check", empty],
        &["check", &format!("missing{name}")],
        &["fmt", "--check", name],
        &["explain", name, "9"],
        &["solve", "--write", name],
        &["solve", "master.itype", name],
        &["sheet", name],
        &["grade", "master.itype", name, empty],
    ] {
        assert_harmless(&folder, arguments);
    }
    assert_eq!(folder.run(&["check", "--format", "json", name]).json()["files"][0]["path"], **name);
}

#[test]
fn a_mark_stays_under_its_text() {
    let ran = Folder::new().pipe(&["check", "-"], "goal /* \u{1b}\u{9b} */ a --> a");
    let column = |mark| {
        ran.out.lines().rev().find_map(|line| Some(line[..line.find(mark)?].chars().count()))
    };
    assert_eq!(column("^^^").unwrap(), column("--> a").unwrap(), "{}", ran.out);
}

#[test]
fn a_file_that_is_printed_keeps_its_content() {
    let text = format!("-- {STEERING}\ngoal a -> a = \\x. x\n");
    for command in ["solve", "fmt"] {
        assert_eq!(Folder::new().pipe(&[command, "-"], &text).out, text);
    }
}
