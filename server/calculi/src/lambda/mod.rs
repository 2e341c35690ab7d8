//! Untyped λ-terms, which the intersection, rank-2 and ML systems type, and the others erase to.
//!
//! [`normalise`] goes straight to the normal form. [`redexes`] and [`contract`] take single steps:
//!
//! ```
//! use itype_calculi::Budget;
//! use itype_calculi::lambda::{Term, contract, normalise, redexes};
//!
//! let budget = Budget::default();
//! let start: Term = r"(\x. f x x) (let y = a in y)".parse()?;
//!
//! let (mut term, mut steps) = (start.clone(), Vec::new());
//! while let Some(leftmost) = redexes(&term.clone(), &budget).next() {
//!     term = contract(&term, &leftmost?.position, &budget)?.expect("a redex stands there");
//!     steps.push(term.to_string());
//! }
//! assert_eq!(steps, ["f (let y = a in y) (let y = a in y)", "f a (let y = a in y)", "f a a"]);
//! assert_eq!(normalise(&start, &budget)?.to_string(), "f a a");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod annotation;
mod constant;
mod equal;
mod eta;
mod lets;
mod memo;
mod normalise;
mod print;
mod reduce;
mod ski;
mod substitute;
mod term;
#[cfg(test)]
pub(crate) mod testing;

pub use annotation::Annotation;
pub use constant::{Case, Constant};
pub use equal::equal_up_to_renaming;
pub(crate) use eta::eta_normal_form;
pub use lets::lets_to_redexes;
pub(crate) use memo::Memo;
pub use normalise::normalise;
pub use print::Printer;
pub use reduce::{Branch, Redex, contract, redexes};
pub use ski::{SkiMismatch, ski, ski_mismatch};
pub use term::{Form, Literal, Term};
