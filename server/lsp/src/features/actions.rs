//! Code actions, each in the safest form that the client takes.

use std::sync::atomic::Ordering;
use std::thread;
use std::time::Duration;

use itype_analysis::{Action, ActionKind, Control, Edit};
use itype_syntax::{Span, TokenKind, lex};
use serde_json::json;
use tower_lsp::lsp_types::{
    CodeAction, CodeActionContext, CodeActionKind, CodeActionOrCommand, CodeActionTriggerKind,
    Command, Diagnostic, NumberOrString, Range, TextDocumentContentChangeEvent, TextEdit,
    WorkspaceEdit,
};

use crate::client::SELECT;
use crate::edits::{Change, DeferredEdit, edit_of};
use crate::embedded;
use crate::request::Request;
use crate::text::Text;

/// How often a request for actions polls for the answer to a pending question, before it goes without.
const MAX_POLLS: usize = 200;
const POLL_PERIOD: Duration = Duration::from_millis(10);
/// The steps that take about as long as all the polls.
const MAX_STEPS: u64 = 20_000_000;

pub(crate) fn kind(kind: ActionKind) -> CodeActionKind {
    let family = if kind.is_rewrite() { "refactor.rewrite" } else { "quickfix" };
    format!("{family}.itype.{}", kind.name()).into()
}

pub(crate) fn actions(
    request: &Request,
    range: Range,
    context: &CodeActionContext,
) -> Vec<CodeActionOrCommand> {
    let selection = request.text.span(range);
    if context.trigger_kind != Some(CodeActionTriggerKind::AUTOMATIC) {
        await_answer(request, selection.start);
    }
    let is_wanted = |action: &Action| {
        let kind = format!("{}.", kind(action.kind).as_str());
        let covers = |wanted: &CodeActionKind| {
            wanted.as_str().is_empty() || kind.starts_with(&format!("{}.", wanted.as_str()))
        };
        context.only.as_ref().is_none_or(|only| only.is_empty() || only.iter().any(covers))
    };
    let actions = request.document.actions(selection, request.control).into_iter();
    let is_safe =
        |action: &Action| !action.edits.iter().any(|it| request.revision.guard().protects(it.span));
    let actions = actions.filter(is_wanted).filter(is_safe);
    actions.map(|action| offer(request, action, &context.diagnostics)).collect()
}

fn await_answer(&Request { revision, document, control, .. }: &Request, offset: u32) {
    let is_coming = |_: &usize| {
        document.item_at(offset).is_some_and(|item| document.outcome(item).is_none())
            && !revision.is_stopped()
            && !control.cancelled.load(Ordering::Relaxed)
    };
    if !embedded::IS_ON {
        (0..MAX_POLLS).take_while(is_coming).for_each(|_| thread::sleep(POLL_PERIOD));
    } else if let Some(item) = document.item_at(offset).filter(|_| is_coming(&0)) {
        // No search goes on meanwhile, so there is none to wait for.
        document.run_only(item, &Control { step_cap: Some(MAX_STEPS), ..control.clone() });
    }
}

fn offer(request: &Request, action: Action, shown: &[Diagnostic]) -> CodeActionOrCommand {
    let &Request { revision, text, can, .. } = request;
    if !can.action_literals && can.applies_edits {
        return DeferredEdit::of_edits(revision, action.edits).command(action.title).into();
    }
    let diagnostics = action.settles.and_then(|(code, span)| {
        let (code, range) = (Some(NumberOrString::String(code.as_str().into())), text.range(span));
        let settled = shown.iter().find(|shown| shown.code == code && shown.range == range)?;
        Some(vec![settled.clone()])
    });
    let hole = can.selects.then(|| first_new_hole(text, &action.edits)).flatten();
    let select = |hole| vec![json!(revision.buffer.uri), json!(hole)];
    let command =
        hole.map(|it| Command::new("Go to the hole".into(), SELECT.into(), Some(select(it))));
    let (edit, data) = if can.lazy_actions {
        (None, Some(json!(DeferredEdit::of_edits(revision, action.edits))))
    } else {
        (Some(edit_of(revision, text.edits(action.edits), can)), None)
    };
    CodeActionOrCommand::CodeAction(CodeAction {
        title: action.title,
        kind: Some(kind(action.kind)),
        is_preferred: matches!(action.kind, ActionKind::Solve | ActionKind::Respell)
            .then_some(true),
        diagnostics,
        edit,
        data,
        command,
        ..CodeAction::default()
    })
}

/// The first `?` that `edits` bring, in the text after them.
fn first_new_hole(text: &Text, edits: &[Edit]) -> Option<Range> {
    let mut growth = 0;
    let hole = edits.iter().find_map(|edit| {
        let start = edit.span.start.saturating_add_signed(growth);
        growth += edit.text.len() as i32 - edit.span.range().len() as i32;
        let hole =
            lex(&edit.text).tokens.into_iter().find(|token| token.kind == TokenKind::Hole)?;
        Some(hole.span.moved(0, start))
    })?;
    let mut edited = text.clone();
    for TextEdit { range, new_text } in text.edits(edits.iter().rev().cloned()) {
        edited.apply(&TextDocumentContentChangeEvent {
            range: Some(range),
            range_length: None,
            text: new_text,
        });
    }
    Some(edited.range(hole))
}

/// The edit that makes a deferred change.
pub(crate) fn resolve_edit(request: &Request, change: Change) -> Option<WorkspaceEdit> {
    let edits = match change {
        Change::Edits(edits) => edits,
        Change::SolveAt(position) => {
            let cursor = Span::at(request.text.offset(position));
            let mut actions = request.document.actions(cursor, request.control).into_iter();
            request.text.edits(actions.find(|action| action.kind == ActionKind::Solve)?.edits)
        }
    };
    Some(edit_of(request.revision, edits, request.can))
}
