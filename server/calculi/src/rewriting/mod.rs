//! Reduction one step at a time.

mod strategy;

pub use strategy::Strategy;
