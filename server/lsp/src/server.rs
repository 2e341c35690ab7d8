//! The table of methods: each message, and what handles it.
//!
//! A handler reads or changes the workspace before its first `.await`, which keeps messages in order.

use std::sync::OnceLock;

use serde::Deserialize;
use serde_json::Value;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::request::{ApplyWorkspaceEdit, RegisterCapability};
use tower_lsp::lsp_types::*;
use tower_lsp::{ClientSocket, LanguageServer, LspService};

use crate::capabilities::{
    RESUME_SEARCH, STOP_SEARCH, capabilities, file_watching, settings_watching,
};
use crate::client::{Abilities, Client};
use crate::edits::APPLY;
use crate::features::{
    actions, completion, formatting, goal, hints, hover, navigation, outline, tokens,
};
use crate::progress::token_of;
use crate::request::Request;
use crate::session::Session;
use crate::settings::Settings;
use crate::transport::Output;

pub(crate) struct Server {
    output: Output,
    requests: tower_lsp::Client,
    session: OnceLock<Session>,
}

pub(crate) fn service(output: Output) -> (LspService<Server>, ClientSocket) {
    LspService::build(|requests| Server { output, requests, session: OnceLock::new() })
        .custom_method("window/workDoneProgress/cancel", Server::cancel_progress)
        .custom_method("itype/goal", Server::goal)
        .custom_method("itype/exercises", Server::exercises)
        .custom_method("itype/holes", Server::holes)
        .custom_method("itype/waitForDiagnostics", Server::wait_for_diagnostics)
        .finish()
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct DocumentParams {
    text_document: TextDocumentIdentifier,
}

impl Server {
    fn session(&self) -> &Session {
        self.session.get().expect("tower-lsp calls no other handler before `initialize`")
    }

    /// Answers with a feature that always has something to say about a whole file.
    async fn about<T: Send + 'static>(
        &self,
        file: TextDocumentIdentifier,
        feature: impl FnOnce(&Request) -> T + Send + 'static,
    ) -> Result<Option<T>> {
        self.session().answer(&file.uri, |request| Ok(Some(feature(request)))).await
    }

    /// Answers with a feature that may have something to say about a position.
    async fn at<T: Send + 'static>(
        &self,
        TextDocumentPositionParams { text_document, position }: TextDocumentPositionParams,
        feature: impl FnOnce(&Request, Position) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        Ok(self.about(text_document, move |request| feature(request, position)).await?.flatten())
    }

    async fn cancel_progress(&self, params: WorkDoneProgressCancelParams) {
        let workspace = self.session().workspace();
        let named = workspace.revisions().filter(|revision| token_of(revision) == params.token);
        named.for_each(|revision| revision.stop());
    }

    async fn goal(&self, params: goal::GoalParams) -> Result<Option<goal::Goal>> {
        let uri = params.place.text_document.uri.clone();
        let goal = move |request: &Request| Ok(goal::goal(request, &params));
        self.session().answer_while_current(&uri, goal).await
    }

    async fn exercises(&self, params: DocumentParams) -> Result<Option<Vec<goal::Exercise>>> {
        self.about(params.text_document, goal::exercises).await
    }

    async fn holes(&self, params: DocumentParams) -> Result<Option<Vec<Range>>> {
        self.about(params.text_document, goal::holes).await
    }

    async fn wait_for_diagnostics(&self, params: DocumentParams) -> Result<()> {
        self.session().settled(&params.text_document.uri).await;
        Ok(())
    }
}

#[tower_lsp::async_trait]
impl LanguageServer for Server {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        let can = Abilities::new(&params.capabilities);
        let client = Client { can, output: self.output.clone(), requests: self.requests.clone() };
        self.session.get_or_init(|| Session::start(client, params));
        let version = Some(env!("CARGO_PKG_VERSION").into());
        let server_info = Some(ServerInfo { name: "itype".into(), version });
        Ok(InitializeResult { capabilities: capabilities(can), server_info })
    }

    async fn initialized(&self, _: InitializedParams) {
        let client = &self.session().client;
        if client.can.watches_files {
            client.ask::<RegisterCapability>(file_watching(), drop);
        }
        if client.can.gives_settings {
            self.session().fetch_settings();
            if client.can.watches_settings {
                client.ask::<RegisterCapability>(settings_watching(), drop);
            }
        }
    }

    async fn shutdown(&self) -> Result<()> {
        self.session().workspace().stop_searching();
        Ok(())
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        self.session().workspace().open(params.text_document);
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        self.session().workspace().edit(&params);
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.session().workspace().close(&params.text_document.uri);
    }

    async fn did_change_watched_files(&self, params: DidChangeWatchedFilesParams) {
        let mut workspace = self.session().workspace();
        params.changes.iter().for_each(|change| workspace.changed_on_disk(&change.uri));
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        self.session().workspace().change_folders(&params.event);
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        let session = self.session();
        if session.client.can.gives_settings && !Settings::are_in(&params.settings) {
            session.fetch_settings();
        } else {
            session.workspace().take_sent_settings(&params.settings);
        }
    }

    async fn execute_command(&self, mut params: ExecuteCommandParams) -> Result<Option<Value>> {
        let session = self.session();
        match params.command.as_str() {
            APPLY => {
                let edit = session.resolve_edit(params.arguments.pop()).await?;
                let params = ApplyWorkspaceEditParams { label: None, edit };
                session.client.ask::<ApplyWorkspaceEdit>(params, drop);
            }
            STOP_SEARCH => session.workspace().stop_searching(),
            RESUME_SEARCH => session.workspace().resume_searching(),
            unknown => return Err(Error::invalid_params(format!("there is no command {unknown}"))),
        }
        Ok(None)
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        self.at(params.text_document_position_params, hover::hover).await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        let CodeActionParams { text_document, range, context, .. } = params;
        let actions = move |request: &Request| Ok(Some(actions::actions(request, range, &context)));
        self.session().answer_while_current(&text_document.uri, actions).await
    }

    async fn code_action_resolve(&self, action: CodeAction) -> Result<CodeAction> {
        if action.edit.is_some() {
            return Ok(action);
        }
        Ok(CodeAction {
            edit: Some(self.session().resolve_edit(action.data.clone()).await?),
            ..action
        })
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        let place = params.text_document_position;
        let trigger = params.context.and_then(|context| context.trigger_character);
        self.at(place, move |request, at| {
            Some(completion::completions(request, at, trigger.as_deref()))
        })
        .await
    }

    async fn goto_definition(
        &self,
        params: GotoDefinitionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        let location = self.at(params.text_document_position_params, navigation::definition);
        Ok(location.await?.map(Into::into))
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        let (place, declared) = (params.text_document_position, params.context.include_declaration);
        self.at(place, move |request, at| Some(navigation::references(request, at, declared))).await
    }

    async fn document_highlight(
        &self,
        params: DocumentHighlightParams,
    ) -> Result<Option<Vec<DocumentHighlight>>> {
        let place = params.text_document_position_params;
        self.at(place, |request, at| Some(navigation::highlights(request, at))).await
    }

    async fn prepare_rename(
        &self,
        params: TextDocumentPositionParams,
    ) -> Result<Option<PrepareRenameResponse>> {
        let prepare = move |request: &Request| navigation::prepare_rename(request, params.position);
        let range = self.session().answer(&params.text_document.uri, prepare).await?;
        Ok(range.map(PrepareRenameResponse::Range))
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        let TextDocumentPositionParams { text_document, position } = params.text_document_position;
        let client = self.session().client.clone();
        let rename = move |request: &Request| {
            navigation::rename(request, position, &params.new_name, &client).map(Some)
        };
        self.session().answer_while_current(&text_document.uri, rename).await
    }

    async fn document_symbol(
        &self,
        params: DocumentSymbolParams,
    ) -> Result<Option<DocumentSymbolResponse>> {
        self.about(params.text_document, outline::document_symbols).await
    }

    async fn symbol(
        &self,
        params: WorkspaceSymbolParams,
    ) -> Result<Option<Vec<SymbolInformation>>> {
        self.session().workspace_symbols(params.query).await.map(Some)
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.about(params.text_document, outline::folds).await
    }

    async fn selection_range(
        &self,
        SelectionRangeParams { text_document, positions, .. }: SelectionRangeParams,
    ) -> Result<Option<Vec<SelectionRange>>> {
        self.about(text_document, move |request| outline::selections(request, &positions)).await
    }

    async fn semantic_tokens_full(
        &self,
        params: SemanticTokensParams,
    ) -> Result<Option<SemanticTokensResult>> {
        self.about(params.text_document, |request| tokens::tokens(request, None).into()).await
    }

    async fn semantic_tokens_range(
        &self,
        SemanticTokensRangeParams { text_document, range, .. }: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        self.about(text_document, move |request| tokens::tokens(request, Some(range)).into()).await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        let InlayHintParams { text_document, range, .. } = params;
        self.about(text_document, move |request| hints::inlay_hints(request, range)).await
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        self.about(params.text_document, hints::lenses).await
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        let format = |request: &Request| Ok(Some(formatting::format(request)));
        self.session().answer_while_current(&params.text_document.uri, format).await
    }
}
