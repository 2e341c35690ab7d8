//! Finds and reads what students handed in. They chose the names and the kinds of these files.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use itype_analysis::Decoded;
use itype_exercises::report::printable;
use itype_host::Disk;
use itype_syntax::MAX_FILE_BYTES;
use walkdir::DirEntry;

use crate::failure::Failure;
use crate::paths;
use crate::terminal::say;

/// No more files of a submission are read once its text has this size.
const MAX_BYTES: usize = 4 * MAX_FILE_BYTES;

/// A file or a folder, with each file in it and what is to be done with that.
pub(crate) struct SubmissionFiles {
    path: PathBuf,
    files: Vec<(PathBuf, Use)>,
}

enum Use {
    Grade,
    /// It is of another kind, and only gets a mention in the report.
    Skip,
    Refuse(io::Error),
}

/// What could be read of a submission.
pub(crate) struct Contents {
    pub path: String,
    /// The text of each file, or why it was not read.
    pub files: Vec<Result<String, String>>,
    /// Those of the reasons that are errors.
    pub failures: Vec<String>,
}

impl SubmissionFiles {
    /// In a folder the master is no submission, and a link, which might lead to it, is refused.
    pub(crate) fn at(path: &Path, master: &Path) -> Self {
        if !path.is_dir() {
            return Self::file((path.to_owned(), Use::Grade));
        }
        let is_master = |entry: &DirEntry| {
            Some(entry.file_name()) == master.file_name()
                && fs::canonicalize(entry.path()).ok() == fs::canonicalize(master).ok()
        };
        let refuse = |why: &str| Use::Refuse(io::Error::other(why));
        let files = paths::walk(path).filter_map(|entry| match entry {
            Err(error) => {
                Some((error.path().unwrap_or(path).to_owned(), Use::Refuse(error.into())))
            }
            Ok(entry) if entry.path_is_symlink() && entry.depth() > 0 => {
                Some((entry.into_path(), refuse("it is a link")))
            }
            Ok(entry) if entry.path().is_dir() || is_master(&entry) => None,
            Ok(entry) if is_answer_file(entry.path()) => Some((entry.into_path(), Use::Grade)),
            Ok(entry) => {
                say(&format!("warning: {}\n", printable(&skipped(entry.path()))));
                let is_empty = entry.metadata().is_ok_and(|file| file.len() == 0);
                (!is_empty).then(|| (entry.into_path(), Use::Skip))
            }
        });
        let mut files: Vec<_> = files.collect();
        if files.iter().all(|(_, how)| matches!(how, Use::Skip)) {
            files.push((path.to_owned(), refuse("there is no .itype file in it")));
        }
        Self { path: path.to_owned(), files }
    }

    fn file(file: (PathBuf, Use)) -> Self {
        Self { path: file.0.clone(), files: vec![file] }
    }

    /// The files that are to be read.
    pub(crate) fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.files.iter().filter(|(_, how)| !matches!(how, Use::Skip)).map(|(path, _)| path)
    }

    pub(crate) fn file_by_file(self) -> impl Iterator<Item = Self> {
        self.files.into_iter().map(Self::file)
    }

    pub(crate) fn merged(mut self, other: Self) -> Self {
        self.files.extend(other.files);
        self
    }

    pub(crate) fn read(self) -> Contents {
        let (mut files, mut failures, mut size) = (Vec::new(), Vec::new(), 0);
        for (path, how) in self.files {
            let bytes = match how {
                Use::Grade if size < MAX_BYTES => Disk::read(&path),
                Use::Grade => Err(io::Error::other(format!(
                    "the submission is larger than {} MB",
                    MAX_BYTES >> 20
                ))),
                Use::Refuse(error) => Err(error),
                Use::Skip => {
                    files.push(Err(skipped(&path)));
                    continue;
                }
            };
            let text = bytes.map(|bytes| Decoded::new(&bytes).text);
            let text = text.map_err(|error| Failure::Read(path, error).to_string());
            match &text {
                Ok(text) => size += text.len(),
                Err(why) => failures.push(why.clone()),
            }
            files.push(text);
        }
        Contents { path: self.path.display().to_string(), files, failures }
    }
}

/// Some editors save as `.txt`, or add that to a name without showing it.
fn is_answer_file(path: &Path) -> bool {
    let name = path.to_string_lossy().to_lowercase();
    name.ends_with(".itype") || name.ends_with(".txt")
}

fn skipped(path: &Path) -> String {
    format!("`{}` is not an .itype file, and was not graded", path.display())
}
