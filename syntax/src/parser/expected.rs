//! The parser's error: a place, and the set of things that could have stood there.
//!
//! Every choice that the parser makes creates and merges these, so they are small and allocate nothing.

use chumsky::DefaultExpected;
use chumsky::error::{Error, LabelError};
use chumsky::span::SimpleSpan;
use chumsky::util::MaybeRef;

use crate::TokenKind;

/// Something expected that is more than one token.
#[derive(Clone, Copy, Debug)]
pub(super) enum Phrase {
    Type,
    Term,
    Kind,
    Value,
    End,
}

impl Phrase {
    fn bit(self) -> u8 {
        1 << self as u8
    }
}

const _: () = assert!(TokenKind::ALL.len() <= 64, "each kind of token needs a bit");

#[derive(Clone, Copy, Debug)]
pub(super) struct Expected {
    /// The number of the token that was found, among those parsed.
    pub at: usize,
    tokens: u64,
    phrases: u8,
}

impl Expected {
    pub(super) fn token(at: usize, kind: TokenKind) -> Self {
        Self { at, tokens: 1 << kind as u64, phrases: 0 }
    }

    pub(super) fn has(self, kind: TokenKind) -> bool {
        self.tokens & (1 << kind as u64) != 0
    }

    pub(super) fn has_phrase(self, phrase: Phrase) -> bool {
        self.phrases & phrase.bit() != 0
    }
}

impl<'a> LabelError<'a, &'a [TokenKind], DefaultExpected<'a, TokenKind>> for Expected {
    fn expected_found<E: IntoIterator<Item = DefaultExpected<'a, TokenKind>>>(
        expected: E,
        _: Option<MaybeRef<'a, TokenKind>>,
        span: SimpleSpan,
    ) -> Self {
        let mut all = Self { at: span.start, tokens: 0, phrases: 0 };
        for expected in expected {
            match expected {
                DefaultExpected::Token(kind) => all.tokens |= 1 << *kind as u64,
                DefaultExpected::EndOfInput => all.phrases |= Phrase::End.bit(),
                _ => {}
            }
        }
        all
    }
}

impl<'a> LabelError<'a, &'a [TokenKind], Phrase> for Expected {
    fn expected_found<E: IntoIterator<Item = Phrase>>(
        expected: E,
        _: Option<MaybeRef<'a, TokenKind>>,
        span: SimpleSpan,
    ) -> Self {
        let phrases = expected.into_iter().fold(0, |set, phrase| set | phrase.bit());
        Self { at: span.start, tokens: 0, phrases }
    }

    fn label_with(&mut self, phrase: Phrase) {
        (self.tokens, self.phrases) = (0, phrase.bit());
    }
}

impl<'a> Error<'a, &'a [TokenKind]> for Expected {
    fn merge(self, other: Self) -> Self {
        Self {
            at: self.at,
            tokens: self.tokens | other.tokens,
            phrases: self.phrases | other.phrases,
        }
    }
}
