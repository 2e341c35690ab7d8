//! The systems `fsub`, `fsub_full` and `fomega`: many small queries, and single large ones.

use std::path::Path;
use std::time::Duration;

use crate::harness::{ITYPE, Measured, check_with, released, row, table};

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

/// Typings of the size of the book's examples: bounded quantifiers, records, joins and packages.
fn typings(count: usize) -> String {
    const PRELUDE: &str = r"atom X0
atom X1, X2 <: X0
atom X3 <: X0 -> X1
type CNat = forall X. (X -> X) -> X -> X
def pair = /\A B. \a : A. \b : B. /\R. \k : A -> B -> R. k a b
def twice = /\X. \f : X -> X. \x : X. f (f x)
";
    let typing = |n: usize| {
        let mut seed = n;
        let [s, t] = [(); 2].map(|()| small_type(&mut seed, 1, false));
        match n % 5 {
            0 => {
                format!(r"#infer /\X <: {{a : {s}}}. \r : X. {{whole = r, a = r.a, n = succ {n}}}")
            }
            1 => format!(
                r"#check /\F <: {s} -> {t}. \f : F. \x : {s}. (\n : Nat. f x) {n} : forall F <: {s} -> {t}. F -> {s} -> Top"
            ),
            2 => format!(r"#infer \x : {s}. \y : {t}. pair [{s}] [Nat] x (twice [Nat] succ {n})"),
            3 => format!(
                r"#infer \x : {s}. \y : {t}. if iszero {n} then {{a = x, b = y}} else {{a = y}}"
            ),
            _ => format!(
                r"#check \m : CNat. let {{C, c}} = {{*Nat, {{new = {n}, get = m [Nat] succ}}}} as {{exists C, {{new : C, get : C -> Nat}}}} in c.get c.new : CNat -> Nat"
            ),
        }
    };
    PRELUDE.to_owned() + &lines(count, typing)
}

/// Aliases `NAME0` to `NAMEn`, each twice the size of the one before.
fn tower(name: &str, base: &str, height: usize, double: fn(&str) -> String) -> String {
    let floor = |n| format!("type {name}{} = {}", n + 1, double(&format!("{name}{n}")));
    format!("type {name}0 = {base}\n{}", lines(height, floor))
}

type Shape = (&'static str, fn(usize) -> String);

/// So many assumptions of this form, each with atoms of its own, and a goal for each.
fn goals(system: &str, count: usize, assumed: &str, answer: &str) -> String {
    let assumption = |n| format!("atom A{n}, B{n}\nassume f{n} : {assumed}A{n} -> B{n}");
    let goal = |n| format!("goal A{n} -> B{n}{answer}");
    format!("system {system}\n{}{}", lines(count, assumption), lines(count, goal))
}

const SHAPES: [Shape; 14] = [
    ("`fsub`: assumptions, and as many goals", |n| goals("fsub", n, "", "")),
    ("`fsub`: the same with holes", |n| goals("fsub", n, "", " = ? ?")),
    ("`fomega`: the same, polymorphic", |n| goals("fomega", n, "forall X. X -> ", "")),
    ("`ml`: the same, polymorphic", |n| goals("ml", n, "forall X. X -> ", "")),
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
    ("`fsub`: a chain of `def`s whose types grow", |n| {
        let defs = lines(n, |n| format!(r"def d{} = \x : Nat. {{next = d{n}}}", n + 1));
        format!("system fsub\ndef d0 = 0\n{defs}#check (d{n} 0).next : Nat -> {{}} = yes\n")
    }),
    ("`fomega`: the same", |n| {
        let defs = lines(n, |n| format!(r"def d{} = \x : A. d{n}", n + 1));
        format!("system fomega\natom A\nassume d0 : A\n{defs}#check d{n} : Top = yes\n")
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

fn measure(binary: &Path, text: &str) -> Measured {
    let measured = check_with(binary, text, &[], LIMIT).unwrap();
    assert!(measured.output.ends_with("0 errors, 0 warnings\n"), "{}", &text[..200]);
    measured
}

pub(crate) fn run() {
    table(&[
        "10,000 questions",
        "build",
        "answered",
        "processor time",
        "only read (`assist = none`)",
        "memory",
    ]);
    let builds = [("this", Some(ITYPE.into())), ("released", released())];
    for (name, system, questions) in [
        ("typings", "fsub", typings(10_000)),
        ("small queries", "fsub", small_queries(10_000)),
        ("small queries", "fsub_full", small_queries(10_000)),
    ] {
        for (build, binary) in builds.iter().filter_map(|(build, it)| Some((build, it.as_ref()?))) {
            let [answered, read] = ["full", "none"].map(|assist| {
                let text = format!("system {system}\noption assist = {assist}\n{questions}");
                measure(binary, &text)
            });
            let processor = format!("{} ms", answered.processor_time.as_millis());
            row(&[
                &format!("`{system}`: {name}"),
                build,
                &answered,
                &processor,
                &read,
                &answered.memory(),
            ]);
        }
    }
    table(&["shape", "1,000", "10,000", "memory at 10,000"]);
    for (name, shape) in SHAPES {
        let [small, large] = [1_000, 10_000].map(|size| measure(ITYPE.as_ref(), &shape(size)));
        row(&[&name, &small, &large, &large.memory()]);
    }
}
