//! Columns count what was negotiated, and no position is an error.

use serde_json::json;

use super::buffer::list;
use super::editor::Editor;

fn in_each_encoding(test: impl Fn(Editor)) {
    for encoding in ["utf-8", "utf-16", "utf-32"] {
        let editor = Editor::declaring(json!({"general": {"positionEncodings": [encoding]}}));
        assert_eq!(editor.capabilities["positionEncoding"], encoding);
        test(editor);
    }
}

#[test]
fn a_client_that_names_no_encoding_gets_utf16() {
    assert_eq!(Editor::start().capabilities["positionEncoding"], "utf-16");
}

#[test]
fn wide_characters_before_a_diagnostic_and_an_edit() {
    in_each_encoding(|mut editor| {
        let mut buffer = editor.open("/* 😀 */ goal 𝛼 → 𝛼 = λ𝑥. 𝑦");
        assert_eq!(editor.marks(&buffer), ["unknown-name: 𝑦"]);
        editor.replace(&mut buffer, "𝑦", "𝑥");
        assert_eq!(editor.marks(&buffer), [""; 0]);
    });
}

#[test]
fn hover_at_every_column() {
    in_each_encoding(|mut editor| {
        let buffer = editor.open("goal 𝛼 ∧ (𝛼 → β) → β = λ𝑥. 𝑥 𝑥 -- 😀\n");
        let mut last = json!(null);
        for character in 0..buffer.text.len() as u64 + 5 {
            let position = json!({"line": 0, "character": character});
            let params = json!({"textDocument": buffer.id(), "position": position});
            let hover = editor.request("textDocument/hover", params);
            match buffer.places().find(|&(_, place)| place == (0, character)) {
                None => assert_eq!(hover, last, "column {character} is no place of its own"),
                Some((offset, _)) if buffer.text[offset..].starts_with(['𝛼', 'β', '𝑥']) => {
                    let name = buffer.text[offset..].chars().next().unwrap();
                    assert_eq!(buffer.bytes(&hover["range"]), offset..offset + name.len_utf8());
                }
                Some(_) => {}
            }
            last = hover;
        }
    });
}

#[test]
fn reversed_split_and_overlong_ranges_in_edits() {
    let range = |from: (u32, u32), to: (u32, u32)| {
        let position = |(line, character)| json!({"line": line, "character": character});
        json!({"start": position(from), "end": position(to)})
    };
    let mut editor = Editor::start();
    let mut buffer = editor.open("goal a = 𝑥𝑦 junk\r\n-- end");
    let changes = json!([
        {"range": range((0, 999), (0, 13)), "text": ""},
        {"range": range((0, 10), (0, 12)), "text": "z"},
        {"range": range((7, 7), (u32::MAX, u32::MAX)), "text": "\ngoal a = w"},
    ]);
    editor.send_changes(&mut buffer, changes);
    buffer.text = "goal a = z𝑦\r\n-- end\ngoal a = w".into();
    assert_eq!(editor.marks(&buffer), ["unknown-name: z𝑦", "unknown-name: w"]);
}

#[test]
fn a_reversed_range_gets_the_same_actions() {
    let mut editor = Editor::start();
    let buffer = editor.open("goal a -> a");
    let mut actions = |from, to| {
        let range = json!({"start": buffer.position(from), "end": buffer.position(to)});
        let context = json!({"diagnostics": []});
        let params = json!({"textDocument": buffer.id(), "range": range, "context": context});
        editor.request("textDocument/codeAction", params)
    };
    let forwards = actions(0, 11);
    assert!(!list(&forwards).is_empty());
    assert_eq!(actions(11, 0), forwards);
}

#[test]
fn an_error_at_the_very_end_of_the_file_is_in_the_file() {
    in_each_encoding(|mut editor| {
        for text in ["goal 𝛼 →", "goal 𝛼 →\n", "goal (𝛼\r\n", "goal 𝛼 →\r"] {
            let buffer = editor.open(text);
            let diagnostics = editor.diagnostics(&buffer);
            assert_eq!(diagnostics[0]["code"], "syntax");
            assert!(buffer.bytes(&diagnostics[0]["range"]).start >= "goal ".len());
        }
    });
}
