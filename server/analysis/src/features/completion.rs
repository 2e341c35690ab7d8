//! What can be typed at the cursor. It works from tokens, because the item is seldom whole.

use std::collections::HashSet;

use itype_syntax::ast::{AnswerKind, QueryKind};
use itype_syntax::{Span, SystemName, Token, TokenKind as K, parse_in};

use super::typing::OpenConstructs;
use super::{abbreviations, help};
use crate::language::Language;
use crate::scope::Scope;
use crate::{Assist, Control, Document, Edit, Namespace, Options, SymbolKind};

/// Something to type.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completion {
    /// What the list shows, and what typing is matched against.
    pub label: String,
    /// What it is.
    pub kind: CompletionKind,
    /// Its type, or the like.
    pub detail: Option<String>,
    /// What accepting it does. The span is the word being typed.
    pub edit: Edit,
    /// The same text with `${1:placeholders}`, for a client that has snippets.
    pub snippet: Option<String>,
}

/// What a [`Completion`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CompletionKind {
    /// A keyword, a query or an attribute.
    Keyword,
    /// A verdict word, a system, an option or its value.
    Constant,
    /// A declared name.
    Symbol(SymbolKind),
    /// A bound or built-in name.
    Variable,
    /// A character by its LaTeX name. A client must insert it only when it is accepted: `\x` is a lambda.
    Character,
}

/// Each keyword that starts an item, and how the item goes on.
const ITEMS: [(&str, &str); 17] = [
    ("goal", " ${1:name} : ${2:type}"),
    ("assume", " ${1:x} : ${2:type}"),
    ("type", " ${1:Name} = ${2:type}"),
    ("def", " ${1:name} = ${2:term}"),
    ("atom", " ${1:a}"),
    ("section", " ${1:name}\n\t$0\nend"),
    ("end", ""),
    ("option", ""),
    ("system", ""),
    ("import", " \"${1:file}.itype\""),
    ("@exercise", " ${1:name}"),
    ("@points", " ${1:1}"),
    ("@hint", " \"$1\""),
    ("@solution", " \"$1\""),
    ("@test", ""),
    ("@hidden", ""),
    ("@trusted", ""),
];

struct List {
    word: Span,
    completions: Vec<Completion>,
    labels: HashSet<String>,
}

impl List {
    fn add(&mut self, label: &str, kind: CompletionKind, detail: Option<String>, rest: &str) {
        if self.labels.insert(label.to_owned()) {
            let snippet = (!rest.is_empty()).then(|| format!("{label}{rest}"));
            self.completions.push(Completion {
                label: label.to_owned(),
                kind,
                detail,
                edit: Edit::new(self.word, label),
                snippet,
            });
        }
    }

    fn constants<'a>(&mut self, words: impl IntoIterator<Item = &'a str>) {
        words.into_iter().for_each(|word| self.add(word, CompletionKind::Constant, None, ""));
    }
}

impl Document {
    /// The completions at `offset`, best first. The client narrows them by what has been typed.
    pub fn completions(&self, offset: u32, control: &Control) -> Vec<Completion> {
        let (text, tree) = (self.text(), &self.sources()[0].tree);
        if let Some(rules) = self.rule_completions(offset) {
            return rules;
        }
        let stem = &text[..self.word_start(offset)];
        if stem.ends_with('\\') && !stem.ends_with("/\\") {
            let typed = &text[stem.len()..offset as usize];
            return abbreviations::completions(Span::new(stem.len() - 1, offset as usize), typed);
        }
        let word = Span::new(stem.strip_suffix(['#', '@']).unwrap_or(stem).len(), offset as usize);
        let is_inside = |span: Span| span.start < word.start && word.start <= span.end;
        let comment = tree.comments
            [..tree.comments.partition_point(|comment| comment.start < word.start)]
            .last();
        let earlier =
            &tree.tokens[..tree.tokens.partition_point(|token| token.span.start < word.start)];
        if comment.is_some_and(|&comment| is_inside(comment))
            || earlier.last().is_some_and(|token| token.span.end > word.start)
        {
            return Vec::new();
        }
        if let Some(fields) = self.field_completions(offset, control) {
            return fields;
        }
        let item = &earlier[earlier
            .iter()
            .rposition(|token| token.kind.is_item_keyword())
            .unwrap_or(earlier.len())..];
        let scope =
            self.scopes.scope_at(item.first().map_or(word.start, |keyword| keyword.span.start));
        let mut list = List { word, completions: Vec::new(), labels: HashSet::new() };
        let starts_line = text[..word.start as usize]
            .trim_end_matches([' ', '\t'])
            .chars()
            .next_back()
            .is_none_or(|letter| matches!(letter, '\r' | '\n'));
        let may_be_whole = item.last().is_none_or(|last| {
            !matches!(
                last.kind,
                K::Arrow
                    | K::And
                    | K::Equals
                    | K::Colon
                    | K::Dot
                    | K::Subtype
                    | K::OpenParen
                    | K::Comma
                    | K::Step
                    | K::Times
                    | K::Plus
                    | K::Turnstile
            )
        });
        if (starts_line && may_be_whole) || text[word].starts_with(['#', '@']) {
            keywords(&mut list, self.scopes.scope_at(word.start));
        }
        if let Some(scope) = scope.filter(|_| !text[word].starts_with(['#', '@'])) {
            self.continuations(&mut list, &scope, item, control);
        }
        list.completions
    }

    /// The rules, if `offset` is in the name after the `[` that ends a line of a derivation.
    fn rule_completions(&self, offset: u32) -> Option<Vec<Completion>> {
        let tokens = &self.sources()[0].tree.tokens;
        let earlier = &tokens[..tokens.partition_point(|token| token.span.start < offset)];
        let (word, earlier) = match earlier {
            [rest @ .., name] if name.kind == K::Rule && name.span.touches(offset) => {
                (name.span, rest)
            }
            [rest @ .., hole] if hole.kind == K::Hole && hole.span.touches(offset) => {
                (hole.span, rest)
            }
            _ => (Span::at(offset), earlier),
        };
        let (bracket, earlier) = earlier.split_last().filter(|it| it.0.kind == K::OpenBracket)?;
        let start =
            earlier.iter().rposition(|it| it.kind == K::LineNumber || it.kind.is_item_keyword());
        let (number, judgement) = earlier[start?..].split_first()?;
        // A `[` in a term starts a type argument. The lexer knows which it is once a name follows.
        let trial = format!(
            "#derive a : a = {}[A",
            &self.text()[number.span.start as usize..bracket.span.start as usize]
        );
        let scope = self.scopes.scope_at(number.span.start)?;
        let is_rule =
            || parse_in(scope.system, &trial).tokens.last().is_some_and(|it| it.kind == K::Rule);
        if number.kind != K::LineNumber || judgement.is_empty() || !is_rule() {
            return None;
        }
        let mut list = List { word, completions: Vec::new(), labels: HashSet::new() };
        for (name, text) in self.rules_in(&scope) {
            list.add(name, CompletionKind::Constant, Some(text.replace('`', "")), "");
        }
        Some(list.completions)
    }

    /// What can follow `tokens`, the item so far.
    fn continuations(&self, list: &mut List, scope: &Scope, tokens: &[Token], control: &Control) {
        let text = |token: &Token| &self.text()[token.span];
        let kinds: Vec<K> = tokens.iter().map(|token| token.kind).collect();
        match kinds[..] {
            [K::System] => list.constants(SystemName::ALL.map(SystemName::as_str)),
            [K::Option] => list.constants(
                Options::NAMES.into_iter().filter(|name| scope.lacks_option(name).is_none()),
            ),
            [K::Option, K::Name, K::Equals] => {
                list.constants(Options::values(text(&tokens[1])).0.iter().copied())
            }
            [] | [K::System | K::Option | K::Section | K::End | K::Import, ..] => {}
            // A new name is being chosen.
            [K::Assume | K::Type | K::Def | K::Atom, ref names @ ..]
                if names.iter().all(|kind| matches!(kind, K::Name | K::Comma)) => {}
            _ if OpenConstructs::after(self.text(), tokens).is_naming() => {}
            _ => {
                let query = QueryKind::written_as(text(&tokens[0]));
                let namespace = namespace(query, &kinds);
                let context = (namespace == Namespace::Term)
                    .then(|| self.add_heads(list, tokens[0].span, control));
                let context = context.flatten().unwrap_or_default();
                for name in binders(tokens, namespace).rev().map(text) {
                    let ty = context
                        .iter()
                        .rev()
                        .find_map(|it| it.strip_prefix(name)?.strip_prefix(" : "));
                    list.add(name, CompletionKind::Variable, ty.map(str::to_owned), "");
                }
                for (id, symbol) in self
                    .scopes
                    .visible(*scope)
                    .filter(|(_, symbol)| symbol.kind.namespace() == namespace)
                {
                    list.add(
                        &symbol.name,
                        CompletionKind::Symbol(symbol.kind),
                        self.written_type(id),
                        "",
                    );
                }
                let built_in = if namespace == Namespace::Type {
                    scope.language().built_in_types
                } else {
                    scope.language().built_in_terms
                };
                built_in.iter().for_each(|name| list.add(name, CompletionKind::Variable, None, ""));
                if kinds.last() == Some(&K::Equals) && !kinds.contains(&K::Let) {
                    list.constants(
                        query
                            .into_iter()
                            .flat_map(QueryKind::verdicts)
                            .map(|verdict| verdict.as_str()),
                    );
                }
            }
        }
    }

    /// Adds the variables that can head a term at the word, and gives the context there.
    fn add_heads(&self, list: &mut List, keyword: Span, control: &Control) -> Option<Vec<String>> {
        let item = self.item_at(keyword.start)?;
        let mut place = self.place(item, list.word.end, control).filter(|place| place.is_exact)?;
        if self.assist(item) == Assist::Full {
            for (head, ty) in self.fitting_heads(item, &place, control) {
                list.add(&head, CompletionKind::Variable, Some(ty), "");
            }
        }
        place.rows.pop().filter(|_| place.rows.is_empty()).map(|only| only.context)
    }
}

fn keywords(list: &mut List, scope: Option<Scope>) {
    let mut add = |keyword: &str, rest: &str| {
        let summary = help::summary(keyword).map(|summary| summary.replace('`', ""));
        list.add(keyword, CompletionKind::Keyword, summary, rest);
    };
    ITEMS.iter().for_each(|(keyword, rest)| add(keyword, rest));
    for query in Language::of(scope.map(|scope| scope.system).unwrap_or_default()).queries() {
        let (parts, separator) = query.template();
        let tab_stops: Vec<_> =
            (1..).zip(parts).map(|(at, part)| format!("${{{at}:{part}}}")).collect();
        let rest = format!(" {}", tab_stops.join(separator));
        add(&format!("#{}", query.keyword()), &rest);
    }
}

/// Whether a type or a term is being written after `kinds`, the tokens of an item so far.
fn namespace(query: Option<QueryKind>, kinds: &[K]) -> Namespace {
    let term_if = |is_term| if is_term { Namespace::Term } else { Namespace::Type };
    let answer = match query.map(QueryKind::answer) {
        // A verdict has no names of its own, so those of the statement's subject stay on offer.
        Some(AnswerKind::Verdict) => term_if(query.is_some_and(QueryKind::starts_with_term)),
        Some(AnswerKind::Term | AnswerKind::Chain | AnswerKind::Terms | AnswerKind::Derivation) => {
            Namespace::Term
        }
        _ => term_if(kinds[0] == K::Def),
    };
    // What is being written inside each bracket or binder that is still open, and outside them all.
    let mut open = vec![term_if(query.is_some_and(QueryKind::starts_with_term))];
    let mut lets = 0_usize;
    for kind in kinds {
        let last = open.len() - 1;
        match kind {
            K::OpenParen | K::OpenBrace | K::Lambda | K::BigLambda | K::Forall | K::For => {
                open.push(open[last])
            }
            K::Wedge if open[last] == Namespace::Term => open.push(Namespace::Type),
            K::OpenBracket => open.push(Namespace::Type),
            K::CloseParen | K::CloseBrace | K::CloseBracket | K::Dot if last > 0 => {
                open.truncate(last)
            }
            K::Colon | K::Subtype | K::As | K::Star => open[last] = Namespace::Type,
            K::Turnstile
                if query.is_some_and(|it| it.answer() != AnswerKind::Typing)
                    || !kinds.contains(&K::Equals) =>
            {
                open = vec![term_if(query.is_some_and(QueryKind::starts_with_term))];
            }
            K::Let => lets += 1,
            K::Equals if lets == 0 && last == 0 => open[last] = answer,
            K::Equals => (lets, open[last]) = (lets.saturating_sub(1), Namespace::Term),
            _ => {}
        }
    }
    open[open.len() - 1]
}

/// The names that `tokens` bind in `namespace`. In a type, any name already written counts.
fn binders(tokens: &[Token], namespace: Namespace) -> impl DoubleEndedIterator<Item = &Token> {
    let mut is_binding = false;
    let mut found = Vec::new();
    let turnstile = tokens.iter().rposition(|token| token.kind == K::Turnstile).unwrap_or(0);
    let is_in_context = |at: usize| at < turnstile && tokens[at + 1].kind == K::Colon;
    for (at, token) in tokens.iter().enumerate() {
        let is_label =
            at == 1 && tokens.get(2).is_some_and(|next| matches!(next.kind, K::Colon | K::Equals));
        match token.kind {
            K::Name if namespace == Namespace::Term && (is_binding || is_in_context(at)) => {
                found.push(token)
            }
            K::Name if namespace == Namespace::Type && !is_binding && !is_label => {
                found.push(token)
            }
            K::Name => {}
            kind => is_binding = matches!(kind, K::Lambda | K::Let),
        }
    }
    found.into_iter()
}
