//! A file as a list of items. Each is cut out at its keyword and parsed alone, which is the recovery.

use std::collections::HashSet;
use std::ops::Range;
use std::thread;

use crate::ast::Item;
use crate::parser::{Grammar, Source};
use crate::{MAX_FILE_BYTES, Span, SyntaxError, SystemName, Token, TokenKind, lex};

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
    if let Some(error) = refusal(text) {
        return File { errors: vec![error], ..File::default() };
    }
    let mut lexed = lex(text);
    for at in misspelt_keywords(text, &lexed.tokens) {
        lexed.tokens[at].kind = TokenKind::Misspelt;
    }
    let pieces = cut(system, text, &mut lexed.tokens);
    let kinds: Vec<TokenKind> = lexed.tokens.iter().map(|token| token.kind).collect();
    let source = |system| Source { text, tokens: &lexed.tokens, kinds: &kinds, system };
    let items = in_batches(&pieces, |batch| {
        let grammar = Grammar::new();
        batch.iter().map(|(tokens, system)| grammar.item(source(*system), tokens.clone())).collect()
    });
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

/// Cuts the tokens into items, follows `system` through sections, and marks that system's keywords.
fn cut(
    mut system: SystemName,
    text: &str,
    tokens: &mut [Token],
) -> Vec<(Range<usize>, SystemName)> {
    let mut pieces = Vec::new();
    let mut outer_systems = Vec::new();
    let mut first_in_scope = true;
    let mut start = 0;
    while start < tokens.len() {
        let keyword = start + attribute_tokens(&tokens[start..]);
        let ends_before = |&at: &usize| {
            let kind = tokens[at].kind;
            kind.is_item_keyword()
                || kind == TokenKind::Attribute
                || tokens[at - 1].kind == TokenKind::Semicolon
        };
        let end = (keyword + 1..tokens.len()).find(ends_before).unwrap_or(tokens.len());
        match tokens[keyword.min(end)..end] {
            [Token { kind: TokenKind::System, .. }, name, ..] if first_in_scope => {
                system = SystemName::named(&text[name.span]).unwrap_or(system);
            }
            [Token { kind: TokenKind::Section, .. }, ..] => outer_systems.push(system),
            [Token { kind: TokenKind::End, .. }, ..] => {
                system = outer_systems.pop().unwrap_or(system)
            }
            [_, ..] if system.has_ascription() => {
                for token in
                    tokens[keyword..end].iter_mut().filter(|token| token.kind == TokenKind::Name)
                {
                    token.kind =
                        TokenKind::keyword_of(system, &text[token.span]).unwrap_or(token.kind);
                }
            }
            _ => {}
        }
        first_in_scope = tokens.get(keyword).is_some_and(|token| token.kind == TokenKind::Section);
        pieces.push((start..end, system));
        start = end;
    }
    pieces
}

/// How many tokens come before the keyword of the item that `tokens` start with.
pub(crate) fn attribute_tokens(tokens: &[Token]) -> usize {
    match tokens.first() {
        Some(first) if first.kind == TokenKind::Attribute => {
            tokens.iter().position(|token| token.kind.is_item_keyword()).unwrap_or(tokens.len())
        }
        _ => 0,
    }
}

/// The numbers of the tokens like `Goal` at the start of a line. Each begins an item of its own, so
/// that it doesn't break the one above. A word that the file also uses in mid-line is a name.
pub(crate) fn misspelt_keywords(text: &str, tokens: &[Token]) -> Vec<usize> {
    let mut suspects = Vec::new();
    let mut names = HashSet::new();
    let mut previous = None;
    for (at, token) in tokens.iter().enumerate() {
        let word = &text[token.span];
        let is_capitalised =
            token.kind == TokenKind::Name && word.starts_with(|c: char| c.is_ascii_uppercase());
        if is_capitalised
            && (3..=7).contains(&word.len())
            && TokenKind::reserved(&word.to_ascii_lowercase())
                .is_some_and(TokenKind::is_item_keyword)
        {
            let before =
                text[..token.span.start as usize].trim_end_matches([' ', '\t', '\u{feff}']);
            if (before.is_empty() || before.ends_with(['\n', '\r']))
                && previous.is_none_or(can_end_item)
            {
                suspects.push(at);
            } else {
                names.insert(word);
            }
        }
        previous = Some(token.kind);
    }
    suspects.retain(|&at| !names.contains(&text[tokens[at].span]));
    suspects
}

fn can_end_item(kind: TokenKind) -> bool {
    use TokenKind as K;
    matches!(
        kind,
        K::Name
            | K::Integer
            | K::Decimal
            | K::Text
            | K::End
            | K::Hole
            | K::Star
            | K::Semicolon
            | K::CloseParen
            | K::CloseBrace
            | K::CloseBracket
    )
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
