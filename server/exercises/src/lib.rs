//! Sheets, handouts, grades and new exercises, all from one master file.
//!
//! Nothing here decides mathematics or touches a file. Each job writes source text, and asks the
//! analysis about it, so that the grader and the student's editor can't disagree.

mod grade;
mod handout;
mod master;
mod sheet;
mod variant;

pub mod generate;
pub mod report;

pub use grade::{Grade, Grader, Mark, Standing, Submission};
pub use handout::Medium;
pub use master::{Master, Refusal};
pub use sheet::Edition;
pub use variant::Student;

use std::collections::BTreeMap;

use itype_analysis::{Document, Settings};

/// `text` as a document that can import nothing.
fn standalone_document(text: String) -> Document {
    Document::new("", text, &BTreeMap::new(), &Settings::default())
}

/// Points without the noise that binary fractions leave in a sum.
fn rounded(points: f64) -> f64 {
    // Adding zero turns the negative zero of an empty sum into a plain one.
    (points * 1e6).round() / 1e6 + 0.0
}
