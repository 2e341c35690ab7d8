//! Solving a task by the form that its targets ask for.

use std::sync::Arc;

use super::{Row, Search, binding};
use crate::explicit::{Binder, Expr, Form, Term, Ty, Type};
use crate::{Budgeted, Name};

/// The form of term that introduces a type.
pub(super) enum Introduction {
    /// `\x : T. ?`, with this `T` in the first row.
    Lambda(Ty),
    /// `/\X. ?`, with this name for `X`.
    TypeLambda(Name),
    /// `{l = ?, …}`, for fields of these types.
    Record(Arc<[(Name, Ty)]>),
    Constant(Expr),
}

impl Introduction {
    /// The introduction that serves all the targets, if starting with it loses no solution.
    pub(super) fn for_all(targets: &[Form<Ty>]) -> Option<Self> {
        let first = Self::for_one(&targets[0])?;
        let is_shared = |target| {
            matches!(
                (&first, Self::for_one(target)),
                (Self::Lambda(_), Some(Self::Lambda(_)))
                    | (Self::TypeLambda(_), Some(Self::TypeLambda(_)))
            )
        };
        targets[1..].iter().all(is_shared).then_some(first)
    }

    fn for_one(target: &Form<Ty>) -> Option<Self> {
        match target {
            Form::Arrow(from, _) => Some(Self::Lambda(*from)),
            Form::Binder(Binder::Forall, name, ..) => Some(Self::TypeLambda(name.clone())),
            Form::Record(fields) => Some(Self::Record(fields.clone())),
            Form::Bool => Some(Self::Constant(Expr::Bool(true))),
            Form::Nat => Some(Self::Constant(Expr::Numeral(0))),
            // Packing has to guess a type, and so is tried only after the variables.
            Form::Binder(Binder::Exists, ..) => None,
            // Only a variable leads to these.
            Form::Variable(_) | Form::Atom(_) | Form::Apply(..) | Form::Bot => None,
            // These are no conjuncts of a target in weak head normal form.
            Form::Binder(Binder::Operator, ..)
            | Form::Top
            | Form::Meet(_)
            | Form::Choice(_)
            | Form::For(..)
            | Form::Alias(_)
            | Form::Bound(_)
            | Form::Star
            | Form::Omitted
            | Form::Unknown(_) => None,
        }
    }
}

impl Search<'_, '_> {
    pub(super) fn introduce(
        &mut self,
        rows: &[Row],
        introduction: Introduction,
        targets: &[Form<Ty>],
        depth: u32,
    ) -> Budgeted<Option<Term>> {
        let around = rows[0].types.len() as u32;
        let (mut inner, mut domains) = (rows.to_vec(), Vec::new());
        for (row, target) in inner.iter_mut().zip(targets) {
            match (&introduction, target) {
                (_, &Form::Arrow(from, to)) => {
                    domains.push(from);
                    row.terms.push(from);
                    row.target = to;
                }
                (Introduction::TypeLambda(name), &Form::Binder(_, _, classifier, body)) => {
                    domains.push(classifier);
                    let variable = self.store().variable(name, around + 1, classifier)?;
                    row.types.push(variable);
                    row.target = self.store().instantiate(body, &[variable])?;
                }
                _ => {}
            }
        }
        let expr = match introduction {
            Introduction::Lambda(from) => {
                let Some(body) = self.solve(inner, depth)? else { return Ok(None) };
                Expr::Lambda(self.binding_for(from)?, self.cases(&domains, around)?, body)
            }
            Introduction::TypeLambda(name) => {
                let Some(body) = self.solve(inner, depth)? else { return Ok(None) };
                // Where the rows disagree about the kind, it is left to be inferred in each.
                let classifier = <[Type; 1]>::try_from(self.cases(&domains, around)?)
                    .map_or_else(|_| Form::Omitted.into(), |[only]| only);
                Expr::TypeLambda(binding(&name), classifier, body)
            }
            Introduction::Record(types) => {
                let mut fields = Vec::new();
                for (label, target) in types.iter() {
                    let row = Row { target: *target, ..rows[0].clone() };
                    let Some(value) = self.solve(vec![row], depth)? else { return Ok(None) };
                    fields.push((label.clone(), value));
                }
                Expr::Record(fields)
            }
            Introduction::Constant(constant) => constant,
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
