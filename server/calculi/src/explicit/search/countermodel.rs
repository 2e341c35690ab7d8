//! Goes through small Kripke frames in search of a countermodel, the smallest first.

use super::model_finder::ModelFinder;
use super::refutation::Valuation;
#[cfg(test)]
use super::tests::Fault;
use super::{Row, Search};
use crate::Budgeted;
use crate::explicit::{Binder, Form, Ty};

const MAX_WORLDS: usize = 5;

/// The frames that are yet to be ruled out. Each is a tree, given by the world below each but the root.
pub(super) struct ModelSearch {
    next: Vec<usize>,
}

impl Default for ModelSearch {
    fn default() -> Self {
        Self { next: vec![0] }
    }
}

impl ModelSearch {
    /// A countermodel with one world, if `steps` are enough to find one.
    pub(super) fn among_truth_values(
        search: &mut Search,
        steps: u64,
    ) -> Budgeted<Option<Valuation>> {
        Ok(search.budget.attempt(steps, || search.countermodel_in(&[]))?.flatten())
    }

    /// One with more worlds. Each call goes on from the frame at which the last ran out of steps.
    pub(super) fn among_frames(
        &mut self,
        search: &mut Search,
        steps: u64,
    ) -> Budgeted<Option<Valuation>> {
        let found = search.budget.attempt(steps, || {
            while self.next.len() < MAX_WORLDS {
                if let Some(valuation) = search.countermodel_in(&self.next)? {
                    return Ok(Some(valuation));
                }
                // Worlds are numbered breadth first, so the list never goes down.
                match (0..self.next.len()).rfind(|&at| self.next[at] < at) {
                    Some(at) => {
                        let below = self.next[at] + 1;
                        self.next[at..].fill(below);
                    }
                    None => self.next = vec![0; self.next.len() + 1],
                }
            }
            Ok(None)
        });
        Ok(found?.flatten())
    }
}

impl Search<'_, '_> {
    fn countermodel_in(&mut self, below: &[usize]) -> Budgeted<Option<Valuation>> {
        let mut successors = vec![Vec::new(); below.len() + 1];
        below.iter().zip(1..).for_each(|(&below, world)| successors[below].push(world));
        for position in 0..self.roots.len() {
            let mut valuation = Valuation::new(position, successors.clone());
            let row = self.open(position, &mut valuation.opened)?;
            let assumed = self.assumptions.iter().map(|&(_, ty)| ty);
            let premises: Vec<Ty> = row.terms.iter().copied().chain(assumed).collect();
            #[cfg(test)]
            let premises = if Fault::ModelIgnoresAssumptions.is_on() { vec![] } else { premises };
            let mut finder = ModelFinder::new(self.calculus.store(), valuation.above())?;
            if finder.find(&premises, row.target)? {
                valuation.values = finder.chosen()?;
                return Ok(Some(valuation));
            }
        }
        Ok(None)
    }

    /// A row of the question, with its target introduced as far as it has quantifiers. Their variables
    /// go into `opened`, so that their values are told.
    pub(super) fn open(&mut self, position: usize, opened: &mut Vec<Ty>) -> Budgeted<Row> {
        let (mut row, store) = (self.roots[position].clone(), self.calculus.store());
        let (mut target, mut terms) = (row.target, row.terms.to_vec());
        let mut introduced = terms.len();
        loop {
            self.budget.spend(1)?;
            match store.view(target)? {
                Form::Arrow(from, to) => {
                    terms.push(from);
                    target = to;
                }
                Form::Binder(Binder::Forall, name, classifier, body) => {
                    let variable =
                        store.variable(&name, row.depth() + opened.len() as u32 + 1, classifier)?;
                    opened.push(variable);
                    target = store.instantiate(body, &[variable])?;
                    (row.target, introduced) = (target, terms.len());
                }
                _ => break,
            }
        }
        row.terms = terms[..introduced].into();
        row.types = row.types.iter().chain(&*opened).copied().collect();
        Ok(row)
    }
}
