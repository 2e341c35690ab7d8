//! The papers' own forms: runs of the algorithm, and proofs with the η rule.

use itype_testkit::random::with_top;

use super::*;
use crate::intersection::algorithm::{Step, Task};
use crate::intersection::rules::Rule;

/// The term that a run on an inhabited goal builds from a task, as text.
fn built(tasks: &[Task], number: usize) -> String {
    match &tasks[number].step {
        Step::Bottom => "(\\x. x)".to_owned(),
        Step::Abstraction(name, body) => format!("(\\{name}. {})", built(tasks, *body)),
        Step::Applications { guesses, .. } => {
            let arguments = guesses[0].arguments.iter().map(|task| built(tasks, task.unwrap()));
            format!("({} {})", guesses[0].head, arguments.collect::<Vec<_>>().join(" "))
        }
        Step::Repeats(_) => panic!("a solved task is never a repetition"),
    }
}

#[test]
fn a_run_builds_an_inhabitant_or_has_no_guess_that_succeeds() {
    let (mut random, mut verdicts) = (Random::new(61), [0; 2]);
    for round in 0..1500 {
        let (mut world, mut goal) = (World::random(&mut random, 2), random_goal(&mut random, 2));
        if round % 3 == 0 {
            (world.mode, goal) = (Mode::Bcd, with_top(&goal, &mut random));
        }
        let Ok(found) = world.ask_within(300_000, |cx| cx.inhabit(&written(&goal))) else {
            continue;
        };
        let tasks = world.ask(|cx| cx.run_algorithm(&written(&goal), 100)).unwrap();
        verdicts[usize::from(found.is_some())] += 1;
        if found.is_some() {
            let built = term(&built(&tasks, 0));
            assert_eq!(
                world.ask(|cx| cx.has_type(&built, &written(&goal))),
                Ok(true),
                "{built} : {goal}"
            );
            continue;
        }
        for task in &tasks {
            assert!(!matches!(task.step, Step::Bottom));
            if let Step::Applications { guesses, .. } = &task.step {
                assert!(guesses.iter().all(|guess| guess.arguments.iter().flatten().count() == 1));
            }
        }
    }
    assert!(verdicts.iter().all(|count| *count > 300), "{verdicts:?}");
}

#[test]
fn the_eta_rule_does_the_work_of_subtyping() {
    let (mut random, mut expansions) = (Random::new(62), 0);
    for round in 0..1500 {
        let world = World { mode: Mode::Subtyping, ..World::random(&mut random, 3) };
        let lower = random_type(&mut random, 9, 3);
        let upper = meet(
            lower.paths().into_iter().filter(|_| random.below(3) > 0).chain(lower.paths().pop()),
        );
        let (term, goal) = match round % 3 {
            0 => (term(r"\x. x"), arrow(lower, upper)),
            1 => (term(r"\x. let y = x in (\z. z) y"), arrow(upper.clone(), upper)),
            _ => (term(r"\f x. f x"), arrows([arrow(upper, atom("a")), lower], atom("b"))),
        };
        let goal = written(&goal);
        let Some(proof) = world.ask(|cx| cx.prove_typing(&term, &goal)).unwrap() else { continue };
        let proof = world.ask(|cx| cx.with_eta_rule(&proof)).unwrap();
        world.replay(&proof, &Judgement::Typing(Typing::closed(&term, &goal)));
        let uses = |rule| proof.lines().iter().filter(|line| line.rule == rule).count();
        assert!(uses(Rule::Subsumption) == 0 || !world.order.is_empty());
        assert_eq!(
            uses(Rule::Distributivity) + uses(Rule::ArrowCongruence) + uses(Rule::Weakening),
            0
        );
        expansions += usize::from(uses(Rule::Eta) > 0);
    }
    assert!(expansions > 100, "{expansions}");
}
