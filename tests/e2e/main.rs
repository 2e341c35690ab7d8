//! End-to-end tests of the `itype` binary.

#![allow(clippy::unwrap_used, reason = "a helper of a test fails the test")]

mod conformance;
mod support;
