//! What every rule of the grammar is made of.

use chumsky::input::MapExtra;
use chumsky::inspector::SimpleState;
use chumsky::prelude::*;

use super::expected::Expected;
use crate::ast::{Name, Text};
use crate::{MAX_NESTING, Span, SystemName, Token, TokenKind, normalise_name};

/// Tokens to parse. The grammar reads their kinds, and looks up the rest by number.
#[derive(Clone, Copy)]
pub(crate) struct Source<'a> {
    pub text: &'a str,
    pub tokens: &'a [Token],
    pub kinds: &'a [TokenKind],
    pub system: SystemName,
}

impl Source<'_> {
    pub(super) fn slice(self, range: std::ops::Range<usize>) -> Self {
        Self { tokens: &self.tokens[range.clone()], kinds: &self.kinds[range], ..self }
    }

    /// The text from the first token to the last.
    pub(super) fn span(self) -> Option<Span> {
        Some(self.tokens.first()?.span.to(self.tokens.last()?.span))
    }

    pub(super) fn name(self, at: usize) -> Name {
        let span = self.tokens[at].span;
        let written = &self.text[span];
        let text =
            self.system.truth_value(written).map_or_else(|| normalise_name(written), Into::into);
        Name { text, span }
    }
}

#[derive(Clone, Copy)]
pub(super) struct State<'a> {
    pub source: Source<'a>,
    pub depth: usize,
    /// The token at which the nesting went past its limit.
    pub too_deep: Option<usize>,
    /// Whether the tokens are known to fail, so that every rule is tried for what it would expect.
    pub explains: bool,
}

pub(super) type Input<'a> = &'a [TokenKind];
pub(super) type Extra<'a> = extra::Full<Expected, SimpleState<State<'a>>, ()>;
pub(super) type Rule<'a, T> = Boxed<'a, 'a, Input<'a>, T, Extra<'a>>;
pub(super) type Matched<'a, 'b> = MapExtra<'a, 'b, Input<'a>, Extra<'a>>;

/// A parser of tokens that gives a `T`.
pub(super) trait Parses<'a, T>: Parser<'a, Input<'a>, T, Extra<'a>> + Clone + 'a {}

impl<'a, T, P: Parser<'a, Input<'a>, T, Extra<'a>> + Clone + 'a> Parses<'a, T> for P {}

/// The text of the tokens that a rule matched.
pub(super) fn span_of(matched: &mut Matched<'_, '_>) -> Span {
    let tokens = matched.span().into_range();
    match &matched.state().source.tokens[tokens] {
        [] => Span::default(),
        [only] => only.span,
        [first, .., last] => first.span.to(last.span),
    }
}

/// One of `kinds`, giving its place.
pub(super) fn token<'a, const N: usize>(kinds: [TokenKind; N]) -> impl Parses<'a, Span> {
    one_of(kinds).map_with(|_, matched| span_of(matched))
}

/// One of `kinds`, giving its text.
pub(super) fn word<'a, const N: usize>(kinds: [TokenKind; N]) -> impl Parses<'a, Name> {
    one_of(kinds).map_with(|_, matched: &mut Matched<'a, '_>| {
        let at = matched.span().start;
        matched.state().source.name(at)
    })
}

pub(super) fn name<'a>() -> impl Parses<'a, Name> {
    word([TokenKind::Name])
}

/// One name or more, side by side.
pub(super) fn names<'a>() -> impl Parses<'a, Vec<Name>> {
    name().repeated().at_least(1).collect()
}

/// One `element` or more, with commas between.
pub(super) fn list<'a, T: 'a>(element: impl Parses<'a, T>) -> impl Parses<'a, Vec<T>> {
    element.separated_by(just(TokenKind::Comma)).at_least(1).collect()
}

/// The fields of a record, without the braces.
pub(super) fn fields<'a, T: 'a>(
    separator: TokenKind,
    value: impl Parses<'a, T>,
) -> impl Parses<'a, Vec<(Name, T)>> {
    name().then_ignore(just(separator)).then(value).separated_by(just(TokenKind::Comma)).collect()
}

pub(super) fn text<'a>() -> impl Parses<'a, Text> {
    token([TokenKind::Text]).map_with(|span, matched: &mut Matched<'a, '_>| {
        let quoted = &matched.state().source.text[span];
        let pieces =
            quoted[1..quoted.len() - 1].split("\\\\").map(|piece| piece.replace("\\\"", "\""));
        Text { value: pieces.collect::<Vec<_>>().join("\\"), span }
    })
}

/// Succeeds, reading nothing, if `test` holds of the tokens that are left.
pub(super) fn ahead<'a>(test: impl Fn(&[TokenKind]) -> bool + Clone + 'a) -> impl Parses<'a, ()> {
    custom(move |input| {
        let here = input.cursor();
        let at = *here.inner();
        if test(input.slice_from(&here..)) {
            Ok(())
        } else {
            Err(Expected::token(at, TokenKind::Invalid))
        }
    })
}

/// Like [`ahead`], for a rule that can only fail unless `test` holds of the next token. That spares
/// trying it, except to explain a failure.
pub(super) fn only_before<'a>(
    test: impl Fn(TokenKind) -> bool + Clone + 'a,
) -> impl Parses<'a, ()> {
    custom::<_, Input<'a>, _, Extra<'a>>(move |input| {
        let at = *input.cursor().inner();
        let state = input.state();
        if state.explains || state.source.kinds.get(at).is_some_and(|&next| test(next)) {
            Ok(())
        } else {
            Err(Expected::token(at, TokenKind::Invalid))
        }
    })
}

/// A name that is a whole phrase, because `goes_on` fails of the token after it. Most phrases are
/// such, and this spares them the way down through the grammar, except to explain a failure.
pub(super) fn lone_name<'a, T: 'a>(
    goes_on: impl Fn(TokenKind) -> bool + Clone + 'a,
    phrase: impl Fn(Name) -> T + Clone + 'a,
) -> impl Parses<'a, T> {
    custom::<_, Input<'a>, _, Extra<'a>>(move |input| {
        let at = *input.cursor().inner();
        let State { source, depth, too_deep, explains } = input.state().0;
        let is_lone = source.kinds.get(at) == Some(&TokenKind::Name)
            && !source.kinds.get(at + 1).is_some_and(|&next| goes_on(next));
        if !is_lone || explains || depth > MAX_NESTING || too_deep.is_some() {
            return Err(Expected::token(at, TokenKind::Invalid));
        }
        input.skip();
        Ok(phrase(source.name(at)))
    })
}

/// `inner`, one level deeper. Past the limit everything fails, so that the parser unwinds at once.
pub(super) fn nested<'a, T: 'a>(inner: impl Parses<'a, T>) -> impl Parses<'a, T> {
    let enter = custom::<_, Input<'a>, _, Extra<'a>>(|input| {
        let at = *input.cursor().inner();
        let state = input.state();
        if state.depth > MAX_NESTING {
            state.too_deep.get_or_insert(at);
        }
        if state.too_deep.is_some() {
            return Err(Expected::token(at, TokenKind::Invalid));
        }
        state.depth += 1;
        Ok(())
    });
    let leave = custom::<_, Input<'a>, _, Extra<'a>>(|input| {
        input.state().depth -= 1;
        Ok(())
    });
    let fail = custom(|input| Err(Expected::token(*input.cursor().inner(), TokenKind::Invalid)));
    enter.ignore_then(inner.then_ignore(leave).or(leave.ignore_then(fail)))
}
