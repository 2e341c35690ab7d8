//! The laws of F<:, on every small type and on bred terms.

use super::{Fsub, Rules};
use crate::explicit::testing::*;
use crate::explicit::{
    Binder, Checker, Completion, Expr, Form, Primitive, Term, Ty, Type, complete,
};
use crate::{Budget, GaveUp};

const KERNEL: Rules = Rules { full: false, bot: false };
const FULL: Rules = Rules { full: true, bot: false };

fn budget() -> Budget {
    Budget::new(1 << 32)
}

fn top() -> Type {
    Form::Top.into()
}

fn nat() -> Type {
    Form::Nat.into()
}

/// Every type with one constructor over `Top`, `A`, `B <: A`, a last variable and perhaps `Bot`,
/// then a sample of larger ones. The last variable comes first.
pub(crate) fn small_types(bot: bool, last_bound: Option<Type>) -> Vec<Type> {
    let a = atom("A", top());
    let last = atom("Z", last_bound.unwrap_or(a.clone()));
    let mut leaves = vec![last, top(), atom("B", a.clone()), a];
    leaves.extend(bot.then(|| Form::Bot.into()));
    let compounds = |left: &Type, right: &Type| {
        let quantified =
            [right.clone(), var(0), arrow(&var(0), right)].into_iter().flat_map(|body| {
                [Binder::Forall, Binder::Exists].map(|which| binder(which, left, &body))
            });
        let plain =
            [arrow(left, right), record(&[("a", left), ("b", right)]), record(&[("b", left)])];
        quantified.chain(plain).collect::<Vec<Type>>()
    };
    let mut types = leaves.clone();
    types.push(record(&[]));
    for left in &leaves {
        types.extend(leaves.iter().flat_map(|right| compounds(left, right)));
    }
    let (mut random, small) = (Random::new(1), types.clone());
    for _ in 0..150 {
        let (leaf, other) = (random.pick(&leaves), random.pick(&small));
        let (left, right) = if random.below(2) == 0 { (leaf, other) } else { (other, leaf) };
        types.push(random.pick(&compounds(left, right)).clone());
    }
    types
}

fn import(fsub: &mut Fsub, types: &[Type]) -> Vec<Ty> {
    let mut types: Vec<Ty> = types.iter().map(|ty| fsub.store.import(ty).unwrap()).collect();
    let mut seen = std::collections::HashSet::new();
    types.retain(|&ty| seen.insert(ty));
    types
}

fn table(fsub: &mut Fsub, types: &[Ty]) -> Vec<Vec<bool>> {
    let row =
        |&lower: &Ty| types.iter().map(|&upper| fsub.is_subtype(lower, upper).unwrap()).collect();
    types.iter().map(row).collect()
}

#[test]
fn subtyping_is_reflexive_and_transitive() {
    for rules in
        [false, true].into_iter().flat_map(|full| [false, true].map(|bot| Rules { full, bot }))
    {
        let (budget, written) = (budget(), small_types(rules.bot, None));
        let mut fsub = Fsub::new(rules, &budget);
        let types = import(&mut fsub, &written);
        // Deciding takes equal types on trust, but proving goes through every rule.
        for &ty in &types {
            assert!(fsub.prove_subtype(ty, ty).unwrap().is_some());
        }
        let below = table(&mut fsub, &types);
        for (s, q) in (0..types.len()).flat_map(|s| (0..types.len()).map(move |q| (s, q))) {
            for t in (0..types.len()).filter(|&t| below[s][q] && below[q][t]) {
                assert!(
                    below[s][t],
                    "{rules:?} {:?}",
                    fsub.store.show([types[s], types[q], types[t]])
                );
            }
        }
    }
}

#[test]
fn kernel_implies_full_and_not_the_reverse() {
    let (budget, written) = (budget(), small_types(false, None));
    let [kernel, full] = [KERNEL, FULL].map(|rules| {
        let mut fsub = Fsub::new(rules, &budget);
        let types = import(&mut fsub, &written);
        table(&mut fsub, &types).concat()
    });
    assert!(kernel.iter().zip(&full).all(|(&kernel, &full)| !kernel || full));
    assert_ne!(kernel, full);
}

#[test]
fn joins_are_least_and_meets_greatest() {
    for bot in [false, true] {
        let budget = budget();
        let mut fsub = Fsub::new(Rules { bot, ..KERNEL }, &budget);
        let types = import(&mut fsub, &small_types(bot, None));
        let below = table(&mut fsub, &types);
        for (s, t) in (0..types.len()).flat_map(|s| (0..s).map(move |t| (s, t))) {
            let (left, right) = (types[s], types[t]);
            let (join, meet) = (fsub.join(left, right).unwrap(), fsub.meet(left, right).unwrap());
            let mut claims = vec![(left, join), (right, join)];
            claims.extend(meet.into_iter().flat_map(|meet| [(meet, left), (meet, right)]));
            for (u, &other) in types.iter().enumerate() {
                if below[s][u] && below[t][u] {
                    claims.push((join, other));
                }
                if below[u][s] && below[u][t] {
                    claims.push((other, meet.unwrap()));
                }
            }
            for (lower, upper) in claims {
                let holds = fsub.is_subtype(lower, upper).unwrap();
                assert!(holds, "{:?}", fsub.store.show([left, right, lower, upper]));
            }
        }
    }
}

#[test]
fn avoiding_gives_the_least_supertype_without_the_variable() {
    let bounds = [
        (false, None),
        (false, Some(arrow(&top(), &top()))),
        (true, None),
        (true, Some(Form::Bot.into())),
    ];
    for (bot, bound) in bounds {
        let budget = budget();
        let mut fsub = Fsub::new(Rules { bot, ..KERNEL }, &budget);
        let types = import(&mut fsub, &small_types(bot, bound));
        let variable = types[0];
        let lacks = |fsub: &Fsub, ty: Ty| !fsub.store.show([ty]).unwrap()[0].contains('Z');
        let without: Vec<Ty> = types.iter().copied().filter(|&ty| lacks(&fsub, ty)).collect();
        for &ty in &types {
            let least = fsub.avoid(variable, ty).unwrap();
            assert!(lacks(&fsub, least) && fsub.is_subtype(ty, least).unwrap());
            for &other in &without {
                let is_least =
                    !fsub.is_subtype(ty, other).unwrap() || fsub.is_subtype(least, other).unwrap();
                assert!(is_least, "{:?}", fsub.store.show([ty, least, other]));
            }
        }
    }
}

/// `/\X <: Nat. \f : Nat -> X. \x : X. body`.
fn closed(body: &Term) -> Term {
    let inner = term(Expr::Lambda(named("x"), vec![var(0)], body.clone()));
    let inner = term(Expr::Lambda(named("f"), vec![arrow(&nat(), &var(0))], inner));
    term(Expr::TypeLambda(named("X"), nat(), inner))
}

pub(crate) fn well_typed_terms() -> Vec<Term> {
    let (truth, pair) = (Type::from(Form::Bool), record(&[("a", &var(0))]));
    let package = binder(Binder::Exists, &nat(), &pair);
    let types = [
        top(),
        nat(),
        truth,
        var(0),
        arrow(&nat(), &nat()),
        arrow(&var(0), &top()),
        pair,
        package.clone(),
    ];
    let seeds = [
        Expr::Bound(0),
        Expr::Bound(1),
        Expr::Numeral(1),
        Expr::Bool(false),
        Expr::Primitive(Primitive::Pred),
        Expr::Primitive(Primitive::IsZero),
        Expr::Record(vec![("a".into(), term(Expr::Bound(0)))]),
    ];
    let combine = |random: &mut Random, [a, b, c]: [Term; 3]| {
        let ty = random.pick(&types).clone();
        match random.below(16) {
            0 => Expr::Lambda(named("x"), vec![ty], a),
            1 => Expr::TypeLambda(named("X"), ty, a),
            2 => Expr::TypeApply(a, ty),
            3 => Expr::Record(vec![("a".into(), a), ("b".into(), b)]),
            4 => Expr::Project(a, "a".into()),
            5 | 6 => Expr::If(a, b, c),
            7 | 8 => Expr::Pack(ty, a, package.clone()),
            9 | 10 => Expr::Unpack(named("X"), named("x"), a, b),
            11 if random.below(3) == 0 => Expr::Let(named("x"), a, b),
            12 => Expr::Ascribe(a, ty),
            _ => Expr::Apply(a, b),
        }
    };
    let is_fit = |body: &Term| Fsub::new(KERNEL, &budget()).infer(&closed(body)).is_ok();
    breed(seeds.map(term).into(), 12_000, combine, is_fit).iter().map(closed).collect()
}

#[test]
fn a_reduct_checks_against_the_original_type() {
    let terms = well_typed_terms();
    assert!(terms.len() > 1000);
    for original in terms {
        let budget = budget();
        let mut fsub = Fsub::new(KERNEL, &budget);
        let ty = fsub.infer(&original).unwrap();
        let reduct = fsub.store.evaluate(&original).unwrap();
        assert!(fsub.check(&reduct, ty).is_ok(), "{}", original.abridged());
        let again = fsub.store.evaluate(&reduct).unwrap();
        assert!(fsub.store.alpha_eq(&reduct, &again).unwrap(), "{}", original.abridged());
    }
}

#[test]
fn search_finds_a_term_for_the_type_of_any_term() {
    for original in well_typed_terms() {
        let budget = Budget::default();
        let mut fsub = Fsub::new(KERNEL, &budget);
        let ty = fsub.infer(&original).unwrap();
        let Ok(Completion::Found(found, _)) = complete(&mut fsub, &[], &term(Expr::Hole), ty)
        else {
            panic!("nothing found for {:?}", fsub.store.show([ty]))
        };
        assert_eq!(fsub.certify(&found, ty), Ok(true), "{}", found.abridged());
    }
}

#[test]
fn search_decides_small_types_unless_it_must_guess_one() {
    for (rules, ty) in [KERNEL, FULL]
        .into_iter()
        .flat_map(|rules| small_types(false, None).into_iter().map(move |ty| (rules, ty)))
    {
        let budget = Budget::new(1_000_000);
        let mut fsub = Fsub::new(rules, &budget);
        let ty = fsub.store.import(&ty).unwrap();
        let [shown] = fsub.store.show([ty]).unwrap();
        match complete(&mut fsub, &[], &term(Expr::Hole), ty) {
            Ok(Completion::Found(found, _)) => assert!(fsub.check(&found, ty).is_ok(), "{shown}"),
            Ok(Completion::Empty(..)) => {}
            Err(_) => assert!(shown.contains("exists") || shown.contains("(forall"), "{shown}"),
        }
    }
}

/// The two sides of Ghelli's subtyping, which has no derivation and no refutation.
fn ghelli() -> (Type, Type) {
    let not = |ty: &Type| binder(Binder::Forall, ty, &var(0));
    let below = |ty: &Type| binder(Binder::Forall, ty, &not(&var(0)));
    let x = atom("X0", binder(Binder::Forall, &top(), &not(&below(&var(0)))));
    (x.clone(), below(&x))
}

#[test]
fn a_regress_gives_up_but_does_not_hide_a_failing_premise() {
    let (budget, (lower, upper)) = (Budget::new(200_000), ghelli());
    let mut fsub = Fsub::new(FULL, &budget);
    let beside = [record(&[("a", &lower), ("b", &top())]), record(&[("a", &upper), ("b", &nat())])];
    let types = import(&mut fsub, &[&beside[..], &[lower, upper]].concat());
    assert_eq!(fsub.is_subtype(types[0], types[1]), Ok(false));
    assert_eq!(fsub.is_subtype(types[2], types[3]), Err(GaveUp::Steps));
    assert_eq!(fsub.open_subgoals()[0].to_string(), "|- X0 <: forall X <: X0. forall X1 <: X. X1");
}

#[test]
fn shared_aliases_cost_their_number_and_unused_ones_nothing() {
    let tower = |base: Type, height: usize| {
        (0..height).fold(base, |below, _| alias("T", record(&[("a", &below), ("b", &below)])))
    };
    let (budget, tall) = (Budget::new(20_000), tower(nat(), 100_000));
    let mut fsub = Fsub::new(KERNEL, &budget);
    let types = import(
        &mut fsub,
        &[tower(nat(), 80), tower(top(), 80), arrow(&top(), &tall), arrow(&nat(), &tall)],
    );
    assert_eq!(fsub.is_subtype(types[0], types[1]), Ok(true));
    assert_eq!(fsub.meet(types[1], types[0]), Ok(Some(types[0])));
    assert_eq!(fsub.is_subtype(types[2], types[3]), Ok(true));
    assert_eq!(fsub.store.spelt_out(types[0]).unwrap().print(1000), None);
}

#[test]
fn deep_terms_are_checked_evaluated_and_printed() {
    let wrap = |body, _| {
        term(Expr::TypeLambda(
            named("X"),
            top(),
            term(Expr::Lambda(named("x"), vec![var(0)], body)),
        ))
    };
    let deep = (0..50_000).fold(term(Expr::Bound(0)), wrap);
    let budget = Budget::default();
    let mut fsub = Fsub::new(KERNEL, &budget);
    let ty = fsub.infer(&deep).unwrap();
    assert!(
        fsub.store.spelt_out(ty).unwrap().print(1 << 22).unwrap().ends_with("X49999 -> X49999")
    );
    let budget = Budget::default();
    let normal = Fsub::new(KERNEL, &budget).store.evaluate(&deep).unwrap();
    assert_eq!(normal.print(1 << 22).unwrap(), deep.print(1 << 22).unwrap());
}
