//! Untyped λ-terms, which most systems type, and the explicitly typed ones erase to.
//!
//! [`normalise`] goes straight to the normal form. For single steps, give [`Untyped`] to a
//! [`Reducer`](crate::rewriting::Reducer).
//!
//! ```
//! use itype_calculi::Budget;
//! use itype_calculi::lambda::{Term, normalise};
//!
//! let term: Term = r"(\x. f x x) (let y = a in y)".parse()?;
//! assert_eq!(normalise(&term, &Budget::default())?.to_string(), "f a a");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod annotation;
mod completions;
mod constant;
mod difference;
mod equal;
mod eta;
mod lets;
mod memo;
mod normalise;
mod notation;
mod print;
mod renaming;
mod rules;
mod sharing;
mod ski;
mod substitute;
pub mod synthesis;
mod term;
#[cfg(test)]
pub(crate) mod testing;

pub use annotation::{Annotation, without_annotations};
pub(crate) use completions::Completions;
pub use constant::{Case, Constant, combinators_as_lambdas};
pub use difference::{Difference, difference};
pub use equal::equal_up_to_renaming;
pub(crate) use eta::eta_normal_form;
pub use lets::lets_to_redexes;
pub(crate) use memo::Memo;
pub use normalise::normalise;
pub use notation::{Notation, bound_names, captured_free_variable, subterms};
pub use print::Printer;
pub use rules::Untyped;
pub(crate) use sharing::with_lets;
pub use ski::{SkiMismatch, ski, ski_mismatch};
pub use term::{Form, Literal, Term};
