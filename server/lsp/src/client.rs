//! The editor at the other end: what it has declared that it can do, and how to reach it.

use serde_json::Value;
use tower_lsp::lsp_types::notification::ShowMessage;
use tower_lsp::lsp_types::request::{
    CodeLensRefresh, InlayHintRefreshRequest, Request, SemanticTokensRefresh,
};
use tower_lsp::lsp_types::{ClientCapabilities, MessageType, ShowMessageParams};

use crate::runtime::spawn;
use crate::text::Encoding;
use crate::transport::Output;

/// Commands that a client may have, and then names in `experimental.commands`. The first selects a
/// range, given after the file's address. The second shows the reply to `itype/exercises`.
pub(crate) const SELECT: &str = "itype.select";
pub(crate) const LIST_EXERCISES: &str = "itype.listExercises";

/// The capabilities that make a difference here. The server uses nothing that is not declared.
#[derive(Clone, Copy, Default)]
pub(crate) struct Abilities {
    pub encoding: Encoding,
    pub markdown_hovers: bool,
    pub snippets: bool,
    pub related_information: bool,
    pub nested_symbols: bool,
    pub prepares_rename: bool,
    /// Code actions with a kind and an edit, as opposed to bare commands.
    pub action_literals: bool,
    /// Asks for the edit of an action when it is chosen.
    pub lazy_actions: bool,
    /// Takes edits that name the version that they are for.
    pub versioned_edits: bool,
    /// Takes edits that the server sends by itself.
    pub applies_edits: bool,
    pub watches_files: bool,
    pub gives_settings: bool,
    /// Tells of changed settings if it is asked to.
    pub watches_settings: bool,
    pub shows_progress: bool,
    pub selects: bool,
    pub lists_exercises: bool,
    refreshes_hints: bool,
    refreshes_lenses: bool,
    refreshes_tokens: bool,
}

impl Abilities {
    /// The transport has moved all that the client declared into `experimental`.
    pub(crate) fn new(capabilities: &ClientCapabilities) -> Self {
        let all = capabilities.experimental.as_ref().unwrap_or(&Value::Null);
        let get = |path: &str| path.split('.').fold(all, |value, key| &value[key]);
        let is_on = |path: &str| !matches!(get(path), Value::Null | Value::Bool(false));
        let list = |path: &str| get(path).as_array().into_iter().flatten().flat_map(Value::as_str);
        Self {
            encoding: list("general.positionEncodings")
                .find_map(Encoding::named)
                .unwrap_or_default(),
            markdown_hovers: list("textDocument.hover.contentFormat")
                .find(|format| matches!(*format, "markdown" | "plaintext"))
                == Some("markdown"),
            snippets: is_on("textDocument.completion.completionItem.snippetSupport"),
            related_information: is_on("textDocument.publishDiagnostics.relatedInformation"),
            nested_symbols: is_on("textDocument.documentSymbol.hierarchicalDocumentSymbolSupport"),
            prepares_rename: is_on("textDocument.rename.prepareSupport"),
            action_literals: is_on("textDocument.codeAction.codeActionLiteralSupport"),
            lazy_actions: is_on("textDocument.codeAction.dataSupport")
                && list("textDocument.codeAction.resolveSupport.properties").any(|it| it == "edit"),
            versioned_edits: is_on("workspace.workspaceEdit.documentChanges"),
            applies_edits: is_on("workspace.applyEdit"),
            watches_files: is_on("workspace.didChangeWatchedFiles.dynamicRegistration"),
            gives_settings: is_on("workspace.configuration"),
            watches_settings: is_on("workspace.didChangeConfiguration.dynamicRegistration"),
            shows_progress: is_on("window.workDoneProgress"),
            selects: list("experimental.commands").any(|it| it == SELECT),
            lists_exercises: list("experimental.commands").any(|it| it == LIST_EXERCISES),
            refreshes_hints: is_on("workspace.inlayHint.refreshSupport"),
            refreshes_lenses: is_on("workspace.codeLens.refreshSupport"),
            refreshes_tokens: is_on("workspace.semanticTokens.refreshSupport"),
        }
    }
}

#[derive(Clone)]
pub(crate) struct Client {
    pub can: Abilities,
    pub output: Output,
    pub requests: tower_lsp::Client,
}

impl Client {
    /// Sends a request from a task of its own. No handler may wait for the client: the reply may
    /// never come, and tower-lsp panics if it comes after the wait was cancelled.
    pub(crate) fn ask<R: Request<Params: Send> + 'static>(
        &self,
        params: R::Params,
        on_reply: impl FnOnce(R::Result) + Send + 'static,
    ) {
        let requests = self.requests.clone();
        spawn(async move { requests.send_request::<R>(params).await.map(on_reply) });
    }

    pub(crate) fn warn(&self, message: String) {
        self.output.notify::<ShowMessage>(ShowMessageParams { typ: MessageType::WARNING, message });
    }

    /// Has the client ask again for what it draws in the text, when that changes without an edit.
    pub(crate) fn refresh(&self) {
        if self.can.refreshes_hints {
            self.ask::<InlayHintRefreshRequest>((), drop);
        }
        if self.can.refreshes_lenses {
            self.ask::<CodeLensRefresh>((), drop);
        }
        if self.can.refreshes_tokens {
            self.ask::<SemanticTokensRefresh>((), drop);
        }
    }
}
