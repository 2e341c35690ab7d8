//! Terms for tests: read from text, built to be huge, or drawn at random.

use super::{Form, Literal, Term};
use crate::{Budget, Name};

/// Reads a well-formed term in ASCII syntax.
pub(crate) fn parse(source: &str) -> Term {
    let spaced = source.replace(". ", " . ").replace('\\', " \\ ");
    let spaced = spaced.replace('(', " ( ").replace(')', " ) ");
    read(&mut spaced.split_whitespace().rev().collect(), &mut Vec::new())
}

fn read<'a>(tokens: &mut Vec<&'a str>, binders: &mut Vec<&'a str>) -> Term {
    let mut terms = Vec::new();
    while let Some(token) = tokens.pop_if(|token| !matches!(*token, ")" | "in")) {
        terms.push(match token {
            "(" => (read(tokens, binders), tokens.pop()).0,
            "\\" => {
                let name = tokens.pop().unwrap();
                if tokens.pop_if(|token| *token == ".").is_none() {
                    tokens.push("\\");
                }
                Term::lambda(name, read_under(name, tokens, binders))
            }
            "let" => {
                let (name, _equals) = (tokens.pop().unwrap(), tokens.pop());
                let (value, _in) = (read(tokens, binders), tokens.pop());
                Term::new(Form::Let(name.into(), value, read_under(name, tokens, binders)), None)
            }
            word => match binders.iter().rev().position(|binder| *binder == word) {
                Some(index) => Term::bound(index as u32),
                None => leaf(word),
            },
        });
    }
    terms.into_iter().reduce(Term::apply).unwrap()
}

fn read_under<'a>(name: &'a str, tokens: &mut Vec<&'a str>, binders: &mut Vec<&'a str>) -> Term {
    binders.push(name);
    (read(tokens, binders), binders.pop()).0
}

fn leaf(word: &str) -> Term {
    let form = match word {
        "?" => Form::Hole,
        _ if word.contains('.') => Form::Literal(Literal::Real(word.into())),
        _ if word.starts_with(char::is_numeric) => Form::Literal(Literal::Int(word.into())),
        _ => Form::Free(word.into()),
    };
    Term::new(form, None)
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

/// A seeded source of choices.
pub(crate) struct Random(proptest::test_runner::TestRng);

impl Random {
    pub(crate) fn new(seed: u8) -> Self {
        use proptest::test_runner::{RngAlgorithm, TestRng};
        Self(TestRng::from_seed(RngAlgorithm::ChaCha, &[seed; 32]))
    }

    /// A number below `bound`.
    pub(crate) fn below(&mut self, bound: usize) -> usize {
        use proptest::prelude::Rng;
        self.0.next_u32() as usize % bound
    }

    pub(crate) fn pick<'a, T>(&mut self, items: &'a [T]) -> &'a T {
        &items[self.below(items.len())]
    }

    /// A term of about `size` nodes over `constants`, which are free variables or numbers.
    pub(crate) fn term(&mut self, size: usize, constants: &[&str], lets: bool) -> Term {
        self.term_under(0, size, constants, lets)
    }

    fn term_under(&mut self, depth: usize, size: usize, constants: &[&str], lets: bool) -> Term {
        if size <= 1 && depth > 0 && (constants.is_empty() || self.below(3) > 0) {
            return Term::bound(self.below(depth) as u32);
        }
        if size <= 1 && !constants.is_empty() {
            return leaf(self.pick::<&str>(constants));
        }
        let name = Name::from(*self.pick(&["x", "y", "f"]));
        let choice = if size <= 2 { 0 } else { self.below(if lets { 7 } else { 6 }) };
        let left = 1 + self.below(size.max(3) - 2);
        let right = size.saturating_sub(left + 1);
        let mut part = |binders, size| self.term_under(depth + binders, size, constants, lets);
        match choice {
            0 | 1 => Term::lambda(name, part(1, size.saturating_sub(1))),
            6 => Term::new(Form::Let(name, part(0, left), part(1, right)), None),
            _ => Term::apply(part(0, left), part(0, right)),
        }
    }
}
