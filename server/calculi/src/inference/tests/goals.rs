//! The search, with numbers and with schemes.

use super::{World, scheme};
use crate::inference::System::{self, Ml, Rank2Directed};
use crate::lambda::{Form, Term};
use crate::{Budgeted, Mark};

fn solve(system: System, assumptions: &[&str], goal: &str) -> Budgeted<Option<String>> {
    let hole = Term::new(Form::Hole, Some(Mark(0)));
    let searched =
        World::new(&[], assumptions).ask(system, |it| it.search(&hole, &scheme(goal)))?;
    Ok(searched.filling.map(|filling| filling.term.to_string()))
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
fn empty_needs_schemes_that_add_nothing() {
    let peirce = "((a -> b) -> a) -> a";
    assert_eq!(solve(Ml, &["eq : forall t. t -> t -> Bool"], peirce), Ok(None));
    assert!(
        solve(Ml, &["up : forall t. t <: Real => Text -> t", "k : forall t. c -> t"], "a").is_err()
    );
}
