//! `import`: another file is read in an environment of its own, and its top-level names are then shown here.

use std::path::Path;

use itype_syntax::Span;
use itype_syntax::ast::Text;

use super::builder::{Builder, Walk};
use super::{Scope, Source, SymbolId, SymbolKind};
use crate::{Code, Diagnostic};

/// The most files on one chain of imports.
pub const MAX_IMPORT_DEPTH: usize = 100;

/// What a file gives its importers: the scope and the names in force at its end.
pub(super) struct Exports {
    pub scope: Scope,
    pub symbols: Vec<SymbolId>,
}

impl Source {
    /// The name of the file, without its folder.
    pub fn name(&self) -> std::borrow::Cow<'_, str> {
        self.path.file_name().unwrap_or(self.path.as_os_str()).to_string_lossy()
    }
}

impl Builder<'_> {
    /// The number of the file that `importer` asks for, read now if it is new.
    pub(super) fn read_import(
        &mut self,
        walk: &mut Walk,
        importer: &Source,
        written: &Text,
    ) -> Option<usize> {
        let (name, ours) = (&written.value, walk.scope.system);
        let mut refuse = |code, message: String| {
            walk.diagnostics.push(Diagnostic::new(code, written.span, message));
            None
        };
        let folder = importer.path.parent().unwrap_or(Path::new(""));
        let spelt = folder.join(&written.value);
        let path = self.loader.identify(&spelt);
        self.scopes.identities.insert(spelt, path.clone());
        let depth = || self.exports.iter().filter(|exports| exports.is_none()).count();
        let file = match self.files.get(&path) {
            Some(&file) => file,
            None if depth() > MAX_IMPORT_DEPTH => {
                return refuse(
                    Code::Limit,
                    format!("imports are nested more than {MAX_IMPORT_DEPTH} deep"),
                );
            }
            None => {
                self.scopes.requested.push(path.clone());
                match self.loader.load(&path) {
                    Ok(text) => itype_calculi::grow(|| self.file(Source::new(path, text, None))),
                    Err(why) => {
                        return refuse(Code::Import, format!("can't import `{name}`: {why}"));
                    }
                }
            }
        };
        match self.exports[file].as_ref().map(|exports| exports.scope.system) {
            None => refuse(Code::Import, format!("importing `{name}` makes a cycle")),
            Some(theirs) if theirs != ours => refuse(
                Code::Import,
                format!("`{name}` is written in `{theirs}`, but the system here is `{ours}`"),
            ),
            Some(_) => Some(file),
        }
    }

    /// Shows the names and the order of atoms of `file`. What is visible already is no clash.
    pub(super) fn import(&mut self, walk: &mut Walk, file: usize, span: Span) {
        let Some(exports) = self.exports[file].clone() else { return };
        let importer = self.scopes.nodes.last().map_or(0, |node| node.file);
        for &id in &exports.symbols {
            let Err(earlier) = self.show(walk, id) else { continue };
            let are_atoms =
                [id, earlier].iter().all(|&id| self.scopes.symbol(id).kind == SymbolKind::Atom);
            if earlier != id && !(are_atoms && walk.scope.language().has_implicit_atoms) {
                walk.diagnostics.push(
                    self.duplicate(earlier, importer, span)
                        .label(span, "this file declares it again"),
                );
            }
        }
        let pairs: Vec<_> = self.scopes.order.get(exports.scope.order).cloned().collect();
        pairs.iter().for_each(|(lower, upper)| self.put_below(walk, lower, upper, span));
    }
}
