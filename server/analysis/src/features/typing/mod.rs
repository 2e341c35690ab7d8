//! Text that is still being typed, or is wrong, read as a term with holes.
//!
//! | file | job |
//! | --- | --- |
//! | `open` | What the tokens so far have opened and not closed. |
//! | `draft` | Closes that, so that the item parses. |
//! | `place` | Puts a hole at the cursor, and finds what it needs. |

mod draft;
mod open;
mod place;

pub(super) use open::OpenConstructs;
