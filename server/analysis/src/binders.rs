//! The binders around a part of an item, by name.

use std::hash::Hash;

use rustc_hash::FxHashMap;

/// So many of the outermost binders are searched one by one, which is quicker than hashing. Few
/// items have more.
const MAX_UNINDEXED: usize = 12;

/// A stack of binders, in which the latest of a name hides the others.
pub(crate) struct Binders<K, V> {
    /// Each with the position of the indexed binder that it hides.
    entries: Vec<(K, V, Option<usize>)>,
    latest: FxHashMap<K, usize>,
}

impl<K, V> Default for Binders<K, V> {
    fn default() -> Self {
        Self { entries: Vec::new(), latest: FxHashMap::default() }
    }
}

impl<K: Clone + Eq + Hash, V> Binders<K, V> {
    pub(crate) fn push(&mut self, name: K, value: V) {
        let position = self.entries.len();
        let hidden =
            (position >= MAX_UNINDEXED).then(|| self.latest.insert(name.clone(), position));
        self.entries.push((name, value, hidden.flatten()));
    }

    /// Ends the scope of the latest `count` binders.
    pub(crate) fn pop(&mut self, count: usize) {
        for _ in 0..count {
            let Some((name, _, hidden)) = self.entries.pop() else { return };
            match hidden {
                Some(position) => _ = self.latest.insert(name, position),
                None if self.entries.len() >= MAX_UNINDEXED => _ = self.latest.remove(&name),
                None => {}
            }
        }
    }

    pub(crate) fn get(&self, name: &K) -> Option<&V> {
        if let Some(&position) = self.latest.get(name) {
            return Some(&self.entries[position].1);
        }
        let unindexed = &self.entries[..self.entries.len().min(MAX_UNINDEXED)];
        unindexed.iter().rfind(|entry| entry.0 == *name).map(|entry| &entry.1)
    }

    /// The names, innermost first.
    pub(crate) fn names(&self) -> impl Iterator<Item = &K> {
        self.entries.iter().rev().map(|entry| &entry.0)
    }
}

#[cfg(test)]
mod tests {
    use super::Binders;

    #[test]
    fn the_latest_binder_hides_the_others_until_it_ends() {
        let mut binders = Binders::default();
        (0..40_usize).for_each(|depth| binders.push(depth % 7, depth));
        for depth in (0..40).rev() {
            for name in 0..8 {
                assert_eq!(binders.get(&name).copied(), (0..=depth).rfind(|it| it % 7 == name));
            }
            binders.pop(1);
        }
    }
}
