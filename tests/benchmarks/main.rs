//! Benchmarks of the `itype` binary.

fn main() {}
