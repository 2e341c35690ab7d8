//! Unification as it is done by hand, by the rules of Martelli and Montanari. It is here to be shown:
//! verdicts come from the [store](super::store), and the tests compare the two.

use rustc_hash::FxHashMap;

use super::{Conflict, Shape, Type};
use crate::{Budget, Budgeted, Name};

/// What is done with the first equation that is left.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct UnificationStep {
    /// The position of the given equation that this one is, or is a part of.
    pub origin: usize,
    /// The two sides, with all earlier eliminations carried out.
    pub sides: (Type, Type),
    /// The rule that applies.
    pub action: Action,
}

/// A rule of unification.
#[derive(Clone, Debug)]
pub enum Action {
    /// The sides are the same, and the equation is dropped.
    Delete,
    /// The sides have the same form, and the equation is replaced by those between their parts.
    Decompose,
    /// The variable is replaced by the type everywhere.
    Eliminate(Name, Type),
    /// There is no unifier.
    Fail(Conflict),
}

/// The steps that solve `equations`, or that end in a failure. An atom is a constant unless it
/// `is_variable`.
pub fn unification_steps(
    equations: &[(Type, Type)],
    is_variable: &dyn Fn(&str) -> bool,
    budget: &Budget,
) -> Budgeted<Vec<UnificationStep>> {
    let mut pending: Vec<_> = equations.iter().cloned().enumerate().rev().collect();
    let (mut solved, mut steps) = (FxHashMap::<Name, Type>::default(), Vec::new());
    while let Some((origin, (left, right))) = pending.pop() {
        let apply = |ty: Type| ty.substitute(|name| solved.get(name).cloned(), budget);
        let (left, right) = (apply(left)?, apply(right)?);
        let variable = [(&left, &right), (&right, &left)].into_iter().find_map(|(this, that)| {
            let Shape::Atom(name) = this.shape() else { return None };
            is_variable(name).then(|| (name.clone(), that.clone()))
        });
        let action = match variable {
            _ if left.is_equal_to(&right, budget)? => Action::Delete,
            Some((name, ty)) if Type::atoms([&ty], budget)?.contains(&name) => {
                Action::Fail(Conflict::Occurs(name, ty))
            }
            Some((name, ty)) => {
                budget.spend(solved.len())?;
                for image in solved.values_mut() {
                    *image = image.substitute(|it| (*it == name).then(|| ty.clone()), budget)?;
                }
                solved.insert(name.clone(), ty.clone());
                Action::Eliminate(name, ty)
            }
            None if left.shape().has_same_root(right.shape()) => {
                let parts = left.shape().parts().rev().zip(right.shape().parts().rev());
                pending.extend(parts.map(|(this, that)| (origin, (this.clone(), that.clone()))));
                Action::Decompose
            }
            None => Action::Fail(Conflict::Clash(left.clone(), right.clone())),
        };
        if matches!(action, Action::Fail(_)) {
            pending.clear();
        }
        budget.spend(2)?;
        steps.push(UnificationStep { origin, sides: (left, right), action });
    }
    Ok(steps)
}
