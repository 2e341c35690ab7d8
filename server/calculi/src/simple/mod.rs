//! The simply typed λ-calculus with products and sums, and Hindley-Milner polymorphism on top of it.
//!
//! ```
//! use itype_calculi::Budget;
//! use itype_calculi::lambda::Term;
//! use itype_calculi::simple::{Context, Inhabitation, System, Type};
//!
//! let budget = Budget::default();
//! let context = Context::new(System::HindleyMilner, &[], &budget);
//!
//! let term = Term::parse_simple(r"let i = \x. x in (i (), i)")?;
//! let typing = context.infer(&term)?.expect("it is typable");
//! assert_eq!(typing.to_string(), "forall a. Unit * (a -> a)");
//!
//! let goal: Type = "a + not a".parse()?;
//! let Inhabitation::Empty(refutation) = context.inhabit(&goal.into())? else { panic!() };
//! assert_eq!(refutation.minimised(&budget)?.print(100).as_deref(), Some("{} ({a})"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | modules | job |
//! | --- | --- |
//! | [`rules`], `types`, `scheme`, `scope`, `annotations`, `kripke` | What the two systems are, and their models. |
//! | `kernel` | Checks proofs and countermodels, and trusts none of the modules below. |
//! | `store`, `levels`, `export` | Unification and generalisation on a graph, and the way back to types. |
//! | `generate`, `elaboration`, `solve` | A term gives equations, which are solved as they come. |
//! | `infer`, `subterms`, `unify`, on a `context` | The questions about terms and about equations. |
//! | `error`, `constraints`, `unification_steps` | Why an answer is what it is. |
//! | `prove`, `print` | Turn a solution into a proof. |
//! | `prover` | Decides a goal without schemes. |
//! | `goals` | Polymorphic assumptions, holes, and further inhabitants. |
//! | `intersections` | Reads intersections as products. |

mod annotations;
mod constraints;
mod context;
mod elaboration;
mod error;
mod export;
mod generate;
mod goals;
mod infer;
mod intersections;
mod kernel;
mod kripke;
mod levels;
mod print;
mod prove;
mod prover;
pub mod rules;
mod scheme;
mod scope;
mod solve;
mod store;
mod subterms;
#[cfg(test)]
mod tests;
mod types;
mod unification_steps;
mod unify;

pub use annotations::{erase, first_unannotated};
pub use constraints::{Constraint, Constraints};
pub use context::Context;
pub use elaboration::Role;
pub use error::{Conflict, Mismatch, TypeError};
pub use goals::{Choices, Filling, Ground, Hole, Inhabitation, Refinement, Refutation};
pub use infer::NotPrincipal;
pub use intersections::inhabit_with_pairs;
pub use kernel::{Connective, CountermodelFlaw, Flaw, SimpleKernel};
pub use kripke::{KripkeModel, World};
pub use prove::certify_term;
pub use prover::{Decision, decide, is_classically_true};
pub use rules::System;
pub use scheme::{Scheme, Typing};
pub use scope::Scope;
pub use subterms::{PartType, Place};
pub use types::{Shape, Type};
pub use unification_steps::{Action, UnificationStep, unification_steps};
pub use unify::{Equations, Substitution, UnifierFault};
