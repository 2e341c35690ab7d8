//! Generated exercises have the properties that were asked for, as `itype check` sees them.

use itype_syntax::{TokenKind, lex, parse};

use super::Class;
use crate::support::{Folder, check};

#[track_caller]
fn generate(flags: &str) -> String {
    let ran = Folder::new().run(&format!("generate {flags}").split(' ').collect::<Vec<_>>());
    assert_eq!(ran.status, 0, "{flags}: {ran:?}");
    ran.out
}

/// What is asked about in each exercise, and its answer.
fn exercises(master: &str) -> Vec<(&str, &str)> {
    let file = parse(master);
    let questions = file.items.iter().filter_map(|item| item.question());
    let parts = questions
        .map(|question| (&master[question.statement], &master[question.written().unwrap().span]));
    parts.map(|(statement, answer)| (statement.split_once(' ').unwrap().1, answer)).collect()
}

/// The answers when each exercise is asked again with `keyword` in `system`.
fn ask(master: &str, system: &str, keyword: &str) -> Vec<String> {
    let questions: String =
        exercises(master).iter().map(|(asked, _)| format!("{keyword} {asked}\n")).collect();
    let checked = check(format!("system {system}\n{questions}"));
    checked.questions("answer").into_iter().map(str::to_owned).collect()
}

#[test]
fn every_kind_in_every_system_gives_a_master() {
    let all = "intersection intersection_plain bcd rank2 rank2_directed ml fsub fsub_full fsub_bounded fomega";
    for (kind, systems) in [
        ("inhabit", all),
        ("subtype", all),
        ("normal", "intersection bcd fomega"),
        ("principal", "intersection intersection_plain bcd"),
        ("rank", "intersection intersection_plain bcd rank2 rank2_directed"),
        ("infer", "rank2 rank2_directed ml fsub fsub_full fsub_bounded fomega"),
        ("join", "fsub"),
        ("inhabit --rich --empty 0.25", "fsub fsub_full fsub_bounded fomega"),
        ("infer --rich --empty 0.25", "rank2 rank2_directed ml"),
        ("annotate --empty 0.25", "fsub fsub_full fsub_bounded fomega"),
        ("annotate --rich", "fsub fsub_full fsub_bounded fomega"),
        ("principal --empty 0.25", "ml simple hm"),
        ("inhabit --empty 0.25", "simple hm"),
        ("infer --empty 0.25", "simple hm"),
        ("annotate --empty 0.25", "simple hm"),
        ("unify --empty 0.25", "simple hm"),
        ("countermodel --empty 0.25", "simple hm"),
        ("reduce", "intersection ml simple"),
        ("subst", "intersection ml simple"),
        ("derive --empty 0.25", all),
        ("derive --empty 0.25", "simple hm"),
        ("derive --rich", "fsub fomega"),
    ] {
        for system in systems.split(' ') {
            let master = generate(&format!("--seed 1 --count 4 --kind {kind} --system {system}"));
            assert_eq!(check(&master).problems(), [], "{master}");
            let graded = Class::new(&master).grade(&master);
            graded.assert_full_marks();
            assert_eq!(graded.0["score"], 4);
        }
    }
}

#[test]
fn the_seed_decides_the_file() {
    assert_eq!(generate("--seed 5"), generate("--seed 5"));
    assert_ne!(exercises(&generate("--seed 5")), exercises(&generate("--seed 6")));
}

#[test]
fn exercises_are_distinct() {
    let master = generate("--seed 2 --count 60 --rank 0 --size 5..8");
    // Atoms are named in the order in which they appear, so renamed types would be equal.
    let mut types: Vec<_> = exercises(&master).into_iter().map(|(ty, _)| ty).collect();
    types.sort_unstable();
    types.dedup();
    assert_eq!(types.len(), 60);
}

#[test]
fn the_rank_is_exact() {
    for rank in ["0", "1", "2", "3", "4"] {
        let master = generate(&format!("--seed 3 --count 3 --rank {rank}"));
        assert_eq!(ask(&master, "intersection", "#rank"), [rank; 3]);
        assert_eq!(check(&master).problems(), []);
    }
}

#[test]
fn a_unique_inhabitant_has_the_size() {
    let master = generate("--seed 4 --count 5 --unique --size 13");
    assert_eq!(ask(&master, "intersection", "#count"), ["1"; 5]);
    for (_, term) in exercises(&master) {
        let (mut size, mut is_binding) = (0, false);
        for token in lex(term).tokens {
            is_binding =
                token.kind == TokenKind::Lambda || (is_binding && token.kind != TokenKind::Dot);
            // There is one application fewer than there are uses of variables.
            size += usize::from(token.kind == TokenKind::Name) * if is_binding { 1 } else { 2 };
        }
        assert_eq!(size - 1, 13, "{term}");
    }
}

#[test]
fn the_share_of_empty_types_is_met() {
    let master = generate("--seed 5 --count 8 --empty 0.25");
    assert_eq!(exercises(&master).iter().filter(|(_, answer)| *answer == "empty").count(), 2);
}

#[test]
fn what_is_needed_can_not_be_done_without() {
    let master = generate("--seed 6 --count 3 --needs subtyping");
    assert_eq!(ask(&master, "intersection_plain", "goal"), ["empty"; 3]);
    let master = generate("--seed 6 --count 3 --kind infer --needs intersection");
    assert_eq!(ask(&master, "ml", "#infer"), ["untypable"; 3]);
    let master = generate("--seed 6 --count 3 --needs intersection");
    assert_eq!(ask(&master, "intersection", "#rank"), ["2"; 3]);
}

#[test]
fn a_request_that_can_not_be_met_says_so() {
    for (flags, reason) in [
        ("--kind join --system ml", "they are in `fsub`"),
        ("--rank 0 --needs intersection", "only from rank 2"),
        ("--size 2", "trivial"),
        ("--empty 1.5", "from 0 to 1"),
        ("--kind rank --unique", "unique inhabitant"),
        ("--rich", "can be rich"),
        ("--strategy value", "only `reduce`"),
        ("--kind subst --empty 0.5", "negative answer"),
        ("--rank 0 --size 5 --count 500", "of the 500"),
    ] {
        let ran = Folder::new().run(&format!("generate {flags}").split(' ').collect::<Vec<_>>());
        assert!(
            ran.status == 2 && ran.out.is_empty() && ran.err.contains(reason),
            "{flags}: {ran:?}"
        );
    }
}

#[test]
fn no_type_is_its_own_normal_form() {
    let master = generate("--seed 3 --count 60 --kind normal");
    let unchanged: String =
        exercises(&master).iter().map(|(ty, _)| format!("#normal {ty} = {ty}\n")).collect();
    assert_eq!(check(unchanged).questions("status"), ["wrong"; 60]);
}

#[test]
fn empty_goals_with_explicit_types_are_certified() {
    for system in ["fsub", "fsub_full", "fomega"] {
        let checked = check(generate(&format!("--system {system} --empty 1 --count 30")));
        let questions = checked.0["questions"].as_array().unwrap();
        let certified = questions.iter().filter(|question| question["certified"] == true);
        assert_eq!(certified.count(), 30, "{system}");
    }
}

#[test]
fn rich_exercises_use_what_their_system_is_about() {
    for (flags, in_statement, in_answer) in [
        ("--system fsub", "<:", "["),
        ("--system fomega", "F : * -> *", "["),
        ("--system ml --kind infer", "let f", "->"),
    ] {
        let master = generate(&format!("--seed 7 --rich {flags}"));
        for (statement, answer) in exercises(&master) {
            assert!(statement.contains(in_statement) && answer.contains(in_answer), "{master}");
        }
    }
}

#[test]
fn a_chain_has_its_length_and_another_strategy_takes_other_steps() {
    for (strategy, rival) in [
        ("normal", "applicative"),
        ("applicative", "normal"),
        ("head", "applicative"),
        ("name", "value"),
        ("value", "name"),
    ] {
        let master = generate(&format!("--kind reduce --count 3 --size 4 --strategy {strategy}"));
        assert!(
            exercises(&master).iter().all(|(_, chain)| chain.split("~>").count() == 4),
            "{master}"
        );
        assert_eq!(check(&master).questions("status"), ["correct"; 3]);
        let changed = master.replace(&format!("= {strategy}"), &format!("= {rival}"));
        assert_eq!(check(changed).questions("status"), ["wrong"; 3], "{master}");
    }
}

#[test]
fn a_substitution_can_not_be_done_by_replacing_text() {
    let master = generate("--kind subst --count 20");
    for (statement, answer) in exercises(&master) {
        let binders = |text: &str| -> Vec<String> {
            let lambdas = text.split('\\').skip(1).filter_map(|rest| rest.split_once('.'));
            lambdas.flat_map(|(names, _)| names.split(' ').map(str::to_owned)).collect()
        };
        let (term, _) = statement.split_once('[').unwrap();
        let mut kept = binders(answer).into_iter();
        let is_unchanged = binders(term).iter().all(|name| kept.any(|other| other == *name));
        assert!(!is_unchanged, "{statement} = {answer}");
    }
}

#[test]
fn a_derivation_has_its_number_of_lines() {
    let master = generate("--kind derive --count 5 --size 9");
    assert!(exercises(&master).iter().all(|(_, lines)| lines.lines().count() == 9), "{master}");
}

#[test]
fn a_countermodel_needs_more_than_one_world() {
    let master = generate("--kind countermodel --count 5");
    assert!(exercises(&master).iter().all(|(_, model)| model.matches('{').count() > 1), "{master}");
}
