//! Parses the files of a submission, as far as a fixed amount of memory allows.

use itype_analysis::{Document, Edit};
use itype_syntax::{MAX_FILE_BYTES, Span, Token, TokenKind, letters, lex};

use crate::standalone_document;

/// Parsing takes a few hundred bytes for each token, so 16 MB of them would take gigabytes.
const MAX_TOKENS: usize = 300_000;
/// An item takes as much memory as so many tokens, beyond its own.
const TOKENS_PER_ITEM: usize = 4;
/// With no more bytes than this, a submission is within the limit whatever they are.
const SMALL: usize = MAX_TOKENS / (1 + TOKENS_PER_ITEM);

/// What could be read of a submission.
#[derive(Default)]
pub(super) struct Files {
    pub documents: Vec<Document>,
    /// Why the rest could not.
    pub notes: Vec<String>,
    /// Whether items were left out for their size.
    pub is_partial: bool,
}

impl Files {
    pub(super) fn read(texts: Vec<Result<String, String>>) -> Self {
        let mut files = Self::default();
        let is_small = texts.iter().flatten().map(String::len).sum::<usize>() <= SMALL;
        let mut room = MAX_TOKENS;
        for text in texts {
            let text = text.map(|text| if is_small { text } else { files.fit(text, &mut room) });
            match text.map(standalone_document) {
                Ok(document) if document.items().is_empty() => {
                    let first = document.sources()[0].tree.errors.first();
                    files.notes.extend(first.map(|error| error.message.clone()));
                }
                Ok(document) => files.documents.push(document),
                Err(why) => files.notes.push(why),
            }
        }
        if files.is_partial {
            files.notes.push("it is too large, and only a part of it was read".to_owned());
        }
        files
    }

    /// Whether a byte that is not UTF-8 stands outside the comments and texts.
    pub(super) fn has_legacy_encoding(&self) -> bool {
        self.documents.iter().any(|document| {
            let mut tokens = document.sources()[0].tree.tokens.iter();
            tokens.any(|token| {
                token.kind == TokenKind::Invalid && &document.text()[token.span] == "\u{fffd}"
            })
        })
    }

    /// `text` without the items for which there is no `room`. Those with attributes get it first.
    fn fit(&mut self, text: String, room: &mut usize) -> String {
        // The parser refuses these whole, and says why.
        if text.len() > MAX_FILE_BYTES || text.contains('\0') {
            return text;
        }
        let tokens = lex(&text).tokens;
        let mut take = |item: &[Token]| {
            // Under `option names = letters` a name is as many tokens as it has letters.
            let size = |token: &Token| match token.kind {
                TokenKind::Name => letters(&text[token.span]).count(),
                _ => 1,
            };
            let left = room.checked_sub(item.iter().map(size).sum::<usize>() + TOKENS_PER_ITEM);
            left.inspect(|&left| *room = left).is_some()
        };
        let has_attribute = |item: &&[Token]| item[0].kind == TokenKind::Attribute;
        let taken: Vec<bool> = items(&tokens).filter(has_attribute).map(&mut take).collect();
        let mut taken = taken.into_iter();

        let mut cuts: Vec<Edit> = Vec::new();
        let mut follows_cut = false;
        for item in items(&tokens) {
            let is_kept =
                if has_attribute(&item) { taken.next() == Some(true) } else { take(item) };
            let span = item[0].span.to(item[item.len() - 1].span);
            match cuts.last_mut() {
                _ if is_kept => {}
                Some(cut) if follows_cut => cut.span.end = span.end,
                _ => cuts.push(Edit::new(span, " ")),
            }
            follows_cut = !is_kept;
        }
        self.is_partial |= !cuts.is_empty();
        Edit::apply(&cuts, &text, Span::new(0, text.len()))
    }
}

/// The tokens of each item, its attributes included.
fn items(tokens: &[Token]) -> impl Iterator<Item = &[Token]> {
    let mut awaits_keyword = false;
    tokens.chunk_by(move |last, next| {
        awaits_keyword =
            last.kind == TokenKind::Attribute || (awaits_keyword && !last.kind.is_item_keyword());
        let starts_item = next.kind.is_item_keyword() || next.kind == TokenKind::Attribute;
        awaits_keyword || !(starts_item || last.kind == TokenKind::Semicolon)
    })
}
