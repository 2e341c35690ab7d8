//! The constraints of a term in the rank-2 systems: `PC(M)` of definition 3.15.
//!
//! ```text
//! x      x : t |- t
//! \x. M  A(x) -> S              where A |- M : S, and A(x) is new if M does not use x
//! M N    t2                     if M : t, with t = t1 -> t2 and S <: t1 for a typing N : S
//! M N    R                      if M : S1 & … & Sn -> R, with Ti <: Si for n typings N : Ti
//! ```
//!
//! The types of a variable's uses are its conjuncts. An arrow here is always a λ's, because every
//! other type starts as a variable.

use rustc_hash::FxHashMap;

use super::constraint::{Cause, Constraint};
use super::generator::{Generator, Halt};
use super::store::{Node, Ty};
use crate::lambda::{Form, Term, lets_to_redexes};
use crate::written::{Shape, Type};
use crate::{Budgeted, Mark, Name};

pub(super) struct Rank2<'a, 'b> {
    generator: &'b mut Generator<'a>,
    /// The uses of each binder in scope, outermost first.
    bound: Vec<Vec<Ty>>,
    /// The uses of each variable that is neither bound nor assumed, in order of first use.
    free: Vec<(Name, Vec<Ty>)>,
    free_positions: FxHashMap<Name, usize>,
    /// The step of each use.
    uses: FxHashMap<Ty, usize>,
}

impl<'a, 'b> Rank2<'a, 'b> {
    /// Generates the steps and requirements of `term`.
    pub(super) fn run(generator: &'b mut Generator<'a>, term: &Term) -> Budgeted<Self> {
        let term = lets_to_redexes(term, generator.context.budget)?;
        let (bound, free, free_positions, uses) = Default::default();
        let mut this = Self { generator, bound, free, free_positions, uses };
        this.generate(&term, None)?;
        Ok(this)
    }

    /// The environment `A`.
    pub(super) fn environment(self) -> Budgeted<Vec<(Name, Ty)>> {
        self.free.iter().map(|(name, uses)| Ok((name.clone(), self.domain(uses)?))).collect()
    }

    /// Later uses come first, which is the order of evaluation in `f (f x)`.
    fn domain(&self, uses: &[Ty]) -> Budgeted<Ty> {
        let conjuncts: Vec<Ty> = uses.iter().rev().copied().collect();
        self.generator.store.meet(&conjuncts)?.map_or_else(|| self.generator.store.variable(), Ok)
    }

    fn part(&mut self, term: &Term, whole: usize) -> Budgeted<(usize, Ty)> {
        let around = self.generator.steps[whole].mark;
        let step = self.generator.context.budget.descend(|| self.generate(term, around))?;
        Ok((step, self.generator.steps[step].ty))
    }

    fn generate(&mut self, term: &Term, around: Option<Mark>) -> Budgeted<usize> {
        let step = self.generator.begin(term, around)?;
        let ty = self.generator.steps[step].ty;
        match term.form() {
            Form::Bound(index) => {
                let level = self.bound.len() - 1 - *index as usize;
                self.bound[level].push(ty);
                self.uses.insert(ty, step);
            }
            Form::Free(name) => match self.generator.assumed.get(name) {
                Some(&template) => self.generator.instantiate(template, step)?,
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
                self.bound.push(Vec::new());
                let body = self.part(body, step)?;
                let uses = self.bound.pop().unwrap_or_default();
                self.generator.steps[step].ty =
                    self.generator.store.arrow(self.domain(&uses)?, body.1)?;
                self.generator.steps[step].premises.push(body);
            }
            Form::Apply(function, argument) => self.apply(step, function, argument)?,
            Form::Let(..) => unreachable!("every let has become a redex"),
        }
        Ok(step)
    }

    fn apply(&mut self, step: usize, function: &Term, argument: &Term) -> Budgeted<()> {
        let (function, function_ty) = self.part(function, step)?;
        let mut premises = vec![(function, function_ty)];
        let (domain, result) = match self.generator.store.node(function_ty) {
            Node::Arrow(domain, result) => (domain, result),
            _ => {
                self.split(function_ty, self.generator.steps[step].ty, function, Cause::Applied)?
            }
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
    fn split(&mut self, ty: Ty, to: Ty, step: usize, cause: Cause) -> Budgeted<(Ty, Ty)> {
        let from = self.generator.store.variable()?;
        let arrow = self.generator.store.arrow(from, to)?;
        self.generator.require(Constraint::equal(ty, arrow), step, cause);
        Ok((from, to))
    }

    /// A simple type that is below just the simple types that `ty` is below (figure 3.2).
    fn without_meets(&mut self, ty: Ty) -> Budgeted<Ty> {
        let Node::Arrow(mut from, to) = self.generator.store.node(ty) else { return Ok(ty) };
        if let Node::Meet(..) = self.generator.store.node(from) {
            let conjuncts = self.generator.store.conjuncts(from)?;
            from = self.generator.store.variable()?;
            self.supply(from, conjuncts, Cause::Shared);
        }
        let to = self.generator.context.budget.descend(|| self.without_meets(to))?;
        self.generator.store.arrow(from, to)
    }

    /// Puts `ty` below each of a variable's uses. The conjunct of an unused variable needs nothing.
    fn supply(&mut self, ty: Ty, conjuncts: Vec<Ty>, cause: Cause) {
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
        let (mut step, mut found, mut active) = (0, self.generator.steps[0].ty, 0);
        while let Shape::Arrow(from, to) = expected.shape() {
            let from = self.generator.import(from)?;
            if let Node::Arrow(domain, result) = self.generator.store.node(found) {
                self.supply(from, self.generator.store.conjuncts(domain)?, Cause::Given);
                if let Form::Lambda(..) = self.generator.steps[step].term.form() {
                    step = self.generator.steps[step].premises[0].0;
                }
                (found, active) = (result, active + 1);
            } else if expected.rank() > 0 {
                let result = self.generator.store.variable()?;
                let (domain, _) = self.split(found, result, step, Cause::Expected)?;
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
