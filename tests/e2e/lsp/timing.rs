//! Slow searches: what is shown meanwhile, how they are stopped, and that nothing stale gets out.

use serde_json::{Value, json};

use super::ENDLESS;
use super::buffer::{each, list, string};
use super::editor::{Editor, SOLVE, is_publication};

fn with_progress() -> Editor {
    let mut capabilities = Editor::usual_capabilities();
    capabilities["window"] = json!({"workDoneProgress": true});
    Editor::declaring(capabilities)
}

/// Waits until a search is shown, and gives its token.
fn search_begins(editor: &mut Editor) -> Value {
    let token = editor.answer("window/workDoneProgress/create", Value::Null)["token"].take();
    assert_eq!(progress(editor, &token, "begin")["cancellable"], true);
    token
}

fn progress(editor: &mut Editor, token: &Value, kind: &str) -> Value {
    let mut message = editor.wait_for(|message| {
        message["params"]["token"] == *token && message["params"]["value"]["kind"] == kind
    });
    message["params"]["value"].take()
}

#[test]
fn quick_results_and_hovers_do_not_wait_for_slow_searches() {
    let mut editor = Editor::start();
    let other = editor.open_at("untitled:other", &ENDLESS.repeat(40));
    editor.published(&other, |_| true);
    let mut buffer = editor.open(&format!("{ENDLESS}goal p -> q & r"));
    editor.published(&buffer, |found| each(found, "code").contains(&"empty-goal"));
    assert!(editor.hover(&buffer, "-> q").contains("(p -> q) & (p -> r)"));
    editor.replace(&mut buffer, "q & r", "p");
    editor.published(&buffer, |found| each(found, "code") == ["open-goal"]);
}

#[test]
fn a_slow_result_is_published_while_a_slower_search_goes_on() {
    let mut editor = Editor::start();
    let slow = ENDLESS.replace("1000000000000000", "3000000").replace("endless", "slow");
    let buffer = editor.open(&format!("{slow}{ENDLESS}"));
    editor.published(&buffer, |found| each(found, "code") == ["gave-up"]);
}

#[test]
fn diagnostics_never_go_back_to_an_older_version() {
    let mut editor = Editor::start();
    let mut buffer = editor.open(&format!("goal a = v1\n{}", "goal a -> a = \\x. x\n".repeat(200)));
    for version in 2..200 {
        editor.replace(&mut buffer, &format!("v{}", version - 1), &format!("v{version}"));
    }
    editor.diagnostics(&buffer);
    let published = editor.unread.iter().filter(|message| is_publication(message, &buffer));
    let mut newest = 0;
    for params in published.map(|message| &message["params"]) {
        let version = params["version"].as_i64().unwrap();
        assert!(version >= newest);
        assert!(string(&params["diagnostics"][0]["message"]).contains(&format!("`v{version}`")));
        newest = version;
    }
}

#[test]
fn a_search_shows_progress_and_an_edit_cancels_it() {
    let mut editor = with_progress();
    let mut buffer = editor.open(ENDLESS);
    let token = search_begins(&mut editor);
    let report = progress(&mut editor, &token, "report");
    assert!(string(&report["message"]).contains("line 3"), "{report}");
    editor.replace(&mut buffer, "(\\x. x x) (\\x. x x)", "\\f g x. f x (g x)");
    progress(&mut editor, &token, "end");
    assert_eq!(editor.diagnostics(&buffer), json!([]));
}

#[test]
fn a_cancelled_search_is_not_shown_as_a_result_and_can_be_resumed() {
    let mut editor = with_progress();
    let buffer = editor.open(&format!("{ENDLESS}goal a -> b"));
    let token = search_begins(&mut editor);
    editor.notify("window/workDoneProgress/cancel", json!({"token": token}));
    progress(&mut editor, &token, "end");
    assert_eq!(editor.codes(&buffer), ["empty-goal"]);
    assert_eq!(list(&editor.actions(&buffer, "#ski", &[SOLVE])), [Value::Null; 0]);

    editor.request("workspace/executeCommand", json!({"command": "itype.resumeSearch"}));
    let token = search_begins(&mut editor);
    editor.request("workspace/executeCommand", json!({"command": "itype.stopSearch"}));
    progress(&mut editor, &token, "end");
    assert_eq!(editor.codes(&buffer), ["empty-goal"]);
}

#[test]
fn closing_a_file_in_mid_search_clears_its_diagnostics_for_good() {
    let mut editor = with_progress();
    let buffer = editor.open(&format!("{ENDLESS}goal a -> b"));
    let token = search_begins(&mut editor);
    editor.close(&buffer);
    progress(&mut editor, &token, "end");
    editor.request("shutdown", Value::Null);
    let last = editor.unread.iter().rfind(|message| is_publication(message, &buffer));
    assert_eq!(last.unwrap()["params"]["diagnostics"], json!([]));
}

#[test]
fn a_question_that_gave_up_offers_to_raise_the_budget() {
    let mut editor = Editor::start();
    let mut buffer = editor.open("option budget = 5\ngoal (b -> c) -> (a -> b) -> a -> c\n");
    assert_eq!(editor.codes(&buffer), ["gave-up"]);
    for _ in 0..8 {
        if editor.codes(&buffer) == ["gave-up"] {
            editor.act(&mut buffer, "goal", "quickfix.itype.raise-budget");
        }
    }
    assert_eq!(editor.codes(&buffer), ["open-goal"]);
}

#[test]
fn an_edit_carries_the_version_that_it_is_for() {
    let mut editor = Editor::start();
    let mut buffer = editor.open("goal a -> b");
    editor.replace(&mut buffer, "b", "a");
    let actions = editor.actions(&buffer, "goal", &[SOLVE]);
    assert_eq!(actions[0]["edit"]["documentChanges"][0]["textDocument"]["version"], 2);
}

#[test]
fn a_lazy_action_is_refused_once_the_text_has_changed() {
    let mut capabilities = Editor::usual_capabilities();
    capabilities["textDocument"]["codeAction"]["dataSupport"] = json!(true);
    capabilities["textDocument"]["codeAction"]["resolveSupport"] = json!({"properties": ["edit"]});
    let mut editor = Editor::declaring(capabilities);
    let mut buffer = editor.open("goal a -> a");
    let action = editor.actions(&buffer, "goal", &[SOLVE])[0].take();
    let resolved = editor.request("codeAction/resolve", action.clone());
    assert_eq!(buffer.changed(&resolved["edit"]), "goal a -> a = \\x. x");

    editor.replace(&mut buffer, "-> a", "-> b");
    let late = editor.ask("codeAction/resolve", action);
    assert_eq!(editor.reply(late)["error"]["code"], -32801);
}

#[test]
fn a_command_is_refused_once_the_text_has_changed() {
    let mut editor = Editor::declaring(json!({"workspace": {"applyEdit": true}}));
    let mut buffer = editor.open("goal a -> a");
    let command = editor.actions(&buffer, "goal", &[SOLVE])[0].take();
    editor.request("workspace/executeCommand", command.clone());
    let applied = editor.answer("workspace/applyEdit", json!({"applied": true}));
    assert_eq!(buffer.changed(&applied["edit"]), "goal a -> a = \\x. x");

    editor.close(&buffer);
    buffer = editor.open("goal b -> a");
    assert_eq!(buffer.version, 1, "the number is the same, and the text is not");
    let late = editor.ask("workspace/executeCommand", command);
    assert_eq!(editor.reply(late)["error"]["code"], -32801);
}
