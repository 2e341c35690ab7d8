//! The earlier names and forms of [`inference`](crate::inference).

#![allow(deprecated, reason = "these items are defined in terms of each other")]

/// The earlier name of [`TypeErrorKind`](crate::inference::TypeErrorKind). A type alias would not
/// let its variants be imported.
pub use crate::inference::TypeErrorKind as Fault;
use crate::inference::print::{print_subtyping, print_typing};
use crate::inference::rules::Assertion;
use crate::inference::{Context, Monomorphised, Scheme, Skolemised, Typing, UnsolvedConstraints};
use crate::lambda::Term;
use crate::written::Type;
use crate::{Budgeted, Derivation, Name};

/// The earlier name of [`Monomorphised`].
#[deprecated(note = "use `Monomorphised`")]
pub type Grounded = Monomorphised;

/// The earlier name of [`UnsolvedConstraints`].
#[deprecated(note = "use `UnsolvedConstraints`")]
pub type Raw = UnsolvedConstraints;

/// The earlier name of [`Skolemised`].
#[deprecated(note = "use `Skolemised`")]
pub type Rigid = Skolemised;

/// What one rule of a derivation concludes.
#[deprecated(note = "use `rules::Assertion`")]
#[derive(Debug)]
pub enum Judgement {
    /// `context |- term : given => ty`. The term's loose indices are the last entries of the context.
    Has {
        /// The variables and their schemes.
        context: Vec<(Name, Scheme)>,
        /// The term.
        term: Term,
        /// Pairs `lower <: upper` that the type relies on.
        given: Vec<(Type, Type)>,
        /// Its type.
        ty: Type,
    },
    /// A rule's side condition, that the first type is below the second.
    Below(Type, Type),
}

impl Judgement {
    /// The judgement in source syntax, with long parts abridged.
    pub fn print(&self) -> String {
        match self {
            Self::Below(lower, upper) => print_subtyping(lower, upper),
            Self::Has { context, term, given, ty } => print_typing(context, term, given, ty),
        }
    }
}

impl Context<'_> {
    /// The derivation that `term` has `typing`, or `None` if it does not have it.
    #[deprecated(note = "use `prove`")]
    pub fn derive(&self, term: &Term, typing: &Typing) -> Budgeted<Option<Derivation<Judgement>>> {
        let Ok(proof) = self.prove(term, typing)? else { return Ok(None) };
        proof.to_tree(self.budget, &mut |assertion| {
            Ok(match assertion {
                Assertion::Subtyping(it) => Judgement::Below(it.lower.clone(), it.upper.clone()),
                Assertion::Typing(it) => Judgement::Has {
                    context: it.listed_variables(self.assumptions, self.budget)?,
                    term: it.term.clone(),
                    given: it.given.to_vec(),
                    ty: it.ty.clone(),
                },
            })
        })
    }

    /// The earlier name of [`Context::skolemise`].
    #[deprecated(note = "use `skolemise`")]
    pub fn make_rigid(&self, scheme: &Scheme) -> Budgeted<Option<Skolemised>> {
        self.skolemise(scheme)
    }

    /// The earlier name of [`Context::unsolved_constraints`].
    #[deprecated(note = "use `unsolved_constraints`")]
    pub fn raw(&self, term: &Term, limit: usize) -> Budgeted<Option<UnsolvedConstraints>> {
        self.unsolved_constraints(term, limit)
    }
}
