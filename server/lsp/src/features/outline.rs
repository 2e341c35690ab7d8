//! Symbols of a file and of the workspace, folds and selections.

#![expect(deprecated, reason = "a symbol cannot be built without naming its field `deprecated`")]

use std::path::{Path, PathBuf};

use itype_analysis::{
    Document, Fold, Heading, HeadingKind, Loader, Settings, SymbolKind as Declared,
};
use rayon::prelude::*;
use tower_lsp::lsp_types::{
    DocumentSymbol, DocumentSymbolResponse, FoldingRange, FoldingRangeKind, Location, Position,
    Range, SelectionRange, SymbolInformation, SymbolKind, Url,
};

use crate::project::Project;
use crate::request::Request;
use crate::text::Text;

/// Clients ask again as the query grows, and nobody reads further.
const MAX_WORKSPACE_SYMBOLS: usize = 1000;

pub(crate) fn document_symbols(request: &Request) -> DocumentSymbolResponse {
    let outline = request.document.outline();
    if request.can.nested_symbols {
        nested(outline, request.text).into()
    } else {
        flat(&outline, None, &request.revision.buffer.uri, request.text, &|_| true).into()
    }
}

/// The named things that match `query`, the closest first, and then in order of path.
///
/// Each file is dropped once its symbols are taken, so memory does not grow with the workspace.
pub(crate) fn workspace_symbols(project: &Project, query: &str) -> Vec<SymbolInformation> {
    let is_wanted = |heading: &Heading| {
        let is_question = matches!(heading.kind, HeadingKind::Goal | HeadingKind::Query);
        !(is_question && heading.detail.is_empty()) && Match::of(&heading.name, query).is_some()
    };
    let symbols = |(path, text): (PathBuf, String)| {
        let document = Document::new(path, text, &NoImports, &Settings::default());
        let file = project.known(&document.sources()[0].path, &[&document])?;
        let symbols = flat(&document.outline(), None, &file.uri, &file.text, &is_wanted);
        Some(symbols.into_iter().map(|symbol| (Match::of(&symbol.name, query), symbol)).collect())
    };
    let best = project.texts().filter_map(symbols).reduce(Vec::new, |mut best, later: Vec<_>| {
        best.extend(later);
        best.sort_by_key(|&(closeness, _)| closeness);
        best.truncate(MAX_WORKSPACE_SYMBOLS);
        best
    });
    best.into_iter().map(|(_, symbol)| symbol).collect()
}

/// An outline has only a file's own names, so its imports are not worth reading.
struct NoImports;

impl Loader for NoImports {
    fn load(&self, _: &Path) -> Result<String, String> {
        Err("it is not needed".into())
    }

    fn identify(&self, path: &Path) -> PathBuf {
        path.into()
    }
}

/// How a name matches a query, from the closest way to the loosest. Only the first minds case.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Match {
    Exact,
    Whole,
    Prefix,
    Substring,
    Subsequence,
}

impl Match {
    fn of(name: &str, query: &str) -> Option<Self> {
        let (lower_name, lower_query) = (name.to_lowercase(), query.to_lowercase());
        let mut letters = lower_name.chars();
        let has_letters = lower_query.chars().all(|wanted| letters.any(|letter| letter == wanted));
        has_letters.then(|| match lower_name.find(&lower_query) {
            _ if name == query => Self::Exact,
            _ if lower_name == lower_query => Self::Whole,
            Some(0) => Self::Prefix,
            Some(_) => Self::Substring,
            None => Self::Subsequence,
        })
    }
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
