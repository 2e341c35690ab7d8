//! One inference under check. A rule's arm asks for its premises in order.

use std::sync::Arc;

use super::{Flaw, Syntax};
use crate::base::budget::all;
use crate::explicit::{Context, Expr, Failure, Form, Judged, Judgement, Statement, Term, Type};
use crate::{Budget, Budgeted, Name};

pub(super) type Checked<T = ()> = Judged<T, Flaw>;

pub(super) fn refuse<T>(flaw: Flaw) -> Checked<T> {
    Err(Failure::At(None, flaw))
}

/// Whether `given` says what `needed` does, so that it would serve as that premise.
pub fn is_same_judgement(given: &Judgement, needed: &Judgement, budget: &Budget) -> Budgeted<bool> {
    let Judgement { context, statement } = needed;
    let taken =
        Inference::check(context, &[given], budget, |it| it.premise(context, statement.clone()));
    Ok(taken?.is_ok())
}

pub(super) struct Inference<'a> {
    pub(super) syntax: Syntax<'a>,
    /// The context of the conclusion.
    pub(super) context: &'a Context,
    premises: &'a [&'a Judgement],
    /// How many of the premises the rule has taken.
    pub(super) taken: usize,
}

impl<'a> Inference<'a> {
    /// Runs `rule`, which must take all the premises.
    pub(super) fn check(
        context: &'a Context,
        premises: &'a [&'a Judgement],
        budget: &'a Budget,
        rule: impl FnOnce(&mut Self) -> Checked,
    ) -> Budgeted<Result<(), Flaw>> {
        budget.spend(4)?;
        let mut inference = Self { syntax: Syntax::new(budget), context, premises, taken: 0 };
        match rule(&mut inference) {
            Ok(()) if inference.next().is_some() => Ok(Err(Flaw::ExtraPremise(inference.taken))),
            Ok(()) => Ok(Ok(())),
            Err(Failure::At(_, flaw)) => Ok(Err(flaw)),
            Err(Failure::GaveUp(reason)) => Err(reason),
        }
    }

    /// What the next premise says, if one is left.
    pub(super) fn next(&self) -> Option<&'a Statement> {
        self.premises.get(self.taken).map(|premise| &premise.statement)
    }

    /// Takes the next premise if it is `context |- statement`, and tells whether it was.
    pub(super) fn take(&mut self, context: &Context, statement: &Statement) -> Budgeted<bool> {
        use Statement::*;
        let Some(premise) = self.premises.get(self.taken) else { return Ok(false) };
        let syntax = &self.syntax;
        let same_entries = |these: &Arc<[(Name, Type)]>, those: &Arc<[(Name, Type)]>| {
            let pairs = these.iter().zip(those.iter());
            Budgeted::Ok(
                Arc::ptr_eq(these, those)
                    || these.len() == those.len()
                        && all(pairs, |(this, that)| syntax.same_type(&this.1, &that.1))?,
            )
        };
        let is_same = same_entries(&premise.context.types, &context.types)?
            && match (&premise.statement, statement) {
                (Typing(this, a), Typing(that, b)) => {
                    same_entries(&premise.context.terms, &context.terms)?
                        && syntax.same_term(this, that)?
                        && syntax.same_type(a, b)?
                }
                (Subtyping(a, b), Subtyping(c, d))
                | (Exposure(a, b), Exposure(c, d))
                | (Kinding(a, b), Kinding(c, d)) => {
                    syntax.same_type(a, c)? && syntax.same_type(b, d)?
                }
                _ => false,
            };
        self.taken += usize::from(is_same);
        Ok(is_same)
    }

    /// The premise `context |- statement`.
    pub(super) fn premise(&mut self, context: &Context, statement: Statement) -> Checked {
        if self.take(context, &statement)? {
            return Ok(());
        }
        refuse(Flaw::NeedsPremise(self.taken, Judgement { context: context.clone(), statement }))
    }

    /// The premise `context |- term : T`, for any `T`. Gives `T`.
    pub(super) fn typing(&mut self, context: &Context, term: &Term) -> Checked<Type> {
        match self.next() {
            Some(Statement::Typing(_, ty))
                if self.take(context, &Statement::Typing(term.clone(), ty.clone()))? =>
            {
                Ok(ty.clone())
            }
            _ => refuse(Flaw::NeedsTyping(self.taken, context.clone(), term.clone())),
        }
    }

    /// The same, for a rule that can tell from its conclusion that `T` must be `expected`.
    pub(super) fn typing_at(
        &mut self,
        context: &Context,
        term: &Term,
        expected: Option<&Type>,
    ) -> Checked<Type> {
        let Some(ty) = expected else { return self.typing(context, term) };
        self.premise(context, Statement::Typing(term.clone(), ty.clone())).map(|()| ty.clone())
    }

    /// The side condition that two types are the same.
    pub(super) fn equal(&self, found: &Type, needed: &Type) -> Checked {
        if self.syntax.same_type(found, needed)? {
            return Ok(());
        }
        refuse(Flaw::NeedsType(found.clone(), needed.clone()))
    }

    /// `Γ, X <: classifier` or `Γ, X : classifier`.
    pub(super) fn with_type(&self, name: &Name, classifier: &Type) -> Budgeted<Context> {
        let Context { types, terms } = self.context;
        self.syntax.budget.spend(types.len() + terms.len())?;
        let shifted = |(name, ty): &(Name, Type)| Ok((name.clone(), self.syntax.shift(ty, 1)?));
        Ok(Context {
            types: types.iter().cloned().chain([(name.clone(), classifier.clone())]).collect(),
            terms: terms.iter().map(shifted).collect::<Budgeted<_>>()?,
        })
    }

    /// `context, x : ty`.
    pub(super) fn with_term(&self, context: &Context, name: &Name, ty: &Type) -> Budgeted<Context> {
        self.syntax.budget.spend(context.terms.len())?;
        let terms = context.terms.iter().cloned().chain([(name.clone(), ty.clone())]).collect();
        Ok(Context { types: context.types.clone(), terms })
    }

    /// The type that the context or a declaration gives to a variable.
    pub(super) fn type_of_variable(&self, term: &Term) -> Checked<Type> {
        match term.expr() {
            Expr::Global(global) => Ok(global.ty.clone()),
            Expr::Bound(index) => match self.context.terms.iter().nth_back(*index as usize) {
                Some((_, ty)) => Ok(ty.clone()),
                None => refuse(Flaw::Unbound),
            },
            Expr::Free(_) => refuse(Flaw::Unbound),
            _ => refuse(Flaw::WrongRule),
        }
    }

    /// The bound or kind of a type in weak head normal form, if it is a variable or an atom.
    pub(super) fn classifier(&self, ty: &Type) -> Checked<Option<Type>> {
        match ty.form() {
            Form::Atom(atom) => Ok(Some(atom.meaning().clone())),
            Form::Bound(index) => match self.context.types.iter().nth_back(*index as usize) {
                Some((_, classifier)) => Ok(Some(self.syntax.shift(classifier, index + 1)?)),
                None => refuse(Flaw::Unbound),
            },
            _ => Ok(None),
        }
    }
}
