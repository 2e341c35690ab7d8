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
    for shown in [text(&deep, Style::Ascii), latex(&deep), html(&deep)] {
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
    let document = latex_document("", &(prose + &latex(&rule("<:", "a <: b", premises))));

    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("tree.tex"), document).unwrap();
    let mut pdflatex = Command::new("pdflatex");
    pdflatex.args(["-interaction=nonstopmode", "-halt-on-error", "tree.tex"]).current_dir(&folder);
    let run = pdflatex.output().expect("this test needs pdflatex and bussproofs");
    let log = String::from_utf8_lossy(&run.stdout);
    assert!(run.status.success() && !log.contains("Overfull"), "{log}");
}
