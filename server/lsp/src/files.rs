//! Where text comes from: the editor's buffers first, and then the disk.

use std::cell::RefCell;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use itype_analysis::Loader;
use itype_host::Disk;
use tower_lsp::lsp_types::Url;

use crate::embedded;
use crate::text::Text;
use crate::uri::path_of;

/// One version of an open file.
pub(crate) struct Buffer {
    /// As the client spelt it when it opened the file.
    pub uri: Url,
    pub version: i32,
    /// As imports know it.
    pub path: PathBuf,
    pub text: Text,
}

impl Buffer {
    pub(crate) fn new(uri: Url, version: i32, text: Text) -> Arc<Self> {
        Arc::new(Self { path: identify(&path_of(&uri)), uri, version, text })
    }
}

pub(crate) fn identify(path: &Path) -> PathBuf {
    if path.has_root() { Disk.identify(path) } else { path.into() }
}

/// All the open files, as they were at one moment.
#[derive(Clone)]
pub(crate) struct Buffers(pub Arc<[Arc<Buffer>]>);

impl Buffers {
    pub(crate) fn get(&self, path: &Path) -> Option<&Arc<Buffer>> {
        self.0.iter().find(|buffer| buffer.path == path)
    }
}

/// Enough about a file on disk to tell later that it has changed, appeared or gone.
#[derive(PartialEq)]
pub(crate) struct Stamp {
    path: PathBuf,
    state: Option<(u64, Option<SystemTime>)>,
}

impl Stamp {
    fn of(path: &Path) -> Self {
        let state = fs::metadata(path).ok().map(|file| (file.len(), file.modified().ok()));
        Self { path: path.into(), state }
    }

    pub(crate) fn is_stale(&self) -> bool {
        *self != Self::of(&self.path)
    }
}

/// Reads imports, and remembers which came from the disk.
pub(crate) struct Files<'a> {
    buffers: &'a Buffers,
    stamps: RefCell<Vec<Stamp>>,
}

impl<'a> Files<'a> {
    pub(crate) fn new(buffers: &'a Buffers) -> Self {
        Self { buffers, stamps: RefCell::default() }
    }

    pub(crate) fn into_stamps(self) -> Vec<Stamp> {
        self.stamps.into_inner()
    }
}

impl Loader for Files<'_> {
    fn load(&self, path: &Path) -> Result<String, String> {
        match self.buffers.get(path) {
            Some(buffer) => Ok(buffer.text.contents()),
            None if !path.has_root() => Err("save this file first, to give it a folder".into()),
            None if embedded::IS_ON => embedded::files::load(path),
            None => {
                self.stamps.borrow_mut().push(Stamp::of(path));
                Disk.load(path)
            }
        }
    }

    fn identify(&self, path: &Path) -> PathBuf {
        identify(path)
    }
}
