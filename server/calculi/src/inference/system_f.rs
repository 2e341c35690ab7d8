//! A goal of `ml` as one of F<:, whose search has unification and Kripke models.
//!
//! A scheme loses its constraints, and an atom is bounded by the first atom above it. That is only
//! roughly the same question, so `ml` checks each term that comes back.
//!
//! A refutation carries over as it is, once a coercion is assumed for the rest of the order. For then
//! each `ml` term gives one of F<:: unfold its `let`s, write its type arguments, and put a coercion for
//! each use of subtyping. A scheme without its constraints only has more instances. The verdict
//! trusts this translation.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Scheme;
use crate::explicit::fsub::{Fsub, Rules};
use crate::explicit::{
    self, Binder, Declared, Expr, Failure, Form, Global, Style, Verdict, by_unification, in_turns,
    refute, try_erase,
};
use crate::intersection::Filling;
use crate::lambda::{self, Term};
use crate::written::{Shape, Type};
use crate::{AtomOrder, Budget, Budgeted, GaveUp, Name};

const NOT_ML: GaveUp = GaveUp::Incomplete("`ml` has no such type or term");
const RULES: Rules = Rules { full: false, bot: false };

/// A question of F<:.
pub(super) struct Translation<'a> {
    order: &'a AtomOrder,
    budget: &'a Budget,
    atoms: FxHashMap<Name, explicit::Type>,
    assumptions: Vec<Arc<Global>>,
    /// The pairs of the order that no bound gives.
    coercions: Vec<Arc<Global>>,
    goal: explicit::Type,
}

impl<'a> Translation<'a> {
    pub(super) fn new<'s>(
        order: &'a AtomOrder,
        assumptions: impl IntoIterator<Item = &'s (Name, Scheme)>,
        goal: &Type,
        budget: &'a Budget,
    ) -> Budgeted<Self> {
        let (atoms, top) = (FxHashMap::default(), explicit::Type::from(Form::Top));
        let mut this = Self {
            order,
            budget,
            atoms,
            assumptions: Vec::new(),
            coercions: Vec::new(),
            goal: top.clone(),
        };
        for (name, Scheme { variables, body, .. }) in assumptions {
            let body = this.ty(body, variables.len(), &mut FxHashMap::default())?;
            let quantified =
                |body, _| Form::Binder(Binder::Forall, "X".into(), top.clone(), body).into();
            let ty = variables.iter().fold(body, quantified);
            this.assumptions.push(Global { name: name.clone(), ty, value: None }.into());
        }
        this.goal = this.ty(goal, 0, &mut FxHashMap::default())?;
        Ok(this)
    }

    /// A type under a quantifier for each of so many variables. `done` has its parts so far, by identity.
    fn ty(
        &mut self,
        ty: &Type,
        variables: usize,
        done: &mut FxHashMap<usize, explicit::Type>,
    ) -> Budgeted<explicit::Type> {
        if let Some(known) = done.get(&ty.identity()) {
            return Ok(known.clone());
        }
        let translated = self.budget.descend(|| match ty.shape() {
            Shape::Atom(name) => self.atom(name),
            Shape::Parameter(position, _) => {
                Ok(Form::Bound(variables.checked_sub(position + 1).ok_or(NOT_ML)? as u32).into())
            }
            Shape::Arrow(from, to) => {
                Ok(Form::Arrow(self.ty(from, variables, done)?, self.ty(to, variables, done)?)
                    .into())
            }
            Shape::Meet(_) => Err(NOT_ML),
        })?;
        Ok(done.entry(ty.identity()).or_insert(translated).clone())
    }

    fn atom(&mut self, name: &Name) -> Budgeted<explicit::Type> {
        if let Some(known) = self.atoms.get(name) {
            return Ok(known.clone());
        }
        self.budget.spend(8)?;
        let above =
            self.order.just_above(name).iter().map(|it| self.budget.descend(|| self.atom(it)));
        let mut above = above.collect::<Budgeted<Vec<_>>>()?.into_iter();
        let bound = above.next().unwrap_or_else(|| Form::Top.into());
        let atom =
            explicit::Type::from(Form::Atom(Declared::new(name.clone(), bound, Form::Star.into())));
        for other in above {
            let ty = Form::Arrow(atom.clone(), other).into();
            self.coercions.push(Global { name: "coercion".into(), ty, value: None }.into());
        }
        Ok(self.atoms.entry(name.clone()).or_insert(atom).clone())
    }

    /// The term as F<: would have it, but with no types.
    fn term(&self, term: &Term) -> Budgeted<explicit::Term> {
        let part = |part| self.budget.descend(|| self.term(part));
        let expr = match term.form() {
            lambda::Form::Bound(index) => Expr::Bound(*index),
            lambda::Form::Free(name) => {
                self.budget.spend(self.assumptions.len() / 8)?;
                Expr::Global(
                    self.assumptions.iter().rfind(|it| it.name == *name).ok_or(NOT_ML)?.clone(),
                )
            }
            lambda::Form::Lambda(name, body) => {
                Expr::Lambda(name.clone().into(), Vec::new(), part(body)?)
            }
            lambda::Form::Apply(function, argument) => {
                Expr::Apply(part(function)?, part(argument)?)
            }
            lambda::Form::Let(name, value, body) => {
                Expr::Let(name.clone().into(), part(value)?, part(body)?)
            }
            lambda::Form::Hole => Expr::Hole,
            lambda::Form::Literal(_) => return Err(NOT_ML),
        };
        self.budget.reserve(128)?;
        Ok(explicit::Term::new(expr, term.mark()))
    }

    /// Terms for the holes that make a whole which `accepts` takes, or `None` if it is certain that
    /// there are none.
    pub(super) fn fill(
        &self,
        term: &Term,
        accepts: impl Fn(&Term) -> Budgeted<bool>,
    ) -> Budgeted<Option<Filling>> {
        let (budget, sketch) = (self.budget, self.term(term)?);
        let mut fsub = Fsub::new(RULES, budget);
        let goal = fsub.store.import(&self.goal)?;
        let found = in_turns(budget, 2, |method| {
            if method == 0 {
                return Ok(self.refutation(&mut fsub, &sketch)?.map(|_| None));
            }
            let mut found = None;
            by_unification(
                &mut fsub,
                &self.assumptions,
                (&sketch, goal, Style::Curry),
                &mut |_, fillings| {
                    let mut holes = Vec::new();
                    for explicit::Filling { mark, term, .. } in fillings {
                        match (mark, try_erase(&term, budget)) {
                            (_, Err(Failure::GaveUp(reason))) => return Err(reason),
                            (Some(mark), Ok(term)) => holes.push((mark, term)),
                            _ => return Ok(false),
                        }
                    }
                    let by_mark: FxHashMap<_, _> = holes.iter().cloned().collect();
                    let term = term.replace_leaves(budget, &mut |leaf| match leaf.form() {
                        lambda::Form::Hole => by_mark.get(&leaf.mark()?).cloned(),
                        _ => None,
                    })?;
                    found = accepts(&term)?.then_some(Filling { term, holes });
                    Ok(found.is_some())
                },
            )?;
            Ok(found.map(Some))
        });
        found?.ok_or(NOT_ML)
    }

    /// Whether a kernel has confirmed that the goal is empty.
    pub(super) fn certify_empty(&self) -> Budgeted<bool> {
        let hole = explicit::Term::new(Expr::Hole, None);
        Ok(self.refutation(&mut Fsub::new(RULES, self.budget), &hole)? == Some(true))
    }

    /// If some part of `sketch` needs an empty type, whether the kernel has confirmed that.
    fn refutation(&self, fsub: &mut Fsub, sketch: &explicit::Term) -> Budgeted<Option<bool>> {
        let (goal, all) =
            (fsub.store.import(&self.goal)?, [&self.assumptions[..], &self.coercions].concat());
        match refute(fsub, &all, sketch, goal, Style::Curry)? {
            Some(Verdict::Unfillable(_, refutation)) => {
                refutation.certify(&mut fsub.store).map(Some)
            }
            Some(Verdict::Filled(..)) | None => Ok(None),
        }
    }
}
