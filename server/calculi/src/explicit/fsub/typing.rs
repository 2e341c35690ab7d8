//! Minimal typing `Γ |- t : T` (figure 28.2), and checking against an expected type.
//!
//! ```text
//! TA-App     t1 t2 : T12                 if t1 : T1 ⇑ T11 -> T12, and t2 : T2 <: T11
//! TA-TApp    t1 [T2] : T12[T2/X]         if t1 : T1 ⇑ forall X <: T11. T12, and T2 <: T11
//! TA-If      if t1 then t2 else t3       has the join of its branches
//! TA-Unpack  let {X, x} = t1 in t2       has the least supertype without X of the type of t2
//! ```
//!
//! An expected type is pushed into a subterm only where the whole needs it to hold there. In kernel
//! F<: that changes no verdict: it finds the innermost fault, and tells holes their types. Full F<:
//! has neither joins nor such supertypes, so there the expected type stands in for them.
//!
//! A hole has the type `Bot`, which no use can object to.

use super::subtype::by_label;
use super::{Demand, Fsub, Problem, Rule, Shape};
use crate::deprecated::explicit::noting_derivation;
use crate::explicit::certify::certify_typing;
use crate::explicit::{
    Binder, Binding, Checker, Expr, Failure, Form, Hole, Judged, Notes, Primitive, Subject, Term,
    Traversal, Ty, Type,
};
use crate::{Budgeted, Mark, Name};

/// What it may cost to find that one branch's type is above the other's, when that is optional.
const STEPS_FOR_BRANCHES: u64 = 10_000;

type Typed<T = Ty> = Judged<T, Problem>;

impl<'b> Checker<'b> for Fsub<'b> {
    type Problem = Problem;

    fn notes(&mut self) -> &mut Notes {
        &mut self.notes
    }

    /// The minimal type of a closed term.
    fn infer(&mut self, term: &Term) -> Typed {
        noting_derivation(self, |this| this.type_of(term, None))
    }

    fn check(&mut self, term: &Term, expected: Ty) -> Typed<()> {
        noting_derivation(self, |this| this.check_closed(term, expected))
    }

    fn certify(&mut self, term: &Term, ty: Ty) -> Budgeted<bool> {
        let budget = self.store.budget;
        certify_typing(budget, self.kernel(), || {
            Typed::Ok((term.clone(), self.store.export(ty)?, self.prove(term, ty)?))
        })
    }

    fn has_kernel(&self) -> bool {
        true
    }
}

impl Fsub<'_> {
    pub(super) fn check_closed(&mut self, term: &Term, expected: Ty) -> Typed<()> {
        let start = self.checkpoint();
        let found = self.type_of(term, Some(expected))?;
        if self.is_proving() && !self.store.equal(found, expected)? {
            self.cite_subtype(found, expected)?;
            self.conclude_typing(start, Rule::TSub, term, expected)?;
        }
        Ok(())
    }

    /// The type that an annotation stands for where it is.
    pub fn annotation(&mut self, written: &Type) -> Budgeted<Ty> {
        if self.notes.facts.is_some() {
            self.note_type_facts(written)?;
        }
        let open = self.store.import(written)?;
        self.store.instantiate(open, &self.scope.types)
    }

    /// The same for a type in a term. What the search writes there may have a `Top` that is no type.
    fn type_in_term(&mut self, written: &Type) -> Typed {
        let ty = self.annotation(written)?;
        if self.is_completely_bounded() && self.mentions_top(ty)? {
            return Err(Failure::At(written.mark(), Problem::Untyped("Top".into())));
        }
        Ok(ty)
    }

    /// Notes what each name in a type, and each alias with arguments, stands for.
    fn note_type_facts(&mut self, written: &Type) -> Budgeted<()> {
        let (budget, mut parts) = (self.store.budget, Vec::new());
        if let Form::Bound(_) | Form::Atom(_) | Form::Alias(_) | Form::Apply(..) = written.form() {
            let open = self.store.import(written)?;
            let ty = self.store.instantiate(open, &self.scope.types)?;
            self.notes.fact(&self.store, written.mark(), Subject::Type(ty, None))?;
        }
        match written.form() {
            Form::Binder(_, name, bound, body) => {
                let bound = budget.descend(|| self.annotation(bound))?;
                let binding = Binding { name: name.clone(), mark: written.mark() };
                self.with_variable(&binding, bound, |this, _| {
                    budget.descend(|| this.note_type_facts(body))
                })
            }
            form => {
                form.for_each(|part, _| parts.push(part));
                parts.into_iter().try_for_each(|part| budget.descend(|| self.note_type_facts(part)))
            }
        }
    }

    /// The minimal type, which is then below `expected`. Where full F<: has none, `expected`.
    fn type_of(&mut self, term: &Term, expected: Option<Ty>) -> Typed {
        let start = self.checkpoint();
        let (rule, found) = self.store.budget.descend(|| self.apply_rule(term, expected))?;
        let shown = if let Expr::Hole = term.expr() { expected } else { Some(found) };
        if let Some(shown) = shown {
            self.notes.fact(&self.store, term.mark(), Subject::Term(shown))?;
        }
        self.conclude_typing(start, rule, term, found)?;
        if let Some(expected) = expected {
            self.require(found, expected, Demand::Term, term.mark())?;
        }
        Ok(found)
    }

    fn apply_rule(&mut self, term: &Term, expected: Option<Ty>) -> Typed<(Rule, Ty)> {
        let untyped = |name: &Name| Failure::At(term.mark(), Problem::Untyped(name.clone()));
        Ok(match term.expr() {
            Expr::Bound(index) => {
                (Rule::TaVar, self.scope.lookup(*index).ok_or_else(|| untyped(&Name::default()))?)
            }
            Expr::Global(global) => (Rule::TaVar, self.store.import(&global.ty)?),
            Expr::Free(name) | Expr::For(Binding { name, .. }, ..) => return Err(untyped(name)),
            Expr::Lambda(binding, annotations, body) => {
                let [annotation] = &annotations[..] else { return Err(untyped(&binding.name)) };
                (Rule::TaAbs, self.abstraction(binding, annotation, body, expected)?)
            }
            Expr::Apply(function, argument) => {
                (Rule::TaApp, self.application(function, argument, expected)?)
            }
            Expr::TypeLambda(binding, bound, body) => {
                (Rule::TaTAbs, self.type_abstraction(binding, bound, body, expected)?)
            }
            Expr::TypeApply(function, argument) => {
                (Rule::TaTApp, self.instantiation(function, argument)?)
            }
            Expr::Ascribe(inner, ty) => {
                let ty = self.type_in_term(ty)?;
                self.premise(inner, ty)?;
                (Rule::TaAscribe, ty)
            }
            Expr::Let(binding, value, body) => {
                let ty = self.type_of(value, None)?;
                (Rule::TaLet, self.with_term(binding, ty, |this| this.type_of(body, expected))?)
            }
            Expr::Record(fields) => (Rule::TaRcd, self.record(fields, expected)?),
            Expr::Project(record, label) => {
                (Rule::TaProj, self.projection(term, record, label, expected)?)
            }
            Expr::Pack(witness, content, ty) => (Rule::TaPack, self.pack(witness, content, ty)?),
            Expr::Unpack(hidden, binding, package, body) => {
                (Rule::TaUnpack, self.unpack(hidden, binding, package, body, expected)?)
            }
            Expr::If(test, yes, no) => {
                (Rule::TaIf, self.conditional(term, test, [yes, no], expected)?)
            }
            Expr::Bool(truth) => (if *truth { Rule::TTrue } else { Rule::TFalse }, Ty::BOOL),
            Expr::Numeral(_) => (Rule::TNat, Ty::NAT),
            Expr::Primitive(primitive) => {
                let (rule, result) = match primitive {
                    Primitive::Succ => (Rule::TSucc, Ty::NAT),
                    Primitive::Pred => (Rule::TPred, Ty::NAT),
                    Primitive::IsZero => (Rule::TIsZero, Ty::BOOL),
                };
                (rule, self.store.intern(Form::Arrow(Ty::NAT, result))?)
            }
            Expr::Hole => {
                let hole = Hole { mark: term.mark(), scope: self.scope.clone(), expected };
                self.notes.hole(&self.store, hole)?;
                (Rule::Hole, Ty::BOT)
            }
        })
    }

    fn abstraction(
        &mut self,
        binding: &Binding,
        annotation: &Type,
        body: &Term,
        expected: Option<Ty>,
    ) -> Typed {
        let from = self.type_in_term(annotation)?;
        let to = match self.view(expected)? {
            Some(Form::Arrow(domain, to)) => {
                self.require(domain, from, Demand::Parameter, annotation.mark())?;
                Some(to)
            }
            Some(Form::Top) => Some(Ty::TOP),
            _ => None,
        };
        let to = self.with_term(binding, from, |this| this.type_of(body, to))?;
        Ok(self.store.intern(Form::Arrow(from, to))?)
    }

    fn application(&mut self, function: &Term, argument: &Term, expected: Option<Ty>) -> Typed {
        let of_function = match (function.expr(), expected) {
            (Expr::Lambda(..), Some(result)) => {
                Some(self.store.intern(Form::Arrow(Ty::BOT, result))?)
            }
            (_, Some(result)) if function.is_headed_by_a_hole() && !argument.has_holes() => {
                let start = self.checkpoint();
                let from = self.type_of(argument, None)?;
                self.retract(start);
                self.notes.has_chosen = true;
                Some(self.store.intern(Form::Arrow(from, result))?)
            }
            _ => None,
        };
        let (from, to) = match self.exposed(function, of_function)? {
            (_, Form::Arrow(from, to)) => (from, to),
            (_, Form::Bot) => (Ty::TOP, Ty::BOT),
            (ty, _) => {
                return Err(Failure::At(function.mark(), Problem::NotA(Shape::Function, ty)));
            }
        };
        self.premise(argument, from)?;
        Ok(to)
    }

    fn type_abstraction(
        &mut self,
        binding: &Binding,
        bound: &Type,
        body: &Term,
        expected: Option<Ty>,
    ) -> Typed {
        let is_top = matches!(bound.form(), Form::Top);
        let bound = if is_top { self.annotation(bound)? } else { self.type_in_term(bound)? };
        let attempt = |this: &mut Self, wanted: Option<Ty>| {
            this.with_variable(binding, bound, |this, variable| {
                let wanted =
                    wanted.map(|ty| this.store.instantiate(ty, &[variable])).transpose()?;
                let found = this.type_of(body, wanted)?;
                Typed::Ok(this.store.bind(Binder::Forall, variable, found)?)
            })
        };
        match self.view(expected)? {
            Some(Form::Binder(Binder::Forall, _, other, wanted)) => {
                if self.are_equivalent(bound, other)? {
                    return attempt(self, Some(wanted));
                }
                // The body is typed under its own bound and compared under the other. Checking it
                // under its own is enough but not necessary, so that is only a second try.
                let start = self.checkpoint();
                match attempt(self, None) {
                    Err(Failure::At(mark, problem)) if problem.needs_ascription() => {
                        self.retract(start);
                        self.notes.has_chosen = true;
                        attempt(self, Some(wanted)).map_err(|failure| match failure {
                            Failure::At(..) => Failure::At(mark, problem),
                            gave_up => gave_up,
                        })
                    }
                    result => result,
                }
            }
            Some(Form::Top) => attempt(self, Some(Ty::TOP)),
            _ => attempt(self, None),
        }
    }

    fn instantiation(&mut self, function: &Term, written: &Type) -> Typed {
        let (bound, body) = match self.exposed(function, None)? {
            (_, Form::Binder(Binder::Forall, _, bound, body)) => (bound, body),
            (_, Form::Bot) => (Ty::TOP, Ty::BOT),
            (ty, _) => {
                return Err(Failure::At(function.mark(), Problem::NotA(Shape::Polymorphic, ty)));
            }
        };
        self.instantiate_within_bound(written, bound, body)
    }

    /// `body` with a written type for its variable, whose bound the type must respect.
    fn instantiate_within_bound(&mut self, written: &Type, bound: Ty, body: Ty) -> Typed {
        let argument = self.type_in_term(written)?;
        if !self.is_no_bound(bound) {
            self.require(argument, bound, Demand::Bound, written.mark())?;
            self.cite_subtype(argument, bound)?;
        }
        Ok(self.store.instantiate(body, &[argument])?)
    }

    fn record(&mut self, fields: &[(Name, Term)], expected: Option<Ty>) -> Typed {
        let (wanted, otherwise) = match self.view(expected)? {
            Some(Form::Record(wanted)) => (wanted, Some(Ty::TOP)),
            other => ([].into(), matches!(other, Some(Form::Top)).then_some(Ty::TOP)),
        };
        self.store.budget.spend(wanted.len())?;
        let wanted = by_label(&wanted);
        let types = fields.iter().map(|(label, field)| {
            Ok((label.clone(), self.type_of(field, wanted.get(label).copied().or(otherwise))?))
        });
        let types = types.collect::<Typed<_>>()?;
        Ok(self.store.intern(Form::Record(types))?)
    }

    fn projection(
        &mut self,
        whole: &Term,
        record: &Term,
        label: &Name,
        expected: Option<Ty>,
    ) -> Typed {
        let of_record = expected
            .filter(|_| record.is_headed_by_a_hole())
            .map(|field| self.store.intern(Form::Record([(label.clone(), field)].into())));
        // With no width subtyping, that is only one of the records that would do.
        self.notes.has_chosen |= of_record.is_some() && self.is_completely_bounded();
        match self.exposed(record, of_record.transpose()?)? {
            (ty, Form::Record(fields)) => {
                self.store.budget.spend(fields.len() / 16)?;
                let field = fields.iter().find(|field| field.0 == *label).map(|field| field.1);
                field.ok_or_else(|| Failure::At(whole.mark(), Problem::NoField(label.clone(), ty)))
            }
            (_, Form::Bot) => Ok(Ty::BOT),
            (ty, _) => Err(Failure::At(record.mark(), Problem::NotA(Shape::Record, ty))),
        }
    }

    fn pack(&mut self, witness: &Type, content: &Term, written: &Type) -> Typed {
        let ty = self.type_in_term(written)?;
        let Form::Binder(Binder::Exists, _, bound, body) = self.store.view(ty)? else {
            return Err(Failure::At(written.mark(), Problem::NotExistential(ty)));
        };
        let wanted = self.instantiate_within_bound(witness, bound, body)?;
        self.premise(content, wanted)?;
        Ok(ty)
    }

    fn unpack(
        &mut self,
        hidden: &Binding,
        binding: &Binding,
        package: &Term,
        body: &Term,
        expected: Option<Ty>,
    ) -> Typed {
        let (bound, content) = match self.exposed(package, None)? {
            (_, Form::Binder(Binder::Exists, _, bound, content)) => (bound, content),
            (_, Form::Bot) => (Ty::BOT, Ty::BOT),
            (ty, _) => return Err(Failure::At(package.mark(), Problem::NotA(Shape::Package, ty))),
        };
        self.with_variable(hidden, bound, |this, variable| {
            let content = this.store.instantiate(content, &[variable])?;
            let found = this.with_term(binding, content, |this| this.type_of(body, expected))?;
            let outside = match this.rules.full {
                false => Some(this.avoid(variable, found)?),
                true => this.restate(variable, found)?,
            };
            match outside {
                Some(ty) => Ok(this.cite_side_condition(found, ty).map(|()| ty)?),
                None => {
                    let escapes = Failure::At(body.mark(), Problem::Escapes(variable, found));
                    this.subsume(expected.ok_or(escapes)?, &[found])
                }
            }
        })
    }

    fn conditional(
        &mut self,
        whole: &Term,
        test: &Term,
        branches: [&Term; 2],
        expected: Option<Ty>,
    ) -> Typed {
        self.premise(test, Ty::BOOL)?;
        let (yes, no) =
            (self.type_of(branches[0], expected)?, self.type_of(branches[1], expected)?);
        if !self.rules.full || self.is_completely_bounded() {
            if let Some(join) = self.common_supertype(yes, no)? {
                [yes, no].into_iter().try_for_each(|it| self.cite_side_condition(it, join))?;
                return Ok(join);
            }
            if expected.is_none() && !self.has_met_quantifiers {
                let problem = Problem::Mismatch { found: no, expected: yes, demand: Demand::Term };
                return Err(Failure::At(branches[1].mark(), problem));
            }
        }
        for (lower, upper) in [(yes, no), (no, yes)] {
            // With a type to fall back on, a comparison that may never end is not worth waiting for.
            let budget = self.store.budget;
            let holds = match expected {
                Some(_) => budget.attempt(STEPS_FOR_BRANCHES, || self.is_subtype(lower, upper))?,
                None => Some(self.is_subtype(lower, upper)?),
            };
            if holds == Some(true) {
                return self.subsume(upper, &[lower]);
            }
        }
        let expected = expected.ok_or(Failure::At(whole.mark(), Problem::NoJoin(yes, no)))?;
        self.subsume(expected, &[yes, no])
    }

    /// Takes `ty`, which is known to be above each of `found`.
    fn subsume(&mut self, ty: Ty, found: &[Ty]) -> Typed {
        found.iter().try_for_each(|&found| self.cite_subtype(found, ty))?;
        Ok(ty)
    }

    /// The two premises `term : S` and `S <: expected`.
    fn premise(&mut self, term: &Term, expected: Ty) -> Typed<()> {
        let found = self.type_of(term, Some(expected))?;
        Ok(self.cite_subtype(found, expected)?)
    }

    /// The two premises `term : T` and `T ⇑ T'`. Gives `T`, and the form of `T'`.
    fn exposed(&mut self, term: &Term, expected: Option<Ty>) -> Typed<(Ty, Form<Ty>)> {
        let ty = self.type_of(term, expected)?;
        let exposed = self.expose(ty)?;
        if exposed != ty {
            self.cite_exposure(ty)?;
        }
        Ok((ty, self.store.view(exposed)?))
    }

    fn require(
        &mut self,
        found: Ty,
        expected: Ty,
        demand: Demand,
        mark: Option<Mark>,
    ) -> Typed<()> {
        if self.is_subtype(found, expected)? {
            return Ok(());
        }
        Err(Failure::At(mark, Problem::Mismatch { found, expected, demand }))
    }

    fn view(&mut self, expected: Option<Ty>) -> Budgeted<Option<Form<Ty>>> {
        expected.map(|ty| self.store.view(ty)).transpose()
    }

    /// Runs `body` under a type binder that stands for a new variable, which it is given.
    fn with_variable<T, E: From<crate::GaveUp>>(
        &mut self,
        binding: &Binding,
        bound: Ty,
        body: impl FnOnce(&mut Self, Ty) -> Result<T, E>,
    ) -> Result<T, E> {
        let variable = self.next_variable(binding, bound)?;
        self.with_type(binding, (variable, None), |this| body(this, variable))
    }
}
