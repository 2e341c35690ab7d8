//! The memo table: solutions and nogoods, in a form that carries over to other contexts.
//!
//! A solution holds in every context that has the columns it uses: `f x` needs just `f` and `x`. A
//! *nogood* holds in every context that still lacks its absent heads. If `a` failed, and the only
//! columns that could have headed a goal on the way were `g` and `h`, it fails wherever neither is bound.

use super::ids::{ColumnId, ColumnListId, GoalId, SolutionId};
use super::interner::{DefaultVec, SliceInterner};
use super::solutions::Solutions;
#[cfg(test)]
use crate::intersection::planted::PlantedFault;
use crate::{Budgeted, MemoryReservation};

/// Only a goal's newest entries are consulted, so that looking is never slower than searching again.
const MAX_CONSULTED: usize = 256;

/// A depth that stands for no limit.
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
    is_present: DefaultVec<ColumnId, bool>,
    /// Each column, with the greatest up to it and a number that no other entry has ever had.
    entries: Vec<(ColumnId, ColumnId, u64)>,
}

impl Scope {
    pub(super) fn new() -> Self {
        Self { is_present: DefaultVec::new(false), entries: Vec::new() }
    }

    #[inline]
    pub(super) fn has(&self, column: ColumnId) -> bool {
        self.is_present.get(column)
    }

    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }

    fn greatest(&self) -> ColumnId {
        self.entries.last().map_or(ColumnId::new(0), |(_, greatest, _)| *greatest)
    }

    pub(super) fn push(&mut self, column: ColumnId, table: &mut MemoTable) {
        table.stamps += 1;
        self.is_present.set(column, true);
        self.entries.push((column, self.greatest().max(column), table.stamps));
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
    solution: SolutionId,
    /// The scope that it was found in. It serves where the solution uses too many columns to list.
    scope_len: u32,
    stamp: u64,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Nogood {
    absent_heads: ColumnListId,
    /// It says nothing of this column and later ones, which did not exist when it was found.
    pub(super) column_watermark: ColumnId,
    /// There is no solution within this depth.
    pub(super) depth_left: u32,
}

/// A list for each goal, newest first.
struct EntriesByGoal<T> {
    newest: DefaultVec<GoalId, u32>,
    entries: Vec<(T, u32)>,
}

impl<T: Copy> EntriesByGoal<T> {
    fn new() -> Self {
        Self { newest: DefaultVec::new(u32::MAX), entries: Vec::new() }
    }

    fn add(&mut self, goal: GoalId, entry: T, memory: &MemoryReservation<'_>) -> Budgeted<()> {
        memory.charge(1, 4 + size_of::<(T, u32)>())?;
        let older = self.newest.set(goal, self.entries.len() as u32);
        self.entries.push((entry, older));
        Ok(())
    }

    fn of(&self, goal: GoalId) -> impl Iterator<Item = T> {
        let entry = |at: u32| self.entries.get(at as usize);
        std::iter::successors(entry(self.newest.get(goal)), move |(_, older)| entry(*older))
            .map(|(entry, _)| *entry)
    }

    /// The first entry that `applies`, which adds the columns it looks at to its second argument.
    #[inline]
    fn find(
        &self,
        goal: GoalId,
        memory: &MemoryReservation<'_>,
        applies: impl Fn(T, &mut usize) -> bool,
    ) -> Budgeted<Option<T>> {
        let mut work = 0;
        let found = self.of(goal).take(MAX_CONSULTED).find(|entry| {
            work += 12;
            applies(*entry, &mut work)
        });
        memory.charge(work / 32, 0).map(|()| found)
    }
}

pub(super) struct MemoTable {
    pub(super) solutions: Solutions,
    successes: EntriesByGoal<Success>,
    nogoods: EntriesByGoal<Nogood>,
    /// Nogoods within a limit only, for each order.
    bounded_nogoods: [EntriesByGoal<Nogood>; 2],
    absent_heads: SliceInterner<ColumnListId, ColumnId>,
    stamps: u64,
    /// The goals that failed with the root, and their nogood. Only a refutation needs them learnt.
    pub(super) root_conflict: Option<(Vec<GoalId>, Nogood)>,
}

pub(super) enum Known {
    Solved(SolutionId),
    Refuted(Nogood),
}

impl MemoTable {
    pub(super) fn new() -> Self {
        let (successes, nogoods, bounded_nogoods) = (
            EntriesByGoal::new(),
            EntriesByGoal::new(),
            [EntriesByGoal::new(), EntriesByGoal::new()],
        );
        Self {
            solutions: Solutions::default(),
            successes,
            nogoods,
            bounded_nogoods,
            absent_heads: SliceInterner::default(),
            stamps: 0,
            root_conflict: None,
        }
    }

    pub(super) fn absent_heads(&self, nogood: Nogood) -> &[ColumnId] {
        self.absent_heads.get(nogood.absent_heads)
    }

    pub(super) fn new_nogood(
        &mut self,
        absent_heads: &mut Vec<ColumnId>,
        column_watermark: ColumnId,
        depth_left: u32,
        memory: &MemoryReservation<'_>,
    ) -> Budgeted<Nogood> {
        #[cfg(test)]
        absent_heads.retain(|_| !PlantedFault::NogoodsIgnoreAbsentHeads.is_on());
        memory.charge(absent_heads.len() / 4, 0)?;
        absent_heads.sort_unstable();
        absent_heads.dedup();
        Ok(Nogood {
            absent_heads: self.absent_heads.intern(absent_heads, memory)?,
            column_watermark,
            depth_left,
        })
    }

    pub(super) fn learn_success(
        &mut self,
        goal: GoalId,
        solution: SolutionId,
        scope: &Scope,
        memory: &MemoryReservation<'_>,
    ) -> Budgeted<()> {
        let scope_len = scope.len() as u32;
        let stamp = scope.stamp(scope_len).unwrap_or_default();
        self.successes.add(goal, Success { solution, scope_len, stamp }, memory)
    }

    pub(super) fn learn_nogood(
        &mut self,
        goal: GoalId,
        nogood: Nogood,
        order: Order,
        memory: &MemoryReservation<'_>,
    ) -> Budgeted<()> {
        let entries = if nogood.depth_left == UNLIMITED {
            &mut self.nogoods
        } else {
            &mut self.bounded_nogoods[order as usize]
        };
        entries.add(goal, nogood, memory)
    }

    /// A nogood without a limit that refutes a goal among the columns of some sorted lists.
    pub(super) fn final_nogood(
        &self,
        goal: GoalId,
        lists: [&[ColumnId]; 2],
        memory: &MemoryReservation<'_>,
    ) -> Budgeted<Option<Nogood>> {
        for nogood in self.nogoods.of(goal) {
            let absent = self.absent_heads(nogood);
            memory.charge(1 + absent.len() / 4, 0)?;
            let allows = |columns: &[ColumnId]| {
                columns.last().is_none_or(|last| *last < nogood.column_watermark)
                    && absent.iter().all(|head| columns.binary_search(head).is_err())
            };
            if lists.into_iter().all(allows) {
                return Ok(Some(nogood));
            }
        }
        Ok(None)
    }

    /// What is known of a goal in a scope, for solutions within a depth.
    pub(super) fn recall(
        &self,
        goal: GoalId,
        scope: &Scope,
        order: Order,
        depth_left: u32,
        memory: &MemoryReservation<'_>,
    ) -> Budgeted<Option<Known>> {
        let all = |columns: &[ColumnId], is_present: bool, work: &mut usize| {
            // Recent columns are the likeliest to differ.
            let other = columns.iter().rev().position(|column| scope.has(*column) != is_present);
            *work += other.unwrap_or(columns.len());
            other.is_none()
        };
        let solves =
            |success: Success, work: &mut usize| match self.solutions.uses(success.solution) {
                Some(used) => all(used, true, work),
                None => scope.stamp(success.scope_len) == Some(success.stamp),
            };
        if let Some(success) = self.successes.find(goal, memory, solves)? {
            return Ok(Some(Known::Solved(success.solution)));
        }
        let refutes = |nogood: Nogood, work: &mut usize| {
            nogood.depth_left >= depth_left
                && (scope.len() == 0 || scope.greatest() < nogood.column_watermark)
                && all(self.absent_heads(nogood), false, work)
        };
        let mut nogood = self.nogoods.find(goal, memory, refutes)?;
        if nogood.is_none() {
            nogood = self.bounded_nogoods[order as usize].find(goal, memory, refutes)?;
        }
        Ok(nogood.map(Known::Refuted))
    }
}
