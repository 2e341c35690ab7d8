//! Files as people save them: an edit of the server's leaves every other byte alone.

use serde_json::json;

use super::editor::{Editor, SOLVE};

#[test]
fn any_line_ending_with_or_without_a_last_one_or_a_byte_order_mark() {
    let mut editor = Editor::start();
    for [first, second] in [["\n"; 2], ["\r\n"; 2], ["\r"; 2], ["\r", "\r\n"], ["\r\n", "\n"]] {
        for (mark, last) in [("", first), ("", ""), ("\u{feff}", second)] {
            let file =
                |answer| format!("{mark}goal b = y{first}-- c{second}goal a -> a{answer}{last}");
            let mut buffer = editor.open(&file(""));
            editor.act(&mut buffer, "a -> a", SOLVE);
            assert_eq!(buffer.text, file(" = \\x. x"));
            assert_eq!(editor.marks(&buffer), ["unknown-name: y"]);
        }
    }
}

#[test]
fn new_lines_end_as_the_files_do() {
    let mut editor = Editor::start();
    for ending in ["\n", "\r\n", "\r"] {
        let goal = "goal (a & b -> c) -> c -> c = \\f x. x";
        let mut buffer = editor.open(&format!("atom a{ending}{goal}{ending}"));
        editor.act(&mut buffer, "&", "quickfix.itype.raise-rank");
        assert_eq!(buffer.text, ["atom a", "option rank = 3", goal, ""].join(ending));
    }
}

#[test]
fn other_separators_end_no_line() {
    let mut editor = Editor::start();
    let mut buffer = editor.open("/* \u{b}\u{c}\u{85}\u{2028}\u{2029} */ goal a = x\ngoal a = y");
    editor.replace(&mut buffer, "y", "z");
    assert_eq!(editor.marks(&buffer), ["unknown-name: x", "unknown-name: z"]);
}

#[test]
fn an_edit_may_join_cr_and_lf_into_one_ending() {
    let mut editor = Editor::start();
    let mut buffer = editor.open("atom a\r-- gone\ngoal a = x");
    editor.replace(&mut buffer, "-- gone", "");
    editor.replace(&mut buffer, "x", "y");
    assert_eq!(editor.marks(&buffer), ["unknown-name: y"]);
}

#[test]
fn delete_all_and_retype() {
    let mut editor = Editor::start();
    let text = "goal α → α = λx. y\r\n";
    let mut buffer = editor.open(text);
    editor.edit(&mut buffer, 0..text.len(), "");
    assert_eq!(editor.diagnostics(&buffer), json!([]));
    for (at, char) in text.char_indices() {
        editor.edit(&mut buffer, at..at, &char.to_string());
    }
    assert_eq!(editor.marks(&buffer), ["unknown-name: y"]);
}
