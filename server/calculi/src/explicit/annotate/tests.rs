//! The erasure of a well-typed term is never refuted at its type, and is nearly always annotated.

use super::*;
use crate::Budget;
use crate::explicit::fomega::{self, Fomega};
use crate::explicit::fsub::{self, Fsub, Rules};
use crate::explicit::testing::*;
use crate::explicit::{Binder, Form as Explicit, Primitive, Type, try_erase};
use crate::lambda::testing::random_term;

/// Annotates, and checks that a term which is found erases to the subject.
fn outcome<'b>(
    checker: &mut impl Checker<'b>,
    subject: &lambda::Term,
    constants: Constants<'_>,
    goal: Ty,
) -> Option<Annotated> {
    let (budget, outcome) = (checker.store().budget, annotate(checker, subject, constants, goal));
    assert_eq!(budget.internal_error(), None, "{subject}");
    if let Ok(Annotated::Found(term)) = &outcome {
        let fault = discrepancy(term, subject, constants, &Budget::default()).unwrap();
        assert!(fault.is_none(), "{term:?} for {subject}");
    }
    outcome.ok()
}

/// Whether the erasure of `original` is annotated at its type, if it has an erasure.
fn is_recovered<'b>(
    checker: &mut impl Checker<'b>,
    original: &Term,
    constants: Constants<'_>,
) -> Option<bool> {
    let subject = try_erase(original, checker.store().budget).ok()?;
    let goal = checker.infer(original).ok()?;
    let outcome = outcome(checker, &subject, constants, goal);
    assert!(!matches!(outcome, Some(Annotated::Impossible(..))), "{original:?}: {outcome:?}");
    Some(outcome.is_some())
}

fn assert_nearly_all(recovered: impl Iterator<Item = bool>) {
    let recovered: Vec<bool> = recovered.collect();
    let missed = recovered.iter().filter(|is_recovered| !**is_recovered).count();
    assert!(
        recovered.len() > 200 && missed * 20 < recovered.len(),
        "{missed} of {}",
        recovered.len()
    );
}

#[test]
fn erasures_are_annotated_again_in_fsub() {
    let constants = |name: &Name| match name.as_str() {
        "false" => Some(term(Expr::Bool(false))),
        "pred" => Some(term(Expr::Primitive(Primitive::Pred))),
        "iszero" => Some(term(Expr::Primitive(Primitive::IsZero))),
        _ => None,
    };
    assert_nearly_all(fsub::tests::well_typed_terms().iter().zip(0..).filter_map(
        |(original, at)| {
            let (rules, budget) = (Rules { full: at % 2 == 0, bot: false }, Budget::new(400_000));
            is_recovered(&mut Fsub::new(rules, &budget), original, &constants)
        },
    ));
}

#[test]
fn erasures_are_annotated_again_in_fomega() {
    let (assumptions, terms) = fomega::tests::well_typed_terms();
    let constants = |name: &Name| {
        assumptions.iter().find(|it| it.name == *name).map(|it| term(Expr::Global(it.clone())))
    };
    assert_nearly_all(terms.iter().filter_map(|original| {
        is_recovered(&mut Fomega::new(&Budget::new(400_000)), original, &constants)
    }));
}

/// A type of System F under `depth` binders.
fn polymorphic_type(random: &mut Random, depth: u32, size: usize, classifier: &Type) -> Type {
    if depth == 0 || size > 1 && random.below(4) == 0 {
        let body = polymorphic_type(random, depth + 1, size, classifier);
        return binder(Binder::Forall, classifier, &body);
    }
    if size <= 1 {
        return var(random.below(depth as usize) as u32);
    }
    let left = 1 + random.below(size - 1);
    let from = polymorphic_type(random, depth, left, classifier);
    arrow(&from, &polymorphic_type(random, depth, size - left, classifier))
}

/// A term of System F is one of both calculi. What one of them annotates without `Top`, the other
/// must not refute.
#[test]
fn the_calculi_agree_on_system_f() {
    let (mut random, mut counts) = (Random::new(41), [0; 2]);
    for round in 0..1500 {
        let subject = random_term(&mut random, 2 + round % 7, &[], true);
        let [bounded, kinded] = [Explicit::Top, Explicit::Star].map(|classifier| {
            polymorphic_type(&mut Random::new(round as u8), 0, 2 + round % 5, &classifier.into())
        });
        let budgets = [(); 2].map(|()| Budget::new(30_000));
        let mut fsub = Fsub::new(Rules { full: false, bot: false }, &budgets[0]);
        let mut fomega = Fomega::new(&budgets[1]);
        let goals = (fsub.store.import(&bounded).unwrap(), fomega.store.import(&kinded).unwrap());
        let outcomes = [
            outcome(&mut fsub, &subject, &|_| None, goals.0),
            outcome(&mut fomega, &subject, &|_| None, goals.1),
        ];
        let is_found = outcomes.iter().flatten().any(
            |it| matches!(it, Annotated::Found(term) if !term.print(10_000).unwrap().contains("Top")),
        );
        let is_refuted =
            outcomes.iter().flatten().any(|it| matches!(it, Annotated::Impossible(..)));
        assert!(!(is_found && is_refuted), "{subject} : {bounded:?}: {outcomes:?}");
        counts[0] += usize::from(is_found);
        counts[1] += usize::from(is_refuted);
    }
    assert!(counts.iter().all(|&count| count > 30), "{counts:?}");
}
