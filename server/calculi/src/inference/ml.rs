//! The constraints of a term in `ml`: algorithm T of definition 4.8. Each `b` is new.
//!
//! ```text
//! x                 b        with C and S <: b, for an instance C => S of the scheme of x
//! \x. M             b -> S   where M : S under x : b
//! M N               b        with S = T -> b, where M : S and N : T
//! let x = M in N    T        where N : T under x : Gen(C => S), and M : C => S
//! ```
//!
//! The constraints of a `let`'s value are solved and simplified before they are generalised. That
//! is why a chain of definitions costs in proportion to their types, not to their unfolded text.

use super::constraint::{Cause, Constraint, Mentions};
use super::generator::{Generator, Halt, Template};
use super::simplify::simplify;
use super::solve::{Expand, Polarity, Problem};
use super::store::{Copies, Node, Store, Ty};
use crate::lambda::{Form, Term};
use crate::{Budgeted, Mark};

#[derive(Clone, Copy)]
enum Binder {
    Lambda(Ty),
    Let(usize),
}

pub(super) struct Ml<'a, 'b> {
    generator: &'b mut Generator<'a>,
    binders: Vec<Binder>,
    /// What the first `taken` requirements come to, with those of each `let`'s value simplified.
    pending: Vec<Constraint>,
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
        self.simplified(self.generator.steps[0].ty, 0, Ty(0))
    }

    /// Whether the term can have a type without variables. By subsumption it then has it exactly.
    pub(super) fn expect(mut self, expected: Ty) -> Result<(), Halt> {
        let equal = Constraint::equal(self.generator.steps[0].ty, expected);
        self.generator.require(equal, 0, Cause::Expected);
        self.take_requirements();
        let Generator { atoms, store, .. } = &self.generator;
        let problem = Problem::new(atoms, store, self.pending, &mut Copies::default())?;
        problem.solve(Expand::WhereOrdered)?.map(drop).ok_or(Halt::Unsolvable)
    }

    fn part(&mut self, term: &Term, whole: usize) -> Result<(usize, Ty), Halt> {
        let around = self.generator.steps[whole].mark;
        let step = self.generator.context.budget.descend(|| self.generate(term, around))?;
        Ok((step, self.generator.steps[step].ty))
    }

    fn under(&mut self, binder: Binder, body: &Term, whole: usize) -> Result<(usize, Ty), Halt> {
        self.binders.push(binder);
        let body = self.part(body, whole)?;
        self.binders.pop();
        Ok(body)
    }

    fn generate(&mut self, term: &Term, around: Option<Mark>) -> Result<usize, Halt> {
        let step = self.generator.begin(term, around)?;
        let mut ty = self.generator.steps[step].ty;
        let mut premises = Vec::new();
        match term.form() {
            Form::Bound(index) => match self.binders[self.binders.len() - 1 - *index as usize] {
                Binder::Lambda(given) => self.generator.give(given, step, Cause::Shared),
                Binder::Let(template) => self.generator.instantiate(template, step)?,
            },
            Form::Free(name) => {
                self.generator.instantiate(self.generator.template_of(name, step)?, step)?;
            }
            Form::Literal(literal) => {
                let given = self.generator.type_of_number(literal)?;
                self.generator.give(given, step, Cause::Given);
            }
            Form::Hole => {}
            Form::Lambda(_, body) => {
                let body = self.under(Binder::Lambda(ty), body, step)?;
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
                let template = self.generalise(&simplified, ty)?;
                self.generator.templates.push(template);
                let body =
                    self.under(Binder::Let(self.generator.templates.len() - 1), body, step)?;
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

    /// Takes the pending constraints from `first` on. Variables older than `oldest` are outer.
    fn simplified(&mut self, body: Ty, first: usize, oldest: Ty) -> Result<Simplified<'a>, Halt> {
        self.take_requirements();
        let (Generator { atoms, store: source, .. }, mut copies) =
            (&self.generator, <_>::default());
        let mut problem = Problem::new(atoms, source, self.pending.drain(first..), &mut copies)?;
        let body = problem.store.copy(source, body, &mut copies)?;
        let mut outer: Vec<(Ty, Ty)> = copies.into_iter().collect();
        outer.retain(|&(ty, _)| ty < oldest && source.node(ty) == Node::Variable);
        outer.sort_unstable();
        problem.roots.push((body, Polarity::Positive));
        problem.roots.extend(outer.iter().flat_map(|&(_, copy)| Polarity::both(copy)));
        let solution = problem.solve(Expand::Fully)?.ok_or(Halt::Unsolvable)?;
        let (store, constraints) = simplify(atoms, solution)?;
        Ok(Simplified { store, body, constraints, outer })
    }

    /// Brings a `let`'s value back from its own store. What it asks of outer variables is left
    /// pending, used or not, so its template needs only the constraints that its type leads to.
    fn generalise(&mut self, value: &Simplified, oldest: Ty) -> Budgeted<Template> {
        let (store, mut copies, mut equations) = (&self.generator.store, Copies::default(), vec![]);
        for &(outer, copy) in &value.outer {
            let (copy, node) = value.store.view(copy);
            if node != Node::Variable || *copies.entry(copy).or_insert(outer) != outer {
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
        Ok(Template { body, constraints, outer, is_ground: false })
    }
}
