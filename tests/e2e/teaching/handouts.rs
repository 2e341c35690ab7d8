//! A handout says what the master's prose says.

use super::Class;

pub(super) fn with_prose(prose: &str) -> Class {
    let comments: String = prose.lines().map(|line| format!("--- {line}\n")).collect();
    Class::new(&format!("{comments}@exercise e goal a -> a\n"))
}

pub(super) fn words(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn a_list_keeps_its_numbers() {
    let class = with_prose("4. four\n5. five\n9. nine\n   1. inner\n   1. again");
    let shown = words(&class.typeset(&[]));
    assert!(shown.contains("4. four 5. five 9. nine 1. inner 2. again"), "{shown}");
    let page = words(&class.sheet(&["--format", "html"]));
    let list = r#"<ol start="4"> <li>four</li> <li>five</li> <li value="9">nine<ol> <li>inner</li> <li>again"#;
    assert!(page.contains(list), "{page}");
}

#[test]
fn code_keeps_its_hyphens() {
    let class = with_prose("# On `--check`\nEnd with `-- so`, pages 1--2.\n\n    x --- y");
    let shown = class.typeset(&[]);
    for expected in ["On --check", "-- so", "1–2", "x --- y"] {
        assert!(shown.contains(expected), "{expected} is not in {shown}");
    }
}

#[test]
fn a_reason_ends_in_one_full_stop() {
    let class = Class::new("@exercise e goal (a -> b) -> b\n@exercise s #subtype a <: b\n");
    let page = class.sheet(&["--solutions", "--format", "html"]);
    let paragraphs: Vec<&str> = page.lines().filter(|line| line.starts_with("<p>")).collect();
    assert!(paragraphs.len() > 4, "{page}");
    for paragraph in paragraphs {
        let text = paragraph.strip_suffix("</p>").unwrap();
        assert!(
            text.strip_suffix(['.', '?', ':']).is_some_and(|rest| !rest.ends_with(['.', ':'])),
            "{text}"
        );
    }
}

#[test]
fn mathematical_symbols_are_set() {
    let class = with_prose("x ∈ Γ ⊆ Δ, A ∨ ¬B ≠ ∅, `M ↠ N`, ⟦ℕ⟧ ⊨ xⁿ, café");
    let shown = class.typeset(&[]);
    assert!(shown.contains('∈') && shown.contains('⊆') && !shown.contains("U+"), "{shown}");
    assert_eq!(class.0.run(&["sheet", "master.itype", "--format", "latex"]).err, "");
}

#[test]
fn a_character_that_latex_lacks_gets_a_warning() {
    for class in [with_prose("型"), Class::new("@exercise e goal 型 -> 型")] {
        let sheet = |format| class.0.run(&["sheet", "master.itype", "--format", format]);
        let latex = sheet("latex");
        assert!(
            latex.status == 0 && latex.err.contains("code points in place of `型` (U+578B)"),
            "{latex:?}"
        );
        assert_eq!(sheet("html").err, "");
    }
}

#[test]
fn formulas_are_set_and_prices_are_not() {
    let class = with_prose(
        r"Let $\Gamma \vdash M_1^{n+1} : \sigma \to \tau$, $x' \in \mathbb{N}$, $a \not\le b$, $y₁^2''$.

$$\frac{\mathsf{FV}(\vec x) \subseteq \overline{A}}{\max \{ \text{if so} \}}$$

It costs $5 and $6, or $7-$8.",
    );
    let shown = words(&class.typeset(&[]));
    for expected in ["⊢", "σ → τ", "⊆", "if so", "It costs $5 and $6, or $7-$8."] {
        assert!(shown.contains(expected), "{expected} is not in {shown}");
    }
    let page = class.0.run(&["sheet", "master.itype", "--format", "html"]);
    assert_eq!(page.err, "");
    for expected in ["<var>M</var><sub>1</sub><sup>", "ℕ", "≰", "It costs $5 and $6, or $7-$8."]
    {
        assert!(page.out.contains(expected), "{expected} is not in {}", page.out);
    }
}

#[test]
fn no_formula_or_cell_runs_a_command() {
    let class = with_prose(
        r"$\input{x}$ $^^5cinput x$ $a}\input{x}{$ $\text{\input x}$ $\operatorname{<script>}$ $a%#&$ $x^2^3$

| <script> | \input{x} & |
| --- | --- |
| *a | $$\end{document}$$ |
| [b] | $$<script>$$ |",
    );
    let shown = class.typeset(&[]);
    assert!(
        shown.contains(r"$\input{x}$") && shown.contains("*a") && shown.contains("Exercise 1"),
        "{shown}"
    );
    let page = class.0.run(&["sheet", "master.itype", "--format", "html"]);
    assert!(!page.out.contains("<script"), "{}", page.out);
    assert!(
        page.err.contains(r"$\input{x}$ is shown as it is typed: `\input` is not"),
        "{}",
        page.err
    );
}

#[test]
fn a_table_is_set_and_a_wide_one_wraps() {
    let long = "many words ".repeat(30);
    let class = with_prose(&format!(
        "| term | type |\n| :-: | --: |\n| `\\x. x` | $a \\to a$ |\n\n| one | two |\n|---|---|\n| {long} | {long} |"
    ));
    let shown = class.typeset(&[]);
    assert!(shown.contains("term") && !shown.contains('|'), "{shown}");
    let page = class.sheet(&["--format", "html"]);
    assert!(
        page.contains(r#"<tr><th class="centre">term</th><th class="right">type</th></tr>"#),
        "{page}"
    );
}
