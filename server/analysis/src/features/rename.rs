//! Renaming, which refuses rather than change what any name means, or any verdict.

use std::collections::BTreeMap;
use std::path::PathBuf;

use itype_syntax::{Span, Token, TokenKind, is_name, letters, normalise_name};

use super::cursor::HOVER_STEPS;
use super::navigation::{Identity, Location};
use crate::{Cache, Code, Control, Document, Edit, Reference, Source, Target};

/// Why a name can't be renamed so.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum RenameError {
    /// The cursor is on no name.
    #[error("there is no name here")]
    NoName,
    /// The name belongs to the system.
    #[error("`{0}` is built in, and can't be renamed")]
    BuiltIn(String),
    /// The new name is no name.
    #[error("`{0}` is not a valid name")]
    Invalid(String),
    /// The new name is in use where it matters, or a verdict depends on the old one.
    #[error(
        "`{0}` is already in use there, or the old name matters: renaming would change what a name means, or a verdict"
    )]
    Clash(String),
}

impl Document {
    /// The name at `offset`, if it can be renamed.
    pub fn renameable(&self, offset: u32) -> Result<Span, RenameError> {
        match self.name_at(offset) {
            None => self.label_at(offset).ok_or(RenameError::NoName),
            Some((_, name)) if name.target == Target::BuiltIn => {
                Err(RenameError::BuiltIn(name.name.into()))
            }
            Some((_, name)) => Ok(name.span),
        }
    }

    /// Where the name at `offset` seems to be used in text that can't be read, here or in `others`.
    /// [`rename`] leaves those places as they are.
    pub fn unreadable_uses(&self, offset: u32, others: &[&Self]) -> Vec<Location> {
        let Some((own_item, name)) = self.name_at(offset) else { return Vec::new() };
        let identity = self.identity(0, own_item, &name);
        let mut found = Vec::new();
        for document in std::iter::once(self).chain(others.iter().copied()) {
            let source = &document.sources()[0];
            for (number, item) in
                document.items().iter().enumerate().filter(|it| !it.1.errors.is_empty())
            {
                let declared = document.scopes.lookup(
                    &document.node(number).scope,
                    name.namespace,
                    &name.name,
                );
                let there = Reference {
                    target: declared.map_or(Target::Free, Target::Symbol),
                    ..name.clone()
                };
                let is_own_item = std::ptr::eq(document, self) && number == own_item;
                if !is_own_item && document.identity(0, number, &there) != identity {
                    continue;
                }
                let read = document.names(0, number);
                let unread = source.tokens_of(item).iter().filter(|token| {
                    token.kind == TokenKind::Name
                        && normalise_name(&source.text[token.span]) == name.name
                        && read.iter().all(|known| known.span != token.span)
                });
                found
                    .extend(unread.map(|it| Location { path: source.path.clone(), span: it.span }));
            }
        }
        found
    }

    fn label_at(&self, offset: u32) -> Option<Span> {
        let item = &self.items()[self.item_at(offset)?];
        item.question()?.label().map(|label| label.span).filter(|label| label.touches(offset))
    }

    /// For each name in the document's files, in order, the number of the first that means the same.
    fn sameness(&self) -> Vec<usize> {
        let mut first = std::collections::HashMap::new();
        let mut classes = Vec::new();
        for (file, source) in self.sources().iter().enumerate() {
            for item in 0..source.tree.items.len() {
                for name in self.names(file, item) {
                    let identity: Identity = self.identity(file, item, &name);
                    classes.push(*first.entry((name.namespace, identity)).or_insert(classes.len()));
                }
            }
        }
        classes
    }

    fn clashes(&self) -> usize {
        let diagnostics = self.scopes.nodes.iter().flat_map(|node| &node.diagnostics);
        diagnostics
            .filter(|diagnostic| diagnostic.is_error() && diagnostic.code != Code::UnknownName)
            .count()
    }
}

/// The edits, by file, that rename the name at `offset` of `document`, also in `others`.
pub fn rename(
    document: &Document,
    offset: u32,
    new_name: &str,
    others: &[&Document],
) -> Result<BTreeMap<PathBuf, Vec<Edit>>, RenameError> {
    let span = document.renameable(offset)?;
    let system =
        document.item_at(offset).map(|item| document.items()[item].system).unwrap_or_default();
    let is_quoted = document.text()[span].starts_with('\'');
    let new_name = new_name.strip_prefix('\'').filter(|_| is_quoted).unwrap_or(new_name);
    if !is_name(new_name) || TokenKind::keyword_of(system, new_name).is_some() {
        return Err(RenameError::Invalid(new_name.to_owned()));
    }
    let mut edits: BTreeMap<PathBuf, Vec<Edit>> = BTreeMap::new();
    for occurrence in document.references(offset, others) {
        let (path, span) = (occurrence.location.path, occurrence.location.span);
        let mut sources = others.iter().chain([&document]).flat_map(|document| document.sources());
        let edit = sources
            .rfind(|source| source.path == path)
            .map(|source| respelt(source, span, new_name));
        edits.entry(path).or_default().extend(edit);
    }
    if edits.is_empty() {
        edits.insert(document.sources()[0].path.clone(), vec![Edit::new(span, new_name)]);
    }
    let quick = Control { step_cap: Some(HOVER_STEPS), ..Control::default() };
    let is_touched = |document: &&Document| {
        document.sources().iter().any(|source| edits.contains_key(&source.path))
    };
    for before in std::iter::once(document).chain(others.iter().copied()).filter(is_touched) {
        let after = before.after(&edits);
        if !std::ptr::eq(before, document) {
            before.run(&Cache::default(), &quick);
        }
        if before.sameness() != after.sameness()
            || after.clashes() > before.clashes()
            || !before.agrees_with(&after, None, &quick)
        {
            let is_split = |name: &Reference| {
                matches!(name.target, Target::Local(_) | Target::Free)
                    && letters(new_name).nth(1).is_some()
            };
            let would_split = document
                .name_at(offset)
                .is_some_and(|(item, name)| document.splits_names(0, item) && is_split(&name));
            let error = if would_split { RenameError::Invalid } else { RenameError::Clash };
            return Err(error(new_name.to_owned()));
        }
    }
    Ok(edits)
}

/// The edit that puts `name` at `span`. The quote of `'a` stays, and joined letters get spaces.
fn respelt(source: &Source, span: Span, name: &str) -> Edit {
    let tokens = &source.tree.tokens;
    let at = tokens.partition_point(|token| token.span.start < span.start);
    let space = |neighbour: Option<&Token>| {
        let touches = |token: &Token| token.span.end == span.start || token.span.start == span.end;
        if neighbour.is_some_and(|token| token.kind == TokenKind::Name && touches(token)) {
            " "
        } else {
            ""
        }
    };
    let quote = if source.text[span].starts_with('\'') { "'" } else { "" };
    Edit::new(
        span,
        format!("{}{quote}{name}{}", space(tokens[..at].last()), space(tokens.get(at + 1))),
    )
}

impl Document {
    /// The document once its files are edited.
    pub(super) fn after(&self, edits: &BTreeMap<PathBuf, Vec<Edit>>) -> Self {
        let edited = |source: &Source| {
            Edit::apply(
                edits.get(&source.path).map_or(&[], Vec::as_slice),
                &source.text,
                Span::new(0, source.text.len()),
            )
        };
        let texts =
            self.sources().iter().map(|source| (source.path.clone(), edited(source))).collect();
        Self::new(
            self.sources()[0].path.clone(),
            edited(&self.sources()[0]),
            &Edited { before: self, texts },
            &self.settings,
        )
    }
}

/// The files of a document in memory, found by the same imports as before.
struct Edited<'a> {
    before: &'a Document,
    texts: BTreeMap<PathBuf, String>,
}

impl crate::Loader for Edited<'_> {
    fn load(&self, path: &std::path::Path) -> Result<String, String> {
        self.texts.load(path)
    }

    fn identify(&self, path: &std::path::Path) -> PathBuf {
        self.before.scopes.identities.get(path).map_or(path, PathBuf::as_path).to_owned()
    }
}
