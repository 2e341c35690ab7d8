//! Which names between backticks, in comments, hints and solutions, are the names of types.
//!
//! Types and terms have separate names, so `b` may be both. Its code often tells: `a -> b` is a
//! type, and `\a. b` a term. A bare `b` means what it does in the item that the prose belongs to,
//! or else in the whole master. Where it is both, it is not taken for a type.

use std::collections::HashSet;

use itype_analysis::{Document, Namespace, Reference, Target};
use itype_syntax::ast::AttributeForm;
use itype_syntax::{Span, Token, TokenKind as K, lex};

use super::is_letter;

/// Names, each with a way in which it is used.
type Uses<'a> = HashSet<(&'a str, Namespace)>;

/// The master's type names in its prose. `names` are the names in each item.
pub(super) fn type_names(document: &Document, names: &[Vec<Reference>]) -> Vec<Span> {
    let text = document.text();
    let in_master = uses(names.iter().flatten());
    let declared =
        uses(names.iter().flatten().filter(|name| matches!(name.target, Target::Symbol(_))));
    let mut found = Vec::new();
    for (names, prose) in names.iter().zip(prose_by_item(document)) {
        let codes = prose.into_iter().flat_map(|prose| codes(text, prose));
        let quoted: Vec<_> = codes.flat_map(|code| names_in(text, code, &in_master)).collect();
        let mut in_item = uses(names);
        in_item
            .extend(quoted.iter().filter_map(|&(name, namespace)| Some((&text[name], namespace?))));
        let is_type = |name: &str| {
            let told = |uses: &Uses<'_>| {
                let is = |namespace| uses.contains(&(name, namespace));
                if is(Namespace::Term) { Some(false) } else { is(Namespace::Type).then_some(true) }
            };
            !declared.contains(&(name, Namespace::Term))
                && told(&in_item).or_else(|| told(&in_master)).unwrap_or(false)
        };
        let types = quoted.iter().filter(|&&(name, namespace)| {
            namespace.map_or_else(|| is_type(&text[name]), |known| known == Namespace::Type)
        });
        // The `T` of "write `\x : T. x`" is no type of the master, and stays.
        let types = types.map(|&(name, _)| name);
        found.extend(types.filter(|&name| in_master.contains(&(&text[name], Namespace::Type))));
    }
    found
}

fn uses<'a>(names: impl IntoIterator<Item = &'a Reference>) -> Uses<'a> {
    names.into_iter().map(|name| (name.name.as_str(), name.namespace)).collect()
}

/// Each item's hints and solutions, and the comments above it, in it and on its last line.
fn prose_by_item(document: &Document) -> Vec<Vec<Span>> {
    let (text, items) = (document.text(), document.items());
    let mut prose = vec![Vec::new(); items.len()];
    for (item, prose) in items.iter().zip(&mut prose) {
        prose.extend(item.attributes.iter().filter_map(|attribute| match &attribute.form {
            AttributeForm::Hint(text) | AttributeForm::Solution(text) => Some(text.span),
            _ => None,
        }));
    }
    for &comment in &document.sources()[0].tree.comments {
        let next = items.partition_point(|item| item.span.end <= comment.start);
        let trails = |&previous: &usize| {
            let between = Span { start: items[previous].span.end, end: comment.start };
            next == items.len() || !text[between].contains(['\r', '\n'])
        };
        if let Some(prose) = prose.get_mut(next.checked_sub(1).filter(trails).unwrap_or(next)) {
            prose.push(comment);
        }
    }
    prose
}

/// What stands between backticks.
fn codes(text: &str, prose: Span) -> impl Iterator<Item = Span> {
    let pieces = text[prose].split('`').scan(prose.start as usize, |start, piece| {
        let span = Span::new(*start, *start + piece.len());
        *start += piece.len() + 1;
        Some(span)
    });
    pieces.skip(1).step_by(2)
}

/// The names in a piece of code, each with its namespace if the code tells it. The code need not
/// parse: prose quotes fragments such as `\x.` and `x : a |-`.
fn names_in(text: &str, code: Span, in_master: &Uses<'_>) -> Vec<(Span, Option<Namespace>)> {
    let mut tokens = lex(&text[code]).tokens;
    tokens.iter_mut().for_each(|token| token.span = token.span.moved(0, code.start));
    let is_type = |name: Span| in_master.contains(&(&text[name], Namespace::Type));
    let is_variable =
        |token: &Token| token.kind == K::Name && text[token.span].starts_with(char::is_lowercase);
    // Whether the token at `at` shows that the code up to it is a type or a term.
    let evidence = |at: usize| match &tokens[at..] {
        [Token { kind: K::Lambda, .. }, next, ..] if is_variable(next) => Some(Namespace::Term),
        [Token { kind: K::Let | K::Colon, .. }, ..] => Some(Namespace::Term),
        // An application: of an alias, as in `Pair a b`, or of a term.
        [head, Token { kind: K::Name | K::OpenParen, .. }, ..] if head.kind == K::Name => {
            let is_alias = is_type(head.span) && !is_letter(&text[head.span]);
            is_alias.then_some(Namespace::Type).or(is_variable(head).then_some(Namespace::Term))
        }
        [Token { kind: K::Arrow | K::And | K::Subtype | K::Forall | K::Exists, .. }, ..] => {
            Some(Namespace::Type)
        }
        _ => None,
    };
    let starts_afresh = |at: &usize| matches!(tokens[*at].kind, K::Equals | K::Turnstile);
    let opening =
        |from: usize| (from..tokens.len()).take_while(|at| !starts_afresh(at)).find_map(evidence);

    let (mut names, mut outside_brackets) = (Vec::new(), Vec::new());
    let (mut namespace, mut type_binders) = (opening(0), 0);
    for (at, token) in tokens.iter().enumerate() {
        let next = tokens.get(at + 1);
        match token.kind {
            // `X` in a term may well be a type: `f X`, `X : *`.
            K::Name if !is_variable(token) => {
                names.push((token.span, namespace.filter(|&it| it == Namespace::Type)))
            }
            K::Name if next.is_some_and(|next| next.kind == K::Colon) => {
                names.push((token.span, Some(Namespace::Term)))
            }
            K::Name => names.push((token.span, namespace)),
            K::Colon | K::Subtype | K::BigLambda | K::Wedge => namespace = Some(Namespace::Type),
            K::Forall | K::Exists => {
                (namespace, type_binders) = (Some(Namespace::Type), type_binders + 1)
            }
            K::Lambda if next.is_some_and(is_variable) => namespace = Some(Namespace::Term),
            K::Lambda if next.is_some_and(|next| next.kind == K::Name) => type_binders += 1,
            K::Dot if type_binders > 0 => type_binders -= 1,
            K::Dot | K::Let => namespace = Some(Namespace::Term),
            K::Equals | K::Turnstile => namespace = opening(at + 1),
            K::OpenParen | K::OpenBrace => outside_brackets.push(namespace),
            // Square brackets hold a type argument, or a substitution.
            K::OpenBracket => outside_brackets.push(namespace.take()),
            K::CloseParen | K::CloseBrace | K::CloseBracket => {
                namespace = outside_brackets.pop().flatten()
            }
            _ => {}
        }
    }
    names
}
