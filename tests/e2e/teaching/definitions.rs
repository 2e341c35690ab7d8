//! Definitions as exercises, chains, and `@trusted`, from the master to the grade.

use super::Class;
use crate::support::check;

const MASTER: &str = r"def true = \t f. t
def false = \t f. f

def flip = \p t f. p f t

@exercise not
def not = flip
@test #beta not true ~ false = yes

--- Only the hidden test needs this.
def secret = \t f. t
@hidden #beta not false ~ secret = yes -- the other case

@exercise nor @points 2
def nor = \p q. p false (not q)
@test #beta nor false false ~ true = yes
@hidden #beta nor false true ~ false = yes
@hidden #beta nor true true ~ false = yes
@hidden #beta nor true false ~ false = yes

@exercise twice
#eval not (not true) = true

@exercise middle
type Middle = a & b
@test #subtype a & b & c <: Middle = yes
@hidden #subtype Middle <: a = yes
@hidden #subtype a <: Middle = no
";

fn handed_in(class: &Class, answers: [&str; 4]) -> String {
    answers.into_iter().fold(class.sheet(&[]), |sheet, answer| {
        sheet.replacen("= ?\n", &format!("= {answer} \n"), 1)
    })
}

#[test]
fn the_sheet_has_the_shown_tests_and_nothing_of_the_hidden_ones() {
    let class = Class::new(MASTER);
    let sheet = class.sheet(&[]);
    assert!(
        sheet.contains("def not = ?\n@test #beta not true ~ false = yes\n")
            && sheet.contains("type Middle = ?")
    );
    for page in [sheet.clone(), class.sheet(&["--format", "html"]), class.typeset(&[])] {
        for secret in ["hidden", "Hidden", "secret", "flip", "other case"] {
            assert!(!page.contains(secret), "{secret} in {page}");
        }
    }
    let checked = check(&sheet);
    assert_eq!(
        (checked.problems(), checked.questions("kind")[..2].to_vec()),
        (vec![], vec!["def", "beta"])
    );
    class.grade(&class.sheet(&["--solutions", "--student", "ada"])).assert_full_marks();
}

#[test]
fn one_slip_costs_once_and_no_hidden_test_is_quoted() {
    let class = Class::new(MASTER);
    let graded =
        class.grade(&handed_in(&class, [r"\p. false", r"\p q. p false (not q)", "true", "a"]));
    assert_eq!(graded.statuses(), ["wrong", "correct", "correct", "wrong"]);
    assert_eq!([graded.each("message")[0], graded.each("message")[3]], ["a hidden test fails"; 2]);

    let graded = class.grade(&handed_in(&class, [r"\p. p", "?", "?", "?"]));
    assert!(
        graded.each("message")[0].starts_with(
            r"the test `#beta not true ~ false = yes` fails: `not true` gives `\t f. t`"
        ),
        "{graded:?}"
    );
}

#[test]
fn a_correct_definition_is_the_one_that_later_answers_see() {
    let class = Class::new(
        r"@exercise pair def pair = \a b s. s a b
        @test #beta pair a b ~ pair b a = no
        @exercise first def first = \p. p (\a b. a)
        @test #beta first (pair a b) ~ a = yes
        @exercise same #beta pair a b ~ \s. s a b = yes",
    );
    let own = r"def swap = \s a b. s b a
        @exercise pair def pair = \a b s. swap s a b
        @exercise first def first = \p. p (swap (\a b. a))
        @exercise same #beta pair a b ~ \s. s a b = no";
    class.grade(own).assert_full_marks();
}

#[test]
fn what_is_not_on_the_sheet_cannot_be_named_and_edited_tests_do_not_count() {
    let class = Class::new(MASTER);
    let graded =
        class.grade(&handed_in(&class, ["flip", r"\p q. p false (q false secret)", "secret", "?"]));
    assert_eq!(graded.statuses(), ["error", "error", "error", "open"]);
    let own = format!("def flip = \\p. p\n{}", handed_in(&class, ["flip", "?", "?", "?"]))
        .replace("not true ~ false", "not true ~ true");
    assert_eq!(class.grade(&own).statuses()[0], "wrong");
}

#[test]
fn an_untidy_definition_still_earns_its_points() {
    let class = Class::new(MASTER);
    for untidy in [r"? \p. p false true", r"\p. p false true.", "λptf.pft"] {
        assert_eq!(
            class.grade(&handed_in(&class, [untidy, "?", "?", "?"])).statuses()[0],
            "correct",
            "{untidy}"
        );
    }
    let bare = "def no = \\t f. f\ndef not = \\p. p no (\\t f. t)";
    assert_eq!(class.grade(bare).statuses(), ["correct", "missing", "missing", "missing"]);
    let looping = class.grade(&handed_in(&class, [r"(\x. x x) (\x. x x)", "?", "?", "?"]));
    assert_eq!(looping.statuses()[0], "wrong");
}

#[test]
fn open_definitions_of_a_master_are_solved_in_turn() {
    let open = MASTER
        .replace("def not = flip", "def not = ?")
        .replace(r"\p q. p false (not q)", "?")
        .replace("(not true) = true", "(not true)");
    let class = Class::new(&open);
    class.grade(&class.sheet(&["--solutions"])).assert_full_marks();

    let ran = Class::new(&(open + "@exercise late\ngoal a -> b = \\x. x\n"))
        .0
        .run(&["sheet", "master.itype"]);
    assert!(ran.status == 1 && ran.err.contains("master.itype:30:19"), "{ran:?}");
}

#[test]
fn feedback_marks_the_link_and_names_the_slip() {
    let class = Class::new(r"option strategy = value @exercise e #reduce (\x y. x) ((\z. z) y)");
    let message = |chain: &str| {
        class.grade(&class.sheet(&[]).replace('?', chain)).each("message")[0].to_owned()
    };
    assert_eq!(
        message(r"(\x y. x) y ~> \y. y"),
        r"at `\y. y`: `y` was captured: rename the bound `y` first"
    );
    assert_eq!(message(r"\w. (\z. z) y"), "call by value reduces the argument first");
    assert_eq!(message(r"\w. y"), "that is two steps");
    assert_eq!(message(r"(\x y. x) y ~> ?"), "the answer still has holes");
}

#[test]
fn a_trusted_verdict_is_the_key_where_the_tool_gives_up() {
    let question = r"def Y = \f. (\x. f (x x)) (\x. f (x x)) def T = (\x y. y (x x y)) (\x y. y (x x y))
        option budget = 50000 @exercise e @trusted #beta Y ~ T = no";
    let class = Class::new(question);
    let sheet = class.sheet(&[]);
    assert!(!sheet.contains("trusted"));
    class.grade(&sheet.replace('?', "no")).assert_full_marks();
    assert_eq!(class.grade(&sheet.replace('?', "yes")).statuses(), ["wrong"]);
    for refused in [question.replace("@trusted", ""), question.replace("Y ~ T", "Y ~ Y")] {
        assert_eq!(Class::new(&refused).0.run(&["sheet", "master.itype"]).status, 1);
    }
}
