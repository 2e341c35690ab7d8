//! What to say about a name that nothing in the file declares.

use itype_calculi::Name;
use itype_syntax::{Span, SystemName, TokenKind, meant_keyword};

use super::reparse::being_declared;
use super::resolve::Resolver;
use super::spelling::plain_twin;
use super::support::{lacks, unsupported};
use super::{Namespace, SymbolKind};
use crate::language::{Construct, Language};
use crate::{Code, Diagnostic, Fix};

/// An item gets no more warnings on its names than this, and one report more if that is an error.
pub(super) const MAX_REPORTS: usize = 100;

impl<'a> Resolver<'a> {
    pub(super) fn built_in(&mut self, name: &str, span: Span) {
        let may_be_computed = self.allows_holes && self.scope.may_meet_bot;
        if self.scope.withholds(name) && !may_be_computed {
            self.refuse(|| {
                let error = Diagnostic::new(Code::Unsupported, span, "`Bot` is switched off");
                error
                    .help("write `option bot = on` to allow it")
                    .fix(Fix::SetOption("bot", "on".into()))
            });
        }
    }

    pub(super) fn undeclared(&mut self, namespace: Namespace, name: &'a Name, span: Span) {
        let system = self.scope.system;
        let report = match namespace {
            _ if being_declared(self.item) == Some((namespace, name)) => {
                let error = Diagnostic::new(
                    Code::UnknownName,
                    span,
                    format!("`{name}` is used in its own declaration"),
                );
                Some(error.note("declarations can't be recursive"))
            }
            Namespace::Type if name == "Top" || name == "Bot" => {
                let extreme = if name == "Top" { "greatest" } else { "least" };
                let error = lacks(system, &format!("{extreme} type"), span, |language| {
                    language.built_in_types.contains(&name.as_str())
                });
                let has_numbers = self.language.built_in_order.contains(&("Int", "Real"));
                let is_symbol = !self.source.text[span].is_ascii();
                let error = match if name == "Top" { "Real" } else { "Int" } {
                    // Łukaszewicz's `⊥ ≤ ⊤` are two base types, and not the ends of the order.
                    base if has_numbers && is_symbol => error
                        .help(format!("for the base type write `{base}`, or declare `atom ⊥ <: ⊤`"))
                        .fix(Fix::Replace(base.to_owned())),
                    _ if self.language.constructs.contains(&Construct::Bound) => error
                        .help("a variable needs no bound here: write `forall X. T` or `atom X`"),
                    _ => error.help(format!(
                        "to use `{name}` as an ordinary atom, declare it: `atom {name}`"
                    )),
                };
                return self.refuse(|| error);
            }
            Namespace::Type if self.language.has_implicit_atoms => self.implicit_atom(name, span),
            Namespace::Term if self.allows_free_variables => self.free_variable(name, span),
            Namespace::Term if name == "if" => {
                return self.refuse(|| unsupported(system, Construct::If, span));
            }
            Namespace::Term if name == "as" => {
                return self.refuse(|| unsupported(system, Construct::Ascription, span));
            }
            _ => (self.resolved.diagnostics.len() <= MAX_REPORTS).then(|| {
                self.standard_symbol(namespace, name, span, true)
                    .unwrap_or_else(|| self.unknown(namespace, name, span))
            }),
        };
        self.resolved.diagnostics.extend(report);
    }

    fn near(&self, namespace: Namespace, name: &str) -> Option<Name> {
        let locals = self.binders.names().filter(|(space, _)| *space == namespace);
        self.scopes.near(self.scope, namespace, name, locals.map(|&(_, binder)| binder))
    }

    /// The plain name in use that `name` can't be told from, and a sentence that says so.
    fn twin(&self, namespace: Namespace, name: &str) -> Option<(Name, String)> {
        let twin = plain_twin(name)?;
        if self.scope.withholds(&twin)
            || (!self.scopes.declares(self.scope, namespace, &twin)
                && matches!(twin.as_str(), "Top" | "Bot"))
        {
            return None;
        }
        let is_in_use = self.scopes.declares(self.scope, namespace, &twin)
            || self.scopes.mentions(self.source, &twin);
        let (letter, _) = name
            .chars()
            .zip(twin.chars())
            .find(|(ours, plain)| ours != plain)
            .filter(|_| is_in_use)?;
        let script = match letter {
            ..'\u{400}' => "Greek",
            '\u{400}'..'\u{530}' => "Cyrillic",
            _ => "styled",
        };
        let sentence = format!(
            "`{name}` looks like `{twin}`, but its `{letter}` is a {script} letter (U+{:04X})",
            u32::from(letter)
        );
        Some((twin, sentence))
    }

    fn free_variable(&mut self, name: &'a Name, span: Span) -> Option<Diagnostic> {
        self.free_variables.insert(name);
        if self.resolved.diagnostics.len() >= MAX_REPORTS {
            return None;
        }
        if self.source.text[span].is_ascii() {
            return self.keyword_read_as_variable(span);
        }
        self.standard_symbol(Namespace::Term, name, span, false).or_else(|| {
            let (meant, message) = self.twin(Namespace::Term, name)?;
            Some(Diagnostic::new(Code::SimilarName, span, message).did_you_mean(Some(meant)))
        })
    }

    /// In `#eval f⏎gaol x` the second line is sound as two more arguments, so it is read as that.
    fn keyword_read_as_variable(&self, span: Span) -> Option<Diagnostic> {
        let text = &self.source.text;
        let (word, rest) = (&text[span], &text[span.end as usize..]);
        let is_like_item =
            text[..span.start as usize].ends_with(['\r', '\n']) && rest.starts_with(' ');
        let keyword = is_like_item.then(|| meant_keyword(word))??;
        let message =
            format!("`{word}` is read as a variable of the item above, not as `{keyword}`");
        let warning = Diagnostic::new(Code::SimilarName, span, message);
        Some(
            warning
                .note("if the line goes on with that item, indent it")
                .did_you_mean(Some(keyword)),
        )
    }

    fn implicit_atom(&mut self, name: &'a Name, span: Span) -> Option<Diagnostic> {
        let is_plain = name.len() < 3 && name.is_ascii();
        if is_plain || self.resolved.diagnostics.len() >= MAX_REPORTS || !self.atoms.insert(name) {
            return None;
        }
        if let Some(warning) = self.standard_symbol(Namespace::Type, name, span, false) {
            return Some(warning);
        }
        let (meant, message) = self.twin(Namespace::Type, name).or_else(|| {
            let meant = self.near(Namespace::Type, name)?;
            let message = format!(
                "`{name}` is not declared, so it is a new atom, but it looks like `{meant}`"
            );
            Some((meant, message))
        })?;
        let warning = Diagnostic::new(Code::SimilarName, span, message).did_you_mean(Some(meant));
        Some(warning.note(format!("if it is meant, declare it: `atom {name}`")))
    }

    fn unknown(&self, namespace: Namespace, name: &Name, span: Span) -> Diagnostic {
        let (what, declaration, other) = match namespace {
            Namespace::Type => ("type", format!("atom {name}"), Namespace::Term),
            Namespace::Term => ("variable", format!("assume {name} : …"), Namespace::Type),
        };
        let error = Diagnostic::new(
            Code::UnknownName,
            span,
            format!("there is no {what} `{name}` in scope"),
        );
        if let Some((twin, sentence)) = self.twin(namespace, name) {
            return Diagnostic { message: format!("{}: {sentence}", error.message), ..error }
                .did_you_mean(Some(twin));
        }
        let is_type = self.scopes.lookup(self.scope, other, name).is_some()
            || self.binders.get(&(other, name)).is_some();
        if other == Namespace::Type
            && is_type
            && self.language.constructs.contains(&Construct::TypeAbstraction)
        {
            let argument = format!("[{name}]");
            return error
                .note("types and terms have separate names, and this one is of the other sort")
                .help(format!("a type is passed in square brackets: `{argument}`"))
                .fix(Fix::Replace(argument));
        }
        let has_it =
            |system: &SystemName| Language::of(*system).built_in_terms.contains(&name.as_str());
        let error =
            match SystemName::ALL.into_iter().find(has_it).filter(|_| namespace == Namespace::Term)
            {
                Some(system) => error.note(format!(
                    "it is built into `{system}`, but not into `{}`",
                    self.scope.system
                )),
                None if self.scopes.lookup(self.scope, other, name).is_some() => error
                    .note("types and terms have separate names, and this one is of the other sort"),
                None => error,
            };
        error
            .help(format!("bind it, or declare it with `{declaration}`"))
            .did_you_mean(self.near(namespace, name))
    }

    /// Arguments are given to a type that takes none. Often a keyword or an alias is misspelt.
    pub(super) fn not_an_alias(&mut self, head: Span, arguments: usize) {
        let name = &self.source.text[head];
        let mut error = unsupported(self.scope.system, Construct::Operator, head);
        if itype_syntax::is_name(name) {
            error = error.label(
                head,
                format!("`{name}` is not an alias with parameters, so nothing can follow it"),
            );
            let takes_them = |meant: &Name| {
                let symbol = self.scopes.lookup(self.scope, Namespace::Type, meant);
                symbol.is_some_and(|symbol| {
                    self.scopes.symbol(symbol).kind == SymbolKind::Alias(Some(arguments))
                })
            };
            error = error.did_you_mean(self.near(Namespace::Type, name).filter(takes_them));
            if self.language.constructs.contains(&Construct::Constructor) && error.help.is_none() {
                let kind = "* -> ".repeat(arguments);
                error =
                    error.help(format!("a constructor is declared with `atom {name} : {kind}*`"));
            }
        }
        let tokens = &self.source.tree.tokens[self.item.tokens.clone()];
        let next = tokens.get(tokens.partition_point(|token| token.span.start < head.end));
        if next.is_some_and(|next| next.kind == TokenKind::Name && next.span.start == head.end)
            && self.scope.splits_names
        {
            error = error.help("under `option names = letters`, declare a longer name with `atom`");
        }
        let is_on_new_line = |span: Span| {
            self.source.text[Span { start: head.end, end: span.start }].contains(['\r', '\n'])
        };
        if let Some(next) =
            next.filter(|next| next.kind == TokenKind::Name && is_on_new_line(next.span))
        {
            error = error.label(next.span, "if this should start a new item, it is not a keyword");
        }
        self.refuse(|| error);
    }
}
