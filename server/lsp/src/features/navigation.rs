//! Definitions, references, highlights and renaming.

use itype_analysis::{Document, Occurrence, RenameError, Target};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{
    DocumentHighlight, DocumentHighlightKind, Location, Position, Range, WorkspaceEdit,
};

use crate::client::Client;
use crate::edits::{FileEdits, workspace_edit};
use crate::project::{Known, Project};
use crate::request::{Request, refusal};

/// How many of the places that a rename skips are named.
const MAX_SKIPPED_PLACES: usize = 10;

pub(crate) fn definition(request: &Request, position: Position) -> Option<Location> {
    let place = request.document.definition(request.text.offset(position))?;
    let file = project(request).known(&place.path, &[request.document])?;
    Some(Location::new(file.uri, file.text.range(place.span)))
}

pub(crate) fn highlights(request: &Request, position: Position) -> Vec<DocumentHighlight> {
    let mut found = request.document.references(request.text.offset(position), &[]);
    found.retain(|occurrence| occurrence.location.path == request.revision.buffer.path);
    let highlight = |Occurrence { location, is_declaration }| DocumentHighlight {
        range: request.text.range(location.span),
        kind: Some(match is_declaration {
            true => DocumentHighlightKind::WRITE,
            false => DocumentHighlightKind::READ,
        }),
    };
    found.into_iter().map(highlight).collect()
}

pub(crate) fn references(request: &Request, position: Position, declared: bool) -> Vec<Location> {
    let offset = request.text.offset(position);
    let importers = importers(request, offset);
    let all: Vec<&Document> = [request.document].into_iter().chain(&importers).collect();
    let mut found = request.document.references(offset, &all[1..]);
    found.retain(|occurrence| declared || !occurrence.is_declaration);
    let mut locations = Vec::new();
    for group in found.chunk_by(|a, b| a.location.path == b.location.path) {
        if let Some(file) = project(request).known(&group[0].location.path, &all) {
            let ranges = group.iter().map(|occurrence| file.text.range(occurrence.location.span));
            locations.extend(ranges.map(|range| Location::new(file.uri.clone(), range)));
        }
    }
    locations
}

pub(crate) fn prepare_rename(request: &Request, position: Position) -> Result<Option<Range>> {
    match request.document.renameable(request.text.offset(position)) {
        Ok(span) => Ok(Some(request.text.range(span))),
        Err(RenameError::NoName) => Ok(None),
        Err(reason) => Err(refusal(reason)),
    }
}

pub(crate) fn rename(
    request: &Request,
    position: Position,
    name: &str,
    client: &Client,
) -> Result<WorkspaceEdit> {
    if let Some(error) = request.revision.guard().errors.first() {
        let line = request.text.position(error.span.start).line + 1;
        return Err(refusal(format!(
            "the item on line {line} can't be read, and may use the name"
        )));
    }
    let offset = request.text.offset(position);
    let importers = importers(request, offset);
    let all: Vec<&Document> = [request.document].into_iter().chain(&importers).collect();
    let edits =
        itype_analysis::rename(request.document, offset, name, &all[1..]).map_err(refusal)?;
    let skipped = request.document.unreadable_uses(offset, &all[1..]);
    let mut places: Vec<String> = (skipped.iter())
        .filter_map(|place| {
            let line =
                project(request).known(&place.path, &all)?.text.position(place.span.start).line;
            Some(format!("{}:{}", place.path.file_name()?.display(), line + 1))
        })
        .collect();
    places.dedup();
    if !places.is_empty() {
        places.truncate(MAX_SKIPPED_PLACES + 1);
        places.iter_mut().skip(MAX_SKIPPED_PLACES).for_each(|place| *place = "…".into());
        client.warn(format!(
            "itype: the old name stays where the text has a syntax error: {}",
            places.join(", ")
        ));
    }
    let files = edits.into_iter().filter_map(|(path, edits)| {
        let Known { uri, version, text } = project(request).known(&path, &all)?;
        Some(FileEdits { uri, version, edits: text.edits(edits) })
    });
    Ok(workspace_edit(files.collect(), request.can))
}

/// The other files that might see the name at `offset`.
fn importers(request: &Request, offset: u32) -> Vec<Document> {
    let names = request.document.item_at(offset).map(|item| request.document.names(0, item));
    let mut names = names.iter().flatten().filter(|name| name.span.touches(offset));
    if !names.any(|name| matches!(name.target, Target::Symbol(_))) {
        return Vec::new();
    }
    let own = &request.revision.buffer.path;
    project(request).documents(|path, text| path != own && text.contains("import"))
}

fn project<'a>(&Request { revision, folders, control, can, .. }: &Request<'a>) -> Project<'a> {
    Project { buffers: &revision.buffers, folders, encoding: can.encoding, control }
}
