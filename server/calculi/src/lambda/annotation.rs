//! The type that a λ may have written on its variable.

use rustc_hash::FxHashSet;

use crate::written::{self, Shape};
use crate::{Budget, Budgeted, simple};

/// The `T` of `\x : T. M`, in the types of the system that the term belongs to.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Annotation {
    /// In the intersection and inference systems.
    Written(written::Type),
    /// In `simple` and `hm`.
    Simple(simple::Type),
}

impl Annotation {
    /// The type as text, cut off with `…` after about `width` bytes.
    pub(super) fn abridged(&self, width: usize) -> String {
        match self {
            Self::Written(ty) => ty.abridged(width),
            Self::Simple(ty) => ty.abridged(width),
        }
    }

    /// Whether both are missing, or both are written alike but for aliases and brackets.
    pub(crate) fn are_alike(
        this: Option<&Self>,
        that: Option<&Self>,
        budget: &Budget,
    ) -> Budgeted<bool> {
        match (this, that) {
            (None, None) => Ok(true),
            (Some(Self::Simple(this)), Some(Self::Simple(that))) => this.is_equal_to(that, budget),
            (Some(Self::Written(this)), Some(Self::Written(that))) => {
                are_written_alike(this, that, budget)
            }
            _ => Ok(false),
        }
    }
}

fn are_written_alike(
    this: &written::Type,
    that: &written::Type,
    budget: &Budget,
) -> Budgeted<bool> {
    let (mut pending, mut compared) = (vec![(this, that)], FxHashSet::default());
    while let Some((this, that)) = pending.pop() {
        budget.spend(1)?;
        match (this.shape(), that.shape()) {
            _ if !compared.insert((this.identity(), that.identity())) => {}
            (Shape::Atom(this), Shape::Atom(that)) if this == that => {}
            (Shape::Parameter(this, _), Shape::Parameter(that, _)) if this == that => {}
            (Shape::Arrow(a, b), Shape::Arrow(c, d)) => pending.extend([(a, c), (b, d)]),
            (Shape::Meet(these), Shape::Meet(those)) if these.len() == those.len() => {
                pending.extend(these.iter().zip(those));
            }
            (Shape::Atom(_) | Shape::Parameter(..) | Shape::Arrow(..) | Shape::Meet(_), _) => {
                return Ok(false);
            }
        }
    }
    Ok(true)
}
