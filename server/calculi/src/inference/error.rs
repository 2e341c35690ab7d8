//! What is said of a term that does not have a type.

use crate::written::Type;
use crate::{Mark, Name};

/// A term does not have a type.
#[derive(Debug)]
pub struct TypeError {
    /// What goes wrong.
    pub fault: TypeErrorKind,
    /// The subterms that bring it about, from where a value starts to where it does not fit.
    /// Empty if no part is to blame, or if too many are.
    pub chain: Vec<Link>,
}

/// What goes wrong in a [`TypeError`].
#[derive(Debug)]
pub enum TypeErrorKind {
    /// A value flows to a place that needs a type which is not above its own. `None` stands for a
    /// function.
    Flow {
        /// The value's atom.
        found: Option<Name>,
        /// The atom that is needed.
        needed: Option<Name>,
    },
    /// One type would have to be comparable with two atoms that the order does not connect.
    Unrelated(Name, Name),
    /// One type would have to be comparable with an atom and with an arrow.
    AtomAndArrow(Name),
    /// A type would have to contain itself.
    Circular,
    /// The order has no atoms to put between these.
    NoBound {
        /// The atoms that values have.
        lower: Vec<Name>,
        /// The atoms that are needed.
        upper: Vec<Name>,
    },
    /// No conjunct of this intersection fits.
    NoConjunct(Type),
    /// A name has no type.
    Unknown(Name),
    /// The constraints of the written scheme have no solution.
    Contradictory,
    /// `rank2_directed` has no rule to bring in an intersection after the term's own λs.
    NotSimple {
        /// How many active variables the term has.
        active: usize,
        /// What is left of the type after that many arrows.
        rest: Type,
    },
    /// The constraints have no solution, and there are too many to tell which are to blame.
    Unexplained,
}

/// A subterm's part in a [`TypeError`].
#[derive(Debug)]
pub struct Link {
    /// The subterm.
    pub mark: Option<Mark>,
    /// What it does there.
    pub roles: Vec<Role>,
}

/// What a [`Link`] does.
#[derive(Debug)]
pub enum Role {
    /// It has this type, by a declaration, a `let`, or the type of the whole. Of a λ: its argument
    /// has.
    Has(Type),
    /// Its scheme needs the first type to be below the second. Of a λ: the first is the type of its
    /// argument, and the second its annotation.
    Needs(Type, Type),
    /// It is a variable that has one type for all its uses.
    Shared,
    /// It is applied.
    Applied,
    /// It is an argument.
    Argument,
    /// It must fit the written type, or this part of it.
    Expected(Option<Type>),
    /// Something inside it that has no mark takes part.
    Inside,
}

impl From<TypeErrorKind> for TypeError {
    fn from(fault: TypeErrorKind) -> Self {
        Self { fault, chain: Vec::new() }
    }
}
