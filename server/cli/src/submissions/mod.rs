//! Finds and reads what students handed in. They chose the names and the kinds of these files.

mod archive;
mod entry_names;

use std::collections::HashMap;
use std::fs;
use std::hash::Hash;
use std::io;
use std::path::{Path, PathBuf};

use itype_analysis::Decoded;
use itype_exercises::class::Sender;
use itype_exercises::report::printable;
use itype_host::Disk;
use itype_syntax::MAX_FILE_BYTES;
use walkdir::DirEntry;

use crate::failure::Failure;
use crate::paths;
use crate::terminal::say;
use entry_names::IsKnown;

/// No more files of a submission are read once its text has this size.
const MAX_BYTES: usize = 4 * MAX_FILE_BYTES;

/// A file, a folder or an archive, with each file in it.
pub(crate) struct SubmissionFiles {
    path: PathBuf,
    files: Vec<Found>,
}

struct Found {
    /// Only to be shown, if the file is in an archive.
    path: PathBuf,
    /// The end of the path, which may say whose file it is.
    parts: Vec<String>,
    source: Source,
}

enum Source {
    Disk,
    Unpacked(Vec<u8>),
    /// It is of another kind, and only gets a mention in the report.
    Skipped,
    Refused(io::Error),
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
    /// In a folder the teacher's `own` files are no submissions, and a link, which might lead to
    /// one, is refused. Archives in a folder are opened if `opens_archives`.
    pub(crate) fn at(
        path: &Path,
        own: &[&Path],
        opens_archives: bool,
        is_known: IsKnown<'_>,
    ) -> Result<Self, Failure> {
        // Of the folders above, only the one around a file may be named after its owner.
        let above =
            path.ancestors().nth(if path.is_dir() { 1 } else { 2 }).unwrap_or(Path::new(""));
        let found = |path: PathBuf, source| {
            let parts = path.strip_prefix(above).unwrap_or(&path).iter();
            let parts = parts.map(|part| part.to_string_lossy().into_owned()).collect();
            Found { path, parts, source }
        };
        let mut files = Vec::new();
        if path.is_dir() {
            for (path, source) in walk(path, own) {
                let file = found(path, source);
                match file.source {
                    Source::Skipped
                        if opens_archives && is_archive(&file.path) && file.path.is_file() =>
                    {
                        match file.members(is_known) {
                            Ok(members) => files.extend(members),
                            Err(error) => {
                                files.push(Found { source: Source::Refused(error), ..file })
                            }
                        }
                    }
                    _ => files.push(file),
                }
            }
        } else if is_archive(path) && path.is_file() {
            let members = found(path.to_owned(), Source::Disk).members(is_known);
            files = members.map_err(|error| Failure::Read(path.to_owned(), error))?;
        } else {
            files.push(found(path.to_owned(), Source::Disk));
        }
        for file in files.iter().filter(|file| file.is_skipped()) {
            say(&format!("warning: {}\n", printable(&skipped(&file.path))));
        }
        let is_empty = |file: &Found| fs::metadata(&file.path).is_ok_and(|file| file.len() == 0);
        files.retain(|file| !(file.is_skipped() && is_empty(file)));
        if files.iter().all(Found::is_skipped) {
            files.push(found(path.to_owned(), refused("there is no .itype file in it")));
        }
        Ok(Self { path: path.to_owned(), files })
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// The files on the disk that are to be read.
    pub(crate) fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        let is_read = |file: &&Found| matches!(file.source, Source::Disk | Source::Refused(_));
        self.files.iter().filter(is_read).map(|file| &file.path)
    }

    /// The end of the first file's path.
    pub(crate) fn parts(&self) -> &[String] {
        self.files.first().map_or(&[], |file| &file.parts)
    }

    /// Leaves out of every path's parts the folders that all share, if the rest `name_a_class`.
    /// Then those are the teacher's, even if one is called as a student is.
    pub(crate) fn drop_shared_parts(
        all: &mut [Self],
        name_a_class: impl Fn(Vec<&[String]>) -> bool,
    ) {
        let paths = || all.iter().flat_map(|it| &it.files).map(|file| &file.parts[..]);
        let Some(first) = paths().next() else { return };
        let is_shared = |&at: &usize| paths().all(|it| at + 1 < it.len() && it[at] == first[at]);
        let shared = (0..first.len()).take_while(is_shared).count();
        if name_a_class(paths().map(|parts| &parts[shared..]).collect()) {
            all.iter_mut()
                .flat_map(|it| &mut it.files)
                .for_each(|it| drop(it.parts.drain(..shared)));
        }
    }

    /// Whether it is an archive from Moodle or Canvas.
    pub(crate) fn is_export(&self) -> bool {
        is_archive(&self.path)
            && self.path.is_file()
            && self.files.iter().any(|file| Sender::of(&file.parts).is_some())
    }

    pub(crate) fn file_by_file(self) -> impl Iterator<Item = Self> {
        self.files.into_iter().map(|file| Self { path: file.path.clone(), files: vec![file] })
    }

    pub(crate) fn merged(mut self, other: Self) -> Self {
        self.files.extend(other.files);
        self
    }

    /// `all`, where those with the same key are merged into the first of them.
    pub(crate) fn grouped<Key: Clone + Eq + Hash>(
        all: impl Iterator<Item = Self>,
        key: impl Fn(&Self) -> Option<Key>,
    ) -> Vec<Self> {
        let (mut groups, mut places) = (Vec::<Self>::new(), HashMap::new());
        for next in all {
            let place = key(&next).map(|key| *places.entry(key).or_insert(groups.len()));
            match place.and_then(|place| groups.get_mut(place)) {
                Some(group) => {
                    if group.files.iter().all(Found::is_skipped) {
                        group.path = next.path;
                    }
                    group.files.extend(next.files);
                }
                None => groups.push(next),
            }
        }
        groups
    }

    pub(crate) fn read(self) -> Contents {
        let (mut files, mut failures, mut size) = (Vec::new(), Vec::new(), 0);
        for Found { path, source, .. } in self.files {
            let bytes = match source {
                Source::Refused(error) => Err(error),
                Source::Skipped => {
                    files.push(Err(skipped(&path)));
                    continue;
                }
                _ if size >= MAX_BYTES => Err(io::Error::other(format!(
                    "the submission is larger than {} MB",
                    MAX_BYTES >> 20
                ))),
                Source::Disk => Disk::read(&path),
                Source::Unpacked(bytes) => Ok(bytes),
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

impl Found {
    fn is_skipped(&self) -> bool {
        matches!(self.source, Source::Skipped)
    }

    /// The files in this one, which is an archive.
    fn members(&self, is_known: IsKnown<'_>) -> io::Result<Vec<Self>> {
        let member = |(parts, source): archive::Member| Self {
            path: format!("{}/{}", self.path.display(), parts.join("/")).into(),
            parts: [&self.parts[..], &parts].concat(),
            source,
        };
        Ok(archive::read(&self.path, is_known)?.into_iter().map(member).collect())
    }
}

fn walk(folder: &Path, own: &[&Path]) -> impl Iterator<Item = (PathBuf, Source)> {
    let is_own = |entry: &DirEntry| {
        own.iter().any(|own| {
            Some(entry.file_name()) == own.file_name()
                && fs::canonicalize(entry.path()).ok() == fs::canonicalize(own).ok()
        })
    };
    paths::walk(folder).filter_map(move |entry| match entry {
        Err(error) => {
            Some((error.path().unwrap_or(folder).to_owned(), Source::Refused(error.into())))
        }
        Ok(entry) if entry.path_is_symlink() && entry.depth() > 0 => {
            Some((entry.into_path(), refused("it is a link")))
        }
        Ok(entry) if entry.path().is_dir() || is_own(&entry) => None,
        Ok(entry) if is_answer_file(entry.path()) => Some((entry.into_path(), Source::Disk)),
        Ok(entry) => Some((entry.into_path(), Source::Skipped)),
    })
}

fn refused(why: &str) -> Source {
    Source::Refused(io::Error::other(why))
}

/// Some editors save as `.txt`, or add that to a name without showing it.
fn is_answer_file(path: &Path) -> bool {
    let name = path.to_string_lossy().to_lowercase();
    name.ends_with(".itype") || name.ends_with(".txt")
}

fn is_archive(path: &Path) -> bool {
    path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("zip"))
}

fn skipped(path: &Path) -> String {
    format!("`{}` is not an .itype file, and was not graded", path.display())
}
