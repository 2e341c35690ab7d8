//! An index that tells whether one atom is below another, mostly with no search.
//!
//! Atoms are numbered in the postorder of a depth-first search down from the maximal ones. So the
//! atoms that the search first met under `u` have the numbers from some `first` up to `u`, and all
//! atoms below `u` have numbers from some `lowest` up to `u`. In a tree or a chain the two intervals
//! are one. Elsewhere they prune a search.
//!
//! ```text
//! a <: c, b <: c, b <: d      a = 0, b = 1, c = 2 with first = 0, and d = 3 with first = 3, lowest = 1
//! ```

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{AtomOrder, Budget, Budgeted, Name};

#[derive(Clone, Debug)]
pub(crate) struct Reachability {
    numbers: FxHashMap<Name, u32>,
    atoms: Vec<IndexedAtom>,
    /// Declared atoms form no cycle, but hypotheses may. Then no number rules anything out.
    has_cycles: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct IndexedAtom {
    pub(crate) name: Name,
    /// The numbers of all atoms that some pairs connect it with.
    pub(crate) component: Range<u32>,
    pub(crate) above: Vec<u32>,
    pub(crate) below: Vec<u32>,
    first: u32,
    lowest: u32,
}

impl Reachability {
    /// It takes time linear in the order, and spends from no budget: questions share it, and none
    /// may depend on whether it was the first to ask.
    pub(crate) fn new(order: &AtomOrder) -> Self {
        let mut index =
            Self { numbers: FxHashMap::default(), atoms: Vec::new(), has_cycles: false };
        let mut entered = FxHashSet::default();
        for atom in order.atoms() {
            if entered.contains(atom) {
                continue;
            }
            let (start, mut members) = (index.len(), component(order, atom));
            members.sort_by_key(|atom| !order.just_above(atom).is_empty());
            members.into_iter().for_each(|root| index.number_from(root, order, &mut entered));
            let component = start..index.len();
            index.atoms[start as usize..]
                .iter_mut()
                .for_each(|it| it.component = component.clone());
        }
        for own in 0..index.len() {
            let name = &index.atom(own).name;
            let [above, below]: [Vec<u32>; 2] = [order.just_above(name), order.just_below(name)]
                .map(|names| names.iter().map(|name| index.numbers[name]).collect());
            index.has_cycles |= below.iter().any(|&lower| lower > own);
            let lowest = below.iter().map(|&lower| index.atom(lower).lowest).fold(own, u32::min);
            let atom = &mut index.atoms[own as usize];
            (atom.above, atom.below, atom.lowest) = (above, below, lowest);
        }
        index
    }

    fn number_from<'o>(
        &mut self,
        root: &'o Name,
        order: &'o AtomOrder,
        entered: &mut FxHashSet<&'o Name>,
    ) {
        let visit = |name, first| (name, first, order.just_below(name).iter());
        let mut path = Vec::from_iter(entered.insert(root).then(|| visit(root, self.len())));
        while let Some((name, first, below)) = path.last_mut() {
            if let Some(next) = below.find(|next| entered.insert(next)) {
                path.push(visit(next, self.len()));
                continue;
            }
            self.numbers.insert(name.clone(), self.len());
            let (name, first, (above, below)) = (name.clone(), *first, Default::default());
            self.atoms.push(IndexedAtom { name, component: 0..0, above, below, first, lowest: 0 });
            path.pop();
        }
    }

    /// How many atoms it numbers.
    pub(crate) fn len(&self) -> u32 {
        self.atoms.len() as u32
    }

    pub(crate) fn number(&self, name: &Name) -> Option<u32> {
        self.numbers.get(name).copied()
    }

    pub(crate) fn atom(&self, number: u32) -> &IndexedAtom {
        &self.atoms[number as usize]
    }

    pub(crate) fn is_below(&self, lower: u32, upper: u32, budget: &Budget) -> Budgeted<bool> {
        let is_sure = |atom: u32| (self.atom(atom).first..=atom).contains(&lower);
        let may_be =
            |atom: u32| self.has_cycles || (self.atom(atom).lowest..=atom).contains(&lower);
        budget.spend(1)?;
        if is_sure(upper) || !may_be(upper) {
            return Ok(is_sure(upper));
        }
        // Most other pairs are declared outright, and most atoms have few just above them.
        let above = &self.atom(lower).above;
        budget.spend(above.len() / 64)?;
        if above.contains(&upper) {
            return Ok(true);
        }
        let (mut pending, mut seen) = (vec![upper], FxHashSet::default());
        while let Some(atom) = pending.pop() {
            let below = &self.atom(atom).below;
            budget.spend(1 + below.len() / 8)?;
            if is_sure(atom) {
                return Ok(true);
            }
            pending.extend(below.iter().filter(|&&next| may_be(next) && seen.insert(next)));
        }
        Ok(false)
    }
}

/// `start`, and the atoms that pairs connect it with, nearest first.
fn component<'o>(order: &'o AtomOrder, start: &'o Name) -> Vec<&'o Name> {
    let (mut members, mut seen, mut done) = (vec![start], FxHashSet::from_iter([start]), 0);
    while let Some(&atom) = members.get(done) {
        let neighbours = order.just_above(atom).iter().chain(order.just_below(atom));
        members.extend(neighbours.filter(|next| seen.insert(next)));
        done += 1;
    }
    members
}
