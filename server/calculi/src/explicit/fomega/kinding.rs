//! Kinding `Γ |- T : K` (section 2.2), with kinds that are left out inferred by unification.
//!
//! ```text
//! K-Arrow   S -> T : *             if S : * and T : *
//! K-All     forall X : K. T : *    if X : K |- T : *
//! K-TAbs    \X : J. T : J -> K     if X : J |- T : K
//! K-TApp    F A : K                if F : J -> K and A : J
//! K-Meet-I  S & T : K              if S : K and T : K; so Top has every kind
//! K-For     for X in S, T. U : K   if U[S/X] : K and U[T/X] : K
//! ```

use super::unify::Conflict;
use super::{Fomega, Problem, Typed, tried};
use crate::explicit::{Binder, Binding, Expr, Failure, Form, Part, Subject, Term, Ty, Type};
use crate::{Budgeted, Name};

impl Fomega<'_> {
    /// Closed types that must share a kind, which is `kind` if that is given, and that kind.
    /// Kinds that nothing decides become `*`.
    pub fn kind_alike<const N: usize>(
        &mut self,
        written: [&Type; N],
        kind: Option<Ty>,
    ) -> Typed<([Ty; N], Ty)> {
        let kind = kind.map_or_else(|| self.store.unknown(), Ok)?;
        let mut types = [Ty::TOP; N];
        for (ty, written) in types.iter_mut().zip(written) {
            *ty = self.annotation(written, kind)?;
        }
        for ty in &mut types {
            *ty = self.store.settle(*ty)?;
        }
        Ok((types, self.store.settle(kind)?))
    }

    /// The type that an annotation stands for where it is. If it lacks the kind, nothing is learnt.
    pub(super) fn annotation(&mut self, written: &Type, kind: Ty) -> Typed {
        let open = self.undoing(|this| this.expect_kind(written, kind))?;
        Ok(self.store.instantiate(open, &self.scope.types)?)
    }

    /// A case of a `for`, and its kind.
    pub(super) fn case(&mut self, written: &Type) -> Typed<(Ty, Ty)> {
        let (open, kind) = self.kind_of(written)?;
        Ok((self.store.instantiate(open, &self.scope.types)?, kind))
    }

    fn expect_kind(&mut self, written: &Type, expected: Ty) -> Typed {
        let (ty, found) = self.kind_of(written)?;
        self.agree(written, found, expected)?;
        Ok(ty)
    }

    pub(super) fn agree(&mut self, written: &Type, found: Ty, expected: Ty) -> Typed<()> {
        let problem = match self.conflict(found, expected)? {
            None => return Ok(()),
            Some(Conflict::Forms) => {
                Problem::WrongKind(self.freeze(found)?, self.freeze(expected)?)
            }
            Some(Conflict::Cycle) => Problem::InfiniteKind,
        };
        Err(Failure::At(written.mark(), problem))
    }

    /// The kind as it is known now, for a message that must outlast an undoing.
    fn freeze(&mut self, kind: Ty) -> Budgeted<Ty> {
        let written = self.store.export(kind)?;
        self.store.import(&written)
    }

    /// The type with a kind on every binder and its loose indices still loose, and its kind.
    fn kind_of(&mut self, written: &Type) -> Typed<(Ty, Ty)> {
        let (ty, kind) = self.store.budget.descend(|| self.apply_kinding_rule(written))?;
        if self.notes.facts.is_some() {
            let closed = self.store.instantiate(ty, &self.scope.types)?;
            self.notes.fact(&self.store, written.mark(), Subject::Type(closed, Some(kind)))?;
        }
        Ok((ty, kind))
    }

    fn apply_kinding_rule(&mut self, written: &Type) -> Typed<(Ty, Ty)> {
        let (form, kind) = match written.form() {
            Form::Bound(index) => {
                (Form::Bound(*index), self.kinds[self.kinds.len() - 1 - *index as usize])
            }
            Form::Arrow(from, to) => {
                let (from, to) =
                    (self.expect_kind(from, Ty::STAR)?, self.expect_kind(to, Ty::STAR)?);
                (Form::Arrow(from, to), Ty::STAR)
            }
            Form::Binder(binder, name, annotation, body) => {
                let of_variable = self.written_kind(annotation)?;
                let binding = Binding { name: name.clone(), mark: annotation.mark() };
                let (ty, of_body) =
                    self.with_variable(&binding, of_variable, |this, _| this.kind_of(body))?;
                let kind = if *binder == Binder::Operator {
                    self.store.intern(Form::Arrow(of_variable, of_body))?
                } else {
                    self.agree(body, of_body, Ty::STAR).map(|()| Ty::STAR)?
                };
                (Form::Binder(*binder, name.clone(), of_variable, ty), kind)
            }
            Form::Apply(operator, argument) => {
                let (ty, kind) = self.kind_of(operator)?;
                let (from, to) = self.operator_kind(operator, kind)?;
                (Form::Apply(ty, self.expect_kind(argument, from)?), to)
            }
            Form::Meet(parts) | Form::Choice(parts) => {
                let kind = self.store.unknown()?;
                let parts = parts.iter().map(|part| self.expect_kind(part, kind));
                (Form::Meet(parts.collect::<Typed<_>>()?), kind)
            }
            Form::For(name, cases, body) => return self.kind_for(name, cases, body),
            Form::Top => (Form::Top, self.store.unknown()?),
            Form::Alias(alias) => (Form::Alias(alias.clone()), self.store.import(alias.kind())?),
            _ => {
                let ty = self.store.import(written)?;
                return Ok((ty, self.store.classifier(ty)?.unwrap_or(Ty::STAR)));
            }
        };
        Ok((self.store.intern(form)?, kind))
    }

    pub(super) fn written_kind(&mut self, written: &Type) -> Budgeted<Ty> {
        match written.form() {
            Form::Omitted => {
                let kind = self.store.unknown()?;
                self.note_blank(written, kind).map(|()| kind)
            }
            _ => self.store.import(written),
        }
    }

    /// Remembers the kind that a binder was given, if it has no written one.
    pub(super) fn note_blank(&mut self, written: &Type, kind: Ty) -> Budgeted<()> {
        if let Form::Omitted = written.form() {
            self.store.budget.reserve(2 * size_of::<(usize, Ty)>())?;
            self.blanks.push((written.identity(), kind));
        }
        Ok(())
    }

    fn operator_kind(&mut self, operator: &Type, kind: Ty) -> Typed<(Ty, Ty)> {
        match *self.store.form(self.store.solved(kind)?) {
            Form::Arrow(from, to) => Ok((from, to)),
            Form::Unknown(_) => {
                let (from, to) = (self.store.unknown()?, self.store.unknown()?);
                let arrow = self.store.intern(Form::Arrow(from, to))?;
                self.agree(operator, kind, arrow).map(|()| (from, to))
            }
            _ => Err(Failure::At(operator.mark(), Problem::NotAnOperator)),
        }
    }

    /// Cases of one kind share one kinding of the body, so nested `for`s are not multiplied out.
    fn kind_for(&mut self, name: &Name, cases: &[Type], body: &Type) -> Typed<(Ty, Ty)> {
        let (binding, kind) = (Binding::from(name.clone()), self.store.unknown()?);
        let (mut kinds, mut groups) = (Vec::new(), Vec::<(Vec<Ty>, Ty)>::new());
        for case in cases {
            let (case, of_case) = self.kind_of(case)?;
            match self.position_of_kind(&kinds, of_case)? {
                Some(group) => groups[group].0.push(case),
                None => {
                    let body = self
                        .with_variable(&binding, of_case, |this, _| this.expect_kind(body, kind))?;
                    kinds.push(of_case);
                    groups.push((vec![case], body));
                }
            }
        }
        let parts = groups
            .into_iter()
            .map(|(cases, body)| self.store.intern(Form::For(name.clone(), cases.into(), body)));
        let parts = parts.collect::<Budgeted<Vec<Ty>>>()?;
        Ok((self.store.meet(&parts)?, kind))
    }

    /// Checks that the types in a closed term are well kinded, which typing takes for granted. An
    /// instance of a `for` term may be ill kinded if another is not: it then has no type.
    pub fn check_kinds(&mut self, term: &Term) -> Typed<()> {
        self.forced.clear();
        let (mut binders, facts) = (Vec::new(), self.notes.facts.take());
        let result = self.kind_term(term, &mut binders);
        // Typing will say more of the same types, unless it does not get to run.
        if facts.is_some() {
            self.notes.facts = facts;
            if result.is_err() {
                return self.kind_term(term, &mut binders);
            }
        }
        result?;
        for (binder, kind) in binders {
            let is_known = !self.has_unknown(kind, None)?;
            let kind = is_known.then(|| self.store.settle(kind)).transpose()?;
            let forced = self.forced.entry(binder).or_insert(kind);
            *forced = kind.filter(|_| *forced == kind);
        }
        Ok(())
    }

    fn kind_term(&mut self, term: &Term, binders: &mut Vec<(usize, Ty)>) -> Typed<()> {
        self.store.budget.descend(|| match term.expr() {
            Expr::TypeLambda(binding, annotation, body) => {
                let kind = self.written_kind(annotation)?;
                binders.push((term.identity(), kind));
                self.with_variable(binding, kind, |this, _| this.kind_term(body, binders))
            }
            Expr::TypeApply(function, argument) => {
                self.kind_term(function, binders)?;
                self.kind_of(argument).map(drop)
            }
            Expr::For(binding, cases, body) => {
                let (mut kinds, mut outcomes) = (Vec::new(), Vec::new());
                for case in cases {
                    let (_, kind) = self.kind_of(case)?;
                    if self.position_of_kind(&kinds, kind)?.is_none() {
                        kinds.push(kind);
                        outcomes.push(tried(self.undoing(|this| {
                            this.with_variable(binding, kind, |this, _| {
                                this.kind_term(body, binders)
                            })
                        }))?);
                    }
                }
                outcomes.into_iter().min_by_key(Result::is_err).unwrap_or(Ok(()))
            }
            expr => {
                let mut parts = Vec::new();
                expr.for_each(|part| parts.push(part));
                parts.into_iter().try_for_each(|part| match part {
                    Part::Term(term) => self.kind_term(term, binders),
                    Part::Type(ty) => self.expect_kind(ty, Ty::STAR).map(drop),
                })
            }
        })
    }
}
