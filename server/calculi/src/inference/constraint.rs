//! Constraints between types, and where in the term each comes from.

use rustc_hash::{FxHashMap, FxHashSet};

use super::store::{Store, Ty};
use crate::Budgeted;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Relation {
    /// `lower <: upper`. Only `lower` may be an intersection, and then it has no variables.
    Below,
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

/// What about a subterm gives rise to a constraint.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Cause {
    /// It is a number or a name whose type is the constraint's lower side.
    Given,
    /// It is a name whose scheme has this constraint.
    Condition,
    /// It is a use of a variable that has one type for all its uses.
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

    /// The positions of the constraints that `seeds` lead to through variables that `links`, each
    /// after one that it shares a variable with.
    pub(super) fn connected(
        &self,
        store: &Store,
        mut seeds: Vec<Ty>,
        links: impl Fn(Ty) -> bool,
    ) -> Budgeted<Vec<usize>> {
        let (mut followed, mut seen) = (FxHashSet::default(), FxHashSet::default());
        let mut found = Vec::new();
        while let Some(variable) = seeds.pop() {
            store.budget.spend(2)?;
            if links(variable) && followed.insert(variable) {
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
