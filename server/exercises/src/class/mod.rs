//! From a roster to a gradebook.
//!
//! | file | job |
//! | --- | --- |
//! | `roster`, `columns` | Read the list of students, and tell what each of its columns holds. |
//! | `sender` | Reads who sent a file from the name that Moodle or Canvas gave it. |
//! | `directory` | Finds the students that a name, an address or an ID may mean. |
//! | `gradebook` | Gives each student their grade, or says why that would be a guess. |
//! | `exports` | Writes a gradebook for a reader, a spreadsheet, Moodle or Canvas. |
//! | `file_names` | Makes names for the students' files. |

mod columns;
mod directory;
mod exports;
mod file_names;
mod gradebook;
mod roster;
mod sender;

pub use exports::{Export, ExportError};
pub use file_names::file_stems;
pub use gradebook::{Gradebook, Graded, Origin, Row};
pub use roster::{Person, Roster, RosterError};
pub use sender::Sender;
