//! What a check asks of the holes of its term: a positive formula over "this hole has this type".

use super::stacks::Stack;
use crate::intersection::types::{Set, Ty, Types};
use crate::{Budgeted, Mark};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::intersection) enum Demand {
    /// The term has the type, whatever fills its holes.
    Met,
    /// It does not, whatever fills them.
    Failed,
    /// It depends, as [`Demands::clause`] tells.
    Open(u32),
}

#[derive(Clone)]
pub(in crate::intersection) enum Clause {
    Hole(Request),
    Both(Demand, Demand),
    Either(Demand, Demand),
    /// Something that the checker cannot put as a request.
    Unknown,
}

/// A hole must have one of the `targets`. Where there are several, they are atoms.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(in crate::intersection) struct Request {
    pub(in crate::intersection) hole: Option<Mark>,
    pub(in crate::intersection) env: Stack,
    pub(in crate::intersection) targets: Set,
}

#[derive(Default)]
pub(in crate::intersection) struct Demands {
    clauses: Vec<Clause>,
}

impl Demands {
    pub(in crate::intersection) fn clause(&self, id: u32) -> &Clause {
        &self.clauses[id as usize]
    }

    pub(super) fn add(&mut self, clause: Clause, types: &Types<'_>) -> Budgeted<Demand> {
        types.memory.charge(1, 2 * size_of::<Clause>())?;
        self.clauses.push(clause);
        Ok(Demand::Open(self.clauses.len() as u32 - 1))
    }

    pub(super) fn both(
        &mut self,
        left: Demand,
        right: Demand,
        types: &Types<'_>,
    ) -> Budgeted<Demand> {
        match (left, right) {
            (Demand::Failed, _) | (_, Demand::Failed) => Ok(Demand::Failed),
            (Demand::Met, other) | (other, Demand::Met) => Ok(other),
            _ if left == right => Ok(left),
            _ => self.add(Clause::Both(left, right), types),
        }
    }

    pub(super) fn either(
        &mut self,
        left: Demand,
        right: Demand,
        types: &Types<'_>,
    ) -> Budgeted<Demand> {
        match (left, right) {
            (Demand::Met, _) | (_, Demand::Met) => Ok(Demand::Met),
            (Demand::Failed, other) | (other, Demand::Failed) => Ok(other),
            _ if left == right => Ok(left),
            (Demand::Open(first), Demand::Open(second)) => {
                let merged = self.merged(first, second, types)?;
                self.add(merged.map_or(Clause::Either(left, right), Clause::Hole), types)
            }
        }
    }

    /// One request for a choice between atoms, which the search then makes without backtracking.
    fn merged(&self, first: u32, second: u32, types: &Types<'_>) -> Budgeted<Option<Request>> {
        let (Clause::Hole(first), Clause::Hole(second)) = (self.clause(first), self.clause(second))
        else {
            return Ok(None);
        };
        let targets: Vec<Ty> = [&*first.targets, &*second.targets].concat();
        types.memory.charge(targets.len() / 4, 4 * targets.len())?;
        let is_alike = (first.hole, first.env) == (second.hole, second.env)
            && targets.iter().all(|target| types.is_atom(*target));
        Ok(is_alike.then(|| Request { targets: Set::new(targets), ..first.clone() }))
    }
}
