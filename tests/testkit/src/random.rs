//! Seeded random types, goals and terms.

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

use crate::tree::{self, Tree, arrow, arrows, atom, meet};

/// A source of choices that is the same on every machine.
#[derive(Debug)]
pub struct Random(TestRng);

impl Random {
    /// The choices of this seed.
    pub fn new(seed: u8) -> Self {
        Self(TestRng::from_seed(RngAlgorithm::ChaCha, &[seed; 32]))
    }

    /// A number below `bound`.
    pub fn below(&mut self, bound: usize) -> usize {
        self.0.next_u32() as usize % bound
    }

    /// One of `items`.
    pub fn pick<'a, T>(&mut self, items: &'a [T]) -> &'a T {
        &items[self.below(items.len())]
    }
}

/// A type of at most `size` atoms and at most the given rank.
pub fn random_type(random: &mut Random, size: usize, rank: usize) -> Tree {
    if size <= 1 || random.below(8) == 0 {
        return atom(random.pick(&["a", "a", "b", "b", "c"]));
    }
    let left = 1 + random.below(size - 1);
    if rank > 0 && random.below(3) == 0 {
        return meet([random_type(random, left, rank), random_type(random, size - left, rank)]);
    }
    arrow(random_type(random, left, rank.saturating_sub(1)), random_type(random, size - left, rank))
}

/// A goal whose rows take equally many arguments, so that it is often inhabited and seldom trivial.
pub fn random_goal(random: &mut Random, rank: usize) -> Tree {
    match random.below(5) {
        0 => return random_type(random, 12, rank),
        1 | 2 => return random_machine(random, rank),
        _ => {}
    }
    let sizes: Vec<_> = (0..1 + random.below(4)).map(|_| 1 + random.below(7)).collect();
    let rows = 1 + random.below(3).min(random.below(3));
    meet((0..rows).map(|_| {
        let domains: Vec<_> =
            sizes.iter().map(|size| random_type(random, *size, rank - 1)).collect();
        let size = 1 + random.below(2);
        arrows(domains, random_type(random, size, rank))
    }))
}

/// A goal in which a variable has one shape in all its conjuncts and rows, so that spines abound.
fn random_machine(random: &mut Random, rank: usize) -> Tree {
    fn relabelled(shape: &Tree, random: &mut Random) -> Tree {
        match shape {
            Tree::Atom(_) | Tree::Top | Tree::Constructor(..) => {
                atom(random.pick(&["a", "b", "c"]))
            }
            Tree::Arrow(from, to) => arrow(relabelled(from, random), relabelled(to, random)),
            Tree::Meet(parts) => meet(parts.iter().map(|part| relabelled(part, random))),
        }
    }
    let shapes = [
        "a -> a",
        "a -> a -> a",
        "(a -> a) -> a",
        "((a -> a) -> a) -> a",
        "(a -> a) & (b -> b) -> a",
    ];
    let shapes = &shapes[..if rank > 2 { 5 } else { 4 }];
    let variables = ["a", *random.pick(shapes), *random.pick(shapes)].map(tree::parse);
    meet((0..1 + random.below(3)).map(|_| {
        let domains = variables.each_ref().map(|shape| {
            let spines = if shape.sides().is_some() { 1 + random.below(3) } else { 1 };
            meet((0..spines).map(|_| relabelled(shape, random)))
        });
        arrows(domains, relabelled(&variables[0], random))
    }))
}

/// The type with `Top` and constructors in place of some atoms: the unary `N` and `L`, and the binary `P`.
pub fn with_top(ty: &Tree, random: &mut Random) -> Tree {
    let constructor =
        |name: &str, arguments: &[Tree]| Tree::Constructor(name.into(), arguments.into());
    match ty {
        Tree::Arrow(from, to) if random.below(6) == 0 => arrow(
            if from.sides().is_some() { arrow(atom("a"), Tree::Top) } else { Tree::Top },
            with_top(to, random),
        ),
        Tree::Arrow(from, to) => arrow(with_top(from, random), with_top(to, random)),
        Tree::Meet(parts) => meet(parts.iter().map(|part| with_top(part, random))),
        _ if *ty != atom("c") => ty.clone(),
        _ => {
            let mut argument = || {
                let small = ["a", "a", "b", "a & b", "a -> b", "a -> a & b", ""];
                Some(*random.pick(&small))
                    .filter(|it| !it.is_empty())
                    .map_or(Tree::Top, tree::parse)
            };
            let [first, second] = [argument(), argument()];
            match random.below(7) {
                0 => Tree::Top,
                1 => constructor("N", &[first]),
                2 | 3 => constructor("L", &[first]),
                4 => constructor("L", &[constructor("N", &[first])]),
                _ => constructor("P", &[first, second]),
            }
        }
    }
}

/// An untyped term as a plain tree. A binder has a suggestion for its name.
#[derive(Debug)]
pub enum TermTree {
    /// A de Bruijn index.
    Bound(usize),
    /// One of the caller's constants, by number.
    Constant(usize),
    /// `\x. M`.
    Lambda(&'static str, Box<Self>),
    /// `M N`.
    Apply(Box<Self>, Box<Self>),
    /// `let x = M in N`.
    Let(&'static str, Box<Self>, Box<Self>),
}

/// A term of about `size` nodes over so many `constants`.
pub fn random_term_tree(
    random: &mut Random,
    size: usize,
    constants: usize,
    lets: bool,
) -> TermTree {
    term_under(random, 0, size, constants, lets)
}

fn term_under(
    random: &mut Random,
    depth: usize,
    size: usize,
    constants: usize,
    lets: bool,
) -> TermTree {
    if size <= 1 && depth > 0 && (constants == 0 || random.below(3) > 0) {
        return TermTree::Bound(random.below(depth));
    }
    if size <= 1 && constants > 0 {
        return TermTree::Constant(random.below(constants));
    }
    let name = *random.pick(&["x", "y", "f"]);
    let choice = if size <= 2 { 0 } else { random.below(if lets { 7 } else { 6 }) };
    let left = 1 + random.below(size.max(3) - 2);
    let right = size.saturating_sub(left + 1);
    let mut part =
        |binders, size| Box::new(term_under(random, depth + binders, size, constants, lets));
    match choice {
        0 | 1 => TermTree::Lambda(name, part(1, size.saturating_sub(1))),
        6 => TermTree::Let(name, part(0, left), part(1, right)),
        _ => TermTree::Apply(part(0, left), part(0, right)),
    }
}
