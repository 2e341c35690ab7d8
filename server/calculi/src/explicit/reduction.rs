//! The rules of reduction for typed terms. They are those of [`Store::evaluate`], which is much faster.
//!
//! ```text
//! (\x : T. M) N                    ->  M[N/x]       {l = M, …}.l                  ->  M
//! (/\X. M) [T]                     ->  M[T/X]       if true then M else N         ->  M
//! let x = N in M                   ->  M[N/x]       pred n, iszero n              ->  their values
//! let {X, x} = {*T, N} as U in M   ->  M[T/X][N/x]  (for X in S, T. M) N          ->  for X in S, T. M N
//! \x : T. M x,  /\X. M [X]         ->  M  (η)       for X in S, T. M, X not used  ->  M
//! ```
//!
//! Terms are compared up to the conversion of types, ascriptions, `def`s, and `succ 1` for `2`. So
//! none of those is a step: [`Typed::prepare`] takes them out beforehand.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHasher};

use super::kernel::Syntax;
use super::print::constant_name;
use super::term_substitution::Depth;
use super::{Expr, Form, Part, Primitive, Store, Term, try_erase};
use crate::rewriting::{Rigidity, Role, Rules};
use crate::{Budget, Budgeted, Mark, lambda};

/// The [`Rules`] of the terms of F<: and Fω.
pub struct Typed<'b> {
    store: Store<'b>,
    budget: &'b Budget,
}

impl<'b> Typed<'b> {
    /// Rules that spend from `budget`.
    pub fn new(budget: &'b Budget) -> Self {
        Self { store: Store::new(budget), budget }
    }

    /// The term with its `def`s unfolded, its ascriptions dropped, and a numeral for each `succ` of one.
    pub fn prepare(&self, term: &Term) -> Budgeted<Term> {
        self.prepare_part(term, &mut FxHashMap::default())
    }

    fn prepare_part(&self, term: &Term, defs: &mut FxHashMap<usize, Term>) -> Budgeted<Term> {
        self.budget.descend(|| match term.expr() {
            Expr::Ascribe(inner, _) => self.prepare_part(inner, defs),
            Expr::Global(global) if let Some(value) = &global.value => {
                if !defs.contains_key(&value.identity()) {
                    let prepared = self.unmarked(&self.prepare_part(value, defs)?)?;
                    defs.insert(value.identity(), prepared);
                }
                self.node(defs[&value.identity()].expr().clone(), term.mark())
            }
            expr => {
                let mut expr = expr.clone();
                for (part, _) in expr.parts_mut().0 {
                    *part = self.prepare_part(part, defs)?;
                }
                self.node(expr, term.mark())
            }
        })
    }

    /// The marks in a `def` are places in another item.
    fn unmarked(&self, term: &Term) -> Budgeted<Term> {
        if term.mark().is_none() {
            return Ok(term.clone());
        }
        let mut expr = term.expr().clone();
        for (part, _) in expr.parts_mut().0 {
            *part = self.budget.descend(|| self.unmarked(part))?;
        }
        Term::build(expr, self.budget)
    }

    /// A term whose parts are prepared, as it is once it is prepared too.
    fn node(&self, mut expr: Expr, mark: Option<Mark>) -> Budgeted<Term> {
        if let Expr::Apply(function, argument) = &expr
            && let (Expr::Primitive(Primitive::Succ), Expr::Numeral(number)) =
                (function.expr(), argument.expr())
        {
            expr = Expr::Numeral(number.saturating_add(1));
        }
        let built = Term::build(expr, self.budget)?;
        Ok(mark.map_or_else(|| built.clone(), |mark| self.with_mark(&built, mark)))
    }

    /// The term with a hole for each immediate subterm.
    fn skeleton(term: &Term) -> Term {
        let mut expr = term.expr().clone();
        expr.parts_mut().0.into_iter().for_each(|(part, _)| *part = Term::new(Expr::Hole, None));
        Term::new(expr, None)
    }
}

impl std::fmt::Debug for Typed<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Typed").finish_non_exhaustive()
    }
}

impl Rules for Typed<'_> {
    type Term = Term;

    fn parts(&self, term: &Term) -> Vec<(Role, Term)> {
        use Role::*;
        // The last role is that of all further parts.
        let roles: &[Role] = match term.expr() {
            Expr::Apply(function, _) if matches!(function.expr(), Expr::Primitive(_)) => {
                &[Function, Subject]
            }
            Expr::Apply(..) | Expr::TypeApply(..) | Expr::Ascribe(..) => &[Function, Argument],
            Expr::Lambda(..) | Expr::TypeLambda(..) | Expr::For(..) => &[Body],
            Expr::Let(..) => &[Argument, Continuation],
            Expr::Project(..) | Expr::Unpack(..) | Expr::If(..) => &[Subject, Continuation],
            _ => &[Argument],
        };
        let mut parts = Vec::new();
        term.expr().for_each(|part| {
            if let Part::Term(part) = part {
                parts.push((roles[parts.len().min(roles.len() - 1)], part.clone()));
            }
        });
        parts
    }

    fn with_part(&mut self, term: &Term, index: usize, part: Term) -> Budgeted<Term> {
        let mut expr = term.expr().clone();
        let mut parts = expr.parts_mut().0;
        self.budget.spend(parts.len() / 4)?;
        *parts.swap_remove(index).0 = part;
        self.node(expr, term.mark())
    }

    fn parts_like(&mut self, term: &Term, other: &Term) -> Budgeted<Option<Vec<Term>>> {
        if !self.store.same_shape(&Self::skeleton(term), &Self::skeleton(other))? {
            return Ok(None);
        }
        Ok(Some(match (term.expr(), other.expr()) {
            (Expr::Record(these), Expr::Record(those)) => {
                let those: FxHashMap<_, _> = those.iter().map(|(label, it)| (label, it)).collect();
                these.iter().map(|(label, _)| those[label].clone()).collect()
            }
            _ => self.parts(other).into_iter().map(|(_, part)| part).collect(),
        }))
    }

    fn are_equal(&mut self, left: &Term, right: &Term) -> Budgeted<bool> {
        self.store.same_shape(left, right)
    }

    /// A sum over the nodes, each with its depth, so that the order of fields doesn't count.
    fn fingerprint(&self, term: &Term) -> Budgeted<u64> {
        let (mut sum, mut pending) = (0_u64, vec![(0, term.clone())]);
        while let Some((around, term)) = pending.pop() {
            self.budget.spend(2)?;
            let mut hasher = FxHasher::default();
            (around, std::mem::discriminant(term.expr()), constant_name(term.expr()))
                .hash(&mut hasher);
            match term.expr() {
                Expr::Bound(index) => index.hash(&mut hasher),
                Expr::Numeral(number) => number.hash(&mut hasher),
                _ => {}
            }
            sum = sum.wrapping_add(hasher.finish());
            let stride = u64::from(!matches!(term.expr(), Expr::Record(_)));
            let parts = (0..).zip(self.parts(&term));
            pending
                .extend(parts.map(|(index, (_, part))| (hasher.finish() ^ (index * stride), part)));
        }
        Ok(sum)
    }

    fn size(&self, term: &Term) -> u64 {
        term.size()
    }

    fn mark(&self, term: &Term) -> Option<Mark> {
        term.mark()
    }

    fn with_mark(&self, term: &Term, mark: Mark) -> Term {
        Term::new(term.expr().clone(), Some(mark))
    }

    fn is_redex(&mut self, term: &Term) -> Budgeted<bool> {
        Ok(match term.expr() {
            Expr::Apply(function, argument) => matches!(
                (function.expr(), argument.expr()),
                (Expr::Lambda(..) | Expr::For(..), _) | (Expr::Primitive(_), Expr::Numeral(_))
            ),
            Expr::TypeApply(function, _) => {
                matches!(function.expr(), Expr::TypeLambda(..) | Expr::For(..))
            }
            Expr::Let(..) => true,
            _ => self.store.contract_root(term)?.is_some(),
        })
    }

    fn contractum(&mut self, term: &Term) -> Budgeted<Option<Term>> {
        self.store.contract_root(term)?.map(|contractum| self.prepare(&contractum)).transpose()
    }

    fn eta_contractum(&mut self, term: &Term) -> Budgeted<Option<Term>> {
        match term.expr() {
            Expr::Lambda(_, _, body)
                if let Expr::Apply(function, argument) = body.expr()
                    && matches!(argument.expr(), Expr::Bound(0)) =>
            {
                function.without_term_binder(self.budget)
            }
            Expr::TypeLambda(_, _, body)
                if let Expr::TypeApply(function, argument) = body.expr()
                    && matches!(argument.form(), Form::Bound(0)) =>
            {
                self.store.without_unused_binder(function)
            }
            _ => Ok(None),
        }
    }

    fn discarded_parts(&mut self, redex: &Term) -> Budgeted<Vec<Term>> {
        let (body, argument) = match redex.expr() {
            Expr::Apply(function, argument) if let Expr::Lambda(_, _, body) = function.expr() => {
                (body, argument)
            }
            Expr::Let(_, value, body) => (body, value),
            Expr::Apply(..) | Expr::TypeApply(..) | Expr::For(..) => return Ok(Vec::new()),
            _ => return Ok(self.parts(redex).into_iter().map(|(_, part)| part).collect()),
        };
        Ok(Vec::from_iter(body.without_term_binder(self.budget)?.map(|_| argument.clone())))
    }

    fn is_value(&self, term: &Term) -> bool {
        !matches!(
            term.expr(),
            Expr::Apply(..)
                | Expr::TypeApply(..)
                | Expr::Project(..)
                | Expr::Unpack(..)
                | Expr::If(..)
        )
    }

    fn normal_form(&mut self, term: &Term) -> Budgeted<Term> {
        // A store of its own, so that an attempt that gives up leaves nothing behind.
        Store::new(self.budget).evaluate(term)
    }

    fn erasure(&self, term: &Term) -> Option<lambda::Term> {
        try_erase(term, self.budget).ok()
    }

    fn rigidity(&mut self, term: &Term) -> Rigidity {
        match term.expr() {
            Expr::For(..) => Rigidity::Flexible,
            Expr::Lambda(..) | Expr::TypeLambda(..) => Rigidity::Abstraction,
            _ => Rigidity::Rigid,
        }
    }
}

impl Store<'_> {
    /// The right side of the rule whose left side the term is.
    fn contract_root(&mut self, term: &Term) -> Budgeted<Option<Term>> {
        let (budget, syntax) = (self.budget, Syntax::new(self.budget));
        let build = |expr| Term::build(expr, budget);
        Ok(Some(match term.expr() {
            Expr::Apply(function, argument) => match (function.expr(), argument.expr()) {
                (Expr::Lambda(_, _, body), _) => body.substitute(argument, budget)?,
                (Expr::Primitive(primitive), &Expr::Numeral(number)) => build(match primitive {
                    Primitive::Succ => Expr::Numeral(number.saturating_add(1)),
                    Primitive::Pred => Expr::Numeral(number.saturating_sub(1)),
                    Primitive::IsZero => Expr::Bool(number == 0),
                })?,
                (Expr::For(binding, cases, body), _) => {
                    let argument = argument.shift(Depth { terms: 0, types: 1 }, &syntax)?;
                    let body = build(Expr::Apply(body.clone(), argument))?;
                    build(Expr::For(binding.clone(), cases.clone(), body))?
                }
                _ => return Ok(None),
            },
            Expr::TypeApply(function, argument) => match function.expr() {
                Expr::TypeLambda(_, _, body) => body.substitute_type(argument, budget)?,
                Expr::For(binding, cases, body) => {
                    let body = build(Expr::TypeApply(body.clone(), syntax.shift(argument, 1)?))?;
                    build(Expr::For(binding.clone(), cases.clone(), body))?
                }
                _ => return Ok(None),
            },
            Expr::Let(_, value, body) => body.substitute(value, budget)?,
            Expr::Project(record, label) => return field(record, label, budget),
            Expr::Unpack(_, _, package, body)
                if let Expr::Pack(witness, content, _) = package.expr() =>
            {
                body.substitute_type(witness, budget)?.substitute(content, budget)?
            }
            Expr::If(test, yes, no) if let Expr::Bool(truth) = test.expr() => {
                if *truth { yes } else { no }.clone()
            }
            Expr::For(_, _, body) => return self.without_unused_binder(body),
            _ => return Ok(None),
        }))
    }

    /// The body of a type binder as it reads without that binder, unless it needs the variable.
    fn without_unused_binder(&mut self, body: &Term) -> Budgeted<Option<Term>> {
        if let Some(lowered) = self.without_binder(body, 0)? {
            return Ok(Some(lowered));
        }
        // The variable may be an argument that an operator throws away, as in `(\Y. A) X`.
        let normal = body.map_types(0, self.budget, &mut |ty, _| {
            self.import(ty).and_then(|ty| self.spelt_out(ty))
        })?;
        self.without_binder(&normal, 0)
    }
}

/// The field of a term that is a record with that label.
fn field(record: &Term, label: &str, budget: &Budget) -> Budgeted<Option<Term>> {
    let Expr::Record(fields) = record.expr() else { return Ok(None) };
    budget.spend(fields.len() / 8)?;
    Ok(fields.iter().find(|field| field.0 == label).map(|field| field.1.clone()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::explicit::fomega::{self, Fomega};
    use crate::explicit::fsub::{self, Fsub};
    use crate::explicit::testing::*;
    use crate::explicit::{Binder, Checker, Type};
    use crate::rewriting::Reducer;

    /// Takes random steps to the normal form, and gives their number.
    fn assert_steps_keep_the_type_and_agree_with_evaluation<'b>(
        mut checker: impl Checker<'b>,
        original: &Term,
        random: &mut Random,
    ) -> usize {
        let Ok(ty) = checker.infer(original) else { panic!("{original:?} has no type") };
        let budget = Budget::default();
        let mut reducer = Reducer::new(Typed::new(&budget), false, &budget);
        let (mut term, mut steps) = (reducer.rules.prepare(original).unwrap(), 0);
        while let redexes = reducer.redexes(&term).unwrap()
            && !redexes.is_empty()
        {
            let reduct = reducer.contract(&term, &random.pick(&redexes).0).unwrap().unwrap();
            assert!(checker.check(&reduct, ty).is_ok(), "{term:?} ~> {reduct:?}");
            assert!(
                reducer.step_between(&term, &reduct).unwrap().is_some(),
                "{term:?} ~> {reduct:?}"
            );
            (term, steps) = (reduct, steps + 1);
        }
        let normal = checker.store().evaluate(original).unwrap();
        assert!(checker.store().alpha_eq(&term, &normal).unwrap(), "{term:?} is not {normal:?}");
        steps
    }

    #[test]
    fn steps_preserve_types_and_end_where_evaluation_does() {
        let (mut random, mut steps) = (Random::new(7), [0, 0]);
        for term in &fsub::tests::well_typed_terms() {
            let budget = Budget::default();
            let fsub = Fsub::new(fsub::Rules { full: false, bot: false }, &budget);
            steps[0] +=
                assert_steps_keep_the_type_and_agree_with_evaluation(fsub, term, &mut random);
        }
        for term in &fomega::tests::well_typed_terms().1 {
            let budget = Budget::default();
            let fomega = Fomega::new(&budget);
            steps[1] +=
                assert_steps_keep_the_type_and_agree_with_evaluation(fomega, term, &mut random);
        }
        assert!(steps[0] > 100 && steps[1] > 100, "{steps:?}");
    }

    fn contractum(term: &Term) -> String {
        Typed::new(&Budget::default()).contractum(term).unwrap().unwrap().abridged()
    }

    #[test]
    fn nothing_is_captured() {
        let lambda =
            |name, ty: &Type, body| term(Expr::Lambda(named(name), vec![ty.clone()], body));
        let type_lambda = |body| term(Expr::TypeLambda(named("X"), Form::Top.into(), body));
        let [x, y] = [1, 0].map(|index| term(Expr::Bound(index)));
        let constant = lambda("x", &var(0), type_lambda(lambda("y", &var(0), x)));
        let argument = term(Expr::TypeApply(y, var(0)));
        let whole = type_lambda(lambda("y", &var(0), term(Expr::Apply(constant, argument))));

        let budget = Budget::default();
        let reducts = Reducer::new(Typed::new(&budget), false, &budget).reducts(&whole).unwrap();
        assert_eq!(reducts[0].abridged(), r"/\X. \y : X. /\X1. \x : X1. y [X]");
    }

    #[test]
    fn a_for_goes_when_an_operator_throws_its_variable_away() {
        let a = atom("A", Form::Star.into());
        let thrown_away = Form::Apply(binder(Binder::Operator, &Form::Star.into(), &a), var(0));
        let identity =
            term(Expr::Lambda(named("x"), vec![thrown_away.into()], term(Expr::Bound(0))));
        assert_eq!(contractum(&term(Expr::For(named("X"), vec![a], identity))), r"\x : A. x");
    }
}
