//! The type that a λ may have written on its variable.

use rustc_hash::FxHashSet;

use super::{Memo, Term};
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

impl Term {
    /// The type on this λ's variable, in the intersection and inference systems.
    #[inline]
    pub fn written_annotation(&self) -> Option<&written::Type> {
        match self.annotation()? {
            Annotation::Written(ty) => Some(ty),
            Annotation::Simple(_) => None,
        }
    }

    /// Each λ of the term that has a [`Term::written_annotation`], with that type.
    pub fn written_annotations(&self, budget: &Budget) -> Budgeted<Vec<(&Self, &written::Type)>> {
        let (mut pending, mut seen, mut found) = (Vec::new(), FxHashSet::default(), Vec::new());
        pending.extend(self.has_annotations().then_some(self));
        while let Some(term) = pending.pop() {
            budget.spend(2)?;
            if term.has_annotations() && seen.insert(term.identity()) {
                found.extend(term.written_annotation().map(|ty| (term, ty)));
                pending.extend(term.form().parts().into_iter().rev().flatten());
            }
        }
        Ok(found)
    }
}

/// The term with no type on any λ.
pub fn without_annotations(term: &Term, budget: &Budget) -> Budgeted<Term> {
    fn erase(term: &Term, memo: &mut Memo, budget: &Budget) -> Budgeted<Term> {
        if !term.has_annotations() {
            return Ok(term.clone());
        }
        memo.recall(term, 0, budget, |memo| {
            let term = term.map_parts(budget, |part, _| erase(part, memo, budget))?;
            Ok(Term::new(term.form().clone(), term.mark()))
        })
    }
    erase(term, &mut Memo::default(), budget)
}

fn are_written_alike(
    this: &written::Type,
    that: &written::Type,
    budget: &Budget,
) -> Budgeted<bool> {
    let (mut pending, mut compared) = (vec![(this, that)], FxHashSet::default());
    while let Some((this, that)) = pending.pop() {
        budget.spend(1)?;
        if !compared.insert((this.identity(), that.identity())) {
            continue;
        }
        let have_one_form = match (this.shape(), that.shape()) {
            (Shape::Atom(this), Shape::Atom(that)) => this == that,
            (Shape::Parameter(this, _), Shape::Parameter(that, _)) => this == that,
            (Shape::Arrow(..), Shape::Arrow(..)) | (Shape::Meet(_), Shape::Meet(_)) => true,
            (Shape::Atom(_) | Shape::Parameter(..) | Shape::Arrow(..) | Shape::Meet(_), _) => false,
        };
        if !have_one_form || this.parts().count() != that.parts().count() {
            return Ok(false);
        }
        pending.extend(this.parts().zip(that.parts()));
    }
    Ok(true)
}
