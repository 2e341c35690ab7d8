//! Why a goal is empty.

use super::searching::literal_verdict;
use super::*;
use crate::intersection::reasons::{Cause, Reason, StuckHead, StuckTask};

fn why(goal: &str) -> Reason {
    World::new(Mode::Subtyping, &[]).ask(|cx| cx.explain_empty(&ty(goal))).unwrap()
}

/// The task as `variables |- targets: cause`, with the task of each stuck head in brackets.
fn outline(task: &Option<StuckTask>) -> String {
    let StuckTask { introduced, rows, cause, .. } = task.as_ref().unwrap();
    let variables = introduced.iter().map(|it| format!("{} : {:?} ", it.name, it.types));
    let targets: Vec<_> = rows.iter().flat_map(|row| &row.targets).collect();
    let stuck = |head: &StuckHead| {
        format!("{} {} ({})", head.variable.name, head.argument, outline(&head.task))
    };
    let cause = match cause.as_ref().unwrap() {
        Cause::StuckHeads { heads, .. } => heads.iter().map(stuck).collect(),
        Cause::NoCommonHead(misses) => {
            format!(
                "{:?}",
                misses.iter().map(|it| (&it.name, it.gives, it.lacks)).collect::<Vec<_>>()
            )
        }
        other => format!("{other:?}"),
    };
    format!("{}|- {targets:?}: {cause}", variables.collect::<String>())
}

#[test]
fn a_missing_atom_is_followed_down() {
    assert_eq!(
        outline(&why("((a -> b) -> a) -> a").task),
        "f : [(a -> b) -> a] |- [a]: f 0 (x : [a] |- [b]: NoHead)"
    );
}

#[test]
fn a_circle_is_named() {
    assert_eq!(
        outline(&why("(b -> a -> a) -> b -> a").task),
        "f : [b -> a -> a] x : [b] |- [a]: f 1 (|- [a]: Circular)"
    );
}

#[test]
fn rows_that_disagree_are_set_side_by_side() {
    assert_eq!(
        outline(&why("(a -> b -> a) & (a -> b -> b)").task),
        r#"x : [a] y : [b] |- [a, b]: [("x", 0, Some(1)), ("y", 1, Some(0))]"#
    );
}

#[test]
fn conjuncts_that_do_not_matter_are_left_out() {
    let reason = why("(a -> a) & (b -> c) & (c -> c)");
    assert_eq!(format!("{:?}", reason.core), "Some([b -> c])");
    assert_eq!(outline(&reason.task), "x : [b] |- [c]: NoHead");
}

#[test]
fn the_hole_to_blame_is_found() {
    let (source, goal) = (term("\\x f. f ? ?"), ty("a -> (a -> b -> c) -> c"));
    let (hole, reason) = World::new(Mode::Subtyping, &[])
        .ask(|cx| cx.explain_unfillable(&source, &goal))
        .unwrap()
        .unwrap();
    assert_eq!((hole, &*outline(&reason.task)), (Mark(6), "|- [b]: NoHead"));
}

#[test]
fn subtyping_is_suggested_where_it_would_help() {
    let help =
        |goal| World::new(Mode::Plain, &[]).ask(|cx| cx.subtyping_would_help(&ty(goal))).unwrap();
    assert_eq!(help("d & (a -> b & c) -> d & (a -> b)").unwrap().to_string(), "\\x. x");
    assert!(help("a -> b").is_none());
}

/// Panics if a task or a cause is missing.
fn lines(task: &Option<StuckTask>) -> usize {
    1 + match task.as_ref().unwrap().cause.as_ref().unwrap() {
        Cause::StuckHeads { heads, more } => {
            usize::from(*more > 0) + heads.iter().map(|head| lines(&head.task)).sum::<usize>()
        }
        Cause::NoCommonHead(misses) => misses.len(),
        Cause::Circular | Cause::AsAbove | Cause::NoHead | Cause::StuckFurtherOn => 0,
    }
}

#[test]
fn every_empty_goal_is_explained_in_a_few_lines() {
    let mut random = Random::new(11);
    for _ in 0..1500 {
        let (world, goal) = (World::random(&mut random, 3), random_goal(&mut random, 3));
        if literal_verdict(&world, &goal) == Some(false) {
            let reason = world.ask(|cx| cx.explain_empty(&written(&goal))).unwrap();
            assert!(lines(&reason.task) <= 18, "{reason:#?}");
        }
    }
}
