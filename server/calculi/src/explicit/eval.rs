//! Normal forms: run the [`Machine`], then read its value back, going under binders.
//!
//! Ascriptions are dropped. A `for` that is applied takes its arguments inside, and one whose
//! variable is no longer used is dropped too, so the result erases to a normal form.

use rustc_hash::FxHashMap;

use super::machine::{Cell, Elimination, Env, Machine, State, Value};
use super::term_substitution::Depth;
use super::{Binding, Expr, Store, Term, Ty, Type};
use crate::Budgeted;

/// What one level of reading back holds on the stack, beyond an ordinary level of recursion.
const BYTES_PER_LEVEL: usize = 1536;

impl Store<'_> {
    /// The normal form of a term with no loose indices. It names no `def` and no alias.
    pub fn evaluate(&mut self, term: &Term) -> Budgeted<Term> {
        Machine::new(self).normal(term, Env::default(), Depth::default())
    }

    /// The term with every alias unfolded, and every `def` replaced by its term ascribed its type.
    pub fn unfold(&mut self, term: &Term) -> Budgeted<Term> {
        self.unfold_part(term, &mut FxHashMap::default())
    }

    fn unfold_part(&mut self, term: &Term, done: &mut FxHashMap<usize, Term>) -> Budgeted<Term> {
        if let Some(known) = done.get(&term.identity()) {
            return Ok(known.clone());
        }
        let mut expr = match term.expr() {
            Expr::Global(global) if let Some(value) = &global.value => {
                Expr::Ascribe(value.clone(), global.ty.clone())
            }
            expr => expr.clone(),
        };
        let (terms, types) = expr.parts_mut();
        for ty in types {
            *ty = self.import(ty).and_then(|ty| self.spelt_out(ty))?;
        }
        for (part, _) in terms {
            *part = self.budget.descend(|| self.unfold_part(part, done))?;
        }
        let unfolded = Term::build(expr, self.budget)?;
        done.insert(term.identity(), unfolded.clone());
        Ok(unfolded)
    }

    /// The term as it reads when the type binder `gone` binders out is taken away, unless it uses it.
    pub(super) fn without_binder(&mut self, term: &Term, gone: u32) -> Budgeted<Option<Term>> {
        let mut expr = term.expr().clone();
        let (terms, types) = expr.parts_mut();
        for ty in types {
            let imported = self.import(ty)?;
            let Some(lowered) = self.without_index(imported, gone)? else { return Ok(None) };
            *ty = self.export(lowered)?;
        }
        for (part, binders) in terms {
            match self.budget.descend(|| self.without_binder(part, gone + binders))? {
                Some(lowered) => *part = lowered,
                None => return Ok(None),
            }
        }
        self.budget.spend(4)?;
        Ok(Some(Term::new(expr, None)))
    }
}

impl<'t> Machine<'t, '_, '_> {
    fn normal(&mut self, term: &'t Term, env: Env, depth: Depth) -> Budgeted<Term> {
        let value = self.run(State::Run(term, env), &[])?;
        self.read(value, depth)
    }

    fn read_cell(&mut self, cell: Cell, depth: Depth) -> Budgeted<Term> {
        let value = self.force(cell)?;
        self.read(value, depth)
    }

    fn read(&mut self, mut value: Value<'t>, depth: Depth) -> Budgeted<Term> {
        let budget = self.store.budget;
        let mut eliminations = Vec::new();
        while let Value::Stuck(inner, elimination) = value {
            eliminations.push(elimination);
            value = self.force(inner)?;
        }
        budget.reserve(BYTES_PER_LEVEL)?;
        let term = budget.descend(|| {
            let head = match value {
                Value::Closure(term, env) if let Expr::For(binding, cases, body) = term.expr() => {
                    return self.read_for(binding, cases, body, env, &eliminations, depth);
                }
                _ => Term::build(self.read_head(value, depth)?, budget)?,
            };
            let mut eliminations = eliminations.iter().rev();
            eliminations.try_fold(head, |term, &elimination| {
                Term::build(self.read_elimination(term, elimination, depth)?, budget)
            })
        });
        budget.release(BYTES_PER_LEVEL);
        term
    }

    fn read_for(
        &mut self,
        binding: &Binding,
        cases: &[Type],
        body: &'t Term,
        env: Env,
        eliminations: &[Elimination<'t>],
        depth: Depth,
    ) -> Budgeted<Term> {
        let (inner, deeper) = self.under_type(binding, env, depth)?;
        let value = self.run(State::Run(body, inner), eliminations)?;
        let body = self.read(value, deeper)?;
        if let Some(body) = self.store.without_binder(&body, 0)? {
            return Ok(body);
        }
        let cases = self.read_types(cases, env, depth)?;
        Term::build(Expr::For(binding.clone(), cases, body), self.store.budget)
    }

    fn read_head(&mut self, value: Value<'t>, depth: Depth) -> Budgeted<Expr> {
        let (term, env) = match value {
            Value::Closure(term, env) => (term, env),
            Value::Record(fields, first) => {
                let fields = fields.iter().zip(first.0..).map(|((label, _), cell)| {
                    Ok((label.clone(), self.read_cell(Cell(cell), depth)?))
                });
                return fields.collect::<Budgeted<_>>().map(Expr::Record);
            }
            Value::Bool(truth) => return Ok(Expr::Bool(truth)),
            Value::Numeral(start, added) => {
                return Ok(Expr::Numeral(start.saturating_add_signed(added.into())));
            }
            Value::Local(position) => return Ok(Expr::Bound(depth.terms - 1 - position)),
            Value::Stuck(..) => return Ok(self.read(value, depth)?.expr().clone()),
        };
        Ok(match term.expr() {
            Expr::Lambda(binding, annotations, body) => {
                let annotations = self.read_types(annotations, env, depth)?;
                let (env, depth) = self.under_term(env, depth)?;
                Expr::Lambda(binding.clone(), annotations, self.normal(body, env, depth)?)
            }
            Expr::TypeLambda(binding, classifier, body) => {
                let classifier = self.read_type(classifier, env, depth)?;
                let (env, depth) = self.under_type(binding, env, depth)?;
                Expr::TypeLambda(binding.clone(), classifier, self.normal(body, env, depth)?)
            }
            Expr::Pack(witness, content, ty) => Expr::Pack(
                self.read_type(witness, env, depth)?,
                self.normal(content, env, depth)?,
                self.read_type(ty, env, depth)?,
            ),
            constant => constant.clone(),
        })
    }

    fn read_elimination(
        &mut self,
        subject: Term,
        elimination: Elimination<'t>,
        depth: Depth,
    ) -> Budgeted<Expr> {
        Ok(match elimination {
            Elimination::Apply(argument) => Expr::Apply(subject, self.read_cell(argument, depth)?),
            Elimination::TypeApply(argument) => {
                Expr::TypeApply(subject, self.written(argument, depth)?)
            }
            Elimination::Project(label) => Expr::Project(subject, label.clone()),
            Elimination::Primitive(primitive) => {
                Expr::Apply(Term::build(Expr::Primitive(primitive), self.store.budget)?, subject)
            }
            Elimination::If(yes, no, env) => {
                Expr::If(subject, self.normal(yes, env, depth)?, self.normal(no, env, depth)?)
            }
            Elimination::Unpack(hidden, binding, body, env) => {
                let (env, depth) = self.under_type(hidden, env, depth)?;
                let (env, depth) = self.under_term(env, depth)?;
                Expr::Unpack(
                    hidden.clone(),
                    binding.clone(),
                    subject,
                    self.normal(body, env, depth)?,
                )
            }
        })
    }

    fn under_term(&mut self, env: Env, depth: Depth) -> Budgeted<(Env, Depth)> {
        let local = self.allocate(State::Done(Value::Local(depth.terms)))?;
        Ok((self.bind_term(env, local)?, Depth { terms: depth.terms + 1, ..depth }))
    }

    /// Reduction never asks for a variable's classifier, so any will do.
    fn under_type(&mut self, binding: &Binding, env: Env, depth: Depth) -> Budgeted<(Env, Depth)> {
        let variable = self.store.variable(&binding.name, depth.types + 1, Ty::TOP)?;
        Ok((self.bind_type(env, variable)?, Depth { types: depth.types + 1, ..depth }))
    }

    fn read_types(&mut self, types: &[Type], env: Env, depth: Depth) -> Budgeted<Vec<Type>> {
        types.iter().map(|ty| self.read_type(ty, env, depth)).collect()
    }

    fn read_type(&mut self, ty: &Type, env: Env, depth: Depth) -> Budgeted<Type> {
        let ty = self.ty(ty, env)?;
        self.written(ty, depth)
    }

    fn written(&mut self, ty: Ty, depth: Depth) -> Budgeted<Type> {
        let normal = self.store.normal(ty)?;
        self.store.export_under(normal, depth.types)
    }
}
