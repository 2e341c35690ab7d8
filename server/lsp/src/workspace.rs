//! The open files, and which of them a change makes out of date. Nothing here computes or waits.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use itype_host::log;
use tower_lsp::lsp_types::{
    DidChangeTextDocumentParams, TextDocumentItem, Url, WorkspaceFoldersChangeEvent,
};

use crate::check::{Cause, check};
use crate::client::Client;
use crate::diagnostics;
use crate::files::{Buffer, Buffers, identify};
use crate::revision::{Phase, Revision};
use crate::runtime::spawn;
use crate::settings::Settings;
use crate::text::Text;
use crate::typing::Typing;
use crate::uri::path_of;

pub(crate) struct Workspace {
    pub client: Client,
    pub folders: Vec<PathBuf>,
    /// What the client set when it started the server. Later settings override these.
    initial_settings: Settings,
    settings: Settings,
    /// How often the client has sent settings unasked.
    pub settings_sent: u64,
    /// The current revision of each open file, by the path of its address.
    open: BTreeMap<PathBuf, Arc<Revision>>,
    last_number: u64,
}

impl Workspace {
    pub(crate) fn new(client: Client, folders: Vec<PathBuf>, options: &serde_json::Value) -> Self {
        let settings = Settings::default().with(options, |fault| client.warn(fault));
        log::set_level(settings.log);
        Self {
            client,
            folders,
            initial_settings: settings,
            settings,
            settings_sent: 0,
            open: BTreeMap::new(),
            last_number: 0,
        }
    }

    pub(crate) fn current(&self, uri: &Url) -> Option<Arc<Revision>> {
        self.open.get(&path_of(uri)).cloned()
    }

    pub(crate) fn revisions(&self) -> impl Iterator<Item = &Arc<Revision>> {
        self.open.values()
    }

    pub(crate) fn buffers(&self) -> Buffers {
        Buffers(self.revisions().map(|revision| revision.buffer.clone()).collect())
    }

    pub(crate) fn open(&mut self, file: TextDocumentItem) {
        let text = Text::new(&file.text, self.client.can.encoding);
        self.put(Buffer::new(file.uri, file.version, text), None);
    }

    pub(crate) fn edit(&mut self, edit: &DidChangeTextDocumentParams) {
        let Some(old) = self.current(&edit.text_document.uri) else { return };
        let mut text = old.buffer.text.clone();
        edit.content_changes.iter().for_each(|change| text.apply(change));
        let typing = Typing::of(&edit.content_changes, &text, self.settings.typing_pause);
        self.put(Buffer::new(old.buffer.uri.clone(), edit.text_document.version, text), typing);
    }

    pub(crate) fn close(&mut self, uri: &Url) {
        let Some(last) = self.open.remove(&path_of(uri)) else { return };
        last.advance(Phase::Replaced);
        diagnostics::clear(&last, &self.client);
        self.check_again(|revision| revision.may_import(&last.buffer.path));
    }

    pub(crate) fn changed_on_disk(&mut self, uri: &Url) {
        let path = identify(&path_of(uri));
        if self.buffers().get(&path).is_none() {
            self.check_again(|revision| revision.may_import(&path));
        }
    }

    pub(crate) fn take_sent_settings(&mut self, json: &serde_json::Value) {
        self.settings_sent += 1;
        self.configure(json);
    }

    pub(crate) fn configure(&mut self, json: &serde_json::Value) {
        let old = self.settings;
        self.settings = self.initial_settings.with(json, |fault| self.client.warn(fault));
        log::set_level(self.settings.log);
        if self.settings != old {
            self.check_again(|_| true);
        }
    }

    pub(crate) fn change_folders(&mut self, change: &WorkspaceFoldersChangeEvent) {
        let is_removed = |path: &Path| change.removed.iter().any(|gone| path_of(&gone.uri) == path);
        self.folders.retain(|folder| !is_removed(folder));
        self.folders.extend(change.added.iter().map(|folder| path_of(&folder.uri)));
    }

    pub(crate) fn stop_searching(&self) {
        self.revisions().for_each(|revision| revision.stop());
    }

    pub(crate) fn resume_searching(&mut self) {
        self.check_again(|revision| revision.is_stopped() && revision.has_pending_items());
    }

    /// Starts afresh on each file whose revision is `outdated`, with the same text.
    pub(crate) fn check_again(&mut self, outdated: impl Fn(&Revision) -> bool) {
        let outdated = self.revisions().filter(|revision| outdated(revision));
        for buffer in outdated.map(|revision| revision.buffer.clone()).collect::<Vec<_>>() {
            self.revise(buffer, Cause::Elsewhere, None);
        }
    }

    fn put(&mut self, buffer: Arc<Buffer>, typing: Option<Typing>) {
        self.revise(buffer.clone(), Cause::Edit, typing);
        self.check_again(|other| other.buffer.uri != buffer.uri && other.may_import(&buffer.path));
    }

    fn revise(&mut self, buffer: Arc<Buffer>, cause: Cause, typing: Option<Typing>) {
        let key = path_of(&buffer.uri);
        let previous = self.open.remove(&key);
        let file_state = previous.as_ref().map(|old| old.file_state.clone()).unwrap_or_default();
        previous.iter().for_each(|old| old.advance(Phase::Replaced));
        let others = self.revisions().map(|revision| revision.buffer.clone());
        let buffers = Buffers(others.chain([buffer.clone()]).collect());
        self.last_number += 1;
        let revision = Arc::new(Revision::new(
            self.last_number,
            buffer,
            buffers,
            self.settings,
            typing,
            file_state,
        ));
        self.open.insert(key, revision.clone());
        spawn(check(revision, previous, cause, self.client.clone()));
    }
}
