//! No edit that is offered loses a comment, or changes the verdict of another item.

use std::collections::BTreeMap;

use itype_analysis::{ActionKind, Control, Document, Edit, Settings, Status, rename};
use itype_syntax::{Span, SystemName, TokenKind, format, lex};

use crate::open;
use crate::random_files::Generator;

/// Lines that invite an edit, and lines whose verdicts hang on the spelling of others.
const INVITING: &[&str] = &[
    "type U = A -> A & (A -> A)",
    "#rank U = 1",
    "#count U -> A",
    "#infer let n = x in f n",
    "#eval (\\n. f n) x",
    "#eval \\xy. yx",
    "#free \\xy. xy z = z",
    "#subterms \\n. n = \\n. n, n",
    "#subtype A -> A <: A = (A -> A)",
    "goal A -> A = \\n. f (f (n n))",
    "#reduce (\\n. n) ((\\n. n) x) = (\\n. n) x ~> f ? ~> ?",
    "#meet Nat, Bool = none",
    "#subtype Bot <: A",
];

fn comments(text: &str) -> Vec<&str> {
    let mut comments: Vec<_> = lex(text).comments.iter().map(|&span| &text[span]).collect();
    comments.sort_unstable();
    comments
}

/// The status of each question that is judged, outside the item `edited`.
fn verdicts(document: &Document, edited: Option<usize>) -> Vec<Option<Status>> {
    let judged = |status: &Status| matches!(status, Status::Correct | Status::Wrong);
    let questions = document.questions();
    questions
        .map(|it| {
            Some(it.outcome?.status).filter(|status| judged(status) && Some(it.number) != edited)
        })
        .collect()
}

#[test]
fn on_random_files_every_offered_edit_keeps_all_comments_and_all_other_verdicts() {
    let (mut actions, mut renames) = (0, 0);
    for (seed, system) in
        (0..).zip(SystemName::ALL.into_iter().cycle().take(2 * SystemName::ALL.len()))
    {
        let mut generator = Generator::new(system, seed);
        let mut sections = generator.sections();
        sections.truncate(1);
        sections[0].extend(INVITING.iter().filter(|_| generator.below(3) > 0));
        let (plain, files) = (generator.text(&sections), generator.libraries());
        let mut remarks = Vec::new();
        for (number, token) in lex(&plain).tokens.iter().enumerate() {
            let remark = [format!(" -- c{number}\n  "), format!(" /* c{number} */ ")];
            remarks.extend(
                remark.get(generator.below(8)).map(|it| Edit::new(Span::at(token.span.end), it)),
            );
        }
        let text = Edit::apply(&remarks, &plain, Span::new(0, plain.len()));
        let settings = Settings { budget: 100_000, ..Settings::default() };
        let check = |text: String| Document::checked("main.itype", text, &files, &settings);
        let document = check(text.clone());
        let keeps = |edited: String, item: Option<usize>, what: &str| {
            assert_eq!(comments(&edited), comments(&text), "{what}\n{text}\n{edited}");
            let after = verdicts(&check(edited.clone()), None);
            for (old, new) in verdicts(&document, item).into_iter().zip(after) {
                assert!(old.is_none() || old == new, "{what}\n{text}\n{edited}");
            }
        };
        keeps(format(&text, None), None, "format");
        let mut tried = Vec::new();
        for token in &document.sources()[0].tree.tokens {
            let item = document.item_at(token.span.start);
            for action in document.actions(Span::at(token.span.start), &Control::default()) {
                // To mend a declaration is to change what follows from it.
                let mends = action.kind == ActionKind::Respell
                    && document.items()[item.unwrap()].question().is_none();
                if !mends && !tried.contains(&action.edits) {
                    keeps(Edit::apply(&action.edits, &text, document.span()), item, &action.title);
                    tried.push(action.edits);
                    actions += 1;
                }
            }
            let name = ["A", "U", "x", "n", "fresh", "z"][generator.below(6)];
            if token.kind == TokenKind::Name
                && let Ok(edits) = rename(&document, token.span.start, name, &[])
                && let [(path, edits)] = Vec::from_iter(edits).as_slice()
                && path.ends_with("main.itype")
            {
                keeps(
                    Edit::apply(edits, &text, document.span()),
                    None,
                    &format!("rename to {name}"),
                );
                renames += 1;
            }
        }
    }
    assert!(actions > 200 && renames > 200, "{actions} actions, {renames} renames");
}

fn after(marked: &str, kind: ActionKind) -> Option<String> {
    let (document, cursor) = open(marked);
    let actions = document.actions(Span::at(cursor), &Control::default());
    let action = actions.into_iter().find(|action| action.kind == kind)?;
    Some(Edit::apply(&action.edits, document.text(), document.span()))
}

#[test]
fn a_comment_follows_the_text_that_replaces_its_place() {
    let rewritten =
        after("system ml\n#infer $0let n = 7 -- mine\n  in n\n", ActionKind::LetToRedex);
    assert_eq!(rewritten.unwrap(), "system ml\n#infer (\\n. n) 7 -- mine\n");
    let normal = after("#rank (a $0-> -- mine\n b & c) -> d", ActionKind::NormalForm);
    assert_eq!(normal.unwrap(), "#rank ((a -> b) & (a -> c) -- mine\n  ) -> d");
}

#[test]
fn an_edit_that_would_change_another_verdict_is_confined_or_not_offered() {
    let alias = "type T = (a $0-> b & c) -> a -> b\n";
    assert!(after(alias, ActionKind::NormalForm).is_some());
    assert_eq!(after("type T = (a $0-> a) & (a -> a)\n#rank T = 1", ActionKind::NormalForm), None);
    let confined =
        after("system fsub\n#subtype $0Bot <: Nat\n#meet Nat, Bool = none", ActionKind::SetOption);
    assert_eq!(
        confined.unwrap(),
        "system fsub\noption bot = on\n#subtype Bot <: Nat\noption bot = off\n#meet Nat, Bool = none"
    );
}

#[test]
fn a_rename_is_refused_if_it_breaks_an_item_or_changes_a_verdict() {
    for (marked, name) in [
        ("type $0Loop = p -> p\ngoal Loop = \\u. u", "p"),
        ("type Loop = $0p -> p\ngoal Loop = \\u. u", "Loop"),
        ("#subterms \\$0x. x = \\x. x, x", "y"),
    ] {
        let (document, cursor) = open(marked);
        assert!(rename(&document, cursor, name, &[]).is_err(), "{marked}");
    }
}

#[test]
fn a_rename_knows_the_uses_that_it_must_skip() {
    let (document, cursor) =
        open("goal (given\nassume $0given : p\ngoal p = (given\ngoal p = given");
    let skipped = document.unreadable_uses(cursor, &[]);
    assert_eq!(Vec::from_iter(skipped.iter().map(|it| it.span.start)), [39]);
    let edits: BTreeMap<_, _> = rename(&document, cursor, "new", &[]).unwrap();
    assert_eq!(edits.values().flatten().count(), 2);
}

#[test]
fn insertions_keep_aliases_and_notes_name_variables_as_the_message_does() {
    let goal = "system fsub\ntype Num = forall X. (X -> X) -> X -> X\n$0goal Num -> Num -> Num";
    for kind in [ActionKind::Solve, ActionKind::Refine] {
        assert_eq!(after(goal, kind).unwrap().matches("forall").count(), 1);
    }
    let (document, _) = open("system fsub\ndef bad = /\\T. \\g : T -> T. /\\T. \\v : T. g v");
    let error = &document.diagnostics()[0];
    assert!(
        error.message.contains("has type `T1`") && error.notes[0].ends_with("the bound of `T1`"),
        "{error:?}"
    );
}
