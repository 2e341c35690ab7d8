//! Types and kinds.
//!
//! ```text
//! type    = segment (("->" | "<->") segment)*                segment = prefix* infix
//! infix   = applied (("&" | "*" | "+") (applied | open))*    applied = "not"* simple simple* open?
//! ```
//!
//! A prefix is a binder up to its dot, and `open` is a type that starts with one. Each list of
//! operands is read flat, and gets its precedence afterwards.

use chumsky::prelude::*;

use super::basics::{
    Matched, Parses, Rule, ahead, fields, list, lone_name, name, names, nested, only_before,
    span_of, token,
};
use super::expected::Phrase;
use crate::ast::{Kind, KindForm, Name, Type, TypeBinder, TypeForm};
use crate::{Span, TokenKind as K};

/// The most brackets around a scheme. Each pair looks ahead for `=>`, which unbounded would be quadratic.
const MAX_BRACKETS_AROUND_CONSTRAINTS: usize = 4;

const INFIX_SIGNS: [K; 4] = [K::And, K::Wedge, K::Times, K::Plus];

enum Prefix {
    Forall(TypeBinder),
    Exists(TypeBinder),
    Lambda(TypeBinder),
    For(Name, Vec<Type>),
}

type Segment = (Vec<(Span, Prefix)>, Type);
/// An infix operator, and its place.
type Sign = (K, Span);

fn sign<'a, const N: usize>(kinds: [K; N]) -> impl Parses<'a, Sign> {
    one_of(kinds).map_with(|kind, matched: &mut Matched<'a, '_>| (kind, span_of(matched)))
}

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
        let starts_prefix = ahead(|rest| rest.first().is_some_and(|&kind| starts_prefix(kind)));
        // Birov's `\X : S, T. U`. One type alone is more likely a slip for a kind.
        let alternatives =
            ahead(|rest| matches!(rest, [K::Name, K::Colon, ..]) && !is_kind(&rest[2..]))
                .ignore_then(ahead(lists_annotations))
                .ignore_then(name())
                .then_ignore(any())
                .then(list(ty.clone()));
        let operator = (alternatives.map(|(name, types)| Prefix::For(name, types)))
            .or(binder.clone().map(Prefix::Lambda));
        let prefix = choice((
            token([K::Forall]).then(binder.clone().map(Prefix::Forall)),
            token([K::Exists]).then(binder.clone().map(Prefix::Exists)),
            token([K::Lambda]).then(operator.boxed()),
            token([K::For])
                .then(instances(ty.clone()).map(|(name, types)| Prefix::For(name, types))),
        ));
        let prefix = starts_prefix.clone().ignore_then(prefix.then_ignore(just(K::Dot)).boxed());

        let simple = simple(ty.clone(), binder);
        let open = starts_prefix.ignore_then(ty);
        let argument = ahead(|rest| rest.first().is_some_and(|&kind| starts_argument(kind)))
            .ignore_then(open.clone().or(simple.clone()));
        let applied = simple.then(argument.repeated().collect()).map(apply).boxed();
        let negate = |not: Span, ty: Type| Type::new(not.to(ty.outer), TypeForm::Not(ty));
        let applied =
            token([K::Not]).repeated().foldr(applied.labelled(Phrase::Type), negate).boxed();
        let operand = only_before(|next| INFIX_SIGNS.contains(&next))
            .ignore_then(sign(INFIX_SIGNS))
            .then(applied.clone().or(open).labelled(Phrase::Type));
        let infix = applied.then(operand.repeated().collect()).map(infix);
        let segment = prefix.repeated().collect().then(infix.labelled(Phrase::Type)).boxed();
        let segment = lone_name(continues_segment, |name| (Vec::new(), named(name))).or(segment);
        let later = sign([K::Arrow, K::Iff]).then(segment.clone());
        let later = only_before(is_arrow).ignore_then(later);
        lone_name(|next| continues_segment(next) || is_arrow(next), named)
            .or(nested(segment.then(later.repeated().collect()).map(arrows)))
    })
    .boxed()
}

fn starts_prefix(kind: K) -> bool {
    matches!(kind, K::Forall | K::Exists | K::Lambda | K::For)
}

fn starts_argument(kind: K) -> bool {
    matches!(kind, K::Name | K::OpenParen | K::OpenBrace) || starts_prefix(kind)
}

fn continues_segment(kind: K) -> bool {
    starts_argument(kind) || INFIX_SIGNS.contains(&kind)
}

fn is_arrow(kind: K) -> bool {
    matches!(kind, K::Arrow | K::Iff)
}

fn named(name: Name) -> Type {
    Type::new(name.span, TypeForm::Name(name.text))
}

/// Whether `kinds` start with a kind, and not with a type.
pub(super) fn is_kind(kinds: &[K]) -> bool {
    kinds.iter().find(|&&kind| kind != K::OpenParen) == Some(&K::Star)
}

/// Whether a comma comes before the dot of the binder that `kinds` start in.
fn lists_annotations(kinds: &[K]) -> bool {
    let mut binders = 1_usize;
    let mut own = kinds.iter().take_while(|kind| {
        binders += usize::from(matches!(kind, K::Forall | K::Lambda | K::For));
        binders -= usize::from(matches!(kind, K::Dot));
        binders > 0
    });
    own.any(|&kind| kind == K::Comma)
}

fn simple<'a>(ty: impl Parses<'a, Type>, binder: Rule<'a, TypeBinder>) -> Rule<'a, Type> {
    let package = just(K::Exists).ignore_then(binder).then_ignore(just(K::Comma)).then(ty.clone());
    let braced = package
        .map(|(binder, body)| TypeForm::Exists(binder, body))
        .or(fields(K::Colon, ty.clone()).map(TypeForm::Record))
        .delimited_by(just(K::OpenBrace), just(K::CloseBrace));
    choice((
        name().map(named),
        ty.delimited_by(just(K::OpenParen), just(K::CloseParen))
            .map_with(|ty, matched| ty.parenthesised(span_of(matched))),
        braced.map_with(|form, matched| Type::new(span_of(matched), form)).boxed(),
    ))
    .boxed()
}

/// `s <: t, u ~ v`. An `=` that is the sign of a constraint has become a `~` by now.
pub(super) fn constraints<'a>(ty: Rule<'a, Type>) -> impl Parses<'a, Vec<(Type, Type)>> {
    let exactly = |(sign, ty): (Span, Type)| Type::new(sign.to(ty.outer), TypeForm::Exactly(ty));
    let above = just(K::Subtype).ignore_then(ty.clone());
    list(ty.clone().then(above.or(token([K::Tilde]).then(ty).map(exactly))))
}

/// A type that may be an ML scheme: `forall s t. s <: t => s -> t`, perhaps in brackets.
pub(super) fn scheme<'a>(ty: Rule<'a, Type>) -> Rule<'a, Type> {
    let constrained = constraints(ty.clone()).then_ignore(just(K::Implies)).then(ty.clone());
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
        // Looking past the next entry of a context would make a long context take quadratic time.
        let next_entry = rest.windows(3).position(|it| it == [K::Comma, K::Name, K::Colon]);
        let own = &rest[..next_entry.unwrap_or(rest.len())];
        let own = own.iter().take_while(|&&kind| kind != K::Turnstile);
        own.skip_while(|kind| !matches!(kind, K::Subtype | K::Tilde))
            .any(|&kind| kind == K::Implies)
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

/// `&` binds tighter than `*`, and that tighter than `+`.
fn infix((first, rest): (Type, Vec<(Sign, Type)>)) -> Type {
    if rest.is_empty() {
        return first;
    }
    let (mut conjuncts, mut product, mut sum) = (Vec::new(), None, None);
    for ((kind, span), operand) in rest.into_iter().rev() {
        if matches!(kind, K::And | K::Wedge) {
            conjuncts.push((span, operand));
            continue;
        }
        let operand = join(meet(operand, &mut conjuncts), product.take(), TypeForm::Product);
        match kind {
            K::Times => product = Some((span, operand)),
            _ => sum = Some((span, join(operand, sum.take(), TypeForm::Sum))),
        }
    }
    join(join(meet(first, &mut conjuncts), product, TypeForm::Product), sum, TypeForm::Sum)
}

/// Takes the `later` conjuncts, of which the last comes first.
fn meet(first: Type, later: &mut Vec<(Span, Type)>) -> Type {
    let Some((_, last)) = later.first() else { return first };
    let span = first.outer.to(last.outer);
    let operators = later.iter().rev().map(|(operator, _)| *operator).collect();
    let parts = std::iter::once(first).chain(later.drain(..).rev().map(|(_, part)| part));
    Type::new(span, TypeForm::Meet(parts.collect(), operators))
}

/// `left`, with a sign and its right operand after it if there is one.
fn join(left: Type, right: Option<(Span, Type)>, form: fn(Type, Span, Type) -> TypeForm) -> Type {
    let Some((sign, right)) = right else { return left };
    Type::new(left.outer.to(right.outer), form(left, sign, right))
}

/// `->` binds tighter than `<->`, and each segment's binders reach over all that is to its right.
fn arrows(((prefixes, first), rest): (Segment, Vec<(Sign, Segment)>)) -> Type {
    let (mut arrow, mut iff) = (None, None);
    for ((kind, span), (prefixes, from)) in rest.into_iter().rev() {
        let mut ty = join(from, arrow.take(), TypeForm::Arrow);
        if kind == K::Iff || !prefixes.is_empty() {
            ty = bind(prefixes, join(ty, iff.take(), TypeForm::Iff));
        }
        *(if kind == K::Iff { &mut iff } else { &mut arrow }) = Some((span, ty));
    }
    bind(prefixes, join(join(first, arrow, TypeForm::Arrow), iff, TypeForm::Iff))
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
