//! Inhabitation, enumeration and counting.

use std::collections::BTreeSet;

use super::literal::Row;
use super::*;
use crate::Budgeted;
use crate::intersection::Count;
use crate::intersection::search::{SearchProblem, Strategy, decide};
use itype_testkit::families::{FAMILIES, Question};
use itype_testkit::sequent::follows;

/// One strategy's verdict. Its term must check.
fn verdict(world: &World, goal: &Tree, strategy: Strategy, steps: u64) -> Budgeted<bool> {
    let goal = written(goal);
    let found = world.ask_within(steps, |cx| {
        let problem = SearchProblem::of(cx.types.intern(&goal)?);
        decide(cx, &problem, &[strategy])
    })?;
    Ok(found
        .inspect(|term| {
            assert_eq!(world.ask(|cx| cx.has_type(term, &goal)), Ok(true), "{term} : {goal}")
        })
        .is_some())
}

pub(super) fn literal_verdict(world: &World, goal: &Tree) -> Option<bool> {
    let mut cells = 0;
    world.literal().inhabited(&world.context(), goal, &mut |more| {
        cells += more;
        cells < 2000
    })
}

/// Every simple type with so many arrows, up to renaming, whose first `used` atoms are taken.
fn simple_types(arrows: usize, used: usize) -> Vec<(Type, usize)> {
    if arrows == 0 {
        return (0..=used).map(|at| (Type::atom(format!("a{at}")), used.max(at + 1))).collect();
    }
    let mut types = Vec::new();
    for left in 0..arrows {
        for (from, used) in simple_types(left, used) {
            let results = simple_types(arrows - 1 - left, used).into_iter();
            types.extend(results.map(|(to, used)| (Type::arrow(from.clone(), to), used)));
        }
    }
    types
}

/// The counts are P. Tarau's.
#[test]
fn as_many_simple_types_are_inhabited_as_published() {
    for world in MODES.map(|mode| World::new(mode, &[])) {
        let counts = [0, 1, 2, 3, 4, 5].map(|arrows| {
            let types = simple_types(arrows, 0);
            (
                types.len(),
                types
                    .iter()
                    .filter(|(ty, _)| world.ask(|cx| cx.inhabit(ty)).unwrap().is_some())
                    .count(),
            )
        });
        assert_eq!(counts, [(1, 0), (2, 1), (10, 3), (75, 24), (728, 201), (8526, 2201)]);
    }
}

#[test]
fn every_strategy_agrees_with_the_literal_algorithm() {
    let (mut random, mut verdicts) = (Random::new(6), [0; 2]);
    let mut decided = [[0; 2]; Strategy::ALL.len()];
    for round in 0..5000 {
        let rank = 2 + round % 3;
        let (world, goal) = (World::random(&mut random, rank), random_goal(&mut random, rank));
        let Some(expected) = literal_verdict(&world, &goal) else { continue };
        verdicts[usize::from(expected)] += 1;
        let found = world.ask(|cx| cx.inhabit(&written(&goal)));
        assert_eq!(found.map(|it| it.is_some()), Ok(expected), "{}", world.describe(&goal));
        for (strategy, decided) in Strategy::ALL.into_iter().zip(&mut decided) {
            // The others may abstain, though not always: see the floors below.
            let may_give_up = !matches!(strategy, Strategy::DepthFirst | Strategy::BreadthFirst);
            let verdict =
                verdict(&world, &goal, strategy, if may_give_up { 20_000 } else { 2_000_000 });
            assert!(
                verdict == Ok(expected) || verdict.is_err() && may_give_up,
                "{}",
                world.describe(&goal)
            );
            decided[usize::from(expected)] += usize::from(verdict.is_ok());
        }
    }
    assert!(verdicts.iter().all(|count| *count > 1000), "{verdicts:?}");
    for (strategy, [empty, inhabited]) in Strategy::ALL.into_iter().zip(decided) {
        assert!(
            empty >= 200 && inhabited >= 50,
            "{strategy:?} decided only {empty} and {inhabited}"
        );
    }
}

/// These have many contexts, so that tabled results are carried from one to another.
#[test]
fn larger_simple_types_agree_with_a_sequent_calculus() {
    fn premise(random: &mut Random, size: usize) -> Tree {
        let left = 1 + random.below(size.max(2) - 1);
        match size {
            1 => atom(format!("a{}", random.below(7))),
            _ => arrow(premise(random, size - left), premise(random, left)),
        }
    }
    let (mut random, world, mut verdicts) =
        (Random::new(7), World::new(Mode::Subtyping, &[]), [0; 2]);
    for _ in 0..1500 {
        let goal = arrows([3, 3, 3, 3, 4, 4, 5].map(|size| premise(&mut random, size)), atom("a0"));
        let expected = follows(BTreeSet::new(), &goal);
        verdicts[usize::from(expected)] += 1;
        // A second row that is the first renamed changes nothing but the columns.
        let rows = meet([goal.clone(), tree::parse(&goal.to_string().replace('a', "b"))]);
        for strategy in [Strategy::DepthFirst, Strategy::BreadthFirst] {
            assert_eq!(verdict(&world, &goal, strategy, 1 << 22), Ok(expected), "{goal}");
            assert_eq!(verdict(&world, &rows, strategy, 1 << 22), Ok(expected), "{rows}");
        }
    }
    assert!(verdicts.iter().all(|count| *count > 100), "{verdicts:?}");
}

#[test]
fn small_instances_of_every_family_get_their_answers() {
    let (mut random, mut decided) = (Random::new(8), [0; Strategy::ALL.len()]);
    for ((name, generate), size) in
        FAMILIES.iter().flat_map(|family| [3, 4, 5, 6, 7, 8].map(|size| (family, size)))
    {
        let instance = generate(size, &mut |bound| random.below(bound));
        let assumptions =
            instance.assumptions.iter().map(|(name, ty)| (name.into(), written(ty))).collect();
        for mode in MODES {
            let world = World { mode, order: &[], assumptions: Vec::clone(&assumptions) };
            let verdict = world.ask(|cx| match &instance.question {
                Question::Goal(goal) => Ok(cx.inhabit(&written(goal))?.is_some()),
                Question::Subtype(sub, sup) => cx.subtype(&written(sub), &written(sup)),
            });
            // A family's answer is for λ∧≤, and for goals it is the same in λ∧.
            let expected = match &instance.question {
                Question::Subtype(sub, sup) if mode == Mode::Plain => {
                    world.literal().subtype(sub, sup)
                }
                _ => instance.answer,
            };
            assert_eq!(verdict, Ok(expected), "{name} {size}");
            for (strategy, decided) in Strategy::ALL.into_iter().zip(&mut decided) {
                let Question::Goal(goal) = &instance.question else { continue };
                let verdict = self::verdict(&world, goal, strategy, 100_000);
                assert_ne!(verdict, Ok(!expected), "{name} {size}");
                *decided += usize::from(verdict.is_ok());
            }
        }
    }
    assert!(decided.iter().all(|count| *count >= 30), "{decided:?}");
}

/// The long normal solutions of at most `size` nodes, with their sizes, by the rules read literally.
fn solutions(world: &World, rows: &[Row], size: usize) -> BTreeSet<(usize, String)> {
    let (rows, mut found) = (world.literal().split_rows(rows), BTreeSet::new());
    if size == 0 {
        return found;
    }
    if let Some(body) = Literal::introduce(&rows) {
        return solutions(world, &body, size - 1)
            .into_iter()
            .map(|(size, body)| (size + 1, format!("\\{body}")))
            .collect();
    }
    let variables = rows[0].0.len();
    for head in 0..variables {
        let name = world
            .assumptions
            .get(head)
            .map_or((variables - 1 - head).to_string(), |it| it.0.to_string());
        world.literal().apply(&rows, head, &mut |arguments| {
            let mut terms = vec![(1, name.clone())];
            for argument in &arguments {
                let options = solutions(world, argument, size.saturating_sub(2 * arguments.len()));
                let pairs = terms
                    .iter()
                    .flat_map(|function| options.iter().map(move |option| (function, option)));
                terms = pairs
                    .map(|(one, other)| (one.0 + other.0 + 1, format!("({} {})", one.1, other.1)))
                    .collect();
            }
            found.extend(terms.into_iter().filter(|term| term.0 <= size));
            true
        });
    }
    found
}

#[test]
fn enumeration_is_ordered_complete_and_free_of_duplicates_and_counting_agrees() {
    const SIZE: usize = 10;
    const MOST: usize = 60;
    let (mut random, mut several) = (Random::new(9), 0);
    for round in 0..2500 {
        let rank = 2 + round % 2;
        let (world, goal) = (World::random(&mut random, rank), random_goal(&mut random, rank));
        if literal_verdict(&world, &goal) != Some(true) {
            continue;
        }
        let (about, ty) = (world.describe(&goal), written(&goal));
        let listed = world.ask_within(400_000, |cx| cx.inhabitants(&ty, MOST)).unwrap();
        let terms: Vec<_> =
            listed.terms.iter().map(|term| (term.size() as usize, spelling(term))).collect();
        assert!(terms.is_sorted_by_key(|term| term.0), "{about}");
        assert_eq!(terms.iter().collect::<BTreeSet<_>>().len(), terms.len(), "{about}");
        let size = if listed.all { SIZE } else { SIZE.min(terms.last().unwrap().0 - 1) };
        let small: BTreeSet<_> = terms.iter().filter(|term| term.0 <= size).cloned().collect();
        assert_eq!(small, solutions(&world, &[(world.context(), goal.clone())], size), "{about}");
        assert_eq!(
            world.ask(|cx| cx.inhabit(&ty)).unwrap().unwrap().size() as usize,
            terms[0].0,
            "{about}"
        );
        match world.ask_within(400_000, |cx| cx.count(&ty)) {
            Ok(Count::Finite(count)) if listed.all => {
                assert_eq!(count, terms.len().into(), "{about}")
            }
            Ok(Count::Finite(count)) => assert!(count > MOST.into(), "{about}"),
            Ok(Count::Infinite) => assert!(!listed.all, "{about}"),
            Err(_) => assert!(rank > 2, "{about}"),
        }
        several += usize::from(listed.all && terms.len() > 1);
    }
    assert!(several > 100, "{several}");
}

#[test]
fn counts_are_of_terms_and_not_of_derivations() {
    let count =
        |goal| World::new(Mode::Subtyping, &[]).ask(|cx| cx.count(&ty(goal))).unwrap().to_string();
    assert_eq!(count("a -> a -> a"), "2");
    assert_eq!(count("(a -> a -> c) & (b -> b -> c) -> a & b -> a -> b -> c"), "7");
    assert_eq!(count("((a -> a) -> c) & ((b -> b) -> c) -> a -> c"), "2");
    assert_eq!(count("(a -> b -> a) -> a -> a"), "1");
    assert_eq!(count("(a -> a) -> a -> a"), "infinite");
    assert_eq!(count("(a -> a) -> a"), "0");
    let squares: String = (0..7).map(|at| format!("(a{at} -> a{at} -> a{}) -> ", at + 1)).collect();
    assert_eq!(
        count(&format!("{squares} a0 -> a0 -> a7")),
        "340282366920938463463374607431768211456"
    );
}

#[test]
fn binders_are_named_by_their_types() {
    let found = World::new(Mode::Subtyping, &[])
        .ask(|cx| cx.inhabit(&ty("(b -> c) -> (a -> b) -> a -> d -> c")));
    assert_eq!(found.unwrap().unwrap().to_string(), "\\f g x y. f (g x)");
}
