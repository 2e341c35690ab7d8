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
            self.push(lower, upper);
        }
        self
    }

    /// Adds a pair, which must not [make a cycle](Self::would_make_cycle).
    pub fn push(&mut self, lower: Name, upper: Name) {
        self.entry(&lower).above.push(upper.clone());
        self.entry(&upper).below.push(lower);
    }

    /// Takes back the pair that was added last, whose lower atom is `lower`.
    pub fn pop(&mut self, lower: &Name) {
        let Some(upper) = self.neighbours.get_mut(lower).and_then(|near| near.above.pop()) else {
            return;
        };
        self.entry(&upper).below.pop();
        while let Some(atom) = self.atoms.last()
            && self.just_above(atom).is_empty()
            && self.just_below(atom).is_empty()
        {
            self.neighbours.remove(atom);
            self.atoms.pop();
        }
    }

    /// Whether `upper` is `lower` or below it, so that `lower` can't be put below `upper`.
    pub fn would_make_cycle(&self, lower: &Name, upper: &Name) -> bool {
        // No path leads up to a minimal atom, so `atom a <: b` costs nothing while `a` is new.
        let mut pending = if self.just_below(lower).is_empty() { Vec::new() } else { vec![upper] };
        let mut seen = FxHashSet::default();
        while let Some(atom) = pending.pop() {
            pending.extend(self.just_above(atom).iter().filter(|&above| seen.insert(above)));
        }
        lower == upper || seen.contains(lower)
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cycle_is_foreseen_until_its_pair_is_taken_back() {
        let [a, b, c] = ["a", "b", "c"].map(Name::from);
        let mut order = AtomOrder::new([(a.clone(), b.clone()), (b.clone(), c.clone())]);
        assert!(order.would_make_cycle(&c, &a) && order.would_make_cycle(&a, &a));
        assert!(!order.would_make_cycle(&a, &c));
        order.pop(&b);
        assert!(!order.would_make_cycle(&c, &a) && order.would_make_cycle(&b, &a));
        assert_eq!(order.atoms(), [a, b]);
    }
}
