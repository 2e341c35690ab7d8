//! Tests of inference, unification, the typing kernel and goals.

mod goals;
mod inference;
mod kernel;
mod literal;
mod unification;

use itype_testkit::random::Random;

use super::{Shape, Type};
use crate::lambda::{Annotation, Constant, Form, Term};

pub(super) fn ty(text: &str) -> Type {
    text.parse().unwrap()
}

fn term(text: &str) -> Term {
    Term::parse_simple(text).unwrap()
}

/// A type of about `size` connectives over `a`, `b` and `c`.
pub(super) fn random_type(random: &mut Random, size: usize) -> Type {
    if size == 0 {
        return ty(random.pick::<&str>(&["a", "a", "a", "b", "b", "b", "c", "Unit", "Void"]));
    }
    let left_size = random.below(size);
    let (left, right) = (random_type(random, left_size), random_type(random, size - 1 - left_size));
    random.pick(&[Shape::Arrow, Shape::Arrow, Shape::Product, Shape::Sum])(left, right).into()
}

/// A term of about `size` nodes under `depth` binders. Its only free name is `v`.
fn random_term(random: &mut Random, size: usize, depth: usize, is_annotated: bool) -> Term {
    if size <= 1 {
        return match random.below(4 * depth + 2) {
            0 => term(random.pick::<&str>(&["()", "v", "fst", "inr"])),
            1 => term(r"\x. x"),
            _ => Term::bound(random.below(depth) as u32),
        };
    }
    let (form, first) = (random.below(12), 1 + random.below(size - 1));
    let annotation = (is_annotated && random.below(2) == 0)
        .then(|| Annotation::Simple(random_type(random, first % 2)));
    let constant = Term::constant(*random.pick(&Constant::OF_SIMPLE_TYPES));
    let mut part = |size, binders| random_term(random, size, depth + binders, is_annotated);
    match form {
        0..4 => Term::annotated(Form::Lambda("x".into(), part(size - 1, 1)), annotation, None),
        4..6 => Term::apply(part(first.min(2), 0), part(size - first, 0)),
        6..9 => Term::new(Form::Let("y".into(), part(first, 0), part(size - first, 1)), None),
        9 => Term::pair(part(first, 0), part(size - first, 0), None),
        10 => Term::apply(constant, part(size - 1, 0)),
        _ => {
            let branches = [first, size - first].map(|size| Term::lambda("z", part(size, 1)));
            Term::case(part(1, 0), branches, None)
        }
    }
}
