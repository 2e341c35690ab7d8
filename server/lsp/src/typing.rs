//! Holds back what there is to say about the item that is being typed, until typing pauses.
//!
//! Half of what is typed is an error for a moment. Without this, one goal's diagnostic would change
//! with nearly every key.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use itype_analysis::Document;
use itype_syntax::Span;
use tower_lsp::lsp_types::TextDocumentContentChangeEvent;

use crate::text::Text;

/// An edit that brings more characters than this, blanks aside, is pasted and not typed. Neovim
/// sends several keys as one edit.
const MAX_TYPED: usize = 12;

/// The place of a keystroke.
pub(crate) struct Typing {
    cursor: u32,
    pub pause: Duration,
    has_paused: AtomicBool,
}

impl Typing {
    /// The keystroke that `changes` are, if they are one. `text` has them.
    pub(crate) fn of(
        changes: &[TextDocumentContentChangeEvent],
        text: &Text,
        pause: Duration,
    ) -> Option<Self> {
        let typed =
            changes.iter().flat_map(|change| change.text.chars()).filter(|it| !it.is_whitespace());
        let last = changes.last().filter(|_| !pause.is_zero() && typed.count() <= MAX_TYPED)?;
        let cursor = text.offset(last.range?.start) + last.text.len() as u32;
        Some(Self { cursor, pause, has_paused: AtomicBool::new(false) })
    }

    pub(crate) fn end(&self) {
        self.has_paused.store(true, Ordering::Relaxed);
    }

    /// The text about which nothing is said for now.
    pub(crate) fn held(&self, document: &Document) -> Option<Span> {
        let cursor = self.cursor.min(document.span().end);
        let item = document.item_being_typed(cursor).map(|item| document.items()[item].span);
        let Span { start, end } = item.unwrap_or(Span::at(cursor));
        let held = Span { start: start.min(cursor), end: end.max(cursor) };
        (!self.has_paused.load(Ordering::Relaxed)).then_some(held)
    }
}
