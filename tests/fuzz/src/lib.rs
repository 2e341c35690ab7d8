//! What must hold on any input. Each function panics if it doesn't.

#[cfg(test)]
mod seeded;

use std::collections::BTreeMap;

use itype_analysis::{Control, Decoded, Document, Edit, Settings, Status, rename};
use itype_syntax::ast::Part;
use itype_syntax::{File, Span, Style, TokenKind};

/// The items account for every token, and every span lies in its item.
pub fn parse(bytes: &[u8]) {
    let text = Decoded::new(bytes).text;
    let file = itype_syntax::parse(&text);
    let mut next = 0;
    for item in &file.items {
        assert_eq!(std::mem::replace(&mut next, item.tokens.end), item.tokens.start);
        let parts = item.parts().into_iter().flat_map(Part::descendants).map(Part::outer);
        for span in parts.chain(item.errors.iter().map(|error| error.span)) {
            assert!(
                item.span.covers(span) && text.get(span.range()).is_some(),
                "{span:?} in {text:?}"
            );
        }
    }
    assert_eq!(next, file.tokens.len());
}

/// Formatting keeps every comment and name, breaks no item, and is idempotent.
pub fn format(bytes: &[u8]) {
    let text = Decoded::new(bytes).text;
    for style in [None, Some(Style::Ascii), Some(Style::Unicode)] {
        let formatted = itype_syntax::format(&text, style);
        assert_eq!(content(&formatted), content(&text), "{text:?} became {formatted:?}");
        assert_eq!(itype_syntax::format(&formatted, style), formatted, "{text:?}");
    }
}

/// The words of the comments, the names, and for each item its number of parts and of errors.
fn content(text: &str) -> (Vec<&str>, Vec<String>, Vec<(usize, usize)>) {
    let File { items, tokens, comments, .. } = itype_syntax::parse(text);
    let names = tokens.iter().filter(|token| token.kind == TokenKind::Name);
    (
        comments.iter().flat_map(|&comment| text[comment].split_whitespace()).collect(),
        names.map(|name| itype_syntax::normalise_name(&text[name.span]).into()).collect(),
        items
            .iter()
            .map(|item| {
                (item.parts().into_iter().flat_map(Part::descendants).count(), item.errors.len())
            })
            .collect(),
    )
}

/// Every feature answers at every token, and a computed answer is never judged wrong.
pub fn analyse(bytes: &[u8]) {
    let text = Decoded::new(bytes).text;
    // The input could grant itself any amount of time.
    if text.contains("budget") {
        return;
    }
    let document = checked(text);
    for diagnostic in document.diagnostics() {
        assert!(!diagnostic.message.contains("internal error"), "{:?}", document.text());
        let mut spans = diagnostic.labels.iter().map(|(span, _)| *span).chain([diagnostic.span]);
        assert!(spans.all(|span| document.text().get(span.range()).is_some()), "{diagnostic:?}");
    }
    let solved = checked(document.solved());
    assert_eq!(solved.items().len(), document.items().len(), "{:?}", document.text());
    for (before, after) in document.questions().zip(solved.questions()) {
        let was_answered = before.outcome.is_some_and(|outcome| outcome.answer.is_some());
        let is_refused = after
            .outcome
            .is_some_and(|outcome| matches!(outcome.status, Status::Wrong | Status::Error));
        assert!(!(was_answered && is_refused), "{:?} became {:?}", document.text(), solved.text());
    }
    features(&document, bytes.len());
}

fn checked(text: String) -> Document {
    let settings = Settings { budget: 20_000, ..Settings::default() };
    Document::checked("fuzz.itype", text, &BTreeMap::new(), &settings)
}

/// Asks for every feature, at a few places that `seed` picks.
fn features(document: &Document, seed: usize) {
    let control = Control { step_cap: Some(20_000), ..Control::default() };
    let (text, all) = (document.text(), document.span());
    let apply = |edits: &[Edit]| drop(Edit::apply(edits, text, all));
    drop((
        document.outline(),
        document.folds(),
        document.semantic_tokens(all),
        document.lenses(&control),
    ));
    document.inlay_hints(all).iter().for_each(|hint| apply(hint.edit.as_slice()));
    for offset in (1..=3).map(|step| {
        text.floor_char_boundary(text.len() - seed * seed * step % (text.len() + 1)) as u32
    }) {
        drop((
            document.hover(offset),
            document.definition(offset),
            document.selections(offset),
            document.goal_view(offset, &control),
        ));
        document.actions(Span::at(offset), &control).iter().for_each(|action| apply(&action.edits));
        document
            .completions(offset, &control)
            .into_iter()
            .take(1)
            .for_each(|completion| apply(&[completion.edit]));
        rename(document, offset, "x", &[])
            .iter()
            .flat_map(BTreeMap::values)
            .for_each(|edits| apply(edits));
    }
}
