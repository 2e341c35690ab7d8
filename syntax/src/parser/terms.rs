//! Terms.
//!
//! ```text
//! term    = prefix* applied ("as" type)*
//! applied = path (path | "[" type "]")* open?      path = simple ("." name)*
//! ```
//!
//! A prefix is a binder up to its dot, a `let` up to its `in`, an `if` up to its `else`, or a `case`
//! up to its last `=>`. `open` is a term that starts with one.

use chumsky::prelude::*;

use super::basics::{
    Matched, Parses, Rule, ahead, fields, list, lone_name, name, names, nested, only_before,
    span_of, token, word,
};
use super::expected::Phrase;
use super::types::{binder, instances, is_kind};
use crate::ast::{Branch, Name, Term, TermForm, Type, TypeBinder};
use crate::{Span, TokenKind as K};

enum Prefix {
    Lambda(Vec<Name>, Vec<Type>),
    TypeLambda(TypeBinder),
    Let(Name, Term),
    Unpack(Name, Name, Term),
    If(Term, Term),
    For(Name, Vec<Type>),
    /// The subject, the first branch, and the tag and variable of the second.
    Case(Box<(Term, Branch, (Name, Name))>),
}

enum Argument {
    Term(Term),
    /// A type, and its closing bracket.
    Type(Type, Span),
}

pub(super) fn term<'a>(ty: Rule<'a, Type>) -> Rule<'a, Term> {
    recursive(|term| {
        let starts_prefix = ahead(|rest| rest.first().is_some_and(|&kind| starts_prefix(kind)));
        let prefix = starts_prefix.clone().ignore_then(prefix(term.clone(), ty.clone()));

        let field = ahead(|rest| matches!(rest, [K::Dot, K::Name, ..]))
            .ignore_then(any())
            .ignore_then(name());
        let project = |record: Term, field: Name| {
            Term::new(record.outer.to(field.span), TermForm::Project(record, field))
        };
        let path = simple(term.clone(), ty.clone()).foldl(field.repeated(), project).boxed();
        let path = lone_name(|next| next == K::Dot, named).or(path);
        let bracketed = just(K::OpenBracket).ignore_then(ty.clone()).then(token([K::CloseBracket]));
        let argument = choice((
            only_before(starts_simple).ignore_then(path.clone()).map(Argument::Term),
            bracketed.map(|(ty, bracket)| Argument::Type(ty, bracket)),
            starts_prefix.ignore_then(term).map(Argument::Term),
        ));
        let argument = only_before(starts_argument).ignore_then(argument);
        let applied = path.labelled(Phrase::Term).foldl(argument.repeated(), apply);
        let ascribe =
            |term: Term, ty: Type| Term::new(term.outer.to(ty.outer), TermForm::Ascribe(term, ty));
        let ascribed = applied.foldl(just(K::As).ignore_then(ty).repeated(), ascribe).boxed();
        lone_name(|next| starts_argument(next) || matches!(next, K::Dot | K::As), named)
            .or(nested(prefix.repeated().foldr(ascribed, bind)))
    })
    .boxed()
}

fn starts_prefix(kind: K) -> bool {
    matches!(kind, K::Lambda | K::BigLambda | K::Wedge | K::Let | K::If | K::For | K::Case)
}

fn starts_simple(kind: K) -> bool {
    matches!(kind, K::Name | K::Integer | K::Decimal | K::Hole | K::OpenParen | K::OpenBrace)
}

fn starts_argument(kind: K) -> bool {
    starts_simple(kind) || starts_prefix(kind) || kind == K::OpenBracket
}

fn named(name: Name) -> Term {
    Term::new(name.span, TermForm::Name(name.text))
}

fn prefix<'a>(term: impl Parses<'a, Term>, ty: Rule<'a, Type>) -> Rule<'a, (Span, Prefix)> {
    let bound = just(K::Subtype).ignore_then(ty.clone()).map(|bound| (Vec::new(), Some(bound)));
    let annotations = just(K::Colon).ignore_then(list(ty.clone())).map(|types| (types, None));
    let lambda = names().then(annotations.or(bound).or_not()).map_with(lambda);
    // Birov tells the two kinds of abstraction by what follows the colon.
    let has_kind = ahead(|rest| {
        let names = rest.iter().take_while(|&&kind| kind == K::Name).count();
        matches!(&rest[names..], [K::Colon, after @ ..] if is_kind(after))
    });
    let lambda = has_kind.ignore_then(binder(ty.clone()).map(Prefix::TypeLambda)).or(lambda);
    let value = just(K::Equals).ignore_then(term.clone()).then_ignore(just(K::In)).boxed();
    let pattern = name()
        .then_ignore(just(K::Comma))
        .then(name())
        .delimited_by(just(K::OpenBrace), just(K::CloseBrace));
    let unpack =
        pattern.then(value.clone()).map(|((ty, name), package)| Prefix::Unpack(ty, name, package));
    let pattern = name().then(name()).then_ignore(just(K::Implies));
    let first = pattern.clone().then(term.clone());
    let case = (term.clone().then_ignore(just(K::Of)).then_ignore(just(K::Bar).or_not()))
        .then(first.map(|((tag, variable), body)| Branch { tag, variable, body }))
        .then(just(K::Bar).ignore_then(pattern))
        .map(|((subject, first), second)| Prefix::Case(Box::new((subject, first, second))));
    let branch = term.clone().then_ignore(just(K::Then)).then(term).then_ignore(just(K::Else));
    choice((
        token([K::Lambda]).then(lambda).then_ignore(just(K::Dot)).boxed(),
        token([K::BigLambda, K::Wedge])
            .then(binder(ty.clone()).map(Prefix::TypeLambda))
            .then_ignore(just(K::Dot))
            .boxed(),
        token([K::Let])
            .then(name().then(value).map(|(name, value)| Prefix::Let(name, value)).or(unpack))
            .boxed(),
        token([K::If]).then(branch.map(|(test, yes)| Prefix::If(test, yes))).boxed(),
        token([K::Case]).then(case).boxed(),
        token([K::For])
            .then(instances(ty).map(|(name, types)| Prefix::For(name, types)))
            .then_ignore(just(K::Dot))
            .boxed(),
    ))
    .boxed()
}

/// Names, and after them either their types or their bound.
type Parameters = (Vec<Name>, Option<(Vec<Type>, Option<Type>)>);

/// Pierce writes both kinds of abstraction with a small lambda, and tells them by the capital or the bound.
fn lambda((names, annotation): Parameters, matched: &mut Matched<'_, '_>) -> Prefix {
    let (types, bound) = annotation.unwrap_or_default();
    let is_capitalised = |name: &Name| name.text.starts_with(char::is_uppercase);
    let by_capital = matched.state().source.system.has_book_notation()
        && types.is_empty()
        && names.iter().all(is_capitalised);
    if by_capital || bound.is_some() {
        Prefix::TypeLambda(TypeBinder { names, bound, kind: None })
    } else {
        Prefix::Lambda(names, types)
    }
}

fn simple<'a>(term: impl Parses<'a, Term>, ty: Rule<'a, Type>) -> Rule<'a, Term> {
    let contents =
        just(K::Star).ignore_then(ty.clone()).then_ignore(just(K::Comma)).then(term.clone());
    let package = contents.then_ignore(just(K::CloseBrace)).then_ignore(just(K::As)).then(ty);
    let record = fields(K::Equals, term.clone()).then_ignore(just(K::CloseBrace));
    let braced = package
        .map(|((witness, term), ty)| TermForm::Pack(witness, term, ty))
        .or(record.map(TermForm::Record));
    // Looking ahead keeps `,` out of the error for an unclosed bracket.
    let second = ahead(|rest| matches!(rest, [K::Comma, ..])).then(any()).ignore_then(term.clone());
    let unit =
        ahead(|rest| matches!(rest, [K::OpenParen, K::CloseParen, ..])).then(any()).then(any());
    choice((
        name().map(named),
        unit.map_with(|_, matched| Term::new(span_of(matched), TermForm::Unit)),
        term.then(second.or_not()).delimited_by(just(K::OpenParen), just(K::CloseParen)).map_with(
            |(first, second), matched| match second {
                Some(second) => Term::new(span_of(matched), TermForm::Pair(first, second)),
                None => first.parenthesised(span_of(matched)),
            },
        ),
        word([K::Integer]).map(|digits| Term::new(digits.span, TermForm::Integer(digits.text))),
        word([K::Decimal]).map(|digits| Term::new(digits.span, TermForm::Decimal(digits.text))),
        token([K::Hole]).map(|span| Term::new(span, TermForm::Hole)),
        just(K::OpenBrace)
            .ignore_then(braced.boxed())
            .map_with(|form, matched| Term::new(span_of(matched), form)),
    ))
    .boxed()
}

fn apply(function: Term, argument: Argument) -> Term {
    match argument {
        Argument::Term(term) => {
            Term::new(function.outer.to(term.outer), TermForm::Apply(function, term))
        }
        Argument::Type(ty, bracket) => {
            Term::new(function.outer.to(bracket), TermForm::Instantiate(function, ty))
        }
    }
}

fn bind((keyword, prefix): (Span, Prefix), body: Term) -> Term {
    let span = keyword.to(body.outer);
    let form = match prefix {
        Prefix::Lambda(names, types) => TermForm::Lambda(names, types, body),
        Prefix::TypeLambda(binder) => TermForm::TypeLambda(binder, body),
        Prefix::Let(name, value) => TermForm::Let(name, value, body),
        Prefix::Unpack(ty, name, package) => TermForm::Unpack(ty, name, package, body),
        Prefix::If(test, yes) => TermForm::If(test, yes, body),
        Prefix::For(name, instances) => TermForm::For(name, instances, body),
        Prefix::Case(start) => {
            let (subject, first, (tag, variable)) = *start;
            TermForm::Case(subject, Box::new([first, Branch { tag, variable, body }]))
        }
    };
    Term::new(span, form)
}

/// A term in de Bruijn's notation: `\. \. 1 0`, or with no dots `\ \ 1 0`. Free variables may keep their names.
pub(super) fn nameless<'a>() -> Rule<'a, Term> {
    recursive(|term| {
        let simple = choice((
            word([K::Integer]).map(|index| Term::new(index.span, TermForm::Integer(index.text))),
            name().map(named),
            (term.clone().delimited_by(just(K::OpenParen), just(K::CloseParen)))
                .map_with(|term: Term, matched| term.parenthesised(span_of(matched))),
        ));
        let open = ahead(|rest| matches!(rest, [K::Lambda, ..])).ignore_then(term);
        let arguments = simple.clone().or(open).map(Argument::Term).repeated();
        let applied = simple.labelled(Phrase::Term).foldl(arguments, apply).boxed();
        let lambda = token([K::Lambda])
            .then_ignore(just(K::Dot).or_not())
            .map(|lambda| (lambda, Prefix::Lambda(Vec::new(), Vec::new())));
        nested(lambda.repeated().foldr(applied, bind))
    })
    .boxed()
}
