//! Inhabitation and subtyping on families of hard problems, with the literal algorithm as baseline.

pub(crate) mod listing;
pub(crate) mod peers;
pub(crate) mod specialists;
pub(crate) mod steep;

use std::path::Path;
use std::process::Command;
use std::time::Duration;

use itype_testkit::families::{FAMILIES, Instance, Question, STEEP_FAMILIES};
use itype_testkit::literal::Literal;
use itype_testkit::tree::{Tree, arrow, arrows, atom, meet};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::harness::{ITYPE, Measured, check, check_with, measure, row, table, time};

const LIMIT: Duration = Duration::from_secs(10);
const MAX_BYTES: u64 = 2 << 30;
const SEEDS: u64 = 3;
const LIFTED: &[&str] = &["--budget", "1000000000000"];

/// Makes this program solve one instance by the literal algorithm, so that it can be timed and stopped.
const LITERAL_INSTANCE: &str = "ITYPE_BENCH_LITERAL";

/// A family, a size that the baseline can do, a hard size, and the step by which to go on from there.
const SIZES: [(&str, usize, usize, usize); 18] = [
    ("counter", 10, 20, 1),
    ("counter_empty", 10, 20, 40),
    ("bus", 6, 14, 1),
    ("bus_empty", 6, 14, 1),
    ("sat", 3, 18, 4),
    ("choices", 4, 40, 2000),
    ("maze", 10, 100, 50),
    ("qbf", 6, 30, 15),
    ("subtyping", 30, 400, 200),
    ("binders", 2, 40, 100),
    ("trees", 3, 40, 1000),
    ("needle", 10, 40, 40),
    ("pigeons", 10, 16, 1),
    ("suffix", 8, 200, 400),
    ("qbf_rows", 6, 30, 15),
    ("doubling", 6, 80, 1000),
    ("monads", 5, 40, 100),
    ("counter_rank3", 2, 14, 2),
];

fn instance(family: &str, size: usize, seed: u64) -> Instance {
    let mut all = FAMILIES.into_iter().chain(STEEP_FAMILIES.map(|(family, ..)| family));
    let (_, generate) = all.find(|(name, _)| *name == family).unwrap();
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    generate(size, &mut |bound| random.random_range(0..bound))
}

fn source(instance: &Instance) -> String {
    let assumptions =
        instance.assumptions.iter().map(|(name, ty)| format!("assume {name} : {ty}\n"));
    let question = match &instance.question {
        Question::Goal(goal) => format!("goal {goal}"),
        Question::Subtype(sub, sup) => format!("#subtype {sub} <: {sup}"),
    };
    format!("option rank = any\n{}{question}\n", assumptions.collect::<String>())
}

/// The whole `itype check` process with the budget lifted, if it decides the instance in time.
fn itype(instance: &Instance) -> Option<Measured> {
    decided_by(ITYPE.as_ref(), instance, LIFTED)
}

fn decided_by(binary: &Path, instance: &Instance, flags: &[&str]) -> Option<Measured> {
    let run =
        check_with(binary, &source(instance), &[&["--format", "json"], flags].concat(), LIMIT)?;
    let report: serde_json::Value = serde_json::from_str(&run.output).ok()?;
    let answer = report["files"][0]["questions"][0]["answer"].as_str()?;
    assert_eq!(!matches!(answer, "empty" | "no"), instance.answer, "a wrong verdict");
    Some(run).filter(|run| run.peak_bytes <= MAX_BYTES)
}

fn slowest(family: &str, size: usize) -> Option<Measured> {
    slowest_by(ITYPE.as_ref(), family, size, LIFTED)
}

/// The slowest of the seeds. A family that makes no random choice is run once.
fn slowest_by(binary: &Path, family: &str, size: usize, flags: &[&str]) -> Option<Measured> {
    let mut instances: Vec<_> = (0..SEEDS).map(|seed| instance(family, size, seed)).collect();
    instances.dedup_by_key(|instance| source(instance));
    let runs: Option<Vec<_>> = instances.iter().map(|it| decided_by(binary, it, flags)).collect();
    runs?.into_iter().max_by_key(|run| run.time)
}

fn solve_literally(Instance { assumptions, question, answer }: Instance) {
    let literal = Literal { has_subtyping: true, order: &[] };
    let context: Vec<_> = assumptions.into_iter().map(|(_, ty)| ty).collect();
    let verdict = match question {
        Question::Goal(goal) => literal.inhabited(&context, &goal, &mut |_| true),
        Question::Subtype(sub, sup) => Some(literal.subtype(&sub, &sup)),
    };
    println!("agrees: {}", verdict == Some(answer));
}

fn baseline(family: &str, size: usize) -> String {
    let mut command = Command::new(std::env::current_exe().unwrap());
    let run =
        measure(command.arg("search").env(LITERAL_INSTANCE, format!("{family} {size}")), LIMIT);
    assert!(run.as_ref().is_none_or(|run| run.output.contains("agrees: true")), "{family} {size}");
    time(run.as_ref(), LIMIT)
}

/// Each family at a size that the baseline can do, and at a hard one.
pub(crate) fn run() {
    if let Ok(asked) = std::env::var(LITERAL_INSTANCE) {
        let (family, size) = asked.split_once(' ').unwrap();
        return solve_literally(instance(family, size.parse().unwrap(), 0));
    }
    table(&["family", "size", "literal", "itype", "size", "literal", "itype", "memory"]);
    for (family, easy, hard, _) in SIZES {
        let (small, large) = (itype(&instance(family, easy, 0)), slowest(family, hard));
        let memory = large.as_ref().map(Measured::memory).unwrap_or_default();
        let (small, large) = (time(small.as_ref(), LIMIT), time(large.as_ref(), LIMIT));
        row(&[
            &family,
            &easy,
            &baseline(family, easy),
            &small,
            &hard,
            &baseline(family, hard),
            &large,
            &memory,
        ]);
    }
}

/// The largest size of each family that is decided on every seed within the limits.
pub(crate) fn limits() {
    table(&["family", "largest size", "in steps of", "time", "memory"]);
    for (family, _, hard, step) in SIZES {
        let runs = (hard..).step_by(step).map_while(|size| Some((size, slowest(family, size)?)));
        if let Some((size, run)) = runs.last() {
            row(&[&family, &size, &step, &run, &run.memory()]);
        }
    }
}

/// Whether `itype check`, with the default budget, calls the goal empty and certifies that.
fn is_certified(instance: &Instance) -> bool {
    let run = check(&source(instance), &["--format", "json"], LIMIT).unwrap();
    let report: serde_json::Value = serde_json::from_str(&run.output).unwrap();
    report["files"][0]["questions"][0]["certified"] == true
}

/// How many of the first few empty instances of a size are certified, and out of how many.
fn tally(family: &str, size: usize) -> (usize, usize) {
    const TRIED_SEEDS: u64 = 40;
    let all = (0..TRIED_SEEDS).map(|seed| instance(family, size, seed));
    let mut empty: Vec<_> = all.filter(|it| !it.answer).take(SEEDS as usize).collect();
    empty.dedup_by_key(|instance| source(instance));
    (empty.iter().filter(|instance| is_certified(instance)).count(), empty.len())
}

/// How far the kernel follows the search, up to the hard size, in each family that has empty instances.
pub(crate) fn certified() {
    const LADDER: [usize; 20] =
        [3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 14, 16, 18, 20, 25, 30, 40, 60, 100, 200];
    table(&["family", "small size", "certified there", "certified up to", "hard size"]);
    for (family, easy, hard, _) in SIZES {
        let sizes = LADDER.into_iter().take_while(|size| *size <= hard);
        let tallies = sizes.map(|size| (size, tally(family, size)));
        let reached = tallies.take_while(|(_, (certified, empty))| certified == empty);
        let largest = reached.filter(|(_, (_, empty))| *empty > 0).last().map_or(0, |it| it.0);
        let (certified, empty) = tally(family, easy);
        if largest > 0 || empty > 0 {
            row(&[&family, &easy, &format!("{certified} of {empty}"), &largest, &hard]);
        }
    }
}

fn random_type(random: &mut ChaCha8Rng, atoms: usize) -> Tree {
    if atoms == 1 {
        return atom(["a", "b", "c"][random.random_range(0..3)]);
    }
    let left = random.random_range(1..atoms);
    arrow(random_type(random, left), random_type(random, atoms - left))
}

/// Files of random goals of rank 2 at most, about as large as those of an exercise sheet.
pub(crate) fn exercises() {
    let mut random = ChaCha8Rng::seed_from_u64(0);
    let mut goal = |number: usize| {
        let mut part = |atoms| random_type(&mut random, atoms);
        let first = if number.is_multiple_of(2) { part(4) } else { meet([part(2), part(2)]) };
        format!("goal g{number} : {}\n", arrows([first, part(3), part(1)], part(2)))
    };
    table(&["goals", "time", "memory"]);
    for goals in [1_000, 10_000] {
        let run = check(&(0..goals).map(&mut goal).collect::<String>(), &[], LIMIT).unwrap();
        row(&[&goals, &run, &run.memory()]);
    }
}
