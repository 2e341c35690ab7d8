//! Derivations as they are shown: short, within any width, and tied to their subterms.

use itype_analysis::render::{Figure, View};
use itype_analysis::{Control, Document, Settings};
use itype_syntax::Style;

use crate::open;

const SWAP: &str = "system fsub\ntype Pair A B = forall R. (A -> B -> R) -> R\n\
                    $0goal forall A B. Pair A B -> Pair B A";

fn shown(marked: &str, view: View, width: usize) -> String {
    let (document, cursor) = open(marked);
    let derivation =
        document.explain(document.item_at(cursor).unwrap(), &Control::default()).derivation;
    Figure::new(&derivation.unwrap()).text(view, Style::Ascii, width)
}

#[test]
fn flags_and_a_tree_with_named_contexts() {
    let lets = "system ml\nassume plus : Real -> Real -> Real\n$0#infer let id = \\x. x in \\y. plus (id y) y";
    let all =
        [shown(SWAP, View::Fitting, 70), shown(SWAP, View::Tree, 70), shown(lets, View::Flags, 70)];
    insta::assert_snapshot!(all.join("\n"));
}

#[test]
fn aliases_stay_folded_in_every_family() {
    for system in ["intersection", "rank2", "simple"] {
        let goal = format!(
            "system {system}\ntype Endo t = t -> t\n$0goal Endo (Endo a) -> (b -> a) -> a -> Endo a"
        );
        let text = shown(&goal, View::Full, 0);
        assert!(
            text.lines().next().unwrap().contains(": Endo (Endo a) -> (b -> a) -> a -> Endo a "),
            "{text}"
        );
    }
    // In `a -> a -> b`, `a -> a` is no type.
    let text = shown("type Endo t = t -> t\n$0goal (a -> a -> b) -> Endo a", View::Full, 0);
    assert!(text.contains(": (a -> a -> b) -> Endo a "), "{text}");
}

#[test]
fn every_example_fits_a_narrow_window() {
    let mut figures = 0;
    for file in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../../examples")).unwrap() {
        let Ok(text) = std::fs::read_to_string(file.unwrap().path()) else { continue };
        let settings = Settings { budget: 300_000, ..Settings::default() };
        let document = Document::checked("", text, &std::collections::BTreeMap::new(), &settings);
        for asked in document.questions() {
            let Some(derivation) = document.explain(asked.number, &Control::default()).derivation
            else {
                continue;
            };
            let text = Figure::new(&derivation).text(View::Fitting, Style::Unicode, 60);
            assert!(text.lines().all(|line| line.chars().count() <= 60), "{text}");
            figures += 1;
        }
    }
    assert!(figures > 50);
}

#[test]
fn each_step_knows_its_subterm() {
    let subterms = |marked: &str| {
        let (document, cursor) = open(marked);
        let subjects = document.panel(cursor, &Control::default()).unwrap().subjects;
        let text = subjects.computed.as_deref().unwrap_or(document.text());
        let mut parts: Vec<_> = subjects.spans.iter().flatten().map(|&span| &text[span]).collect();
        parts.dedup();
        (subjects.computed.is_some(), parts.join(" | "))
    };
    let parts = "\\f x. f x | x. f x | f x | f | x".to_owned();
    for system in ["intersection", "rank2", "ml", "simple"] {
        let ty = "(a -> b) -> a -> b";
        assert_eq!(
            subterms(&format!("system {system}\n$0goal {ty} = \\f x. f x")),
            (false, parts.clone())
        );
        assert_eq!(
            subterms(&format!("system {system}\n$0def d : {ty} = (\\f x. f x)")),
            (false, parts.clone())
        );
    }
    assert_eq!(subterms("goal (a -> b) -> a -> b"), (true, parts));
    assert_eq!(
        subterms("system fsub\n$0#infer /\\X. \\x : X. x"),
        (false, "/\\X. \\x : X. x | \\x : X. x | x".into())
    );
}
