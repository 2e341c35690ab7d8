//! From the syntax tree to the types and untyped terms that the intersection and inference systems share.

mod terms;
mod types;

pub(crate) use terms::{Defs, Marked, print, term, term_as_answer, term_under};
pub(crate) use types::{TypeLowering, ensure_are_no_aliases, ensure_nameable, ty};
