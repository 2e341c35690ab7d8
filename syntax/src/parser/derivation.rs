//! Contexts, and the lines of a derivation. Each line is read alone, so each gets its own error.

use std::ops::Range;

use super::item::Reader;
use super::statements::without_leading_zeros;
use crate::ast::{Context, Line, Name};
use crate::compound::rule_name;
use crate::{MAX_ERRORS, Span, SyntaxError, TokenKind as K};

const EXAMPLE: &str = "a line looks like `(2) x : a |- \\y. x : b -> a [->I 1]`";

impl Reader<'_, '_> {
    /// The number of the first token of this kind.
    pub(super) fn find(&self, kind: K, mut tokens: Range<usize>) -> Option<usize> {
        tokens.find(|&at| self.file.kinds[at] == kind)
    }

    /// The context that starts at the token `start` and ends with the `|-` at `turnstile`.
    pub(super) fn context(&mut self, start: usize, turnstile: usize) -> Option<Context> {
        let skipped = match self.file.kinds[start..turnstile] {
            [K::Ellipsis, K::Comma, _, ..] => 2,
            [K::Ellipsis, ..] => 1,
            _ => 0,
        };
        let rule = self.grammar.entries();
        Some(Context {
            span: self.file.slice(start..turnstile + 1).span()?,
            extends_statement: skipped > 0,
            entries: self.read(&rule, start + skipped..turnstile)?,
        })
    }

    /// The lines that are `tokens`, unless one can't be read.
    pub(super) fn lines(&mut self, tokens: Range<usize>) -> Option<Vec<Line>> {
        if self.file.kinds[tokens.clone()].first() != Some(&K::LineNumber) {
            let span = self.file.tokens[tokens.start - usize::from(tokens.is_empty())].span;
            let message = "expected `none`, or a derivation that starts with a line number";
            return self.fail(SyntaxError::new(span, message).help(EXAMPLE));
        }
        let (mut lines, mut is_whole, mut start) = (Vec::new(), true, tokens.start);
        while start < tokens.end && self.errors.len() <= MAX_ERRORS {
            let end = self.find(K::LineNumber, start + 1..tokens.end).unwrap_or(tokens.end);
            let line = self.line(start..end);
            is_whole &= line.is_some();
            lines.extend(line);
            start = end;
        }
        is_whole.then_some(lines)
    }

    fn line(&mut self, tokens: Range<usize>) -> Option<Line> {
        let is_justification = |&at: &usize| {
            matches!(self.file.kinds[at..tokens.end], [K::OpenBracket, K::Rule | K::Hole, ..])
        };
        let bracket = tokens.clone().find(is_justification);
        let judgement = tokens.start + 1..bracket.unwrap_or(tokens.end);
        let turnstile = self.find(K::Turnstile, judgement.clone());
        let context = match turnstile {
            Some(turnstile) => Some(self.context(judgement.start, turnstile)?),
            None => None,
        };
        let claim_tokens = turnstile.map_or(judgement.start, |at| at + 1)..judgement.end;
        let claim = self.read(&self.grammar.claim(), claim_tokens)?;
        let Some(bracket) = bracket else {
            let error = SyntaxError::new(claim.span(), "this line cites no rule");
            return self.fail(error.help("end it with a rule, as in `[->E 1, 2]`, or with `[?]`"));
        };
        let rule = self.file.tokens[bracket + 1];
        let rule = (rule.kind == K::Rule).then(|| Name {
            text: rule_name(self.file.system, &self.file.text[rule.span]),
            span: rule.span,
        });
        Some(Line {
            span: self.file.slice(tokens.clone()).span()?,
            number: self.number(self.file.tokens[tokens.start].span),
            context,
            claim,
            justification: self.file.slice(bracket..tokens.end).span()?,
            premises: self.premises(bracket + 2..tokens.end, rule.is_some())?,
            rule,
        })
    }

    /// The numbers after a rule, up to the `]` that must be the last of `tokens`.
    fn premises(&mut self, tokens: Range<usize>, has_rule: bool) -> Option<Vec<Name>> {
        let mut premises = Vec::new();
        for at in tokens.clone() {
            let span = self.file.tokens[at].span;
            match self.file.kinds[at] {
                K::Integer if has_rule => premises.push(self.number(span)),
                K::Comma if has_rule => {}
                K::CloseBracket if at + 1 == tokens.end => return Some(premises),
                K::CloseBracket => {
                    let message = "expected the number of the next line, such as `(2)`";
                    return self.fail(SyntaxError::new(self.file.tokens[at + 1].span, message));
                }
                _ => {
                    let wanted = if has_rule { "the number of a line or `]`" } else { "`]`" };
                    let message = format!("expected {wanted}, found `{}`", &self.file.text[span]);
                    return self.fail(SyntaxError::new(span, message).help(EXAMPLE));
                }
            }
        }
        self.fail(SyntaxError::new(
            self.file.tokens[tokens.start - 2].span,
            "this `[` is never closed",
        ))
    }

    /// The first number in `span`.
    fn number(&self, span: Span) -> Name {
        let mut runs = self.file.text[span].split(|c: char| !c.is_ascii_digit());
        let digits = runs.find(|run| !run.is_empty()).unwrap_or("0");
        Name { text: without_leading_zeros(digits).into(), span }
    }
}
