//! Normal forms, subtyping and its reasons.

use super::*;
use crate::intersection::{Coverage, is_normal, normal_form};

fn below(world: &World, sub: &Tree, sup: &Tree) -> bool {
    world.ask(|cx| cx.subtype(&written(sub), &written(sup))).unwrap()
}

/// A type that is above `ty` more often than a random one.
pub(super) fn widened(random: &mut Random, ty: &Tree) -> Tree {
    match (random.below(8), ty) {
        (0, _) => random_type(random, 3, 2),
        (1, _) => meet(ty.paths()),
        (2, Tree::Meet(_)) => random.pick(&ty.conjuncts()).clone(),
        (3 | 4, Tree::Meet(parts)) if parts.iter().all(|part| part.sides().is_some()) => {
            let (domains, results): (Vec<_>, Vec<_>) = parts.iter().filter_map(Tree::sides).unzip();
            arrow(meet(domains), meet(results))
        }
        (_, Tree::Meet(parts)) => meet(parts.iter().map(|part| widened(random, part))),
        (2 | 3, Tree::Arrow(from, to)) => {
            arrow(meet([Tree::clone(from), random_type(random, 2, 1)]), widened(random, to))
        }
        (_, Tree::Arrow(from, to)) => arrow(Tree::clone(from), widened(random, to)),
        (_, Tree::Atom(_) | Tree::Top | Tree::Constructor(..)) => {
            random.pick(&[ty.clone(), ty.clone(), atom("b")]).clone()
        }
    }
}

#[test]
fn the_normal_form_keeps_written_order_and_drops_repeats() {
    let [a, b, c] = ["a", "b", "c"].map(Type::atom);
    let inner = Type::arrow(Type::meet(vec![c.clone(), b.clone()]), Type::meet(vec![b, a.clone()]));
    let source = Type::arrow(a, Type::meet(vec![c.clone(), inner, c]));
    let normal = normal_form(&source, &Budget::default()).unwrap();
    assert_eq!(normal.to_string(), "(a -> c) & (a -> c & b -> b) & (a -> c & b -> a)");
    assert_eq!(is_normal(&source, &Budget::default()), Ok(false));
}

#[test]
fn a_type_is_equivalent_to_its_normal_form() {
    let (mut random, world) = (Random::new(1), World::new(Mode::Subtyping, &[]));
    for _ in 0..2000 {
        let tree = random_type(&mut random, 12, 4);
        let normal = normal_form(&written(&tree), &Budget::default()).unwrap();
        assert!(tree_of(&normal) == meet(tree.paths()), "{tree}");
        assert_eq!(is_normal(&normal, &Budget::default()), Ok(true));
        assert_eq!(is_normal(&written(&tree), &Budget::default()), Ok(tree_of(&normal) == tree));
        assert_eq!(world.ask(|cx| cx.equivalent(&written(&tree), &normal)), Ok(true));
    }
}

#[test]
fn subtyping_is_a_preorder_with_greatest_lower_bounds() {
    let (mut random, mut chains) = (Random::new(2), 0);
    for _ in 0..3000 {
        let (world, low) = (World::random(&mut random, 1), random_type(&mut random, 12, 3));
        let middle = widened(&mut random, &low);
        let high = widened(&mut random, &middle);
        let both = meet([middle.clone(), high.clone()]);
        assert!(
            below(&world, &low, &low)
                && below(&world, &both, &middle)
                && below(&world, &both, &high)
        );
        let (first, whole) = (below(&world, &low, &middle), below(&world, &low, &high));
        assert_eq!(below(&world, &low, &both), first && whole);
        if first && below(&world, &middle, &high) {
            assert!(whole, "{low} <: {middle} <: {high}");
            chains += usize::from(low != middle && middle != high);
        }
    }
    assert!(chains > 100, "{chains}");
}

#[test]
fn verdicts_reasons_and_derivations_agree_with_the_paths() {
    let mut random = Random::new(3);
    for round in 0..4000 {
        let world = World::random(&mut random, 1);
        // Wide intersections are indexed, narrow ones scanned.
        let sub = meet((0..1 + round % 2 * 8).map(|_| random_type(&mut random, 9, 3)));
        let (sup, literal) = (widened(&mut random, &sub), world.literal());
        let holds = literal.subtype(&sub, &sup);
        assert_eq!(below(&world, &sub, &sup), holds, "{sub} <: {}", world.describe(&sup));
        let (lower, upper) = (literal.split(&sub), literal.split(&sup));
        match world.ask(|cx| cx.coverage(&written(&sub), &written(&sup), 1000)).unwrap() {
            Coverage::Uncovered(path) => {
                assert!(upper.contains(&tree_of(&path)) && !literal.subtype(&sub, &tree_of(&path)));
            }
            Coverage::Covered { pairs, more } => {
                assert!(
                    holds
                        && !more
                        && meet(pairs.iter().map(|pair| tree_of(&pair.path))) == meet(upper)
                );
                for (by, path) in pairs.iter().map(|pair| (tree_of(&pair.by), tree_of(&pair.path)))
                {
                    assert!(lower.contains(&by) && literal.subtype(&by, &path));
                }
            }
        }
        let (sub, sup) = (written(&sub), written(&sup));
        let proof = world.ask(|cx| cx.prove_subtyping(&sub, &sup)).unwrap();
        assert_eq!(proof.is_some(), holds);
        proof.inspect(|proof| world.replay(proof, &Judgement::Subtyping(sub, sup)));
    }
}
