//! Atoms by number: those of the order as its index has them, and then the question's others.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use crate::base::reachability::{IndexedAtom, Reachability};
use crate::{AtomOrder, Budget, Budgeted, Name};

/// A base type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Atom(u32);

/// A connected component of the order: atoms of different components are never comparable.
///
/// Its atoms have consecutive numbers in topological order, so a set of them is a set of positions.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Component {
    first: u32,
    len: u32,
}

impl Component {
    pub(super) fn len(self) -> usize {
        self.len as usize
    }

    pub(super) fn member(self, position: usize) -> Atom {
        Atom(self.first + position as u32)
    }

    pub(super) fn position(self, atom: Atom) -> usize {
        (atom.0 - self.first) as usize
    }

    /// The set of positions that holds only `atom`'s.
    pub(super) fn only(self, atom: Atom) -> FixedBitSet {
        let mut set = FixedBitSet::with_capacity(self.len());
        set.insert(self.position(atom));
        set
    }
}

/// Towards supertypes or towards subtypes. `as usize` indexes a pair of neighbour lists.
#[derive(Clone, Copy)]
pub(super) enum Direction {
    Up,
    Down,
}

pub(super) use Direction::{Down, Up};

impl Direction {
    pub(super) fn reversed(self) -> Self {
        match self {
            Up => Down,
            Down => Up,
        }
    }
}

pub(super) struct Atoms<'a> {
    ordered: &'a Reachability,
    /// The atoms that no pair mentions, each a component by itself.
    others: Vec<Name>,
    numbers: FxHashMap<Name, Atom>,
    budget: &'a Budget,
}

impl<'a> Atoms<'a> {
    pub(super) fn new(order: &'a AtomOrder, budget: &'a Budget) -> Self {
        Self { ordered: order.index(), others: Vec::new(), numbers: FxHashMap::default(), budget }
    }

    pub(super) fn named(&mut self, name: &Name) -> Budgeted<Atom> {
        if let Some(atom) = self.find(name) {
            return Ok(atom);
        }
        self.budget.spend(3)?;
        let atom = Atom(self.ordered.len() + self.others.len() as u32);
        self.others.push(name.clone());
        self.numbers.insert(name.clone(), atom);
        Ok(atom)
    }

    fn find(&self, name: &Name) -> Option<Atom> {
        self.ordered.number(name).map(Atom).or_else(|| self.numbers.get(name).copied())
    }

    /// Whether the question or the order has an atom of this name.
    pub(super) fn knows(&self, name: &Name) -> bool {
        self.find(name).is_some()
    }

    fn indexed(&self, atom: Atom) -> Option<&IndexedAtom> {
        (atom.0 < self.ordered.len()).then(|| self.ordered.atom(atom.0))
    }

    pub(super) fn name(&self, atom: Atom) -> &Name {
        let other = || &self.others[(atom.0 - self.ordered.len()) as usize];
        self.indexed(atom).map_or_else(other, |indexed| &indexed.name)
    }

    pub(super) fn component(&self, atom: Atom) -> Component {
        let numbers = self.indexed(atom).map_or(atom.0..atom.0 + 1, |it| it.component.clone());
        Component { first: numbers.start, len: numbers.end - numbers.start }
    }

    /// The positions in `set`, and all that can be reached from them in `direction`.
    pub(super) fn closure(
        &self,
        component: Component,
        set: &FixedBitSet,
        direction: Direction,
    ) -> Budgeted<FixedBitSet> {
        self.budget.spend(2 + component.len() / 1024)?;
        let mut reached = set.clone();
        let mut pending: Vec<usize> = set.ones().collect();
        while let Some(position) = pending.pop() {
            let next = match (self.indexed(component.member(position)), direction) {
                (Some(atom), Up) => &atom.above[..],
                (Some(atom), Down) => &atom.below[..],
                (None, _) => &[],
            };
            self.budget.spend(1 + next.len() / 8)?;
            let next = next.iter().map(|&atom| component.position(Atom(atom)));
            pending.extend(next.filter(|&position| !reached.put(position)));
        }
        Ok(reached)
    }

    pub(super) fn is_below(&self, lower: Atom, upper: Atom) -> Budgeted<bool> {
        if lower == upper || self.component(lower) != self.component(upper) {
            return Ok(lower == upper);
        }
        self.ordered.is_below(lower.0, upper.0, self.budget)
    }
}
