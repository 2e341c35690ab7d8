//! Puts printed text into an item, so that it is read there as it is read alone.

use itype_syntax::Span;
use itype_syntax::ast::{Item, Part, TermForm, TypeForm};

use crate::{Document, Edit};

impl Document {
    /// The edit that puts the ASCII `text` in place of the part at `span`: in the item's style, in
    /// parentheses where it needs them, and apart from its neighbours.
    pub(super) fn replacement(&self, item: usize, span: Span, text: &str) -> Edit {
        let mut text = self.style(item).restyle(text);
        if needs_parentheses(&self.items()[item], span, &text) {
            text = format!("({text})");
        }
        self.spaced_edit(span, text)
    }

    /// The edit that puts `text` at `span`, with a space wherever it would fuse with a neighbour.
    pub(super) fn spaced_edit(&self, span: Span, mut text: String) -> Edit {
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
    // Outside brackets, the printers put a space or a dot only in an application or a binder, and
    // `>` only in an arrow. So `f x` is no single operand of an application, nor `a -> b` of `&`.
    let is_atomic = |letter| letter != ' ' && letter != '.';
    let is_operand = |letter| !matches!(letter, '>' | '→' | '.');
    match (parent, path[position]) {
        (Part::Term(term), Part::Term(_)) => {
            matches!(
                term.form(),
                TermForm::Apply(..)
                    | TermForm::Instantiate(..)
                    | TermForm::Ascribe(..)
                    | TermForm::Project(..)
            ) && !outside_brackets(text).all(is_atomic)
        }
        (Part::Type(ty), _) => match ty.form() {
            TypeForm::Arrow(_, _, to) if to.span == span => false,
            TypeForm::Arrow(..) | TypeForm::Meet(..) => !outside_brackets(text).all(is_operand),
            TypeForm::Apply(..) => !outside_brackets(text).all(is_atomic),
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
