//! The orders ≤0, ≤1 and ≤2 (sections 2.2 and 3.1), straight from their definitions.
//!
//! ```text
//! a is at or below b       S' <: S    T <: T'       each Uj is above some Si
//! ------------------      -------------------      --------------------------
//!      a <: b             S -> T <: S' -> T'       S1 & … & Sn <: U1 & … & Um
//! ```

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::budget::{all, any};
use crate::written::{Shape, Type};
use crate::{AtomOrder, Budget, Budgeted, Name};

/// Subtyping under the declared order and some hypotheses between atoms.
#[derive(Clone, Copy)]
pub(in crate::inference) struct Subtyping<'a> {
    pub(in crate::inference) order: &'a AtomOrder,
    pub(in crate::inference) given: &'a [(Type, Type)],
    pub(in crate::inference) budget: &'a Budget,
}

/// Verdicts on pairs of nodes, by identity, so that one comparison does not unfold shared types.
type Compared = FxHashMap<(usize, usize), bool>;

impl Subtyping<'_> {
    /// `given ||- lower <: upper`.
    pub(in crate::inference) fn holds(&self, lower: &Type, upper: &Type) -> Budgeted<bool> {
        self.compare(lower, upper, &mut Compared::default())
    }

    fn compare(&self, lower: &Type, upper: &Type, compared: &mut Compared) -> Budgeted<bool> {
        self.budget.spend(2)?;
        let pair = (lower.identity(), upper.identity());
        if pair.0 == pair.1 {
            return Ok(true);
        }
        if let Some(&known) = compared.get(&pair) {
            return Ok(known);
        }
        let mut below = |lower, upper| self.budget.descend(|| self.compare(lower, upper, compared));
        let holds = match (lower.shape(), upper.shape()) {
            (_, Shape::Meet(parts)) => all(parts, |part| below(lower, part))?,
            (Shape::Meet(parts), _) => any(parts, |part| below(part, upper))?,
            (Shape::Arrow(a, b), Shape::Arrow(c, d)) => below(c, a)? && below(b, d)?,
            (Shape::Atom(lower), Shape::Atom(upper)) => self.reaches(lower, upper)?,
            (Shape::Parameter(one, _), Shape::Parameter(other, _)) => one == other,
            (Shape::Atom(_) | Shape::Parameter(..) | Shape::Arrow(..), _) => false,
        };
        compared.insert(pair, holds);
        Ok(holds)
    }

    /// Whether declared pairs and hypotheses lead up from `lower` to `upper`.
    fn reaches(&self, lower: &Name, upper: &Name) -> Budgeted<bool> {
        let (mut seen, mut pending) = (FxHashSet::default(), vec![lower]);
        while let Some(atom) = pending.pop() {
            self.budget.spend(1)?;
            if atom == upper {
                return Ok(true);
            }
            if seen.insert(atom) {
                self.budget.spend(self.given.len() / 4 + self.order.just_above(atom).len())?;
                let hypotheses = self.given.iter().filter(|(low, _)| as_atom(low) == Some(atom));
                pending.extend(hypotheses.filter_map(|(_, high)| as_atom(high)));
                pending.extend(self.order.just_above(atom));
            }
        }
        Ok(false)
    }
}

/// Equality, with `&` associative, commutative and idempotent: each type is below the other even
/// if no atoms are ordered.
pub(in crate::inference) fn are_equal(one: &Type, other: &Type, budget: &Budget) -> Budgeted<bool> {
    let discrete = Subtyping { order: &AtomOrder::default(), given: &[], budget };
    Ok(discrete.holds(one, other)? && discrete.holds(other, one)?)
}

/// The conjuncts of `ty`, however they are bracketed.
pub(super) fn conjuncts<'t>(ty: &'t Type, budget: &Budget) -> Budgeted<Vec<&'t Type>> {
    let (mut seen, mut pending, mut conjuncts) = (FxHashSet::default(), vec![ty], Vec::new());
    while let Some(ty) = pending.pop() {
        budget.spend(1)?;
        match ty.shape() {
            Shape::Meet(parts) => {
                pending.extend(parts.iter().rev().filter(|part| seen.insert(part.identity())));
            }
            Shape::Atom(_) | Shape::Parameter(..) | Shape::Arrow(..) => conjuncts.push(ty),
        }
    }
    Ok(conjuncts)
}

/// The atoms that occur in `types`, each once.
pub(in crate::inference) fn atoms<'t>(
    types: impl IntoIterator<Item = &'t Type>,
    budget: &Budget,
) -> Budgeted<FxHashSet<&'t Name>> {
    let (mut seen, mut atoms) = (FxHashSet::default(), FxHashSet::default());
    let mut pending: Vec<&Type> = types.into_iter().collect();
    while let Some(ty) = pending.pop() {
        budget.spend(1)?;
        match ty.shape() {
            _ if !seen.insert(ty.identity()) => {}
            Shape::Atom(name) => _ = atoms.insert(name),
            Shape::Parameter(..) => {}
            Shape::Arrow(from, to) => pending.extend([from, to]),
            Shape::Meet(parts) => pending.extend(parts),
        }
    }
    Ok(atoms)
}

pub(in crate::inference) fn as_atom(ty: &Type) -> Option<&Name> {
    if let Shape::Atom(name) = ty.shape() { Some(name) } else { None }
}
