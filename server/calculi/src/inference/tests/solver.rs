//! The solver against brute force, on small random orders. Many of them are not lattices.

use super::{World, simple_types};
use crate::Budget;
use crate::inference::generator::Generator;
use crate::inference::solve::{ConstraintProblem, Expand};
use crate::inference::store::Copies;
use crate::inference::witness::find_witness;
use crate::inference::{Condition, Scheme, System};
use crate::lambda::testing::Random;
use crate::written::Type;

const ATOMS: [&str; 6] = ["A", "B", "C", "D", "E", "F"];
const UNORDERED: [&str; 2] = ["p", "q"];

/// Each of the first three atoms is below most of the last three, which makes crowns.
fn random_world(random: &mut Random) -> World {
    let pairs = (0..6).flat_map(|lower| (lower + 1..6).map(move |upper| (lower, upper)));
    let kept =
        pairs.filter(|&(low, high)| random.below(9) < if low < 3 && high >= 3 { 6 } else { 1 });
    World::new(&kept.map(|(low, high)| (ATOMS[low], ATOMS[high])).collect::<Vec<_>>(), &[])
}

fn solve(world: &World, system: &Scheme) -> Option<Vec<Type>> {
    world.ask(System::Rank2, |context| {
        let solution = find_witness(context, &[], system).unwrap();
        // Full expansion and the kernel's brute force must come to the same verdict.
        let mut generator = Generator::new(context).unwrap();
        let (poly_type, _) = generator.import_scheme(system).unwrap();
        let (Generator { atoms, store, .. }, mut copies) = (&generator, Copies::default());
        let problem = ConstraintProblem::new(atoms, store, poly_type.constraints, &mut copies);
        assert_eq!(problem.unwrap().solve(Expand::Fully).unwrap().is_some(), solution.is_some());
        if system.types().all(|ty| ty.rank() == 0) {
            assert_eq!(
                context.kernel().is_contradictory(system),
                Ok(solution.is_none()),
                "{system}"
            );
        }
        solution
    })
}

fn satisfies(world: &World, system: &Scheme, values: &[Type]) -> bool {
    let budget = Budget::default();
    let value = |ty: &Type| ty.instantiate(values, &budget).unwrap();
    system.constraints.iter().all(|(lower, upper)| world.is_below(&value(lower), &value(upper)))
}

fn has_solution(world: &World, system: &Scheme, universe: &[Type], values: &[Type]) -> bool {
    if values.len() == system.variables.len() {
        return satisfies(world, system, values);
    }
    let with = |value: &Type| [values, std::slice::from_ref(value)].concat();
    universe.iter().any(|value| has_solution(world, system, universe, &with(value)))
}

/// A solution must satisfy the constraints, and with none, no values up to `depth` may.
fn agrees(
    variables: usize,
    depth: usize,
    constraints: impl Fn(&mut Random, &[Type], &[Type]) -> Vec<(Type, Type)>,
) {
    let (mut random, mut verdicts) = (Random::new(10), [0; 2]);
    let names: Vec<_> = ["s", "t", "u", "v"][..variables].iter().map(|&name| name.into()).collect();
    let parameters = names.iter().cloned().enumerate().map(|(at, name)| Type::parameter(at, name));
    let (parameters, atoms): (Vec<Type>, _) = (parameters.collect(), ATOMS.map(Type::atom));
    let universe = [simple_types(&atoms, depth), UNORDERED.map(Type::atom).to_vec()].concat();
    for _ in 0..500 {
        let world = random_world(&mut random);
        let constraints = constraints(&mut random, &parameters, &atoms);
        let system = Scheme { variables: names.clone(), constraints, body: atoms[0].clone() };
        let solution = solve(&world, &system);
        verdicts[usize::from(solution.is_some())] += 1;
        match solution {
            Some(values) => assert!(satisfies(&world, &system, &values), "{system}: {values:?}"),
            None => assert!(!has_solution(&world, &system, &universe, &[]), "{system}"),
        }
    }
    assert!(verdicts.iter().all(|&count| count > 50), "{verdicts:?}");
}

#[test]
fn on_atoms() {
    agrees(4, 0, |random, variables, atoms| {
        let mut pair = |lower: &[Type], upper: &[Type]| {
            (random.pick(lower).clone(), random.pick(upper).clone())
        };
        let sides = [(&atoms[..3], variables), (variables, &atoms[3..]), (variables, variables)];
        sides.iter().cycle().take(10).map(|(lower, upper)| pair(lower, upper)).collect()
    });
}

#[test]
fn on_arrows() {
    agrees(2, 1, |random, variables, atoms| {
        let leaves = [variables, variables, &atoms[2..4]].concat();
        let types = [simple_types(&leaves, 1), vec![variables.to_vec(); 12].concat()].concat();
        (0..2).map(|_| (random.pick(&types).clone(), random.pick(&types).clone())).collect()
    });
}

#[test]
fn on_overloading() {
    agrees(3, 0, |random, variables, atoms| {
        let overloaded = |_| {
            let mut arrow = |leaves: &[Type]| {
                Type::arrow(random.pick(leaves).clone(), random.pick(leaves).clone())
            };
            let leaves = [atoms, &UNORDERED.map(Type::atom), &UNORDERED.map(Type::atom)].concat();
            (Type::meet((0..4).map(|_| arrow(&leaves)).collect()), arrow(variables))
        };
        (0..4).map(overloaded).collect()
    });
}

/// `solve` has the kernel check each solution, so what is left to test is that it misses none.
#[test]
fn conditions_with_no_solution_have_no_small_one() {
    let world = World::new(&[("Int", "Real")], &[]);
    let [int, real, p, q] = ["Int", "Real", "p", "q"].map(Type::atom);
    let values = simple_types(&[int.clone(), real.clone()], 1);
    let sides = simple_types(&[int, real, p.clone(), q.clone(), p, q], 1);
    let (mut random, mut counts) = (Random::new(3), [0; 2]);
    for _ in 0..600 {
        let condition = |_| {
            let variable = Type::atom(*random.pick(&UNORDERED));
            let [one, other, third] = [(); 3].map(|()| random.pick(&sides).clone());
            match random.below(4) {
                0 => Condition::Equal(variable, one),
                1 => Condition::Below(variable, Type::meet(vec![one, other])),
                2 => Condition::Below(Type::arrow(Type::meet(vec![one, variable]), other), third),
                _ => Condition::Below(one, other),
            }
        };
        let conditions: Vec<Condition> = (0..2).map(condition).collect();
        world.ask(System::Rank2, |context| {
            let is_solved = context.solve(&conditions).unwrap().is_some();
            counts[usize::from(is_solved)] += 1;
            for (p, q) in values.iter().flat_map(|p| values.iter().map(move |q| (p, q))) {
                let guess = [("p".into(), p.clone()), ("q".into(), q.clone())];
                let violated = context.first_violated(&conditions, &guess).unwrap();
                assert!(is_solved || violated.is_some(), "{conditions:?}");
            }
        });
    }
    assert!(counts.iter().all(|&count| count > 5), "{counts:?}");
}
