//! Terms for tests: read from text, built to be huge, or drawn at random.

pub(crate) use itype_testkit::random::Random;
use itype_testkit::random::{TermTree, random_term_tree};

use super::{Form, Term};
use crate::Budget;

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

/// Contracts the leftmost redex or `let` after the first `skip`, if there is one.
pub(crate) fn contract(term: &Term, skip: &mut usize) -> Option<Term> {
    let budget = Budget::default();
    let redex = match term.form() {
        Form::Let(_, value, body) => Some((body, value)),
        Form::Apply(function, argument) => match function.form() {
            Form::Lambda(_, body) => Some((body, argument)),
            _ => None,
        },
        _ => None,
    };
    if let Some((body, argument)) = redex {
        let Some(fewer) = skip.checked_sub(1) else {
            return body.substitute(argument, &budget).ok();
        };
        *skip = fewer;
    }
    let mut changed = false;
    let result = term.map_parts(&budget, |part, _| {
        let contracted = if changed { None } else { contract(part, skip) };
        changed |= contracted.is_some();
        Ok(contracted.unwrap_or_else(|| part.clone()))
    });
    result.ok().filter(|_| changed)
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
