//! What the editor and the command do with `#derive`.

use itype_analysis::{Block, Control, Edit, Status};
use itype_syntax::Span;

fn actions(inputs: &[&str]) -> String {
    crate::side_by_side(inputs, |document, cursor| {
        let show = |action: itype_analysis::Action| {
            let text = Edit::apply(&action.edits, document.text(), document.span());
            let question = text[text.find("#derive").unwrap()..].replace('\n', "\n  ");
            format!("{}: {}\n  {question}\n", action.kind.name(), action.title)
        };
        document.actions(Span::at(cursor), &Control::default()).into_iter().map(show).collect()
    })
}

#[test]
fn steps_backwards() {
    insta::assert_snapshot!(actions(&[
        "$0#derive f : a -> b |- \\x. f x : a -> b",
        "#derive \\x y. x : a -> b -> a =\n  -- first\n  (4) x : a |- \\y. x : b -> a [$0?] -- to do\n  (9) |- \\x y. x : a -> b -> a [->I 4]",
        "section s\n  #derive λx. x : α → α = $0?\nend",
        "system fsub\n#derive X <: Nat |- Nat -> X <: X -> Top = (1) .. |- Nat -> X <: X -> Top [$0?]",
        "system ml\n#derive \\x. x : forall s t. s <: t => s -> t =\n  (1) |- \\x. x : forall s t. s <: t => s -> t [$0?]",
        "$0#derive \\x. x : a -> b",
    ]));
}

#[test]
fn a_sheet_offers_only_what_gives_nothing_away() {
    insta::assert_snapshot!(actions(&[
        "option assist = check\n$0#derive x : a |- x : a = ?",
        "option assist = check\n$0#derive x : a |- x : b = ?",
        "option assist = check\n#derive \\x. x : a -> a =\n  (2) x : a |- x : a [$0?]\n  (2) |- \\x. x : a -> a [->I 2]",
        "option assist = none\n$0#derive x : a |- x : a = ?",
    ]));
}

#[test]
fn lines_are_judged_on_a_sheet_but_nothing_is_computed() {
    let outcome = |assist: &str, answer: &str| {
        let text = format!("option assist = {assist}\n#derive x : a |- x : b = {answer}");
        let document = crate::open(&text).0;
        let outcome = document.outcome(1).unwrap();
        assert!(outcome.answer.is_none() && outcome.notes.is_empty());
        (outcome.status, document.diagnostics().len())
    };
    assert_eq!(outcome("check", "(1) .. |- x : b [Ax]"), (Status::Wrong, 1));
    for answer in ["(1) .. |- x : b [?]", "none", "?"] {
        assert_eq!(outcome("check", answer), (Status::Open, 0));
    }
    assert_eq!(outcome("none", "(1) .. |- x : b [Ax]"), (Status::Open, 0));
}

#[test]
fn each_faulty_line_says_what_its_rule_would_need() {
    let text = include_str!("../../../../tests/conformance/derivations.itype");
    let document = crate::open(text).0;
    let show =
        |it: &itype_analysis::Diagnostic| format!("{}\n    {}\n", &text[it.span], it.message);
    insta::assert_snapshot!(document.diagnostics().iter().map(show).collect::<String>());
}

#[test]
fn hover_shows_rules_and_no_part_of_a_line_is_described_out_of_its_context() {
    let text = "system fsub\natom X\n#derive X <: Top, x : X |- \\y : X. x : X -> X =\n  \
        (1) .., y : X |- x : X [t-var]\n  (2) .. |- \\y : X. x : X -> X [T-Abs 1]";
    let document = crate::open(text).0;
    let hover = |offset: usize| document.hover(offset as u32).map(|it| Block::plain(&it.blocks));
    assert_eq!(
        hover(text.find("t-var").unwrap()).unwrap(),
        "The rule `T-Var` concludes `x : T`, if that is in the context or is declared."
    );
    let line = text.find("(1)").unwrap()..text.find("[t-var").unwrap();
    assert_eq!(line.filter_map(hover).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn rules_are_completed_after_the_bracket_that_ends_a_line() {
    let labels = |rest: &str| {
        let (document, cursor) =
            crate::open(&format!("system fomega\n#derive x : Top = (1) {rest}"));
        let completions = document.completions(cursor, &Control::default());
        completions.iter().any(|completion| completion.label == "T-Meet-I")
    };
    for rest in ["|- x : Top [$0", "|- x : Top [$0]", "|- x : Top [T-M$0]", "|- x : Top [?$0]"] {
        assert!(labels(rest), "{rest}");
    }
    assert!(!labels("|- x [$0") && !labels("|- x : Top [T-App 1, $0"));
}

#[test]
fn solving_writes_lines_and_explaining_shows_a_tree() {
    let text = "section s\n  #derive x : a & b |- x : b -- why\n  #derive \\x. x : a -> a =\n    (1) |- \\x. x : a -> a [?]\nend\n";
    let document = crate::open(text).0;
    insta::assert_snapshot!(document.solved());
    assert_eq!(document.inlay_hints(document.span())[0].label, "= a derivation of 2 lines");
    for document in [&document, &crate::open(&document.solved()).0] {
        let tree = document.explain(1, &Control::default()).derivation.unwrap();
        assert_eq!((tree.rule, &*tree.premises[0].conclusion), ("&E", "x : a & b |- x : a & b"));
    }
}
