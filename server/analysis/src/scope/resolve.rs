//! Resolves the names of one item: what each means, and which binders are open. The walk over
//! the item is in `parts.rs` and `questions.rs`.

use std::ops::Range;

use itype_calculi::Name;
use itype_syntax::ast::{self, Item, ItemForm};
use itype_syntax::{MAX_ERRORS, Span, letters};
use rustc_hash::FxHashSet;

use super::support::unsupported;
use super::symbols::misplaced_quotes;
use super::undeclared::MAX_REPORTS;
use super::{Inherited, Namespace, Scope, ScopeGraph, Source, SymbolId};
use crate::binders::Binders;
use crate::language::{Construct, Language};
use crate::{Code, Diagnostic};

/// A name in the text, and what it means.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reference {
    /// The name.
    pub name: Name,
    /// Where it stands.
    pub span: Span,
    /// Whether it names a type or a term.
    pub namespace: Namespace,
    /// What it means.
    pub target: Target,
}

/// What a name means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    /// A declaration.
    Symbol(SymbolId),
    /// The bound variable or parameter whose binder is here.
    Local(Span),
    /// Something built into the system.
    BuiltIn,
    /// An undeclared atom, a free variable, or a mistake.
    Free,
}

/// Names that are bound together, as numbers in [`Resolved::references`].
pub(super) struct Binding {
    pub names: Range<usize>,
    /// The first reference after their scope.
    pub end: usize,
    /// Whether more names could stand there, as after `\` but not after `let`.
    pub is_list: bool,
}

/// The result of resolving the names of an item.
#[derive(Default)]
pub(crate) struct Resolved {
    /// Every name but those that the item declares, if they were asked for.
    pub references: Vec<Reference>,
    /// The binders among the references, in order.
    pub(super) bindings: Vec<Binding>,
    /// Whether a bound or undeclared name could be read as several.
    pub(super) may_have_joined_letters: bool,
    /// The undeclared atoms of several letters.
    pub(super) long_atoms: Vec<Name>,
    /// Each `?x` with `x` in scope, which is therefore no label but an argument.
    pub(super) applied_holes: Vec<Span>,
    /// The declarations that it names, each once.
    pub uses: Vec<SymbolId>,
    pub diagnostics: Vec<Diagnostic>,
    /// Whether it is fit to be shown to its system.
    pub is_sound: bool,
    pub inherited: Inherited,
}

pub(super) struct Resolver<'a> {
    pub scopes: &'a ScopeGraph,
    pub scope: &'a Scope,
    pub source: &'a Source,
    pub item: &'a Item,
    pub language: &'static Language,
    /// The place of each binder around the current part.
    pub binders: Binders<(Namespace, &'a str), Span>,
    pub resolved: Resolved,
    /// The undeclared atoms that have been looked at.
    pub atoms: FxHashSet<&'a Name>,
    /// The free variables that have been met, where they are allowed.
    pub free_variables: FxHashSet<&'a Name>,
    pub allows_free_variables: bool,
    /// Whether `?` may stand here: in an answer, or in a `def` that has a type or is an exercise.
    pub allows_holes: bool,
    pub allows_untyped_lambdas: bool,
    /// Whether this is a line of a derivation. A name that is not in scope there makes the line wrong,
    /// and leaves the question sound.
    pub is_in_line: bool,
    keeps_references: bool,
    /// The type names that are written like `'a`.
    quoted_types: Vec<Span>,
    /// The first thing that the system lacks. It is reported alone: the rest may only follow from it.
    refusal: Option<Diagnostic>,
}

impl ScopeGraph {
    /// Resolves `item`, which is part of `source`, as if it stood in `scope`.
    pub(crate) fn resolve(
        &self,
        scope: &Scope,
        source: &Source,
        item: &Item,
        keeps_references: bool,
    ) -> Resolved {
        let mut resolver = Resolver {
            scopes: self,
            scope,
            source,
            item,
            language: scope.language(),
            binders: Binders::default(),
            resolved: Resolved::default(),
            atoms: FxHashSet::default(),
            free_variables: FxHashSet::default(),
            keeps_references,
            allows_free_variables: false,
            allows_holes: false,
            allows_untyped_lambdas: false,
            is_in_line: false,
            quoted_types: Vec::new(),
            refusal: None,
        };
        let is_whole = scope.is_known
            && match &item.form {
                ItemForm::Declaration(declaration) => resolver.declaration(declaration),
                ItemForm::Question(question) => resolver.question(question),
                _ => false,
            };
        resolver.inherit();
        let Resolver { mut resolved, refusal, mut quoted_types, .. } = resolver;
        if is_whole && source.text[item.span].contains('\'') {
            quoted_types.sort_unstable();
            resolved
                .diagnostics
                .extend(misplaced_quotes(scope, source, item, &quoted_types).take(MAX_REPORTS));
        }
        if let Some(refusal) = refusal {
            resolved.diagnostics = vec![refusal];
        }
        resolved.uses.sort_unstable();
        resolved.uses.dedup();
        resolved.is_sound = is_whole && !resolved.diagnostics.iter().any(Diagnostic::is_error);
        resolved
    }
}

impl<'a> Resolver<'a> {
    pub(super) fn refuse(&mut self, error: impl FnOnce() -> Diagnostic) {
        self.refusal.get_or_insert_with(error);
    }

    pub(super) fn need(&mut self, construct: Construct, span: Span) {
        let is_excused = construct == Construct::UntypedLambda && self.allows_untyped_lambdas;
        if !self.language.constructs.contains(&construct) && !is_excused {
            let system = self.scope.system;
            self.refuse(|| unsupported(system, construct, span));
        }
    }

    pub(super) fn binding(
        &mut self,
        namespace: Namespace,
        names: &'a [ast::Name],
        is_list: bool,
        inside: impl FnOnce(&mut Self),
    ) {
        let number = self.bind(namespace, names, is_list);
        inside(self);
        self.unbind(names, number);
    }

    /// Brings `names` into scope, and gives the number to end that with.
    pub(super) fn bind(
        &mut self,
        namespace: Namespace,
        names: &'a [ast::Name],
        is_list: bool,
    ) -> usize {
        let (number, first) = (self.resolved.bindings.len(), self.resolved.references.len());
        if self.keeps_references {
            let names = first..first + names.len();
            self.resolved.bindings.push(Binding { end: names.end, names, is_list });
        }
        for name in names {
            self.binders.push((namespace, &name.text), name.span);
            if self.resolved.diagnostics.len() < MAX_REPORTS {
                self.resolved.diagnostics.extend(self.bound_symbol(name));
            }
            self.record(namespace, &name.text, name.span, Target::Local(name.span));
        }
        number
    }

    pub(super) fn unbind(&mut self, names: &[ast::Name], number: usize) {
        if let Some(binding) = self.resolved.bindings.get_mut(number) {
            binding.end = self.resolved.references.len();
        }
        self.binders.pop(names.len());
    }

    pub(super) fn name(&mut self, namespace: Namespace, name: &'a Name, span: Span) -> Target {
        let target = if let Some(&binder) = self.binders.get(&(namespace, name)) {
            Target::Local(binder)
        } else if let Some(symbol) = self.scopes.lookup(self.scope, namespace, name) {
            Target::Symbol(symbol)
        } else if self.scope.is_built_in(namespace, name) {
            self.built_in(name, span);
            Target::BuiltIn
        } else if namespace == Namespace::Term
            && self.scope.combinator(name).is_some()
            && self.takes_combinators()
        {
            self.resolved.inherited.has_combinators = true;
            Target::BuiltIn
        } else if self.is_in_line
            && !(namespace == Namespace::Type && self.language.has_implicit_atoms)
        {
            Target::Free
        } else {
            self.undeclared(namespace, name, span);
            Target::Free
        };
        self.record(namespace, name, span, target);
        target
    }

    pub(super) fn record(&mut self, namespace: Namespace, name: &Name, span: Span, target: Target) {
        if let Target::Symbol(symbol) = target {
            self.resolved.uses.push(symbol);
        } else if target != Target::BuiltIn
            && name.len() > 1
            && let Some(first) = letters(name).next().filter(|first| first.len() < name.len())
        {
            let is_atom = (namespace, target) == (Namespace::Type, Target::Free)
                && self.language.has_implicit_atoms;
            self.resolved.long_atoms.extend(is_atom.then(|| name.clone()));
            // The letters of an atom can only be an alias and its arguments, as in `Fa`.
            self.resolved.may_have_joined_letters |=
                !is_atom || self.scopes.declares(self.scope, namespace, first);
        }
        if namespace == Namespace::Type && self.source.text.as_bytes()[span.start as usize] == b'\''
        {
            self.quoted_types.push(span);
        }
        if self.keeps_references {
            self.resolved.references.push(Reference {
                name: name.clone(),
                span,
                namespace,
                target,
            });
        }
    }

    pub(super) fn distinct(&mut self, what: &str, names: impl IntoIterator<Item = &'a ast::Name>) {
        let mut seen = Binders::default();
        let is_repeated = |name: &&'a ast::Name| {
            let is_repeated = seen.get(&name.text.as_str()).is_some();
            seen.push(name.text.as_str(), ());
            is_repeated
        };
        for name in names.into_iter().filter(is_repeated).take(MAX_ERRORS + 1) {
            let message = format!("the {what} `{}` is given twice", name.text);
            self.resolved.diagnostics.push(Diagnostic::new(
                Code::DuplicateName,
                name.span,
                message,
            ));
        }
    }
}
