//! What a sheet keeps, what it hides, and which masters it refuses.

use super::Class;
use crate::support::check;

const MASTER: &str = r#"--- # Week <1> & 100%
system intersection
type Endo t = t -> t
def id = \x. x

--- SECRET: only answers use this.
def inner = \f x. f (f x) -- SECRET
def outer = inner
type Answer = (a -> b) & (a -> c)

--- An *example*, <script>alert(1)</script> \input{x}.
goal shown : Endo a = id

--- Iterate.
@exercise twice @points 2
@hint "Think of `Endo a`."
@solution "SECRET"
goal twice : Endo a -> Endo a = id outer -- SECRET
                                         -- SECRET
-- Prose stays.
@exercise normal @solution "SECRET" #normal a -> b & c = Answer;
@exercise open goal a & (a -> b) -> b
section generous
  option assist = full
  @exercise holes goal a -> b -> a = \x. ?
end
"#;

#[test]
fn a_sheet_has_everything_but_the_answers() {
    insta::assert_snapshot!(Class::new(MASTER).sheet(&[]), @r#"
    --- # Week <1> & 100%
    system intersection
    option assist = check
    type Endo t = t -> t
    def id = \x. x

    --- An *example*, <script>alert(1)</script> \input{x}.
    goal shown : Endo a = id

    --- Iterate.
    @exercise twice @points 2
    @hint "Think of `Endo a`."
    goal twice : Endo a -> Endo a = ?
    -- Prose stays.
    @exercise normal #normal a -> b & c = ?;
    @exercise open goal a & (a -> b) -> b = ?
    section generous
      option assist = check
      @exercise holes goal a -> b -> a = ?
    end
    "#);
}

#[test]
fn checking_a_sheet_shows_no_answer() {
    let checked = check(Class::new(MASTER).sheet(&[]));
    assert_eq!(checked.questions("answer"), ["-"; 5]);
    assert_eq!(checked.0["diagnostics"], serde_json::json!([]));
}

#[test]
fn open_exercises_are_solved() {
    let solutions = Class::new(MASTER).sheet(&["--solutions"]);
    assert!(!solutions.contains('?'), "{solutions}");
    assert_eq!(check(solutions).questions("status"), ["correct"; 5]);
}

#[test]
fn a_stricter_assist_stays_and_does_not_excuse_the_master() {
    let class = Class::new("option assist = none\n@exercise e #rank a & b\n");
    assert_eq!(class.sheet(&[]), "option assist = none\n@exercise e #rank a & b = ?\n");
    class.grade("@exercise e #rank a & b = 1").assert_full_marks();
    let late = Class::new("@exercise e #rank a = 0\r\noption assist = none\r\n");
    assert_eq!(
        late.sheet(&[]),
        "option assist = check\r\n\r\n@exercise e #rank a = ?\r\noption assist = none\r\n"
    );
}

#[test]
fn a_faulty_master_is_refused_with_the_reason() {
    for (master, reason) in [
        ("goal a -->\n@exercise e #rank a = 0", "error[syntax]"),
        ("@exercise e goal a -> b = \\x. x", "error[type-error]"),
        ("option assist = none\n@exercise e #rank a = 1", "error[wrong-answer]"),
        (
            "option budget = 1\n@exercise e goal (a -> b) -> a -> b = \\f x. f x",
            "could not be judged",
        ),
        ("option budget = 1000\n@exercise e #eval (\\x. x x) (\\x. x x)", "itype found none"),
        ("@exercise e goal a -> b = \\x. ?", "no term can fill this hole"),
        ("@exercise e goal a -> a = \\x. /* just x */ x", "inside an answer"),
        ("@exercise e goal a -> a = -- the identity\n \\x. x", "inside an answer"),
        ("goal a -> a", "no exercise"),
    ] {
        let class = Class::new(master);
        for command in [&["sheet", "master.itype"][..], &["grade", "master.itype", "master.itype"]]
        {
            let ran = class.0.run(command);
            assert!(
                ran.status == 1 && ran.out.is_empty() && ran.err.contains(reason),
                "{master}: {ran:?}"
            );
        }
    }
}

#[test]
fn imports_are_inlined_once_with_the_options_that_they_need() {
    let class = Class::new(
        "option rank = 1\nimport \"lib/left.itype\"\nimport \"lib/right.itype\"\n@exercise e goal b = secret f p\n",
    );
    class.0.write(
        "lib/base.itype",
        "atom a\n--- A start.\nassume p : a\ngoal a = p\nsection s assume q : b end\n",
    );
    class.0.write("lib/left.itype", "import \"base.itype\"\natom b\nassume f : (a -> b) & c\n");
    class.0.write("lib/right.itype", "import \"base.itype\"\natom b, d\ndef secret = \\x. x\n");
    let sheet = class.sheet(&[]);
    let declarations: Vec<_> =
        sheet.lines().filter(|line| !line.starts_with("option") && !line.is_empty()).collect();
    assert_eq!(
        declarations,
        [
            "atom a",
            "--- A start.",
            "assume p : a",
            "atom b",
            "assume f : (a -> b) & c",
            "atom d",
            "@exercise e goal b = ?"
        ]
    );
    assert_eq!(check(&sheet).problems(), []);
    class.grade(&sheet.replace('?', "f p")).assert_full_marks();
}

#[test]
fn an_import_that_would_change_its_meaning_is_refused() {
    let class = Class::new("type t = a -> a\nimport \"lib.itype\"\n@exercise e goal t = \\x. x\n");
    let ran = class.0.write("lib.itype", "assume p : t").run(&["sheet", "master.itype"]);
    assert!(ran.status == 1 && ran.err.contains("`t` is an atom in one place"), "{ran:?}");
}

#[test]
fn a_handout_tells_the_solutions_only_when_asked_and_keeps_text_as_text() {
    let class = Class::new(MASTER);
    let (page, paper) = (class.sheet(&["--format", "html"]), class.typeset(&[]));
    assert!(!page.contains("SECRET") && !paper.contains("SECRET"));
    assert!(
        page.contains("<h1>Week &lt;1&gt; &amp; 100%</h1>") && !page.contains("<script"),
        "{page}"
    );
    assert!(!page.contains("class=\"derivation\"") && !page.contains("http"));
    assert!(paper.contains("Week <1> & 100%") && paper.contains("\\input{x}"), "{paper}");

    let (page, paper) =
        (class.sheet(&["--format", "html", "--solutions"]), class.typeset(&["--solutions"]));
    assert!(page.contains("SECRET") && page.contains("class=\"derivation\""));
    assert!(paper.contains("SECRET") && paper.contains("Ax"), "{paper}");
}

#[test]
fn points_or_a_solution_without_an_exercise_get_a_warning() {
    let master = "@points 2 goal a -> a = \\x. x\n@solution \"Count.\" #rank a = 0\n\
                  @hint \"A worked example may have one.\" #rank b = 0\n@exercise e @points 2 #rank c";
    assert_eq!(check(master).problems(), [(1, "syntax"), (2, "syntax")]);
    let class = Class::new(master);
    assert_eq!(class.0.run(&["check", "master.itype"]).status, 0);
    let ran = class.0.run(&["sheet", "master.itype"]);
    assert_eq!((ran.status, ran.err.matches("but no `@exercise`").count()), (0, 2), "{ran:?}");
}

#[test]
fn a_computed_solution_keeps_its_aliases() {
    let master = "system fsub\ntype Id A = A -> A\n@exercise same goal forall A. Id A -> Id A\n";
    let solutions = Class::new(master).sheet(&["--solutions"]);
    assert!(solutions.contains(r"= /\A. \f : Id A. f"), "{solutions}");
}
