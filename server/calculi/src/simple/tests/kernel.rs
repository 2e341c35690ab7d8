//! A sound proof is changed in one place. The kernel must refuse it, unless it is sound still.

use itype_testkit::random::Random;

use super::{random_term, random_type, term, ty};
use crate::lambda::Term;
use crate::simple::rules::{Judgement, Proof, Rule};
use crate::simple::{Context, Flaw, Scheme, Scope, System};
use crate::{Budget, Kernel, Name};

fn scheme(bound: &str, body: &str) -> Scheme {
    Scheme::generalise(&ty(body), |name| bound.contains(name.as_str()), &Budget::default()).unwrap()
}

/// Proofs of random terms in `hm`, under an assumption for `v`.
fn proofs(seed: u8, assumed: &[(Name, Scheme)]) -> Vec<Proof> {
    let mut random = Random::new(seed);
    let proof = |round: usize| {
        let (term, budget) = (
            random_term(&mut random, 4 + round % 10, 0, round.is_multiple_of(2)),
            Budget::default(),
        );
        let context = Context::new(System::HindleyMilner, assumed, &budget);
        let typing = context.infer(&term).unwrap().ok()?;
        Some(context.prove(&term, &typing.scheme).unwrap().unwrap())
    };
    (0..1500).filter_map(proof).collect()
}

#[test]
fn a_changed_line_is_refused_unless_it_is_still_true() {
    let (assumed, mut random) = ([("v".into(), scheme("", "a * b"))], Random::new(6));
    let mut used = Vec::new();
    for proof in proofs(5, &assumed) {
        let statement = proof.conclusion().unwrap();
        for (changed, line) in proof.lines().iter().enumerate() {
            used.extend((!used.contains(&line.rule)).then_some(line.rule));
            let budget = Budget::default();
            let mut kernel = Context::new(System::HindleyMilner, &assumed, &budget).kernel();
            let mut mutant = line.clone();
            let Judgement { scope, term, scheme } = &mut mutant.conclusion;
            match random.below(5) {
                0 => *scheme = random_type(&mut random, changed % 3).into(),
                1 => *term = random_term(&mut random, 1 + changed % 3, scope.len(), false),
                2 => *scope = scope.with("w".into(), ty("a")),
                3 => mutant.rule = *random.pick(Rule::ALL),
                _ => _ = mutant.premises.pop(),
            }
            let is_same = mutant.premises.len() == line.premises.len()
                && kernel.says(&mutant.conclusion, &line.conclusion).unwrap();
            // `Gen` and `Inst` with nothing to do are one step, and so is `Weak`.
            let is_idle =
                |rule| matches!(rule, Rule::Generalisation | Rule::Instantiation | Rule::Weakening);
            let is_sound = mutant.rule == line.rule || (is_idle(mutant.rule) && is_idle(line.rule));
            if is_same && is_sound {
                continue;
            }
            let mut mutated = Proof::default();
            for (number, line) in proof.lines().iter().enumerate() {
                let line = if number == changed { &mutant } else { line }.clone();
                mutated.push(line.rule, line.conclusion, line.premises, &budget).unwrap();
            }
            if kernel.check_proof(&mutated, statement).unwrap().is_ok() {
                // The argument of `fst`, for one, may change in the side that is dropped.
                let Judgement { scope, term, scheme } = &mutant.conclusion;
                assert!(has_type(&assumed, scope, term, scheme), "{mutant:?} for {line:?}");
            }
        }
    }
    assert_eq!(used.len(), Rule::ALL.len() - 2, "only `Weak` and `Hole` are not used: {used:?}");
}

/// Whether the checker finds that `term` has `scheme` in `scope`.
fn has_type(assumed: &[(Name, Scheme)], scope: &Scope, term: &Term, scheme: &Scheme) -> bool {
    let (budget, mut assumed, mut term) = (Budget::default(), assumed.to_vec(), term.clone());
    for (index, (_, scheme)) in scope.variables().enumerate() {
        assumed.push((format!("x{index}").into(), scheme.clone()));
        term = term.substitute(&Term::free(format!("x{index}")), &budget).unwrap();
    }
    let context = Context::new(System::HindleyMilner, &assumed, &budget);
    context.check(&term, &scheme.clone().into()).unwrap().is_ok()
}

/// The kernel's verdict on a step from `v`, or from a term, at one scheme to the same at another.
fn step(rule: Rule, subject: &str, from: Scheme, to: Scheme) -> Result<(), Flaw> {
    let (assumed, budget) = ([("u".into(), scheme("", "c"))], Budget::default());
    let context =
        Context::new(System::HindleyMilner, &assumed, &budget).with_declared(&|it| it == "d");
    let scope = Scope::default().with("x".into(), ty("e"));
    let [premise, line] =
        [from, to].map(|scheme| Judgement { scope: scope.clone(), term: term(subject), scheme });
    context.kernel().check_inference(rule, &line, &[&premise]).unwrap()
}

#[test]
fn gen_binds_only_what_is_free_nowhere_else() {
    let generalise = |from, to| step(Rule::Generalisation, "v", from, to);
    assert!(generalise(scheme("", "a -> b"), scheme("ab", "b -> a")).is_ok());
    assert!(generalise(scheme("a", "a -> b"), scheme("ab", "a -> b")).is_ok());
    for constant in ["c", "d", "e"] {
        let flaw = generalise(scheme("", constant), scheme("a", "a"));
        assert!(matches!(flaw, Err(Flaw::NotGeneralisable(name)) if name == constant));
    }
    for (from, to) in [
        (scheme("", "a -> a"), scheme("ab", "a -> b")),
        (scheme("", "a -> a"), scheme("b", "a -> b")),
        (scheme("a", "a -> a"), scheme("ab", "a -> b")),
        (scheme("", "a -> Unit"), scheme("ab", "a -> b")),
    ] {
        assert!(matches!(generalise(from, to), Err(Flaw::NotAGeneralisation)));
    }
}

#[test]
fn inst_gives_only_instances_and_keeps_annotations() {
    let instantiate =
        |subject, to| step(Rule::Instantiation, subject, scheme("a", "a -> a * b"), to);
    assert!(instantiate("v", scheme("c", "not c -> not c * b")).is_ok());
    assert!(matches!(instantiate("v", scheme("", "a -> c * b")), Err(Flaw::NotAnInstance(_))));
    assert!(matches!(instantiate("v", scheme("b", "a -> a * b")), Err(Flaw::NotAnInstance(_))));
    assert!(matches!(instantiate(r"\y : a. v", scheme("", "b -> b * b")), Err(Flaw::Annotated(_))));
}

#[test]
fn weak_needs_the_variables_of_the_term_to_keep_their_types() {
    let budget = Budget::default();
    let judgement = |outer, inner| Judgement {
        scope: Scope::default().with("x".into(), ty(outer)).with("y".into(), ty(inner)),
        term: Term::bound(0),
        scheme: ty("a").into(),
    };
    let mut kernel = Context::new(System::Simple, &[], &budget).kernel();
    let mut weaken = |line| kernel.check_inference(Rule::Weakening, &line, &[&judgement("a", "a")]);
    assert!(weaken(judgement("b", "a")).unwrap().is_ok());
    assert!(weaken(judgement("a", "b")).unwrap().is_err());
}
