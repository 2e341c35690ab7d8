//! Untyped λ-terms, which the intersection, rank-2 and ML systems type, and the others erase to.

mod term;

pub use term::{Form, Literal, Term};
