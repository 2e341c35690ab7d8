//! Decides whether a simple type is inhabited, which is intuitionistic propositional logic.
//!
//! A small goal gets its smallest normal term from a direct search. All else goes to a search for a
//! Kripke model on top of a SAT solver, whose failure is turned into a term. Kernels check both.
//!
//! ```
//! use itype_calculi::Budget;
//! use itype_calculi::simple::{Decision, decide};
//!
//! let (goal, budget) = ("a + not a".parse()?, Budget::default());
//! let Decision::Empty(model) = decide(&[], &goal, &budget)? else { panic!("it has a term") };
//! assert_eq!(model.print(100).as_deref(), Some("{} ({a})"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | module | job |
//! | --- | --- |
//! | `sequent` | The question as a table of subformulas. |
//! | `direct` | The smallest normal term of a small goal. |
//! | `definitions`, `clauses` | The question as clauses. |
//! | `solver`, `oracle` | The SAT solver, on a budget. |
//! | `worlds` | The search for a countermodel, which learns clauses. |
//! | `sweeping` | Guesses lemmas for it. |
//! | `propagation` | From learnt clauses to their derivations. |
//! | `extraction`, `axiom_terms` | From derivations to a graph of terms. |
//! | `term_graph`, `writing` | That graph, and from it to a term with `let`. |
//! | `pigeonhole`, `counting` | Find and prove what takes counting, which resolution can't do. |
//! | `minimise` | A countermodel that is small enough to read. |

mod axiom_terms;
mod clauses;
mod counting;
mod definitions;
mod direct;
mod extraction;
mod minimise;
mod oracle;
mod pigeonhole;
#[cfg(test)]
mod planted;
mod propagation;
mod sequent;
mod solver;
mod sweeping;
mod term_graph;
#[cfg(test)]
mod tests;
mod worlds;
mod writing;

use std::collections::VecDeque;

use definitions::Definitions;
use oracle::Stop;
use rustc_hash::FxHashSet;
use sequent::Sequent;
use worlds::{Outcome, WorldSearch};

use super::{KripkeModel, Type, certify_term};
use crate::lambda::{Term, normalise};
use crate::{Budget, Budgeted, Name};

/// Enough steps for the direct search on an exercise.
const FIRST_DIRECT_STEPS: u64 = 2_000;
/// How long the solver works on the goal before any lemma is guessed.
const FIRST_TURN_STEPS: u64 = 20_000;
const FIRST_TURN_STEPS_PER_FORMULA: u64 = 30;
/// The steps for each way of finding a better term, once it is known that there is one.
const POLISHING_STEPS: u64 = 50_000;
/// A term above this size is not made for reading.
const MAX_POLISHED_SIZE: u64 = 2_000;

/// The verdict on a goal, with evidence that a kernel has checked.
#[derive(Clone, Debug)]
pub enum Decision {
    /// A term of the type, without annotations. Its free variables are assumptions. That of a small goal
    /// is the smallest normal one. That of a large goal has a monomorphic `let` for what it shares.
    Inhabited(Term),
    /// A model whose root forces the assumptions and not the goal. See [`KripkeModel::minimised`].
    Empty(KripkeModel),
}

/// Whether the goal has a term under the assumptions. A constructor type counts as an atom.
pub fn decide(assumptions: &[(Name, Type)], goal: &Type, budget: &Budget) -> Budgeted<Decision> {
    let decision = search(assumptions, goal, budget)?;
    certify(&decision, assumptions, goal, budget).map(|()| decision)
}

/// Has a kernel check the evidence. Nothing else does, so this is not optional and gets no mere share of
/// the budget.
fn certify(
    decision: &Decision,
    assumptions: &[(Name, Type)],
    goal: &Type,
    budget: &Budget,
) -> Budgeted<()> {
    let (is_accepted, fault) = match decision {
        Decision::Inhabited(term) => {
            (certify_term(assumptions, term, goal, budget)?, "the kernel refused the prover's term")
        }
        Decision::Empty(model) => {
            (model.check(assumptions, goal, budget)?.is_ok(), "the kernel refused a countermodel")
        }
    };
    if is_accepted { Ok(()) } else { Err(budget.report_internal_error(fault)) }
}

/// Whether every truth table row that makes the assumptions true makes the goal true.
pub fn is_classically_true(
    assumptions: &[(Name, Type)],
    goal: &Type,
    budget: &Budget,
) -> Budgeted<bool> {
    Ok(classical_countermodel(assumptions, goal, budget)?.is_none())
}

/// A countermodel of one world.
fn classical_countermodel(
    assumptions: &[(Name, Type)],
    goal: &Type,
    budget: &Budget,
) -> Budgeted<Option<KripkeModel>> {
    let sequent = Sequent::new(assumptions, goal, budget)?;
    let definitions = Definitions::new(&sequent)?;
    let mut search = WorldSearch::new(&definitions)?;
    match search.refute_goal(true) {
        Ok(outcome) => outcome.ok().map(|root| search.model(root)).transpose(),
        Err(Stop::GaveUp(reason)) => Err(reason),
        Err(Stop::Paused) => unreachable!("the turn has no end"),
    }
}

/// The verdict of the portfolio, unchecked.
fn search(assumptions: &[(Name, Type)], goal: &Type, budget: &Budget) -> Budgeted<Decision> {
    let sequent = Sequent::new(assumptions, goal, budget)?;
    if let Some(term) = direct::smallest_term(&sequent, FIRST_DIRECT_STEPS)? {
        return Ok(Decision::Inhabited(term));
    }
    let first_turn = FIRST_TURN_STEPS + FIRST_TURN_STEPS_PER_FORMULA * sequent.nodes.len() as u64;
    Ok(match search_with_solver(&sequent, first_turn)? {
        Decision::Inhabited(term) => Decision::Inhabited(polish(term, assumptions, goal, budget)?),
        empty => empty,
    })
}

fn search_with_solver(sequent: &Sequent<'_>, first_turn: u64) -> Budgeted<Decision> {
    let definitions = Definitions::new(sequent)?;
    let mut search = WorldSearch::new(&definitions)?;
    match take_turns(&mut search, &definitions, first_turn)? {
        Ok(root) => search.model(root).map(Decision::Empty),
        Err(clause) => {
            let propagator = search.oracle.derivations()?;
            let last = propagator.lemma_of(clause);
            extraction::extract(&definitions, propagator, last).map(Decision::Inhabited)
        }
    }
}

/// Works on the goal and on guessed lemmas by turns. Each turn is twice as long as the last of its kind.
fn take_turns(
    search: &mut WorldSearch<'_>,
    definitions: &Definitions<'_>,
    mut steps: u64,
) -> Budgeted<Outcome> {
    let (budget, mut conjectures) = (definitions.sequent.budget, None);
    loop {
        search.oracle.end_of_turn = budget.spent() + steps;
        match search.refute_goal(false) {
            Ok(outcome) => return Ok(outcome),
            Err(Stop::GaveUp(reason)) => return Err(reason),
            Err(Stop::Paused) => {}
        }
        let conjectures = match &mut conjectures {
            Some(conjectures) => conjectures,
            None => conjectures.insert(VecDeque::from(sweeping::conjectures(definitions)?)),
        };
        let start = budget.spent();
        search.oracle.end_of_turn = start + steps / 2;
        while let Some(conjecture) = conjectures.pop_front() {
            let begun = budget.spent();
            match search.test(conjecture) {
                Ok(()) => continue,
                Err(Stop::GaveUp(reason)) => return Err(reason),
                // One that has taken most of a turn must not hold up the others.
                Err(Stop::Paused) if begun - start < steps / 8 => conjectures.push_back(conjecture),
                Err(Stop::Paused) => conjectures.push_front(conjecture),
            }
            break;
        }
        steps *= 2;
    }
}

/// A term that reads better than the solver's, if one is cheap to find: that of the direct search from
/// the assumptions that are used, or else the normal form.
fn polish(
    term: Term,
    assumptions: &[(Name, Type)],
    goal: &Type,
    budget: &Budget,
) -> Budgeted<Term> {
    if term.size() > MAX_POLISHED_SIZE {
        return Ok(term);
    }
    let used: FxHashSet<_> =
        term.free_variables(budget)?.into_iter().map(|(name, _)| name).collect();
    let steps = POLISHING_STEPS.min(budget.left() / 16);
    let direct = budget.attempt(4 * steps, || {
        let used = assumptions.iter().filter(|(name, _)| used.contains(name));
        direct::smallest_term(&Sequent::new(used, goal, budget)?, steps)
    })?;
    let is_small = |better: &Term| better.size() <= 2 * term.size();
    let better = match direct.flatten().filter(is_small) {
        Some(direct) => Some(direct),
        None => budget.attempt(steps, || normalise(&term, budget))?.filter(is_small),
    };
    Ok(better.unwrap_or(term))
}
