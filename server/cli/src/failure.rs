//! How a command ends.

use std::io;
use std::path::PathBuf;
use std::process::ExitCode;

use itype_host::Disk;

use crate::terminal::{printable, say};

/// The exit status, best first. Over several files it is the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Exit {
    /// No errors.
    Clean,
    /// Errors in the input.
    Errors,
    /// Wrong usage, or a file that can't be read or written.
    Trouble,
}

impl Exit {
    pub(crate) fn errors_if(has_errors: bool) -> Self {
        if has_errors { Self::Errors } else { Self::Clean }
    }
}

impl From<Exit> for ExitCode {
    fn from(exit: Exit) -> Self {
        Self::from(exit as u8)
    }
}

/// What keeps a command from doing its work.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Failure {
    #[error("can't read `{path}`: {why}", path = .0.display(), why = Disk::explain(.1))]
    Read(PathBuf, io::Error),
    #[error("can't write `{path}`: {why}", path = .0.display(), why = Disk::explain(.1))]
    Write(PathBuf, io::Error),
    #[error("can't write the output: {0}")]
    Output(#[from] io::Error),
    #[error("{0}")]
    Usage(String),
}

impl Failure {
    /// Says it on standard error.
    pub(crate) fn report(&self) -> Exit {
        say(&format!("error: {}\n", printable(&self.to_string())));
        Exit::Trouble
    }
}
