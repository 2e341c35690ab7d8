//! The signatures and the goals that have been found, and how each was made.

use std::collections::BTreeMap;

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use super::meeting::SignatureIndex;
use super::transitions::{Automata, Cell, mask_of};
use crate::intersection::search::ids::{ColumnId, SignatureId};
use crate::intersection::search::interner::SliceInterner;
use crate::intersection::search::solutions::Solutions;
use crate::intersection::search::space::{NO_BINDERS, Premise, SearchSpace};
use crate::lambda::Term;
use crate::{Budgeted, MemoryReservation};

/// The goal of the whole problem.
pub(super) const ROOT: SignatureId = SignatureId::new(0);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// The atoms that a term has. No other signature includes them.
    Maximal,
    /// Another signature does, and serves wherever this one would.
    Subsumed,
    /// The atoms that would do for the argument at this position. In its place among the arguments
    /// stands the goal that the application would then meet.
    Goal(u32),
}

struct Origin {
    role: Role,
    head: ColumnId,
    /// Where its arguments end. They start where those of the set before it end.
    end: u32,
}

pub(super) struct Sets<'s> {
    automata: &'s Automata,
    cells: SliceInterner<SignatureId, Cell>,
    origins: IndexVec<SignatureId, Origin>,
    arguments: Vec<SignatureId>,
    pub(super) signatures: Vec<SignatureId>,
    pub(super) goals: Vec<SignatureId>,
    /// The antichain, by number of atoms: only signatures that differ in that need comparing.
    maximal: BTreeMap<u32, Vec<SignatureId>>,
    index: SignatureIndex,
    /// The size of the index when every goal was last looked up in it.
    indexed: usize,
    rows: u32,
    /// A signature, and a goal that it meets.
    pub(super) solution: Option<(SignatureId, SignatureId)>,
    memory: &'s MemoryReservation<'s>,
}

fn atom_count(cells: &[Cell]) -> u32 {
    cells.iter().map(|(_, mask)| mask.count_ones()).sum()
}

fn includes(whole: &[Cell], part: &[Cell]) -> bool {
    part.iter().all(|&(slot, mask)| mask & !mask_of(whole, slot) == 0)
}

impl<'s> Sets<'s> {
    pub(super) fn new(automata: &'s Automata, memory: &'s MemoryReservation<'s>) -> Budgeted<Self> {
        let (cells, origins, arguments, signatures, goals, maximal, index) = Default::default();
        let rows = automata.blocks.iter().map(|rows| rows.count_ones()).sum();
        let mut sets = Self {
            automata,
            cells,
            origins,
            arguments,
            signatures,
            goals,
            maximal,
            index,
            indexed: 0,
            rows,
            solution: None,
            memory,
        };
        sets.add(&automata.goal, Role::Goal(0), ColumnId::new(0), &[])?;
        Ok(sets)
    }

    #[inline]
    pub(super) fn cells(&self, id: SignatureId) -> &[Cell] {
        self.cells.get(id)
    }

    #[inline]
    pub(super) fn role(&self, id: SignatureId) -> Role {
        self.origins[id].role
    }

    fn arguments(&self, id: SignatureId) -> &[SignatureId] {
        let start = self.origins.get(id.index().wrapping_sub(1)).map_or(0, |origin| origin.end);
        &self.arguments[start as usize..self.origins[id].end as usize]
    }

    fn store(
        &mut self,
        role: Role,
        head: ColumnId,
        arguments: &[SignatureId],
    ) -> Budgeted<SignatureId> {
        self.arguments.extend_from_slice(arguments);
        self.memory.charge(2, size_of::<Origin>() + 8 + size_of_val(arguments))?;
        Ok(self.origins.push(Origin { role, head, end: self.arguments.len() as u32 }))
    }

    /// Adds a set that has an atom in every row, unless it is known.
    pub(super) fn add(
        &mut self,
        cells: &[Cell],
        role: Role,
        head: ColumnId,
        arguments: &[SignatureId],
    ) -> Budgeted<()> {
        let known = self.cells.intern(cells, self.memory)?;
        let is_goal = |role| matches!(role, Role::Goal(_));
        if known < self.origins.next_idx() {
            // The two sides share one table, so that they meet where they come to the same set.
            if is_goal(self.role(known)) != is_goal(role) && self.solution.is_none() {
                let new = self.store(role, head, arguments)?;
                self.solution = Some(if is_goal(role) { (known, new) } else { (new, known) });
            }
            return Ok(());
        }
        let id = self.store(role, head, arguments)?;
        if is_goal(role) {
            self.goals.push(id);
            return self.look_up(id);
        }
        let size = atom_count(cells);
        if self.join_antichain(id, size)? {
            self.signatures.push(id);
            self.index.add(id, cells, size > self.rows, self.memory)?;
            let common =
                cells.iter().map(|&(slot, mask)| (slot, mask & mask_of(self.cells(ROOT), slot)));
            if self.automata.has_every_row(common) {
                self.solution = Some((id, ROOT));
            }
        }
        Ok(())
    }

    /// Gives whether the new signature is maximal.
    fn join_antichain(&mut self, id: SignatureId, size: u32) -> Budgeted<bool> {
        let Self { cells, maximal, origins, .. } = self;
        let others = maximal.iter().filter(|(other, _)| **other != size);
        self.memory.charge(others.map(|(_, all)| 2 + all.len()).sum::<usize>() / 4, 0)?;
        let mut larger = maximal.range(size + 1..).flat_map(|(_, all)| all);
        if larger.any(|other| includes(cells.get(*other), cells.get(id))) {
            origins[id].role = Role::Subsumed;
            return Ok(false);
        }
        for (_, smaller) in maximal.range_mut(..size) {
            let included =
                smaller.extract_if(.., |other| includes(cells.get(id), cells.get(*other)));
            included.for_each(|other| origins[other].role = Role::Subsumed);
        }
        maximal.entry(size).or_default().push(id);
        Ok(true)
    }

    fn look_up(&mut self, goal: SignatureId) -> Budgeted<()> {
        let cells = self.cells.get(goal);
        if self.solution.is_none() && (self.index.has_choices || atom_count(cells) > self.rows) {
            let signature = self.index.meeting(cells, self.automata, self.memory)?;
            self.solution = signature.map(|signature| (signature, goal));
        }
        Ok(())
    }

    /// Looks every goal up again, if the signatures have doubled since.
    pub(super) fn review_goals(&mut self) -> Budgeted<()> {
        if self.index.len() >= 2 * self.indexed {
            self.indexed = self.index.len().max(1);
            self.memory.charge(self.goals.len() / 2, 0)?;
            (0..self.goals.len()).try_for_each(|at| self.look_up(self.goals[at]))?;
        }
        Ok(())
    }

    /// The term of a signature, inside the applications that lead from the root to a goal.
    pub(super) fn term(
        &self,
        (signature, mut goal): (SignatureId, SignatureId),
        space: &SearchSpace<'_, '_>,
    ) -> Budgeted<Term> {
        self.memory.charge(self.origins.len() / 4, 5 * self.origins.len())?;
        let mut is_used: IndexVec<SignatureId, bool> = index_vec![false; self.origins.len()];
        (is_used[signature], is_used[goal]) = (true, true);
        for id in self.origins.indices().rev() {
            if is_used[id] {
                self.arguments(id).iter().for_each(|argument| is_used[*argument] = true);
            }
        }
        // Only the binders of a premise matter to a solution.
        let premise = Premise { binders: NO_BINDERS, ..space.root };
        let (mut solutions, mut made) = (Solutions::default(), FxHashMap::default());
        for (id, origin) in self.origins.iter_enumerated() {
            if is_used[id] && !matches!(origin.role, Role::Goal(_)) {
                let arguments = self.arguments(id).iter().map(|argument| (premise, made[argument]));
                let solution = solutions.apply(origin.head, arguments, space)?;
                made.insert(id, solution);
            }
        }
        let mut whole = made[&signature];
        while let Role::Goal(hole) = self.role(goal)
            && goal != ROOT
        {
            let (hole, arguments) = (hole as usize, self.arguments(goal));
            let filled = arguments.iter().enumerate();
            let filled =
                filled.map(|(at, id)| (premise, if at == hole { whole } else { made[id] }));
            whole = solutions.apply(self.origins[goal].head, filled, space)?;
            goal = arguments[hole];
        }
        solutions.term(whole, space)
    }
}
