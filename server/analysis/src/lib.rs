//! Tree to answers.
