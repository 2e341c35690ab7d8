//! Parses an item again where its tokens depend on what is in scope.
//!
//! Under `option names = letters`, `xy` is `x y` unless it is declared. And `?x` is `? x` if `x` is
//! in scope. Every later stage sees the finer tokens, so none of them knows of either rule.

use std::sync::Arc;

use itype_calculi::Name;
use itype_syntax::ast::{AnswerForm, Declaration, Item, ItemForm, Query};
use itype_syntax::{Span, Token, TokenKind, letters, parse_item};
use rustc_hash::FxHashSet;

use super::{Namespace, Reference, Scope, ScopeGraph, Source};

/// Gives the tokens of an item, if they are not those that it has.
type Refinement = fn(&ScopeGraph, &Scope, &Source, &Item) -> Option<Vec<Token>>;

/// Letters come first, because they decide what is bound around a hole.
const REFINEMENTS: [Refinement; 2] = [ScopeGraph::split_names, ScopeGraph::split_holes];

impl ScopeGraph {
    /// Reads an item of a file as `scope` requires. [`Source::gather_tokens`] must follow the last.
    pub(super) fn reparse_item(&mut self, scope: &Scope, file: usize, item: usize) {
        for refine in REFINEMENTS {
            let source = &self.sources[file];
            if let Some(tokens) = refine(self, scope, source, &source.tree.items[item])
                && let Some(source) = Arc::get_mut(&mut self.sources[file])
            {
                source.parse_again(item, tokens);
            }
        }
    }

    /// The same for the one item of a text that is no file of the document.
    pub(crate) fn reparse_trial(&self, scope: &Scope, source: &mut Source) {
        for refine in REFINEMENTS {
            if let Some(tokens) = refine(self, scope, source, &source.tree.items[0]) {
                source.parse_again(0, tokens);
            }
        }
        source.gather_tokens();
    }

    fn split_names(&self, scope: &Scope, source: &Source, item: &Item) -> Option<Vec<Token>> {
        let is_long = |token: &Token| {
            token.kind == TokenKind::Name && letters(&source.text[token.span]).nth(1).is_some()
        };
        if !scope.splits_names || !source.tokens_of(item).iter().any(is_long) {
            return None;
        }
        let resolved = self.resolve(scope, source, item, true);
        let lone_binders = resolved.bindings.iter().filter(|binding| !binding.is_list);
        let quoted =
            resolved.references.iter().filter(|name| source.text[name.span].starts_with('\''));
        let whole: FxHashSet<(Namespace, &Name)> = lone_binders
            .map(|binding| &resolved.references[binding.names.start])
            .chain(quoted)
            .map(|name| (name.namespace, &name.name))
            .chain(being_declared(item))
            .collect();
        let alone = standing_alone(item);
        let stays_whole = |name: &Reference| {
            whole.contains(&(name.namespace, &name.name))
                || alone.contains(&name.span)
                || self.declares(scope, name.namespace, &name.name)
                || matches!(name.name.as_str(), "Top" | "Bot")
                || (name.namespace == Namespace::Type && self.long_atoms.contains(&name.name))
        };
        let runs = resolved.references.iter().filter(|name| !stays_whole(name));
        source.refined(item, &runs.map(|name| name.span).collect(), |span, tokens| {
            let mut start = span.start as usize;
            tokens.extend(letters(&source.text[span]).map(|letter| {
                start += letter.len();
                Token { kind: TokenKind::Name, span: Span::new(start - letter.len(), start) }
            }));
        })
    }

    fn split_holes(&self, scope: &Scope, source: &Source, item: &Item) -> Option<Vec<Token>> {
        let has_label =
            |token: &Token| token.kind == TokenKind::Hole && token.span.range().len() > 1;
        if !source.tokens_of(item).iter().any(has_label) {
            return None;
        }
        let holes = self.resolve(scope, source, item, false).applied_holes;
        source.refined(item, &holes.into_iter().collect(), |span, tokens| {
            tokens.extend([
                Token { kind: TokenKind::Hole, span: Span { end: span.start + 1, ..span } },
                Token { kind: TokenKind::Name, span: Span { start: span.start + 1, ..span } },
            ]);
        })
    }
}

/// The name that an alias or a `def` gives.
pub(super) fn being_declared(item: &Item) -> Option<(Namespace, &Name)> {
    match &item.form {
        ItemForm::Declaration(Declaration::Alias { name, .. }) => {
            Some((Namespace::Type, &name.text))
        }
        ItemForm::Declaration(Declaration::Def { name, .. }) => Some((Namespace::Term, &name.text)),
        _ => None,
    }
}

/// The uses of names where the grammar has room for only one: after `#avoid`, before `:=`, and in
/// the context of a typing or of `#nameless`.
pub(super) fn standing_alone(item: &Item) -> FxHashSet<Span> {
    let Some(question) = item.question() else { return FxHashSet::default() };
    match (question.asked(), question.answer.as_ref().map(|answer| &answer.form)) {
        (Query::Avoid(name, _), _) => [name.span].into_iter().collect(),
        (_, Some(AnswerForm::Typing(context, _))) => {
            context.iter().map(|(name, _)| name.span).collect()
        }
        (Query::Nameless(names, _), _) => names.iter().map(|name| name.span).collect(),
        (Query::Subst(_, substitutions), _) => substitutions.iter().map(|it| it.0.span).collect(),
        (_, Some(AnswerForm::Substitution(bindings))) => {
            bindings.iter().map(|it| it.0.span).collect()
        }
        _ => FxHashSet::default(),
    }
}

impl Source {
    pub(crate) fn tokens_of(&self, item: &Item) -> &[Token] {
        &self.tree.tokens[item.tokens.clone()]
    }

    /// The tokens of `item`, with what `split` gives in place of those at `spans`, if that is more.
    fn refined(
        &self,
        item: &Item,
        spans: &FxHashSet<Span>,
        split: impl Fn(Span, &mut Vec<Token>),
    ) -> Option<Vec<Token>> {
        let mut tokens = Vec::new();
        for &token in self.tokens_of(item) {
            if spans.contains(&token.span) {
                split(token.span, &mut tokens);
            } else {
                tokens.push(token);
            }
        }
        (tokens.len() > item.tokens.len()).then_some(tokens)
    }

    /// The new tokens go to the end of the list: making room for them in place would take quadratic time.
    fn parse_again(&mut self, number: usize, tokens: Vec<Token>) {
        let item = &mut self.tree.items[number];
        let first = self.tree.tokens.len();
        *item = Item {
            tokens: first..first + tokens.len(),
            ..parse_item(item.system, &self.text, &tokens)
        };
        self.tree.tokens.extend(tokens);
    }

    /// Puts the tokens back in the order of the text, after items were parsed again.
    pub(super) fn gather_tokens(&mut self) {
        let in_use: usize = self.tree.items.iter().map(|item| item.tokens.len()).sum();
        if in_use == self.tree.tokens.len() {
            return;
        }
        let scattered = std::mem::replace(&mut self.tree.tokens, Vec::with_capacity(in_use));
        for item in &mut self.tree.items {
            let first = self.tree.tokens.len();
            self.tree.tokens.extend(&scattered[item.tokens.clone()]);
            item.tokens = first..self.tree.tokens.len();
        }
    }
}
