//! What the parser makes of good text and of bad.

use itype_syntax::ast::{AnswerForm, ItemForm, Part, Verdict};
use itype_syntax::{ErrorKind, MAX_HEIGHT, MAX_NESTING, Style, parse};

/// The last item, with brackets around every part that has parts.
fn structure(text: &str) -> String {
    let file = parse(text);
    let item = file.items.last().expect("an item");
    assert_eq!(item.errors, [], "{text}");
    let mut marks = Vec::new();
    for part in item
        .parts()
        .into_iter()
        .flat_map(Part::descendants)
        .filter(|part| part.descendants().count() > 1)
    {
        marks.extend([(part.span().start, '⟨'), (part.span().end, '⟩')]);
    }
    marks.sort_unstable();
    let mut shown = text.to_owned();
    marks.into_iter().rev().for_each(|(at, mark)| shown.insert(at as usize, mark));
    shown.split_off(item.span.start as usize)
}

/// Each error as `the text at fault: message (help)`.
fn errors(text: &str) -> String {
    let file = parse(text);
    let errors = file.errors.iter().chain(file.items.iter().flat_map(|item| &item.errors));
    let lines = errors.map(|error| {
        let help = error.help.as_ref().map(|help| format!(" ({help})"));
        format!("{}: {}{}", &text[error.span], error.message, help.unwrap_or_default())
    });
    lines.collect::<Vec<_>>().join("\n")
}

#[test]
fn precedence() {
    for (system, expected) in [
        ("intersection", "goal ⟨⟨a & b⟩ -> ⟨⟨c /\\ ⟨F d e⟩⟩ → f⟩⟩"),
        ("intersection", "#eval ⟨λx y.⟨⟨x y⟩ ⟨\\z. z⟩⟩⟩ = ⟨let a = b in ⟨a a⟩⟩;"),
        ("intersection", "#eval ⟨⟨⟨if a⟩ then⟩ as⟩"),
        ("ml", "#check x : ⟨forall s t. ⟨s <: t, t <: Real => ⟨s -> t⟩⟩⟩ = yes"),
        ("rank2", "#infer ⟨x 7.0⟩ = x : ⟨a -> b⟩, y : c |- b"),
        ("fsub", "#subtype ⟨All X <: Y. ⟨X -> ⟨∀Z. Z⟩⟩⟩ <: ⟨{Some X, ⟨{a : X}⟩}⟩"),
        (
            "fsub",
            "#infer ⟨lambda X. ⟨\\r : X. ⟨if ⟨f ⟨r.a⟩⟩ then ⟨{a = 1}⟩ else ⟨⟨⟨g [X]⟩ r⟩ as T⟩⟩⟩⟩ = T",
        ),
        ("fsub", "#infer ⟨let {X, x} = ⟨{*Nat, 0} as P⟩ in x⟩ = Top"),
        ("simple", "goal ⟨⟨⟨⟨⟨not a⟩ * b⟩ + c⟩ -> d⟩ <-> ⟨a ∧ ⟨b ∧ c⟩⟩⟩"),
        ("hm", "#infer ⟨case ⟨f x⟩ of inl y => ⟨(y, ⟨g y⟩)⟩ | inr z => ⟨z z⟩⟩"),
        ("intersection", "#reduce ⟨f a⟩ = ⟨\\x. x⟩ -> ⟨g b⟩ →β c"),
        ("intersection", "#check x : ⟨a -> b⟩, y : a |- ⟨x y⟩ : b"),
        ("fomega", "#infer ⟨/\\F : ⟨* -> *⟩. ⟨\\x : A, ⟨F B⟩. ⟨for X in A, B. x⟩⟩⟩"),
    ] {
        let text = format!("system {system}\n{}", expected.replace(['⟨', '⟩'], ""));
        assert_eq!(structure(&text), expected);
    }
}

#[test]
fn a_lone_verdict_word_is_the_verdict() {
    let file = parse("goal a = empty\ngoal a = (empty)\n#eval x = empty\ngoal a = ?");
    let forms: Vec<_> = file
        .items
        .iter()
        .map(|item| &item.question().unwrap().answer.as_ref().unwrap().form)
        .collect();
    assert!(matches!(
        forms[..],
        [
            AnswerForm::Verdict(Verdict::Empty),
            AnswerForm::Term(_),
            AnswerForm::Term(_),
            AnswerForm::Open
        ]
    ));
}

#[test]
fn errors_name_the_cause() {
    let inputs = [
        "goal a ->",
        "goal (a -> b",
        "goal a -> b)",
        "goal a --> a",
        "goal a => a",
        "goal a –> a",
        "goal a \\to a",
        "goal \\alpha -> b",
        "goal a = \\x -> x",
        "goal a = \\x y",
        "goal a = \\lambda x. x",
        "goal a =",
        "goal a = \\in. x",
        "goal a = \\type. x",
        "goal a = let x = y",
        "goal x’ -> a",
        "goal a $",
        "assume x a",
        "#subtype a",
        "#subtype a <: b = maybe",
        "#rank a = many",
        "#subtpye a <: b",
        "#goal a",
        "#TODO later",
        "# note",
        "// note",
        "/* note",
        "goal a\nGoal b",
        "hello",
        "import “a”",
        "import \"a",
        "option rank",
        "section",
        "@point 2 goal a",
        "@points two goal a",
        "@points 1 @points 2 goal a",
        "@hint \"x\" atom a",
        "@hint \"x\"",
        "a\0b",
        "#reduce a = b ~>",
        "#subst a [x = ]",
        "#subst a",
        "#beta a = b",
        "#derive |- x : a = (1) |- x : a",
        "#derive |- x : a = |- x : a [Ax]",
        "#derive |- x : a = (1) |- x : a [Ax",
        "#unify a = b",
        "system simple goal a = \\(x, y). x",
        "system simple goal a = p.1",
        "#countermodel a = {a",
        "@test def x = y",
        "#check x : a, |- x : a",
        "#list a",
        "#list 0 : a",
        "#list x : a |- 2 : a",
    ];
    insta::assert_snapshot!(
        inputs
            .map(|input| format!(
                "{}\n  {}\n",
                input.escape_debug(),
                errors(input).replace('\n', "\n  ")
            ))
            .concat()
    );
}

#[test]
fn a_broken_item_costs_only_itself() {
    let file =
        parse("assume x, y : (a\ngoal g : a = (x\n/* open\n// note\nGoal b\ngoal c; )\n#rank d");
    let forms: Vec<_> = file
        .items
        .iter()
        .map(|item| match &item.form {
            ItemForm::Broken(names) => format!("broken {}", names.len()),
            _ => format!("{} errors", item.errors.len()),
        })
        .collect();
    assert_eq!(forms, ["broken 2", "1 errors", "broken 0", "0 errors", "broken 0", "0 errors"]);
}

#[test]
fn a_capitalised_keyword_is_a_name_where_the_file_uses_it_as_one() {
    assert_eq!(errors("atom Type\ngoal List\nType -> a"), "");
}

#[test]
fn names_are_compared_after_composition() {
    let file = parse("atom e\u{301}\u{a0},\u{200b}τ₁'");
    let ItemForm::Declaration(itype_syntax::ast::Declaration::Atom { names, .. }) =
        &file.items[0].form
    else {
        panic!("not an atom")
    };
    assert_eq!(names.iter().map(|name| name.text.as_str()).collect::<Vec<_>>(), ["é", "τ₁'"]);
}

#[test]
fn limits() {
    let limit = |text: String| parse(&text).items[0].errors.first().map(|error| error.kind);
    let brackets = |depth: usize| format!("goal {}a{}", "(".repeat(depth), ")".repeat(depth));
    let arrows = |count: u32| format!("goal {}a", "a -> ".repeat(count as usize));
    assert_eq!(limit(brackets(MAX_NESTING)), None);
    assert_eq!(limit(brackets(MAX_NESTING + 1)), Some(ErrorKind::Limit));
    assert_eq!(limit(format!("#eval {}", "let x = ".repeat(100_000))), Some(ErrorKind::Limit));
    assert_eq!(limit(arrows(MAX_HEIGHT)), None);
    assert_eq!(limit(arrows(MAX_HEIGHT + 1)), Some(ErrorKind::Limit));
    assert_eq!(limit(format!("goal {}a", "a & ".repeat(200_000))), None);
}

#[test]
fn styles() {
    assert_eq!(Style::of("goal α -> α -- →"), Style::Ascii);
    assert_eq!(Style::of("goal a → a"), Style::Unicode);
    assert_eq!(
        Style::Unicode.restyle("/\\X <: T. \\f : forall Y. X & Y -> X. f"),
        "ΛX ≤ T. λf : ∀Y. X ∧ Y → X. f"
    );
}
