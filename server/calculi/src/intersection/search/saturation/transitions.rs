//! The heads whose arguments are atoms, as the transitions of one tree automaton for each row.
//!
//! Rows that share a transition are served by one machine word. A *set* has atoms in each row, and is
//! stored as the sorted list of its *slots*, each with the mask of the rows that have it. A slot is an
//! atom in a block of 32 rows.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::intersection::search::ids::ColumnId;
use crate::intersection::search::space::{SearchSpace, Subgoal};
use crate::intersection::types::{Ty, Types};
use crate::{Budgeted, MemoryReservation};

const BLOCK_ROWS: usize = 32;

/// A slot, and a mask that is not zero.
pub(super) type Cell = (u32, u32);

/// A head with so many arguments.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Operator {
    pub(super) head: ColumnId,
    pub(super) arity: u32,
    /// Its arguments are numbered from here on, among those of all operators.
    pub(super) first_argument: u32,
}

/// What follows from one slot of the set at one argument.
struct Transition {
    mask: u32,
    /// The slots that the other arguments must have, each after its position.
    needs: Box<[(u32, u32)]>,
    result: u32,
}

/// The transitions from one slot at one argument.
struct Bundle {
    argument: u32,
    /// The rows that have any of them.
    mask: u32,
    transitions: Vec<Transition>,
}

/// For each slot, the transitions that start from it, in the order of the arguments.
#[derive(Default)]
pub(super) struct Table(Vec<Vec<Bundle>>);

pub(super) struct Automata {
    /// For each numbered argument, whose it is.
    pub(super) operators: Vec<Operator>,
    /// The heads that need no argument, with what they have.
    pub(super) constants: Vec<(ColumnId, Vec<Cell>)>,
    /// From what an argument has to what the application has.
    pub(super) forward: Table,
    /// From what would do for the application to what would do for one argument.
    pub(super) backward: Table,
    /// The atoms that would do in each row.
    pub(super) goal: Vec<Cell>,
    /// The slots of `Top`, which every term has, if it occurs.
    pub(super) top: Vec<Cell>,
    /// Whether every path of the context is among the transitions.
    pub(super) is_whole: bool,
    /// The slots of a block are consecutive.
    pub(super) block_of: Vec<u32>,
    /// The rows of each block.
    pub(super) blocks: Vec<u32>,
}

/// A path of a head in one block: the slots of each domain, and of the result.
type Path = (ColumnId, Vec<Vec<u32>>, u32);

impl Automata {
    /// There is a row for each of the subgoals, whose targets are atoms.
    pub(super) fn new(
        space: &mut SearchSpace<'_, '_>,
        subgoals: &[Subgoal],
        memory: &MemoryReservation<'_>,
    ) -> Budgeted<Self> {
        let (operators, constants, forward, backward, goal, top, block_of, blocks) =
            Default::default();
        let mut automata = Self {
            operators,
            constants,
            forward,
            backward,
            goal,
            top,
            is_whole: true,
            block_of,
            blocks,
        };
        let mut paths = BTreeMap::new();
        for block in subgoals.chunks(BLOCK_ROWS) {
            automata.read_block(space, block, &mut paths, memory)?;
        }
        automata.tabulate(paths, space.bottom, memory)?;
        Ok(automata)
    }

    fn read_block(
        &mut self,
        space: &mut SearchSpace<'_, '_>,
        block: &[Subgoal],
        paths: &mut BTreeMap<Path, u32>,
        memory: &MemoryReservation<'_>,
    ) -> Budgeted<()> {
        let (types, first) = (&mut space.cx.types, self.block_of.len() as u32);
        let (mut slots, mut goal) = (FxHashMap::default(), BTreeMap::new());
        let mut slot = |atom: Ty| {
            let fresh = first + slots.len() as u32;
            *slots.entry(atom).or_insert(fresh)
        };
        // The rows that give a head each type.
        let (mut rows, mut bit) = (BTreeMap::<_, u32>::new(), 0);
        for same in block.chunk_by(|one, other| one.row == other.row) {
            let mask = u32::MAX >> (BLOCK_ROWS - same.len()) << bit;
            memory.charge(2 * space.given.len(), 0)?;
            for head in space.given.indices() {
                *rows
                    .entry((head, space.columns.type_in(head, same[0].layout, same[0].row)))
                    .or_default() |= mask;
            }
            for subgoal in same {
                subgoal
                    .targets
                    .iter()
                    .for_each(|atom| *goal.entry(slot(*atom)).or_default() |= 1 << bit);
                bit += 1;
            }
        }
        for ((head, ty), mask) in rows {
            for &path in types.paths(ty)?.iter() {
                let Some((domains, end)) = first_order(path, types) else {
                    self.is_whole = false;
                    continue;
                };
                let domains: Vec<Vec<_>> = domains
                    .iter()
                    .map(|it| types.conjuncts(*it).iter().map(|it| slot(*it)).collect())
                    .collect();
                for &result in types.above(end)?.iter() {
                    memory.charge(6 + 2 * domains.len(), 96 + 48 * domains.len())?;
                    *paths.entry((head, domains.clone(), slot(result))).or_default() |= mask;
                }
            }
        }
        let all = u32::MAX >> (BLOCK_ROWS - block.len());
        if space.bottom.is_some() {
            self.top.push((slot(types.top()?), all));
        }
        self.goal.extend(goal);
        self.block_of.resize(first as usize + slots.len(), self.blocks.len() as u32);
        self.blocks.push(all);
        Ok(())
    }

    fn tabulate(
        &mut self,
        paths: BTreeMap<Path, u32>,
        bottom: Option<ColumnId>,
        memory: &MemoryReservation<'_>,
    ) -> Budgeted<()> {
        let mut frequency = vec![0_u32; self.block_of.len()];
        let domains = paths.keys().flat_map(|(_, domains, _)| domains.iter().flatten());
        domains.for_each(|slot| frequency[*slot as usize] += 1);
        let (mut constants, mut first_arguments) =
            (BTreeMap::<_, Vec<_>>::new(), FxHashMap::default());
        let [mut forward, mut backward] = [(); 2].map(|()| BTreeMap::<_, Vec<_>>::new());
        for ((head, domains, result), mask) in paths {
            if domains.is_empty() {
                // `Bot` comes first, so that it is the argument wherever any would do.
                constants.entry((Some(head) != bottom, head)).or_default().push((result, mask));
                continue;
            }
            let first_argument =
                *first_arguments.entry((head, domains.len())).or_insert_with(|| {
                    let (arity, first_argument) =
                        (domains.len() as u32, self.operators.len() as u32);
                    self.operators.extend(domains.iter().map(|_| Operator {
                        head,
                        arity,
                        first_argument,
                    }));
                    first_argument
                });
            let all = (0..)
                .zip(&domains)
                .flat_map(|(at, slots)| slots.iter().map(move |slot| (at, *slot)));
            let all: Vec<(u32, u32)> = all.collect();
            for (position, slots) in (0..).zip(&domains) {
                memory.charge(8 + all.len() / 2, 192 + 16 * all.len())?;
                // In `s & n7 -> …`, where many domains have `s`, the transition starts from `n7`.
                let rarest = slots.iter().copied().min_by_key(|slot| frequency[*slot as usize]);
                let start = rarest.expect("a domain has a conjunct");
                let needs: Box<[_]> =
                    all.iter().copied().filter(|it| *it != (position, start)).collect();
                let argument = first_argument + position;
                if slots.len() == 1 {
                    let transition = Transition { mask, needs: needs.clone(), result: start };
                    backward.entry((result, argument)).or_default().push(transition);
                }
                forward.entry((start, argument)).or_default().push(Transition {
                    mask,
                    needs,
                    result,
                });
            }
        }
        self.constants = constants.into_iter().map(|((_, head), cells)| (head, cells)).collect();
        for (table, entries) in [(&mut self.forward, forward), (&mut self.backward, backward)] {
            table.0.resize_with(self.block_of.len(), Vec::new);
            for ((slot, argument), transitions) in entries {
                let mask = transitions.iter().fold(0, |mask, transition| mask | transition.mask);
                table.0[slot as usize].push(Bundle { argument, mask, transitions });
            }
        }
        Ok(())
    }

    /// Whether the set has an atom in every row.
    pub(super) fn has_every_row(&self, cells: impl Iterator<Item = Cell>) -> bool {
        let (mut block, mut rows) = (0, 0);
        for (slot, mask) in cells {
            let own = self.block_of[slot as usize];
            if own != block {
                if own != block + 1 || rows != self.blocks[block as usize] {
                    return false;
                }
                (block, rows) = (own, 0);
            }
            rows |= mask;
        }
        block as usize + 1 == self.blocks.len() && rows == self.blocks[block as usize]
    }
}

/// The domains of a path and its last atom, if no domain has an arrow for a conjunct.
fn first_order(mut path: Ty, types: &Types<'_>) -> Option<(Vec<Ty>, Ty)> {
    let mut domains = Vec::new();
    while let Some((from, to)) = types.as_arrow(path) {
        if types.conjuncts(from).iter().any(|conjunct| types.as_arrow(*conjunct).is_some()) {
            return None;
        }
        domains.push(from);
        path = to;
    }
    Some((domains, path))
}

/// The rows in which a set has a slot.
#[inline]
pub(super) fn mask_of(set: &[Cell], slot: u32) -> u32 {
    set.binary_search_by_key(&slot, |(own, _)| *own).map_or(0, |at| set[at].1)
}

/// Gathers a mask of rows for each slot of a new set, or for each argument that a set might fit.
pub(super) struct Accumulator {
    masks: Vec<u32>,
    touched: Vec<u32>,
}

impl Accumulator {
    pub(super) fn new(slots: usize) -> Self {
        Self { masks: vec![0; slots], touched: Vec::new() }
    }

    #[inline]
    pub(super) fn add(&mut self, (slot, mask): Cell) {
        let known = &mut self.masks[slot as usize];
        if *known == 0 && mask != 0 {
            self.touched.push(slot);
        }
        *known |= mask;
    }

    /// Moves the set to `cells`.
    #[inline]
    pub(super) fn finish(&mut self, cells: &mut Vec<Cell>) {
        self.touched.sort_unstable();
        cells.clear();
        let masks = &mut self.masks;
        cells.extend(
            self.touched.drain(..).map(|slot| (slot, std::mem::take(&mut masks[slot as usize]))),
        );
    }
}

impl Table {
    /// Adds each argument that has a transition from a cell, with the rows in which it has one.
    /// Gives the number that were tried.
    #[inline]
    pub(super) fn arguments(&self, (slot, rows): Cell, result: &mut Accumulator) -> usize {
        let bundles = &self.0[slot as usize];
        bundles.iter().for_each(|bundle| result.add((bundle.argument, bundle.mask & rows)));
        bundles.len()
    }

    /// Adds what follows from `set` at an argument, and gives the number of transitions that were
    /// tried. `others` has the rows in which the argument at a position has a slot.
    #[inline]
    pub(super) fn follow(
        &self,
        argument: u32,
        set: &[Cell],
        others: impl Fn(u32, u32) -> u32,
        result: &mut Accumulator,
    ) -> usize {
        let mut tried = set.len();
        for &(slot, rows) in set {
            let bundles = &self.0[slot as usize];
            let Ok(at) = bundles.binary_search_by_key(&argument, |it| it.argument) else {
                continue;
            };
            tried += bundles[at].transitions.len();
            for transition in &bundles[at].transitions {
                let mut mask = rows & transition.mask;
                for &(position, slot) in &transition.needs {
                    if mask == 0 {
                        break;
                    }
                    mask &= others(position, slot);
                    tried += 1;
                }
                result.add((transition.result, mask));
            }
        }
        tried
    }
}
