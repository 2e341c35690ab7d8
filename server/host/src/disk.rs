//! Reads files from the disk, alike for the editor and the command.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

use itype_analysis::{Decoded, Loader, without_dots};
use itype_syntax::MAX_FILE_BYTES;

/// The file system, as a source of imports.
#[derive(Clone, Copy, Debug)]
pub struct Disk;

impl Disk {
    /// All of `input`, or enough of it that in any encoding the text is past the limit on its size.
    pub fn read_bounded(input: impl Read) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        input.take(2 * MAX_FILE_BYTES as u64 + 4).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    /// The bytes of a regular file. A device or a pipe, which might never end, is refused unopened.
    pub fn read(path: &Path) -> io::Result<Vec<u8>> {
        match fs::metadata(path)? {
            file if file.is_file() => Self::read_bounded(File::open(path)?),
            file if file.is_dir() => Err(io::Error::other("it is a folder")),
            _ => Err(io::Error::other("it is not a regular file")),
        }
    }

    /// Why a file could not be read or written, in a few words.
    pub fn explain(error: &io::Error) -> String {
        match error.kind() {
            ErrorKind::NotFound => "there is no such file".to_owned(),
            ErrorKind::PermissionDenied => "permission is denied".to_owned(),
            _ => error.to_string(),
        }
    }
}

impl Loader for Disk {
    fn load(&self, path: &Path) -> Result<String, String> {
        Self::read(path)
            .map(|bytes| Decoded::new(&bytes).text)
            .map_err(|error| Self::explain(&error))
    }

    fn identify(&self, path: &Path) -> PathBuf {
        // A file that is deleted or not yet saved must keep its identity, and the canonical form of
        // its folder may differ from the usual one: on Windows it starts with `\\?\`.
        let in_its_folder = || Some(fs::canonicalize(path.parent()?).ok()?.join(path.file_name()?));
        fs::canonicalize(path).ok().or_else(in_its_folder).unwrap_or_else(|| without_dots(path))
    }
}
