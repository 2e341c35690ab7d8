//! Tells whose variant a submission is.

use std::path::Path;

use super::matching::Entry;
use super::task::Tasks;
use crate::variant::Variant;
use crate::{Master, Student};

/// What a file or folder is often called when it is not named after a person.
const IMPERSONAL_NAMES: &str = "answer assignment copy draft exam exercise file final homework hw \
    lab main master mine problem pset quiz sheet solution solved student submission task test \
    untitled upload variant week work worksheet";

/// Whether a word in lower case is one such as `week3` or `answers`.
pub(crate) fn is_impersonal(word: &str) -> bool {
    let word = word.trim_end_matches(|c: char| c.is_ascii_digit());
    IMPERSONAL_NAMES.split(' ').any(|it| it == word || word.strip_suffix('s') == Some(it))
}

/// The students that the file and its folder are named after, if those names are IDs.
pub(super) fn named_by(path: &Path) -> Vec<Student> {
    let names = [path.file_stem(), path.parent().and_then(Path::file_name)];
    names.into_iter().filter_map(|name| name?.to_str()?.parse().ok()).collect()
}

/// The variant that shares the most statements with the submission. The candidates are the student
/// who is `marked` in it, the master itself, and the `others`, in that order.
pub(super) fn variant<'a>(
    master: &'a Master,
    tasks: &Tasks<'_>,
    marked: Option<Student>,
    others: &[&Student],
    entries: &[Vec<Entry<'_>>],
) -> Variant<'a> {
    let misfits = |variant: &Variant<'_>| {
        let stated = (tasks.list.iter().zip(entries))
            .flat_map(|(task, entries)| entries.first().map(|entry| (task, entry)));
        stated.filter(|(task, entry)| !entry.states(&variant.text(task.statement))).count()
    };
    let mut best = master.variant(marked);
    let mut fewest = misfits(&best);
    for student in [None].into_iter().chain(others.iter().map(|&other| Some(other.clone()))) {
        if fewest == 0 {
            break;
        }
        let variant = master.variant(student);
        let count = misfits(&variant);
        if count < fewest {
            (best, fewest) = (variant, count);
        }
    }
    best
}

/// The name of the file or folder, if it looks like the ID of someone other than `student`.
pub(super) fn other_id<'a>(master: &Master, path: &'a Path, student: &Student) -> Option<&'a str> {
    let stem = path.file_stem()?.to_str()?;
    let (name, id) = (stem.to_lowercase(), student.as_str().to_lowercase());
    let is_own = path.to_string_lossy().to_lowercase().contains(&id) || id.contains(&name);
    let is_impersonal = name == master.name.to_lowercase() || is_impersonal(&name);
    (shape(&name) == shape(&id) && !is_own && !is_impersonal).then_some(stem)
}

/// What the IDs of one class have in common: `ada` is `a`, and `ab1234` is `a0000`.
fn shape(id: &str) -> String {
    if id.contains('@') {
        return "@".to_owned();
    }
    let class = |c: char| match c {
        _ if c.is_ascii_digit() => '0',
        _ if c.is_ascii_alphabetic() => 'a',
        _ if c.is_alphabetic() => 'α',
        _ => c,
    };
    let mut classes: Vec<char> = id.chars().map(class).collect();
    classes.dedup_by(|next, last| next == last && last.is_alphabetic());
    classes.into_iter().collect()
}
