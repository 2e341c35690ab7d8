//! Type inference with subtypes, after T. Łukaszewicz: two systems of rank-2 intersections, and ML.
//!
//! Subtyping is structural over a finite order of atoms. Figures and theorems are those of his
//! thesis.
//!
//! ```
//! use itype_calculi::inference::{Context, INT, REAL, System};
//! use itype_calculi::{AtomOrder, Budget, RuleName};
//!
//! let (order, budget) = (AtomOrder::new([(INT, REAL)]), Budget::default());
//! let context = Context::new(System::Rank2, &order, &[], &budget);
//!
//! let term = r"\x. x x".parse()?;
//! let typing = context.infer(&term)?.expect("it is typable");
//! assert_eq!(typing.to_string(), "a & (a -> b) -> b");
//!
//! let proof = context.prove(&term, &typing)?.expect("it has that type");
//! let rules: Vec<&str> = proof.lines().iter().map(|line| line.rule.name()).collect();
//! assert_eq!(rules, ["Var", "Var", "App", "Abs"]);
//! let application = proof.lines()[2].conclusion.print(&[], &budget)?;
//! assert_eq!(application, "x : a & (a -> b) |- x x : b");
//! assert!(context.kernel().accepts(&proof, &term, &typing)?);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | modules | job |
//! | --- | --- |
//! | [`rules`], `grammar`, `scheme` | What the three systems are. |
//! | `kernel` | Checks proofs against the rules, and trusts none of the modules below. |
//! | `infer`, `subsumption`, `hypotheses` | The questions: which type a term has, and whether it has a given one. |
//! | `conditions` | The question whether given constraints have a solution. |
//! | `generator`, `rank2`, `ml` | A term gives constraints. |
//! | `solve`, on `store`, `atoms` and `constraint` | Decides them. |
//! | `simplify`, `conjuncts`, `export` | Make the type readable. |
//! | `explain`, `error` | Trace a clash back to the subterms behind it. |
//! | `elaborate`, `prove`, `witness`, `print` | Turn a solution into a proof. |
//! | `goal`, `instances`, `skolemise`, `emptiness`, `list` | Inhabitation, by the intersection search. |
//! | `gamma`, `unsolved` | The thesis's translations, and its constraints before solving. |

mod atoms;
mod conditions;
mod conjuncts;
mod constraint;
mod elaborate;
mod elaboration;
mod emptiness;
mod error;
mod explain;
mod export;
mod gamma;
mod generator;
mod goal;
mod grammar;
mod hypotheses;
mod infer;
mod instances;
mod kernel;
mod list;
mod ml;
pub(crate) mod print;
mod prove;
mod rank2;
pub mod rules;
mod scheme;
mod simplify;
mod skolemise;
mod solve;
mod store;
mod subsumption;
mod system_f;
#[cfg(test)]
mod tests;
mod unsolved;
mod witness;

use std::fmt;

pub use conditions::Condition;
pub use elaboration::{Elaboration, Typed};
pub use error::{Link, Role, TypeError, TypeErrorKind};
pub use gamma::{gamma, to_let};
pub use goal::{Monomorphised, Searched};
pub use grammar::Sort;
pub use infer::Judged;
pub use kernel::{Flaw, InferenceKernel};
pub use scheme::{Scheme, Typing};
pub use skolemise::Skolemised;
pub use unsolved::UnsolvedConstraints;

#[allow(deprecated, reason = "this is where the old names are offered")]
pub use crate::deprecated::inference::*;
use crate::{AtomOrder, Budget, Name};

/// The type of `7`. The caller's order must put it below [`REAL`].
pub const INT: Name = Name::new_inline("Int");
/// The type of `7.0`.
pub const REAL: Name = Name::new_inline("Real");

/// Which rules apply.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum System {
    /// I_c, figure 3.3: rank-2 intersections, with subsumption.
    Rank2,
    /// I_c^s, figure 3.1: the same, with subtyping only at names and numbers.
    Rank2Directed,
    /// ML_c^s, figure 4.1: `let` and constrained schemes.
    Ml,
}

/// Where a question is asked. Its terms have no loose indices.
///
/// In the rank-2 systems an assumption is an intersection of simple types, and a term's type has
/// such intersections only to the left of its outer arrows. In `ml` every type is simple.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    /// The rules.
    pub system: System,
    /// The order of atoms.
    pub order: &'a AtomOrder,
    /// The names that have a type. Each costs a little, so leave out those that can't matter.
    pub assumptions: &'a [(Name, Scheme)],
    /// Whether a type has this name already, so that a new variable should not get it.
    pub is_declared: &'a dyn Fn(&str) -> bool,
    /// What the question may spend.
    pub budget: &'a Budget,
}

impl<'a> Context<'a> {
    /// A context in which no type is declared but those of `order` and `assumptions`.
    pub fn new(
        system: System,
        order: &'a AtomOrder,
        assumptions: &'a [(Name, Scheme)],
        budget: &'a Budget,
    ) -> Self {
        Self { system, order, assumptions, is_declared: &|_| false, budget }
    }
}

impl fmt::Debug for Context<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Context")
            .field("system", &self.system)
            .field("order", self.order)
            .field("assumptions", &self.assumptions)
            .finish_non_exhaustive()
    }
}
