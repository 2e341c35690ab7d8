//! The atoms that one question mentions, numbered, with their order.

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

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

struct AtomEntry {
    name: Name,
    component: Component,
    neighbours: [Vec<Atom>; 2],
}

pub(super) struct Atoms<'a> {
    order: &'a AtomOrder,
    numbers: FxHashMap<Name, Atom>,
    entries: Vec<AtomEntry>,
    /// Declared atoms form no cycle, but hypotheses may, and then the numbering is not topological.
    has_cycles: bool,
    budget: &'a Budget,
}

impl<'a> Atoms<'a> {
    pub(super) fn new(order: &'a AtomOrder, budget: &'a Budget) -> Self {
        Self {
            order,
            numbers: FxHashMap::default(),
            entries: Vec::new(),
            has_cycles: false,
            budget,
        }
    }

    /// The atom of this name. The first of a component to be named has all of it numbered.
    pub(super) fn named(&mut self, name: &Name) -> Budgeted<Atom> {
        if let Some(&atom) = self.numbers.get(name) {
            return Ok(atom);
        }
        let (mut seen, mut members, mut pending) = (FxHashSet::default(), Vec::new(), vec![name]);
        while let Some(next) = pending.pop() {
            self.gather(next, &mut seen, &mut members, &mut pending)?;
        }
        let component = Component { first: self.entries.len() as u32, len: members.len() as u32 };
        let numbered = members.iter().enumerate();
        self.numbers.extend(numbered.map(|(at, &name)| (name.clone(), component.member(at))));
        for name in members {
            let neighbours: [Vec<Atom>; 2] =
                [self.order.just_above(name), self.order.just_below(name)]
                    .map(|names| names.iter().map(|name| self.numbers[name]).collect());
            let own = self.entries.len() as u32;
            self.has_cycles |= neighbours[Down as usize].iter().any(|lower| lower.0 > own);
            self.entries.push(AtomEntry { name: name.clone(), component, neighbours });
        }
        Ok(self.numbers[name])
    }

    /// A depth-first topological sort: adds to `members` the atoms below `name`, and then `name`.
    /// The atoms above it go to `pending`.
    fn gather<'n>(
        &self,
        name: &'n Name,
        seen: &mut FxHashSet<&'n Name>,
        members: &mut Vec<&'n Name>,
        pending: &mut Vec<&'n Name>,
    ) -> Budgeted<()>
    where
        'a: 'n,
    {
        self.budget.spend(3)?;
        if seen.insert(name) {
            for lower in self.order.just_below(name) {
                self.budget.descend(|| self.gather(lower, seen, members, pending))?;
            }
            members.push(name);
            pending.extend(self.order.just_above(name));
        }
        Ok(())
    }

    /// Whether the question or the order has an atom of this name.
    pub(super) fn knows(&self, name: &Name) -> bool {
        let is_ordered =
            !(self.order.just_above(name).is_empty() && self.order.just_below(name).is_empty());
        is_ordered || self.numbers.contains_key(name)
    }

    pub(super) fn name(&self, atom: Atom) -> &Name {
        &self.entries[atom.0 as usize].name
    }

    pub(super) fn component(&self, atom: Atom) -> Component {
        self.entries[atom.0 as usize].component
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
            let next = self.neighbours(component.member(position), direction);
            self.budget.spend(1 + next.len() / 8)?;
            let next = next.iter().map(|&atom| component.position(atom));
            pending.extend(next.filter(|&position| !reached.put(position)));
        }
        Ok(reached)
    }

    fn neighbours(&self, atom: Atom, direction: Direction) -> &[Atom] {
        &self.entries[atom.0 as usize].neighbours[direction as usize]
    }

    pub(super) fn is_below(&self, lower: Atom, upper: Atom) -> Budgeted<bool> {
        let component = self.component(lower);
        let is_numbered_higher = lower.0 > upper.0 && !self.has_cycles;
        if lower == upper || component != self.component(upper) || is_numbered_higher {
            return Ok(lower == upper);
        }
        // Most pairs are declared outright, and one of the two lists is short.
        let (above, below) = (self.neighbours(lower, Up), self.neighbours(upper, Down));
        let (near, other) = if above.len() < below.len() { (above, upper) } else { (below, lower) };
        self.budget.spend(1 + near.len() / 64)?;
        Ok(near.contains(&other)
            || self
                .closure(component, &component.only(lower), Up)?
                .contains(component.position(upper)))
    }
}
