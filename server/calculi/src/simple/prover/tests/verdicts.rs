//! Every engine gives the right verdict, and the kernels catch one that does not.

use itype_testkit::propositional::families::FAMILIES;
use itype_testkit::propositional::{Connective, atom};

use super::super::planted::PlantedFault;
use super::*;

#[test]
fn every_engine_agrees_with_the_sequent_calculus() {
    let mut verdicts = [0; 2];
    for formula in formulas(1, 12, 4).take(3000) {
        let (goal, expected, budget) =
            (type_of(&formula), is_provable(&formula), Budget::default());
        verdicts[usize::from(expected)] += 1;
        assert_eq!(is_inhabited(&decided(&[], &goal)), expected, "{formula}");
        for first_turn in [2, FIRST_TURN_STEPS] {
            assert_eq!(solver_verdict(&goal, first_turn, &budget), Ok(expected), "{formula}");
        }
        let direct = direct::smallest_term(&Sequent::new([], &goal, &budget).unwrap(), 500_000);
        let is_certified = |term| certify_term(&[], &term, &goal, &budget) == Ok(true);
        assert_eq!(direct.unwrap().map(is_certified), expected.then_some(true), "{formula}");
    }
    assert!(verdicts.iter().all(|count| *count > 1000), "{verdicts:?}");
}

/// These are too large for the sequent calculus. Each has evidence, and never that of both verdicts.
#[test]
fn a_larger_goal_has_a_checked_term_or_a_checked_model() {
    let mut verdicts = [0; 2];
    for formula in formulas(2, 80, 6).take(600) {
        let (goal, budget) = (type_of(&formula), Budget::default());
        let verdict = is_inhabited(&decided(&[], &goal));
        assert_eq!(solver_verdict(&goal, 2, &budget), Ok(verdict), "{formula}");
        verdicts[usize::from(verdict)] += 1;
    }
    assert!(verdicts.iter().all(|count| *count > 100), "{verdicts:?}");
}

#[test]
fn assumptions_count_as_domains() {
    for [first, second, goal] in formulas(3, 6, 3).take(1500).collect::<Vec<_>>().as_chunks().0 {
        let assumptions =
            [("u".into(), type_of(&not(first.clone()))), ("w".into(), type_of(second))];
        let whole = Connective::Implies.over([not(first.clone()), second.clone(), goal.clone()]);
        let (goal, budget) = (type_of(goal), Budget::default());
        let sequent = Sequent::new(&assumptions, &goal, &budget).unwrap();
        for decision in [decided(&assumptions, &goal), search_with_solver(&sequent, 2).unwrap()] {
            assert_eq!(certify(&decision, &assumptions, &goal, &budget), Ok(()), "{whole}");
            assert_eq!(is_inhabited(&decision), is_provable(&whole), "{whole}");
        }
    }
}

#[test]
fn glivenkos_theorem_holds() {
    let mut verdicts = [0; 2];
    for formula in formulas(4, 40, 5).take(900) {
        let (expected, budget) = (formula.is_tautology(), Budget::default());
        verdicts[usize::from(expected)] += 1;
        assert_eq!(
            is_classically_true(&[], &type_of(&formula), &budget),
            Ok(expected),
            "{formula}"
        );
        let weakened = type_of(&not(not(formula)));
        assert_eq!(
            solver_verdict(&weakened, FIRST_TURN_STEPS, &budget),
            Ok(expected),
            "{weakened}"
        );
    }
    assert!(verdicts.iter().all(|count| *count > 200), "{verdicts:?}");
}

#[test]
fn every_family_gets_its_answer() {
    for (name, expected, generate) in FAMILIES {
        assert_eq!([1, 2].map(|size| is_provable(&generate(size))), [expected; 2], "{name}");
        for size in [1, 2, 3, 4, 6, 10] {
            let goal = type_of(&generate(size));
            assert_eq!(is_inhabited(&decided(&[], &goal)), expected, "{name} {size}");
            assert_eq!(solver_verdict(&goal, 2, &Budget::default()), Ok(expected), "{name} {size}");
        }
    }
}

/// Pigeons that like only some holes, beside a sum that shares a case with one of them.
#[test]
fn pigeons_are_counted_in_a_sparse_graph() {
    let mut random = Random::new(5);
    for round in 0..12 {
        let (holes, is_crowded) = (11, round % 3 > 0);
        let seat = |pigeon: usize, hole: usize| atom(format!("s{pigeon}h{hole}"));
        let (mut facts, mut clashes) = (Vec::new(), Vec::new());
        for pigeon in 0..holes + usize::from(is_crowded) {
            let liked = (0..holes).map(|at| (pigeon + at) % holes);
            let liked = liked.filter(|&hole| hole == pigeon % holes || random.below(5) > 0);
            facts.push(Connective::Or.over(liked.map(|hole| seat(pigeon, hole))));
            for (other, hole) in (0..pigeon).flat_map(|other| (0..holes).map(move |at| (other, at)))
            {
                clashes.push(Connective::And.of(seat(other, hole), seat(pigeon, hole)));
            }
        }
        facts.insert(random.below(holes), Connective::Or.of(seat(0, 0), atom("elsewhere")));
        facts.push(Connective::Or.over(clashes));
        // Without counting, a crowded goal takes more than the default budget.
        let budget = if is_crowded { Budget::new(1_000_000) } else { Budget::default() };
        let verdict = solver_verdict(&type_of(&Connective::Implies.over(facts)), 1 << 20, &budget);
        assert_eq!(verdict, Ok(is_crowded), "round {round}");
    }
}

#[test]
fn pigeons_are_counted_when_two_seats_have_one_name() {
    let (.., pigeonhole) = FAMILIES.iter().find(|family| family.0 == "pigeonhole").unwrap();
    let goal = pigeonhole(10).to_string().replace("s7h2", "s1h9").replace("s8h3", "s2h8");
    assert_eq!(solver_verdict(&ty(&goal), 1 << 20, &Budget::new(1_000_000)), Ok(true));
}

#[test]
fn guessed_lemmas_match_chains_whose_atoms_are_written_differently() {
    let (.., chain) = FAMILIES.iter().find(|family| family.0 == "equivalences_empty").unwrap();
    let goal = chain(40).to_string().replace('p', "not p");
    assert!(is_inhabited(&decided(&[], &ty(&goal))));
}

#[test]
fn planted_faults_are_caught() {
    use PlantedFault::*;
    let cases: Vec<_> =
        formulas(6, 14, 3).take(1500).map(|it| (type_of(&it), is_provable(&it))).collect();
    for fault in
        [AbstractionDropsPremise, ExcludedMiddleEverywhere, ArrowsDoNotPersist, ReuseIgnoresTruths]
    {
        let mut caught = 0;
        for (goal, expected) in &cases {
            let budget = Budget::new(200_000);
            let verdict = fault.during(|| solver_verdict(goal, FIRST_TURN_STEPS, &budget));
            assert_ne!(verdict, Ok(!expected), "{fault:?} on {goal}");
            caught += usize::from(budget.internal_error().is_some());
        }
        assert!(caught >= 5, "{fault:?} was caught {caught} times");
    }
}
