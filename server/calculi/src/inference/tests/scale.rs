//! Large inputs get their answers within the default budget, and hopeless ones give up.

use super::{World, typing};
use crate::Budget;
use crate::inference::Context;
use crate::inference::System::{self, Ml, Rank2};
use crate::lambda::testing::parse;
use crate::lambda::{Form, Term};
use crate::written::Type;

/// `\f x. f (f (… x))`.
fn numeral(size: usize) -> Term {
    let body = (0..size).fold(Term::bound(0), |argument, _| Term::apply(Term::bound(1), argument));
    Term::lambda("f", Term::lambda("x", body))
}

/// `\k. k (\k. k (… 7))`, whose type is as deep as it is.
fn tower(size: usize) -> Term {
    (0..size).fold(parse("7"), |inner, _| Term::lambda("k", Term::apply(Term::bound(0), inner)))
}

/// `let d = first in let d = next in … d`, where `next` is a function of the `d` before.
fn chain(first: &str, next: &str, size: usize) -> Term {
    let Form::Lambda(_, next) = parse(next).form().clone() else { panic!() };
    let define = |body, value: &Term| Term::new(Form::Let("d".into(), value.clone(), body), None);
    define((0..size).fold(Term::bound(0), |body, _| define(body, &next)), &parse(first))
}

/// The steps that inferring takes. The result must check.
fn cost(system: System, term: &Term) -> u64 {
    let world = World::arithmetic();
    let (inferred, spent) = world.ask(system, |it| (it.infer(term).unwrap(), it.budget.spent()));
    assert!(world.has(system, term, &inferred.unwrap()));
    spent
}

#[test]
fn cost_is_in_proportion_to_size() {
    let lets = |size| chain(r"\f x. f (f x)", r"\d f x. d f (d f x)", size / 5);
    let cases: [(System, &dyn Fn(usize) -> Term); 5] =
        [(Rank2, &numeral), (Ml, &numeral), (Rank2, &tower), (Ml, &tower), (Ml, &lets)];
    for (system, family) in cases {
        let [small, large] = [2000, 20_000].map(|size| cost(system, &family(size)));
        assert!(large < 11 * small, "{}: {small} steps, then {large}", family(5));
    }
}

#[test]
fn a_doubly_exponential_scheme_gives_up() {
    let term = chain(r"\x k. k x x", r"\d x. d (d x)", 40);
    let budget = Budget::new(1_000_000);
    assert!(
        World::arithmetic().ask(Ml, |it| Context { budget: &budget, ..*it }.infer(&term)).is_err()
    );
}

#[test]
fn shared_types_are_not_unfolded() {
    let huge = |atom| (0..80).fold(Type::atom(atom), |half, _| Type::arrow(half.clone(), half));
    let identity = |from, to| typing(&Type::arrow(huge(from), huge(to)));
    for system in [Rank2, Ml] {
        assert!(World::arithmetic().has(system, &parse(r"\x. x"), &identity("Int", "Int")));
        assert!(!World::arithmetic().has(system, &parse(r"\x. x"), &identity("Int", "Real")));
    }
}
