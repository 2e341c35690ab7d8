//! What a check asks of the holes of its term: a positive formula over "this hole has this type".
//!
//! With `f : (a -> c) & (b -> b -> c) & (d -> c)`, checking `f ? : c` gives "`? : a` or `? : d`".

use super::stacks::Stack;
use crate::intersection::types::{Set, Ty, Types};
use crate::{Budgeted, Mark};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::intersection) enum Constraint {
    /// The term has the type, whatever fills its holes.
    Met,
    /// It does not, whatever fills them.
    Failed,
    /// It depends, as [`Constraints::clause`] tells.
    Open(u32),
    /// It is not known, because the redexes that may be contracted ran out; see `fixed_point`.
    Cut,
}

impl Constraint {
    /// Whether the term is known to have the type, if its holes are taken to have any.
    pub(super) fn may_be_met(self) -> bool {
        matches!(self, Self::Met | Self::Open(_))
    }
}

#[derive(Clone)]
pub(in crate::intersection) enum Clause {
    Hole(HoleGoal),
    Both(Constraint, Constraint),
    Either(Constraint, Constraint),
    /// Something that the checker cannot put as a hole goal.
    Unknown,
}

/// A hole must have one of the `targets`. Where there are several, they are atoms.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(in crate::intersection) struct HoleGoal {
    pub(in crate::intersection) hole: Option<Mark>,
    pub(in crate::intersection) env: Stack,
    pub(in crate::intersection) targets: Set,
}

#[derive(Default)]
pub(in crate::intersection) struct Constraints {
    clauses: Vec<Clause>,
    /// Whether an alternative that was cut has been dropped for one that depends on holes.
    pub(super) has_dropped_a_cut: bool,
}

impl Constraints {
    pub(in crate::intersection) fn clause(&self, id: u32) -> &Clause {
        &self.clauses[id as usize]
    }

    pub(super) fn add(&mut self, clause: Clause, types: &Types<'_>) -> Budgeted<Constraint> {
        types.memory.charge(1, 2 * size_of::<Clause>())?;
        self.clauses.push(clause);
        Ok(Constraint::Open(self.clauses.len() as u32 - 1))
    }

    pub(super) fn both(
        &mut self,
        left: Constraint,
        right: Constraint,
        types: &Types<'_>,
    ) -> Budgeted<Constraint> {
        match (left, right) {
            (Constraint::Failed, _) | (_, Constraint::Failed) => Ok(Constraint::Failed),
            (Constraint::Met, other) | (other, Constraint::Met) => Ok(other),
            (Constraint::Cut, _) | (_, Constraint::Cut) => Ok(Constraint::Cut),
            _ if left == right => Ok(left),
            _ => self.add(Clause::Both(left, right), types),
        }
    }

    pub(super) fn either(
        &mut self,
        left: Constraint,
        right: Constraint,
        types: &Types<'_>,
    ) -> Budgeted<Constraint> {
        match (left, right) {
            (Constraint::Met, _) | (_, Constraint::Met) => Ok(Constraint::Met),
            (Constraint::Failed, other) | (other, Constraint::Failed) => Ok(other),
            _ if left == right => Ok(left),
            (Constraint::Cut, other) | (other, Constraint::Cut) => {
                self.has_dropped_a_cut = true;
                Ok(other)
            }
            (Constraint::Open(first), Constraint::Open(second)) => {
                let merged = self.merged(first, second, types)?;
                self.add(merged.map_or(Clause::Either(left, right), Clause::Hole), types)
            }
        }
    }

    /// One hole goal for a choice between atoms, which the search then makes without backtracking.
    fn merged(&self, first: u32, second: u32, types: &Types<'_>) -> Budgeted<Option<HoleGoal>> {
        let (Clause::Hole(first), Clause::Hole(second)) = (self.clause(first), self.clause(second))
        else {
            return Ok(None);
        };
        let targets: Vec<Ty> = [&*first.targets, &*second.targets].concat();
        types.memory.charge(targets.len() / 4, 4 * targets.len())?;
        let is_alike = (first.hole, first.env) == (second.hole, second.env)
            && targets.iter().all(|target| types.is_atom(*target));
        Ok(is_alike.then(|| HoleGoal { targets: Set::new(targets), ..first.clone() }))
    }
}
