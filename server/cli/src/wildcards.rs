//! Wildcards on the command line. The shells of Windows leave them to the program.

use std::ffi::OsString;
use std::fs;
use std::path::{Component, Path, PathBuf};

use glob::{MatchOptions, Pattern};

/// The process's arguments, as a Unix shell would have passed them.
pub(crate) fn arguments() -> Vec<OsString> {
    let mut given = std::env::args_os();
    if !cfg!(windows) {
        return given.collect();
    }
    given.next().into_iter().chain(given.flat_map(expand)).collect()
}

/// The paths that `argument` matches, in order of name, or itself if there are none.
fn expand(argument: OsString) -> Vec<OsString> {
    let mut paths = vec![PathBuf::new()];
    let mut is_pattern = false;
    for part in Path::new(&argument).components() {
        match pattern(part) {
            Some(pattern) => {
                is_pattern = true;
                paths = paths.iter().flat_map(|folder| matches(folder, &pattern)).collect();
            }
            None => paths.iter_mut().for_each(|path| path.push(part)),
        }
    }
    paths.retain(|path| is_pattern && !matches!(path.try_exists(), Ok(false)));
    if paths.is_empty() { vec![argument] } else { paths.into_iter().map(OsString::from).collect() }
}

/// Only `*` and `?` are wildcards, since no name on Windows has them, and a name may have brackets.
fn pattern(part: Component<'_>) -> Option<Pattern> {
    let Component::Normal(name) = part else { return None };
    let name = name.to_str().filter(|name| name.contains(['*', '?']))?;
    Pattern::new(&name.to_lowercase().replace('[', "[[]")).ok()
}

/// `glob::glob` would do this, but it panics on a name that is not Unicode, and knows case only in ASCII.
fn matches(folder: &Path, pattern: &Pattern) -> Vec<PathBuf> {
    let options = MatchOptions { require_literal_leading_dot: true, ..MatchOptions::new() };
    let entries = match fs::read_dir(Path::new(".").join(folder)) {
        Ok(entries) => entries.flatten(),
        // The command will report a folder that can't be listed.
        Err(_) if folder.is_dir() => return vec![folder.to_owned()],
        Err(_) => return Vec::new(),
    };
    let mut names: Vec<OsString> = entries.map(|entry| entry.file_name()).collect();
    names.retain(|name| pattern.matches_with(&name.to_string_lossy().to_lowercase(), options));
    names.sort();
    names.iter().map(|name| folder.join(name)).collect()
}

#[cfg(test)]
mod tests {
    use std::fs;
    use std::path::Path;

    use super::expand;

    /// The names that `pattern` stands for in a folder of submissions.
    fn names(pattern: &str) -> Vec<String> {
        let root = tempfile::tempdir().expect("there is a temporary folder");
        let folder = root.path().join("week [1]");
        fs::create_dir_all(folder.join("carol")).expect("it can be written");
        for name in ["bob.ITYPE", "ann1.itype", "ann[1].itype", ".DS_Store", "carol/Яна.itype"] {
            fs::write(folder.join(name), "").expect("it can be written");
        }
        let name = |path| Some(Path::new(&path).file_name()?.to_str()?.to_owned());
        expand(folder.join(pattern).into()).into_iter().filter_map(name).collect()
    }

    #[test]
    fn a_star_takes_files_and_folders_that_are_not_hidden() {
        assert_eq!(names("*"), ["ann1.itype", "ann[1].itype", "bob.ITYPE", "carol"]);
    }

    #[test]
    fn case_is_ignored() {
        assert_eq!(names("B?b.itype"), ["bob.ITYPE"]);
        assert_eq!(names("*/ЯН*"), ["Яна.itype"]);
    }

    #[test]
    fn brackets_stand_for_themselves() {
        assert_eq!(names("ann[1].*"), ["ann[1].itype"]);
    }

    #[test]
    fn a_pattern_that_matches_nothing_stays() {
        assert_eq!(names("*.txt"), ["*.txt"]);
        assert_eq!(names("a***"), ["a***"]);
    }
}
