//! Solving a task by a variable with arguments, or by unpacking one.

use rustc_hash::FxHashSet;

use super::ways::{Aim, Step, Way};
use super::{Row, Search, binding, column};
use crate::Budgeted;
use crate::explicit::{Expr, Form, Term, Ty};

impl Search<'_, '_> {
    /// Tries the bound variables, oldest first, and then the assumptions.
    pub(super) fn eliminate(
        &mut self,
        rows: &[Row],
        depth: u32,
        unpacks: bool,
    ) -> Budgeted<Option<Term>> {
        let (aim, locals) = (Aim { may_apply: depth > 0, unpacks }, rows[0].terms.len());
        let mut tried = FxHashSet::default();
        for position in 0..locals + self.assumptions.len() {
            self.budget.spend(3 + rows.len())?;
            let assumption = position.checked_sub(locals).map(|at| self.assumptions[at].clone());
            let types = match &assumption {
                Some((_, ty)) => vec![*ty; rows.len()],
                None => column(rows, position),
            };
            if !tried.insert(types.clone()) {
                continue;
            }
            let ways = rows.iter().zip(types).map(|(row, ty)| self.ways(row, ty, aim));
            let ways = ways.collect::<Budgeted<Vec<Vec<Way>>>>()?;
            if ways.iter().any(Vec::is_empty) {
                continue;
            }
            let head = match assumption {
                Some((term, _)) => term,
                None => Term::new(Expr::Bound((locals - 1 - position) as u32), None),
            };
            let found = self.combine(&ways, &mut Vec::new(), &mut |search, chosen| match search
                .apply(&head, rows, chosen, depth)?
            {
                Some(package) if unpacks => {
                    search.unpack(package, chosen[0].result, &rows[0], depth)
                }
                found => Ok(found),
            })?;
            if found.is_some() {
                return Ok(found);
            }
        }
        Ok(None)
    }

    /// Tries each choice of one way in every row that one term can take.
    fn combine<'w>(
        &mut self,
        ways: &'w [Vec<Way>],
        chosen: &mut Vec<&'w Way>,
        attempt: &mut impl FnMut(&mut Self, &[&Way]) -> Budgeted<Option<Term>>,
    ) -> Budgeted<Option<Term>> {
        let Some(options) = ways.get(chosen.len()) else { return attempt(self, chosen) };
        for way in options {
            self.budget.spend(1)?;
            if chosen.first().is_none_or(|first| first.runs_with(way)) {
                chosen.push(way);
                let found = self.budget.descend(|| self.combine(ways, chosen, attempt))?;
                chosen.pop();
                if found.is_some() {
                    return Ok(found);
                }
            }
        }
        Ok(None)
    }

    /// `head` taken along each row's way. Where the rows give it different types, a `for` around
    /// the whole application lists them.
    fn apply(
        &mut self,
        head: &Term,
        rows: &[Row],
        ways: &[&Way],
        depth: u32,
    ) -> Budgeted<Option<Term>> {
        let across = |at: usize| -> Vec<Ty> {
            let types = ways.iter().filter_map(|way| match way.steps[at] {
                Step::Argument(ty) | Step::Type(ty) => Some(ty),
                Step::Project(_) => None,
            });
            types.collect()
        };
        let steps = &ways[0].steps;
        let varies = |at: &usize| {
            matches!(steps[*at], Step::Type(_))
                && ways.iter().any(|way| way.steps[*at] != steps[*at])
        };
        let varying: Vec<usize> = (0..steps.len()).filter(varies).collect();
        let outside = rows[0].types.len();
        let inside = outside + varying.len();

        let mut arguments = Vec::new();
        for at in (0..steps.len()).filter(|&at| matches!(steps[at], Step::Argument(_))) {
            let task = rows.iter().zip(across(at)).map(|(row, target)| {
                let mut row = Row { target, ..row.clone() };
                row.types.resize(inside, Ty::TOP);
                row
            });
            let Some(argument) = self.solve(task.collect(), depth - 1)? else { return Ok(None) };
            arguments.push(argument);
        }

        let (mut term, mut arguments) = (head.clone(), arguments.into_iter());
        for (at, step) in steps.iter().enumerate() {
            let expr = match step {
                Step::Project(label) => Expr::Project(term, label.clone()),
                Step::Type(_) if let Ok(nth) = varying.binary_search(&at) => {
                    Expr::TypeApply(term, Form::Bound((varying.len() - 1 - nth) as u32).into())
                }
                Step::Type(ty) => Expr::TypeApply(term, self.written(*ty, inside as u32)?),
                Step::Argument(_) => match arguments.next() {
                    Some(argument) => Expr::Apply(term, argument),
                    None => return Ok(None),
                },
            };
            term = Term::build(expr, self.budget)?;
        }
        for (nth, &at) in varying.iter().enumerate().rev() {
            let cases = self.cases(&across(at), (outside + nth) as u32)?;
            term = Term::build(Expr::For(binding("X"), cases, term), self.budget)?;
        }
        Ok(Some(term))
    }

    fn unpack(&mut self, package: Term, ty: Ty, row: &Row, depth: u32) -> Budgeted<Option<Term>> {
        let Form::Binder(_, name, bound, body) = self.store().view(ty)? else { return Ok(None) };
        let hidden = self.store().variable(&name, row.types.len() as u32 + 1, bound)?;
        let content = self.store().instantiate(body, &[hidden])?;
        let mut row = row.clone();
        row.types.push(hidden);
        row.terms.push(content);
        let Some(body) = self.solve(vec![row], depth - 1)? else { return Ok(None) };
        let expr = Expr::Unpack(binding(&name), self.binding_for(content)?, package, body);
        Term::build(expr, self.budget).map(Some)
    }
}
