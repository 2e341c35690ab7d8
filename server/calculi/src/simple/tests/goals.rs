use itype_testkit::random::Random;

use super::{random_type, term, ty};
use crate::lambda::{Form, Term, equal_up_to_renaming};
use crate::simple::{Choices, Context, Filling, Inhabitation, System, Type};
use crate::{Budget, Mark};

/// `term` with its holes marked from 0 on.
fn marked(term: &Term) -> Term {
    let mut marks = (0..).map(Mark);
    let mut mark = |leaf: &Term| leaf.has_holes().then(|| Term::new(Form::Hole, marks.next()));
    term.replace_leaves(&Budget::default(), &mut mark).unwrap()
}

fn choices(so_far: &str, goal: &Type) -> Choices {
    let (budget, so_far) = (Budget::default(), marked(&term(so_far)));
    Context::new(System::Simple, &[], &budget)
        .choices(&so_far, &goal.clone().into(), Mark(0), 4, 12)
        .unwrap()
}

fn alternatives(goal: &str) -> (Vec<String>, bool) {
    let Choices { terms, are_all, .. } = choices("?", &ty(goal));
    (terms.iter().map(Term::to_string).collect(), are_all)
}

#[test]
fn alternatives_come_smallest_first() {
    let (numerals, are_all) = alternatives("(a -> a) -> a -> a");
    assert_eq!(numerals, [r"\f x. x", r"\f x. f x", r"\f x. f (f x)", r"\f x. f (f (f x))"]);
    assert!(!are_all);
    let (projections, are_all) = alternatives("a * a -> a");
    assert_eq!(projections, [r"\p. fst p", r"\p. snd p"]);
    assert!(are_all);
    assert_eq!(alternatives("Unit + Unit -> Unit + Unit").0.len(), 4);
}

#[test]
fn a_detour_is_no_alternative() {
    for (goal, only) in [
        ("a * (b -> c) -> a * (b -> c)", r"\p. p"),
        ("a + b -> a + b", r"\s. s"),
        ("a + b -> b + a", r"\s. case s of inl x => inr x | inr x => inl x"),
        ("a + b -> c -> c", r"\s x. x"),
        ("a -> not a -> b", r"\x f. absurd (f x)"),
        ("a + a -> (a -> b) -> b", r"\s f. f (case s of inl x => x | inr x => x)"),
        ("Unit -> Unit", r"\x. ()"),
    ] {
        assert_eq!(alternatives(goal), (vec![only.to_owned()], true));
    }
}

#[test]
fn refinements_are_the_steps_that_can_be_completed() {
    let steps = |so_far, goal| {
        Vec::from_iter(choices(so_far, &ty(goal)).refinements.iter().map(|it| it.term.to_string()))
    };
    assert_eq!(steps("?", "a -> a"), [r"\x. ?"]);
    assert_eq!(steps(r"\p. ?", "a * b -> b * a"), ["(?, ?)"]);
    assert_eq!(steps(r"\x. ?", "a -> b + a"), ["inr ?"]);
    assert_eq!(steps(r"\s. ?", "a + b -> b + a"), ["case _ of inl x => ? | inr x => ?"]);
    assert_eq!(steps(r"\f x. ?", "(a -> b * c) -> a -> c"), ["snd (_ ?)"]);
}

#[test]
fn alternatives_are_normal_and_distinct_and_each_refinement_can_be_filled() {
    let (mut random, mut inhabited) = (Random::new(7), 0);
    for round in 0..600 {
        let (goal, budget) = (random_type(&mut random, 2 + round % 6), Budget::default());
        let (context, scheme) = (Context::new(System::Simple, &[], &budget), goal.clone().into());
        let found = choices("?", &goal);
        let is_inhabited = matches!(context.inhabit(&scheme), Ok(Inhabitation::Inhabited(_)));
        assert_eq!(!found.terms.is_empty(), is_inhabited, "{goal}");
        for (position, term) in found.terms.iter().enumerate() {
            assert!(term.is_normal(), "{term}");
            let is_same = |other| equal_up_to_renaming(term, other, &budget).unwrap();
            assert!(!found.terms[..position].iter().any(is_same), "{goal}");
        }
        for step in &found.refinements {
            let step = marked(&step.term);
            assert!(
                matches!(context.fill(&step, &scheme), Ok(Filling::Filled(..))),
                "{step} : {goal}"
            );
        }
        inhabited += usize::from(is_inhabited);
    }
    assert!(inhabited > 100, "{inhabited}");
}

#[test]
fn holes_that_are_cut_into_an_inhabitant_are_never_called_unfillable() {
    let (mut random, mut filled, mut tried) = (Random::new(8), 0, 0);
    for round in 0..1500 {
        let (goal, budget) = (random_type(&mut random, 3 + round % 7).into(), Budget::default());
        let context = Context::new(System::Simple, &[], &budget);
        let Ok(Inhabitation::Inhabited(whole)) = context.inhabit(&goal) else { continue };
        // Read back, so that no binder hides another.
        let whole = term(&whole.to_string());
        let mut cut = |leaf: &Term| {
            (matches!(leaf.form(), Form::Bound(_)) && random.below(3) > 0)
                .then(|| Term::new(Form::Hole, None))
        };
        let so_far = marked(&whole.replace_leaves(&budget, &mut cut).unwrap());
        let filling = context.fill(&so_far, &goal);
        assert!(!matches!(filling, Ok(Filling::Impossible(..))), "{so_far} : {goal}");
        assert_eq!(budget.internal_error(), None);
        (filled, tried) = (filled + usize::from(filling.is_ok()), tried + 1);
    }
    assert!(tried > 300 && filled * 100 >= tried * 98, "{filled} of {tried}");
}
