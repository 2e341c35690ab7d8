//! Draws formulas of propositional logic, and equations between types.

use rand::Rng;
use rand::seq::IndexedRandom;

use super::Random;
use super::draw::Candidate;
use super::shape::{Head, Shape};

const CONNECTIVES: [Head; 6] =
    [Head::Arrow, Head::Arrow, Head::Product, Head::Sum, Head::Sum, Head::Not];

/// One or two premises and a conclusion over their atoms, with a product, a sum or a negation.
pub(super) fn formula(random: &mut Random) -> Option<Shape> {
    let (atoms, premises) = (random.random_range(2..=3), random.random_range(1..=2));
    let mut part = || {
        let size = random.random_range(1..=3);
        tree(size, atoms, &CONNECTIVES, random)
    };
    let (premises, conclusion): (Vec<Shape>, _) = ((0..premises).map(|_| part()).collect(), part());
    let is_assumed = |atom: &Shape| premises.iter().any(|premise| premise.has(atom.head));
    let formula = Shape::arrows(premises.clone(), conclusion.clone());
    let is_idle = |part: &&Shape| matches!(&part.parts[..], [left, right] if left == right);
    (conclusion.atoms().into_iter().all(is_assumed)
        && [Head::Product, Head::Sum, Head::Not].into_iter().any(|head| formula.has(head))
        && !formula.all().iter().any(is_idle))
    .then_some(formula)
}

/// Two views of one type, each with other parts hidden behind variables.
pub(super) fn equations(random: &mut Random) -> Option<Candidate> {
    let origin =
        tree(random.random_range(3..=5), 4, &[Head::Arrow, Head::Arrow, Head::Product], random);
    let sides = [(); 2].map(|()| {
        origin.map(&mut |part| {
            if random.random_bool(0.3) { Shape::atom(random.random_range(0..5)) } else { part }
        })
    });
    let is_worth_asking = sides[0] != sides[1] && sides.iter().all(|side| side.all().len() >= 5);
    is_worth_asking.then(|| Candidate::new("#unify % ~ %", sides))
}

/// A type with `size` connectives.
fn tree(size: usize, atoms: usize, connectives: &[Head], random: &mut Random) -> Shape {
    let Some((below, &head)) = size.checked_sub(1).zip(connectives.choose(random)) else {
        return Shape::atom(random.random_range(0..atoms));
    };
    let left = random.random_range(0..=below);
    let sizes = if head == Head::Not { vec![below] } else { vec![left, below - left] };
    Shape {
        head,
        parts: sizes.into_iter().map(|size| tree(size, atoms, connectives, random)).collect(),
    }
}
