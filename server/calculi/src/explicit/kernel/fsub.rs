//! The kernel for F<:. [`Rule`] states each rule in the order of the arms here.

use super::inference::{Checked, Inference, refuse};
use super::{Flaw, TypeFormer};
use crate::explicit::fsub::{Rule, Rules};
use crate::explicit::{Binder, Context, Expr, Form, Judgement, Primitive, Statement, Term, Type};
use crate::{Budget, Budgeted, Kernel, Name};

/// Checks inferences of kernel, full or completely bounded F<:.
pub struct FsubKernel<'b> {
    is_full: bool,
    has_top: bool,
    budget: &'b Budget,
}

impl<'b> FsubKernel<'b> {
    /// A kernel that spends from `budget`. It knows `Bot` whatever `rules` says, since a declaration
    /// from elsewhere may name it.
    pub fn new(rules: Rules, budget: &'b Budget) -> Self {
        Self { is_full: rules.full, has_top: true, budget }
    }

    /// The kernel of [completely bounded](crate::explicit::fsub::Fsub::completely_bounded)
    /// quantification.
    pub fn completely_bounded(budget: &'b Budget) -> Self {
        Self { is_full: true, has_top: false, budget }
    }
}

impl std::fmt::Debug for FsubKernel<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("FsubKernel").field("is_full", &self.is_full).finish_non_exhaustive()
    }
}

impl Kernel for FsubKernel<'_> {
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
            _ if !self.has_top && it.check_without_top(rule, statement)? => Ok(()),
            (Rule::Hole, _) => refuse(Flaw::Unproved),
            (Rule::SideCondition, _) => it.premise(context, statement.clone()),
            (_, Statement::Exposure(ty, exposed)) => it.exposure_rule(rule, ty, exposed),
            (_, Statement::Subtyping(s, t)) => it.subtyping_rule(rule, s, t, self.is_full),
            (_, Statement::Typing(term, ty)) => {
                let concluded = it.fsub_typing_rule(rule, term, ty, self.has_top)?;
                it.equal(ty, &concluded)
            }
            (_, Statement::Kinding(..)) => refuse(Flaw::WrongRule),
        })
    }
}

impl Inference<'_> {
    fn exposure_rule(&mut self, rule: Rule, ty: &Type, exposed: &Type) -> Checked {
        match (rule, self.classifier(&self.syntax.head(ty)?)?) {
            (Rule::XaPromote, Some(bound)) => {
                self.premise(self.context, Statement::Exposure(bound, exposed.clone()))
            }
            (Rule::XaOther, None) => self.equal(exposed, ty),
            _ => refuse(Flaw::WrongRule),
        }
    }

    fn subtyping_rule(&mut self, rule: Rule, s: &Type, t: &Type, is_full: bool) -> Checked {
        let gamma = self.context;
        let below = |lower: &Type, upper: &Type| Statement::Subtyping(lower.clone(), upper.clone());
        let (s_head, t_head) = (self.syntax.head(s)?, self.syntax.head(t)?);
        match (rule, s_head.form(), t_head.form()) {
            (Rule::SaTop | Rule::STop, _, Form::Top) | (Rule::SaBot | Rule::SBot, Form::Bot, _) => {
                Ok(())
            }
            (Rule::SaReflTVar, Form::Bound(_) | Form::Atom(_), _)
            | (Rule::SaReflBase, Form::Nat | Form::Bool, _)
            | (Rule::SRefl, ..) => self.equal(t, s),
            (Rule::SaTransTVar, ..) => match self.classifier(&s_head)? {
                Some(bound) => self.premise(gamma, below(&bound, t)),
                None => refuse(Flaw::NeedsForm(s.clone(), TypeFormer::Variable)),
            },
            (Rule::SaArrow | Rule::SArrow, Form::Arrow(s1, s2), Form::Arrow(t1, t2)) => {
                self.premise(gamma, below(t1, s1))?;
                self.premise(gamma, below(s2, t2))
            }
            (Rule::SaRcd | Rule::SRcd, Form::Record(_), Form::Record(wanted)) => {
                wanted.iter().try_for_each(|(label, wanted)| {
                    let have = self.field(&s_head, label)?;
                    self.premise(gamma, below(&have, wanted))
                })
            }
            (_, Form::Binder(this, x, s1, s2), Form::Binder(that, _, t1, t2)) => {
                let (small, great) = match (rule, this, that) {
                    (Rule::SaAll | Rule::SAll, Binder::Forall, Binder::Forall) => (t1, s1),
                    (Rule::SaSome | Rule::SSome, Binder::Exists, Binder::Exists) => (s1, t1),
                    _ => return self.declarative_subtyping(rule, s, t),
                };
                self.subtype(gamma, small, great)?;
                if !is_full {
                    self.subtype(gamma, great, small)?;
                    if self.take(&self.with_type(x, great)?, &below(s2, t2))? {
                        return Ok(());
                    }
                }
                self.premise(&self.with_type(x, small)?, below(s2, t2))
            }
            _ => self.declarative_subtyping(rule, s, t),
        }
    }

    /// The type that the rule gives to `term`. The line says that it is `claimed`.
    fn fsub_typing_rule(
        &mut self,
        rule: Rule,
        term: &Term,
        claimed: &Type,
        has_top: bool,
    ) -> Checked<Type> {
        let gamma = self.context;
        let is_bound = |bound: &Type| has_top || !matches!(bound.form(), Form::Top);
        let [top, bot, bool, nat] = [Form::Top, Form::Bot, Form::Bool, Form::Nat].map(Type::from);
        let head = self.syntax.head(claimed)?;
        Ok(match (rule, term.expr()) {
            (Rule::TaVar | Rule::TVar, _) => self.type_of_variable(term)?,
            (Rule::TaAbs | Rule::TAbs, Expr::Lambda(x, annotations, body))
                if let [t1] = &annotations[..] =>
            {
                let t2 = if let Form::Arrow(_, t2) = head.form() { Some(t2) } else { None };
                let t2 = self.typing_at(&self.with_term(gamma, &x.name, t1)?, body, t2)?;
                Form::Arrow(t1.clone(), t2).into()
            }
            (Rule::TaApp, Expr::Apply(function, argument)) => {
                let t1 = self.exposed_typing(function)?;
                let (t11, t12) = match t1.form() {
                    Form::Arrow(t11, t12) => (t11, t12),
                    Form::Bot => (&top, &bot),
                    _ => return refuse(Flaw::NeedsForm(t1, TypeFormer::Arrow)),
                };
                self.subsumed_typing(argument, t11)?;
                t12.clone()
            }
            (Rule::TaTAbs | Rule::TTAbs, Expr::TypeLambda(x, t1, body)) => {
                let t2 = if let Form::Binder(Binder::Forall, _, _, t2) = head.form() {
                    Some(t2)
                } else {
                    None
                };
                let t2 = self.typing_at(&self.with_type(&x.name, t1)?, body, t2)?;
                Form::Binder(Binder::Forall, x.name.clone(), t1.clone(), t2).into()
            }
            (Rule::TaTApp, Expr::TypeApply(function, t2)) => {
                let t1 = self.exposed_typing(function)?;
                let (t11, t12) = match t1.form() {
                    Form::Binder(Binder::Forall, _, t11, t12) => (t11, t12),
                    Form::Bot => (&top, &bot),
                    _ => return refuse(Flaw::NeedsForm(t1, TypeFormer::Forall)),
                };
                if is_bound(t11) {
                    self.subtype(gamma, t2, t11)?;
                }
                self.syntax.instantiate(t12, t2)?
            }
            (Rule::TaAscribe, Expr::Ascribe(inner, ty)) => {
                self.subsumed_typing(inner, ty)?;
                ty.clone()
            }
            (Rule::TaLet | Rule::TLet, Expr::Let(x, value, body)) => {
                let t1 = self.typing(gamma, value)?;
                self.typing(&self.with_term(gamma, &x.name, &t1)?, body)?
            }
            (Rule::TaRcd | Rule::TRcd, Expr::Record(fields)) => {
                let fields = fields.iter().map(|(label, it)| {
                    let expected = self.find_field(&head, label)?;
                    Ok((label.clone(), self.typing_at(gamma, it, expected.as_ref())?))
                });
                Form::Record(fields.collect::<Checked<_>>()?).into()
            }
            (Rule::TaProj, Expr::Project(record, label)) => {
                let ty = self.exposed_typing(record)?;
                if let Form::Bot = ty.form() { bot } else { self.field(&ty, label)? }
            }
            (Rule::TaPack, Expr::Pack(witness, content, ty)) => {
                let head = self.syntax.head(ty)?;
                let Form::Binder(Binder::Exists, _, t1, t2) = head.form() else {
                    return refuse(Flaw::NeedsForm(ty.clone(), TypeFormer::Exists));
                };
                if is_bound(t1) {
                    self.subtype(gamma, witness, t1)?;
                }
                self.subsumed_typing(content, &self.syntax.instantiate(t2, witness)?)?;
                ty.clone()
            }
            (Rule::TaUnpack, Expr::Unpack(hidden, x, package, body)) => {
                let t1 = self.exposed_typing(package)?;
                let (t11, t12) = match t1.form() {
                    Form::Binder(Binder::Exists, _, t11, t12) => (t11, t12),
                    Form::Bot => (&bot, &bot),
                    _ => return refuse(Flaw::NeedsForm(t1, TypeFormer::Exists)),
                };
                let inner = self.with_term(&self.with_type(&hidden.name, t11)?, &x.name, t12)?;
                let t2 = self.typing(&inner, body)?;
                // `claimed` is a type of the outer context, so the hidden variable is not in it.
                self.subtype(&inner, &t2, &self.syntax.shift(claimed, 1)?)?;
                claimed.clone()
            }
            (Rule::TaIf, Expr::If(test, yes, no)) => {
                self.subsumed_typing(test, &bool)?;
                let (t2, t3) = (self.typing(gamma, yes)?, self.typing(gamma, no)?);
                self.subtype(gamma, &t2, claimed)?;
                self.subtype(gamma, &t3, claimed)?;
                claimed.clone()
            }
            (Rule::TTrue, Expr::Bool(true)) | (Rule::TFalse, Expr::Bool(false)) => bool,
            (Rule::TNat, Expr::Numeral(_)) => nat,
            (Rule::TSucc, Expr::Primitive(Primitive::Succ))
            | (Rule::TPred, Expr::Primitive(Primitive::Pred)) => {
                Form::Arrow(nat.clone(), nat).into()
            }
            (Rule::TIsZero, Expr::Primitive(Primitive::IsZero)) => Form::Arrow(nat, bool).into(),
            (Rule::TSub, _) => {
                self.subsumed_typing(term, claimed)?;
                claimed.clone()
            }
            _ => self.declarative_typing(rule, term, claimed)?,
        })
    }

    /// The premise `[lower <: upper]`.
    fn subtype(&mut self, context: &Context, lower: &Type, upper: &Type) -> Checked {
        let statement = Statement::Subtyping(lower.clone(), upper.clone());
        if self.take(context, &statement)? || self.syntax.same_type(lower, upper)? {
            return Ok(());
        }
        refuse(Flaw::NeedsPremise(self.taken, Judgement { context: context.clone(), statement }))
    }

    /// The premises `term : S` and `[S <: ty]`.
    fn subsumed_typing(&mut self, term: &Term, ty: &Type) -> Checked {
        let found = self.typing(self.context, term)?;
        self.subtype(self.context, &found, ty)
    }

    /// The premises `term : S` and `[S ⇑ T]`. Gives the weak head normal form of `T`.
    fn exposed_typing(&mut self, term: &Term) -> Checked<Type> {
        let mut ty = self.typing(self.context, term)?;
        if let Some(Statement::Exposure(_, exposed)) = self.next() {
            self.premise(self.context, Statement::Exposure(ty, exposed.clone()))?;
            ty = exposed.clone();
        }
        Ok(self.syntax.head(&ty)?)
    }

    pub(super) fn field(&self, record: &Type, label: &Name) -> Checked<Type> {
        let missing = || refuse(Flaw::NeedsField(record.clone(), label.clone()));
        self.find_field(record, label)?.map_or_else(missing, Ok)
    }

    fn find_field(&self, record: &Type, label: &Name) -> Budgeted<Option<Type>> {
        let Form::Record(fields) = record.form() else { return Ok(None) };
        self.syntax.budget.spend(fields.len() / 8)?;
        Ok(fields.iter().find(|field| field.0 == *label).map(|(_, ty)| ty.clone()))
    }
}
