//! The places in an item that reports and features point at.

use itype_syntax::Span;
use itype_syntax::ast::{Declaration, Item, ItemForm, Part, Question, Term, TermForm, Type};

pub(crate) fn has_holes(item: &Item) -> bool {
    holes(item).next().is_some()
}

/// The holes in the terms of an item, in order, or the one that is the right side of an alias.
pub(crate) fn holes(item: &Item) -> impl Iterator<Item = Span> {
    let terms =
        item.parts().into_iter().filter(|part| matches!(part, Part::Term(_)) || part.is_hole());
    terms.flat_map(Part::descendants).filter(|part| part.is_hole()).map(Part::span)
}

/// Whether the item is a `def` or an alias that is set as an exercise.
pub(crate) fn is_exercise_definition(item: &Item) -> bool {
    item.definition().is_some() && item.exercise().is_some()
}

/// The types of the variables in the context of a question.
pub(crate) fn context_types(item: &Item) -> impl Iterator<Item = &Type> {
    let entries =
        item.question().and_then(Question::context).into_iter().flat_map(|it| &it.entries);
    entries.filter_map(
        |entry| if let Declaration::Assume { ty, .. } = entry { Some(ty) } else { None },
    )
}

/// The types on the variables of a term's lambdas.
pub(crate) fn annotations(term: &Term) -> impl Iterator<Item = &Type> {
    Part::Term(term).descendants().flat_map(|part| match part {
        Part::Term(term) if let TermForm::Lambda(_, types, _) = term.form() => &types[..],
        _ => &[],
    })
}

/// Where a report on the item as a whole sits: on its name, or else on its keyword.
pub(crate) fn headline(item: &Item) -> Span {
    match &item.form {
        ItemForm::Question(question) => question.label().map_or(item.keyword, |label| label.span),
        ItemForm::Declaration(Declaration::Def { name, .. } | Declaration::Alias { name, .. }) => {
            name.span
        }
        ItemForm::Broken(names) => names.first().map_or(item.keyword, |name| name.span),
        _ => item.keyword,
    }
}

/// Source text without its comments, and with one space for each run of blanks.
pub(crate) fn on_one_line(source: &str) -> String {
    let (mut line, mut end) = (String::new(), None);
    for token in itype_syntax::lex(source).tokens {
        let is_apart = end.replace(token.span.end).is_some_and(|end| end < token.span.start);
        line.extend([if is_apart { " " } else { "" }, &source[token.span]]);
    }
    line
}
