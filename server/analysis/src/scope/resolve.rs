//! Resolves the names of one item, and refuses what its system lacks.

use std::ops::Range;

use itype_calculi::{Name, grow};
use itype_syntax::ast::{self, Declaration, Item, ItemForm, KindForm, Part, TermForm, TypeForm};
use itype_syntax::{MAX_ERRORS, Span, letters};
use rustc_hash::{FxHashMap, FxHashSet};

use super::support::unsupported;
use super::symbols::misplaced_quotes;
use super::undeclared::MAX_REPORTS;
use super::{Inherited, Namespace, Scope, ScopeGraph, Source, SymbolId, SymbolKind};
use crate::language::{Construct, Language};
use crate::prose::counted;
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
    /// The binders around the current part, outermost first.
    pub binders: Vec<(Namespace, &'a ast::Name)>,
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
    pub locals: FxHashMap<(Namespace, Name), Vec<Span>>,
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
            binders: Vec::new(),
            resolved: Resolved::default(),
            atoms: FxHashSet::default(),
            free_variables: FxHashSet::default(),
            locals: FxHashMap::default(),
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

    fn declaration(&mut self, declaration: &'a Declaration) -> bool {
        match declaration {
            Declaration::Atom { names, above, kind } => {
                if !self.language.constructs.contains(&Construct::Constructor) {
                    kind.iter().for_each(|kind| self.part(Part::Kind(kind)));
                }
                self.atoms(names, above);
            }
            Declaration::Alias { parameters, body, .. } => {
                self.distinct("parameter", parameters);
                self.binding(Namespace::Type, parameters, true, |this| this.part(Part::Type(body)));
            }
            Declaration::Assume { ty, .. } => self.part(Part::Type(ty)),
            Declaration::Def { ty, term, .. } => {
                self.allows_holes = ty.is_some() || self.item.exercise().is_some();
                ty.iter().for_each(|ty| self.part(Part::Type(ty)));
                self.part(Part::Term(term));
            }
        }
        true
    }

    /// What follows `<:` in `atom` is a chain of atoms in some systems, and one bound in others.
    fn atoms(&mut self, names: &'a [ast::Name], above: &'a [ast::Type]) {
        let is_bounded = self.language.constructs.contains(&Construct::Bound);
        match above {
            [] => {}
            [bound] if is_bounded => self.part(Part::Type(bound)),
            [first, ..] => {
                self.need(Construct::AtomOrder, first.outer.to(self.item.span));
                names.iter().for_each(|name| self.known_atom(&name.text, name.span));
                for upper in above {
                    match upper.form() {
                        TypeForm::Name(name) => self.known_atom(name, upper.span),
                        _ => self.need(Construct::Bound, upper.span),
                    }
                }
            }
        }
    }

    fn known_atom(&mut self, name: &Name, span: Span) {
        if let Some(symbol) = self.scopes.lookup(self.scope, Namespace::Type, name) {
            self.record(Namespace::Type, name, span, Target::Symbol(symbol));
        }
    }

    pub(super) fn part(&mut self, part: Part<'a>) {
        if self.resolved.diagnostics.len() > MAX_REPORTS + MAX_ERRORS {
            return;
        }
        for construct in Construct::used_by(part).into_iter().flatten() {
            self.need(construct, part.span());
        }
        grow(|| match part {
            Part::Type(ty) => self.ty(ty),
            Part::Term(term) => self.term(term),
            Part::Kind(_) => {}
        });
    }

    /// A type that may bind variables at its start, whether or not the system has `forall`.
    pub(super) fn generalised(&mut self, ty: &'a ast::Type) {
        match ty.form() {
            TypeForm::Forall(..) if Construct::used_by(Part::Type(ty))[1].is_none() => self.ty(ty),
            _ => self.part(Part::Type(ty)),
        }
    }

    fn ty(&mut self, ty: &'a ast::Type) {
        match ty.form() {
            TypeForm::Name(_) => self.applied(ty, 0),
            TypeForm::Hole if self.item.exercise().is_some() => {
                self.resolved.inherited.has_open_alias = true;
            }
            TypeForm::Hole => self.refuse(|| {
                Diagnostic::new(Code::Syntax, ty.span, "expected a type, found `?`")
                    .help("an alias can be left open only after `@exercise NAME`")
            }),
            TypeForm::Apply(head, arguments) => {
                self.applied(head, arguments.len());
                arguments.iter().for_each(|argument| self.part(Part::Type(argument)));
            }
            TypeForm::Forall(binder, body)
            | TypeForm::Exists(binder, body)
            | TypeForm::Lambda(binder, body) => {
                self.binder(Part::Type(ty), Namespace::Type, &binder.names, Part::Type(body));
            }
            TypeForm::For(name, _, body) => self.binder(
                Part::Type(ty),
                Namespace::Type,
                std::slice::from_ref(name),
                Part::Type(body),
            ),
            form => {
                if let TypeForm::Record(fields) = form {
                    self.distinct("field", fields.iter().map(|(name, _)| name));
                }
                Part::Type(ty).each_part(&mut |part| self.part(part));
            }
        }
    }

    /// Without type operators, only an alias or a constructor takes arguments, and always all of them.
    fn applied(&mut self, head: &'a ast::Type, arguments: usize) {
        let mut parameters = None;
        match head.form() {
            TypeForm::Name(name) => {
                if let Target::Symbol(symbol) = self.name(Namespace::Type, name, head.span) {
                    let count = match self.scopes.symbol(symbol).kind {
                        SymbolKind::Alias(count) => Some(count.unwrap_or(arguments)),
                        _ => self.arity_of_constructor(symbol),
                    };
                    parameters = count.map(|count| (name, count));
                }
            }
            _ => self.part(Part::Type(head)),
        }
        match parameters {
            _ if self.language.constructs.contains(&Construct::Operator) => {}
            Some((name, count)) if count != arguments => {
                let message = format!(
                    "`{name}` takes {}, but is given {arguments}",
                    counted(count, "argument")
                );
                self.resolved.diagnostics.push(Diagnostic::new(
                    Code::KindError,
                    head.span,
                    message,
                ));
            }
            None if arguments > 0 => self.not_an_alias(head.span, arguments),
            _ => {}
        }
    }

    /// The arrows in the kind of an atom, if it is a constructor.
    fn arity_of_constructor(&self, atom: SymbolId) -> Option<usize> {
        self.language.constructs.contains(&Construct::Constructor).then_some(())?;
        let item = self.scopes.item(&self.scopes.nodes[self.scopes.symbol(atom).node]);
        let ItemForm::Declaration(Declaration::Atom { kind: Some(kind), .. }) = &item.form else {
            return None;
        };
        let results = std::iter::successors(Some(kind), |kind| match kind.form() {
            KindForm::Arrow(_, to) => Some(to),
            KindForm::Star => None,
        });
        Some(results.count() - 1)
    }

    fn term(&mut self, term: &'a ast::Term) {
        let whole = Part::Term(term);
        match term.form() {
            TermForm::Name(name) => _ = self.name(Namespace::Term, name, term.span),
            TermForm::Hole if self.is_in_line => self.refuse(|| {
                Diagnostic::new(Code::Unsupported, term.span, "a term in a derivation can't have a hole")
                    .help("a line that is still to be proved ends in `[?]`")
            }),
            TermForm::Hole if !self.allows_holes => self.refuse(|| {
                Diagnostic::new(
                    Code::Unsupported,
                    term.span,
                    "a hole can stand only in an answer, or in a `def` that has a type or is an exercise",
                )
            }),
            TermForm::Hole => self.hole(term.span),
            TermForm::Lambda(names, _, body) => {
                self.binder(whole, Namespace::Term, names, Part::Term(body))
            }
            TermForm::Let(name, _, body) => {
                self.binder(whole, Namespace::Term, std::slice::from_ref(name), Part::Term(body))
            }
            TermForm::TypeLambda(binder, body) => {
                self.binder(whole, Namespace::Type, &binder.names, Part::Term(body))
            }
            TermForm::For(name, _, body) => {
                self.binder(whole, Namespace::Type, std::slice::from_ref(name), Part::Term(body))
            }
            TermForm::Unpack(ty, name, package, body) => {
                self.part(Part::Term(package));
                self.binding(Namespace::Type, std::slice::from_ref(ty), false, |this| {
                    this.binding(Namespace::Term, std::slice::from_ref(name), false, |this| {
                        this.part(Part::Term(body))
                    });
                });
            }
            TermForm::Case(subject, branches) => {
                self.part(Part::Term(subject));
                self.tags(branches);
                for branch in branches.iter() {
                    let variable = std::slice::from_ref(&branch.variable);
                    self.binding(Namespace::Term, variable, false, |this| this.part(Part::Term(&branch.body)));
                }
            }
            form => {
                if let TermForm::Record(fields) = form {
                    self.distinct("field", fields.iter().map(|(name, _)| name));
                }
                whole.each_part(&mut |part| self.part(part));
            }
        }
    }

    /// One branch of a `case` is for `inl`, and the other for `inr`.
    fn tags(&mut self, [first, second]: &[ast::Branch; 2]) {
        let (branch, needed) = match (first.tag.text.as_str(), second.tag.text.as_str()) {
            ("inl", "inr") | ("inr", "inl") => return,
            ("inl", _) => (second, "inr"),
            ("inr", _) => (second, "inl"),
            (_, "inl") => (first, "inr"),
            _ => (first, "inl"),
        };
        let message = "a `case` has one branch for `inl` and one for `inr`";
        let error = Diagnostic::new(Code::Syntax, branch.tag.span, message);
        self.resolved.diagnostics.push(error.did_you_mean(Some(needed)));
    }

    pub(super) fn hole(&mut self, span: Span) {
        let label = itype_syntax::normalise_name(&self.source.text[span][1..]);
        let is_in_scope = !label.is_empty()
            && (self
                .locals
                .get(&(Namespace::Term, label.clone()))
                .is_some_and(|binders| !binders.is_empty())
                || self.free_variables.contains(&label)
                || self.scopes.declares(self.scope, Namespace::Term, &label));
        if is_in_scope {
            self.resolved.applied_holes.push(span);
        }
    }

    /// Resolves the parts of `whole`, with `names` bound in `body` alone.
    fn binder(
        &mut self,
        whole: Part<'a>,
        namespace: Namespace,
        names: &'a [ast::Name],
        body: Part<'a>,
    ) {
        let is_list = match whole {
            Part::Term(term) => !matches!(term.form(), TermForm::Let(..) | TermForm::For(..)),
            Part::Type(ty) => !matches!(ty.form(), TypeForm::For(..) | TypeForm::Exists(..)),
            Part::Kind(_) => false,
        };
        whole.each_part(&mut |part| {
            if part.span() == body.span() {
                self.binding(namespace, names, is_list, |this| this.part(body));
            } else {
                self.part(part);
            }
        });
    }

    fn binding(
        &mut self,
        namespace: Namespace,
        names: &'a [ast::Name],
        is_list: bool,
        inside: impl FnOnce(&mut Self),
    ) {
        let number = self.bind(namespace, names, is_list);
        inside(self);
        self.unbind(namespace, names, number);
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
            self.locals.entry((namespace, name.text.clone())).or_default().push(name.span);
            self.binders.push((namespace, name));
            if self.resolved.diagnostics.len() < MAX_REPORTS {
                self.resolved.diagnostics.extend(self.bound_symbol(name));
            }
            self.record(namespace, &name.text, name.span, Target::Local(name.span));
        }
        number
    }

    pub(super) fn unbind(&mut self, namespace: Namespace, names: &[ast::Name], number: usize) {
        if let Some(binding) = self.resolved.bindings.get_mut(number) {
            binding.end = self.resolved.references.len();
        }
        for name in names {
            self.locals.get_mut(&(namespace, name.text.clone())).and_then(Vec::pop);
            self.binders.pop();
        }
    }

    pub(super) fn name(&mut self, namespace: Namespace, name: &'a Name, span: Span) -> Target {
        let target = if let Some(&binder) =
            self.locals.get(&(namespace, name.clone())).and_then(|binders| binders.last())
        {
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

    fn record(&mut self, namespace: Namespace, name: &Name, span: Span, target: Target) {
        if let Target::Symbol(symbol) = target {
            self.resolved.uses.push(symbol);
        } else if target != Target::BuiltIn
            && let Some(first) = letters(name).next().filter(|first| first.len() < name.len())
        {
            let is_atom = (namespace, target) == (Namespace::Type, Target::Free)
                && self.language.has_implicit_atoms;
            self.resolved.long_atoms.extend(is_atom.then(|| name.clone()));
            // The letters of an atom can only be an alias and its arguments, as in `Fa`.
            self.resolved.may_have_joined_letters |=
                !is_atom || self.scopes.declares(self.scope, namespace, first);
        }
        if namespace == Namespace::Type && self.source.text[span].starts_with('\'') {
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
        let mut seen = FxHashSet::default();
        for name in names.into_iter().filter(|name| !seen.insert(&name.text)).take(MAX_ERRORS + 1) {
            let message = format!("the {what} `{}` is given twice", name.text);
            self.resolved.diagnostics.push(Diagnostic::new(
                Code::DuplicateName,
                name.span,
                message,
            ));
        }
    }
}
