//! Bounded quantification.
