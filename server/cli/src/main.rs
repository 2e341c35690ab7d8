//! The `itype` command.

fn main() {}
