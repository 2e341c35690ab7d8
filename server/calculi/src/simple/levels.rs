//! Generalisation and instantiation by Rémy's levels, in time linear in what a `let` value added.
//!
//! An unknown can be generalised if nothing outside the value reaches it. Unification only gives a
//! merged node the lesser of two levels. When the value is left, each level is passed down to the
//! parts, and then up again, so that a type without generic unknowns is shared and never copied:
//!
//! ```text
//! \y. let f = \x. (x, (y, y)) in …        f : x -> x * (y * y), where `y * y` sinks to level 0
//! ```

use rustc_hash::{FxHashMap, FxHashSet};

use super::store::{Level, Node, Store, TypeId};
use crate::Budgeted;

/// Added to the level of a node when its `let` generalises it.
const GENERIC: Level = 1 << 31;

impl Store<'_> {
    /// Begins a `let` value.
    pub(super) fn enter_level(&mut self) {
        self.pools.push(Vec::new());
    }

    /// Ends a `let` value, and makes generic what only it reaches.
    pub(super) fn leave_level(&mut self) -> Budgeted<()> {
        let level = self.pools.len() as Level;
        let pool = self.pools.pop().unwrap_or_default();
        self.budget.spend(2 * pool.len())?;
        let mut unvisited = FxHashSet::default();
        let mut young: Vec<TypeId> = pool.into_iter().map(|id| self.find(id)).collect();
        young.retain(|&id| unvisited.insert(id));
        // From the outermost level on, so that the first visit of a node gives its least level.
        young.sort_by_key(|&id| self.level(id));
        for &id in &young {
            self.settle(id, self.level(id), &mut unvisited)?;
        }
        for id in young {
            match self.level(id) {
                0 => {}
                same if same == level => self.set_level(id, GENERIC + level),
                outer => self.pools[outer as usize - 1].push(id),
            }
        }
        Ok(())
    }

    /// Lowers the level of `id` to at most `limit` and to the greatest among its parts, and gives it.
    /// The parts of an older node wait until its own pool is left.
    fn settle(
        &mut self,
        id: TypeId,
        limit: Level,
        unvisited: &mut FxHashSet<TypeId>,
    ) -> Budgeted<Level> {
        let id = self.find(id);
        let mut level = self.level(id).min(limit);
        self.set_level(id, level);
        if unvisited.remove(&id)
            && let Node::Binary(_, [left, right]) = self.stated(id)
        {
            let budget = self.budget;
            let mut part = |part| budget.descend(|| self.settle(part, level, unvisited));
            level = part(left)?.max(part(right)?);
            self.set_level(id, level);
        }
        Ok(level)
    }

    fn is_generic(&self, id: TypeId) -> bool {
        self.level(self.find(id)) >= GENERIC
    }

    /// Whether the `let` whose value had this level has generalised `id`, and not one around it.
    pub(super) fn is_generic_in(&self, id: TypeId, level: Level) -> bool {
        self.level(self.find(id)) == GENERIC + level
    }

    /// A copy of `ty` with a new unknown for each generic one, and for each of `atoms`.
    pub(super) fn instantiate(&mut self, ty: TypeId, atoms: &[TypeId]) -> Budgeted<TypeId> {
        let mut copies = FxHashMap::default();
        for &atom in atoms {
            copies.insert(atom, self.variable()?);
        }
        self.copy(ty, !atoms.is_empty(), &mut copies)
    }

    /// Levels say nothing of atoms, so to replace some the copy must be `whole`.
    fn copy(
        &mut self,
        ty: TypeId,
        whole: bool,
        copies: &mut FxHashMap<TypeId, TypeId>,
    ) -> Budgeted<TypeId> {
        let (id, budget) = (self.find(ty), self.budget);
        let copy = match self.stated(id) {
            _ if !whole && !self.is_generic(id) => return Ok(ty),
            _ if let Some(&known) = copies.get(&id) => return Ok(known),
            Node::Variable if self.is_generic(id) => self.variable()?,
            Node::Variable | Node::Atom(_) | Node::Unit | Node::Void => id,
            Node::Binary(former, [left, right]) => {
                // The unknown ends a cycle, which the final occurs check refuses in the original.
                let unknown = self.variable()?;
                copies.insert(id, unknown);
                let mut part = |part| budget.descend(|| self.copy(part, whole, copies));
                let parts = [part(left)?, part(right)?];
                self.binary(former, parts)?
            }
        };
        copies.insert(id, copy);
        Ok(copy)
    }
}
