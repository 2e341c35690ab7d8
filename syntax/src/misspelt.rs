//! Words like `Goal`, `asume` and `eval`, which are meant to start an item.
//!
//! Each is made the start of an item of its own, so that it doesn't break the one above. But line
//! breaks mean nothing, so the word could also be a name in that item, and the evidence must be good.

use std::collections::HashSet;

use crate::ast::QueryKind;
use crate::{Token, TokenKind};

const SHORTEST_KEYWORD: usize = 3;
const KEYWORDS: [&str; 10] =
    ["goal", "assume", "def", "type", "atom", "option", "import", "system", "section", "end"];

/// The keyword that `word` may be a slip for: `goal` for `gaol` and `Goal`, and `#eval` for `eval`.
pub fn meant_keyword(word: &str) -> Option<String> {
    if !(SHORTEST_KEYWORD..=8).contains(&word.len())
        || !word.bytes().all(|byte| byte.is_ascii_alphabetic() || byte == b'_')
    {
        return None;
    }
    let word = word.to_ascii_lowercase();
    if QueryKind::queries().any(|query| query.keyword() == word) {
        return Some(format!("#{word}"));
    }
    let is_near = |keyword: &&str| strsim::osa_distance(keyword, &word) <= 1;
    let keyword = if word == "define" { Some("def") } else { KEYWORDS.into_iter().find(is_near) };
    keyword.map(str::to_owned)
}

/// The numbers of the tokens that are misspelt keywords. Each is the first of its line, and is a
/// word that the file uses nowhere else as a name.
pub(crate) fn misspelt_keywords(text: &str, tokens: &[Token]) -> Vec<usize> {
    let mut suspects = Vec::new();
    // The first token of the current item, and its indentation.
    let mut item: Option<(Token, Option<usize>)> = None;
    let mut has_unseen_names = false;
    for (at, &token) in tokens.iter().enumerate() {
        if token.kind.is_item_keyword() || token.kind == TokenKind::Attribute {
            item = Some((token, indentation(text, token)));
            has_unseen_names |= token.kind == TokenKind::Import
                || (token.kind == TokenKind::Option
                    && tokens.get(at + 1).is_some_and(|name| &text[name.span] == "names"));
        } else if token.kind == TokenKind::Name
            && token.span.range().len() >= SHORTEST_KEYWORD
            && let Some(indent) = indentation(text, token)
            && tokens[..at].last().is_none_or(|previous| can_end_item(previous.kind))
            && let Some(keyword) = meant_keyword(&text[token.span])
        {
            let word = &text[token.span];
            let may_go_on = |(first, _): &(Token, _)| {
                has_types_or_terms(first.kind) && tokens[at - 1].kind != TokenKind::Semicolon
            };
            let starts_item = word.eq_ignore_ascii_case(&keyword)
                || item.filter(may_go_on).is_none_or(|(first, margin)| {
                    let could_be_name = has_unseen_names || takes_free_variables(&text[first.span]);
                    margin.is_none_or(|margin| indent <= margin)
                        && !is_ordinary_word(&keyword)
                        && reads_as_item(
                            word,
                            &keyword,
                            rest_of_line(text, &tokens[at..]),
                            could_be_name,
                        )
                });
            if starts_item {
                suspects.push(at);
                item = Some((Token { kind: TokenKind::Misspelt, ..token }, Some(indent)));
            }
            if suspects.len() > crate::MAX_ERRORS {
                break;
            }
        }
    }
    if !suspects.is_empty() {
        let mut words: HashSet<&str> = suspects.iter().map(|&at| &text[tokens[at].span]).collect();
        for (before, &token) in tokens.iter().zip(&tokens[1..]) {
            let is_name = token.kind == TokenKind::Name
                && token.span.range().len() >= SHORTEST_KEYWORD
                && (indentation(text, token).is_none() || !can_end_item(before.kind));
            if is_name {
                words.remove(&text[token.span]);
            }
        }
        suspects.retain(|&at| words.contains(&text[tokens[at].span]));
    }
    suspects
}

/// Whether the word of this keyword never ends the item above. Files of format version 1 may start
/// a line with `beta` or `free`, and these queries came later.
fn is_ordinary_word(keyword: &str) -> bool {
    QueryKind::written_as(keyword).is_some_and(|kind| kind as usize > QueryKind::Ski as usize)
}

/// Whether a line that starts with `word` is an item, and not the rest of the one above.
///
/// If the word `could_be_name` there, as a free variable of `#eval` can, the line must also have
/// punctuation that is typical of items. For a likely name such as `ref`, `=` alone is not enough.
fn reads_as_item(
    word: &str,
    keyword: &str,
    rest: impl Iterator<Item = TokenKind>,
    could_be_name: bool,
) -> bool {
    use TokenKind as K;
    let is_likely_name = keyword.starts_with('#')
        || (keyword.len() == 3 && word.len() == 3 && !keyword.chars().all(|c| word.contains(c)));
    let mut rest = rest.peekable();
    if (keyword == "end") != rest.peek().is_none() {
        return false;
    }
    !could_be_name
        || (keyword == "end" && !is_likely_name)
        || rest.any(|kind| {
            matches!(kind, K::Arrow | K::And | K::Colon | K::Subtype | K::Tilde | K::Text)
                || (matches!(kind, K::Equals | K::Comma) && !is_likely_name)
        })
}

/// The kinds of the tokens after the first, up to the end of its line.
fn rest_of_line(text: &str, tokens: &[Token]) -> impl Iterator<Item = TokenKind> {
    let is_beside = |pair: &&[Token]| {
        !text[pair[0].span.end as usize..pair[1].span.start as usize].contains(['\r', '\n'])
    };
    tokens.windows(2).take_while(is_beside).map(|pair| pair[1].kind)
}

/// The length of the space before `token`, if it is the first on its line.
fn indentation(text: &str, token: Token) -> Option<usize> {
    let before = &text.as_bytes()[..token.span.start as usize];
    let spaces = before.iter().rev().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
    // The last of these is the byte order mark.
    matches!(before[..before.len() - spaces], [] | [.., b'\n' | b'\r'] | [.., 0xef, 0xbb, 0xbf])
        .then_some(spaces)
}

fn has_types_or_terms(keyword: TokenKind) -> bool {
    use TokenKind as K;
    matches!(keyword, K::Atom | K::Type | K::Assume | K::Def | K::Goal | K::Query | K::Misspelt)
}

fn takes_free_variables(keyword: &str) -> bool {
    QueryKind::written_as(keyword).is_some_and(QueryKind::takes_free_variables)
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
