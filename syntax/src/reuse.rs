//! Takes items over from the tree of another text, so that an edit costs the parser only what it changed.

use std::collections::HashMap;
use std::ops::Range;

use crate::ast::Item;
use crate::{File, SystemName, Token};

/// The items of an earlier tree, each to be taken at most once.
pub(crate) struct Earlier<'a> {
    items: Vec<Option<Item>>,
    tokens: Vec<Token>,
    numbers: HashMap<(&'a str, SystemName), usize>,
}

impl<'a> Earlier<'a> {
    /// An item with errors is left out, since what is said of them may depend on the text around it.
    pub(crate) fn new(text: &'a str, File { items, tokens, .. }: File) -> Self {
        let mut numbers = HashMap::with_capacity(items.len());
        for (number, item) in items.iter().enumerate().filter(|(_, item)| item.errors.is_empty()) {
            numbers.extend(text.get(item.span.range()).map(|text| ((text, item.system), number)));
        }
        Self { items: items.into_iter().map(Some).collect(), tokens, numbers }
    }

    /// The item that the parser would make of a `piece` of the `tokens` of `text`, if there is one here.
    pub(crate) fn take(
        &mut self,
        text: &str,
        tokens: &[Token],
        (piece, system): &(Range<usize>, SystemName),
    ) -> Option<Item> {
        let own = &tokens[piece.clone()];
        let span = own.first()?.span.to(own.last()?.span);
        let number = *self.numbers.get(&(&text[span], *system))?;
        // One text can be cut into tokens in several ways, as under `option names = letters`.
        let mut item = self.items[number].take_if(|item| {
            let moved = |token: &Token| Token {
                span: token.span.moved(item.span.start, span.start),
                ..*token
            };
            let theirs = self.tokens.get(item.tokens.clone()).unwrap_or_default();
            theirs.iter().map(moved).eq(own.iter().copied())
        })?;
        item.move_to(span.start);
        item.tokens = piece.clone();
        Some(item)
    }
}
