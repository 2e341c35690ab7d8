//! Inference, against the checker and the search.

use super::*;
use crate::intersection::Count;
use crate::lambda::equal_up_to_renaming;

#[test]
fn what_the_checker_accepts_at_some_type_is_never_untypable() {
    let (mut random, mut verdicts) = (Random::new(41), [0; 2]);
    for round in 0..1500 {
        let world = World::random(&mut random, 2);
        let names: Vec<&str> = world.assumptions.iter().map(|(name, _)| name.as_str()).collect();
        let term = random_term(&mut random, 2 + round % 7, &names, true);
        // `infer` has the checker and the kernel confirm each typing.
        let Ok(inferred) = world.ask_within(200_000, |cx| cx.infer(&term, &|_| false)) else {
            panic!("no verdict on {term} under {:?}", world.assumptions)
        };
        verdicts[usize::from(inferred.is_ok())] += 1;
        for _ in 0..if inferred.is_ok() { 0 } else { 30 } {
            let goal = random_goal(&mut random, 2);
            let accepted = world.ask_within(20_000, |cx| cx.has_type(&term, &written(&goal)));
            assert_ne!(accepted, Ok(true), "{term} at {}", world.describe(&goal));
        }
    }
    assert!(verdicts.iter().all(|count| *count > 100), "{verdicts:?}");
}

#[test]
fn the_principal_type_of_a_normal_term_has_no_other_inhabitant() {
    let (mut random, world, mut tried) = (Random::new(42), World::new(Mode::Subtyping, &[]), 0);
    for round in 0..1500 {
        let term = random_term(&mut random, 2 + round % 12, &[], false);
        if term.is_normal() {
            let ty = world.ask(|cx| cx.infer(&term, &|_| false)).unwrap().unwrap().ty;
            let found = world.ask(|cx| cx.inhabit(&ty)).unwrap().unwrap();
            assert!(
                equal_up_to_renaming(&found, &term, &Budget::default()).unwrap(),
                "{term} : {ty}"
            );
            let count = world.ask(|cx| cx.count(&ty)).unwrap();
            assert!(matches!(count, Count::Finite(it) if it.to_string() == "1"), "{term} : {ty}");
            tried += 1;
        }
    }
    assert!(tried > 200, "{tried}");
}
