//! What attributes say: which definitions are exercises, and which questions are their tests.

use itype_syntax::ast::{AttributeForm, Item, ItemForm};

use super::builder::{Builder, Walk, mix};
use super::{Namespace, ScopeGraph, SymbolId, SymbolKind};
use crate::{Code, Diagnostic, Severity};

/// The most `def`s that the search for a definition may use, and how far back they are looked for.
const MAX_LIBRARY: usize = 24;
const MAX_SYMBOLS_SEARCHED: usize = 1000;

/// What a `def` or an alias that is an exercise is judged by.
#[derive(Debug, Default)]
pub(crate) struct Exercise {
    /// The nodes of its tests.
    pub tests: Vec<usize>,
    /// The `def`s and assumptions that a computed definition may use, oldest first.
    pub library: Vec<SymbolId>,
    /// A hash of the keys of all those, and of its own.
    pub key: u128,
}

impl ScopeGraph {
    /// Completes each [`Exercise`], once all tests are known. Those of imported files are mere definitions.
    pub(super) fn close_exercises(&mut self) {
        let mut exercises = std::mem::take(&mut self.exercises);
        exercises.retain(|&node, _| self.nodes[node].file == 0);
        for (&id, exercise) in &mut exercises {
            let node = &self.nodes[id];
            let earlier =
                (0..self.symbols.partition_point(|symbol| symbol.node < id)).rev().map(SymbolId);
            let is_usable = |&symbol: &SymbolId| {
                matches!(self.symbol(symbol).kind, SymbolKind::Def | SymbolKind::Assumption)
                    && self.lookup(&node.scope, Namespace::Term, &self.symbol(symbol).name)
                        == Some(symbol)
            };
            exercise.library =
                earlier.take(MAX_SYMBOLS_SEARCHED).filter(is_usable).take(MAX_LIBRARY).collect();
            exercise.library.reverse();
            let library = exercise.library.iter().map(|&symbol| self.symbol(symbol).node);
            let keys =
                library.chain(exercise.tests.iter().copied()).map(|node| self.nodes[node].key);
            exercise.key =
                keys.fold(mix(node.key, b"exercise"), |all, key| mix(all, &key.to_le_bytes()));
        }
        self.exercises = exercises;
    }
}

impl Builder<'_> {
    /// Files the item numbered `node`. One that can't be read still counts, by its `keyword`.
    pub(super) fn attributes(&mut self, walk: &mut Walk, node: usize, item: &Item, keyword: &str) {
        let is_definition = matches!(keyword, "def" | "type");
        if is_definition && item.exercise().is_some() {
            walk.scope.exercise = Some(node);
            self.scopes.exercises.insert(node, Exercise::default());
        }
        let test = item.attributes.iter().find(|attribute| {
            matches!(attribute.form, AttributeForm::Test | AttributeForm::Hidden)
        });
        let Some(test) = test else { return walk.diagnostics.extend(unmarked_exercise(item)) };
        let error = |message: &str| Diagnostic::new(Code::Syntax, test.span, message);
        let fault = match walk.scope.exercise.and_then(|it| self.scopes.exercises.get_mut(&it)) {
            _ if !item.errors.is_empty() && matches!(item.form, ItemForm::Declaration(_)) => return,
            _ if is_definition => error("only a question can be a test"),
            _ if item.exercise().is_some() => {
                error("a question can't be both a test and an exercise")
                    .help("a test counts towards the exercise that it tests")
            }
            Some(exercise) => return exercise.tests.push(node),
            None => error("there is no exercise for this to test")
                .help("write `@exercise NAME` before a `def` or a `type` above it"),
        };
        walk.diagnostics.push(fault);
    }
}

/// Warns of an attribute that means nothing without `@exercise`. A lone `@hint` is fine on a worked example.
fn unmarked_exercise(item: &Item) -> Option<Diagnostic> {
    let (span, name) = item.attributes.iter().find_map(|attribute| match attribute.form {
        AttributeForm::Points(_) => Some((attribute.span, "@points")),
        AttributeForm::Solution(_) => Some((attribute.span, "@solution")),
        AttributeForm::Trusted => Some((attribute.span, "@trusted")),
        _ => None,
    })?;
    if item.exercise().is_some() || !item.errors.is_empty() {
        return None;
    }
    let message = format!("this question has `{name}` but no `@exercise`");
    let warning = Diagnostic::new(Code::Syntax, span, message)
        .note("it is not graded, and the sheet shows any answer that it has")
        .help(format!("write `@exercise NAME` before it, or remove `{name}`"));
    Some(Diagnostic { severity: Severity::Warning, ..warning })
}
