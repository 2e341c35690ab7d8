//! How long written derivations take to judge. The baseline is the same shape at a tenth of the size.

use std::time::Duration;

use crate::harness::{check, row, table};

/// A derivation of about so many `lines`: `first`, the `body` again and again, and `last`. In
/// these, `$1` is the number of the line before, `$2` that of the one before it, and so on.
fn repeated(header: &str, first: &str, body: &[&str], last: &str, lines: usize) -> String {
    let rounds = (lines - 2) / body.len();
    let all = [first].into_iter().chain(body.repeat(rounds)).chain([last]);
    let numbered = all.zip(1_usize..).map(|(line, number)| {
        let cite = |line: String, back| {
            line.replace(&format!("${back}"), &number.saturating_sub(back).to_string())
        };
        format!("  ({number}) {}\n", (1..=4).fold(line.to_owned(), cite))
    });
    format!("{header} =\n{}", numbered.collect::<String>())
}

type Shape = (&'static str, &'static str, &'static str, &'static [&'static str], &'static str);

/// Contexts and premises are not in the kernel's order, so that each line is aligned and permuted.
const SHAPES: [Shape; 4] = [
    (
        "intersection",
        "f : a -> a, x : a |- f x : a",
        ".. |- x : a [Ax]",
        &[
            "x : a, f : a -> a |- f : a -> a [Ax]",
            ".. |- f x : a [->E $2, $1]",
            "x : a, f : a -> a |- x : a [Ax]",
        ],
        ".. |- f x : a [->E $1, $3]",
    ),
    (
        "ml",
        "f : forall t. t -> t, x : Int |- f x : Real",
        ".. |- x : Int [Var]",
        &[
            "x : Int, f : forall t. t -> t |- f : Int -> Real [Var]",
            ".. |- f x : Real [App $2, $1]",
            "x : Int, f : forall t. t -> t |- x : Int [Var]",
        ],
        ".. |- f x : Real [App $1, $3]",
    ),
    (
        "fsub",
        "X <: Nat, f : Nat -> X, x : X |- f x : X",
        ".. |- x : X [T-Var]",
        &[
            "X <: Nat |- X <: Nat [S-TVar]",
            "X <: Nat, x : X, f : Nat -> X |- x : Nat [T-Sub $1, $2]",
            "X <: Nat, x : X, f : Nat -> X |- f : Nat -> X [T-Var]",
            ".. |- f x : X [T-App $2, $1]",
            ".. |- x : X [T-Var]",
        ],
        ".. |- f x : X [T-App $4, $3]",
    ),
    (
        "fomega",
        "A, f : forall X. X -> X, x : A |- f [A] x : A",
        ".. |- x : A [T-Var]",
        &[
            "A, x : A, f : forall X. X -> X |- f : forall X. X -> X [T-Var]",
            ".. |- f [A] : A -> A [T-TApp $1]",
            ".. |- f [A] x : A [T-App $3, $1]",
            ".. |- x : A [T-Var]",
        ],
        ".. |- f [A] x : A [T-App $1, $3]",
    ),
];

pub(crate) fn run() {
    table(&["system", "1,000 lines", "10,000 lines"]);
    for (system, statement, first, body, last) in SHAPES {
        let [small, large] = [1_000, 10_000].map(|lines| {
            let header = format!("system {system}\n#derive {statement}");
            let measured =
                check(&repeated(&header, first, body, last, lines), &[], Duration::from_secs(120))
                    .unwrap();
            assert!(measured.output.contains("1 answered correctly"), "{system}");
            format!("{:.1} ms", measured.processor_time.as_secs_f64() * 1e3)
        });
        row(&[&system, &small, &large]);
    }
}
