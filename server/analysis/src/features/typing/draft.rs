//! Mends an item just enough to parse: `goal T = \f. f (g` is read as `goal T = \f. f (g)`.

use itype_syntax::ast::Item;
use itype_syntax::{Token, TokenKind as K, parse_in};

use super::open::{OpenConstructs, ends_operand, starts_operand};
use crate::{Document, Source};

/// So many tokens before the cursor may be dropped, such as those of a half-typed annotation.
const MAX_DROPPED: usize = 12;

/// An item that parses. Up to the cursor it has the text of the real one, from the keyword on.
pub(in crate::features) struct Draft {
    pub source: Source,
    pub cursor: u32,
}

impl Draft {
    pub(in crate::features) fn item(&self) -> &Item {
        &self.source.tree.items[0]
    }
}

impl Document {
    /// The draft of an item for a cursor at `offset`. Where a term could start there, it has a hole.
    pub(in crate::features) fn draft(&self, item: usize, offset: u32) -> Option<Draft> {
        let tokens = self.tokens_from_keyword(item);
        let (before, after) = tokens.split_at(tokens.partition_point(|it| it.span.start < offset));
        let last = before.last()?;
        let is_on_operand = (ends_operand(last.kind) && offset <= last.span.end)
            || after.first().is_some_and(|next| starts_operand(next.kind));
        let rest = after.last().map_or("", |end| &self.text()[after[0].span.to(end.span)]);
        let closing = OpenConstructs::after(self.text(), tokens).closing();
        let with_hole = || {
            let start = &self.text()[tokens[0].span.to(last.span)];
            // The hole may be all that was missing at the end.
            let closing =
                closing.strip_prefix(" ?").filter(|_| after.is_empty()).unwrap_or(&closing);
            self.parsed(item, format!("{start} ? {rest}{closing}"), start.len() + 1)
        };
        let has_gap = !is_on_operand && (offset > last.span.end || !ends_operand(last.kind));
        let is_naming = OpenConstructs::after(self.text(), before).is_naming();
        let cursor = match after.first() {
            Some(next) if offset > last.span.end => next.span.start,
            _ => offset.min(last.span.end),
        };
        (has_gap && !is_naming)
            .then(with_hole)
            .flatten()
            .or_else(|| self.closed(item, tokens, "", cursor))
            .or_else(|| {
                let mut kept = (1..=before.len()).rev().take(MAX_DROPPED + 1);
                kept.find_map(|kept| self.closed(item, &before[..kept], "", offset))
            })
    }

    /// The draft of the item's `tokens`, then what closes them, and then `ending`. A cursor
    /// after the tokens is on the first hole that is added.
    pub(in crate::features) fn closed(
        &self,
        item: usize,
        tokens: &[Token],
        ending: &str,
        offset: u32,
    ) -> Option<Draft> {
        let span = tokens.first()?.span.to(tokens.last()?.span);
        let closing = OpenConstructs::after(self.text(), tokens).closing();
        let is_at_hole = offset >= span.end && closing.starts_with(" ?");
        let cursor = offset.min(span.end) - span.start + u32::from(is_at_hole);
        self.parsed(item, [&self.text()[span], &closing, ending].concat(), cursor as usize)
    }

    /// The tokens of an item without its attributes and its `;`.
    pub(in crate::features) fn tokens_from_keyword(&self, item: usize) -> &[Token] {
        let item = &self.items()[item];
        let tokens = self.sources()[0].tokens_of(item);
        let tokens = &tokens[tokens.partition_point(|it| it.span.start < item.keyword.start)..];
        tokens.split_last().filter(|it| it.0.kind == K::Semicolon).map_or(tokens, |it| it.1)
    }

    fn parsed(&self, item: usize, text: String, cursor: usize) -> Option<Draft> {
        let scope = &self.node(item).scope;
        let tree = parse_in(scope.system, &text);
        matches!(&tree.items[..], [only] if only.errors.is_empty()).then_some(())?;
        let mut source = Source { path: self.sources()[0].path.clone(), text, tree };
        self.scopes.reparse_trial(scope, &mut source);
        Some(Draft { source, cursor: cursor as u32 })
    }
}
