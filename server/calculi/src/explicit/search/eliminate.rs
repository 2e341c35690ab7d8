//! Solving a task by a variable with arguments, or by unpacking one.

use rustc_hash::FxHashSet;

use super::spines::{Elimination, Spine, SpineFilter};
#[cfg(test)]
use super::tests::Fault;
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
        let (filter, locals) = (SpineFilter { may_apply: depth > 0, unpacks }, rows[0].terms.len());
        let mut tried = FxHashSet::default();
        for position in 0..locals + self.assumptions.len() {
            self.budget.spend(3 + rows.len())?;
            let assumption = position.checked_sub(locals).map(|at| self.assumptions[at].clone());
            let types = match &assumption {
                Some((_, ty)) => vec![*ty; rows.len()],
                None => column(rows, position),
            };
            #[cfg(test)]
            if Fault::SkipOldestVariable.is_planted() && position == 0 {
                continue;
            }
            if !tried.insert(types.clone()) {
                continue;
            }
            let spines = rows.iter().zip(types).map(|(row, ty)| self.spines(row, ty, filter));
            let spines = spines.collect::<Budgeted<Vec<Vec<Spine>>>>()?;
            if spines.iter().any(Vec::is_empty) {
                continue;
            }
            let head = match assumption {
                Some((term, _)) => term,
                None => Term::new(Expr::Bound((locals - 1 - position) as u32), None),
            };
            let found =
                self.combine(&spines, &mut Vec::new(), &mut |search, chosen| match search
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

    /// Tries each choice of one spine in every row, all of the same shape.
    fn combine<'w>(
        &mut self,
        spines: &'w [Vec<Spine>],
        chosen: &mut Vec<&'w Spine>,
        attempt: &mut impl FnMut(&mut Self, &[&Spine]) -> Budgeted<Option<Term>>,
    ) -> Budgeted<Option<Term>> {
        let Some(options) = spines.get(chosen.len()) else { return attempt(self, chosen) };
        #[cfg(test)]
        let options = if Fault::FirstOverloadOnly.is_planted() { &options[..1] } else { options };
        for spine in options {
            self.budget.spend(1)?;
            if chosen.first().is_none_or(|first| first.has_same_shape(spine)) {
                chosen.push(spine);
                let found = self.budget.descend(|| self.combine(spines, chosen, attempt))?;
                chosen.pop();
                if found.is_some() {
                    return Ok(found);
                }
            }
        }
        Ok(None)
    }

    /// `head` with each row's spine. Where the rows give it different types, a `for` around
    /// the whole application lists them.
    fn apply(
        &mut self,
        head: &Term,
        rows: &[Row],
        spines: &[&Spine],
        depth: u32,
    ) -> Budgeted<Option<Term>> {
        let across = |at: usize| -> Vec<Ty> {
            let types = spines.iter().filter_map(|spine| match spine.eliminations[at] {
                Elimination::Argument(ty) | Elimination::Type(ty) => Some(ty),
                Elimination::Project(_) => None,
            });
            types.collect()
        };
        let eliminations = &spines[0].eliminations;
        let varies = |at: &usize| {
            matches!(eliminations[*at], Elimination::Type(_))
                && spines.iter().any(|spine| spine.eliminations[*at] != eliminations[*at])
        };
        let varying: Vec<usize> = (0..eliminations.len()).filter(varies).collect();
        let outside = rows[0].types.len();
        let inside = outside + varying.len();

        let mut arguments = Vec::new();
        for at in (0..eliminations.len())
            .filter(|&at| matches!(eliminations[at], Elimination::Argument(_)))
        {
            let task = rows.iter().zip(across(at)).map(|(row, target)| {
                let mut row = Row { target, ..row.clone() };
                row.types.resize(inside, Ty::TOP);
                row
            });
            let Some(argument) = self.solve(task.collect(), depth - 1)? else { return Ok(None) };
            arguments.push(argument);
        }

        let (mut term, mut arguments) = (head.clone(), arguments.into_iter());
        for (at, elimination) in eliminations.iter().enumerate() {
            let expr = match elimination {
                Elimination::Project(label) => Expr::Project(term, label.clone()),
                Elimination::Type(_) if let Ok(nth) = varying.binary_search(&at) => {
                    Expr::TypeApply(term, Form::Bound((varying.len() - 1 - nth) as u32).into())
                }
                Elimination::Type(ty) => Expr::TypeApply(term, self.written(*ty, inside as u32)?),
                Elimination::Argument(_) => match arguments.next() {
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
