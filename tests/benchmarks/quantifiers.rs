//! The systems `fsub`, `fsub_full` and `fomega`: many small queries, and single large ones.

use std::time::Duration;

use crate::harness::{Measured, check, row, table};

const LIMIT: Duration = Duration::from_secs(60);

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|number| line(number) + "\n").collect()
}

/// A type of the given depth over four variables, chosen by the digits of `seed`. With `wider` it
/// has `Top` for some results, so that many pairs are subtypes.
fn small_type(seed: &mut usize, depth: usize, wider: bool) -> String {
    *seed = seed.wrapping_mul(1_103_515_245).wrapping_add(12_345) % (1 << 31);
    let choice = *seed >> 16;
    let mut part = |wider| small_type(seed, depth - 1, wider);
    match choice % 4 {
        _ if depth == 0 && wider && choice.is_multiple_of(3) => "Top".to_owned(),
        variable if depth == 0 => format!("X{variable}"),
        0 => format!("{{a : {}, b : {}}}", part(wider), part(wider)),
        1 => format!("(forall Y <: {}. Y -> {})", part(false), part(wider)),
        _ => format!("({} -> {})", part(wider), part(wider)),
    }
}

/// Subtyping and typing queries in turn.
fn small_queries(count: usize) -> String {
    let query = |number: usize| {
        let [ty, wider] = [false, true].map(|wider| small_type(&mut { number }, 2, wider));
        match number % 4 {
            0 | 2 => format!("#subtype {ty} <: {wider}"),
            1 => format!("#infer /\\Z <: {ty} -> X1. \\f : Z. f"),
            _ => format!("#infer (\\x : {wider}. x)"),
        }
    };
    "atom X0\natom X1, X2 <: X0\natom X3 <: X0 -> X1\n".to_owned() + &lines(count, query)
}

/// Aliases `NAME0` to `NAMEn`, each twice the size of the one before.
fn tower(name: &str, base: &str, height: usize, double: fn(&str) -> String) -> String {
    let floor = |n| format!("type {name}{} = {}", n + 1, double(&format!("{name}{n}")));
    format!("type {name}0 = {base}\n{}", lines(height, floor))
}

type Shape = (&'static str, fn(usize) -> String);

const SHAPES: [Shape; 8] = [
    ("`fsub`: subtyping and join of doubling aliases", |n| {
        let record = |below: &str| format!("{{a : {below}, b : {below}}}");
        let towers =
            tower("S", "{x : Nat, y : Nat}", n, record) + &tower("T", "{x : Nat}", n, record);
        format!("system fsub\n{towers}#subtype S{n} <: T{n} = yes\n#join S{n}, T{n} = T{n}\n")
    }),
    ("`fsub`: doubling aliases, and a query on each", |n| {
        let queries = lines(n, |n| format!("#subtype Top -> T{n} <: Nat -> T{n} = yes"));
        format!(
            "system fsub\n{}{queries}",
            tower("T", "Nat", n, |below| format!("{below} -> {below}"))
        )
    }),
    ("`fsub`: the join of two chains of bounds", |n| {
        let chains = lines(n, |n| format!("atom A{0} <: A{n}\natom B{0} <: B{n}", n + 1));
        format!("system fsub\natom C\natom A0, B0 <: C\n{chains}#join A{n}, B{n} = C\n")
    }),
    ("`fsub_full`: nested quantifiers", |n| {
        let [top, nat] =
            ["Top", "Nat"].map(|bound| format!("forall X <: {bound}. X -> ").repeat(n / 2 - 1));
        format!("system fsub_full\n#subtype {top}Nat <: {nat}Top = yes\n")
    }),
    ("`fsub`: a wide record", |n| {
        let fields =
            |sign: &str| (0..n).map(|n| format!("l{n} {sign}")).collect::<Vec<_>>().join(", ");
        format!("system fsub\n#check {{{}}} : {{{}}} = yes\n", fields("= 0"), fields(": Top"))
    }),
    ("`fsub`: a chain of `def`s, evaluated", |n| {
        let defs = lines(n, |n| format!("def n{} = succ n{n}", n + 1));
        format!("system fsub\ndef n0 = 0\n{defs}#eval n{n} = {n}\n")
    }),
    ("`fomega`: equality of doubling aliases", |n| {
        let towers = tower("S", "A & B", n, |below| format!("{below} -> {below}"))
            + &tower("T", "B & A", n, |below| format!("(\\X. X -> X) {below}"));
        format!("system fomega\natom A, B\n{towers}#equiv S{n} ~ T{n} = yes\n")
    }),
    ("`fomega`: a name with as many overloads", |n| {
        let atoms = (0..n).map(|n| format!("A{n}")).collect::<Vec<_>>().join(", ");
        format!(
            "system fomega\natom {atoms}\nassume f : for X in {atoms}. X -> X\n#infer \\x : A7. f (f x) = A7 -> A7\n"
        )
    }),
];

fn measure(text: &str) -> Measured {
    let measured = check(text, &[], LIMIT).unwrap();
    assert!(measured.output.ends_with("0 errors, 0 warnings\n"), "{}", &text[..200]);
    measured
}

pub(crate) fn run() {
    table(&["10,000 small queries", "answered", "only read (`assist = none`)", "memory"]);
    for system in ["fsub", "fsub_full"] {
        let [answered, read] = ["full", "none"].map(|assist| {
            measure(&format!(
                "system {system}\noption assist = {assist}\n{}",
                small_queries(10_000)
            ))
        });
        row(&[&format!("`{system}`"), &answered, &read, &answered.memory()]);
    }
    table(&["shape", "1,000", "10,000", "memory at 10,000"]);
    for (name, shape) in SHAPES {
        let [small, large] = [1_000, 10_000].map(|size| measure(&shape(size)));
        row(&[&name, &small, &large, &large.memory()]);
    }
}
