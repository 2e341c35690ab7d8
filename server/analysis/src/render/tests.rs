use std::process::Command;

use itype_calculi::Derivation;
use itype_syntax::Style;

use super::*;

fn rule(name: &'static str, conclusion: &str, premises: Vec<Derivation>) -> Derivation {
    Derivation::new(name, conclusion.to_owned(), premises)
}

fn self_application() -> Derivation {
    let context = "x : a & (a -> b) |- x";
    let axiom = || rule("Ax", &format!("{context} : a & (a -> b)"), vec![]);
    let half = |ty| rule("&E", &format!("{context} : {ty}"), vec![axiom()]);
    let body = rule("->E", &format!("{context} x : b"), vec![half("a -> b"), half("a")]);
    rule("->I", "|- \\x. x x : a & (a -> b) -> b", vec![body])
}

fn tower(height: usize) -> Derivation {
    (0..height).fold(rule("Refl", "a <: a", vec![]), |top, _| rule("Trans", "a <: a", vec![top]))
}

#[test]
fn text_is_an_outline() {
    insta::assert_snapshot!(text(&self_application(), Style::Unicode), @r"
    ⊢ λx. x x : a ∧ (a → b) → b   (→I)
    └ x : a ∧ (a → b) ⊢ x x : b   (→E)
      ├ x : a ∧ (a → b) ⊢ x : a → b   (∧E)
      │ └ x : a ∧ (a → b) ⊢ x : a ∧ (a → b)   (Ax)
      └ x : a ∧ (a → b) ⊢ x : a   (∧E)
        └ x : a ∧ (a → b) ⊢ x : a ∧ (a → b)   (Ax)
    ");
}

#[test]
fn html_escapes_all_text() {
    let page = html_page(&rule("<i>", "<script> \"</div>\" & a <: b", vec![]));
    assert!(!page.contains("<script") && !page.contains("<i>"), "{page}");
    assert_eq!(page.matches("<div").count(), page.matches("</div>").count());
}

#[test]
fn a_deep_derivation_is_shown_whole_at_linear_size() {
    let deep = tower(30_000);
    let figure = Figure::new(&deep);
    let flags = [
        figure.text(View::Flags, Style::Ascii, 80),
        figure.latex(View::Fitting),
        figure.html(View::Fitting),
    ];
    for shown in [text(&deep, Style::Ascii), latex(&deep), html(&deep)].into_iter().chain(flags) {
        assert_eq!(shown.matches("Trans").count(), 30_000);
        assert!(shown.len() < 300 * 30_000);
    }
}

#[test]
fn latex_compiles_whatever_the_shape_and_the_names() {
    let leaves = |count| (0..count).map(|n| rule("Ax", &format!("a{n} <: Top"), vec![])).collect();
    let names =
        "τ₁₂'' : x_1'y & Ωmega |- /\\X <: {é : ж}. let 型 = ? in 型.ą [X] : * … ^ % $ ~ \"#\"";
    let premises = vec![
        self_application(),
        rule("SA-Rcd", names, leaves(5)),
        rule("&I", &"forall X. X -> ".repeat(500), leaves(12)),
        tower(40),
    ];
    let prose = latex_text("Żółć, ж, 型, α ≤ β, \\input{x} 100% #1 a_b ^^5c ~ $");
    let derivation = rule("<:", "a <: b", premises);
    let views =
        [View::Full, View::Tree, View::Flags].map(|view| Figure::new(&derivation).latex(view));
    let document = latex_document("", &(prose + &views.concat()));

    let missing = latex_missing_characters(&document);
    assert!(missing.contains(&'ж') && missing.contains(&'型') && !missing.contains(&'ż'));
    typeset(&document);
}

/// The text of the PDF that pdflatex makes.
fn typeset(document: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("page.tex"), document).unwrap();
    let run = |program, arguments: &[&str]| {
        let run = Command::new(program).args(arguments).current_dir(&folder).output();
        let run = run.expect("this test needs pdflatex, bussproofs and pdftotext");
        let log = String::from_utf8_lossy(&run.stdout).into_owned();
        assert!(run.status.success() && !log.contains("Overfull"), "{log}");
        log
    };
    run("pdflatex", &["-interaction=nonstopmode", "-halt-on-error", "page.tex"]);
    run("pdftotext", &["page.pdf", "-"])
}

#[test]
fn every_character_that_is_not_reported_missing_is_set() {
    let all = ('\u{a0}'..='\u{ffff}').chain('𝐀'..='𝟿').map(|c| latex_text(&c.to_string()));
    let known: Vec<String> = all.filter(|text| latex_missing_characters(text).is_empty()).collect();
    let shown = typeset(&latex_document("\\raggedright", &known.join(" ")));
    assert!(!shown.contains("[U+"), "{shown}");
    assert!("∈⊆∨∪≡↔∅".chars().all(|symbol| shown.contains(symbol)), "{shown}");
}

#[test]
fn code_has_no_ligatures() {
    let code = "a -- b --- ,, 'c'' !` << >>";
    assert!(typeset(&latex_document("", &latex_code(code))).starts_with(code));
}

#[test]
fn the_symbols_at_either_end_of_a_rule_name_are_mathematics() {
    let labels = ["->I", "Top->", "TA-Var"].map(|rule| latex::label(rule).replace(' ', ""));
    assert_eq!(labels, ["$\\to$I", "Top$\\to$", &latex_text("TA-Var")]);
}
