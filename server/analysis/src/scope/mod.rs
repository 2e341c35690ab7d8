//! What is in force at each item: the system, the options and the names.
//!
//! This is worked out from the syntax alone, quickly, before any calculus runs. The items of the
//! file and of its imports become [`ItemNode`]s, numbered so that each comes after all that it uses.

mod builder;
mod declare;
mod exercises;
mod imports;
mod joined;
mod order;
mod parts;
mod questions;
mod reparse;
mod reports;
mod resolve;
mod spelling;
mod support;
mod symbols;
mod undeclared;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use itype_calculi::Name;
use itype_syntax::ast::{Declaration, Item, ItemForm, KindForm};
use itype_syntax::{File, Span, SystemName, parse, parse_reusing};
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use exercises::Exercise;
pub use imports::MAX_IMPORT_DEPTH;
pub(crate) use questions::{entry_name, entry_span};
pub use resolve::{Reference, Target};

use crate::options::{IntersectionOptions, ReductionOptions};
use crate::{Diagnostic, Options};

/// A file that was read.
#[derive(Debug)]
pub struct Source {
    /// Its path, as the loader identifies it.
    pub path: PathBuf,
    /// Its text.
    pub text: String,
    /// Its items.
    pub tree: File,
}

impl Source {
    fn new(path: PathBuf, text: String, earlier: Option<Self>) -> Self {
        let tree = match earlier {
            Some(earlier) => parse_reusing(&text, &earlier.text, earlier.tree),
            None => parse(&text),
        };
        Self { path, text, tree }
    }
}

/// Types and terms have separate names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Namespace {
    /// Atoms, aliases and type variables.
    Type,
    /// Assumptions, `def`s and bound variables.
    Term,
}

/// The number of a [`Symbol`] in its document.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SymbolId(usize);

/// A declared name.
#[derive(Clone, Debug)]
pub struct Symbol {
    /// The name.
    pub name: Name,
    /// What declares it.
    pub kind: SymbolKind,
    /// The file that declares it: 0 is the document's own.
    pub file: usize,
    /// The number of the declaring item in that file.
    pub item: usize,
    /// The name in that item.
    pub span: Span,
    pub(crate) node: usize,
}

/// What declares a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SymbolKind {
    /// `atom`.
    Atom,
    /// `type`, with its number of parameters unless the item is broken.
    Alias(Option<usize>),
    /// `assume`.
    Assumption,
    /// `def`.
    Def,
}

impl SymbolKind {
    /// Where names of this kind live.
    pub fn namespace(self) -> Namespace {
        match self {
            Self::Atom | Self::Alias(_) => Namespace::Type,
            Self::Assumption | Self::Def => Namespace::Term,
        }
    }
}

/// What is in force at one place.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scope {
    /// Each file, and each section with a `system`, has names of its own: an environment.
    environment: usize,
    /// The number of the next node.
    next_node: usize,
    pub system: SystemName,
    pub options: Options,
    pub reduction: ReductionOptions,
    pub intersection: IntersectionOptions,
    /// Whether `option names = letters` holds.
    pub splits_names: bool,
    /// The last visible assumption, in [`ScopeGraph::assumptions`].
    pub assumptions: Link,
    /// How many assumptions are visible.
    pub assumed: usize,
    /// The last of them with an error in its syntax or its names.
    pub broken_assumption: Option<SymbolId>,
    /// The last of them whose type names an alias that is still `?`.
    open_assumption: Option<SymbolId>,
    /// The node of the last `def` or alias that is an exercise. A test here is one of its tests.
    exercise: Option<usize>,
    /// The last visible pair of the order of atoms, in [`ScopeGraph::order`].
    pub order: Link,
    /// Whether a visible name was declared under `option bot = on`, so that an answer may need `Bot`.
    may_meet_bot: bool,
    /// A hash of what any item here may depend on without naming it: the atoms, the assumptions,
    /// which names are taken, and which assumptions the `def`s name.
    context_hash: u128,
    /// False after a `system` line whose name is no system.
    is_known: bool,
}

/// A list in [`Lists`]: the position of its last element, or `None` if it is empty.
pub(crate) type Link = Option<usize>;

/// Persistent lists in an arena. They share their prefixes, so keeping one for every item costs nothing.
#[derive(Debug)]
pub(crate) struct Lists<T>(Vec<(Link, T)>);

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> Lists<T> {
    fn push(&mut self, list: &mut Link, element: T) {
        self.0.push((*list, element));
        *list = Some(self.0.len() - 1);
    }

    /// Every element of every list, from the one pushed `first` up to `last`.
    pub(crate) fn pushed(&self, first: usize, last: usize) -> impl Iterator<Item = &T> {
        self.0.get(first..=last).into_iter().flatten().map(|(_, element)| element)
    }

    /// The list that ends at `link`, from its beginning.
    pub(crate) fn get(&self, link: Link) -> impl Iterator<Item = &T> {
        let links: Vec<usize> = std::iter::successors(link, |&at| self.0[at].0).collect();
        links.into_iter().rev().map(|at| &self.0[at].1)
    }
}

/// An item in its scope.
#[derive(Debug)]
pub(crate) struct ItemNode {
    pub file: usize,
    pub item: usize,
    pub scope: Scope,
    /// A hash of all that the item's outcome depends on.
    pub key: u128,
    /// The declarations that the item names.
    pub uses: Vec<SymbolId>,
    /// What is wrong with its syntax and its names.
    pub diagnostics: Vec<Diagnostic>,
    /// Whether it is fit to be shown to its system.
    pub is_sound: bool,
    /// The file that it imports.
    pub import: Option<usize>,
    pub inherited: Inherited,
}

/// What holds of an item if it holds of any declaration that the item names.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Inherited {
    /// It has `S`, `K` or `I` as a combinator, and so has no type.
    pub has_combinators: bool,
    /// It has an alias that is still `?`.
    has_open_alias: bool,
}

/// The range of nodes in which a symbol is in scope.
#[derive(Clone, Copy, Debug)]
struct Visibility {
    symbol: SymbolId,
    from: usize,
    until: usize,
}

/// A file and its imports, with every name resolved.
#[derive(Debug, Default)]
pub(crate) struct ScopeGraph {
    pub sources: Vec<Arc<Source>>,
    /// The paths that imports asked for, whether or not they could be read.
    pub requested: Vec<PathBuf>,
    /// For each path as an import spells it, the one that the loader knows it by.
    pub identities: FxHashMap<PathBuf, PathBuf>,
    pub nodes: Vec<ItemNode>,
    /// For each file, the node of each item.
    pub node_of: Vec<Vec<usize>>,
    pub assumptions: Lists<SymbolId>,
    pub order: Lists<(Name, Name)>,
    /// The `def`s and aliases of the document's own file that are exercises, by their nodes.
    pub exercises: BTreeMap<usize, Exercise>,
    symbols: Vec<Symbol>,
    /// No two symbols of one name are visible at once, so each list is in order of nodes.
    visibility: FxHashMap<(usize, Namespace, Name), Vec<Visibility>>,
    /// For each assumption, the `def`s that name it.
    naming_defs: FxHashMap<SymbolId, Vec<SymbolId>>,
    /// For each item of the document's own file, the scope after it.
    after: Vec<Scope>,
    /// The undeclared atoms of several letters in the declarations so far. An answer may have to
    /// mention them, so they stay whole under `option names = letters`.
    long_atoms: FxHashSet<Name>,
    spelling: Mutex<spelling::Index>,
}

impl ScopeGraph {
    pub(crate) fn symbol(&self, id: SymbolId) -> &Symbol {
        &self.symbols[id.0]
    }

    pub(crate) fn symbols(&self) -> impl Iterator<Item = (SymbolId, &Symbol)> {
        self.symbols.iter().enumerate().map(|(id, symbol)| (SymbolId(id), symbol))
    }

    /// The symbols that the node numbered `node` declares.
    pub(crate) fn declared_by(&self, node: usize) -> impl Iterator<Item = (SymbolId, &Symbol)> {
        let first = self.symbols.partition_point(|symbol| symbol.node < node);
        (first..)
            .map(SymbolId)
            .zip(&self.symbols[first..])
            .take_while(move |(_, symbol)| symbol.node == node)
    }

    /// The arrows in the kind of an atom, if it has one.
    pub(crate) fn arity_of_constructor(&self, atom: SymbolId) -> Option<usize> {
        let item = self.item(&self.nodes[self.symbol(atom).node]);
        let ItemForm::Declaration(Declaration::Atom { kind: Some(kind), .. }) = &item.form else {
            return None;
        };
        let results = std::iter::successors(Some(kind), |kind| match kind.form() {
            KindForm::Arrow(_, to) => Some(to),
            KindForm::Star => None,
        });
        Some(results.count() - 1)
    }

    /// Whether a `def` in `scope` names the assumption `symbol`, and so reaches it under any binder.
    pub(crate) fn is_named_by_a_def(&self, scope: &Scope, symbol: SymbolId) -> bool {
        let mut defs = self.naming_defs.get(&symbol).into_iter().flatten();
        defs.any(|&def| self.lookup(scope, Namespace::Term, &self.symbol(def).name) == Some(def))
    }

    /// The declaration that `name` means in `scope`.
    pub(crate) fn lookup(
        &self,
        scope: &Scope,
        namespace: Namespace,
        name: &Name,
    ) -> Option<SymbolId> {
        let stretches = self.visibility.get(&(scope.environment, namespace, name.clone()))?;
        let latest = stretches
            [..stretches.partition_point(|stretch| stretch.from <= scope.next_node)]
            .last()?;
        (scope.next_node < latest.until).then_some(latest.symbol)
    }

    /// Whether `name` is declared or built in.
    pub(crate) fn declares(&self, scope: &Scope, namespace: Namespace, name: &str) -> bool {
        scope.is_built_in(namespace, name) || self.lookup(scope, namespace, &name.into()).is_some()
    }

    /// Every declaration that can be named in `scope`, in order.
    pub(crate) fn visible(&self, scope: Scope) -> impl Iterator<Item = (SymbolId, &Symbol)> {
        self.symbols().filter(move |(id, symbol)| {
            self.lookup(&scope, symbol.kind.namespace(), &symbol.name) == Some(*id)
        })
    }

    pub(crate) fn item(&self, node: &ItemNode) -> &Item {
        &self.sources[node.file].tree.items[node.item]
    }

    /// The scope at an offset of the document's own file, once any item has started.
    pub(crate) fn scope_at(&self, offset: u32) -> Option<Scope> {
        let items = &self.sources[0].tree.items;
        let last = items.partition_point(|item| item.span.start <= offset).checked_sub(1)?;
        Some(if offset <= items[last].span.end {
            self.nodes[self.node_of[0][last]].scope
        } else {
            self.after[last]
        })
    }
}
