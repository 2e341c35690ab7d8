//! What can be wrong with a line of a proof, as what its rule would need.

use crate::Name;
use crate::base::refusal::{self, Refusal};
use crate::inference::rules::Environment;
use crate::inference::{Scheme, Sort};
use crate::lambda::Term;
use crate::written::Type;

/// Why the kernel refuses a line. Premises are counted from 0.
#[derive(Clone, Debug)]
pub enum Flaw {
    /// The line is only marked as still to be proved.
    Unproved,
    /// The system has no such rule.
    ForeignRule,
    /// The rule concludes the other kind of judgement, or is about another form of term.
    WrongSubject,
    /// The rule needs this many typings as premises.
    PremiseCount(usize),
    /// The premise is a subtyping, but the rule has no side condition, or not in this place.
    MisplacedSubtyping(usize),
    /// The type must be of this sort.
    IllFormed(Type, Sort),
    /// A judgement's constraints must relate atoms, and this one does not.
    UnsolvedConstraint(Type, Type),
    /// The subject is a variable that has no type.
    Unbound,
    /// The premise must be about this term.
    PremiseTerm(usize, Term),
    /// The premise must have this environment.
    PremiseEnvironment(usize, Environment),
    /// The premise must have one more variable than the conclusion.
    MissingBinder(usize),
    /// The premise must have this type.
    PremiseType(usize, Type),
    /// The premise relies on this constraint, which the conclusion does not give it.
    PremiseConstraint(usize, Type, Type),
    /// The conclusion must have this type.
    ConclusionType(Type),
    /// This type must be an arrow.
    NotAnArrow(Type),
    /// The premise must give the argument a conjunct of this type, the function's domain.
    ArgumentType(usize, Type),
    /// The argument needs a premise at this conjunct of the function's domain.
    MissingArgument(Type),
    /// The side condition must have this type on its right.
    SideCondition(Type),
    /// The first type must be below the second.
    NotBelow(Type, Type),
    /// The type must be an instance of the scheme, or one of its conjuncts.
    NotAnInstance(Scheme, Type),
    /// The type must be above an instance of the scheme, or above one of its conjuncts.
    NoInstanceBelow(Scheme, Type),
    /// A `let` can't quantify over this name: it is declared, or the environment mentions it.
    NotGeneralisable(Name),
    /// The constraints of this scheme must have a solution.
    Unsolvable(Scheme),
}

/// A flaw is boxed because it is large, and every check returns one of these.
pub(super) type Checked<T = ()> = Result<T, Refusal<Box<Flaw>>>;

impl From<Flaw> for Refusal<Box<Flaw>> {
    fn from(flaw: Flaw) -> Self {
        Self::Flaw(Box::new(flaw))
    }
}

pub(super) fn require(holds: bool, flaw: impl FnOnce() -> Flaw) -> Checked {
    refusal::require(holds, || Box::new(flaw()))
}
