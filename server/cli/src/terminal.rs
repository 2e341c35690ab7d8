//! Text for a terminal. What comes from a file or from its name must not steer it.

use std::io::{self, Write};

use anstream::AutoStream;
pub(crate) use itype_exercises::report::printable;

/// As [`printable`], but line feeds and tabs stay.
pub(crate) fn printable_lines(text: &str) -> String {
    if !text.contains('\n') && !text.contains('\t') {
        return printable(text);
    }
    let line = |line: &str| line.split('\t').map(printable).collect::<Vec<_>>().join("\t");
    text.split('\n').map(line).collect::<Vec<_>>().join("\n")
}

/// Standard output. The classic console of Windows prints escapes as text, so this turns on its
/// support for them, or else translates them. Anywhere else bytes pass unchanged.
pub(crate) fn standard_output() -> impl Write {
    AutoStream::always(io::stdout())
}

/// Writes to standard error.
pub(crate) fn say(text: &str) {
    say_styled(&printable_lines(text));
}

/// Writes text whose only escapes are our own colours to standard error. If that fails, there is
/// nowhere left to say so.
pub(crate) fn say_styled(text: &str) {
    drop(AutoStream::always(io::stderr()).write_all(text.as_bytes()));
}
