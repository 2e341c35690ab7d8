//! Text to tree: the lexer, the parser and the formatter of the itype language.
//!
//! Parsing never fails. It gives a [`File`] with errors in it, and a broken item costs only that
//! item. The parser reads every construct of every system, and takes from `system` only which words
//! are keywords. It checks nothing: names and what a system lacks are for the analysis.
//!
//! ```
//! use itype_syntax::ast::{Query, QueryKind, TypeForm};
//! use itype_syntax::{Style, format, parse};
//!
//! let text = "#normal a->b&c";
//! let file = parse(text);
//! let query = &file.items[0].question().expect("the item is a question").query;
//! assert_eq!(query.kind(), QueryKind::Normal);
//!
//! let Query::Normal(ty) = query else { panic!("the kind says so") };
//! let TypeForm::Arrow(_, _, result) = ty.form() else { panic!("`&` binds tighter than `->`") };
//! assert_eq!(&text[result.span], "b&c");
//!
//! assert_eq!(format(text, Some(Style::Unicode)), "#normal a → b ∧ c\n");
//! ```

mod compound;
mod error;
mod format;
mod items;
mod latex;
mod lexer;
mod misspelt;
mod notations;
mod parser;
mod reuse;
mod span;
mod style;
mod system;
mod token;

pub mod ast;

pub use error::{ErrorKind, SyntaxError};
pub use format::format;
pub use items::{File, parse, parse_in, parse_item, parse_reusing};
pub use latex::LATEX_SYMBOLS;
pub use lexer::{Lexed, is_name, letters, lex, normalise_name};
pub use misspelt::meant_keyword;
pub use parser::answer_sign;
pub use span::{Lines, Span};
pub use style::Style;
pub use system::SystemName;
pub use token::{Token, TokenKind};

/// The most bytes in a file.
pub const MAX_FILE_BYTES: usize = 16 << 20;
/// The most brackets that may be open at once.
pub const MAX_NESTING: usize = 10_000;
/// The most arrows, binders and arguments on one path from the root of a type or term.
pub const MAX_HEIGHT: u32 = 100_000;
/// The most errors of syntax and of names in a file.
pub const MAX_ERRORS: usize = 10_000;
