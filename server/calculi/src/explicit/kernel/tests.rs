//! The kernel accepts what the checkers prove, and refuses proofs that have been tampered with.

use std::fmt::Debug;

use super::{Flaw, FomegaKernel, FsubKernel, TypeFormer};
use crate::explicit::fomega::{self, Fomega};
use crate::explicit::fsub::{self, Fsub, Rules};
use crate::explicit::testing::*;
use crate::explicit::{Binder, Checker, Context, Expr, Form, Judgement, Statement, Term, Ty, Type};
use crate::{Budget, Kernel, Line, Proof, RuleName};

const KERNEL: Rules = Rules { full: false, bot: false };
const FULL: Rules = Rules { full: true, bot: false };

type Change<'c, R> = &'c dyn Fn(&mut Line<Judgement, R>);

fn assert_replays<K: Kernel<Judgement = Judgement, Flaw = Flaw>>(
    proof: &Proof<Judgement, K::Rule>,
    kernel: &mut K,
) {
    assert!(proof.conclusion().is_some());
    if let Err((line, flaw)) = proof.replay(kernel).unwrap() {
        panic!("{} by {}: {flaw:?}", proof[line].conclusion, proof[line].rule.name());
    }
}

/// Whether the kernel refuses the proof once `change` is made to the line at `position`.
fn refuses_after<K: Kernel<Judgement = Judgement>>(
    proof: &Proof<Judgement, K::Rule>,
    kernel: &mut K,
    position: usize,
    change: impl FnOnce(&mut Line<Judgement, K::Rule>),
) -> bool {
    let (budget, mut lines, mut changed) =
        (Budget::default(), proof.lines().to_vec(), Proof::default());
    change(&mut lines[position]);
    for Line { rule, conclusion, premises } in lines {
        changed.push(rule, conclusion, premises, &budget).unwrap();
    }
    changed.replay(kernel).unwrap().is_err()
}

/// Makes changes to a random line of a typing's proof, none of which can leave it correct.
fn assert_mutants_are_refused<K: Kernel<Judgement = Judgement>>(
    proof: &Proof<Judgement, K::Rule>,
    kernel: &mut K,
    random: &mut Random,
    [hole, variable]: [K::Rule; 2],
) {
    let position = random.below(proof.lines().len());
    let (line, is_last) = (&proof.lines()[position], position + 1 == proof.lines().len());
    let mut assert_refused = |what: &str, change: Change<K::Rule>| {
        assert!(refuses_after(proof, kernel, position, change), "{what}: {}", line.conclusion);
    };
    let wrong = atom("Wrong", Form::Top.into());
    assert_refused("another type", &|line| match &mut line.conclusion.statement {
        Statement::Typing(_, ty)
        | Statement::Subtyping(_, ty)
        | Statement::Exposure(_, ty)
        | Statement::Kinding(_, ty) => *ty = wrong.clone(),
    });
    assert_refused("a hole", &|line| line.rule = hole);
    if let Statement::Typing(term, ty) = &line.conclusion.statement {
        if !matches!(term.expr(), Expr::Bound(_) | Expr::Global(_)) {
            assert_refused("the rule for variables", &|line| line.rule = variable);
        }
        // T-Meet-I needs no premise for `Top`.
        if !line.premises.is_empty() && !ty.abridged().contains("Top") {
            assert_refused("no premises", &|line| line.premises.clear());
        }
    }
    if !is_last {
        assert_refused("another context", &|line| {
            let types = line.conclusion.context.types.iter().cloned();
            line.conclusion.context.types = types.chain([("W".into(), wrong.clone())]).collect();
        });
        if let Statement::Typing(_, ty) = &line.conclusion.statement {
            // This line is correct by itself, so it is the one that cites it that must object.
            let other = term(Expr::Global(assume("other", ty.clone())));
            assert_refused("another term", &|line| {
                line.conclusion.statement = Statement::Typing(other.clone(), ty.clone());
                (line.rule, line.premises) = (variable, Vec::new());
            });
        }
    }
}

/// Puts `other`, which the checker does not give to the term, for the type on the last line.
fn assert_other_type_is_refused<K: Kernel<Judgement = Judgement>>(
    proof: &Proof<Judgement, K::Rule>,
    kernel: &mut K,
    (term, other): (&Term, &Type),
) {
    let retype = |line: &mut Line<Judgement, K::Rule>| {
        line.conclusion.statement = Statement::Typing(term.clone(), other.clone());
    };
    assert!(refuses_after(proof, kernel, proof.lines().len() - 1, retype), "{term:?} : {other:?}");
}

fn rules_used<R: RuleName>(proof: &Proof<Judgement, R>) -> impl Iterator<Item = &'static str> {
    proof.lines().iter().map(|line| line.rule.name())
}

#[test]
fn true_subtypings_and_exposures_replay() {
    for rules in [KERNEL, FULL, Rules { bot: true, ..KERNEL }] {
        let budget = Budget::new(1 << 32);
        let (mut fsub, mut kernel) = (Fsub::new(rules, &budget), FsubKernel::new(rules, &budget));
        let written = fsub::tests::small_types(rules.bot, None);
        let types: Vec<Ty> = written.iter().map(|ty| fsub.store.import(ty).unwrap()).collect();
        let mut proved = 0;
        for &lower in &types {
            assert_replays(&fsub.prove_exposure(lower).unwrap(), &mut kernel);
            for &upper in &types {
                let Some(proof) = fsub.prove_subtype(lower, upper).unwrap() else { continue };
                assert_replays(&proof, &mut kernel);
                proved += 1;
                if !fsub.is_subtype(upper, lower).unwrap() {
                    let is_refused =
                        refuses_after(&proof, &mut kernel, proof.lines().len() - 1, |it| {
                            if let Statement::Subtyping(lower, upper) = &mut it.conclusion.statement
                            {
                                std::mem::swap(lower, upper);
                            }
                        });
                    assert!(is_refused, "{:?}", fsub.store.show([upper, lower]));
                }
            }
        }
        assert!(proved > 1000);
    }
}

#[test]
fn the_kernel_rule_refuses_what_only_the_full_rule_proves() {
    let budget = Budget::default();
    let mut full = Fsub::new(FULL, &budget);
    let [lower, upper] = [Form::Top, Form::Nat]
        .map(|bound| full.store.import(&binder(Binder::Forall, &bound.into(), &var(0))).unwrap());
    let proof = full.prove_subtype(lower, upper).unwrap().unwrap();
    assert_replays(&proof, &mut FsubKernel::new(FULL, &budget));
    let Ok(Err((_, Flaw::NeedsPremise(1, needed)))) =
        proof.replay(&mut FsubKernel::new(KERNEL, &budget))
    else {
        panic!("the kernel rule needs equivalent bounds")
    };
    assert_eq!(needed.to_string(), "|- Top <: Nat");
}

#[test]
fn typings_in_fsub_replay_and_their_mutants_do_not() {
    let (mut random, mut used) = (Random::new(4), std::collections::BTreeSet::new());
    let (mut previous, mut counts) = (Type::from(Form::Nat), [0, 0]);
    for term in fsub::tests::well_typed_terms() {
        let budget = Budget::default();
        let mut minimal = Fsub::new(KERNEL, &budget);
        let ty = minimal.infer(&term).unwrap();
        let ty = minimal.store.export(ty).unwrap();
        for rules in [KERNEL, FULL] {
            let (mut fsub, mut kernel) =
                (Fsub::new(rules, &budget), FsubKernel::new(rules, &budget));
            let [own, other] = [&ty, &previous].map(|ty| fsub.store.import(ty).unwrap());
            // Full F<: may ask for an ascription.
            let Ok(proof) = fsub.prove(&term, own) else {
                assert!(rules.full, "{term:?}");
                continue;
            };
            assert_replays(&proof, &mut kernel);
            assert_mutants_are_refused(
                &proof,
                &mut kernel,
                &mut random,
                [fsub::Rule::Hole, fsub::Rule::TaVar],
            );
            match fsub.prove(&term, other) {
                Ok(subsumed) => {
                    assert_replays(&subsumed, &mut kernel);
                    used.extend(rules_used(&subsumed));
                }
                Err(_) => assert_other_type_is_refused(&proof, &mut kernel, (&term, &previous)),
            }
            used.extend(rules_used(&proof));
            counts[usize::from(rules.full)] += 1;
        }
        previous = ty;
    }
    assert!(counts.iter().all(|&count| count > 1000), "{counts:?}");
    for rule in ["TA-TApp", "TA-Proj", "TA-Unpack", "TA-If", "TA-Let", "T-Sub", "SA-Some"] {
        assert!(used.contains(rule), "{rule}");
    }
}

#[test]
fn typings_in_fomega_replay_and_their_mutants_do_not() {
    let (mut random, mut used) = (Random::new(5), std::collections::BTreeSet::new());
    for term in fomega::tests::well_typed_terms().1 {
        let budget = Budget::default();
        let (mut fomega, mut kernel) = (Fomega::new(&budget), FomegaKernel::new(&budget));
        let fullest = fomega.infer(&term).unwrap();
        let proof = fomega.prove(&term, fullest).unwrap();
        assert_replays(&proof, &mut kernel);
        assert_mutants_are_refused(
            &proof,
            &mut kernel,
            &mut random,
            [fomega::Rule::Hole, fomega::Rule::TVar],
        );
        used.extend(rules_used(&proof));
        let thinned = fomega::tests::thinned(&mut fomega, &mut random, fullest);
        match fomega.prove(&term, thinned) {
            Ok(proof) => assert_replays(&proof, &mut kernel),
            Err(_) => {
                let thinned = fomega.store.export(thinned).unwrap();
                assert_other_type_is_refused(&proof, &mut kernel, (&term, &thinned));
            }
        }
    }
    assert_eq!(used.len(), 10, "every typing rule is used: {used:?}");
}

#[test]
fn terms_with_operators_and_kinds_left_out_are_certified() {
    let (star, blank) = (Type::from(Form::Star), Type::from(Form::Omitted));
    let (a, b, list) =
        (atom("A", star.clone()), atom("B", star.clone()), atom("List", arrow(&star, &star)));
    let apply = |operator: &Type, argument: &Type| {
        Type::from(Form::Apply(operator.clone(), argument.clone()))
    };
    let both = Type::from(Form::Meet([a.clone(), b.clone()].into()));
    let types = [
        a.clone(),
        both.clone(),
        var(0),
        list.clone(),
        Form::Top.into(),
        apply(&var(0), &a),
        arrow(&a, &both),
        binder(Binder::Forall, &blank, &a),
        binder(Binder::Operator, &blank, &a),
        Form::For("Y".into(), [a.clone(), b].into(), arrow(&var(0), &var(0))).into(),
    ];
    let wrap = binder(Binder::Forall, &arrow(&star, &star), &arrow(&a, &apply(&var(0), &a)));
    let seeds =
        [Expr::Bound(0), Expr::Global(assume("both", both)), Expr::Global(assume("wrap", wrap))];
    let combine = |random: &mut Random, [first, second, _]: [Term; 3]| {
        let [ty, other] = [(); 2].map(|()| random.pick(&types).clone());
        match random.below(20) {
            0 | 1 => Expr::Lambda(named("x"), vec![ty], first),
            2 => Expr::Lambda(named("x"), vec![ty, other], first),
            3 => Expr::TypeLambda(named("X"), blank.clone(), first),
            4 => Expr::For(named("X"), vec![ty, other], first),
            5 => Expr::Let(named("x"), first, second),
            6 => Expr::Ascribe(first, ty),
            7..=12 => Expr::TypeApply(first, ty),
            _ => Expr::Apply(first, second),
        }
    };
    // Each blank must be a node of its own, as it is in source text.
    let closed = |body: &Term| {
        let inner = term(Expr::Lambda(named("x"), vec![a.clone()], body.clone()));
        let whole = term(Expr::TypeLambda(named("X"), blank.clone(), inner));
        whole.fill_kinds(&Budget::default(), &|_| Ok(Form::Omitted)).unwrap()
    };
    let is_fit = |body: &Term| Fomega::new(&Budget::default()).infer(&closed(body)).is_ok();
    let (mut random, mut counts) = (Random::new(8), [0, 0]);
    for term in breed(seeds.map(term).into(), 20_000, combine, is_fit).iter().map(closed) {
        let budget = Budget::default();
        let mut fomega = Fomega::new(&budget);
        let fullest = fomega.infer(&term).unwrap();
        let fullest = fomega.store.settle(fullest).unwrap();
        for ty in [fullest, fomega::tests::thinned(&mut fomega, &mut random, fullest)] {
            let written = fomega.store.export(ty).unwrap();
            if fomega.kind_alike([&written], Some(Ty::STAR)).is_ok()
                && fomega.check(&term, ty).is_ok()
            {
                let Ok(is_certified) = fomega.certify(&term, ty) else {
                    assert_replays(
                        &fomega.prove(&term, ty).unwrap(),
                        &mut FomegaKernel::new(&budget),
                    );
                    panic!("{term:?} : {written:?}")
                };
                counts[usize::from(is_certified)] += 1;
            }
        }
    }
    // A blank whose kind differs between two instances cannot be written out for the kernel.
    assert!(counts[1] > 5000 && counts[0] < counts[1] / 20, "{counts:?}");
}

#[test]
fn kindings_replay_and_the_kernel_converts_as_the_store_does() {
    let (mut kinded, mut equal) = (0, 0);
    let mut previous = Type::from(Form::Top);
    for written in fomega::tests::random_types(6_000) {
        let budget = Budget::default();
        let (mut fomega, mut kernel) = (Fomega::new(&budget), FomegaKernel::new(&budget));
        let Ok(([ty], kind)) = fomega.kind_alike([&written], None) else { continue };
        let proof = fomega.prove_kind(ty, kind).unwrap();
        assert_replays(&proof, &mut kernel);
        let (plain, normal) =
            (fomega.store.export(ty).unwrap(), fomega.store.spelt_out(ty).unwrap());
        let syntax = super::Syntax::new(&budget);
        assert!(syntax.same_type(&plain, &normal).unwrap(), "{plain:?}");
        let other = fomega.store.import(&previous).unwrap();
        let are_equal = fomega.store.equal(ty, other).unwrap();
        assert_eq!(syntax.same_type(&plain, &previous), Ok(are_equal), "{plain:?} ~ {previous:?}");
        (kinded, equal, previous) = (kinded + 1, equal + usize::from(are_equal), plain);
    }
    assert!(kinded > 1000 && equal > 10, "{kinded} {equal}");
}

fn closed(term: Expr, ty: &Type) -> Judgement {
    Judgement {
        context: Context::default(),
        statement: Statement::Typing(Term::new(term, None), ty.clone()),
    }
}

fn flaw<K: Kernel<Judgement = Judgement, Flaw: Debug>>(
    mut kernel: K,
    rule: K::Rule,
    [premises @ .., conclusion]: [&Judgement; 2],
) -> K::Flaw {
    kernel.check_inference(rule, conclusion, &premises).unwrap().unwrap_err()
}

#[test]
fn a_flaw_says_what_the_rule_would_need() {
    let (budget, nat, star) = (Budget::default(), Type::from(Form::Nat), Type::from(Form::Star));
    let fsub = || FsubKernel::new(KERNEL, &budget);
    let zero = closed(Expr::Numeral(0), &nat);
    let applied = closed(Expr::Apply(term(Expr::Numeral(0)), term(Expr::Numeral(0))), &nat);
    let lambda = Expr::Lambda(named("x"), vec![nat.clone()], term(Expr::Numeral(0)));
    let lambda = closed(lambda, &arrow(&nat, &nat));
    assert!(matches!(flaw(fsub(), fsub::Rule::TNat, [&zero, &zero]), Flaw::ExtraPremise(0)));
    assert!(matches!(flaw(fsub(), fsub::Rule::TaAbs, [&zero, &zero]), Flaw::WrongRule));
    assert!(matches!(
        flaw(fsub(), fsub::Rule::TaApp, [&zero, &applied]),
        Flaw::NeedsForm(_, TypeFormer::Arrow)
    ));
    assert!(matches!(
        flaw(fsub(), fsub::Rule::TaAbs, [&zero, &lambda]),
        Flaw::NeedsPremise(0, needed) if needed.context.terms.len() == 1
    ));

    // An operator is no argument for a variable of kind `*`.
    let (a, list) = (atom("A", star.clone()), atom("List", arrow(&star, &star)));
    let constant = assume("c", binder(Binder::Forall, &star, &a));
    let premise = closed(Expr::Global(constant.clone()), &constant.ty);
    let conclusion = closed(Expr::TypeApply(term(Expr::Global(constant)), list), &a);
    assert!(matches!(
        flaw(FomegaKernel::new(&budget), fomega::Rule::TTApp, [&premise, &conclusion]),
        Flaw::NeedsKind(..)
    ));
}

#[test]
fn the_proof_for_a_term_with_a_hole_is_no_proof() {
    let budget = Budget::default();
    let proof = Fsub::new(KERNEL, &budget).prove(&term(Expr::Hole), Ty::NAT).unwrap();
    let replayed = proof.replay(&mut FsubKernel::new(KERNEL, &budget));
    assert!(matches!(replayed, Ok(Err((_, Flaw::Unproved)))));
}

#[test]
fn what_two_types_share_is_proved_once() {
    let tower = |base: Form<Type>| {
        (0..80).fold(base.into(), |below, _| alias("T", record(&[("a", &below), ("b", &below)])))
    };
    let budget = Budget::new(20_000);
    let mut fsub = Fsub::new(KERNEL, &budget);
    let [lower, upper] = [Form::Nat, Form::Top].map(|it| fsub.store.import(&tower(it)).unwrap());
    let proof = fsub.prove_subtype(lower, upper).unwrap().unwrap();
    assert_eq!(proof.lines().len(), 81);
    assert_replays(&proof, &mut FsubKernel::new(KERNEL, &budget));
}
