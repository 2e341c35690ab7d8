//! What can be wrong with a type or a term.

use crate::Name;
use crate::explicit::Ty;

/// What is wrong with the marked type or term.
#[derive(Debug)]
pub enum Problem {
    /// A type has the first kind where the second is needed.
    WrongKind(Ty, Ty),
    /// A type of kind `*` is applied.
    NotAnOperator,
    /// A type would need a kind that contains itself.
    InfiniteKind,
    /// A term with the conjuncts of the first type is asked for the second.
    Lacks(Ty, Ty),
    /// A term of this type, which has no arrow among its conjuncts, is applied to a term.
    NotAFunction(Ty),
    /// A term of this type, which has no `forall` among its conjuncts, is applied to a type.
    NotPolymorphic(Ty),
    /// An argument of this type has none of these domains.
    NoOverload(Ty, Vec<Ty>),
    /// A parameter is annotated with these types, but this arrow type is asked of its function.
    WrongParameter(Vec<Ty>, Ty),
    /// A parameter has no annotation, or a variable no declaration.
    Untyped(Name),
}
