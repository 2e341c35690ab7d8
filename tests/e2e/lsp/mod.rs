//! The language server, tested over the protocol.

mod buffer;
mod editor;

mod addresses;
mod clients;
mod features;
mod imports;
mod insertions;
mod positions;
mod random;
mod texts;
mod timing;
mod transport;
mod typing;

use std::path::Path;

/// An answer that is never judged, since it takes the normal form of a term that has none.
const ENDLESS: &str = "section endless
  option budget = 1000000000000000
  #ski (\\x. x x) (\\x. x x) = S
end
";

/// The address of a file whose path needs no escapes.
fn uri(path: &Path) -> String {
    let path = path.display().to_string();
    if cfg!(windows) {
        format!("file:///{}", path.replace('\\', "/"))
    } else {
        format!("file://{path}")
    }
}
