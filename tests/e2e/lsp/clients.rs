//! The server uses only what the client has declared, and follows its settings.

use serde_json::{Value, json};

use super::ENDLESS;
use super::buffer::{each, list, string};
use super::editor::{Editor, SOLVE};

#[test]
fn a_client_that_declares_nothing_gets_nothing_special() {
    let mut editor = Editor::declaring(json!({}));
    let slow = ENDLESS.replace("1000000000000000", "10000000");
    let buffer = editor.open(&format!("goal a -> a\ngoal (a & b -> c) -> d\n{slow}"));
    let diagnostics = editor.diagnostics(&buffer);
    assert!(list(&diagnostics).iter().all(|found| found.get("relatedInformation").is_none()));

    let hover = editor.request("textDocument/hover", buffer.at("-> c"));
    assert_eq!(hover["contents"]["kind"], "plaintext");
    assert!(!string(&hover["contents"]["value"]).contains("```"));

    let completions = editor.request("textDocument/completion", buffer.at_offset(0));
    assert!(each(&completions["items"], "label").contains(&"goal"));
    assert!(!completions.to_string().contains('$'), "a snippet in {completions}");

    let action = editor.actions(&buffer, "goal", &[SOLVE])[0].take();
    assert!(action["edit"]["changes"].is_object() && action.get("data").is_none(), "{action}");

    let symbols = editor.request("textDocument/documentSymbol", buffer.whole());
    assert_eq!(symbols[0]["location"]["uri"], *buffer.uri);

    let uninvited = |message: &&Value| message["method"] != "textDocument/publishDiagnostics";
    assert_eq!(editor.unread.iter().find(uninvited), None);
}

#[test]
fn markdown_and_snippets_for_a_client_that_has_them() {
    let mut editor = Editor::start();
    let buffer = editor.open("\ngoal a -> b & c");
    assert!(editor.hover(&buffer, "->").contains("```itype\n"));
    let completions = editor.request("textDocument/completion", buffer.at_offset(0));
    assert!(list(&completions["items"]).iter().any(|item| item["insertTextFormat"] == 2));
}

#[test]
fn text_from_the_file_stays_text_in_a_hover() {
    let mut editor = Editor::start();
    let documentation = "**Bold** <img src=x> ![seen](file:///x) [run](command:quit) `a <: b`";
    let buffer = editor.open(&format!("--- {documentation}\n--- ```\ntype _T_ = a\ngoal (_T_)"));
    let hover = editor.hover(&buffer, "_T_)");
    assert!(hover.contains(r"**Bold** \<img src=x> !\[seen](file:///x) \[run]"), "{hover}");
    assert!(hover.contains("`a <: b`"), "{hover}");
    assert_eq!(hover.lines().filter(|line| line.starts_with("```")).count() % 2, 0, "{hover}");
}

#[test]
fn hints_and_lenses_are_refreshed_when_a_slow_answer_comes() {
    let refresh = json!({"refreshSupport": true});
    let mut editor =
        Editor::declaring(json!({"workspace": {"inlayHint": refresh, "codeLens": refresh}}));
    editor.open(&ENDLESS.replace("1000000000000000", "3000000"));
    editor.answer("workspace/inlayHint/refresh", Value::Null);
    editor.answer("workspace/codeLens/refresh", Value::Null);
}

#[test]
fn settings_come_at_the_start_or_later() {
    let options = json!({"budget": 5, "inlayHints": false});
    let mut editor =
        Editor::initialized(json!({"capabilities": {}, "initializationOptions": options}));
    let buffer = editor.open("goal (b -> c) -> (a -> b) -> a -> c");
    assert_eq!(editor.codes(&buffer), ["gave-up"]);

    editor.configure(json!({"budget": null}));
    assert_eq!(editor.codes(&buffer), ["open-goal"]);
    assert!(list(&editor.request("textDocument/inlayHint", buffer.whole())).is_empty());

    editor.configure(json!({"budget": null, "inlayHints": true, "symbols": "unicode"}));
    let hints = editor.request("textDocument/inlayHint", buffer.whole());
    assert!(string(&hints[0]["label"]).contains('λ'), "{hints}");
}

#[test]
fn settings_are_fetched_from_a_client_that_sends_none() {
    let mut editor = Editor::declaring(json!({"workspace": {"configuration": true}}));
    let buffer = editor.open("goal (b -> c) -> (a -> b) -> a -> c");
    let asked = editor.answer("workspace/configuration", json!([{"budget": 5}]));
    assert_eq!(asked["items"][0]["section"], "itype");
    editor.published(&buffer, |found| each(found, "code") == ["gave-up"]);
    for settings in [json!(null), json!({}), json!({"python": {}})] {
        editor.notify("workspace/didChangeConfiguration", json!({"settings": settings}));
        editor.answer("workspace/configuration", json!([null]));
    }
    editor.unread.clear();
    editor.notify("workspace/didChangeConfiguration", json!({"settings": null}));
    editor.answer("workspace/configuration", json!([{"budget": 6}]));
    editor.published(&buffer, |found| each(found, "code") == ["gave-up"]);
}

#[test]
fn a_client_that_gives_settings_is_asked_to_tell_of_changes() {
    let changes = json!({"dynamicRegistration": true});
    let workspace = json!({"configuration": true, "didChangeConfiguration": changes});
    let mut editor = Editor::declaring(json!({"workspace": workspace}));
    let asked = editor.answer("client/registerCapability", Value::Null);
    assert_eq!(each(&asked["registrations"], "method"), ["workspace/didChangeConfiguration"]);
}

#[test]
fn values_from_a_later_protocol_cost_nothing() {
    let capabilities = json!({
        "workspace": {"workspaceEdit": {"resourceOperations": ["copy"], "failureHandling": "retry"}},
        "textDocument": {
            "foldingRange": {"foldingRangeKind": {"valueSet": ["comment", "proof"]}},
            "hover": {"contentFormat": ["asciidoc", "markdown"]},
        },
    });
    let params = json!({"processId": -1, "trace": "compact", "capabilities": capabilities});
    let mut editor = Editor::initialized(params);
    let buffer = editor.open("goal a -> b & c");
    assert!(editor.hover(&buffer, "->").contains("```itype\n"));
}

#[test]
fn a_bad_setting_is_named_and_costs_only_itself() {
    let mut editor = Editor::start();
    editor.configure(json!({"symbols": "fancy", "budget": 5}));
    let shown = editor.wait_for(|message| message["method"] == "window/showMessage");
    assert!(string(&shown["params"]["message"]).contains("`symbols`"), "{shown}");
    let buffer = editor.open("goal (b -> c) -> (a -> b) -> a -> c");
    assert_eq!(editor.codes(&buffer), ["gave-up"]);
}
