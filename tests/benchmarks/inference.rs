//! Inference at two sizes. The baseline is the same file when it is only read: parsed and resolved,
//! with nothing inferred.

use std::time::Duration;

use crate::harness::{Measured, check, row, table};

const LIMIT: Duration = Duration::from_secs(30);
const PRELUDE: &str = "assume floor : Real -> Int\nassume plus : Real -> Real -> Real\n";

/// A name, the systems to try, the smaller size, and the term of a size.
type Family = (&'static str, &'static [&'static str], usize, fn(usize) -> String);

const ALL: &[&str] = &["rank2", "rank2_directed", "ml"];
const SIMPLE: &[&str] = &["simple", "hm"];
const FAMILIES: [Family; 8] = [
    ("nodes of arithmetic", ALL, 10_000, arithmetic),
    ("nodes of applications of parameters", ALL, 10_000, applications),
    ("nodes of one long application", ALL, 10_000, spine),
    ("chained `let`s", &["ml"], 1000, definitions),
    ("nodes of applications of parameters", SIMPLE, 10_000, applications),
    ("nodes of pairs and cases", SIMPLE, 10_000, cases),
    ("nodes of the identity applied to itself", SIMPLE, 10_000, identities),
    ("chained `let`s", &["hm"], 1000, polymorphic_definitions),
];

/// A balanced tree. A leaf of seven nodes and its share of the branches make ten.
fn tree(leaves: usize, leaf: &str, branch: &str) -> String {
    if leaves <= 1 {
        return leaf.to_owned();
    }
    let [left, right] = [leaves / 2, leaves.div_ceil(2)].map(|half| tree(half, leaf, branch));
    format!("{branch} ({left}) ({right})")
}

fn arithmetic(nodes: usize) -> String {
    format!("\\x. {}", tree(nodes / 10, "plus (floor x) 7", "plus"))
}

fn applications(nodes: usize) -> String {
    format!("\\f g x. {}", tree(nodes / 10, "g (g (g x))", "f"))
}

fn spine(nodes: usize) -> String {
    format!("\\f x. f{}", " x 7".repeat(nodes / 4))
}

fn cases(nodes: usize) -> String {
    let leaf = "case snd p of inl x => g (x, fst p) | inr y => y";
    format!("\\f g p. {}", tree(nodes / 14, leaf, "f"))
}

/// The type of the first identity is exponential as a tree, and has a part for each later one.
fn identities(nodes: usize) -> String {
    "(\\x. x) ".repeat(nodes / 3)
}

/// Free variables stand for the number, and for the function that needs subtyping to be iterated.
fn polymorphic_definitions(count: usize) -> String {
    definitions(count).replace("0.5", "zero").replace("floor", "succ")
}

/// Each definition uses the two before it.
fn definitions(count: usize) -> String {
    let mut text = "let d0 = \\f x. x in let d1 = \\f x. f (f x) in\n".to_owned();
    for n in 2..count {
        let (last, other) = (n - 1, n - 2);
        text += &match n % 3 {
            0 => format!("let d{n} = \\f x. d{last} f (d{other} f x) in\n"),
            1 => format!("let d{n} = \\f. d{last} (d{other} f) in\n"),
            _ => format!("let d{n} = \\f x. (\\u v. u) (d{last} f x) (d{other} floor 0.5) in\n"),
        };
    }
    text + &format!("d{} floor", count - 1)
}

fn infer(system: &str, assist: &str, term: &str) -> Measured {
    let text = format!("system {system}\noption assist = {assist}\n{PRELUDE}#infer {term}\n");
    check(&text, &["--format", "json"], LIMIT).expect("inference ends within its budget")
}

/// The answer of the one question, or else the code of its diagnostic.
fn outcome(run: &Measured) -> Result<String, String> {
    let report: serde_json::Value = serde_json::from_str(&run.output).unwrap();
    let file = &report["files"][0];
    let answer = file["questions"][0]["answer"].as_str().map(str::to_owned);
    answer.ok_or_else(|| file["diagnostics"][0]["code"].as_str().unwrap().to_owned())
}

pub(crate) fn run() {
    table(&["term", "system", "only read", "inferred", "ten times the size", "ratio"]);
    for (name, systems, size, term) in FAMILIES {
        for system in systems {
            let [small, large] = [size, 10 * size].map(|size| infer(system, "full", &term(size)));
            for run in [&small, &large] {
                assert_ne!(outcome(run).expect(name), "untypable");
            }
            let ratio = format!("{:.1}", large.time.as_secs_f64() / small.time.as_secs_f64());
            let read = infer(system, "none", &term(size));
            row(&[&format!("{size} {name}"), system, &read, &small, &large, &ratio]);
        }
    }

    table(&["exponential term", "system", "ends in", "time", "memory"]);
    let squares =
        |count| format!("let d = \\x k. k x x in {}d", "let d = \\x. d (d x) in ".repeat(count));
    for count in [6, 40] {
        for system in ["rank2", "ml"] {
            let run = infer(system, "full", &squares(count));
            let code = outcome(&run).expect_err("the type is too large to write");
            row(&[&format!("{count} squarings of a pair"), &system, &code, &run, &run.memory()]);
        }
    }
}
