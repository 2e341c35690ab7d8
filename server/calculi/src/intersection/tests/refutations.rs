//! Certified emptiness: how far it reaches, and that the kernel refuses what is no refutation.

use itype_testkit::families::{FAMILIES, Question};

use super::searching::literal_verdict;
use super::*;
use crate::intersection::Inhabitation;
use crate::intersection::kernel::refutation::{Gap, Refutation};
use crate::intersection::planted::PlantedFault;
use crate::intersection::search::{self, Emptiness, SearchProblem, Strategy, solve_or_refute_by};
use crate::{Budgeted, GaveUp};

fn refutation(world: &World, goal: &Type) -> Refutation {
    let found = world.ask(|cx| {
        let goal = cx.types.intern(goal)?;
        solve_or_refute_by(cx, goal, Strategy::DepthFirst)
    });
    found.unwrap().unwrap_err()
}

fn audit(world: &World, goal: &Type, refutation: &Refutation) -> Result<(), Gap> {
    world.ask(|cx| cx.kernel().check_refutation(goal, refutation)).unwrap()
}

/// Whether the goal is inhabited, and whether that is certified.
fn decide(cx: &mut Context<'_>, goal: &Type) -> Budgeted<(bool, bool)> {
    Ok(match cx.decide(goal)? {
        Inhabitation::Inhabited { is_certified, .. } => (true, is_certified),
        Inhabitation::Empty { is_certified } => (false, is_certified),
    })
}

#[test]
fn every_verdict_on_a_small_goal_is_certified() {
    let (mut random, mut verdicts) = (Random::new(12), [0; 2]);
    for round in 0..9000 {
        let rank = 2 + round % 3;
        let (world, goal) = (World::random(&mut random, rank), random_goal(&mut random, rank));
        match world.ask_within(400_000, |cx| decide(cx, &written(&goal))) {
            Ok((is_inhabited, true)) => verdicts[usize::from(is_inhabited)] += 1,
            Err(GaveUp::Steps) if rank > 2 => {}
            other => panic!("{other:?} for {}", world.describe(&goal)),
        }
    }
    assert!(verdicts.iter().all(|count| *count > 2000), "{verdicts:?}");
}

#[test]
fn every_strategy_leads_to_a_refutation_that_the_kernel_accepts() {
    let (mut random, mut refuted) = (Random::new(13), [0; Strategy::ALL.len()]);
    for round in 0..2500 {
        let rank = 2 + round % 3;
        let (world, goal) = (World::random(&mut random, rank), random_goal(&mut random, rank));
        for (strategy, refuted) in Strategy::ALL.into_iter().zip(&mut refuted) {
            let found = world.ask_within(30_000, |cx| {
                let ty = cx.types.intern(&written(&goal)).unwrap();
                let found = solve_or_refute_by(cx, ty, strategy);
                assert_eq!(cx.budget().internal_error(), None, "{}", world.describe(&goal));
                found
            });
            if let Ok(Err(refutation)) = found {
                let verdict = audit(&world, &written(&goal), &refutation);
                assert_eq!(verdict, Ok(()), "{strategy:?} on {}", world.describe(&goal));
                *refuted += 1;
            }
        }
    }
    assert!(refuted.iter().all(|count| *count >= 100), "{refuted:?}");
}

#[test]
fn small_instances_of_every_family_are_certified() {
    let (mut random, mut empty) = (Random::new(14), 0);
    for ((name, generate), size) in
        FAMILIES.iter().flat_map(|family| [3, 4, 5, 6].map(|size| (family, size)))
    {
        let instance = generate(size, &mut |bound| random.below(bound));
        let Question::Goal(goal) = &instance.question else { continue };
        let assumptions: Vec<_> =
            instance.assumptions.iter().map(|(name, ty)| (name.into(), written(ty))).collect();
        for mode in MODES {
            let world = World { mode, order: &[], assumptions: assumptions.clone() };
            let verdict = world.ask(|cx| decide(cx, &written(goal)));
            assert_eq!(verdict, Ok((instance.answer, true)), "{name} {size}");
            empty += usize::from(!instance.answer);
        }
    }
    assert!(empty >= 50, "{empty}");
}

#[test]
fn a_verdict_stands_where_certifying_runs_out_of_its_share() {
    let (_, pigeons) = FAMILIES.iter().find(|(name, _)| *name == "pigeons").unwrap();
    let Question::Goal(goal) = pigeons(10, &mut |_| 0).question else { panic!("it is a goal") };
    let (world, goal) = (World::new(Mode::Subtyping, &[]), written(&goal));
    let searched = world.ask(|cx| cx.inhabit(&goal).map(|_| cx.budget().spent())).unwrap();
    assert_eq!(
        world.ask_within(searched + searched / 50, |cx| decide(cx, &goal)),
        Ok((false, false))
    );
}

#[test]
fn each_kind_of_gap_is_named() {
    let (world, goal) = (World::new(Mode::Subtyping, &[("z", "c")]), ty("(a -> a) -> a"));
    let sound = refutation(&world, &goal);
    let mutated = |mutate: fn(&mut Refutation)| {
        let mut refutation = sound.clone();
        mutate(&mut refutation);
        audit(&world, &goal, &refutation)
    };
    assert_eq!(mutated(|_| {}), Ok(()));
    assert_eq!(mutated(|it| it.root.task = 9), Err(Gap::Malformed));
    assert_eq!(mutated(|it| it.root.rows.clear()), Err(Gap::Malformed));
    assert_eq!(mutated(|it| it.contexts[0][0].clear()), Err(Gap::Malformed));
    assert_eq!(mutated(|it| it.root.binders.clear()), Err(Gap::Goal));
    assert_eq!(mutated(|it| it.tasks[0].targets[0][0] = ty("b")), Err(Gap::Goal));
    assert_eq!(
        mutated(|it| it.tasks[0].targets[0][0] = ty("a & b")),
        Err(Gap::Unsplit { task: 0 })
    );
    assert_eq!(
        mutated(|it| it.tasks[0].targets[0].push(ty("b -> b"))),
        Err(Gap::Unsplit { task: 0 })
    );
    assert_eq!(mutated(|it| it.contexts[0][1][0] = ty("d")), Err(Gap::LostVariable { task: 0 }));
    let open = |head, arity| Err(Gap::Application { task: 0, head, arity });
    assert_eq!(mutated(|it| it.tasks[0].obstacles.clear()), open(0, 1));
    assert_eq!(
        mutated(|it| it.contexts.iter_mut().for_each(|it| it.push(vec![ty("a")]))),
        open(2, 0)
    );
}

/// The type with each `b` read as `a`.
fn collapsed(ty: &Type) -> Type {
    self::ty(&ty.print(usize::MAX).unwrap().replace('b', "a"))
}

/// Changes one number or one list of the refutation.
fn mutate(refutation: &mut Refutation, random: &mut Random) {
    let (tasks, contexts) = (refutation.tasks.len(), refutation.contexts.len());
    let task = &mut refutation.tasks[random.below(tasks)];
    let at = random.below(task.obstacles.len() + 1);
    let reduction = task.obstacles.get_mut(at).map_or(&mut refutation.root, |it| &mut it.reduction);
    match random.below(8) {
        0 => reduction.task = random.below(tasks),
        1 => reduction.rows.iter_mut().for_each(|row| *row = random.below(3)),
        2 => reduction.binders.iter_mut().for_each(|binder| *binder = random.below(4)),
        3 => task.context = random.below(contexts),
        4 => task.obstacles.iter_mut().for_each(|it| it.argument = random.below(2)),
        5 => _ = task.targets.first_mut().map(Vec::pop),
        6 => _ = refutation.contexts[task.context].pop(),
        _ => _ = task.targets.pop(),
    }
}

/// Merging two atoms keeps the shape of a refutation, and often makes its goal inhabited.
#[test]
fn no_mutant_of_a_refutation_refutes_an_inhabited_goal() {
    let (mut random, mut inhabited) = (Random::new(15), 0);
    for round in 0..4000 {
        let rank = 2 + round % 2;
        let (mut world, goal) = (World::random(&mut random, rank), random_goal(&mut random, rank));
        if literal_verdict(&world, &goal) != Some(false) {
            continue;
        }
        let (sound, goal) = (refutation(&world, &written(&goal)), collapsed(&written(&goal)));
        world.assumptions.iter_mut().for_each(|(_, ty)| *ty = collapsed(ty));
        if literal_verdict(&world, &tree_of(&goal)) != Some(true) {
            continue;
        }
        inhabited += 1;
        let mut forged = sound.clone();
        let targets = forged.tasks.iter_mut().flat_map(|task| &mut task.targets);
        let types = forged.contexts.iter_mut().flatten().chain(targets).flatten();
        types.for_each(|ty| *ty = collapsed(ty));
        for mut refutation in [sound, forged] {
            for _ in 0..12 {
                let verdict = audit(&world, &goal, &refutation);
                assert!(verdict.is_err(), "{refutation:?} for {goal}");
                mutate(&mut refutation, &mut random);
            }
        }
    }
    assert!(inhabited > 300, "{inhabited}");
}

/// Asserts that the fault alone gives a wrong verdict, and that certifying makes it an internal error.
fn assert_caught(fault: PlantedFault, strategy: Option<Strategy>, world: &World, goal: &str) {
    let goal = ty(goal);
    let (is_inhabited, _) = world.ask(|cx| decide(cx, &goal)).unwrap();
    let strategies = strategy.as_ref().map_or(&Strategy::ALL[..], std::slice::from_ref);
    let found = fault.during(|| {
        world.ask(|cx| {
            let problem = SearchProblem::of(cx.types.intern(&goal)?);
            search::decide(cx, &problem, strategies)
        })
    });
    assert_eq!(found.map(|term| term.is_some()), Ok(!is_inhabited), "{fault:?} does no harm");
    let certify = |cx: &mut Context<'_>| {
        let Some(strategy) = strategy else { return cx.decide(&goal).map(drop) };
        let ty = cx.types.intern(&goal)?;
        let refutation = solve_or_refute_by(cx, ty, strategy)?.unwrap_err();
        cx.certify_empty(&goal, Emptiness::Refutation(refutation)).map(drop)
    };
    let (verdict, error) =
        fault.during(|| world.ask(|cx| (certify(cx), cx.budget().internal_error())));
    assert!(verdict.is_err() && error.is_some(), "{fault:?} is not caught");
}

#[test]
fn planted_faults_are_caught() {
    use PlantedFault::*;
    let world = World { order: &[("a", "b")], ..World::new(Mode::Subtyping, &[]) };
    let absent = "((c -> d) -> r) -> ((e -> d) -> r) -> (g -> d) -> (e -> g) -> r";
    for (fault, strategy, goal) in [
        (ReachabilityIgnoresBinders, None, "((c -> c) -> d) -> d"),
        (HeadsIgnoreOrder, None, "a -> b"),
        (FirstSpineOnly, None, "(r -> r) & (c -> c -> r) -> c -> r"),
        (NogoodsIgnoreAbsentHeads, Some(Strategy::DepthFirst), absent),
        (SaturationNeverAbstains, Some(Strategy::Saturation), "((c -> c) -> d) -> d"),
        (InvariantDomains, None, "(c -> d) & e -> e & (c & g -> d)"),
        (UncheckedDomains, None, "(c -> d) & e -> e & (g -> d)"),
    ] {
        assert_caught(fault, strategy, &world, goal);
    }
}

#[test]
fn no_planted_fault_gets_a_wrong_verdict_past_the_kernel() {
    use PlantedFault::*;
    let faults = [
        ReachabilityIgnoresBinders,
        HeadsIgnoreOrder,
        FirstSpineOnly,
        InvariantDomains,
        UncheckedDomains,
    ];
    let (mut random, mut caught) = (Random::new(16), 0);
    for _ in 0..2000 {
        let (world, goal) = (World::random(&mut random, 2), random_goal(&mut random, 2));
        let Some(expected) = literal_verdict(&world, &goal) else { continue };
        for fault in faults {
            let ask =
                |cx: &mut Context<'_>| (decide(cx, &written(&goal)), cx.budget().internal_error());
            match fault.during(|| world.ask(ask)) {
                (Err(_), Some(_)) => caught += 1,
                other => assert_eq!(other, (Ok((expected, true)), None), "{fault:?}: {goal}"),
            }
        }
    }
    assert!(caught > 200, "{caught}");
}
