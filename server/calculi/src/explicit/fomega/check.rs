//! Checking `Γ |- e : T` from the top down, one conjunct of `T` at a time.
//!
//! The verdict is whether `T` is in the term's [`TypeSet`]. Going down from the type besides finds
//! the innermost fault, tells holes their types, and writes the proof.

use super::type_set::TypeSet;
use super::typing::Faults;
use super::{Fomega, Problem, Rule, Typed, tried};
use crate::GaveUp;
use crate::explicit::{
    Binder, Binding, Expr, Failure, Form, Hole, Subject, Term, Traversal, Ty, Type,
};

impl Fomega<'_> {
    /// Checks a term that has passed [`Fomega::check_kinds`] against a type.
    pub(super) fn check_term(&mut self, term: &Term, wanted: Ty) -> Typed<()> {
        self.store.budget.descend(|| self.check_conjuncts(term, wanted))
    }

    fn check_conjuncts(&mut self, term: &Term, wanted: Ty) -> Typed<()> {
        let start = self.checkpoint();
        let conjuncts = self.store.conjuncts(wanted)?;
        let rule = match term.expr() {
            Expr::Hole => {
                let hole =
                    Hole { mark: term.mark(), scope: self.scope.clone(), expected: Some(wanted) };
                self.notes.hole(&self.store, hole)?;
                Rule::Hole
            }
            _ if conjuncts.is_empty() => {
                if term.has_holes() || self.notes.facts.is_some() {
                    self.type_set_of(term, Faults::Allowed)?;
                }
                return Ok(self.conclude_typing(start, Rule::TMeetI, term, wanted)?);
            }
            Expr::Let(binding, value, body) => {
                self.check_let(binding, value, body, wanted)?;
                Rule::TLet
            }
            Expr::Lambda(..) | Expr::TypeLambda(..) | Expr::For(..) => {
                conjuncts.iter().try_for_each(|&conjunct| self.check_binder(term, conjunct))?;
                if conjuncts.len() == 1 {
                    return Ok(self.notes.fact(&self.store, term.mark(), Subject::Term(wanted))?);
                }
                Rule::TMeetI
            }
            Expr::Apply(..) | Expr::TypeApply(..) if term.has_holes() || self.is_proving() => {
                conjuncts.iter().try_for_each(|&conjunct| self.check_spine(term, conjunct))?;
                if conjuncts.len() == 1 {
                    return Ok(());
                }
                Rule::TMeetI
            }
            _ => {
                let found = self.check_by_type_set(term, wanted)?;
                return self.write_leaf(term, found, wanted, &conjuncts);
            }
        };
        self.notes.fact(&self.store, term.mark(), Subject::Term(wanted))?;
        Ok(self.conclude_typing(start, rule, term, wanted)?)
    }

    /// Checks by looking for `wanted` in the set of the term's types, which it gives.
    pub(super) fn check_by_type_set(&mut self, term: &Term, wanted: Ty) -> Typed<TypeSet> {
        let found = self.type_set_of(term, Faults::Allowed)?;
        let Some(conjunct) = self.missing_from_set(found, wanted)? else {
            self.note_instance(term, found, wanted)?;
            return Ok(found);
        };
        // An ill-typed part, if there is one, is the better thing to point at.
        let found = self.type_set_of(term, Faults::Refused)?;
        Err(Failure::At(term.mark(), Problem::Lacks(found, conjunct)))
    }

    fn check_let(&mut self, binding: &Binding, value: &Term, body: &Term, wanted: Ty) -> Typed<()> {
        let ty = self.bound_type(value, Faults::Allowed)?;
        if self.is_proving() {
            self.check_term(value, ty)?;
        }
        let checked = tried(self.with_term(binding, ty, |this| this.check_term(body, wanted)))?;
        checked.or_else(|fault| self.type_set_of(value, Faults::Refused).and(Err(fault)))
    }

    fn check_binder(&mut self, term: &Term, conjunct: Ty) -> Typed<()> {
        let start = self.checkpoint();
        let rule = match (term.expr(), self.store.view(conjunct)?) {
            (Expr::Lambda(binding, annotations, body), Form::Arrow(from, to))
                if !annotations.is_empty() =>
            {
                let chosen = self.choose_annotation(annotations, from, conjunct)?;
                self.with_term(binding, from, |this| this.check_term(body, to))?;
                if annotations.len() > 1 && self.is_proving() {
                    let instance =
                        Expr::Lambda(binding.clone(), vec![chosen.clone()], body.clone());
                    self.conclude_typing(start, Rule::TAbs, &Term::new(instance, None), conjunct)?;
                }
                if annotations.len() > 1 { Rule::TFor } else { Rule::TAbs }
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
                Rule::TTAbs
            }
            (Expr::For(binding, cases, body), _) => {
                self.notes.has_chosen |= body.has_holes();
                self.check_some_instance(binding, cases, body, conjunct)?;
                Rule::TFor
            }
            _ => return self.check_by_type_set(term, conjunct).map(drop),
        };
        Ok(self.conclude_typing(start, rule, term, conjunct)?)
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
            let (start, case) = (self.checkpoint(), self.case(case)?);
            match tried(self.with_kinded_type(binding, case, |this| this.check_term(body, wanted)))?
            {
                Ok(()) => return Ok(()),
                Err(fault) => failures.push((fault, self.take_facts(start))),
            }
            self.retract(start);
        }
        // An instance whose parameter is for another conjunct was never meant for this one.
        let is_for_another_conjunct =
            |fault: &Failure<Problem>| matches!(fault, Failure::At(_, Problem::WrongParameter(..)));
        let Some((fault, facts)) =
            failures.into_iter().min_by_key(|(fault, _)| is_for_another_conjunct(fault))
        else {
            return Err(GaveUp::Incomplete("a `for` has no cases").into());
        };
        self.notes.restore(facts);
        Err(fault)
    }

    /// Writes the proof for a name or an ascription, which has the type `found`.
    fn write_leaf(&mut self, term: &Term, found: Ty, wanted: Ty, conjuncts: &[Ty]) -> Typed<()> {
        if !self.is_proving() {
            return Ok(());
        }
        let (start, is_whole) = (self.checkpoint(), self.store.equal(found, wanted)?);
        if conjuncts.len() > 1 && !is_whole {
            conjuncts.iter().try_for_each(|&conjunct| self.check_term(term, conjunct))?;
            return Ok(self.conclude_typing(start, Rule::TMeetI, term, wanted)?);
        }
        let rule = match term.expr() {
            Expr::Ascribe(inner, _) => self.check_term(inner, found).map(|()| Rule::TAscribe)?,
            _ => Rule::TVar,
        };
        self.conclude_typing(start, rule, term, found)?;
        if !is_whole {
            self.conclude_typing(start, Rule::TMeetE, term, wanted)?;
        }
        Ok(())
    }
}
