//! Checks a countermodel against Kripke's definition of forcing:
//!
//! ```text
//! w ⊩ a       if a is true in w          w ⊩ S * T   if w ⊩ S and w ⊩ T
//! w ⊩ Unit    always                     w ⊩ S + T   if w ⊩ S or w ⊩ T
//! w ⊩ Void    never                      w ⊩ S -> T  if every v ≥ w with v ⊩ S has v ⊩ T
//! ```
//!
//! If atoms stay true upwards, a world that forces a context forces every type that has a term in it.
//! So a root that forces the assumptions and not the goal shows that the goal is empty.

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::simple::kripke::atom_name;
use crate::simple::{KripkeModel, Shape, Type};
use crate::{Budget, Budgeted, MemoryReservation, Name};

/// Why a model is no countermodel. Worlds are given by position.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CountermodelFlaw {
    /// An atom is true in a world and not in one of its successors.
    DropsAtom {
        /// The world that has the atom.
        world: usize,
        /// The successor that lacks it.
        successor: usize,
        /// The atom.
        atom: Name,
    },
    /// The root does not force the assumption of this name.
    AssumptionNotForced(Name),
    /// The root forces the goal.
    GoalForced,
}

impl KripkeModel {
    /// Whether this is a Kripke model whose root forces the assumptions and not the goal.
    pub fn check(
        &self,
        assumptions: &[(Name, Type)],
        goal: &Type,
        budget: &Budget,
    ) -> Budgeted<Result<(), CountermodelFlaw>> {
        let mut true_atoms = Vec::new();
        for world in self.worlds() {
            budget.spend(1 + world.atoms.len())?;
            true_atoms.push(world.atoms.iter().collect::<FxHashSet<_>>());
        }
        for (world, below) in self.worlds().iter().enumerate() {
            for &successor in &below.successors {
                budget.spend(1 + below.atoms.len() / 2)?;
                let is_dropped = |atom: &&Name| !true_atoms[successor].contains(atom);
                if let Some(atom) = below.atoms.iter().find(is_dropped).cloned() {
                    return Ok(Err(CountermodelFlaw::DropsAtom { world, successor, atom }));
                }
            }
        }
        let mut parts = Subformulas::default();
        let assumed = assumptions.iter().map(|(_, ty)| parts.add(ty, budget));
        let assumed = assumed.collect::<Budgeted<Vec<_>>>()?;
        let goal = parts.add(goal, budget)?;
        let root = parts.forced_by_each_world(self, budget)?.swap_remove(Self::ROOT);
        Ok(match assumptions.iter().zip(assumed).find(|(_, part)| !root[*part]) {
            Some(((name, _), _)) => Err(CountermodelFlaw::AssumptionNotForced(name.clone())),
            None if root[goal] => Err(CountermodelFlaw::GoalForced),
            None => Ok(()),
        })
    }

    /// For each world, whether it forces `ty`. The model must keep its atoms upwards.
    pub fn forces(&self, ty: &Type, budget: &Budget) -> Budgeted<Vec<bool>> {
        let mut parts = Subformulas::default();
        let whole = parts.add(ty, budget)?;
        Ok(parts.forced_by_each_world(self, budget)?.iter().map(|forced| forced[whole]).collect())
    }
}

/// A subformula, over the positions of its parts.
enum Subformula {
    Atom,
    Constant(bool),
    Arrow(usize, usize),
    Product(usize, usize),
    Sum(usize, usize),
}

/// The subformulas of some types, each after its parts.
#[derive(Default)]
struct Subformulas {
    list: Vec<Subformula>,
    atoms: FxHashMap<Name, usize>,
    by_identity: FxHashMap<usize, usize>,
}

impl Subformulas {
    fn add(&mut self, ty: &Type, budget: &Budget) -> Budgeted<usize> {
        let is_worth_remembering = ty.size() > 16;
        if is_worth_remembering && let Some(&known) = self.by_identity.get(&ty.identity()) {
            return Ok(known);
        }
        let mut part = |part| budget.descend(|| self.add(part, budget));
        let subformula = match ty.shape() {
            Shape::Unit => Subformula::Constant(true),
            Shape::Void => Subformula::Constant(false),
            Shape::Arrow(from, to) => Subformula::Arrow(part(from)?, part(to)?),
            Shape::Product(left, right) => Subformula::Product(part(left)?, part(right)?),
            Shape::Sum(left, right) => Subformula::Sum(part(left)?, part(right)?),
            Shape::Atom(_) | Shape::Parameter(..) | Shape::Constructor(..) => {
                let position = *self.atoms.entry(atom_name(ty, budget)?).or_insert(self.list.len());
                if position < self.list.len() {
                    return Ok(position);
                }
                Subformula::Atom
            }
        };
        if is_worth_remembering {
            self.by_identity.insert(ty.identity(), self.list.len());
        }
        self.list.push(subformula);
        Ok(self.list.len() - 1)
    }

    /// The subformulas that each world forces, worked out from the top worlds down.
    fn forced_by_each_world(
        &self,
        model: &KripkeModel,
        budget: &Budget,
    ) -> Budgeted<Vec<FixedBitSet>> {
        let (count, memory) = (self.list.len(), MemoryReservation::new(budget));
        let mut forced = vec![FixedBitSet::new(); model.worlds().len()];
        for (position, world) in model.worlds().iter().enumerate().rev() {
            memory
                .charge(2 + count / 12 + world.successors.len() * (1 + count / 4096), count / 8)?;
            let mut above = FixedBitSet::with_capacity(count);
            above.insert_range(..);
            world.successors.iter().for_each(|&successor| above &= &forced[successor]);
            let mut here = FixedBitSet::with_capacity(count);
            here.extend(world.atoms.iter().filter_map(|atom| self.atoms.get(atom).copied()));
            for (index, subformula) in self.list.iter().enumerate() {
                let holds = match *subformula {
                    Subformula::Atom => here[index],
                    Subformula::Constant(holds) => holds,
                    Subformula::Arrow(from, to) => above[index] && (!here[from] || here[to]),
                    Subformula::Product(left, right) => here[left] && here[right],
                    Subformula::Sum(left, right) => here[left] || here[right],
                };
                here.set(index, holds);
            }
            forced[position] = here;
        }
        Ok(forced)
    }
}
