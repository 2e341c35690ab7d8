//! `itype list` beside CoSy, on a repository of components with a constructor and a taxonomy.
//!
//! itype checks and prints each term. CoSy only builds and counts them.

use std::collections::{BTreeMap, BTreeSet};
use std::process::Command;
use std::time::Duration;

use itype_testkit::tree::parse;
use serde_json::json;

use super::peers::{ask_cosy, encoded, has_cosy};
use crate::harness::{ITYPE, Measured, measure, row, table};

const LIMIT: Duration = Duration::from_secs(120);

/// Each atom, and the one above it.
const TAXONOMY: [(&str, &str); 3] = [("Real", "Value"), ("Text", "Value"), ("Int", "Real")];

/// Components with their types, and a target. `List_Int` is the covariant constructor `List` at `Int`.
type Repository = (&'static [(&'static str, &'static str)], &'static str);

const INFINITE: Repository = (
    &[
        ("zero", "Int"),
        ("pi", "Real"),
        ("hello", "Text"),
        ("succ", "Int -> Int"),
        ("plus", "(Int -> Int -> Int) & (Real -> Real -> Real)"),
        ("show", "Value -> Text"),
        ("single", "(Int -> List_Int) & (Real -> List_Real) & (Text -> List_Text)"),
        ("cons", "(Int -> List_Int -> List_Int) & (Real -> List_Real -> List_Real)"),
        ("length", "List_Value -> Int"),
        ("sum", "(List_Int -> Int) & (List_Real -> Real)"),
    ],
    "Real",
);

const FINITE: Repository = (
    &[
        ("zero", "Int"),
        ("one", "Int"),
        ("pi", "Real"),
        ("hello", "Text"),
        ("single", "(Int -> List_Int) & (Real -> List_Real) & (Text -> List_Text)"),
        ("two", "(Int -> Int -> List_Int) & (Value -> Value -> List_Value)"),
        ("report", "(List_Real -> List_Value -> Report) & (List_Text -> List_Int -> Report)"),
    ],
    "Report",
);

fn theirs((components, target): Repository, count: Option<usize>) -> Measured {
    let encoded = |ty| encoded(&parse(ty), None);
    let combinators = BTreeMap::from_iter(components.iter().map(|&(name, ty)| (name, encoded(ty))));
    let taxonomy = BTreeMap::from(TAXONOMY.map(|(lower, upper)| (lower, [upper])));
    let target = encoded(target);
    let question = json!({ "combinators": combinators, "taxonomy": taxonomy, "target": target, "count": count });
    ask_cosy(&question).unwrap()
}

fn ours((components, target): Repository, count: Option<usize>) -> Measured {
    let order = TAXONOMY.map(|(lower, upper)| format!("atom {lower} <: {upper}\n")).concat();
    let assume = |(name, ty): &(&str, &str)| format!("assume {name} : {}\n", ty.replace('_', " "));
    let assumed: String = components.iter().map(assume).collect();
    let text = format!(
        "system bcd\noption lambda = off\natom List : * -> *\n{order}{assumed}goal {target}"
    );
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, &text).unwrap();
    let mut command = Command::new(ITYPE);
    command.arg("list").arg(file.path()).arg(text.lines().count().to_string());
    measure(command.args(count.map(|count| format!("--count={count}"))), LIMIT).unwrap()
}

pub(crate) fn beside_cosy() {
    if !has_cosy() {
        return;
    }
    let [cosy, itype] = [theirs(FINITE, None), ours(FINITE, None)];
    let terms = |run: &Measured| BTreeSet::from_iter(run.output.lines().map(str::to_owned));
    assert_eq!(terms(&cosy), terms(&itype));
    assert_eq!(terms(&itype).len(), itype.output.lines().count());
    println!("\nOn the finite repository both give the same {} terms.", terms(&itype).len());

    table(&["terms", "CoSy", "memory", "itype", "memory", "ratio"]);
    for count in [1000, 100_000, 1_000_000] {
        let (cosy, itype) = (theirs(INFINITE, Some(count)), ours(INFINITE, Some(count)));
        assert_eq!(
            (cosy.output.trim(), itype.output.lines().count()),
            (&*count.to_string(), count)
        );
        let milliseconds =
            |run: &Measured| format!("{:.1} ms", run.processor_time.as_secs_f64() * 1e3);
        let ratio = format!("{:.1}", cosy.processor_time.div_duration_f64(itype.processor_time));
        row(&[
            &count,
            &milliseconds(&cosy),
            &cosy.memory(),
            &milliseconds(&itype),
            &itype.memory(),
            &ratio,
        ]);
    }
}
