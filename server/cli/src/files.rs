//! The files that a command is given: reading and replacing them.

use std::cell::RefCell;
use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use itype_analysis::{Cache, Decoded, Document, Loader, Settings};
use itype_host::Disk;

use crate::failure::Failure;
use crate::output::{Output, write_atomically};
use crate::paths::is_standard_input;
use crate::progress;
use crate::terminal::printable;

/// A file, or standard input, that has been read.
pub(crate) struct Input {
    /// As the user wrote it. `-` is standard input.
    pub path: PathBuf,
    pub decoded: Decoded,
    bytes: Vec<u8>,
}

impl Input {
    pub(crate) fn read(path: &Path) -> Result<Self, Failure> {
        let bytes = match path {
            _ if is_standard_input(path) => Disk::read_bounded(io::stdin()),
            _ if path.is_dir() => Disk::read(path),
            // A pipe that the user names, as in `<(…)`, is meant to be read.
            _ => File::open(path).and_then(Disk::read_bounded),
        };
        let bytes = bytes.map_err(|error| Failure::Read(path.to_owned(), error))?;
        Ok(Self { path: path.to_owned(), decoded: Decoded::new(&bytes), bytes })
    }

    /// The name to show to a person.
    pub(crate) fn name(&self) -> String {
        printable(&self.path.to_string_lossy())
    }

    /// The file with every item worked out. On a terminal, long searches show their progress.
    pub(crate) fn check(&self, settings: &Settings) -> Document {
        let document = Document::new(&self.path, self.decoded.text.clone(), &Disk, settings);
        progress::watching(&self.name(), document.text(), |control| {
            document.run(&Cache::default(), control)
        });
        document
    }

    /// Puts out a later state of the text: in the file's encoding, unless a person is reading.
    pub(crate) fn print(
        &self,
        text: &str,
        output: &Output,
        out: &mut dyn Write,
    ) -> Result<(), Failure> {
        if output.file().is_none() && io::stdout().is_terminal() {
            output.write(text.as_bytes(), out)
        } else {
            output.write(&self.decoded.encode(text), out)
        }
    }

    /// Replaces the file by a later state of its text, in its encoding, and all at once or not at all.
    pub(crate) fn replace(&self, text: &str) -> Result<(), Failure> {
        let replace = || {
            if self.decoded.encode(&self.decoded.text) != self.bytes {
                return Err(io::Error::other(
                    "its encoding is damaged, and writing it would lose characters",
                ));
            }
            write_atomically(&self.path, &self.decoded.encode(text))
        };
        if text == self.decoded.text {
            Ok(())
        } else {
            replace().map_err(|error| Failure::Write(self.path.clone(), error))
        }
    }
}

/// Reads imports from the disk, and remembers their paths.
#[derive(Default)]
pub(crate) struct Imports(RefCell<Vec<PathBuf>>);

impl Imports {
    pub(crate) fn into_paths(self) -> Vec<PathBuf> {
        self.0.into_inner()
    }
}

impl Loader for Imports {
    fn load(&self, path: &Path) -> Result<String, String> {
        self.0.borrow_mut().push(path.to_owned());
        Disk.load(path)
    }

    fn identify(&self, path: &Path) -> PathBuf {
        Disk.identify(path)
    }
}
