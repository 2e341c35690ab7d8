//! Filling holes jointly, one at a time, and step by step.

use super::*;
use crate::intersection::holes::plugged;
use crate::lambda::Printer;

fn world() -> World {
    World::new(Mode::Subtyping, &[("z", "z")])
}

fn filled(source: &str, goal: &str) -> String {
    match world().ask(|cx| cx.fill(&term(source), &ty(goal))) {
        Ok(filling) => filling.map_or("empty".into(), |filling| filling.term.to_string()),
        Err(_) => "gave up".into(),
    }
}

#[test]
fn holes_are_filled_jointly() {
    assert_eq!(filled("\\x. ?", "a -> b -> a"), "\\x y. x");
    assert_eq!(filled("\\f y. f ?", "(a -> c) & (b -> c) -> b -> c"), "\\f y. f y");
    assert_eq!(filled("\\x f. f ?", "a -> (b -> a) -> a"), "empty");
    let two_ways = "(a -> b -> r) & (c -> d -> r)";
    assert_eq!(filled("\\f x y. f ? ?", &format!("{two_ways} -> a -> d -> r")), "empty");
    assert_eq!(
        filled("\\f x y w. f ? ?", &format!("{two_ways} -> a -> d -> c -> r")),
        "\\f x y w. f w y"
    );
    assert_eq!(filled("\\x y. ?", "(a -> b -> a) & (a -> b -> b)"), "empty");
}

#[test]
fn a_shadowed_name_is_out_of_reach() {
    assert_eq!(filled("\\x x. ?", "a -> b -> a"), "empty");
    assert_eq!(filled("\\z. ?", "a -> z"), "empty");
    assert_eq!(filled("\\y. ?", "a -> z"), "\\y. z");
}

#[test]
fn a_hole_that_is_applied_or_under_a_redex_is_never_called_unfillable() {
    assert_eq!(filled("\\x. ? x", "a -> a"), "\\x. (\\y. x) x");
    assert_eq!(filled("\\f. let y = f z in ?", "(z -> b) -> b"), "\\f. let y = f z in y");
    assert_eq!(filled("(\\x y. x) z ?", "z"), "(\\x y. x) z (\\x. x)");
    let twice = filled("\\g. (\\f x. f (f x)) ?", "(a -> b) & (b -> c) -> a -> c");
    assert_eq!(twice, "\\g. (\\f x. f (f x)) (\\x. g x)");
    assert_eq!(filled("\\x. ? x", "a -> b"), "gave up");
    assert_eq!(filled("let y = z in ?", "b"), "gave up");
}

fn printed(terms: impl IntoIterator<Item = Term>, around: &[&str]) -> Vec<String> {
    let around: Vec<Name> = around.iter().copied().map(Name::from).collect();
    terms
        .into_iter()
        .map(|term| Printer { around: &around, ..Printer::default() }.abridged(&term, 80))
        .collect()
}

#[test]
fn alternatives_and_steps_leave_the_rest_fillable() {
    let goal = ty(
        "(a -> b -> r) & (c -> d -> r) & (e -> z -> r) -> a & d -> c -> (c -> e) & (b -> c) -> r",
    );
    let (source, around) = (term("\\f x y g. f ? ?"), ["f", "x", "y", "g"]);
    let alternatives = world().ask(|cx| cx.alternatives(&source, &goal, Mark(7), 5)).unwrap();
    assert_eq!(printed(alternatives, &around), ["y", "g y"]);
    let steps = world().ask(|cx| cx.refinements(&source, &goal, Mark(7), 5)).unwrap();
    assert_eq!(printed(steps.into_iter().map(|step| step.term), &around), ["y", "g ?"]);
    let steps = world()
        .ask(|cx| cx.refinements(&term("\\x. ?"), &ty("(z -> a -> b) -> a -> b"), Mark(1), 5));
    assert_eq!(
        printed(steps.unwrap().into_iter().map(|step| step.term), &["x"]),
        ["\\y. ?", "x ?"]
    );
}

/// The term with distinct binders, and with holes for some of its bodies and arguments.
fn punched(term: &Term, depth: usize, random: &mut Random) -> Term {
    match term.form() {
        _ if random.below(4) == 0 => Term::new(Form::Hole, None),
        Form::Lambda(_, body) => {
            Term::lambda(format!("v{depth}"), punched(body, depth + 1, random))
        }
        _ => {
            let (head, arguments) = term.spine();
            arguments
                .into_iter()
                .map(|it| punched(it, depth, random))
                .fold(head.clone(), Term::apply)
        }
    }
}

#[test]
fn an_inhabitant_with_parts_taken_out_can_be_filled_again() {
    let (mut random, mut rounds) = (Random::new(10), 0);
    while rounds < 500 {
        let (world, goal) = (World::random(&mut random, 2), random_goal(&mut random, 2));
        let (about, goal) = (world.describe(&goal), written(&goal));
        let Some(found) = world.ask(|cx| cx.inhabitants(&goal, 4)).unwrap().terms.pop() else {
            continue;
        };
        let partial = marked(&punched(&found, 0, &mut random));
        let filling = world.ask(|cx| cx.fill(&partial, &goal)).unwrap();
        let Some(&(hole, _)) = filling.expect(&about).holes.first() else { continue };
        rounds += 1;
        let alternatives = world.ask(|cx| cx.alternatives(&partial, &goal, hole, 3)).unwrap();
        let steps = world.ask(|cx| cx.refinements(&partial, &goal, hole, 3)).unwrap();
        assert!(!alternatives.is_empty() && !steps.is_empty(), "{partial} in {about}");
        for filler in alternatives {
            let next = plugged(
                &partial,
                &|mark| (mark == hole).then(|| filler.clone()),
                &Budget::default(),
            );
            assert!(
                world.ask(|cx| cx.fill(&next.unwrap(), &goal)).unwrap().is_some(),
                "{partial} in {about}"
            );
        }
    }
}
