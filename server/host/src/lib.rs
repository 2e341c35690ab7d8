//! What the command and the language server both need of the machine: its files, and a log.
//!
//! ```
//! use itype_analysis::{Document, Settings};
//! use itype_host::Disk;
//!
//! let text = r#"import "absent.itype""#.to_owned();
//! let document = Document::checked("example.itype", text, &Disk, &Settings::default());
//! assert!(document.diagnostics()[0].message.contains("there is no such file"));
//! ```

mod disk;

pub mod log;

pub use disk::Disk;
