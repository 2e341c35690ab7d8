//! Runs the binary in a folder of its own, and reads what it prints.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

pub(crate) const ITYPE: &str = env!("CARGO_BIN_EXE_itype");

/// The root of the repository.
pub(crate) fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).unwrap().to_owned()
}

/// The files with this ending in and under a folder of the repository. There is at least one.
pub(crate) fn files_under(folder: &str, ending: &str) -> Vec<PathBuf> {
    let entries = walkdir::WalkDir::new(root().join(folder)).sort_by_file_name().into_iter();
    let paths: Vec<PathBuf> = entries
        .map(|entry| entry.unwrap().into_path())
        .filter(|path| path.extension().is_some_and(|its| its == ending))
        .collect();
    assert!(!paths.is_empty(), "no .{ending} file under {folder}");
    paths
}

/// What a run of the binary gave.
#[derive(Debug)]
pub(crate) struct Ran {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Ran {
    pub(crate) fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }
}

/// A temporary folder to run commands in.
pub(crate) struct Folder(TempDir);

impl Folder {
    pub(crate) fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
        self
    }

    pub(crate) fn run(&self, arguments: &[&str]) -> Ran {
        self.pipe(arguments, "")
    }

    /// Runs the binary with `input` on its standard input.
    pub(crate) fn pipe(&self, arguments: &[&str], input: impl AsRef<[u8]>) -> Ran {
        finish(Command::new(ITYPE).args(arguments).current_dir(self.0.path()), input.as_ref())
    }
}

/// Runs any command to its end.
pub(crate) fn finish(command: &mut Command, input: &[u8]) -> Ran {
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    // A command may end without reading its input.
    drop(child.stdin.take().unwrap().write_all(input));
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
    let (out, err) = (text(&output.stdout), text(&output.stderr));
    assert!(!err.contains("panicked"), "{err}");
    Ran {
        status: output.status.code().unwrap_or_else(|| panic!("ended by a signal: {err}")),
        out,
        err,
    }
}

/// One file's entry in the JSON of `itype check`.
pub(crate) struct Checked(pub Value);

/// Checks `text` as a file of its own.
pub(crate) fn check(text: impl AsRef<[u8]>) -> Checked {
    Checked::of(&Folder::new().pipe(&["check", "--format", "json", "-"], text))
}

impl Checked {
    pub(crate) fn of(ran: &Ran) -> Self {
        Self(ran.json()["files"][0].take())
    }

    /// The field `name` of each question, with `null` as `-`.
    pub(crate) fn questions(&self, name: &str) -> Vec<&str> {
        self.0["questions"]
            .as_array()
            .unwrap()
            .iter()
            .map(|question| question[name].as_str().unwrap_or("-"))
            .collect()
    }

    /// The line and code of each error and warning.
    pub(crate) fn problems(&self) -> Vec<(u64, &str)> {
        let problems = self.0["diagnostics"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|diagnostic| diagnostic["severity"] != "info");
        problems
            .map(|problem| {
                (problem["start"]["line"].as_u64().unwrap(), problem["code"].as_str().unwrap())
            })
            .collect()
    }
}
