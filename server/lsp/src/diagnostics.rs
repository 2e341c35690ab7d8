//! Diagnostics on their way to the client.

use itype_analysis::{Code, Diagnostic, Severity};
use tower_lsp::lsp_types::notification::PublishDiagnostics;
use tower_lsp::lsp_types::{
    self as lsp, DiagnosticRelatedInformation, DiagnosticSeverity, Location, NumberOrString,
    PublishDiagnosticsParams,
};

use crate::client::{Abilities, Client};
use crate::files::Buffer;
use crate::revision::{Phase, Revision};

/// Sends what is known of `revision`, unless it has been replaced.
///
/// A revision is marked as replaced before its successor takes the lock, so old diagnostics never
/// follow new ones.
pub(crate) fn publish(revision: &Revision, client: &Client) {
    let _publishing = revision.file_state.publish_lock.lock();
    if let Some(document) = revision.document()
        && revision.phase() != Phase::Replaced
    {
        let buffer = &revision.buffer;
        let end = revision.unjudged_from().unwrap_or(u32::MAX);
        let is_certain = |found: &Diagnostic| found.span.start < end || found.code == Code::Syntax;
        let held = revision.held();
        let is_held = |found: &Diagnostic| held.is_some_and(|held| held.touches(found.span.start));
        let guard = revision.guard();
        let found = guard.watch(|| document.diagnostics()).into_iter();
        let found = found.filter(|it| guard.error_at(it.span.start).is_none());
        let found =
            found.chain(guard.errors.iter().cloned()).filter(|it| is_certain(it) && !is_held(it));
        send(buffer, found.map(|found| translate(found, buffer, client.can)).collect(), client);
    }
}

/// Takes back the diagnostics of a closed file, whose `last` revision counts as replaced.
pub(crate) fn clear(last: &Revision, client: &Client) {
    let _publishing = last.file_state.publish_lock.lock();
    send(&last.buffer, Vec::new(), client);
}

fn send(buffer: &Buffer, diagnostics: Vec<lsp::Diagnostic>, client: &Client) {
    let params =
        PublishDiagnosticsParams::new(buffer.uri.clone(), diagnostics, Some(buffer.version));
    client.output.notify::<PublishDiagnostics>(params);
}

fn translate(diagnostic: Diagnostic, buffer: &Buffer, can: Abilities) -> lsp::Diagnostic {
    let notes = diagnostic.all_notes().map(|note| format!("\nnote: {note}"));
    let help = diagnostic.help.iter().map(|help| format!("\nhelp: {help}"));
    let remarks: String = notes.chain(help).collect();
    let is_related = can.related_information && !diagnostic.labels.is_empty();
    let related = diagnostic.labels.into_iter().map(|(span, message)| {
        let location = Location::new(buffer.uri.clone(), buffer.text.range(span));
        DiagnosticRelatedInformation { location, message }
    });
    lsp::Diagnostic {
        range: buffer.text.range(diagnostic.span),
        severity: Some(match diagnostic.severity {
            Severity::Info => DiagnosticSeverity::INFORMATION,
            Severity::Warning => DiagnosticSeverity::WARNING,
            Severity::Error => DiagnosticSeverity::ERROR,
        }),
        code: Some(NumberOrString::String(diagnostic.code.as_str().into())),
        source: Some("itype".into()),
        message: diagnostic.message + &remarks,
        related_information: is_related.then(|| related.collect()),
        ..lsp::Diagnostic::default()
    }
}
