//! The formatter.
//!
//! It never adds, drops or moves a token or a comment: it chooses only how symbols are spelt and
//! what lies between them, and so can't change what a file means. Its choices depend on nothing
//! that it changes, so a second run changes nothing.

mod answers;
mod comments;
mod layout;
mod print;

use crate::misspelt::misspelt_keywords;
use crate::{Lines, MAX_FILE_BYTES, Style, lex, parse};

/// The columns that a line should fit in.
const WIDTH: usize = 100;
/// One level of indentation.
const STEP: usize = 2;
/// The deepest indentation. With no cap, deep nesting would give an output of quadratic size.
const MAX_INDENT: usize = 48;

/// `text` laid out afresh, with symbols in `style`, or else each item in the style that it has.
///
/// An item with a syntax error stays as it is. So does a whole text that is refused as a file, that
/// would outgrow one, or in which a name like `Goal` would come to start a line and pass for a keyword.
pub fn format(text: &str, style: Option<Style>) -> String {
    let file = parse(text);
    let is_refused = file.tokens.is_empty() && file.comments.is_empty() && !file.errors.is_empty();
    if is_refused {
        return text.to_owned();
    }
    let mark = if text.starts_with('\u{feff}') { "\u{feff}" } else { "" };
    let lines = print::print(&layout::Layout::of(text, &file, style));
    let lines = lines.replace("\r\n", "\n").replace('\r', "\n");
    let formatted = mark.to_owned() + &lines.replace('\n', Lines::ending_of(text));
    let is_safe = formatted.len() <= MAX_FILE_BYTES
        && misspelt_keywords(&formatted, &lex(&formatted).tokens)
            == misspelt_keywords(text, &lex(text).tokens);
    if is_safe { formatted } else { text.to_owned() }
}
