//! What the paths on the command line stand for: a file, the files of a folder, or standard input.

use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use crate::failure::Failure;
use crate::terminal::{printable, say};

pub(crate) fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Each of `paths`, with a folder standing for the `.itype` files in and under it, in order of name.
/// Hidden files and folders are passed over.
pub(crate) fn expand(paths: &[PathBuf]) -> impl Iterator<Item = Result<PathBuf, Failure>> {
    paths.iter().flat_map(|path| {
        if is_standard_input(path) || !path.is_dir() {
            return vec![Ok(path.clone())];
        }
        let is_source = |path: &Path| {
            path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("itype"))
                && path.is_file()
        };
        let found = walk(path).filter_map(|entry| match entry {
            Ok(entry) => is_source(entry.path()).then(|| Ok(entry.into_path())),
            Err(error) => {
                Some(Err(Failure::Read(error.path().unwrap_or(path).to_owned(), error.into())))
            }
        });
        let found: Vec<_> = found.collect();
        if found.is_empty() {
            say(&format!(
                "warning: there is no .itype file in `{}`\n",
                printable(&path.to_string_lossy())
            ));
        }
        found
    })
}

/// A folder and all that is in and under it and not hidden, in order of name.
pub(crate) fn walk(folder: &Path) -> impl Iterator<Item = walkdir::Result<DirEntry>> {
    WalkDir::new(folder).sort_by_file_name().into_iter().filter_entry(|entry| {
        entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
    })
}
