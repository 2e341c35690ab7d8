//! Source text and prose in LaTeX. No input can end a group or name a command.

use std::collections::BTreeSet;

use itype_syntax::{SystemName, TokenKind as K, lex, normalise_name};

use super::characters::{in_math, is_text};
use crate::Block;

/// What stands before and after the code point of a character that mathematics can't set.
const CODE_POINT: (&str, &str) = ("\\langle\\mathtt{", "}\\rangle ");

/// Source text as LaTeX mathematics, without the dollars. A letter such as `ℕ` needs the package
/// `amssymb`.
pub fn latex_math(source: &str) -> String {
    let mut out = String::new();
    let mut previous = None;
    for token in lex(source).tokens {
        let word = &source[token.span];
        let symbol = symbol(token.kind);
        // TeX spaces operators by itself. Between two operands a space is an application.
        if let Some((kind, end)) = previous
            && end < token.span.start
        {
            let is_applied = !spaces_itself(kind) && !spaces_itself(token.kind);
            out += if is_applied { "\\;\\allowbreak " } else { " " };
        }
        match symbol {
            Some(symbol) if token.kind == K::Hole && word != "?" => {
                out += &format!("{symbol}{}", name(&word[1..]))
            }
            Some(symbol) => out += symbol,
            None if word == ":=" => out += "\\mathrel{:=}",
            None if is_keyword(token.kind, word) => out += &format!("\\mathbf{{{word}}}"),
            None if token.kind == K::Name => out += &name(&normalise_name(word)),
            None => out.extend(word.chars().map(math_character)),
        }
        previous = Some((token.kind, token.span.end));
    }
    out
}

/// Whether the token is a word of the language, in some system.
pub(super) fn is_keyword(kind: K, word: &str) -> bool {
    let is_lower = word.starts_with(char::is_lowercase);
    let of_a_system =
        K::keyword_of(SystemName::Fsub, word).or(K::keyword_of(SystemName::Simple, word));
    // `not` is more often the name of a `def`.
    K::reserved(word).or(of_a_system.filter(|&kind| is_lower && kind != K::Not)).is_some()
        && symbol(kind).is_none()
}

fn symbol(kind: K) -> Option<&'static str> {
    Some(match kind {
        K::Arrow => "\\to ",
        K::And => "\\wedge ",
        K::Subtype => "\\mathrel{<:}",
        K::Tilde => "\\sim ",
        K::Lambda => "\\lambda ",
        K::BigLambda | K::Wedge => "\\Lambda ",
        K::Forall => "\\forall ",
        K::Exists => "\\exists ",
        K::Turnstile => "\\vdash ",
        K::Implies => "\\Rightarrow ",
        K::Comma => ",\\allowbreak\\,",
        K::Star => "{*}",
        K::Hole => "{?}",
        K::Step => "\\leadsto ",
        K::Times => "\\times ",
        K::Plus => "+",
        K::Iff => "\\leftrightarrow ",
        K::Not => "\\neg ",
        K::Bar => "\\mid ",
        K::Ellipsis => "\\ldots ",
        _ => return None,
    })
}

fn spaces_itself(kind: K) -> bool {
    let is_relation = matches!(kind, K::Subtype | K::Tilde | K::Turnstile | K::Implies | K::Equals);
    let is_operator = matches!(kind, K::Step | K::Times | K::Plus | K::Iff | K::Not | K::Bar);
    is_relation
        || is_operator
        || matches!(kind, K::Arrow | K::And | K::Colon | K::Comma | K::Forall | K::Exists)
}

/// Digits that end a name of one letter are its subscript, as on paper.
fn name(name: &str) -> String {
    let digit =
        |c: char| ('₀'..='₉').zip('0'..='9').find(|pair| pair.0 == c).map_or(c, |pair| pair.1);
    let name: String = name.chars().map(digit).collect();
    let stem = name.trim_end_matches(['\'', '′']);
    let primes = "'".repeat(name[stem.len()..].chars().count());
    let letters = stem.trim_end_matches(|c: char| c.is_ascii_digit());
    let spelt = |word: &str| word.chars().map(math_character).collect::<String>();
    let stem = match letters.chars().count() {
        1 if letters == stem => spelt(stem),
        1 => format!("{}_{{{}}}", spelt(letters), &stem[letters.len()..]),
        _ if stem.starts_with(|c: char| c.is_ascii_uppercase()) => {
            format!("\\mathsf{{{}}}", spelt(stem))
        }
        _ => format!("\\mathit{{{}}}", spelt(stem)),
    };
    if primes.is_empty() { stem } else { format!("{{{stem}}}{primes}") }
}

fn math_character(c: char) -> String {
    match c {
        '{' | '}' | '_' | '#' | '$' | '%' | '&' => format!("\\{c}"),
        '\\' => "\\backslash ".to_owned(),
        '\'' | '′' => "{}'".to_owned(),
        '…' => "\\ldots ".to_owned(),
        '-' => "\\mbox{-}".to_owned(),
        _ if c.is_ascii_graphic() && !matches!(c, '^' | '~' | '"') => c.to_string(),
        // These are the letters that every font encoding can build.
        'À'..='ÿ' if !"Ð×Þð÷þ".contains(c) => format!("\\textit{{{c}}}"),
        _ => in_math(c)
            .unwrap_or_else(|| format!("{}{:04X}{}", CODE_POINT.0, c as u32, CODE_POINT.1)),
    }
}

/// Prose as LaTeX text, for the body of a [`latex_document`](super::latex_document).
pub fn latex_text(prose: &str) -> String {
    let escape = |c: char| match c {
        '{' | '}' | '_' | '#' | '$' | '%' | '&' => format!("\\{c}"),
        '\\' => "\\textbackslash{}".to_owned(),
        '^' => "\\textasciicircum{}".to_owned(),
        '~' => "\\textasciitilde{}".to_owned(),
        // Braces stop ligatures, and stop a bracket from being read as an optional argument.
        '<' | '>' | '[' | ']' | '`' => format!("{{{c}}}"),
        _ if c.is_control() || (c.is_whitespace() && !is_text(c)) => " ".to_owned(),
        _ => in_math(c).map_or(c.to_string(), |math| format!("\\ensuremath{{{math}}}")),
    };
    prose.chars().map(escape).collect()
}

/// An explanation as LaTeX paragraphs, with its code as mathematics.
pub fn latex_blocks(blocks: &[Block]) -> String {
    let math = |source: &str| format!("${}$", latex_math(source));
    let prose = |line: &str| -> String {
        let pieces = line.split('`').enumerate();
        pieces
            .map(|(at, piece)| if at % 2 == 1 { math(piece) } else { latex_text(piece) })
            .collect()
    };
    let mut out = String::new();
    for block in blocks {
        for line in Block::plain(std::slice::from_ref(block)).lines().filter(|it| !it.is_empty()) {
            let indent = (line.len() - line.trim_start().len()) / 2;
            let line =
                if matches!(block, Block::Code(_)) { math(line) } else { prose(line.trim()) };
            out += &format!("\\noindent\\hspace*{{{indent}em}}{line}\\par\n");
        }
        out += "\\medskip\n";
    }
    out
}

/// Code as LaTeX text in a typewriter font, with every character as it was typed.
pub fn latex_code(code: &str) -> String {
    let escape = |c: char| match c {
        // `--` would become a dash, and `,,` a quotation mark.
        '-' | ',' => format!("{c}{{}}"),
        '\'' => "\\textquotesingle{}".to_owned(),
        '`' => "\\textasciigrave{}".to_owned(),
        ' ' => "\\ ".to_owned(),
        _ => latex_text(c.encode_utf8(&mut [0; 4])),
    };
    format!("\\texttt{{{}}}", code.chars().map(escape).collect::<String>())
}

/// The characters that a [`latex_document`](super::latex_document) may show as their code points,
/// because pdflatex has no font for them.
pub fn latex_missing_characters(document: &str) -> BTreeSet<char> {
    let in_formulas = document.split(CODE_POINT.0).skip(1).filter_map(|rest| {
        char::from_u32(u32::from_str_radix(rest.split_once(CODE_POINT.1)?.0, 16).ok()?)
    });
    document.chars().filter(|&c| !is_text(c)).chain(in_formulas).collect()
}
