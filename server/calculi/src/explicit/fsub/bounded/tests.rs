//! The measure that ends subtyping, and the laws of the order, on random types.

use rustc_hash::FxHashSet;

use crate::Budget;
use crate::explicit::fsub::{Fsub, Role, Rules};
use crate::explicit::testing::*;
use crate::explicit::{Binder, Checker, Expr, Form, Ty, Type};

/// Draws types of one skeleton, so that many pairs of them are related or nearly so.
struct Draw {
    /// Chooses the skeleton. It is reset for each type.
    skeleton: Random,
    leaves: Random,
    atoms: Vec<Type>,
}

impl Draw {
    fn ty(&mut self, depth: u32, binders: u32) -> Type {
        match if depth == 0 { 0 } else { self.skeleton.below(8) } {
            0 | 1 if binders > 0 && self.leaves.below(2) == 0 => {
                var(self.leaves.below(binders as usize) as u32)
            }
            0 | 1 => self.leaves.pick(&self.atoms).clone(),
            2 | 3 => arrow(&self.ty(depth - 1, binders), &self.ty(depth - 1, binders)),
            4 => {
                let fields = [("a", &self.ty(depth - 1, binders)), ("b", &self.atoms[0])];
                record(&fields[..if self.leaves.below(8) == 0 { 1 } else { 2 }])
            }
            choice => {
                let bound = self.ty(depth - 1, binders);
                let is_unbounded = (self.skeleton.below(3) == 0) != (self.leaves.below(10) == 0);
                let bound = if is_unbounded { Form::Top.into() } else { bound };
                let which = if choice == 5 { Binder::Exists } else { Binder::Forall };
                binder(which, &bound, &self.ty(depth - 1, binders + 1))
            }
        }
    }
}

fn types_of_skeleton(seed: u8) -> Vec<Type> {
    let a = atom("A", Form::Top.into());
    let (b, f) = (atom("B", a.clone()), atom("F", arrow(&a, &a)));
    let atoms = vec![a.clone(), a.clone(), b.clone(), b.clone(), atom("C", a), f];
    let mut draw = Draw { skeleton: Random::new(seed), leaves: Random::new(!seed), atoms };
    let one = |_| {
        draw.skeleton = Random::new(seed);
        draw.ty(1 + u32::from(seed) % 3, 0)
    };
    (0..24).map(one).collect()
}

fn import(fsub: &mut Fsub, types: &[Type]) -> Vec<Ty> {
    let mut seen = FxHashSet::default();
    types.iter().map(|ty| fsub.store.import(ty).unwrap()).filter(|&ty| seen.insert(ty)).collect()
}

/// The number of nodes, with each bounded variable replaced by its bound.
fn size(fsub: &mut Fsub, ty: Ty) -> usize {
    if let Some(bound) = fsub.promote(ty).unwrap() {
        return size(fsub, bound);
    }
    match fsub.store.view(ty).unwrap() {
        Form::Binder(_, _, bound, body) => {
            let (_, body, _) = fsub.open_both([ty; 2], bound, [body; 2], 0).unwrap();
            1 + size(fsub, bound) + size(fsub, body)
        }
        form => {
            let mut parts = Vec::new();
            form.for_each(|&part, _| parts.push(part));
            1 + parts.into_iter().map(|part| size(fsub, part)).sum::<usize>()
        }
    }
}

fn measure(fsub: &mut Fsub, lower: Ty, upper: Ty) -> (usize, usize) {
    let promotions = std::iter::successors(Some(lower), |&ty| fsub.promote(ty).unwrap()).count();
    (size(fsub, lower) + size(fsub, upper), promotions)
}

/// The algorithm with no table and no limit, which checks the measure at each premise that it reaches.
fn holds(fsub: &mut Fsub, lower: Ty, upper: Ty, rebounds: &mut usize) -> bool {
    let Ok((_, premises)) = fsub.match_rule(lower, upper, 0).unwrap() else { return false };
    let before = measure(fsub, lower, upper);
    let holds = premises.iter().all(|premise| {
        assert!(measure(fsub, premise.lower, premise.upper) < before);
        let holds = holds(fsub, premise.lower, premise.upper, rebounds);
        *rebounds +=
            usize::from(holds && premise.role == Role::Bound && premise.lower != premise.upper);
        holds
    });
    assert!(!holds || size(fsub, lower) == size(fsub, upper));
    holds
}

#[test]
fn each_premise_is_smaller_than_its_conclusion() {
    let (budget, mut related, mut rebounds) = (Budget::new(1 << 32), 0, 0);
    for seed in 0..150 {
        let mut fsub = Fsub::completely_bounded(&budget);
        let types = import(&mut fsub, &types_of_skeleton(seed));
        for (&lower, &upper) in types.iter().flat_map(|s| types.iter().map(move |t| (s, t))) {
            let expected = holds(&mut fsub, lower, upper, &mut rebounds);
            assert_eq!(fsub.is_subtype(lower, upper).unwrap(), expected);
            related += usize::from(expected && lower != upper);
        }
    }
    assert!(related > 500 && rebounds > 500, "{related} pairs, {rebounds} new bounds");
}

#[test]
fn the_order_is_a_transitive_part_of_full_subtyping_that_the_kernel_accepts() {
    let (budget, mut only_in_full) = (Budget::new(1 << 32), 0);
    for seed in 0..80 {
        let mut bounded = Fsub::completely_bounded(&budget);
        let mut full = Fsub::new(Rules { full: true, bot: false }, &budget);
        let written = types_of_skeleton(seed);
        let (types, in_full) = (import(&mut bounded, &written), import(&mut full, &written));
        for (s, t) in (0..types.len()).flat_map(|s| (0..types.len()).map(move |t| (s, t))) {
            let by_full = full.prove_subtype(in_full[s], in_full[t]).unwrap();
            let Some(proof) = bounded.prove_subtype(types[s], types[t]).unwrap() else {
                if let Some(proof) = by_full {
                    assert!(proof.replay(&mut bounded.kernel()).unwrap().is_err());
                    only_in_full += 1;
                }
                continue;
            };
            assert!(by_full.is_some() && proof.replay(&mut bounded.kernel()).unwrap().is_ok());
            for &above in &types {
                let is_above = bounded.is_subtype(types[t], above).unwrap();
                assert!(!is_above || bounded.is_subtype(types[s], above).unwrap());
            }
        }
    }
    assert!(only_in_full > 50, "{only_in_full}");
}

#[test]
fn a_join_is_least_and_is_missing_only_with_no_common_supertype() {
    let (budget, mut joins) = (Budget::new(1 << 32), 0);
    for seed in 0..150 {
        let mut fsub = Fsub::completely_bounded(&budget);
        let types = import(&mut fsub, &types_of_skeleton(seed));
        for (&left, &right) in types.iter().flat_map(|s| types.iter().map(move |t| (s, t))) {
            fsub.has_met_quantifiers = false;
            fsub.bounds.clear();
            let join = fsub.common_supertype(left, right).unwrap();
            if join.is_none() && fsub.has_met_quantifiers {
                continue;
            }
            joins += usize::from(join.is_some_and(|join| join != left && join != right));
            for other in types.iter().copied().chain(join) {
                let is_common = fsub.all_hold(&[(left, other), (right, other)]).unwrap();
                assert_eq!(is_common, join.is_some_and(|it| fsub.is_subtype(it, other).unwrap()));
            }
        }
    }
    assert!(joins > 200, "{joins}");
}

#[test]
fn neither_the_checker_nor_the_kernel_takes_top_as_a_type() {
    let budget = Budget::new(1 << 32);
    let top = Type::from(Form::Top);
    let identity =
        |ty: &Type| term(Expr::Lambda(named("x"), vec![ty.clone()], term(Expr::Bound(0))));
    let polymorphic = term(Expr::TypeLambda(named("X"), top.clone(), identity(&var(0))));
    let cases = [
        (polymorphic.clone(), true),
        (identity(&binder(Binder::Forall, &top, &var(0))), true),
        (identity(&top), false),
        (term(Expr::TypeApply(polymorphic, top.clone())), false),
        (term(Expr::TypeLambda(named("X"), arrow(&top, &top), term(Expr::Numeral(0)))), false),
    ];
    for (term, is_typable) in cases {
        let mut bounded = Fsub::completely_bounded(&budget);
        let mut full = Fsub::new(Rules { full: true, bot: false }, &budget);
        let ty = full.infer(&term).unwrap();
        let proof = full.prove(&term, ty).unwrap();
        assert_eq!(bounded.infer(&term).is_ok(), is_typable);
        assert_eq!(proof.replay(&mut bounded.kernel()).unwrap().is_ok(), is_typable);
    }
}
