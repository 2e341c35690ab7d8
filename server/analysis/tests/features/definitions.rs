use std::collections::BTreeMap;

use itype_analysis::{Cache, Code, Control, Document, Settings, Status};

const CHURCH: &str = "def true = \\t f. t
def false = \\t f. f
def zero = \\f x. x
def one = \\f x. f x
def two = \\f x. f (f x)
def three = \\f x. f (f (f x))
def five = \\f x. f (f (f (f (f x))))
def six = \\f x. f (f (f (f (f (f x)))))
";

/// An exercise called `it`, with a test for each equation such as `it true ~ false`.
fn exercise(header: &str, equations: &str) -> String {
    let tests = equations.split(';').map(|equation| format!("@test #beta {equation} = yes\n"));
    format!("@exercise it\n{header}\n{}", tests.collect::<String>())
}

fn definition(document: &Document) -> (Status, Option<&str>) {
    let asked = document.questions().find(|asked| matches!(asked.kind, "def" | "type")).unwrap();
    (asked.outcome.unwrap().status, asked.outcome.unwrap().answer.as_deref())
}

#[test]
fn the_usual_encodings_are_found_from_their_tests() {
    let cases = [
        ("it true ~ false; it false ~ true", r"\x. x false true"),
        (
            "it true true ~ true; it true false ~ false; it false true ~ false; it false false ~ false",
            r"\x y. x y x",
        ),
        (
            "it true true ~ true; it true false ~ true; it false true ~ true; it false false ~ false",
            r"\x. x x",
        ),
        ("it a b true ~ a; it a b false ~ b", r"\x y z. z x y"),
        (r"it (\s. s a b) ~ a", r"\x. x true"),
        ("it zero ~ one; it two ~ three; it five ~ six", r"\x y z. x y (y z)"),
        (
            "it zero two ~ two; it one zero ~ one; it two three ~ five; it three three ~ six",
            r"\x. x (\y z u. y z (z u))",
        ),
        (
            "it zero two ~ zero; it one five ~ five; it two three ~ six; it three one ~ three",
            r"\x y z. x (y z)",
        ),
    ];
    for (equations, smallest) in cases {
        let (document, _) = crate::open(&(CHURCH.to_owned() + &exercise("def it = ?", equations)));
        assert_eq!(definition(&document), (Status::Open, Some(smallest)), "{equations}");
        assert_eq!(definition(&crate::open(&document.solved()).0).0, Status::Correct);
    }
}

#[test]
fn a_type_and_a_sketch_narrow_the_search() {
    let or =
        "it true true ~ true; it true false ~ true; it false true ~ true; it false false ~ false";
    let found = |header| {
        definition(&crate::open(&(CHURCH.to_owned() + &exercise(header, or))).0)
            .1
            .map(str::to_owned)
    };
    assert_eq!(found(r"def it = \p q. q ? ?").unwrap(), r"\p q. q q p");
    let boolean = "(a -> a -> a)";
    assert_eq!(
        found(&format!("def it : {boolean} -> {boolean} -> {boolean} = ?")).unwrap(),
        r"\x y z u. x z (y z u)"
    );

    let typed = "system fsub
type CNat = forall X. (X -> X) -> X -> X
def one : CNat = /\\X. \\f : X -> X. \\x : X. f x
def two : CNat = /\\X. \\f : X -> X. \\x : X. f (f x)
@exercise it def it : CNat -> CNat -> CNat = ?
@test #eval it one two [Nat] succ 0 = 3
@test #eval it two two [Nat] succ 0 = 4
@test #eval it one one [Nat] succ 0 = 2
@test #eval it (it two one) two [Nat] succ 0 = 5";
    assert_eq!(definition(&crate::open(&crate::open(typed).0.solved()).0).0, Status::Correct);
}

#[test]
fn tests_wait_for_their_definition_and_are_judged_on_a_sheet() {
    let sheet = |right_side: &str| {
        let text = exercise(&format!("def it = {right_side}"), "it true ~ false; a ~ a");
        crate::open(&format!("option assist = check\n{CHURCH}{text}")).0
    };
    let statuses = |document: &Document| {
        Vec::from_iter(document.questions().map(|asked| asked.outcome.unwrap().status))
    };
    for open in ["?", r"\p. ?"] {
        let document = sheet(open);
        assert_eq!(
            (statuses(&document), document.diagnostics()),
            (vec![Status::Open; 3], Vec::new())
        );
        assert_eq!(definition(&document).1, None);
    }
    assert_eq!(statuses(&sheet(r"\p. false")), [Status::Correct; 3]);
    let wrong = sheet(r"\p. p");
    assert_eq!(statuses(&wrong), [Status::Wrong, Status::Wrong, Status::Correct]);
    assert_eq!(wrong.diagnostics()[0].notes[0], r"`it true` gives `\t f. t`");
}

#[test]
fn weak_tests_are_pointed_out_with_an_input() {
    let warnings = |equations| {
        let text = CHURCH.to_owned() + &exercise(r"def it = \m n f x. m f (n f x)", equations);
        Vec::from_iter(
            crate::open(&text).0.diagnostics().into_iter().filter(|it| it.code == Code::WeakTests),
        )
    };
    let [warning] = &warnings("it zero one ~ one; it zero two ~ two")[..] else { panic!() };
    assert_eq!(warning.message, "the tests are too weak: the smaller `false` passes them all");
    assert!(warning.notes[0].starts_with("`it "), "{warning:?}");
    assert_eq!(
        warnings("it zero two ~ two; it one zero ~ one; it two three ~ five; it three three ~ six"),
        []
    );
}

#[test]
fn a_cached_outcome_follows_the_tests_and_the_library() {
    let cache = Cache::default();
    let checked = |text: String| {
        let document = Document::new("", text, &BTreeMap::new(), &Settings::default());
        document.run(&cache, &Control::default());
        assert_eq!(document.pending(), 0);
        let (status, answer) = definition(&document);
        (status, answer.map(str::to_owned))
    };
    assert_eq!(checked(exercise(r"def it = \x. x", "it a ~ a")).0, Status::Correct);
    assert_eq!(checked(exercise(r"def it = \x. x", "it a ~ b")).0, Status::Wrong);
    let open = exercise("def it = ?", "it a b ~ a");
    assert_eq!(checked(format!("def k = \\x y. x\n{open}")).1.unwrap(), "k");
    assert_eq!(checked(format!("def k = \\x y. y\n{open}")).1.unwrap(), r"\x y. x");
}

#[test]
fn an_open_type_is_found_from_its_tests() {
    for (system, tests, smallest) in [
        ("simple", "goal T = empty; goal not not T = inhabited", "a + not a"),
        (
            "fsub",
            "#subtype {a : Nat, b : Nat, c : Bool} <: T = yes; #subtype T <: {c : Bool} = yes; \
             #subtype {c : Bool} <: T = no; #subtype T <: {a : Nat} = no",
            "{b : Nat, c : Bool}",
        ),
    ] {
        let tests = tests.replace(';', " @test");
        let text = format!("system {system} @exercise e type T = ? @test {tests}");
        assert_eq!(definition(&crate::open(&text).0), (Status::Open, Some(smallest)));
    }
}
