//! Each student's own variant.

use std::collections::HashSet;

use super::Class;

const MASTER: &str = r#"atom Nat <: t
assume p : t & (Nat -> b)
@exercise normal @hint "Start from `b & c`, not from `\b. b` or `p`."
#normal a -> b & c & (d -> Nat & e)
@exercise self goal a & (a -> b) -> b = \x. x x
"#;

fn solutions(class: &Class, student: &str) -> String {
    class.sheet(&["--solutions", "--student", student])
}

#[test]
fn a_variant_is_stable_even_when_the_master_grows() {
    let sheet = Class::new(MASTER).sheet(&["--student", "ada"]);
    insta::assert_snapshot!(sheet, @r#"
    -- student: ada

    option assist = check

    atom Nat <: r
    assume p : (Nat -> u) & r
    @exercise normal @hint "Start from `u & w`, not from `\b. b` or `p`."
    #normal q -> (e -> p & Nat) & w & u = ?
    @exercise self goal (q -> u) & q -> u = ?
    "#);
    let grown = Class::new(&format!("{MASTER}@exercise more #rank q & r\n"));
    assert!(grown.sheet(&["--student", "ada"]).starts_with(&sheet));
}

#[test]
fn variants_differ_and_each_is_found_again() {
    let class = Class::new(MASTER);
    let mut seen = HashSet::new();
    for student in ["ada", "bob", "c@example.org", "1234", "Жанна д'Арк", "> -- /*"] {
        let solved = solutions(&class, student);
        assert!(seen.insert(solved.split_once('\n').unwrap().1.to_owned()));
        let graded = class.grade(&solved);
        graded.assert_full_marks();
        assert_eq!(graded.0["student"], student);
    }
}

#[test]
fn claiming_another_variant_gains_nothing() {
    let class = Class::new(MASTER);
    let graded = class.grade(&solutions(&class, "ada").replace("student: ada", "student: bob"));
    assert_eq!(graded.statuses()[0], "wrong");
    assert!(graded.review()[0].contains("edited"));

    class.0.write("copied.itype", solutions(&class, "ada"));
    let forced = class.0.run(&[
        "grade",
        "master.itype",
        "copied.itype",
        "--student",
        "bob",
        "--format",
        "json",
    ]);
    assert_eq!(forced.json()["submissions"][0]["exercises"][0]["status"], "wrong");
    let twins = class.0.write("ada.itype", solutions(&class, "ada")).run(&[
        "grade",
        "master.itype",
        "ada.itype",
        "copied.itype",
    ]);
    assert_eq!(twins.out.matches("also the variant of `ada`").count(), 2, "{twins:?}");
}

#[test]
fn without_its_first_line_a_variant_is_found_by_the_name_of_the_file() {
    let class = Class::new(MASTER);
    class
        .grade(&solutions(&class, "handed-in").replace("-- student: handed-in", ""))
        .assert_full_marks();
    class
        .grade(&format!("-- student: my name\n{}", class.sheet(&["--solutions"])))
        .assert_full_marks();
}

#[test]
fn an_id_is_one_line() {
    let ran = Class::new(MASTER).0.run(&["sheet", "master.itype", "--student", "a\nassume x : a"]);
    assert!(ran.status == 2 && ran.err.contains("one line"), "{ran:?}");
}

#[test]
fn prose_has_its_type_names_renamed_and_never_its_term_variables() {
    const TERM: &str = r"#eval (\a b. a) b";
    const TYPE: &str = "#rank a -> b";
    // For Ada, the types `a` and `b` become `q` and `u`.
    for (question, prose, renamed) in [
        (TERM, "Do not capture `b`.", "Do not capture `b`."),
        (TERM, "`a -> b` is a type.", "`q -> u` is a type."),
        (TYPE, "From `a` to `b`.", "From `q` to `u`."),
        (TYPE, "`a -> T`, for any `T`.", "`q -> T`, for any `T`."),
        (TYPE, r"`\x. a b` and `f a`.", r"`\x. a b` and `f a`."),
        (TYPE, r"In `\b. b`, `b` is bound.", r"In `\b. b`, `b` is bound."),
        (TYPE, "`a : a, b : b |- a : a`", "`a : q, b : u |- a : q`"),
        (TYPE, r"`\a : a -> b. a`", r"`\a : q -> u. a`"),
        (TYPE, r"`(\a. a) b -> b`", r"`(\a. a) b -> b`"),
        (TYPE, "`{a : b}`", "`{a : u}`"),
        (r"goal a -> b -> a = \a y. a", "`a`, not `b`.", "`a`, not `u`."),
    ] {
        for exercise in
            [format!("--- {prose}\n@exercise e {question}\n"), format!("{question} -- {prose}\n")]
        {
            let sheet = solutions(
                &Class::new(&format!("@exercise first {TYPE}\n{exercise}@exercise last {TERM}\n")),
                "ada",
            );
            assert!(sheet.contains(renamed), "{renamed} is not in {sheet}");
        }
    }
}

#[test]
fn joined_letters_and_quoted_names_vary_with_the_rest() {
    let class = Class::new(
        "system ml\nimport \"library.itype\"\noption names = letters\n\
        assume pick : ∀mn.m→n→m\n@exercise flip goal ('a → 'b → c) → b → a → 'c = λfxy.fyx\n\
        @exercise use #check pick (same 1) 2.0 : Int = yes\n",
    );
    class.0.write("library.itype", "system ml\ndef same = \\value. value\n");
    for student in 0..20 {
        class.grade(&solutions(&class, &student.to_string())).assert_full_marks();
    }
}

#[test]
fn a_definition_cannot_change_how_the_letters_of_a_statement_are_read() {
    let class = Class::new("option names = letters\n@exercise e #eval (λx.xx)y = yy\n");
    let submission = |answer| {
        format!("option names = letters\ndef xx = λz.z\n@exercise e #eval (λx.xx)y = {answer}\n")
    };
    assert_eq!(class.grade(&submission("xx")).statuses(), ["wrong"]);
    assert_eq!(class.grade(&submission("yy")).statuses(), ["correct"]);
}
