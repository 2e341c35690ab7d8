//! Types and kinds.
//!
//! ```text
//! type    = segment ("->" segment)*           segment = prefix* meet
//! meet    = applied ("&" (applied | open))*   applied = simple simple* open?
//! ```
//!
//! A prefix is a binder up to its dot, and `open` is a type that starts with one.

use chumsky::prelude::*;

use super::basics::{Parses, Rule, ahead, fields, list, name, names, nested, span_of, token};
use super::expected::Phrase;
use crate::ast::{Kind, KindForm, Name, Type, TypeBinder, TypeForm};
use crate::{Span, TokenKind as K};

/// The most brackets around a scheme. Each pair looks ahead for `=>`, which unbounded would be quadratic.
const MAX_BRACKETS_AROUND_CONSTRAINTS: usize = 4;

enum Prefix {
    Forall(TypeBinder),
    Exists(TypeBinder),
    Lambda(TypeBinder),
    For(Name, Vec<Type>),
}

type Segment = (Vec<(Span, Prefix)>, Type);

pub(super) fn kind<'a>() -> Rule<'a, Kind> {
    recursive(|kind| {
        let star = token([K::Star]).map(|span| Kind::new(span, KindForm::Star));
        let grouped = kind.delimited_by(just(K::OpenParen), just(K::CloseParen));
        let simple = star
            .or(grouped.map_with(|kind: Kind, matched| kind.parenthesised(span_of(matched))))
            .labelled(Phrase::Kind);
        let arrow =
            |to: Kind, from: Kind| Kind::new(from.outer.to(to.outer), KindForm::Arrow(from, to));
        let chain = simple.separated_by(just(K::Arrow)).at_least(1).collect::<Vec<_>>();
        nested(chain.filter_map(move |kinds| kinds.into_iter().rev().reduce(arrow)))
    })
    .boxed()
}

/// `X Y`, `X <: T` or `X : K`.
pub(super) fn binder<'a>(ty: impl Parses<'a, Type>) -> Rule<'a, TypeBinder> {
    names()
        .then(just(K::Colon).ignore_then(kind()).or_not())
        .then(just(K::Subtype).ignore_then(ty).or_not())
        .map(|((names, kind), bound)| TypeBinder { names, bound, kind })
        .boxed()
}

/// `X in S, T`, after `for`.
pub(super) fn instances<'a>(ty: impl Parses<'a, Type>) -> impl Parses<'a, (Name, Vec<Type>)> {
    name().then_ignore(just(K::In)).then(list(ty))
}

pub(super) fn ty<'a>() -> Rule<'a, Type> {
    recursive(|ty| {
        let binder = binder(ty.clone());
        let starts_prefix =
            ahead(|rest| matches!(rest, [K::Forall | K::Exists | K::Lambda | K::For, ..]));
        let prefix = choice((
            token([K::Forall]).then(binder.clone().map(Prefix::Forall)),
            token([K::Exists]).then(binder.clone().map(Prefix::Exists)),
            token([K::Lambda]).then(binder.clone().map(Prefix::Lambda)),
            token([K::For])
                .then(instances(ty.clone()).map(|(name, types)| Prefix::For(name, types))),
        ));
        let prefix = starts_prefix.clone().ignore_then(prefix.then_ignore(just(K::Dot)).boxed());

        let simple = simple(ty.clone(), binder);
        let open = starts_prefix.ignore_then(ty);
        let starts_simple =
            ahead(|rest| matches!(rest, [K::Name | K::OpenParen | K::OpenBrace, ..]));
        let argument = starts_simple.ignore_then(simple.clone()).or(open.clone());
        let applied = simple.then(argument.repeated().collect()).map(apply).boxed();
        let conjunct =
            token([K::And, K::Wedge]).then(applied.clone().or(open).labelled(Phrase::Type));
        let meet = applied.then(conjunct.repeated().collect()).map(meet);
        let segment = prefix.repeated().collect().then(meet.labelled(Phrase::Type)).boxed();
        nested(
            segment.clone().then(token([K::Arrow]).then(segment).repeated().collect()).map(arrows),
        )
    })
    .boxed()
}

fn simple<'a>(ty: impl Parses<'a, Type>, binder: Rule<'a, TypeBinder>) -> Rule<'a, Type> {
    let package = just(K::Exists).ignore_then(binder).then_ignore(just(K::Comma)).then(ty.clone());
    let braced = package
        .map(|(binder, body)| TypeForm::Exists(binder, body))
        .or(fields(K::Colon, ty.clone()).map(TypeForm::Record))
        .delimited_by(just(K::OpenBrace), just(K::CloseBrace));
    choice((
        name().map(|name| Type::new(name.span, TypeForm::Name(name.text))),
        ty.delimited_by(just(K::OpenParen), just(K::CloseParen))
            .map_with(|ty, matched| ty.parenthesised(span_of(matched))),
        braced.map_with(|form, matched| Type::new(span_of(matched), form)).boxed(),
    ))
    .boxed()
}

/// A type that may be an ML scheme: `forall s t. s <: t => s -> t`, perhaps in brackets.
pub(super) fn scheme<'a>(ty: Rule<'a, Type>) -> Rule<'a, Type> {
    let constraint = ty.clone().then_ignore(just(K::Subtype)).then(ty.clone());
    let constrained = list(constraint).then_ignore(just(K::Implies)).then(ty.clone());
    let constrained = constrained.map_with(|(constraints, body), matched| {
        Type::new(span_of(matched), TypeForm::Constrained(constraints, body))
    });
    let quantifier =
        token([K::Forall]).then(binder(ty.clone()).map(Prefix::Forall)).then_ignore(just(K::Dot));
    let quantified = |body: Rule<'a, Type>| {
        let prefixes = quantifier.clone().repeated().collect();
        prefixes.then(body).map(|(prefixes, body)| bind(prefixes, body)).boxed()
    };
    let constrained = constrained.boxed();
    let scheme =
        (0..MAX_BRACKETS_AROUND_CONSTRAINTS).fold(quantified(constrained.clone()), |inner, _| {
            let bracketed = inner
                .delimited_by(just(K::OpenParen), just(K::CloseParen))
                .map_with(|scheme, matched| scheme.parenthesised(span_of(matched)));
            quantified(
                ahead(brackets_constraints).ignore_then(bracketed).or(constrained.clone()).boxed(),
            )
        });
    let has_constraints = ahead(|rest| {
        rest.iter().skip_while(|&&kind| kind != K::Subtype).any(|&kind| kind == K::Implies)
    });
    has_constraints.ignore_then(scheme).or(ty).boxed()
}

/// Whether `kinds` start with a bracket that has a `=>` inside.
fn brackets_constraints(kinds: &[K]) -> bool {
    let mut depth = 0;
    let mut inside = kinds.iter().take_while(|&&kind| {
        depth += i32::from(kind == K::OpenParen) - i32::from(kind == K::CloseParen);
        depth > 0
    });
    inside.any(|&kind| kind == K::Implies)
}

fn apply((head, arguments): (Type, Vec<Type>)) -> Type {
    match arguments.last() {
        Some(last) => Type::new(head.outer.to(last.outer), TypeForm::Apply(head, arguments)),
        None => head,
    }
}

fn meet((first, rest): (Type, Vec<(Span, Type)>)) -> Type {
    let Some((_, last)) = rest.last() else { return first };
    let span = first.outer.to(last.outer);
    let operators = rest.iter().map(|(operator, _)| *operator).collect();
    let parts = std::iter::once(first).chain(rest.into_iter().map(|(_, part)| part));
    Type::new(span, TypeForm::Meet(parts.collect(), operators))
}

/// Each segment's binders reach over all the arrows to its right.
fn arrows((first, rest): (Segment, Vec<(Span, Segment)>)) -> Type {
    let close = |(prefixes, from): Segment, result: Option<(Span, Type)>| match result {
        Some((arrow, to)) => {
            bind(prefixes, Type::new(from.outer.to(to.outer), TypeForm::Arrow(from, arrow, to)))
        }
        None => bind(prefixes, from),
    };
    close(
        first,
        rest.into_iter()
            .rfold(None, |result, (arrow, segment)| Some((arrow, close(segment, result)))),
    )
}

fn bind(prefixes: Vec<(Span, Prefix)>, body: Type) -> Type {
    prefixes.into_iter().rfold(body, |body, (keyword, prefix)| {
        let span = keyword.to(body.outer);
        let form = match prefix {
            Prefix::Forall(binder) => TypeForm::Forall(binder, body),
            Prefix::Exists(binder) => TypeForm::Exists(binder, body),
            Prefix::Lambda(binder) => TypeForm::Lambda(binder, body),
            Prefix::For(name, instances) => TypeForm::For(name, instances, body),
        };
        Type::new(span, form)
    })
}
