//! From the syntax tree to the types and untyped terms that the intersection and inference systems share.

mod terms;
mod types;

pub(super) use terms::{Defs, Marked, term, term_as_answer, term_under};
pub(super) use types::{TypeLowering, ensure_nameable, ty};
