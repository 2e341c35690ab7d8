//! The characters outside ASCII that pdflatex can set, as mathematics or as text.

use std::ops::RangeInclusive;

use itype_syntax::LATEX_SYMBOLS;

/// The usual symbols that the language itself does not have, in LaTeX with `amssymb`.
#[rustfmt::skip]
const SYMBOLS: &[(char, &str)] = &[
    // Sets and relations.
    ('∈', r"\in"), ('∉', r"\notin"), ('∋', r"\ni"), ('⊂', r"\subset"), ('⊃', r"\supset"),
    ('⊆', r"\subseteq"), ('⊇', r"\supseteq"), ('⊊', r"\subsetneq"), ('⊋', r"\supsetneq"),
    ('⊈', r"\nsubseteq"), ('⊉', r"\nsupseteq"), ('⊄', r"\not\subset"), ('⊅', r"\not\supset"),
    ('∌', r"\not\ni"), ('∅', r"\emptyset"), ('⌀', r"\varnothing"), ('∪', r"\cup"),
    ('⋃', r"\bigcup"), ('⋂', r"\bigcap"), ('⊎', r"\uplus"), ('∖', r"\setminus"),
    ('∁', r"\complement"), ('℘', r"\wp"), ('ℵ', r"\aleph"), ('≠', r"\neq"), ('≥', r"\geq"),
    ('⩾', r"\geqslant"), ('≦', r"\leqq"), ('≧', r"\geqq"), ('≰', r"\nleq"), ('≱', r"\ngeq"),
    ('≮', r"\nless"), ('≯', r"\ngtr"), ('≪', r"\ll"), ('≫', r"\gg"), ('≲', r"\lesssim"),
    ('≳', r"\gtrsim"), ('≡', r"\equiv"), ('≢', r"\not\equiv"), ('≈', r"\approx"),
    ('≉', r"\not\approx"), ('≃', r"\simeq"), ('≅', r"\cong"), ('≇', r"\ncong"), ('≁', r"\nsim"),
    ('≍', r"\asymp"), ('≐', r"\doteq"), ('≜', r"\triangleq"), ('≔', r"\mathrel{:=}"),
    ('≕', r"\mathrel{=:}"), ('⩴', r"\mathrel{::=}"), ('∷', r"\mathrel{::}"), ('∶', r"\mathrel{:}"),
    ('≝', r"\stackrel{\mathrm{def}}{=}"), ('≟', r"\stackrel{?}{=}"), ('∝', r"\propto"),
    ('≺', r"\prec"), ('≻', r"\succ"), ('⪯', r"\preceq"), ('⪰', r"\succeq"), ('≼', r"\preccurlyeq"),
    ('≽', r"\succcurlyeq"), ('⊏', r"\sqsubset"), ('⊐', r"\sqsupset"), ('⊑', r"\sqsubseteq"),
    ('⊒', r"\sqsupseteq"), ('⋢', r"\not\sqsubseteq"), ('⊲', r"\lhd"), ('⊳', r"\rhd"),
    ('⊴', r"\unlhd"), ('⊵', r"\unrhd"), ('◁', r"\triangleleft"), ('▷', r"\triangleright"),
    ('▹', r"\triangleright"), ('∣', r"\mid"), ('∤', r"\nmid"), ('∥', r"\parallel"), ('⟂', r"\perp"),
    ('⋈', r"\bowtie"),
    // Logic.
    ('∨', r"\vee"), ('¬', r"\neg"), ('⋀', r"\bigwedge"), ('⋁', r"\bigvee"), ('∄', r"\nexists"),
    ('⊣', r"\dashv"), ('⊨', r"\models"), ('⊧', r"\models"), ('⊩', r"\Vdash"), ('⊬', r"\nvdash"),
    ('⊭', r"\nvDash"), ('⊮', r"\nVdash"), ('∴', r"\therefore"), ('∵', r"\because"),
    ('□', r"\square"), ('◻', r"\square"), ('◇', r"\Diamond"), ('◊', r"\lozenge"),
    ('■', r"\blacksquare"), ('∎', r"\blacksquare"), ('✓', r"\checkmark"),
    // Arrows.
    ('←', r"\leftarrow"), ('↔', r"\leftrightarrow"), ('↑', r"\uparrow"), ('↓', r"\downarrow"),
    ('↕', r"\updownarrow"), ('⇐', r"\Leftarrow"), ('⇔', r"\Leftrightarrow"), ('⇑', r"\Uparrow"),
    ('⇓', r"\Downarrow"), ('⟵', r"\longleftarrow"), ('⟷', r"\longleftrightarrow"),
    ('⟸', r"\Longleftarrow"), ('⟹', r"\Longrightarrow"), ('⟺', r"\Longleftrightarrow"),
    ('↦', r"\mapsto"), ('⟼', r"\longmapsto"), ('↠', r"\twoheadrightarrow"),
    ('↞', r"\twoheadleftarrow"), ('↣', r"\rightarrowtail"), ('↪', r"\hookrightarrow"),
    ('↩', r"\hookleftarrow"), ('⇝', r"\rightsquigarrow"), ('↝', r"\rightsquigarrow"),
    ('⇀', r"\rightharpoonup"), ('↾', r"\upharpoonright"), ('⇉', r"\rightrightarrows"),
    ('⇄', r"\rightleftarrows"), ('⇛', r"\Rrightarrow"), ('⊸', r"\multimap"), ('↛', r"\nrightarrow"),
    ('↚', r"\nleftarrow"), ('↮', r"\nleftrightarrow"), ('⇏', r"\nRightarrow"),
    ('⇎', r"\nLeftrightarrow"), ('↗', r"\nearrow"), ('↘', r"\searrow"), ('↙', r"\swarrow"),
    ('↖', r"\nwarrow"),
    // Operators.
    ('×', r"\times"), ('÷', r"\div"), ('±', r"\pm"), ('∓', r"\mp"), ('∗', r"\ast"), ('⋆', r"\star"),
    ('★', r"\bigstar"), ('∘', r"\circ"), ('∙', r"\bullet"), ('⋅', r"\cdot"), ('⋄', r"\diamond"),
    ('⊕', r"\oplus"), ('⊖', r"\ominus"), ('⊗', r"\otimes"), ('⊙', r"\odot"), ('⊓', r"\sqcap"),
    ('⊔', r"\sqcup"), ('⨆', r"\bigsqcup"), ('⨁', r"\bigoplus"), ('⨂', r"\bigotimes"),
    ('∑', r"\sum"), ('∏', r"\prod"), ('∐', r"\coprod"), ('∫', r"\int"), ('√', r"\surd"),
    ('∂', r"\partial"), ('∇', r"\nabla"), ('∆', r"\Delta"), ('∞', r"\infty"), ('△', r"\triangle"),
    ('♯', r"\sharp"), ('♭', r"\flat"), ('♮', r"\natural"), ('−', "-"), ('′', "{}'"), ('″', "{}''"),
    // Brackets and dots.
    ('⟨', r"\langle"), ('⟩', r"\rangle"), ('⌊', r"\lfloor"), ('⌋', r"\rfloor"), ('⌈', r"\lceil"),
    ('⌉', r"\rceil"), ('⌜', r"\ulcorner"), ('⌝', r"\urcorner"), ('⟦', r"\mathopen{[\![}"),
    ('⟧', r"\mathclose{]\!]}"), ('⟪', r"\langle\!\langle"), ('⟫', r"\rangle\!\rangle"),
    ('⋯', r"\cdots"), ('⋮', r"\vdots"), ('⋱', r"\ddots"),
    // Letters.
    ('ϵ', r"\epsilon"), ('ϑ', r"\vartheta"), ('ϕ', r"\phi"), ('ϖ', r"\varpi"), ('ϱ', r"\varrho"),
    ('ς', r"\varsigma"), ('ϰ', r"\varkappa"), ('Υ', r"\Upsilon"), ('ℓ', r"\ell"),
    ('ℕ', r"\mathbb{N}"), ('ℤ', r"\mathbb{Z}"), ('ℚ', r"\mathbb{Q}"), ('ℝ', r"\mathbb{R}"),
    ('ℂ', r"\mathbb{C}"), ('ℙ', r"\mathbb{P}"), ('ℍ', r"\mathbb{H}"), ('ℬ', r"\mathcal{B}"),
    ('ℰ', r"\mathcal{E}"), ('ℱ', r"\mathcal{F}"), ('ℋ', r"\mathcal{H}"), ('ℐ', r"\mathcal{I}"),
    ('ℒ', r"\mathcal{L}"), ('ℳ', r"\mathcal{M}"), ('ℛ', r"\mathcal{R}"), ('ο', "o"), ('ℎ', "h"),
];

/// Raised and lowered characters, each with the operator that places it and with its plain form.
const SCRIPTS: [(char, &str, &str); 2] = [
    ('^', "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ᵃᵇᶜᵈᵉᶠⁱʲᵏˡᵐⁿᵖʳˢᵗˣʸᵀ", "0123456789+-=()abcdefijklmnprstxyT"),
    ('_', "₊₋₌₍₎ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ", "+-=()aehijklmnoprstuvx"),
];

/// Where Unicode's mathematical alphabets start. Each has `A` to `Z` and then `a` to `z`, of which
/// LaTeX has so many in that font.
const ALPHABETS: [(char, &str, usize); 7] = [
    ('𝐀', "mathbf", 52),
    ('𝐴', "mathit", 52),
    ('𝒜', "mathcal", 26),
    ('𝔄', "mathfrak", 52),
    ('𝔸', "mathbb", 26),
    ('𝖠', "mathsf", 52),
    ('𝙰', "mathtt", 52),
];

/// What LaTeX reads by itself in text with the T1 font encoding: the Latin letters of Europe, and
/// punctuation. The gaps are letters such as `Ħ`, which that encoding can't build.
#[rustfmt::skip]
const TEXT: &[RangeInclusive<char>] = &[
    '\u{a0}'..='ĥ', 'Ĩ'..='ķ', 'Ĺ'..='ľ', 'Ł'..='ň', 'Ŋ'..='ť', 'Ũ'..='ž', 'ƒ'..='ƒ', 'Ǆ'..='ǔ',
    'Ǣ'..='ǣ', 'Ǧ'..='ǫ', 'Ș'..='ț', 'ẞ'..='ẞ', '‐'..='‖', '‘'..='‚', '“'..='„', '†'..='•',
    '…'..='…', '‰'..='‱', '‹'..='※', '€'..='€', '℃'..='℃', '№'..='№', '™'..='™', '␣'..='␣',
    '◦'..='◦', 'ﬀ'..='ﬆ',
];

/// Whether pdflatex sets the character in text as it stands.
pub(super) fn is_text(c: char) -> bool {
    c.is_ascii() || TEXT.iter().any(|range| range.contains(&c))
}

/// The character in mathematics, if LaTeX has a way to write it.
pub(super) fn in_math(c: char) -> Option<String> {
    if c.is_ascii() {
        return None;
    }
    let symbol =
        || SYMBOLS.iter().find(|&&(symbol, _)| symbol == c).map(|(_, math)| format!("{math} "));
    of_the_language(c).or_else(symbol).or_else(|| script(c)).or_else(|| styled_letter(c))
}

fn of_the_language(c: char) -> Option<String> {
    let command = LATEX_SYMBOLS.iter().find(|(_, symbol)| symbol.starts_with(c))?.0;
    Some(match command {
        "leqslant" => "\\le ".to_owned(),
        _ if command.starts_with('_') => format!("{{}}{command}"),
        _ => format!("\\{command} "),
    })
}

fn script(c: char) -> Option<String> {
    SCRIPTS.iter().find_map(|(operator, placed, plain)| {
        let (_, plain) = placed.chars().zip(plain.chars()).find(|&(placed, _)| placed == c)?;
        Some(format!("{{}}{operator}{{{plain}}}"))
    })
}

fn styled_letter(c: char) -> Option<String> {
    let place = |first: char| (c as usize).checked_sub(first as usize);
    let latin = ALPHABETS.iter().find_map(|&(first, font, letters)| {
        let letter = ('A'..='Z').chain('a'..='z').take(letters).nth(place(first)?)?;
        Some(format!("\\{font}{{{letter}}}"))
    });
    latin.or_else(|| in_math(('α'..='ω').nth(place('𝛼')?)?))
}
