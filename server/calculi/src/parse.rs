//! Types and untyped terms from text, for those who use this crate without a file.
//!
//! There are no declarations here: every name in a type is an atom, and every unbound name in a term
//! is free. For aliases, `def`s and the typed calculi, give a file to `itype_analysis`.

use std::str::FromStr;

use itype_syntax::ast::{self, Query, TermForm, TypeForm};
use itype_syntax::{Span, SystemName, parse_in};

use crate::lambda::{Annotation, Constant, Form, Literal, Term};
use crate::simple::{self, Shape};
use crate::written::Type;
use crate::{Name, grow};

/// Why a text is no type, or no term.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct ParseError {
    /// What is wrong.
    pub message: String,
    /// Where, in bytes from the start of the text.
    pub offset: usize,
}

/// Reads a type of atoms, `->` and `&`.
impl FromStr for Type {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        read(SystemName::Intersection, "#rank ", text, |query| match query {
            Query::Rank(ty) => Some(lower_type(ty, false)),
            _ => None,
        })
    }
}

impl Type {
    /// Reads a type of `bcd`: it may have `Top`, and a name with arguments is a constructor.
    pub fn parse_bcd(text: &str) -> Result<Self, ParseError> {
        read(SystemName::Bcd, "#rank ", text, |query| match query {
            Query::Rank(ty) => Some(lower_type(ty, true)),
            _ => None,
        })
    }
}

/// Reads a simple type without constructors.
impl FromStr for simple::Type {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        read(SystemName::Simple, "#rank ", text, |query| match query {
            Query::Rank(ty) => Some(lower_simple_type(ty)),
            _ => None,
        })
    }
}

/// Reads an untyped term.
impl FromStr for Term {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        read(SystemName::Intersection, "#eval ", text, |query| match query {
            Query::Eval(term) => Some(lower_term(term, &mut Vec::new(), false)),
            _ => None,
        })
    }
}

impl Term {
    /// Reads a term of `simple`: it may have pairs, `case`, the constants, and types on its binders.
    pub fn parse_simple(text: &str) -> Result<Self, ParseError> {
        read(SystemName::Simple, "#eval ", text, |query| match query {
            Query::Eval(term) => Some(lower_term(term, &mut Vec::new(), true)),
            _ => None,
        })
    }
}

/// Lowering fails at a part of the grammar that belongs to another calculus.
type Lowered<T> = Result<T, Span>;

/// Parses `text` as the subject of the question that starts with `keyword`.
fn read<T>(
    system: SystemName,
    keyword: &str,
    text: &str,
    lower: impl FnOnce(&Query) -> Option<Lowered<T>>,
) -> Result<T, ParseError> {
    let file = parse_in(system, &[keyword, text].concat());
    let error = |message: &str, offset: u32| ParseError {
        message: message.to_owned(),
        offset: (offset as usize).saturating_sub(keyword.len()),
    };
    let mut errors = file.errors.iter().chain(file.items.iter().flat_map(|item| &item.errors));
    if let Some(first) = errors.next() {
        return Err(error(&first.message, first.span.start));
    }
    let question = file.items.first().and_then(ast::Item::question);
    let is_alone = question.is_some_and(|it| it.answer.is_none()) && file.items.len() == 1;
    match question.filter(|_| is_alone).and_then(|question| lower(&question.query)) {
        Some(lowered) => {
            lowered.map_err(|part| error("this belongs to another calculus", part.start))
        }
        None => Err(error("more text follows", question.map_or(0, |it| it.statement.end))),
    }
}

fn lower_type(ty: &ast::Type, is_bcd: bool) -> Lowered<Type> {
    let part = |part| lower_type(part, is_bcd);
    grow(|| match ty.form() {
        TypeForm::Name(name) if is_bcd && matches!(name.as_str(), "Top" | "ω") => Ok(Type::top()),
        TypeForm::Name(name) => Ok(Type::atom(name.clone())),
        TypeForm::Arrow(from, _, to) => Ok(Type::arrow(part(from)?, part(to)?)),
        TypeForm::Meet(parts, _) => parts.iter().map(part).collect::<Lowered<_>>().map(Type::meet),
        TypeForm::Apply(head, arguments) if is_bcd && let TypeForm::Name(name) = head.form() => {
            Ok(Type::constructor(name.clone(), arguments.iter().map(part).collect::<Lowered<_>>()?))
        }
        _ => Err(ty.span),
    })
}

fn lower_simple_type(ty: &ast::Type) -> Lowered<simple::Type> {
    let part = |part| grow(|| lower_simple_type(part));
    let shape = match ty.form() {
        TypeForm::Name(name) if name == "Unit" => Shape::Unit,
        TypeForm::Name(name) if name == "Void" => Shape::Void,
        TypeForm::Name(name) => Shape::Atom(name.clone()),
        TypeForm::Arrow(from, _, to) => Shape::Arrow(part(from)?, part(to)?),
        TypeForm::Product(left, _, right) => Shape::Product(part(left)?, part(right)?),
        TypeForm::Sum(left, _, right) => Shape::Sum(part(left)?, part(right)?),
        TypeForm::Not(negated) => Shape::Arrow(part(negated)?, Shape::Void.into()),
        TypeForm::Iff(left, _, right) => {
            let (left, right) = (part(left)?, part(right)?);
            let forth = simple::Type::arrow(left.clone(), right.clone());
            Shape::Product(forth, simple::Type::arrow(right, left))
        }
        _ => return Err(ty.span),
    };
    Ok(shape.into())
}

/// `binders` are the names around `term`, outermost first.
fn lower_term(term: &ast::Term, binders: &mut Vec<Name>, is_simple: bool) -> Lowered<Term> {
    let mut under = |names: &[ast::Name], body| {
        let outside = binders.len();
        binders.extend(names.iter().map(|name| name.text.clone()));
        let body = grow(|| lower_term(body, binders, is_simple));
        binders.truncate(outside);
        body
    };
    let form = match term.form() {
        TermForm::Name(name) => match binders.iter().rev().position(|binder| binder == name) {
            Some(index) => Form::Bound(index as u32),
            None => match Constant::OF_SIMPLE_TYPES.into_iter().find(|it| it.name() == name) {
                Some(constant) if is_simple => Form::Literal(Literal::Constant(constant)),
                _ => Form::Free(name.clone()),
            },
        },
        TermForm::Lambda(names, types, body) if types.len() <= usize::from(is_simple) => {
            let annotation =
                types.first().map(lower_simple_type).transpose()?.map(Annotation::Simple);
            let bind = |body, name: &ast::Name| {
                Term::annotated(Form::Lambda(name.text.clone(), body), annotation.clone(), None)
            };
            return Ok(names.iter().rfold(under(names, body)?, bind));
        }
        TermForm::Unit if is_simple => Form::Literal(Literal::Constant(Constant::Unit)),
        TermForm::Pair(first, second) if is_simple => {
            return Ok(Term::pair(under(&[], first)?, under(&[], second)?, None));
        }
        TermForm::Case(subject, branches) if is_simple => {
            let [left, right] = [Constant::Left, Constant::Right].map(|tag| {
                let branch =
                    branches.iter().find(|it| it.tag.text == tag.name()).ok_or(term.span)?;
                let body = under(std::slice::from_ref(&branch.variable), &branch.body)?;
                Lowered::Ok(Term::lambda(branch.variable.text.clone(), body))
            });
            return Ok(Term::case(under(&[], subject)?, [left?, right?], None));
        }
        TermForm::Apply(function, argument) => {
            Form::Apply(under(&[], function)?, under(&[], argument)?)
        }
        TermForm::Let(name, value, body) => Form::Let(
            name.text.clone(),
            under(&[], value)?,
            under(std::slice::from_ref(name), body)?,
        ),
        TermForm::Integer(digits) => Form::Literal(Literal::Int(digits.clone())),
        TermForm::Decimal(digits) => Form::Literal(Literal::Real(digits.clone())),
        TermForm::Hole => Form::Hole,
        _ => return Err(term.span),
    };
    Ok(Term::new(form, None))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_spellings_are_read() {
        assert_eq!("α ∧ (α → β) → β".parse::<Type>().unwrap().to_string(), "α & (α -> β) -> β");
        assert_eq!(
            "λx y. let z = x in z w".parse::<Term>().unwrap().to_string(),
            r"\x y. let z = x in z w"
        );
    }

    #[test]
    fn the_sugar_of_simple_types_is_expanded() {
        let ty: simple::Type = "¬a ∨ ⊤ <-> b ∧ ⊥".parse().unwrap();
        assert_eq!(ty.to_string(), "(not a + Unit -> b * Void) * (b * Void -> not a + Unit)");
    }

    #[test]
    fn an_error_says_where_it_is() {
        let offset = |text: &str| text.parse::<Type>().unwrap_err().offset;
        assert_eq!(
            ["a -> -> b", "a -> forall X. X", "a = 0", "a goal b"].map(offset),
            [5, 5, 1, 1]
        );
        assert_eq!(r"f (\x : a. x)".parse::<Term>().unwrap_err().offset, 3);
    }
}
