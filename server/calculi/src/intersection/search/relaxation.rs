//! What the two relaxations, `row_cegar` and `merged_binders`, share.
//!
//! A relaxation has every solution of the real problem. If it has none, the real problem is empty.
//! If it has one, the checker says whether that is a real solution too.

use std::rc::Rc;

use super::problem::{Row, SearchProblem, Variable};
use super::space::{SearchSpace, Subgoal};
use crate::intersection::Context;
use crate::intersection::check::{Checker, Constraint};
use crate::lambda::Term;
use crate::{Budgeted, Name};

impl SearchSpace<'_, '_> {
    /// The root's goal as a problem, with a row for each subgoal.
    pub(super) fn root_problem(&self) -> Budgeted<SearchProblem> {
        let mut columns = vec![None; self.depth as usize];
        for (column, variables) in self.given.iter_enumerated() {
            if let Variable::Bound(level) = variables[0] {
                columns[level as usize] = Some(column);
            }
        }
        let row = |subgoal: &Subgoal| {
            let splits = self.columns.lineage(subgoal.layout, subgoal.row).count();
            self.cx.types.budget.spend(2 + columns.len() * (4 + splits) / 16)?;
            let types = columns
                .iter()
                .map(|it| it.map(|it| self.columns.type_in(it, subgoal.layout, subgoal.row)));
            Ok(Row { scope: types.collect(), targets: subgoal.targets.clone() })
        };
        let rows = self.subgoals_of(self.root.goal).map(row).collect::<Budgeted<_>>()?;
        Ok(SearchProblem { rows, hidden: Rc::clone(&self.hidden) })
    }
}

impl SearchProblem {
    /// The first row from `start` on, and round again, that the term does not solve.
    pub(in crate::intersection) fn refuting_row(
        &self,
        term: &Term,
        start: usize,
        cx: &mut Context<'_>,
    ) -> Budgeted<Option<usize>> {
        cx.types.budget.spend(self.depth())?;
        let closed = (0..self.depth()).fold(term.clone(), |body, _| Term::lambda("x", body));
        let unused = cx.types.atom(&Name::default())?;
        'rows: for at in (start..self.rows.len()).chain(0..start) {
            let Row { scope, targets } = &self.rows[at];
            for &target in targets.iter() {
                let mut domains = scope.iter().rev().map(|ty| ty.unwrap_or(unused));
                let goal = domains.try_fold(target, |to, from| cx.types.arrow(from, to))?;
                if Checker::new(cx, &closed).constraint_for(goal)? == Constraint::Met {
                    continue 'rows;
                }
            }
            return Ok(Some(at));
        }
        Ok(None)
    }
}
