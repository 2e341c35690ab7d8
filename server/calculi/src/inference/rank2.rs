//! The constraints of a term in the rank-2 systems: `PC(M)` of definition 3.15.
//!
//! ```text
//! x      x : t |- t
//! \x. M  A(x) -> S              where A |- M : S, and A(x) is new if M does not use x
//! M N    t2                     if M : t, with t = t1 -> t2 and S <: t1 for a typing N : S
//! M N    R                      if M : S1 & … & Sn -> R, with Ti <: Si for n typings N : Ti
//! ```
//!
//! A variable with the annotation `R1 & … & Rn` is like an assumption, and its λ takes
//! `t1 & … & tn` with each `ti <: Ri`. Otherwise the types of a variable's uses are its conjuncts.
//! While constraints are generated, only a λ
//! makes an arrow: every other subterm gets a variable.

use rustc_hash::FxHashMap;

use super::constraint::{Cause, Constraint};
use super::generator::{Generator, Halt, ROOT, StepId};
use super::store::{Ty, TyKind};
use crate::lambda::{Form, Term, lets_to_redexes};
use crate::written::{Shape, Type};
use crate::{Budgeted, Mark, Name};

#[derive(Default)]
struct Binder {
    annotation: Option<Ty>,
    /// What its λ asks of an argument: a type for each use, or for each conjunct of the annotation.
    uses: Vec<Ty>,
}

pub(super) struct Rank2<'a, 'b> {
    generator: &'b mut Generator<'a>,
    /// The binders in scope, outermost first.
    bound: Vec<Binder>,
    /// The uses of each variable that is neither bound nor assumed, in order of first use.
    free: Vec<(Name, Vec<Ty>)>,
    free_positions: FxHashMap<Name, usize>,
    /// The step of each use.
    uses: FxHashMap<Ty, StepId>,
}

impl<'a, 'b> Rank2<'a, 'b> {
    /// Generates the steps and requirements of `term`.
    pub(super) fn run(generator: &'b mut Generator<'a>, term: &Term) -> Budgeted<Self> {
        let term = lets_to_redexes(term, generator.context.budget)?;
        let mut this = Self {
            generator,
            bound: Vec::new(),
            free: Vec::new(),
            free_positions: FxHashMap::default(),
            uses: FxHashMap::default(),
        };
        this.generate(&term, None)?;
        Ok(this)
    }

    /// The environment `A`.
    pub(super) fn environment(self) -> Budgeted<Vec<(Name, Ty)>> {
        self.free.iter().map(|(name, uses)| Ok((name.clone(), self.domain(uses)?))).collect()
    }

    /// The intersection of a variable's uses, or a new variable if it has none. Later uses come
    /// first, so that `\f x. f (f x)` reads `(a -> b) & (b -> c) -> a -> c`.
    fn domain(&self, uses: &[Ty]) -> Budgeted<Ty> {
        let conjuncts: Vec<Ty> = uses.iter().rev().copied().collect();
        self.generator.store.meet(&conjuncts)?.map_or_else(|| self.generator.store.variable(), Ok)
    }

    fn part(&mut self, term: &Term, whole: StepId) -> Budgeted<(StepId, Ty)> {
        let around = self.generator.steps[whole].mark;
        let step = self.generator.context.budget.descend(|| self.generate(term, around))?;
        Ok((step, self.generator.steps[step].ty))
    }

    fn generate(&mut self, term: &Term, around: Option<Mark>) -> Budgeted<StepId> {
        let step = self.generator.begin(term, around)?;
        let ty = self.generator.steps[step].ty;
        match term.form() {
            Form::Bound(index) => {
                let level = self.bound.len() - 1 - *index as usize;
                if let Some(declared) = self.bound[level].annotation {
                    self.generator.give(declared, step, Cause::Given);
                } else {
                    self.bound[level].uses.push(ty);
                    self.uses.insert(ty, step);
                }
            }
            Form::Free(name) => match self.generator.assumed.get(name) {
                Some(&poly_type) => self.generator.instantiate(poly_type, step)?,
                None => {
                    let position = *self.free_positions.entry(name.clone()).or_insert_with(|| {
                        self.free.push((name.clone(), Vec::new()));
                        self.free.len() - 1
                    });
                    self.free[position].1.push(ty);
                    self.uses.insert(ty, step);
                }
            },
            Form::Literal(literal) => {
                let given = self.generator.type_of_number(literal)?;
                self.generator.steps[step].given = given;
                self.generator.require(Constraint::equal(given, ty), step, Cause::Given);
            }
            Form::Hole => {}
            Form::Lambda(_, body) => {
                let binder = self.binder(step)?;
                self.bound.push(binder);
                let body = self.part(body, step)?;
                let uses = self.bound.pop().unwrap_or_default().uses;
                self.generator.steps[step].ty =
                    self.generator.store.arrow(self.domain(&uses)?, body.1)?;
                self.generator.steps[step].premises.push(body);
            }
            Form::Apply(function, argument) => self.apply(step, function, argument)?,
            Form::Let(..) => unreachable!("every let has become a redex"),
        }
        Ok(step)
    }

    /// The binder of the λ at `step`.
    fn binder(&mut self, step: StepId) -> Budgeted<Binder> {
        let mut binder = Binder { annotation: self.generator.annotation(step)?, uses: Vec::new() };
        let Some(declared) = binder.annotation else { return Ok(binder) };
        for conjunct in self.generator.store.conjuncts(declared)?.into_iter().rev() {
            let argument = self.generator.argument_for(conjunct, step)?;
            binder.uses.push(argument);
            self.uses.insert(argument, step);
        }
        Ok(binder)
    }

    fn apply(&mut self, step: StepId, function: &Term, argument: &Term) -> Budgeted<()> {
        let (function, function_ty) = self.part(function, step)?;
        let mut premises = vec![(function, function_ty)];
        let (domain, result) = match self.generator.store.kind(function_ty) {
            TyKind::Arrow(domain, result) => (domain, result),
            TyKind::Variable | TyKind::Atom(_) | TyKind::Meet(..) => self.require_arrow(
                function_ty,
                self.generator.steps[step].ty,
                function,
                Cause::Applied,
            )?,
        };
        for conjunct in self.generator.store.conjuncts(domain)? {
            let (argument, ty) = self.part(argument, step)?;
            let below = Constraint::below(self.without_meets(ty)?, conjunct);
            self.generator.require(below, argument, Cause::Argument);
            premises.push((argument, conjunct));
        }
        self.generator.steps[step].ty = result;
        self.generator.steps[step].premises = premises;
        Ok(())
    }

    /// Requires `ty = from -> to` for a new `from`.
    fn require_arrow(&mut self, ty: Ty, to: Ty, step: StepId, cause: Cause) -> Budgeted<(Ty, Ty)> {
        let from = self.generator.store.variable()?;
        let arrow = self.generator.store.arrow(from, to)?;
        self.generator.require(Constraint::equal(ty, arrow), step, cause);
        Ok((from, to))
    }

    /// A simple type that can stand for `ty` on the small side of a simple type (figure 3.2):
    /// `t1 & t2 -> r` becomes `s -> r`, with `s <: t1` and `s <: t2` required.
    fn without_meets(&mut self, ty: Ty) -> Budgeted<Ty> {
        let TyKind::Arrow(mut from, to) = self.generator.store.kind(ty) else { return Ok(ty) };
        if let TyKind::Meet(..) = self.generator.store.kind(from) {
            let conjuncts = self.generator.store.conjuncts(from)?;
            from = self.generator.store.variable()?;
            self.require_below_uses(from, conjuncts, Cause::Shared);
        }
        let to = self.generator.context.budget.descend(|| self.without_meets(to))?;
        self.generator.store.arrow(from, to)
    }

    /// Requires `ty` to be below each of a variable's uses. An unused variable has a conjunct that
    /// is no use, and needs nothing.
    fn require_below_uses(&mut self, ty: Ty, conjuncts: Vec<Ty>, cause: Cause) {
        for conjunct in conjuncts {
            if let Some(&step) = self.uses.get(&conjunct) {
                self.generator.require(Constraint::below(ty, conjunct), step, cause);
            }
        }
    }

    /// Requires the term's type to be below `expected` (definition 3.19), and gives the number of
    /// its active variables (definition 5.6).
    pub(super) fn expect(mut self, mut expected: &Type) -> Result<usize, Halt> {
        if let Some((name, uses)) = self.free.first() {
            return Err(Halt::Unknown(self.uses[&uses[0]], name.clone()));
        }
        let (mut step, mut found, mut active) = (ROOT, self.generator.steps[ROOT].ty, 0);
        while let Shape::Arrow(from, to) = expected.shape() {
            let from = self.generator.import(from)?;
            if let TyKind::Arrow(domain, result) = self.generator.store.kind(found) {
                self.require_below_uses(
                    from,
                    self.generator.store.conjuncts(domain)?,
                    Cause::Given,
                );
                if let Form::Lambda(..) = self.generator.steps[step].term.form() {
                    step = self.generator.steps[step].premises[0].0;
                }
                (found, active) = (result, active + 1);
            } else if expected.rank() > 0 {
                let result = self.generator.store.variable()?;
                let (domain, _) = self.require_arrow(found, result, step, Cause::Expected)?;
                self.generator.require(Constraint::below(from, domain), step, Cause::Expected);
                found = result;
            } else {
                break;
            }
            expected = to;
        }
        let below = Constraint::below(self.without_meets(found)?, self.generator.import(expected)?);
        self.generator.require(below, step, Cause::Expected);
        Ok(active)
    }
}
