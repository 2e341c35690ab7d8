//! Long random runs of edits and requests. No request may fail or name a place that is not in the
//! text, and the last diagnostics must be those of `itype check`.
//!
//! `ITYPE_RANDOM_RUNS=1000` makes it a long test.

use std::fs;
use std::ops::Range;

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};

use super::buffer::{Buffer, list, string};
use super::editor::Editor;
use super::uri;
use crate::support::{Checked, Folder, files_under};

const STEPS: usize = 150;
const STEPS_BETWEEN_COMPARISONS: usize = 50;
/// Small enough to be quick, and large enough that some questions outlast the quick round.
const BUDGET: u64 = 100_000;

const PIECES: &str = "goal |type |assume |def |atom |section s\n|end\n|system fsub\n|system ml\n\
    |import \"lib.itype\"\n|option rank = 1\n|option assist = check\n|#subtype |#infer |#eval |#normal \
    |@points 2\n| -> |→| & | <: | = |\\x. |λ|?|(|)|{|}|[|]|.|:|;|,|a|x|T|𝛼|😀|e\u{301}|7| |\t|\n|\r\n|\r\
    |-- |--- |/*|*/|-->|\"|empty|\u{feff}|\u{2028}|forall X. |let x = |in ";

const METHODS: &str = "hover completion definition references documentHighlight prepareRename rename \
    codeAction documentSymbol semanticTokens/full semanticTokens/range inlayHint codeLens \
    foldingRange selectionRange formatting itype/goal itype/holes";

struct Run {
    random: ChaCha8Rng,
    editor: Editor,
    buffer: Buffer,
    /// Requests that were not waited for, and so race with later edits.
    racing: Vec<u64>,
}

#[test]
fn edits_and_requests_end_in_the_diagnostics_of_the_command() {
    let runs = std::env::var("ITYPE_RANDOM_RUNS").map_or(12, |runs| runs.parse().unwrap());
    let folder = Folder::new();
    folder.write("lib.itype", "type T = a -> a\nassume x : a\n");
    let files = files_under("tests/conformance", "itype");
    for seed in 0..runs {
        println!("seed {seed}");
        let text = fs::read_to_string(&files[seed % files.len()]).unwrap();
        let beginning: String = text.split_inclusive('\n').take(30).collect();
        let mut run = Run::start(seed, &uri(&folder.path("main.itype")), &beginning);
        for step in 1..=STEPS {
            run.step();
            if step % STEPS_BETWEEN_COMPARISONS == 0 {
                run.compare(&folder);
            }
        }
    }
}

impl Run {
    fn start(seed: usize, uri: &str, text: &str) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(seed as u64);
        let mut capabilities = Editor::usual_capabilities();
        let encoding = ["utf-8", "utf-16", "utf-32"].choose(&mut random);
        capabilities["general"] = json!({"positionEncodings": [encoding]});
        let mut editor = Editor::declaring(capabilities);
        editor.configure(json!({"budget": BUDGET}));
        let buffer = editor.open_at(uri, text);
        Self { random, editor, buffer, racing: Vec::new() }
    }

    fn step(&mut self) {
        match self.random.random_range(0..20) {
            0..3 => {
                let bytes = self.stretch(3);
                let piece = self.one_of(PIECES, '|');
                self.editor.edit(&mut self.buffer, bytes, piece);
            }
            3 => {
                let bytes = self.stretch(20);
                self.editor.edit(&mut self.buffer, bytes, "");
            }
            4 => {
                let (from, to) = (self.stretch(60), self.stretch(0));
                let copy = self.buffer.text[from].to_owned();
                self.editor.edit(&mut self.buffer, to, &copy);
            }
            5 => self.take_an_action(),
            6..10 => {
                let id = self.ask_something();
                if self.random.random() {
                    self.editor.notify("$/cancelRequest", json!({"id": id}));
                }
                self.racing.push(id);
            }
            _ => {
                let id = self.ask_something();
                let reply = self.editor.reply(id);
                self.check_reply(&reply, &[]);
                self.check_ranges(&reply["result"]);
            }
        }
    }

    fn one_of(&mut self, choices: &'static str, separator: char) -> &'static str {
        choices.split(separator).collect::<Vec<_>>().choose(&mut self.random).unwrap()
    }

    /// Up to `most` characters, anywhere.
    fn stretch(&mut self, most: usize) -> Range<usize> {
        let places: Vec<usize> = self.buffer.places().map(|(offset, _)| offset).collect();
        let start = self.random.random_range(0..places.len());
        let end = (start + self.random.random_range(0..=most)).min(places.len() - 1);
        places[start]..places[end]
    }

    /// Parameters that suit every method.
    fn params(&mut self) -> Value {
        let bytes = self.stretch(10);
        let (position, range) = (self.buffer.position(bytes.start), self.buffer.range(bytes));
        json!({
            "textDocument": self.buffer.id(), "position": position, "positions": [position],
            "range": range, "newName": "renamed", "options": {"tabSize": 2, "insertSpaces": true},
            "context": {"diagnostics": [], "includeDeclaration": true, "triggerKind": 1},
        })
    }

    fn ask_something(&mut self) -> u64 {
        let (method, params) = (self.one_of(METHODS, ' '), self.params());
        let family = if method.starts_with("itype/") { "" } else { "textDocument/" };
        self.editor.ask(&format!("{family}{method}"), params)
    }

    fn take_an_action(&mut self) {
        let params = self.params();
        let actions = self.editor.request("textDocument/codeAction", params);
        if let Some(action) = list(&actions).choose(&mut self.random) {
            self.buffer.text = self.buffer.changed(&action["edit"]);
            let whole = json!([{"text": self.buffer.text}]);
            self.editor.send_changes(&mut self.buffer, whole);
        }
    }

    /// A rename may always be refused.
    fn check_reply(&self, reply: &Value, excuses: &[i64]) {
        let code = reply["error"]["code"].as_i64();
        let is_fine = code.is_none_or(|code| code == -32803 || excuses.contains(&code));
        assert!(is_fine, "{reply} in {:?}", self.buffer.text);
    }

    fn check_ranges(&self, value: &Value) {
        match value {
            Value::Array(values) => values.iter().for_each(|value| self.check_ranges(value)),
            Value::Object(fields) if fields.contains_key("character") => {
                self.buffer.offset(value);
            }
            Value::Object(_) if value.to_string().contains("/lib.itype\"") => {}
            Value::Object(fields) => fields.values().for_each(|value| self.check_ranges(value)),
            _ => {}
        }
    }

    fn compare(&mut self, folder: &Folder) {
        for id in std::mem::take(&mut self.racing) {
            let reply = self.editor.reply(id);
            self.check_reply(&reply, &[-32800, -32801]);
        }
        let published = self.editor.diagnostics(&self.buffer);
        folder.write("main.itype", &self.buffer.text);
        let budget = format!("--budget={BUDGET}");
        let Checked(report) =
            Checked::of(&folder.run(&["check", "--format=json", &budget, "main.itype"]));

        // The command counts characters from 1, and does not see a byte-order mark.
        let text = self.buffer.text.strip_prefix('\u{feff}').unwrap_or(&self.buffer.text);
        let mark = self.buffer.text.len() - text.len();
        let saved =
            Buffer { uri: String::new(), text: text.into(), version: 0, encoding: "utf-32".into() };
        let place = |position: &Value| {
            let position = saved.position(self.buffer.offset(position).saturating_sub(mark));
            let from_one = |name: &str| position[name].as_u64().unwrap() + 1;
            json!({"line": from_one("line"), "column": from_one("character")})
        };
        let (published, expected) = (list(&published), list(&report["diagnostics"]));
        assert_eq!(published.len(), expected.len(), "in {text:?}");
        for (ours, theirs) in published.iter().zip(expected) {
            let severity =
                ["error", "warning", "info"][ours["severity"].as_u64().unwrap() as usize - 1];
            assert_eq!(
                json!([
                    ours["code"],
                    severity,
                    place(&ours["range"]["start"]),
                    place(&ours["range"]["end"])
                ]),
                json!([theirs["code"], theirs["severity"], theirs["start"], theirs["end"]]),
                "in {text:?}"
            );
            assert!(
                string(&ours["message"]).starts_with(string(&theirs["message"])),
                "{ours} {theirs}"
            );
        }
    }
}
