//! Types a term whose holes have no types of their own, as in `let f = ? in f x` or `? [A] ?`.
//!
//! Each such hole gets an unknown, and its uses become constraints: `f x : B` makes it `A -> B`. This
//! is bidirectional typing that errs on the side of accepting, since the checker has the last word.
//! Where it needs a choice, such as an overload, it takes the next of a [`Script`].
//!
//! Under a `/\X` whose type is inferred, an unknown is *raised* to `?H X`, so that its solution may
//! mention `X` once the type has left that scope.

use super::Search;
use super::agenda::{Agenda, Mode};
use super::constraints::Constraint;
use super::holes::{Obligation, Script};
use crate::explicit::unknowns::Comparison;
use crate::explicit::{Binder, Binding, Expr, Form, Hole, Primitive, Scope, Store, Term, Ty, Type};
use crate::{GaveUp, Name};

/// How a term is written.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Style {
    /// With every annotation and type argument.
    Church,
    /// As in ML: a binder may lack its type, and a name takes its type arguments unseen.
    Curry,
}

/// Why a walk ended early.
pub(super) enum Stop {
    Clash,
    GaveUp(GaveUp),
}

impl From<GaveUp> for Stop {
    fn from(reason: GaveUp) -> Self {
        Self::GaveUp(reason)
    }
}

type Walked<T = ()> = Result<T, Stop>;

pub(super) struct Sketch<'s, 'c, 'b> {
    search: &'s mut Search<'c, 'b>,
    script: &'s mut Script,
    style: Style,
    pub(super) agenda: Agenda,
    pub(super) holes: Vec<Hole>,
    /// Inner ones first.
    pub(super) obligations: Vec<Obligation>,
    scope: Scope,
    /// For each term variable, whether it has its type whatever fills the holes.
    is_exact: Vec<bool>,
    /// How many types so far were not exact.
    guesses: usize,
    /// Whether every completion must type the part in hand as it is typed here.
    is_forced: bool,
    /// The variables that new unknowns are raised over.
    raised: Vec<Ty>,
}

impl<'s, 'c, 'b> Sketch<'s, 'c, 'b> {
    pub(super) fn new(
        search: &'s mut Search<'c, 'b>,
        script: &'s mut Script,
        style: Style,
    ) -> Self {
        Self {
            agenda: Agenda::new(Mode::First, search.round),
            search,
            script,
            style,
            holes: Vec::new(),
            obligations: Vec::new(),
            scope: Scope::default(),
            is_exact: Vec::new(),
            guesses: 0,
            is_forced: true,
            raised: Vec::new(),
        }
    }

    fn store(&mut self) -> &mut Store<'b> {
        self.search.store()
    }

    fn has_kinds(&self) -> bool {
        self.search.calculus.has_kinds()
    }

    /// `term : wanted`, which every completion needs if `is_needed`.
    pub(super) fn check(&mut self, term: &Term, wanted: Ty, is_needed: bool) -> Walked {
        let wanted = self.search.unknowns.solved(self.search.calculus.store(), wanted)?;
        let is_needed = is_needed && self.is_forced && !self.store().has_unknown_types(wanted);
        // In Fω a part that is not needed at a type may be ill typed.
        let is_forced = if self.has_kinds() { is_needed } else { self.is_forced };
        let conjuncts =
            if self.has_kinds() { self.store().conjuncts(wanted)? } else { vec![wanted] };
        let checked = match term.expr() {
            Expr::Hole => self.hole(term, wanted),
            _ => self.forced(is_forced, |this| {
                conjuncts.iter().try_for_each(|&conjunct| {
                    this.search.budget.descend(|| this.check_conjunct(term, conjunct, is_needed))
                })
            }),
        };
        if is_needed
            && term.has_holes()
            && !matches!(term.expr(), Expr::Lambda(..) | Expr::TypeLambda(..))
        {
            self.search.budget.spend(self.scope.terms.len())?;
            // A variable that is not exact is bound by `let`, so its value can stand in for it.
            let exact =
                |(&(_, ty), &is_exact)| (Name::default(), if is_exact { ty } else { Ty::TOP });
            let terms = self.scope.terms.iter().zip(&self.is_exact).map(exact).collect();
            let hole = term.mark().filter(|_| matches!(term.expr(), Expr::Hole));
            let scope = Scope { types: self.scope.types.clone(), terms };
            self.obligations.push(Obligation { hole, scope, ty: wanted });
        }
        checked
    }

    fn check_conjunct(&mut self, term: &Term, wanted: Ty, is_needed: bool) -> Walked {
        match (term.expr(), self.store().view(wanted)?) {
            (Expr::Lambda(binding, cases, body), Form::Arrow(from, to)) => {
                let ty = if let [only] = &cases[..] { self.annotation(only)? } else { from };
                match self.has_kinds() {
                    true => self.require(Comparison::Equal, from, ty)?,
                    false => self.require(Comparison::Subtype, from, ty)?,
                }
                let is_known = is_needed || cases.len() == 1;
                self.forced(self.is_forced && is_known, |this| {
                    this.with_term(binding, ty, is_known, |this| this.check(body, to, is_needed))
                })
            }
            (
                Expr::TypeLambda(binding, written, body),
                Form::Binder(Binder::Forall, _, other, rest),
            ) => {
                let own = if self.has_kinds() { other } else { self.annotation(written)? };
                let is_same = self.store().equal(own, other)?;
                self.with_variable(binding, own, |this, variable| {
                    let rest = this.store().instantiate(rest, &[variable])?;
                    this.check(body, rest, is_needed && is_same)
                })
            }
            (Expr::Record(fields), Form::Record(types)) => {
                fields.iter().try_for_each(|(label, field)| {
                    self.search.budget.spend(types.len())?;
                    let ty = types.iter().find(|it| it.0 == *label).map_or(Ty::TOP, |it| it.1);
                    self.check(field, ty, is_needed)
                })
            }
            (Expr::If(test, yes, no), _) => {
                self.check(test, Ty::BOOL, true)?;
                [yes, no].into_iter().try_for_each(|branch| self.check(branch, wanted, is_needed))
            }
            (Expr::Let(..) | Expr::Unpack(..) | Expr::For(..), _) => {
                self.in_body(term, |this, body| this.check(body, wanted, is_needed))
            }
            (Expr::Apply(function, argument), _)
                if let Expr::Lambda(binding, cases, body) = function.expr()
                    && let [only] = &cases[..] =>
            {
                let ty = self.annotation(only)?;
                self.check(argument, ty, true)?;
                self.with_term(binding, ty, true, |this| this.check(body, wanted, is_needed))
            }
            _ => {
                let mut have = self.infer(term)?;
                if !self.has_kinds() {
                    return self.require(Comparison::Subtype, have, wanted);
                }
                if self.store().blocker(wanted)?.is_none() {
                    have = self.conjunct(have)?;
                }
                self.require(Comparison::Equal, have, wanted)
            }
        }
    }

    fn infer(&mut self, term: &Term) -> Walked<Ty> {
        let ty = self.search.budget.descend(|| self.apply_rule(term))?;
        Ok(self.search.unknowns.resolved(self.search.calculus.store(), ty)?)
    }

    fn apply_rule(&mut self, term: &Term) -> Walked<Ty> {
        let form = match term.expr() {
            Expr::Bound(index) => {
                self.guesses +=
                    usize::from(self.is_exact.iter().nth_back(*index as usize) != Some(&true));
                return self.scope.lookup(*index).ok_or(Stop::Clash);
            }
            Expr::Global(global) => {
                let mut ty = self.store().import(&global.ty)?;
                while let (Style::Curry, Form::Binder(_, _, _, body)) =
                    (self.style, self.store().view(ty)?)
                {
                    let argument = self.unknown()?;
                    ty = self.store().instantiate(body, &[argument])?;
                }
                return Ok(ty);
            }
            Expr::Hole => {
                // Unification makes up no polymorphic type, so that of each variable is a choice too.
                let assumed = self.search.assumptions.iter().map(|it| it.1);
                let choice = self.script.guess(1 + self.scope.terms.len() + assumed.len());
                let named = self
                    .scope
                    .terms
                    .iter()
                    .map(|it| it.1)
                    .chain(assumed)
                    .nth(choice.wrapping_sub(1));
                let unknown = self.unknown()?;
                let ty = named.unwrap_or(unknown);
                return self.hole(term, ty).map(|()| ty);
            }
            Expr::Lambda(binding, cases, body) => {
                let from = if cases.is_empty() { self.unknown()? } else { self.case(cases)? };
                // In Fω the body may have only `Top`, or only some of its conjuncts.
                let is_known = cases.len() == 1 && !self.has_kinds();
                self.guesses += usize::from(!is_known);
                let to = self.forced(self.is_forced && is_known, |this| {
                    this.with_term(binding, from, is_known, |this| this.infer(body))
                })?;
                Form::Arrow(from, to)
            }
            Expr::TypeLambda(binding, written, body) => {
                let classifier = self.annotation(written)?;
                let (variable, ty) =
                    self.with_variable(binding, classifier, |this, variable| {
                        let outer = this.raised.len();
                        this.raised.extend((outer == 0).then_some(variable));
                        let ty = this
                            .forced(this.is_forced && !this.has_kinds(), |this| this.infer(body));
                        this.raised.truncate(outer);
                        Ok((variable, ty?))
                    })?;
                return self.bind(variable, ty);
            }
            Expr::Apply(function, argument) => {
                let before = self.guesses;
                let Form::Arrow(from, to) = self
                    .exposed(function, |this| Ok(Form::Arrow(this.unknown()?, this.unknown()?)))?
                else {
                    return Err(Stop::Clash);
                };
                let after = self.guesses;
                self.check(argument, from, after == before)?;
                // The result is what it is, however the argument is typed.
                self.guesses = after;
                return Ok(to);
            }
            Expr::TypeApply(function, written) => {
                let any =
                    if self.has_kinds() { self.store().intern(Form::Omitted)? } else { Ty::TOP };
                let constant = |this: &mut Self| {
                    Ok(Form::Binder(Binder::Forall, "X".into(), any, this.unknown()?))
                };
                let Form::Binder(_, _, _, body) = self.exposed(function, constant)? else {
                    return Err(Stop::Clash);
                };
                let argument = self.annotation(written)?;
                return Ok(self.store().instantiate(body, &[argument])?);
            }
            Expr::Project(record, label) => {
                let single =
                    |this: &mut Self| Ok(Form::Record([(label.clone(), this.unknown()?)].into()));
                let Form::Record(fields) = self.exposed(record, single)? else {
                    return Err(Stop::Clash);
                };
                return fields.iter().find(|it| it.0 == *label).map(|it| it.1).ok_or(Stop::Clash);
            }
            Expr::Record(fields) => {
                let fields =
                    fields.iter().map(|(label, field)| Ok((label.clone(), self.infer(field)?)));
                Form::Record(fields.collect::<Walked<_>>()?)
            }
            Expr::Ascribe(inner, written) => {
                let (ty, before) = (self.annotation(written)?, self.guesses);
                self.check(inner, ty, true)?;
                self.guesses = before;
                return Ok(ty);
            }
            Expr::Pack(witness, content, written) => {
                let (witness, ty) = (self.annotation(witness)?, self.annotation(written)?);
                let Form::Binder(_, _, _, body) = self.store().view(ty)? else {
                    return Err(Stop::Clash);
                };
                let (wanted, before) = (self.store().instantiate(body, &[witness])?, self.guesses);
                self.check(content, wanted, true)?;
                self.guesses = before;
                return Ok(ty);
            }
            Expr::Let(..) | Expr::For(..) => return self.in_body(term, Self::infer),
            Expr::If(..) | Expr::Unpack(..) => {
                let ty = self.unknown()?;
                return self.check_conjunct(term, ty, false).map(|()| ty);
            }
            Expr::Bool(_) => Form::Bool,
            Expr::Numeral(_) => Form::Nat,
            Expr::Primitive(Primitive::IsZero) => Form::Arrow(Ty::NAT, Ty::BOOL),
            Expr::Primitive(Primitive::Succ | Primitive::Pred) => Form::Arrow(Ty::NAT, Ty::NAT),
            Expr::Free(_) => return Err(Stop::Clash),
        };
        Ok(self.store().intern(form)?)
    }

    /// Runs `work` on the body of a `let` or a `for`.
    fn in_body<T>(
        &mut self,
        term: &Term,
        work: impl FnOnce(&mut Self, &Term) -> Walked<T>,
    ) -> Walked<T> {
        let before = self.guesses;
        match term.expr() {
            Expr::Let(binding, value, body) => {
                let is_forced = self.is_forced && !self.has_kinds();
                let ty = self.forced(is_forced, |this| this.infer(value))?;
                self.with_term(binding, ty, self.guesses == before, |this| work(this, body))
            }
            Expr::Unpack(hidden, binding, package, body) => {
                let abstract_type = |this: &mut Self| {
                    let variable = this.store().intern(Form::Bound(0))?;
                    let operator = this.raised_unknown(1)?;
                    let content = this.store().intern(Form::Apply(operator, variable))?;
                    Ok(Form::Binder(Binder::Exists, hidden.name.clone(), Ty::TOP, content))
                };
                let Form::Binder(_, _, bound, content) = self.exposed(package, abstract_type)?
                else {
                    return Err(Stop::Clash);
                };
                self.forced(self.is_forced && self.guesses == before, |this| {
                    this.with_variable(hidden, bound, |this, variable| {
                        let content = this.store().instantiate(content, &[variable])?;
                        this.with_term(binding, content, true, |this| work(this, body))
                    })
                })
            }
            Expr::For(_, cases, body) => {
                let case = self.case(cases)?;
                self.scope.types.push(case);
                let result =
                    self.forced(self.is_forced && cases.len() == 1, |this| work(this, body));
                self.scope.types.pop();
                result
            }
            _ => Err(Stop::Clash),
        }
    }

    /// The form of the type at which `term` is eliminated. If that is unknown, it becomes `shape`.
    fn exposed(
        &mut self,
        term: &Term,
        shape: impl FnOnce(&mut Self) -> Walked<Form<Ty>>,
    ) -> Walked<Form<Ty>> {
        let ty = self.infer(term)?;
        let ty = if self.has_kinds() { self.conjunct(ty)? } else { ty };
        let is_unknown = self.store().blocker(ty)?.is_some();
        let exposed = if is_unknown { ty } else { self.search.calculus.usable(ty)? };
        if !is_unknown && self.store().head(exposed)? != Ty::BOT {
            return Ok(self.store().view(exposed)?);
        }
        let form = shape(self)?;
        let shape = self.store().intern(form.clone())?;
        // A record may be asked for other fields later.
        let is_open = !is_unknown || matches!(form, Form::Record(_));
        self.require(
            if is_open { Comparison::Subtype } else { Comparison::Equal },
            exposed,
            shape,
        )?;
        Ok(form)
    }

    /// One of the conjuncts of a type.
    fn conjunct(&mut self, ty: Ty) -> Walked<Ty> {
        let conjuncts = self.store().conjuncts(ty)?;
        self.guesses += usize::from(conjuncts.len() > 1);
        let conjunct = *conjuncts.get(self.script.choose(conjuncts.len())).ok_or(Stop::Clash)?;
        Ok(self.search.unknowns.resolved(self.search.calculus.store(), conjunct)?)
    }

    /// One of the annotations of a binder.
    fn case(&mut self, cases: &[Type]) -> Walked<Ty> {
        self.guesses += usize::from(cases.len() > 1);
        let case = cases.get(self.script.choose(cases.len())).ok_or(Stop::Clash)?;
        self.annotation(case)
    }

    fn hole(&mut self, hole: &Term, ty: Ty) -> Walked {
        self.search.budget.spend(1 + self.scope.terms.len())?;
        self.holes.push(Hole { mark: hole.mark(), scope: self.scope.clone(), expected: Some(ty) });
        Ok(())
    }

    fn require(&mut self, comparison: Comparison, lower: Ty, upper: Ty) -> Walked {
        let constraint = Constraint::new(comparison, lower, upper);
        self.search.constrain(&mut self.agenda, vec![constraint])?.then_some(()).ok_or(Stop::Clash)
    }

    fn annotation(&mut self, written: &Type) -> Walked<Ty> {
        let store = self.search.calculus.store();
        Ok(store.import(written).and_then(|open| store.instantiate(open, &self.scope.types))?)
    }

    fn unknown(&mut self) -> Walked<Ty> {
        self.raised_unknown(0)
    }

    /// A new unknown, applied to the raised variables, that takes so many more types of kind `*`.
    fn raised_unknown(&mut self, more: usize) -> Walked<Ty> {
        self.guesses += 1;
        let (has_kinds, store) = (self.has_kinds(), self.search.calculus.store());
        let mut kind = if has_kinds || self.raised.len() + more > 0 { Ty::STAR } else { Ty::TOP };
        for variable in self.raised.iter().copied().chain(vec![Ty::TOP; more]).rev() {
            let of_variable = store.classifier(variable)?.filter(|_| has_kinds).unwrap_or(Ty::STAR);
            kind = store.intern(Form::Arrow(of_variable, kind))?;
        }
        let depth =
            self.raised.first().map_or(self.scope.types.len() as u32, |&it| store.level(it) - 1);
        let unknown = self.search.unknowns.fresh(store, &Name::default(), kind, depth)?;
        Ok(self
            .raised
            .iter()
            .try_fold(unknown, |operator, &it| store.intern(Form::Apply(operator, it)))?)
    }

    /// `forall variable. ty`.
    fn bind(&mut self, variable: Ty, ty: Ty) -> Walked<Ty> {
        let store = self.search.calculus.store();
        let ty = self.search.unknowns.solved(store, ty)?;
        let Form::Variable(bound) = store.form(variable).clone() else { return Err(Stop::Clash) };
        let body = store.map_above(ty, bound.level - 1, |store, leaf, binders| {
            if leaf == variable { store.intern(Form::Bound(binders)) } else { Ok(leaf) }
        })?;
        Ok(store.intern(Form::Binder(Binder::Forall, bound.name, bound.classifier, body))?)
    }

    fn forced<T>(&mut self, is_forced: bool, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.is_forced, is_forced);
        let result = work(self);
        self.is_forced = outer;
        result
    }

    fn with_term<T>(
        &mut self,
        binding: &Binding,
        ty: Ty,
        is_exact: bool,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.scope.terms.push((binding.name.clone(), ty));
        self.is_exact.push(is_exact);
        let result = work(self);
        self.scope.terms.pop();
        self.is_exact.pop();
        result
    }

    fn with_variable<T>(
        &mut self,
        binding: &Binding,
        classifier: Ty,
        work: impl FnOnce(&mut Self, Ty) -> Walked<T>,
    ) -> Walked<T> {
        let level = self.scope.next_level();
        let variable = self.store().variable(&binding.name, level, classifier)?;
        let is_raised = !self.raised.is_empty();
        self.scope.types.push(variable);
        self.raised.extend(is_raised.then_some(variable));
        let result = work(self, variable);
        self.raised.truncate(self.raised.len() - usize::from(is_raised));
        self.scope.types.pop();
        result
    }
}
