//! Answers that list each member of a set once, in any order.

use itype_syntax::{Span, ast};

use crate::{Code, Diagnostic};

/// The first thing that is wrong with a list.
pub(super) enum Fault {
    /// The entry at this position is no member.
    Stranger(usize),
    /// The entry at the first position is that at the second again.
    Repeat(usize, usize),
    /// The member with this number is not listed.
    Missing(usize),
}

/// `found` tells for each entry which of the `members` it is.
pub(super) fn compare(found: &[Option<usize>], members: usize) -> Option<Fault> {
    let mut listed_at = vec![None; members];
    for (position, member) in found.iter().enumerate() {
        let Some(member) = *member else { return Some(Fault::Stranger(position)) };
        if let Some(first) = listed_at[member].replace(position) {
            return Some(Fault::Repeat(position, first));
        }
    }
    listed_at.iter().position(Option::is_none).map(Fault::Missing)
}

pub(super) fn repeated(entry: &ast::Term, first: &ast::Term) -> Diagnostic {
    Diagnostic::new(Code::WrongAnswer, entry.span, "this is listed twice")
        .label(first.span, "it is here too")
}

/// The list at `span` lacks the `member`, which is a `noun`.
pub(super) fn missing(noun: &str, span: Span, member: &str) -> Diagnostic {
    Diagnostic::new(Code::WrongAnswer, span, format!("a {noun} is missing"))
        .spoiler(format!("one is `{member}`"))
}
