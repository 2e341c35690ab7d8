//! A session from `initialize` on: the shared workspace, and the ways to get an answer out of it.

use std::sync::Arc;
use std::time::Duration;

use parking_lot::{Mutex, MutexGuard};
use serde_json::Value;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::request::WorkspaceConfiguration;
use tower_lsp::lsp_types::{
    ConfigurationItem, ConfigurationParams, InitializeParams, SymbolInformation, Url, WorkspaceEdit,
};

use crate::client::Client;
use crate::edits::DeferredEdit;
use crate::embedded;
use crate::features::{actions, outline};
use crate::project::Project;
use crate::request::{Request, in_background, outdated, refusal};
use crate::revision::{Phase, Revision};
use crate::runtime::{sleep, spawn};
use crate::settings::SECTION;
use crate::uri::path_of;
use crate::workspace::Workspace;

const DISK_CHECK_PERIOD: Duration = Duration::from_millis(500);

#[derive(Clone)]
pub(crate) struct Session {
    pub client: Client,
    workspace: Arc<Mutex<Workspace>>,
}

impl Session {
    pub(crate) fn start(client: Client, params: InitializeParams) -> Self {
        let folders = params.workspace_folders.into_iter().flatten().map(|folder| folder.uri);
        let mut folders: Vec<_> = folders.map(|uri| path_of(&uri)).collect();
        folders.retain(|folder| folder.has_root());
        folders.sort();
        folders.dedup();
        let options = params.initialization_options.unwrap_or_default();
        let workspace = Arc::new(Mutex::new(Workspace::new(client.clone(), folders, &options)));
        let session = Self { client, workspace };
        if !embedded::IS_ON {
            spawn(session.clone().watch_disk());
        }
        session
    }

    pub(crate) fn workspace(&self) -> MutexGuard<'_, Workspace> {
        self.workspace.lock()
    }

    /// What `feature` says of the file as it is now, even if it is edited meanwhile.
    pub(crate) async fn answer<T: Send + 'static>(
        &self,
        uri: &Url,
        feature: impl FnOnce(&Request) -> Result<Option<T>> + Send + 'static,
    ) -> Result<Option<T>> {
        let Some(revision) = self.workspace().current(uri) else { return Ok(None) };
        self.run(revision, feature).await
    }

    /// The same for a feature that may search, or whose result is useless after an edit. An edit
    /// cancels it.
    pub(crate) async fn answer_while_current<T: Send + 'static>(
        &self,
        uri: &Url,
        feature: impl FnOnce(&Request) -> Result<Option<T>> + Send + 'static,
    ) -> Result<Option<T>> {
        let Some(revision) = self.workspace().current(uri) else { return Ok(None) };
        tokio::select! {
            biased;
            () = revision.reached(Phase::Replaced) => Err(outdated()),
            result = self.run(revision.clone(), feature) => result,
        }
    }

    async fn run<T: Send + 'static>(
        &self,
        revision: Arc<Revision>,
        feature: impl FnOnce(&Request) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let (can, folders) = (self.client.can, self.workspace().folders.clone());
        let work = in_background(move |control| {
            let (revision, folders) = (&*revision, &folders);
            let (document, text) =
                (revision.quickly_checked(&control.cancelled), &revision.buffer.text);
            feature(&Request { revision, document, text, control, can, folders })
        });
        work.await?
    }

    /// The edit for a [`DeferredEdit`] that the client has handed back.
    pub(crate) async fn resolve_edit(&self, deferred: Option<Value>) -> Result<WorkspaceEdit> {
        let DeferredEdit { uri, revision, change } =
            serde_json::from_value(deferred.unwrap_or_default())
                .map_err(|error| Error::invalid_params(error.to_string()))?;
        let edit = self.answer_while_current(&uri, move |request| {
            if request.revision.number != revision {
                return Ok(None);
            }
            actions::resolve_edit(request, change)
                .map(Some)
                .ok_or(refusal("there is no answer to insert"))
        });
        edit.await?.ok_or_else(outdated)
    }

    pub(crate) async fn workspace_symbols(&self, query: String) -> Result<Vec<SymbolInformation>> {
        let buffers = self.workspace().buffers();
        let (folders, encoding) = (self.workspace().folders.clone(), self.client.can.encoding);
        let work = in_background(move |control| {
            let project = Project { buffers: &buffers, folders: &folders, encoding, control };
            outline::workspace_symbols(&project, &query)
        });
        work.await
    }

    /// Waits until the last diagnostics of the file's latest text are out.
    pub(crate) async fn settled(&self, uri: &Url) {
        loop {
            let Some(revision) = self.workspace().current(uri) else { return };
            revision.reached(Phase::Settled).await;
            if revision.phase() == Phase::Settled {
                return;
            }
        }
    }

    /// Asks for the settings. Any that the client sends meanwhile are newer than its reply.
    pub(crate) fn fetch_settings(&self) {
        let items = vec![ConfigurationItem { scope_uri: None, section: Some(SECTION.into()) }];
        let (session, sent) = (self.clone(), self.workspace().settings_sent);
        self.client.ask::<WorkspaceConfiguration>(ConfigurationParams { items }, move |sections| {
            let mut workspace = session.workspace();
            if workspace.settings_sent == sent {
                sections.iter().for_each(|section| workspace.configure(section));
            }
        });
    }

    /// Not every client watches files, and none does outside its workspace.
    async fn watch_disk(self) {
        loop {
            sleep(DISK_CHECK_PERIOD).await;
            let mut stale: Vec<_> = self.workspace().revisions().cloned().collect();
            let stale = in_background(move |_| {
                stale.retain(|revision| revision.is_stale_on_disk());
                stale
            });
            let stale = stale.await.unwrap_or_default();
            let is_stale = |open: &Revision| stale.iter().any(|stale| stale.number == open.number);
            self.workspace().check_again(is_stale);
        }
    }
}
