//! What an action inserts is right where it lands.

use super::buffer::{each, list};
use super::editor::{Editor, SOLVE};

/// Solves at `cursor`, and expects that nothing is left to say about the file.
#[track_caller]
fn solved(text: &str, cursor: &str) -> String {
    let mut editor = Editor::start();
    let mut buffer = editor.open(text);
    editor.act(&mut buffer, cursor, SOLVE);
    assert_eq!(editor.marks(&buffer), [""; 0], "in {}", buffer.text);
    buffer.text
}

#[test]
fn bound_names_are_readable_and_follow_the_items_style() {
    assert_eq!(solved("goal (a -> b) -> a -> b", "goal"), "goal (a -> b) -> a -> b = \\f x. f x");
    assert_eq!(solved("goal α ∧ β → β", "goal"), "goal α ∧ β → β = λx. x");
}

#[test]
fn a_bound_name_captures_nothing() {
    let text = solved("assume x : b\ngoal a -> b", "goal");
    assert!(text.ends_with(". x") && !text.contains("\\x."), "{text}");
}

#[test]
fn a_hole_gets_parentheses_only_where_it_needs_them() {
    let goal = "goal (b -> c) -> (a -> b) -> a -> c = \\f g x.";
    assert_eq!(solved(&format!("{goal} f ?"), "?"), format!("{goal} f (g x)"));
    assert_eq!(solved(&format!("{goal} f (?)"), "?"), format!("{goal} f (g x)"));
    assert_eq!(solved(&format!("{goal} ?"), "?"), format!("{goal} f (g x)"));
}

#[test]
fn a_filling_is_not_fused_with_its_neighbours() {
    let goal = "goal (a -> b -> c) -> a -> b -> c = \\f x y.";
    assert_eq!(solved(&format!("{goal} f?y"), "?"), format!("{goal} f x y"));
}

#[test]
fn an_answer_goes_before_a_comment_or_a_semicolon() {
    assert_eq!(solved("goal a -> a -- easy\n", "goal"), "goal a -> a = \\x. x -- easy\n");
    assert_eq!(solved("#rank a & b; atom c", "#rank"), "#rank a & b = 1; atom c");
}

#[test]
fn a_name_that_is_hidden_is_not_used() {
    let mut editor = Editor::start();
    let buffer = editor.open("goal a -> b -> a = \\x x. ?");
    assert_eq!(editor.codes(&buffer), ["empty-goal"]);
    assert_eq!(each(&editor.actions(&buffer, "?", &[SOLVE]), "title"), [""; 0]);
}

#[test]
fn a_failed_search_leaves_the_hole_as_it_was() {
    let mut editor = Editor::start();
    for text in ["goal a -> b = \\x. ?", "option budget = 3\ngoal (a -> b) -> a -> b = \\f x. ?"] {
        let buffer = editor.open(text);
        editor.diagnostics(&buffer);
        for action in list(&editor.actions(&buffer, "?", &[])) {
            assert!(buffer.changed(&action["edit"]).ends_with(". ?"), "{action}");
        }
    }
}

#[test]
fn every_action_on_a_goal_or_hole_leaves_the_file_free_of_errors() {
    let mut editor = Editor::start();
    for (text, cursor) in [
        ("goal (a -> a) -> a -> a", "goal"),
        ("goal (a -> b -> c) -> a & b -> c = \\f x. f ? ?", "?"),
        ("goal (a -> b & c) -> a -> b = ?", "?"),
        ("system fsub\ngoal forall A B. (A -> B) -> A -> B", "goal"),
        ("system ml\ngoal (a -> b) -> a -> b", "goal"),
    ] {
        let buffer = editor.open(text);
        editor.diagnostics(&buffer);
        let actions = editor.actions(&buffer, cursor, &[]);
        assert_eq!(actions[0]["kind"], SOLVE, "in {text}");
        for action in list(&actions) {
            let after = editor.open_at("untitled:after", &buffer.changed(&action["edit"]));
            let codes = editor.codes(&after);
            assert!(codes.iter().all(|code| code == "open-goal"), "{codes:?} in {}", after.text);
        }
    }
}
