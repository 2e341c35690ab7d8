//! Notation from elsewhere: its fixes, and `option names = letters` in each feature.

use std::collections::BTreeMap;

use itype_analysis::{
    Cache, Code, Control, Document, Edit, Fix, RenameError, Settings, Severity, Status, rename,
};
use itype_syntax::{Span, SystemName};

use crate::open;

/// `text` with every offered replacement made.
fn mended(text: &str) -> String {
    let (document, _) = open(text);
    let edits = document.diagnostics().into_iter().filter_map(|report| match report.fix? {
        Fix::Replace(text) => Some(Edit::new(report.span, text)),
        Fix::SetOption(..) => None,
    });
    Edit::apply(&edits.collect::<Vec<_>>(), text, document.span())
}

fn problems(text: &str) -> Vec<Code> {
    let reports = open(text).0.diagnostics().into_iter();
    reports.filter(|report| report.severity > Severity::Info).map(|report| report.code).collect()
}

fn statuses(document: &Document) -> Vec<Status> {
    document.questions().map(|asked| asked.outcome.unwrap().status).collect()
}

#[test]
fn the_fixes_give_the_textbook_reading() {
    for (written, meant) in [
        (
            "#eval (λxyz.xz(yz)) (λxy.x) (λxy.x) = λz.z",
            "#eval (λx y z.x z(y z)) (λx y.x) (λx y.x) = λz.z",
        ),
        ("#eval (λfxy.f yx) g = λxy.gyx", "#eval (λf x y.f y x) g = λx y.g y x"),
        ("#eval λmn.λsz.ms(nsz)", "#eval λm n.λs z.m s(n s z)"),
        ("#eval xyz", "#eval x y z"),
        ("#eval λxx.x", "#eval λx x.x"),
        ("#eval λ𝑥𝑦.𝑥𝑦", "#eval λ𝑥 𝑦.𝑥 𝑦"),
        ("#eval λ⊥.⊥", "#eval λBot.⊥"),
        ("#eval λx₁x₂.x₂", "#eval λx₁ x₂.x₂"),
        ("goal a → b → a = λxy.x", "goal a → b → a = λx y.x"),
        ("system ml assume k : ∀st.s→t→s", "system ml assume k : ∀s t.s→t→s"),
        ("system fsub #infer ΛXY.λf:X→Y.λx:X.fx", "system fsub #infer ΛX Y.λf:X→Y.λx:X.f x"),
        ("system fomega #kind λF:*→*.λX.FX", "system fomega #kind λF:*→*.λX.F X"),
        ("system fsub #subtype Nat <: ω = yes", "system fsub #subtype Nat <: Top = yes"),
        ("#eval ω y = y y", "#eval (λx. x x) y = y y"),
        ("#eval f⊥x", "#eval f Bot x"),
        ("#eval (𝜆𝑥.𝜆𝑦.𝑥) 𝑎 𝑏 = 𝑎", "#eval (λ𝑥.λ𝑦.𝑥) 𝑎 𝑏 = 𝑎"),
    ] {
        assert_eq!(mended(written), meant);
        assert_eq!(problems(meant), [], "{meant}");
    }
}

#[test]
fn joined_letters_can_be_mended_at_once_in_two_ways() {
    let (document, cursor) = open("#eval $0(λxyz.xz(yz)) (λxy.x) (λxy.x) = λz.z");
    let actions = document.actions(Span::at(cursor), &Control::default());
    for title in ["Put spaces between all joined letters", "Set option names = letters"] {
        let action = actions.iter().find(|action| action.title == title).unwrap();
        assert_eq!(problems(&Edit::apply(&action.edits, document.text(), document.span())), []);
    }
}

#[test]
fn no_fix_leaves_its_fault_or_brings_what_the_system_lacks() {
    let slips = [
        "#subtype a ^ a <: a",
        r"#subtype a \cap a <: a",
        r"#subtype a <: \top",
        r"#subtype \bot <: a",
        r"#subtype (\forall b. a) <: a",
        "#subtype a --> a <: a",
        "#subtype a => a <: a",
        "#subtype a < a",
        "#subtype ’a <: a",
        "#subtype 'a <: a",
        "#subtype a <: ω",
        "#subtype a <: ℕ",
        "#subtype Bat <: a",
        "#subtype Тop <: a",
        "#subtype Intt a <: a",
        "#evl x",
        "#infr x",
        "#kin a",
        "#rnak a",
        "#gaol a -> a",
        "gaol a -> a",
        "Goal a -> a",
        "asume y : a",
        "rank a",
        "option bt = on",
        "option rnak = 3",
        "option names = leters",
        "@exercise e @pionts 2 goal a",
        "#eval Ω",
        "#eval ⊥",
        "#eval xx",
        "#eval 𝛬X. x",
    ];
    let mut fixes = 0;
    for (system, slip) in SystemName::ALL.iter().flat_map(|system| slips.map(|slip| (system, slip)))
    {
        let text = format!("system {system}\noption budget = 1000\natom a\nassume x : a\n{slip}");
        for report in open(&text).0.diagnostics() {
            let Some(Fix::Replace(fix)) = &report.fix else { continue };
            let after =
                Edit::apply(&[Edit::new(report.span, fix)], &text, Span::new(0, text.len()));
            let codes = problems(&after);
            assert!(
                !codes.contains(&report.code) && !codes.contains(&Code::Unsupported),
                "{after}: {codes:?}"
            );
            fixes += 1;
        }
    }
    assert!(fixes > 100, "{fixes}");
}

#[test]
fn a_misspelt_keyword_costs_only_its_own_item() {
    for before in ["goal a -> a = \\x. x", "#subtype a <: a = yes", "#eval f x = f x"] {
        for (slip, meant) in [
            ("gaol b -> b", "goal b -> b"),
            ("asume y : b\n#check y : b", "assume y : b\n#check y : b"),
            ("dfe i = \\x. x", "def i = \\x. x"),
            ("Type T = a", "type T = a"),
            ("subtype a <: a", "#subtype a <: a"),
            ("#evl x", "#eval x"),
        ] {
            let text = format!("{before}\n{slip}");
            assert_eq!(statuses(&open(&text).0)[0], Status::Correct, "{text}");
            assert_eq!(problems(&text), [Code::Syntax], "{text}");
            assert_eq!(mended(&text), format!("{before}\n{meant}"));
        }
    }
}

#[test]
fn a_name_near_a_keyword_may_still_go_on_with_an_item() {
    for text in [
        "#eval f\n  goat x = f goat x",
        "#eval f\nref x = f ref x",
        "assume tape : a -> a\nassume f : (a -> a) -> a -> a\n#check \\x. f\ntape x : a -> a = yes",
    ] {
        assert_eq!(statuses(&open(text).0), [Status::Correct], "{text}");
    }
    assert_eq!(mended("#eval f\neval x"), "#eval f\n#eval x");
}

#[test]
fn answers_computed_under_letters_can_be_pasted_back() {
    for text in [
        "def const = \\first second. first\noption names = letters\n#eval const\n#eval const f",
        "system ml\noption names = letters\n#from_let let id = λx.x in id id",
        "system fsub\ntype Id = forall Elem. Elem -> Elem\noption names = letters\ngoal Id\ngoal Nat → Id = λn:Nat.?",
    ] {
        let solved = open(text).0.solved();
        assert!(
            statuses(&open(&solved).0).iter().all(|&status| status == Status::Correct),
            "{solved}"
        );
    }
}

#[test]
fn the_cache_tells_letters_from_words() {
    let cache = Cache::default();
    for (names, answer) in [("words", "xy"), ("letters", "x y"), ("words", "xy")] {
        let text = format!("option names = {names}\n#eval xy");
        let document = Document::new("main.itype", text, &BTreeMap::new(), &Settings::default());
        document.run(&cache, &Control::default());
        assert_eq!(document.outcome(1).unwrap().answer.as_deref(), Some(answer));
    }
}

#[test]
fn each_letter_has_its_own_hover_and_can_be_renamed() {
    let (document, cursor) = open("option names = letters\ngoal (a → b) → a → b = λfx.f$0x");
    assert_eq!(document.hover(cursor).unwrap().span, Span { start: cursor, end: cursor + 1 });
    let renamed = |marked: &str, name| {
        let (document, cursor) = open(marked);
        let edits = rename(&document, cursor, name, &[])?.into_values().next().unwrap();
        Ok(Edit::apply(&edits, document.text(), document.span()))
    };
    let letters = |text| format!("option names = letters {text}");
    assert_eq!(renamed(&letters("#eval λi$0x.xi"), "n"), Ok(letters("#eval λi n.n i")));
    assert_eq!(
        renamed(&letters("def $0I = λx.x #eval Iy"), "id"),
        Ok(letters("def id = λx.x #eval id y"))
    );
    assert_eq!(renamed(&letters("#eval λ$0x.x"), "arg"), Err(RenameError::Invalid("arg".into())));
    assert_eq!(
        renamed("system ml assume i : ∀$0'a. 'a → a", "b"),
        Ok("system ml assume i : ∀'b. 'b → b".into())
    );
}

#[test]
fn a_label_is_part_of_its_hole_unless_it_is_in_scope() {
    let text = "goal a -> (a -> b) -> b = \\x f. ?rest\ngoal a -> (a -> b) -> b = \\x f. ?x\n";
    let (document, _) = open(text);
    assert_eq!(
        document.holes().into_iter().map(|hole| &text[hole]).collect::<Vec<_>>(),
        ["?rest", "?"]
    );
    assert_eq!(statuses(&open(&document.solved()).0), [Status::Correct; 2]);
    assert_eq!(itype_syntax::format(text, None), text);
}

#[test]
fn only_an_intersection_in_the_result_gets_the_note_on_pairs() {
    let has_note = |text: &str| {
        open(text).0.diagnostics()[0].all_notes().any(|note| note.contains("not a pair"))
    };
    assert!(has_note("goal p -> q -> q & p"));
    assert!(has_note("type Both s t = s & t\ngoal p -> q -> Both p q"));
    assert!(!has_note("goal p & q -> r"));
}
