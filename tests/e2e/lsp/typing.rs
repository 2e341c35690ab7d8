//! What the server sends while an item is typed key by key, and the commands that it gives a client.

use serde_json::json;

use super::buffer::{each, list, string};
use super::editor::Editor;

fn with_commands() -> Editor {
    let mut capabilities = Editor::usual_capabilities();
    capabilities["experimental"] = json!({"commands": ["itype.select", "itype.listExercises"]});
    Editor::declaring(capabilities)
}

#[test]
fn the_item_being_typed_gets_no_diagnostics_until_typing_pauses() {
    let mut editor = Editor::start();
    editor.configure(json!({"typingPause": 60_000}));
    let mut buffer = editor.open("goal a -> b\ngoal");
    for key in " a -> a = \\x. (oops".chars() {
        let end = buffer.text.len();
        editor.edit(&mut buffer, end..end, &key.to_string());
        assert_eq!(
            each(&editor.published(&buffer, |_| true), "code"),
            ["empty-goal"],
            "{}",
            buffer.text
        );
        let lenses = editor.request("textDocument/codeLens", json!({"textDocument": buffer.id()}));
        assert_eq!(lenses[1]["command"]["title"], "…");
    }
    editor.configure(json!({"typingPause": 1}));
    let end = buffer.text.len();
    editor.edit(&mut buffer, end..end, ")");
    assert_eq!(editor.codes(&buffer), ["empty-goal", "unknown-name"]);
}

#[test]
fn a_refinement_says_where_its_first_hole_will_be() {
    let mut editor = with_commands();
    let mut buffer = editor.open("goal (𝛼 → b → c) → 𝛼 → b → c = λf x y. ?");
    editor.diagnostics(&buffer);
    let action = editor.actions(&buffer, "?", &["quickfix.itype.refine"])[0].take();
    buffer.text = buffer.changed(&action["edit"]);
    assert!(buffer.text.ends_with("f ? ?"));
    assert_eq!(action["command"]["arguments"][1], buffer.range(buffer.find("?")));
}

#[test]
fn a_sheet_lists_its_exercises_and_a_goal_comes_as_latex() {
    let mut editor = with_commands();
    let buffer = editor.open(
        "option assist = check\n@exercise one goal a = empty\n@exercise two goal a -> a = \\x. x",
    );
    let file = json!({"textDocument": buffer.id()});
    assert_eq!(
        each(&editor.request("itype/exercises", file.clone()), "status"),
        ["answered", "correct"]
    );
    assert_eq!(
        editor.request("textDocument/codeLens", file)[0]["command"]["command"],
        "itype.listExercises"
    );

    let mut params = buffer.at("\\x");
    (params["view"], params["latex"]) = (json!("flags"), json!(true));
    let goal = editor.request("itype/goal", params);
    assert!(
        string(&goal["latex"]).contains("\\flagrow") && string(&goal["text"]).contains("┌ x : a")
    );
    assert_eq!(buffer.slice(&goal["subjects"]["ranges"][0]), "\\x. x");
}

#[test]
fn only_the_dot_of_a_projection_brings_a_list() {
    let mut editor = Editor::start();
    let buffer = editor.open("system fsub\n#infer \\r : {n : Nat}. r.\n");
    for (up_to_dot, labels) in [("}.", vec![]), (" r.", vec!["n"])] {
        let end = buffer.find(up_to_dot).end;
        let position = buffer.range(end..end)["start"].take();
        let context = json!({"triggerKind": 2, "triggerCharacter": "."});
        let params = json!({"textDocument": buffer.id(), "position": position, "context": context});
        assert_eq!(
            each(&editor.request("textDocument/completion", params)["items"], "filterText"),
            labels
        );
    }
}

#[test]
fn a_rename_says_where_it_had_to_leave_the_old_name() {
    let mut editor = Editor::start();
    let buffer = editor.open("assume given : p\ngoal p = (given");
    let mut params = buffer.at("given");
    params["newName"] = json!("new");
    assert_eq!(list(&editor.request("textDocument/rename", params)["documentChanges"]).len(), 1);
    let warning = editor.wait_for(|message| message["method"] == "window/showMessage");
    assert!(string(&warning["params"]["message"]).ends_with("syntax error: main.itype:2"));
}
