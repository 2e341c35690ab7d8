use itype_analysis::{Control, Edit};

fn labels(marked: &str) -> Vec<String> {
    let (document, cursor) = crate::open(marked);
    document
        .completions(cursor, &Control::default())
        .into_iter()
        .map(|completion| completion.label)
        .collect()
}

#[test]
fn names_in_scope_of_the_right_sort() {
    let context = "type T = a\nassume p : a\nsection s assume gone : a end\n";
    assert_eq!(labels(&format!("{context}goal g : b -> $0\nassume later : a")), ["b", "T"]);
    assert_eq!(labels(&format!("{context}#eval \\x y. ($0")), ["y", "x", "p"]);
    assert_eq!(labels(&format!("{context}goal b = $0")), ["p", "empty", "inhabited"]);
}

#[test]
fn in_a_hole_the_heads_that_fit_come_first() {
    let context = "assume no : d\nassume yes : b -> c\n";
    assert_eq!(labels(&format!("{context}goal a -> b -> c = \\x y. $0?")), ["yes", "y", "x", "no"]);
    assert_eq!(
        labels(&format!("{context}goal a -> b -> c = \\x y. ye$0")),
        ["yes", "y", "x", "no"]
    );
    assert_eq!(labels(&format!("{context}goal b -> a -> c = \\y x. yes $0"))[0], "y");
}

#[test]
fn keywords_are_those_of_the_system() {
    let has = |marked: &str, label: &str| labels(marked).iter().any(|offered| offered == label);
    assert!(has("$0", "goal") && has("goal a\n#no$0", "#normal"));
    assert!(has("system fsub\n#$0", "#join") && !has("system fsub\n#$0", "#normal"));
    assert!(has("system $0", "fomega"));
    assert_eq!(labels("option assist = $0"), ["full", "check", "none"]);
    assert_eq!(labels("goal a -- go$0"), [""; 0]);
}

#[test]
fn a_symbol_replaces_its_latex_name() {
    let (document, cursor) = crate::open("goal a \\t$0");
    let arrow = document
        .completions(cursor, &Control::default())
        .into_iter()
        .find(|completion| completion.label == "\\to")
        .unwrap();
    assert_eq!(Edit::apply(&[arrow.edit], document.text(), document.span()), "goal a →");
}
