//! The features in `simple` and `hm`.

use itype_analysis::{Block, Control, render};
use itype_syntax::Style;

use crate::{actions, hover, side_by_side};

#[test]
fn subterms_types_and_holes() {
    insta::assert_snapshot!(hover::check(&[
        "system simple\n#infer \\f x. f ($0f x)",
        "system simple\ngoal a * b -> a = \\p. $0fst p",
        "system simple\ngoal a + b -> b + a = \\s. case s of inl x => inr x | inr $0y => inl y",
        "system simple\ngoal a * b -> b * a = \\p. (fst p, snd $0p)",
        "system simple\ngoal not a $0+ b <-> c",
        "system simple\ngoal (a -> b) -> a -> b = \\f x. $0? ?",
        "system simple\ngoal a + b -> b + a = \\s. $0?",
        "system hm\n#infer let $0i = \\x. x in i i",
        "system hm\n#infer let i = \\x. x in $0i ()",
        "system hm\ndef $0swap = \\p. (snd p, fst p)",
    ]));
}

#[test]
fn answers_and_refinements() {
    insta::assert_snapshot!(actions::check(&[
        "system simple\n$0goal a * a -> a",
        "system simple\ngoal a * b -> b * a = \\p. $0?",
        "system simple\ngoal a + b -> b + a = \\s. $0?",
        "system simple\ngoal (a -> b) -> a -> b + c = \\f x. inl ($0? ?)",
        "system hm\natom L : * -> *\nassume nil : forall t. L t\nassume cons : forall t. t -> L t -> L t\ngoal a -> L a = \\x. $0?",
        "system hm\ndef $0k = \\x y. x",
    ]));
}

#[test]
fn explanations() {
    let inputs = [
        "system hm\n#principal \\y. let i = \\x. x in i (i y)",
        "system simple\n#principal \\f. (f (), f (inl ()))",
        "system simple\n#unify a -> b ~ b * c -> Unit",
        "system simple\ngoal not (a * b) -> not a + not b",
        "system simple\n#countermodel a + not a = {b} ({b}, {a, b})",
        "system simple\noption assist = check\ngoal a + not a",
        "system intersection\ngoal a -> b -> a & b",
        "system intersection\ngoal (a & b -> c) -> a -> b -> c",
    ];
    insta::assert_snapshot!(side_by_side(&inputs, |document, _| {
        let (item, control) = (document.items().len() - 1, Control::default());
        let explanation = document.explain(item, &control);
        let tree = explanation.derivation.map(|it| render::text(&it, Style::Ascii));
        let model = document.model(item, &control).map(|it| render::model_text(&it));
        [Some(Block::plain(&explanation.blocks)), tree, model]
            .into_iter()
            .flatten()
            .collect::<Vec<_>>()
            .join("\n\n")
    }));
}

#[test]
fn a_drawn_model_has_each_world_over_its_predecessor_and_clear_of_its_neighbours() {
    let text = "system simple\n#countermodel a + not a = {} ({a} ({a, long}, {a}), {b} ({a, b}))";
    let model = crate::open(text).0.model(1, &Control::default()).unwrap();
    let places = Vec::from_iter(model.worlds.iter().map(|world| (world.row, world.column)));
    assert_eq!(
        (model.width, &places[..]),
        (38, &[(0, 19), (1, 13), (2, 8), (2, 21), (1, 32), (2, 32)][..])
    );
    assert_eq!(render::model_html(&model).matches("<line").count(), 5);
    assert_eq!(render::model_latex(&model).matches("\\oval").count(), 6);
}
