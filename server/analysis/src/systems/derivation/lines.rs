//! Proofs as numbered lines of text, and the edits that put such lines among written ones.

use std::fmt::Write;

use itype_calculi::{Proof, RuleName};
use itype_syntax::Span;
use itype_syntax::ast::{Context, Line};
use rustc_hash::FxHashMap;

use super::judge::citations;
use super::{Printed, Proved, Sequent};
use crate::system::{ItemCtx, SystemResult};
use crate::{Edit, Namespace};

const INDENT: &str = "  ";
/// The rules stand in one column, except on lines whose judgement is wider than this.
const MAX_ALIGNED_WIDTH: usize = 76;

/// A line that has no number yet.
#[derive(Clone)]
pub(crate) struct Step<J = String> {
    pub judgement: J,
    /// `None` for `[?]`.
    pub rule: Option<&'static str>,
    /// The positions of earlier steps.
    pub premises: Vec<usize>,
}

/// The lines that a tree of `proof` shows, each judgement once. `print` gives `None` for one that is
/// too large.
pub(crate) fn steps<J, R: RuleName>(
    cx: &ItemCtx<'_>,
    proof: &Proof<J, R>,
    mut print: impl FnMut(&J) -> SystemResult<Option<Printed>>,
) -> SystemResult<Proved> {
    let lines = proof.lines();
    let shown = |at: usize| {
        let premises = lines[at].premises.iter().filter(|&&it| proof[it].rule.is_shown());
        premises.map(|premise| premise.index())
    };
    let (mut steps, mut known, mut bytes) = (Vec::new(), FxHashMap::default(), 0);
    let mut positions = vec![None; lines.len()];
    // Depth first from the last line, so that each premise stands close above its first use.
    let mut pending = Vec::from_iter(lines.len().checked_sub(1).map(|last| (last, None)));
    while let Some((at, printed)) = pending.pop() {
        let Some(judgement) = printed else {
            if positions[at].is_some() {
                continue;
            }
            let Some(printed) = print(&lines[at].conclusion)? else { return Ok(Proved::TooLarge) };
            let size = printed.after("").len() + 16;
            cx.budget.spend(size / 2)?;
            positions[at] = known.get(&printed).copied();
            if positions[at].is_none() {
                bytes += size;
                if bytes > cx.max_answer_bytes() {
                    return Ok(Proved::TooLarge);
                }
                pending.push((at, Some(printed)));
                pending.extend(shown(at).rev().map(|premise| (premise, None)));
            }
            continue;
        };
        let premises = shown(at).filter_map(|premise| positions[premise]).collect();
        positions[at] = Some(steps.len());
        known.insert(judgement.clone(), steps.len());
        steps.push(Step { judgement, rule: Some(lines[at].rule.name()), premises });
    }
    Ok(Proved::Steps(steps))
}

/// What the context of a new line starts with: that of the line that it helps to prove.
pub(super) struct Start<'a> {
    text: &'a str,
    has_type_variables: bool,
}

impl<'a> Start<'a> {
    pub(super) fn of_statement(cx: &ItemCtx<'_>, sequent: &Sequent<'_>) -> Self {
        let context = cx.item.question().and_then(|question| question.context());
        let text = if context.is_some_and(|it| !it.entries.is_empty()) { ".." } else { "" };
        Self { text, has_type_variables: sequent.count(Namespace::Type) > 0 }
    }

    pub(super) fn of_line(cx: &ItemCtx<'a>, line: &Line, sequent: &Sequent<'_>) -> Self {
        let entries = |context: &Context| {
            let tokens = cx.source.tokens_of(cx.item);
            let turnstile = tokens.partition_point(|token| token.span.end < context.span.end);
            let last = tokens[turnstile - 1].span;
            (last.start >= context.span.start)
                .then(|| cx.text(Span { end: last.end, ..context.span }))
        };
        let text = line.context.as_ref().and_then(entries).unwrap_or_default();
        Self { text, has_type_variables: sequent.count(Namespace::Type) > 0 }
    }

    pub(super) fn before(&self, printed: &Printed) -> String {
        printed.after(if printed.is_typing || self.has_type_variables { self.text } else { "" })
    }

    pub(super) fn before_each(&self, steps: Vec<Step<Printed>>) -> Vec<Step> {
        let whole = |Step { judgement, rule, premises }| Step {
            judgement: self.before(&judgement),
            rule,
            premises,
        };
        steps.into_iter().map(whole).collect()
    }
}

impl Step {
    /// `[->E 1, 2]`, if the first step has the number `first`.
    fn justification(&self, first: usize) -> String {
        let mut text = format!("[{}", self.rule.unwrap_or("?"));
        for (place, premise) in self.premises.iter().enumerate() {
            _ = write!(text, "{} {}", if place > 0 { "," } else { "" }, first + premise);
        }
        text + "]"
    }
}

fn width(number: usize, judgement: &str) -> usize {
    format!("({number}) ").len() + judgement.chars().count()
}

fn column(widths: impl Iterator<Item = usize>) -> usize {
    widths.filter(|&width| width <= MAX_ALIGNED_WIDTH).max().unwrap_or(0)
}

fn padding(width: usize, column: usize) -> String {
    " ".repeat(column.checked_sub(width).map_or(1, |gap| gap + 2))
}

fn line_of(steps: &[Step], at: usize, first: usize, column: usize) -> String {
    let (step, number) = (&steps[at], first + at);
    let gap = padding(width(number, &step.judgement), column);
    format!("({number}) {}{gap}{}", step.judgement, step.justification(first))
}

/// A whole answer. Each line starts after a line break.
pub(super) fn answer_of(steps: &[Step]) -> String {
    let column = column(steps.iter().zip(1..).map(|(step, at)| width(at, &step.judgement)));
    (0..steps.len()).map(|at| format!("\n{INDENT}{}", line_of(steps, at, 1, column))).collect()
}

/// The edits that number `lines` of `text` from 1, unless a citation names no earlier line.
pub(crate) fn renumbering(text: &str, lines: &[Line]) -> Option<Vec<Edit>> {
    expanding(text, lines, &FxHashMap::default())
}

/// The same, with `proofs` for the `[?]` lines at some positions. The last step of each is that line.
pub(super) fn expanding(
    text: &str,
    lines: &[Line],
    proofs: &FxHashMap<usize, Vec<Step>>,
) -> Option<Vec<Edit>> {
    let (cited, _) = citations(lines);
    let inserted = |at: usize| proofs.get(&at).map_or(&[][..], |steps| &steps[..steps.len() - 1]);
    let (mut numbers, mut widths) = (Vec::new(), Vec::new());
    for (at, line) in lines.iter().enumerate() {
        let judgements = inserted(at).iter().map(|step| step.judgement.as_str());
        for judgement in judgements.chain([&text[line.judgement()]]) {
            widths.push(width(widths.len() + 1, judgement));
        }
        numbers.push(widths.len());
    }
    let (column, mut edits) = (column(widths.iter().copied()), Vec::new());
    for (at, line) in lines.iter().enumerate() {
        let (number, new) = (numbers[at], inserted(at));
        let before = text[..line.span.start as usize].trim_end_matches([' ', '\t']);
        let (mut start, indent) = match before.ends_with('\n') {
            true => (String::new(), &text[before.len()..line.span.start as usize]),
            false => (if new.is_empty() { String::new() } else { format!("\n{INDENT}") }, INDENT),
        };
        for step in 0..new.len() {
            _ = write!(start, "{}\n{indent}", line_of(new, step, number - new.len(), column));
        }
        edits.push(Edit::new(line.number.span, format!("{start}({number})")));
        let gap = Span { start: line.judgement().end, end: line.justification.start };
        if !proofs.is_empty() && text[gap].bytes().all(|byte| byte == b' ') {
            edits.push(Edit::new(gap, padding(widths[number - 1], column)));
        }
        if let Some(own) = proofs.get(&at).and_then(|steps| steps.last()) {
            edits.push(Edit::new(line.justification, own.justification(number - new.len())));
        }
        for (premise, cited) in line.premises.iter().zip(&cited[at]) {
            edits.push(Edit::new(premise.span, numbers[(*cited)?].to_string()));
        }
    }
    edits.retain(|edit| text[edit.span] != edit.text);
    Some(edits)
}
