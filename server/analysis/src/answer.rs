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
    let (nesting, height) = extent(text);
    let is_too_tall = || {
        let statement =
            cx.item.question().map_or("goal Top", |question| cx.text(question.statement));
        let file = itype_syntax::parse_in(cx.item.system, &format!("{statement} = {text}"));
        !file.errors.is_empty() || file.items.iter().any(|item| !item.errors.is_empty())
    };
    if nesting > MAX_NESTING || (height > MAX_HEIGHT as usize && is_too_tall()) {
        let leaves = text
            .split(|c: char| !c.is_alphanumeric() && c != '_')
            .filter(|word| !word.is_empty())
            .count();
        return Value::TooLarge(2 * leaves as u64 - 1);
    }
    value
}

/// The nesting of brackets in printed text, and a bound on its height: each arrow, binder and
/// argument comes with a space or a dot.
fn extent(text: &str) -> (usize, usize) {
    let mut open = Vec::new();
    let (mut nesting, mut own, mut tallest_inside) = (0, 1, 0);
    for byte in text.bytes() {
        match byte {
            b' ' | b'.' => own += 1,
            b'(' | b'[' | b'{' => {
                open.push((own, tallest_inside));
                (nesting, own, tallest_inside) = (nesting.max(open.len()), 1, 0);
            }
            b')' | b']' | b'}' => {
                let (outer, beside) = open.pop().unwrap_or_default();
                (own, tallest_inside) = (outer, usize::max(beside, own + tallest_inside));
            }
            _ => {}
        }
    }
    (nesting, own + tallest_inside)
}
