//! Inlay hints and code lenses.

use itype_analysis::Lens;
use tower_lsp::lsp_types::{CodeLens, Command, InlayHint, Range};

use crate::edits::{Change, DeferredEdit};
use crate::request::Request;

pub(crate) fn inlay_hints(request: &Request, range: Range) -> Vec<InlayHint> {
    let &Request { revision, document, text, .. } = request;
    let hints = revision.settings.inlay_hints.then(|| document.inlay_hints(text.span(range)));
    let end = revision.unjudged_from().unwrap_or(u32::MAX);
    let hints =
        hints.into_iter().flatten().filter(|hint| hint.offset <= end).map(|hint| InlayHint {
            position: text.position(hint.offset),
            label: hint.label.trim_start().to_owned().into(),
            text_edits: hint.edit.map(|edit| text.edits([edit])),
            padding_left: Some(true),
            padding_right: None,
            kind: None,
            tooltip: None,
            data: None,
        });
    hints.collect()
}

pub(crate) fn lenses(request: &Request) -> Vec<CodeLens> {
    let lens = |Lens { span, title, solves }| {
        let range = request.text.range(span);
        let command = if solves && request.can.applies_edits {
            DeferredEdit::new(request.revision, Change::SolveAt(range.start)).command(title)
        } else {
            Command::new(title, String::new(), None)
        };
        CodeLens { range, command: Some(command), data: None }
    };
    let end = request.revision.unjudged_from().unwrap_or(u32::MAX);
    let lenses = request.document.lenses(request.control).into_iter();
    lenses.filter(|lens| lens.span.start < end).map(lens).collect()
}
