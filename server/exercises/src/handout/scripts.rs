//! Cyrillic and Greek in a document for pdflatex, whose fonts have 256 letters at a time.
//!
//! Each run of such letters switches to its font encoding. A document loads only the encodings
//! that it uses, so one without these scripts needs no more packages.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use itype_analysis::render::{latex_document, latex_math, latex_missing_characters, latex_text};

struct Script {
    letters: &'static [RangeInclusive<char>],
    command: &'static str,
    preamble: &'static str,
}

/// The letters of Russian, Bulgarian, Ukrainian, Belarusian, Serbian, Macedonian and Kazakh.
/// Latin Modern has none of them, and Computer Modern is the same design.
const CYRILLIC: Script = Script {
    letters: &[
        'Ѐ'..='џ',
        'Ґ'..='ғ',
        'Қ'..='қ',
        'Ң'..='ң',
        'Ү'..='ұ',
        'Һ'..='һ',
        'Ә'..='ә',
        'Ө'..='ө',
    ],
    command: r"\cyrillicrun",
    preamble: r"\usepackage[T2A,T1]{fontenc}
\DeclareFontFamilySubstitution{T2A}{lmr}{cmr}
\DeclareFontFamilySubstitution{T2A}{lmss}{cmss}
\DeclareFontFamilySubstitution{T2A}{lmtt}{cmtt}
\DeclareRobustCommand{\cyrillicrun}[1]{{\fontencoding{T2A}\selectfont#1}}
",
};

/// The letters of modern Greek.
const GREEK: Script = Script {
    letters: &['Ά'..='Ά', 'Έ'..='Ί', 'Ό'..='Ό', 'Ύ'..='Ρ', 'Σ'..='ώ'],
    command: r"\greekrun",
    preamble: r"\usepackage[LGR,T1]{fontenc}
\DeclareRobustCommand{\greekrun}[1]{{\fontencoding{LGR}\selectfont#1}}
",
};

/// TeX's patterns are those of English, so other languages are better not hyphenated.
const NO_HYPHENATION: &str = "\\lefthyphenmin=62 \\tolerance=2000 \\frenchspacing\n";

impl Script {
    fn has(&self, c: char) -> bool {
        self.letters.iter().any(|range| range.contains(&c))
    }

    /// `body` with each run of this script's words in its command.
    fn mark_runs(&self, mut body: &str) -> String {
        let mut out = String::new();
        while let Some(start) = body.find(|c| self.has(c)) {
            let rest = &body[start..];
            let end = rest.find(|c| !self.has(c) && !" ,.-".contains(c)).unwrap_or(rest.len());
            let run = rest[..end].trim_end_matches(|c| !self.has(c));
            out.extend([&body[..start], self.command, "{", run, "}"]);
            body = &rest[run.len()..];
        }
        out + body
    }
}

/// Whether the letter is to be left as it is until [`document`] knows if the prose is Greek.
pub(super) fn is_greek(c: char) -> bool {
    GREEK.has(c)
}

/// Whether the letter is Greek and not a symbol of mathematics, as `ά` is and `λ` is not.
pub(super) fn is_greek_prose(c: char) -> bool {
    is_greek(c) && latex_text(&c.to_string()).starts_with(c)
}

fn is_accented_latin(c: char) -> bool {
    c.is_alphabetic()
        && ('À'..='ț').contains(&c)
        && latex_missing_characters(&c.to_string()).is_empty()
}

/// The whole document, and the characters that it shows as code points.
pub(super) fn document(preamble: &str, body: &str) -> (String, BTreeSet<char>) {
    let mut body = body.to_owned();
    // Mathematics has no such letters, so a name borrows them from the fonts of text.
    for c in latex_missing_characters(&body) {
        if CYRILLIC.has(c) || is_greek_prose(c) || is_accented_latin(c) {
            body = body.replace(&latex_math(&c.to_string()), &format!("\\textit{{{c}}}"));
        }
    }
    if !body.contains(is_greek_prose) {
        let symbol = |c: char| if is_greek(c) { latex_text(&c.to_string()) } else { c.to_string() };
        body = body.chars().map(symbol).collect();
    }
    let mut preamble = preamble.to_owned();
    let is_set = |c: char| CYRILLIC.has(c) || GREEK.has(c);
    // English borrows a `café` or a `Gödel`, but hardly a letter beyond Latin-1.
    if body.contains(|c| is_set(c) || (c > 'ÿ' && is_accented_latin(c))) {
        preamble += NO_HYPHENATION;
    }
    let mut missing = latex_missing_characters(&body);
    missing.retain(|&c| !is_set(c));
    if body.contains(is_set) {
        for script in [CYRILLIC, GREEK] {
            if body.contains(|c| script.has(c)) {
                preamble += script.preamble;
                body = script.mark_runs(&body);
            }
        }
        // An encoding declares its rarer letters too, and outside a run they would be errors.
        let code_point = |&c: &char| {
            format!("\\DeclareUnicodeCharacter{{{0:04X}}}{{\\texttt{{[U+{0:04X}]}}}}\n", c as u32)
        };
        preamble.extend(missing.iter().filter(|c| !c.is_ascii()).map(code_point));
    }
    // Only a letter that the fonts lack needs a fallback.
    let is_needless =
        |line: &str| line.strip_prefix("\\fallback{").is_some_and(|it| it.starts_with(is_set));
    let document = latex_document(&preamble, &body);
    (document.split_inclusive('\n').filter(|line| !is_needless(line)).collect(), missing)
}
