//! The kernel, which has the last word on what inference and the searches find.
//!
//! | module | checks |
//! | --- | --- |
//! | `typing` | That a line of a proof follows by its [rule](super::rules). |
//! | `schemes` | That two schemes or judgements are the same, or that one scheme is an instance of another. |
//! | `countermodel` | That a Kripke model forces the assumptions and not the goal. |
//!
//! It reads written types and terms, and knows nothing of unification.

mod countermodel;
mod schemes;
mod typing;

pub use countermodel::CountermodelFlaw;
pub use typing::{Connective, Flaw, SimpleKernel};
