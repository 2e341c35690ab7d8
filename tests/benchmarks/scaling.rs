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

const SHAPES: [Shape; 10] = [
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
