//! The language server.

mod disk;

pub use disk::Disk;
