//! What the server tells the client that it can do.

use itype_analysis::ActionKind;
use tower_lsp::lsp_types::*;

use crate::client::Abilities;
use crate::edits::APPLY;
use crate::features::{actions, tokens};

pub(crate) const STOP_SEARCH: &str = "itype.stopSearch";
pub(crate) const RESUME_SEARCH: &str = "itype.resumeSearch";

pub(crate) fn capabilities(can: Abilities) -> ServerCapabilities {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        ..Default::default()
    };
    let actions = CodeActionOptions {
        code_action_kinds: Some(ActionKind::ALL.map(actions::kind).into()),
        resolve_provider: Some(can.lazy_actions),
        ..Default::default()
    };
    let rename = RenameOptions {
        prepare_provider: Some(true),
        work_done_progress_options: Default::default(),
    };
    let tokens = SemanticTokensOptions {
        legend: tokens::legend(),
        range: Some(true),
        full: Some(SemanticTokensFullOptions::Bool(true)),
        ..Default::default()
    };
    let folders = WorkspaceFoldersServerCapabilities {
        supported: Some(true),
        change_notifications: Some(OneOf::Left(true)),
    };
    ServerCapabilities {
        position_encoding: Some(PositionEncodingKind::new(can.encoding.name())),
        text_document_sync: Some(sync.into()),
        hover_provider: Some(true.into()),
        completion_provider: Some(CompletionOptions {
            trigger_characters: Some(["#", "@", "\\", "."].map(String::from).into()),
            ..Default::default()
        }),
        definition_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        document_highlight_provider: Some(OneOf::Left(true)),
        document_symbol_provider: Some(OneOf::Left(true)),
        workspace_symbol_provider: Some(OneOf::Left(true)),
        code_action_provider: Some(if can.action_literals { actions.into() } else { true.into() }),
        code_lens_provider: Some(CodeLensOptions { resolve_provider: None }),
        document_formatting_provider: Some(OneOf::Left(true)),
        rename_provider: Some(if can.prepares_rename {
            OneOf::Right(rename)
        } else {
            OneOf::Left(true)
        }),
        folding_range_provider: Some(true.into()),
        selection_range_provider: Some(true.into()),
        semantic_tokens_provider: Some(tokens.into()),
        inlay_hint_provider: Some(OneOf::Left(true)),
        execute_command_provider: Some(ExecuteCommandOptions {
            commands: [APPLY, STOP_SEARCH, RESUME_SEARCH].map(String::from).into(),
            ..Default::default()
        }),
        workspace: Some(WorkspaceServerCapabilities {
            workspace_folders: Some(folders),
            file_operations: None,
        }),
        ..Default::default()
    }
}

/// Asks to hear of changes to `.itype` files at once. Without it they are found within a second.
pub(crate) fn file_watching() -> RegistrationParams {
    let watcher = FileSystemWatcher { glob_pattern: String::from("**/*.itype").into(), kind: None };
    let options = DidChangeWatchedFilesRegistrationOptions { watchers: vec![watcher] };
    let registration = Registration {
        id: "imports".into(),
        method: "workspace/didChangeWatchedFiles".into(),
        register_options: Some(serde_json::json!(options)),
    };
    RegistrationParams { registrations: vec![registration] }
}

/// Asks to hear that settings have changed, of which some clients otherwise say nothing.
pub(crate) fn settings_watching() -> RegistrationParams {
    let method = "workspace/didChangeConfiguration".into();
    let registration = Registration { id: "settings".into(), method, register_options: None };
    RegistrationParams { registrations: vec![registration] }
}
