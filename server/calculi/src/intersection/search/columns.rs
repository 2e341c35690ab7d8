//! Rows and columns. A column is the type of a variable in each row, and variables with the same
//! column are interchangeable, so a context is a set of columns.
//!
//! Rows only ever split, when one row binds a variable at two types. A layout is the rows after some
//! splits. A column lives in the coarsest layout that can express it, so it has one name everywhere.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::pool::Pool;
use crate::Budgeted;
use crate::MemoryReservation;
use crate::intersection::types::{Ty, Types};

pub(super) type Column = u32;
pub(super) type Layout = u32;

/// The layout of one row, where the assumptions live.
pub(super) const UNSPLIT: Layout = 0;

#[derive(Default)]
pub(super) struct Columns {
    /// Layout `n + 1` is slice `n`: its parent, then the parent's row for each of its own.
    splits: Pool<u32>,
    /// Each type comes with the layout, so that equal types in two layouts are two columns.
    cells: Pool<(Layout, Ty)>,
    /// The index of heads: for a row and an atom, its columns with a path that ends there.
    endings: FxHashMap<(Layout, u32, Ty), Ending>,
    heads: Vec<Heads>,
    indexed: Column,
    /// Each column's types in the layout where it was last a head, if that is not its own.
    spread: FxHashMap<Column, (Layout, Rc<[Ty]>)>,
    cursors: Vec<usize>,
}

#[derive(Default)]
struct Ending {
    columns: Vec<Column>,
    /// The sets of heads that a new column of this kind joins.
    watchers: Vec<u32>,
}

/// A sparse bit set: the number and the bits of each word that has had a member, in order.
#[derive(Default)]
struct Heads(Vec<(u32, u64)>);

impl Heads {
    /// Adds a column that is not less than any member.
    fn push(&mut self, column: Column) {
        match self.0.last_mut() {
            Some((word, bits)) if *word == column / 64 => *bits |= 1 << (column % 64),
            _ => self.0.push((column / 64, 1 << (column % 64))),
        }
    }

    fn remove(&mut self, column: Column) {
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
    /// The number of columns so far.
    pub(super) fn len(&self) -> Column {
        self.cells.len() as Column
    }

    /// A layout's parent, and the parent's row for each of its own.
    #[inline]
    fn parent(&self, layout: Layout) -> Option<(Layout, &[u32])> {
        let (parent, origins) = self.splits.get(layout.checked_sub(1)?).split_first()?;
        Some((*parent, origins))
    }

    pub(super) fn rows(&self, layout: Layout) -> usize {
        self.parent(layout).map_or(1, |(_, origins)| origins.len())
    }

    /// The layout whose rows come from these rows of `parent`, which are in order and leave none out.
    pub(super) fn split(
        &mut self,
        parent: Layout,
        origins: &[u32],
        memory: &MemoryReservation<'_>,
    ) -> Budgeted<Layout> {
        if origins.len() == self.rows(parent) {
            return Ok(parent);
        }
        Ok(1 + self.splits.intern(&[&[parent], origins].concat(), memory)?)
    }

    /// A row, then the rows that it was split from.
    pub(super) fn lineage(&self, layout: Layout, row: u32) -> impl Iterator<Item = (Layout, u32)> {
        std::iter::successors(Some((layout, row)), |&(layout, row)| {
            self.parent(layout).map(|(parent, origins)| (parent, origins[row as usize]))
        })
    }

    pub(super) fn intern(
        &mut self,
        mut layout: Layout,
        mut types: Vec<Ty>,
        memory: &MemoryReservation<'_>,
    ) -> Budgeted<Column> {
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

    /// The column's type in a row of its own layout, or of one split from it.
    pub(super) fn type_in(&self, column: Column, layout: Layout, row: u32) -> Ty {
        let cells = self.cells.get(column);
        if let [(_, only)] = cells {
            return *only;
        }
        let home = self.lineage(layout, row).find(|(layout, _)| *layout == cells[0].0);
        cells[home.map_or(0, |(_, row)| row as usize)].1
    }

    /// The column's type in each row of a layout, where looking them up one by one would be slow.
    pub(super) fn spread(
        &mut self,
        column: Column,
        layout: Layout,
        memory: &MemoryReservation<'_>,
    ) -> Budgeted<Option<Rc<[Ty]>>> {
        if [UNSPLIT, layout].contains(&self.cells.get(column)[0].0) {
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

    pub(super) fn types(&self, column: Column) -> impl Iterator<Item = Ty> {
        self.cells.get(column).iter().map(|(_, ty)| *ty)
    }

    /// Brings the index up to date.
    pub(super) fn index(
        &mut self,
        types: &mut Types<'_>,
        memory: &MemoryReservation<'_>,
    ) -> Budgeted<()> {
        while self.indexed < self.len() {
            let column = self.indexed;
            for (row, &(layout, ty)) in self.cells.get(column).iter().enumerate() {
                for &atom in types.ends(ty)?.iter() {
                    let ending = self.endings.entry((layout, row as u32, atom)).or_default();
                    let bytes = if ending.columns.is_empty() { 160 } else { 8 };
                    memory.charge(
                        bytes / 40 + 1 + ending.watchers.len() / 4,
                        bytes + ending.watchers.len(),
                    )?;
                    ending.columns.push(column);
                    ending
                        .watchers
                        .iter()
                        .for_each(|heads| self.heads[*heads as usize].push(column));
                }
            }
            self.indexed += 1;
        }
        Ok(())
    }

    /// A set that from now on holds the columns with a path to one of the atoms in a row.
    pub(super) fn watch(
        &mut self,
        layout: Layout,
        row: u32,
        atoms: &[Ty],
        memory: &MemoryReservation<'_>,
    ) -> Budgeted<u32> {
        let (id, mut members) = (self.heads.len() as u32, Vec::new());
        self.heads.push(Heads::default());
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
        members.into_iter().for_each(|column| self.heads[id as usize].push(column));
        Ok(id)
    }

    /// Takes a column out of a set, once it has turned out to be of no use there.
    pub(super) fn rule_out(&mut self, set: u32, column: Column) {
        self.heads[set as usize].remove(column);
    }

    /// Appends the columns that are in all the sets, and gives the steps that this took.
    ///
    /// The sets take turns to leap past the words that they lack.
    pub(super) fn common(&mut self, sets: &[u32], found: &mut Vec<Column>) -> usize {
        self.cursors.clear();
        self.cursors.resize(sets.len(), 0);
        let (mut word, mut bits, mut agreed, mut probes) = (0, !0, 0, 0);
        for at in (0..sets.len()).cycle() {
            let Some((next, own)) = self.heads[sets[at] as usize].seek(&mut self.cursors[at], word)
            else {
                break;
            };
            (bits, agreed) = if next == word { (bits & own, agreed + 1) } else { (own, 1) };
            word = next;
            probes += 1;
            if agreed == sets.len() || bits == 0 {
                while bits != 0 {
                    found.push(word * 64 + bits.trailing_zeros());
                    bits &= bits - 1;
                    probes += 4;
                }
                (word, bits, agreed) = (word + 1, !0, 0);
            }
        }
        probes / 6
    }
}
