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
    fn bit(self) -> u64 {
        1 << (63 - self as u64)
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Expected {
    /// The number of the token that was found, among those parsed.
    pub at: usize,
    set: u64,
}

impl Expected {
    pub(super) fn token(at: usize, kind: TokenKind) -> Self {
        Self { at, set: 1 << kind as u64 }
    }

    pub(super) fn has(self, kind: TokenKind) -> bool {
        self.set & (1 << kind as u64) != 0
    }

    pub(super) fn has_phrase(self, phrase: Phrase) -> bool {
        self.set & phrase.bit() != 0
    }
}

impl<'a> LabelError<'a, &'a [TokenKind], DefaultExpected<'a, TokenKind>> for Expected {
    fn expected_found<E: IntoIterator<Item = DefaultExpected<'a, TokenKind>>>(
        expected: E,
        _: Option<MaybeRef<'a, TokenKind>>,
        span: SimpleSpan,
    ) -> Self {
        let bits = expected.into_iter().map(|expected| match expected {
            DefaultExpected::Token(kind) => 1 << *kind as u64,
            DefaultExpected::EndOfInput => Phrase::End.bit(),
            _ => 0,
        });
        Self { at: span.start, set: bits.fold(0, |set, bit| set | bit) }
    }
}

impl<'a> LabelError<'a, &'a [TokenKind], Phrase> for Expected {
    fn expected_found<E: IntoIterator<Item = Phrase>>(
        expected: E,
        _: Option<MaybeRef<'a, TokenKind>>,
        span: SimpleSpan,
    ) -> Self {
        Self { at: span.start, set: expected.into_iter().fold(0, |set, phrase| set | phrase.bit()) }
    }

    fn label_with(&mut self, phrase: Phrase) {
        self.set = phrase.bit();
    }
}

impl<'a> Error<'a, &'a [TokenKind]> for Expected {
    fn merge(self, other: Self) -> Self {
        Self { at: self.at, set: self.set | other.set }
    }
}
