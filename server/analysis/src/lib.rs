//! Tree to answers.

pub mod render;
