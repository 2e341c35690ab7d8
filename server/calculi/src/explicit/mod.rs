//! What [`fsub`] and [`fomega`] share: explicitly typed terms, types with binders, the search for
//! terms, and the [`kernel`] that checks what it finds.
//!
//! Types come in two representations. A [`Type`] is an immutable shared graph that belongs to no
//! question, so declarations and proofs keep those. A [`Ty`] is a number in the [`Store`] of one
//! question, which takes in a declaration's graph only as far as the question looks into it.
//!
//! Bound variables are de Bruijn indices, counted apart for types and for terms. A checker that goes
//! under a type binder and needs to know the variable puts a [`Variable`] in its place.
//!
//! This asks for a term of type `forall X. X -> X`, reads the proof of its typing, and replays it:
//!
//! ```
//! use itype_calculi::Budget;
//! use itype_calculi::explicit::fsub::{Fsub, Rule, Rules};
//! use itype_calculi::explicit::kernel::FsubKernel;
//! use itype_calculi::explicit::{Binder, Completion, Expr, Form, Term, Type, complete};
//!
//! let x = Type::from(Form::Bound(0));
//! let body = Form::Arrow(x.clone(), x).into();
//! let goal = Type::from(Form::Binder(Binder::Forall, "X".into(), Form::Top.into(), body));
//!
//! let (rules, budget) = (Rules { full: false, bot: false }, Budget::default());
//! let mut fsub = Fsub::new(rules, &budget);
//! let goal = fsub.store.import(&goal)?;
//! let hole = Term::new(Expr::Hole, None);
//! let Ok(Completion::Found(term, _)) = complete(&mut fsub, &[], &hole, goal) else { panic!() };
//!
//! let proof = fsub.prove(&term, goal).expect("the term has that type");
//! let lines: Vec<_> = proof.lines().iter().map(|it| (it.rule, it.conclusion.to_string())).collect();
//! assert_eq!(lines[0], (Rule::TaVar, "X <: Top, x : X |- x : X".into()));
//! assert_eq!(lines[2], (Rule::TaTAbs, r"|- /\X. \x : X. x : forall X. X -> X".into()));
//! assert!(proof.replay(&mut FsubKernel::new(rules, &budget))?.is_ok());
//! # Ok::<(), itype_calculi::GaveUp>(())
//! ```

pub mod fomega;
pub mod fsub;
pub mod kernel;

mod annotate;
mod certify;
mod checker;
mod compare;
mod complete;
mod convert;
mod erase;
mod erasure_key;
mod eval;
mod inhabitants;
mod judgement;
mod machine;
mod premise_selection;
mod print;
mod print_judgement;
mod print_term;
mod proof_writer;
mod reduction;
mod scope;
mod search;
mod store;
mod substitute;
mod term_substitution;
mod terms;
#[cfg(test)]
pub(crate) mod testing;
mod traversal;
mod types;
mod unknowns;

#[allow(deprecated, reason = "this is where the old paths are offered")]
pub use crate::deprecated::explicit::{Unerasable, erase};
pub use annotate::{Annotated, Constants, Discrepancy, Obstacle, annotate, discrepancy};
pub use checker::{Calculus, Checker};
pub use complete::{CertifiedCompletion, Completion, Filling, complete, complete_and_certify};
pub(crate) use complete::{Verdict, by_unification, in_turns, refute};
pub use erase::{ErasureError, ImpureConstruct, try_erase};
pub use inhabitants::{alternatives, list_completions};
pub use judgement::{Context, Judgement, Statement};
pub use premise_selection::select_premises;
pub use print_judgement::JudgementText;
pub use reduction::Typed;
pub use scope::{Fact, Failure, Hole, Judged, Notes, Scope, Subject};
pub(crate) use search::Style;
pub use search::{Emptiness, result_atoms};
pub use store::{Store, Ty};
pub(crate) use terms::Part;
pub use terms::{Binding, Expr, Global, Primitive, Term};
pub(crate) use traversal::{Traversal, TraversalState};
pub use types::{Binder, Declared, Form, Type, Variable};
