//! Reduction of typed terms, one step at a time.
//!
//! The steps are those that [`Store::evaluate`] takes, anywhere in a term. It is much faster, and
//! reaches the same normal form. Types take no steps, since terms are compared up to their conversion.

use super::kernel::Syntax;
use super::{Expr, Form, Part, Primitive, Store, Term, Type};
use crate::{Budget, Budgeted};

/// The rule of a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reduction {
    /// `(\x : T. M) N ~> M[N/x]`.
    Beta,
    /// `(/\X. M) [T] ~> M[T/X]`.
    TypeBeta,
    /// `let x = N in M ~> M[N/x]`.
    Let,
    /// `M as T ~> M`.
    Ascription,
    /// The name of a `def` becomes its term.
    Definition,
    /// `{l = M, …}.l ~> M`.
    Projection,
    /// `let {X, x} = {*T, N} as U in M ~> M[T/X][N/x]`.
    Unpack,
    /// `if true then M else N ~> M`, and likewise for `false`.
    If,
    /// `succ`, `pred` or `iszero` of a numeral.
    Primitive,
    /// `(for X in S, T. M) N ~> for X in S, T. M N`, and likewise for a type argument.
    ForArgument,
    /// `for X in S, T. M ~> M`, if the normal forms of the types in `M` do not have `X`.
    ForUnused,
}

/// A subterm that can take a step.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Redex {
    /// The way down to it: each number picks an immediate subterm, from the left and from 0.
    pub path: Vec<usize>,
    /// The rule of its step.
    pub reduction: Reduction,
}

impl Store<'_> {
    /// The redexes of a term, outer before inner and left before right. So the first is that of
    /// normal order, and a normal form has none.
    pub fn redexes(&mut self, term: &Term) -> Budgeted<Vec<Redex>> {
        let mut redexes = Vec::new();
        self.collect_redexes(term, &mut Vec::new(), &mut redexes)?;
        Ok(redexes)
    }

    /// The term after a step at `path`, as in [`Redex::path`], or `None` if no redex is there.
    pub fn contract(&mut self, term: &Term, path: &[usize]) -> Budgeted<Option<Term>> {
        let [first, rest @ ..] = path else { return self.contract_root(term) };
        let mut expr = term.expr().clone();
        let Some((part, _)) = expr.parts_mut().0.into_iter().nth(*first) else { return Ok(None) };
        let Some(reduct) = self.budget.descend(|| self.contract(part, rest))? else {
            return Ok(None);
        };
        *part = reduct;
        Term::build(expr, self.budget).map(Some)
    }

    fn collect_redexes(
        &mut self,
        term: &Term,
        path: &mut Vec<usize>,
        redexes: &mut Vec<Redex>,
    ) -> Budgeted<()> {
        if let Some(reduction) = self.reduction_at_root(term)? {
            self.budget.spend(path.len() / 8)?;
            self.budget.reserve(size_of::<Redex>() + size_of_val(&path[..]))?;
            redexes.push(Redex { path: path.clone(), reduction });
        }
        let mut subterms = Vec::new();
        term.expr().for_each(|part| {
            if let Part::Term(subterm) = part {
                subterms.push(subterm);
            }
        });
        for (position, subterm) in subterms.into_iter().enumerate() {
            path.push(position);
            self.budget.descend(|| self.collect_redexes(subterm, path, redexes))?;
            path.pop();
        }
        Ok(())
    }

    /// The rule whose left side the term is.
    fn reduction_at_root(&mut self, term: &Term) -> Budgeted<Option<Reduction>> {
        Ok(match term.expr() {
            Expr::Apply(function, argument) => match (function.expr(), argument.expr()) {
                (Expr::Lambda(..), _) => Some(Reduction::Beta),
                (Expr::Primitive(_), Expr::Numeral(_)) => Some(Reduction::Primitive),
                (Expr::For(..), _) => Some(Reduction::ForArgument),
                _ => None,
            },
            Expr::TypeApply(function, _) => match function.expr() {
                Expr::TypeLambda(..) => Some(Reduction::TypeBeta),
                Expr::For(..) => Some(Reduction::ForArgument),
                _ => None,
            },
            Expr::Let(..) => Some(Reduction::Let),
            Expr::Ascribe(..) => Some(Reduction::Ascription),
            Expr::Global(global) => global.value.is_some().then_some(Reduction::Definition),
            Expr::Project(record, label) => {
                field(record, label, self.budget)?.map(|_| Reduction::Projection)
            }
            Expr::Unpack(_, _, package, _) => {
                matches!(package.expr(), Expr::Pack(..)).then_some(Reduction::Unpack)
            }
            Expr::If(test, ..) => matches!(test.expr(), Expr::Bool(_)).then_some(Reduction::If),
            Expr::For(_, _, body) => {
                self.without_unused_binder(body)?.map(|_| Reduction::ForUnused)
            }
            Expr::Bound(_)
            | Expr::Free(_)
            | Expr::Lambda(..)
            | Expr::TypeLambda(..)
            | Expr::Record(_)
            | Expr::Pack(..)
            | Expr::Bool(_)
            | Expr::Numeral(_)
            | Expr::Primitive(_)
            | Expr::Hole => None,
        })
    }

    /// The right side of that rule.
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
            Expr::Ascribe(inner, _) => inner.clone(),
            Expr::Global(global) => return Ok(global.value.clone()),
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

/// A number of binders of each sort.
#[derive(Clone, Copy, Default)]
pub(super) struct Depth {
    pub(super) terms: u32,
    pub(super) types: u32,
}

impl Term {
    /// `self[argument/x]`, where `self` is the body of a term binder of `x`. Nothing is captured.
    pub fn substitute(&self, argument: &Self, budget: &Budget) -> Budgeted<Self> {
        let syntax = Syntax::new(budget);
        self.map_loose_variables(Depth::default(), budget, &|index, depth| match index {
            0 => argument.shift(depth, &syntax),
            _ => Self::build(Expr::Bound(index - 1 + depth.terms), budget),
        })
    }

    /// `self[argument/X]`, where `self` is the body of a type binder of `X`. Nothing is captured.
    pub fn substitute_type(&self, argument: &Type, budget: &Budget) -> Budgeted<Self> {
        Syntax::new(budget).instantiate_term(self, argument)
    }

    /// The term as it reads under more binders.
    fn shift(&self, by: Depth, syntax: &Syntax) -> Budgeted<Self> {
        let mut term = self.clone();
        if by.types > 0 {
            let shift = |index| syntax.build(Form::Bound(index + by.types));
            term = syntax.substitute_in_term(&term, &shift)?;
        }
        if by.terms > 0 {
            term = term.map_loose_variables(Depth::default(), syntax.budget, &|index, depth| {
                Self::build(Expr::Bound(index + by.terms + depth.terms), syntax.budget)
            })?;
        }
        Ok(term)
    }

    /// Replaces each loose term variable. `replace` is told its index as seen from outside the term,
    /// and the binders passed on the way to it.
    fn map_loose_variables(
        &self,
        depth: Depth,
        budget: &Budget,
        replace: &impl Fn(u32, Depth) -> Budgeted<Self>,
    ) -> Budgeted<Self> {
        let mut expr = self.expr().clone();
        // Which immediate subterm is under a new term binder.
        let body = match expr {
            Expr::Bound(index) if index >= depth.terms => {
                return replace(index - depth.terms, depth);
            }
            Expr::Lambda(..) => Some(0),
            Expr::Let(..) | Expr::Unpack(..) => Some(1),
            _ => None,
        };
        for (position, (part, type_binders)) in expr.parts_mut().0.into_iter().enumerate() {
            let terms = depth.terms + u32::from(body == Some(position));
            let depth = Depth { terms, types: depth.types + type_binders };
            *part = budget.descend(|| part.map_loose_variables(depth, budget, replace))?;
        }
        Self::build(expr, budget)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::explicit::fomega::{self, Fomega};
    use crate::explicit::fsub::{self, Fsub, Rules};
    use crate::explicit::testing::*;
    use crate::explicit::{Binder, Checker, Global};

    /// Takes random steps to the normal form, and adds their rules to `used`.
    fn assert_steps_keep_the_type_and_agree_with_evaluation<'b>(
        mut checker: impl Checker<'b>,
        original: &Term,
        random: &mut Random,
        used: &mut Vec<Reduction>,
    ) {
        let Ok(ty) = checker.infer(original) else { panic!("{original:?} has no type") };
        let mut term = original.clone();
        while let redexes = checker.store().redexes(&term).unwrap()
            && !redexes.is_empty()
        {
            let redex = random.pick(&redexes);
            let reduct = checker.store().contract(&term, &redex.path).unwrap().unwrap();
            assert!(checker.check(&reduct, ty).is_ok(), "{term:?} ~> {reduct:?}");
            used.extend(Some(redex.reduction).filter(|it| !used.contains(it)));
            term = reduct;
        }
        let normal = checker.store().evaluate(original).unwrap();
        assert!(checker.store().alpha_eq(&term, &normal).unwrap(), "{term:?} is not {normal:?}");
        assert!(checker.store().contract(&term, &[]).unwrap().is_none());
    }

    #[test]
    fn steps_preserve_types_and_end_where_evaluation_does() {
        let (mut random, mut used) = (Random::new(7), Vec::new());
        let zero = Some(term(Expr::Numeral(0)));
        let def = Global { name: "zero".into(), ty: Form::Nat.into(), value: zero };
        let def = term(Expr::Global(def.into()));
        for term in fsub::tests::well_typed_terms().iter().chain([&def]) {
            let budget = Budget::default();
            let fsub = Fsub::new(Rules { full: false, bot: false }, &budget);
            assert_steps_keep_the_type_and_agree_with_evaluation(
                fsub,
                term,
                &mut random,
                &mut used,
            );
        }
        for term in &fomega::tests::well_typed_terms().1 {
            let budget = Budget::default();
            let fomega = Fomega::new(&budget);
            assert_steps_keep_the_type_and_agree_with_evaluation(
                fomega,
                term,
                &mut random,
                &mut used,
            );
        }
        assert_eq!(used.len(), 11, "every rule is used: {used:?}");
    }

    #[test]
    fn redexes_come_in_normal_order_and_nothing_is_captured() {
        let lambda =
            |name, ty: &Type, body| term(Expr::Lambda(named(name), vec![ty.clone()], body));
        let type_lambda = |body| term(Expr::TypeLambda(named("X"), Form::Top.into(), body));
        let [x, y] = [1, 0].map(|index| term(Expr::Bound(index)));
        let constant = lambda("x", &var(0), type_lambda(lambda("y", &var(0), x)));
        let argument = term(Expr::Ascribe(y, var(0)));
        let whole = type_lambda(lambda("y", &var(0), term(Expr::Apply(constant, argument))));

        let budget = Budget::default();
        let mut store = Store::new(&budget);
        let redexes = store.redexes(&whole).unwrap();
        let found: Vec<_> = redexes.iter().map(|it| (&it.path[..], it.reduction)).collect();
        assert_eq!(found, [(&[0, 0][..], Reduction::Beta), (&[0, 0, 1], Reduction::Ascription)]);
        let reduct = store.contract(&whole, &redexes[0].path).unwrap().unwrap();
        assert_eq!(reduct.abridged(), r"/\X. \y : X. /\X1. \x : X1. y as X");
    }

    #[test]
    fn a_for_goes_when_an_operator_throws_its_variable_away() {
        let a = atom("A", Form::Star.into());
        let thrown_away = Form::Apply(binder(Binder::Operator, &Form::Star.into(), &a), var(0));
        let identity =
            term(Expr::Lambda(named("x"), vec![thrown_away.into()], term(Expr::Bound(0))));
        let budget = Budget::default();
        let reduct =
            Store::new(&budget).contract(&term(Expr::For(named("X"), vec![a], identity)), &[]);
        assert_eq!(reduct.unwrap().unwrap().abridged(), r"\x : A. x");
    }
}
