//! Runs a strategy on a thread of its own, beside the others, with the same outcome on any machine.
//!
//! It works on a copy of the problem, and counts its own steps. For each step of the question it may take
//! a share of one. Its verdict counts from the moment when the question has paid for it, however early it
//! came, and the question waits for it if it lags. Where there are no threads, it is run in between.

use std::rc::Rc;
use std::sync::Arc;
use std::thread::{Builder, Scope};

use parking_lot::{Condvar, Mutex};
use rustc_hash::FxHashSet;

use super::portfolio::{Failure, StrategyResult};
use super::problem::{Row, SearchProblem};
use super::space::SearchSpace;
use crate::intersection::types::Set;
use crate::intersection::{Context, Mode, Terms};
use crate::lambda::Term;
use crate::written::Type;
use crate::{AtomOrder, Budget, Budgeted, Name};

/// A thread may be so many steps ahead of what has been paid for, so that it seldom has to wait.
const LEAD_STEPS: u64 = 100_000;

/// A strategy whose course does not depend on how many steps it has left.
pub(super) type Search = fn(&mut SearchSpace<'_, '_>) -> Budgeted<StrategyResult>;

/// The root's goal, in types that any thread can read.
pub(super) struct Job<'a> {
    mode: Mode,
    terms: Terms,
    order: &'a AtomOrder,
    assumptions: &'a [(Name, Type)],
    /// The scope and the targets of each row.
    rows: Vec<(Vec<Option<Type>>, Vec<Type>)>,
    hidden: FxHashSet<Name>,
}

/// How a run has ended.
#[derive(Clone)]
pub(super) enum Outcome {
    /// With the body of the term, under the root's binders.
    Solved(Term),
    Empty,
    /// It has abstained, or is out of memory.
    Nothing,
    InternalError(&'static str),
}

impl<'a> Job<'a> {
    pub(super) fn new(space: &mut SearchSpace<'_, 'a>) -> Budgeted<Self> {
        let (problem, cx) = (space.root_problem()?, &mut space.cx);
        let mut rows = Vec::new();
        for Row { scope, targets } in &problem.rows {
            cx.budget().spend(scope.len() / 4)?;
            let scope = scope.iter().map(|ty| ty.map(|ty| cx.types.written(ty)).transpose());
            rows.push((scope.collect::<Budgeted<_>>()?, cx.types.all_written(targets)?));
        }
        let (mode, terms, order, assumptions) =
            (cx.mode(), cx.terms, cx.types.order, cx.assumptions);
        Ok(Self {
            mode,
            terms,
            order,
            assumptions,
            rows,
            hidden: FxHashSet::clone(&problem.hidden),
        })
    }

    /// The outcome and the steps that it took. One that the budget cuts short takes more than that has.
    fn run(&self, search: Search, budget: &Budget) -> (Outcome, u64) {
        let mut cx =
            Context::new(self.mode, self.order, self.assumptions, budget).seeking(self.terms);
        let result = self
            .problem(&mut cx)
            .and_then(|problem| search(&mut SearchSpace::for_verdict(&mut cx, &problem)?));
        let outcome = match (budget.internal_error(), result) {
            (Some(fault), _) => Outcome::InternalError(fault),
            (None, Ok(StrategyResult::Solved(term))) => Outcome::Solved(term),
            (None, Ok(StrategyResult::Empty(_))) => Outcome::Empty,
            (None, Ok(StrategyResult::Undecided | StrategyResult::Abstained) | Err(_)) => {
                Outcome::Nothing
            }
        };
        (outcome, budget.spent())
    }

    fn problem(&self, cx: &mut Context<'_>) -> Budgeted<SearchProblem> {
        let mut rows = Vec::new();
        for (scope, targets) in &self.rows {
            let scope =
                scope.iter().map(|ty| ty.as_ref().map(|ty| cx.types.intern(ty)).transpose());
            let scope = scope.collect::<Budgeted<_>>()?;
            let targets = targets.iter().map(|ty| cx.types.intern(ty)).collect::<Budgeted<_>>()?;
            rows.push(Row { scope, targets: Set::new(targets) });
        }
        Ok(SearchProblem { rows, hidden: Rc::new(self.hidden.clone()) })
    }
}

impl Outcome {
    pub(super) fn into_result(self, space: &SearchSpace<'_, '_>) -> Budgeted<StrategyResult> {
        match self {
            Self::Solved(body) => space.abstracted(space.root, body).map(StrategyResult::Solved),
            Self::Empty => Ok(StrategyResult::Empty(Failure::Unrecorded)),
            Self::Nothing => Ok(StrategyResult::Abstained),
            Self::InternalError(fault) => Err(space.cx.budget().report_internal_error(fault)),
        }
    }
}

#[derive(Default)]
struct Progress {
    /// The steps that the question has paid for.
    paid: u64,
    /// The steps that are known to bring no end.
    passed: u64,
    end: Option<(Outcome, u64)>,
    is_dismissed: bool,
}

type Shared = Arc<(Mutex<Progress>, Condvar)>;

/// A strategy that has been started. Dropping it ends its thread.
pub(super) struct Background<'a> {
    job: Arc<Job<'a>>,
    search: Search,
    bytes: u64,
    shared: Shared,
    has_thread: bool,
}

/// Tells the question that the thread is gone, also if it has panicked.
struct Farewell(Shared);

impl Drop for Farewell {
    fn drop(&mut self) {
        self.0.0.lock().end.get_or_insert((Outcome::InternalError("a strategy has panicked"), 0));
        self.0.1.notify_all();
    }
}

impl<'a> Background<'a> {
    /// Starts the search with so much memory, on a thread of `scope` if one is given and can be had.
    pub(super) fn start<'s>(
        job: Arc<Job<'a>>,
        search: Search,
        bytes: u64,
        scope: Option<&'s Scope<'s, '_>>,
    ) -> Self
    where
        'a: 's,
    {
        let shared = Shared::default();
        let (own_job, own) = (job.clone(), shared.clone());
        let work = move || {
            let (farewell, watched) = (Farewell(own.clone()), own);
            let keep_pace = move |spent: u64| {
                let mut progress = watched.0.lock();
                progress.passed = spent - 1;
                watched.1.notify_all();
                watched.1.wait_while(&mut progress, |it| {
                    spent > it.paid.saturating_add(LEAD_STEPS) && !it.is_dismissed
                });
                !progress.is_dismissed
            };
            let budget = Budget::new(u64::MAX).with_memory(bytes).watched_by(Arc::new(keep_pace));
            let end = own_job.run(search, &budget);
            farewell.0.0.lock().end = Some(end);
        };
        let has_thread =
            scope.is_some_and(|scope| Builder::new().spawn_scoped(scope, work).is_ok());
        Self { job, search, bytes, shared, has_thread }
    }

    /// Pays for so many more steps, and gives the outcome if it comes within them.
    pub(super) fn advance(&self, steps: u64) -> Option<Outcome> {
        let (progress, changed) = &*self.shared;
        let mut progress = progress.lock();
        progress.paid += steps;
        let is_behind = |it: &mut Progress| it.end.is_none() && it.passed < it.paid;
        if self.has_thread {
            changed.notify_all();
            changed.wait_while(&mut progress, is_behind);
        } else if is_behind(&mut progress) {
            // It starts afresh, so it had better go far.
            progress.passed = progress.paid.saturating_mul(3);
            let end =
                self.job.run(self.search, &Budget::new(progress.passed).with_memory(self.bytes));
            progress.end = Some(end).filter(|(_, spent)| *spent <= progress.passed);
        }
        progress
            .end
            .as_ref()
            .filter(|(_, spent)| *spent <= progress.paid)
            .map(|(outcome, _)| outcome.clone())
    }
}

impl Drop for Background<'_> {
    fn drop(&mut self) {
        self.shared.0.lock().is_dismissed = true;
        self.shared.1.notify_all();
    }
}
