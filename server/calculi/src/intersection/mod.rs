//! Intersection types: without subtyping (λ∧), with it (λ∧≤), and with `Top` and constructors too
//! (BCD). A [`Context`] answers the questions.
//!
//! ```
//! use itype_calculi::intersection::{Context, Inhabitation, Mode};
//! use itype_calculi::{AtomOrder, Budget, RuleName};
//!
//! let (order, budget) = (AtomOrder::default(), Budget::default());
//! let mut context = Context::new(Mode::Subtyping, &order, &[], &budget);
//!
//! let goal = "a & (a -> b) -> b".parse()?;
//! let Inhabitation::Inhabited { term, .. } = context.decide(&goal)? else { panic!("it is empty") };
//! assert_eq!(term.to_string(), r"\x. x x");
//!
//! let proof = context.prove_typing(&term, &goal)?.expect("the term has the type");
//! let rules: Vec<_> = proof.lines().iter().map(|line| line.rule.name()).collect();
//! assert_eq!(rules, ["Ax", "&E", "Ax", "&E", "->E", "->I"]);
//! assert_eq!(proof.lines()[1].conclusion.print(&[], &budget)?, "x : a & (a -> b) |- x : a -> b");
//!
//! let peirce = context.decide(&"((a -> b) -> a) -> a".parse()?)?;
//! assert!(matches!(peirce, Inhabitation::Empty { is_certified: true }));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | module | job |
//! | --- | --- |
//! | [`rules`] | The rules and their judgements, to be read beside the paper. |
//! | [`kernel`] | Checks proofs and refutations against the rules. It uses none of the modules below. |
//! | `types`, `normal` | Interned types, subtyping and normal forms. |
//! | `check` | Judges terms, and writes their proofs. |
//! | `eta_rule` | Rewrites a proof in λ∧≤ as one in λ∧η. |
//! | `infer` | Finds a typing of a term, or shows that it has none. |
//! | `search` | Finds terms, or writes a refutation. |
//! | `propositional` | Hands a goal without `&` to the prover of simple types. |
//! | `holes`, `steps` | Fill the holes of a term together, or offer a next step for one. |
//! | [`premise_selection`] | Leaves out the assumptions that a goal can't use. |
//! | `certify` | Hands what the search has found to the kernel. |
//! | [`algorithm`] | Follows the algorithm of the papers, task by task. |
//! | [`reasons`] | Says in a few lines why a goal is empty. |

pub mod algorithm;
mod certify;
mod check;
mod context;
mod eta_rule;
mod holes;
mod infer;
pub mod kernel;
mod normal;
#[cfg(test)]
mod planted;
pub mod premise_selection;
mod print;
mod propositional;
pub mod reasons;
pub mod rules;
mod search;
mod steps;
#[cfg(test)]
mod tests;
mod types;

pub use check::{Annotations, Fault, HoleRow, TypeError};
pub use context::{Context, Inhabitants, Inhabitation};
pub use holes::Filling;
pub use infer::{OpenTyping, TreeCoverage, Untypable};
pub use normal::{is_normal, normal_form};
pub use search::Count;
pub use steps::Refinement;
pub use types::{Cover, Coverage};

#[allow(deprecated, reason = "this is where the old forms are offered")]
pub use crate::deprecated::intersection::{Judgement, Remark};

/// Which of the systems is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// λ∧≤: a term has every supertype of its types.
    Subtyping,
    /// λ∧: a term has only the conjuncts of its types, and atoms are not ordered.
    Plain,
    /// The system of Barendregt, Coppo and Dezani: λ∧≤ where every term has `Top`. Only here may a
    /// type have `Top` or a constructor.
    Bcd,
}

impl Mode {
    /// Whether a term has every supertype of its types.
    pub fn has_subtyping(self) -> bool {
        self != Self::Plain
    }
}

/// The terms that count as inhabitants.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Terms {
    /// All λ-terms.
    #[default]
    Lambda,
    /// Those that only apply assumptions to each other, as in combinatory logic.
    Applicative,
}
