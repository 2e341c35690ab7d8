//! One state of a file and its imports, and what is known about it so far.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, LazyLock, OnceLock};

use itype_calculi::rewriting::Strategy;
use itype_syntax::ast::{Item, ItemForm, QueryKind};
use itype_syntax::{Lines, Span, SystemName};

use crate::context_cache::ContextCache;
use crate::scope::{ItemNode, ScopeGraph};
use crate::{
    Code, Diagnostic, Loader, Options, Outcome, Reference, Settings, Source, Status, Symbol,
    SymbolId, Target,
};

/// A file with its imports. Making one is quick; [`Document::run`] does the real work.
///
/// Files are numbered from 0, which is the document's own. Where a method takes the number of an
/// item or an offset and no file, it means that one.
#[derive(Debug)]
pub struct Document {
    pub(crate) scopes: ScopeGraph,
    pub(crate) settings: Settings,
    /// One for each node.
    pub(crate) outcomes: Vec<OnceLock<Arc<Outcome>>>,
    /// For the node of each definition that is an exercise, how it stands with its tests.
    pub(crate) exercise_outcomes: BTreeMap<usize, OnceLock<Arc<Outcome>>>,
    /// Whether every atom, alias and assumption has its outcome.
    pub(crate) declared: AtomicBool,
    pub(crate) context_cache: ContextCache,
}

/// A goal, a query, or a definition that is an exercise; also one that could not be read.
#[derive(Clone, Copy, Debug)]
pub struct Asked<'a> {
    /// The number of its item.
    pub number: usize,
    /// Its item.
    pub item: &'a Item,
    /// Its keyword, without `#`.
    pub kind: &'a str,
    /// The name of a goal or a definition.
    pub name: Option<&'a str>,
    /// What came of it, unless it is pending.
    pub outcome: Option<&'a Outcome>,
}

static FAULTY: LazyLock<Outcome> = LazyLock::new(|| Outcome::new(Status::Error));

impl Document {
    /// Parses `text`, reads what it imports relative to `path`, and resolves every name.
    pub fn new(
        path: impl Into<PathBuf>,
        text: String,
        loader: &dyn Loader,
        settings: &Settings,
    ) -> Self {
        Self::reusing(None, path, text, loader, settings)
    }

    /// The same, but sooner if `text` has many items in common with an `earlier` state of the file.
    pub fn reusing(
        earlier: Option<Source>,
        path: impl Into<PathBuf>,
        text: String,
        loader: &dyn Loader,
        settings: &Settings,
    ) -> Self {
        let scopes = ScopeGraph::new(path.into(), text, earlier, loader, settings);
        let outcomes = scopes.nodes.iter().map(|_| OnceLock::new()).collect();
        Self {
            exercise_outcomes: scopes
                .exercises
                .keys()
                .map(|&node| (node, OnceLock::new()))
                .collect(),
            scopes,
            settings: *settings,
            outcomes,
            declared: AtomicBool::new(false),
            context_cache: ContextCache::default(),
        }
    }

    /// The document's own file, for [`Document::reusing`], unless something else still holds it.
    pub fn into_source(mut self) -> Option<Source> {
        Arc::into_inner(self.scopes.sources.swap_remove(0))
    }

    /// The document's own file, and then those that it imports, directly or not.
    pub fn sources(&self) -> &[Arc<Source>] {
        &self.scopes.sources
    }

    /// The paths that imports asked for, whether or not they could be read.
    pub fn dependencies(&self) -> &[PathBuf] {
        &self.scopes.requested
    }

    /// The text.
    pub fn text(&self) -> &str {
        &self.scopes.sources[0].text
    }

    /// The items.
    pub fn items(&self) -> &[Item] {
        &self.scopes.sources[0].tree.items
    }

    /// The system and the options in force at an item.
    pub fn setting(&self, file: usize, item: usize) -> (SystemName, Options) {
        let scope = &self.scopes.nodes[self.scopes.node_of[file][item]].scope;
        (scope.system, scope.options)
    }

    /// Whether `option names = letters` is in force at an item.
    pub fn splits_names(&self, file: usize, item: usize) -> bool {
        self.scopes.nodes[self.scopes.node_of[file][item]].scope.splits_names
    }

    /// Whether `option combinators = on` is in force at an item.
    pub fn has_combinators(&self, file: usize, item: usize) -> bool {
        self.scopes.nodes[self.scopes.node_of[file][item]].scope.reduction.has_combinators
    }

    /// The strategy of `#reduce` at an item, and whether η-steps count there.
    pub fn reduction(&self, item: usize) -> (Strategy, bool) {
        let options = self.node(item).scope.reduction;
        (options.strategy, options.has_eta)
    }

    /// The items that test a definition that is an exercise, or none for any other item.
    pub fn tests(&self, item: usize) -> impl Iterator<Item = usize> {
        let exercise = self.scopes.exercises.get(&self.scopes.node_of[0][item]);
        exercise.into_iter().flat_map(|it| &it.tests).map(|&test| self.scopes.nodes[test].item)
    }

    /// The file that an `import` item brings in.
    pub fn imported(&self, file: usize, item: usize) -> Option<usize> {
        self.scopes.nodes[self.scopes.node_of[file][item]].import
    }

    /// A declared name.
    pub fn symbol(&self, id: SymbolId) -> &Symbol {
        self.scopes.symbol(id)
    }

    /// Every name in an item, declared, bound or used, in the order of the text.
    pub fn names(&self, file: usize, item: usize) -> Vec<Reference> {
        let id = self.scopes.node_of[file][item];
        let (node, source) = (&self.scopes.nodes[id], &self.scopes.sources[file]);
        let mut references =
            self.scopes.resolve(&node.scope, source, &source.tree.items[item], true).references;
        references.extend(self.scopes.declared_by(id).map(|(id, symbol)| Reference {
            name: symbol.name.clone(),
            span: symbol.span,
            namespace: symbol.kind.namespace(),
            target: Target::Symbol(id),
        }));
        references.sort_by_key(|reference| reference.span);
        references
    }

    /// What came of a declaration or question, unless it is pending. For a definition that is an
    /// exercise, that includes its tests.
    pub fn outcome(&self, item: usize) -> Option<&Outcome> {
        let id = self.scopes.node_of[0][item];
        if self.scopes.nodes[id].is_sound {
            self.exercise_outcomes.get(&id).unwrap_or(&self.outcomes[id]).get().map(|it| &**it)
        } else {
            Some(&FAULTY)
        }
    }

    /// The questions, in order.
    pub fn questions(&self) -> impl Iterator<Item = Asked<'_>> {
        self.items().iter().enumerate().filter_map(|(number, item)| {
            let keyword = &self.text()[item.keyword];
            let is_exercise = self.exercise_outcomes.contains_key(&self.scopes.node_of[0][number]);
            let (kind, name) = match &item.form {
                ItemForm::Question(question) => (question.query.keyword(), question.label()),
                ItemForm::Broken(names) if is_exercise => (keyword, names.first()),
                ItemForm::Broken(names) => {
                    (QueryKind::written_as(keyword)?.keyword(), names.first())
                }
                ItemForm::Declaration(declaration) if is_exercise => {
                    (keyword, declaration.names().first())
                }
                _ => return None,
            };
            Some(Asked {
                number,
                item,
                kind,
                name: name.map(|name| name.text.as_str()),
                outcome: self.outcome(number),
            })
        })
    }

    /// All the diagnostics that are known so far, in the order of the text.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let mut faults = vec![None; self.scopes.sources.len()];
        let mut diagnostics: Vec<Diagnostic> =
            self.scopes.sources[0].tree.errors.iter().map(Diagnostic::from).collect();
        for &id in &self.scopes.node_of[0] {
            diagnostics.extend(self.diagnostics_at(id).chain(self.import_error(id, &mut faults)));
        }
        diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
        diagnostics
    }

    /// The diagnostics of one item that are known so far, without those of a file that it imports.
    pub fn diagnostics_of(&self, item: usize) -> Vec<Diagnostic> {
        self.diagnostics_at(self.scopes.node_of[0][item]).collect()
    }

    fn diagnostics_at(&self, id: usize) -> impl Iterator<Item = Diagnostic> {
        let node = &self.scopes.nodes[id];
        let anchor = self.scopes.item(node).keyword.start;
        let with_tests = self.exercise_outcomes.get(&id).and_then(OnceLock::get);
        let found = self.outcomes[id].get().into_iter().chain(with_tests);
        let found = found.flat_map(move |outcome| {
            outcome
                .diagnostics
                .iter()
                .map(move |diagnostic| diagnostic.moved(outcome.anchor, anchor))
        });
        node.diagnostics.iter().cloned().chain(found)
    }

    /// The error of an `import` whose file has errors outside its questions. `faults` remembers each file's first.
    fn import_error(
        &self,
        id: usize,
        faults: &mut [Option<Option<(Code, String)>>],
    ) -> Option<Diagnostic> {
        let node = &self.scopes.nodes[id];
        let (file, ItemForm::Import(path)) = (node.import?, &self.scopes.item(node).form) else {
            return None;
        };
        if faults[file].is_none() {
            let source = &self.scopes.sources[file];
            let declarations = self.scopes.node_of[file]
                .iter()
                .filter(|&&id| self.scopes.item(&self.scopes.nodes[id]).question().is_none());
            let own = declarations
                .clone()
                .flat_map(|&id| self.diagnostics_at(id))
                .find(Diagnostic::is_error);
            let own = source.tree.errors.first().map(Diagnostic::from).or(own).map(|error| {
                (
                    error.code,
                    format!(
                        "{}:{}: {}",
                        source.name(),
                        Lines::new(&source.text).line(error.span.start),
                        error.message
                    ),
                )
            });
            faults[file] = Some(own.or_else(|| {
                declarations.into_iter().find_map(|&id| {
                    self.import_error(id, faults)
                        .and_then(|_| faults[self.scopes.nodes[id].import?].clone()?)
                })
            }));
        }
        let (code, fault) = faults[file].as_ref()?.as_ref()?;
        let code = if *code == Code::Limit { Code::Limit } else { Code::Import };
        Some(Diagnostic::new(code, path.span, format!("`{}` has an error: {fault}", path.value)))
    }

    pub(crate) fn node(&self, item: usize) -> &ItemNode {
        &self.scopes.nodes[self.scopes.node_of[0][item]]
    }

    pub(crate) fn outcome_of(&self, symbol: SymbolId) -> Option<&Outcome> {
        self.outcomes[self.scopes.symbol(symbol).node].get().map(|outcome| &**outcome)
    }

    pub(crate) fn have_meanings(&self, symbols: &[SymbolId]) -> bool {
        symbols
            .iter()
            .all(|&symbol| self.outcome_of(symbol).is_some_and(|outcome| outcome.meaning.is_some()))
    }

    /// The whole text, as a span.
    pub fn span(&self) -> Span {
        Span::new(0, self.text().len())
    }
}
