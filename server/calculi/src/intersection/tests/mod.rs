//! Examples with published answers, and seeded comparisons with a literal reading of the rules.

mod checking;
mod families;
mod holes;
mod large;
mod literal;
mod reasons;
mod replay;
mod searching;
mod subtyping;
mod tree;

use literal::Literal;
use tree::{Tree, arrow, arrows, atom, meet};

use super::{Context, Mode};
use crate::lambda::testing::Random;
use crate::lambda::{Form, Term};
use crate::written::{Shape, Type};
use crate::{AtomOrder, Budget, Mark, Name};

const MODES: [Mode; 2] = [Mode::Subtyping, Mode::Plain];

fn written(tree: &Tree) -> Type {
    crate::grow(|| match tree {
        Tree::Atom(name) => Type::atom(&**name),
        Tree::Arrow(from, to) => Type::arrow(written(from), written(to)),
        Tree::Meet(parts) => Type::meet(parts.iter().map(written).collect()),
    })
}

fn tree_of(ty: &Type) -> Tree {
    match ty.shape() {
        Shape::Atom(name) | Shape::Parameter(_, name) => atom(name),
        Shape::Arrow(from, to) => arrow(tree_of(from), tree_of(to)),
        Shape::Meet(parts) => meet(parts.iter().map(tree_of)),
    }
}

fn ty(source: &str) -> Type {
    written(&tree::parse(source))
}

/// The term with its nodes numbered from 0 in preorder.
fn marked(term: &Term) -> Term {
    fn mark(term: &Term, next: &mut u32) -> Term {
        let own = Mark(std::mem::replace(next, *next + 1));
        let parts = term.map_parts(&Budget::default(), |part, _| Ok(mark(part, next))).unwrap();
        Term::new(parts.form().clone(), Some(own))
    }
    mark(term, &mut 0)
}

fn term(source: &str) -> Term {
    marked(&crate::lambda::testing::parse(source))
}

/// The term as text that renaming does not change.
fn spelling(term: &Term) -> String {
    match term.form() {
        Form::Bound(index) => index.to_string(),
        Form::Lambda(_, body) => format!("\\{}", spelling(body)),
        Form::Apply(function, argument) => {
            format!("({} {})", spelling(function), spelling(argument))
        }
        Form::Let(_, value, body) => format!("(\\{} {})", spelling(body), spelling(value)),
        _ => term.to_string(),
    }
}

/// What a question is asked under.
struct World {
    mode: Mode,
    order: &'static [(&'static str, &'static str)],
    assumptions: Vec<(Name, Type)>,
}

impl World {
    fn new(mode: Mode, assumptions: &[(&str, &str)]) -> Self {
        let assumptions = assumptions.iter().map(|(name, source)| (Name::from(*name), ty(source)));
        Self { mode, order: &[], assumptions: assumptions.collect() }
    }

    /// Up to two assumptions, `p` and `q`, whose ranks are below `rank`, and perhaps `a <: b`.
    fn random(random: &mut Random, rank: usize) -> Self {
        let (mode, order) =
            (*random.pick(&MODES), *random.pick::<&[_]>(&[&[], &[], &[("a", "b")]]));
        let names = ["p", "q"].into_iter().take(random.below(3));
        let assumptions =
            names.map(|name| (name.into(), written(&random_type(random, 6, rank - 1))));
        Self { mode, order, assumptions: assumptions.collect() }
    }

    fn literal(&self) -> Literal<'static> {
        Literal { has_subtyping: self.mode == Mode::Subtyping, order: self.order }
    }

    fn context(&self) -> Vec<Tree> {
        self.assumptions.iter().map(|(_, ty)| tree_of(ty)).collect()
    }

    fn ask<T>(&self, question: impl FnOnce(&mut Context<'_>) -> T) -> T {
        self.ask_within(Budget::DEFAULT_STEPS, question)
    }

    fn ask_within<T>(&self, steps: u64, question: impl FnOnce(&mut Context<'_>) -> T) -> T {
        let order =
            AtomOrder::new(self.order.iter().map(|&(lower, upper)| (lower.into(), upper.into())));
        question(&mut Context::new(self.mode, &order, &self.assumptions, &Budget::new(steps)))
    }

    /// For a failing test's message.
    fn describe(&self, goal: &Tree) -> String {
        format!("{:?} {:?} {:?} |- {goal}", self.mode, self.order, self.assumptions)
    }
}

/// A type of at most `size` atoms and at most the given rank.
fn random_type(random: &mut Random, size: usize, rank: usize) -> Tree {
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
fn random_goal(random: &mut Random, rank: usize) -> Tree {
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

/// A goal in which a variable has one shape in all its conjuncts and rows, so that ways abound.
fn random_machine(random: &mut Random, rank: usize) -> Tree {
    fn relabelled(shape: &Tree, random: &mut Random) -> Tree {
        match shape {
            Tree::Atom(_) => atom(random.pick(&["a", "b", "c"])),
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
            let ways = if shape.sides().is_some() { 1 + random.below(3) } else { 1 };
            meet((0..ways).map(|_| relabelled(shape, random)))
        });
        arrows(domains, relabelled(&variables[0], random))
    }))
}
