//! Examples with published answers, and seeded comparisons with a literal reading of the rules.

mod algorithm;
mod bcd;
mod checking;
mod holes;
mod inference;
mod large;
mod proofs;
mod propositional;
mod reasons;
mod refutations;
mod searching;
mod steep;
mod subtyping;

use itype_testkit::literal::{self, Literal};
use itype_testkit::random::{random_goal, random_type};
use itype_testkit::tree::{self, Tree, arrow, arrows, atom, meet};

use super::rules::{Judgement, Proof, Typing};
use super::{Context, Mode};
use crate::lambda::testing::{Random, random_term};
use crate::lambda::{Form, Term};
use crate::written::{Shape, Type};
use crate::{AtomOrder, Budget, Mark, Name};

const MODES: [Mode; 2] = [Mode::Subtyping, Mode::Plain];

fn written(tree: &Tree) -> Type {
    crate::grow(|| match tree {
        Tree::Atom(name) => Type::atom(&**name),
        Tree::Arrow(from, to) => Type::arrow(written(from), written(to)),
        Tree::Meet(parts) => Type::meet(parts.iter().map(written).collect()),
        Tree::Top => Type::top(),
        Tree::Constructor(name, arguments) => {
            Type::constructor(&**name, arguments.iter().map(written).collect())
        }
    })
}

fn tree_of(ty: &Type) -> Tree {
    match ty.shape() {
        Shape::Atom(name) if !ty.arguments().is_empty() => {
            Tree::Constructor(name.as_str().into(), ty.arguments().iter().map(tree_of).collect())
        }
        Shape::Atom(name) | Shape::Parameter(_, name) => atom(name),
        Shape::Arrow(from, to) => arrow(tree_of(from), tree_of(to)),
        Shape::Meet(parts) => meet(parts.iter().map(tree_of)),
    }
}

fn ty(source: &str) -> Type {
    source.parse().unwrap()
}

/// The term with its nodes numbered from 0 in preorder.
fn marked(term: &Term) -> Term {
    fn mark(term: &Term, next: &mut u32) -> Term {
        let own = Mark(std::mem::replace(next, *next + 1));
        let parts = term.map_parts(&Budget::default(), |part, _| Ok(mark(part, next))).unwrap();
        Term::annotated(parts.form().clone(), term.annotation().cloned(), Some(own))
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
        Literal { has_subtyping: self.mode.has_subtyping(), order: self.order }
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

    /// Panics unless the kernel accepts the proof of the statement.
    fn replay(&self, proof: &Proof, statement: &Judgement) {
        let verdict = self.ask(|cx| cx.kernel().check_proof(proof, statement));
        assert!(matches!(verdict, Ok(Ok(()))), "{verdict:?} in {proof:?}");
    }

    /// For a failing test's message.
    fn describe(&self, goal: &Tree) -> String {
        format!("{:?} {:?} {:?} |- {goal}", self.mode, self.order, self.assumptions)
    }
}
