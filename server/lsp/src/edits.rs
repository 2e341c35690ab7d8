//! Edits on their way to the client, sent so that they cannot land on a later text.

use itype_analysis::Edit;
use serde::{Deserialize, Serialize};
use serde_json::json;
use tower_lsp::lsp_types::{
    Command, DocumentChanges, OneOf, OptionalVersionedTextDocumentIdentifier, Position,
    TextDocumentEdit, TextEdit, Url, WorkspaceEdit,
};

use crate::client::Abilities;
use crate::revision::Revision;

/// The command that carries out a [`DeferredEdit`].
pub(crate) const APPLY: &str = "itype.apply";

/// Edits to one file. One that is not open has no version.
pub(crate) struct FileEdits {
    pub uri: Url,
    pub version: Option<i32>,
    pub edits: Vec<TextEdit>,
}

pub(crate) fn workspace_edit(files: Vec<FileEdits>, can: Abilities) -> WorkspaceEdit {
    if !can.versioned_edits {
        return WorkspaceEdit::new(files.into_iter().map(|file| (file.uri, file.edits)).collect());
    }
    let changes = files.into_iter().map(|FileEdits { uri, version, edits }| TextDocumentEdit {
        text_document: OptionalVersionedTextDocumentIdentifier { uri, version },
        edits: edits.into_iter().map(OneOf::Left).collect(),
    });
    let document_changes = Some(DocumentChanges::Edits(changes.collect()));
    WorkspaceEdit { document_changes, ..WorkspaceEdit::default() }
}

pub(crate) fn edit_of(revision: &Revision, edits: Vec<TextEdit>, can: Abilities) -> WorkspaceEdit {
    let (uri, version) = (revision.buffer.uri.clone(), Some(revision.buffer.version));
    workspace_edit(vec![FileEdits { uri, version, edits }], can)
}

/// A change that the client hands back when the user chooses it. It holds only for its revision.
#[derive(Serialize, Deserialize)]
pub(crate) struct DeferredEdit {
    pub uri: Url,
    pub revision: u64,
    pub change: Change,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) enum Change {
    Edits(Vec<TextEdit>),
    /// Whatever answers the question there. Finding that for every lens in advance is too slow.
    SolveAt(Position),
}

impl DeferredEdit {
    pub(crate) fn new(revision: &Revision, change: Change) -> Self {
        Self { uri: revision.buffer.uri.clone(), revision: revision.number, change }
    }

    pub(crate) fn of_edits(revision: &Revision, edits: Vec<Edit>) -> Self {
        Self::new(revision, Change::Edits(revision.buffer.text.edits(edits)))
    }

    pub(crate) fn command(&self, title: String) -> Command {
        Command::new(title, APPLY.into(), Some(vec![json!(self)]))
    }
}
