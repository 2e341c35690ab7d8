//! The shape of a file: its headings, what can be folded, and what a selection grows to.

use itype_syntax::Span;
use itype_syntax::ast::{Item, ItemForm, QueryKind};

use crate::prose::abridged;
use crate::{Document, SymbolKind};

/// Sections nested deeper than this are listed flat, so that no client has to recurse far.
const MAX_LEVELS: usize = 32;

/// A section, a declared name or a question.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Heading {
    /// What it is called. Never empty.
    pub name: String,
    /// Its type, or the like.
    pub detail: String,
    /// What it is.
    pub kind: HeadingKind,
    /// All of it.
    pub span: Span,
    /// Its name.
    pub name_span: Span,
    /// What a section holds.
    pub children: Vec<Heading>,
}

/// What a [`Heading`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HeadingKind {
    /// A section.
    Section,
    /// A declared name.
    Symbol(SymbolKind),
    /// A goal.
    Goal,
    /// Any other question.
    Query,
}

/// Lines that can be folded away.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fold {
    /// From somewhere in the first line to somewhere in the last.
    pub span: Span,
    /// Whether they are comments.
    pub is_comment: bool,
}

impl Document {
    /// The headings of the file.
    pub fn outline(&self) -> Vec<Heading> {
        let sections = self.sections();
        let mut open: Vec<Heading> = Vec::new();
        let mut top = Vec::new();
        for (number, item) in self.items().iter().enumerate() {
            if let ItemForm::Section(name) = &item.form
                && let Ok(at) =
                    sections.binary_search_by_key(&item.span.start, |section| section.start)
                && open.len() < MAX_LEVELS
            {
                let shown = if name.text.is_empty() { "section" } else { &name.text };
                open.push(heading(
                    shown,
                    String::new(),
                    HeadingKind::Section,
                    sections[at],
                    name.span,
                ));
            }
            open.last_mut()
                .map_or(&mut top, |section| &mut section.children)
                .extend(self.headings(number, item));
            while let Some(section) = open.pop_if(|section| section.span.end <= item.span.end) {
                open.last_mut().map_or(&mut top, |section| &mut section.children).push(section);
            }
        }
        top
    }

    fn headings(&self, number: usize, item: &Item) -> Vec<Heading> {
        let Some(question) = item.question() else {
            let symbols = self.scopes.declared_by(self.scopes.node_of[0][number]);
            let describe = |(id, symbol): (_, &crate::Symbol)| {
                heading(
                    &symbol.name,
                    self.written_type(id).unwrap_or_default(),
                    HeadingKind::Symbol(symbol.kind),
                    item.span,
                    symbol.span,
                )
            };
            return symbols.map(describe).collect();
        };
        let kind = if question.query.kind() == QueryKind::Goal {
            HeadingKind::Goal
        } else {
            HeadingKind::Query
        };
        let statement = abridged(&self.text()[question.statement], 80);
        vec![match question.label().or(item.exercise()) {
            Some(name) => heading(&name.text, statement, kind, item.span, name.span),
            None => heading(&statement, String::new(), kind, item.span, item.keyword),
        }]
    }

    /// Each section from its keyword to its `end`, in the order of their starts.
    fn sections(&self) -> Vec<Span> {
        let last = self.items().last().map(|item| item.span).unwrap_or_default();
        let (mut sections, mut open) = (Vec::new(), Vec::new());
        for item in self.items() {
            match item.form {
                ItemForm::Section(_) => {
                    open.push(sections.len());
                    sections.push(item.span.to(last));
                }
                ItemForm::End => {
                    open.pop().into_iter().for_each(|at| sections[at].end = item.span.end)
                }
                _ => {}
            }
        }
        sections
    }

    /// The sections, items and runs of comments that take more than one line.
    pub fn folds(&self) -> Vec<Fold> {
        let text = self.text();
        let mut runs: Vec<Span> = Vec::new();
        for &comment in &self.sources()[0].tree.comments {
            let is_next_line = |run: &&mut Span| {
                matches!(
                    text[Span { start: run.end, end: comment.start }].trim_matches([' ', '\t']),
                    "\n" | "\r" | "\r\n"
                )
            };
            match runs.last_mut().filter(is_next_line) {
                Some(run) => run.end = comment.end,
                None => runs.push(comment),
            }
        }
        let code = self
            .sections()
            .into_iter()
            .chain(self.items().iter().map(|item| item.span))
            .map(|span| Fold { span, is_comment: false });
        let mut folds: Vec<Fold> =
            code.chain(runs.into_iter().map(|span| Fold { span, is_comment: true })).collect();
        folds.retain(|fold| text[fold.span].contains(['\r', '\n']));
        folds.sort_by_key(|fold| fold.span);
        folds
    }

    /// Ever larger spans around `offset`, from its token to the whole text.
    pub fn selections(&self, offset: u32) -> Vec<Span> {
        let item = self.item_at(offset).map(|item| &self.items()[item]);
        let parts = item.map(|item| item.parts_at(offset)).unwrap_or_default();
        let statement = item.and_then(Item::question).map(|question| question.statement);
        let candidates = (self.token_at(offset).map(|token| token.span).into_iter())
            .chain(parts.iter().rev().take(MAX_LEVELS).flat_map(|part| [part.span(), part.outer()]))
            .chain(statement)
            .chain(item.map(|item| item.span))
            .chain(
                self.sections()
                    .into_iter()
                    .rev()
                    .filter(|section| section.touches(offset))
                    .take(MAX_LEVELS),
            )
            .chain([self.span()]);
        let mut spans: Vec<Span> = Vec::new();
        for span in candidates.filter(|span| span.touches(offset)) {
            if spans.last().is_none_or(|&inner| span != inner && span.covers(inner)) {
                spans.push(span);
            }
        }
        spans
    }
}

fn heading(name: &str, detail: String, kind: HeadingKind, span: Span, name_span: Span) -> Heading {
    Heading { name: name.to_owned(), detail, kind, span, name_span, children: Vec::new() }
}
