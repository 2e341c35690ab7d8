//! Any address will do, and the server replies with the client's spelling of it.

use serde_json::json;

use super::buffer::{each, list, string};
use super::editor::{Editor, SOLVE};
use super::uri;
use crate::support::Folder;

#[test]
fn replies_keep_the_clients_spelling() {
    let mut editor = Editor::start();
    for address in [
        "untitled:Untitled-1",
        "file://",
        "file:///c%3A/course/a.itype",
        "file:///c:/course/b.itype",
        "file:///C:/course/c.itype",
        "file:///my%20course/%40week%5B1%5D.itype",
        "file:///my course/@week[2] é.itype",
        "file://localhost/course/./d.itype",
        "file:/course/e.itype",
        "file://server%40SSL/course/g.itype",
        "/course/no scheme.itype",
        "vscode-vfs://host/course/f.itype?ref=main",
    ] {
        let mut buffer = editor.open_at(address, "type T = a -> a\ngoal (T)");
        assert_eq!(editor.codes(&buffer), ["open-goal"], "{address}");
        assert_eq!(editor.request("textDocument/definition", buffer.at("T)"))["uri"], address);
        editor.act(&mut buffer, "goal", SOLVE);
        assert_eq!(buffer.text, "type T = a -> a\ngoal (T) = \\x. x");
    }
}

#[test]
fn two_spellings_of_an_address_are_one_file() {
    let mut editor = Editor::start();
    let mut buffer = editor.open_at("file:///c%3A/course/a.itype", "goal a -> a");
    let opened = std::mem::replace(&mut buffer.uri, "file:///C:/course/a.itype".into());
    editor.replace(&mut buffer, "-> a", "-> b");
    buffer.uri = opened;
    assert_eq!(editor.codes(&buffer), ["empty-goal"]);
}

#[test]
fn an_import_finds_the_open_buffer_however_it_is_spelt() {
    let folder = Folder::new();
    folder.write("week [1] @home/lib.itype", "assume saved : a");
    let root = uri(&folder.path(""));
    let mut editor = Editor::start();
    let library = format!("{root}week%20%5b1%5d%20%40home/lib.itype");
    editor.open_at(&library, "assume unsaved : a");
    let main = format!("{root}week%20[1]%20@home/main.itype");
    let main = editor.open_at(&main, "import \"../week [1] @home/lib.itype\"\ngoal a = unsaved");
    assert_eq!(editor.diagnostics(&main), json!([]));
    assert_eq!(editor.request("textDocument/definition", main.at("unsaved"))["uri"], library);
}

#[test]
fn an_import_in_a_buffer_with_no_file_says_what_is_wrong() {
    let mut editor = Editor::start();
    let buffer = editor.open_at("untitled:Untitled-1", "import \"lib.itype\"");
    let diagnostics = editor.diagnostics(&buffer);
    assert_eq!(diagnostics[0]["code"], "import");
    assert!(string(&diagnostics[0]["message"]).contains("save"), "{diagnostics}");
}

#[test]
fn a_request_about_a_file_that_is_not_open_gets_nothing() {
    let mut editor = Editor::start();
    let buffer = editor.open("goal a -> a");
    editor.close(&buffer);
    assert_eq!(editor.request("textDocument/hover", buffer.at("a ->")), json!(null));
}

#[test]
fn a_text_from_elsewhere_is_not_blamed_for_imports_that_are_out_of_reach() {
    let mut editor = Editor::start();
    let text = "#rank a = 1\nimport \"lib.itype\"\ngoal a = given\ngoal b\ngoal (";
    for address in
        ["git:/course/a.itype?%7B%22ref%22%3A%22HEAD%22%7D", "fugitive:///c/.git//0/a.itype"]
    {
        let buffer = editor.open_at(address, text);
        assert_eq!(editor.codes(&buffer), ["wrong-answer", "syntax"]);
        assert!(list(&editor.request("textDocument/inlayHint", buffer.whole())).is_empty());
        assert!(list(&editor.request("textDocument/codeLens", buffer.whole())).is_empty());
    }
}

#[test]
fn an_odd_folder_costs_only_itself() {
    let folder = Folder::new();
    folder.write("a.itype", "assume found : a");
    for odd in [
        json!("file://server%40SSL/x"),
        json!(""),
        json!("C:\\course"),
        json!("http://["),
        json!(7),
    ] {
        let folders = json!([{"uri": odd, "name": "odd"}, {"uri": uri(&folder.path(""))}]);
        let params = json!({"rootUri": odd, "workspaceFolders": folders, "capabilities": {}});
        let symbols = Editor::initialized(params).request("workspace/symbol", json!({"query": ""}));
        assert_eq!(each(&symbols, "name"), ["found"], "{odd}");
    }
}
