//! Where the rank-2 systems allow an `&` (sections 2.2 and 3.1 of the thesis).
//!
//! ```text
//! simple      S ::= atom | S -> S        T0
//! assumption  I ::= S & … & S            T1
//! result      T ::= S | I -> T           T2
//! ```

use rustc_hash::FxHashSet;

use crate::written::{Shape, Type};
use crate::{Budget, Budgeted};

/// One of the three sets of types.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    /// T0: the types with no `&`. All types of `ml` are simple.
    Simple,
    /// T1: what a variable may have.
    Assumption,
    /// T2: what a term may have.
    Result,
}

impl Sort {
    /// The sort to hold `ty` against where either an assumption's type or a term's would do.
    pub fn expected_of(ty: &Type) -> Self {
        match ty.shape() {
            Shape::Meet(_) => Self::Assumption,
            Shape::Atom(_) | Shape::Parameter(..) | Shape::Arrow(..) => Self::Result,
        }
    }

    /// The sorts of the two sides of an arrow of this sort.
    pub fn of_sides(self) -> [Self; 2] {
        match self {
            Self::Result => [Self::Assumption, Self::Result],
            Self::Simple | Self::Assumption => [Self::Simple; 2],
        }
    }

    /// Whether `ty` is of this sort.
    pub fn admits(self, ty: &Type, budget: &Budget) -> Budgeted<bool> {
        let (mut seen, mut pending) = (FxHashSet::default(), vec![(ty, self)]);
        while let Some((ty, sort)) = pending.pop() {
            budget.spend(1)?;
            match ty.shape() {
                Shape::Atom(_) | Shape::Parameter(..) => {}
                Shape::Arrow(..) if ty.rank() == 0 => {}
                Shape::Arrow(from, to) if sort == Self::Result => {
                    pending.extend([from, to].into_iter().zip(sort.of_sides()));
                }
                Shape::Meet(parts) if sort == Self::Assumption => {
                    let unseen = parts.iter().filter(|part| seen.insert(part.identity()));
                    pending.extend(unseen.map(|part| (part, sort)));
                }
                Shape::Arrow(..) | Shape::Meet(_) => return Ok(false),
            }
        }
        Ok(true)
    }
}
