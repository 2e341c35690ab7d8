//! Formatting, as an edit of the lines that change, so that the cursor and marks elsewhere stay.

use itype_analysis::Edit;
use itype_syntax::Span;
use tower_lsp::lsp_types::TextEdit;

use crate::request::Request;

pub(crate) fn format(request: &Request) -> Vec<TextEdit> {
    let old = request.document.text();
    let new = itype_syntax::format(old, request.revision.settings.analysis.style);
    let edit = (old != new).then(|| difference(old, &new));
    request.text.edits(edit.filter(|_| request.revision.guard().errors.is_empty()))
}

fn difference(old: &str, new: &str) -> Edit {
    let lines = |text| str::split_inclusive(text, '\n');
    let start = common_bytes(lines(old).zip(lines(new)));
    let end = common_bytes(lines(&old[start..]).rev().zip(lines(&new[start..]).rev()));
    Edit::new(Span::new(start, old.len() - end), &new[start..new.len() - end])
}

fn common_bytes<'a>(pairs: impl Iterator<Item = (&'a str, &'a str)>) -> usize {
    pairs.take_while(|(old, new)| old == new).map(|(line, _)| line.len()).sum()
}
