//! Two tables that the search keeps its ids in.

use std::hash::{BuildHasher, Hash};

use hashbrown::HashTable;
use index_vec::{Idx, IndexVec};
use rustc_hash::FxBuildHasher;

use crate::{Budgeted, MemoryReservation};

/// Stores distinct slices end to end, and numbers them from 0 in order of arrival.
pub(super) struct SliceInterner<I, T> {
    items: Vec<T>,
    ends: Vec<u32>,
    /// Each slice's number and hash. With the hash at hand, growing the table reads no slice.
    table: HashTable<(I, u32)>,
}

impl<I, T> Default for SliceInterner<I, T> {
    fn default() -> Self {
        Self { items: Vec::new(), ends: Vec::new(), table: HashTable::new() }
    }
}

fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl<I: Idx, T: Copy + Eq + Hash> SliceInterner<I, T> {
    pub(super) fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub(super) fn get(&self, id: I) -> &[T] {
        let start = self.ends.get(id.index().wrapping_sub(1)).map_or(0, |end| *end as usize);
        &self.items[start..self.ends[id.index()] as usize]
    }

    pub(super) fn intern(&mut self, slice: &[T], memory: &MemoryReservation<'_>) -> Budgeted<I> {
        let hash = FxBuildHasher.hash_one(slice) as u32;
        let is_it = |&(id, other): &(I, u32)| other == hash && self.get(id) == slice;
        if let Some(&(id, _)) = self.table.find(spread(hash), is_it) {
            return memory.charge(1 + slice.len() / 16, 0).map(|()| id);
        }
        memory.charge(2 + slice.len() / 8, size_of_val(slice) + 24)?;
        let id = I::from_usize(self.ends.len());
        self.items.extend_from_slice(slice);
        self.ends.push(self.items.len() as u32);
        self.table.insert_unique(spread(hash), (id, hash), |&(_, hash)| spread(hash));
        Ok(id)
    }
}

/// A table by id, in which every entry starts as the same value.
pub(super) struct DefaultVec<I: Idx, T> {
    entries: IndexVec<I, T>,
    start: T,
}

impl<I: Idx, T: Copy> DefaultVec<I, T> {
    pub(super) fn new(start: T) -> Self {
        Self { entries: IndexVec::new(), start }
    }

    #[inline]
    pub(super) fn get(&self, at: I) -> T {
        self.entries.get(at).copied().unwrap_or(self.start)
    }

    /// Sets an entry, and gives what it was.
    #[inline]
    pub(super) fn set(&mut self, at: I, value: T) -> T {
        if self.entries.len() <= at.index() {
            self.entries.resize(at.index() + 1, self.start);
        }
        std::mem::replace(&mut self.entries[at], value)
    }
}
