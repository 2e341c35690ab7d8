//! Rows and columns. A column is the type of a variable in each row, and variables with the same
//! column are interchangeable, so a context is a set of columns.
//!
//! Rows only ever split, when one row binds a variable at two types. A layout is the rows after some
//! splits. A column lives in the coarsest layout that can express it, so it has one name everywhere.
//!
//! The *index of heads* gives each subgoal a bit set of the columns with a path to its target. The
//! heads of a goal are the intersection of these sets.

use std::rc::Rc;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::ids::{ColumnId, HeadSetId, LayoutId};
use super::interner::SliceInterner;
use crate::intersection::types::{Ty, Types};
use crate::{Budgeted, MemoryReservation};

/// The layout of one row, where the assumptions live.
pub(super) const UNSPLIT: LayoutId = LayoutId::new(0);

#[derive(Default)]
pub(super) struct Columns {
    /// Layout `n + 1` is slice `n`: its parent, then the parent's row for each of its own.
    splits: SliceInterner<LayoutId, u32>,
    /// Each type comes with the layout, so that equal types in two layouts are two columns.
    cells: SliceInterner<ColumnId, (LayoutId, Ty)>,
    /// The index of heads: for a row and an atom, its columns with a path that ends there.
    endings: FxHashMap<(LayoutId, u32, Ty), HeadIndexEntry>,
    heads: IndexVec<HeadSetId, HeadSet>,
    /// How many columns are in the index.
    indexed: usize,
    /// Each column's types in the layout where it was last a head, if that is not its own.
    spread: FxHashMap<ColumnId, (LayoutId, Rc<[Ty]>)>,
    cursors: Vec<usize>,
}

#[derive(Default)]
struct HeadIndexEntry {
    columns: Vec<ColumnId>,
    /// The sets of heads that a new column of this kind joins.
    watchers: Vec<HeadSetId>,
}

/// A sparse bit set: the number and the bits of each word that has had a member, in order.
#[derive(Default)]
struct HeadSet(Vec<(u32, u64)>);

impl HeadSet {
    /// Adds a column that is not less than any member.
    fn push(&mut self, column: ColumnId) {
        let column = column.index() as u32;
        match self.0.last_mut() {
            Some((word, bits)) if *word == column / 64 => *bits |= 1 << (column % 64),
            _ => self.0.push((column / 64, 1 << (column % 64))),
        }
    }

    fn remove(&mut self, column: ColumnId) {
        let column = column.index() as u32;
        if let Ok(at) = self.0.binary_search_by_key(&(column / 64), |(word, _)| *word) {
            self.0[at].1 &= !(1 << (column % 64));
        }
    }

    /// Moves a cursor on to the first word from `number` on.
    #[inline]
    fn seek(&self, cursor: &mut usize, number: u32) -> Option<(u32, u64)> {
        let mut stride = 1;
        while self.0.get(*cursor)?.0 < number {
            let is_short = self.0.get(*cursor + stride).is_some_and(|(word, _)| *word <= number);
            *cursor += if is_short { stride } else { 1 };
            stride = if is_short { 2 * stride } else { 1 };
        }
        Some(self.0[*cursor])
    }
}

impl Columns {
    /// The id that the next new column will get.
    pub(super) fn next_id(&self) -> ColumnId {
        ColumnId::new(self.cells.len())
    }

    /// A layout's parent, and the parent's row for each of its own.
    #[inline]
    fn parent(&self, layout: LayoutId) -> Option<(LayoutId, &[u32])> {
        let (parent, origins) =
            self.splits.get(LayoutId::new(layout.index().checked_sub(1)?)).split_first()?;
        Some((LayoutId::new(*parent as usize), origins))
    }

    pub(super) fn rows(&self, layout: LayoutId) -> usize {
        self.parent(layout).map_or(1, |(_, origins)| origins.len())
    }

    /// The layout whose rows come from these rows of `parent`, which are in order and leave none out.
    pub(super) fn split(
        &mut self,
        parent: LayoutId,
        origins: &[u32],
        memory: &MemoryReservation<'_>,
    ) -> Budgeted<LayoutId> {
        if origins.len() == self.rows(parent) {
            return Ok(parent);
        }
        let split = self.splits.intern(&[&[parent.index() as u32], origins].concat(), memory)?;
        Ok(LayoutId::new(split.index() + 1))
    }

    /// A row, then the rows that it was split from.
    pub(super) fn lineage(
        &self,
        layout: LayoutId,
        row: u32,
    ) -> impl Iterator<Item = (LayoutId, u32)> {
        std::iter::successors(Some((layout, row)), |&(layout, row)| {
            self.parent(layout).map(|(parent, origins)| (parent, origins[row as usize]))
        })
    }

    /// The row of `coarser` that a row is, or was split from.
    pub(super) fn row_in(&self, coarser: LayoutId, layout: LayoutId, row: u32) -> u32 {
        let found = self.lineage(layout, row).find(|(layout, _)| *layout == coarser);
        found.map_or(0, |(_, row)| row)
    }

    pub(super) fn intern(
        &mut self,
        mut layout: LayoutId,
        mut types: Vec<Ty>,
        memory: &MemoryReservation<'_>,
    ) -> Budgeted<ColumnId> {
        while let Some((parent, origins)) = self.parent(layout) {
            memory.charge(1 + types.len() / 8, 0)?;
            let is_new = |row: usize| row == 0 || origins[row] != origins[row - 1];
            if (0..types.len()).any(|row| !is_new(row) && types[row] != types[row - 1]) {
                break;
            }
            types = (0..types.len()).filter(|row| is_new(*row)).map(|row| types[row]).collect();
            layout = parent;
        }
        let cells: Vec<_> = types.into_iter().map(|ty| (layout, ty)).collect();
        self.cells.intern(&cells, memory)
    }

    /// The coarsest layout that can express the column.
    pub(super) fn layout(&self, column: ColumnId) -> LayoutId {
        self.cells.get(column)[0].0
    }

    /// The column's type in a row of its own layout, or of one split from it.
    pub(super) fn type_in(&self, column: ColumnId, layout: LayoutId, row: u32) -> Ty {
        let cells = self.cells.get(column);
        if let [(_, only)] = cells {
            return *only;
        }
        cells[self.row_in(cells[0].0, layout, row) as usize].1
    }

    /// The column's type in each row of a layout, where looking them up one by one would be slow.
    pub(super) fn spread(
        &mut self,
        column: ColumnId,
        layout: LayoutId,
        memory: &MemoryReservation<'_>,
    ) -> Budgeted<Option<Rc<[Ty]>>> {
        if [UNSPLIT, layout].contains(&self.layout(column)) {
            return Ok(None);
        }
        if let Some((_, types)) = self.spread.get(&column).filter(|(last, _)| *last == layout) {
            return Ok(Some(types.clone()));
        }
        let rows = self.rows(layout);
        memory.charge(2 + rows * self.lineage(layout, 0).count() / 8, 4 * rows)?;
        let types: Rc<[Ty]> =
            (0..rows as u32).map(|row| self.type_in(column, layout, row)).collect();
        self.spread.insert(column, (layout, types.clone()));
        Ok(Some(types))
    }

    pub(super) fn types(&self, column: ColumnId) -> impl Iterator<Item = Ty> {
        self.cells.get(column).iter().map(|(_, ty)| *ty)
    }

    /// Brings the index up to date.
    pub(super) fn index(
        &mut self,
        types: &mut Types<'_>,
        memory: &MemoryReservation<'_>,
    ) -> Budgeted<()> {
        while self.indexed < self.cells.len() {
            let column = ColumnId::new(self.indexed);
            for (row, &(layout, ty)) in self.cells.get(column).iter().enumerate() {
                for &atom in types.target_atoms(ty)?.iter() {
                    let ending = self.endings.entry((layout, row as u32, atom)).or_default();
                    let bytes = if ending.columns.is_empty() { 160 } else { 8 };
                    memory.charge(
                        bytes / 40 + 1 + ending.watchers.len() / 4,
                        bytes + ending.watchers.len(),
                    )?;
                    ending.columns.push(column);
                    ending.watchers.iter().for_each(|heads| self.heads[*heads].push(column));
                }
            }
            self.indexed += 1;
        }
        Ok(())
    }

    /// A set that from now on holds the columns with a path to one of the atoms in a row.
    pub(super) fn watch(
        &mut self,
        layout: LayoutId,
        row: u32,
        atoms: &[Ty],
        memory: &MemoryReservation<'_>,
    ) -> Budgeted<HeadSetId> {
        let (id, mut members) = (self.heads.push(HeadSet::default()), Vec::new());
        for (layout, row) in self.lineage(layout, row).collect::<Vec<_>>() {
            for &atom in atoms {
                let ending = self.endings.entry((layout, row, atom)).or_default();
                let bytes = if ending.watchers.is_empty() { 128 } else { 8 };
                memory.charge(
                    1 + bytes / 32 + ending.columns.len() / 4,
                    bytes + 2 * ending.columns.len(),
                )?;
                members.extend_from_slice(&ending.columns);
                ending.watchers.push(id);
            }
        }
        members.sort_unstable();
        members.into_iter().for_each(|column| self.heads[id].push(column));
        Ok(id)
    }

    /// Takes a column out of a set, once it has turned out to be of no use there.
    pub(super) fn rule_out(&mut self, set: HeadSetId, column: ColumnId) {
        self.heads[set].remove(column);
    }

    /// Appends the columns that are in all the sets, and gives the steps that this took.
    ///
    /// The sets take turns to leap past the words that they lack.
    pub(super) fn common(&mut self, sets: &[HeadSetId], found: &mut Vec<ColumnId>) -> usize {
        self.cursors.clear();
        self.cursors.resize(sets.len(), 0);
        let (mut word, mut bits, mut agreed, mut probes) = (0, !0, 0, 0);
        for at in (0..sets.len()).cycle() {
            let Some((next, own)) = self.heads[sets[at]].seek(&mut self.cursors[at], word) else {
                break;
            };
            (bits, agreed) = if next == word { (bits & own, agreed + 1) } else { (own, 1) };
            word = next;
            probes += 1;
            if agreed == sets.len() || bits == 0 {
                while bits != 0 {
                    found.push(ColumnId::new((word * 64 + bits.trailing_zeros()) as usize));
                    bits &= bits - 1;
                    probes += 4;
                }
                (word, bits, agreed) = (word + 1, !0, 0);
            }
        }
        probes / 6
    }
}
