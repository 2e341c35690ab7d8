//! Where a command's result goes, and how a file is written without risk to what it held.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use same_file::Handle;

use crate::failure::Failure;
use crate::paths::is_standard_input;

/// The flag of every command that makes one document.
#[derive(Args, Default)]
pub(crate) struct Output {
    /// Write to this file, and not to standard output
    #[arg(long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Output {
    /// The file to write. `-` names none, and stands for standard output.
    pub(crate) fn file(&self) -> Option<&Path> {
        self.output.as_deref().filter(|path| path.as_os_str() != "-")
    }

    /// Refuses a file that is one of the command's `inputs`, under whatever name.
    pub(crate) fn protect(
        &self,
        inputs: impl IntoIterator<Item = impl AsRef<Path>>,
    ) -> Result<(), Failure> {
        match self.file() {
            Some(path) if is_among(path, inputs) => {
                Err(input_in_the_way(path, "`--output` another file"))
            }
            _ => Ok(()),
        }
    }

    /// Writes the whole result to the file, or else to `out`.
    pub(crate) fn write(&self, bytes: &[u8], out: &mut dyn Write) -> Result<(), Failure> {
        let Some(path) = self.file() else { return Ok(out.write_all(bytes)?) };
        // A pipe or a device, such as /dev/null, is written to and never replaced.
        let is_stream = path.exists() && !path.is_file() && !path.is_dir();
        let written =
            if is_stream { fs::write(path, bytes) } else { write_atomically(path, bytes) };
        written.map_err(|error| Failure::Write(path.to_owned(), error))
    }
}

/// Whether `path` is one of the files `inputs`, under whatever name.
fn is_among(path: &Path, inputs: impl IntoIterator<Item = impl AsRef<Path>>) -> bool {
    // Opening a pipe could wait for ever, and only a regular file has something to lose.
    let open = |path: &Path| path.is_file().then(|| Handle::from_path(path).ok()).flatten();
    let Some(file) = open(path) else { return false };
    inputs.into_iter().any(|input| {
        let input = input.as_ref();
        let input = if is_standard_input(input) { Handle::stdin().ok() } else { open(input) };
        input.is_some_and(|input| input == file)
    })
}

fn input_in_the_way(path: &Path, remedy: &str) -> Failure {
    let why = format!("it is an input of this command; give {remedy}");
    Failure::Write(path.to_owned(), io::Error::other(why))
}

/// Writes files, each with its name, into a folder that is made if need be. If one of them would
/// replace one of the command's `inputs`, none is written.
pub(crate) fn write_folder(
    folder: &Path,
    files: &[(String, String)],
    inputs: &[PathBuf],
) -> Result<(), Failure> {
    let paths = files.iter().map(|(name, _)| folder.join(name));
    if let Some(path) = paths.clone().find(|path| is_among(path, inputs)) {
        return Err(input_in_the_way(&path, "another folder"));
    }
    let made = match folder.is_file() {
        true => Err(io::Error::other("it is a file, and a folder is needed")),
        false => fs::create_dir_all(folder),
    };
    made.map_err(|error| Failure::Write(folder.to_owned(), error))?;
    paths.zip(files).try_for_each(|(path, (_, text))| {
        write_atomically(&path, text.as_bytes()).map_err(|error| Failure::Write(path, error))
    })
}

/// Creates or replaces a file, all at once or not at all. A file keeps its permissions, and a
/// link goes on leading to it.
pub(crate) fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let refuse = |why: &str| Err(io::Error::other(why));
    let permissions = match fs::metadata(path) {
        Ok(old) if old.is_dir() => return refuse("it is a folder"),
        Ok(old) if !old.is_file() || old.permissions().readonly() => {
            return refuse("it is read-only");
        }
        Ok(old) => Some(old.permissions()),
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    if path.to_string_lossy().ends_with(std::path::is_separator) {
        return refuse("it is the name of a folder");
    }
    let folder = path.parent().filter(|&folder| folder != "").unwrap_or(Path::new("."));
    if let Ok(target) = fs::read_link(path) {
        return write_atomically(&folder.join(target), bytes);
    }
    if !folder.is_dir() {
        return refuse(&format!("there is no folder `{}`", folder.display()));
    }
    // Left to itself, tempfile would make a file that only its owner can read.
    let mut new = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
    if let Some(permissions) = permissions {
        new.as_file().set_permissions(permissions)?;
    }
    new.write_all(bytes)?;
    new.as_file().sync_all()?;
    new.persist(path).map(drop).map_err(|failed| failed.error)
}
