use itype_analysis::Block;

pub(crate) fn check(inputs: &[&str]) -> String {
    crate::side_by_side(inputs, |document, cursor| {
        document.hover(cursor).map_or("nothing".into(), |hover| {
            format!("on `{}`:\n{}", &document.text()[hover.span], Block::plain(&hover.blocks))
        })
    })
}

#[test]
fn types() {
    insta::assert_snapshot!(check(&[
        "goal a $0-> b & c",
        "goal a -> b $0& c",
        "#rank α $0→ β ∧ γ",
        "--- Functions *to* itself.\ntype Endo t = t -> t & t\ngoal $0Endo a",
        "type $0Pair = a & b -> c",
        "atom Int <: Real\n#rank $0Int",
        "system intersection_plain\ngoal a $0-> b & c",
        "goal a\n$0\ngoal b",
    ]));
}

#[test]
fn questions() {
    insta::assert_snapshot!(check(&[
        "#subtype (a -> b) & (a -> c) $0<: a -> b & c",
        "#subtype a & b -> c $0<: a -> c = yes",
        "#equiv a & b $0~ a",
        "$0goal a -> a",
        "goal $0g : a -> a -> a",
        "$0goal (a -> a) -> a -> a = \\f x. f (f x)",
        "$0goal (a -> b) -> b",
        "system intersection_plain\n$0goal d & (a -> b & c) -> d & (a -> b)",
    ]));
}

#[test]
fn terms() {
    insta::assert_snapshot!(check(&[
        "goal (a -> a) & (b -> b) = \\x. $0x",
        "goal (a -> a) & (b -> b) = \\$0x. x",
        "assume p : a -> b\ngoal (a -> b) & (a & c -> c) = \\x. $0?",
        "assume p : a -> b\ngoal a -> b = \\x. $0p x",
        "goal a -> a = $0?",
        "assume x, z : c\ngoal x : a, f : a -> b |- b = f $0?",
    ]));
}
