//! What the search has learnt about goals, in a form that carries over to other contexts.
//!
//! A success holds in every context that has the columns it used. A failure holds in every context
//! that has none of the columns it lacked: those that could have headed one of the goals it tried.

use super::columns::Column;
use super::pool::{Dense, Pool};
use super::proofs::{Proof, Proofs};
use super::rules::Goal;
use crate::Budgeted;
use crate::MemoryReservation;

/// Only a goal's newest lemmas are consulted, so that looking is never slower than searching again.
const CONSULTED: usize = 256;

/// An allowance that stands for no limit.
pub(super) const UNLIMITED: u32 = u32::MAX;

/// The order of a search, which also says what its limit is on. Either way a solution may split
/// each row into at most so many.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Order {
    /// A solution may also nest at most so many applications.
    BreadthFirst,
    DepthFirst,
}

/// The columns in scope besides the given ones. It grows and shrinks like a stack.
pub(super) struct Scope {
    is_present: Dense<bool>,
    /// Each column, with the greatest up to it and a number that no other entry has ever had.
    entries: Vec<(Column, Column, u64)>,
}

impl Scope {
    pub(super) fn new() -> Self {
        Self { is_present: Dense::new(false), entries: Vec::new() }
    }

    #[inline]
    pub(super) fn has(&self, column: Column) -> bool {
        self.is_present.get(column)
    }

    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }

    fn greatest(&self) -> Column {
        self.entries.last().map_or(0, |(_, greatest, _)| *greatest)
    }

    pub(super) fn push(&mut self, column: Column, lemmas: &mut Lemmas) {
        lemmas.stamps += 1;
        self.is_present.set(column, true);
        self.entries.push((column, self.greatest().max(column), lemmas.stamps));
    }

    pub(super) fn truncate(&mut self, len: usize) {
        for (column, ..) in self.entries.drain(len..) {
            self.is_present.set(column, false);
        }
    }

    /// Names the first `len` entries.
    fn stamp(&self, len: u32) -> Option<u64> {
        len.checked_sub(1).map_or(Some(0), |last| Some(self.entries.get(last as usize)?.2))
    }
}

#[derive(Clone, Copy)]
struct Success {
    proof: Proof,
    /// The scope that it was found in. It serves where the proof uses too many columns to list.
    scope_len: u32,
    stamp: u64,
}

#[derive(Clone, Copy)]
pub(super) struct Failure {
    lacked: u32,
    /// It says nothing of this column and later ones, which did not exist when it was found.
    pub(super) horizon: Column,
    /// There is no solution within this allowance.
    pub(super) allowance: u32,
}

/// A list for each goal, newest first.
struct Shelf<T> {
    newest: Dense<u32>,
    entries: Vec<(T, u32)>,
}

impl<T: Copy> Shelf<T> {
    fn new() -> Self {
        Self { newest: Dense::new(u32::MAX), entries: Vec::new() }
    }

    fn add(&mut self, goal: Goal, lemma: T, memory: &MemoryReservation<'_>) -> Budgeted<()> {
        memory.charge(1, 4 + size_of::<(T, u32)>())?;
        let older = self.newest.set(goal, self.entries.len() as u32);
        self.entries.push((lemma, older));
        Ok(())
    }

    /// The first lemma that `applies`, which adds the columns it looks at to its second argument.
    #[inline]
    fn find(
        &self,
        goal: Goal,
        memory: &MemoryReservation<'_>,
        applies: impl Fn(T, &mut usize) -> bool,
    ) -> Budgeted<Option<T>> {
        let entry = |at: u32| self.entries.get(at as usize);
        let lemmas =
            std::iter::successors(entry(self.newest.get(goal)), |(_, older)| entry(*older));
        let mut work = 0;
        let found = lemmas.take(CONSULTED).map(|(lemma, _)| *lemma).find(|lemma| {
            work += 12;
            applies(*lemma, &mut work)
        });
        memory.charge(work / 32, 0).map(|()| found)
    }
}

pub(super) struct Lemmas {
    pub(super) proofs: Proofs,
    successes: Shelf<Success>,
    failures: Shelf<Failure>,
    /// Failures within a limit only, for each order.
    setbacks: [Shelf<Failure>; 2],
    lacked: Pool<Column>,
    stamps: u64,
}

pub(super) enum Known {
    Solved(Proof),
    Refuted(Failure),
}

impl Lemmas {
    pub(super) fn new() -> Self {
        let (successes, failures, setbacks) =
            (Shelf::new(), Shelf::new(), [Shelf::new(), Shelf::new()]);
        Self {
            proofs: Proofs::default(),
            successes,
            failures,
            setbacks,
            lacked: Pool::default(),
            stamps: 0,
        }
    }

    pub(super) fn lacked(&self, failure: Failure) -> &[Column] {
        self.lacked.get(failure.lacked)
    }

    pub(super) fn failure(
        &mut self,
        lacked: &mut Vec<Column>,
        horizon: Column,
        allowance: u32,
        memory: &MemoryReservation<'_>,
    ) -> Budgeted<Failure> {
        memory.charge(lacked.len() / 4, 0)?;
        lacked.sort_unstable();
        lacked.dedup();
        Ok(Failure { lacked: self.lacked.intern(lacked, memory)?, horizon, allowance })
    }

    pub(super) fn learn_success(
        &mut self,
        goal: Goal,
        proof: Proof,
        scope: &Scope,
        memory: &MemoryReservation<'_>,
    ) -> Budgeted<()> {
        let scope_len = scope.len() as u32;
        let stamp = scope.stamp(scope_len).unwrap_or_default();
        self.successes.add(goal, Success { proof, scope_len, stamp }, memory)
    }

    pub(super) fn learn_failure(
        &mut self,
        goal: Goal,
        failure: Failure,
        order: Order,
        memory: &MemoryReservation<'_>,
    ) -> Budgeted<()> {
        let shelf = if failure.allowance == UNLIMITED {
            &mut self.failures
        } else {
            &mut self.setbacks[order as usize]
        };
        shelf.add(goal, failure, memory)
    }

    /// What is known of a goal in a scope, for solutions within an allowance.
    pub(super) fn recall(
        &self,
        goal: Goal,
        scope: &Scope,
        order: Order,
        allowance: u32,
        memory: &MemoryReservation<'_>,
    ) -> Budgeted<Option<Known>> {
        let all = |columns: &[Column], is_present: bool, work: &mut usize| {
            // Recent columns are the likeliest to differ.
            let other = columns.iter().rev().position(|column| scope.has(*column) != is_present);
            *work += other.unwrap_or(columns.len());
            other.is_none()
        };
        let solves = |success: Success, work: &mut usize| match self.proofs.uses(success.proof) {
            Some(used) => all(used, true, work),
            None => scope.stamp(success.scope_len) == Some(success.stamp),
        };
        if let Some(success) = self.successes.find(goal, memory, solves)? {
            return Ok(Some(Known::Solved(success.proof)));
        }
        let refutes = |failure: Failure, work: &mut usize| {
            failure.allowance >= allowance
                && (scope.len() == 0 || scope.greatest() < failure.horizon)
                && all(self.lacked(failure), false, work)
        };
        let mut failure = self.failures.find(goal, memory, refutes)?;
        if failure.is_none() {
            failure = self.setbacks[order as usize].find(goal, memory, refutes)?;
        }
        Ok(failure.map(Known::Refuted))
    }
}
