//! What the tests and the benchmarks share. It depends on none of the code under test, so an oracle
//! here can't inherit a fault from it.

#![allow(clippy::unwrap_used, reason = "a helper of a test fails the test")]

#[cfg(feature = "connection")]
pub mod connection;
pub mod derivation;
pub mod families;
pub mod literal;
pub mod named;
pub mod polymorphic;
pub mod propositional;
pub mod random;
pub mod sequent;
pub mod tree;
