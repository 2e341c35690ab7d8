//! How far a student has come with each exercise of a sheet.

use itype_syntax::Span;
use itype_syntax::ast::Question;

use crate::systems::derivation::has_open_lines;
use crate::{Document, Status, item};

/// An exercise, in a list of them.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ListedExercise {
    /// The name after `@exercise`.
    pub name: String,
    /// Its statement, or as much as can be read of it.
    pub statement: Span,
    /// Where to go on with it: its first hole, or else its answer or its end.
    pub answer: Span,
    /// What it is worth.
    pub points: f64,
    /// How it stands, as in [`Document::standing`].
    pub standing: &'static str,
}

impl ListedExercise {
    /// Whether it has a whole answer that is not known to be wrong.
    pub fn is_answered(&self) -> bool {
        matches!(self.standing, "answered" | "correct" | "unknown")
    }
}

impl Document {
    /// The exercises, in order.
    pub fn exercises(&self) -> Vec<ListedExercise> {
        let listed = self.items().iter().enumerate().filter_map(|(number, syntax)| {
            Some(ListedExercise {
                name: syntax.exercise()?.text.to_string(),
                statement: syntax.statement().unwrap_or(syntax.keyword.to(syntax.span)),
                answer: (item::holes(syntax).next().or(syntax.answer()))
                    .unwrap_or(Span::at(syntax.span.end)),
                points: syntax.points(),
                standing: self.standing(number),
            })
        });
        listed.collect()
    }

    /// The [status](Status::as_str) of an item, or `searching` while it has none. An open one whose
    /// answer is whole, and is only kept from being judged, is `answered`.
    pub fn standing(&self, item: usize) -> &'static str {
        match self.outcome(item).map(|outcome| outcome.status) {
            None => "searching",
            Some(Status::Open) if self.has_whole_answer(item) => "answered",
            Some(status) => status.as_str(),
        }
    }

    pub(super) fn has_whole_answer(&self, item: usize) -> bool {
        let syntax = &self.items()[item];
        let is_written = syntax.definition().is_some()
            || syntax.question().and_then(Question::written).is_some();
        is_written && !syntax.is_test() && !item::has_holes(syntax) && !has_open_lines(syntax)
    }
}
