//! Intersection types, with subtyping (λ∧≤) and without (λ∧).
//!
//! ```text
//!                        Γ, x : S ⊢ M : T         Γ ⊢ M : S -> T   Γ ⊢ N : S
//! Γ, x : T ⊢ x : T       ------------------       --------------------------
//!                        Γ ⊢ \x. M : S -> T              Γ ⊢ M N : T
//!
//! Γ ⊢ M : S   Γ ⊢ M : T      Γ ⊢ M : S & T        Γ ⊢ M : S   S <: T
//! ---------------------      -------------        ------------------  (λ∧≤ only)
//!     Γ ⊢ M : S & T            Γ ⊢ M : S              Γ ⊢ M : T
//! ```
//!
//! A [`Context`] answers the questions. `types` interns types and compares them, `check` judges
//! terms, and `search` finds them. The last two share only `types`, and the checker confirms every
//! term that leaves this module.

mod check;
mod context;
mod holes;
mod judgement;
mod normal;
mod reasons;
mod search;
mod steps;
#[cfg(test)]
mod tests;
mod types;

pub use check::{Annotations, Fault, HoleRow, TypeError};
pub use context::{Context, Inhabitants};
pub use holes::Filling;
pub use judgement::Judgement;
pub use normal::{is_normal, normal_form};
pub use reasons::Remark;
pub use search::Count;
pub use steps::Refinement;
pub use types::{Cover, Coverage};

/// Which of the two systems is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// λ∧≤: a term has every supertype of its types.
    Subtyping,
    /// λ∧: a term has only the conjuncts of its types, and atoms are not ordered.
    Plain,
}
