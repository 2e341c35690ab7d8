//! Most general unifiers of written equations.

use rustc_hash::{FxHashMap, FxHashSet};

use super::export::{Exporter, Naming};
use super::store::{Store, TypeId};
use super::{Shape, Type};
use crate::{Budget, Budgeted, Name};

/// `[a := S, b := T]`. All its variables are replaced at once.
pub type Substitution = Vec<(Name, Type)>;

/// Equations between types, in which an atom is a constant unless it `is_variable`.
#[derive(Clone, Copy)]
pub struct Equations<'a> {
    /// The two sides of each.
    pub sides: &'a [(Type, Type)],
    /// Whether an atom may be replaced.
    pub is_variable: &'a dyn Fn(&str) -> bool,
    /// What the work is charged to.
    pub budget: &'a Budget,
}

/// Why a substitution is no most general unifier.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum UnifierFault {
    /// The entry at this position replaces a constant.
    Constant(usize),
    /// The entry at this position replaces a variable for the second time.
    Repeated(usize),
    /// It turns the sides of the equation at this position into these two types.
    Unequal(usize, Type, Type),
    /// It unifies, but some other unifier is no instance of it. If it would be most general but for
    /// what it does to a variable that is not in the equations, this is one.
    TooSpecial(Option<Name>),
}

impl Equations<'_> {
    /// The idempotent most general unifier, with the variables in the order in which they occur.
    pub fn unifier(&self) -> Budgeted<Option<Substitution>> {
        let mut store = Store::new(self.budget);
        let variables = self.variables()?;
        let Some(unknowns) = self.solve_in(&mut store, &variables)? else { return Ok(None) };
        let mut exporter = Exporter::new(&store, Naming::Letters, &|_| false);
        let (unsolved, solved): (Vec<_>, Vec<_>) =
            variables.into_iter().zip(unknowns).partition(|&(_, id)| store.find(id) == id);
        unsolved.into_iter().for_each(|(name, id)| exporter.assign(id, Type::atom(name)));
        let entries = solved.into_iter().map(|(name, id)| Ok((name, exporter.solved(id)?)));
        entries.collect::<Budgeted<_>>().map(Some)
    }

    /// Whether `written` is a most general unifier: every unifier is it, followed by some substitution.
    ///
    /// For `a ~ b` these are `[a := b]`, `[b := a]` and `[a := c, b := c, c := a]`. But after
    /// `[a := c, b := c]` nothing can tell `a` from `c` again, as `[a := b]` does.
    pub fn judge(&self, written: &[(Name, Type)]) -> Budgeted<Result<(), UnifierFault>> {
        let mut images = FxHashMap::default();
        for (position, (name, ty)) in written.iter().enumerate() {
            if !(self.is_variable)(name) {
                return Ok(Err(UnifierFault::Constant(position)));
            }
            if images.insert(name, ty).is_some() {
                return Ok(Err(UnifierFault::Repeated(position)));
            }
        }
        let apply = |ty: &Type| ty.substitute(|it| images.get(it).copied().cloned(), self.budget);
        for (position, (left, right)) in self.sides.iter().enumerate() {
            let (left, right) = (apply(left)?, apply(right)?);
            if !left.is_equal_to(&right, self.budget)? {
                return Ok(Err(UnifierFault::Unequal(position, left, right)));
            }
        }

        let own = self.variables()?;
        let mut seen: FxHashSet<Name> = own.iter().cloned().collect();
        let replaced = written.iter().map(|(name, _)| name.clone());
        let others = replaced.chain(Type::atoms(written.iter().map(|it| &it.1), self.budget)?);
        let others: Vec<Name> =
            others.filter(|name| (self.is_variable)(name) && seen.insert(name.clone())).collect();
        Ok(if self.is_most_general_on(&[&own[..], &others].concat(), &apply)? {
            Ok(())
        } else {
            let is_otherwise_right = self.is_most_general_on(&own, &apply)?;
            Err(UnifierFault::TooSpecial(others.into_iter().next().filter(|_| is_otherwise_right)))
        })
    }

    /// A unifier is most general if it gives different variables to those that the most general one
    /// leaves alone: then it is that one, followed by a renaming.
    fn is_most_general_on(
        &self,
        variables: &[Name],
        apply: &dyn Fn(&Type) -> Budgeted<Type>,
    ) -> Budgeted<bool> {
        let mut store = Store::new(self.budget);
        let Some(unknowns) = self.solve_in(&mut store, variables)? else {
            return Err(self.budget.report_internal_error("unification missed a unifier"));
        };
        let mut images = FxHashSet::default();
        for (name, _) in variables.iter().zip(unknowns).filter(|&(_, id)| store.find(id) == id) {
            match apply(&Type::atom(name.clone()))?.shape() {
                Shape::Atom(image) if (self.is_variable)(image) && images.insert(image.clone()) => {
                }
                _ => return Ok(false),
            }
        }
        Ok(true)
    }

    fn variables(&self) -> Budgeted<Vec<Name>> {
        let types = self.sides.iter().flat_map(|(left, right)| [left, right]);
        let mut names = Type::atoms(types, self.budget)?;
        names.retain(|name| (self.is_variable)(name));
        Ok(names)
    }

    /// The unknown of each of `variables`, if the equations have a solution.
    fn solve_in(&self, store: &mut Store<'_>, variables: &[Name]) -> Budgeted<Option<Vec<TypeId>>> {
        let unknowns = variables.iter().map(|name| store.declare_variable(name));
        let unknowns = unknowns.collect::<Budgeted<_>>()?;
        for (left, right) in self.sides {
            let (left, right) = (store.import(left)?, store.import(right)?);
            if !store.unify(left, right)? {
                return Ok(None);
            }
        }
        Ok(store.is_acyclic()?.then_some(unknowns))
    }

    /// The positions of some equations that have no unifier, though any fewer of them have. The
    /// equations must have none.
    pub fn minimal_conflict(&self) -> Budgeted<Vec<usize>> {
        let mut kept: Vec<usize> = (0..self.sides.len()).collect();
        for dropped in (0..self.sides.len()).rev() {
            let rest = kept.iter().filter(|&&position| position != dropped);
            let sides: Vec<_> = rest.map(|&position| self.sides[position].clone()).collect();
            let fewer = Equations { sides: &sides, ..*self };
            if fewer.solve_in(&mut Store::new(self.budget), &fewer.variables()?)?.is_none() {
                kept.retain(|&position| position != dropped);
            }
        }
        Ok(kept)
    }
}

impl std::fmt::Debug for Equations<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_list().entries(self.sides).finish()
    }
}
