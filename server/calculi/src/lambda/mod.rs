//! Untyped λ-terms, which the intersection, rank-2 and ML systems type, and the others erase to.

mod equal;
mod eta;
mod lets;
mod memo;
mod normalise;
mod print;
mod ski;
mod substitute;
mod term;
#[cfg(test)]
pub(crate) mod testing;

pub use equal::equal_up_to_renaming;
pub(crate) use eta::eta_normal_form;
pub use lets::lets_to_redexes;
pub(crate) use memo::Memo;
pub use normalise::normalise;
pub use print::Printer;
pub use ski::{SkiMismatch, ski, ski_mismatch};
pub use term::{Form, Literal, Term};
