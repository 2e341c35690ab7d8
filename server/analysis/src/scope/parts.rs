//! The resolver's walk over declarations, types and terms. It refuses what the system lacks.

use itype_calculi::{Name, grow};
use itype_syntax::ast::{self, Declaration, KindForm, Part, TermForm, TypeForm};
use itype_syntax::{MAX_ERRORS, Span};

use super::resolve::{Resolver, Target};
use super::undeclared::MAX_REPORTS;
use super::{Namespace, SymbolKind};
use crate::language::Construct;
use crate::prose::counted;
use crate::{Code, Diagnostic};

impl<'a> Resolver<'a> {
    pub(super) fn declaration(&mut self, declaration: &'a Declaration) -> bool {
        match declaration {
            Declaration::Atom { names, above, kind } => {
                match kind {
                    Some(kind) if self.language.constructs.contains(&Construct::Constructor) => {
                        self.first_order(kind)
                    }
                    _ => kind.iter().for_each(|kind| self.part(Part::Kind(kind))),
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

    /// A constructor takes types, and no operators.
    fn first_order(&mut self, mut kind: &ast::Kind) {
        while let KindForm::Arrow(from, to) = kind.form() {
            if matches!(from.form(), KindForm::Arrow(..)) {
                self.need(Construct::Operator, from.outer);
            }
            kind = to;
        }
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
        match part {
            Part::Type(ty) if ty.height() == 0 => self.ty(ty),
            Part::Type(ty) => grow(|| self.ty(ty)),
            Part::Term(term) if term.height() == 0 => self.term(term),
            Part::Term(term) => grow(|| self.term(term)),
            Part::Kind(_) => {}
        }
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
                        _ if self.language.constructs.contains(&Construct::Constructor) => {
                            self.scopes.arity_of_constructor(symbol)
                        }
                        _ => None,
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
            && (self.binders.get(&(Namespace::Term, &label)).is_some()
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
}
