//! Computed answers as text that can be pasted back.

use std::path::PathBuf;

use itype_syntax::ast::{QueryKind, Verdict};
use itype_syntax::{MAX_HEIGHT, MAX_NESTING, Span, letters, parse_in};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::prose::grouped;
use crate::system::{ItemCtx, Value};
use crate::{Edit, Source, Target};

/// Says that `what`, of `size` nodes, can't be an answer.
pub(crate) fn too_large(what: &str, size: u64) -> String {
    let nodes = if size == u64::MAX { "more than 10^19".to_owned() } else { grouped(size) };
    format!("{what} has {nodes} nodes, and is too large or too deep to write in a file")
}

/// The value as it is written after `=`. A variable named like a verdict goes in parentheses.
pub(crate) fn source_text(query: QueryKind, value: Value) -> String {
    match value {
        Value::Verdict(verdict) => verdict.as_str().to_owned(),
        Value::TooLarge(_) => Verdict::Inhabited.as_str().to_owned(),
        Value::Text(text) if query.verdict(&text).is_some() => {
            format!("({text})")
        }
        Value::Text(text) | Value::Number(text) => text,
    }
}

/// Text that the parser would refuse as too deep counts as too large: any answer can be pasted back.
pub(crate) fn within_limits(cx: &ItemCtx<'_>, value: Value) -> Value {
    let Value::Text(text) = value else { return value };
    let text = with_readable_binders(cx, text);
    if text.len() < MAX_NESTING.min(MAX_HEIGHT as usize) {
        return Value::Text(text);
    }
    let (nesting, height) = extent(&text);
    let is_too_tall = || {
        let file = as_answer(cx, &text).tree;
        !file.errors.is_empty() || file.items.iter().any(|item| !item.errors.is_empty())
    };
    if nesting > MAX_NESTING || (height > MAX_HEIGHT as usize && is_too_tall()) {
        let leaves = text
            .split(|c: char| !c.is_alphanumeric() && c != '_')
            .filter(|word| !word.is_empty())
            .count();
        return Value::TooLarge(2 * leaves as u64 - 1);
    }
    Value::Text(text)
}

/// A file of one question, the item's own if it is one, that ends in the answer `text`.
fn as_answer(cx: &ItemCtx<'_>, text: &str) -> Source {
    let statement = cx.item.question().map_or("goal Top", |question| cx.text(question.statement));
    let text = format!("{statement} = {text}");
    Source { path: PathBuf::new(), tree: parse_in(cx.item.system, &text), text }
}

/// `text`, with one letter for each binder that `option names = letters` would split. Such a name
/// comes from a `let`, or from a declaration that was made without the option.
pub(crate) fn with_readable_binders(cx: &ItemCtx<'_>, text: String) -> String {
    if !cx.scope.splits_names {
        return text;
    }
    let source = as_answer(cx, &text);
    let [item] = &source.tree.items[..] else { return text };
    let answer = Span::new(source.text.len() - text.len(), source.text.len());
    let names = cx.document.scopes.resolve(cx.scope, &source, item, true).references;
    let in_use: FxHashSet<&str> = names.iter().flat_map(|name| letters(&name.name)).collect();
    let (mut renamed, mut next_number) = (FxHashMap::default(), FxHashMap::default());
    let mut edits = Vec::new();
    for name in names.iter().filter(|name| answer.covers(name.span)) {
        if !matches!(name.target, Target::Local(_)) || letters(&name.name).nth(1).is_none() {
            continue;
        }
        let initial = name.name.chars().find(|c| c.is_alphabetic()).unwrap_or('x');
        let short = renamed.entry((name.namespace, &name.name)).or_insert_with(|| {
            let numbers = next_number.entry(initial).or_insert(0_usize..);
            let mut candidates =
                numbers.map(|n| if n == 0 { initial.into() } else { format!("{initial}{n}") });
            candidates.find(|short| {
                !in_use.contains(short.as_str()) && !cx.is_taken(name.namespace, short)
            })
        });
        edits.extend(short.iter().map(|short| Edit::new(name.span, short)));
    }
    edits.sort_by_key(|edit| edit.span);
    Edit::apply(&edits, &source.text, answer)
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
