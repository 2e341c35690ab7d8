//! Interned slices, stored end to end.

use std::hash::{BuildHasher, Hash};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::Budgeted;
use crate::MemoryReservation;

/// Numbers its slices from 0 in order of arrival.
pub(super) struct Pool<T> {
    items: Vec<T>,
    ends: Vec<u32>,
    /// Each slice's number and hash. With the hash at hand, growing the table reads no slice.
    table: HashTable<(u32, u32)>,
}

impl<T> Default for Pool<T> {
    fn default() -> Self {
        Self { items: Vec::new(), ends: Vec::new(), table: HashTable::new() }
    }
}

fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl<T: Copy + Eq + Hash> Pool<T> {
    pub(super) fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub(super) fn get(&self, id: u32) -> &[T] {
        let start = self.ends.get((id as usize).wrapping_sub(1)).map_or(0, |end| *end as usize);
        &self.items[start..self.ends[id as usize] as usize]
    }

    pub(super) fn intern(&mut self, slice: &[T], memory: &MemoryReservation<'_>) -> Budgeted<u32> {
        let hash = FxBuildHasher.hash_one(slice) as u32;
        let is_it = |&(id, other): &(u32, u32)| other == hash && self.get(id) == slice;
        if let Some(&(id, _)) = self.table.find(spread(hash), is_it) {
            return memory.charge(1 + slice.len() / 16, 0).map(|()| id);
        }
        memory.charge(2 + slice.len() / 8, size_of_val(slice) + 24)?;
        let id = self.ends.len() as u32;
        self.items.extend_from_slice(slice);
        self.ends.push(self.items.len() as u32);
        self.table.insert_unique(spread(hash), (id, hash), |&(_, hash)| spread(hash));
        Ok(id)
    }
}

/// A table by small numbers, in which every entry starts as the same value.
pub(super) struct Dense<T> {
    entries: Vec<T>,
    start: T,
}

impl<T: Copy> Dense<T> {
    pub(super) fn new(start: T) -> Self {
        Self { entries: Vec::new(), start }
    }

    #[inline]
    pub(super) fn get(&self, at: u32) -> T {
        self.entries.get(at as usize).copied().unwrap_or(self.start)
    }

    /// Sets an entry, and gives what it was.
    #[inline]
    pub(super) fn set(&mut self, at: u32, value: T) -> T {
        if self.entries.len() <= at as usize {
            self.entries.resize(at as usize + 1, self.start);
        }
        std::mem::replace(&mut self.entries[at as usize], value)
    }
}
