//! What a system may know while it works on one item.
//!
//! An outcome is cached under a hash of the item's text, the options, the atoms, the assumptions,
//! the names that are taken, and the aliases and `def`s that the item names. Nothing else can be
//! reached from here, and the spans of what is reported must lie in the item.

use std::any::{Any, TypeId};
use std::cell::RefCell;
use std::collections::VecDeque;
use std::sync::{Arc, Mutex};

use itype_calculi::{AtomOrder, Budget, Name};
use itype_syntax::ast::Item;
use itype_syntax::{MAX_FILE_BYTES, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::scope::{Link, Scope};
use crate::system::{Meaning, System};
use crate::{
    Diagnostic, Document, Namespace, Options, Reference, Source, SymbolId, SymbolKind, systems,
};

/// One item in its scope, with its budget.
pub(crate) struct ItemCtx<'a> {
    pub item: &'a Item,
    pub budget: &'a Budget,
    pub(super) document: &'a Document,
    pub(super) scope: &'a Scope,
    pub(super) uses: &'a [SymbolId],
    pub(super) source: &'a Source,
    pub(super) reports: RefCell<Vec<Diagnostic>>,
}

impl<'a> ItemCtx<'a> {
    pub(crate) fn system(&self) -> &'static dyn System {
        systems::named(self.scope.system)
    }

    pub(crate) fn options(&self) -> Options {
        self.scope.options
    }

    /// The text of a part of the item.
    pub(crate) fn text(&self, span: Span) -> &'a str {
        &self.source.text[span]
    }

    /// The most bytes that a computed answer may take.
    pub(crate) fn max_answer_bytes(&self) -> usize {
        MAX_FILE_BYTES - MAX_FILE_BYTES / 16
    }

    /// Reports something that doesn't stop the work.
    pub(crate) fn report(&self, diagnostic: Diagnostic) {
        self.reports.borrow_mut().push(diagnostic);
    }

    /// The meaning of a declared name that the item uses.
    pub(crate) fn meaning<T: Any>(&self, namespace: Namespace, name: &Name) -> Option<&'a T> {
        self.meaning_of(self.document.scopes.lookup(self.scope, namespace, name)?)
    }

    fn meaning_of<T: Any>(&self, symbol: SymbolId) -> Option<&'a T> {
        self.document.outcome_of(symbol)?.meaning.as_ref()?.downcast_ref()
    }

    /// Whether `name` is declared or built in, so that a printed binder had better avoid it.
    pub(crate) fn is_taken(&self, namespace: Namespace, name: &str) -> bool {
        self.document.scopes.declares(self.scope, namespace, name)
    }

    pub(crate) fn is_alias(&self, name: &Name) -> bool {
        let scopes = &self.document.scopes;
        let symbol = scopes.lookup(self.scope, Namespace::Type, name);
        symbol.is_some_and(|symbol| matches!(scopes.symbol(symbol).kind, SymbolKind::Alias(_)))
    }

    /// Whether `name` is an assumption that some `def` in scope names.
    pub(crate) fn is_named_by_a_def(&self, name: &Name) -> bool {
        let scopes = &self.document.scopes;
        let symbol = scopes.lookup(self.scope, Namespace::Term, name);
        symbol.is_some_and(|symbol| scopes.is_named_by_a_def(self.scope, symbol))
    }

    /// Every name that the item binds or uses.
    pub(crate) fn references(&self) -> Vec<Reference> {
        self.document.scopes.resolve(self.scope, self.source, self.item, true).references
    }

    /// What `gather` makes of all the assumptions in scope that have a meaning, oldest first.
    ///
    /// Items with the same assumptions share the result, so `gather` must use nothing else.
    pub(crate) fn assumptions<T: Any, R: Any + Send + Sync>(
        &self,
        gather: impl FnOnce(Vec<(&'a Name, &'a T)>) -> R,
    ) -> Arc<R> {
        let scopes = &self.document.scopes;
        self.document.shared.get(self.scope.assumptions, || {
            let symbols = scopes.assumptions.get(self.scope.assumptions);
            gather(
                symbols
                    .filter_map(|&symbol| {
                        Some((&scopes.symbol(symbol).name, self.meaning_of(symbol)?))
                    })
                    .collect(),
            )
        })
    }

    /// The atoms in scope that have a meaning, oldest first.
    pub(crate) fn atoms<T: Any>(&self) -> impl Iterator<Item = (&'a Name, &'a T)> {
        let visible = self.document.scopes.visible(*self.scope);
        let atoms = visible.filter(|(_, symbol)| symbol.kind == SymbolKind::Atom);
        atoms.filter_map(|(id, symbol)| Some((&symbol.name, self.meaning_of(id)?)))
    }

    /// Whether so many assumptions are in scope that it pays to pick from them.
    pub(crate) fn has_many_assumptions(&self) -> bool {
        self.scope.assumed > 64
    }

    /// The assumptions in scope that `keys` files under `key`, without looking at the others.
    ///
    /// The index is kept for the document, so `keys` must be the same for all meanings of one type.
    pub(crate) fn assumptions_under<T: Any>(
        &self,
        key: &Name,
        keys: fn(&T) -> FxHashSet<Name>,
    ) -> Vec<(SymbolId, &'a Name, &'a T)> {
        let scopes = &self.document.scopes;
        let (Some(last), Ok(mut indexes)) =
            (self.scope.assumptions, self.document.shared.indexes.lock())
        else {
            return Vec::new();
        };
        let index = indexes.entry(TypeId::of::<T>()).or_default();
        for &symbol in scopes.assumptions.pushed(index.done, last) {
            let filed = self.meaning_of(symbol).map(keys).into_iter().flatten();
            filed.for_each(|key| index.symbols.entry(key).or_default().push(symbol));
        }
        index.done = index.done.max(last + 1);
        let visible = |&symbol: &SymbolId| {
            let name = &scopes.symbol(symbol).name;
            (scopes.lookup(self.scope, Namespace::Term, name)? == symbol).then_some((
                symbol,
                name,
                self.meaning_of(symbol)?,
            ))
        };
        index.symbols.get(key).into_iter().flatten().filter_map(visible).collect()
    }

    /// An assumption in scope that has an error, and so is left out of every search.
    pub(super) fn broken_assumption(&self) -> Option<&'a Name> {
        Some(&self.document.scopes.symbol(self.scope.broken_assumption?).name)
    }

    /// The declared order of atoms, with the system's built-in pairs.
    pub(crate) fn atom_order(&self) -> Arc<AtomOrder> {
        self.document.shared.get(self.scope.order, || {
            AtomOrder::new(self.document.scopes.order.get(self.scope.order).cloned())
        })
    }
}

/// What the items of a document derive from whole lists of declarations.
#[derive(Debug, Default)]
pub(crate) struct Shared {
    /// The last few results. Neighbouring items mostly see the same list, and keeping one for
    /// every list would take quadratic memory.
    recent: Mutex<VecDeque<((TypeId, Link), Meaning)>>,
    indexes: Mutex<FxHashMap<TypeId, Index>>,
}

/// The assumptions of all scopes by key, as far as any item has needed them.
#[derive(Debug, Default)]
struct Index {
    symbols: FxHashMap<Name, Vec<SymbolId>>,
    done: usize,
}

impl Shared {
    const KEPT: usize = 16;

    fn get<R: Any + Send + Sync>(&self, list: Link, derive: impl FnOnce() -> R) -> Arc<R> {
        let key = (TypeId::of::<R>(), list);
        let known = self
            .recent
            .lock()
            .ok()
            .and_then(|recent| Some(recent.iter().find(|(known, _)| *known == key)?.1.clone()));
        known.and_then(|known| known.downcast().ok()).unwrap_or_else(|| {
            let derived = Arc::new(derive());
            if let Ok(mut recent) = self.recent.lock() {
                recent.push_front((key, derived.clone()));
                recent.truncate(Self::KEPT);
            }
            derived
        })
    }
}
