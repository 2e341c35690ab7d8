//! What follows the keyword of a declaration or a question, and what follows a question's `=`.

use chumsky::prelude::*;

use super::basics::{Parses, Rule, ahead, fields, list, name, nested, span_of, text, token, word};
use super::expected::Phrase;
use super::{terms, types};
use crate::TokenKind as K;
use crate::ast::{
    AnswerForm, AnswerKind, Claim, Declaration, ItemForm, Query, QueryKind, Statement, Term, Type,
    TypeForm, World, WorldForm,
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
                .then(type_hole().or(ty))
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

    pub(super) fn ty(&self) -> &Rule<'a, Type> {
        &self.ty
    }

    /// The entries of a context, without its `..` and its `|-`.
    pub(super) fn entries(&self) -> Rule<'a, Vec<Declaration>> {
        let has_kind =
            ahead(|rest| matches!(rest, [_, K::Colon, after @ ..] if types::is_kind(after)));
        let variable = |name, above, kind| Declaration::Atom { names: vec![name], above, kind };
        let entry = choice((
            (has_kind.ignore_then(name()).then_ignore(any()).then(types::kind()))
                .map(move |(name, kind)| variable(name, Vec::new(), Some(kind))),
            (name().then(self.annotation()))
                .map(|(name, ty)| Declaration::Assume { names: vec![name], ty }),
            (name().then(just(K::Subtype).ignore_then(types::ty()).or_not()))
                .map(move |(name, bound)| variable(name, Vec::from_iter(bound), None)),
        ));
        as_set(entry.separated_by(just(K::Comma)).collect().boxed()).boxed()
    }

    /// What follows the context of a judgement.
    pub(super) fn claim(&self) -> Rule<'a, Claim> {
        let relation = |sign| self.ty.clone().then_ignore(just(sign)).then(self.ty.clone());
        // Looking ahead keeps `=>`, which few lines have, out of the errors of the others.
        let exposure = ahead(|rest| rest.contains(&K::Implies)).ignore_then(relation(K::Implies));
        choice((
            self.term.clone().then(self.annotation()).map(|(term, ty)| Claim::Typing(term, ty)),
            relation(K::Subtype).map(|(lower, upper)| Claim::Subtyping(lower, upper)),
            exposure.map(|(ty, exposed)| Claim::Exposure(ty, exposed)),
        ))
        .boxed()
    }

    /// What follows the keyword of a question, or its context.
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
            Statement::TwoTerms(query) => (term.clone().then_ignore(just(K::Tilde)).then(term))
                .map(move |(left, right)| query(left, right))
                .boxed(),
            Statement::Substituted(query) => {
                let substitution = (name().then_ignore(just(K::Equals)).then(term.clone()))
                    .delimited_by(just(K::OpenBracket), just(K::CloseBracket));
                term.then(substitution.repeated().at_least(1).collect())
                    .map(move |(term, substitutions)| query(term, substitutions))
                    .boxed()
            }
            Statement::TermUnderNames(query) => {
                let names = ahead(|rest| rest.contains(&K::Turnstile))
                    .ignore_then(name().separated_by(just(K::Comma)).collect::<Vec<_>>())
                    .then_ignore(just(K::Turnstile));
                (names.or_not().then(term))
                    .map(move |(names, term)| query(names.unwrap_or_default(), term))
                    .boxed()
            }
            Statement::NumberAndType(query) => (word([K::Integer]).then(self.annotation()))
                .map(move |(digits, ty)| query(saturated(&digits.text), ty))
                .boxed(),
            Statement::Judgement(query) => self.claim().map(query).boxed(),
            Statement::Equations(query) => {
                list(pair(K::Tilde).map(|((left, _), right)| (left, right))).map(query).boxed()
            }
            Statement::Constraints(query) => {
                as_set(types::constraints(types::ty()).boxed()).map(query).boxed()
            }
        }
    }

    /// An answer that is no verdict word, if the question can have one that is read in one piece.
    pub(super) fn answer(&self, kind: QueryKind) -> Option<Rule<'a, AnswerForm>> {
        let ty = self.ty.clone().map(AnswerForm::Type);
        Some(match kind.answer() {
            AnswerKind::Verdict | AnswerKind::Derivation => return None,
            AnswerKind::Number => word([K::Integer])
                .map(|digits| AnswerForm::Number(without_leading_zeros(&digits.text)))
                .boxed(),
            AnswerKind::Type => ty.boxed(),
            AnswerKind::Kind => types::kind().map(AnswerForm::Kind).boxed(),
            AnswerKind::Typing => {
                let context = name().then(self.annotation()).separated_by(just(K::Comma)).collect();
                let typing =
                    as_set(context.boxed()).then_ignore(just(K::Turnstile)).then(self.ty.clone());
                let is_typing = ahead(|rest| match rest {
                    [K::OpenBrace, ..] => rest.contains(&K::Turnstile),
                    _ => matches!(rest, [K::Turnstile, ..] | [K::Name, K::Colon, ..]),
                });
                is_typing
                    .ignore_then(typing)
                    .map(|(context, ty)| AnswerForm::Typing(context, ty))
                    .or(ty)
                    .boxed()
            }
            AnswerKind::Term => self.term.clone().map(AnswerForm::Term).boxed(),
            AnswerKind::Chain => {
                let sign = token([K::Step, K::Arrow]);
                let later = sign.clone().then(self.term.clone()).repeated().collect::<Vec<_>>();
                let chain = sign.or_not().ignore_then(self.term.clone()).then(later);
                let chain = chain.map(|(first, later)| {
                    let (signs, later): (_, Vec<_>) = later.into_iter().unzip();
                    AnswerForm::Chain(std::iter::once(first).chain(later).collect(), signs)
                });
                chain.boxed()
            }
            AnswerKind::Terms => list(self.term.clone()).map(AnswerForm::Terms).boxed(),
            AnswerKind::Nameless => terms::nameless().map(AnswerForm::Nameless).boxed(),
            AnswerKind::Substitution => {
                let entries = fields(K::Equals, types::ty()).boxed();
                let listed =
                    entries.clone().delimited_by(just(K::OpenBracket), just(K::CloseBracket));
                in_braces(entries).or(listed).map(AnswerForm::Substitution).boxed()
            }
            AnswerKind::Model => world().map(AnswerForm::Model).boxed(),
        })
    }
}

/// `{…}`, as a paper writes a set. Looking ahead keeps `{` out of the errors of the other spelling.
fn in_braces<'a, T: 'a>(members: Rule<'a, T>) -> impl Parses<'a, T> {
    ahead(|rest| matches!(rest, [K::OpenBrace, ..]))
        .ignore_then(members.delimited_by(just(K::OpenBrace), just(K::CloseBrace)))
}

/// `members`, with braces around them or without.
fn as_set<'a, T: 'a>(members: Rule<'a, T>) -> impl Parses<'a, T> {
    in_braces(members.clone()).or(members)
}

fn type_hole<'a>() -> impl Parses<'a, Type> {
    let hole = ahead(|rest| rest == [K::Hole]).ignore_then(token([K::Hole]));
    hole.map(|span| Type::new(span, TypeForm::Hole))
}

/// `{a} ({a, b}, {a, c})`.
fn world<'a>() -> Rule<'a, World> {
    recursive(|world| {
        let atoms = (types::ty().separated_by(just(K::Comma)).collect())
            .delimited_by(just(K::OpenBrace), just(K::CloseBrace));
        let successors = (world.separated_by(just(K::Comma)).collect::<Vec<_>>())
            .delimited_by(just(K::OpenParen), just(K::CloseParen));
        nested(atoms.then(successors.or_not()).map_with(|(atoms, successors), matched| {
            let successors = successors.unwrap_or_default();
            World::new(span_of(matched), WorldForm { atoms, successors })
        }))
    })
    .boxed()
}

pub(super) fn saturated(digits: &str) -> u64 {
    digits.parse().unwrap_or(u64::MAX)
}

pub(super) fn without_leading_zeros(digits: &str) -> String {
    let (zeros, last) = digits.split_at(digits.len() - 1);
    zeros.trim_start_matches('0').to_owned() + last
}
