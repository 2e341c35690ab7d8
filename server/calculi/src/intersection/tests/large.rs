//! Deep, wide and exponentially shared input, within the default budget.

use super::*;
use crate::GaveUp;
use crate::intersection::{Coverage, is_normal, normal_form};
use crate::lambda::testing::{doubled, nested};

const DEEP: usize = 100_000;

fn numbered(number: usize) -> Type {
    Type::atom(format!("a{number}"))
}

/// `T(n + 1) = (a -> T(n)) & (b -> T(n))`, which has 2^n paths.
fn forked(leaf: &str, levels: usize) -> Type {
    let fork = |rest: Type, _| {
        Type::meet(["a", "b"].map(|from| Type::arrow(ty(from), rest.clone())).into())
    };
    (0..levels).fold(ty(leaf), fork)
}

#[test]
fn a_type_with_many_arrows_is_inhabited() {
    let goal = (0..DEEP).rev().fold(numbered(0), |to, at| Type::arrow(numbered(at), to));
    let world = World::new(Mode::Subtyping, &[]);
    assert_eq!(world.ask(|cx| cx.inhabit(&goal)).unwrap().unwrap().size(), DEEP as u64 + 1);
    assert_eq!(world.ask(|cx| cx.count(&goal)).unwrap().to_string(), "1");
    assert_eq!(normal_form(&goal, &Budget::default()).unwrap().size(), goal.size());
}

#[test]
fn a_type_nested_to_the_left_is_inhabited() {
    let goal = (0..601).fold(ty("a"), |from, _| Type::arrow(from, ty("a")));
    assert!(World::new(Mode::Plain, &[]).ask(|cx| cx.inhabit(&goal)).unwrap().is_some());
}

#[test]
fn a_long_chain_of_assumptions_is_followed() {
    let link = |at| (Name::from(format!("f{at}")), Type::arrow(numbered(at), numbered(at + 1)));
    let world = World {
        assumptions: (0..DEEP / 2).map(link).collect(),
        ..World::new(Mode::Subtyping, &[])
    };
    let found = world.ask(|cx| cx.inhabit(&Type::arrow(numbered(0), numbered(DEEP / 2))));
    assert_eq!(found.unwrap().unwrap().size(), DEEP as u64 + 2);
}

#[test]
fn deep_and_shared_terms_are_checked_and_blamed() {
    let world = World::new(
        Mode::Subtyping,
        &[("f", "(a -> a) & (b -> b -> b)"), ("x", "a & b"), ("y", "c")],
    );
    let check = |term, goal| world.ask(|cx| cx.check(&term, &ty(goal))).unwrap().is_ok();
    assert!(
        check(nested(Term::free("x"), DEEP), "a") && !check(nested(Term::free("y"), DEEP), "a")
    );
    assert!(check(doubled(Term::free("x"), 80), "b") && !check(doubled(Term::free("y"), 80), "b"));
    let twice = Term::apply(Term::apply(Term::free("f"), Term::bound(0)), Term::bound(0));
    let lets = (0..20_000).fold(Term::bound(0), |body, _| {
        Term::new(Form::Let("y".into(), twice.clone(), body), None)
    });
    assert!(check(Term::lambda("y", lets), "b -> b"));
}

#[test]
fn subtyping_does_not_unfold_shared_types() {
    let (world, narrow, wide) =
        (World::new(Mode::Subtyping, &[]), forked("c & d", 80), forked("c", 80));
    assert_eq!(world.ask(|cx| cx.subtype(&narrow, &wide)), Ok(true));
    assert!(matches!(
        world.ask(|cx| cx.coverage(&narrow, &wide, 3)),
        Ok(Coverage::Covered { more: true, .. })
    ));
    assert!(matches!(world.ask(|cx| cx.coverage(&wide, &narrow, 3)), Ok(Coverage::Uncovered(_))));
    assert_eq!(
        world.ask(|cx| cx.has_type(&term("\\x. x"), &Type::arrow(narrow.clone(), wide.clone()))),
        Ok(true)
    );
    let found = world.ask(|cx| cx.inhabit(&Type::arrow(narrow.clone(), wide.clone())));
    assert_eq!(found.unwrap().unwrap().to_string(), "\\f. f");
    assert_eq!(is_normal(&wide, &Budget::default()), Ok(false));
    assert!(normal_form(&wide, &Budget::new(100_000)).is_err());
}

#[test]
fn a_search_that_cannot_close_gives_up() {
    // With pairs for intersections `h` would give a proof, so no model refutes the goal.
    let [f, g, h] = ["(a -> c) & (b -> c) -> c", "a -> b -> c", "(d -> d) & (e -> e -> e) -> c"];
    let world = World::new(Mode::Subtyping, &[("f", f), ("g", g), ("h", h)]);
    let verdict = world.ask_within(500_000, |cx| cx.inhabit(&ty("c")));
    assert!(matches!(verdict, Err(GaveUp::Steps | GaveUp::Memory)), "{verdict:?}");
}
