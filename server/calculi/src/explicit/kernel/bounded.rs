//! Where completely bounded quantification differs from full F<:. `Top` is no type there: as the
//! bound of a variable it says that there is none.

use super::Flaw;
use super::inference::{Checked, Inference, refuse};
use crate::Budgeted;
use crate::base::budget::any;
use crate::explicit::fsub::Rule;
use crate::explicit::{Expr, Form, Statement, Type};

impl Inference<'_> {
    /// Refuses a line that only full F<: allows. Gives true if the line is accepted, and false if the
    /// rule of full F<: is to decide.
    pub(super) fn check_without_top(&self, rule: Rule, statement: &Statement) -> Checked<bool> {
        let is_unbounded = |bound: &Type| matches!(bound.form(), Form::Top);
        let is_refused = match statement {
            Statement::Subtyping(s, t) => {
                let (s, t) = (self.syntax.head(s)?, self.syntax.head(t)?);
                match (rule, s.form(), t.form()) {
                    (_, Form::Top | Form::Bot, _) | (_, _, Form::Top) => true,
                    (Rule::STrans, ..) => false,
                    (_, Form::Record(have), Form::Record(wanted)) => {
                        let lacks = |label| wanted.iter().all(|(other, _)| other != label);
                        self.syntax.budget.spend(have.len() * wanted.len() / 8)?;
                        if let Some((label, _)) = have.iter().find(|(label, _)| lacks(label)) {
                            return refuse(Flaw::NeedsField(t.clone(), label.clone()));
                        }
                        false
                    }
                    (_, Form::Binder(_, _, this, _), Form::Binder(_, _, that, _)) => {
                        is_unbounded(this) != is_unbounded(that)
                    }
                    _ => false,
                }
            }
            Statement::Exposure(ty, exposed) => {
                let bound = self.classifier(&self.syntax.head(ty)?)?;
                if bound.as_ref().is_some_and(is_unbounded) && rule == Rule::XaOther {
                    return self.equal(exposed, ty).map(|()| true);
                }
                bound.as_ref().is_some_and(is_unbounded)
            }
            Statement::Typing(term, _) => match term.expr() {
                Expr::Lambda(_, types, _) => any(types, |ty| self.has_top(ty))?,
                Expr::TypeLambda(_, bound, _) => !is_unbounded(bound) && self.has_top(bound)?,
                Expr::TypeApply(_, ty) | Expr::Ascribe(_, ty) => self.has_top(ty)?,
                Expr::Pack(witness, _, ty) => self.has_top(witness)? || self.has_top(ty)?,
                _ => false,
            },
            Statement::Kinding(..) => false,
        };
        if is_refused { refuse(Flaw::WrongRule) } else { Ok(false) }
    }

    fn has_top(&self, ty: &Type) -> Budgeted<bool> {
        let mut parts = Vec::new();
        match ty.form() {
            Form::Top => return Ok(true),
            Form::Binder(_, _, bound, body) if matches!(bound.form(), Form::Top) => {
                parts.push(body)
            }
            form => form.for_each(|part, _| parts.push(part)),
        }
        any(parts, |part| self.syntax.budget.descend(|| self.has_top(part)))
    }
}
