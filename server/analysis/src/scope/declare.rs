//! Brings the names of a declaration into scope.

use itype_calculi::Name;
use itype_syntax::ast::{self, Declaration, TypeForm};
use itype_syntax::{MAX_ERRORS, Span, meant_keyword};

use super::builder::{Builder, Walk, mix};
use super::{Namespace, Symbol, SymbolId, SymbolKind, Visibility};
use crate::language::Construct;
use crate::prose::counted;
use crate::{Code, Diagnostic};

impl Builder<'_> {
    pub(super) fn declare(&mut self, walk: &mut Walk, node: usize, declaration: &Declaration) {
        let is_ordered = walk.scope.language().constructs.contains(&Construct::AtomOrder);
        let (kind, names) = match declaration {
            Declaration::Atom { names, above, .. } if is_ordered && !above.is_empty() => {
                return self.chain(walk, node, names, above);
            }
            Declaration::Atom { names, .. } => (SymbolKind::Atom, &names[..]),
            Declaration::Alias { name, parameters, .. } => {
                (SymbolKind::Alias(Some(parameters.len())), std::slice::from_ref(name))
            }
            Declaration::Assume { names, .. } => (SymbolKind::Assumption, &names[..]),
            Declaration::Def { name, .. } => (SymbolKind::Def, std::slice::from_ref(name)),
        };
        names.iter().for_each(|name| self.symbol(walk, node, kind, name));
    }

    /// The names of a broken item are declared all the same, so that one fault gives one error.
    pub(super) fn declare_broken(
        &mut self,
        walk: &mut Walk,
        node: usize,
        keyword: &str,
        names: &[ast::Name],
    ) {
        let kind = match meant_keyword(keyword).as_deref().unwrap_or(keyword) {
            "atom" | "," => SymbolKind::Atom,
            "type" => SymbolKind::Alias(None),
            "assume" => SymbolKind::Assumption,
            "def" => SymbolKind::Def,
            _ => return,
        };
        names.iter().for_each(|name| self.symbol(walk, node, kind, name));
    }

    /// `atom a, b <: c <: d`, which may name known atoms again.
    fn chain(&mut self, walk: &mut Walk, node: usize, names: &[ast::Name], above: &[ast::Type]) {
        let uppers: Vec<ast::Name> = above
            .iter()
            .filter_map(|ty| match ty.form() {
                TypeForm::Name(text) => Some(ast::Name { text: text.clone(), span: ty.span }),
                _ => None,
            })
            .collect();
        for name in names.iter().chain(&uppers) {
            if !self.is_atom(walk, &name.text) {
                self.symbol(walk, node, SymbolKind::Atom, name);
            }
        }
        if !self.scopes.nodes[node].is_sound {
            return;
        }
        let first_pairs = names.iter().map(|name| (name, &uppers[0]));
        for (lower, upper) in first_pairs.chain(uppers.iter().zip(&uppers[1..])) {
            if let Some(error) = self.incomparable(walk, lower, upper) {
                walk.diagnostics.extend((walk.diagnostics.len() <= MAX_ERRORS).then_some(error));
            } else if self.is_atom(walk, &lower.text) && self.is_atom(walk, &upper.text) {
                self.put_below(walk, &lower.text, &upper.text, upper.span);
            }
        }
    }

    /// Why `lower` can't be put below `upper`, where there are constructors and `Top`.
    fn incomparable(
        &self,
        walk: &Walk,
        lower: &ast::Name,
        upper: &ast::Name,
    ) -> Option<Diagnostic> {
        if walk.scope.is_top(&lower.text) {
            let message = format!("`{}` is the greatest type, and below nothing", lower.text);
            return Some(Diagnostic::new(Code::Unsupported, lower.span, message));
        }
        let [own, other] = [lower, upper].map(|name| {
            let symbol = self.scopes.lookup(&walk.scope, Namespace::Type, &name.text);
            symbol.and_then(|symbol| self.scopes.arity_of_constructor(symbol)).unwrap_or(0)
        });
        (own != other && !walk.scope.is_top(&upper.text)).then(|| {
            let takes = counted(own, "argument");
            let message =
                format!("`{}` takes {takes}, but `{}` takes {other}", lower.text, upper.text);
            let kind = "* -> ".repeat(own.max(other));
            Diagnostic::new(Code::KindError, lower.span.to(upper.span), message).help(format!(
                "declare both first, as in `atom {}, {} : {kind}*`",
                lower.text, upper.text
            ))
        })
    }

    pub(super) fn is_atom(&self, walk: &Walk, name: &Name) -> bool {
        match self.scopes.lookup(&walk.scope, SymbolKind::Atom.namespace(), name) {
            Some(symbol) => self.scopes.symbol(symbol).kind == SymbolKind::Atom,
            None => walk.scope.language().built_in_types.contains(&name.as_str()),
        }
    }

    pub(super) fn put_below(&mut self, walk: &mut Walk, lower: &Name, upper: &Name, span: Span) {
        if !self.orders.add(&mut self.scopes.order, &mut walk.scope, lower, upper) {
            if walk.diagnostics.len() > MAX_ERRORS {
                return;
            }
            let message = format!("`{lower} <: {upper}` would make a cycle in the order of atoms");
            let error = Diagnostic::new(Code::Unsupported, span, message);
            walk.diagnostics.push(if lower == upper {
                error
            } else {
                error.note(format!("`{upper}` is already below `{lower}`"))
            });
        }
    }

    fn symbol(&mut self, walk: &mut Walk, node: usize, kind: SymbolKind, name: &ast::Name) {
        if walk.diagnostics.len() > MAX_ERRORS {
            return;
        }
        let language = walk.scope.language();
        if walk.scope.is_built_in(kind.namespace(), &name.text) {
            if kind != SymbolKind::Atom || !language.has_implicit_atoms {
                let message = format!("`{}` is built into `{}`", name.text, walk.scope.system);
                walk.diagnostics.push(
                    Diagnostic::new(Code::DuplicateName, name.span, message)
                        .help("choose another name"),
                );
            }
            return;
        }
        let (file, item) = (self.scopes.nodes[node].file, self.scopes.nodes[node].item);
        self.scopes.symbols.push(Symbol {
            name: name.text.clone(),
            kind,
            file,
            item,
            span: name.span,
            node,
        });
        if let Err(earlier) = self.show(walk, SymbolId(self.scopes.symbols.len() - 1)) {
            self.scopes.symbols.pop();
            walk.diagnostics.push(self.duplicate(earlier, file, name.span));
        }
    }

    /// Makes `id` visible from the next item on, or gives the symbol that has its name.
    pub(super) fn show(&mut self, walk: &mut Walk, id: SymbolId) -> Result<(), SymbolId> {
        let Symbol { name, kind, node, .. } = self.scopes.symbol(id).clone();
        if let Some(earlier) = self.scopes.lookup(&walk.scope, kind.namespace(), &name) {
            return Err(earlier);
        }
        let scope = &mut walk.scope;
        scope.context_hash = mix(scope.context_hash ^ kind.namespace() as u128, name.as_bytes());
        if matches!(kind, SymbolKind::Atom | SymbolKind::Assumption) {
            scope.context_hash =
                mix(scope.context_hash, &self.scopes.nodes[node].key.to_le_bytes());
        }
        if self.scopes.nodes[node].scope.options.bot && !scope.may_meet_bot {
            (scope.may_meet_bot, scope.context_hash) =
                (true, mix(scope.context_hash, b"option bot"));
        }
        if kind == SymbolKind::Def {
            for &used in &self.scopes.nodes[node].uses {
                let Symbol { name, kind: SymbolKind::Assumption, .. } =
                    &self.scopes.symbols[used.0]
                else {
                    continue;
                };
                scope.context_hash = mix(scope.context_hash, name.as_bytes());
                self.scopes.naming_defs.entry(used).or_default().push(id);
            }
        }
        if kind == SymbolKind::Assumption {
            self.scopes.assumptions.push(&mut scope.assumptions, id);
            scope.assumed += 1;
            if !self.scopes.nodes[node].is_sound {
                scope.broken_assumption = Some(id);
            }
            if self.scopes.nodes[node].inherited.has_open_alias {
                scope.open_assumption = Some(id);
            }
        }
        let stretch = Visibility { symbol: id, from: scope.next_node, until: usize::MAX };
        self.scopes
            .visibility
            .entry((scope.environment, kind.namespace(), name))
            .or_default()
            .push(stretch);
        walk.shown.push(id);
        Ok(())
    }

    /// The error for giving the name of `earlier` again, at `span` of `file`.
    pub(super) fn duplicate(&self, earlier: SymbolId, file: usize, span: Span) -> Diagnostic {
        let earlier = self.scopes.symbol(earlier);
        let error = Diagnostic::new(
            Code::DuplicateName,
            span,
            format!("`{}` is already declared", earlier.name),
        );
        if earlier.file == file {
            error.label(earlier.span, "it is declared here")
        } else {
            error.note(format!("it is declared in `{}`", self.scopes.sources[earlier.file].name()))
        }
    }
}
