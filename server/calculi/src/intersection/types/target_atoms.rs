//! Target atoms: those that a type's paths end in, as `b` and `d` for `(a -> b) & (c -> d)`. A
//! constructor path counts as an atom.
//!
//! They index large intersections: only a conjunct with a target at or below an atom can help to reach it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Set, Ty, TypeNode, Types, View};
use crate::intersection::Mode;
use crate::{AtomOrder, Budget, Budgeted, Name};

/// An intersection of at most so many conjuncts is scanned, not indexed.
const MAX_UNINDEXED_CONJUNCTS: usize = 6;
/// The rarest is sought among so many conjuncts of a target.
const MAX_LOOKUPS: usize = 16;
/// Aliases can give a constructor exponentially many paths. Past so many, nothing is indexed.
const MAX_INDEXED_PATHS: u32 = 1 << 18;

#[derive(Default)]
pub(super) struct Cache {
    target_atoms: FxHashMap<Ty, Set>,
    below: FxHashMap<Ty, Set>,
    indexed: FxHashSet<Ty>,
    /// The conjuncts of an indexed intersection that end in an atom.
    ending: FxHashMap<(Ty, Ty), Set>,
}

type Direction = fn(&AtomOrder, &Name, &Budget) -> Budgeted<Vec<Name>>;

impl Types<'_> {
    /// The atom that every path ends in, if they all end in the same.
    pub(in crate::intersection) fn sole_target_atom(&self, ty: Ty) -> Option<Ty> {
        self.entry(ty).sole_target_atom
    }

    /// The atoms that some path ends in.
    pub(in crate::intersection) fn target_atoms(&mut self, ty: Ty) -> Budgeted<Set> {
        if let Some(end) = self.sole_target_atom(ty) {
            return Ok(Set::One(end));
        }
        if let Some(known) = self.index.target_atoms.get(&ty) {
            return Ok(known.clone());
        }
        let (mut pending, mut seen, mut ends) = (vec![ty], FxHashSet::default(), Vec::new());
        while let Some(part) = pending.pop() {
            self.budget.spend(1)?;
            match (self.sole_target_atom(part), self.view(part)) {
                (Some(end), _) => ends.push(end),
                (None, View::Arrow(_, to)) => pending.push(to),
                (None, View::Meet) if part == ty || seen.insert(part) => {
                    pending.extend_from_slice(&self.conjuncts(part));
                }
                (None, View::Meet | View::Top) => {}
                (None, View::Constructor) => ends.extend_from_slice(&self.paths(part)?),
                (None, View::Atom) => ends.push(part),
            }
        }
        self.memory.charge(2, 64 + 4 * ends.len())?;
        Ok(self.index.target_atoms.entry(ty).or_insert(Set::new(ends)).clone())
    }

    fn is_ordered(&self) -> bool {
        self.mode.has_subtyping() && !self.order.atoms().is_empty()
    }

    /// An atom and those below it.
    pub(in crate::intersection) fn below(&mut self, atom: Ty) -> Budgeted<Set> {
        if self.view(atom) == View::Constructor {
            return self.paths_below(atom);
        }
        if !self.is_ordered() {
            return Ok(Set::One(atom));
        }
        if let Some(known) = self.index.below.get(&atom) {
            return Ok(known.clone());
        }
        let below = self.related(atom, AtomOrder::down_from)?;
        self.memory.charge(1, 64 + 4 * below.len())?;
        self.index.below.insert(atom, below.clone());
        Ok(below)
    }

    /// An atom and those above it.
    pub(in crate::intersection) fn above(&mut self, atom: Ty) -> Budgeted<Set> {
        if self.view(atom) == View::Constructor {
            return self.paths_above(atom);
        }
        if self.is_ordered() { self.related(atom, AtomOrder::up_from) } else { Ok(Set::One(atom)) }
    }

    fn related(&mut self, atom: Ty, direction: Direction) -> Budgeted<Set> {
        let names = direction(self.order, self.name(atom), self.budget)?;
        Ok(Set::new(names.iter().map(|name| self.atom(name)).collect::<Budgeted<_>>()?))
    }

    /// Conjuncts of `ty`, among them all that can help to reach `target`.
    pub(in crate::intersection) fn candidates_for(&mut self, ty: Ty, target: Ty) -> Budgeted<Set> {
        let conjuncts = self.conjuncts(ty);
        let is_worth_indexing = self.is_wide(ty)
            && (self.mode != Mode::Bcd || self.entry(ty).path_count <= MAX_INDEXED_PATHS);
        let Some(end) = self.sole_target_atom(target).filter(|_| is_worth_indexing) else {
            return Ok(conjuncts);
        };
        if !self.index.indexed.contains(&ty) {
            self.index_conjuncts(ty)?;
        }
        let below = self.below(end)?;
        let mut found = below.iter().filter_map(|atom| self.index.ending.get(&(ty, *atom)));
        if below.len() == 1
            && let Some(only) = found.next()
        {
            return Ok(only.clone());
        }
        let found: Vec<Ty> = found.flat_map(|set| set.iter().copied()).collect();
        self.budget.spend(below.len() + found.len())?;
        Ok(Set::new(found))
    }

    /// Conjuncts of `ty`, among them all that can reach the whole of `target` alone. Each has every
    /// target atom, so the rarest is looked up.
    pub(in crate::intersection) fn sole_candidates_for(
        &mut self,
        ty: Ty,
        target: Ty,
    ) -> Budgeted<Set> {
        if self.sole_target_atom(target).is_some() || !self.is_wide(ty) {
            return self.candidates_for(ty, target);
        }
        let mut fewest = self.conjuncts(ty);
        for &conjunct in self.conjuncts(target).iter().take(MAX_LOOKUPS) {
            self.budget.spend(1)?;
            fewest =
                std::cmp::min_by_key(fewest, self.candidates_for(ty, conjunct)?, |set| set.len());
        }
        Ok(fewest)
    }

    /// Whether the type is an intersection of so many that they are indexed.
    pub(in crate::intersection) fn is_wide(&self, ty: Ty) -> bool {
        matches!(&self.entry(ty).node, TypeNode::Meet(parts) if parts.len() > MAX_UNINDEXED_CONJUNCTS)
    }

    fn index_conjuncts(&mut self, meet: Ty) -> Budgeted<()> {
        let mut pairs = Vec::new();
        for &conjunct in self.conjuncts(meet).iter() {
            let ends = self.target_atoms(conjunct)?;
            self.memory.charge(2 * ends.len(), 48 * ends.len())?;
            pairs.extend(ends.iter().map(|end| (*end, conjunct)));
        }
        pairs.sort_unstable();
        for group in pairs.chunk_by(|left, right| left.0 == right.0) {
            let conjuncts = Set::new(group.iter().map(|(_, conjunct)| *conjunct).collect());
            self.index.ending.insert((meet, group[0].0), conjuncts);
        }
        self.index.indexed.insert(meet);
        Ok(())
    }
}
