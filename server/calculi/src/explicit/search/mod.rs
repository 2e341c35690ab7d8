//! The search for a term of a given type, which is undecidable: goal-directed proof search for long
//! normal terms, by iterative deepening, with a table of solved and failed tasks.
//!
//! A task is a list of rows `Γi |- ? : Ti` over the same variables, with one term for all of them.
//! F<: has one row; in Fω each conjunct of a target makes one, and where rows disagree about an
//! annotation the term lists every case. The search first introduces what the targets ask for, which
//! loses no solution, and then applies a variable. Each round lets applications nest one deeper.
//!
//! With `f : (A -> B) & (B -> C) & (C -> D)`, the goal `(A -> C) & (B -> D)` has two rows:
//!
//! ```text
//!       |- ? : A -> C           |- ? : B -> D     \x : A, B. ?
//! x : A |- ? : C          x : B |- ? : D          f ?, at `B -> C` and at `C -> D`
//! x : A |- ? : B          x : B |- ? : C          f ?, which the first round does not reach
//! x : A |- ? : A          x : B |- ? : B          x
//! ```
//!
//! | module | job |
//! | --- | --- |
//! | `introduce`, `eliminate` | The two ways to start a term. |
//! | `spines` | The eliminations that take a variable to a target. |
//! | `matching` | Guesses type arguments. |
//! | `countermodel` | Looks for truth values that refute the goal. |
//! | `refutation` | Hands the failed tasks, or those values, to the kernel. |
//!
//! A goal is called empty only if the failed tasks close with nothing guessed, or there is a
//! countermodel. The caller has that, or the term, confirmed.

mod countermodel;
mod eliminate;
mod introduce;
mod matching;
mod refutation;
mod spines;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};

use super::kernel::failed_tasks::TaskId;
use super::{Binder, Binding, Calculus, Expr, Form, Global, Scope, Store, Term, Ty, Type};
use crate::{Budget, Budgeted, GaveUp, Name};
use introduce::Introduction;
use refutation::Evidence;
pub(super) use refutation::Refutation;
#[cfg(test)]
use tests::Fault;

/// By this round most exercises are solved, and a countermodel is worth a try.
const COUNTERMODEL_ROUND: u32 = 2;
const COUNTERMODEL_STEPS: u64 = 500_000;
/// What one comparison of types may take in the first round. In full F<: it may never end.
const STEPS_PER_COMPARISON: u64 = 10_000;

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
    types: Vec<Ty>,
    terms: Vec<Ty>,
    target: Ty,
}

/// What decides whether a task has a solution: its targets, and the set of its variables' types.
#[derive(PartialEq, Eq, Hash)]
struct TaskKey {
    targets: Vec<Ty>,
    columns: Vec<Vec<Ty>>,
}

/// The latest and deepest failure at a [`TaskKey`].
struct FailedTask {
    rows: Vec<Row>,
    depth: u32,
    /// The failed tasks that it led to.
    subtasks: Vec<TaskId>,
}

struct Search<'c, 'b> {
    calculus: &'c mut dyn Calculus<'b>,
    budget: &'b Budget,
    assumptions: Vec<(Term, Ty)>,
    round: u32,
    solved: FxHashMap<Vec<Row>, Term>,
    /// The tasks that failed in this round.
    failed: IndexVec<TaskId, FailedTask>,
    failed_ids: FxHashMap<TaskKey, TaskId>,
    /// The failed tasks that the one under way has led to so far.
    subtasks: Vec<TaskId>,
    /// Whether this round may have passed over a solution.
    has_guessed: bool,
    /// Whether this round stopped a comparison that the next may finish.
    has_cut_short: bool,
    /// Whether any variable has been seen to lead to a package.
    has_met_package: bool,
    /// Whether any variable has been seen to lead to an application of an unknown operator.
    has_met_operator: bool,
}

/// Looks for one term that has each of the types in its scope. The scopes differ only in types.
pub(super) fn search<'b>(
    calculus: &mut dyn Calculus<'b>,
    assumptions: &[Arc<Global>],
    goals: &[(&Scope, Ty)],
) -> Budgeted<Outcome> {
    let store = calculus.store();
    let budget = store.budget;
    // A variable that a later binder shadows cannot be named, so it is of no more use than `Top`.
    let names = goals.iter().take(1).flat_map(|(scope, _)| &scope.terms).map(|(name, _)| name);
    let visible: FxHashMap<&Name, usize> = names.zip(0..).collect();
    let assumptions =
        assumptions.iter().filter(|global| !visible.contains_key(&global.name)).map(|global| {
            Ok((Term::build(Expr::Global(global.clone()), budget)?, store.import(&global.ty)?))
        });
    let assumptions = assumptions.collect::<Budgeted<_>>()?;
    let visible_type = |((name, ty), at): (&(Name, Ty), usize)| {
        if visible.get(name) == Some(&at) { *ty } else { Ty::TOP }
    };
    let rows = goals.iter().map(|&(scope, target)| Row {
        types: scope.types.clone(),
        terms: scope.terms.iter().zip(0..).map(visible_type).collect(),
        target,
    });
    let mut search = Search {
        calculus,
        budget,
        assumptions,
        round: 0,
        solved: FxHashMap::default(),
        failed: IndexVec::new(),
        failed_ids: FxHashMap::default(),
        subtasks: Vec::new(),
        has_guessed: false,
        has_cut_short: false,
        has_met_package: false,
        has_met_operator: false,
    };
    search.deepen(&rows.collect::<Vec<Row>>())
}

/// A closed term of type `Top`.
pub(super) fn anything(budget: &Budget) -> Budgeted<Term> {
    let body = Term::build(Expr::Bound(0), budget)?;
    Term::build(Expr::Lambda(binding("x"), vec![Form::Top.into()], body), budget)
}

impl<'b> Search<'_, 'b> {
    fn store(&mut self) -> &mut Store<'b> {
        self.calculus.store()
    }

    fn deepen(&mut self, rows: &[Row]) -> Budgeted<Outcome> {
        loop {
            self.round += 1;
            (self.has_guessed, self.has_cut_short) = (false, false);
            self.failed.clear();
            self.failed_ids.clear();
            if let Some(term) = self.solve(rows.to_vec(), self.round)? {
                return Ok(Outcome::Found(term));
            }
            // A task that failed at depth 0 was never tried in full. If there is none, each choice in
            // each failed task needs another of them, so none has a smallest solution.
            let is_closed = self.failed.iter().all(|task| task.depth > 0);
            #[cfg(test)]
            let is_closed = is_closed || Fault::IgnoreDepth.is_planted();
            #[cfg(test)]
            {
                self.has_guessed &= !Fault::IgnoreGuesses.is_planted();
            }
            if let Some(root) = self.subtasks.pop().filter(|_| is_closed && !self.has_guessed) {
                let tasks = std::mem::take(&mut self.failed);
                return Ok(self.refuted(rows, Evidence::FailedTasks { tasks, root }));
            }
            if self.round == COUNTERMODEL_ROUND
                && let Some(Some(valuation)) =
                    self.budget.attempt(COUNTERMODEL_STEPS, || self.find_countermodel(rows))?
            {
                return Ok(self.refuted(rows, Evidence::Countermodel(valuation)));
            }
            if is_closed && self.round >= COUNTERMODEL_ROUND && !self.has_cut_short {
                return Err(GaveUp::Incomplete(
                    "no type that the search tried for a quantified variable leads to a term",
                ));
            }
        }
    }

    fn refuted(&self, rows: &[Row], evidence: Evidence) -> Outcome {
        let assumptions = self.assumptions.iter().map(|&(_, ty)| ty).collect();
        Outcome::Empty(Refutation { assumptions, rows: rows.to_vec(), evidence })
    }

    /// Runs a comparison of types that may not end. If it is cut short, the answer is no.
    fn compare(
        &mut self,
        compare: impl FnOnce(&mut dyn Calculus<'b>) -> Budgeted<bool>,
    ) -> Budgeted<bool> {
        let steps = STEPS_PER_COMPARISON << (self.round - 1).min(32);
        let answer = self.budget.attempt(steps, || compare(self.calculus))?;
        self.has_guessed |= answer.is_none();
        self.has_cut_short |= answer.is_none();
        Ok(answer == Some(true))
    }

    /// A term in which applications nest at most `depth` deep.
    fn solve(&mut self, unsplit: Vec<Row>, depth: u32) -> Budgeted<Option<Term>> {
        let has_variables = unsplit.iter().any(|row| !row.terms.is_empty());
        let rows = self.split(unsplit)?;
        if rows.is_empty() {
            let variable = has_variables.then(|| Term::build(Expr::Bound(0), self.budget));
            return variable.unwrap_or_else(|| anything(self.budget)).map(Some);
        }
        if let Some(known) = self.solved.get(&rows) {
            return Ok(Some(known.clone()));
        }
        let mut columns: Vec<Vec<Ty>> =
            (0..rows[0].terms.len()).map(|at| column(&rows, at)).collect();
        columns.sort_unstable();
        columns.dedup();
        #[cfg(test)]
        columns.retain(|_| !Fault::KeyIgnoresContext.is_planted());
        let key = TaskKey { targets: rows.iter().map(|row| row.target).collect(), columns };
        if let Some(&id) = self.failed_ids.get(&key)
            && self.failed[id].depth >= depth
        {
            self.note_subtask(id)?;
            return Ok(None);
        }
        self.budget.reserve(128 + 8 * rows.len() * rows[0].width())?;
        let siblings = std::mem::take(&mut self.subtasks);
        let found = self.budget.descend(|| self.expand(&rows, depth))?;
        let subtasks = std::mem::replace(&mut self.subtasks, siblings);
        match &found {
            Some(term) => drop(self.solved.insert(rows, term.clone())),
            None => {
                let task = FailedTask { rows, depth, subtasks };
                let id = *self.failed_ids.entry(key).or_insert(self.failed.next_idx());
                match self.failed.get_mut(id) {
                    Some(earlier) => *earlier = task,
                    None => _ = self.failed.push(task),
                }
                self.note_subtask(id)?;
            }
        }
        Ok(found)
    }

    fn note_subtask(&mut self, id: TaskId) -> Budgeted<()> {
        if self.subtasks.last() != Some(&id) {
            self.budget.reserve(2 * size_of::<TaskId>())?;
            self.subtasks.push(id);
        }
        Ok(())
    }

    /// One row for each conjunct of each target.
    fn split(&mut self, unsplit: Vec<Row>) -> Budgeted<Vec<Row>> {
        let (mut rows, mut seen) = (Vec::new(), FxHashSet::default());
        for row in unsplit {
            for target in self.store().conjuncts(row.target)? {
                self.budget.spend(8 + 2 * row.width())?;
                let row = Row { target, ..row.clone() };
                if seen.insert(row.clone()) {
                    rows.push(row);
                }
            }
        }
        Ok(rows)
    }

    fn expand(&mut self, rows: &[Row], depth: u32) -> Budgeted<Option<Term>> {
        // This only finds a shorter term than what follows would, so a miss costs no solution.
        let has_guessed = self.has_guessed;
        if let Some(at_hand) = self.eliminate(rows, 0, false)? {
            return Ok(Some(at_hand));
        }
        self.has_guessed = has_guessed;

        let targets = rows.iter().map(|row| self.store().view(row.target));
        let targets = targets.collect::<Budgeted<Vec<Form<Ty>>>>()?;
        if let Some(introduction) = Introduction::for_all(&targets) {
            // An unknown operator may have to stand for the whole target, arrows and all.
            return match self.introduce(rows, introduction, &targets, depth)? {
                None if self.has_met_operator && depth > 0 => self.eliminate(rows, depth, false),
                found => Ok(found),
            };
        }
        if depth == 0 {
            return Ok(None);
        }
        let is_package = matches!(targets[0], Form::Binder(Binder::Exists, ..));
        match self.eliminate(rows, depth, false)? {
            None if is_package && let Some(term) = self.pack(&rows[0], depth)? => Ok(Some(term)),
            None if self.has_met_package => self.eliminate(rows, depth, true),
            found => Ok(found),
        }
    }

    fn binding_for(&mut self, ty: Ty) -> Budgeted<Binding> {
        Ok(binding(match self.store().view(ty)? {
            Form::Arrow(..) | Form::Binder(Binder::Forall, ..) => "f",
            Form::Record(_) => "r",
            Form::Binder(Binder::Exists, ..) => "p",
            _ => "x",
        }))
    }

    fn written(&mut self, ty: Ty, around: u32) -> Budgeted<Type> {
        let normal = self.store().normal(ty)?;
        self.store().export_under(normal, around)
    }

    /// The different ones among `types`, as they are written under `around` type binders.
    fn cases(&mut self, types: &[Ty], around: u32) -> Budgeted<Vec<Type>> {
        let mut distinct = Vec::new();
        for &ty in types {
            if !self.store().is_among(ty, &distinct)? {
                distinct.push(ty);
            }
        }
        distinct.into_iter().map(|ty| self.written(ty, around)).collect()
    }
}

impl Row {
    fn width(&self) -> usize {
        self.types.len() + self.terms.len()
    }
}

/// The types that the rows give to one variable.
fn column(rows: &[Row], position: usize) -> Vec<Ty> {
    rows.iter().map(|row| row.terms[position]).collect()
}

fn binding(name: &str) -> Binding {
    Name::from(name).into()
}
