use itype_testkit::random::Random;

use super::{random_type, ty};
use crate::simple::{Action, Equations, Type, UnifierFault, unification_steps};
use crate::{Budget, Name};

#[test]
fn the_store_and_the_steps_find_unifiers_that_are_judged_most_general() {
    let (mut random, mut solvable) = (Random::new(4), 0);
    for round in 0..5000 {
        let mut side = |size| random_type(&mut random, size);
        let sides = &Vec::from_iter((0..1 + round % 2).map(|_| (side(round % 3), side(round % 4))));
        let (budget, is_variable) = (&Budget::default(), &|name: &str| name != "c");
        let equations = Equations { sides, is_variable, budget };

        let mut by_hand: Option<Vec<(Name, Type)>> = Some(Vec::new());
        for step in unification_steps(sides, is_variable, budget).unwrap() {
            match (step.action, &mut by_hand) {
                (Action::Eliminate(name, ty), Some(entries)) => {
                    for (_, image) in entries.iter_mut() {
                        *image = image
                            .substitute(|it| (*it == name).then(|| ty.clone()), budget)
                            .unwrap();
                    }
                    entries.push((name, ty));
                }
                (Action::Fail(_), _) => by_hand = None,
                _ => {}
            }
        }
        let unifier = equations.unifier().unwrap();
        assert_eq!(unifier.is_some(), by_hand.is_some(), "{equations:?}");
        for found in unifier.iter().chain(&by_hand) {
            assert!(equations.judge(found).unwrap().is_ok(), "{equations:?} {found:?}");
            let more = [&found[..], &[("d".into(), ty("Unit"))]].concat();
            assert!(matches!(equations.judge(&more), Ok(Err(UnifierFault::TooSpecial(Some(_))))));
            solvable += 1;
        }
    }
    assert!(solvable > 1000, "{solvable}");
}

#[test]
fn an_exponential_unifier_is_a_small_graph() {
    let doubling = |n: usize| (ty(&format!("x{}", n + 1)), ty(&format!("x{n} * x{n}")));
    let (sides, budget) = (&Vec::from_iter((0..100).map(doubling)), &Budget::new(100_000));
    let unifier = Equations { sides, is_variable: &|_| true, budget }.unifier().unwrap().unwrap();
    assert_eq!(unifier.iter().map(|(_, ty)| ty.size()).max(), Some(u64::MAX));
}
