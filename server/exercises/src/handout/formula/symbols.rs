//! The symbols, fonts and accents that a formula may name.

use std::collections::HashMap;
use std::sync::LazyLock;

use itype_analysis::render::latex_text;
use itype_syntax::LATEX_SYMBOLS;

/// Names beside the one by which LaTeX is asked for a character.
#[rustfmt::skip]
const SYNONYMS: &[(&str, char)] = &[
    ("ne", '≠'), ("ge", '≥'), ("gets", '←'), ("implies", '⟹'), ("iff", '⟺'), ("vDash", '⊨'),
    ("dots", '…'), ("ldots", '…'), ("colon", ':'), ("prime", '′'), ("varepsilon", 'ε'),
    ("lbrace", '{'), ("rbrace", '}'), ("vert", '|'), ("backslash", '\\'), ("Box", '□'),
    ("llbracket", '⟦'), ("rrbracket", '⟧'), ("coloneqq", '≔'), ("emptyset", '∅'),
];

/// Each symbol that a handout can show, by its command: the inverse of [`command_for`].
static BY_NAME: LazyLock<HashMap<String, char>> = LazyLock::new(|| {
    let greek_and_symbols = ('¬'..='÷').chain('Α'..='ϵ').chain('ℂ'..='⋿').chain('⌀'..='⌟');
    let others = ('■'..='★').chain(['♭', '♮', '♯', '✓']).chain('⟂'..='⟼').chain('⨀'..='⪰');
    let name = |c| Some((command_for(c)?.strip_prefix('\\')?.trim_end().to_owned(), c));
    // Where two characters have one command, the lower is the usual one.
    greek_and_symbols.chain(others).rev().filter_map(name).collect()
});

/// How LaTeX writes a character outside ASCII in mathematics.
pub(super) fn command_for(c: char) -> Option<String> {
    let text = latex_text(c.encode_utf8(&mut [0; 4]));
    Some(text.strip_prefix("\\ensuremath{")?.strip_suffix('}')?.to_owned())
}

pub(super) fn named(name: &str) -> Option<char> {
    let synonym = SYNONYMS.iter().find(|it| it.0 == name).map(|it| it.1);
    let of_the_language = || LATEX_SYMBOLS.iter().find(|it| it.0 == name)?.1.chars().next();
    synonym.or_else(of_the_language).or_else(|| BY_NAME.get(name).copied())
}

/// Whether it is a raised or lowered character, or a prime.
pub(super) fn is_script(c: char) -> bool {
    command_for(c).is_some_and(|command| command.starts_with("{}"))
}

/// Whether it is a relation, an arrow or a binary operator.
pub(super) fn is_infix(c: char) -> bool {
    let is_in_blocks = matches!(c, '←'..='⋭' | '⟵'..='⟿' | '⩽'..='⪰');
    "+-=<>:×÷±".contains(c) || (is_in_blocks && !"∀∃∄∅∂∇∞∑∏√∫⊤⊥⋀⋁⋂⋃".contains(c))
}

#[derive(Clone, Copy)]
pub(super) struct Font {
    /// Also its class in HTML.
    pub command: &'static str,
    /// Its `A` in Unicode, if a browser needs that to show it.
    pub alphabet: Option<char>,
}

pub(super) fn font(name: &str) -> Option<Font> {
    let (command, alphabet) = match name {
        "mathrm" => ("mathrm", None),
        "mathit" | "textit" => ("mathit", None),
        "mathbf" | "textbf" => ("mathbf", None),
        "mathsf" | "textsf" => ("mathsf", None),
        "mathtt" | "texttt" => ("mathtt", None),
        "mathbb" => ("mathbb", Some('𝔸')),
        "mathcal" => ("mathcal", Some('𝒜')),
        _ => return None,
    };
    Some(Font { command, alphabet })
}

/// A capital in the alphabet that starts at `first`. Unicode had some of them earlier, elsewhere.
pub(super) fn in_alphabet(first: char, capital: char) -> char {
    let (plain, earlier) = if first == '𝔸' {
        ("CHNPQRZ", "ℂℍℕℙℚℝℤ")
    } else {
        ("BEFHILMR", "ℬℰℱℋℐℒℳℛ")
    };
    let earlier = plain.chars().zip(earlier.chars()).find(|it| it.0 == capital).map(|it| it.1);
    earlier.or_else(|| (first..).nth(capital as usize - 'A' as usize)).unwrap_or(capital)
}

/// The command of an accent, which is also its class in HTML.
pub(super) fn accent(name: &str) -> Option<&'static str> {
    ["overline", "bar", "hat", "tilde", "vec"].into_iter().find(|&it| it == name)
}
