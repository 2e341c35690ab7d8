//! Latency and memory of `itype lsp`, driven over the protocol. Needs Linux, for the memory.

use std::thread::sleep;
use std::time::{Duration, Instant};

use itype_testkit::connection::Connection;
use serde_json::{Value, json};

use crate::harness::{ITYPE, check, row, table};

const GOALS: usize = 2000;
const SAMPLES: usize = 300;
const URI: &str = "file:///benchmark/goals.itype";
/// A quick typist's, which lets the search get going again between edits.
const PAUSE: Duration = Duration::from_millis(40);

/// Exercises, half of them open. Each goal gets an atom of its own for `$`, so no two share a result.
const SHAPES: [&str; 8] = [
    "($ -> c) -> (a -> $) -> a -> c",
    "$ & ($ -> b) -> b = \\x. x x",
    "($ -> b & c) -> ($ -> b) & ($ -> c)",
    "($ -> b -> c) -> b -> $ -> c = \\f y x. f x y",
    "($ -> $) & ((a -> b) -> a -> b)",
    "($ -> b -> c) -> ($ -> b) -> $ -> c = \\f g x. f x (g x)",
    "(($ -> b) -> $) -> $",
    "($ -> c) & (b -> c) -> $ -> c = \\f x. f x",
];

pub(crate) fn run() {
    let goals: String = (0..GOALS).map(|line| goal(line, line) + "\n").collect();
    table(&["what", "median", "95th percentile"]);
    let whole = check(&goals, &[], Duration::from_secs(60)).unwrap();
    row(&[&"baseline: `itype check` on the 2,000 goals", &whole, &""]);
    for (name, extra) in [("", String::new()), (", beside a hopeless search", hopeless())] {
        let mut editor = Editor::open(&(goals.clone() + &extra));
        sleep(Duration::from_secs(1));
        let edits = (0..SAMPLES).map(|sample| {
            sleep(PAUSE);
            editor.edit(sample)
        });
        report(&format!("an edit to its diagnostics{name}"), edits);
        report(&format!("a hover{name}"), (0..10 * SAMPLES).map(|sample| editor.hover(sample)));
    }
    let many: String = (0..10 * GOALS).map(|line| goal(line, line + 100 * GOALS) + "\n").collect();
    let mut editor = Editor::open(&many);
    let edits = (0..SAMPLES / 5).map(|sample| {
        sleep(5 * PAUSE);
        editor.edit(sample)
    });
    report("an edit to its diagnostics, in 20,000 goals", edits);
    drop(editor);
    let example = concat!(env!("CARGO_MANIFEST_DIR"), "/../../examples/tour.itype");
    let example = std::fs::read_to_string(example).unwrap();
    let starts = (0..100).map(|_| {
        let start = Instant::now();
        let _editor = Editor::open(&example);
        start.elapsed()
    });
    report("start to the first diagnostics of `examples/tour.itype`", starts);

    table(&["edits to the 2,000 goals", "resident memory"]);
    let mut editor = Editor::open(&goals);
    for edits in 1..=10_000 {
        editor.edit(edits);
        if [100, 1000, 5000, 10_000].contains(&edits) {
            row(&[&edits, &editor.memory()]);
        }
    }
}

fn goal(line: usize, atom: usize) -> String {
    format!("goal g{line} : {}", SHAPES[line % SHAPES.len()].replace('$', &format!("t{atom}")))
}

/// A counter of 40 bits, whose only inhabitant makes 2^40 - 1 applications.
fn hopeless() -> String {
    let step = |bit: usize, step: usize| match bit.cmp(&step) {
        std::cmp::Ordering::Less => "(one -> zero) -> ",
        std::cmp::Ordering::Equal => "(zero -> one) -> ",
        std::cmp::Ordering::Greater => "(zero -> zero) & (one -> one) -> ",
    };
    let row = |bit| format!("({}zero -> one)", (0..40).map(|at| step(bit, at)).collect::<String>());
    let counter = (0..40).map(row).collect::<Vec<_>>().join(" & ");
    format!("option budget = 1000000000000\ngoal {counter}\n")
}

fn report(what: &str, times: impl Iterator<Item = Duration>) {
    let mut times: Vec<Duration> = times.collect();
    times.sort();
    let at = |percent: usize| {
        format!("{:.1} ms", times[times.len() * percent / 100].as_secs_f64() * 1e3)
    };
    row(&[&what, &at(50), &at(95)]);
}

/// A line that wanders all over the file.
fn line_of(sample: usize) -> usize {
    sample * 619 % GOALS
}

struct Editor {
    server: Connection,
    version: usize,
}

impl Editor {
    fn open(text: &str) -> Self {
        let mut editor = Self { server: Connection::start(ITYPE), version: 1 };
        let features = json!({
            "hover": {"contentFormat": ["markdown"]},
            "publishDiagnostics": {"relatedInformation": true},
        });
        editor.server.request("initialize", json!({"capabilities": {"textDocument": features}}));
        editor.server.notify("initialized", json!({}));
        let document = json!({"uri": URI, "languageId": "itype", "version": 1, "text": text});
        editor.server.notify("textDocument/didOpen", json!({"textDocument": document}));
        editor.await_diagnostics();
        editor
    }

    /// Makes one goal a new one, and times that until the diagnostics have arrived.
    fn edit(&mut self, sample: usize) -> Duration {
        self.version += 1;
        let line = line_of(sample);
        let range = json!({"start": position(line, 0), "end": position(line, 999)});
        let params = json!({
            "textDocument": {"uri": URI, "version": self.version},
            "contentChanges": [{"range": range, "text": goal(line, GOALS + self.version)}],
        });
        let start = Instant::now();
        self.server.notify("textDocument/didChange", params);
        self.await_diagnostics();
        start.elapsed()
    }

    /// Only looks at the end of each message: parsing it is the editor's time, not the server's.
    fn await_diagnostics(&mut self) {
        let ending = format!("\"version\":{}}}}}", self.version);
        while !self.server.receive().unwrap().ends_with(ending.as_bytes()) {}
    }

    /// Hovers anywhere on a goal: its keyword, its name, its type or its term.
    fn hover(&mut self, sample: usize) -> Duration {
        let params = json!({"textDocument": {"uri": URI}, "position": position(line_of(sample), sample % 37)});
        let start = Instant::now();
        self.server.request("textDocument/hover", params);
        start.elapsed()
    }

    fn memory(&self) -> String {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.server.server.id()));
        let status = status.unwrap();
        let kilobytes =
            status.split("VmRSS:").nth(1).and_then(|rest| rest.split_whitespace().next());
        format!("{} MB", kilobytes.unwrap().parse::<u64>().unwrap() >> 10)
    }
}

fn position(line: usize, character: usize) -> Value {
    json!({"line": line, "character": character})
}
