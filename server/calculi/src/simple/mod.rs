//! The simply typed λ-calculus with products and sums, and Hindley-Milner polymorphism on top of it.

mod annotations;
mod constraints;
mod context;
mod elaboration;
mod error;
mod export;
mod generate;
mod infer;
mod kernel;
mod levels;
mod print;
mod prove;
pub mod rules;
mod scheme;
mod scope;
mod solve;
mod store;
mod subterms;
mod types;
mod unification_steps;
mod unify;

pub use constraints::{Constraint, Constraints};
pub use context::Context;
pub use elaboration::Role;
pub use error::{Conflict, Mismatch, TypeError};
pub use infer::NotPrincipal;
pub use kernel::{Connective, Flaw, SimpleKernel};
pub use prove::certify_term;
pub use rules::System;
pub use scheme::{Scheme, Typing};
pub use scope::Scope;
pub use subterms::{PartType, Place};
pub use types::{Shape, Type};
pub use unification_steps::{Action, UnificationStep, unification_steps};
pub use unify::{Equations, Substitution, UnifierFault};
