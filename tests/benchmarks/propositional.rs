//! The prover of `simple`, beside Djinn and a literal sequent calculus.

use std::process::Command;
use std::time::{Duration, Instant};

use itype_calculi::Budget;
use itype_calculi::lambda::Printer;
use itype_calculi::simple::{Decision, Type, decide};
use itype_testkit::propositional::families::FAMILIES;
use itype_testkit::propositional::{Connective, Formula, is_provable, random_formula};
use itype_testkit::random::Random;

use crate::harness::{Measured, is_installed, measure, on_file, row, table, time};

const LIMIT: Duration = Duration::from_secs(2);

/// Makes this program run one prover on one problem, so that it can be timed and stopped. The value is
/// `literal FAMILY SIZE`, or `itype`, which reads the file that is named by the last argument.
const CHILD: &str = "ITYPE_BENCH_PROVER";
/// A file of problems: a heading, then a name, `inhabited` or `empty`, the seconds of another prover or
/// `timeout`, and a type, between tabs.
const PROBLEMS: &str = "ITYPE_BENCH_FORMULAS";

fn verdict(is_inhabited: bool) -> &'static str {
    if is_inhabited { "inhabited" } else { "empty" }
}

/// Does what [`CHILD`] asks, if it is set.
pub(crate) fn run_child() -> bool {
    let Ok(asked) = std::env::var(CHILD) else { return false };
    if let ["literal", name, size] = asked.split(' ').collect::<Vec<_>>()[..] {
        let (.., generate) = FAMILIES.iter().find(|family| family.0 == name).unwrap();
        println!("{}", verdict(is_provable(&generate(size.parse().unwrap()))));
        return true;
    }
    let text = std::fs::read_to_string(std::env::args().next_back().unwrap()).unwrap();
    match decide(&[], &text.parse().unwrap(), &Budget::default()) {
        Ok(Decision::Inhabited(term)) => {
            println!("inhabited\n{}", Printer::default().print(&term, usize::MAX).unwrap());
        }
        Ok(Decision::Empty(model)) => println!("empty\n{} worlds", model.worlds().len()),
        Err(reason) => println!("gave up: {reason}"),
    }
    true
}

fn child(asked: &str) -> Command {
    let mut command = Command::new(std::env::current_exe().unwrap());
    command.env(CHILD, asked);
    command
}

/// `None` if it is late, or gives up at the default budget.
fn itype(ty: &str, expected: &str) -> Option<Measured> {
    let run =
        on_file(&mut child("itype"), ty, LIMIT).filter(|run| !run.output.starts_with("gave up"))?;
    assert!(run.output.starts_with(expected), "a wrong verdict");
    Some(run)
}

fn literal(name: &str, size: usize, is_inhabited: bool) -> String {
    let run = measure(&mut child(&format!("literal {name} {size}")), LIMIT);
    assert!(run.as_ref().is_none_or(|run| run.output.trim() == verdict(is_inhabited)), "{name}");
    time(run.as_ref(), LIMIT)
}

fn haskell(formula: &Formula) -> String {
    match formula {
        Formula::Atom(name) => name.to_string(),
        Formula::Constant(value) => if *value { "()" } else { "Void" }.to_owned(),
        Formula::Binary(connective, left, right) => {
            let (left, right) = (haskell(left), haskell(right));
            match connective {
                Connective::Iff => format!("(Iff {left} {right})"),
                Connective::Implies => format!("({left} -> {right})"),
                Connective::Or => format!("(Either {left} {right})"),
                Connective::And => format!("({left}, {right})"),
            }
        }
    }
}

fn djinn(formula: &Formula, is_inhabited: bool) -> String {
    // With no file to read, Djinn would wait for `:quit`.
    if !is_installed(Command::new("djinn").arg("/dev/null")) {
        return "not installed".to_owned();
    }
    // Unsorted, it stops at its first term.
    let text =
        format!(":set -sorted\ntype Iff a b = (a -> b, b -> a)\ngoal ? {}\n", haskell(formula));
    let run = on_file(&mut Command::new("djinn"), &text, LIMIT);
    let verdict = if is_inhabited { "goal ::" } else { "cannot be realized" };
    match run {
        Some(run) if !run.output.contains(verdict) => "no verdict".to_owned(),
        run => time(run.as_ref(), LIMIT),
    }
}

fn or_no_verdict(run: Option<Measured>) -> String {
    run.map_or("no verdict".to_owned(), |run| run.to_string())
}

/// Each family at a small size with all three provers, and at a large one with ours.
pub(crate) fn families() {
    table(&["family", "size", "literal", "Djinn", "itype", "size", "itype"]);
    for (name, is_inhabited, generate) in FAMILIES {
        let (small, large) = match name.split('_').next().unwrap() {
            "pigeonhole" => (5, 30),
            "nishimura" => (8, 16),
            "de" | "parity" | "caskets" => (4, 50),
            _ => (8, 100),
        };
        let ours = |size| or_no_verdict(itype(&generate(size).to_string(), verdict(is_inhabited)));
        let (literal, djinn) =
            (literal(name, small, is_inhabited), djinn(&generate(small), is_inhabited));
        row(&[&name, &small, &literal, &djinn, &ours(small), &large, &ours(large)]);
    }
    exercises();
}

/// Random goals of the size of exercises, half of them classically true, within this process.
fn exercises() {
    const GOALS: usize = 10_000;
    let mut random = Random::new(0);
    let mut goal = |number: usize| loop {
        let formula = random_formula(&mut random, 7, 3);
        if number.is_multiple_of(2) || formula.is_tautology() {
            return formula.to_string().parse().unwrap();
        }
    };
    let goals: Vec<Type> = (0..GOALS).map(&mut goal).collect();
    let start = Instant::now();
    goals.iter().for_each(|goal| drop(decide(&[], goal, &Budget::default()).unwrap()));
    table(&["goals", "decided and checked in"]);
    row(&[&GOALS, &format!("{} ms", start.elapsed().as_millis())]);
}

/// The problems of [`PROBLEMS`]. Lists those that take the other prover over 20 ms.
pub(crate) fn listed() {
    let Ok(path) = std::env::var(PROBLEMS) else { return println!("\nNot run: set {PROBLEMS}.") };
    let (mut count, mut in_time, mut ratios) = (0, 0, Vec::new());
    table(&["problem", "the other prover, in seconds", "itype"]);
    for line in std::fs::read_to_string(path).unwrap().lines().skip(1) {
        let [name, expected, theirs, ty] = line.split('\t').collect::<Vec<_>>()[..] else {
            panic!("a line of {PROBLEMS} does not have four fields");
        };
        let (ours, seconds) = (itype(ty, expected), theirs.parse::<f64>().ok());
        let our_seconds = ours.as_ref().map_or(LIMIT, |run| run.time).as_secs_f64();
        count += 1;
        in_time += usize::from(ours.is_some());
        if seconds.is_none_or(|seconds| seconds > 0.02) || ours.is_none() {
            ratios.extend(seconds.map(|seconds| (seconds / our_seconds).ln()));
            row(&[&name, &theirs, &or_no_verdict(ours)]);
        }
    }
    let mean = (ratios.iter().sum::<f64>() / ratios.len() as f64).exp();
    println!(
        "\n{in_time} of {count} within 2 s. Geometric mean of {} ratios: {mean:.1}.",
        ratios.len()
    );
}
