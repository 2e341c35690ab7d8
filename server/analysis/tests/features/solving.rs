//! Whatever is called fillable gets filled, and whatever is computed is correct when pasted back.

use itype_analysis::{Code, Control, Document, Settings, Status};
use itype_syntax::SystemName;

use crate::open;
use crate::random_files::Generator;

fn last_line_solved(text: &str) -> String {
    let solved = open(text).0.solved();
    assert_eq!(open(&solved).0.diagnostics(), []);
    solved.lines().last().unwrap().to_owned()
}

#[test]
fn a_binder_that_hides_a_needed_type_is_renamed() {
    let solved = |goal: &str| last_line_solved(&format!("system fsub atom A assume a : A\n{goal}"));
    assert_eq!(
        solved(r"goal forall X Y. X -> Y -> X = /\X. /\X. ?"),
        r"goal forall X Y. X -> Y -> X = /\X. /\X1. \x : X. \y : X1. x"
    );
    assert_eq!(
        solved(r"goal forall X. X -> A -> X = /\A. \y : A. ?"),
        r"goal forall X. X -> A -> X = /\A1. \y : A1. \x : A. y"
    );
    assert_eq!(solved(r"goal forall X. A = /\A. ?"), r"goal forall X. A = /\A. a");
}

#[test]
fn a_hole_is_fillable_if_a_def_reaches_the_assumption_that_it_needs() {
    for system in ["intersection", "intersection_plain", "bcd", "rank2", "rank2_directed", "ml"] {
        let text = format!("system {system} assume x : a def d = x\ngoal b -> a = \\x. ?");
        assert_eq!(last_line_solved(&text), r"goal b -> a = \x1. x");
        let codes = |text: &str| -> Vec<Code> {
            open(text).0.diagnostics().iter().map(|diagnostic| diagnostic.code).collect()
        };
        assert_eq!(codes(&text.replace("def d = x", "")), [Code::EmptyGoal]);
        assert_eq!(codes(&text.replace("b -> a", "b -> c")), [Code::EmptyGoal]);
    }
    for system in ["fsub", "fsub_full", "fomega"] {
        let text =
            format!("system {system} atom A, B assume x : A def d = x\ngoal B -> A = \\x : B. ?");
        assert_eq!(last_line_solved(&text), r"goal B -> A = \x1 : B. x");
    }
}

#[test]
fn a_hole_of_which_nothing_is_asked_is_filled_too() {
    let solved = last_line_solved("system fomega atom A assume a : A\ngoal Top = a ? ?");
    assert!(!solved.contains('?'), "{solved}");
}

#[test]
fn in_random_files_every_computed_answer_is_written_and_then_correct() {
    let settings = Settings { budget: 200_000, ..Settings::default() };
    for system in SystemName::ALL {
        let mut written = 0;
        for seed in 0..150 {
            let mut generator = Generator::new(system, seed);
            let (sections, libraries) = (generator.sections(), generator.libraries());
            let text = generator.text(&sections).replace("option budget = 300", "");
            let check = |text: String| Document::checked("main.itype", text, &libraries, &settings);
            let before = check(text);
            let after = check(before.solved());
            for (asked, again) in before.questions().zip(after.questions()) {
                if asked.outcome.unwrap().answer.is_some() {
                    let item = &before.text()[asked.item.span];
                    assert_ne!(before.solution(asked.number, &Control::default()), [], "{item}");
                    let status = again.outcome.unwrap().status;
                    assert_eq!(status, Status::Correct, "{item} in\n{}{libraries:?}", after.text());
                    written += 1;
                }
            }
        }
        assert!(written > 200, "only {written} answers of `{system}` were written");
    }
}

#[test]
fn what_waits_for_a_def_with_holes_is_solved_after_it() {
    let text = "def i : a -> a = ?\ndef j : a -> a = \\y. i ?\n#eval j";
    let document = open(text).0.with_defs_filled();
    assert_eq!(document.solved().lines().last(), Some(r"#eval j = \y. y"));
    assert_eq!(document.unsolved(), []);
}

#[test]
fn nothing_is_left_open_in_silence() {
    let left = |text: &str| -> Vec<String> {
        open(text).0.unsolved().into_iter().map(|diagnostic| diagnostic.message).collect()
    };
    assert_eq!(left("goal a -> a goal b #rank a"), [""; 0]);
    assert_eq!(
        left("def d : a = ? #eval d"),
        [
            "no term can fill this hole",
            "this is left open: not checked, because `d` has holes, or was not checked"
        ]
    );
    assert_eq!(
        left("option assist = check #rank a = 0 goal a -> a = ? #rank a"),
        [
            "this is left open: `option assist` switches answers off, here and wherever else it holds"
        ]
    );
}

/// With work in proportion to the order or to the chain, these would run out of budget.
#[test]
fn a_question_pays_for_no_long_order_or_chain() {
    let lines = |line: fn(usize) -> String| (0..3000).map(line).collect::<Vec<_>>().join("\n");
    let atoms = lines(|n| format!("atom a{} <: a{n}", n + 1))
        + "\n#subtype a2999 <: a1 = yes\n#subtype a1 <: a2999 = no"
        + "\n#check \\x : a7. x : a2999 -> a1 = yes\n#check \\x : a0. x : a2999 -> a1 = no";
    let typed = "def d0 : a & (a -> a) -> a = \\x. x\n".to_owned()
        + &lines(|n| format!("def d{} : a & (a -> a) -> a = \\x. x (d{n} x)", n + 1))
        + "\n#check d3000 : a & (a -> a) -> a = yes";
    let growing = "def d0 = 0\n".to_owned()
        + &lines(|n| format!("def d{} = \\x : Nat. {{next = d{n}}}", n + 1))
        + "\n#check (d3000 0).next : Nat -> {} = yes";
    for (system, budget, text) in [
        ("intersection", 1000, &atoms),
        ("rank2", 1000, &atoms),
        ("intersection", 10_000, &typed),
        ("rank2", 10_000, &typed),
        ("fsub", 2000, &growing),
    ] {
        let (document, _) =
            crate::open(&format!("system {system}\noption budget = {budget}\n{text}"));
        let first = document.diagnostics().into_iter().next();
        assert_eq!(first.map(|it| it.message), None, "{system}");
    }
}
