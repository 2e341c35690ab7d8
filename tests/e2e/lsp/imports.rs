//! Several files: imports follow unsaved buffers and the disk, and names are found across them.

use std::fs;

use serde_json::{Value, json};

use super::buffer::{Buffer, each, list, string};
use super::editor::Editor;
use super::uri;
use crate::support::Folder;

const MAIN: &str = "import \"lib.itype\"\ngoal a = given\n";
const LIBRARY: &str = "assume given : a\n";

/// A workspace with `main.itype`, which imports `lib.itype`.
struct Course {
    folder: Folder,
    editor: Editor,
}

impl Course {
    fn new(capabilities: Value) -> Self {
        let folder = Folder::new();
        let params = json!({"rootUri": uri(&folder.path("")), "capabilities": capabilities});
        let course = Self { folder, editor: Editor::initialized(params) };
        course.folder.write("main.itype", MAIN);
        course.folder.write("lib.itype", LIBRARY);
        course
    }

    fn on_disk(&self, name: &str) -> Buffer {
        let path = self.folder.path(name);
        let text = fs::read_to_string(&path).unwrap();
        Buffer { uri: uri(&path), text, version: 1, encoding: "utf-16".into() }
    }

    fn open(&mut self, name: &str) -> Buffer {
        let file = self.on_disk(name);
        self.editor.open_at(&file.uri, &file.text)
    }
}

#[test]
fn an_import_follows_the_buffer_and_then_the_disk_again() {
    let mut course = Course::new(json!({}));
    let (main, mut library) = (course.open("main.itype"), course.open("lib.itype"));
    assert_eq!(course.editor.marks(&main), [""; 0]);
    course.editor.replace(&mut library, ": a", ": b");
    assert_eq!(course.editor.marks(&main), ["type-error: given"]);
    course.editor.close(&library);
    assert_eq!(course.editor.marks(&main), [""; 0]);
}

#[test]
fn changes_on_disk_are_noticed_with_no_help_from_the_client() {
    let mut course = Course::new(json!({}));
    let main = course.open("main.itype");
    course.editor.published(&main, |found| list(found).is_empty());
    fs::remove_file(course.folder.path("lib.itype")).unwrap();
    course.editor.published(&main, |found| each(found, "code").contains(&"import"));
    course.folder.write("lib.itype", "assume given : b");
    course.editor.published(&main, |found| each(found, "code") == ["type-error"]);
}

#[test]
fn a_client_that_can_watch_files_is_asked_to() {
    let watching = json!({"didChangeWatchedFiles": {"dynamicRegistration": true}});
    let mut course = Course::new(json!({"workspace": watching}));
    let registered = course.editor.answer("client/registerCapability", Value::Null);
    assert_eq!(registered["registrations"][0]["method"], "workspace/didChangeWatchedFiles");

    let main = course.open("main.itype");
    assert_eq!(course.editor.marks(&main), [""; 0]);
    course.folder.write("lib.itype", "assume given : b\n");
    let changes = json!([{"uri": course.on_disk("lib.itype").uri, "type": 2}]);
    course.editor.notify("workspace/didChangeWatchedFiles", json!({"changes": changes}));
    assert_eq!(course.editor.marks(&main), ["type-error: given"]);
}

#[test]
fn a_watched_file_that_is_deleted_is_missed() {
    let watching = json!({"didChangeWatchedFiles": {"dynamicRegistration": true}});
    let mut course = Course::new(json!({"workspace": watching}));
    course.editor.answer("client/registerCapability", Value::Null);
    let main = course.open("main.itype");
    assert_eq!(course.editor.marks(&main), [""; 0]);
    let changes = json!([{"uri": course.on_disk("lib.itype").uri, "type": 3}]);
    fs::remove_file(course.folder.path("lib.itype")).unwrap();
    course.editor.notify("workspace/didChangeWatchedFiles", json!({"changes": changes}));
    assert_eq!(course.editor.codes(&main)[0], "import");
}

#[test]
fn a_definition_in_a_file_that_is_not_open() {
    let mut course = Course::new(json!({}));
    course.folder.write("lib.itype", "/* 😀 */\r\n/* 𝛼 */ assume given : a");
    let (main, library) = (course.open("main.itype"), course.on_disk("lib.itype"));
    let place = course.editor.request("textDocument/definition", main.at("given"));
    assert_eq!((string(&place["uri"]), library.slice(&place["range"])), (&*library.uri, "given"));
}

#[test]
fn references_and_rename_reach_importers_that_are_not_open() {
    let mut course = Course::new(Editor::usual_capabilities());
    course.folder.write("week2/deep.itype", "import \"../lib.itype\"\ngoal a -> a = \\x. given\n");
    course.folder.write("unrelated.itype", "assume given : a\ngoal a = given\n");
    let main = course.open("main.itype");

    let mut params = main.at("given");
    params["context"] = json!({"includeDeclaration": true});
    let references = course.editor.request("textDocument/references", params.clone());
    let names = ["lib.itype", "main.itype", "week2/deep.itype"];
    assert_eq!(each(&references, "uri"), names.map(|name| course.on_disk(name).uri));

    params["newName"] = json!("known");
    let edit = course.editor.request("textDocument/rename", params.clone());
    assert_eq!(list(&edit["documentChanges"]).len(), 3);
    for file in names.map(|name| course.on_disk(name)) {
        assert_eq!(file.changed(&edit), file.text.replace("given", "known"));
    }

    params["newName"] = json!("x");
    let captured = course.editor.ask("textDocument/rename", params);
    assert!(string(&course.editor.reply(captured)["error"]["message"]).contains("`x`"));
}

#[test]
fn workspace_symbols_come_from_buffers_and_from_the_disk() {
    let mut course = Course::new(json!({}));
    course.folder.write(".hidden/old.itype", "assume given_up : a");
    let mut main = course.open("main.itype");
    course.editor.replace(&mut main, "goal", "goal forgiven :");
    let symbols = course.editor.request("workspace/symbol", json!({"query": "GIVN"}));
    assert_eq!(each(&symbols, "name"), ["given", "forgiven"]);
}

#[test]
fn workspace_symbols_are_ranked_before_the_list_is_cut() {
    let mut course = Course::new(json!({}));
    let many: String = (0..1200).map(|number| format!("assume m_a_p{number} : a\n")).collect();
    course.folder.write("a.itype", many);
    course.folder.write("z.itype", "import \"a.itype\"\nassume remap, maps, Map, map : a");
    let symbols = course.editor.request("workspace/symbol", json!({"query": "map"}));
    let names = each(&symbols, "name");
    assert_eq!(names[..6], ["map", "Map", "maps", "remap", "m_a_p0", "m_a_p1"]);
    assert_eq!(names.len(), 1000);
}
