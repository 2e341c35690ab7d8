//! Finds and reads what students handed in. They chose the names and the kinds of these files.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use itype_analysis::Decoded;
use itype_exercises::report::printable;
use itype_lsp::Disk;
use walkdir::DirEntry;

use crate::failure::Failure;
use crate::files;
use crate::terminal::say;

/// A file or a folder, with each file in it and whether that may be read.
pub(crate) struct HandedIn {
    path: PathBuf,
    files: Vec<(PathBuf, io::Result<()>)>,
}

impl HandedIn {
    /// In a folder the master is no submission, and a link, which might lead to it, is refused.
    pub(crate) fn at(path: &Path, master: &Path) -> Self {
        if !path.is_dir() {
            return Self::file((path.to_owned(), Ok(())));
        }
        let is_master = |entry: &DirEntry| {
            Some(entry.file_name()) == master.file_name()
                && fs::canonicalize(entry.path()).ok() == fs::canonicalize(master).ok()
        };
        let files = files::walk(path).filter_map(|entry| match entry {
            Err(error) => Some((error.path().unwrap_or(path).to_owned(), Err(error.into()))),
            Ok(entry) if entry.path_is_symlink() && entry.depth() > 0 => {
                Some((entry.into_path(), Err(io::Error::other("it is a link"))))
            }
            Ok(entry) if entry.path().is_dir() || is_master(&entry) => None,
            Ok(entry) if is_answer_file(entry.path()) => Some((entry.into_path(), Ok(()))),
            Ok(entry) => {
                let name = printable(&entry.path().display().to_string());
                say(&format!("warning: `{name}` is not an .itype file, and was not graded\n"));
                None
            }
        });
        let mut files: Vec<_> = files.collect();
        if files.is_empty() {
            files.push((path.to_owned(), Err(io::Error::other("there is no .itype file in it"))));
        }
        Self { path: path.to_owned(), files }
    }

    fn file(file: (PathBuf, io::Result<()>)) -> Self {
        Self { path: file.0.clone(), files: vec![file] }
    }

    pub(crate) fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.files.iter().map(|(path, _)| path)
    }

    pub(crate) fn file_by_file(self) -> impl Iterator<Item = Self> {
        self.files.into_iter().map(Self::file)
    }

    pub(crate) fn merged(mut self, other: Self) -> Self {
        self.files.extend(other.files);
        self
    }

    /// Its name, and the text of each file or why that can't be had.
    pub(crate) fn read(self) -> (String, Vec<Result<String, String>>) {
        let read = |(path, allowed): (PathBuf, io::Result<()>)| match allowed
            .and_then(|()| Disk::read(&path))
        {
            Ok(bytes) => Ok(Decoded::new(&bytes).text),
            Err(error) => Err(Failure::Read(path, error).to_string()),
        };
        (self.path.display().to_string(), self.files.into_iter().map(read).collect())
    }
}

/// Some editors add `.txt` to a name without showing it.
fn is_answer_file(path: &Path) -> bool {
    let name = path.to_string_lossy().to_lowercase();
    name.strip_suffix(".txt").unwrap_or(&name).ends_with(".itype")
}
