//! Solves a given set of equations and inequalities (definition 3.14 and theorem 3.22).
//!
//! The rules of figure 3.2 take out each `&`, and [`solve`](super::solve) does the rest:
//!
//! ```text
//! S <: T1 & … & Tn            becomes   S <: T1, …, S <: Tn
//! I1 & … & In -> S <: T       becomes   T = s -> r, s <: I1, …, s <: In, S <: r      for new s and r
//! ```
//!
//! A solution is checked by putting it in and comparing the sides by the kernel's subtyping.

use rustc_hash::{FxHashMap, FxHashSet};

use super::constraint::Constraint;
use super::export::{Exporter, Variables};
use super::generator::Generator;
use super::kernel::{Subtyping, as_atom, atoms};
use super::scheme::{replace_atoms, result_after};
use super::solve::{ConstraintProblem, Expand};
use super::store::{Copies, Store, Ty, TyKind};
use super::{Context, INT, Scheme, Sort};
use crate::written::Type;
use crate::{Budget, Budgeted, GaveUp, Name};

/// A constraint whose variables are the atoms that are not declared.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Condition {
    /// A type of [`Sort::Result`] is below one of [`Sort::Assumption`].
    Below(Type, Type),
    /// Two simple types are the same.
    Equal(Type, Type),
}

impl Condition {
    /// Its left and its right side.
    pub fn sides(&self) -> [&Type; 2] {
        let (Self::Below(left, right) | Self::Equal(left, right)) = self;
        [left, right]
    }

    /// The sorts that its sides must have.
    pub fn sorts(&self) -> [Sort; 2] {
        match self {
            Self::Below(..) => [Sort::Result, Sort::Assumption],
            Self::Equal(..) => [Sort::Simple; 2],
        }
    }

    /// Its sides, with all the variables of `substitution` replaced at once.
    pub fn sides_under(
        &self,
        substitution: &[(Name, Type)],
        budget: &Budget,
    ) -> Budgeted<[Type; 2]> {
        budget.spend(substitution.len())?;
        self.replaced(&substitution.iter().cloned().collect(), budget)
    }

    fn replaced(&self, values: &FxHashMap<Name, Type>, budget: &Budget) -> Budgeted<[Type; 2]> {
        let [left, right] =
            self.sides().map(|ty| replace_atoms(ty, &|name| values.get(name).cloned(), budget));
        Ok([left?, right?])
    }

    /// The inequalities that it comes to, since the order is antisymmetric.
    fn inequalities(&self) -> impl Iterator<Item = (Type, Type)> {
        let [left, right] = self.sides().map(Type::clone);
        let converse = matches!(self, Self::Equal(..)).then(|| (right.clone(), left.clone()));
        [(left, right)].into_iter().chain(converse)
    }
}

impl Context<'_> {
    /// Simple types for some variables, all replaced at once, that make every condition hold.
    pub fn solve(&self, conditions: &[Condition]) -> Budgeted<Option<Vec<(Name, Type)>>> {
        for (sort, side) in conditions.iter().flat_map(|it| it.sorts().into_iter().zip(it.sides()))
        {
            if !sort.admits(side, self.budget)? {
                return Err(GaveUp::Incomplete("a constraint has an `&` where none can stand"));
            }
        }
        let names = self.variables_of(conditions)?;
        let Some(values) = self.find_solution(conditions, &names)? else { return Ok(None) };
        let mut solution: Vec<(Name, Type)> = names.into_iter().zip(values).collect();
        solution.retain(|(name, value)| as_atom(value) != Some(name));
        if self.first_violated(conditions, &solution)?.is_some() {
            return Err(self.budget.report_internal_error("the kernel refused a solution"));
        }
        Ok(Some(solution))
    }

    /// The position of the first condition that fails under `substitution`, and what its sides become.
    pub fn first_violated(
        &self,
        conditions: &[Condition],
        substitution: &[(Name, Type)],
    ) -> Budgeted<Option<(usize, [Type; 2])>> {
        self.budget.spend(substitution.len())?;
        let values = substitution.iter().cloned().collect();
        let subtyping = Subtyping { order: self.order, given: &[], budget: self.budget };
        for (position, condition) in conditions.iter().enumerate() {
            let [left, right] = condition.replaced(&values, self.budget)?;
            let is_equation = matches!(condition, Condition::Equal(..));
            if !subtyping.holds(&left, &right)?
                || (is_equation && !subtyping.holds(&right, &left)?)
            {
                return Ok(Some((position, [left, right])));
            }
        }
        Ok(None)
    }

    /// For conditions with no solution: the positions of some that have none, though any fewer do.
    pub fn conflict(&self, conditions: &[Condition]) -> Budgeted<Vec<usize>> {
        let names = self.variables_of(conditions)?;
        let mut kept: Vec<usize> = (0..conditions.len()).collect();
        for position in (0..conditions.len()).rev() {
            let others = kept.iter().filter(|&&other| other != position);
            let others: Vec<Condition> = others.map(|&other| conditions[other].clone()).collect();
            if self.find_solution(&others, &names)?.is_none() {
                kept.remove(position);
            }
        }
        Ok(kept)
    }

    /// Whether a name in a [`Condition`] may be replaced.
    pub fn is_variable(&self, name: &Name) -> bool {
        !self.order.contains(name) && !(self.is_declared)(name)
    }

    /// The variables in the order of `t2` before `t10`.
    fn variables_of(&self, conditions: &[Condition]) -> Budgeted<Vec<Name>> {
        let names = atoms(conditions.iter().flat_map(Condition::sides), self.budget)?.into_iter();
        let mut names: Vec<Name> = names.filter(|name| self.is_variable(name)).cloned().collect();
        names.sort_by_cached_key(|name| {
            (Name::from(name.trim_end_matches(char::is_numeric)), name.len(), name.clone())
        });
        Ok(names)
    }

    fn find_solution(
        &self,
        conditions: &[Condition],
        names: &[Name],
    ) -> Budgeted<Option<Vec<Type>>> {
        let constraints = conditions.iter().flat_map(Condition::inequalities).collect();
        let scheme = Scheme { constraints, ..Type::atom(INT).into() };
        let mut generator = Generator::new(self)?;
        let (imported, variables) =
            generator.import_scheme(&scheme.quantify(names.to_vec(), self.budget)?)?;
        let (Generator { atoms, store: source, .. }, mut copies) = (&generator, Copies::default());
        let (mut written, mut simple) = (imported.constraints.into_iter(), Vec::new());
        for condition in conditions {
            let Some(Constraint { lower, upper, .. }) = written.next() else { break };
            if let Condition::Equal(..) = condition {
                simple.push(Constraint::equal(lower, upper));
                written.next();
                continue;
            }
            for conjunct in source.conjuncts(upper)? {
                without_meets(source, condition.sides()[0], lower, conjunct, &mut simple)?;
            }
        }
        let problem = ConstraintProblem::new(atoms, source, simple, &mut copies)?;
        let Some(solution) = problem.solve(Expand::WhereOrdered)? else { return Ok(None) };
        let store = solution.apply(atoms)?;
        let values = variables.into_iter().map(|it| store.copy(source, it, &mut copies));
        let values = values.collect::<Budgeted<Vec<Ty>>>()?;

        // A new variable must not look like one that was replaced.
        let given: FxHashSet<&str> = names.iter().map(Name::as_str).collect();
        let is_declared = &|name: &str| (self.is_declared)(name) || given.contains(name);
        let context = Context { is_declared, ..*self };
        let mut exporter = Exporter::new(&context, atoms, &store, Variables::Atoms);
        exporter.suggest(names, &values)?;
        values.into_iter().map(|value| exporter.ty(value)).collect::<Budgeted<_>>().map(Some)
    }
}

/// Adds constraints between simple types for `lower <: upper`, where `lower` is `written`.
fn without_meets(
    store: &Store,
    mut written: &Type,
    mut lower: Ty,
    mut upper: Ty,
    simple: &mut Vec<Constraint>,
) -> Budgeted<()> {
    while written.rank() > 0
        && let TyKind::Arrow(domain, rest) = store.kind(lower)
    {
        let (from, to) = (store.variable()?, store.variable()?);
        simple.push(Constraint::equal(upper, store.arrow(from, to)?));
        simple.extend(store.conjuncts(domain)?.into_iter().map(|it| Constraint::below(from, it)));
        (written, lower, upper) = (result_after(written, 1), rest, to);
    }
    simple.push(Constraint::below(lower, upper));
    Ok(())
}
