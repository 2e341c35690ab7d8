//! Builders of types and terms for tests, and a breeder of well-typed terms.

use std::sync::Arc;

use super::{Binder, Binding, Declared, Expr, Form, Global, Term, Type};
use crate::Name;
pub(crate) use crate::lambda::testing::Random;

pub(crate) fn atom(name: &str, classifier: Type) -> Type {
    Form::Atom(Declared::new(name.into(), classifier, Form::Star.into())).into()
}

pub(crate) fn alias(name: &str, meaning: Type) -> Type {
    Form::Alias(Declared::new(name.into(), meaning, Form::Star.into())).into()
}

pub(crate) fn var(index: u32) -> Type {
    Form::Bound(index).into()
}

pub(crate) fn arrow(from: &Type, to: &Type) -> Type {
    Form::Arrow(from.clone(), to.clone()).into()
}

pub(crate) fn binder(binder: Binder, classifier: &Type, body: &Type) -> Type {
    Form::Binder(binder, "X".into(), classifier.clone(), body.clone()).into()
}

pub(crate) fn record(fields: &[(&str, &Type)]) -> Type {
    Form::Record(fields.iter().map(|&(label, ty)| (label.into(), ty.clone())).collect()).into()
}

pub(crate) fn term(expr: Expr) -> Term {
    Term::new(expr, None)
}

pub(crate) fn named(name: &str) -> Binding {
    Name::from(name).into()
}

pub(crate) fn assume(name: &str, ty: Type) -> Arc<Global> {
    Arc::new(Global { name: name.into(), ty, value: None })
}

/// Grows `seeds` by `tries` times putting a few of them together, and keeping what `is_fit`.
pub(crate) fn breed(
    mut pool: Vec<Term>,
    tries: usize,
    mut combine: impl FnMut(&mut Random, [Term; 3]) -> Expr,
    mut is_fit: impl FnMut(&Term) -> bool,
) -> Vec<Term> {
    let (mut random, seeds) = (Random::new(28), pool.len());
    for _ in 0..tries {
        let parts = [(); 3].map(|()| {
            let among = if random.below(3) == 0 { seeds } else { pool.len() };
            random.pick(&pool[..among]).clone()
        });
        let child = term(combine(&mut random, parts));
        if child.size() <= 35 && is_fit(&child) {
            pool.push(child);
        }
    }
    pool
}
