//! The search, with numbers and with schemes.

use super::{World, scheme, simple_types, ty};
use crate::inference::Context;
use crate::inference::System::{self, Ml, Rank2, Rank2Directed};
use crate::lambda::testing::Random;
use crate::lambda::{Form, Term};
use crate::written::Type;
use crate::{Budget, Budgeted, Mark};

fn hole() -> Term {
    Term::new(Form::Hole, Some(Mark(0)))
}

/// The inhabitant, or `None` for a goal that is empty, which must then be certified.
#[track_caller]
fn solve(system: System, assumptions: &[&str], goal: &str) -> Budgeted<Option<String>> {
    World::new(&[], assumptions).ask(system, |context| {
        let searched = context.search(&hole(), &scheme(goal));
        assert_eq!(context.budget.internal_error(), None, "{goal}");
        let searched = searched?;
        if searched.filling.is_none() {
            let is_certified = context.certify_empty(&scheme(goal), searched.grounded.as_ref());
            assert_eq!(is_certified, Ok(true), "{goal}");
        }
        Ok(searched.filling.map(|filling| filling.term.to_string()))
    })
}

fn found(term: &str) -> Budgeted<Option<String>> {
    Ok(Some(term.to_owned()))
}

#[test]
fn a_number_is_at_hand() {
    assert_eq!(solve(Rank2Directed, &[], "(Real -> a) -> a"), found(r"\f. f 0"));
    assert_eq!(solve(Rank2Directed, &[], "(a -> Int) -> a -> Real"), found(r"\f x. f x"));
    assert_eq!(solve(Rank2Directed, &[], "(a -> Real) -> a"), Ok(None));
}

#[test]
fn the_constraints_of_a_goal_may_be_used() {
    assert_eq!(solve(Ml, &[], "forall s t. s <: t => s -> t"), found(r"\x. x"));
    assert_eq!(solve(Ml, &[], "forall s t. t <: s => s -> t"), Ok(None));
}

#[test]
fn schemes_are_instantiated() {
    assert_eq!(solve(Ml, &["show : forall t. t -> Text"], "Text"), found("show 0"));
    let via = ["via : forall t. (a -> t) -> (t -> b) -> c", "f : a -> p -> q", "g : (p -> q) -> b"];
    assert!(solve(Ml, &via, "c").unwrap().is_some_and(|term| term.starts_with("via")));
    assert_eq!(solve(Ml, &["fix : forall t. (t -> t) -> t"], "a"), found(r"fix (\x. x)"));
}

#[test]
fn empty_needs_schemes_that_add_nothing_or_a_countermodel() {
    let peirce = "((a -> b) -> a) -> a";
    assert_eq!(solve(Ml, &["eq : forall t. t -> t -> Bool"], peirce), Ok(None));
    assert_eq!(solve(Ml, &["k : forall t. c -> t"], "a"), Ok(None));
    assert!(solve(Ml, &["up : forall t. t <: Real => t"], "a").is_err());
}

#[test]
fn contradictory_constraints_are_certified() {
    for constraints in
        ["Real <: s, s <: Int", "s <: s -> t", "s <: Int, s <: t -> t", "p <: s, q <: s"]
    {
        assert_eq!(solve(Ml, &[], &format!("forall s t. {constraints} => s -> s")), Ok(None));
    }
}

#[test]
fn small_goals_are_certified_either_way() {
    let schemes = ["eq : forall t. t -> t -> Int", "up : forall s t. s <: t => s -> t", "c : q"];
    let cases: [(System, &[&str], &str); 4] = [
        (Rank2, &["o : (p -> q) & (Real -> p -> Int)"], ""),
        (Rank2Directed, &[], ""),
        (Ml, &[], "forall p q. p <: q, Int <: p => "),
        (Ml, &schemes, ""),
    ];
    let (types, mut random) = (simple_types(&["p", "q", "r", "Real"].map(ty), 2), Random::new(16));
    for (system, assumptions, prefix) in cases {
        let mut verdicts = [0; 2];
        for _ in 0..60 {
            let conjuncts = if system == Ml { 1 } else { 2 };
            let domain = Type::meet((0..conjuncts).map(|_| random.pick(&types).clone()).collect());
            let goal = format!("{prefix}{}", Type::arrow(domain, random.pick(&types).clone()));
            verdicts[usize::from(solve(system, assumptions, &goal).unwrap().is_some())] += 1;
        }
        assert!(verdicts.iter().all(|&count| count >= 5), "{assumptions:?}: {verdicts:?}");
    }
}

/// The problem of one search is offered as evidence for another goal, or under other assumptions.
#[test]
fn a_refutation_of_something_else_certifies_nothing() {
    let certifies = |assumptions: &[&str], searched: &str, goal: &str| {
        let problem = World::new(&[], &[]).ask(Ml, |it| it.search(&hole(), &scheme(searched)));
        let problem = problem.unwrap().grounded;
        World::new(&[], assumptions).ask(Ml, |it| it.certify_empty(&scheme(goal), problem.as_ref()))
    };
    assert_eq!(certifies(&[], "a -> b", "a -> b"), Ok(true));
    // Where the goal turns out to have a term or a solution, that is an internal error.
    assert!(certifies(&[], "a -> b", "a -> a").is_err());
    assert!(certifies(&["x : b"], "a -> b", "a -> b").is_err());
    assert!(certifies(&[], "Real <: Int => a", "forall s. s <: Int => s -> s").is_err());
    assert_eq!(certifies(&["any : forall t. t"], "a -> b", "a -> b"), Ok(false));
    assert_eq!(certifies(&[], "forall s t. s -> t", "forall s t. s <: t => s -> t"), Ok(false));
}

#[test]
fn where_the_kernel_is_too_costly_the_checker_decides() {
    let term =
        (0..2000).fold("7".parse().unwrap(), |inner, _| Term::apply(Term::free("succ"), inner));
    let is_confirmed = |steps| {
        let budget = &Budget::new(steps);
        let check = |it: &Context| {
            Context { budget, ..*it }.check_with_kernel(&term, &scheme("Int").into())
        };
        World::arithmetic().ask(Rank2, check).unwrap().unwrap()
    };
    assert_eq!([Budget::DEFAULT_STEPS, 400_000].map(is_confirmed), [true, false]);
}
