use itype_analysis::{Control, Edit};
use itype_syntax::Span;

pub(crate) fn check(inputs: &[&str]) -> String {
    crate::side_by_side(inputs, |document, cursor| {
        let actions = document.actions(Span::at(cursor), &Control::default());
        let result =
            |edits| Edit::apply(edits, document.text(), document.span()).replace('\n', " ⏎ ");
        actions
            .iter()
            .map(|action| {
                format!("{}: {}\n  {}\n", action.kind.name(), action.title, result(&action.edits))
            })
            .collect()
    })
}

#[test]
fn answers() {
    insta::assert_snapshot!(check(&[
        "$0goal a -> a -> a -- a comment",
        "goal (α → β) → α → β = $0?",
        "assume x, f : c\n$0goal (a -> b) -> a -> b",
        "assume empty : a\n$0goal a",
        "$0goal a -> b",
        "$0#subtype a & b <: a",
        "$0#eval (\\x y. x) y",
    ]));
}

#[test]
fn holes() {
    insta::assert_snapshot!(check(&[
        "goal ((a -> a) -> b) -> b = \\f. f $0?",
        "goal (a -> a -> c) & (b -> b -> c) -> a -> b -> c = \\f x y. f $0? ?",
        "$0goal (a -> b -> c) -> a -> b -> c = \\f x y. f ? ?",
        "goal a -> a -> a = \\x x. $0?",
        "def k : a -> b -> a = \\x. $0?",
        "goal a -> b = \\x. $0?",
    ]));
}

#[test]
fn fixes() {
    insta::assert_snapshot!(check(&[
        "goal a $0--> a",
        "$0// note",
        "assume apply : a\ngoal a = $0aplpy",
        "#rank a & b = $02",
        "goal a -> b -> a = \\x y. $0y",
        "section s\n  --- Too high.\n  @points 2\n  type T = (a $0& b -> c) -> d\nend",
        "option budget = 1\n$0goal a -> a",
        "type T = (a $0-> b & c) -> d -> e & f",
        "type T = d & (a $0-> b & c)",
    ]));
}
