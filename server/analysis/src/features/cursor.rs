//! What is under the cursor, and how a feature asks the item's system about it.

use itype_syntax::ast::{AnswerForm, Item, QueryKind};
use itype_syntax::{Span, Style, Token, TokenKind};

use crate::internal_error::{self, InternalError};
use crate::system::{Focus, ItemCtx, SystemResult};
use crate::{Assist, Control, Document, Status, item};

/// The steps that a feature may spend while the cursor merely rests or moves: a few milliseconds.
pub(super) const HOVER_STEPS: u64 = 100_000;
/// The steps that a feature may spend on what the user asked for by name.
pub(super) const REQUEST_STEPS: u64 = 4_000_000;

impl Document {
    /// The number of the item that a cursor at `offset` is in.
    pub fn item_at(&self, offset: u32) -> Option<usize> {
        self.sources()[0].tree.item_at(offset)
    }

    /// The same, but a cursor in the blanks or the comment beside an item counts as in it.
    pub(super) fn item_near(&self, offset: u32) -> Option<usize> {
        let is_same_line = |start, end| !self.text()[Span { start, end }].contains(['\r', '\n']);
        let items = self.items();
        let next = items.partition_point(|item| item.span.start <= offset);
        let before = next
            .checked_sub(1)
            .filter(|&at| offset <= items[at].span.end || is_same_line(items[at].span.end, offset));
        before
            .or(items.get(next).filter(|item| is_same_line(offset, item.span.start)).map(|_| next))
    }

    /// The item that typing at `offset` would add to: the one near it, or else an unfinished one above.
    pub fn item_being_typed(&self, offset: u32) -> Option<usize> {
        let above = self.items().partition_point(|item| item.span.start <= offset).checked_sub(1);
        let is_unfinished = |&above: &usize| {
            let Item { errors, span, .. } = &self.items()[above];
            !errors.is_empty()
                && self.text()[Span { start: span.end, end: offset }].matches('\n').count() < 2
        };
        self.item_near(offset).or_else(|| above.filter(is_unfinished))
    }

    /// Where the name starts that is being typed at `offset`.
    pub(super) fn word_start(&self, offset: u32) -> usize {
        let is_in_name = |letter: char| {
            (letter.is_alphanumeric() && !matches!(letter, 'λ' | 'Λ'))
                || matches!(letter, '_' | '\'')
        };
        self.text()[..offset as usize].trim_end_matches(is_in_name).len()
    }

    /// The token that holds `offset`, or else the one that ends there.
    pub(super) fn token_at(&self, offset: u32) -> Option<Token> {
        let tokens = &self.sources()[0].tree.tokens;
        tokens[..tokens.partition_point(|token| token.span.start <= offset)]
            .last()
            .copied()
            .filter(|token| token.span.touches(offset))
    }

    /// The `?` at `offset`, unless it is a whole answer.
    pub(super) fn hole_at(&self, item: &Item, offset: u32) -> Option<Span> {
        item::holes(item).filter(|hole| hole.touches(offset)).last()
    }

    /// Every `?` that stands for a term or a whole answer, in order.
    pub fn holes(&self) -> Vec<Span> {
        let tokens = self.sources()[0].tree.tokens.iter();
        tokens.filter(|token| token.kind == TokenKind::Hole).map(|token| token.span).collect()
    }

    pub(super) fn assist(&self, item: usize) -> Assist {
        self.node(item).scope.options.assist
    }

    /// The symbols to write into an item, or to show for it.
    pub(super) fn style(&self, item: usize) -> Style {
        self.style_of(&self.items()[item])
    }

    pub(crate) fn style_of(&self, item: &Item) -> Style {
        self.settings.style.unwrap_or_else(|| Style::of(&self.text()[item.span]))
    }

    /// What `question` gets from the item's system within `steps`, if the item is fit to be asked about.
    pub(super) fn ask<T>(
        &self,
        item: usize,
        steps: u64,
        control: &Control,
        question: impl FnOnce(&ItemCtx<'_>) -> SystemResult<T>,
    ) -> Option<T> {
        self.try_ask(item, steps, control, question).ok()?
    }

    /// The same, for a feature that tells the user of an internal error. The others only log it.
    pub(super) fn try_ask<T>(
        &self,
        item: usize,
        steps: u64,
        control: &Control,
        question: impl FnOnce(&ItemCtx<'_>) -> SystemResult<T>,
    ) -> Result<Option<T>, InternalError> {
        self.with_item(item, steps, control, |cx| cx.ask(question))
    }

    /// The same for a question about a type alone, which has an answer even where its system refuses it.
    pub(super) fn ask_at_any_rank<T>(
        &self,
        item: usize,
        steps: u64,
        control: &Control,
        question: impl FnOnce(&ItemCtx<'_>) -> SystemResult<T>,
    ) -> Result<Option<T>, InternalError> {
        self.with_item(item, steps, control, |cx| cx.in_question_context(question))
    }

    fn with_item<T>(
        &self,
        item: usize,
        steps: u64,
        control: &Control,
        question: impl FnOnce(&ItemCtx<'_>) -> SystemResult<T>,
    ) -> Result<Option<T>, InternalError> {
        let node = self.node(item);
        if !node.is_sound || !self.have_meanings(&node.uses) || !self.has_context_meanings(node) {
            return Ok(None);
        }
        let budget = control.budget(steps, Some(self.items()[item].span));
        let cx = ItemCtx::new(self, node, &budget);
        let _span = cx.log_span().entered();
        let answer = internal_error::catch(&budget, || question(&cx))?;
        Ok(answer.ok().filter(|_| !budget.was_cancelled()))
    }

    /// The computed answer of an open question or a `def` with holes.
    pub(super) fn computed(&self, item: usize) -> Option<&str> {
        self.outcome(item).filter(|outcome| outcome.status == Status::Open)?.shown_answer()
    }
}

/// The parts of `item` around `token`.
pub(super) fn focus(item: &Item, token: Span) -> Focus<'_> {
    let mut path = item.parts_at(token.start);
    path.retain(|part| part.outer().covers(token));
    Focus { path, token }
}

/// Whether `token` is under the context of a `#derive`, or in one of its lines. A system can't be
/// asked about such a part, since [`ItemCtx`] knows nothing of the variables there.
pub(super) fn has_own_context(item: &Item, token: Span) -> bool {
    item.question().is_some_and(|question| {
        question.query.kind() == QueryKind::Derive
            && (question.context().is_some_and(|context| !context.entries.is_empty())
                || token.start >= question.statement.end)
    })
}

/// Whether the item is a question whose answer is missing or a lone `?`.
pub(super) fn is_unanswered(item: &Item) -> bool {
    item.question().is_some_and(|question| {
        question.answer.as_ref().is_none_or(|answer| matches!(answer.form, AnswerForm::Open))
    })
}
