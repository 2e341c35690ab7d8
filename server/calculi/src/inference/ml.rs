//! The constraints of a term in `ml`: algorithm T of definition 4.8. Each `b` is new.
//!
//! ```text
//! x                 b        with C and S <: b, for an instance C => S of the scheme of x
//! \x. M             b -> S   where M : S under x : b
//! \x : R. M         b -> S   with b <: R, where M : S under x : R
//! M N               b        with S = T -> b, where M : S and N : T
//! let x = M in N    T        where N : T under x : Gen(C => S), and M : C => S
//! ```
//!
//! The constraints of a `let`'s value are solved and simplified before they are generalised. That
//! is why a chain of definitions costs in proportion to their types, not to their unfolded text.

use super::constraint::{Cause, Constraint, Mentions};
use super::generator::{Generator, Halt, PolyType, PolyTypeId, ROOT, StepId};
use super::simplify::simplify;
use super::solve::{ConstraintProblem, Expand, Polarity};
use super::store::{Copies, Store, Ty, TyKind};
use crate::lambda::{Form, Term};
use crate::{Budgeted, Mark};

#[derive(Clone, Copy)]
enum Binder {
    Lambda(Ty),
    Annotated(Ty),
    Let(PolyTypeId),
}

pub(super) struct Ml<'a, 'b> {
    generator: &'b mut Generator<'a>,
    binders: Vec<Binder>,
    /// The constraints that are still to be solved. Those of each `let`'s value are simplified here,
    /// while the generator keeps the originals to explain errors.
    pending: Vec<Constraint>,
    /// How many of the generator's requirements have gone into `pending`.
    taken: usize,
}

/// A type with its constraints, simplified, in a store of its own.
pub(super) struct Simplified<'a> {
    pub(super) store: Store<'a>,
    pub(super) body: Ty,
    pub(super) constraints: Vec<Constraint>,
    /// Each variable of the binders around, and what it is in `store`.
    outer: Vec<(Ty, Ty)>,
}

impl<'a, 'b> Ml<'a, 'b> {
    /// Generates the steps and requirements of `term`.
    pub(super) fn run(generator: &'b mut Generator<'a>, term: &Term) -> Result<Self, Halt> {
        let mut this = Self { generator, binders: Vec::new(), pending: Vec::new(), taken: 0 };
        this.generate(term, None)?;
        Ok(this)
    }

    /// The principal type of the term.
    pub(super) fn principal(mut self) -> Result<Simplified<'a>, Halt> {
        self.simplified(self.generator.steps[ROOT].ty, 0, Ty::new(0))
    }

    /// Checks the term against a type without variables. An equation loses nothing, because a term
    /// that has a subtype has `expected` too.
    pub(super) fn expect(mut self, expected: Ty) -> Result<(), Halt> {
        let equal = Constraint::equal(self.generator.steps[ROOT].ty, expected);
        self.generator.require(equal, ROOT, Cause::Expected);
        self.take_requirements();
        let Generator { atoms, store, .. } = &self.generator;
        let problem = ConstraintProblem::new(atoms, store, self.pending, &mut Copies::default())?;
        problem.solve(Expand::WhereOrdered)?.map(drop).ok_or(Halt::Unsolvable)
    }

    fn part(&mut self, term: &Term, whole: StepId) -> Result<(StepId, Ty), Halt> {
        let around = self.generator.steps[whole].mark;
        let step = self.generator.context.budget.descend(|| self.generate(term, around))?;
        Ok((step, self.generator.steps[step].ty))
    }

    fn under(&mut self, binder: Binder, body: &Term, whole: StepId) -> Result<(StepId, Ty), Halt> {
        self.binders.push(binder);
        let body = self.part(body, whole)?;
        self.binders.pop();
        Ok(body)
    }

    fn generate(&mut self, term: &Term, around: Option<Mark>) -> Result<StepId, Halt> {
        let step = self.generator.begin(term, around)?;
        let mut ty = self.generator.steps[step].ty;
        let mut premises = Vec::new();
        match term.form() {
            Form::Bound(index) => match self.binders[self.binders.len() - 1 - *index as usize] {
                Binder::Lambda(given) => self.generator.give(given, step, Cause::Shared),
                Binder::Annotated(given) => self.generator.give(given, step, Cause::Given),
                Binder::Let(poly_type) => self.generator.instantiate(poly_type, step)?,
            },
            Form::Free(name) => {
                self.generator.instantiate(self.generator.poly_type_of(name, step)?, step)?;
            }
            Form::Literal(literal) => {
                let given = self.generator.type_of_number(literal)?;
                self.generator.give(given, step, Cause::Given);
            }
            Form::Hole => {}
            Form::Lambda(_, body) => {
                let mut binder = Binder::Lambda(ty);
                if let Some(declared) = self.generator.annotation(step)? {
                    ty = self.generator.argument_for(declared, step)?;
                    binder = Binder::Annotated(declared);
                }
                let body = self.under(binder, body, step)?;
                ty = self.generator.store.arrow(ty, body.1)?;
                premises.push(body);
            }
            Form::Apply(function, argument) => {
                let (function, argument) = (self.part(function, step)?, self.part(argument, step)?);
                // Two equations for the paper's one, so that an error can blame either part.
                let domain = self.generator.store.variable()?;
                let applied =
                    Constraint::equal(function.1, self.generator.store.arrow(domain, ty)?);
                self.generator.require(applied, function.0, Cause::Applied);
                let passed = Constraint::equal(argument.1, domain);
                self.generator.require(passed, argument.0, Cause::Argument);
                premises.extend([function, argument]);
            }
            Form::Let(_, value, body) => {
                self.take_requirements();
                let first = self.pending.len();
                let value = self.part(value, step)?;
                let simplified = self.simplified(value.1, first, ty)?;
                let poly_type = self.generalise(&simplified, ty)?;
                let binder = Binder::Let(self.generator.poly_types.push(poly_type));
                let body = self.under(binder, body, step)?;
                ty = body.1;
                premises.extend([value, body]);
            }
        }
        self.generator.steps[step].ty = ty;
        self.generator.steps[step].premises = premises;
        Ok(step)
    }

    fn take_requirements(&mut self) {
        let new = &self.generator.requirements[self.taken..];
        self.pending.extend(new.iter().map(|required| required.constraint));
        self.taken += new.len();
    }

    /// Solves and simplifies the pending constraints from `first` on, which are those of `body`.
    /// Variables that were made before `oldest` belong to the binders around, and are kept as they
    /// are.
    fn simplified(&mut self, body: Ty, first: usize, oldest: Ty) -> Result<Simplified<'a>, Halt> {
        self.take_requirements();
        let (Generator { atoms, store: source, .. }, mut copies) =
            (&self.generator, <_>::default());
        let mut problem =
            ConstraintProblem::new(atoms, source, self.pending.drain(first..), &mut copies)?;
        let body = problem.store.copy(source, body, &mut copies)?;
        let mut outer: Vec<(Ty, Ty)> = copies.into_iter().collect();
        outer.retain(|&(ty, _)| ty < oldest && source.kind(ty) == TyKind::Variable);
        outer.sort_unstable();
        problem.roots.push((body, Polarity::Positive));
        problem.roots.extend(outer.iter().flat_map(|&(_, copy)| Polarity::both(copy)));
        let solution = problem.solve(Expand::Fully)?.ok_or(Halt::Unsolvable)?;
        let (store, constraints) = simplify(atoms, solution)?;
        Ok(Simplified { store, body, constraints, outer })
    }

    /// Gen: copies a `let`'s simplified value back into the generator's store, as a scheme.
    ///
    /// If the value mentions outer variables, all its constraints also stay pending, since they
    /// must hold even if the variable is never used. So the scheme needs only those connected to
    /// its type.
    fn generalise(&mut self, value: &Simplified, oldest: Ty) -> Budgeted<PolyType> {
        let (store, mut copies, mut equations) = (&self.generator.store, Copies::default(), vec![]);
        for &(outer, copy) in &value.outer {
            let (copy, node) = value.store.view(copy);
            if node != TyKind::Variable || *copies.entry(copy).or_insert(outer) != outer {
                equations.push((outer, copy));
            }
        }
        let mut back = |ty| store.copy(&value.store, ty, &mut copies);
        let body = back(value.body)?;
        let mut constraints = Vec::new();
        for (outer, copy) in equations {
            constraints.push(Constraint::equal(outer, back(copy)?));
        }
        for constraint in &value.constraints {
            constraints.push(constraint.try_map(&mut back)?);
        }
        if !value.outer.is_empty() {
            self.pending.extend(&constraints);
            let seeds = store.variables(&[body])?;
            let needed =
                Mentions::new(store, &constraints)?.connected(store, seeds, |it| it > oldest)?;
            constraints = needed.into_iter().map(|position| constraints[position]).collect();
        }
        let outer = value.outer.iter().map(|&(outer, _)| outer).collect();
        Ok(PolyType { body, constraints, outer, is_ground: false })
    }
}
