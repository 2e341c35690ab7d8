//! Makes a countermodel small enough to read, by leaving out whatever the kernel can do without.

use super::classical_countermodel;
use crate::simple::{KripkeModel, Type, World};
use crate::{Budget, Budgeted, Name};

/// The most steps that go into one model. An exercise needs a few thousand, and on a large formula
/// more would cost several times what deciding it does.
const MINIMISE_STEPS: u64 = 100_000;

impl KripkeModel {
    /// This countermodel with as few worlds and atoms as a short greedy search leaves. It has one world
    /// if that search finds the goal classically false. Atoms are in alphabetical order.
    pub fn minimised(
        &self,
        assumptions: &[(Name, Type)],
        goal: &Type,
        budget: &Budget,
    ) -> Budgeted<Self> {
        let mut shrinker = Shrinker { model: self.clone(), assumptions, goal, budget };
        let steps = MINIMISE_STEPS.min(budget.left() / 4);
        if self.worlds.len() > 1
            && let Some(Some(classical)) =
                budget.attempt(steps / 4, || classical_countermodel(assumptions, goal, budget))?
            && classical.check(assumptions, goal, budget)?.is_ok()
        {
            shrinker.model = classical;
        }
        budget.attempt(steps, || shrinker.shrink())?;
        shrinker.model.worlds.iter_mut().for_each(|world| world.atoms.sort_unstable());
        Ok(shrinker.model)
    }
}

struct Shrinker<'a> {
    /// The smallest countermodel so far.
    model: KripkeModel,
    assumptions: &'a [(Name, Type)],
    goal: &'a Type,
    budget: &'a Budget,
}

impl Shrinker<'_> {
    fn shrink(&mut self) -> Budgeted<()> {
        while self.remove_worlds()? || self.remove_edges()? || self.remove_atoms()? {}
        Ok(())
    }

    /// Keeps the worlds above `root` after the change, if they are a countermodel still.
    fn try_change(&mut self, root: usize, change: impl FnOnce(&mut [World])) -> Budgeted<bool> {
        let mut worlds = self.model.worlds.clone();
        self.budget.spend(4 * worlds.len())?;
        change(&mut worlds);
        let model = KripkeModel::generated_by(root, worlds);
        let is_countermodel = model.check(self.assumptions, self.goal, self.budget)?.is_ok();
        if is_countermodel {
            self.model = model;
        }
        Ok(is_countermodel)
    }

    /// Tries each world as the root, and then the model without it.
    fn remove_worlds(&mut self) -> Budgeted<bool> {
        let count = self.model.worlds.len();
        for position in (1..count).rev() {
            if self.try_change(position, |_| {})? {
                return Ok(true);
            }
        }
        for position in (1..count).rev() {
            self.try_change(KripkeModel::ROOT, |worlds| {
                let above = std::mem::take(&mut worlds[position].successors);
                for World { successors, .. } in worlds {
                    if let Some(at) = successors.iter().position(|&it| it == position) {
                        successors.splice(at..=at, above.iter().copied());
                        successors.sort_unstable();
                        successors.dedup();
                    }
                }
            })?;
        }
        Ok(self.model.worlds.len() < count)
    }

    /// Tries the model without each edge. Those that transitivity gives always go.
    fn remove_edges(&mut self) -> Budgeted<bool> {
        for position in 0..self.model.worlds.len() {
            for at in 0..self.model.worlds[position].successors.len() {
                let remove = |worlds: &mut [World]| _ = worlds[position].successors.remove(at);
                if self.try_change(KripkeModel::ROOT, remove)? {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// Tries to make each atom false in a world and in all that come before it, or else in it alone.
    fn remove_atoms(&mut self) -> Budgeted<bool> {
        let mut has_shrunk = false;
        for position in (0..self.model.worlds.len()).rev() {
            for atom in self.model.worlds[position].atoms.clone() {
                for first in [0, position] {
                    let remove = |worlds: &mut [World]| {
                        let worlds = worlds[first..=position].iter_mut();
                        worlds.for_each(|world| world.atoms.retain(|it| *it != atom));
                    };
                    if self.try_change(KripkeModel::ROOT, remove)? {
                        has_shrunk = true;
                        break;
                    }
                }
            }
        }
        Ok(has_shrunk)
    }
}
