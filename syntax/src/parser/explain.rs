//! Puts a failure of the parser in a user's words, and recognises the usual slips.

use std::ops::Range;

use super::basics::Source;
use super::expected::{Expected, Phrase};
use crate::ast::{Query, QueryKind};
use crate::{LATEX_SYMBOLS, Span, Style, SyntaxError, TokenKind as K, meant_keyword};

/// The error for `tokens` of `file`, which the parser could not read.
pub(super) fn failure(file: Source<'_>, tokens: Range<usize>, expected: Expected) -> SyntaxError {
    let at = tokens.start + expected.at;
    if let Some(error) =
        (tokens.start..tokens.end.min(at + 1)).rev().find_map(|token| latex(file, token))
    {
        return error;
    }
    let wanted = describe(expected);
    if at >= tokens.end {
        return cut_short(file, tokens.end, &wanted);
    }
    let found = file.tokens[at];
    let shown = &file.text[found.span];
    let error = SyntaxError::new(found.span, format!("expected {wanted}, found `{shown}`"));
    let is_dot_ahead = || {
        let rest = &file.kinds[at..tokens.end];
        rest.iter().find(|kind| matches!(kind, K::Dot | K::Lambda | K::BigLambda)) == Some(&K::Dot)
    };
    // `\(x, y). x` and `p.1`.
    let is_about_a_pair = || {
        matches!(
            file.kinds[at..tokens.end],
            [K::OpenParen, K::Name, K::Comma, ..] | [K::Dot, K::Integer, ..]
        )
    };
    match found.kind {
        K::Invalid => invalid(file, at),
        K::Equals if expected.has(K::Step) => error
            .help("the terms of a chain are joined by `~>`, also where one only unfolds a `def`"),
        K::Implies if expected.has(K::Arrow) && (!expected.has(K::Dot) || is_dot_ahead()) => {
            SyntaxError::new(found.span, format!("`{shown}` is not the arrow of a function type"))
                .write_instead("->")
        }
        K::Implies | K::Arrow if expected.has(K::Dot) => {
            SyntaxError { replacement: Some(".".into()), ..error.help("a binder ends with a dot") }
        }
        K::OpenParen | K::Dot if file.system.is_propositional() && is_about_a_pair() => {
            error.help("a pair is taken apart by `fst` and `snd`")
        }
        K::Plus if expected.has(K::Hole) || expected.has(K::Name) => {
            error.help("terms have no infix operators: assume a name, and write `plus x y`")
        }
        K::Comma if file.kinds[tokens.start - 1] == K::Atom && !file.system.has_ascription() => {
            error.help("only the first names of a chain can be a list; start another `atom` here")
        }
        K::Comma if file.kinds[at - 1] == K::Star && expected.has(K::Dot) => error.help(
            "an operator has one kind, so only types can be listed here, as in `\\F : List, Tree. F A`",
        ),
        _ if expected.has(K::Name) && K::reserved(shown).is_some() => {
            error.help(format!("`{shown}` is a reserved word, so it can't be a name"))
        }
        _ => error,
    }
}

/// The tokens ended before `next`, though `wanted` had to follow.
fn cut_short(file: Source<'_>, next: usize, wanted: &str) -> SyntaxError {
    let last = file.tokens[next - 1].span;
    let error = SyntaxError::new(last, format!("expected {wanted} after `{}`", &file.text[last]));
    match file.tokens.get(next) {
        Some(next)
            if next.kind.is_item_keyword()
                && !file.text[Span { start: last.end, end: next.span.start }]
                    .contains(['\r', '\n']) =>
        {
            error.help(format!(
                "`{}` is reserved and starts a new item, so it can't be a name",
                &file.text[next.span]
            ))
        }
        _ => error,
    }
}

/// What was expected, leaving out what would only have made a finished type or term longer.
fn describe(expected: Expected) -> String {
    let phrases = [
        (Phrase::Type, "a type"),
        (Phrase::Term, "a term"),
        (Phrase::Kind, "a kind"),
        (Phrase::Value, "a word or a number"),
    ];
    if let Some((_, phrase)) = phrases.into_iter().find(|(phrase, _)| expected.has_phrase(*phrase))
    {
        return phrase.to_owned();
    }
    let only_extends = |kind: K| {
        matches!(
            kind,
            K::Name
                | K::Integer
                | K::Decimal
                | K::Hole
                | K::Arrow
                | K::And
                | K::Wedge
                | K::Times
                | K::Plus
                | K::Iff
                | K::As
                | K::OpenParen
                | K::OpenBrace
                | K::OpenBracket
        )
    };
    let kinds = || K::ALL.iter().copied().filter(|&kind| kind != K::Invalid && expected.has(kind));
    let mut words: Vec<&str> =
        kinds().filter(|&kind| !only_extends(kind)).map(K::describe).collect();
    if expected.has_phrase(Phrase::End) {
        words.push("the end of the item");
    } else if words.is_empty() && expected.has(K::OpenBracket) {
        // Only `#subst M` must go on with something that could also make its term longer.
        words.push(K::OpenBracket.describe());
    } else if words.is_empty() {
        words.extend(kinds().map(K::describe));
    }
    match words.split_last() {
        Some((last, [])) => (*last).to_owned(),
        Some((last, others)) => format!("{} or {last}", others.join(", ")),
        None => "something else".to_owned(),
    }
}

/// The error for a LaTeX command at `token`, unless it could be a lambda and its variable.
fn latex(file: Source<'_>, token: usize) -> Option<SyntaxError> {
    let [backslash, word, rest @ ..] = &file.tokens[token..] else { return None };
    let span = backslash.span.to(word.span);
    let command = file.text[span].strip_prefix('\\')?;
    let (_, symbol) = LATEX_SYMBOLS.iter().find(|(name, _)| *name == command)?;
    let after_names = rest.iter().find(|token| token.kind != K::Name);
    if word.kind == K::Name
        && after_names.is_some_and(|token| matches!(token.kind, K::Dot | K::Colon))
    {
        return None;
    }
    let ascii =
        crate::lex(symbol).tokens.first().and_then(|token| Style::Ascii.spell(token.kind, symbol));
    let error = SyntaxError::new(
        span,
        format!("`\\{command}` is LaTeX, which this language does not read"),
    );
    Some(error.write_instead(ascii.unwrap_or(symbol)))
}

/// The error for text that is no token.
fn invalid(file: Source<'_>, token: usize) -> SyntaxError {
    let span = file.tokens[token].span;
    let (shown, after) = (&file.text[span], &file.text[span.end as usize..]);
    let arrow = Span { end: span.end + 1, ..span };
    let typographic = |span, what: &str, plain| {
        SyntaxError::new(
            span,
            format!("`{shown}` is a typographic {what}, as pasted from a PDF or a word processor"),
        )
        .write_instead(plain)
    };
    match shown {
        "-->" => {
            SyntaxError::new(span, "`-->` is neither an arrow nor a comment").write_instead("->")
        }
        "‐" | "‑" | "‒" | "–" | "—" | "―" | "−" if after.starts_with('>') => {
            typographic(arrow, "dash", "->")
        }
        "‐" | "‑" | "‒" | "–" | "—" | "―" | "−" => typographic(span, "dash", "--")
            .help("write `->` for an arrow, or `--` to start a comment"),
        "“" | "”" | "„" | "«" | "»" => typographic(span, "quote", "\""),
        "‘" | "’" | "´" => typographic(span, "apostrophe", "'"),
        "'" => SyntaxError::new(span, "this `'` is part of no name")
            .help("a prime follows its name with no space, as in `x'`"),
        "⟨" | "⟩" => SyntaxError::new(span, format!("`{shown}` is not part of the language"))
            .help("a type with constraints, `⟨{s ≤ t}, s → t⟩`, is written `s <: t => s -> t`"),
        "^" => SyntaxError::new(span, "`^` is not the sign of intersection").write_instead("&"),
        "<" => SyntaxError::new(span, "`<` is not the sign of subtyping").write_instead("<:"),
        "-" => SyntaxError::new(span, "`-` means nothing by itself")
            .help("write `->` for an arrow, `--` for a comment, or `_` inside a name"),
        "\u{fffd}" => SyntaxError::new(span, "this character is not valid UTF-8")
            .help("save the file as UTF-8; other encodings are allowed only in comments"),
        _ if shown.starts_with('"') => SyntaxError::new(span, "this text is never closed")
            .help("end it with `\"` on the same line"),
        _ => {
            let code = shown.chars().next().map_or(0, u32::from);
            SyntaxError::new(
                span,
                format!(
                    "the character `{}` (U+{code:04X}) is not part of the language",
                    shown.escape_debug()
                ),
            )
        }
    }
}

/// The error for a token that stands where an item must start.
pub(super) fn stray(file: Source<'_>, token: usize) -> SyntaxError {
    let span = file.tokens[token].span;
    let shown = &file.text[span];
    match file.kinds[token] {
        K::Invalid => invalid(file, token),
        K::Misspelt | K::Name if let Some(keyword) = meant_keyword(shown) => {
            let message = if keyword.starts_with('#') {
                "a query starts with `#`".to_owned()
            } else if shown.eq_ignore_ascii_case(&keyword) {
                format!("`{shown}` is not a keyword: keywords are in lower case")
            } else {
                format!("`{shown}` is not a keyword")
            };
            SyntaxError::new(span, message).write_instead(&keyword)
        }
        _ => SyntaxError::new(span, format!("expected the start of an item, found `{shown}`"))
            .help("an item starts with a keyword such as `goal`, `assume`, `type` or `#subtype`"),
    }
}

/// The error for a `#word` that is no query.
pub(super) fn unknown_query(file: Source<'_>, token: usize) -> SyntaxError {
    let span = file.tokens[token].span;
    let word = &file.text[span][1..];
    let error = SyntaxError::new(span, format!("there is no query `#{word}`"));
    let query = nearest(word, &Query::KEYWORDS).map(|query| format!("#{query}"));
    match query.or_else(|| meant_keyword(word)) {
        Some(keyword) => error.write_instead(&keyword),
        None => error.help("a comment starts with `--`"),
    }
}

/// The error for any other answer to a question that takes only verdict words.
pub(super) fn not_a_verdict(kind: QueryKind, span: Span) -> SyntaxError {
    let words: Vec<String> =
        kind.verdicts().iter().map(|it| format!("`{}`", it.as_str())).collect();
    let (others, last) = words.split_at(words.len().saturating_sub(1));
    let (keyword, others, last) = (kind.keyword(), others.join(", "), last.concat());
    SyntaxError::new(span, format!("the answer to `#{keyword}` is {others} or {last}"))
}

/// The error for an `@word` that is no attribute.
pub(super) fn unknown_attribute(file: Source<'_>, token: usize) -> SyntaxError {
    let span = file.tokens[token].span;
    let word = &file.text[span][1..];
    let error = SyntaxError::new(span, format!("there is no attribute `@{word}`"));
    match nearest(word, &["exercise", "points", "hint", "solution", "test", "hidden", "trusted"]) {
        Some(attribute) => error.write_instead(&format!("@{attribute}")),
        None => error.help("the attributes are `@exercise`, `@points`, `@hint`, `@solution`, `@test`, `@hidden` and `@trusted`"),
    }
}

/// The closest of `keywords`, if no more than a third of it differs from `word`, or `word` only goes on.
fn nearest<'a>(word: &str, keywords: &[&'a str]) -> Option<&'a str> {
    let word: String = word.chars().take(16).flat_map(char::to_lowercase).collect();
    let distances = keywords.iter().map(|&keyword| (strsim::osa_distance(keyword, &word), keyword));
    let near = distances
        .filter(|&(distance, keyword)| distance <= keyword.len() / 3 || word.starts_with(keyword));
    near.min().map(|(_, keyword)| keyword)
}
