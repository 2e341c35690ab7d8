//! The log of the command and of the server.

use std::process::{Command, Stdio};

use itype_testkit::connection::Connection;
use serde_json::{Value, json};

use crate::support::{ITYPE, Ran, finish};

const GOAL: &str = "goal a & (a -> b) -> b";

fn check(flags: &[&str], variable: &str) -> Ran {
    let mut command = Command::new(ITYPE);
    finish(command.args(["check", "-"]).args(flags).env("ITYPE_LOG", variable), GOAL.as_bytes())
}

#[test]
fn the_log_goes_to_standard_error_and_only_if_asked_for() {
    let (quiet, logged) = (check(&[], ""), check(&["--log", "debug"], ""));
    assert_eq!((&*quiet.err, &quiet.out), ("", &logged.out));
    let item = logged.err.lines().find(|line| line.contains("worked out")).unwrap();
    for fact in [GOAL, r#"system="intersection""#, "steps=", r#"status="open""#] {
        assert!(item.contains(fact), "{item}");
    }
}

#[test]
fn the_flag_overrides_the_variable() {
    let info = check(&[], "INFO").err;
    assert!(info.contains("questions=1") && !info.contains("worked out"), "{info}");
    assert_eq!(check(&["--log", "off"], "trace").err, "");
}

#[test]
fn an_unknown_level_is_refused_in_the_flag_and_ignored_in_the_variable() {
    assert_eq!(check(&["--log", "loud"], "").status, 2);
    let ran = check(&[], "loud");
    assert_eq!(ran.status, 0);
    assert!(
        ran.err.starts_with("warning: ITYPE_LOG is ignored: the levels are off, error"),
        "{ran:?}"
    );
}

#[test]
fn the_log_setting_takes_effect_while_the_server_runs() {
    let mut command = Command::new(ITYPE);
    let mut client =
        Connection::spawn(command.arg("lsp").env_remove("ITYPE_LOG").stderr(Stdio::piped()));
    let log = client.server.stderr.take().unwrap();
    let log = std::thread::spawn(|| std::io::read_to_string(log).unwrap());
    let file = json!({"uri": "file:///nowhere/main.itype", "languageId": "itype", "version": 1, "text": GOAL});
    client.request("initialize", json!({"capabilities": {}}));
    client.notify("textDocument/didOpen", json!({"textDocument": file}));
    let mut ask_at = |level: Value, method: &str| {
        client.notify(
            "workspace/didChangeConfiguration",
            json!({"settings": {"itype": {"log": level}}}),
        );
        client.request("itype/waitForDiagnostics", json!({"textDocument": file}));
        client.request(method, json!({"textDocument": file}));
    };
    ask_at(json!("off"), "textDocument/foldingRange");
    ask_at(json!("trace"), "itype/holes");
    ask_at(Value::Null, "textDocument/codeLens");
    drop(client);

    let log = log.join().unwrap();
    assert!(log.contains(r#"method="itype/holes""#) && log.contains("cache hit"), "{log}");
    assert!(!log.contains("foldingRange") && !log.contains("codeLens"), "{log}");
}
