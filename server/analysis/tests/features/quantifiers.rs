//! What the editor shows in `fsub`, `fsub_full` and `fomega`.

use itype_analysis::{Block, Control, Document, Edit, render};
use itype_syntax::{Span, Style};

const BOUNDED: &str = "system fsub\natom A <: {a : Nat}\natom B <: A\ntype Endo X = X -> X\n";
const FULL: &str = "system fsub_full\ntype Not S = forall X <: S. X\n";
const OVERLOADED: &str = "system fomega\natom Int, Real\natom List, Tree : * -> *\n\
    assume plus : for X in Int, Real. X -> X -> X\nassume one : Int\nassume t : Tree Int\n\
    assume map : for F in List, Tree. forall A B. (A -> B) -> F A -> F B\ntype Twice F A = F (F A)\n";

/// The declarations once, and then each input with what `show` makes of it after them.
fn check(declarations: &str, inputs: &[&str], show: fn(&Document, u32) -> String) -> String {
    let case = |input: &&str| {
        let shown = crate::side_by_side(&[&format!("{declarations}{input}")], show);
        shown[declarations.len()..].to_owned()
    };
    format!("{declarations}\n{}", inputs.iter().map(case).collect::<String>())
}

fn hover(document: &Document, cursor: u32) -> String {
    document.hover(cursor).map_or("nothing".into(), |hover| Block::plain(&hover.blocks))
}

fn explanation(document: &Document, _: u32) -> String {
    let explanation = document.explain(document.items().len() - 1, &Control::default());
    let derivation = explanation
        .derivation
        .as_ref()
        .map(|derivation| render::text(derivation, Style::Ascii))
        .unwrap_or_default();
    format!("{}\n{derivation}", Block::plain(&explanation.blocks))
}

fn actions(document: &Document, cursor: u32) -> String {
    let item = document.items().last().unwrap().span;
    let actions = document.actions(Span::at(cursor), &Control::default());
    let edited =
        actions.iter().map(|action| (action, Edit::apply(&action.edits, document.text(), item)));
    edited.map(|(action, text)| format!("{}: {text}\n", action.kind.name())).collect()
}

#[test]
fn hover_in_fsub() {
    insta::assert_snapshot!(check(
        BOUNDED,
        &[
            "#expose $0B",
            "#subtype forall X <: B. $0X <: Top",
            "#subtype forall Y $0X <: B. X <: Top",
            "#subtype $0Endo A <: Top",
            "#infer /\\$0X <: B. \\x : X. x",
            "#infer \\f : Endo B. \\b : B. f$0 b",
            "#infer \\f : Endo B. \\b : B. (f b).$0a",
            "#check \\b : B. $0if true then b else {a = 0, b = 0} : B -> Top",
            "#infer \\p : {exists X <: A, X}. let {X, $0x} = p in x",
            "#infer \\p : {exists X <: A, X}. $0let {X, x} = p in x",
            "#infer /\\X. \\x : X. $0/\\X. x",
            "def $0id = \\f : Endo A. f",
            "goal forall X <: A. X -> {l : X, r : Nat} = /\\Y <: A. \\y : Y. {l = $0?, r = ?}",
            "#subtype {f : A -> B} $0<: {f : Top -> A}",
            "#subtype forall X. X $0<: forall X <: A. X = no",
            "$0#check \\x : B. x : A -> A",
        ],
        hover
    ));
}

#[test]
fn hover_in_fomega() {
    insta::assert_snapshot!(check(
        OVERLOADED,
        &[
            "#infer $0plus one one",
            "#infer \\x : Int, Real. $0plus x x",
            "#infer \\x : Int, Real. plus $0x one",
            "#infer $0map [Int] [Int] (plus one) t",
            "#check \\x : Int & Real. $0x : Int & Real -> Real",
            "#kind Twice$0 (List & Tree)",
            "#kind Twice $0(List & Tree) Int",
            "#kind \\$0F. F Int",
            "#infer /\\$0F. \\x : F Int. x",
            "type $0Both = for F in List, Tree. F Int",
            "type Apply F = $0F Int",
            "goal for X in Int, Real. X -> X = \\x : Int, Real. plus x $0?",
            "#subtype Int -> Int & Real $0<: Int -> Int",
        ],
        hover
    ));
}

#[test]
fn explanations_in_fsub() {
    insta::assert_snapshot!(check(
        BOUNDED,
        &[
            "#subtype forall X <: B. A -> X <: forall Y <: B. Y -> {}",
            "#expose B",
            "#check /\\X <: Endo Nat. \\y : X. y 5 : forall X <: Endo Nat. X -> Top",
            "#infer let {X, x} = {*Nat, 0} as {exists X, X} in x",
            "#join {a : B, b : B}, {a : A, c : A}",
            "goal B -> Nat = \\b : B. b.a",
        ],
        explanation
    ));
}

#[test]
fn explanations_in_fsub_full() {
    insta::assert_snapshot!(check(
        FULL,
        &[
            "#subtype Not Top <: Not Nat",
            "option budget = 100000\natom X0 <: forall X. Not (forall Y <: X. Not Y)\n#subtype X0 <: forall X1 <: X0. Not X1",
            "#infer \\p : {exists X, X}. let {X, x} = p in x",
            "goal forall A B. (forall R. (A -> R) -> (B -> R) -> R) -> A",
        ],
        explanation
    ));
}

#[test]
fn explanations_in_fomega() {
    insta::assert_snapshot!(check(
        OVERLOADED,
        &[
            "#infer \\x : Int, Real. plus x x",
            "#check (/\\X. \\x : X. x) [Int] one : Int",
            "#kind for F in List, Tree. forall A. F A",
            "#subtype Int & Real <: Real",
            "#infer \\x : Int, Real. x one",
        ],
        explanation
    ));
}

#[test]
fn actions_on_holes_and_defs() {
    insta::assert_snapshot!(check(
        BOUNDED,
        &[
            "$0goal forall X. (X -> A) -> X -> A",
            "goal forall X. (B -> X) -> B -> {l : X} = /\\Y. \\f : B -> Y. \\x : B. $0?",
            "goal forall X Y. Endo Y -> Y -> {l : Y} = /\\X X. \\x : Endo X. $0?",
            "goal forall X Y. X -> X = /\\X X. $0?",
            "def $0twice = \\f : Endo A. \\x : A. f (f x)",
        ],
        actions
    ));
}
