//! Finds a signature that meets a goal in every row, where the two are not equal.

use rustc_hash::FxHashMap;

use super::transitions::{Automata, Cell};
use crate::intersection::search::ids::SignatureId;
use crate::{Budgeted, MemoryReservation};

/// Only so many of the first signatures are looked at, since a lookup goes through them all.
const MAX_SIGNATURES: usize = 4096;

/// For each atom in each row, the bit set of the signatures that have it.
#[derive(Default)]
pub(super) struct SignatureIndex {
    signatures: Vec<SignatureId>,
    /// By slot and row.
    having: FxHashMap<(u32, u32), Vec<u64>>,
    /// Whether some signature has two atoms in one row.
    pub(super) has_choices: bool,
}

impl SignatureIndex {
    pub(super) fn len(&self) -> usize {
        self.signatures.len()
    }

    pub(super) fn add(
        &mut self,
        id: SignatureId,
        cells: &[Cell],
        has_choices: bool,
        memory: &MemoryReservation<'_>,
    ) -> Budgeted<()> {
        let position = self.len();
        if position == MAX_SIGNATURES {
            return Ok(());
        }
        self.signatures.push(id);
        self.has_choices |= has_choices;
        for &(slot, mask) in cells {
            for row in rows(mask) {
                let bits = self.having.entry((slot, row)).or_default();
                memory.charge(1, 8 * (position / 64 + 1 - bits.len()))?;
                bits.resize(position / 64 + 1, 0);
                bits[position / 64] |= 1 << (position % 64);
            }
        }
        Ok(())
    }

    /// The first signature that has one of the goal's atoms in each row.
    pub(super) fn meeting(
        &self,
        goal: &[Cell],
        automata: &Automata,
        memory: &MemoryReservation<'_>,
    ) -> Budgeted<Option<SignatureId>> {
        let words = self.len().div_ceil(64);
        let (mut left, mut in_row) = (vec![u64::MAX; words], vec![0; words]);
        let block_of = |(slot, _): &Cell| automata.block_of[*slot as usize];
        for cells in goal.chunk_by(|one, other| block_of(one) == block_of(other)) {
            for row in rows(automata.blocks[block_of(&cells[0]) as usize]) {
                in_row.fill(0);
                let atoms = cells.iter().filter(|(_, mask)| mask >> row & 1 == 1);
                for bits in atoms.filter_map(|(slot, _)| self.having.get(&(*slot, row))) {
                    memory.charge(1 + words / 48, 0)?;
                    in_row.iter_mut().zip(bits).for_each(|(known, bits)| *known |= bits);
                }
                left.iter_mut().zip(&in_row).for_each(|(left, bits)| *left &= bits);
                if left.iter().all(|bits| *bits == 0) {
                    return Ok(None);
                }
            }
        }
        let word = left.iter().position(|bits| *bits != 0);
        Ok(word.map(|word| self.signatures[64 * word + left[word].trailing_zeros() as usize]))
    }
}

/// The positions of the bits that are set.
fn rows(mask: u32) -> impl Iterator<Item = u32> {
    let rest = std::iter::successors(Some(mask), |mask| Some(mask & mask.wrapping_sub(1)));
    rest.take_while(|mask| *mask != 0).map(u32::trailing_zeros)
}
