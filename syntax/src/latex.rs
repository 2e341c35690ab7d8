//! Symbols by their LaTeX names.

/// Each LaTeX command, without its backslash, and the character that it names.
#[rustfmt::skip]
pub const LATEX_SYMBOLS: &[(&str, &str)] = &[
    ("to", "→"), ("rightarrow", "→"), ("longrightarrow", "⟶"), ("Rightarrow", "⇒"),
    ("wedge", "∧"), ("land", "∧"), ("cap", "∩"), ("times", "×"), ("vee", "∨"), ("lor", "∨"),
    ("neg", "¬"), ("lnot", "¬"), ("leftrightarrow", "↔"), ("iff", "↔"), ("leadsto", "⇝"),
    ("le", "≤"), ("leq", "≤"), ("leqslant", "⩽"), ("sim", "∼"), ("vdash", "⊢"),
    ("forall", "∀"), ("exists", "∃"), ("top", "⊤"), ("bot", "⊥"), ("lambda", "λ"), ("Lambda", "Λ"),
    ("alpha", "α"), ("beta", "β"), ("gamma", "γ"), ("delta", "δ"), ("epsilon", "ε"), ("zeta", "ζ"),
    ("eta", "η"), ("theta", "θ"), ("iota", "ι"), ("kappa", "κ"), ("mu", "μ"), ("nu", "ν"), ("xi", "ξ"),
    ("pi", "π"), ("rho", "ρ"), ("sigma", "σ"), ("tau", "τ"), ("upsilon", "υ"), ("varphi", "φ"),
    ("phi", "φ"), ("chi", "χ"), ("psi", "ψ"), ("omega", "ω"),
    ("Gamma", "Γ"), ("Delta", "Δ"), ("Theta", "Θ"), ("Xi", "Ξ"), ("Pi", "Π"), ("Sigma", "Σ"),
    ("Phi", "Φ"), ("Psi", "Ψ"), ("Omega", "Ω"),
    ("_0", "₀"), ("_1", "₁"), ("_2", "₂"), ("_3", "₃"), ("_4", "₄"),
    ("_5", "₅"), ("_6", "₆"), ("_7", "₇"), ("_8", "₈"), ("_9", "₉"),
];
