use itype_testkit::random::Random;

use super::{literal, random_term, term, ty};
use crate::lambda::{Form, Printer, Term, equal_up_to_renaming};
use crate::simple::{
    Action, Conflict, Context, Equations, Scheme, System, Type, Typing, erase, first_unannotated,
    unification_steps,
};
use crate::{Budget, GaveUp, Name};

const SYSTEMS: [System; 2] = [System::Simple, System::HindleyMilner];

/// The terms with `size` abstractions and applications, under `depth` binders.
fn all_terms(size: usize, depth: u32) -> Vec<Term> {
    if size == 0 {
        return (0..depth).map(Term::bound).collect();
    }
    let mut terms =
        Vec::from_iter(all_terms(size - 1, depth + 1).into_iter().map(|it| Term::lambda("x", it)));
    for left in 0..size {
        let arguments = all_terms(size - 1 - left, depth);
        for function in all_terms(left, depth) {
            terms.extend(arguments.iter().map(|it| Term::apply(function.clone(), it.clone())));
        }
    }
    terms
}

#[test]
fn the_typable_closed_terms_are_as_many_as_is_known() {
    let is_typable = |term: &Term| {
        let budget = Budget::default();
        Context::new(System::Simple, &[], &budget).infer(term).unwrap().is_ok()
    };
    let counts = (1..=6).map(|size| all_terms(size, 0).into_iter().filter(is_typable).count());
    assert_eq!(Vec::from_iter(counts), [1, 2, 9, 40, 238, 1564]);
}

#[test]
fn principal_types_are_those_of_algorithm_w() {
    let (mut random, mut typable) = (Random::new(1), [0; 2]);
    for round in 0..6000 {
        let open = random_term(&mut random, 2 + round % 16, 0, false);
        let closed = term(&format!(r"\v. {}", Printer::default().print(&open, 10_000).unwrap()));
        for (number, system) in SYSTEMS.into_iter().enumerate() {
            let budget = Budget::default();
            let context = Context::new(system, &[], &budget);
            let expected = literal::principal_type(&open, system == System::HindleyMilner);
            assert_eq!(context.infer(&open).unwrap().is_ok(), expected.is_some(), "{open}");
            if let Some(expected) = expected {
                let verdict = context.check_principal(&closed, &ty(&expected).into()).unwrap();
                assert!(verdict.is_ok(), "{closed} : {expected}: {verdict:?}");
                typable[number] += 1;
            }
        }
    }
    assert!(typable[0] > 1000 && typable[1] > typable[0], "{typable:?}");
}

#[test]
fn what_is_inferred_is_principal_has_a_proof_and_can_be_annotated() {
    let (mut random, mut typable) = (Random::new(2), 0);
    for round in 0..8000 {
        let (term, budget) =
            (random_term(&mut random, 2 + round % 14, 0, round % 3 > 0), Budget::default());
        let system = SYSTEMS[round % 2];
        let context = Context::new(system, &[], &budget);
        let Ok(typing) = context.infer(&term).unwrap() else { continue };
        assert!(context.check_principal(&term, &typing).unwrap().is_ok(), "{term} : {typing}");

        let assumed: Vec<(Name, Scheme)> =
            typing.free.iter().map(|(name, ty)| (name.clone(), ty.clone().into())).collect();
        let context = Context::new(system, &assumed, &budget);
        let proof = context.prove(&term, &typing.scheme);
        assert!(matches!(proof, Ok(Ok(_))), "{term} : {typing}: {proof:?}");

        let annotated = context.annotate(&term, &typing.scheme).unwrap().unwrap();
        assert!(first_unannotated(&annotated, &budget).unwrap().is_none());
        let [before, after] = [&term, &annotated].map(|term| erase(term, &budget).unwrap());
        assert_eq!(equal_up_to_renaming(&before, &after, &budget), Ok(true));
        let proof = context.prove(&annotated, &typing.scheme);
        assert!(matches!(proof, Ok(Ok(_))), "{annotated} : {typing}: {proof:?}");
        typable += 1;
    }
    assert!(typable > 2000, "{typable}");
}

#[test]
fn the_constraints_that_are_shown_fail_just_at_their_last_if_the_term_is_untypable() {
    let (mut random, mut untypable) = (Random::new(3), 0);
    for round in 0..3000 {
        let (term, budget) =
            (random_term(&mut random, 2 + round % 14, 0, round % 3 == 0), Budget::default());
        let context = Context::new(SYSTEMS[round % 2], &[], &budget);
        let all = context.constraints(&term, None, 1000).unwrap().unwrap();
        let (sides, is_variable) = (&all.sides(), &|name: &str| all.is_unknown(name));
        let steps = unification_steps(sides, is_variable, &budget).unwrap();
        let failure = steps.last().filter(|step| matches!(step.action, Action::Fail(_)));
        assert_eq!(failure.is_some(), context.infer(&term).unwrap().is_err(), "{term}");
        if let Some(step) = failure {
            assert_eq!(step.origin + 1, sides.len(), "{term}");
            let equations = Equations { sides, is_variable, budget: &budget };
            assert_eq!(equations.minimal_conflict().unwrap().last(), Some(&step.origin));
            untypable += 1;
        }
    }
    assert!(untypable > 300, "{untypable}");
}

#[test]
fn a_cycle_is_blamed_on_the_subterm_that_closes_it() {
    let (budget, term) = (Budget::default(), term(r"\f g x. (f x, (g g, (f x, f (f x))))"));
    let error = Context::new(System::Simple, &[], &budget).infer(&term).unwrap().unwrap_err();
    assert_eq!((error.around.concat().as_str(), error.term.loose_index_range()), ("fgx", 2));
    assert!(matches!(error.mismatch.unwrap().conflict, Some(Conflict::Occurs(..))));
}

/// The steps that inference takes, and whether it finds a type.
fn work(system: System, term: &Term) -> (u64, bool) {
    let budget = Budget::default();
    let is_typable = Context::new(system, &[], &budget).infer(term).unwrap().is_ok();
    (budget.spent(), is_typable)
}

#[test]
fn the_work_grows_in_proportion_where_an_eager_occurs_check_is_quadratic() {
    let (identity, double) = (term(r"\x. x"), Term::pair(Term::bound(0), Term::bound(0), None));
    let families: [&dyn Fn(usize) -> Term; 3] = [
        &|n| (0..n).fold(identity.clone(), |function, _| Term::apply(function, identity.clone())),
        &|n| (0..n).fold(term("v"), |it, _| Term::apply(Term::lambda("x", double.clone()), it)),
        &|n| {
            let chain = |body, _| Term::new(Form::Let("y".into(), double.clone(), body), None);
            Term::lambda("x", (0..n).fold(Term::bound(0), chain))
        },
    ];
    for (family, system) in families.iter().flat_map(|family| SYSTEMS.map(|it| (family, it))) {
        let [small, large] = [2000, 20_000].map(|size| work(system, &family(size)));
        assert!(small.1 && large.1 && large.0 < 11 * small.0, "{small:?} {large:?}");
    }
}

#[test]
fn a_doubly_exponential_type_is_given_up_on() {
    let squares = format!(r"let d = \x. (x, x) in {}d", r"let d = \x. d (d x) in ".repeat(40));
    let (budget, term) = (Budget::new(1_000_000), term(&squares));
    let outcome = Context::new(System::HindleyMilner, &[], &budget).infer(&term);
    assert!(matches!(outcome, Err(GaveUp::Steps | GaveUp::Memory)));
}

#[test]
fn a_variable_of_a_stated_scheme_is_not_the_atom_of_its_name() {
    let (budget, assumed) = (Budget::default(), [("x".into(), Type::atom("a").into())]);
    let any = Typing::from(Scheme::generalise(&ty("a"), |_| true, &budget).unwrap());
    let variable = term("x");
    assert!(
        Context::new(System::HindleyMilner, &assumed, &budget)
            .check(&variable, &any)
            .unwrap()
            .is_err()
    );
}
