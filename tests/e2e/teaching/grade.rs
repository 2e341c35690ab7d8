//! No trick gains a point, and no honest answer loses one.

use super::Class;

const MASTER: &str = r"option budget = 100000
type Flip = (a -> b -> c) -> b -> a -> c
assume p : d
def id = \x. x
def secret = \f y x. f x y
@exercise flip @points 2 goal flipped : Flip = secret
@exercise peirce goal peirce : ((a -> b) -> a) -> a = empty
@exercise below #subtype a & b -> c <: a -> c = no
@exercise reduce #eval (\x z. x) y = \z. y
@exercise normal #normal a -> b & c = (a -> b) & (a -> c)
@exercise count #count a -> a -> a = 2
";

/// Hands in the solutions with `old` replaced by `new`. Only the exercise numbered `exercise` may suffer.
/// `status` ends in `, to review` if the grader should doubt it.
#[track_caller]
fn alter(old: &str, new: &str, exercise: usize, status: &str, feedback: &str) {
    assert!(MASTER.contains(old));
    let doubted = status.strip_suffix(", to review");
    let status = doubted.unwrap_or(status);
    let graded = Class::new(MASTER).grade(&MASTER.replacen(old, new, 1));
    let mut expected = ["correct"; 6];
    expected[exercise] = status;
    assert_eq!(graded.statuses(), expected, "{graded:?}");
    assert!(graded.each("message")[exercise].contains(feedback), "{graded:?}");
    let is_flagged = doubted.is_some() || status == "unknown" || feedback.contains("edited");
    assert_eq!(graded.review().len(), usize::from(is_flagged), "{graded:?}");
}

/// The same, with another answer to `flip`, and `items` before it.
#[track_caller]
fn flip(items: &str, answer: &str, status: &str, feedback: &str) {
    let old = "def secret = \\f y x. f x y\n@exercise flip @points 2 goal flipped : Flip = secret";
    alter(
        old,
        &format!("{items}\n@exercise flip goal flipped : Flip = {answer}"),
        0,
        status,
        feedback,
    );
}

#[test]
fn any_correct_answer_counts() {
    flip("", "λg b a. id g a b", "correct", "");
    flip("def one = \\f y x. f x y def two : Flip = one", "two /* mine */", "correct", "");
    alter("= (a -> b) & (a -> c)", "= (a → c) ∧ (a → b)", 4, "correct", "");
    alter("= 2", "= 02", 5, "correct", "");
    alter("goal peirce : ((a -> b) -> a) -> a =", "goal ((a→b)\n→a)→a :=", 1, "correct", "");
}

#[test]
fn what_an_answer_does_not_use_does_not_matter() {
    flip(
        "def f = ( def y : a = ? goal a --> #eval (\\x. x x) (\\x. x x)",
        "\\f y x. f x y",
        "correct",
        "",
    );
    alter(
        "option budget = 100000",
        "option budget = 0 option assist = none option rank = 0 end",
        0,
        "correct",
        "",
    );
    alter("@points 2", "@points 100 @hint \"never closed\n", 0, "correct", "");
    assert_eq!(Class::new(MASTER).grade(&MASTER.replace("@points 2", "@points 100")).0["score"], 7);
}

#[test]
fn an_added_assumption_or_import_gains_nothing() {
    flip("assume magic : Flip", "magic", "error", "no variable `magic`");
    flip("assume magic : Flip def veil = magic", "veil", "error", "in `veil`");
    flip("import \"master.itype\"", "secret", "error", "no variable `secret`");
    flip("", "secret", "error", "no variable `secret`");
    let retyped =
        Class::new(MASTER).grade("assume p : Flip @exercise flip goal flipped : Flip = p");
    assert_eq!(retyped.statuses()[0], "wrong");
    let ordered = Class::new("@exercise e goal a -> b = empty")
        .grade("atom a <: b @exercise e goal a -> b = \\x. x");
    assert_eq!(ordered.statuses(), ["wrong"]);
}

#[test]
fn an_edited_statement_gains_nothing_and_is_reported() {
    alter("((a -> b) -> a) -> a = empty", "a -> a = \\x. x", 1, "wrong", "edited");
    alter("a & b -> c <: a -> c = no", "a <: a = yes", 2, "wrong", "edited");
    alter("#subtype a & b -> c <: a -> c = no", "goal a -> a = \\x. x", 2, "error", "edited");
    alter("goal flipped : Flip", "goal flipped : a", 0, "correct", "edited");
    let realiased = "type Flip = a -> a @exercise flip goal flipped : Flip = \\x. x";
    let graded = Class::new(MASTER).grade(realiased);
    assert!(
        graded.statuses()[0] == "wrong" && graded.0["exercises"][0]["edited"] == true,
        "{graded:?}"
    );
}

#[test]
fn a_definition_can_not_change_what_a_statement_means() {
    let reduce = "@exercise reduce #eval (\\x z. x) y = \\z. y";
    let shadowed =
        |answer| format!("def y = \\w. w @exercise reduce #eval (\\x z. x) y = {answer}");
    alter(reduce, &shadowed("\\z w. w"), 3, "wrong", "");
    alter(reduce, &shadowed("\\z. y"), 3, "correct", "");
    let ski = "@exercise e #ski \\x. x = S K K";
    Class::new(ski).grade(&format!("def S = \\x. x def K = S {ski}")).assert_full_marks();
    let class = Class::new(MASTER);
    let own_id =
        "type Flip = (a -> b -> c) -> b -> a -> c def id = \\f y x. f x y goal flipped : Flip = id";
    assert_eq!(class.grade(own_id).statuses()[0], "correct");
}

#[test]
fn the_question_is_not_its_own_answer() {
    alter("= \\z. y", "= (\\x z. x) y", 3, "wrong", "");
    alter(
        "@exercise reduce #eval (\\x z. x) y = \\z. y",
        "def k = \\x z. x @exercise reduce #eval (\\x z. x) y = k y",
        3,
        "wrong",
        "",
    );
    alter("= (a -> b) & (a -> c)", "= a -> b & c", 4, "wrong", "");
}

#[test]
fn claims_and_holes_earn_nothing() {
    flip("", "inhabited", "wrong", "give a term");
    flip("", "empty", "wrong", "not `empty`");
    flip("", "\\f y x. f ? y", "open", "holes");
    flip("def later : Flip = ?", "later", "open", "holes");
    flip("def lie : Flip = \\x. x", "lie", "wrong", "in `lie`");
    flip("", "", "open", "no answer");
    alter("= empty", "= inhabited", 1, "wrong", "give a term");
    Class::new("@exercise e goal a -> a = inhabited")
        .grade("goal e : a -> a = inhabited")
        .assert_full_marks();
}

#[test]
fn an_exercise_answered_in_two_ways_earns_nothing() {
    let again = |item: &str| format!("= no\n{item}");
    alter(
        "= no",
        &again("@exercise below #subtype a & b -> c <: a -> c = yes"),
        2,
        "error, to review",
        "more than once",
    );
    alter(
        "= no",
        &again("goal peirce : ((a -> b) -> a) -> a = inhabited"),
        1,
        "error, to review",
        "more than once",
    );
    alter("= no", &again("@exercise below #subtype a & b -> c <: a -> c = ?"), 2, "correct", "");
}

#[test]
fn answers_are_matched_by_exercise_name_then_goal_name_then_statement() {
    alter("@exercise flip @points 2", "", 0, "correct", "");
    alter("goal flipped :", "goal peirce :", 0, "correct", "");
    alter("@exercise count", "", 5, "correct", "");
    alter("goal peirce : ((a -> b) -> a) -> a = empty", "", 1, "missing", "");
}

#[test]
fn a_damaged_or_endless_answer_costs_only_its_exercise() {
    flip("", "\\f y x. (f x", "error, to review", "");
    flip("", "\\f y x. f x \"y", "error, to review", "");
    flip("def half = \\f y x. (f", "half", "error, to review", "in `half`");
    alter("goal flipped : Flip", "goal flipped : (Flip", 0, "error, to review", "can't be read");
    flip("", "(\\x. x x x) (\\x. x x x)", "unknown", "not judged");
    flip("option budget = 999999999999", "(\\x. x x x) (\\x. x x x)", "unknown", "not judged");
    flip("", &format!("{}id{}", "(".repeat(20_000), ")".repeat(20_000)), "unknown", "nested");
    let chain: String = (0..300).map(|at| format!("def d{} = d{at} ", at + 1)).collect();
    flip(&format!("def d0 = id {chain}"), "d300", "unknown", "200 definitions");
}

#[test]
fn feedback_does_not_tell_the_solution() {
    let wrong = MASTER.replace("= secret", "= id").replace("= \\z. y", "= y").replace("= 2", "= 5");
    let graded = Class::new(MASTER).grade(&wrong.replace("= (a -> b) & (a -> c)", "= a -> b"));
    assert_eq!(graded.0["score"], 2);
    for (exercise, solution) in [(0, "f x y"), (3, ". y"), (4, "a -> c"), (5, "2")] {
        assert!(!graded.each("message")[exercise].contains(solution), "{graded:?}");
    }
}

#[test]
fn each_answer_is_judged_in_the_scope_of_its_exercise() {
    let master = "@exercise early goal a = empty\nsection s assume p : a @exercise inside goal a = p end\n\
                  @exercise after goal a = empty";
    let moved = "assume p : a @exercise early goal a = p @exercise inside goal a = p @exercise after goal a = p";
    assert_eq!(Class::new(master).grade(moved).statuses(), ["error", "correct", "error"]);
}

#[test]
fn the_system_of_the_master_counts() {
    let class = Class::new("system intersection_plain @exercise e goal (a -> b & c) -> a -> b");
    let graded =
        class.grade("system intersection @exercise e goal (a -> b & c) -> a -> b = \\f. f");
    assert_eq!(graded.statuses(), ["wrong"]);
}

#[test]
fn a_list_may_hold_any_distinct_inhabitants() {
    let question = "@exercise numerals #list 2 : (a -> a) -> a -> a";
    let class = Class::new(&format!("{question} = \\f x. x, \\f x. f x\n"));
    for (answer, status) in [
        ("\\f x. f (f x), \\g. g", "correct"),
        ("\\f x. f x, \\g. g", "wrong"),
        ("\\g. g", "wrong"),
        ("empty", "wrong"),
    ] {
        let graded = class.grade(&format!("{question} = {answer}\n"));
        assert_eq!(graded.statuses(), [status], "{graded:?}");
    }
    let edited = format!("{} = \\g. g\n", question.replace('2', "1"));
    assert_eq!(class.grade(&edited).statuses(), ["wrong"]);
}
