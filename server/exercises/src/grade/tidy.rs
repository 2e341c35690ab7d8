//! What a student may have meant by an answer that is not right as it stands.

use std::collections::HashSet;

use itype_analysis::Target;
use itype_syntax::ast::{AnswerKind, QueryKind};
use itype_syntax::{Span, Token, TokenKind as K, answer_sign, lex};

use super::matching::Entry;

/// A tidier form of an answer.
pub(super) struct Reading {
    pub text: String,
    /// The `M` of `= M = N`, and any further links before the last.
    pub working: Vec<String>,
    /// Whether nothing else can have been meant. If not, it can only get the answer reviewed.
    pub is_certain: bool,
}

/// An answer as the student wrote it.
pub(super) struct Written<'a> {
    /// The whole file.
    text: &'a str,
    tokens: Vec<Token>,
    query: QueryKind,
    is_readable: bool,
    has_joined_letters: bool,
    /// The words that mean nothing in the file or the question, and so are probably prose.
    prose: Vec<Span>,
}

impl<'a> Written<'a> {
    /// The answer of `entry`, taken as one to a question of this kind.
    pub(super) fn of(entry: Entry<'a>, query: QueryKind) -> Option<Self> {
        let text = entry.document.text();
        let answer = entry.answer()?;
        let mut tokens = Vec::new();
        for Token { kind, span } in lex(&text[answer]).tokens {
            let span = span.moved(0, answer.start);
            // `?yes` is a hole with a label, but here it is the sheet's `?` and then an answer.
            if kind == K::Hole && span.range().len() > 1 {
                tokens.push(Token { kind, span: Span { end: span.start + 1, ..span } });
                tokens.push(Token { kind: K::Name, span: Span { start: span.start + 1, ..span } });
            } else {
                tokens.push(Token { kind, span });
            }
        }

        let mut undeclared = entry.document.names(0, entry.number);
        undeclared.retain(|name| name.target == Target::Free && is_word(&name.name));
        let (answered, stated): (Vec<_>, Vec<_>) =
            undeclared.iter().partition(|name| answer.covers(name.span));
        let stated: HashSet<_> = stated.iter().map(|name| &name.name).collect();
        let prose = answered.iter().filter(|name| !stated.contains(&name.name));
        Some(Self {
            text,
            tokens,
            query,
            is_readable: !entry.has_broken_answer(),
            has_joined_letters: !entry.letter_spacing().is_empty(),
            prose: prose.map(|name| name.span).collect(),
        })
    }

    /// Whether it is a phrase such as `not typable`, and no term or type.
    pub(super) fn is_phrase(&self) -> bool {
        !self.prose.is_empty() && self.tokens.iter().all(|token| token.kind == K::Name)
    }

    /// At most one of these is certain, so no answer gets two chances.
    pub(super) fn readings(&self) -> Vec<Reading> {
        let core = self.trimmed(&self.tokens);
        let tidy = self.verdict(core).or_else(|| self.chain(core)).or_else(|| self.bare(core));
        let parts = self.parts(core).into_iter().map(|part| self.trimmed(part));
        let guesses = parts.filter(|part| !part.is_empty() && part.len() < core.len());
        tidy.into_iter().chain(guesses.map(|part| reading(self.source(part), false))).collect()
    }

    fn source(&self, tokens: &[Token]) -> &'a str {
        let ends = tokens.first().zip(tokens.last());
        ends.map_or("", |(first, last)| &self.text[first.span.to(last.span)])
    }

    /// Without the sheet's `?`, a second `=`, final punctuation, and Markdown's or LaTeX's quotes.
    fn trimmed<'t>(&self, mut tokens: &'t [Token]) -> &'t [Token] {
        let is_among = |token: &Token, signs: &[&str]| signs.contains(&&self.text[token.span]);
        while let [first, rest @ ..] = tokens
            && is_among(first, &["?", "=", "`", "$"])
        {
            tokens = rest;
        }
        while let [rest @ .., last] = tokens
            && is_among(last, &["?", "=", "`", "$", ".", "..", "...", ",", "!"])
        {
            tokens = rest;
        }
        tokens
    }

    /// The verdict word, in any case, or the number that `token` is.
    fn claim(&self, token: &Token) -> Option<&'a str> {
        let word = &self.text[token.span];
        let mut verdicts = self.query.verdicts().iter().map(|verdict| verdict.as_str());
        let is_number = token.kind == K::Integer && self.query.answer() == AnswerKind::Number;
        verdicts.find(|verdict| verdict.eq_ignore_ascii_case(word)).or(is_number.then_some(word))
    }

    /// `Yes`, or `empty, because …`. A remark that could hold a second answer leaves it uncertain.
    fn verdict(&self, tokens: &[Token]) -> Option<Reading> {
        let (first, remark) = tokens.split_first()?;
        let claim = self.claim(first)?;
        let is_rival = |token: &Token| {
            matches!(token.kind, K::Lambda | K::BigLambda | K::Equals)
                || self.text[token.span].eq_ignore_ascii_case("or")
                || self.claim(token).is_some_and(|other| other != claim)
        };
        // `empty -> a` and `2 * n` go on from the first word, and don't remark on it.
        let goes_on = remark.first().is_some_and(|next| {
            !matches!(next.kind, K::Name | K::Comma | K::Dot | K::Colon | K::OpenParen)
        });
        Some(reading(claim, !goes_on && !remark.iter().any(is_rival)))
    }

    /// `M = N`, whose result is `N`.
    fn chain(&self, tokens: &[Token]) -> Option<Reading> {
        let kinds: Vec<K> = tokens.iter().map(|token| token.kind).collect();
        let (mut working, mut start) = (Vec::new(), 0);
        while let Some(length) = answer_sign(&kinds[start..]) {
            let link = self.source(self.trimmed(&tokens[start..start + length]));
            working.extend((!link.is_empty()).then(|| link.to_owned()));
            start += length + 1;
        }
        (start > 0).then(|| Reading { working, ..reading(self.source(&tokens[start..]), true) })
    }

    /// The trimmed answer as a reading. The last `?` of `\f. f ?` may be the student's own hole.
    fn bare(&self, tokens: &[Token]) -> Option<Reading> {
        let ends_in_hole = self.is_readable
            && self.tokens.iter().any(|token| {
                token.kind == K::Hole && tokens.last().is_some_and(|last| last.span < token.span)
            });
        let is_worth_reading = tokens.len() < self.tokens.len() || self.has_joined_letters;
        (is_worth_reading && !tokens.is_empty())
            .then(|| reading(self.source(tokens), !ends_in_hole))
    }

    /// Where the answer may be, if a remark was parsed as further arguments: before the prose,
    /// after it, on the first line, or on the last.
    fn parts<'t>(&self, tokens: &'t [Token]) -> Vec<&'t [Token]> {
        let is_prose = |token: &Token| self.prose.binary_search(&token.span).is_ok();
        let mut before = tokens.split(is_prose).next().unwrap_or_default();
        while let [rest @ .., Token { kind: K::OpenParen, .. }] = before {
            before = rest;
        }
        let after = tokens.rsplit(is_prose).next().unwrap_or_default();
        let mut lines = tokens.chunk_by(|one, next| {
            !self.text[Span { start: one.span.end, end: next.span.start }].contains(['\r', '\n'])
        });
        [before, after].into_iter().chain(lines.next()).chain(lines.next_back()).collect()
    }
}

fn reading(text: &str, is_certain: bool) -> Reading {
    Reading { text: text.to_owned(), working: Vec::new(), is_certain }
}

/// Whether a name looks like a word of prose, unlike `x` or `x1`.
pub(super) fn is_word(name: &str) -> bool {
    name == "I" || name.chars().filter(|c| c.is_alphabetic()).count() > 1
}
