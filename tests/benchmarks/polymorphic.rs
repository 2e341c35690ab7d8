//! Goals and holes in the polymorphic systems. `ITYPE_RELEASED` names another build to run beside
//! this one. Times are processor time.

use std::path::Path;
use std::time::Duration;

use itype_testkit::polymorphic::{self, System};
use itype_testkit::random::Random;
use serde_json::Value;

use crate::harness::{ITYPE, check_with, released, row, table};

const LIMIT: Duration = Duration::from_secs(600);
const CASES: usize = 2_000;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Verdict {
    Found,
    Empty,
    /// The term is wrong whatever fills its holes.
    Wrong,
    GaveUp,
    Internal,
}

/// The verdict on each question of `text`, and the time for all.
fn verdicts(binary: &Path, text: &str) -> (Vec<Verdict>, Duration) {
    let run = check_with(binary, text, &["--format", "json"], LIMIT).unwrap();
    let report: Value = serde_json::from_str(&run.output).unwrap();
    let list = |name: &str| report["files"][0][name].as_array().unwrap();
    let verdict = |question: &Value| {
        let is_its = |it: &&Value| it["start"]["line"] == question["line"];
        let has =
            |code: &str| list("diagnostics").iter().filter(is_its).any(|it| it["code"] == code);
        match question["answer"] {
            _ if has("internal") => Verdict::Internal,
            _ if has("gave-up") => Verdict::GaveUp,
            _ if has("empty-goal") => Verdict::Empty,
            Value::Null => Verdict::Wrong,
            _ => Verdict::Found,
        }
    };
    (list("questions").iter().map(verdict).collect(), run.processor_time)
}

fn each(count: usize, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect()
}

fn atoms(count: usize) -> String {
    each(count, |n| format!("atom A{n}\n"))
}

/// `former A0 (former A1 (… last))`.
fn nested(former: &str, depth: usize, last: &str) -> String {
    each(depth, |n| format!("({former} A{n} ")) + last + &")".repeat(depth)
}

const PAIRS: &str = "system fomega\natom Two : * -> * -> *\nassume both : forall X Y. X -> Y -> Two X Y\n\
    assume left : forall X Y. Two X Y -> X\nassume right : forall X Y. Two X Y -> Y\n";
const CHURCH: &str = "system fsub\ntype Not A = A -> forall X. X\n\
    type And A B = forall R. (A -> B -> R) -> R\ntype Or A B = forall R. (A -> R) -> (B -> R) -> R\n";
const THEOREMS: [&str; 4] = [
    "P -> P",
    "(Q -> R) -> (P -> Q) -> P -> R",
    "(P -> Q) -> (Q -> R) -> P -> R",
    "(P -> Q -> R) -> Q -> P -> R",
];
const CLASSICAL: [&str; 3] = [
    "Not (Not P) -> P",
    "Not (And P Q) -> Or (Not P) (Not Q)",
    "(Not P -> Or Q R) -> Or (Not P -> Q) (Not P -> R)",
];

/// A name, some sizes, and the file for each.
type Family = (&'static str, &'static [usize], fn(usize) -> String);

const FAMILIES: [Family; 8] = [
    ("the last of nested pairs", &[2, 6], |n| {
        format!("{PAIRS}{}goal {} -> A{n}", atoms(n + 1), nested("Two", n, &format!("A{n}")))
    }),
    ("nested pairs, rotated", &[2, 4], |n| {
        let [from, to] = [nested("Two", n, &format!("A{n}")), nested("Two", n, "A0")];
        format!("{PAIRS}{}goal {from} -> Two A{n} {to}", atoms(n + 1))
    }),
    ("the last of nested Church pairs", &[3, 8], |n| {
        format!("{CHURCH}{}goal {} -> A{n}", atoms(n + 1), nested("And", n, &format!("A{n}")))
    }),
    ("I, B, B′ and C from K and S", &[1, 2, 3, 4], |n| {
        format!(
            "system fomega\natom Thm : * -> *\natom P, Q, R\n\
             assume mp : forall X Y. Thm (X -> Y) -> Thm X -> Thm Y\nassume k : forall X Y. Thm (X -> Y -> X)\n\
             assume s : forall X Y Z. Thm ((X -> Y -> Z) -> (X -> Y) -> X -> Z)\ngoal Thm ({})",
            THEOREMS[n - 1]
        )
    }),
    ("a chain of natural transformations", &[30, 300], |n| {
        let link =
            |n| format!("atom F{0} : * -> *\nassume f{n} : forall X. F{n} X -> F{0} X\n", n + 1);
        format!("system fomega\natom A\natom F0 : * -> *\n{}goal F0 A -> F{n} A", each(n, link))
    }),
    ("double negation, De Morgan, Kreisel-Putnam", &[1, 2, 3], |n| {
        format!("{CHURCH}goal forall P Q R. {}", CLASSICAL[n - 1])
    }),
    ("a ring of Peirce's laws, without quantifiers", &[4, 12], |n| {
        let law =
            |at| format!("(((A{at} -> A{}) -> A{at}) -> A{}) -> ", (at + 1) % n, (at + 2) % n);
        format!("system fsub\n{}goal {}A0", atoms(n), each(n, law))
    }),
    ("de Bruijn's formula, with records", &[7, 13], |n| {
        let all = format!("{{{}z : Top}}", each(n, |at| format!("a{at} : A{at}, ")));
        let link = |at| format!("((A{at} -> A{0}) -> (A{0} -> A{at}) -> {all}) -> ", (at + 1) % n);
        format!("system fsub\n{}goal {}{all}", atoms(n), each(n, link))
    }),
];

pub(crate) fn families() {
    table(&["family", "size", "this build", "the other"]);
    for (name, sizes, file) in FAMILIES {
        for size in sizes {
            let cell = |binary: &Path| {
                let (verdicts, time) = verdicts(binary, &file(*size));
                format!("{:?}, {:.0} ms", verdicts[0], time.as_secs_f64() * 1e3)
            };
            row(&[
                &name,
                size,
                &cell(ITYPE.as_ref()),
                &released().map_or("not run".into(), |it| cell(&it)),
            ]);
        }
    }
}

type Draw = (&'static str, fn(&mut Random, System) -> String);

const DRAWS: [Draw; 3] = [
    ("goals", polymorphic::goal),
    ("holes in well-typed terms", |random, system| {
        polymorphic::term_with_holes(random, system, true)
    }),
    ("the same, with the goal changed", |random, system| {
        polymorphic::term_with_holes(random, system, false)
    }),
];

/// How often each build gives up, out of the cases that are not plainly wrong. Whatever the other build
/// decides, this one must decide alike.
pub(crate) fn random() {
    table(&["cases", "system", "this build gives up", "the other gives up"]);
    for (name, draw) in DRAWS {
        for system in System::ALL {
            let mut random = Random::new(system as u8);
            let cases: Vec<String> = (0..CASES).map(|_| draw(&mut random, system)).collect();
            let (ours, _) = verdicts(ITYPE.as_ref(), &cases.concat());
            let theirs = released().map(|binary| verdicts(&binary, &cases.concat()).0);
            for (at, case) in cases.iter().enumerate() {
                let before = theirs.as_ref().map_or(Verdict::GaveUp, |theirs| theirs[at]);
                let is_open = matches!(before, Verdict::GaveUp | Verdict::Internal);
                assert!(ours[at] != Verdict::Internal && (is_open || before == ours[at]), "{case}");
            }
            let rate = |verdicts: &[Verdict]| {
                let count = |verdict| verdicts.iter().filter(|&&it| it == verdict).count();
                format!(
                    "{:.2}%",
                    100.0 * count(Verdict::GaveUp) as f64 / (CASES - count(Verdict::Wrong)) as f64
                )
            };
            let other = theirs.map_or("not run".into(), |it| rate(&it));
            row(&[&name, &format!("`{}`", system.name()), &rate(&ours), &other]);
        }
    }
}
