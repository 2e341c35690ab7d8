//! Symbols by name: `\to` for `→`.

use itype_syntax::{LATEX_SYMBOLS, Span};

use super::{Completion, CompletionKind};
use crate::Edit;

/// The short names that users of Lean and Agda know, beside those of LaTeX.
#[rustfmt::skip]
const SHORT_NAMES: &[(&str, &str)] = &[
    ("l", "λ"), ("L", "Λ"), ("fun", "λ"), ("Gl", "λ"), ("GL", "Λ"), ("r", "→"), ("lr", "↔"),
    ("and", "∧"), ("or", "∨"), ("not", "¬"), ("i", "∩"), ("x", "×"), ("all", "∀"), ("ex", "∃"),
    ("a", "α"), ("b", "β"), ("g", "γ"), ("e", "ε"), ("m", "μ"), ("G", "Γ"), ("D", "Δ"),
    ("Ga", "α"), ("Gb", "β"), ("Gg", "γ"), ("Gd", "δ"), ("Ge", "ε"), ("Gr", "ρ"), ("Gs", "σ"),
    ("Gt", "τ"), ("Go", "ω"), ("GG", "Γ"), ("GD", "Δ"),
    ("0", "₀"), ("1", "₁"), ("2", "₂"), ("3", "₃"), ("4", "₄"),
    ("5", "₅"), ("6", "₆"), ("7", "₇"), ("8", "₈"), ("9", "₉"),
];

/// The symbols whose names start with `typed`, which stands with its backslash at `word`. One with
/// just that name comes first.
pub(super) fn completions(word: Span, typed: &str) -> Vec<Completion> {
    let names = LATEX_SYMBOLS.iter().chain(SHORT_NAMES);
    let mut names: Vec<_> = names.filter(|(name, _)| name.starts_with(typed)).collect();
    names.sort_by_key(|(name, _)| *name != typed);
    let complete = |(name, symbol): &(&str, &str)| Completion {
        label: format!("\\{name}"),
        kind: CompletionKind::Character,
        detail: Some((*symbol).to_owned()),
        edit: Edit::new(word, *symbol),
        snippet: None,
    };
    names.into_iter().map(complete).collect()
}
