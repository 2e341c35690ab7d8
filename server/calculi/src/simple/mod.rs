//! The simply typed λ-calculus with products and sums, and Hindley-Milner polymorphism on top of it.

mod types;

pub use types::{Shape, Type};
