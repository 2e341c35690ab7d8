//! The paper's theorems, on seeded random terms.

use super::{TERMS, World, for_all_terms, guess};
use crate::inference::System::{Ml, Rank2, Rank2Directed};
use crate::inference::to_let;
use crate::lambda::testing::{Random, random_term, reduct};
use crate::lambda::{Form, Term, lets_to_redexes};
use crate::{Budget, Budgeted};

#[test]
fn every_inferred_type_checks() {
    for system in [Rank2, Rank2Directed, Ml] {
        for_all_terms(1, |world, term, _| {
            let Some(inferred) = world.infer(system, term) else { return false };
            assert!(world.has(system, term, &inferred), "{term} : {inferred}");
            true
        });
    }
}

#[test]
fn overloaded_and_free_variables_get_types_that_check() {
    let world = World::new(
        &[],
        &[
            "plus : (Int -> Int -> Int) & (Real -> Real -> Real)",
            "o : Int & (Real -> s) & (s -> s)",
        ],
    );
    let mut random = Random::new(2);
    let terms = (0..TERMS)
        .map(|round| random_term(&mut random, 3 + round % 16, &["plus", "o", "7.0", "v"], true));
    let typed = terms.filter_map(|term| Some((world.infer(Rank2, &term)?, term)));
    let checked = typed.inspect(|(it, term)| assert!(world.has(Rank2, term, it), "{term} : {it}"));
    assert!(checked.count() > TERMS / 4);
}

/// Theorems 3.11 and 3.29, and the like for `ml`.
#[test]
fn types_survive_reduction() {
    for system in [Rank2, Rank2Directed, Ml] {
        for_all_terms(3, |world, term, random| {
            let Some(inferred) = world.infer(system, term) else { return false };
            let Some(reduct) = reduct(term, random.below(2)) else { return false };
            assert!(world.has(system, &reduct, &inferred), "{term} to {reduct} : {inferred}");
            true
        });
    }
}

/// Theorem 3.28.
#[test]
fn the_rank2_systems_type_the_same_terms() {
    for_all_terms(4, |world, term, _| {
        let [full, directed] = [Rank2, Rank2Directed].map(|system| world.infer(system, term));
        assert_eq!(full.is_some(), directed.is_some(), "{term}");
        full.inspect(|it| assert!(world.has(Rank2Directed, term, it), "{term} : {it}")).is_some()
    });
}

/// Theorems 5.3 and 5.4.
#[test]
fn what_ml_types_rank2_types() {
    for_all_terms(5, |world, term, random| {
        let Some(inferred) = world.infer(Ml, term) else { return false };
        let redexes = lets_to_redexes(term, &Budget::default()).unwrap();
        assert!(world.infer(Rank2, &redexes).is_some(), "{term}");
        let ty = guess(&inferred, random);
        assert!(!world.has(Ml, term, &ty) || world.has(Rank2Directed, &redexes, &ty), "{term}");
        true
    });
}

/// Theorem 5.12.
#[test]
fn a_simple_type_carries_over_to_ml() {
    for_all_terms(6, |world, term, random| {
        let Some(inferred) = world.infer(Rank2Directed, term) else { return false };
        let lets = to_let(term, &Budget::default()).unwrap();
        let simple = [guess(&inferred, random), inferred].into_iter();
        let had =
            simple.filter(|it| it.scheme.body.rank() == 0 && world.has(Rank2Directed, term, it));
        had.inspect(|it| assert!(world.has(Ml, &lets, it), "{lets} : {it}")).count() > 0
    });
}

/// Theorem 4.15: a name of the simplified scheme has just the types that the term has.
#[test]
fn the_scheme_is_principal() {
    for_all_terms(7, |world, term, random| {
        let Some(inferred) = world.infer(Ml, term) else { return false };
        let assumptions = vec![("it".into(), inferred.scheme.clone())];
        let named = World { order: world.order.clone(), assumptions };
        let ty = guess(&inferred, random);
        let has = world.has(Ml, term, &ty);
        assert_eq!(named.has(Ml, &Term::free("it"), &ty), has, "{term} : {inferred} at {ty}");
        has
    });
}

/// `let x = M in N` as `(\_. N[M/x]) M`, throughout.
fn unfold_lets(term: &Term, budget: &Budget) -> Budgeted<Term> {
    let term = term.map_parts(budget, |part, _| unfold_lets(part, budget))?;
    let Form::Let(name, value, body) = term.form() else { return Ok(term) };
    let body = body.substitute(value, budget)?.shifted(1, budget)?;
    Ok(Term::apply(Term::lambda(name.clone(), body), value.clone()))
}

#[test]
fn simplifying_at_a_let_changes_no_type() {
    for_all_terms(8, |world, term, _| {
        let unfolded = unfold_lets(term, &Budget::default()).unwrap();
        let [short, long] = [term, &unfolded].map(|term| world.infer(Ml, term));
        assert_eq!(short.is_some(), long.is_some(), "{term}");
        let Some((short, long)) = short.zip(long) else { return false };
        assert!(world.has(Ml, &unfolded, &short), "{term} : {short}");
        assert!(world.has(Ml, term, &long), "{term} : {long}");
        true
    });
}
