//! Why a goal is empty.

use super::searching::literal_verdict;
use super::*;
use crate::intersection::Remark;

fn lines(remarks: &[Remark]) -> Vec<String> {
    remarks.iter().map(|remark| "  ".repeat(remark.depth) + &remark.text).collect()
}

fn why(goal: &str) -> Vec<String> {
    lines(&World::new(Mode::Subtyping, &[]).ask(|cx| cx.why_empty(&ty(goal))).unwrap())
}

#[test]
fn a_missing_atom_is_followed_down() {
    assert_eq!(
        why("((a -> b) -> a) -> a"),
        [
            "Given `f : (a -> b) -> a`, the body must have type `a`.",
            "  `f` could give it, but its argument must have type `a -> b`. \
         Given `x : a`, its body must have type `b`. No variable can give that.",
        ]
    );
}

#[test]
fn a_circle_is_named() {
    assert_eq!(
        why("(b -> a -> a) -> b -> a")[1],
        "  `f` could give it, but its argument 2 must have type `a`. \
         That is what we were looking for, so this goes round in a circle."
    );
}

#[test]
fn rows_that_disagree_are_set_side_by_side() {
    assert_eq!(
        why("(a -> b -> a) & (a -> b -> b)"),
        [
            "Given `x : a` and `y : b`, the body must have the types `a` and `b` at once. No one variable can give all of that:",
            "  `x` can give `a`, but not `b`.",
            "  `y` can give `b`, but not `a`.",
        ]
    );
}

#[test]
fn conjuncts_that_do_not_matter_are_left_out() {
    assert_eq!(
        why("(a -> a) & (b -> c) & (c -> c)"),
        [
            "The conjunct `b -> c` is empty on its own.",
            "Given `x : b`, the body must have type `c`. No variable can give that.",
        ]
    );
}

#[test]
fn the_hole_to_blame_is_found() {
    let (source, goal) = (term("\\x f. f ? ?"), ty("a -> (a -> b -> c) -> c"));
    let (hole, remarks) = World::new(Mode::Subtyping, &[])
        .ask(|cx| cx.why_unfillable(&source, &goal))
        .unwrap()
        .unwrap();
    assert_eq!(
        (hole, lines(&remarks)),
        (Mark(6), vec!["The term must have type `b`. No variable can give that.".into()])
    );
}

#[test]
fn subtyping_is_suggested_where_it_would_help() {
    let help =
        |goal| World::new(Mode::Plain, &[]).ask(|cx| cx.subtyping_would_help(&ty(goal))).unwrap();
    assert_eq!(help("d & (a -> b & c) -> d & (a -> b)").unwrap().to_string(), "\\x. x");
    assert!(help("a -> b").is_none());
}

#[test]
fn every_empty_goal_is_explained_in_a_few_lines() {
    let mut random = Random::new(11);
    for _ in 0..1500 {
        let (world, goal) = (World::random(&mut random, 3), random_goal(&mut random, 3));
        if literal_verdict(&world, &goal) == Some(false) {
            let lines = lines(&world.ask(|cx| cx.why_empty(&written(&goal))).unwrap());
            assert!((1..=18).contains(&lines.len()), "{lines:#?}");
            assert!(!lines[lines.len() - 1].ends_with("`.") || lines.len() > 1, "{lines:#?}");
        }
    }
}
