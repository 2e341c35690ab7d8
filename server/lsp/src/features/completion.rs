//! Completion. No item has commit characters, so nothing is inserted until the user accepts it.

use itype_analysis::{Completion, CompletionKind, SymbolKind};
use tower_lsp::lsp_types::{
    CompletionItem, CompletionItemKind, CompletionList, CompletionResponse, InsertTextFormat,
    Position, TextEdit,
};

use crate::request::Request;

/// `trigger` is the character whose typing brought the request. After the dot of a binder, nobody wants a list.
pub(crate) fn completions(
    request: &Request,
    position: Position,
    trigger: Option<&str>,
) -> CompletionResponse {
    let (&Request { document, control, .. }, offset) = (request, request.text.offset(position));
    let found = match trigger {
        Some(".") => document.field_completions(offset, control).unwrap_or_default(),
        _ => document.completions(offset, control),
    };
    // The symbol with just the name that is typed comes first, so each key changes the order.
    let is_incomplete = found.first().is_some_and(|it| it.kind == CompletionKind::Character);
    let digits = found.len().to_string().len();
    let items = found.into_iter().enumerate().map(|(rank, completion)| CompletionItem {
        sort_text: Some(format!("{rank:0digits$}")),
        ..item(request, completion)
    });
    CompletionList { is_incomplete, items: items.collect() }.into()
}

fn item(request: &Request, completion: Completion) -> CompletionItem {
    let snippet = completion.snippet.filter(|_| request.can.snippets);
    let insert_text_format = snippet.is_some().then_some(InsertTextFormat::SNIPPET);
    let range = request.text.range(completion.edit.span);
    CompletionItem {
        // Without this, Neovim takes an item that has an edit to match whatever is typed.
        filter_text: Some(completion.label.clone()),
        label: completion.label,
        kind: Some(match completion.kind {
            CompletionKind::Keyword => CompletionItemKind::KEYWORD,
            CompletionKind::Constant => CompletionItemKind::VALUE,
            CompletionKind::Symbol(SymbolKind::Atom) => CompletionItemKind::CLASS,
            CompletionKind::Symbol(SymbolKind::Alias(_)) => CompletionItemKind::INTERFACE,
            CompletionKind::Symbol(SymbolKind::Assumption) => CompletionItemKind::FIELD,
            CompletionKind::Symbol(SymbolKind::Def) => CompletionItemKind::FUNCTION,
            CompletionKind::Variable => CompletionItemKind::VARIABLE,
            CompletionKind::Character => CompletionItemKind::TEXT,
        }),
        detail: completion.detail,
        text_edit: Some(TextEdit::new(range, snippet.unwrap_or(completion.edit.text)).into()),
        insert_text_format,
        ..CompletionItem::default()
    }
}
