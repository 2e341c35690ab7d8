//! Released names whose definitions have moved.

#![allow(deprecated, reason = "this is where the old names are offered")]

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use itype_analysis::Loader;

/// The file system, as a source of imports.
#[deprecated(note = "use `itype_host::Disk`")]
#[derive(Clone, Copy, Debug)]
pub struct Disk;

impl Disk {
    /// See [`itype_host::Disk::read_bounded`].
    pub fn read_bounded(input: impl Read) -> io::Result<Vec<u8>> {
        itype_host::Disk::read_bounded(input)
    }

    /// See [`itype_host::Disk::read`].
    pub fn read(path: &Path) -> io::Result<Vec<u8>> {
        itype_host::Disk::read(path)
    }

    /// See [`itype_host::Disk::explain`].
    pub fn explain(error: &io::Error) -> String {
        itype_host::Disk::explain(error)
    }
}

impl Loader for Disk {
    fn load(&self, path: &Path) -> Result<String, String> {
        itype_host::Disk.load(path)
    }

    fn identify(&self, path: &Path) -> PathBuf {
        itype_host::Disk.identify(path)
    }
}
