//! What [`fsub`] and [`fomega`] share: explicitly typed terms, and
//! types with binders.
//!
//! Types come in two representations. A [`Type`] is an immutable shared graph that belongs to no
//! question, so declarations keep those. A [`Ty`] is a number in the [`Store`] of one question,
//! which takes in a declaration's graph only as far as the question looks into it.
//!
//! Bound variables are de Bruijn indices, counted apart for types and for terms. A rule that goes
//! under a type binder and needs to know the variable puts a [`Variable`] in its place.

pub mod fomega;
pub mod fsub;

mod checker;
mod compare;
mod complete;
mod convert;
mod erase;
mod eval;
mod machine;
mod print;
mod print_term;
mod scope;
mod search;
mod store;
mod substitute;
mod terms;
#[cfg(test)]
pub(crate) mod testing;
mod types;

pub use checker::{Calculus, Checker};
pub use complete::{Completion, Filling, complete};
pub use erase::{Unerasable, erase};
pub(crate) use scope::Checkpoint;
pub use scope::{Fact, Failure, Hole, Judged, Notes, Scope, Subject};
pub use search::Emptiness;
pub use store::{Store, Ty};
pub(crate) use terms::Part;
pub use terms::{Binding, Expr, Global, Primitive, Term};
pub use types::{Binder, Declared, Form, Type, Variable};
