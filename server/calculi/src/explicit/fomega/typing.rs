//! The [`TypeSet`] of a term: every type that it has (section 2.2).
//!
//! ```text
//! T-Abs   \x : S. e : S -> T                if x : S |- e : T
//! T-App   f a : T                           if f : S -> T and a : S
//! T-TAbs  /\X : K. e : forall X : K. T      if X : K |- e : T
//! T-TApp  f [S] : T[S/X]                    if f : forall X : K. T and S : K
//! T-For   for X in S1, …, Sn. e : T         if e[Si/X] : T for some i
//! ```
//!
//! T-Meet-I and T-Meet-E make the types of a term a set of conjuncts, so each rule is tried on
//! every conjunct and the results are gathered.

use rustc_hash::FxHashSet;

use super::type_set::TypeSet;
use super::{Fomega, Problem, Typed, tried};
use crate::explicit::{Binder, Expr, Failure, Form, Hole, Subject, Term, Traversal, Ty, Type};
use crate::{Budgeted, Name};

/// What becomes of a part that has no type but `Top`.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Faults {
    /// It has `Top`, as T-Meet-I says.
    Allowed,
    /// It spoils the term, up to the nearest `for` that has a sound instance.
    Refused,
}

/// A conjunct of an application's type, and the conjunct of its head's type that led to it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Overload {
    ty: Ty,
    origin: Ty,
}

/// The head of an application, and each application around it from the innermost outwards.
pub(super) fn spine(mut term: &Term) -> (&Term, Vec<&Term>) {
    let mut applications = Vec::new();
    while let Expr::Apply(function, _) | Expr::TypeApply(function, _) = term.expr() {
        applications.push(term);
        term = function;
    }
    applications.reverse();
    (term, applications)
}

impl Fomega<'_> {
    /// The type with every conjunct, of a term that has passed [`Fomega::check_kinds`].
    pub(super) fn type_of(&mut self, term: &Term) -> Typed {
        let type_set = self.type_set_of(term, Faults::Refused)?;
        Ok(self.fullest_type(type_set)?)
    }

    pub(super) fn type_set_of(&mut self, term: &Term, faults: Faults) -> Typed<TypeSet> {
        self.notes.has_chosen |= term.has_holes();
        let type_set = match self.store.budget.descend(|| self.apply_rule(term, faults)) {
            Err(Failure::At(..)) if faults == Faults::Allowed => return Ok(Ty::TOP),
            result => result?,
        };
        if type_set != Ty::BOT {
            self.notes.fact(&self.store, term.mark(), Subject::Term(type_set))?;
        }
        Ok(type_set)
    }

    fn apply_rule(&mut self, term: &Term, faults: Faults) -> Typed<TypeSet> {
        let untyped = |name: &Name| Failure::At(term.mark(), Problem::Untyped(name.clone()));
        match term.expr() {
            Expr::Bound(index) => {
                self.scope.lookup(*index).ok_or_else(|| untyped(&Name::default()))
            }
            Expr::Global(global) => Ok(self.store.import(&global.ty)?),
            Expr::Lambda(binding, annotations, _) if annotations.is_empty() => {
                Err(untyped(&binding.name))
            }
            Expr::Lambda(binding, annotations, body) => {
                self.instances(annotations, |this, annotation| {
                    let from = this.annotation(annotation, Ty::STAR)?;
                    let body =
                        this.with_term(binding, from, |this| this.type_set_of(body, faults))?;
                    let to = this.optional_meet(body)?;
                    Ok(this.store.intern(Form::Arrow(from, to))?)
                })
            }
            Expr::TypeLambda(binding, annotation, body) => {
                let kind = self.kind_of_binder(term, annotation)?;
                self.with_variable(binding, kind, |this, variable| {
                    let body = this.type_set_of(body, faults)?;
                    let body = this.optional_meet(body)?;
                    Ok(this.store.bind(Binder::Forall, variable, body)?)
                })
            }
            Expr::Apply(..) | Expr::TypeApply(..) => self.application(term, faults),
            Expr::For(binding, cases, body) => self.instances(cases, |this, case| {
                let case = this.case(case)?;
                this.with_kinded_type(binding, case, |this| this.type_set_of(body, faults))
            }),
            Expr::Let(binding, value, body) => {
                let ty = self.bound_type(value, faults)?;
                self.with_term(binding, ty, |this| this.type_set_of(body, faults))
            }
            Expr::Ascribe(inner, written) => {
                let ty = self.annotation(written, Ty::STAR)?;
                self.accepted(inner, &[ty], faults).map(|_| ty)
            }
            Expr::Hole => {
                let hole = Hole { mark: term.mark(), scope: self.scope.clone(), expected: None };
                self.notes.hole(&self.store, hole)?;
                Ok(Ty::BOT)
            }
            Expr::Free(name) => Err(untyped(name)),
            _ => Err(untyped(&term.abridged().into())),
        }
    }

    /// The kind of the variable of a `/\` term.
    pub(super) fn kind_of_binder(&mut self, term: &Term, annotation: &Type) -> Budgeted<Ty> {
        match self.forced.get(&term.identity()).copied().flatten() {
            Some(forced) => self.note_blank(annotation, forced).map(|()| forced),
            None => self.written_kind(annotation),
        }
    }

    /// The type that a `let` gives to the name of `value`.
    pub(super) fn bound_type(&mut self, value: &Term, faults: Faults) -> Typed {
        if value.has_holes() {
            return self.type_set_of(value, faults);
        }
        match self.type_of(value) {
            Err(Failure::At(..)) if faults == Faults::Allowed => {
                let type_set = self.type_set_of(value, faults)?;
                Ok(self.fullest_type(type_set)?)
            }
            result => result,
        }
    }

    /// The intersection of the instances that have a type, or else the first one's fault.
    fn instances(
        &mut self,
        cases: &[Type],
        mut instance: impl FnMut(&mut Self, &Type) -> Typed,
    ) -> Typed {
        let (mut parts, mut first_fault) = (Vec::new(), None);
        for case in cases {
            let start = self.checkpoint();
            match tried(instance(self, case))? {
                Ok(type_set) => parts.push(type_set),
                Err(fault) => first_fault = first_fault.or(Some((fault, self.take_facts(start)))),
            }
        }
        match first_fault {
            Some((fault, facts)) if parts.is_empty() => {
                self.notes.restore(facts);
                Err(fault)
            }
            _ => Ok(self.union(parts)?),
        }
    }

    /// The union of type sets. It is kept flat, since [`Fomega::fullest_type`] looks for flexible
    /// conjuncts only at the top.
    fn union(&mut self, parts: Vec<TypeSet>) -> Budgeted<TypeSet> {
        let whole = self.store.meet(&parts)?;
        if parts.len() == 1 {
            return Ok(whole);
        }
        let conjuncts = self.store.conjuncts(whole)?;
        self.store.meet(&conjuncts)
    }

    fn application(&mut self, term: &Term, faults: Faults) -> Typed<TypeSet> {
        let (head, applications) = spine(term);
        let mut function = self.type_set_of(head, faults)?;
        let origins = self.store.conjuncts(function)?;
        let mut overloads: Vec<Overload> =
            origins.iter().map(|&ty| Overload { ty, origin: ty }).collect();
        for (position, &application) in applications.iter().enumerate() {
            let types: Vec<Ty> = overloads.iter().map(|overload| overload.ty).collect();
            let results = self.results(application, function, &types, faults)?;
            let mut next = Vec::new();
            for (Overload { origin, .. }, result) in overloads.into_iter().zip(&results) {
                let conjuncts = self.store.conjuncts(result.unwrap_or(Ty::TOP))?;
                next.extend(conjuncts.into_iter().map(|ty| Overload { ty, origin }));
            }
            let mut seen = FxHashSet::default();
            next.retain(|&overload| seen.insert(overload));
            overloads = next;
            function = self.union(results.into_iter().flatten().collect())?;
            if position + 1 < applications.len() {
                self.notes.fact(&self.store, application.mark(), Subject::Term(function))?;
            }
        }
        if origins.len() > 1 {
            for overload in overloads {
                self.notes.fact(&self.store, head.mark(), Subject::Instance(overload.origin))?;
            }
        }
        Ok(function)
    }

    /// What each conjunct of a function's type set gives in an application. At least one gives
    /// something.
    fn results(
        &mut self,
        application: &Term,
        whole: Ty,
        conjuncts: &[Ty],
        faults: Faults,
    ) -> Typed<Vec<Option<Ty>>> {
        let forms =
            conjuncts.iter().map(|&ty| self.store.view(ty)).collect::<Budgeted<Vec<_>>>()?;
        match application.expr() {
            Expr::Apply(function, argument) => {
                let arrow = |form: &Form<Ty>| match *form {
                    Form::Arrow(from, to) => Some((from, to)),
                    Form::Bot => Some((Ty::TOP, Ty::BOT)),
                    _ => None,
                };
                let domains: Vec<Ty> =
                    forms.iter().filter_map(arrow).map(|(from, _)| from).collect();
                if domains.is_empty() {
                    return Err(Failure::At(function.mark(), Problem::NotAFunction(whole)));
                }
                let mut accepted = self.accepted(argument, &domains, faults)?.into_iter();
                let mut result = |form| arrow(form).filter(|_| accepted.next() == Some(true));
                Ok(forms.iter().map(|form| result(form).map(|(_, to)| to)).collect())
            }
            Expr::TypeApply(function, argument) => {
                let (mut results, mut first_fault) = (Vec::new(), None);
                for form in forms {
                    results.push(match tried(self.instantiation(&form, argument))? {
                        Ok(result) => result,
                        Err(fault) => {
                            first_fault.get_or_insert(fault);
                            None
                        }
                    });
                }
                if results.iter().any(Option::is_some) {
                    return Ok(results);
                }
                Err(first_fault
                    .unwrap_or(Failure::At(function.mark(), Problem::NotPolymorphic(whole))))
            }
            _ => Ok(Vec::new()),
        }
    }

    /// T-TApp, if the form is a quantifier.
    pub(super) fn instantiation(&mut self, form: &Form<Ty>, argument: &Type) -> Typed<Option<Ty>> {
        let Form::Binder(Binder::Forall, _, kind, body) = *form else {
            return Ok((*form == Form::Bot).then_some(Ty::BOT));
        };
        let argument = self.annotation(argument, kind)?;
        Ok(Some(self.store.instantiate(body, &[argument])?))
    }

    /// For each of `domains`, whether `argument` has it. It has at least one.
    fn accepted(&mut self, argument: &Term, domains: &[Ty], faults: Faults) -> Typed<Vec<bool>> {
        if let (&[only], true) = (domains, argument.has_holes()) {
            return self.check_term(argument, only).map(|()| vec![true]);
        }
        let found = self.type_set_of(argument, faults)?;
        let missing = domains.iter().map(|&domain| self.missing_from_set(found, domain));
        let missing = missing.collect::<Budgeted<Vec<Option<Ty>>>>()?;
        let problem = match missing[..] {
            [Some(conjunct)] => Problem::Lacks(found, conjunct),
            _ if missing.iter().all(Option::is_some) => {
                Problem::NoOverload(found, domains.to_vec())
            }
            _ => {
                for (&domain, _) in
                    domains.iter().zip(&missing).filter(|(_, lacks)| lacks.is_none())
                {
                    self.note_instance(argument, found, domain)?;
                }
                return Ok(missing.iter().map(Option::is_none).collect());
            }
        };
        Err(Failure::At(argument.mark(), problem))
    }

    /// Notes which conjuncts of an overloaded name are asked for.
    pub(super) fn note_instance(&mut self, term: &Term, found: Ty, wanted: Ty) -> Budgeted<()> {
        let is_name = matches!(term.expr(), Expr::Bound(_) | Expr::Global(_));
        if self.notes.facts.is_some() && is_name && self.store.conjuncts(found)?.len() > 1 {
            for conjunct in self.store.conjuncts(wanted)? {
                self.notes.fact(&self.store, term.mark(), Subject::Instance(conjunct))?;
            }
        }
        Ok(())
    }
}
