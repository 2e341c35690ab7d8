//! The rules of the search on explicit rows, with every variable named.

use rustc_hash::FxHashSet;

use super::NearMiss;
use crate::intersection::search::{Row, SearchProblem};
use crate::intersection::steps::Head;
use crate::intersection::types::{Set, Ty, distinct};
use crate::intersection::{Context, Terms};
use crate::lambda::Printer;
use crate::{Budgeted, Name};

/// One way to apply a head in every row.
pub(super) struct Application {
    pub(super) head: Head,
    pub(super) arity: usize,
    /// For each row, the types of the arguments.
    pub(super) spines: Vec<Vec<Ty>>,
    pub(super) has_other_spines: bool,
}

impl Context<'_> {
    /// Rules 1 and 2, for as long as they apply. The new binders are added to `around`.
    pub(super) fn introduce(
        &mut self,
        problem: &SearchProblem,
        around: &mut Vec<Name>,
    ) -> Budgeted<SearchProblem> {
        let (types, mut suggestions) = (&mut self.types, Vec::new());
        let growable = |row: &Row| (row.scope.to_vec(), row.targets.clone());
        let mut rows: Vec<_> = problem.rows.iter().map(growable).collect();
        loop {
            for (scope, targets) in std::mem::take(&mut rows) {
                match targets {
                    Set::One(ty) if !types.is_path(ty) => {
                        for &part in types.targets(ty)?.iter() {
                            types.memory.charge(2 + scope.len() / 8, 64 + 8 * scope.len())?;
                            rows.push((scope.clone(), Set::One(part)));
                        }
                    }
                    _ => rows.push((scope, targets)),
                }
            }
            types.memory.charge(8 + rows.len(), 8 * rows.len())?;
            let sides = rows.iter().map(|(_, targets)| types.introduction(targets.least()));
            let may_bind = self.terms == Terms::Lambda && !rows.is_empty();
            let Some(sides) = sides.collect::<Option<Vec<_>>>().filter(|_| may_bind) else { break };
            suggestions.push(types.name_for(sides.iter().map(|(from, _)| *from)));
            for ((scope, targets), (from, to)) in rows.iter_mut().zip(sides) {
                scope.push(Some(from));
                *targets = Set::One(to);
            }
        }
        if !suggestions.is_empty() {
            types.budget.spend(around.len() + self.assumptions.len())?;
            let assumed: FxHashSet<_> = self.assumptions.iter().map(|(name, _)| &**name).collect();
            let names =
                Printer { around, avoid: &|name| assumed.contains(name) }.binders(&suggestions);
            around.extend(names);
        }
        let rows = rows.into_iter().map(|(scope, targets)| Row { scope: scope.into(), targets });
        Ok(SearchProblem { rows: distinct(rows), hidden: problem.hidden.clone() })
    }

    /// Rule 3: the heads that fit every row, and those that fit only some, in the order of binding.
    pub(super) fn applications(
        &mut self,
        problem: &SearchProblem,
        around: &[Name],
    ) -> Budgeted<(Vec<Application>, Vec<NearMiss>)> {
        let (mut applications, mut misses) = (Vec::new(), Vec::new());
        let mut heads = self.heads(problem, around)?;
        heads.sort_by_key(|head| std::cmp::Reverse(head.term.loose_index_range()));
        for head in heads {
            let mut spines = vec![Vec::new(); problem.rows.len()];
            for ((row, &ty), spines) in problem.rows.iter().zip(&head.types).zip(&mut spines) {
                for &target in row.targets.iter() {
                    spines.extend(self.types.spines(ty, target)?);
                }
            }
            let before = applications.len();
            for arity in distinct(spines[0].iter().map(Vec::len)) {
                self.types.budget.spend(spines.iter().map(Vec::len).sum())?;
                let rows =
                    || spines.iter().map(|row| row.iter().filter(|spine| spine.len() == arity));
                if let Some(first) = rows().map(|mut spines| spines.next().cloned()).collect() {
                    let (head, has_other_spines) = (head.clone(), rows().any(|it| it.count() > 1));
                    applications.push(Application { head, arity, spines: first, has_other_spines });
                }
            }
            if applications.len() == before
                && let Some(gives) = spines.iter().position(|spines| !spines.is_empty())
            {
                misses.push(NearMiss {
                    name: head.name,
                    gives,
                    lacks: spines.iter().position(Vec::is_empty),
                });
            }
        }
        Ok((applications, misses))
    }
}
