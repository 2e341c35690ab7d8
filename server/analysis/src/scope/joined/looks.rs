//! What the spelling of a name says, by itself, about whether it is one name or several.

use itype_syntax::letters;

use crate::scope::spelling::unstyled;

/// No one joins more variables than this.
const MAX_LETTERS: usize = 16;

/// Letters that textbooks take in order for variables of one sort.
const SEQUENCES: [&str; 11] =
    ["abcde", "fgh", "ijk", "mn", "pqr", "uvwxyz", "ABCDE", "MNPQR", "UVWXYZ", "αβγδε", "ρστ"];

/// Letters that spell no word in any order: the usual variables, combinators and metavariables.
const ALPHABETS: [&str; 4] = ["fghuvwxyz", "SKI", "MNPQ", "ωΩ"];

/// Names from programming that are too short, or too poor in vowels, to pass for words by spelling.
const ABBREVIATIONS: [&str; 62] = [
    "at", "by", "do", "el", "eq", "ex", "ff", "fn", "ge", "go", "gt", "hd", "hi", "id", "if", "in",
    "it", "ix", "le", "lo", "lt", "mk", "mu", "ne", "no", "nu", "of", "ok", "on", "op", "or", "pi",
    "tl", "tm", "to", "tt", "ty", "up", "cdr", "cmp", "cnt", "ctx", "dbl", "dst", "fls", "fst",
    "lhs", "lst", "msg", "nth", "prd", "ptr", "rhs", "scc", "snd", "sqr", "src", "str", "tmp",
    "try", "sqrt", "why",
];

/// How a name of several letters looks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Looks {
    /// Like nothing but variables side by side: `xyz`, `ab`, `nfx`, `x₁x₂`.
    Variables,
    /// Like either: `tf`, `qq`, `nsz`.
    Neutral,
    /// Like a word: `acc`, `fst`, `xs`.
    Word,
}

impl Looks {
    /// How `name` looks, unless it has one letter or too many.
    pub(super) fn of(name: &str) -> Option<Self> {
        if !has_several_letters(name) {
            return None;
        }
        let bare: String =
            letters(&unstyled(name)).filter_map(|letter| letter.chars().next()).collect();
        let lower = bare.to_lowercase();
        let are_all_marked =
            letters(name).all(|letter| letter.ends_with(|c: char| !c.is_alphabetic()));
        let has_underscore_in_word =
            name.split('_').skip(1).any(|rest| rest.starts_with(char::is_alphabetic));
        // `xs`, `ys` and `xss` are lists.
        let is_plural = lower.trim_end_matches('s').chars().count() == 1 && bare.ends_with('s');
        // Church numerals take a function and a start: `mnfx`.
        let after_numerals = bare.trim_start_matches(['m', 'n']);
        let is_numeral = after_numerals == "fx";
        let has_vowel = lower.contains(['a', 'e', 'i', 'o', 'u']) || !lower.is_ascii();
        Some(if has_underscore_in_word || is_plural || ABBREVIATIONS.contains(&lower.as_str()) {
            Self::Word
        } else if are_all_marked
            || is_numeral
            || SEQUENCES.iter().any(|sequence| sequence.contains(&bare))
            || ALPHABETS.iter().any(|alphabet| bare.chars().all(|c| alphabet.contains(c)))
        {
            Self::Variables
        } else if bare.chars().count() > 2 && has_vowel {
            Self::Word
        } else {
            Self::Neutral
        })
    }
}

/// Whether `name` has as many letters as someone might join.
pub(super) fn has_several_letters(name: &str) -> bool {
    (2..=MAX_LETTERS).contains(&letters(name).take(MAX_LETTERS + 1).count())
}

/// A binder seldom lists a variable twice.
pub(super) fn repeats_a_letter(name: &str) -> bool {
    letters(name)
        .enumerate()
        .any(|(at, letter)| letters(name).take(at).any(|earlier| earlier == letter))
}
