//! Names for files that every system accepts and tells apart.

use std::collections::{HashMap, HashSet};

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;
use xxhash_rust::xxh3::xxh3_64;

use super::directory::folded;

/// Well under the 255 bytes of a name, and the 260 characters of a path on Windows.
const MAX_BYTES: usize = 100;

/// A file's name, without an extension, for each of `labels`. No two are the same on a disk that
/// ignores case: those that would be get a suffix, which depends on the label alone.
pub fn file_stems(labels: &[&str]) -> Vec<String> {
    let stems: Vec<String> = labels.iter().map(|label| stem(label)).collect();
    let mut counts = HashMap::new();
    stems.iter().for_each(|stem| *counts.entry(folded(stem)).or_insert(0) += 1);
    let mut taken: HashSet<String> = counts.keys().cloned().collect();
    let distinct = |(stem, label): (String, &&str)| {
        if counts[&folded(&stem)] == 1 {
            return stem;
        }
        let mut suffix = xxh3_64(label.as_bytes()) & 0xff_ffff;
        loop {
            let name = format!("{stem}-{suffix:06x}");
            if taken.insert(folded(&name)) {
                return name;
            }
            suffix += 1;
        }
    };
    stems.into_iter().zip(labels).map(distinct).collect()
}

fn stem(label: &str) -> String {
    let is_safe = |c: char| c.is_alphanumeric() || is_combining_mark(c) || "-.@+".contains(c);
    let label: String = label.nfc().collect();
    let words: Vec<&str> = label.split(|c| !is_safe(c)).filter(|word| !word.is_empty()).collect();
    let joined = words.join("_");
    // A leading dot hides a file, and a leading hyphen makes a flag of it.
    let stem = joined[..joined.floor_char_boundary(MAX_BYTES)].trim_matches(['.', '-', '_']);
    match stem {
        "" => "student".to_owned(),
        _ if is_device(stem) => format!("_{stem}"),
        _ => stem.to_owned(),
    }
}

/// Windows keeps these names for devices, whatever follows a dot.
fn is_device(stem: &str) -> bool {
    let name = folded(stem.split('.').next().unwrap_or_default());
    let port = name.strip_suffix(|c: char| c.is_ascii_digit());
    matches!(&*name, "con" | "prn" | "aux" | "nul") || matches!(port, Some("com" | "lpt"))
}
