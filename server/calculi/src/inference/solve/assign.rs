//! Backtracking search that maintains arc consistency, with last-conflict ordering: step 5.
//!
//! Each variable has a domain of atoms. An inequality `s <: t` keeps in the domain of `t` only what
//! is above some value of `s`, and the other way round.
//!
//! ```text
//! Int <: s,  s <: t,  t <: Int        t is {Int} by the last, and then s is {Int} by the second
//! ```
//!
//! In a lattice the solutions of `s <: t` are closed under meets, so consistent domains always hold
//! a solution: a bad value fails at once, and the search is polynomial. In other orders the problem
//! is NP-complete. There the variables that failed last are tried first, so that a small conflict
//! is not met again under every choice that has nothing to do with it.

use fixedbitset::FixedBitSet;
use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::AtomicProblem;
use super::polarity::{Occurrences, Polarity};
use super::shapes::ClassShape;
use crate::base::ids::id_types;
use crate::inference::atoms::{Atom, Atoms, Component, Down, Up};
use crate::inference::store::{Ty, TyKind};
use crate::{Budget, Budgeted};

id_types! {
    /// A [`Leaf`].
    struct LeafId;
    /// A [`Table`].
    pub(super) struct TableId;
}

/// A table constraint: the variables of the columns must take the atoms of one row.
pub(super) struct Table {
    pub(super) rows: usize,
    pub(super) columns: Vec<(Ty, Vec<Atom>)>,
}

/// A solution that favours large values for negative variables, and then small ones for the rest.
pub(super) fn assign(
    atoms: &Atoms,
    atomic: &AtomicProblem,
    occurrences: &Occurrences,
) -> Budgeted<Option<FxHashMap<Ty, Atom>>> {
    let mut search = AtomSearch {
        atoms,
        atomic,
        leaves: IndexVec::new(),
        ids: FxHashMap::default(),
        changed: Vec::new(),
        trail: Vec::new(),
        budget: atomic.store.budget,
    };
    for &(lower, upper) in &atomic.edges {
        if let (TyKind::Atom(lower), TyKind::Atom(upper)) =
            (atomic.store.kind(lower), atomic.store.kind(upper))
        {
            if !atoms.is_below(lower, upper)? {
                return Ok(None);
            }
        } else if let Some((lower, upper)) = search.leaf(lower)?.zip(search.leaf(upper)?) {
            search.leaves[lower].neighbours[Up as usize].push(upper);
            search.leaves[upper].neighbours[Down as usize].push(lower);
        }
    }
    for (position, table) in atomic.tables.iter_enumerated() {
        for &(ty, _) in &table.columns {
            if let Some(leaf) = search.leaf(ty)? {
                search.leaves[leaf].tables.push(position);
                search.changed.push(leaf);
            }
        }
    }
    if !search.run(occurrences)? {
        return Ok(None);
    }
    let value = |leaf: &Leaf| Some((leaf.ty, leaf.component.member(leaf.domain.minimum()?)));
    Ok(search.leaves.iter().map(value).collect())
}

/// An atom or a variable, with the atoms that it may still be.
struct Leaf {
    ty: Ty,
    component: Component,
    domain: FixedBitSet,
    neighbours: [Vec<LeafId>; 2],
    tables: Vec<TableId>,
}

/// A value that was tried, and how to take it back.
struct Guess {
    leaf: LeafId,
    /// Its position in the leaf's component.
    value: usize,
    /// The length of the trail before it.
    trail: usize,
    /// How many leaves of the static order had their values before it.
    cursor: usize,
}

struct AtomSearch<'a, 'b> {
    atoms: &'b Atoms<'a>,
    atomic: &'b AtomicProblem<'b>,
    leaves: IndexVec<LeafId, Leaf>,
    ids: FxHashMap<Ty, LeafId>,
    /// The propagation queue: leaves whose domain has shrunk since their neighbours were revised.
    changed: Vec<LeafId>,
    /// Earlier domains, for backtracking.
    trail: Vec<(LeafId, FixedBitSet)>,
    budget: &'b Budget,
}

impl AtomSearch<'_, '_> {
    /// The leaf of `ty`, or `None` if no atom bounds it. Such variables are solved by being equal.
    fn leaf(&mut self, ty: Ty) -> Budgeted<Option<LeafId>> {
        let ClassShape::Atom(relative) = self.atomic.shapes.of(ty) else { return Ok(None) };
        self.budget.spend(2)?;
        if let Some(&known) = self.ids.get(&ty) {
            return Ok(Some(known));
        }
        let (component, position) = (self.atoms.component(relative), self.leaves.next_idx());
        self.budget.spend(10 + component.len() / 64)?;
        let mut domain = FixedBitSet::with_capacity(component.len());
        if let TyKind::Atom(atom) = self.atomic.store.kind(ty) {
            domain.insert(component.position(atom));
            self.changed.push(position);
        } else {
            domain.insert_range(..);
        }
        self.leaves.push(Leaf {
            ty,
            component,
            domain,
            neighbours: [vec![], vec![]],
            tables: vec![],
        });
        self.ids.insert(ty, position);
        Ok(Some(position))
    }

    fn run(&mut self, occurrences: &Occurrences) -> Budgeted<bool> {
        let occurs = |leaf: &Leaf, polarity| occurrences.count(leaf.ty, polarity) > 0;
        let mut order: Vec<LeafId> = self.leaves.indices().collect();
        order.sort_by_key(|&leaf| {
            [Polarity::Negative, Polarity::Positive].map(|side| !occurs(&self.leaves[leaf], side))
        });
        let (mut guesses, mut failed, mut cursor) = (Vec::<Guess>::new(), Vec::new(), 0);
        loop {
            while !self.propagate()? {
                let Some(guess) = guesses.pop() else { return Ok(false) };
                for (leaf, domain) in self.trail.drain(guess.trail..).rev() {
                    self.leaves[leaf].domain = domain;
                }
                cursor = guess.cursor;
                failed.retain(|&leaf| leaf != guess.leaf);
                failed.push(guess.leaf);
                let mut others = self.leaves[guess.leaf].domain.clone();
                others.remove(guess.value);
                self.changed.clear();
                self.budget.spend(failed.len() / 16)?;
                self.narrow(guess.leaf, &others)?;
            }
            let is_open = |leaf: &&LeafId| self.leaves[**leaf].domain.count_ones(..) > 1;
            cursor += order[cursor..].iter().take_while(|leaf| !is_open(leaf)).count();
            self.budget.spend(2 + failed.len() / 4)?;
            let Some(&leaf) = failed.iter().rfind(is_open).or(order.get(cursor)) else {
                return Ok(true);
            };
            let open = &self.leaves[leaf];
            let is_negative = occurs(open, Polarity::Negative);
            let value = if is_negative { open.domain.maximum() } else { open.domain.minimum() };
            let value = value.expect("an open domain is not empty");
            guesses.push(Guess { leaf, value, trail: self.trail.len(), cursor });
            self.narrow(leaf, &open.component.only(open.component.member(value)))?;
        }
    }

    /// Keeps only the values of `leaf` that are `allowed`, and tells whether any is left.
    fn narrow(&mut self, leaf: LeafId, allowed: &FixedBitSet) -> Budgeted<bool> {
        self.budget.spend(1 + allowed.len() / 1024)?;
        let domain = &mut self.leaves[leaf].domain;
        if !domain.is_subset(allowed) {
            self.budget.spend(3 + allowed.len() / 64)?;
            self.trail.push((leaf, domain.clone()));
            domain.intersect_with(allowed);
            self.changed.push(leaf);
        }
        Ok(!domain.is_clear())
    }

    fn propagate(&mut self) -> Budgeted<bool> {
        while let Some(leaf) = self.changed.pop() {
            for direction in [Up, Down] {
                let Leaf { component, domain, neighbours, .. } = &self.leaves[leaf];
                let count = neighbours[direction as usize].len();
                if count == 0 {
                    continue;
                }
                let allowed = self.atoms.closure(*component, domain, direction)?;
                for next in 0..count {
                    let neighbour = self.leaves[leaf].neighbours[direction as usize][next];
                    if !self.narrow(neighbour, &allowed)? {
                        return Ok(false);
                    }
                }
            }
            for next in 0..self.leaves[leaf].tables.len() {
                if !self.revise(&self.atomic.tables[self.leaves[leaf].tables[next]])? {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// Narrows each column to the values of the rows that are still possible.
    fn revise(&mut self, table: &Table) -> Budgeted<bool> {
        self.budget.spend((2 + table.rows / 4) * table.columns.len())?;
        let mut rows: Vec<usize> = (0..table.rows).collect();
        for (ty, values) in &table.columns {
            let Leaf { component, domain, .. } = &self.leaves[self.ids[ty]];
            rows.retain(|&row| domain.contains(component.position(values[row])));
        }
        for (ty, values) in &table.columns {
            let leaf = self.ids[ty];
            let component = self.leaves[leaf].component;
            let mut allowed = FixedBitSet::with_capacity(component.len());
            allowed.extend(rows.iter().map(|&row| component.position(values[row])));
            if !self.narrow(leaf, &allowed)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
