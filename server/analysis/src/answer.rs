//! Computed answers as text that can be pasted back.

use itype_syntax::ast::Verdict;
use itype_syntax::{MAX_HEIGHT, MAX_NESTING};

use crate::prose::grouped;
use crate::system::{Cx, Value};

/// Says that `what`, of `size` nodes, can't be an answer.
pub(crate) fn too_large(what: &str, size: u64) -> String {
    let nodes = if size == u64::MAX { "more than 10^19".to_owned() } else { grouped(size) };
    format!("{what} has {nodes} nodes, and is too large or too deep to write in a file")
}

/// The value as it is written after `=`. A variable named like a verdict goes in parentheses.
pub(crate) fn source_text(keyword: &str, value: Value) -> String {
    match value {
        Value::Verdict(verdict) => verdict.as_str().to_owned(),
        Value::TooLarge(_) => Verdict::Inhabited.as_str().to_owned(),
        Value::Text(text)
            if Verdict::answering(keyword).iter().any(|verdict| verdict.as_str() == text) =>
        {
            format!("({text})")
        }
        Value::Text(text) | Value::Number(text) => text,
    }
}

/// Text that the parser would refuse as too deep counts as too large: any answer can be pasted back.
pub(crate) fn within_limits(cx: &Cx<'_>, value: Value) -> Value {
    let Value::Text(text) = &value else { return value };
    let depths = text.bytes().scan(0_usize, |depth, byte| {
        *depth = (*depth + usize::from(b"([{".contains(&byte)))
            .saturating_sub(usize::from(b")]}".contains(&byte)));
        Some(*depth)
    });
    let is_too_tall = || {
        let statement =
            cx.item.question().map_or("goal Top", |question| cx.text(question.statement));
        let file = itype_syntax::parse_in(cx.item.system, &format!("{statement} = {text}"));
        !file.errors.is_empty() || file.items.iter().any(|item| !item.errors.is_empty())
    };
    // Each level of height takes two bytes at least.
    if depths.max() > Some(MAX_NESTING) || (text.len() > 2 * MAX_HEIGHT as usize && is_too_tall()) {
        let leaves = text
            .split(|c: char| !c.is_alphanumeric() && c != '_')
            .filter(|word| !word.is_empty())
            .count();
        return Value::TooLarge(2 * leaves as u64 - 1);
    }
    value
}
