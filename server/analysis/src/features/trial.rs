//! Tries edits on an item before they are offered: the result is parsed and judged in the item's scope.

use itype_calculi::Budget;
use itype_syntax::ast::{Item, Part, TermForm, TypeForm};
use itype_syntax::{Span, parse_in};

use crate::scope::Scope;
use crate::system::ItemCtx;
use crate::{Code, Control, Document, Edit, Source, Status, evaluate, internal_error};

impl Document {
    /// Runs `work` on the one item of `text`, as if that stood in `scope`. Its spans count from 0.
    pub(super) fn with_trial<T>(
        &self,
        scope: &Scope,
        text: String,
        steps: u64,
        control: &Control,
        work: impl FnOnce(&ItemCtx<'_>) -> Option<T>,
    ) -> Option<T> {
        let budget = control.budget(steps, None);
        internal_error::catch(&budget, || self.with_text(scope, text, &budget, work)).ok()?
    }

    /// The same, within a budget that is already in use.
    pub(crate) fn with_text<T>(
        &self,
        scope: &Scope,
        text: String,
        budget: &Budget,
        work: impl FnOnce(&ItemCtx<'_>) -> Option<T>,
    ) -> Option<T> {
        let mut source = Source {
            path: self.sources()[0].path.clone(),
            tree: parse_in(scope.system, &text),
            text,
        };
        if source.tree.items.len() != 1 {
            return None;
        }
        self.scopes.settle_trial(scope, &mut source);
        let item = &source.tree.items[0];
        let resolved = self.scopes.resolve(scope, &source, item, false);
        if !resolved.is_sound || !self.have_meanings(&resolved.uses) {
            return None;
        }
        let cx = ItemCtx {
            item,
            budget,
            document: self,
            scope,
            uses: &resolved.uses,
            source: &source,
            reports: Default::default(),
        };
        cx.system().check_rank(&cx).ok()?;
        work(&cx).filter(|_| !budget.was_cancelled())
    }

    /// The item's text after `edits`.
    pub(super) fn edited(&self, item: usize, edits: &[Edit]) -> String {
        Edit::apply(edits, self.text(), self.items()[item].span)
    }

    /// Whether after `edits` the item is correct, or is open with nothing against it.
    pub(super) fn holds_after(&self, item: usize, edits: &[Edit], control: &Control) -> bool {
        let scope = &self.node(item).scope;
        let outcome =
            self.with_trial(scope, self.edited(item, edits), scope.options.budget, control, |cx| {
                Some(evaluate::evaluate(cx))
            });
        outcome.is_some_and(|outcome| {
            let is_harmless = |code| matches!(code, Code::RankViolation | Code::OpenGoal);
            matches!(outcome.status, Status::Correct | Status::Open)
                && outcome.diagnostics.iter().all(|diagnostic| is_harmless(diagnostic.code))
        })
    }

    /// The edit that puts the ASCII `text` in place of the part at `span`: in the item's style, in
    /// parentheses where it needs them, and apart from its neighbours.
    pub(super) fn replacement(&self, item: usize, span: Span, text: &str) -> Edit {
        let mut text = self.style(item).restyle(text);
        if needs_parentheses(&self.items()[item], span, &text) {
            text = format!("({text})");
        }
        self.apart(span, text)
    }

    /// The edit that puts `text` at `span`, with a space wherever it would fuse with a neighbour.
    pub(super) fn apart(&self, span: Span, mut text: String) -> Edit {
        let is_word = |letter: char| letter.is_alphanumeric() || matches!(letter, '_' | '\'' | '?');
        if self.text()[..span.start as usize].ends_with(is_word) && text.starts_with(is_word) {
            text.insert(0, ' ');
        }
        if self.text()[span.end as usize..].starts_with(is_word) && text.ends_with(is_word) {
            text.push(' ');
        }
        Edit::new(span, text)
    }
}

/// Whether `text` would be read differently in place of the part at `span` than it is alone.
fn needs_parentheses(item: &Item, span: Span, text: &str) -> bool {
    let mut path = item.parts_at(span.start);
    path.retain(|part| part.outer().covers(span));
    let Some(position) = path.iter().position(|part| part.span() == span) else { return false };
    let (Some(parent), true) =
        (position.checked_sub(1).map(|at| path[at]), path[position].outer() == span)
    else {
        return false;
    };
    let is_tight = |letter| letter != ' ' && letter != '.';
    let is_operand = |letter| !matches!(letter, '>' | '→' | '.');
    match (parent, path[position]) {
        (Part::Term(term), Part::Term(_)) => {
            matches!(
                term.form(),
                TermForm::Apply(..)
                    | TermForm::Instantiate(..)
                    | TermForm::Ascribe(..)
                    | TermForm::Project(..)
            ) && !outside_brackets(text).all(is_tight)
        }
        (Part::Type(ty), _) => match ty.form() {
            TypeForm::Arrow(_, _, to) if to.span == span => false,
            TypeForm::Arrow(..) | TypeForm::Meet(..) => !outside_brackets(text).all(is_operand),
            TypeForm::Apply(..) => !outside_brackets(text).all(is_tight),
            _ => false,
        },
        _ => false,
    }
}

fn outside_brackets(text: &str) -> impl Iterator<Item = char> {
    let mut depth = 0_usize;
    text.chars().filter(move |letter| {
        depth = (depth + usize::from(matches!(letter, '(' | '{')))
            .saturating_sub(usize::from(matches!(letter, ')' | '}')));
        depth == 0
    })
}
