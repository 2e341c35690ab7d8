//! Solving a task by the form that its targets ask for.

use super::{Row, Search, binding};
use crate::Budgeted;
use crate::explicit::{Binder, Expr, Form, Term, Ty, Type};

/// Whether one form of term introduces all the targets.
pub(super) fn can_introduce(targets: &[Form<Ty>]) -> bool {
    let are_all = |is: fn(&Form<Ty>) -> bool| targets.iter().all(is);
    are_all(|target| matches!(target, Form::Arrow(..)))
        || are_all(|target| matches!(target, Form::Binder(Binder::Forall, ..)))
        || matches!(targets, [Form::Record(_) | Form::Nat | Form::Bool])
}

impl Search<'_, '_> {
    pub(super) fn introduce(
        &mut self,
        rows: &[Row],
        targets: &[Form<Ty>],
        depth: u32,
    ) -> Budgeted<Option<Term>> {
        let around = rows[0].types.len() as u32;
        let (mut inner, mut domains) = (rows.to_vec(), Vec::new());
        for (row, target) in inner.iter_mut().zip(targets) {
            match (&targets[0], target) {
                (_, &Form::Arrow(from, to)) => {
                    domains.push(from);
                    row.terms.push(from);
                    row.target = to;
                }
                (Form::Binder(_, name, ..), &Form::Binder(_, _, classifier, body)) => {
                    domains.push(classifier);
                    let variable = self.store().variable(name, around + 1, classifier)?;
                    row.types.push(variable);
                    row.target = self.store().instantiate(body, &[variable])?;
                }
                _ => {}
            }
        }
        let expr = match &targets[0] {
            Form::Arrow(from, _) => {
                let Some(body) = self.solve(inner, depth)? else { return Ok(None) };
                Expr::Lambda(self.binding_for(*from)?, self.cases(&domains, around)?, body)
            }
            Form::Binder(_, name, ..) => {
                let Some(body) = self.solve(inner, depth)? else { return Ok(None) };
                // Where the rows disagree about the kind, it is left to be inferred in each.
                let classifier = <[Type; 1]>::try_from(self.cases(&domains, around)?)
                    .map_or_else(|_| Form::Omitted.into(), |[only]| only);
                Expr::TypeLambda(binding(name), classifier, body)
            }
            Form::Record(types) => {
                let mut fields = Vec::new();
                for (label, target) in types.iter() {
                    let row = Row { target: *target, ..rows[0].clone() };
                    let Some(value) = self.solve(vec![row], depth)? else { return Ok(None) };
                    fields.push((label.clone(), value));
                }
                Expr::Record(fields)
            }
            Form::Bool => Expr::Bool(true),
            _ => Expr::Numeral(0),
        };
        Term::build(expr, self.budget).map(Some)
    }

    pub(super) fn pack(&mut self, row: &Row, depth: u32) -> Budgeted<Option<Term>> {
        self.has_guessed = true;
        let Form::Binder(_, name, bound, body) = self.store().view(row.target)? else {
            return Ok(None);
        };
        let around = row.types.len() as u32;
        let unknown = self.store().variable(&name, around + 1, bound)?;
        let demand = self.store().instantiate(body, &[unknown])?;
        for witness in self.instances(row, &[unknown], None, &[demand])?.concat() {
            let target = self.store().instantiate(body, &[witness])?;
            if let Some(content) = self.solve(vec![Row { target, ..row.clone() }], depth - 1)? {
                let (witness, ty) =
                    (self.written(witness, around)?, self.written(row.target, around)?);
                return Term::build(Expr::Pack(witness, content, ty), self.budget).map(Some);
            }
        }
        Ok(None)
    }
}
