//! Saturation from both ends, over the heads whose arguments are atoms.
//!
//! There a term is known by its *signature*: the atoms that it has in each row. Starting from the
//! variables, heads are applied to the signatures found, and only the maximal ones are kept, as in
//! emptiness checks for tree automata. Rows never multiply, however many spines each has.
//!
//! ```text
//! row 1   z : a,  s : (a -> b) & (b -> a)  |- ? : b        z is (a, c), s z is (b, d), and s (s z)
//! row 2   z : c,  s : (c -> d) & (d -> c)  |- ? : c        is (a, c) again: (b, c) never comes
//! ```
//!
//! Starting from the goal, a head with known terms for all arguments but one gives a goal for that one.
//! The two sides meet in the middle, after about the square root of the sets that either needs alone.
//!
//! A head of several arguments has too many tuples to try in order. Those with a small product of ranks
//! come first, so a new term is soon combined with the simplest ones, and every tuple comes in the end.
//!
//! | module | job |
//! | --- | --- |
//! | `transitions` | Applies a head in all rows at once. |
//! | `sets`, `meeting` | Keep the signatures and the goals, and see where they meet. |

mod meeting;
mod sets;
mod transitions;

use sets::{Role, Sets};
use transitions::{Accumulator, Automata, Cell, Operator, mask_of};

use super::ids::{ColumnId, SignatureId};
use super::portfolio::{Failure, StrategyResult};
use super::space::{SearchSpace, Subgoal};
#[cfg(test)]
use crate::intersection::planted::PlantedFault;
use crate::{Budgeted, MemoryReservation};

/// So many transitions, tried on whole words, take a step.
const TRANSITIONS_PER_STEP: usize = 12;

/// Abstains if it finds nothing and had to leave out a head that takes a function.
pub(super) fn saturate(space: &mut SearchSpace<'_, '_>) -> Budgeted<StrategyResult> {
    let subgoals: Vec<Subgoal> = space.subgoals_of(space.root.goal).cloned().collect();
    if subgoals.iter().any(|subgoal| !space.cx.types.is_atom(subgoal.targets.least())) {
        return Ok(StrategyResult::Abstained);
    }
    let memory = MemoryReservation::new(space.cx.types.budget);
    let automata = Automata::new(space, &subgoals, &memory)?;
    let mut saturation = Saturation {
        automata: &automata,
        sets: Sets::new(&automata, &memory)?,
        fitting: vec![Vec::new(); automata.operators.len()],
        pairings: Vec::new(),
        result: Accumulator::new(automata.block_of.len()),
        candidates: Accumulator::new(automata.operators.len()),
        cells: Vec::new(),
        memory: &memory,
    };
    saturation.run()?;
    if let Some(solution) = saturation.sets.solution {
        return saturation.sets.term(solution, space).map(StrategyResult::Solved);
    }
    let is_whole = automata.is_whole;
    #[cfg(test)]
    let is_whole = is_whole || PlantedFault::SaturationNeverAbstains.is_on();
    Ok(if is_whole {
        StrategyResult::Empty(Failure::Unrecorded)
    } else {
        StrategyResult::Abstained
    })
}

/// A set at one argument of a head that has several, to be combined with signatures at the others.
#[derive(Clone, Copy)]
struct Pairing {
    set: SignatureId,
    argument: u32,
    /// From 1: its place among the signatures that fit there, or among the goals.
    rank: u64,
    /// The tuples in which the product of the others' ranks is at most this have been tried.
    tried: u64,
}

struct Saturation<'s> {
    automata: &'s Automata,
    sets: Sets<'s>,
    /// For each argument of a head that has several, the signatures that could stand there.
    fitting: Vec<Vec<SignatureId>>,
    /// Those that have tuples left.
    pairings: Vec<Pairing>,
    result: Accumulator,
    candidates: Accumulator,
    cells: Vec<Cell>,
    memory: &'s MemoryReservation<'s>,
}

impl Saturation<'_> {
    /// Returns with a solution, or once every signature is known.
    fn run(&mut self) -> Budgeted<()> {
        let automata = self.automata;
        for (head, cells) in &automata.constants {
            cells.iter().chain(&automata.top).for_each(|cell| self.result.add(*cell));
            self.keep(Role::Maximal, *head, &[])?;
        }
        let (mut signatures, mut goals, mut arguments) = (0, 0, Vec::new());
        // Each round takes up so many sets of each side, and the tuples whose ranks multiply to that.
        let mut reach: u64 = 1;
        while self.sets.solution.is_none() {
            for pairing in std::mem::take(&mut self.pairings) {
                self.extend(pairing, reach)?;
            }
            let is_due = |visited: usize, all: &[SignatureId]| {
                visited < all.len() && (visited as u64) < reach
            };
            while self.sets.solution.is_none() {
                let has_signature = is_due(signatures, &self.sets.signatures);
                if is_due(goals, &self.sets.goals) && (goals < signatures || !has_signature) {
                    goals += 1;
                    self.visit(self.sets.goals[goals - 1], goals, reach, &mut arguments)?;
                } else if has_signature {
                    signatures += 1;
                    self.visit(self.sets.signatures[signatures - 1], goals, reach, &mut arguments)?;
                } else {
                    break;
                }
            }
            self.sets.review_goals()?;
            self.memory.charge(1 + self.pairings.len() / 8, 0)?;
            let is_forward = |pairing: &Pairing| self.sets.role(pairing.set) == Role::Maximal;
            if signatures == self.sets.signatures.len() && !self.pairings.iter().any(is_forward) {
                break;
            }
            reach = reach.saturating_add(reach.div_ceil(2));
        }
        Ok(())
    }

    /// Tries a new set at every argument that it might fit. `goals` have been visited.
    fn visit(
        &mut self,
        set: SignatureId,
        goals: usize,
        reach: u64,
        arguments: &mut Vec<(u32, u32)>,
    ) -> Budgeted<()> {
        let (automata, role) = (self.automata, self.sets.role(set));
        let table = match role {
            Role::Maximal => &automata.forward,
            Role::Goal(_) => &automata.backward,
            Role::Subsumed => return Ok(()),
        };
        // Unless `Top` lets a term lack a row, an argument must fit in every row of the first block.
        let is_lax = !automata.top.is_empty();
        let is_tested = |cell: &&Cell| is_lax || automata.block_of[cell.0 as usize] == 0;
        let tested = self.sets.cells(set).iter().take_while(is_tested);
        let tried: usize = tested.map(|cell| table.arguments(*cell, &mut self.candidates)).sum();
        self.memory.charge(1 + tried / TRANSITIONS_PER_STEP, 0)?;
        self.candidates.finish(arguments);
        arguments.retain(|(_, rows)| is_lax || *rows == automata.blocks[0]);
        let mut pairings = Vec::new();
        for &(argument, _) in arguments.iter() {
            if automata.operators[argument as usize].arity == 1 {
                self.apply(argument, &[set])?;
                continue;
            }
            let tried =
                table.follow(argument, self.sets.cells(set), |_, _| u32::MAX, &mut self.result);
            self.memory.charge(1 + tried / TRANSITIONS_PER_STEP, 0)?;
            self.result.finish(&mut self.cells);
            if !automata.top.is_empty() || automata.has_every_row(self.cells.iter().copied()) {
                let fitting = &mut self.fitting[argument as usize];
                fitting.extend((role == Role::Maximal).then_some(set));
                let rank = if role == Role::Maximal { fitting.len() } else { goals } as u64;
                self.memory.charge(1, 8 + size_of::<Pairing>())?;
                pairings.push(Pairing { set, argument, rank, tried: 0 });
            }
        }
        for pairing in pairings {
            // `nand x x` and `plus x x` lead far, and would come late by their ranks.
            let Operator { arity, first_argument, .. } =
                automata.operators[pairing.argument as usize];
            if role == Role::Maximal && pairing.argument == first_argument {
                self.apply(pairing.argument, &vec![set; arity as usize])?;
            }
            self.extend(pairing, reach)?;
        }
        Ok(())
    }

    /// Tries the tuples of a pairing that are now within reach, and keeps it if others may come.
    fn extend(&mut self, pairing: Pairing, reach: u64) -> Budgeted<()> {
        let (role, width) = (self.sets.role(pairing.set), reach / pairing.rank);
        if role == Role::Subsumed || self.sets.solution.is_some() {
            return Ok(());
        }
        let Operator { arity, first_argument, .. } =
            self.automata.operators[pairing.argument as usize];
        self.memory.charge(1 + arity as usize / 2, 0)?;
        // A tuple of signatures belongs to the first place of its newest member.
        let choices = |argument: u32| match (&self.fitting[argument as usize], role) {
            _ if argument == pairing.argument => 1,
            (all, Role::Goal(_)) => all.len(),
            (all, _) if argument < pairing.argument => all.partition_point(|it| *it < pairing.set),
            (all, _) => all.partition_point(|it| *it <= pairing.set),
        };
        let choices: Vec<usize> = (first_argument..first_argument + arity).map(choices).collect();
        let all =
            choices.iter().fold(1_u64, |product, count| product.saturating_mul(*count as u64));
        if all > 0 && width > pairing.tried {
            self.tuples(pairing, &choices, width, 1, &mut Vec::new())?;
        }
        if width < all || role != Role::Maximal {
            self.pairings.push(Pairing { tried: width.min(all), ..pairing });
        }
        Ok(())
    }

    /// Completes `chosen`, whose ranks multiply to `product`, in each new way within the width.
    fn tuples(
        &mut self,
        pairing: Pairing,
        choices: &[usize],
        width: u64,
        product: u64,
        chosen: &mut Vec<SignatureId>,
    ) -> Budgeted<()> {
        let Some((&count, later)) = choices.split_first() else {
            return if product > pairing.tried {
                self.apply(pairing.argument, chosen)
            } else {
                Ok(())
            };
        };
        let argument =
            self.automata.operators[pairing.argument as usize].first_argument + chosen.len() as u32;
        let most = later.iter().fold(product, |most, count| most.saturating_mul(*count as u64));
        for rank in pairing.tried / most + 1..=(width / product).min(count as u64) {
            self.memory.charge(1 + later.len() / 8, 0)?;
            let is_own = argument == pairing.argument;
            let next = if is_own {
                pairing.set
            } else {
                self.fitting[argument as usize][rank as usize - 1]
            };
            if self.sets.solution.is_none() && (is_own || self.sets.role(next) == Role::Maximal) {
                chosen.push(next);
                crate::grow(|| self.tuples(pairing, later, width, product * rank, chosen))?;
                chosen.pop();
            }
        }
        Ok(())
    }

    /// Follows the transitions of a head from the set at `argument`, which may be a goal.
    #[inline]
    fn apply(&mut self, argument: u32, arguments: &[SignatureId]) -> Budgeted<()> {
        let (automata, sets) = (self.automata, &self.sets);
        let Operator { head, first_argument, .. } = automata.operators[argument as usize];
        let set = arguments[(argument - first_argument) as usize];
        let (table, role) = match sets.role(set) {
            Role::Goal(_) => (&automata.backward, Role::Goal(argument - first_argument)),
            Role::Maximal | Role::Subsumed => {
                automata.top.iter().for_each(|cell| self.result.add(*cell));
                (&automata.forward, Role::Maximal)
            }
        };
        let others = |position: u32, slot| mask_of(sets.cells(arguments[position as usize]), slot);
        let tried = table.follow(argument, sets.cells(set), others, &mut self.result);
        self.memory.charge(1 + tried / TRANSITIONS_PER_STEP, 0)?;
        self.keep(role, head, arguments)
    }

    /// Adds the set that has been gathered, unless some row is left without an atom.
    fn keep(&mut self, role: Role, head: ColumnId, arguments: &[SignatureId]) -> Budgeted<()> {
        self.result.finish(&mut self.cells);
        if self.sets.solution.is_none() && self.automata.has_every_row(self.cells.iter().copied()) {
            self.sets.add(&self.cells, role, head, arguments)?;
        }
        Ok(())
    }
}
