//! Whatever a client sends, the server carries on, and it ends when it should.

use serde_json::{Value, json};

use super::ENDLESS;
use super::buffer::string;
use super::editor::Editor;
use itype_testkit::connection::Connection;

fn next_error(editor: &mut Editor) -> Value {
    editor.wait_for(|message| message.get("error").is_some())
}

fn assert_still_serves(editor: &mut Editor) {
    let buffer = editor.open("goal a -> b");
    assert_eq!(editor.codes(&buffer), ["empty-goal"]);
}

/// An editor whose server is in the middle of a search.
fn searching(process_id: Option<u32>) -> Editor {
    let capabilities = json!({"window": {"workDoneProgress": true}});
    let mut editor =
        Editor::initialized(json!({"processId": process_id, "capabilities": capabilities}));
    editor.open(ENDLESS);
    editor.wait_for(|message| message["method"] == "window/workDoneProgress/create");
    editor
}

#[test]
fn a_burst_of_edits_is_applied_in_order() {
    let mut editor = Editor::start();
    let mut buffer = editor.open("");
    let name = format!("x{}", "0123456789".repeat(50));
    for (at, char) in format!("goal a = {name}").char_indices() {
        editor.edit(&mut buffer, at..at, &char.to_string());
    }
    let diagnostics = editor.diagnostics(&buffer);
    assert_eq!(buffer.slice(&diagnostics[0]["range"]), name);
    assert!(string(&diagnostics[0]["message"]).contains(&name[..40]));
}

#[test]
fn a_request_sees_the_text_that_it_was_asked_about() {
    let mut editor = Editor::start();
    let mut buffer = editor.open("goal first : a -> a");
    let before = editor.ask("textDocument/documentSymbol", buffer.whole());
    editor.replace(&mut buffer, "first", "second");
    let after = editor.ask("textDocument/documentSymbol", buffer.whole());
    assert_eq!(editor.reply(before)["result"][0]["name"], "first");
    assert_eq!(editor.reply(after)["result"][0]["name"], "second");
}

#[test]
fn exit_after_shutdown_is_a_success_with_the_input_still_open() {
    for params in [Value::Null, json!({})] {
        let mut editor = searching(None);
        assert_eq!(editor.request("shutdown", params), Value::Null);
        editor.notify("exit", Value::Null);
        assert_eq!(editor.exit_status(), Some(0));
    }
}

#[test]
fn exit_without_shutdown_is_a_failure() {
    let mut editor = searching(None);
    editor.notify("exit", Value::Null);
    assert_eq!(editor.exit_status(), Some(1));
}

#[test]
fn the_end_of_the_input_ends_a_search() {
    let mut editor = searching(None);
    editor.write(b"Content-Length: 99\r\n\r\n{");
    editor.input = None;
    assert_eq!(editor.exit_status(), Some(1));
}

#[cfg(target_os = "linux")]
#[test]
fn the_server_ends_with_its_editor_even_if_the_input_stays_open() {
    use std::process::{Command, Stdio};

    let mut stand_in = Command::new("cat").stdin(Stdio::piped()).spawn().unwrap();
    let mut editor = searching(Some(stand_in.id()));
    stand_in.wait().unwrap();
    assert_eq!(editor.exit_status(), Some(1));
}

#[test]
fn a_whole_session_sent_at_once_gets_its_replies() {
    let mut server = Connection::start(env!("CARGO_BIN_EXE_itype"));
    let initialize = server.ask("initialize", json!({"capabilities": {}}));
    let shutdown = server.ask("shutdown", Value::Null);
    server.notify("exit", Value::Null);
    server.input = None;
    assert_eq!(server.exit_status(), Some(0));
    assert_eq!(server.reply(initialize)["result"]["serverInfo"]["name"], "itype");
    assert_eq!(server.reply(shutdown).get("result"), Some(&Value::Null));
}

#[test]
fn a_malformed_message_costs_one_error() {
    let mut editor = Editor::start();
    let too_deep = "[".repeat(100_000);
    for (body, id, code) in [
        ("{not json", Value::Null, -32700),
        ("", Value::Null, -32700),
        (&too_deep, Value::Null, -32700),
        ("[]", Value::Null, -32600),
        (r#"{"id": 1.5, "method": "shutdown"}"#, Value::Null, -32600),
        (r#"{"id": "a", "method": 7}"#, json!("a"), -32600),
        (r#"{"id": "b", "method": "no/such"}"#, json!("b"), -32601),
        (r#"{"id": "c", "method": "$/noSuch"}"#, json!("c"), -32601),
        (r#"{"id": "d", "method": "textDocument/hover", "params": 7}"#, json!("d"), -32602),
    ] {
        editor.send_body(body.as_bytes());
        let reply = next_error(&mut editor);
        assert_eq!((&reply["id"], &reply["error"]["code"]), (&id, &json!(code)), "{reply}");
    }
    editor.write(b"Content-Length: many\r\n\r\n{}");
    assert!(string(&next_error(&mut editor)["error"]["message"]).contains("Content-Length"));
    assert_still_serves(&mut editor);
}

#[test]
fn a_lone_surrogate_takes_one_column_and_loses_no_edit() {
    let mut editor = Editor::start();
    let mut buffer = editor.open("");
    editor.send_body(
        br#"{"method": "textDocument/didChange", "params": {
            "textDocument": {"uri": "file:///nowhere/main.itype", "version": 2},
            "contentChanges": [{"text": "/* \ud83d */ goal a = oops"}]}}"#,
    );
    (buffer.text, buffer.version) = ("/* ? */ goal a = oops".into(), 2);
    assert_eq!(editor.marks(&buffer), ["unknown-name: oops"]);
}

#[test]
fn a_message_past_the_limit_is_skipped_and_the_user_is_told() {
    let mut editor = Editor::start();
    editor.send_body(&vec![b' '; (128 << 20) + 1]);
    let shown = editor.wait_for(|message| message["method"] == "window/showMessage");
    assert!(string(&shown["params"]["message"]).contains("the limit is 128 MB"));
    assert!(string(&next_error(&mut editor)["error"]["message"]).starts_with("limit"));
    assert_still_serves(&mut editor);
}

#[test]
fn a_file_past_the_limit_gets_a_diagnostic() {
    let mut editor = Editor::start();
    let buffer = editor.open(&" ".repeat((16 << 20) + 1));
    assert_eq!(editor.codes(&buffer), ["limit"]);
}

#[test]
fn cancellation_gets_through_any_number_of_waiting_requests() {
    let mut editor = Editor::start();
    let buffer = editor.open(ENDLESS);
    let waiting: Vec<u64> =
        (0..300).map(|_| editor.ask("itype/waitForDiagnostics", buffer.whole())).collect();
    assert!(editor.request("textDocument/documentSymbol", buffer.whole()).is_array());
    for id in waiting.into_iter().rev() {
        editor.notify("$/cancelRequest", json!({"id": id}));
        assert_eq!(editor.reply(id)["error"]["code"], -32800);
    }
}

#[test]
fn requests_to_the_client_hold_nothing_up_however_late_it_answers() {
    let mut editor = Editor::declaring(json!({"workspace": {"configuration": true}}));
    for _ in 0..200 {
        editor.notify("workspace/didChangeConfiguration", json!({"settings": null}));
    }
    assert_still_serves(&mut editor);
    for _ in 0..200 {
        editor.answer("workspace/configuration", json!([{}]));
    }
    editor.send(json!({"id": 123_456, "result": null}));
    assert_still_serves(&mut editor);
}
