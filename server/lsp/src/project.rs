//! The other `.itype` files near a document, for the requests that reach across files.
//!
//! They are read when asked for and never kept, so there is no index to go stale.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;

use itype_analysis::{Control, Document, Loader, Settings};
use rayon::prelude::*;
use tower_lsp::lsp_types::Url;
use walkdir::{DirEntry, WalkDir};

use crate::embedded;
use crate::files::{Buffers, Files, identify};
use crate::text::{Encoding, Text};
use crate::uri::address_of;

/// Folders that tools fill, and that are too large to look through.
const GENERATED: [&str; 2] = ["node_modules", "target"];

pub(crate) struct Project<'a> {
    pub buffers: &'a Buffers,
    pub folders: &'a [PathBuf],
    pub encoding: Encoding,
    pub control: &'a Control,
}

/// A file as the client knows it.
pub(crate) struct Known {
    pub uri: Url,
    pub version: Option<i32>,
    pub text: Text,
}

impl Project<'_> {
    /// The files whose text is `wanted`, parsed and with their names resolved, in order of path.
    pub(crate) fn documents(&self, wanted: impl Fn(&Path, &str) -> bool + Sync) -> Vec<Document> {
        let parse = |(path, text): (PathBuf, String)| {
            Document::new(path, text, &Files::new(self.buffers), &Settings::default())
        };
        self.texts().filter(|(path, text)| wanted(path, text)).map(parse).collect()
    }

    /// The path and the text of each file, in order of path. A file is read when its turn comes.
    pub(crate) fn texts(&self) -> impl ParallelIterator<Item = (PathBuf, String)> {
        let paths = self.paths().into_par_iter().filter(|_| self.goes_on());
        paths.filter_map(|path| Files::new(self.buffers).load(&path).ok().map(|text| (path, text)))
    }

    /// The open files, their neighbours, and all that is in the workspace's folders.
    fn paths(&self) -> BTreeSet<PathBuf> {
        let open = self.buffers.0.iter().map(|buffer| &buffer.path);
        let homes: BTreeSet<&Path> = open.clone().filter_map(|path| path.parent()).collect();
        let homes = homes.into_iter().filter(|home| home.has_root());
        if embedded::IS_ON {
            let near = homes.flat_map(|home| embedded::files::list(home, false));
            let within = self.folders.iter().flat_map(|folder| embedded::files::list(folder, true));
            return near.chain(within).chain(open.cloned()).collect();
        }
        let walks = homes.map(|home| WalkDir::new(home).max_depth(1));
        let walks = walks.chain(self.folders.iter().map(WalkDir::new));
        let entries =
            walks.flat_map(|walk| walk.into_iter().filter_entry(is_worth_a_look)).flatten();
        let found = entries.take_while(|_| self.goes_on()).map(DirEntry::into_path);
        let found = found.filter(|path| {
            path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("itype"))
        });
        found.map(|path| identify(&path)).chain(open.cloned()).collect()
    }

    fn goes_on(&self) -> bool {
        !self.control.cancelled.load(Ordering::Relaxed)
    }

    /// The file at `path`, which one of `documents` has read.
    pub(crate) fn known(&self, path: &Path, documents: &[&Document]) -> Option<Known> {
        Some(match self.buffers.get(path) {
            Some(open) => Known {
                uri: open.uri.clone(),
                version: Some(open.version),
                text: open.text.clone(),
            },
            None => {
                let source = documents.iter().find_map(|document| document.source(path))?;
                let text = Text::new(&source.text, self.encoding);
                Known { uri: address_of(&self.as_opened(path))?, version: None, text }
            }
        })
    }

    /// `path` by way of the workspace's folder, which may be a link. Otherwise the editor would
    /// open one file under two names.
    fn as_opened(&self, path: &Path) -> PathBuf {
        let inside =
            |folder: &PathBuf| Some(folder.join(path.strip_prefix(identify(folder)).ok()?));
        self.folders.iter().find_map(inside).unwrap_or_else(|| path.into())
    }
}

fn is_worth_a_look(entry: &DirEntry) -> bool {
    let name = entry.file_name().to_string_lossy();
    entry.depth() == 0 || !(name.starts_with('.') || GENERATED.contains(&&*name))
}
