//! Sheets, handouts, grades and new exercises, all from one master file.
//!
//! Nothing here decides mathematics or touches a file. Each job writes source text, and asks the
//! analysis about it, so that the grader and the student's editor can't disagree.
//!
//! ```
//! use std::collections::BTreeMap;
//! use std::path::Path;
//!
//! use itype_exercises::{Edition, Grader, Master, Medium, Submission};
//!
//! // The master's open exercises are solved when it is read.
//! let text = "@exercise self\ngoal a & (a -> b) -> b\n";
//! let master = Master::new(Path::new("week1.itype"), text, &BTreeMap::new()).expect("it is sound");
//!
//! let sheet = master.sheet(&Edition::default());
//! let files = vec![Ok(sheet.replace('?', r"\f. f f"))];
//! let submission = Submission { path: "week1.itype".into(), files, student: None };
//! assert_eq!(Grader::new(&master).grade(submission).score(), 1.0);
//!
//! // The handout with the solutions has the derivation of each.
//! let solutions = Edition { solutions: true, student: None };
//! assert!(master.handout(&solutions, Medium::Latex).contains(r"\begin{prooftree}"));
//! ```

mod grade;
mod handout;
mod master;
mod sheet;
mod variant;

pub mod class;
pub mod generate;
pub mod report;

pub use grade::{Grade, Grader, Mark, Standing, Submission};
pub use handout::{Handout, Medium, Wording, WordingError};
pub use master::{Master, Refusal};
pub use sheet::Edition;
pub use variant::Student;

use std::collections::BTreeMap;

use itype_analysis::{Document, Settings};

/// `text` as a document that can import nothing.
fn standalone_document(text: String) -> Document {
    Document::new("", text, &BTreeMap::new(), &Settings::default())
}
