//! Seeded random files of every system. They draw on few names and few lines, so that the same
//! declaration turns up again in other sections, in imports and in other files.

use std::collections::BTreeMap;
use std::path::PathBuf;

use itype_syntax::SystemName;
use itype_testkit::random::Random;

const UNTYPED: &[&str] = &[
    "atom A",
    "atom A, B",
    "type T = A -> A",
    "type T = B",
    "type A = B -> B",
    "assume x : A",
    "assume x : B",
    "assume f : A -> B",
    "assume f : T",
    "def d = x",
    "def d = f x",
    "def d : A -> A = \\y. y",
    "goal A",
    "goal B",
    "goal T",
    "goal A = x",
    "goal A = d",
    "goal B = f ?",
    "goal B = empty",
    "goal B -> A = \\x. ?",
    "goal A -> B -> A = \\y. \\y. ?",
    "#check f x : B",
    "#subtype A <: B",
    "#eval (\\y. f y) d",
    "#ski \\y. f y",
    "#reduce (\\y. f y) d",
    "#derive x : B |- f x : B",
    "@exercise e def e = ? @test #beta e x ~ d = yes",
    "@exercise e def e = \\y. d @hidden #beta e x ~ f x = yes",
    "@test #check e x : B = yes",
    "option strategy = value",
];

const INTERSECTIONS: &[&str] =
    &["atom A <: B", "assume x : A & B", "goal A & B", "#count B", "#normal T -> A & B"];

const BCD: &[&str] = &[
    "atom B : * -> *",
    "atom A <: B",
    "assume x : Top",
    "assume f : Top -> B A",
    "goal B Top",
    "#count Top -> A",
    "#infer \\y. f ((\\z. z z) (\\z. z z))",
    "option lambda = off",
];

const INFERENCE: &[&str] = &["atom A <: B", "#infer x", "#infer f x", "#infer \\y. f d"];

const SIMPLE: &[&str] = &[
    "assume x : A * B",
    "goal A + B",
    "#principal \\y. f d",
    "#unify T ~ a -> b",
    "#countermodel B",
];

const TYPED: &[&str] = &[
    "atom A",
    "atom A",
    "atom B",
    "atom A, B",
    "type T = A -> A",
    "type T = A",
    "assume x : A",
    "assume x : A",
    "assume x : B",
    "assume f : A -> B",
    "assume f : T",
    "def d = x",
    "def d = f x",
    "def d : A -> A = \\y : A. y",
    "goal A",
    "goal B",
    "goal T",
    "goal A = x",
    "goal A = (\\z : A. z) x",
    "goal A = d",
    "goal B = f ?",
    "goal A = empty",
    "goal B -> A = \\x : B. ?",
    "goal forall X. A -> X -> A = /\\A. ?",
    "#check x : A",
    "#infer f x",
    "#infer d",
    "#subtype T <: A",
    "#eval (\\y : A. f y) d",
    "#erase /\\X. d",
    "#reduce (\\y : A. f y) d",
    "#derive y : A |- f y : A",
    "#annotate \\y. f y : T",
];

const BOUNDED: &[&str] =
    &["atom B <: A", "option bot = on", "option bot = off", "assume x : Bot", "#expose B"];

const COMPLETELY_BOUNDED: &[&str] = &["atom B <: A", "atom B <: A, C <: B", "#expose B"];

const KINDED: &[&str] = &["atom B : * -> *", "assume x : A & B", "#normal T & A", "#kind B"];

const LAYOUT: &[&str] = &["import \"one.itype\"", "import \"two.itype\"", "option budget = 300"];

/// Draws files of one system.
pub(super) struct Generator {
    random: Random,
    system: SystemName,
    lines: Vec<&'static str>,
}

impl Generator {
    pub(super) fn new(system: SystemName, seed: u8) -> Self {
        let lines = match system {
            SystemName::Intersection | SystemName::IntersectionPlain => [UNTYPED, INTERSECTIONS],
            SystemName::Bcd => [UNTYPED, BCD],
            SystemName::Rank2 | SystemName::Rank2Directed | SystemName::Ml => [UNTYPED, INFERENCE],
            SystemName::Simple | SystemName::Hm => [UNTYPED, SIMPLE],
            SystemName::Fsub | SystemName::FsubFull => [TYPED, BOUNDED],
            SystemName::FsubBounded => [TYPED, COMPLETELY_BOUNDED],
            SystemName::Fomega => [TYPED, KINDED],
        };
        let random = Random::new(seed);
        Self { random, system, lines: [lines[0], lines[1], LAYOUT].concat() }
    }

    pub(super) fn below(&mut self, limit: usize) -> usize {
        self.random.below(limit)
    }

    fn line(&mut self) -> &'static str {
        self.random.pick::<&str>(&self.lines)
    }

    /// The lines of a few sections. Each starts with `atom A`, which most other lines need.
    pub(super) fn sections(&mut self) -> Vec<Vec<&'static str>> {
        (0..3)
            .map(|_| ["atom A"].into_iter().chain((0..9).map(|_| self.line())).collect())
            .collect()
    }

    /// Inserts, removes or moves a line, or copies a section.
    pub(super) fn edit(&mut self, sections: &mut [Vec<&'static str>]) {
        let (from, to) = (self.below(sections.len()), self.below(sections.len()));
        let at = self.below(sections[from].len() + 1);
        match self.below(4) {
            0 if at < sections[from].len() => _ = sections[from].remove(at),
            1 if at < sections[from].len() => {
                let line = sections[from].remove(at);
                sections[to].push(line);
            }
            2 => sections[to] = sections[from][..at].to_vec(),
            _ => sections[from].insert(at, self.line()),
        }
    }

    /// The file with these sections. Every other one has names of its own.
    pub(super) fn text(&self, sections: &[Vec<&str>]) -> String {
        let system = format!("system {}\n", self.system);
        let section = |(number, lines): (usize, &Vec<&str>)| {
            let start = if number % 2 == 0 { &system } else { "" };
            format!("section s{number}\n{start}{}\nend\n", lines.join("\n"))
        };
        system.clone() + &sections.iter().enumerate().map(section).collect::<String>()
    }

    /// The files that the sections may import.
    pub(super) fn libraries(&mut self) -> BTreeMap<PathBuf, String> {
        let library = |name: &str| {
            let lines: Vec<&str> = (0..5).map(|_| self.line()).collect();
            (name.into(), format!("system {}\n{}\n", self.system, lines.join("\n")))
        };
        ["one.itype", "two.itype"].map(library).into()
    }
}
