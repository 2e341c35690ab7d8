//! The laws of Fω with intersections, on random types and bred terms.

use std::sync::Arc;

use super::Fomega;
use super::typing::Faults;
use crate::explicit::testing::*;
use crate::explicit::{
    Binder, Checker, Completion, Expr, Form, Global, Term, Ty, Type, complete, try_erase,
};
use crate::{Budget, lambda};

fn star() -> Type {
    Form::Star.into()
}

fn meet(left: &Type, right: &Type) -> Type {
    Form::Meet([left.clone(), right.clone()].into()).into()
}

/// A closed type under `depth` binders, which may be ill kinded.
fn any_type(random: &mut Random, atoms: &[Type], depth: u32, size: usize) -> Type {
    if size <= 1 {
        let is_bound = depth > 0 && random.below(2) == 0;
        return if is_bound {
            var(random.below(depth as usize) as u32)
        } else {
            random.pick(atoms).clone()
        };
    }
    let choice = random.below(9);
    let mut part = |binders, size| any_type(random, atoms, depth + binders, size);
    let half = size / 2;
    match choice {
        0 => arrow(&part(0, half), &part(0, half)),
        1 => meet(&part(0, half), &part(0, half)),
        2 => binder(Binder::Forall, &Form::Omitted.into(), &part(1, size - 1)),
        3..=5 => binder(Binder::Operator, &Form::Omitted.into(), &part(1, size - 1)),
        6 => Form::For("Y".into(), [part(0, size / 4), part(0, size / 4)].into(), part(1, half))
            .into(),
        _ => Form::Apply(part(0, half), part(0, half)).into(),
    }
}

/// Closed types, some of them ill kinded.
pub(crate) fn random_types(count: usize) -> Vec<Type> {
    let atoms = [
        atom("A", star()),
        atom("B", star()),
        atom("F", arrow(&star(), &star())),
        Form::Top.into(),
    ];
    let mut random = Random::new(2);
    (2..14).cycle().take(count).map(|size| any_type(&mut random, &atoms, 0, size)).collect()
}

#[test]
fn conversion_preserves_kinds() {
    let mut reduced = 0;
    for written in random_types(20_000) {
        let budget = Budget::default();
        let mut fomega = Fomega::new(&budget);
        let Ok(([ty], kind)) = fomega.kind_alike([&written], None) else { continue };
        let (head, normal) = (fomega.store.head(ty).unwrap(), fomega.store.normal(ty).unwrap());
        for reduct in [head, normal] {
            let exported = fomega.store.export(reduct).unwrap();
            assert!(fomega.kind_alike([&exported], Some(kind)).is_ok(), "{}", written.abridged());
            assert!(fomega.store.equal(ty, reduct).unwrap(), "{}", written.abridged());
        }
        assert!(fomega.store.is_normal(normal).unwrap(), "{}", written.abridged());
        assert_eq!(fomega.store.normal(normal), Ok(normal));
        reduced += usize::from(normal != ty);
    }
    assert!(reduced > 1000);
}

/// `/\X. \x : X. body`.
fn closed(body: &Term) -> Term {
    let inner = term(Expr::Lambda(named("x"), vec![var(0)], body.clone()));
    term(Expr::TypeLambda(named("X"), star(), inner))
}

/// Some assumptions, and terms over them that `infer` gives a type.
pub(crate) fn well_typed_terms() -> (Vec<Arc<Global>>, Vec<Term>) {
    let (a, b) = (atom("A", star()), atom("B", star()));
    let assumptions = vec![
        assume("both", meet(&a, &b)),
        assume("swap", meet(&arrow(&a, &b), &arrow(&b, &a))),
        assume("id", binder(Binder::Forall, &star(), &arrow(&var(0), &var(0)))),
    ];
    let types = [a.clone(), b.clone(), var(0), meet(&a, &b), arrow(&a, &b), Form::Top.into()];
    let seeds = assumptions.iter().cloned().map(Expr::Global).chain([Expr::Bound(0)]);
    let combine = |random: &mut Random, [first, second, _]: [Term; 3]| {
        let [ty, other] = [(); 2].map(|()| random.pick(&types).clone());
        match random.below(24) {
            0 => Expr::Lambda(named("x"), vec![ty], first),
            1 => Expr::Lambda(named("x"), vec![ty, other], first),
            2 => Expr::TypeLambda(named("X"), star(), first),
            3 => Expr::For(named("X"), vec![ty, other], first),
            4 => Expr::Let(named("x"), first, second),
            5..=6 => Expr::Ascribe(first, ty),
            7..=10 => Expr::TypeApply(first, ty),
            _ => Expr::Apply(first, second),
        }
    };
    let is_fit = |body: &Term| Fomega::new(&Budget::default()).infer(&closed(body)).is_ok();
    let terms = breed(seeds.map(term).collect(), 4000, combine, is_fit);
    (assumptions, terms.iter().map(closed).collect())
}

#[test]
fn a_reduct_checks_against_the_original_type_and_erases_to_the_normal_form() {
    let (_, terms) = well_typed_terms();
    assert!(terms.len() > 1000);
    for original in terms {
        let budget = Budget::default();
        let mut fomega = Fomega::new(&budget);
        let ty = fomega.infer(&original).unwrap();
        let reduct = fomega.store.evaluate(&original).unwrap();
        assert!(fomega.check(&reduct, ty).is_ok(), "{}", original.abridged());
        let [before, after] = [&original, &reduct].map(|term| try_erase(term, &budget).unwrap());
        let normal = lambda::normalise(&before, &budget).unwrap();
        assert!(lambda::equal_up_to_renaming(&normal, &after, &budget).unwrap());
    }
}

/// The type with some conjuncts dropped, on either side of any arrow.
pub(crate) fn thinned(fomega: &mut Fomega, random: &mut Random, ty: Ty) -> Ty {
    let mut parts = fomega.store.conjuncts(ty).unwrap();
    parts.retain(|_| random.below(6) > 0);
    for part in &mut parts {
        let form = fomega.store.form(*part).clone();
        let has_kind = matches!(form, Form::Binder(..));
        let form = form.try_map(|&inner, binders| match has_kind && binders == 0 {
            true => Ok::<_, ()>(inner),
            false => Ok(thinned(fomega, random, inner)),
        });
        *part = fomega.store.intern(form.unwrap()).unwrap();
    }
    fomega.store.meet(&parts).unwrap()
}

#[test]
fn checking_agrees_with_the_type_set_and_with_proving() {
    let (mut random, mut verdicts) = (Random::new(3), [0, 0]);
    for term in well_typed_terms().1 {
        let budget = Budget::default();
        let mut fomega = Fomega::new(&budget);
        let fullest = fomega.infer(&term).unwrap();
        let type_set = fomega.type_set_of(&term, Faults::Allowed).unwrap();
        for wanted in [fullest, thinned(&mut fomega, &mut random, fullest)] {
            let holds = fomega.missing_from_set(type_set, wanted).unwrap().is_none();
            assert!(holds || wanted != fullest, "{}", term.abridged());
            assert_eq!(fomega.check(&term, wanted).is_ok(), holds, "{}", term.abridged());
            verdicts[usize::from(holds)] += 1;
            assert_eq!(fomega.prove(&term, wanted).is_ok(), holds, "{}", term.abridged());
        }
    }
    assert!(verdicts.iter().all(|&count| count > 200));
}

#[test]
fn search_finds_a_term_for_the_type_of_any_term() {
    let (assumptions, terms) = well_typed_terms();
    for original in terms {
        let budget = Budget::default();
        let mut fomega = Fomega::new(&budget);
        let ty = fomega.infer(&original).unwrap();
        let Ok(Completion::Found(found, _)) =
            complete(&mut fomega, &assumptions, &term(Expr::Hole), ty)
        else {
            panic!("nothing found for the type of {}", original.abridged())
        };
        assert_eq!(fomega.certify(&found, ty), Ok(true), "{}", found.abridged());
    }
}
