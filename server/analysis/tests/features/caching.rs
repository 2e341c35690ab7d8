use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use itype_analysis::{Block, Cache, Code, Control, Document, Settings, Source, Status};
use itype_syntax::SystemName;
use rayon::prelude::*;

use crate::random_files::Generator;

const LOOP: &str = "#ski (\\x. x x) (\\x. x x) = S\n";

fn unrun(text: &str) -> Document {
    Document::new(
        "main.itype",
        text.to_owned(),
        &BTreeMap::new(),
        &Settings { budget: 100_000, ..Settings::default() },
    )
}

/// How many items of `after` are worked out again once `before` has been.
fn recomputed(before: &str, after: &str) -> usize {
    let (cache, count) = (Cache::default(), Arc::new(AtomicUsize::new(0)));
    unrun(before).run(&cache, &Control::default());
    let (cached, fresh, counter) = (unrun(after), unrun(after), count.clone());
    cached.run(
        &cache,
        &Control {
            on_finish: Some(Arc::new(move || _ = counter.fetch_add(1, Ordering::Relaxed))),
            ..Control::default()
        },
    );
    fresh.run(&Cache::default(), &Control::default());
    assert_eq!((cached.diagnostics(), cached.solved()), (fresh.diagnostics(), fresh.solved()));
    count.load(Ordering::Relaxed)
}

#[test]
fn an_edit_recomputes_only_what_it_touched() {
    let text = "type S = a\ntype T = S -> S\ntype U = b\ngoal T = \\x. ?\ngoal U -> a = \\x. x\nassume p : c\ngoal c\n";
    assert_eq!(recomputed(text, &format!("-- moved\n\n{text}")), 0);
    assert_eq!(recomputed(text, &text.replace("goal c", "goal d")), 1);
    assert_eq!(recomputed(text, &text.replace("S = a", "S = a & d")), 3);
    assert_eq!(recomputed(text, &text.replace("p : c", "p : d")), 2);
    assert_eq!(recomputed(text, &format!("option rank = 0\n{text}")), 7);
}

#[test]
fn an_atom_that_is_declared_alike_in_two_sections_stays_one_atom() {
    for system in ["fsub", "fsub_full", "fomega"] {
        let file = |questions: &str| {
            format!(
                "section one system {system} atom A assume x : A {questions} end
                 section two system {system} atom A end"
            )
        };
        assert_eq!(recomputed(&file(""), &file("goal A #check x : A = yes")), 2);
    }
}

/// Everything that a user can see of a document's verdicts.
fn verdicts(document: &Document) -> impl PartialEq + std::fmt::Debug + use<> {
    let outcomes = document.questions().map(|question| {
        let outcome = question.outcome.unwrap();
        (outcome.status, outcome.answer.clone(), outcome.notes.clone())
    });
    (outcomes.collect::<Vec<_>>(), document.diagnostics())
}

/// The states of one file are run against one cache: in order as in an editor, and then all at
/// once as in a class.
#[test]
fn no_order_of_edits_and_no_number_of_threads_changes_a_verdict() {
    let settings = Settings { budget: 50_000, ..Settings::default() };
    for system in SystemName::ALL {
        let mut judged = 0;
        for seed in 0..12 {
            let mut generator = Generator::new(system, seed);
            let (mut sections, mut libraries) = (generator.sections(), generator.libraries());
            let mut states = Vec::new();
            for _ in 0..25 {
                generator.edit(&mut sections);
                if generator.below(8) == 0 {
                    libraries = generator.libraries();
                }
                let text = generator.text(&sections);
                let fresh = Document::checked("main.itype", text.clone(), &libraries, &settings);
                let outcomes = fresh.questions().filter_map(|question| question.outcome);
                judged += outcomes.filter(|outcome| outcome.status != Status::Error).count();
                states.push((text, libraries.clone(), verdicts(&fresh)));
            }
            let rerun = |state: usize, cache: &Cache, earlier: Option<Source>| {
                let (text, libraries, fresh) = &states[state];
                let document =
                    Document::reusing(earlier, "main.itype", text.clone(), libraries, &settings);
                document.run(cache, &Control::default());
                assert_eq!(verdicts(&document), *fresh, "{text}\n{libraries:?}");
                document
            };

            let (cache, mut earlier) = (Cache::default(), None);
            for state in 0..states.len() {
                let document = rerun(state, &cache, earlier);
                if state % 5 == 4 {
                    cache.keep_only(&document);
                }
                earlier = Some(document.into_source().unwrap());
            }
            let threads = rayon::ThreadPoolBuilder::new().num_threads(1 + usize::from(seed) % 4);
            let cache = Cache::default();
            threads.build().unwrap().install(|| {
                (0..states.len())
                    .into_par_iter()
                    .rev()
                    .for_each(|state| drop(rerun(state, &cache, None)))
            });
        }
        assert!(judged > 500, "only {judged} questions of `{system}` were judged");
    }
}

#[test]
fn a_capped_round_leaves_slow_items_for_the_next() {
    let (document, cache) = (unrun(&format!("{LOOP}goal a -> a")), Cache::default());
    document.run(&cache, &Control { step_cap: Some(5000), ..Control::default() });
    assert_eq!(
        (document.pending(), document.outcome(1).unwrap().answer.as_deref()),
        (1, Some("\\x. x"))
    );
    document.run(&cache, &Control::default());
    assert_eq!(document.outcome(0).unwrap().status, Status::Unknown);
}

#[test]
fn cancelled_work_is_no_result() {
    let (document, cache, mut control) = (unrun(LOOP), Cache::default(), Control::default());
    let cancelled = control.cancelled.clone();
    control.on_progress = Some(Arc::new(move |_| cancelled.store(true, Ordering::Relaxed)));
    document.run(&cache, &control);
    assert_eq!((document.pending(), document.diagnostics()), (1, Vec::new()));
}

#[test]
fn a_panic_costs_one_question() {
    let document = unrun(&format!("{LOOP}#rank a = 0"));
    document.run(
        &Cache::default(),
        &Control {
            on_progress: Some(Arc::new(|_| panic!("a fault in mid-search"))),
            ..Control::default()
        },
    );
    assert_eq!(
        [0, 1].map(|item| document.outcome(item).unwrap().status),
        [Status::Unknown, Status::Correct]
    );
    let [error] = &document.diagnostics()[..] else { panic!("one error is expected") };
    assert_eq!(
        (error.code, &*error.message),
        (Code::Internal, "internal error: a fault in mid-search")
    );
}

#[test]
fn a_panic_while_deriving_is_told_in_the_explanation() {
    // Enough work for the first report of progress.
    let term = format!("\\f x. {}x{}", "f (".repeat(3000), ")".repeat(3000));
    let document = unrun(&format!("goal (a -> a) -> a -> a = {term}"));
    document.run(&Cache::default(), &Control::default());
    let faulty =
        Control { on_progress: Some(Arc::new(|_| panic!("a fault"))), ..Control::default() };
    let explanation = document.explain(0, &faulty);
    assert!(explanation.derivation.is_none());
    assert!(Block::plain(&explanation.blocks).contains("internal error: a fault"));
}
