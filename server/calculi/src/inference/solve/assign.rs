//! Inequalities between atoms and variables, solved by search that maintains arc consistency.
//!
//! In a lattice the solutions of `s <: t` are closed under meets, so consistent domains always hold
//! a solution: a bad value fails at once, and the search is polynomial. In other orders the problem
//! is NP-complete. There the variables that failed last are tried first, so that a small conflict
//! is not met again under every choice that has nothing to do with it.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::Flat;
use super::polarity::{Occurrences, Polarity};
use super::shapes::Shape;
use crate::inference::atoms::{Atom, Atoms, Down, Family, Up};
use crate::inference::store::{Node, Ty};
use crate::{Budget, Budgeted};

/// The variables of the columns must take the atoms of one row.
pub(super) struct Table {
    pub(super) rows: usize,
    pub(super) columns: Vec<(Ty, Vec<Atom>)>,
}

/// A solution that favours large values for negative variables, and then small ones for the rest.
pub(super) fn assign(
    atoms: &Atoms,
    flat: &Flat,
    occurrences: &Occurrences,
) -> Budgeted<Option<FxHashMap<Ty, Atom>>> {
    let mut search = Search {
        atoms,
        flat,
        leaves: Vec::new(),
        positions: FxHashMap::default(),
        changed: Vec::new(),
        trail: Vec::new(),
        budget: flat.store.budget,
    };
    for &(lower, upper) in &flat.edges {
        if let (Node::Atom(lower), Node::Atom(upper)) =
            (flat.store.node(lower), flat.store.node(upper))
        {
            if !atoms.is_below(lower, upper)? {
                return Ok(None);
            }
        } else if let Some((lower, upper)) = search.leaf(lower)?.zip(search.leaf(upper)?) {
            search.leaves[lower].neighbours[Up as usize].push(upper);
            search.leaves[upper].neighbours[Down as usize].push(lower);
        }
    }
    for (position, table) in flat.tables.iter().enumerate() {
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
    let value = |leaf: &Leaf| Some((leaf.ty, leaf.family.member(leaf.domain.minimum()?)));
    Ok(search.leaves.iter().map(value).collect())
}

struct Leaf {
    ty: Ty,
    family: Family,
    domain: FixedBitSet,
    neighbours: [Vec<usize>; 2],
    tables: Vec<usize>,
}

/// A value that was tried, and how to take it back.
struct Guess {
    leaf: usize,
    value: usize,
    trail: usize,
    cursor: usize,
}

struct Search<'a, 'b> {
    atoms: &'b Atoms<'a>,
    flat: &'b Flat<'b>,
    leaves: Vec<Leaf>,
    positions: FxHashMap<Ty, usize>,
    /// The leaves whose neighbours have yet to hear that their domain shrank.
    changed: Vec<usize>,
    trail: Vec<(usize, FixedBitSet)>,
    budget: &'b Budget,
}

impl Search<'_, '_> {
    /// `None` for a leaf of unknown shape: all that it is compared with can equal it.
    fn leaf(&mut self, ty: Ty) -> Budgeted<Option<usize>> {
        let Shape::Atom(relative) = self.flat.shapes.of(ty) else { return Ok(None) };
        self.budget.spend(2)?;
        if let Some(&known) = self.positions.get(&ty) {
            return Ok(Some(known));
        }
        let (family, position) = (self.atoms.family(relative), self.leaves.len());
        self.budget.spend(10 + family.len() / 64)?;
        let mut domain = FixedBitSet::with_capacity(family.len());
        if let Node::Atom(atom) = self.flat.store.node(ty) {
            domain.insert(family.position(atom));
            self.changed.push(position);
        } else {
            domain.insert_range(..);
        }
        self.leaves.push(Leaf { ty, family, domain, neighbours: [vec![], vec![]], tables: vec![] });
        self.positions.insert(ty, position);
        Ok(Some(position))
    }

    fn run(&mut self, occurrences: &Occurrences) -> Budgeted<bool> {
        let occurs = |leaf: &Leaf, polarity| occurrences.count(leaf.ty, polarity) > 0;
        let mut order: Vec<usize> = (0..self.leaves.len()).collect();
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
            let is_open = |leaf: &&usize| self.leaves[**leaf].domain.count_ones(..) > 1;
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
            self.narrow(leaf, &open.family.only(open.family.member(value)))?;
        }
    }

    /// Keeps only the values of `leaf` that are `allowed`, and tells whether any is left.
    fn narrow(&mut self, leaf: usize, allowed: &FixedBitSet) -> Budgeted<bool> {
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
                let Leaf { family, domain, neighbours, .. } = &self.leaves[leaf];
                let count = neighbours[direction as usize].len();
                if count == 0 {
                    continue;
                }
                let allowed = self.atoms.closure(*family, domain, direction)?;
                for next in 0..count {
                    let neighbour = self.leaves[leaf].neighbours[direction as usize][next];
                    if !self.narrow(neighbour, &allowed)? {
                        return Ok(false);
                    }
                }
            }
            for next in 0..self.leaves[leaf].tables.len() {
                if !self.revise(&self.flat.tables[self.leaves[leaf].tables[next]])? {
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
            let Leaf { family, domain, .. } = &self.leaves[self.positions[ty]];
            rows.retain(|&row| domain.contains(family.position(values[row])));
        }
        for (ty, values) in &table.columns {
            let leaf = self.positions[ty];
            let family = self.leaves[leaf].family;
            let mut allowed = FixedBitSet::with_capacity(family.len());
            allowed.extend(rows.iter().map(|&row| family.position(values[row])));
            if !self.narrow(leaf, &allowed)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
