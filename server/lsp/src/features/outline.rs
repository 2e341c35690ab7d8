//! Symbols of a file and of the workspace, folds and selections.

#![expect(deprecated, reason = "a symbol cannot be built without naming its field `deprecated`")]

use itype_analysis::{Document, Fold, Heading, HeadingKind, SymbolKind as Declared};
use tower_lsp::lsp_types::{
    DocumentSymbol, DocumentSymbolResponse, FoldingRange, FoldingRangeKind, Location, Position,
    Range, SelectionRange, SymbolInformation, SymbolKind, Url,
};

use crate::project::Project;
use crate::request::Request;
use crate::text::Text;

/// Clients ask again as the query grows, and nobody reads further.
const MOST_WORKSPACE_SYMBOLS: usize = 1000;

pub(crate) fn document_symbols(request: &Request) -> DocumentSymbolResponse {
    let outline = request.document.outline();
    if request.can.nested_symbols {
        nested(outline, request.text).into()
    } else {
        flat(&outline, None, &request.revision.buffer.uri, request.text, &|_| true).into()
    }
}

/// The named things whose names have the letters of `query` in order, in any case.
pub(crate) fn workspace_symbols(project: &Project, query: &str) -> Vec<SymbolInformation> {
    let query = query.to_lowercase();
    let is_wanted = |heading: &Heading| {
        let is_question = matches!(heading.kind, HeadingKind::Goal | HeadingKind::Query);
        let mut letters = heading.name.chars().flat_map(char::to_lowercase);
        !(is_question && heading.detail.is_empty())
            && query.chars().all(|wanted| letters.any(|letter| letter == wanted))
    };
    let symbols = |document: &Document| {
        let file = project.known(&document.sources()[0].path, &[document])?;
        Some(flat(&document.outline(), None, &file.uri, &file.text, &is_wanted))
    };
    let documents = project.documents(|_, _| true);
    documents.iter().filter_map(symbols).flatten().take(MOST_WORKSPACE_SYMBOLS).collect()
}

fn nested(headings: Vec<Heading>, text: &Text) -> Vec<DocumentSymbol> {
    let symbol = |heading: Heading| DocumentSymbol {
        name: heading.name,
        detail: Some(heading.detail).filter(|detail| !detail.is_empty()),
        kind: kind(heading.kind),
        range: text.range(heading.span),
        selection_range: text.range(heading.name_span),
        children: Some(nested(heading.children, text)).filter(|children| !children.is_empty()),
        tags: None,
        deprecated: None,
    };
    headings.into_iter().map(symbol).collect()
}

fn flat(
    headings: &[Heading],
    section: Option<&str>,
    uri: &Url,
    text: &Text,
    is_wanted: &impl Fn(&Heading) -> bool,
) -> Vec<SymbolInformation> {
    let mut symbols = Vec::new();
    for heading in headings {
        symbols.extend(is_wanted(heading).then(|| SymbolInformation {
            name: heading.name.clone(),
            kind: kind(heading.kind),
            location: Location::new(uri.clone(), text.range(heading.span)),
            container_name: section.map(String::from),
            tags: None,
            deprecated: None,
        }));
        symbols.extend(flat(&heading.children, Some(&heading.name), uri, text, is_wanted));
    }
    symbols
}

/// Only kinds from the protocol's first version, which every client knows.
fn kind(kind: HeadingKind) -> SymbolKind {
    match kind {
        HeadingKind::Section => SymbolKind::NAMESPACE,
        HeadingKind::Symbol(Declared::Atom) => SymbolKind::CLASS,
        HeadingKind::Symbol(Declared::Alias(_)) => SymbolKind::INTERFACE,
        HeadingKind::Symbol(Declared::Assumption) => SymbolKind::VARIABLE,
        HeadingKind::Symbol(Declared::Def) => SymbolKind::FUNCTION,
        HeadingKind::Goal => SymbolKind::METHOD,
        HeadingKind::Query => SymbolKind::PROPERTY,
    }
}

pub(crate) fn folds(request: &Request) -> Vec<FoldingRange> {
    let fold = |Fold { span, is_comment }| {
        let Range { start, end } = request.text.range(span);
        let kind = is_comment.then_some(FoldingRangeKind::Comment);
        FoldingRange { start_line: start.line, end_line: end.line, kind, ..FoldingRange::default() }
    };
    request.document.folds().into_iter().map(fold).collect()
}

pub(crate) fn selections(request: &Request, positions: &[Position]) -> Vec<SelectionRange> {
    let selection = |&position: &Position| {
        let spans = request.document.selections(request.text.offset(position)).into_iter();
        let innermost = spans.rfold(None, |parent: Option<SelectionRange>, span| {
            Some(SelectionRange { range: request.text.range(span), parent: parent.map(Box::new) })
        });
        innermost.unwrap_or(SelectionRange { range: Range::new(position, position), parent: None })
    };
    positions.iter().map(selection).collect()
}
