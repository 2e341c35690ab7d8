//! The places in an item that reports and features point at.

use itype_syntax::Span;
use itype_syntax::ast::{Declaration, Item, ItemForm, Part};

pub(crate) fn has_holes(item: &Item) -> bool {
    holes(item).next().is_some()
}

/// The holes in the terms of an item, in order.
pub(crate) fn holes(item: &Item) -> impl Iterator<Item = Span> {
    let terms = item.parts().into_iter().filter(|part| matches!(part, Part::Term(_)));
    terms.flat_map(Part::descendants).filter(|part| part.is_hole()).map(Part::span)
}

/// Where a report on the item as a whole sits: on its name, or else on its keyword.
pub(crate) fn headline(item: &Item) -> Span {
    match &item.form {
        ItemForm::Question(question) => question.label().map_or(item.keyword, |label| label.span),
        ItemForm::Declaration(Declaration::Def { name, .. } | Declaration::Alias { name, .. }) => {
            name.span
        }
        _ => item.keyword,
    }
}
