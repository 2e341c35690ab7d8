//! Comparing schemes by matching, and judgements up to renaming and the order of their contexts.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::lambda::equal_up_to_renaming;
use crate::simple::rules::Judgement;
use crate::simple::{Scheme, Scope, Shape, Type};
use crate::{Budget, Budgeted};

/// What the variables of `pattern` must be for its body to become `target`, if that is possible. A
/// variable that does not occur has no image. The parameters of `target` are constants here.
pub(super) fn images<'t>(
    pattern: &Scheme,
    target: &'t Type,
    budget: &Budget,
) -> Budgeted<Option<Vec<Option<&'t Type>>>> {
    let mut images = vec![None; pattern.variables.len()];
    let (mut pending, mut seen) = (vec![(&pattern.body, target)], FxHashSet::default());
    while let Some((pattern, target)) = pending.pop() {
        budget.spend(1)?;
        match pattern.shape() {
            Shape::Parameter(position, _) => {
                let Some(image) = images.get_mut(*position) else { return Ok(None) };
                if !image.get_or_insert(target).is_equal_to(target, budget)? {
                    return Ok(None);
                }
            }
            _ if pattern.size() > 32 && !seen.insert((pattern.identity(), target.identity())) => {}
            shape if shape.has_same_root(target.shape()) => {
                pending.extend(shape.parts().zip(target.shape().parts()));
            }
            _ => return Ok(None),
        }
    }
    Ok(Some(images))
}

/// Whether the schemes differ only in the names and the order of their variables.
pub(super) fn are_equal(this: &Scheme, that: &Scheme, budget: &Budget) -> Budgeted<bool> {
    if this.variables.len() != that.variables.len() {
        return Ok(false);
    }
    Ok(this.body.is_equal_to(&that.body, budget)?
        || (!this.variables.is_empty()
            && images(this, &that.body, budget)?.is_some()
            && images(that, &this.body, budget)?.is_some()))
}

/// Whether the nearest variable that a premise needs is one that the rule binds. If so, the premise
/// may call it anything that is not yet in scope.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Binder {
    New,
    None,
}

/// Whether `given` says what is `needed`.
pub(super) fn says(
    given: &Judgement,
    needed: &Judgement,
    binder: Binder,
    budget: &Budget,
) -> Budgeted<bool> {
    Ok(are_equal(&given.scheme, &needed.scheme, budget)?
        && (is_verbatim(given, needed, budget)? || is_reordering(given, needed, binder, budget)?))
}

/// Whether the terms are one node, and the scopes one list but for a copy of the nearest variable.
/// That settles the lines that inference writes in constant time.
fn is_verbatim(given: &Judgement, needed: &Judgement, budget: &Budget) -> Budgeted<bool> {
    Ok(given.term.identity() == needed.term.identity()
        && match (given.scope.split_nearest(), needed.scope.split_nearest()) {
            _ if given.scope.is_shared_with(&needed.scope) => true,
            (Some((_, this, around)), Some((_, that, also_around))) => {
                around.is_shared_with(also_around) && are_equal(this, that, budget)?
            }
            _ => false,
        })
}

/// Whether the scopes have the same variables in any order, and the terms agree by name.
fn is_reordering(
    given: &Judgement,
    needed: &Judgement,
    binder: Binder,
    budget: &Budget,
) -> Budgeted<bool> {
    let len = needed.scope.len();
    if given.scope.len() != len || given.term.loose_index_range() as usize > len {
        return Ok(false);
    }
    budget.spend(2 * len)?;
    let names = needed.scope.variables().map(|(name, _)| name).zip(0..);
    let mut by_name: FxHashMap<_, u32> = names.skip(usize::from(binder == Binder::New)).collect();
    let mut unnamed = (binder == Binder::New).then_some(0);
    let mut indices = Vec::new();
    for (name, scheme) in given.scope.variables() {
        let Some(index) = by_name.remove(name).or_else(|| unnamed.take()) else { return Ok(false) };
        match needed.scope.get(index as usize) {
            Some(other) if are_equal(scheme, other, budget)? => indices.push(index),
            _ => return Ok(false),
        }
    }
    let reordered = given.term.renumbered(|index| indices[index as usize], budget)?;
    equal_up_to_renaming(&reordered, &needed.term, budget)
}

/// Whether the nearest `count` variables of the two scopes have the same types.
pub(super) fn agree(
    mut this: &Scope,
    mut that: &Scope,
    count: u32,
    budget: &Budget,
) -> Budgeted<bool> {
    for _ in 0..count {
        budget.spend(1)?;
        (this, that) = match (this.split_nearest(), that.split_nearest()) {
            _ if this.is_shared_with(that) => break,
            (Some((_, one, this)), Some((_, other, that))) if are_equal(one, other, budget)? => {
                (this, that)
            }
            _ => return Ok(false),
        };
    }
    Ok(true)
}
