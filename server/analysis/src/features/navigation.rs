//! From a name to its declaration and to its other uses.

use std::path::{Path, PathBuf};

use itype_syntax::Span;
use itype_syntax::ast::ItemForm;

use crate::{Document, Namespace, Reference, Target};

/// A place in a file.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Location {
    /// The file, as the loader identifies it.
    pub path: PathBuf,
    /// The place.
    pub span: Span,
}

/// A place where a name is written.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Occurrence {
    /// Where it is.
    pub location: Location,
    /// Whether the name is declared or bound there.
    pub is_declaration: bool,
}

/// What a name means, in terms that hold across documents.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Identity {
    /// What is declared or bound at this place.
    At(Location),
    /// An undeclared atom, which is the same wherever it is written in one file.
    Atom(PathBuf, itype_calculi::Name),
    /// A free variable of the item that starts here.
    Free(Location, itype_calculi::Name),
    BuiltIn(itype_calculi::Name),
}

impl Document {
    pub(super) fn name_at(&self, offset: u32) -> Option<(usize, Reference)> {
        let item = self.item_at(offset)?;
        Some((item, self.names(0, item).into_iter().rfind(|name| name.span.touches(offset))?))
    }

    pub(super) fn identity(&self, file: usize, item: usize, name: &Reference) -> Identity {
        let location =
            |file: usize, span| Location { path: self.sources()[file].path.clone(), span };
        match name.target {
            Target::Symbol(id) => {
                Identity::At(location(self.symbol(id).file, self.symbol(id).span))
            }
            Target::Local(binder) => Identity::At(location(file, binder)),
            Target::BuiltIn => Identity::BuiltIn(name.name.clone()),
            Target::Free if name.namespace == Namespace::Type => {
                Identity::Atom(self.sources()[0].path.clone(), name.name.clone())
            }
            Target::Free => Identity::Free(
                location(file, self.sources()[file].tree.items[item].span),
                name.name.clone(),
            ),
        }
    }

    /// The file with this path, if the document read it.
    pub fn source(&self, path: &Path) -> Option<&crate::Source> {
        self.sources().iter().map(|source| &**source).find(|source| source.path == path)
    }

    /// Where the name at `offset` is declared or bound; for an import, the start of its file.
    pub fn definition(&self, offset: u32) -> Option<Location> {
        let item = self.item_at(offset)?;
        if let ItemForm::Import(_) = self.items()[item].form {
            return Some(Location {
                path: self.sources()[self.imported(0, item)?].path.clone(),
                span: Span::at(0),
            });
        }
        match self.identity(0, item, &self.name_at(offset)?.1) {
            Identity::At(location) => Some(location),
            _ => None,
        }
    }

    /// Every place of the name at `offset`: here, in what this file imports, and in `others`, which may import it.
    pub fn references(&self, offset: u32, others: &[&Self]) -> Vec<Occurrence> {
        let Some((item, name)) = self.name_at(offset) else { return Vec::new() };
        let identity = self.identity(0, item, &name);
        let mut found: Vec<Occurrence> = std::iter::once(self)
            .chain(others.iter().copied())
            .flat_map(|document| document.occurrences(&identity, &name))
            .collect();
        found.sort();
        found.dedup();
        found
    }

    pub(super) fn occurrences(&self, identity: &Identity, wanted: &Reference) -> Vec<Occurrence> {
        let mut found = Vec::new();
        for (file, source) in self.sources().iter().enumerate() {
            // A name that is not ASCII may be written with combining accents, so its text may differ.
            let may_hold = |span: Span| {
                !source.text[span].is_ascii() || source.text[span].contains(wanted.name.as_str())
            };
            for item in
                (0..source.tree.items.len()).filter(|&item| may_hold(source.tree.items[item].span))
            {
                for name in self.names(file, item).iter().filter(|name| {
                    name.name == wanted.name && self.identity(file, item, name) == *identity
                }) {
                    let location = Location { path: source.path.clone(), span: name.span };
                    found.push(Occurrence {
                        is_declaration: matches!(identity, Identity::At(at) if *at == location),
                        location,
                    });
                }
            }
        }
        found
    }
}
