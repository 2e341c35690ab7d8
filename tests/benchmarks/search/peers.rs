//! Other tools on the same problems. Both sides are timed as whole processes.

use std::collections::BTreeMap;
use std::process::Command;
use std::time::Duration;

use serde_json::{Value, json};

use super::{instance, itype};
use crate::harness::{Measured, is_installed, on_file, row, table, time};
use itype_testkit::families::{Instance, Question};
use itype_testkit::tree::{Tree, parse};

/// The Python that has `combinatory-synthesizer`, if that is not `python3`.
const PYTHON: &str = "ITYPE_BENCH_PYTHON";
/// A file of simple types: a heading, then a name, `inhabited` or `empty`, and a type, between tabs.
const TYPES: &str = "ITYPE_BENCH_TYPES";

const COSY_LIMIT: Duration = Duration::from_secs(120);
const DJINN_LIMIT: Duration = Duration::from_secs(10);

fn compare(name: &str, instance: &Instance, theirs: Option<&Measured>, limit: Duration) {
    let ours = itype(instance).unwrap();
    let ratio = theirs.map_or(limit, |run| run.time).div_duration_f64(ours.time);
    let ratio = format!("{}{ratio:.1}", if theirs.is_none() { "over " } else { "" });
    row(&[&name, &time(theirs, limit), &ours, &ratio]);
}

/// The type as `cosy_driver.py` reads it, with its atoms renamed for a row if there are rows.
pub(super) fn encoded(ty: &Tree, row: Option<usize>) -> Value {
    match ty {
        Tree::Atom(name) => json!(row.map_or(name.to_string(), |row| format!("row{row}@{name}"))),
        Tree::Arrow(from, to) => json!({ "from": encoded(from, row), "to": encoded(to, row) }),
        Tree::Meet(parts) => parts.iter().map(|part| encoded(part, row)).collect(),
        Tree::Top | Tree::Constructor(..) => panic!("no benchmark has `{ty}`"),
    }
}

/// CoSy has no abstraction, so the goal's arguments become combinators, with their types in all rows.
fn repository(instance: &Instance) -> Value {
    let goal = match &instance.question {
        Question::Subtype(sub, sup) => {
            return json!({ "sub": encoded(sub, Some(0)), "sup": encoded(sup, Some(0)) });
        }
        Question::Goal(goal) => goal,
    };
    let (mut combinators, mut target) = (BTreeMap::<String, Vec<Value>>::new(), Vec::new());
    for (row, mut rest) in goal.conjuncts().into_iter().enumerate() {
        let mut variables = instance.assumptions.clone();
        while let Some((from, to)) = rest.sides() {
            variables.push((format!("x{}", variables.len()), from));
            rest = to;
        }
        for (name, ty) in variables {
            combinators.entry(name).or_default().push(encoded(&ty, Some(row)));
        }
        target.push(encoded(&rest, Some(row)));
    }
    json!({ "combinators": combinators, "target": target })
}

fn python() -> Command {
    Command::new(std::env::var(PYTHON).unwrap_or("python3".into()))
}

/// Whether CoSy can be run. If not, it says so.
pub(super) fn has_cosy() -> bool {
    let is_there = is_installed(python().args(["-c", "import cosy.core"]));
    if !is_there {
        println!("\nNot run: install `combinatory-synthesizer`, or set {PYTHON}.");
    }
    is_there
}

pub(super) fn ask_cosy(question: &Value) -> Option<Measured> {
    let driver =
        concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/benchmarks/search/cosy_driver.py");
    on_file(python().arg(driver), &question.to_string(), COSY_LIMIT)
}

pub(crate) fn cosy() {
    if !has_cosy() {
        return;
    }
    table(&["problem", "CoSy", "itype", "ratio"]);
    for (family, size) in [("counter", 12), ("maze", 30), ("subtyping", 200)] {
        // An empty maze is often walled in at once, which measures only the start of a process.
        let instance = (0..).map(|seed| instance(family, size, seed)).find(|it| it.answer).unwrap();
        let run = ask_cosy(&repository(&instance));
        assert!(run.as_ref().is_none_or(|run| run.output.trim() == "yes"), "CoSy on {family}");
        compare(&format!("{family} {size}"), &instance, run.as_ref(), COSY_LIMIT);
    }
}

fn simple_types() -> Vec<(String, Instance)> {
    let own = [("qbf", 9), ("qbf", 30), ("monads", 3), ("monads", 6), ("doubling", 12)];
    let own = own.map(|(family, size)| (format!("{family} {size}"), instance(family, size, 0)));
    let listed = std::env::var(TYPES).map(|path| std::fs::read_to_string(path).unwrap());
    let read = |line: &str| {
        let [name, answer, ty] = line.split('\t').collect::<Vec<_>>()[..] else {
            panic!("a line of {TYPES} does not have three fields");
        };
        let (question, answer) = (Question::Goal(parse(ty)), answer == "inhabited");
        (name.to_owned(), Instance { assumptions: Vec::new(), question, answer })
    };
    own.into_iter().chain(listed.unwrap_or_default().lines().skip(1).map(read)).collect()
}

/// Lists the problems that take Djinn over 50 ms. The others measure the start of a process.
pub(crate) fn djinn() {
    // With no file to read, Djinn would wait for `:quit`.
    if !is_installed(Command::new("djinn").arg("/dev/null")) {
        return println!("\nNot run: install `djinn`.");
    }
    table(&["problem", "Djinn", "itype", "ratio"]);
    for (name, instance) in simple_types() {
        let Question::Goal(goal) = &instance.question else { continue };
        // Djinn allows no underscore in a name.
        let text = format!("goal ? {goal}\n").replace('_', "U");
        let run = on_file(&mut Command::new("djinn"), &text, DJINN_LIMIT);
        let verdict = if instance.answer { "goal ::" } else { "cannot be realized" };
        assert!(run.as_ref().is_none_or(|run| run.output.contains(verdict)), "Djinn on {name}");
        if run.as_ref().is_none_or(|run| run.time > Duration::from_millis(50)) {
            compare(&name, &instance, run.as_ref(), DJINN_LIMIT);
        }
    }
}
