//! The declared order of atoms: the reflexive and transitive closure of some pairs, with no cycles.

use std::sync::{Arc, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

use super::reachability::Reachability;
use crate::{Budget, Budgeted, Name};

/// A finite partial order on atoms. An atom that it does not mention is comparable only with itself.
///
/// Clones share the pairs and their index, until one is changed.
#[derive(Clone, Debug, Default)]
pub struct AtomOrder {
    graph: Arc<Graph>,
    index: Arc<OnceLock<Reachability>>,
}

#[derive(Clone, Debug, Default)]
struct Graph {
    atoms: Vec<Name>,
    neighbours: FxHashMap<Name, Neighbours>,
}

#[derive(Clone, Debug, Default)]
struct Neighbours {
    above: Vec<Name>,
    below: Vec<Name>,
}

impl Graph {
    fn entry(&mut self, atom: &Name) -> &mut Neighbours {
        self.neighbours.entry(atom.clone()).or_insert_with(|| {
            self.atoms.push(atom.clone());
            Neighbours::default()
        })
    }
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
        let graph = self.graph_to_change();
        graph.entry(&lower).above.push(upper.clone());
        graph.entry(&upper).below.push(lower);
    }

    /// Takes back the pair that was added last, whose lower atom is `lower`.
    pub fn pop(&mut self, lower: &Name) {
        let graph = self.graph_to_change();
        let Some(upper) = graph.neighbours.get_mut(lower).and_then(|near| near.above.pop()) else {
            return;
        };
        graph.entry(&upper).below.pop();
        while let Some(atom) = graph.atoms.last()
            && let Neighbours { above, below } = &graph.neighbours[atom]
            && above.is_empty()
            && below.is_empty()
        {
            graph.neighbours.remove(atom);
            graph.atoms.pop();
        }
    }

    fn graph_to_change(&mut self) -> &mut Graph {
        match Arc::get_mut(&mut self.index) {
            Some(index) => drop(index.take()),
            None => self.index = Arc::default(),
        }
        Arc::make_mut(&mut self.graph)
    }

    pub(crate) fn index(&self) -> &Reachability {
        self.index.get_or_init(|| Reachability::new(self))
    }

    /// Whether some pair mentions `atom`.
    pub fn contains(&self, atom: &Name) -> bool {
        !(self.just_above(atom).is_empty() && self.just_below(atom).is_empty())
    }

    /// Whether `lower` is `upper` or below it.
    pub fn is_below(&self, lower: &Name, upper: &Name, budget: &Budget) -> Budgeted<bool> {
        match self.index().number(lower).zip(self.index().number(upper)) {
            Some((lower, upper)) => self.index().is_below(lower, upper, budget),
            None => Ok(lower == upper),
        }
    }

    /// The order of `atoms` alone. It compares every two of them.
    pub fn among<'n>(
        &self,
        atoms: impl IntoIterator<Item = &'n Name>,
        budget: &Budget,
    ) -> Budgeted<Self> {
        let (index, mut order) = (self.index(), Self::default());
        let mut numbers = Vec::from_iter(atoms.into_iter().filter_map(|name| index.number(name)));
        numbers.sort_unstable();
        numbers.dedup();
        for &upper in &numbers {
            for &lower in &numbers {
                if lower != upper && index.is_below(lower, upper, budget)? {
                    budget.spend(4)?;
                    order.push(index.atom(lower).name.clone(), index.atom(upper).name.clone());
                }
            }
        }
        Ok(order)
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

    /// The atoms that are comparable with another, in order of first mention.
    pub fn atoms(&self) -> &[Name] {
        &self.graph.atoms
    }

    /// The atoms that a pair puts above `atom`.
    pub fn just_above(&self, atom: &Name) -> &[Name] {
        self.graph.neighbours.get(atom).map_or(&[], |near| &near.above)
    }

    /// The atoms that a pair puts below `atom`.
    pub fn just_below(&self, atom: &Name) -> &[Name] {
        self.graph.neighbours.get(atom).map_or(&[], |near| &near.below)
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
            let atoms = self.graph.neighbours.get(atom).map_or(&[][..], next);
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
    use crate::lambda::testing::Random;

    #[test]
    fn the_index_agrees_with_a_walk() {
        let (budget, mut random) = (Budget::new(1 << 32), Random::new(1));
        let atoms: Vec<Name> = (0..12).map(|number| format!("a{number}").into()).collect();
        for round in 0..300 {
            let mut order = AtomOrder::default();
            for _ in 0..20 {
                let (lower, upper) = (random.pick(&atoms), random.pick(&atoms));
                // Hypotheses may form cycles.
                if round % 4 == 0 || !order.would_make_cycle(lower, upper) {
                    order.push(lower.clone(), upper.clone());
                }
                let part = order.among(&atoms[..5], &budget).unwrap();
                let start = random.below(atoms.len());
                let above = order.up_from(&atoms[start], &budget).unwrap();
                for (at, other) in atoms.iter().enumerate() {
                    let expected = Ok(above.contains(other));
                    assert_eq!(order.is_below(&atoms[start], other, &budget), expected);
                    assert!(
                        start.max(at) >= 5
                            || part.is_below(&atoms[start], other, &budget) == expected
                    );
                }
            }
        }
    }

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
