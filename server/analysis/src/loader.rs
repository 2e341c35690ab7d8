//! How imports reach the outside world.

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};

/// Gives the text of imported files.
pub trait Loader {
    /// The text at `path`, or in a few words why it can't be had.
    fn load(&self, path: &Path) -> Result<String, String>;

    /// One spelling for all the paths of a file, so that cycles and repeated imports are seen.
    fn identify(&self, path: &Path) -> PathBuf {
        without_dots(path)
    }
}

/// Files in memory. An empty map serves a document that may import nothing.
impl Loader for BTreeMap<PathBuf, String> {
    fn load(&self, path: &Path) -> Result<String, String> {
        self.get(path).cloned().ok_or_else(|| "there is no such file".to_owned())
    }
}

/// `path` with each `.` and `..` resolved by spelling alone.
pub fn without_dots(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if plain.file_name().is_some() => drop(plain.pop()),
            _ => plain.push(component),
        }
    }
    plain
}
