//! The ways to fill several holes at once, smallest first, given the terms for each hole.
//!
//! A *branch* is one way to share out the demands among the holes, after which they are independent.
//! Its completions are the points of a grid, with an axis for each hole. A queue holds the points next
//! to those that have been given.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Term;
use crate::{Budget, Budgeted, GaveUp, Mark, MemoryReservation};

/// Given a branch, a hole and a limit, adds the hole's smallest terms to the list, until it has so many.
pub(crate) type Fillers<'f> =
    &'f mut dyn FnMut(usize, usize, usize, &mut Vec<Term>) -> Budgeted<()>;

/// The terms for one hole in one branch, as far as they have been needed.
#[derive(Clone, Default)]
struct Axis {
    terms: Vec<Term>,
    has_ended: bool,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Point {
    size: u64,
    branch: usize,
    /// For each hole, the position of its term.
    positions: Vec<usize>,
}

pub(crate) struct Completions<'t> {
    term: &'t Term,
    /// Sorted.
    holes: Vec<(Mark, usize)>,
    branches: Vec<Vec<Axis>>,
    /// Points, as a branch and positions, that are not known to exist until their terms are found.
    pending: Vec<(usize, Vec<usize>)>,
    queue: BinaryHeap<Reverse<Point>>,
    /// Why an axis may lack some of its terms.
    doubt: Option<GaveUp>,
    budget: &'t Budget,
    memory: MemoryReservation<'t>,
}

impl<'t> Completions<'t> {
    pub(crate) fn new(term: &'t Term, holes: &[Mark], branches: usize, budget: &'t Budget) -> Self {
        let mut numbered: Vec<_> = holes.iter().copied().zip(0..).collect();
        numbered.sort_unstable();
        Self {
            term,
            holes: numbered,
            branches: vec![vec![Axis::default(); holes.len()]; branches],
            pending: (0..branches).map(|branch| (branch, vec![0; holes.len()])).collect(),
            queue: BinaryHeap::new(),
            doubt: None,
            budget,
            memory: MemoryReservation::new(budget),
        }
    }

    /// The next whole term, or `None` if all have been given. Two branches may give the same.
    pub(crate) fn next(&mut self, fillers: Fillers<'_>) -> Budgeted<Option<Term>> {
        'points: while let Some((branch, positions)) = self.pending.pop() {
            let mut size = 0_u64;
            for (hole, &position) in positions.iter().enumerate() {
                let Some(own) = self.size_of(branch, hole, position, fillers)? else {
                    continue 'points;
                };
                size = size.saturating_add(own);
            }
            self.memory
                .charge(2 + positions.len(), size_of::<Point>() + size_of_val(&*positions))?;
            self.queue.push(Reverse(Point { size, branch, positions }));
        }
        let Some(Reverse(Point { branch, positions, .. })) = self.queue.pop() else {
            return self.doubt.map_or(Ok(None), Err);
        };
        // Moving only from the last axis that has moved on, each point is reached once.
        for hole in positions.iter().rposition(|&it| it > 0).unwrap_or(0)..positions.len() {
            self.budget.spend(1 + positions.len() / 8)?;
            let mut next = positions.clone();
            next[hole] += 1;
            self.pending.push((branch, next));
        }
        let mut filler = |leaf: &Term| {
            let mark = leaf.mark().filter(|_| leaf.has_holes())?;
            let (_, hole) = self.holes[self.holes.binary_search_by_key(&mark, |it| it.0).ok()?];
            Some(self.branches[branch][hole].terms[positions[hole]].clone())
        };
        self.budget.releasing(|| self.term.replace_leaves(self.budget, &mut filler)).map(Some)
    }

    /// The size of a hole's term at `position`, if it has so many. They are listed afresh, and twice as
    /// far, whenever those at hand run out.
    fn size_of(
        &mut self,
        branch: usize,
        hole: usize,
        position: usize,
        fillers: Fillers<'_>,
    ) -> Budgeted<Option<u64>> {
        let axis = &mut self.branches[branch][hole];
        if position >= axis.terms.len() && !axis.has_ended {
            let (limit, mut terms, mut outcome) = (2 * position + 1, Vec::new(), Ok(()));
            self.budget.attempt(self.budget.left() / 2, || {
                outcome = fillers(branch, hole, limit, &mut terms);
                outcome
            })?;
            match outcome {
                Ok(()) => axis.has_ended = terms.len() < limit,
                Err(GaveUp::Incomplete(_)) => (axis.has_ended, self.doubt) = (true, outcome.err()),
                Err(reason) if terms.len() <= position => return Err(reason),
                Err(_) => {}
            }
            if terms.len() > axis.terms.len() {
                self.memory.charge(0, 128 * (terms.len() - axis.terms.len()))?;
                axis.terms = terms;
            }
        }
        Ok(axis.terms.get(position).map(Term::size))
    }
}
