//! What follows the keyword of a declaration or a question, and what follows a question's `=`.

use chumsky::prelude::*;

use super::basics::{Parses, Rule, ahead, list, name, text, token, word};
use super::expected::Phrase;
use super::{terms, types};
use crate::TokenKind as K;
use crate::ast::{
    AnswerForm, AnswerKind, Declaration, ItemForm, Query, QueryKind, Statement, Term, Type,
};

/// The rules for the parts of items.
pub(super) struct Statements<'a> {
    ty: Rule<'a, Type>,
    term: Rule<'a, Term>,
}

impl<'a> Statements<'a> {
    pub(super) fn new() -> Self {
        let ty = types::ty();
        Self { term: terms::term(ty.clone()), ty: types::scheme(ty) }
    }

    fn annotation(&self) -> impl Parses<'a, Type> + use<'a> {
        just(K::Colon).ignore_then(self.ty.clone())
    }

    /// The rest of the item with this keyword, if it is neither a question nor about sections.
    pub(super) fn declaration(&self, keyword: K) -> Option<Rule<'a, ItemForm>> {
        let (ty, term) = (self.ty.clone(), self.term.clone());
        let declaration = match keyword {
            K::Import => return Some(text().map(ItemForm::Import).boxed()),
            K::Option => {
                let value = word([K::Name, K::Integer]).labelled(Phrase::Value);
                let setting = name().then_ignore(just(K::Equals)).then(value);
                return Some(setting.map(|(name, value)| ItemForm::Option(name, value)).boxed());
            }
            K::Atom => list(name())
                .then(just(K::Subtype).ignore_then(types::ty()).repeated().collect())
                .then(just(K::Colon).ignore_then(types::kind()).or_not())
                .map(|((names, above), kind)| Declaration::Atom { names, above, kind })
                .boxed(),
            K::Type => name()
                .then(name().repeated().collect())
                .then_ignore(just(K::Equals))
                .then(ty)
                .map(|((name, parameters), body)| Declaration::Alias { name, parameters, body })
                .boxed(),
            K::Assume => list(name())
                .then(self.annotation())
                .map(|(names, ty)| Declaration::Assume { names, ty })
                .boxed(),
            K::Def => name()
                .then(self.annotation().or_not())
                .then_ignore(just(K::Equals))
                .then(term)
                .map(|((name, ty), term)| Declaration::Def { name, ty, term })
                .boxed(),
            _ => return None,
        };
        Some(declaration.map(ItemForm::Declaration).boxed())
    }

    /// What follows the keyword of a question.
    pub(super) fn query(&self, kind: QueryKind) -> Rule<'a, Query> {
        let (ty, term) = (self.ty.clone(), self.term.clone());
        let pair = |between: K| self.ty.clone().then(token([between])).then(self.ty.clone());
        match kind.statement() {
            Statement::LabelledType(query) => {
                let label = ahead(|rest| matches!(rest, [K::Name, K::Colon, ..]))
                    .ignore_then(name())
                    .then_ignore(any());
                label.or_not().then(ty).map(move |(label, ty)| query(label, ty)).boxed()
            }
            Statement::OneType(query) => ty.map(query).boxed(),
            Statement::OneTerm(query) => term.map(query).boxed(),
            Statement::TwoTypes(query) => {
                pair(K::Comma).map(move |((left, _), right)| query(left, right)).boxed()
            }
            Statement::Relation(sign, query) => {
                pair(sign).map(move |((left, sign), right)| query(left, sign, right)).boxed()
            }
            Statement::TermAndType(query) => {
                term.then(self.annotation()).map(move |(term, ty)| query(term, ty)).boxed()
            }
            Statement::NameInType(query) => name()
                .then_ignore(just(K::In))
                .then(ty)
                .map(move |(name, ty)| query(name, ty))
                .boxed(),
        }
    }

    /// An answer that is no verdict word, if the question can have one.
    pub(super) fn answer(&self, kind: QueryKind) -> Option<Rule<'a, AnswerForm>> {
        let ty = self.ty.clone().map(AnswerForm::Type);
        Some(match kind.answer() {
            AnswerKind::Verdict => return None,
            AnswerKind::Number => word([K::Integer])
                .map(|digits| AnswerForm::Number(without_leading_zeros(&digits.text)))
                .boxed(),
            AnswerKind::Type => ty.boxed(),
            AnswerKind::Kind => types::kind().map(AnswerForm::Kind).boxed(),
            AnswerKind::Typing => {
                let context = name()
                    .then(just(K::Colon).ignore_then(types::ty()))
                    .separated_by(just(K::Comma))
                    .collect();
                let typing = context.then_ignore(just(K::Turnstile)).then(self.ty.clone());
                let is_typing =
                    ahead(|rest| matches!(rest, [K::Turnstile, ..] | [K::Name, K::Colon, ..]));
                is_typing
                    .ignore_then(typing)
                    .map(|(context, ty)| AnswerForm::Typing(context, ty))
                    .or(ty)
                    .boxed()
            }
            AnswerKind::Term => self.term.clone().map(AnswerForm::Term).boxed(),
        })
    }
}

fn without_leading_zeros(digits: &str) -> String {
    let (zeros, last) = digits.split_at(digits.len() - 1);
    zeros.trim_start_matches('0').to_owned() + last
}
