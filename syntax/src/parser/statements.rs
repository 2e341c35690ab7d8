//! What follows the keyword of a declaration or a question, and what follows a question's `=`.

use chumsky::prelude::*;

use super::basics::{Parses, Rule, ahead, list, name, text, token, word};
use super::expected::Phrase;
use super::{terms, types};
use crate::TokenKind as K;
use crate::ast::{AnswerForm, Declaration, ItemForm, Query, Term, Type};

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

    /// The statement of the question with this keyword.
    pub(super) fn query(&self, keyword: &str) -> Option<Rule<'a, Query>> {
        let of_type = |query: fn(Type) -> Query| self.ty.clone().map(query).boxed();
        let of_term = |query: fn(Term) -> Query| self.term.clone().map(query).boxed();
        let pair = |between: K| self.ty.clone().then(token([between])).then(self.ty.clone());
        Some(match keyword {
            "goal" => {
                let label = ahead(|rest| matches!(rest, [K::Name, K::Colon, ..]))
                    .ignore_then(name())
                    .then_ignore(any());
                label
                    .or_not()
                    .then(self.ty.clone())
                    .map(|(label, ty)| Query::Goal(label, ty))
                    .boxed()
            }
            "subtype" => pair(K::Subtype)
                .map(|((left, sign), right)| Query::Subtype(left, sign, right))
                .boxed(),
            "equiv" => {
                pair(K::Tilde).map(|((left, sign), right)| Query::Equiv(left, sign, right)).boxed()
            }
            "join" => pair(K::Comma).map(|((left, _), right)| Query::Join(left, right)).boxed(),
            "meet" => pair(K::Comma).map(|((left, _), right)| Query::Meet(left, right)).boxed(),
            "check" => self
                .term
                .clone()
                .then(self.annotation())
                .map(|(term, ty)| Query::Check(term, ty))
                .boxed(),
            "avoid" => name()
                .then_ignore(just(K::In))
                .then(self.ty.clone())
                .map(|(name, ty)| Query::Avoid(name, ty))
                .boxed(),
            "normal" => of_type(Query::Normal),
            "rank" => of_type(Query::Rank),
            "count" => of_type(Query::Count),
            "expose" => of_type(Query::Expose),
            "kind" => of_type(Query::Kind),
            "eval" => of_term(Query::Eval),
            "infer" => of_term(Query::Infer),
            "gamma" => of_term(Query::Gamma),
            "to_let" => of_term(Query::ToLet),
            "from_let" => of_term(Query::FromLet),
            "erase" => of_term(Query::Erase),
            "ski" => of_term(Query::Ski),
            _ => return None,
        })
    }

    /// An answer that is no verdict word, if the question with this keyword has any.
    pub(super) fn answer(&self, keyword: &str) -> Option<Rule<'a, AnswerForm>> {
        let ty = self.ty.clone().map(AnswerForm::Type);
        Some(match keyword {
            "subtype" | "equiv" | "check" => return None,
            "rank" | "count" => word([K::Integer])
                .map(|digits| AnswerForm::Number(without_leading_zeros(&digits.text)))
                .boxed(),
            "normal" | "expose" | "avoid" | "join" | "meet" => ty.boxed(),
            "kind" => types::kind().map(AnswerForm::Kind).boxed(),
            "infer" => {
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
            _ => self.term.clone().map(AnswerForm::Term).boxed(),
        })
    }
}

fn without_leading_zeros(digits: &str) -> String {
    let (zeros, last) = digits.split_at(digits.len() - 1);
    zeros.trim_start_matches('0').to_owned() + last
}
