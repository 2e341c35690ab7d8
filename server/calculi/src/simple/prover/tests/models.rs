//! Countermodels: how they are written, why one is refused, and how small they get.

use itype_testkit::propositional::Connective;

use super::*;
use crate::simple::CountermodelFlaw;

fn atoms(letters: &str) -> Vec<Name> {
    letters.chars().map(|letter| Name::from_iter([letter])).collect()
}

fn fork() -> KripkeModel {
    let mut model = KripkeModel::new(atoms(""));
    model.add_successor(KripkeModel::ROOT, atoms("a"));
    let second = model.add_successor(KripkeModel::ROOT, atoms("b"));
    model.add_successor(second, atoms("ab"));
    model
}

fn smallest_model(goal: &Type) -> Option<KripkeModel> {
    let Decision::Empty(model) = decided(&[], goal) else { return None };
    Some(model.minimised(&[], goal, &Budget::default()).unwrap())
}

#[test]
fn a_model_is_written_as_a_tree() {
    assert_eq!(fork().print(100).unwrap(), "{} ({a}, {b} ({a, b}))");
    assert_eq!(fork().print(10), None);
}

#[test]
fn each_flaw_is_named() {
    let check = |model: &KripkeModel, assumptions: &[_], goal| {
        model.check(&assumed(assumptions), &ty(goal), &Budget::default()).unwrap()
    };
    assert_eq!(check(&fork(), &[("x", "not not a")], "(a -> b) + (b -> a)"), Ok(()));
    assert_eq!(check(&fork(), &[], "not not a"), Err(CountermodelFlaw::GoalForced));
    assert_eq!(
        check(&fork(), &[("x", "Unit"), ("y", "a + b")], "a"),
        Err(CountermodelFlaw::AssumptionNotForced("y".into()))
    );
    let mut forgetful = fork();
    forgetful.add_successor(3, atoms("a"));
    let flaw = CountermodelFlaw::DropsAtom { world: 3, successor: 4, atom: "b".into() };
    assert_eq!(check(&forgetful, &[], "a"), Err(flaw));
}

/// Kripke's definition, read literally.
fn forces(model: &KripkeModel, world: usize, formula: &Formula) -> bool {
    let here = &model.worlds()[world];
    let (connective, left, right) = match formula {
        Formula::Atom(name) => return here.atoms.iter().any(|atom| **atom == **name),
        Formula::Constant(value) => return *value,
        Formula::Binary(connective, left, right) => {
            (connective, forces(model, world, left), forces(model, world, right))
        }
    };
    let holds_above = || here.successors.iter().all(|&above| forces(model, above, formula));
    match connective {
        Connective::And => left && right,
        Connective::Or => left || right,
        Connective::Implies => (!left || right) && holds_above(),
        Connective::Iff => left == right && holds_above(),
    }
}

#[test]
fn the_kernel_follows_the_definition_and_refutes_no_theorem() {
    let (mut random, mut accepted) = (Random::new(8), 0);
    for formula in formulas(9, 10, 3).take(2000) {
        let mut model = KripkeModel::new(Vec::new());
        for count in 1..1 + random.below(6) {
            let below = random.below(count);
            let mut kept = model.worlds()[below].atoms.clone();
            kept.extend(atoms("abc").into_iter().filter(|_| random.below(3) == 0));
            model.add_successor(below, kept);
        }
        let (goal, budget) = (type_of(&formula), Budget::default());
        let expected: Vec<_> =
            (0..model.worlds().len()).map(|it| forces(&model, it, &formula)).collect();
        assert_eq!(model.forces(&goal, &budget).unwrap(), expected, "{formula} in {model:?}");
        let is_accepted = model.check(&[], &goal, &budget).unwrap().is_ok();
        assert_eq!(is_accepted, !expected[KripkeModel::ROOT]);
        assert!(!(is_accepted && is_provable(&formula)), "{formula} in {model:?}");
        accepted += usize::from(is_accepted);
    }
    assert!(accepted > 400, "{accepted}");
}

#[test]
fn known_laws_get_their_usual_models() {
    for (goal, model) in [
        ("a -> b", "{a}"),
        ("a + not a", "{} ({a})"),
        ("((a -> b) -> a) -> a", "{} ({a})"),
        ("(a -> b) + (b -> a)", "{} ({a}, {b})"),
        ("not a + not not a", "{} ({a}, {})"),
    ] {
        assert_eq!(smallest_model(&ty(goal)).unwrap().print(100).unwrap(), model, "{goal}");
    }
}

#[test]
fn a_minimised_model_still_refutes_and_has_one_world_if_it_can() {
    let mut sizes = [0; 2];
    for formula in formulas(10, 16, 4).take(1000) {
        let Some(model) = smallest_model(&type_of(&formula)) else { continue };
        assert!(!forces(&model, KripkeModel::ROOT, &formula), "{formula}");
        assert_eq!(model.check(&[], &type_of(&formula), &Budget::default()), Ok(Ok(())));
        assert_eq!(model.worlds().len() > 1, formula.is_tautology(), "{formula}");
        sizes[usize::from(model.worlds().len() > 1)] += 1;
    }
    assert!(sizes.iter().all(|count| *count > 100), "{sizes:?}");
}
