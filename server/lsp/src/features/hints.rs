//! Inlay hints and code lenses.

use itype_analysis::Lens;
use tower_lsp::lsp_types::{CodeLens, Command, InlayHint, Range};

use crate::client::LIST_EXERCISES;
use crate::edits::{Change, DeferredEdit};
use crate::request::Request;

pub(crate) fn inlay_hints(request: &Request, range: Range) -> Vec<InlayHint> {
    let &Request { revision, document, text, .. } = request;
    let hints = revision.settings.inlay_hints.then(|| document.inlay_hints(text.span(range)));
    let end = revision.unjudged_from().unwrap_or(u32::MAX);
    let held = revision.held();
    let is_shown = |offset| offset <= end && held.is_none_or(|held| !held.touches(offset));
    let hints =
        hints.into_iter().flatten().filter(|hint| is_shown(hint.offset)).map(|hint| InlayHint {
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
    let held = request.revision.held();
    let is_sheet = request.document.items().iter().any(|item| item.exercise().is_some());
    let lens = |(number, Lens { span, title, solves })| {
        let range = request.text.range(span);
        let command = if is_sheet && number == 0 {
            let name = if request.can.lists_exercises { LIST_EXERCISES } else { "" };
            Command::new(title, name.into(), None)
        } else if held.is_some_and(|held| held.covers(span)) {
            Command::new("…".into(), String::new(), None)
        } else if solves && request.can.applies_edits {
            DeferredEdit::new(request.revision, Change::SolveAt(range.start)).command(title)
        } else {
            Command::new(title, String::new(), None)
        };
        CodeLens { range, command: Some(command), data: None }
    };
    let end = request.revision.unjudged_from().unwrap_or(u32::MAX);
    let lenses = request.document.lenses(request.control).into_iter();
    lenses.filter(|lens| lens.span.start < end).enumerate().map(lens).collect()
}
