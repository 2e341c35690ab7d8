//! The declared order of atoms: the reflexive and transitive closure of some pairs, with no cycles.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Budget, Budgeted, Name};

/// A finite partial order on atoms. An atom that it does not mention is comparable only with itself.
#[derive(Clone, Debug, Default)]
pub struct AtomOrder {
    atoms: Vec<Name>,
    neighbours: FxHashMap<Name, Neighbours>,
}

#[derive(Clone, Debug, Default)]
struct Neighbours {
    above: Vec<Name>,
    below: Vec<Name>,
}

impl AtomOrder {
    /// The order that the pairs `(lower, upper)` generate.
    pub fn new(pairs: impl IntoIterator<Item = (Name, Name)>) -> Self {
        Self::default().with(pairs)
    }

    /// The order with more pairs.
    pub fn with(mut self, pairs: impl IntoIterator<Item = (Name, Name)>) -> Self {
        for (lower, upper) in pairs {
            self.entry(&lower).above.push(upper.clone());
            self.entry(&upper).below.push(lower);
        }
        self
    }

    fn entry(&mut self, atom: &Name) -> &mut Neighbours {
        self.neighbours.entry(atom.clone()).or_insert_with(|| {
            self.atoms.push(atom.clone());
            Neighbours::default()
        })
    }

    /// The atoms that are comparable with another, in order of first mention.
    pub fn atoms(&self) -> &[Name] {
        &self.atoms
    }

    /// The atoms that a pair puts above `atom`.
    pub fn just_above(&self, atom: &Name) -> &[Name] {
        self.neighbours.get(atom).map_or(&[], |near| &near.above)
    }

    /// The atoms that a pair puts below `atom`.
    pub fn just_below(&self, atom: &Name) -> &[Name] {
        self.neighbours.get(atom).map_or(&[], |near| &near.below)
    }

    /// `atom`, then every atom above it, nearest first.
    pub fn up_from(&self, atom: &Name, budget: &Budget) -> Budgeted<Vec<Name>> {
        self.reach(atom, |near| &near.above, budget)
    }

    /// `atom`, then every atom below it, nearest first.
    pub fn down_from(&self, atom: &Name, budget: &Budget) -> Budgeted<Vec<Name>> {
        self.reach(atom, |near| &near.below, budget)
    }

    fn reach(
        &self,
        start: &Name,
        next: fn(&Neighbours) -> &[Name],
        budget: &Budget,
    ) -> Budgeted<Vec<Name>> {
        let mut reached = vec![start.clone()];
        let mut seen = FxHashSet::default();
        let mut done = 0;
        while let Some(atom) = reached.get(done) {
            let atoms = self.neighbours.get(atom).map_or(&[][..], next);
            budget.spend(1 + atoms.len())?;
            reached.extend(atoms.iter().filter(|atom| seen.insert(*atom)).cloned());
            done += 1;
        }
        Ok(reached)
    }
}
