use std::collections::BTreeSet;
use std::ops::ControlFlow;

use itype_analysis::{Block, Control, ListEnd, Status};
use itype_testkit::literal::Literal;
use itype_testkit::random::{Random, random_goal};

use crate::{open, side_by_side};

/// Up to `most` terms of the last item of `text`, and how the stream ended.
fn listed(text: &str, most: usize) -> (Vec<String>, ListEnd) {
    let ((document, _), mut terms) = (open(text), Vec::new());
    let mut keep = |term: &str| {
        terms.push(term.to_owned());
        if terms.len() < most { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    };
    let end =
        document.list(document.items().len() - 1, &Control::default(), &mut keep).unwrap().end;
    (terms, end)
}

/// The status and the computed answer of the last item.
fn outcome(text: &str) -> (Status, Option<String>) {
    let (document, _) = open(text);
    let outcome = document.outcome(document.items().len() - 1).unwrap();
    (outcome.status, outcome.answer.clone())
}

#[test]
fn random_lists_agree_with_the_count_the_literal_algorithm_and_the_judge() {
    const MOST: usize = 40;
    let (mut random, mut several, mut fewer) = (Random::new(21), 0, 0);
    for round in 0..600 {
        let (goal, has_subtyping) = (random_goal(&mut random, 2), round % 2 == 0);
        let system =
            if has_subtyping { "system intersection" } else { "system intersection_plain" };
        let (terms, end) = listed(&format!("{system}\ngoal {goal}"), MOST);
        let mut tasks = 0..20_000;
        let literal = Literal { has_subtyping, order: &[] };
        let verdict = literal.inhabited(&[], &goal, &mut |_| tasks.next().is_some());
        assert!(verdict.is_none_or(|verdict| verdict != terms.is_empty()), "{goal}");
        let count = outcome(&format!("{system}\n#count {goal}")).1.unwrap().parse::<usize>().ok();
        match end {
            ListEnd::Empty => assert_eq!(count, Some(0), "{goal}"),
            // `#count` tells η-equal terms apart, but few types have any.
            ListEnd::All => {
                assert!(count.is_some_and(|count| count >= terms.len()), "{goal}");
                fewer += usize::from(count != Some(terms.len()));
            }
            end => assert!(end == ListEnd::Stopped && count.is_none_or(|it| it >= MOST), "{goal}"),
        }
        if let [_, others @ ..] = &terms[..] {
            let judged = |terms: &[String]| {
                outcome(&format!("{system}\n#list {MOST} : {goal} = {}", terms.join(", "))).0
            };
            assert_eq!(judged(&terms), Status::Correct, "{goal}");
            assert!(others.is_empty() || judged(others) == Status::Wrong, "{goal}");
            several += usize::from(end == ListEnd::All && !others.is_empty());
        }
    }
    assert!(several > 20 && fewer <= 3, "{several}, {fewer}");
}

#[test]
fn a_term_with_exponentially_many_derivations_is_given_once() {
    let all = "(a -> a) & (a -> b) & (b -> a) & (b -> b)";
    let (terms, end) = listed(&format!("option budget = 200000\ngoal {all} -> a & b -> a"), 100);
    assert_eq!((BTreeSet::from_iter(&terms).len(), end), (100, ListEnd::Stopped));
}

#[test]
fn holes_are_filled_in_every_way() {
    for system in ["intersection", "rank2", "ml", "simple", "hm"] {
        let text = format!("system {system}\ngoal (a -> a -> b) -> a -> a -> b = \\f x y. f ? ?");
        let ways = ["x x", "x y", "y x", "y y"].map(|it| format!("\\f x y. f {it}"));
        assert_eq!(listed(&text, 9), (ways.to_vec(), ListEnd::All), "{system}");
    }
    let either = "goal (a -> c) & (b -> c) -> a -> b -> a & b -> c = \\f x y z. f ?";
    assert_eq!(listed(either, 9).0.len(), 3);
    assert_eq!(listed("goal a -> b = \\x. ?", 9), (Vec::new(), ListEnd::Empty));
}

#[test]
fn a_list_that_is_too_long_to_judge_term_by_term_can_still_be_pasted_back() {
    let question = "option budget = 150000\n#list 2000 : (a -> a -> a) -> a -> a -> a";
    let answer = outcome(question).1.unwrap();
    assert_eq!(outcome(&format!("{question} = {answer}")).0, Status::Correct);
    let shorter = answer.rsplit_once(", ").unwrap().0;
    assert_ne!(outcome(&format!("{question} = {shorter}")).0, Status::Correct);
}

#[test]
fn solving_keeps_what_is_written() {
    let lists = [
        "#list 3 : (a -> a) -> a -> a",
        "#list 3 : (α → α) → α → α = ?",
        "#list 3 : (a -> a) -> a -> a = ?, \\g. g",
        "#list 3 : (a -> a) -> a -> a = \\f x. f ?, \\g. g, ?",
        "#list 5 : a -> a -> a = ?, \\x y. x, ?",
        "#list 2 : a -> b -> a = \\x y. ?, \\x y. x",
        "#list 2 : a -> b",
        "option assist = check\n#list 2 : a -> a -> a = \\x y. x, ?",
    ];
    insta::assert_snapshot!(side_by_side(&lists, |document, _| document.solved()));
}

#[test]
fn hover_and_explain() {
    let lists = [
        "$0#list 3 : a -> a -> a",
        "#list 2 : f : a -> b, x : a, y : b |- b = y, f $0x",
        "system simple\n#list 2 : a * a -> a = fst, \\p. snd $0?",
        "system simple\n$0#list 2 : a + not a",
        "system fsub\n#list 1 : forall X. X -> X = /\\X. \\x : X. $0x",
    ];
    insta::assert_snapshot!(side_by_side(&lists, |document, cursor| {
        let explained = document.explain(document.items().len() - 1, &Control::default());
        let derived = explained.derivation.map(|it| format!("\nderives {}", it.conclusion));
        Block::plain(&document.hover(cursor).unwrap().blocks) + &derived.unwrap_or_default()
    }));
}
