//! Walks the items of a file, following sections, systems and options.

use std::hash::{BuildHasher, Hash};
use std::path::PathBuf;
use std::sync::Arc;

use itype_calculi::Name;
use itype_syntax::ast::{self, Item, ItemForm};
use itype_syntax::{MAX_ERRORS, Span, SyntaxError, SystemName};
use rustc_hash::{FxBuildHasher, FxHashMap};
use xxhash_rust::xxh3::xxh3_128;

use super::imports::Exports;
use super::order::Orders;
use super::{ItemNode, Namespace, Scope, ScopeGraph, Source, SymbolId, spelling, support};
use crate::item::is_exercise_definition;
use crate::options::{IntersectionOptions, ReductionOptions};
use crate::prose::listed;
use crate::{Assist, Code, Diagnostic, Loader, Options, Settings};

pub(super) struct Builder<'a> {
    pub scopes: ScopeGraph,
    pub loader: &'a dyn Loader,
    /// For each file, what importing it gives; `None` while it is still being read.
    pub exports: Vec<Option<Arc<Exports>>>,
    pub files: FxHashMap<PathBuf, usize>,
    pub orders: Orders,
    settings: &'a Settings,
    environments: usize,
}

/// The state of the walk through one file.
pub(super) struct Walk {
    pub scope: Scope,
    /// The symbols made visible so far and not yet hidden again.
    pub shown: Vec<SymbolId>,
    /// What is wrong with the current item.
    pub diagnostics: Vec<Diagnostic>,
    sections: Vec<Section>,
    labels: FxHashMap<(&'static str, Name), Span>,
}

struct Section {
    node: usize,
    outer: Scope,
    shown: usize,
}

impl ScopeGraph {
    /// Parses `text` and all that it imports, and resolves every name.
    pub(crate) fn new(
        path: PathBuf,
        text: String,
        earlier: Option<Source>,
        loader: &dyn Loader,
        settings: &Settings,
    ) -> Self {
        let mut builder = Builder {
            scopes: Self::default(),
            loader,
            exports: Vec::new(),
            files: FxHashMap::default(),
            orders: Orders::default(),
            settings,
            environments: 0,
        };
        builder.file(Source::new(loader.identify(&path), text, earlier));
        builder.scopes.close_exercises();
        builder.scopes
    }
}

/// A hash of `before` and then `bytes`, wide enough that collisions can be ignored.
pub(super) fn mix(before: u128, bytes: &[u8]) -> u128 {
    let pair = [before.to_le_bytes(), xxh3_128(bytes).to_le_bytes()];
    xxh3_128(pair.as_flattened())
}

fn mix_small(before: u128, value: impl Hash) -> u128 {
    mix(before, &FxBuildHasher.hash_one(value).to_le_bytes())
}

impl Builder<'_> {
    /// Adds a file, and gives its number.
    pub(super) fn file(&mut self, source: Source) -> usize {
        let file = self.scopes.sources.len();
        let items = source.tree.items.len();
        self.files.insert(source.path.clone(), file);
        self.exports.push(None);
        self.scopes.sources.push(Arc::new(source));
        self.scopes.node_of.push(Vec::new());
        let scope = self.environment(SystemName::default(), Assist::Full);
        let mut walk = Walk {
            scope,
            shown: Vec::new(),
            diagnostics: Vec::new(),
            sections: Vec::new(),
            labels: FxHashMap::default(),
        };
        let mut errors = 0;
        for item in 0..items {
            self.scopes.reparse_item(&walk.scope, file, item);
            self.item(&mut walk, &self.scopes.sources[file].clone(), file, item);
            let reports = self.scopes.nodes.last().into_iter().flat_map(|node| &node.diagnostics);
            errors += reports.filter(|report| report.is_error()).count();
            if errors > MAX_ERRORS {
                self.refuse(file);
                walk.sections.clear();
                break;
            }
        }
        Arc::get_mut(&mut self.scopes.sources[file]).into_iter().for_each(Source::gather_tokens);
        while let Some(section) = walk.sections.last() {
            let keyword = self.scopes.item(&self.scopes.nodes[section.node]).keyword;
            let error = Diagnostic::new(Code::Syntax, keyword, "this section is never closed")
                .help("close it with `end`");
            self.scopes.nodes[section.node].diagnostics.push(error);
            self.end(&mut walk, keyword);
        }
        self.exports[file] = Some(Arc::new(Exports { scope: walk.scope, symbols: walk.shown }));
        file
    }

    /// Gives up on a file with too many errors: one stands for all, and the rest of it is not read.
    fn refuse(&mut self, file: usize) {
        let mut first = None;
        for &id in &self.scopes.node_of[file] {
            let node = &mut self.scopes.nodes[id];
            node.is_sound = false;
            first = first
                .or(std::mem::take(&mut node.diagnostics).into_iter().find(Diagnostic::is_error));
        }
        if let Some((source, first)) = Arc::get_mut(&mut self.scopes.sources[file]).zip(first) {
            source.tree.items.truncate(self.scopes.node_of[file].len());
            source.tree.errors = vec![SyntaxError::too_many(first.span, &first.message)];
        }
    }

    /// An empty scope.
    fn environment(&mut self, system: SystemName, assist: Assist) -> Scope {
        self.environments += 1;
        let mut scope = Scope {
            environment: self.environments,
            next_node: self.scopes.nodes.len(),
            system,
            options: Options::new(self.settings, assist),
            reduction: ReductionOptions::default(),
            intersection: IntersectionOptions::default(),
            splits_names: false,
            assumptions: None,
            assumed: 0,
            broken_assumption: None,
            open_assumption: None,
            exercise: None,
            order: None,
            may_meet_bot: false,
            context_hash: mix(0, system.as_str().as_bytes()),
            is_known: true,
        };
        for &(lower, upper) in scope.language().built_in_order {
            self.orders.add(&mut self.scopes.order, &mut scope, &lower.into(), &upper.into());
        }
        scope
    }

    fn item(&mut self, walk: &mut Walk, source: &Source, file: usize, number: usize) {
        let item = &source.tree.items[number];
        let import = match &item.form {
            ItemForm::Import(path) => self.read_import(walk, source, path),
            _ => None,
        };
        let id = self.scopes.nodes.len();
        walk.scope.next_node = id;
        let scope = walk.scope;
        let resolved = self.scopes.resolve(&scope, source, item, false);
        let key = self.key(&scope, source, item, &resolved.uses);
        walk.diagnostics.extend(self.scopes.explain(&scope, source, item, &resolved));
        if matches!(item.form, ItemForm::Declaration(_)) {
            self.scopes.long_atoms.extend(resolved.long_atoms);
        }
        let node = ItemNode {
            file,
            item: number,
            scope,
            key,
            uses: resolved.uses,
            diagnostics: Vec::new(),
            is_sound: resolved.is_sound,
            import,
            inherited: resolved.inherited,
        };
        self.scopes.nodes.push(node);
        self.scopes.node_of[file].push(id);
        walk.scope.next_node += 1;

        match &item.form {
            ItemForm::System(name) => {
                let opens = number.checked_sub(1).is_none_or(|previous| {
                    matches!(source.tree.items[previous].form, ItemForm::Section(_))
                });
                self.system(walk, name, opens);
            }
            ItemForm::Section(_) => {
                walk.sections.push(Section { node: id, outer: scope, shown: walk.shown.len() })
            }
            ItemForm::End => self.end(walk, item.keyword),
            ItemForm::Option(name, value) => walk.option(name, value),
            ItemForm::Import(path) => {
                import.into_iter().for_each(|file| self.import(walk, file, path.span))
            }
            ItemForm::Declaration(declaration) => self.declare(walk, id, declaration),
            ItemForm::Broken(names) => {
                self.declare_broken(walk, id, &source.text[item.keyword], names)
            }
            ItemForm::Question(_) => {}
        }
        if item.question().is_some() || item.definition().is_some() {
            walk.labels(item);
        }
        if !item.attributes.is_empty() {
            self.attributes(walk, id, item, &source.text[item.keyword]);
        }
        self.scopes.nodes[id].diagnostics = std::mem::take(&mut walk.diagnostics);
        if file == 0 {
            self.scopes.after.push(walk.scope);
        }
    }

    fn key(&self, scope: &Scope, source: &Source, item: &Item, uses: &[SymbolId]) -> u128 {
        let text = &source.text[item.keyword.to(item.span)];
        let Options { rank, budget, assist, bot } = scope.options;
        let role = (item.is_test(), is_exercise_definition(item));
        let mut setting = mix_small(
            mix(scope.context_hash, &budget.to_le_bytes()),
            (rank, assist, bot, scope.reduction, scope.intersection, role),
        );
        if scope.splits_names {
            let tokens = source.tree.tokens[item.tokens.clone()].iter();
            let starts =
                tokens.filter_map(|token| token.span.start.checked_sub(item.keyword.start));
            setting = mix(setting, &starts.flat_map(u32::to_le_bytes).collect::<Vec<_>>());
        }
        let used =
            uses.iter().map(|&symbol| self.scopes.nodes[self.scopes.symbol(symbol).node].key);
        used.fold(mix(setting, text.as_bytes()), |key, used| mix(key, &used.to_le_bytes()))
    }

    fn system(&mut self, walk: &mut Walk, name: &ast::Name, opens_scope: bool) {
        if !opens_scope {
            let error = Diagnostic::new(
                Code::Syntax,
                name.span,
                "`system` must be the first item of a file or section",
            );
            return walk
                .diagnostics
                .push(error.help("to change the system here, start a `section`"));
        }
        let system = SystemName::named(&name.text);
        walk.scope = self.environment(system.unwrap_or_default(), walk.scope.options.assist);
        walk.scope.is_known = system.is_some();
        if system.is_none() && !name.text.is_empty() {
            let error = Diagnostic::new(
                Code::UnknownName,
                name.span,
                format!("there is no system `{}`", name.text),
            )
            .note(format!("the systems are {}", listed(SystemName::ALL, "and")));
            walk.diagnostics.push(error.did_you_mean(spelling::nearest(
                &name.text,
                SystemName::ALL.map(SystemName::as_str),
            )));
        }
    }

    fn end(&mut self, walk: &mut Walk, keyword: Span) {
        let Some(section) = walk.sections.pop() else {
            return walk.diagnostics.push(Diagnostic::new(
                Code::Syntax,
                keyword,
                "this `end` closes no section",
            ));
        };
        for id in walk.shown.drain(section.shown..) {
            let symbol = &self.scopes.symbols[id.0];
            let key: (usize, Namespace, Name) =
                (walk.scope.environment, symbol.kind.namespace(), symbol.name.clone());
            if let Some(stretch) =
                self.scopes.visibility.get_mut(&key).and_then(|stretches| stretches.last_mut())
            {
                stretch.until = walk.scope.next_node;
            }
        }
        self.orders.forget(&self.scopes.order, &walk.scope, section.outer.order);
        walk.scope = Scope { next_node: walk.scope.next_node, ..section.outer };
    }
}

impl Walk {
    fn option(&mut self, name: &ast::Name, value: &ast::Name) {
        let error = if !Options::NAMES.contains(&name.text.as_str()) {
            let available = || {
                Options::NAMES.into_iter().filter(|name| self.scope.lacks_option(name).is_none())
            };
            Diagnostic::new(
                Code::UnknownName,
                name.span,
                format!("there is no option `{}`", name.text),
            )
            .note(format!("the options are {}", listed(available(), "and")))
            .did_you_mean(spelling::nearest(&name.text, available()))
        } else if let Some(lacking) = self.scope.lacks_option(&name.text) {
            support::unsupported(self.scope.system, lacking, name.span)
        } else if name.text == "names" && Options::values("names").0.contains(&value.text.as_str())
        {
            self.scope.splits_names = value.text == "letters";
            return;
        } else if (self.scope.options.set(&name.text, &value.text))
            .or_else(|| self.scope.reduction.set(&name.text, &value.text))
            .or_else(|| self.scope.intersection.set(&name.text, &value.text))
            .is_none()
        {
            let values = Options::values(&name.text);
            let choices = match values {
                ([], _) => "a whole number".to_owned(),
                (words, true) => format!("a whole number or {}", listed(words, "or")),
                (words, false) => listed(words, "or"),
            };
            Diagnostic::new(
                Code::Syntax,
                value.span,
                format!("the option `{}` is {choices}", name.text),
            )
            .did_you_mean(spelling::nearest(&value.text, values.0.iter().copied()))
        } else {
            return;
        };
        self.diagnostics.push(error);
    }

    /// The names of goals and of exercises are each unique in a file.
    fn labels(&mut self, item: &Item) {
        let goal = item.question().and_then(ast::Question::label);
        for (what, name) in [("a goal", goal), ("an exercise", item.exercise())] {
            let Some(name) = name else { continue };
            let first = *self.labels.entry((what, name.text.clone())).or_insert(name.span);
            if first != name.span {
                let message = format!("there is already {what} called `{}`", name.text);
                self.diagnostics.push(
                    Diagnostic::new(Code::DuplicateName, name.span, message)
                        .label(first, "the first is here"),
                );
            }
        }
    }
}
