//! A roster is read however it was saved, and gives each student a variant.

use encoding_rs::{WINDOWS_1250, WINDOWS_1251, WINDOWS_1252};

use super::{Class, WEEK};
use crate::support::Ran;

fn hand_out(roster: impl AsRef<[u8]>, flags: &[&str]) -> (Class, Ran) {
    let class = Class::new(WEEK);
    class.0.write("roster.csv", roster);
    let command = ["sheet", "master.itype", "--roster", "roster.csv", "--output", "out"];
    let ran = class.0.run(&[&command, flags].concat());
    (class, ran)
}

#[track_caller]
fn students(roster: impl AsRef<[u8]>, flags: &[&str]) -> Vec<String> {
    let (_, ran) = hand_out(roster, flags);
    assert_eq!(ran.status, 0, "{ran:?}");
    ran.out.lines().map(|line| line.split_once('\t').unwrap().1.to_owned()).collect()
}

#[test]
fn each_student_gets_the_variant_of_their_id() {
    let (class, ran) = hand_out("name,id\nAda Lovelace,s1\nBob Stone,s2\n", &[]);
    assert_eq!((ran.status, &*ran.err), (0, ""));
    assert_eq!(class.list("out"), ["s1.itype", "s2.itype"]);
    assert_eq!(class.read("out/s2.itype"), class.sheet(&["--student", "s2"]));
}

#[test]
fn delimiters_titles_and_headings_are_found() {
    for roster in [
        "Name,ID\nAda Lovelace,s1\nBob Stone,s2\n",
        "\u{feff}Types, autumn\r\n\r\nFirst name;Surname;Student ID\r\nAda;Lovelace;s1\r\n;;\r\nBob;Stone;s2\r\n",
        "sep=;\nNo;Name;Last name;ID number\n1;Ada;Lovelace;s1\n2;Bob;Stone;s2",
        "Students\rФИО\tНомер зачетки\rAda Lovelace\ts1\rBob Stone\ts2\r",
        "Név;Kód\nAda Lovelace;s1\nBob Stone;s2\n",
        "1,Ada,Lovelace,s1\n2,Bob,Stone,s2\n",
        "name,id,group\nAda Lovelace,s1,A\nBob Stone,s2,A\nAda Lovelace,s1,B\n",
    ] {
        assert_eq!(students(roster, &[]), ["Ada Lovelace (s1)", "Bob Stone (s2)"], "{roster}");
    }
    assert_eq!(students("ada\nbob\n", &[]), ["ada", "bob"]);
    assert_eq!(students("Name\nLovelace, Ada\nStone, Bob\n", &[]), ["Lovelace, Ada", "Stone, Bob"]);
    let partial = "name,id,email\nAda,s1,a@x.org\nBob,-,b@x.org\n";
    assert_eq!(students(partial, &[]), ["Ada (s1)", "Bob (b@x.org)"]);
    assert_eq!(students(partial, &["--id-column", "Email"]), ["Ada (a@x.org)", "Bob (b@x.org)"]);
}

#[test]
fn encodings_are_detected_or_given() {
    for (encoding, names) in [
        (WINDOWS_1250, ["Michał Wiśniewski", "Zofia Dąbrowska"]),
        (WINDOWS_1251, ["Иван Петров", "Мария Смирнова"]),
        (WINDOWS_1252, ["José Muñoz", "Françoise Müller"]),
    ] {
        let text = format!("name\r\n{}\r\n", names.join("\r\n"));
        let legacy = encoding.encode(&text).0;
        assert_eq!(students(&legacy, &[]), names);
        assert!(hand_out(&legacy, &[]).1.err.contains(encoding.name()));
        assert_eq!(students(&legacy, &["--roster-encoding", encoding.name()]), names);
        let wide: Vec<u8> =
            format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
        assert_eq!(students(wide, &[]), names);
    }
}

#[test]
fn a_faulty_roster_is_refused_with_its_line() {
    for (roster, why) in [
        ("name,id\n", "it lists no students"),
        ("PK\u{3}\u{4}\0\0", "save it from the spreadsheet as CSV"),
        ("name\nAda Byron\nBob\nAda Byron\n", "lines 2 and 4 are both `Ada Byron`"),
        ("name,id\r\nAda,s1\r\nBob,S1\r\n", "lines 2 and 3 are both"),
        ("name,id\nAda,s1\nStone, Bob,s2\n", "line 3 doesn't fit"),
        ("name,id\n\"Ada,s1\nBob,s2\n", "line 2 doesn't fit"),
    ] {
        let (class, ran) = hand_out(roster, &[]);
        assert!(ran.status == 2 && ran.err.contains(why), "{roster}: {ran:?}");
        assert!(!class.0.path("out").exists());
    }
}

#[test]
fn file_names_are_safe_and_distinct() {
    let long = "я".repeat(300);
    let (class, ran) =
        hand_out(format!("id\n../../up\nCON\nnul.x\na/b\na:b\nA?B\n-rf\n{long}1\n{long}2\n"), &[]);
    assert_eq!(ran.status, 0, "{ran:?}");
    let names = class.list("out");
    let distinct: std::collections::HashSet<_> = names.iter().map(|it| it.to_lowercase()).collect();
    assert_eq!(distinct.len(), 9, "{names:?}");
    assert!(names.iter().all(|name| name.len() < 120));
    for expected in ["up.itype", "_CON.itype", "_nul.x.itype", "rf.itype"] {
        assert!(names.iter().any(|name| name == expected), "{names:?}");
    }
}

#[test]
fn no_input_is_overwritten() {
    let class = Class::new(WEEK);
    class.0.write("roster.csv", "id\nada\nmaster\n").write("in/ada.txt", WEEK);
    for arguments in [
        &["sheet", "master.itype", "--output", "."][..],
        &["grade", "master.itype", "in", "--output", "roster.csv"],
        &["grade", "master.itype", "in", "--feedback-folder", "in/feedback"],
        &["grade", "master.itype", "in/ada.txt", "--feedback-folder", "in"],
    ] {
        let ran = class.0.run(&[arguments, &["--roster", "roster.csv"]].concat());
        assert_eq!(ran.status, 2, "{ran:?}");
    }
    assert_eq!(class.list(""), ["in", "master.itype", "roster.csv"]);
    assert_eq!(class.list("in"), ["ada.txt"]);
    assert_eq!([class.read("master.itype"), class.read("in/ada.txt")], [WEEK; 2]);
}
