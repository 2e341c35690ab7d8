//! Resolves the names of a question: its context, its statement and its answer.

use itype_syntax::Span;
use itype_syntax::ast::{
    self, AnswerForm, AnswerKind, Claim, Context, Declaration, ItemForm, Line, Part, Query,
    QueryKind, Question,
};

use super::resolve::Resolver;
use super::support::lacks;
use super::{Namespace, SymbolKind};
use crate::language::{Construct, QUERIES_OF_REDUCTION, QUERIES_OF_SYNTAX};
use crate::{Code, Diagnostic};

/// The name that an entry of a context gives, and where it lives.
pub(crate) fn entry_name(entry: &Declaration) -> (Namespace, &ast::Name) {
    let is_term = matches!(entry, Declaration::Assume { .. });
    (if is_term { Namespace::Term } else { Namespace::Type }, &entry.names()[0])
}

/// The whole of an entry: `x : T`.
pub(crate) fn entry_span(entry: &Declaration) -> Span {
    let mut span = entry_name(entry).1.span;
    entry.each_part(&mut |part| span = span.to(part.outer()));
    span
}

impl<'a> Resolver<'a> {
    /// Gives whether the question could be read to its end.
    pub(super) fn question(&mut self, question: &'a Question) -> bool {
        let (query, system, keyword) = (question.asked(), self.scope.system, self.item.keyword);
        let kind = question.query.kind();
        if !self.language.has_query(kind) {
            let what = format!("`#{}`", kind.keyword());
            self.refuse(|| lacks(system, &what, keyword, |language| language.has_query(kind)));
        }
        let entries = question.context().map_or(&[][..], |context| &context.entries);
        for namespace in [Namespace::Type, Namespace::Term] {
            let names = entries.iter().map(entry_name).filter(|(own, _)| *own == namespace);
            self.distinct("variable", names.map(|(_, name)| name));
        }
        let bindings = self.enter(entries);
        self.statement(query);
        if matches!(
            kind,
            QueryKind::Goal | QueryKind::Count | QueryKind::Countermodel | QueryKind::List
        ) {
            self.resolved.uses.extend(self.scope.open_assumption);
        }
        let answer = question.answer.as_ref();
        if let Some(AnswerForm::Derivation(lines)) = answer.map(|answer| &answer.form) {
            self.leave(entries, bindings);
            (self.is_in_line, self.allows_holes) = (true, true);
            lines.iter().for_each(|line| self.line(line, entries));
        } else {
            answer.into_iter().for_each(|answer| self.answer(kind, answer));
            self.leave(entries, bindings);
        }
        self.check_shadowing(entries);
        answer.is_none_or(|answer| !matches!(answer.form, AnswerForm::Broken))
    }

    fn statement(&mut self, query: &'a Query) {
        let kind = query.kind();
        self.allows_untyped_lambdas = matches!(kind, QueryKind::Ski | QueryKind::Annotate);
        // The type of a term with free variables can be written only where there are typings.
        self.allows_free_variables = kind.takes_free_variables()
            && (kind.answer() != AnswerKind::Typing
                || self.language.constructs.contains(&Construct::Typing));
        match query {
            Query::Avoid(name, _) => _ = self.name(Namespace::Type, &name.text, name.span),
            Query::Nameless(names, _) => {
                self.distinct("variable", names);
                self.variables(names);
            }
            Query::Subst(_, substitutions) => self.variables(substitutions.iter().map(|it| &it.0)),
            Query::Derive(claim @ Claim::Exposure(..)) => self.need(Construct::Bound, claim.span()),
            _ => {}
        }
        query.each_part(&mut |part| self.part(part));
    }

    fn answer(&mut self, kind: QueryKind, answer: &'a ast::Answer) {
        self.allows_holes = true;
        self.allows_untyped_lambdas |= kind == QueryKind::Erase;
        match &answer.form {
            AnswerForm::Open if kind.answer() == AnswerKind::Term => self.hole(answer.span),
            AnswerForm::Typing(context, _) => {
                self.need(Construct::Typing, answer.span);
                self.distinct("variable", context.iter().map(|(name, _)| name));
                self.variables(context.iter().map(|(name, _)| name));
            }
            AnswerForm::Substitution(bindings) => {
                self.distinct("variable", bindings.iter().map(|(name, _)| name));
                bindings
                    .iter()
                    .for_each(|(name, _)| _ = self.name(Namespace::Type, &name.text, name.span));
            }
            // Its numbers and lambdas are no constructs of the system.
            AnswerForm::Nameless(term) => {
                let leaves = Part::Term(term).descendants().filter(
                    |part| matches!(part, Part::Term(term) if matches!(term.form(), ast::TermForm::Name(_))),
                );
                return leaves.for_each(|name| self.part(name));
            }
            _ => {}
        }
        answer.form.each_part(&mut |part| match part {
            // A principal type may start with `forall` even where there are no schemes.
            Part::Type(ty) if kind == QueryKind::Principal && ty.outer.end == answer.span.end => {
                self.generalised(ty);
            }
            _ => self.part(part),
        });
    }

    fn variables(&mut self, names: impl IntoIterator<Item = &'a ast::Name>) {
        names.into_iter().for_each(|name| _ = self.name(Namespace::Term, &name.text, name.span));
    }

    /// `stated` is the context of the statement, which a line sees only after `..`.
    fn line(&mut self, line: &'a Line, stated: &'a [Declaration]) {
        let (stated, own) = match &line.context {
            Some(Context { extends_statement: true, entries, .. }) => (stated, &entries[..]),
            Some(Context { entries, .. }) => (&[][..], &entries[..]),
            None => (&[][..], &[][..]),
        };
        for (namespace, name) in stated.iter().map(entry_name) {
            self.binders.push((namespace, &name.text), name.span);
        }
        let bindings = self.enter(own);
        line.claim.parts().into_iter().for_each(|part| self.part(part));
        self.leave(own, bindings);
        self.binders.pop(stated.len());
    }

    /// Resolves each entry under those before it. Gives the numbers of their bindings.
    fn enter(&mut self, entries: &'a [Declaration]) -> Vec<usize> {
        let has_type_variables = self.language.constructs.contains(&Construct::TypeAbstraction);
        // In `ml`, a line may list constraints between atoms.
        let has_constraints =
            self.is_in_line && self.language.constructs.contains(&Construct::Constraints);
        let enter = |entry: &'a Declaration| {
            let (namespace, name) = entry_name(entry);
            match entry {
                Declaration::Atom { above, .. } if has_constraints && !above.is_empty() => {
                    self.name(namespace, &name.text, name.span);
                    self.part(Part::Type(&above[0]));
                    return NOT_BOUND;
                }
                Declaration::Atom { .. } if !has_type_variables => self.refuse(|| {
                    let message = format!("`{}` needs a type here, as in `{0} : T`", name.text);
                    Diagnostic::new(Code::Unsupported, name.span, message).note(
                        "only in the F<: systems and `fomega` can a context hold type variables",
                    )
                }),
                Declaration::Atom { above, .. } => {
                    above.iter().for_each(|bound| self.need(Construct::Bound, bound.span));
                }
                _ => {}
            }
            entry.each_part(&mut |part| self.part(part));
            if self.scope.is_built_in(namespace, &name.text) {
                let message = format!("`{}` is built into `{}`", name.text, self.scope.system);
                let error = Diagnostic::new(Code::DuplicateName, name.span, message);
                self.resolved.diagnostics.extend((!self.is_in_line).then_some(error));
            }
            self.bind(namespace, entry.names(), false)
        };
        entries.iter().map(enter).collect()
    }

    fn leave(&mut self, entries: &[Declaration], bindings: Vec<usize>) {
        let bound = entries.iter().zip(bindings).filter(|(_, number)| *number != NOT_BOUND);
        bound.rev().for_each(|(entry, number)| self.unbind(entry.names(), number));
    }

    /// A variable of the context may hide an assumption, unless a `def` could bring that one in.
    fn check_shadowing(&mut self, entries: &[Declaration]) {
        let (scopes, scope) = (self.scopes, self.scope);
        let is_def = |&symbol: &_| scopes.symbol(symbol).kind == SymbolKind::Def;
        if entries.is_empty() || !self.resolved.uses.iter().any(is_def) {
            return;
        }
        for (namespace, name) in entries.iter().map(entry_name) {
            let hidden = scopes.lookup(scope, namespace, &name.text);
            if hidden.is_some_and(|hidden| scopes.is_named_by_a_def(scope, hidden)) {
                let message = format!("`{}` is already assumed, and a `def` uses it", name.text);
                let error = Diagnostic::new(Code::DuplicateName, name.span, message);
                self.resolved
                    .diagnostics
                    .push(error.help("leave it out here, or choose another name"));
            }
        }
    }

    /// Whether the item's terms need no type, so that they may have `S`, `K` and `I`.
    pub(super) fn takes_combinators(&self) -> bool {
        match &self.item.form {
            ItemForm::Declaration(Declaration::Def { ty, .. }) => ty.is_none(),
            ItemForm::Question(question) => {
                let kind = question.query.kind();
                matches!(kind, QueryKind::Eval | QueryKind::Ski)
                    || QUERIES_OF_REDUCTION.contains(&kind)
                    || QUERIES_OF_SYNTAX.contains(&kind)
            }
            _ => false,
        }
    }

    /// Takes over what holds of the declarations that the item names. A test names its exercise.
    pub(super) fn inherit(&mut self) {
        let scopes = self.scopes;
        if let Some(exercise) = self.scope.exercise.filter(|_| self.item.is_test()) {
            self.resolved.uses.extend(scopes.declared_by(exercise).map(|(symbol, _)| symbol));
        }
        let mut combinatory = None;
        for symbol in self.resolved.uses.iter().map(|&symbol| scopes.symbol(symbol)) {
            let inherited = scopes.nodes[symbol.node].inherited;
            self.resolved.inherited.has_open_alias |= inherited.has_open_alias;
            combinatory = combinatory.or(inherited.has_combinators.then_some(&symbol.name));
        }
        let Some(name) = combinatory else { return };
        self.resolved.inherited.has_combinators = true;
        if !self.takes_combinators() {
            let message = format!("`{name}` is made of combinators, which have no types");
            let error = Diagnostic::new(Code::Unsupported, self.item.keyword, message);
            self.refuse(|| error.help("define `S`, `K` and `I` as λ-terms with `def`"));
        }
    }
}

/// In place of the number of a binding, for an entry that binds nothing.
const NOT_BOUND: usize = usize::MAX;
