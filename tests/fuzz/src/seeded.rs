//! A quick, repeatable stand-in for the fuzzer: lines of the conformance cases, damaged at random.

use std::fs;
use std::path::Path;

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

const PIECES: &[&str] = &[
    "(",
    ")",
    "?",
    "->",
    "&",
    "\\x.",
    "=",
    ":",
    ",",
    ".",
    "{",
    "}",
    "x",
    "a",
    "λ",
    "𝛼",
    "--",
    "/*",
    "*/",
    "\r",
    "\n",
    "\"",
    ";",
    "let",
    "in",
    "end",
    "section s",
    "@hint",
    "#",
    "Top",
];

fn inputs(seed: u64, count: usize) -> Vec<String> {
    let folder =
        fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("../conformance")).unwrap();
    let mut cases: Vec<String> =
        folder.map(|entry| fs::read_to_string(entry.unwrap().path()).unwrap()).collect();
    cases.sort();
    let random = &mut ChaCha8Rng::seed_from_u64(seed);
    let input = |_| {
        let lines: Vec<&str> = cases.choose(random).unwrap().lines().collect();
        let is_declaration = |line: &&&str| {
            ["system", "atom", "assume"].iter().any(|keyword| line.starts_with(keyword))
        };
        let chosen: Vec<&str> = lines
            .iter()
            .filter(is_declaration)
            .take(12)
            .chain(lines.choose_multiple(random, 2))
            .copied()
            .collect();
        let text = chosen.join("\n");
        let mut words: Vec<&str> = text.split_inclusive([' ', '\n']).collect();
        for _ in 0..random.random_range(0..3) {
            let at = words.len() - random.random_range(1..=words.len().min(30));
            match random.random_range(0..4) {
                0 => words[at] = PIECES.choose(random).unwrap(),
                1 => words.insert(at, PIECES.choose(random).unwrap()),
                2 => words[at] = words.choose(random).unwrap(),
                _ => words.truncate(at + 1),
            }
        }
        words.concat()
    };
    (0..count).map(input).collect()
}

#[test]
fn parse() {
    inputs(1, 3000).iter().for_each(|input| crate::parse(input.as_bytes()));
}

#[test]
fn format() {
    inputs(2, 1000).iter().for_each(|input| crate::format(input.as_bytes()));
}

#[test]
fn analyse() {
    inputs(3, 1000).iter().for_each(|input| crate::analyse(input.as_bytes()));
}
