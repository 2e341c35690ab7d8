//! What an editor does with a server: it opens and edits files, and asks about them.

use std::ops::{Deref, DerefMut, Range};

use serde_json::{Value, json};

use super::buffer::{Buffer, each, list, string};
use itype_testkit::connection::Connection;

pub(crate) const SOLVE: &str = "quickfix.itype.solve";

pub(crate) struct Editor {
    connection: Connection,
    /// The server's.
    pub(crate) capabilities: Value,
}

impl Editor {
    /// A client with the usual capabilities, short of those that make the server send requests.
    pub(crate) fn start() -> Self {
        Self::declaring(Self::usual_capabilities())
    }

    pub(crate) fn usual_capabilities() -> Value {
        json!({
            "workspace": {"applyEdit": true, "workspaceEdit": {"documentChanges": true}},
            "textDocument": {
                "hover": {"contentFormat": ["markdown", "plaintext"]},
                "completion": {"completionItem": {"snippetSupport": true}},
                "codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": []}}},
                "documentSymbol": {"hierarchicalDocumentSymbolSupport": true},
                "publishDiagnostics": {"relatedInformation": true, "versionSupport": true},
                "rename": {"prepareSupport": true},
            },
        })
    }

    pub(crate) fn declaring(capabilities: Value) -> Self {
        Self::initialized(json!({"rootUri": null, "capabilities": capabilities}))
    }

    pub(crate) fn initialized(params: Value) -> Self {
        let mut connection = Connection::start(env!("CARGO_BIN_EXE_itype"));
        let capabilities = connection.request("initialize", params)["capabilities"].take();
        connection.notify("initialized", json!({}));
        Self { connection, capabilities }
    }

    /// Opens a file that is on no disk.
    pub(crate) fn open(&mut self, text: &str) -> Buffer {
        self.open_at("file:///nowhere/main.itype", text)
    }

    pub(crate) fn open_at(&mut self, uri: &str, text: &str) -> Buffer {
        let document = json!({"uri": uri, "languageId": "itype", "version": 1, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": document}));
        let encoding = self.capabilities["positionEncoding"].as_str().unwrap_or("utf-16").into();
        Buffer { uri: uri.into(), text: text.into(), version: 1, encoding }
    }

    pub(crate) fn close(&mut self, buffer: &Buffer) {
        self.notify("textDocument/didClose", json!({"textDocument": buffer.id()}));
    }

    pub(crate) fn edit(&mut self, buffer: &mut Buffer, bytes: Range<usize>, new: &str) {
        let change = json!({"range": buffer.range(bytes.clone()), "text": new});
        buffer.text.replace_range(bytes, new);
        self.send_changes(buffer, json!([change]));
    }

    pub(crate) fn replace(&mut self, buffer: &mut Buffer, old: &str, new: &str) {
        self.edit(buffer, buffer.find(old), new);
    }

    /// Sends the changes as the next version. Making them in `buffer` is up to the caller.
    pub(crate) fn send_changes(&mut self, buffer: &mut Buffer, changes: Value) {
        buffer.version += 1;
        let document = json!({"uri": buffer.uri, "version": buffer.version});
        let params = json!({"textDocument": document, "contentChanges": changes});
        self.notify("textDocument/didChange", params);
    }

    /// Takes the oldest diagnostics of the buffer's version that are `wanted`.
    pub(crate) fn published(&mut self, buffer: &Buffer, wanted: impl Fn(&Value) -> bool) -> Value {
        let mut message = self.wait_for(|message| {
            is_publication(message, buffer)
                && message["params"]["version"] == buffer.version
                && wanted(&message["params"]["diagnostics"])
        });
        message["params"]["diagnostics"].take()
    }

    /// The diagnostics once every search has ended.
    pub(crate) fn diagnostics(&mut self, buffer: &Buffer) -> Value {
        self.request("itype/waitForDiagnostics", json!({"textDocument": buffer.id()}));
        let last = self.unread.iter().rfind(|message| is_publication(message, buffer));
        let params = &last.expect("diagnostics were published")["params"];
        assert_eq!(params["version"], buffer.version);
        params["diagnostics"].clone()
    }

    /// The code of each final diagnostic, and the text under it.
    pub(crate) fn marks(&mut self, buffer: &Buffer) -> Vec<String> {
        let mark = |found: &Value| {
            format!("{}: {}", string(&found["code"]), buffer.slice(&found["range"]))
        };
        list(&self.diagnostics(buffer)).iter().map(mark).collect()
    }

    pub(crate) fn codes(&mut self, buffer: &Buffer) -> Vec<String> {
        each(&self.diagnostics(buffer), "code").into_iter().map(String::from).collect()
    }

    pub(crate) fn hover(&mut self, buffer: &Buffer, needle: &str) -> String {
        string(&self.request("textDocument/hover", buffer.at(needle))["contents"]["value"]).into()
    }

    /// The actions with the cursor on `needle`, of the given kinds or else of all.
    pub(crate) fn actions(&mut self, buffer: &Buffer, needle: &str, only: &[&str]) -> Value {
        let cursor = buffer.find(needle).start;
        let context = json!({"diagnostics": [], "only": (!only.is_empty()).then_some(only)});
        let range = buffer.range(cursor..cursor);
        let params = json!({"textDocument": buffer.id(), "range": range, "context": context});
        self.request("textDocument/codeAction", params)
    }

    /// Applies the first action of a kind, once every search has ended.
    pub(crate) fn act(&mut self, buffer: &mut Buffer, needle: &str, kind: &str) {
        self.diagnostics(buffer);
        let actions = self.actions(buffer, needle, &[kind]);
        assert_eq!(actions[0]["kind"], kind, "on `{needle}` in {:?}", buffer.text);
        buffer.text = buffer.changed(&actions[0]["edit"]);
        self.send_changes(buffer, json!([{"text": buffer.text}]));
    }

    /// Waits for a request of the server's, and replies to it. Gives its parameters.
    pub(crate) fn answer(&mut self, method: &str, result: Value) -> Value {
        let mut request = self.wait_for(|message| message["method"] == method);
        self.send(json!({"id": request["id"], "result": result}));
        request["params"].take()
    }

    pub(crate) fn configure(&mut self, settings: Value) {
        self.notify("workspace/didChangeConfiguration", json!({"settings": {"itype": settings}}));
    }
}

pub(crate) fn is_publication(message: &Value, buffer: &Buffer) -> bool {
    message["method"] == "textDocument/publishDiagnostics"
        && message["params"]["uri"] == *buffer.uri
}

impl Deref for Editor {
    type Target = Connection;

    fn deref(&self) -> &Connection {
        &self.connection
    }
}

impl DerefMut for Editor {
    fn deref_mut(&mut self) -> &mut Connection {
        &mut self.connection
    }
}
