//! Seeded comparisons with a literal sequent calculus and with truth tables, and worked examples.

mod large;
mod models;
mod terms;
mod verdicts;

use itype_testkit::propositional::{Formula, is_provable, not, random_formula};
use itype_testkit::random::Random;

use super::*;

fn ty(source: &str) -> Type {
    source.parse().unwrap()
}

fn type_of(formula: &Formula) -> Type {
    ty(&formula.to_string())
}

fn assumed(assumptions: &[(&str, &str)]) -> Vec<(Name, Type)> {
    assumptions.iter().map(|(name, source)| (Name::from(*name), ty(source))).collect()
}

/// The checked decision, within the default budget.
fn decided(assumptions: &[(Name, Type)], goal: &Type) -> Decision {
    decide(assumptions, goal, &Budget::default()).unwrap_or_else(|why| panic!("{why} on {goal}"))
}

fn inhabitant(assumptions: &[(Name, Type)], goal: &Type) -> Term {
    match decided(assumptions, goal) {
        Decision::Inhabited(term) => term,
        Decision::Empty(_) => panic!("{goal} is empty"),
    }
}

fn is_inhabited(decision: &Decision) -> bool {
    matches!(decision, Decision::Inhabited(_))
}

/// The checked verdict of the solver alone. With a short first turn, it guesses lemmas at once.
fn solver_verdict(goal: &Type, first_turn: u64, budget: &Budget) -> Budgeted<bool> {
    let decision = search_with_solver(&Sequent::new([], goal, budget)?, first_turn)?;
    certify(&decision, &[], goal, budget).map(|()| is_inhabited(&decision))
}

/// Random formulas of 2 to `size` leaves. Two in three are classically true, as the others are easy.
fn formulas(seed: u8, size: usize, atoms: usize) -> impl Iterator<Item = Formula> {
    let mut random = Random::new(seed);
    (0..).map(move |round: usize| {
        loop {
            let size = 2 + random.below(size - 1);
            let formula = random_formula(&mut random, size, atoms);
            if round.is_multiple_of(3) || formula.is_tautology() {
                return formula;
            }
        }
    })
}
