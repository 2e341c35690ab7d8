//! Equality up to the names of binders.

use rustc_hash::FxHashSet;

use super::{Annotation, Form, Term};
use crate::{Budget, Budgeted};

/// Whether the terms differ only in marks and in the names of binders. A `let` is not a redex here.
pub fn equal_up_to_renaming(left: &Term, right: &Term, budget: &Budget) -> Budgeted<bool> {
    let mut compared = FxHashSet::default();
    let mut pending = vec![(left, right)];
    while let Some((left, right)) = pending.pop() {
        budget.spend(1)?;
        if left.size() != right.size() || !same_outermost_form(left.form(), right.form()) {
            return Ok(false);
        }
        if !Annotation::are_alike(left.annotation(), right.annotation(), budget)? {
            return Ok(false);
        }
        if left.is_worth_remembering() {
            let pair = (left.identity(), right.identity());
            if pair.0 == pair.1 || !compared.insert(pair) {
                continue;
            }
            budget.reserve(2 * size_of_val(&pair))?;
        }
        let parts = left.form().parts().into_iter().zip(right.form().parts());
        pending.extend(parts.filter_map(|(left, right)| left.zip(right)));
    }
    Ok(true)
}

pub(super) fn same_outermost_form(left: &Form, right: &Form) -> bool {
    match (left, right) {
        (Form::Bound(left), Form::Bound(right)) => left == right,
        (Form::Free(left), Form::Free(right)) => left == right,
        (Form::Literal(left), Form::Literal(right)) => left == right,
        (Form::Bound(_) | Form::Free(_) | Form::Literal(_), _) => false,
        (Form::Lambda(..) | Form::Apply(..) | Form::Let(..) | Form::Hole, _) => {
            std::mem::discriminant(left) == std::mem::discriminant(right)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lambda::testing::{doubled, parse};

    fn equal(left: &Term, right: &Term) -> bool {
        equal_up_to_renaming(left, right, &Budget::default()).unwrap()
    }

    #[test]
    fn only_bound_names_may_differ() {
        assert!(equal(&parse(r"\x y. x z"), &parse(r"\y x. y z")));
        assert!(!equal(&parse(r"\x y. x"), &parse(r"\y x. x")));
        assert!(!equal(&parse(r"\x. y"), &parse(r"\x. z")));
        assert!(!equal(&parse("7"), &parse("7.0")));
    }

    #[test]
    fn shared_graphs_are_not_unfolded() {
        let graph = |leaf| doubled(Term::free(leaf), 80);
        assert!(equal(&graph("x"), &graph("x")));
        assert!(!equal(&graph("x"), &graph("y")));
    }
}
