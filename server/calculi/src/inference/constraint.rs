//! Constraints between types, and where in the term each comes from.

use rustc_hash::{FxHashMap, FxHashSet};

use super::store::{Store, Ty};
use crate::Budgeted;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Relation {
    /// `lower <: upper`. Only `lower` may be an intersection, and then it has no variables.
    Below,
    /// `lower = upper`.
    Equal,
}

#[derive(Clone, Copy)]
pub(super) struct Constraint {
    pub(super) lower: Ty,
    pub(super) relation: Relation,
    pub(super) upper: Ty,
}

impl Constraint {
    pub(super) fn below(lower: Ty, upper: Ty) -> Self {
        Self { lower, relation: Relation::Below, upper }
    }

    pub(super) fn equal(lower: Ty, upper: Ty) -> Self {
        Self { lower, relation: Relation::Equal, upper }
    }

    pub(super) fn try_map(self, mut side: impl FnMut(Ty) -> Budgeted<Ty>) -> Budgeted<Self> {
        Ok(Self { lower: side(self.lower)?, upper: side(self.upper)?, ..self })
    }
}

/// Why a subterm gives rise to a constraint.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Cause {
    /// It is a number or a name whose type is the constraint's lower side.
    Given,
    /// It is a name whose scheme has this constraint, or a λ whose annotation is its upper side.
    Condition,
    /// It is a use of a λ-bound variable, which here has one type for all its uses.
    Shared,
    /// It is applied to something.
    Applied,
    /// Something is applied to it.
    Argument,
    /// It is the whole term, and the constraint's upper side is asked of it.
    Expected,
}

/// Which constraints mention which variables.
pub(super) struct Mentions {
    variables: Vec<Vec<Ty>>,
    constraints: FxHashMap<Ty, Vec<usize>>,
}

impl Mentions {
    pub(super) fn new(store: &Store, constraints: &[Constraint]) -> Budgeted<Self> {
        let mut mentions = Self { variables: Vec::new(), constraints: FxHashMap::default() };
        for (position, constraint) in constraints.iter().enumerate() {
            let variables = store.variables(&[constraint.lower, constraint.upper])?;
            store.budget.spend(4 + 2 * variables.len())?;
            for &variable in &variables {
                mentions.constraints.entry(variable).or_default().push(position);
            }
            mentions.variables.push(variables);
        }
        Ok(mentions)
    }

    /// The positions of the constraints that mention a seed, of those that share a variable with
    /// these, and so on, in the order of discovery. Only variables that pass `is_followed` count.
    pub(super) fn connected(
        &self,
        store: &Store,
        mut seeds: Vec<Ty>,
        is_followed: impl Fn(Ty) -> bool,
    ) -> Budgeted<Vec<usize>> {
        let (mut followed, mut seen) = (FxHashSet::default(), FxHashSet::default());
        let mut found = Vec::new();
        while let Some(variable) = seeds.pop() {
            store.budget.spend(2)?;
            if is_followed(variable) && followed.insert(variable) {
                for &position in self.constraints.get(&variable).into_iter().flatten() {
                    if seen.insert(position) {
                        found.push(position);
                        seeds.extend(&self.variables[position]);
                    }
                }
            }
        }
        Ok(found)
    }
}
