//! Worked examples, the paper's theorems and the kernel on random terms, and the solver against
//! brute force.

mod annotations;
mod examples;
mod figures;
mod goals;
mod kernel;
mod scale;
mod solver;
mod theorems;

use super::{Context, Scheme, System, Typing};
use crate::lambda::Term;
use crate::lambda::testing::{Random, random_term};
use crate::written::{Shape, Type};
use crate::{AtomOrder, Budget, Name};

/// An order and some assumptions, in which to ask questions.
struct World {
    order: AtomOrder,
    assumptions: Vec<(Name, Scheme)>,
}

impl World {
    /// `Int <: Real` and `pairs`, with assumptions written `name : scheme`.
    fn new(pairs: &[(&str, &str)], assumptions: &[&str]) -> Self {
        let pairs = [("Int", "Real")].iter().chain(pairs);
        let assume = |text: &&str| text.split_once(" : ").map(|(x, ty)| (x.into(), scheme(ty)));
        Self {
            order: AtomOrder::new(pairs.map(|&(lower, upper)| (lower.into(), upper.into()))),
            assumptions: assumptions.iter().filter_map(assume).collect(),
        }
    }

    fn arithmetic() -> Self {
        Self::new(&[], &["succ : Int -> Int", "sqrt : Real -> Real", "floor : Real -> Int"])
    }

    /// `A` and `B` have two upper bounds, `C` and `D`, and no least one.
    fn crown() -> Self {
        let pairs = [("A", "C"), ("A", "D"), ("B", "C"), ("B", "D")];
        Self::new(&pairs, &["a : A", "b : B", "c : C -> A", "d : D -> B", "pair : C -> D -> C"])
    }

    fn constants(&self) -> Vec<&str> {
        self.assumptions.iter().map(|(name, _)| name.as_str()).chain(["7", "7.0"]).collect()
    }

    fn ask<T>(&self, system: System, question: impl FnOnce(&Context) -> T) -> T {
        let Self { order, assumptions } = self;
        question(&Context::new(system, order, assumptions, &Budget::default()))
    }

    fn infer(&self, system: System, term: &Term) -> Option<Typing> {
        self.ask(system, |context| context.infer(term).unwrap().ok())
    }

    fn has(&self, system: System, term: &Term, typing: &Typing) -> bool {
        self.ask(system, |context| context.check(term, typing).unwrap().is_ok())
    }

    /// The orders `<=0`, `<=1` and `<=2`, straight from their definitions.
    fn is_below(&self, lower: &Type, upper: &Type) -> bool {
        match (lower.shape(), upper.shape()) {
            (_, Shape::Meet(parts)) => parts.iter().all(|part| self.is_below(lower, part)),
            (Shape::Meet(parts), _) => parts.iter().any(|part| self.is_below(part, upper)),
            (Shape::Arrow(a, b), Shape::Arrow(c, d)) => self.is_below(c, a) && self.is_below(b, d),
            (Shape::Atom(lower), Shape::Atom(upper)) => {
                let mut above = self.order.just_above(lower).iter();
                lower == upper
                    || above.any(|next| self.is_below(&Type::atom(next.clone()), &ty(upper)))
            }
            _ => false,
        }
    }
}

/// Reads a well-formed scheme.
fn scheme(text: &str) -> Scheme {
    let (names, rest) = text.split_once(". ").unwrap_or(("", text));
    let variables: Vec<Name> = names.split_whitespace().skip(1).map(Name::from).collect();
    let (constraints, body) = rest.split_once(" => ").unwrap_or(("", rest));
    let read = |text: &str| {
        let spaced = text.replace('(', " ( ").replace(')', " ) ");
        read(&mut spaced.split_whitespace().rev().collect(), &variables)
    };
    let pairs = constraints.split(", ").filter_map(|pair| pair.split_once(" <: "));
    let constraints = pairs.map(|(lower, upper)| (read(lower), read(upper))).collect();
    Scheme { body: read(body), constraints, variables }
}

fn ty(text: &str) -> Type {
    scheme(text).body
}

fn typing(ty: &Type) -> Typing {
    Scheme::from(ty.clone()).into()
}

fn read(tokens: &mut Vec<&str>, variables: &[Name]) -> Type {
    let mut parts = Vec::new();
    while parts.is_empty() || tokens.pop_if(|token| *token == "&").is_some() {
        let token = tokens.pop().unwrap();
        parts.push(match variables.iter().position(|name| name == token) {
            Some(position) => Type::parameter(position, token.into()),
            None if token == "(" => (read(tokens, variables), tokens.pop()).0,
            None => Type::atom(token),
        });
    }
    match tokens.pop_if(|token| *token == "->") {
        Some(_) => Type::arrow(Type::meet(parts), read(tokens, variables)),
        None => Type::meet(parts),
    }
}

/// Every simple type over `leaves` that is at most `depth` arrows deep.
fn simple_types(leaves: &[Type], depth: usize) -> Vec<Type> {
    let smaller = if depth == 0 { Vec::new() } else { simple_types(leaves, depth - 1) };
    let from =
        |from: &Type| smaller.iter().map(|to| Type::arrow(from.clone(), to.clone())).collect();
    leaves.iter().cloned().chain(smaller.iter().flat_map::<Vec<_>, _>(from)).collect()
}

/// A simple type much like `ty`: each leaf becomes one of `atoms`.
fn variant(ty: &Type, atoms: &[&str], random: &mut Random) -> Type {
    match ty.shape() {
        Shape::Arrow(from, to) => {
            Type::arrow(variant(from, atoms, random), variant(to, atoms, random))
        }
        Shape::Meet(parts) => variant(random.pick(parts), atoms, random),
        Shape::Atom(_) | Shape::Parameter(..) => Type::atom(*random.pick(atoms)),
    }
}

const TERMS: usize = 1200;

/// Tries `property` on terms in several worlds. It says whether its premise held, as it often must.
fn for_all_terms(seed: u8, property: impl Fn(&World, &Term, &mut Random) -> bool) {
    let mut random = Random::new(seed);
    for world in [World::new(&[], &[]), World::arithmetic(), World::crown()] {
        let mut relevant = 0;
        for round in 0..TERMS {
            let constants = if round % 3 == 0 { Vec::new() } else { world.constants() };
            let term = random_term(&mut random, 4 + round % 24, &constants, true);
            relevant += usize::from(property(&world, &term, &mut random));
        }
        assert!(relevant > TERMS / 20, "only {relevant} terms tested anything");
    }
}

/// A simple type of about the shape of `inferred`, which the term may or may not have.
fn guess(inferred: &Typing, random: &mut Random) -> Typing {
    let atoms = *random.pick(&[&["Int", "Real"][..], &["A", "B", "C", "D"]]);
    typing(&variant(&inferred.scheme.body, atoms, random))
}
