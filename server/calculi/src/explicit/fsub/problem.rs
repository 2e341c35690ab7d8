//! What can be wrong with a term.

use crate::Name;
use crate::explicit::Ty;

/// What is wrong with a term.
#[derive(Debug)]
pub enum Problem {
    /// `found <: expected` fails.
    Mismatch {
        /// The smaller side.
        found: Ty,
        /// The greater side.
        expected: Ty,
        /// Who asks for it.
        demand: Demand,
    },
    /// A term of this type is used as something that it is not.
    NotA(Shape, Ty),
    /// A record of this type lacks this field.
    NoField(Name, Ty),
    /// A package is given this type, which is not existential.
    NotExistential(Ty),
    /// A parameter has no annotation, or a name no declaration, as `Top` where it is no type.
    Untyped(Name),
    /// Full F<: cannot choose a type for branches of these two types.
    NoJoin(Ty, Ty),
    /// Full F<: cannot choose a type without the first, a hidden variable, for a body of the second.
    Escapes(Ty, Ty),
}

impl Problem {
    /// Whether the term may well have a type, once an ascription says which.
    pub fn needs_ascription(&self) -> bool {
        matches!(self, Self::NoJoin(..) | Self::Escapes(..))
    }
}

/// The reason for a subtyping that typing asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Demand {
    /// A term stands where a type is expected.
    Term,
    /// A type must be within a quantifier's bound.
    Bound,
    /// A parameter's annotation must take in the domain that is expected.
    Parameter,
}

/// What a term is used as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// It is applied to a term.
    Function,
    /// It is applied to a type.
    Polymorphic,
    /// It is projected.
    Record,
    /// It is unpacked.
    Package,
}
