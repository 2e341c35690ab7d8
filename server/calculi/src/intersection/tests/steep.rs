//! Goals that need saturation, unrolling or a countermodel, within the default budget.

use itype_testkit::families::{Instance, Question, STEEP_FAMILIES};

use super::*;
use crate::intersection::Inhabitation;
use crate::intersection::planted::PlantedFault;

fn posed(instance: &Instance) -> (World, Type) {
    let Question::Goal(goal) = &instance.question else { panic!("it is no goal") };
    let assumptions = instance.assumptions.iter().map(|(name, ty)| (name.into(), written(ty)));
    (
        World { assumptions: assumptions.collect(), ..World::new(Mode::Subtyping, &[]) },
        written(goal),
    )
}

#[test]
fn each_steep_family_is_decided_with_a_term_that_can_be_written() {
    let mut random = Random::new(81);
    for ((name, generate), size, _) in STEEP_FAMILIES {
        let instance = generate(size, &mut |bound| random.below(bound));
        let (world, goal) = posed(&instance);
        let nodes = world.ask(|cx| {
            let term = cx.inhabit(&goal).unwrap_or_else(|why| panic!("{name}: {why}"))?;
            Some(cx.with_sharing(&term, &goal).unwrap().unwrap_or(term).size())
        });
        assert_eq!(nodes.is_some(), instance.answer, "{name}");
        assert!(nodes.is_none_or(|nodes| nodes < 20_000), "{name}: {nodes:?}");
    }
}

#[test]
fn threads_change_neither_the_term_nor_the_steps() {
    let mut random = Random::new(82);
    for (((name, generate), ..), size) in STEEP_FAMILIES.into_iter().zip([9, 300, 12, 8, 3, 20, 4])
    {
        let (world, goal) = posed(&generate(size, &mut |bound| random.below(bound)));
        let run = || {
            world.ask(|cx| {
                (cx.inhabit(&goal).map(|it| it.map(|term| term.to_string())), cx.budget().spent())
            })
        };
        assert_eq!(run(), PlantedFault::NoThreads.during(run), "{name}");
    }
}

#[test]
fn above_rank_two_a_countermodel_ends_a_search_that_would_not() {
    let ordered = World { order: &[("b", "c")], ..World::new(Mode::Subtyping, &[]) };
    let decide = |goal| ordered.ask(|cx| cx.decide(&ty(goal))).unwrap();
    assert!(matches!(
        decide("((a -> a) & (b -> a) -> a) -> a"),
        Inhabitation::Empty { is_certified: true }
    ));
    assert!(matches!(decide("((c -> c) & (b -> c) -> c) -> c"), Inhabitation::Inhabited { .. }));
}
