//! The kernel for Fω with intersections. [`Rule`] states each rule in the order of the arms here.

use super::inference::{Checked, Inference, refuse};
use super::{Flaw, TypeFormer};
use crate::base::budget::all;
use crate::explicit::fomega::Rule;
use crate::explicit::{Binder, Expr, Form, Judgement, Statement, Term, Type};
use crate::{Budget, Budgeted, Kernel};

/// Checks inferences of Fω with intersections. It infers no kind: only a `/\` may leave one out.
pub struct FomegaKernel<'b> {
    budget: &'b Budget,
}

impl<'b> FomegaKernel<'b> {
    /// A kernel that spends from `budget`.
    pub fn new(budget: &'b Budget) -> Self {
        Self { budget }
    }
}

impl std::fmt::Debug for FomegaKernel<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("FomegaKernel").finish_non_exhaustive()
    }
}

impl Kernel for FomegaKernel<'_> {
    type Judgement = Judgement;
    type Rule = Rule;
    type Flaw = Flaw;

    fn check_inference(
        &mut self,
        rule: Rule,
        Judgement { context, statement }: &Judgement,
        premises: &[&Judgement],
    ) -> Budgeted<Result<(), Flaw>> {
        Inference::check(context, premises, self.budget, |it| match (rule, statement) {
            (Rule::Hole, _) => refuse(Flaw::Unproved),
            (_, Statement::Kinding(ty, kind)) => it.kinding_rule(rule, ty, kind),
            (_, Statement::Typing(term, ty)) => it.fomega_typing_rule(rule, term, ty),
            (Rule::SMeet, Statement::Subtyping(have, wanted)) => it.has_conjuncts(have, wanted),
            (_, Statement::Subtyping(..) | Statement::Exposure(..)) => refuse(Flaw::WrongRule),
        })
    }
}

impl Inference<'_> {
    fn kinding_rule(&mut self, rule: Rule, ty: &Type, kind: &Type) -> Checked {
        let gamma = self.context;
        let has = |ty: &Type, kind: &Type| Statement::Kinding(ty.clone(), kind.clone());
        match (rule, ty.form(), kind.form()) {
            (Rule::KTVar, Form::Bound(_) | Form::Atom(_) | Form::Alias(_), _) => {
                self.require_kind(ty, kind)
            }
            (Rule::KArrow, Form::Arrow(t1, t2), Form::Star) => {
                self.premise(gamma, has(t1, kind))?;
                self.premise(gamma, has(t2, kind))
            }
            (Rule::KAll, Form::Binder(Binder::Forall, x, k, body), Form::Star) => {
                self.premise(&self.with_type(x, k)?, has(body, kind))
            }
            (Rule::KTAbs, Form::Binder(Binder::Operator, x, k, body), Form::Arrow(k1, k2)) => {
                self.equal(k1, k)?;
                self.premise(&self.with_type(x, k)?, has(body, k2))
            }
            (Rule::KTApp, Form::Apply(operator, argument), _) => {
                if let Some(Statement::Kinding(_, of_operator)) = self.next()
                    && let Form::Arrow(k1, _) = of_operator.form()
                {
                    let arrow = Form::Arrow(k1.clone(), kind.clone()).into();
                    self.premise(gamma, has(operator, &arrow))?;
                    return self.premise(gamma, has(argument, k1));
                }
                refuse(Flaw::NeedsKinding(self.taken, operator.clone()))
            }
            (Rule::KFor, Form::For(_, cases, body), _) => cases.iter().try_for_each(|case| {
                self.premise(gamma, has(&self.syntax.instantiate(body, case)?, kind))
            }),
            (Rule::KMeetI, Form::Meet(parts), _) => {
                parts.iter().try_for_each(|part| self.premise(gamma, has(part, kind)))
            }
            (Rule::KMeetI, Form::Top, _) => Ok(()),
            _ => refuse(Flaw::WrongRule),
        }
    }

    fn fomega_typing_rule(&mut self, rule: Rule, term: &Term, ty: &Type) -> Checked {
        let (gamma, star) = (self.context, Type::from(Form::Star));
        let has = |term: &Term, ty: &Type| Statement::Typing(term.clone(), ty.clone());
        match (rule, term.expr()) {
            (Rule::TVar, _) => self.equal(ty, &self.type_of_variable(term)?),
            (Rule::TAbs, Expr::Lambda(x, annotations, body)) if let [t1] = &annotations[..] => {
                self.require_kind(t1, &star)?;
                let arrow = self.sole_conjunct(ty)?;
                let t2 = if let Form::Arrow(_, t2) = arrow.form() { Some(t2) } else { None };
                let t2 = self.typing_at(&self.with_term(gamma, &x.name, t1)?, body, t2)?;
                self.equal(ty, &Form::Arrow(t1.clone(), t2).into())
            }
            (Rule::TApp, Expr::Apply(function, argument)) => {
                let of_function = self.typing(gamma, function)?;
                let arrow = self.sole_conjunct(&of_function)?;
                let Form::Arrow(t1, t2) = arrow.form() else {
                    return refuse(Flaw::NeedsForm(of_function, TypeFormer::Arrow));
                };
                self.premise(gamma, has(argument, t1))?;
                self.equal(ty, t2)
            }
            (Rule::TTAbs, Expr::TypeLambda(x, written, body)) => {
                let forall = self.sole_conjunct(ty)?;
                let Form::Binder(Binder::Forall, _, kind, of_body) = forall.form() else {
                    return refuse(Flaw::NeedsForm(ty.clone(), TypeFormer::Forall));
                };
                if !matches!(written.form(), Form::Omitted) {
                    self.equal(kind, written)?;
                }
                self.premise(&self.with_type(&x.name, kind)?, has(body, of_body))
            }
            (Rule::TTApp, Expr::TypeApply(function, argument)) => {
                let of_function = self.typing(gamma, function)?;
                let forall = self.sole_conjunct(&of_function)?;
                let Form::Binder(Binder::Forall, _, kind, body) = forall.form() else {
                    return refuse(Flaw::NeedsForm(of_function, TypeFormer::Forall));
                };
                self.require_kind(argument, kind)?;
                self.equal(ty, &self.syntax.instantiate(body, argument)?)
            }
            (Rule::TFor, Expr::For(_, cases, _) | Expr::Lambda(_, cases, _))
                if let [first, others @ ..] = &cases[..] =>
            {
                for case in others {
                    if self.take(gamma, &has(&self.instance(term, case)?, ty))? {
                        return Ok(());
                    }
                }
                self.premise(gamma, has(&self.instance(term, first)?, ty))
            }
            (Rule::TMeetI, _) => {
                let mut parts = Vec::new();
                while self.next().is_some() {
                    parts.push(self.typing(gamma, term)?);
                }
                self.equal(ty, &Form::Meet(parts.into()).into())
            }
            (Rule::TMeetE, _) => {
                let meet = self.typing(gamma, term)?;
                self.has_conjuncts(&meet, ty)
            }
            (Rule::TLet, Expr::Let(x, value, body)) => {
                let t1 = self.typing(gamma, value)?;
                self.premise(&self.with_term(gamma, &x.name, &t1)?, has(body, ty))
            }
            (Rule::TAscribe, Expr::Ascribe(inner, written)) => {
                self.require_kind(written, &star)?;
                self.premise(gamma, has(inner, written))?;
                self.equal(ty, written)
            }
            _ => refuse(Flaw::WrongRule),
        }
    }

    fn has_conjuncts(&self, have: &Type, wanted: &Type) -> Checked {
        match self.syntax.missing_conjunct(have, wanted)? {
            Some(conjunct) => refuse(Flaw::NeedsConjunct(have.clone(), conjunct)),
            None => Ok(()),
        }
    }

    /// What a `for`, or a `\` with several annotations, is at one of its cases.
    fn instance(&self, term: &Term, case: &Type) -> Checked<Term> {
        match term.expr() {
            Expr::For(_, _, body) => Ok(self.syntax.instantiate_term(body, case)?),
            Expr::Lambda(x, _, body) => {
                Ok(Term::new(Expr::Lambda(x.clone(), vec![case.clone()], body.clone()), None))
            }
            _ => refuse(Flaw::WrongRule),
        }
    }

    /// The form of a type that only seems to be an intersection, as `T & T & Top` does.
    fn sole_conjunct(&self, ty: &Type) -> Budgeted<Type> {
        Ok(match &self.syntax.conjuncts(ty)?[..] {
            [first, rest @ ..] if all(rest, |it| self.syntax.same_type(first, it))? => {
                first.clone()
            }
            _ => ty.clone(),
        })
    }

    /// The side condition `ty : kind`.
    fn require_kind(&self, ty: &Type, kind: &Type) -> Checked {
        self.syntax.budget.spend(self.context.types.len() / 4)?;
        let mut kinds = self.context.types.iter().map(|(_, kind)| kind.clone()).collect();
        match self.kind_of(ty, &mut kinds)? {
            None => refuse(Flaw::IllKinded(ty.clone())),
            Some(found) if self.common_kind(&found, kind)?.is_some() => Ok(()),
            Some(_) => refuse(Flaw::NeedsKind(ty.clone(), kind.clone())),
        }
    }

    /// The kind of a type by the rules K-…, if it has one, where the type variables have `kinds`.
    /// `Top` has every kind, so the result has [`Form::Omitted`] where any kind will do.
    fn kind_of(&self, ty: &Type, kinds: &mut Vec<Type>) -> Budgeted<Option<Type>> {
        use Form::*;
        let (any, star) = (Type::from(Omitted), Type::from(Star));
        // The kind that `parts` have in common with each other and with `kind`.
        let common = |kind: Type, parts: &[Type], kinds: &mut Vec<Type>| {
            parts.iter().try_fold(Some(kind), |kind, part| {
                match (kind, self.kind_of(part, kinds)?) {
                    (Some(this), Some(that)) => self.common_kind(&this, &that),
                    _ => Ok(None),
                }
            })
        };
        self.syntax.budget.descend(|| match ty.form() {
            Bound(index) => Ok(kinds.iter().nth_back(*index as usize).cloned()),
            Atom(atom) => Ok(Some(atom.meaning().clone())),
            Alias(alias) => Ok(Some(alias.kind().clone())),
            Arrow(from, to) => common(star, &[from.clone(), to.clone()], kinds),
            Binder(binder, _, kind, body) if !matches!(kind.form(), Omitted) => {
                kinds.push(kind.clone());
                let found = match binder {
                    self::Binder::Forall => common(star, std::slice::from_ref(body), kinds)?,
                    self::Binder::Operator => {
                        self.kind_of(body, kinds)?.map(|to| Arrow(kind.clone(), to).into())
                    }
                    self::Binder::Exists => None,
                };
                kinds.pop();
                Ok(found)
            }
            Apply(operator, argument) => {
                let of_operator = Arrow(any.clone(), any).into();
                let of_operator = common(of_operator, std::slice::from_ref(operator), kinds)?;
                let Some(Arrow(from, to)) = of_operator.as_ref().map(Type::form) else {
                    return Ok(None);
                };
                Ok(common(from.clone(), std::slice::from_ref(argument), kinds)?.map(|_| to.clone()))
            }
            For(_, cases, body) => {
                let instances = cases.iter().map(|case| self.syntax.instantiate(body, case));
                common(any, &instances.collect::<Budgeted<Vec<Type>>>()?, kinds)
            }
            Meet(parts) => common(any, parts, kinds),
            Top => Ok(Some(any)),
            _ => Ok(None),
        })
    }

    /// The kind that both stand for, where [`Form::Omitted`] stands for any.
    fn common_kind(&self, left: &Type, right: &Type) -> Budgeted<Option<Type>> {
        self.syntax.budget.descend(|| match (left.form(), right.form()) {
            (Form::Omitted, _) => Ok(Some(right.clone())),
            (_, Form::Omitted) | (Form::Star, Form::Star) => Ok(Some(left.clone())),
            (Form::Arrow(a, b), Form::Arrow(c, d)) => {
                let parts = self.common_kind(a, c)?.zip(self.common_kind(b, d)?);
                parts.map(|(from, to)| self.syntax.build(Form::Arrow(from, to))).transpose()
            }
            _ => Ok(None),
        })
    }
}
