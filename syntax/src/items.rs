//! A file as a list of items. Each is cut out at its keyword and parsed alone, so an error never spreads.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use crate::ast::Item;
use crate::misspelt::misspelt_keywords;
use crate::parser::{Grammar, Source, attribute_tokens};
use crate::reuse::Earlier;
use crate::{
    MAX_ERRORS, MAX_FILE_BYTES, Span, SyntaxError, SystemName, Token, TokenKind, compound, lex,
    notations,
};

/// A parsed file.
#[derive(Debug, Default)]
pub struct File {
    /// The items, in order.
    pub items: Vec<Item>,
    /// Every token, with the keywords of each item's system told from names.
    pub tokens: Vec<Token>,
    /// Every comment.
    pub comments: Vec<Span>,
    /// The errors that belong to no item.
    pub errors: Vec<SyntaxError>,
}

/// Parses a whole file.
pub fn parse(text: &str) -> File {
    parse_in(SystemName::default(), text)
}

/// Parses text that stands where `system` is in force.
pub fn parse_in(system: SystemName, text: &str) -> File {
    parse_with(system, text, None)
}

/// What [`parse`] gives for `text`, but sooner if many of its items are also in `earlier_text`, whose
/// tree is `earlier`.
pub fn parse_reusing(text: &str, earlier_text: &str, earlier: File) -> File {
    parse_with(SystemName::default(), text, Some(Earlier::new(earlier_text, earlier)))
}

fn parse_with(system: SystemName, text: &str, earlier: Option<Earlier>) -> File {
    if let Some(error) = refusal(text) {
        return File { errors: vec![error], ..File::default() };
    }
    let mut lexed = lex(text);
    for at in misspelt_keywords(text, &lexed.tokens) {
        lexed.tokens[at].kind = TokenKind::Misspelt;
    }
    let Cut { mut pieces, unclosed } = cut(system, text, &mut lexed.tokens);
    join_compound_tokens(text, &mut lexed.tokens, &mut pieces);
    if unclosed.len() > MAX_ERRORS {
        let error = SyntaxError::too_many(unclosed[0].0, "this section is never closed");
        return File { errors: vec![error], ..File::default() };
    }
    let mut reused = Vec::new();
    if let Some(mut earlier) = earlier {
        reused.reserve(pieces.len());
        pieces.retain(|piece| {
            reused.push(earlier.take(text, &lexed.tokens, piece));
            matches!(reused.last(), Some(None))
        });
    }
    let kinds: Vec<TokenKind> = lexed.tokens.iter().map(|token| token.kind).collect();
    let source = |system| Source { text, tokens: &lexed.tokens, kinds: &kinds, system };
    let errors = AtomicUsize::new(lexed.errors.len());
    let mut items = in_batches(&pieces, |batch| {
        let (grammar, mut items) = (Grammar::new(), Vec::with_capacity(batch.len()));
        for (tokens, system) in batch {
            let item = grammar.item(source(*system), tokens.clone());
            // A batch stops only at an error of its own, so the first of the file is always found.
            let count = item.errors.len();
            items.push(item);
            if count > 0 && errors.fetch_add(count, Ordering::Relaxed) + count > MAX_ERRORS {
                break;
            }
        }
        items
    });
    if errors.into_inner() > MAX_ERRORS {
        let all = lexed.errors.iter().chain(items.iter().flat_map(|item| &item.errors));
        let first = all.min_by_key(|error| error.span);
        let refusal = first.map(|first| SyntaxError::too_many(first.span, &first.message));
        return File { errors: Vec::from_iter(refusal), ..File::default() };
    }
    if !reused.is_empty() {
        let mut parsed = items.into_iter();
        items = reused.into_iter().filter_map(|item| item.or_else(|| parsed.next())).collect();
    }
    File { items, tokens: lexed.tokens, comments: lexed.comments, errors: lexed.errors }
}

/// Parses `tokens` of `text` as one item. It serves to read an item again once its scope is known,
/// since that decides whether `xy` and `?x` are one token or two.
pub fn parse_item(system: SystemName, text: &str, tokens: &[Token]) -> Item {
    let kinds: Vec<TokenKind> = tokens.iter().map(|token| token.kind).collect();
    Grammar::new().item(Source { text, tokens, kinds: &kinds, system }, 0..tokens.len())
}

/// Shares a long list among the cores. The threads are its own: a pool could be busy with searches.
fn in_batches<P: Sync>(pieces: &[P], read: impl Fn(&[P]) -> Vec<Item> + Sync) -> Vec<Item> {
    const SMALLEST_BATCH: usize = 500;
    if pieces.len() < 2 * SMALLEST_BATCH {
        return read(pieces);
    }
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let mut batches = pieces.chunks(pieces.len().div_ceil(cores).max(SMALLEST_BATCH));
    let (own, read) = (batches.next().unwrap_or_default(), &read);
    thread::scope(|scope| {
        let spawn =
            |batch| (batch, thread::Builder::new().spawn_scoped(scope, move || read(batch)));
        let others: Vec<_> = batches.map(spawn).collect();
        let mut items = read(own);
        for (batch, reader) in others {
            items.extend(
                reader.ok().and_then(|reader| reader.join().ok()).unwrap_or_else(|| read(batch)),
            );
        }
        items
    })
}

fn refusal(text: &str) -> Option<SyntaxError> {
    if text.len() > MAX_FILE_BYTES {
        let error = SyntaxError::limit(
            Span::at(0),
            format!("this file is larger than the limit of {} MB", MAX_FILE_BYTES >> 20),
        );
        return Some(error.help("split it, and join the parts with `import`"));
    }
    let start = &text.as_bytes()[..text.len().min(4096)];
    let controls =
        start.iter().filter(|&&byte| byte < b' ' && !(b'\t'..=b'\r').contains(&byte)).count();
    let is_document = ["%PDF-", "{\\rtf"].iter().any(|signature| text.starts_with(signature));
    (text.contains('\0') || controls > 8 || is_document).then(|| {
        SyntaxError::new(Span::at(0), "this is not a text file")
            .help("save it as plain text, in UTF-8")
    })
}

struct Cut {
    /// The tokens of each item, and its system.
    pieces: Vec<(Range<usize>, SystemName)>,
    /// The keyword of each section that has no `end`, and the system outside it.
    unclosed: Vec<(Span, SystemName)>,
}

/// Cuts the tokens into items, follows `system` through sections, and marks that system's keywords.
///
/// It stops once the items that are sure to be errors are too many for the file to be checked.
fn cut(mut system: SystemName, text: &str, tokens: &mut [Token]) -> Cut {
    let mut pieces = Vec::new();
    let mut unclosed = Vec::new();
    let mut first_in_scope = true;
    let (mut start, mut strays) = (0, 0);
    while start < tokens.len() && strays <= MAX_ERRORS {
        let keyword = start + attribute_tokens(&tokens[start..]);
        let ends_before = |&at: &usize| {
            let kind = tokens[at].kind;
            kind.is_item_keyword()
                || kind == TokenKind::Attribute
                || tokens[at - 1].kind == TokenKind::Semicolon
        };
        let mut end = (keyword + 1..tokens.len()).find(ends_before).unwrap_or(tokens.len());
        match &mut tokens[keyword.min(end)..end] {
            item @ [Token { kind: TokenKind::Atom, .. }, ..] if system.has_ascription() => {
                end = notations::split_atoms(item).map_or(end, |comma| keyword + comma);
            }
            item if system.has_constraints() => notations::mark_equations(text, item),
            _ => {}
        }
        strays += usize::from(match tokens[keyword.min(end)..end] {
            [Token { kind: TokenKind::End, .. }, ..] => unclosed.is_empty(),
            [first, _, ..] => !first.kind.is_item_keyword(),
            _ => true,
        });
        match tokens[keyword.min(end)..end] {
            [Token { kind: TokenKind::System, .. }, name, ..] if first_in_scope => {
                system = SystemName::named(&text[name.span]).unwrap_or(system);
            }
            [Token { kind: TokenKind::Section, span }, ..] => unclosed.push((span, system)),
            [Token { kind: TokenKind::End, .. }, ..] => {
                system = unclosed.pop().map_or(system, |(_, outer)| outer)
            }
            [_, ..] if system.has_ascription() || system.is_propositional() => {
                for token in &mut tokens[keyword..end] {
                    token.kind = kind_in(system, *token, text);
                }
            }
            _ => {}
        }
        first_in_scope = tokens.get(keyword).is_some_and(|token| token.kind == TokenKind::Section);
        pieces.push((start..end, system));
        start = end;
    }
    Cut { pieces, unclosed }
}

/// What a token of `text` is in `system`.
fn kind_in(system: SystemName, Token { kind, span }: Token, text: &str) -> TokenKind {
    match kind {
        TokenKind::Name if span.range().len() > 1 => {
            TokenKind::keyword_of(system, &text[span]).unwrap_or(kind)
        }
        TokenKind::And | TokenKind::Wedge
            if system.is_propositional() && matches!(&text[span], "∧" | "/\\") =>
        {
            TokenKind::Times
        }
        _ => kind,
    }
}

/// Joins the [compound](crate::compound) tokens of every piece, and moves later tokens up.
fn join_compound_tokens(
    text: &str,
    tokens: &mut Vec<Token>,
    pieces: &mut [(Range<usize>, SystemName)],
) {
    let mut end = 0;
    for (piece, system) in pieces {
        let (start, keyword) = (end, piece.start + attribute_tokens(&tokens[piece.clone()]));
        let item = &tokens[keyword..piece.end];
        let plain = (*system == SystemName::Fomega)
            .then(|| notations::join_bracketed_binders(text, item))
            .flatten();
        let joined = compound::joined(*system, text, plain.as_deref().unwrap_or(item)).or(plain);
        let kept = piece.start..if joined.is_some() { keyword } else { piece.end };
        if start < kept.start {
            tokens.copy_within(kept.clone(), start);
        }
        end += kept.len();
        for token in joined.into_iter().flatten() {
            tokens[end] = token;
            end += 1;
        }
        *piece = start..end;
    }
    tokens.truncate(end);
}

impl File {
    /// The number of the item that a cursor at `offset` is in.
    pub fn item_at(&self, offset: u32) -> Option<usize> {
        let last = self.items.partition_point(|item| item.span.start <= offset).checked_sub(1)?;
        self.items[last].span.touches(offset).then_some(last)
    }

    /// The comments that lie within `span`.
    pub fn comments_in(&self, span: Span) -> &[Span] {
        let first = self.comments.partition_point(|comment| comment.start < span.start);
        let after = self.comments.partition_point(|comment| comment.end <= span.end);
        &self.comments[first..after.max(first)]
    }

    /// The Markdown of the `---` comments before the keyword of the item numbered `item`.
    pub fn documentation(&self, text: &str, item: usize) -> Option<String> {
        let start = item.checked_sub(1).map_or(0, |previous| self.items[previous].span.end);
        let comments = self.comments_in(Span { start, end: self.items[item].keyword.start });
        let lines = comments.iter().filter_map(|&comment| text[comment].strip_prefix("---"));
        let is_ruler =
            |line: &str| !line.is_empty() && line.trim_end().bytes().all(|byte| byte == b'-');
        let lines: Vec<&str> = lines
            .filter(|line| !is_ruler(line))
            .map(|line| line.strip_prefix(' ').unwrap_or(line))
            .collect();
        (!lines.is_empty()).then(|| lines.join("\n"))
    }
}
