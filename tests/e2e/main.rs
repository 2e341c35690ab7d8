//! End-to-end tests of the `itype` binary.
