//! What the two calculi have in common, as seen by the search and by their users.

use super::{Judged, Notes, Store, Term, Ty};
use crate::Budgeted;

/// The relations between types that the search needs.
pub trait Calculus<'b> {
    /// The question's types.
    fn store(&mut self) -> &mut Store<'b>;
    /// Subtyping: whether every term of type `have` has the type `wanted`.
    fn fits(&mut self, have: Ty, wanted: Ty) -> Budgeted<bool>;
    /// Exposure: the supertype of `ty` whose form says how its terms can be eliminated. In F<: a
    /// variable gives way to its bound.
    fn usable(&mut self, ty: Ty) -> Budgeted<Ty>;
    /// Whether `argument` may stand for a variable with this classifier.
    fn admits(&mut self, classifier: Ty, argument: Ty) -> Budgeted<bool>;
    /// The greatest type that the classifier admits, or some type if none is greatest.
    fn greatest(&self, classifier: Ty) -> Ty;
    /// Whether classifiers are kinds, as in Fω, where a term has only the conjuncts of its types.
    /// If not, they are bounds.
    fn has_kinds(&self) -> bool {
        false
    }
}

/// Typing of closed terms.
pub trait Checker<'b>: Calculus<'b> {
    /// What can be wrong with a term.
    type Problem;
    /// What the checker writes down.
    fn notes(&mut self) -> &mut Notes;
    /// The most informative type of a term.
    fn infer(&mut self, term: &Term) -> Judged<Ty, Self::Problem>;
    /// Checks a term against a type. A hole has whatever type is asked of it.
    fn check(&mut self, term: &Term, expected: Ty) -> Judged<(), Self::Problem>;
    /// The term with what inference finds written out, so that it means the same after a reduction.
    /// It is typed at `expected` if that is given, and need not have a type at all.
    fn elaborate(&mut self, term: &Term, _expected: Option<Ty>) -> Judged<Term, Self::Problem> {
        Ok(term.clone())
    }
    /// Has the [kernel](super::kernel) replay the typing of a closed term that [`Checker::check`]
    /// accepts. Gives false if that was not done, as when it costs too much.
    ///
    /// A refusal is an [internal error](crate::Budget::internal_error).
    fn certify(&mut self, _term: &Term, _ty: Ty) -> Budgeted<bool> {
        Ok(false)
    }
    /// Whether this is a calculus whose rules the kernel knows, so that it can check refutations.
    fn has_kernel(&self) -> bool {
        false
    }
}
