//! What version 0.1.0 offered under another name or in another form. The rest of the crate calls
//! on it only to keep a deprecated field filled in.

pub(crate) mod explicit;
pub(crate) mod inference;
pub(crate) mod intersection;

use crate::lambda::Term;

/// The earlier name of [`explicit`](crate::explicit).
#[deprecated(note = "use `explicit`")]
pub mod quantified {
    pub use crate::explicit::*;
}

/// The earlier name of [`inference`](crate::inference).
#[deprecated(note = "use `inference`")]
pub mod subtypes {
    pub use crate::inference::*;
}

impl Term {
    /// The earlier name of [`Term::loose_index_range`].
    #[deprecated(note = "use `loose_index_range`")]
    pub fn reach(&self) -> u32 {
        self.loose_index_range()
    }
}
