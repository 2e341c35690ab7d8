//! The features in `rank2`, `rank2_directed` and `ml`.

use itype_analysis::{Control, render};
use itype_syntax::Style;

use crate::{actions, hover, side_by_side};

#[test]
fn subterms() {
    insta::assert_snapshot!(hover::check(&[
        "system rank2\n#infer \\x. $0x x",
        "system rank2\n#infer \\$0x. x x",
        "system rank2\n#infer (\\i. i i) ($0\\x. x)",
        "system rank2\n#check let $0i = \\x. x in i i 7 : Real",
        "system rank2\n#eval $0f x",
        "system ml\n#infer \\f x. f ($0f x)",
        "system ml\n#infer let $0t = \\f x. f (f x) in t t",
        "system ml\n#infer let t = \\f x. $0f (f x) in 7",
        "system ml\ndef i = \\x. x\n#infer $0i 7",
        "system ml\n#infer \\f. 7 ($0f 0.5)",
        "system ml\n#infer \\x. x $0(x x)",
        "system ml\nassume x : $0Int",
    ]));
}

#[test]
fn questions_and_holes() {
    insta::assert_snapshot!(hover::check(&[
        "system rank2\n$0#infer \\x. x x",
        "system ml\nassume succ : Int -> Int\n$0#infer (\\x. succ x) 0.5",
        "system ml\ndef $0twice = \\f x. f (f x)",
        "system ml\ngoal forall s t. s <: t => (t -> Int) -> s -> Int = \\f x. let i = \\y. y in f $0?",
        "system rank2\nassume sqrt : Real -> Real\ngoal a & b -> Real = \\x. sqrt $0?",
    ]));
}

#[test]
fn rewrites_and_answers() {
    insta::assert_snapshot!(actions::check(&[
        "system rank2\ndef $0self = \\x. x x",
        "system ml\ndef $0twice = λf x. f (f x)",
        "system rank2\n#infer f ($0let i = \\x. x in i i)",
        "system rank2\n#infer ($0\\x y. x) u v",
        "system ml\n#infer $0(\\i. i i) (\\x. x)",
        "system ml\ndef i = $0let j = \\x. x in j j",
        "system ml\ngoal forall a. (a -> Int) -> a -> Real = \\f x. $0?",
    ]));
}

#[test]
fn the_type_of_a_def_is_hinted() {
    let (document, _) = crate::open("system ml\ndef k = \\x y. x\ndef one : Real = k 1 k");
    let hints = document.inlay_hints(document.span());
    let labels: Vec<&str> = hints.iter().map(|hint| hint.label.as_str()).collect();
    assert_eq!(labels, [": forall a b. a -> b -> a"]);
}

#[test]
fn chains() {
    let inputs = [
        "system ml\nassume succ : Int -> Int\ndef bad = (\\f. f 0.5) (\\y. succ y)",
        "system ml\ndef bad = \\x. x x",
        "system ml\nassume eq : forall t. t -> t -> Bool\ndef bad = eq 7 (\\x. x)",
        "system ml\natom A, B <: C\natom A, B <: D\nassume k : forall t. A <: t, B <: t => (t -> r) -> r\n\
         assume f : forall t. t <: C, t <: D => t -> r\ndef bad = k f",
        "system rank2\nassume plus : (Int -> Int) & (Real -> Real)\ndef bad : Int = plus 0.5",
        "system rank2_directed\nassume f : s -> t\ndef bad : s & u -> t = f",
    ];
    insta::assert_snapshot!(side_by_side(&inputs, |document, _| {
        let error = document.diagnostics_of(document.items().len() - 1).remove(0);
        let labels = error
            .labels
            .iter()
            .map(|(span, text)| format!("`{}`: {text}", &document.text()[*span]));
        let lines: Vec<String> = labels.chain(error.notes.clone()).collect();
        format!("{}\n{}", error.message, lines.join("\n"))
    }));
}

#[test]
fn derivations() {
    let inputs = [
        "system rank2\n#check (\\x. x) 7 : Real",
        "system rank2_directed\n#check (\\x. x) 7 : Real",
        "system rank2\n#infer \\x. x x",
        "system ml\n#infer let t = \\f x. f (f x) in t",
    ];
    insta::assert_snapshot!(side_by_side(&inputs, |document, _| {
        render::text(&document.explain(1, &Control::default()).derivation.unwrap(), Style::Ascii)
    }));
}

#[test]
fn a_type_outside_the_grammar_is_described_but_never_used() {
    let hover = |marked| {
        let (document, cursor) = crate::open(marked);
        document.hover(cursor).map(|hover| itype_analysis::Block::plain(&hover.blocks))
    };
    assert_eq!(hover("system rank2\n#check \\x. $0x : (a -> a) & (b -> b)"), None);
    assert!(
        hover("system rank2\n#check \\x. x : (a -> a) $0& (b -> b)").unwrap().contains("rank 1")
    );
}

#[test]
fn an_empty_goal_is_certified_unless_there_are_too_many_assumptions() {
    let certified = |text: &str| {
        let (document, _) = crate::open(text);
        document.outcome(document.items().len() - 1).unwrap().certified
    };
    let under = |count: usize| {
        let assumptions: String = (0..count).map(|n| format!("assume x{n} : p{n}\n")).collect();
        format!("system rank2\n{assumptions}$0goal a -> b")
    };
    for text in [
        "system rank2_directed\n$0goal (a -> Real) & b -> a = empty",
        "system ml\nassume eq : forall t. t -> t -> Bool\n$0goal forall s t. t <: s => s -> t",
        "system ml\n$0goal forall s. Real <: s, s <: Int => s -> s",
        &under(100),
    ] {
        assert_eq!(certified(text), Some(true), "{text}");
    }
    assert_eq!(certified(&under(300)), Some(false));
}
