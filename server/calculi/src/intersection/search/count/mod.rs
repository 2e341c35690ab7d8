//! The number of long normal inhabitants.
//!
//! A cycle of solvable tasks that the root reaches makes it infinite. Otherwise terms are counted,
//! not derivations: one term may solve several of the tasks that a head offers for an argument. So
//! tasks are taken together, and terms are classed by exactly which of them they solve. That is the
//! subset construction for tree automata: with `f : (a -> c) & (b -> c)` and `x : a & b`, the term `x`
//! is in the one class `{a, b}`, so `f x` counts once.

mod minimal;
mod places;

use std::collections::BTreeMap;
use std::fmt;
use std::rc::Rc;

use index_vec::{IndexVec, index_vec};
use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use self::places::{Argument, Head, Offer, Position};
use super::graph::{Graph, ROOT};
use super::ids::TaskId;
use super::space::SearchSpace;
use crate::Budgeted;
use crate::intersection::types::distinct;

/// How many inhabitants a type has.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Count {
    /// So many.
    Finite(BigUint),
    /// Infinitely many.
    Infinite,
}

impl fmt::Display for Count {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Finite(number) => number.fmt(out),
            Self::Infinite => out.write_str("infinite"),
        }
    }
}

/// For each set of positions in a list, the number of terms that solve exactly those.
type Classes = BTreeMap<Vec<usize>, BigUint>;

impl<'a> Graph<'a> {
    pub(in crate::intersection::search) fn count(
        &mut self,
        space: &mut SearchSpace<'_, 'a>,
    ) -> Budgeted<Count> {
        while !self.is_closed() {
            self.grow(space)?;
            if space.bottom.is_none() && self.has_cycle()? {
                return Ok(Count::Infinite);
            }
        }
        if space.bottom.is_some() {
            return minimal::count(self, space);
        }
        let mut counter = Counter { graph: self, space, known: FxHashMap::default() };
        let classes = counter.classes(Position::root())?;
        Ok(Count::Finite(classes.values().sum()))
    }

    fn has_cycle(&self) -> Budgeted<bool> {
        let (mut is_open, mut is_done): (IndexVec<TaskId, _>, IndexVec<TaskId, _>) =
            (index_vec![false; self.tasks.len()], index_vec![false; self.tasks.len()]);
        let mut pending = vec![(ROOT, false)];
        while let Some((task, is_leaving)) = pending.pop() {
            if is_leaving {
                is_done[task] = true;
            } else if !is_done[task] {
                if std::mem::replace(&mut is_open[task], true) {
                    return Ok(true);
                }
                self.memory.charge(1 + self.width(task), 0)?;
                pending.push((task, true));
                for (application, _) in self.solvable(task) {
                    pending
                        .extend(self.arguments(application).iter().map(|(_, task)| (*task, false)));
                }
            }
        }
        Ok(false)
    }
}

struct Counter<'g, 'c, 'a> {
    graph: &'g Graph<'a>,
    space: &'g SearchSpace<'c, 'a>,
    known: FxHashMap<Position, Rc<Classes>>,
}

impl<'g> Counter<'g, '_, '_> {
    fn classes(&mut self, place: Position) -> Budgeted<Rc<Classes>> {
        let width = place.tasks.len() * (1 + place.variables.len());
        self.graph.memory.charge(4 + 2 * place.variables.len() + width / 4, 0)?;
        if let Some(known) = self.known.get(&place) {
            return Ok(known.clone());
        }
        self.graph
            .memory
            .charge(place.variables.len(), 512 + 192 * place.variables.len() + 8 * width)?;

        let mut classes = Classes::new();
        for ((head, arity), offers) in self.graph.offers(&place, self.space)? {
            let variables = match head {
                Head::Given(column) => self.space.given[column].len(),
                Head::Bound(columns) => place.variables[columns],
            };
            for (alive, number) in self.applications(&place, &offers, arity, variables)? {
                let solved = distinct(alive.iter().map(|offer| offers[*offer].0));
                *classes.entry(solved).or_default() += number;
            }
        }
        let bytes: u64 = classes
            .iter()
            .map(|(solved, number)| 96 + 8 * solved.len() as u64 + number.bits() / 8)
            .sum();
        self.graph.memory.charge(8, 512 + bytes as usize)?;
        Ok(self.known.entry(place).or_insert(Rc::new(classes)).clone())
    }

    /// The applications of some variables, classed by the offers that they take up.
    fn applications(
        &mut self,
        place: &Position,
        offers: &[Offer<'g>],
        arity: usize,
        variables: usize,
    ) -> Budgeted<Classes> {
        let mut classes = Classes::from([((0..offers.len()).collect(), BigUint::from(variables))]);
        for position in 0..arity {
            let (arguments, mut longer) =
                (self.arguments(place, offers, position)?, Classes::new());
            for (alive, number) in &classes {
                for (taking, times) in &arguments {
                    let words = (1 + number.bits() / 64) * (1 + times.bits() / 64);
                    self.graph.memory.charge(4 + alive.len() / 2 + words as usize / 16, 0)?;
                    let both: Vec<_> = alive
                        .iter()
                        .copied()
                        .filter(|offer| taking.binary_search(offer).is_ok())
                        .collect();
                    if !both.is_empty() {
                        self.graph.memory.charge(0, 8 * both.len())?;
                        *longer.entry(both).or_default() += number * times;
                    }
                }
            }
            classes = longer;
        }
        Ok(classes)
    }

    /// The terms for one argument, classed by the offers that take them.
    fn arguments(
        &mut self,
        place: &Position,
        offers: &[Offer<'g>],
        position: usize,
    ) -> Budgeted<Classes> {
        let mut classes = Classes::new();
        for Argument { place: inner, askers, .. } in
            self.graph.argument_places(place, offers, position, self.space)?
        {
            for (solved, number) in
                self.space.cx.types.budget.descend(|| self.classes(inner))?.iter()
            {
                let mut taking: Vec<usize> =
                    solved.iter().flat_map(|at| &askers[*at]).copied().collect();
                self.graph.memory.charge(4 + taking.len() + number.bits() as usize / 512, 0)?;
                taking.sort_unstable();
                *classes.entry(taking).or_default() += number;
            }
        }
        Ok(classes)
    }
}
