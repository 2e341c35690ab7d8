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

use std::path::Path;

/// A question that is never answered, and takes no memory to speak of meanwhile.
const ENDLESS: &str = "section endless
  option budget = 1000000000000000
  #eval (\\x. x x) (\\x. x x)
end
";

/// The address of a file whose path needs no escapes.
fn uri(path: &Path) -> String {
    format!("file://{}", path.display())
}
