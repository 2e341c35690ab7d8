//! Each student gets their own grade and nobody else's, in the shape that a platform imports.

use super::{Class, WEEK, rows, zip};

fn with_roster(roster: &str) -> Class {
    let class = Class::new(WEEK);
    class.0.write("roster.csv", roster);
    class
}

const PAIR: &str = "name,id\nAda Lovelace,s1001\nBob Stone,s1002\n";

#[test]
fn a_name_is_matched_however_it_is_written() {
    let class = with_roster(
        "name,id,email\nИванов Пётр Ильич,s1001,\nΝίκος Παπάς,s1002,\nZoë O'Neil-Smith,s1003,\n\
         Michał Żak,s1004,\n王小明,s1005,\nAda Lovelace,s1006,ada@x.org\nBob Stone,s1007,\nCy Young,s1008,\n",
    );
    let names = [
        "Петр Иванов_1_assignsubmission_file_/a.itype",
        "ΠΑΠΑΣ ΝΙΚΟΣ_2_assignsubmission_file_a.itype",
        "oneilsmithzoe\u{308}_LATE_3_77_a.itype",
        "week1-zak_michal.itype",
        "王小明/a.itype",
        "ADA@x.org.itype",
        "s1007 second try.itype",
    ];
    class.0.write("in.zip", zip(&names.map(|name| (name, WEEK))));
    let mut expected: Vec<_> = (1..8).map(|n| format!("s100{n} 3")).collect();
    expected.push("s1008 0 nothing was handed in".to_owned());
    assert_eq!(rows(&class.grade_class(&["in.zip", "--format", "json"])), expected);
}

#[test]
fn a_doubtful_match_is_given_to_nobody() {
    let class = with_roster("name,id\nJan Nowak,s1\nJan Nowak,s2\nAda,s3\nBob Stone,s4\n");
    let files = [
        ("Ada Byron.itype", WEEK.to_owned()),
        ("Bob Stone_5_assignsubmission_file_/a.itype", WEEK.to_owned()),
        ("Bob Stone_6_assignsubmission_file_/a.itype", WEEK.to_owned()),
        ("Eve Adams_7_assignsubmission_file_/Ada.itype", class.solved("s3")),
        ("Jan Nowak_8_assignsubmission_file_/a.itype", WEEK.to_owned()),
    ];
    class.0.write("in.zip", zip(&files));
    let rows = rows(&class.grade_class(&["in.zip", "--format", "json"]));
    assert!(
        rows[..4].iter().all(|row| row.contains(" 0 no submission is clearly theirs")),
        "{rows:#?}"
    );
    let contested = "- 3 another submission also fits Bob Stone (s4)";
    assert_eq!(
        rows[4..],
        [
            "- 3 it fits nobody on the roster",
            contested,
            contested,
            "- 3 it fits nobody on the roster; it is the variant of `s3`",
            "- 3 it is ambiguous: it may be from Jan Nowak (s1) or Jan Nowak (s2)",
        ]
    );
}

#[test]
fn the_student_line_serves_where_the_name_says_nothing() {
    let class = with_roster(PAIR);
    class
        .0
        .write("in/sheet (2).itype", class.solved("s1001"))
        .write("in/sheet.itype", class.solved("s1002"));
    assert_eq!(rows(&class.grade_class(&["in", "--format", "json"])), ["s1001 3", "s1002 3"]);
}

#[test]
fn someone_elses_variant_is_flagged_whatever_its_first_line_says() {
    let class = with_roster(PAIR);
    let adas = class.solved("s1001");
    for copy in
        [adas.clone(), adas.replace("s1001", "s1002"), adas.replace("-- student: s1001", "")]
    {
        class.0.write("in/s1001.itype", &adas).write("in/Bob Stone/s1001.itype", copy);
        assert_eq!(
            rows(&class.grade_class(&["in", "--format", "json", "--feedback-folder", "back"])),
            ["s1001 3", "s1002 3 it is someone else's variant: that of Ada Lovelace (s1001)"]
        );
        assert_eq!(class.read("back/s1002.txt"), "Your teacher has to look at this submission.\n");
        assert!(
            class.grade_class(&["in", "--format", "moodle"]).out.ends_with("Bob Stone,s1002,,\n")
        );
    }
}

#[test]
fn everyone_gets_a_row_and_a_feedback_file() {
    let class = with_roster(PAIR);
    class.0.write("in/ada lovelace.itype", WEEK.replace("= no", "= yes"));
    let ran = class.grade_class(&["in", "--feedback-folder", "back"]);
    insta::assert_snapshot!(ran.out, @r"
    student               total  flip  narrow
    Ada Lovelace (s1001)    2/3     2       0
    Bob Stone (s1002)       0/3     -       -

    to review:
      Bob Stone (s1002): nothing was handed in
    ");
    let feedback = class.read("back/s1001.txt");
    assert!(
        feedback.starts_with("Score: 2/3")
            && feedback.contains("narrow: 0/1, the answer is not `yes`")
    );
    assert_eq!(class.read("back/s1002.txt"), "No submission of yours was found.\n");
    let csv = class.grade_class(&["in", "--format", "csv"]).out;
    assert!(
        csv.starts_with("path,student,name,email,score,max_score,flip,narrow,review\n"),
        "{csv}"
    );
    assert!(csv.ends_with("\n,s1002,Bob Stone,,0,3,0,0,nothing was handed in\n"), "{csv}");

    class.0.write("each/ada/a.itype", WEEK).write("each/bob/a.itype", WEEK);
    class.0.run(&["grade", "master.itype", "each", "--feedback-folder", "plain"]);
    assert_eq!(class.list("plain"), ["ada_a.txt", "bob_a.txt"]);
}

const WORKSHEET: &str = "\
Identifier,Full name,Email address,Status,Grade,Maximum Grade,Last modified (grade),Feedback comments
Participant 11,Jan Nowak,j1@x.org,Submitted,,100.00,-,
Participant 12,Jan Nowak,j2@x.org,Submitted,,100.00,-,
Participant 13,Cy Young,cy@x.org,No submission,40.00,100.00,-,On paper
";

#[test]
fn moodles_worksheet_comes_back_filled_in() {
    let class = with_roster(WORKSHEET);
    let files = [
        (
            "Jan Nowak_11_assignsubmission_file_/a.itype",
            class.solved("j1@x.org").replace("= no", "= yes"),
        ),
        ("Jan Nowak_12_assignsubmission_file_/a.itype", class.solved("j2@x.org")),
    ];
    class.0.write("in.zip", zip(&files));
    let ran = class.grade_class(&["in.zip", "--format", "moodle"]);
    let (lines, given): (Vec<_>, Vec<_>) = (ran.out.lines().collect(), WORKSHEET.lines().collect());
    assert_eq!([lines[0], lines[3]], [given[0], given[3]]);
    assert!(lines[1].starts_with(
        "Participant 11,Jan Nowak,j1@x.org,Submitted,66.67,100.00,-,\"Score: 2/3<br>"
    ));
    assert!(lines[2].contains(",100,100.00,"), "{ran:?}");
    assert!(
        ran.err.contains("scaled to the assignment's 100")
            && ran.err.contains("nothing was handed in")
    );

    // The numbers of another assignment's worksheet are other people's.
    class.0.write("in.zip", zip(&[("Cy Young_11_assignsubmission_file_/a.itype", WEEK)]));
    assert!(
        rows(&class.grade_class(&["in.zip", "--format", "json"]))[3]
            .starts_with("- 3 it is ambiguous")
    );
}

#[test]
fn canvas_gets_its_own_columns_back() {
    let class = with_roster(
        "Student,ID,SIS User ID,SIS Login ID,Section,Week 1 (900),Current Score\n\
         ,,,,,Manual Posting,\n    Points Possible,,,,,6.00,(read only)\n\
         \"Lovelace, Ada\",41,s1001,ada,A,,\n\"Stone, Bob\",42,s1002,bob,A,EX,\n",
    );
    let files = [
        ("lovelaceada_LATE_41_700_a.itype", "@exercise narrow #subtype d & e -> p <: d -> p = no"),
        (
            "lovelaceada_LATE_41_701_b.itype",
            "@exercise flip goal flip : (a -> b -> c) -> b -> a -> c = \\f y x. f x y",
        ),
        ("stonebob_43_702_a.itype", WEEK),
    ];
    class.0.write("in.zip", zip(&files));
    let ran = class.grade_class(&["in.zip", "--format", "canvas", "--assignment", "week 1"]);
    insta::assert_snapshot!(ran.out, @r#"
    Student,ID,SIS User ID,SIS Login ID,Section,Week 1 (900)
    Points Possible,,,,,6
    "Lovelace, Ada",41,s1001,ada,A,6
    "Stone, Bob",42,s1002,bob,A,EX
    "#);
    assert!(ran.err.contains("stonebob_43_702_a.itype: it fits nobody"), "{ran:?}");

    class.0.write("roster.csv", PAIR);
    let ran = class.grade_class(&["in.zip", "--format", "canvas"]);
    assert!(ran.out.contains("\nAda Lovelace,,s1001,,,3\n"), "{ran:?}");
}

#[test]
fn a_folder_around_the_whole_class_is_nobodys() {
    let class = with_roster("name,login\nStudent 1,ada\nStudent 2,bob\nThe Teacher,tom\n");
    class.0.write("tom/in.zip", zip(&[("ada.itype", WEEK), ("student2_42_700_a.itype", WEEK)]));
    let ran = class.grade_class(&["tom/in.zip", "--format", "json"]);
    assert_eq!(rows(&ran), ["ada 3", "bob 3", "tom 0 nothing was handed in"]);
    let mistyped = class.grade_class(&["tom/im.zip", "--feedback-folder", "back"]);
    assert!(mistyped.status == 2 && !class.0.path("back").exists(), "{mistyped:?}");
}
