//! The declarative rules of F<:, from chapter 26 of Pierce and the chapters that it builds on. Their
//! premises must fit exactly: only T-Sub changes a type.

use super::inference::{Checked, Inference, refuse};
use super::{Flaw, TypeFormer};
use crate::explicit::fsub::Rule;
use crate::explicit::{Binder, Expr, Form, Primitive, Statement, Term, Type};

impl Inference<'_> {
    pub(super) fn declarative_subtyping(&mut self, rule: Rule, s: &Type, t: &Type) -> Checked {
        let gamma = self.context;
        let below = |lower: &Type, upper: &Type| Statement::Subtyping(lower.clone(), upper.clone());
        let (s_head, t_head) = (self.syntax.head(s)?, self.syntax.head(t)?);
        match (rule, s_head.form(), t_head.form()) {
            (Rule::STrans, ..) => match self.next() {
                Some(Statement::Subtyping(_, middle)) if self.take(gamma, &below(s, middle))? => {
                    self.premise(gamma, below(middle, t))
                }
                _ => refuse(Flaw::NeedsSubtyping(self.taken, s.clone())),
            },
            (Rule::STVar, ..) => match self.classifier(&s_head)? {
                Some(bound) => self.equal(t, &bound),
                None => refuse(Flaw::NeedsForm(s.clone(), TypeFormer::Variable)),
            },
            (Rule::SRcdWidth, Form::Record(_), Form::Record(wanted)) => wanted
                .iter()
                .try_for_each(|(label, ty)| self.equal(ty, &self.field(&s_head, label)?)),
            (Rule::SRcdDepth, Form::Record(had), Form::Record(wanted)) => {
                had.iter().try_for_each(|(label, _)| self.field(&t_head, label).map(drop))?;
                wanted.iter().try_for_each(|(label, ty)| {
                    self.premise(gamma, below(&self.field(&s_head, label)?, ty))
                })
            }
            (Rule::SRcdPerm, Form::Record(_), Form::Record(_)) => self.equal(t, s),
            _ => refuse(Flaw::WrongRule),
        }
    }

    /// The type that the rule gives to `term`. The line says that it is `claimed`.
    pub(super) fn declarative_typing(
        &mut self,
        rule: Rule,
        term: &Term,
        claimed: &Type,
    ) -> Checked<Type> {
        let gamma = self.context;
        let has = |term: &Term, ty: &Type| Statement::Typing(term.clone(), ty.clone());
        let [bool, nat] = [Form::Bool, Form::Nat].map(Type::from);
        Ok(match (rule, term.expr()) {
            (Rule::TApp, Expr::Apply(function, argument)) => {
                let t1 = self.typing(gamma, function)?;
                let head = self.syntax.head(&t1)?;
                let Form::Arrow(t11, t12) = head.form() else {
                    return refuse(Flaw::NeedsForm(t1, TypeFormer::Arrow));
                };
                self.premise(gamma, has(argument, t11))?;
                t12.clone()
            }
            (Rule::TTApp, Expr::TypeApply(function, t2)) => {
                let t1 = self.typing(gamma, function)?;
                let head = self.syntax.head(&t1)?;
                let Form::Binder(Binder::Forall, _, t11, t12) = head.form() else {
                    return refuse(Flaw::NeedsForm(t1, TypeFormer::Forall));
                };
                self.within_bound(t2, t11)?;
                self.syntax.instantiate(t12, t2)?
            }
            (Rule::TIf, Expr::If(test, yes, no)) => {
                self.premise(gamma, has(test, &bool))?;
                self.premise(gamma, has(yes, claimed))?;
                self.premise(gamma, has(no, claimed))?;
                claimed.clone()
            }
            (Rule::TProj, Expr::Project(record, label)) => {
                let ty = self.typing(gamma, record)?;
                self.field(&self.syntax.head(&ty)?, label)?
            }
            (Rule::TAscribe, Expr::Ascribe(inner, ty)) => {
                self.premise(gamma, has(inner, ty))?;
                ty.clone()
            }
            (Rule::TPack, Expr::Pack(witness, content, ty)) => {
                let head = self.syntax.head(ty)?;
                let Form::Binder(Binder::Exists, _, t1, t2) = head.form() else {
                    return refuse(Flaw::NeedsForm(ty.clone(), TypeFormer::Exists));
                };
                self.premise(gamma, has(content, &self.syntax.instantiate(t2, witness)?))?;
                self.within_bound(witness, t1)?;
                ty.clone()
            }
            (Rule::TUnpack, Expr::Unpack(hidden, x, package, body)) => {
                let t1 = self.typing(gamma, package)?;
                let head = self.syntax.head(&t1)?;
                let Form::Binder(Binder::Exists, _, t11, t12) = head.form() else {
                    return refuse(Flaw::NeedsForm(t1, TypeFormer::Exists));
                };
                let inner = self.with_term(&self.with_type(&hidden.name, t11)?, &x.name, t12)?;
                self.premise(&inner, has(body, &self.syntax.shift(claimed, 1)?))?;
                claimed.clone()
            }
            (Rule::TZero, Expr::Numeral(0)) => nat,
            (_, Expr::Apply(function, argument)) if let Expr::Primitive(it) = function.expr() => {
                let result = match (rule, it) {
                    (Rule::TSucc, Primitive::Succ) | (Rule::TPred, Primitive::Pred) => nat.clone(),
                    (Rule::TIsZero, Primitive::IsZero) => bool,
                    _ => return refuse(Flaw::WrongRule),
                };
                self.premise(gamma, has(argument, &nat))?;
                result
            }
            _ => return refuse(Flaw::WrongRule),
        })
    }

    /// The premise `argument <: bound`, which System F lacks, and so may be left out for `Top`.
    fn within_bound(&mut self, argument: &Type, bound: &Type) -> Checked {
        let statement = Statement::Subtyping(argument.clone(), bound.clone());
        match self.syntax.head(bound)?.form() {
            Form::Top => Ok(self.take(self.context, &statement).map(drop)?),
            _ => self.premise(self.context, statement),
        }
    }
}
