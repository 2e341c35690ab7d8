//! A derivation as proof trees of the `bussproofs` package.

use std::collections::BTreeSet;

use itype_calculi::Derivation;

use super::notation::latex_math;
use super::pieces::{Limits, Tree, is_one_piece, pieces};

/// The commands for a rule with one premise, with two, and so on.
const INFERENCES: [&str; 5] =
    ["UnaryInfC", "BinaryInfC", "TrinaryInfC", "QuaternaryInfC", "QuinaryInfC"];
const LIMITS: Limits = Limits { width: 120, height: 16, premises: INFERENCES.len() };
/// A judgement is cut off here, well before it outgrows a page or TeX's dimensions.
const MAX_CHARACTERS: usize = 2000;

/// The derivation as `prooftree` environments. They need the package `bussproofs`, and
/// `amssymb` if a name has a letter such as `ℕ`.
pub fn latex(derivation: &Derivation) -> String {
    let mut out = String::new();
    for (number, piece) in pieces(derivation, LIMITS).iter().enumerate() {
        out += "\\begin{prooftree}\n";
        draw(piece, number, &mut out);
        out += "\\end{prooftree}\n";
    }
    out
}

/// Whether the derivation is one tree on a page.
pub(super) fn fits(derivation: &Derivation) -> bool {
    is_one_piece(derivation, LIMITS)
}

/// The derivation as a whole document.
pub fn latex_page(derivation: &Derivation) -> String {
    latex_document("\\pagestyle{empty}\n", &latex(derivation))
}

/// A document for pdflatex in which proof trees shrink to the width of the page.
///
/// A character that the fonts lack is shown as its code point.
pub fn latex_document(preamble: &str, body: &str) -> String {
    let foreign: BTreeSet<char> = body.chars().filter(|c| !c.is_ascii()).collect();
    let fallback = |c: char| format!("\\fallback{{{c}}}{{{:04X}}}\n", c as u32);
    let fallbacks: String = foreign.into_iter().map(fallback).collect();
    let common = include_str!("preamble.tex");
    format!("{common}{fallbacks}{preamble}\\begin{{document}}\n{body}\\end{{document}}\n")
}

/// Writes `tree`, with the name of piece `number` at its root unless that is 0.
fn draw(tree: &Tree<'_>, number: usize, out: &mut String) {
    let piece = |number: usize| format!("\\mathcal{{D}}_{{{number}}}");
    match *tree {
        Tree::Elsewhere(first, last) => {
            let rest =
                if first < last { format!("\\;\\cdots\\;{}", piece(last)) } else { String::new() };
            *out += &format!("\\AxiomC{{${}{rest}$}}\n", piece(first));
        }
        Tree::Rule(rule, conclusion, ref premises) => {
            premises.iter().for_each(|premise| draw(premise, 0, out));
            if premises.is_empty() {
                *out += "\\AxiomC{}\n";
            }
            if number > 0 {
                *out += &format!("\\LeftLabel{{${} =$}}\n", piece(number));
            }
            let inference = INFERENCES[premises.len().saturating_sub(1)];
            *out += &format!("\\RightLabel{{\\scriptsize {}}}\n", label(rule));
            *out += &format!("\\{inference}{{{}}}\n", judgement(conclusion));
        }
    }
}

/// A rule's name: its symbols as mathematics, and its words upright.
pub(super) fn label(rule: &str) -> String {
    let is_word = |c: char| c.is_ascii_alphanumeric() || c == ' ';
    let (before, rest) = rule.split_at(rule.find(is_word).unwrap_or(rule.len()));
    let (words, after) = rest.split_at(rest.trim_end_matches(['-', '>', '&']).len());
    let math = |symbols: &str| match symbols {
        "" => String::new(),
        _ => format!("${}$", latex_math(symbols)),
    };
    math(before) + &super::latex_text(words) + &math(after)
}

/// A judgement or a part of one, between dollars.
pub(super) fn formula(source: &str) -> String {
    match source.char_indices().nth(MAX_CHARACTERS) {
        Some((end, _)) => format!("${}$", latex_math(&format!("{}…", &source[..end]))),
        None => format!("${}$", latex_math(source)),
    }
}

fn judgement(source: &str) -> String {
    let math = formula(source);
    if source.chars().count() > LIMITS.width {
        format!("\\parbox[t]{{\\linewidth}}{{\\centering {math}}}")
    } else {
        math
    }
}
