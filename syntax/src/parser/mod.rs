//! The grammar, in chumsky, over the tokens of one item.
//!
//! Binders and arrows are read in loops, so the parser recurses only where the text really nests,
//! and [`basics::nested`] bounds that.
//!
//! Tokens are first read with shortcuts that skip hopeless rules. Only if that fails are they read
//! again with every rule, to learn what was expected.

mod basics;
mod derivation;
mod expected;
mod explain;
mod extent;
mod item;
mod statements;
mod terms;
mod types;

pub(crate) use basics::Source;
pub use item::answer_sign;
pub(crate) use item::{Grammar, attribute_tokens};
