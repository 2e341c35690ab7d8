//! The search for a term of a given type, which is undecidable: goal-directed proof search for long
//! normal terms, by iterative deepening, with unification and a table of solved and failed tasks.
//!
//! A task is a list of rows `Γi |- ? : Ti` over the same variables, with one term for all of them.
//! F<: has one row; in Fω each conjunct of a target makes one, and where rows disagree about an
//! annotation the term lists every case. The search first introduces what the targets ask for, which
//! loses no solution, and then applies a variable. Each type argument is an unknown, as in Prolog.
//!
//! With `right : forall X Y. Two X Y -> Y` and `t : Two P (Two Q R)`:
//!
//! ```text
//! ? : R                      right [?X] [R] ?
//! ? : Two ?X R               right [?Z] [Two ?X R] ?
//! ? : Two ?Z (Two ?X R)      t, so ?Z is P and ?X is Q
//! ```
//!
//! | module | job |
//! | --- | --- |
//! | `table` | Ground tasks, which have no unknowns, and so are solved once and by themselves. |
//! | `agenda` | The other goals, which are solved together by backtracking. |
//! | `introduce`, `eliminate` | The two ways to start a term. |
//! | `heads`, `spines` | The variables that may lead to a target, and the eliminations that do it. |
//! | `constraints` | Solves the unknowns. |
//! | `write` | The term so far, and its explicit form. |
//! | `sketch`, `holes` | Types with unknowns for the holes of a term, and terms for them all together. |
//! | `enumerate` | All terms, by size. |
//! | `countermodel`, `model_finder` | Look for a small Kripke model. |
//! | `propositional`, `prover_terms` | Ask the prover of `simple`, which decides a goal without quantifiers. |
//! | `refutation` | Hands the failed tasks, or a model, to the kernel. |
//!
//! A goal is called empty only if the failed tasks close with no type argument chosen, or the kernel
//! accepts them even so, or there is a countermodel.
//! The caller has that, or the term, confirmed.

mod agenda;
mod constraints;
mod countermodel;
mod eliminate;
mod enumerate;
mod heads;
mod holes;
mod introduce;
mod model_finder;
mod propositional;
mod prover_terms;
mod refutation;
mod sketch;
mod spines;
mod table;
#[cfg(test)]
mod tests;
mod write;

use std::rc::Rc;
use std::sync::Arc;

use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};

use super::unknowns::{Comparison, Unknowns};
use super::{Binding, Calculus, Checker, Expr, Failure, Form, Global, Scope, Store, Term, Ty};
use crate::base::certify::share;
use crate::{Budget, Budgeted, GaveUp, Name};
use countermodel::ModelSearch;
use heads::HeadIndex;
pub use heads::result_atoms;
pub(super) use holes::{Accept, Obligation};
use refutation::Evidence;
pub(super) use refutation::Refutation;
pub(crate) use sketch::Style;
use table::{Attempt, Table};
use write::{Node, NodeId};

/// By this round most exercises are solved, and truth values are worth a try.
const TRUTH_VALUE_ROUND: u32 = 2;
const TRUTH_VALUE_STEPS: u64 = 500_000;
/// An earlier round is interrupted for them after so many steps, since even one with little fuel may not end.
const STEPS_BEFORE_TRUTH_VALUES: u64 = 1_000_000;
/// After so many steps, larger models and the prover each get a share of what has been spent.
const STEPS_BEFORE_MODELS: u64 = 5_000;
const STEPS_BEFORE_THE_PROVER: u64 = 50_000;
const STEPS_PER_SHARE: u64 = 6;
/// What larger models may cost once there is no term left to try.
const LAST_MODEL_STEPS: u64 = 2_000_000;
/// What one comparison of types may take in the first round. In full F<: it may never end.
const STEPS_PER_COMPARISON: u64 = 10_000;

pub(super) const NO_INSTANCE: GaveUp =
    GaveUp::Incomplete("no type that the search tried for a quantified variable leads to a term");

/// How a search ended, if it did.
pub(super) enum Outcome {
    /// A term, with loose indices for the binders of the scope. It is yet to be checked.
    Found(Term),
    /// There is none. The kernel is yet to check that.
    Empty(Refutation),
}

/// Why a goal has no term.
#[derive(Debug)]
pub enum Emptiness {
    /// Every way to build one fails or needs one already.
    Exhausted,
    /// Read as formulas, the assumptions hold and the goal doesn't when these variables have these
    /// truth values. Operators are not listed.
    Countermodel(Vec<(Ty, bool)>),
}

/// `Γ |- ? : target`, where `Γ` has these type variables, and term variables of these types.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Row {
    types: Rc<[Ty]>,
    terms: Rc<[Ty]>,
    target: Ty,
}

/// A [`Checker`], less the wording of its problems.
pub(crate) trait Judge<'b>: Calculus<'b> {
    /// Whether the closed term has the type.
    fn accepts(&mut self, term: &Term, ty: Ty) -> Budgeted<bool>;
    /// [`Checker::certify`].
    fn replay(&mut self, term: &Term, ty: Ty) -> Budgeted<bool>;
}

impl<'b, C: Checker<'b>> Judge<'b> for C {
    fn accepts(&mut self, term: &Term, ty: Ty) -> Budgeted<bool> {
        match self.check(term, ty) {
            Ok(()) => Ok(true),
            Err(Failure::At(..)) => Ok(false),
            Err(Failure::GaveUp(reason)) => Err(reason),
        }
    }

    fn replay(&mut self, term: &Term, ty: Ty) -> Budgeted<bool> {
        self.certify(term, ty)
    }
}

/// The search for one term that has each of some types in its scope.
pub(super) struct Search<'c, 'b> {
    calculus: &'c mut dyn Judge<'b>,
    budget: &'b Budget,
    assumptions: Vec<(Term, Ty)>,
    /// What is asked.
    roots: Vec<Row>,
    round: u32,
    index: HeadIndex,
    table: Table,
    /// What the work on the innermost ground task has met so far.
    attempt: Attempt,
    unknowns: Unknowns,
    nodes: IndexVec<NodeId, Node>,
    /// How a term's type must compare with its target, once that has been asked.
    comparison: Option<Comparison>,
    /// Types as they are written in a term.
    tidied: FxHashMap<Ty, Ty>,
    /// Whether some `/\` has been written for variables of different kinds. No term can say that
    /// in every case, so the checker may refuse this one.
    pub(super) has_mixed_kinds: bool,
}

/// A closed term of type `Top`.
pub(super) fn anything(budget: &Budget) -> Budgeted<Term> {
    let body = Term::build(Expr::Bound(0), budget)?;
    Term::build(Expr::Lambda(binding("x"), vec![Form::Top.into()], body), budget)
}

impl<'c, 'b> Search<'c, 'b> {
    /// For [`Search::run`], the scopes of `goals` must differ only in types.
    pub(super) fn new(
        calculus: &'c mut dyn Judge<'b>,
        assumptions: &[Arc<Global>],
        goals: &[(&Scope, Ty)],
    ) -> Budgeted<Self> {
        let store = calculus.store();
        let budget = store.budget;
        let names = goals.iter().flat_map(|(scope, _)| &scope.terms).map(|(name, _)| name);
        let hidden: FxHashSet<&Name> = names.collect();
        let assumptions =
            assumptions.iter().filter(|global| !hidden.contains(&global.name)).map(|global| {
                Ok((Term::build(Expr::Global(global.clone()), budget)?, store.import(&global.ty)?))
            });
        let assumptions: Vec<(Term, Ty)> = assumptions.collect::<Budgeted<_>>()?;
        let roots = goals.iter().map(|&(scope, target)| Row::visible(scope, target));
        Ok(Self {
            index: HeadIndex::new(calculus.store(), assumptions.iter().map(|&(_, ty)| ty))?,
            calculus,
            budget,
            assumptions,
            roots: roots.collect(),
            round: 1,
            table: Table::default(),
            attempt: Attempt::default(),
            unknowns: Unknowns::default(),
            nodes: IndexVec::new(),
            comparison: None,
            tidied: FxHashMap::default(),
            has_mixed_kinds: false,
        })
    }

    fn store(&mut self) -> &mut Store<'b> {
        self.calculus.store()
    }

    /// Gives each round more fuel, and between rounds tries the other methods.
    pub(super) fn run(&mut self) -> Budgeted<Outcome> {
        let (budget, start) = (self.budget, self.budget.spent());
        let (mut models, mut is_prover_done) = (ModelSearch::default(), false);
        let (mut next_turn, mut was_interrupted) = (STEPS_BEFORE_MODELS, false);
        loop {
            let may_interrupt = self.round <= TRUTH_VALUE_ROUND && !was_interrupted;
            let mut round = || self.solve(&self.roots.clone(), self.round);
            let found = match may_interrupt {
                true => budget.attempt(STEPS_BEFORE_TRUTH_VALUES, round)?,
                false => Some(round()?),
            };
            match found {
                Some(Some(term)) => return Ok(Outcome::Found(term)),
                Some(None) => {}
                None => match ModelSearch::among_truth_values(self, TRUTH_VALUE_STEPS)? {
                    Some(model) => return Ok(self.refuted(Evidence::Countermodel(model))),
                    None => {
                        // The table keeps the tasks that the round has finished.
                        was_interrupted = true;
                        continue;
                    }
                },
            }
            let attempt = std::mem::take(&mut self.attempt);
            let closure = self.table.closure(&attempt, budget)?;
            if !closure.was_cut && !closure.has_guessed {
                return Ok(self.refuted(Evidence::FailedTasks(self.table.failed(&closure))));
            }
            let (is_over, spent) = (!closure.was_cut, budget.spent() - start);
            if may_interrupt
                && (self.round == TRUTH_VALUE_ROUND || is_over)
                && let Some(model) = ModelSearch::among_truth_values(self, TRUTH_VALUE_STEPS)?
            {
                return Ok(self.refuted(Evidence::Countermodel(model)));
            }
            // Unification may have ruled out every type argument, which only the kernel can tell.
            if is_over
                && let Outcome::Empty(refutation) =
                    self.refuted(Evidence::FailedTasks(self.table.failed(&closure)))
                && budget
                    .attempt(share(budget), || refutation.is_accepted(self.calculus.store()))?
                    == Some(true)
            {
                return Ok(Outcome::Empty(refutation));
            }
            if is_over || self.round >= TRUTH_VALUE_ROUND && spent >= next_turn {
                let share = if is_over { LAST_MODEL_STEPS } else { spent / STEPS_PER_SHARE };
                if !is_prover_done
                    && (is_over || spent >= STEPS_BEFORE_THE_PROVER)
                    && let Some(outcome) = self.ask_prover(share, &mut is_prover_done)?
                {
                    return Ok(outcome);
                }
                if let Some(model) = models.among_frames(self, share)? {
                    return Ok(self.refuted(Evidence::Countermodel(model)));
                }
                next_turn = 2 * spent;
            }
            if is_over {
                return Err(NO_INSTANCE);
            }
            self.round += 1;
        }
    }

    fn refuted(&self, evidence: Evidence) -> Outcome {
        let assumptions = self.assumptions.iter().map(|&(_, ty)| ty).collect();
        Outcome::Empty(Refutation { assumptions, rows: self.roots.clone(), evidence })
    }

    /// The checker's subtyping, which may not end. If it is cut short, the answer is no.
    fn fits(&mut self, have: Ty, wanted: Ty) -> Budgeted<bool> {
        let steps = STEPS_PER_COMPARISON << (self.round - 1).min(32);
        let answer = self.budget.attempt(steps, || self.calculus.fits(have, wanted))?;
        self.attempt.was_cut |= answer.is_none();
        Ok(answer == Some(true))
    }
}

impl Row {
    /// A variable that a later binder shadows cannot be named, so it is of no more use than `Top`. One
    /// with no name is never shadowed.
    fn visible(scope: &Scope, target: Ty) -> Self {
        let last: FxHashMap<&Name, usize> = scope.terms.iter().map(|it| &it.0).zip(0..).collect();
        let visible_type = |((name, ty), at): (&(Name, Ty), usize)| {
            if name.is_empty() || last[name] == at { *ty } else { Ty::TOP }
        };
        let terms = scope.terms.iter().zip(0..).map(visible_type).collect();
        Self { types: scope.types[..].into(), terms, target }
    }

    fn width(&self) -> usize {
        self.types.len() + self.terms.len()
    }

    fn with_target(&self, target: Ty) -> Self {
        Self { target, ..self.clone() }
    }

    fn push_term(&mut self, ty: Ty) {
        self.terms = self.terms.iter().copied().chain([ty]).collect();
    }

    fn push_type(&mut self, variable: Ty) {
        self.types = self.types.iter().copied().chain([variable]).collect();
    }

    /// The number of type binders around the term.
    fn depth(&self) -> u32 {
        self.types.len() as u32
    }
}

/// The types that the rows give to one variable.
fn column(rows: &[Row], position: usize) -> Vec<Ty> {
    rows.iter().map(|row| row.terms[position]).collect()
}

fn binding(name: &str) -> Binding {
    Name::from(name).into()
}
