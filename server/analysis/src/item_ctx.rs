//! What a system may know while it works on one item.
//!
//! An outcome is cached under a hash of the item's text, the options, the atoms, the assumptions,
//! the names that are taken, and the aliases and `def`s that the item names. Nothing else can be
//! reached from here, and the spans of what is reported must lie in the item.

use std::cell::RefCell;
use std::sync::Arc;

use itype_calculi::explicit::Global;
use itype_calculi::inference::Scheme;
use itype_calculi::written::Type;
use itype_calculi::{AtomOrder, Budget, Name, simple};
use itype_syntax::ast::Item;
use itype_syntax::{MAX_FILE_BYTES, Span, parse_in};
use rustc_hash::FxHashSet;

use crate::context_cache::Recent;
use crate::locals::{Local, Locals};
use crate::meaning::Meaning;
use crate::prose::abridged;
use crate::scope::{ItemNode, Scope};
use crate::{Diagnostic, Document, Namespace, Options, Reference, Source, SymbolId, SymbolKind};

/// One item in its scope, with its budget.
pub(crate) struct ItemCtx<'a> {
    pub item: &'a Item,
    pub budget: &'a Budget,
    pub(super) document: &'a Document,
    pub(super) scope: &'a Scope,
    pub(super) uses: &'a [SymbolId],
    pub(super) source: &'a Source,
    pub(super) locals: Option<&'a Locals>,
    /// Whether the item, or a `def` that it names, has `S`, `K` or `I` as a combinator.
    pub(super) has_combinators: bool,
    pub(super) reports: RefCell<Vec<Diagnostic>>,
}

impl<'a> ItemCtx<'a> {
    pub(crate) fn new(document: &'a Document, node: &'a ItemNode, budget: &'a Budget) -> Self {
        Self {
            item: document.scopes.item(node),
            budget,
            document,
            scope: &node.scope,
            uses: &node.uses,
            source: &document.scopes.sources[node.file],
            locals: None,
            has_combinators: node.inherited.has_combinators,
            reports: RefCell::default(),
        }
    }

    /// Runs `work` on the one item of `text`, as if that stood in `scope`. Its spans count from 0.
    ///
    /// Gives `None` if the item is not sound there, or the work is cancelled.
    pub(crate) fn with_text<T>(
        document: &Document,
        scope: &Scope,
        text: String,
        budget: &Budget,
        work: impl FnOnce(&ItemCtx<'_>) -> T,
    ) -> Option<T> {
        let path = document.sources()[0].path.clone();
        let mut source = Source { path, tree: parse_in(scope.system, &text), text };
        if source.tree.items.len() != 1 {
            return None;
        }
        document.scopes.reparse_trial(scope, &mut source);
        let item = &source.tree.items[0];
        let resolved = document.scopes.resolve(scope, &source, item, false);
        if !resolved.is_sound || !document.have_meanings(&resolved.uses) {
            return None;
        }
        let (uses, source, reports) = (&resolved.uses, &source, RefCell::default());
        let has_combinators = resolved.inherited.has_combinators;
        let result = work(&ItemCtx {
            item,
            budget,
            document,
            scope,
            uses,
            source,
            locals: None,
            has_combinators,
            reports,
        });
        (!budget.was_cancelled()).then_some(result)
    }

    /// The span that names this item in the log. Its level is `error`, so that internal errors have it too.
    pub(crate) fn log_span(&self) -> tracing::Span {
        let text = || abridged(self.text(self.item.keyword.to(self.item.span)), 80);
        tracing::error_span!("item", system = self.scope.system.as_str(), text = text())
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
    pub(crate) fn meaning(&self, namespace: Namespace, name: &Name) -> Option<&'a Meaning> {
        match self.local(namespace, name) {
            Some(local) => Some(&local.meaning),
            None => self.meaning_of(self.document.scopes.lookup(self.scope, namespace, name)?),
        }
    }

    /// The meanings of the declarations that the item names.
    pub(crate) fn meanings_used(&self) -> impl Iterator<Item = &'a Meaning> {
        self.uses.iter().filter_map(|&symbol| self.meaning_of(symbol))
    }

    fn local(&self, namespace: Namespace, name: &str) -> Option<&'a Local> {
        self.locals?.get(namespace, name)
    }

    fn locals_of_kind(&self, kind: SymbolKind) -> impl Iterator<Item = (&'a Name, &'a Meaning)> {
        let locals = self.locals.into_iter().flat_map(move |locals| locals.of_kind(kind));
        locals.map(|local| (&local.name, &*local.meaning))
    }

    fn meaning_of(&self, symbol: SymbolId) -> Option<&'a Meaning> {
        self.document.outcome_of(symbol)?.meaning.as_deref()
    }

    /// Whether `name` is declared or built in, so that a printed binder had better avoid it.
    pub(crate) fn is_taken(&self, namespace: Namespace, name: &str) -> bool {
        self.local(namespace, name).is_some()
            || self.document.scopes.declares(self.scope, namespace, name)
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

    /// The assumptions in scope in an intersection system, oldest first.
    pub(crate) fn assumed_types(&self) -> Arc<Vec<(Name, Type)>> {
        self.assumptions_as(&self.document.context_cache.types, |name, meaning| {
            Some((name.clone(), meaning.as_assumption()?.clone()))
        })
    }

    /// The assumptions in scope in an inference system, oldest first.
    pub(crate) fn assumed_schemes(&self) -> Arc<Vec<(Name, Scheme)>> {
        self.assumptions_as(&self.document.context_cache.schemes, |name, meaning| {
            Some((name.clone(), meaning.as_scheme_assumption()?.clone()))
        })
    }

    /// The assumptions in scope in `simple` or `hm`, oldest first.
    pub(crate) fn assumed_simple_schemes(&self) -> Arc<Vec<(Name, simple::Scheme)>> {
        self.assumptions_as(&self.document.context_cache.simple_schemes, |name, meaning| {
            Some((name.clone(), meaning.as_simple_assumption()?.clone()))
        })
    }

    /// The atoms that those mention. Items share this, so it is not charged to the one that asks first.
    pub(crate) fn assumed_simple_atoms(&self) -> Arc<FxHashSet<Name>> {
        let atoms = || {
            let assumptions = self.assumed_simple_schemes();
            let types = assumptions.iter().map(|(_, scheme)| &scheme.body);
            simple::Type::atoms(types, &Budget::new(u64::MAX)).into_iter().flatten().collect()
        };
        let cache = &self.document.context_cache.simple_atoms;
        match self.locals {
            Some(_) => Arc::new(atoms()),
            None => cache.get_or_compute(self.scope.assumptions, atoms),
        }
    }

    /// The assumptions in scope in an explicitly typed system, oldest first.
    pub(crate) fn assumed_globals(&self) -> Arc<Vec<Arc<Global>>> {
        self.assumptions_as(&self.document.context_cache.globals, |name, meaning| {
            meaning.global(name).cloned()
        })
    }

    /// The assumptions in scope that have a meaning, oldest first.
    pub(crate) fn assumptions(&self) -> impl Iterator<Item = (&'a Name, &'a Meaning)> {
        let scopes = &self.document.scopes;
        let declared = scopes.assumptions.get(self.scope.assumptions).filter_map(|&symbol| {
            let name = &scopes.symbol(symbol).name;
            let meaning = self.meaning_of(symbol)?;
            self.local(Namespace::Term, name).is_none().then_some((name, meaning))
        });
        declared.chain(self.locals_of_kind(SymbolKind::Assumption))
    }

    fn assumptions_as<T>(
        &self,
        cache: &Recent<Vec<T>>,
        convert: fn(&Name, &Meaning) -> Option<T>,
    ) -> Arc<Vec<T>> {
        let converted = || self.assumptions().filter_map(|(name, it)| convert(name, it)).collect();
        match self.locals {
            Some(_) => Arc::new(converted()),
            None => cache.get_or_compute(self.scope.assumptions, converted),
        }
    }

    /// The atoms in scope that have a meaning, oldest first.
    pub(crate) fn atoms(&self) -> impl Iterator<Item = (&'a Name, &'a Meaning)> {
        let visible = self.document.scopes.visible(*self.scope);
        let atoms = visible.filter(|(_, symbol)| symbol.kind == SymbolKind::Atom);
        let declared =
            atoms.filter(|(_, symbol)| self.local(Namespace::Type, &symbol.name).is_none());
        let declared =
            declared.filter_map(|(id, symbol)| Some((&symbol.name, self.meaning_of(id)?)));
        declared.chain(self.locals_of_kind(SymbolKind::Atom))
    }

    /// Whether the question's own context declares a type variable.
    pub(crate) fn has_local_atoms(&self) -> bool {
        self.locals_of_kind(SymbolKind::Atom).next().is_some()
    }

    /// How many assumptions have been declared in the scope, hidden ones too.
    pub(crate) fn assumption_count(&self) -> usize {
        self.scope.assumed + self.locals_of_kind(SymbolKind::Assumption).count()
    }

    /// Whether so many assumptions are in scope that premise selection pays. Its index has no locals.
    pub(crate) fn has_many_assumptions(&self) -> bool {
        self.scope.assumed > 64 && self.locals.is_none()
    }

    /// The assumptions in scope that `keys` files under `key`, without looking at the others.
    ///
    /// The index is kept for the document, so `keys` must be the same in every call.
    pub(crate) fn assumptions_under(
        &self,
        key: &Name,
        keys: fn(&Meaning) -> FxHashSet<Name>,
    ) -> Vec<(SymbolId, &'a Name, &'a Meaning)> {
        let scopes = &self.document.scopes;
        let (Some(last), Ok(mut index)) =
            (self.scope.assumptions, self.document.context_cache.index.lock())
        else {
            return Vec::new();
        };
        for &symbol in scopes.assumptions.pushed(index.indexed, last) {
            let filed = self.meaning_of(symbol).map(keys).into_iter().flatten();
            filed.for_each(|key| index.symbols.entry(key).or_default().push(symbol));
        }
        index.indexed = index.indexed.max(last + 1);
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
        self.document.context_cache.atom_order.get_or_compute(self.scope.order, || {
            AtomOrder::new(self.document.scopes.order.get(self.scope.order).cloned())
        })
    }
}
