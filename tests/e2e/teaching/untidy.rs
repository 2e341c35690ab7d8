//! A right answer, however untidily it is handed in, earns its points or is listed for review.

use super::{Class, Graded};

const KEEP: &str = "goal a -> b -> a";
const EMPTY: &str = "goal a -> b";
const BELOW: &str = "#subtype a & b <: a";
const EVAL: &str = r"#eval (\x. x) ((\x. x) z)";
const NORMAL: &str = "#normal a -> b & c";
const COUNT: &str = "#count a -> a -> a";
const INFER: &str = r"system ml #infer \x. x x";

#[derive(Clone, Copy, Debug, PartialEq)]
enum Outcome {
    Points,
    Review,
    Nothing,
}
use Outcome::{Nothing, Points, Review};

/// What came of a submission to a sheet of one exercise.
fn outcome(graded: &Graded) -> Outcome {
    match (graded.0["score"] == 1, graded.review().is_empty()) {
        (true, true) => Points,
        (false, false) => Review,
        (false, true) => Nothing,
        (true, false) => panic!("points need no review: {graded:?}"),
    }
}

/// `question` as the exercise `e`.
fn exercise(question: &str) -> String {
    let (context, statement) = question.split_at(question.find('#').unwrap_or(0));
    format!("{context}@exercise e {statement}")
}

/// Each case is a question and what follows its `=`. There `$Q` stands for the question again.
#[track_caller]
fn answers(expected: Outcome, cases: &[(&str, &str)]) {
    for (question, answer) in cases {
        let submission = format!("{} = {}", exercise(question), answer.replace("$Q", question));
        let graded = Class::new(&exercise(question)).grade(&submission);
        assert_eq!(outcome(&graded), expected, "{submission}\n{graded:?}");
    }
}

/// The same for whole files that answer [`KEEP`].
#[track_caller]
fn files(expected: Outcome, submissions: &[&str]) {
    let class = Class::new(&exercise(KEEP));
    for submission in submissions {
        let graded = class.grade(&submission.replace("$Q", KEEP));
        assert_eq!(outcome(&graded), expected, "{submission}\n{graded:?}");
    }
}

#[test]
fn what_is_left_around_an_answer_is_ignored() {
    answers(
        Points,
        &[
            (KEEP, r"? \x y. x"),
            (KEEP, "?\n  = \\x y. x"),
            (KEEP, r"= \x y. x."),
            (KEEP, r"`\x y. x`"),
            (BELOW, "?yes"),
            (BELOW, "yes?"),
            (EMPTY, "empty ?"),
            (EVAL, "?z"),
            (NORMAL, "(a -> b) & (a -> c) ?"),
        ],
    );
    answers(Review, &[(KEEP, r"\x y. x ?")]);
    answers(Nothing, &[(KEEP, r"? \x y. y"), (KEEP, r"\x y. ?"), (BELOW, "? no"), (KEEP, "?")]);
    files(Points, &[r"def k = \x y. x @exercise e $Q = ? k"]);
}

#[test]
fn a_verdict_may_have_capitals_and_a_remark() {
    answers(
        Points,
        &[
            (BELOW, "Yes"),
            (BELOW, "YES, since a & b is in a."),
            (EMPTY, "Empty"),
            (EMPTY, "empty\n  because the type b has no source"),
            (COUNT, "2 (the projections)"),
            (INFER, "Untypable"),
        ],
    );
    answers(Nothing, &[(BELOW, "No."), (KEEP, "Empty, as I see it"), (COUNT, "3 terms")]);
    answers(
        Review,
        &[
            (BELOW, "yes or no"),
            (BELOW, "no, yes"),
            (BELOW, "true"),
            (COUNT, "2 * 3"),
            (EMPTY, "uninhabited"),
            (EMPTY, r"empty or (\x. x)"),
            (INFER, "not typable"),
            (KEEP, r"inhabited by (\x y. x)"),
        ],
    );
}

#[test]
fn a_term_among_prose_or_with_a_slip_of_syntax_is_reviewed() {
    answers(
        Review,
        &[
            (KEEP, r"\x y. x (the first projection)"),
            (KEEP, "\\x y. x\n  I think"),
            (KEEP, r"Answer: \x y. x"),
            (KEEP, r"\x y -> x"),
            (KEEP, r"(\x y. x"),
            (KEEP, "?x. ?y. x"),
            (EVAL, "z by beta"),
            (EVAL, "(\\x. x) z\n  z"),
        ],
    );
    answers(Nothing, &[(KEEP, r"\x y. y (the second projection)"), (EVAL, "z w")]);
    files(Review, &["@exercise e $Q\n\\x y. x", r"def k = \x y x @exercise e $Q = k"]);
}

#[test]
fn joined_letters_are_read_apart_if_that_makes_the_answer_right() {
    let one = r"#eval (\x. x) (\f x. f x)";
    answers(
        Points,
        &[(one, "λfx.fx"), (KEEP, "λxy.x"), (KEEP, "? λxy.x"), ("goal a -> a", "λxs.xs")],
    );
    answers(Nothing, &[(one, "λfx.xf"), (KEEP, "λxy.y")]);
    files(
        Points,
        &["def k = λxy.x @exercise e $Q = k", "option names = letters @exercise e $Q = λxy.x"],
    );
    let class =
        Class::new(&format!("option names = letters @exercise e {EMPTY} @exercise f {one}"));
    let sheet = class.sheet(&[]).replacen('?', "Empty, I think", 1).replacen('?', "? λgy.gy", 1);
    class.grade(&sheet).assert_full_marks();
}

#[test]
fn a_chain_counts_if_every_link_holds() {
    answers(
        Points,
        &[
            (EVAL, r"(\x. x) z = z"),
            (EVAL, r"let i = \x. x in i z = (\x. x) z = z"),
            (NORMAL, "a -> c & b = (a -> c) & (a -> b)"),
            (KEEP, r"\x. \y. x = \x y. x"),
        ],
    );
    answers(Review, &[(EVAL, "w = z"), (KEEP, r"\x y. y = \x y. x"), (BELOW, "no = yes")]);
}

#[test]
fn an_answer_is_found_by_its_statement() {
    answers(Points, &[(BELOW, "?\n$Q = yes"), (BELOW, "?\n$Q = Yes"), (BELOW, "yes\n$Q = no")]);
    answers(Review, &[(BELOW, "no\n$Q = yes"), (BELOW, "?\n$Q = no\n$Q = yes")]);
    answers(Nothing, &[(BELOW, "?\n$Q = no")]);
    files(
        Points,
        &[
            r"goal a→b→a = \x y. x",
            r"@exercise E $Q = \x y. x",
            r"@excercise e $Q = \x y. x",
            r"@exercise e def k = \x y. x $Q = k",
        ],
    );
}

#[test]
fn a_statement_that_the_sheet_has_twice_is_told_by_its_place() {
    let class = Class::new(
        "@exercise early goal a assume p : a goal a = p section s @exercise late goal a end",
    );
    let sheet = class.sheet(&[]);
    let blank = class.grade(&sheet);
    assert_eq!((blank.statuses(), blank.review()), (vec!["open"; 2], vec![]));
    let below = sheet.replacen("= ?", "= ? goal a = empty", 1).replace("end", "goal a = (p) end");
    class.grade(&below).assert_full_marks();
    let adrift = class.grade("goal a = empty");
    assert_eq!((adrift.statuses(), adrift.review().len()), (vec!["missing"; 2], 2), "{adrift:?}");
}

#[test]
fn text_that_could_be_the_missing_answer_is_reviewed() {
    files(
        Review,
        &[
            r"@exercise e $Q = ? -- \x y. x",
            "-- $Q = \\x y. x\n@exercise e $Q = ?",
            r"@exercise e $Q = ?; \x y. x",
            r"def k = \x y. x @exercise e $Q = ?",
            r"@exercise e $Q = ? goal a -> (b -> a) = \x y. x",
            "@exercise e $Q = ?\nGoal a -> b -> a = \\x y. x",
        ],
    );
    files(Nothing, &["@exercise e $Q = ? -- no idea", "@exercise e $Q = ? #rank a = 0"]);

    let class =
        Class::new(&format!("@exercise one {BELOW}\n-- Is `a -> a` 1?\n@exercise two {EMPTY}"));
    let sheet = class.sheet(&["--student", "ada"]);
    assert_eq!(class.grade(&sheet).review(), [""; 0]);
    let listed = class.grade(&format!("{sheet}\n\nAnswers:\n1) yes\n2) empty"));
    assert_eq!(listed.review().len(), 2, "{listed:?}");
}

#[test]
fn several_answers_count_if_they_are_the_same_and_right() {
    let twice =
        |first: &str, second: &str| format!("@exercise e $Q = {first} @exercise e $Q = {second}");
    let (right, wrong) = (r"\x y. x", r"\x y. y");
    files(Points, &[&twice(right, right), &twice(right, "λu.λv.u"), &twice(r"\x. ?", right)]);
    files(Review, &[&twice(right, wrong), &twice(wrong, right), &twice("? empty", right)]);
    files(Review, &[&twice(right, r"(\k. k) (\x y. x)")]);
    files(Nothing, &[&twice(wrong, wrong), &twice(wrong, "empty")]);
}

fn grades(class: &Class, arguments: &[&str]) -> Vec<Graded> {
    let ran = class.0.run(&[&["grade", "master.itype", "--format", "json"], arguments].concat());
    assert_eq!(ran.status, 0, "{ran:?}");
    ran.json()["submissions"].as_array().unwrap().iter().cloned().map(Graded).collect()
}

#[test]
fn every_file_in_a_folder_is_graded_or_mentioned() {
    let class = Class::new(&exercise(BELOW));
    let solved = class.sheet(&["--solutions"]);
    for name in ["ada/sheet.itype", "ada/sheet (1).itype", "in/a.TXT", "in/b.Itype", "in/c.docx"] {
        class.0.write(name, &solved);
    }
    grades(&class, &["ada", "--per-folder"])[0].assert_full_marks();
    let rows = grades(&class, &["in"]);
    assert_eq!(Vec::from_iter(rows.iter().map(outcome)), [Points, Points, Review]);
    assert!(grades(&class, &["in", "--per-folder"])[0].review()[0].contains("c.docx"));
}

#[test]
fn a_legacy_code_page_loses_nothing_in_silence() {
    let class = Class::new(&format!("@exercise é {BELOW} @exercise keep {KEEP}"));
    let saved = |lambda: &[u8]| {
        let (below, keep) = (BELOW.as_bytes(), KEEP.as_bytes());
        [b"@exercise \xe9 ", below, b" = yes @exercise keep ", keep, b" = ", lambda, b"x y. x"]
            .concat()
    };
    class.0.write("latin.itype", saved(b"\\")).write("greek.itype", saved(b"\xeb"));
    let rows = grades(&class, &["latin.itype", "greek.itype"]);
    rows[0].assert_full_marks();
    assert_eq!(rows[1].statuses(), ["correct", "error"]);
    assert!(rows[1].review()[0].contains("UTF-8") && rows[1].review()[1].starts_with("keep:"));
}

#[test]
fn a_variant_under_the_name_of_another_student_is_reviewed() {
    let class = Class::new(&exercise(KEEP));
    let is_reviewed = |student: &str, name: &str| {
        class.0.write(name, class.sheet(&["--solutions", "--student", student]));
        let graded = grades(&class, &[name]).remove(0);
        assert_eq!(graded.0["score"], 1);
        !graded.review().is_empty()
    };
    assert!(is_reviewed("ada", "bob.itype") && is_reviewed("s1234", "s4321.itype"));
    for name in ["Ada", "sheet", "week1", "answers", "hw_2", "ada/mine", "ada/blatt"] {
        assert!(!is_reviewed("ada", &format!("{name}.itype")), "{name}");
    }
    assert!(!is_reviewed("s1234", "blatt.itype"));
}
