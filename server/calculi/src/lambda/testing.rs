//! Terms for tests: read from text, built to be huge, or drawn at random.

pub(crate) use itype_testkit::random::Random;
use itype_testkit::random::{TermTree, random_term_tree};

use super::{Form, Term, Untyped};
use crate::Budget;
use crate::rewriting::Reducer;

/// Reads a well-formed term.
pub(crate) fn parse(source: &str) -> Term {
    source.parse().unwrap()
}

/// `f M M`, where `M` is the same again, `times` over: a small graph of a huge term.
pub(crate) fn doubled(leaf: Term, times: usize) -> Term {
    (0..times).fold(leaf, |half, _| Term::apply(Term::apply(Term::free("f"), half.clone()), half))
}

/// `f (f (… leaf))`.
pub(crate) fn nested(leaf: Term, times: usize) -> Term {
    (0..times).fold(leaf, |argument, _| Term::apply(Term::free("f"), argument))
}

/// `term` after one step at the redex numbered `number` in leftmost-outermost order, if there is
/// one.
pub(crate) fn reduct(term: &Term, number: usize) -> Option<Term> {
    let budget = Budget::default();
    let mut reducer = Reducer::new(Untyped::new(&budget), false, &budget);
    let (position, _) = reducer.redexes(term).unwrap().into_iter().nth(number)?;
    reducer.contract(term, &position).unwrap()
}

/// A term of about `size` nodes over `constants`, which are free variables or numbers.
pub(crate) fn random_term(
    random: &mut Random,
    size: usize,
    constants: &[&str],
    lets: bool,
) -> Term {
    let leaves: Vec<Term> = constants.iter().map(|constant| parse(constant)).collect();
    from_tree(&random_term_tree(random, size, leaves.len(), lets), &leaves)
}

fn from_tree(tree: &TermTree, leaves: &[Term]) -> Term {
    let part = |part| from_tree(part, leaves);
    match tree {
        TermTree::Bound(index) => Term::bound(*index as u32),
        TermTree::Constant(number) => leaves[*number].clone(),
        TermTree::Lambda(name, body) => Term::lambda(*name, part(body)),
        TermTree::Apply(function, argument) => Term::apply(part(function), part(argument)),
        TermTree::Let(name, value, body) => {
            Term::new(Form::Let((*name).into(), part(value), part(body)), None)
        }
    }
}
