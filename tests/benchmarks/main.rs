//! Benchmarks of the `itype` binary. `cargo bench` runs them all, and `cargo bench -- NAME…` some.
//!
//! Each prints Markdown tables, with a peer or a baseline measured in the same run.

#![allow(
    clippy::print_stdout,
    clippy::unwrap_used,
    reason = "a benchmark prints, and stops on any fault"
)]

mod derivations;
mod grading;
mod harness;
mod inference;
mod polymorphic;
mod propositional;
mod protocol;
mod quantifiers;
mod scaling;
mod search;

const BENCHMARKS: &[(&str, fn())] = &[
    ("grading", grading::run),
    ("protocol", protocol::run),
    ("scaling", scaling::run),
    ("derivations", derivations::run),
    ("inference", inference::run),
    ("quantifiers", quantifiers::run),
    ("polymorphic", polymorphic::families),
    ("polymorphic-random", polymorphic::random),
    ("search", search::run),
    ("search-steep", search::steep::run),
    ("search-specialists", search::specialists::run),
    ("search-released", search::steep::beside_released),
    ("search-limits", search::limits),
    ("search-certified", search::certified),
    ("exercises", search::exercises),
    ("propositional", propositional::families),
    ("propositional-listed", propositional::listed),
    ("cosy", search::peers::cosy),
    ("list", search::listing::beside_cosy),
    ("djinn", search::peers::djinn),
];

fn main() {
    if propositional::run_child() {
        return;
    }
    let wanted: Vec<String> =
        std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let names: Vec<&str> = BENCHMARKS.iter().map(|(name, _)| *name).collect();
    assert!(
        wanted.iter().all(|name| names.contains(&name.as_str())),
        "the benchmarks are {}",
        names.join(", ")
    );
    for (name, run) in BENCHMARKS {
        if wanted.is_empty() || wanted.iter().any(|wanted| wanted == name) {
            println!("\n## {name}");
            run();
        }
    }
}
