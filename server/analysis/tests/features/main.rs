//! The editor features, each tested on source text with `$0` for the cursor.

#![allow(clippy::unwrap_used, reason = "a helper of a test fails the test")]

mod actions;
mod assist;
mod caching;
mod completion;
mod definitions;
mod derivations;
mod figures;
mod hover;
mod inference;
mod listing;
mod names;
mod notation;
mod polymorphic_goals;
mod quantifiers;
mod random_derivations;
mod random_files;
mod reduction;
mod safe_edits;
mod simple;
mod solving;
mod structure;
mod typing;

use std::collections::BTreeMap;
use std::path::PathBuf;

use itype_analysis::{Document, Settings};

/// The document of `marked`, worked out, and the place of its `$0`. It may import `files`.
fn open_with(marked: &str, files: &[(&str, &str)]) -> (Document, u32) {
    let files: BTreeMap<PathBuf, String> =
        files.iter().map(|(path, text)| (path.into(), (*text).to_owned())).collect();
    let cursor = marked.find("$0").unwrap_or_default() as u32;
    (
        Document::checked("main.itype", marked.replace("$0", ""), &files, &Settings::default()),
        cursor,
    )
}

fn open(marked: &str) -> (Document, u32) {
    open_with(marked, &[])
}

/// Each input, and under it, indented, what `show` makes of it.
fn side_by_side(inputs: &[&str], show: impl Fn(&Document, u32) -> String) -> String {
    let case = |input: &&str| {
        let (document, cursor) = open(input);
        let shown: String = show(&document, cursor)
            .lines()
            .map(|line| format!("    {line}").trim_end().to_owned() + "\n")
            .collect();
        format!("{input}\n{shown}\n")
    };
    inputs.iter().map(case).collect()
}
