//! Text that is unfinished or wrong: the context at the cursor, hover, completion and lenses.

use itype_analysis::{Block, Control};

use crate::open;

const COMPOSE: &str = "goal (b -> c) -> (a -> b) -> a -> c = ";

fn needed(marked: &str) -> String {
    let (document, cursor) = open(marked);
    let rows = document.goal_view(cursor, &Control::default()).unwrap().rows;
    let rows = rows.iter().map(|row| format!("{} |- {}", row.context.join(", "), row.needed));
    rows.collect::<Vec<_>>().join("; ")
}

fn labels(marked: &str) -> Vec<String> {
    let (document, cursor) = open(marked);
    document.completions(cursor, &Control::default()).into_iter().map(|it| it.label).collect()
}

#[test]
fn the_context_and_the_needed_type_at_any_place_of_any_term() {
    for system in ["intersection", "bcd", "rank2", "ml", "simple", "hm"] {
        for (term, ty) in [
            ("\\f g x$0", "c"),
            ("\\f g x. $0", "c"),
            ("\\f g x.\n  $0\ngoal a", "c"),
            ("\\f g x. f $0", "b"),
            ("\\f g x. f ($0", "b"),
            ("\\f g x. f ($0)", "b"),
            ("\\f g x. f (g $0", "a"),
            ("\\f g x. f (g oo$0", "a"),
            ("\\f g x. f (g x$0)", "a"),
            ("\\f g x. f ($0g x)", "b"),
            ("\\f g x. $0f (g x)", "c"),
            ("\\f g x. f (g $0f)", "a"),
            ("\\f g x. f (g $0x oops", "b"),
        ] {
            let shown = needed(&format!("system {system}\n{COMPOSE}{term}"));
            let context = "f : b -> c, g : a -> b, x : a";
            // With an argument too many, the checkers differ in how far they get.
            let is_near = term.ends_with("oops") && shown.starts_with(context);
            assert!(is_near || shown == format!("{context} |- {ty}"), "{system}: {term}: {shown}");
        }
    }
}

#[test]
fn arguments_that_are_missing_or_wrong_do_not_hide_the_one_at_the_cursor() {
    for system in ["intersection", "rank2", "ml", "simple"] {
        let goal =
            format!("system {system}\nassume f : a -> b -> c -> d\nassume g : e -> a\ngoal d = ");
        assert_eq!(needed(&format!("{goal}f $0")), " |- a", "{system}");
        assert_eq!(needed(&format!("{goal}f (g $0")), " |- e", "{system}");
        assert_eq!(needed(&format!("{goal}f oops $0")), " |- b", "{system}");
        assert_eq!(needed(&format!("{goal}f g $0 oops")), " |- b", "{system}");
    }
}

#[test]
fn every_prefix_of_an_answer_has_a_context() {
    for (statement, answer) in [
        (COMPOSE, "λf g x. let y = g x in f (y)"),
        ("def both : a & (a -> b) -> b = ", "\\x. x x"),
        (
            "system simple\ngoal a + b -> (b + a) * Unit = ",
            "\\s. (case s of inl x => inr x | inr y => inl y, ())",
        ),
        (
            "system fsub\ngoal forall A <: {n : Nat}. A -> Nat = ",
            "/\\A <: {n : Nat}. \\r : A. if true then r.n else (/\\X. 0) [A]",
        ),
        (
            "system fomega\ngoal forall F : * -> *. forall A. F A -> F A = ",
            "/\\F : * -> *. /\\A. \\x : F A. x",
        ),
    ] {
        for (end, _) in answer.char_indices().chain([(answer.len(), ' ')]) {
            let (typed, rest) = answer.split_at(end);
            assert!(needed(&format!("{statement}{typed}$0")).contains("|-"), "{statement}{typed}");
            assert!(
                needed(&format!("{statement}{typed}$0{rest}")).contains("|-"),
                "{typed}$0{rest}"
            );
        }
    }
    assert_eq!(
        needed("system fsub\ngoal forall A. A -> A = /\\A. \\x : A. $0"),
        "A <: Top, x : A |- A"
    );
    assert_eq!(needed("goal (a -> a) & (b -> b) = \\x. $0"), "x : a |- a; x : b |- b");
    assert_eq!(needed("#check \\x. x$0 : a -> b"), "x : a |- b");
    assert_eq!(needed("option assist = none\ngoal a -> a = \\x. $0"), "");
}

#[test]
fn hover_and_completion_see_an_unfinished_term() {
    let hover = |marked: &str| {
        let (document, cursor) = open(marked);
        Block::plain(&document.hover(cursor).unwrap().blocks)
    };
    assert_eq!(hover(&format!("{COMPOSE}\\f g x. f ($0g")), "g : a -> b");
    assert!(hover(&format!("{COMPOSE}\\f g $0x.")).starts_with("x : a"));
    assert!(hover(&format!("{COMPOSE}\\f g x. f ($0oops")).ends_with("|- ? : b"));
    assert_eq!(labels(&format!("{COMPOSE}\\f g x. f ($0")), ["g", "x", "f"]);
}

#[test]
fn completion_offers_fields_after_a_dot_and_nothing_for_a_new_name() {
    let record = "system fsub\natom R <: {wide : Nat, inner : {tall : Bool}}\nassume rec : R\n";
    assert_eq!(labels(&format!("{record}#infer rec.$0")), ["wide", "inner"]);
    assert_eq!(labels(&format!("{record}#infer succ (rec.wi$0")), ["wide", "inner"]);
    assert_eq!(labels(&format!("{record}goal R -> Bool = \\r : R. r.inner.$0")), ["tall"]);
    assert_eq!(labels(&format!("{record}#check rec.$0")), ["wide", "inner"]);
    assert!(labels(&format!("{record}#infer \\r : R.$0")).contains(&"rec".to_owned()));
    for unfinished in
        ["goal p -> q -> p = \\u v$0. u", "#eval let v$0", "type T v$0", "assume u, v$0"]
    {
        assert_eq!(labels(&format!("assume value : p\n{unfinished}")), [""; 0], "{unfinished}");
    }
    assert_eq!(labels("system simple\nassume value : p\n#infer \\s. case s of inl v$0"), [""; 0]);
    assert_eq!(labels("system fsub\ntype Value = Nat\n#infer /\\V$0"), [""; 0]);
    assert_eq!(labels("system fsub\ntype Value = Nat\n#infer \\x : V$0")[0], "Value");
}

#[test]
fn a_symbol_with_just_the_typed_name_comes_first() {
    for (name, symbol) in [("l", "λ"), ("b", "β"), ("alpha", "α"), ("le", "≤"), ("r", "→")] {
        let (document, cursor) = open(&format!("goal \\{name}$0"));
        assert_eq!(document.completions(cursor, &Control::default())[0].edit.text, symbol);
    }
}

#[test]
fn a_goal_keeps_its_lens_through_every_key() {
    let item = format!("{COMPOSE}\\f g x. f (g x)");
    for end in "goal".len()..=item.len() {
        assert_eq!(open(&item[..end]).0.lenses(&Control::default()).len(), 1, "{}", &item[..end]);
    }
}

#[test]
fn a_sheet_tells_what_is_answered() {
    let (document, cursor) = open(
        "option assist = check\n@exercise a goal a = empty\n@exercise b #subtype a <: a = yes\n\
         @exercise c #count a -> a = 1\n@exercise d goal a -> a = \\x. x\n@exercise e goal a -> a = \\x. $0?\n\
         @exercise f #rank a = ?\n@exercise g goal a -> b = \\x. x\n@exercise h goal a -> a = \\x.",
    );
    let standings: Vec<_> = document.exercises().iter().map(|it| it.standing).collect();
    assert_eq!(
        standings,
        ["answered", "answered", "answered", "correct", "open", "open", "wrong", "error"]
    );
    assert_eq!(
        document.lenses(&Control::default())[0].title,
        "8 exercises, 8 points in all · 4 answered"
    );
    let verdict = document.goal_view(cursor, &Control::default()).unwrap().verdict;
    assert_eq!(Block::plain(&verdict), "Each `?` is still to be filled.");
}

#[test]
fn hover_names_the_conjunct_that_is_used_and_explains_keywords() {
    let hover = |marked: &str| {
        let (document, cursor) = open(marked);
        Block::plain(&document.hover(cursor).unwrap().blocks)
    };
    for system in ["intersection", "intersection_plain", "bcd"] {
        let plus =
            format!("system {system}\nassume plus : (i -> i -> i) & (r -> r -> r)\nassume x : r\n");
        assert!(
            hover(&format!("{plus}goal r = $0plus x x")).contains("at the conjunct `r -> r -> r`.")
        );
    }
    assert!(hover("goal a & (a -> b) -> b = \\x. x $0x").contains("at the conjunct `a`."));
    assert!(hover("#sub$0type a <:").ends_with("#subtype a & b <: a = yes"));
    assert!(hover("system fsub\n$0assume x : Top").ends_with("assume f : Top -> Top"));
}
