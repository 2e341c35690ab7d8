//! Goals without `&`, which may go to the prover of simple types.

use std::collections::BTreeSet;

use itype_testkit::sequent::follows;

use super::*;
use crate::intersection::Inhabitation;

#[test]
fn exactly_the_empty_simple_types_have_a_countermodel() {
    let (mut random, world, mut verdicts) =
        (Random::new(31), World::new(Mode::Subtyping, &[]), [0; 2]);
    for _ in 0..1000 {
        let goal = random_type(&mut random, 12, 0);
        let model = world.ask(|cx| cx.countermodel(&written(&goal))).unwrap();
        assert_eq!(model.is_none(), follows(BTreeSet::new(), &goal), "{goal}");
        verdicts[usize::from(model.is_none())] += 1;
    }
    assert!(verdicts.iter().all(|count| *count > 100), "{verdicts:?}");
}

#[test]
fn an_intersection_or_an_order_rules_a_countermodel_out() {
    let model = |world: World, goal| {
        world
            .ask(|cx| cx.countermodel(&ty(goal)))
            .unwrap()
            .map(|it| it.minimised(&crate::Budget::default()).unwrap().print(100).unwrap())
    };
    let ordered = |mode| World { order: &[("a", "b")], ..World::new(mode, &[]) };
    assert_eq!(model(ordered(Mode::Plain), "a -> b").unwrap(), "{a}");
    assert_eq!(model(ordered(Mode::Subtyping), "a -> b"), None);
    assert_eq!(model(ordered(Mode::Subtyping), "b -> c").unwrap(), "{b}");
    assert_eq!(model(World::new(Mode::Plain, &[]), "a & b -> c"), None);
    assert_eq!(model(World::new(Mode::Plain, &[("x", "a & b")]), "c"), None);
    assert_eq!(model(World::new(Mode::Plain, &[("x", "a")]), "c").unwrap(), "{a}");
}

/// Each pigeon is in a hole, as `(seat -> r) -> … -> r`, and two in one hole give `r`.
fn pigeons(pigeons: usize, holes: usize) -> Type {
    let seat = |pigeon: usize, hole: usize| atom(format!("s{pigeon}h{hole}"));
    let mut facts = Vec::new();
    for pigeon in 0..pigeons {
        facts.push(arrows((0..holes).map(|hole| arrow(seat(pigeon, hole), atom("r"))), atom("r")));
        for (other, hole) in (0..pigeon).flat_map(|other| (0..holes).map(move |at| (other, at))) {
            facts.push(arrows([seat(other, hole), seat(pigeon, hole)], atom("r")));
        }
    }
    written(&arrows(facts, atom("r")))
}

#[test]
fn goals_whose_cases_multiply_are_decided_and_certified() {
    for mode in MODES {
        let decide = |goal| World::new(mode, &[]).ask(|cx| cx.decide(&goal)).unwrap();
        assert!(matches!(decide(pigeons(12, 12)), Inhabitation::Empty { is_certified: true }));
        assert!(
            matches!(decide(pigeons(5, 4)), Inhabitation::Inhabited { term, .. } if term.is_normal())
        );
    }
}
