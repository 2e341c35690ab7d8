//! End-to-end tests of the `itype` binary.

#![allow(clippy::unwrap_used, reason = "a helper of a test fails the test")]

mod command;
mod conformance;
mod imports;
mod limits;
mod list;
mod log;
mod lsp;
mod output;
mod saved_files;
mod support;
mod teaching;
mod terminal;
