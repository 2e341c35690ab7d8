//! One walk over a term, which states the equations of the [rules](super::rules) and solves each at
//! once. It leaves an [`Elaboration`]: a derivation whose types are nodes of a store.
//!
//! The walk is bidirectional. Where the type that is needed already has the right form, it is handed
//! to the parts, so that a clash is met at the smallest subterm: in `\x. x : a -> b` it is `x` that
//! is wrong. In [`Style::Textbook`] nothing is handed down, and each rule states its own equation.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::Context;
use super::elaboration::{Binder, BinderId, Elaboration, Equation, Role, Step, StepId};
use super::rules::{Rule, System, scheme_of_literal};
use super::store::{Former, Level, Node, Store, TypeId};
use crate::lambda::{Annotation, Constant, Form, Term};
use crate::{Budgeted, GaveUp, Mark, MemoryReservation, Name};

/// How the equations are stated. Their solutions are the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Style {
    Bidirectional,
    /// The same, and a subterm that is met again at the same types cites its first derivation.
    Sharing,
    Textbook,
}

/// Why a walk ended early.
pub(super) enum Stop {
    /// The last equation has no solution.
    Clash,
    /// The last equation was not tried, since as many as were asked for are solved.
    Enough,
    /// This subterm is a variable or a constant that has no type.
    Unknown(Term, Option<Mark>),
    GaveUp(GaveUp),
}

impl From<GaveUp> for Stop {
    fn from(reason: GaveUp) -> Self {
        Self::GaveUp(reason)
    }
}

type Walked<T = StepId> = Result<T, Stop>;

pub(super) struct Generator<'t, 'c> {
    pub(super) out: Elaboration<'t>,
    context: &'c Context<'t>,
    style: Style,
    /// The most equations to solve.
    pub(super) limit: usize,
    /// The positions of equations that are stated but not solved.
    pub(super) ignored: &'c [usize],
    /// Whether a `let` whose value has holes is monomorphic, so that one type serves for each hole.
    pub(super) keeps_holes_monomorphic: bool,
    /// Whether a name that is neither bound nor assumed is a free variable, or an error.
    pub(super) admits_free_variables: bool,
    /// Each `let`, by its binder, with an atom that it must not generalise.
    pub(super) monomorphic: &'c [(BinderId, Name)],
    around: Vec<BinderId>,
    /// The nearest mark around the subterm at hand.
    mark: Option<Mark>,
    free: FxHashMap<Name, TypeId>,
    derived: FxHashMap<(usize, TypeId), StepId>,
}

impl<'t, 'c> Generator<'t, 'c> {
    pub(super) fn new(context: &'c Context<'t>, style: Style) -> Self {
        let out = Elaboration {
            store: Store::new(context.budget),
            steps: IndexVec::new(),
            binders: IndexVec::new(),
            equations: Vec::new(),
            free: Vec::new(),
            memory: MemoryReservation::new(context.budget),
        };
        Self {
            out,
            context,
            style,
            limit: usize::MAX,
            ignored: &[],
            keeps_holes_monomorphic: false,
            admits_free_variables: false,
            monomorphic: &[],
            around: Vec::new(),
            mark: None,
            free: FxHashMap::default(),
            derived: FxHashMap::default(),
        }
    }

    /// Gives a free variable its type.
    pub(super) fn declare_free(&mut self, name: &Name, ty: TypeId) {
        self.free.insert(name.clone(), ty);
        self.out.free.push((name.clone(), ty));
    }

    /// Derives a type for `term`, which is `needed` if that is given.
    pub(super) fn visit(&mut self, term: &'t Term, needed: Option<TypeId>) -> Walked {
        let key = needed.filter(|_| self.style == Style::Sharing && term.is_worth_remembering());
        let key = key.map(|needed| (term.identity(), self.out.store.find(needed)));
        if let Some(&earlier) = key.and_then(|key| self.derived.get(&key))
            && self.out.has_same_variables(earlier, &self.around)?
        {
            return self.conclude(Rule::Weakening, term, self.type_of(earlier), &[earlier]);
        }
        let outer = self.mark;
        self.mark = term.mark().or(outer);
        let handed_down = needed.filter(|_| self.style != Style::Textbook);
        let step = self.context.budget.descend(|| self.apply_rule(term, handed_down))?;
        if let Some(needed) = needed {
            self.equate(term, Role::Needed, self.type_of(step), needed)?;
        }
        self.derived.extend(key.map(|key| (key, step)));
        self.mark = outer;
        Ok(step)
    }

    /// `hint` is the type that will be needed. The caller still equates the result with it.
    fn apply_rule(&mut self, term: &'t Term, hint: Option<TypeId>) -> Walked {
        if let Some(components) = term.as_pair() {
            return self.pair(term, components, hint);
        }
        if term.as_case().is_some() {
            return self.case(term, hint);
        }
        match term.form() {
            Form::Lambda(_, body) => self.abstraction(term, body, hint),
            Form::Apply(function, argument) => self.application(term, function, argument, hint),
            Form::Let(_, value, body) => self.let_in(term, value, body, hint),
            Form::Hole => {
                let ty = hint.map_or_else(|| self.out.store.variable(), Ok)?;
                self.conclude(Rule::Hole, term, ty, &[])
            }
            _ if term.as_constant() == Some(Constant::Unit) => {
                let unit = self.out.store.intern(Node::Unit)?;
                self.conclude(Rule::UnitIntroduction, term, unit, &[])
            }
            Form::Bound(_) | Form::Free(_) | Form::Literal(_) => match self.leaf(term)? {
                Some(ty) => self.conclude(Rule::Axiom, term, ty, &[]),
                None => Err(Stop::Unknown(term.clone(), self.mark)),
            },
        }
    }

    /// A new instance of the type of a variable or a constant.
    fn leaf(&mut self, term: &Term) -> Budgeted<Option<TypeId>> {
        let store = &mut self.out.store;
        Ok(match term.form() {
            Form::Bound(index) => match self.around.iter().nth_back(*index as usize) {
                Some(&binder) => {
                    let binder = &self.out.binders[binder];
                    Some(store.instantiate(binder.ty, &binder.generalised_atoms)?)
                }
                None => None,
            },
            Form::Free(name) if let Some(&ty) = self.free.get(name) => Some(ty),
            Form::Free(name) if let Some(scheme) = self.context.assumed(name) => {
                Some(store.import_instance(scheme)?.0)
            }
            Form::Free(name) if self.admits_free_variables => {
                let ty = store.outermost_variable()?;
                self.declare_free(name, ty);
                Some(ty)
            }
            Form::Literal(literal) if let Some(scheme) = scheme_of_literal(literal) => {
                Some(store.import_instance(&scheme)?.0)
            }
            _ => None,
        })
    }

    fn abstraction(&mut self, term: &'t Term, body: &'t Term, hint: Option<TypeId>) -> Walked {
        let sides = self.known_sides(hint, Former::Arrow);
        let from = match (term.annotation(), sides) {
            (Some(Annotation::Simple(written)), _) => {
                let written = self.out.store.import(written)?;
                if let Some([from, _]) = sides {
                    self.equate(term, Role::Annotated, written, from)?;
                }
                written
            }
            (_, Some([from, _])) => from,
            (_, None) => self.out.store.variable()?,
        };
        let body = self.under(term, from, body, sides.map(|[_, to]| to))?;
        let ty = self.formed(sides.and(hint), Former::Arrow, [from, self.type_of(body)])?;
        self.conclude(Rule::ArrowIntroduction, term, ty, &[body])
    }

    fn application(
        &mut self,
        term: &'t Term,
        function: &'t Term,
        argument: &'t Term,
        hint: Option<TypeId>,
    ) -> Walked {
        let (rule, premise, ty) = match function.as_constant() {
            Some(constant @ (Constant::First | Constant::Second)) => {
                let side = usize::from(constant == Constant::Second);
                let (pair, sides) = self.take_apart(argument, Former::Product)?;
                ([Rule::FirstProjection, Rule::SecondProjection][side], pair, sides[side])
            }
            Some(constant @ (Constant::Left | Constant::Right)) => {
                let side = usize::from(constant == Constant::Right);
                let sides = self.known_sides(hint, Former::Sum);
                let premise = self.visit(argument, sides.map(|sides| sides[side]))?;
                let mut parts = [self.type_of(premise); 2];
                parts[1 - side] = self.out.store.variable()?;
                let ty = self.formed(sides.and(hint), Former::Sum, parts)?;
                ([Rule::LeftInjection, Rule::RightInjection][side], premise, ty)
            }
            Some(Constant::Absurd) => {
                let void = self.out.store.intern(Node::Void)?;
                let premise = self.visit(argument, Some(void))?;
                (Rule::VoidElimination, premise, self.out.store.variable()?)
            }
            _ => return self.call(term, function, argument),
        };
        self.conclude(rule, term, ty, &[premise])
    }

    fn call(&mut self, term: &'t Term, function: &'t Term, argument: &'t Term) -> Walked {
        let first = self.visit(function, None)?;
        let sides = self.known_sides(Some(self.type_of(first)), Former::Arrow);
        let second = self.visit(argument, sides.map(|[from, _]| from))?;
        let result = match sides {
            Some([_, to]) => to,
            None => {
                let result = self.out.store.variable()?;
                let arrow = self.out.store.binary(Former::Arrow, [self.type_of(second), result])?;
                self.equate(term, Role::Applied, self.type_of(first), arrow)?;
                result
            }
        };
        self.conclude(Rule::ArrowElimination, term, result, &[first, second])
    }

    fn pair(&mut self, term: &'t Term, parts: [&'t Term; 2], hint: Option<TypeId>) -> Walked {
        let sides = self.known_sides(hint, Former::Product);
        let first = self.visit(parts[0], sides.map(|[left, _]| left))?;
        let second = self.visit(parts[1], sides.map(|[_, right]| right))?;
        let types = [self.type_of(first), self.type_of(second)];
        let ty = self.formed(sides.and(hint), Former::Product, types)?;
        self.conclude(Rule::ProductIntroduction, term, ty, &[first, second])
    }

    fn case(&mut self, term: &'t Term, hint: Option<TypeId>) -> Walked {
        let Some(case) = term.as_case() else { unreachable!("the caller has seen a `case`") };
        let [(_, left_body), (_, right_body)] = case.bodies();
        let (subject, [left, right]) = self.take_apart(case.subject, Former::Sum)?;
        let first = self.under(case.branches[0], left, left_body, hint)?;
        let ty = self.type_of(first);
        let second = self.under(case.branches[1], right, right_body, Some(ty))?;
        self.conclude(Rule::SumElimination, term, ty, &[subject, first, second])
    }

    fn let_in(
        &mut self,
        term: &'t Term,
        value: &'t Term,
        body: &'t Term,
        hint: Option<TypeId>,
    ) -> Walked {
        let is_polymorphic = self.context.system == System::HindleyMilner
            && !(self.keeps_holes_monomorphic && value.has_holes());
        if is_polymorphic {
            self.out.store.enter_level();
        }
        let first = self.visit(value, None)?;
        let binder = self.bind(term, self.type_of(first))?;
        if is_polymorphic {
            self.out.store.leave_level()?;
            if value.has_annotations() {
                let (is_constant, barred) = (self.context.constants()?, self.monomorphic);
                self.out.generalise_atoms(binder, is_constant, barred)?;
            }
        }
        let second = self.within(binder, body, hint)?;
        self.conclude(Rule::Let, term, self.type_of(second), &[first, second])
    }

    /// Derives a product or a sum for `term`, and gives its sides.
    fn take_apart(&mut self, term: &'t Term, former: Former) -> Walked<(StepId, [TypeId; 2])> {
        let step = self.visit(term, None)?;
        if let Some(sides) = self.known_sides(Some(self.type_of(step)), former) {
            return Ok((step, sides));
        }
        let sides = [self.out.store.variable()?, self.out.store.variable()?];
        let whole = self.out.store.binary(former, sides)?;
        let role = if former == Former::Sum { Role::Inspected } else { Role::Projected };
        self.equate(term, role, self.type_of(step), whole)?;
        Ok((step, sides))
    }

    /// The sides of `ty`, if it is already known to be formed by `former`.
    fn known_sides(&self, ty: Option<TypeId>, former: Former) -> Option<[TypeId; 2]> {
        match self.out.store.solved(ty.filter(|_| self.style != Style::Textbook)?) {
            Node::Binary(known, sides) if known == former => Some(sides),
            _ => None,
        }
    }

    fn formed(
        &mut self,
        known: Option<TypeId>,
        former: Former,
        sides: [TypeId; 2],
    ) -> Walked<TypeId> {
        Ok(known.map_or_else(|| self.out.store.binary(former, sides), Ok)?)
    }

    /// Visits `body` with the variable of the λ `binder` at the type `ty`.
    fn under(
        &mut self,
        binder: &'t Term,
        ty: TypeId,
        body: &'t Term,
        needed: Option<TypeId>,
    ) -> Walked {
        let binder = self.bind(binder, ty)?;
        self.within(binder, body, needed)
    }

    fn bind(&mut self, term: &'t Term, ty: TypeId) -> Budgeted<BinderId> {
        self.out.memory.charge(0, 2 * size_of::<Binder<'_>>())?;
        let (around, equations_before) = (self.around.last().copied(), self.out.equations.len());
        let (generalised_atoms, depth) = (Vec::new(), self.out.store.pools.len() as Level);
        let binder = Binder { term, ty, generalised_atoms, around, depth, equations_before };
        Ok(self.out.binders.push(binder))
    }

    fn within(&mut self, binder: BinderId, body: &'t Term, needed: Option<TypeId>) -> Walked {
        self.around.push(binder);
        let step = self.visit(body, needed)?;
        self.around.pop();
        Ok(step)
    }

    fn equate(&mut self, term: &'t Term, role: Role, found: TypeId, needed: TypeId) -> Walked<()> {
        if found == needed {
            return Ok(());
        }
        self.out.memory.charge(0, 2 * size_of::<Equation<'_>>())?;
        let around_mark = self.mark;
        let scope = self.around.last().copied();
        self.out.equations.push(Equation { term, around_mark, scope, role, found, needed });
        if self.out.equations.len() > self.limit {
            return Err(Stop::Enough);
        }
        let is_ignored = self.ignored.contains(&(self.out.equations.len() - 1));
        if is_ignored || self.out.store.unify(found, needed)? { Ok(()) } else { Err(Stop::Clash) }
    }

    fn type_of(&self, step: StepId) -> TypeId {
        self.out.steps[step].ty
    }

    fn conclude(&mut self, rule: Rule, term: &'t Term, ty: TypeId, cited: &[StepId]) -> Walked {
        self.out.memory.charge(0, size_of::<Step<'_>>())?;
        let mut premises = [StepId::new(0); 3];
        premises[..cited.len()].copy_from_slice(cited);
        let scope = self.around.last().copied();
        Ok(self.out.steps.push(Step { rule, term, scope, ty, premises }))
    }
}
