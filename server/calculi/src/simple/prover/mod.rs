//! Decides whether a simple type is inhabited, which is intuitionistic propositional logic.
//!
//! A small goal gets its smallest normal term from a direct search. All else goes to a search for a
//! Kripke model on top of a SAT solver, whose failure is turned into a term. Kernels check both.
//!
//! | module | job |
//! | --- | --- |
//! | `sequent` | The question as a table of subformulas. |
//! | `direct` | The smallest normal term of a small goal. |
//! | `definitions`, `clauses` | The question as clauses. |
//! | `solver` | The SAT solver, on a budget. |
//! | `worlds` | The search for a countermodel, which learns clauses. |
//! | `propagation`, `extraction`, `term_graph` | From learnt clauses to derivations, and on to a term. |
//! | `pigeonhole`, `counting` | Find and prove what takes counting, which resolution can't do. |
//! | `minimise` | A countermodel that is small enough to read. |

mod clauses;
mod counting;
mod definitions;
mod direct;
mod extraction;
mod minimise;
mod pigeonhole;
mod propagation;
mod sequent;
mod solver;
mod term_graph;
mod worlds;

use definitions::Definitions;
use sequent::Sequent;
use worlds::WorldSearch;

use super::{KripkeModel, Type, certify_term};
use crate::lambda::{Term, normalise};
use crate::{Budget, Budgeted, Name};

/// Enough steps for the direct search on an exercise.
const FIRST_DIRECT_STEPS: u64 = 2_000;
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
    match &decision {
        Decision::Inhabited(term) if certify_term(assumptions, term, goal, budget)? => {}
        Decision::Inhabited(_) => {
            return Err(budget.report_internal_error("the kernel refused the prover's term"));
        }
        Decision::Empty(model) => {
            let refused = |_| budget.report_internal_error("the kernel refused a countermodel");
            model.check(assumptions, goal, budget)?.map_err(refused)?;
        }
    }
    Ok(decision)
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
    search.refute_goal(true)?.ok().map(|root| search.model(root)).transpose()
}

/// The verdict of the portfolio, unchecked.
fn search(assumptions: &[(Name, Type)], goal: &Type, budget: &Budget) -> Budgeted<Decision> {
    let sequent = Sequent::new(assumptions, goal, budget)?;
    if let Some(term) = direct::smallest_term(&sequent, FIRST_DIRECT_STEPS)? {
        return Ok(Decision::Inhabited(term));
    }
    Ok(match search_with_solver(&sequent)? {
        Decision::Inhabited(term) => Decision::Inhabited(polish(term, assumptions, goal, budget)?),
        empty => empty,
    })
}

fn search_with_solver(sequent: &Sequent<'_>) -> Budgeted<Decision> {
    let definitions = Definitions::new(sequent)?;
    let mut search = WorldSearch::new(&definitions)?;
    match search.refute_goal(false)? {
        Ok(root) => search.model(root).map(Decision::Empty),
        Err(clause) => {
            let propagator = search.derivations()?;
            let last = propagator.lemma_of(clause);
            extraction::extract(&definitions, propagator, last).map(Decision::Inhabited)
        }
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
    let used: rustc_hash::FxHashSet<_> =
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
