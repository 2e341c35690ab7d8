//! The heads that could stand at a place, with their spines in each row.

use std::rc::Rc;

use batsat::Lit;

use super::{Rows, Spines, Unrolling};
use crate::Budgeted;
use crate::base::budget::any;
use crate::intersection::search::ids::ColumnId;
use crate::intersection::search::space::Subgoal;
use crate::intersection::types::{Ty, distinct};

#[derive(Clone, Copy)]
pub(super) enum Head {
    Given(ColumnId),
    /// By its position among the place's binders.
    Bound(usize),
}

/// The domains of a spine, and for a bound head the literal that gives it the type with that spine.
pub(super) type Spine = (Rc<[Ty]>, Option<Lit>);

/// A head with so many arguments, and its spines for each demand of each row.
pub(super) struct Application {
    pub(super) head: Head,
    pub(super) arity: usize,
    pub(super) spines: Vec<Vec<Vec<Spine>>>,
}

impl Unrolling<'_, '_, '_> {
    /// The heads that have spines of one length in every row that asks something.
    pub(super) fn applications(
        &mut self,
        demands: &Rows,
        binders: &[usize],
    ) -> Budgeted<Vec<Application>> {
        let (bottom, mut found) = (self.space.bottom, Vec::new());
        found.extend(bottom.map(|column| Application {
            head: Head::Given(column),
            arity: 0,
            spines: demands.iter().map(|row| vec![Vec::new(); row.len()]).collect(),
        }));
        let given = self.space.given.indices().map(Head::Given);
        'heads: for head in (0..binders.len()).rev().map(Head::Bound).chain(given) {
            let mut rows: Vec<Vec<Vec<Spine>>> = Vec::new();
            for (row, demands) in demands.iter().enumerate() {
                let spines =
                    demands.iter().map(|(target, _)| self.spines_of(head, binders, row, *target));
                rows.push(spines.collect::<Budgeted<_>>()?);
                if bottom.is_none() && rows[row].iter().all(Vec::is_empty) {
                    continue 'heads;
                }
            }
            for arity in distinct(rows.iter().flatten().flatten().map(|(domains, _)| domains.len()))
            {
                let fits = |spine: &&Spine| spine.0.len() == arity;
                let of_row = |row: &Vec<Vec<Spine>>| {
                    Vec::from_iter(
                        row.iter().map(|all| Vec::from_iter(all.iter().filter(fits).cloned())),
                    )
                };
                let spines: Vec<_> = rows.iter().map(of_row).collect();
                self.memory.charge(spines.iter().map(|row| 1 + row.len()).sum(), 0)?;
                if bottom.is_some() || spines.iter().all(|row| !row.iter().all(Vec::is_empty)) {
                    found.push(Application { head, arity, spines });
                }
            }
        }
        Ok(found)
    }

    fn spines_of(
        &mut self,
        head: Head,
        binders: &[usize],
        row: usize,
        target: Ty,
    ) -> Budgeted<Vec<Spine>> {
        let Subgoal { layout, row: own, .. } = self.rows[row];
        let types = match head {
            Head::Given(column) => vec![(self.space.columns.type_in(column, layout, own), None)],
            Head::Bound(at) => {
                self.places[binders[at]].bound[row].iter().map(|it| (it.0, Some(it.1))).collect()
            }
        };
        let mut found = Vec::new();
        for (ty, has_type) in types {
            self.memory.charge(3, 0)?;
            if self.dead_ends.contains(&(ty, target)) {
                continue;
            }
            let spines = self.reachable_spines(ty, target, row)?;
            found.extend(spines.iter().map(|domains| (domains.clone(), has_type)));
        }
        Ok(found)
    }

    fn reachable_spines(&mut self, ty: Ty, target: Ty, row: usize) -> Budgeted<Spines> {
        let (origin, types) = (self.space.origin(&self.rows[row]), &mut self.space.cx.types);
        if let Some(known) = self.spines.get(&(ty, target, origin)) {
            return Ok(known.clone());
        }
        let (reachability, mut spines) = (&self.space.reachability[origin], Vec::new());
        let all = types.spines(ty, target)?;
        if all.is_empty() {
            self.memory.charge(1, 16)?;
            self.dead_ends.insert((ty, target));
        }
        for domains in all {
            let is_missing = |domain: &Ty| Ok(reachability.missing_atom(*domain, types)?.is_some());
            if !any(&domains, is_missing)? {
                spines.push(domains.into());
            }
        }
        let spines: Rc<[_]> = spines.into();
        // An entry for each row that rules a head out would cost more than finding that again.
        if !spines.is_empty() {
            self.memory.charge(3, 64 + 48 * spines.len())?;
            self.spines.insert((ty, target, origin), spines.clone());
        }
        Ok(spines)
    }
}
