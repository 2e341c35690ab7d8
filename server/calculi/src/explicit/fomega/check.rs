//! Checking `Γ |- e : T` from the top down, one conjunct of `T` at a time.
//!
//! The verdict is the one that the term's description gives. Going down from the type besides finds
//! the innermost fault, tells holes their types, and builds the derivation.

use super::typing::Faults;
use super::{Fomega, Problem, Typed, tried};
use crate::explicit::{
    Binder, Binding, Checkpoint, Expr, Failure, Form, Hole, Subject, Term, Ty, Type,
};
use crate::{Budgeted, GaveUp};

impl Fomega<'_> {
    /// Checks a term that has passed [`Fomega::check_kinds`] against a type.
    pub(super) fn check_term(&mut self, term: &Term, wanted: Ty) -> Typed<()> {
        self.store.budget.descend(|| self.check_conjuncts(term, wanted))
    }

    fn check_conjuncts(&mut self, term: &Term, wanted: Ty) -> Typed<()> {
        let start = self.notes.checkpoint();
        let conjuncts = self.store.conjuncts(wanted)?;
        let rule = match term.expr() {
            Expr::Hole => {
                let hole =
                    Hole { mark: term.mark(), scope: self.scope.clone(), expected: Some(wanted) };
                self.notes.hole(&self.store, hole)?;
                "Hole"
            }
            _ if conjuncts.is_empty() => {
                if term.has_holes() || self.notes.facts.is_some() {
                    self.describe(term, Faults::Allowed)?;
                }
                return Ok(self.conclude(start, "T-Meet-I", term, wanted)?);
            }
            Expr::Let(binding, value, body) => {
                self.check_let(binding, value, body, wanted)?;
                "T-Let"
            }
            Expr::Lambda(..) | Expr::TypeLambda(..) | Expr::For(..) => {
                conjuncts.iter().try_for_each(|&conjunct| self.check_binder(term, conjunct))?;
                if conjuncts.len() == 1 {
                    return Ok(self.notes.fact(&self.store, term.mark(), Subject::Term(wanted))?);
                }
                "T-Meet-I"
            }
            Expr::Apply(..) | Expr::TypeApply(..) if term.has_holes() || self.is_deriving() => {
                conjuncts.iter().try_for_each(|&conjunct| self.check_spine(term, conjunct))?;
                if conjuncts.len() == 1 {
                    return Ok(());
                }
                "T-Meet-I"
            }
            _ => {
                let found = self.check_description(term, wanted)?;
                return self.derive_leaf(term, found, wanted, &conjuncts);
            }
        };
        self.notes.fact(&self.store, term.mark(), Subject::Term(wanted))?;
        Ok(self.conclude(start, rule, term, wanted)?)
    }

    /// Checks with no going down, and gives the term's description.
    pub(super) fn check_description(&mut self, term: &Term, wanted: Ty) -> Typed {
        let found = self.describe(term, Faults::Allowed)?;
        let Some(conjunct) = self.lacking(found, wanted)? else {
            self.note_instance(term, found, wanted)?;
            return Ok(found);
        };
        // An ill-typed part, if there is one, is the better thing to point at.
        let found = self.describe(term, Faults::Refused)?;
        Err(Failure::At(term.mark(), Problem::Lacks(found, conjunct)))
    }

    fn check_let(&mut self, binding: &Binding, value: &Term, body: &Term, wanted: Ty) -> Typed<()> {
        let ty = self.bound_type(value, Faults::Allowed)?;
        if self.is_deriving() {
            self.check_term(value, ty)?;
        }
        let checked = tried(self.with_term(binding, ty, |this| this.check_term(body, wanted)))?;
        checked.or_else(|fault| self.describe(value, Faults::Refused).and(Err(fault)))
    }

    fn check_binder(&mut self, term: &Term, conjunct: Ty) -> Typed<()> {
        let start = self.notes.checkpoint();
        let rule = match (term.expr(), self.store.view(conjunct)?) {
            (Expr::Lambda(binding, annotations, body), Form::Arrow(from, to))
                if !annotations.is_empty() =>
            {
                let chosen = self.choose_annotation(annotations, from, conjunct)?;
                self.with_term(binding, from, |this| this.check_term(body, to))?;
                if annotations.len() > 1 && self.is_deriving() {
                    let instance =
                        Expr::Lambda(binding.clone(), vec![chosen.clone()], body.clone());
                    self.conclude(start, "T-Abs", &Term::new(instance, None), conjunct)?;
                }
                if annotations.len() > 1 { "T-For" } else { "T-Abs" }
            }
            (
                Expr::TypeLambda(binding, annotation, body),
                Form::Binder(Binder::Forall, _, kind, wanted),
            ) => {
                let own = self.kind_of_binder(term, annotation)?;
                self.agree(annotation, own, kind)?;
                self.with_variable(binding, kind, |this, variable| {
                    let wanted = this.store.instantiate(wanted, &[variable])?;
                    this.check_term(body, wanted)
                })?;
                "T-TAbs"
            }
            (Expr::For(binding, cases, body), _) => {
                self.notes.has_chosen |= body.has_holes();
                self.check_some_instance(binding, cases, body, conjunct)?;
                "T-For"
            }
            _ => return self.check_description(term, conjunct).map(drop),
        };
        Ok(self.conclude(start, rule, term, conjunct)?)
    }

    fn choose_annotation<'t>(
        &mut self,
        annotations: &'t [Type],
        from: Ty,
        arrow: Ty,
    ) -> Typed<&'t Type> {
        let mut types = Vec::new();
        for annotation in annotations {
            let ty = self.annotation(annotation, Ty::STAR)?;
            if self.store.equal(ty, from)? {
                return Ok(annotation);
            }
            types.push(ty);
        }
        Err(Failure::At(
            annotations.first().and_then(Type::mark),
            Problem::WrongParameter(types, arrow),
        ))
    }

    fn check_some_instance(
        &mut self,
        binding: &Binding,
        cases: &[Type],
        body: &Term,
        wanted: Ty,
    ) -> Typed<()> {
        let mut failures = Vec::new();
        for case in cases {
            let (start, case) = (self.notes.checkpoint(), self.case(case)?);
            match tried(self.with_type(binding, case, |this| this.check_term(body, wanted)))? {
                Ok(()) => return Ok(()),
                Err(fault) => failures.push((fault, self.notes.take_facts(start))),
            }
            self.notes.retract(start);
        }
        // An instance whose parameter is for another conjunct was never meant for this one.
        let is_beside =
            |fault: &Failure<Problem>| matches!(fault, Failure::At(_, Problem::WrongParameter(..)));
        let Some((fault, facts)) = failures.into_iter().min_by_key(|(fault, _)| is_beside(fault))
        else {
            return Err(GaveUp::Incomplete("a `for` has no cases").into());
        };
        self.notes.restore(facts);
        Err(fault)
    }

    /// The derivation for a name or an ascription, which has the type `found`.
    fn derive_leaf(&mut self, term: &Term, found: Ty, wanted: Ty, conjuncts: &[Ty]) -> Typed<()> {
        if !self.is_deriving() {
            return Ok(());
        }
        let (start, is_whole) = (self.notes.checkpoint(), self.store.equal(found, wanted)?);
        if conjuncts.len() > 1 && !is_whole {
            conjuncts.iter().try_for_each(|&conjunct| self.check_term(term, conjunct))?;
            return Ok(self.conclude(start, "T-Meet-I", term, wanted)?);
        }
        let rule = match term.expr() {
            Expr::Ascribe(inner, _) => self.check_term(inner, found).map(|()| "T-Ascribe")?,
            _ => "T-Var",
        };
        self.conclude(start, rule, term, found)?;
        if !is_whole {
            self.conclude(start, "T-Meet-E", term, wanted)?;
        }
        Ok(())
    }

    pub(super) fn is_deriving(&self) -> bool {
        self.notes.derivations.is_some()
    }

    pub(super) fn conclude(
        &mut self,
        start: Checkpoint,
        rule: &'static str,
        term: &Term,
        ty: Ty,
    ) -> Budgeted<()> {
        let (store, scope) = (&self.store, &self.scope);
        self.notes.conclude(start, rule, || store.judgement(scope, Some(term), ":", &[ty]))
    }
}
