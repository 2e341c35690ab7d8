//! How time and memory grow with the file. The baseline of each shape is the same shape at a tenth of the size.

use std::time::Duration;

use crate::harness::{check, row, table};

type Shape = (&'static str, fn(usize) -> String);

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|number| line(number) + "\n").collect()
}

fn assumptions(count: usize) -> String {
    lines(count, |n| format!("assume f{n} : a{n} -> b{n}"))
}

/// A chain of so many steps through terms of one size, each at the last of four redexes.
fn chain(links: usize) -> String {
    let round = ["I (I (I a)) (W W)", "I (I (I a)) (I W W)"];
    let links = (1..=links).map(|number| round[number % 2]);
    format!(
        "def I = \\x. x\ndef W = \\x. I x x\n#reduce {} = {}\n",
        round[0],
        links.collect::<Vec<_>>().join("\n~> ")
    )
}

/// So many atoms, each below its `parent`, and a question about each that leads far up or down.
fn order_and_questions(system: &str, count: usize, parent: fn(usize) -> usize) -> String {
    let order = lines(count, |n| format!("atom a{} <: a{}", n + 1, parent(n + 1)));
    let question = |n: usize| match n % 3 {
        0 => format!("#subtype a0 -> a{n} <: a{n} -> a0 = yes"),
        1 => format!("#check \\f x. f x : (a0 -> r) -> a{n} -> r = yes"),
        _ => format!("#check \\x. x : a0 -> a{n} = no"),
    };
    format!("system {system}\n{order}{}", lines(count, question))
}

fn typed_defs(system: &str, count: usize) -> String {
    let ty = "a & (a -> a) -> a";
    let defs = lines(count, |n| format!("def d{} : {ty} = \\x. x (d{n} x)", n + 1));
    format!("system {system}\ndef d0 : {ty} = \\x. x\n{defs}#check d{count} : {ty} = yes")
}

const SHAPES: [Shape; 16] = [
    ("links of a written `#reduce`", chain),
    ("nested brackets", |n| format!("goal {}a -> a{}", "(".repeat(n), ")".repeat(n))),
    ("a nested term", |n| {
        format!("goal (a -> a) -> a -> a = \\f x. {}x{}", "f (".repeat(n - 1), ")".repeat(n - 1))
    }),
    ("a chain of `&`", |n| {
        format!(
            "#subtype {0} <: {0}",
            (0..n).map(|n| format!("a{n}")).collect::<Vec<_>>().join(" & ")
        )
    }),
    ("a chain of aliases", |n| {
        format!("type T0 = a\n{}#rank T{n}", lines(n, |n| format!("type T{} = b -> T{n}", n + 1)))
    }),
    ("a chain of atoms", |n| {
        lines(n, |n| format!("atom a{n} <: a{}", n + 1)) + &format!("goal a0 -> a{n}")
    }),
    ("a chain of atoms, and as many questions", |n| {
        order_and_questions("intersection", n, |n| n - 1)
    }),
    ("a tree of atoms, and as many questions", |n| {
        order_and_questions("intersection", n, |n| n / 3)
    }),
    ("`rank2`: a chain of atoms, and as many questions", |n| {
        order_and_questions("rank2", n, |n| n - 1)
    }),
    ("`ml`: a tree of atoms, and as many questions", |n| order_and_questions("ml", n, |n| n / 3)),
    ("a chain of typed `def`s", |n| typed_defs("intersection", n)),
    ("`rank2`: a chain of typed `def`s", |n| typed_defs("rank2", n)),
    ("assumptions, and one goal", |n| assumptions(n) + "goal a0 -> b0"),
    ("assumptions, and as many goals", |n| {
        assumptions(n) + &lines(n, |n| format!("goal a{n} -> b{n}"))
    }),
    ("assumptions, and as many `#check`s", |n| {
        assumptions(n) + &lines(n, |n| format!("#check f{n} : a{n} -> b{n}"))
    }),
    ("assumptions and goals in turn", |n| {
        lines(n, |n| format!("assume f{n} : a{n} -> b{n}\ngoal a{n} -> b{n}"))
    }),
];

pub(crate) fn run() {
    table(&["shape", "1,000", "10,000", "memory at 1,000", "memory at 10,000"]);
    for (name, shape) in SHAPES {
        let [small, large] =
            [1_000, 10_000].map(|size| check(&shape(size), &[], Duration::from_secs(120)).unwrap());
        assert!(large.output.ends_with("0 errors, 0 warnings\n"), "{name}");
        row(&[&name, &small, &large, &small.memory(), &large.memory()]);
    }
}
