//! Changes to a text.

use itype_syntax::Span;

/// Text to put in place of a span.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    /// What goes.
    pub span: Span,
    /// What comes.
    pub text: String,
}

impl Edit {
    /// Puts `text` in place of `span`.
    pub fn new(span: Span, text: impl Into<String>) -> Self {
        Self { span, text: text.into() }
    }

    /// The part `within` of `text`, after `edits`. They lie inside it, in order, and don't overlap.
    pub fn apply(edits: &[Self], text: &str, within: Span) -> String {
        let mut edited = String::new();
        let mut done = within.start;
        for edit in edits {
            edited.push_str(&text[Span { start: done, end: edit.span.start }]);
            edited.push_str(&edit.text);
            done = edit.span.end;
        }
        edited + &text[Span { start: done, end: within.end }]
    }
}
