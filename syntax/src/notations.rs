//! Notations of the source papers that are read by giving some tokens other kinds. The parser, the
//! formatter and the limits on nesting then need no rule for them.
//!
//! | in | the text | is read as |
//! | --- | --- | --- |
//! | the F<: systems, `fomega` | `atom X <: S, Y <: T` | `atom X <: S atom Y <: T` |
//! | `ml`, `#solve` | `s = t, u <: v => T` | `s ~ t, u <: v => T` |
//! | `fomega` | `fun(x : T) e`, `all(X : K) T`, `for (X ∈ S, T). e` | the same with a dot and no brackets |

use crate::ast::{QueryKind, Statement};
use crate::{Span, Token, TokenKind as K};

/// Makes a keyword of each comma that follows the bound or the kind in an `atom`. Each group is
/// then an item, so a later bound can name an earlier variable. Gives the number of the first.
pub(crate) fn split_atoms(item: &mut [Token]) -> Option<usize> {
    let (mut depth, mut is_classified, mut first) = (0_usize, false, None);
    for at in 1..item.len() {
        match item[at].kind {
            K::OpenParen | K::OpenBrace => depth += 1,
            K::CloseParen | K::CloseBrace => depth = depth.saturating_sub(1),
            K::Subtype | K::Colon => is_classified = true,
            K::Comma
                if is_classified
                    && depth == 0
                    && item.get(at + 1).is_some_and(|next| next.kind == K::Name) =>
            {
                (item[at].kind, is_classified) = (K::Atom, false);
                first.get_or_insert(at);
            }
            _ => {}
        }
    }
    first
}

/// Tells each `=` that is the sign of a constraint from those that start an answer or a definition.
pub(crate) fn mark_equations(text: &str, item: &mut [Token]) {
    let Some(keyword) = item.first() else { return };
    match QueryKind::written_as(&text[keyword.span]).map(QueryKind::statement) {
        Some(Statement::Constraints(_)) => mark_listed_equations(text, item),
        // No scheme stands before this `=`. In `#infer f = a => b`, the `=>` is a slip for `->`.
        statement
            if keyword.kind == K::Type || matches!(statement, Some(Statement::OneTerm(_))) =>
        {
            let kinds: Vec<K> = item.iter().map(|token| token.kind).collect();
            let start = crate::answer_sign(&kinds).map_or(item.len(), |at| at + 1);
            mark_equations_of_schemes(text, &mut item[start..]);
        }
        _ => mark_equations_of_schemes(text, item),
    }
}

/// Each constraint has one sign, so a second one starts the answer: `#solve a = b = none`.
fn mark_listed_equations(text: &str, tokens: &mut [Token]) {
    let mut has_sign = false;
    for token in tokens {
        match token.kind {
            K::Comma | K::Turnstile => has_sign = false,
            K::Equals if has_sign || &text[token.span] != "=" => return,
            K::Equals => (token.kind, has_sign) = (K::Tilde, true),
            K::Subtype | K::Tilde => has_sign = true,
            _ => {}
        }
    }
}

/// Reads backwards from each `=>`, for as long as the tokens can be a list of constraints.
fn mark_equations_of_schemes(text: &str, tokens: &mut [Token]) {
    // Within constraints: whether the current one has shown its sign.
    let mut has_sign = None;
    for token in tokens.iter_mut().rev() {
        has_sign = match (token.kind, has_sign) {
            (K::Implies, _) | (K::Comma, Some(true)) => Some(false),
            (K::Equals, Some(false)) if &text[token.span] == "=" => {
                token.kind = K::Tilde;
                Some(true)
            }
            (K::Subtype | K::Tilde, Some(false)) => Some(true),
            (K::Name | K::Arrow | K::OpenParen | K::CloseParen, same) => same,
            _ => None,
        };
    }
}

/// The tokens with Birov's binders made ordinary ones, if there are any. A keyword takes in its
/// opening bracket, and the closing bracket is the dot, with the dot that may follow it.
pub(crate) fn join_bracketed_binders(text: &str, mut rest: &[Token]) -> Option<Vec<Token>> {
    (0..rest.len()).find(|&at| bracketed_binder(text, &rest[at..]).is_some())?;
    // For each open bracket, whether it is a binder's.
    let (mut tokens, mut brackets) = (Vec::with_capacity(rest.len()), Vec::new());
    while let [first, later @ ..] = rest {
        let (kind, taken) = match (bracketed_binder(text, rest), first.kind) {
            (Some(kind), _) => {
                brackets.push(true);
                (kind, 1)
            }
            (None, K::OpenParen) => {
                brackets.push(false);
                (K::OpenParen, 0)
            }
            (None, K::CloseParen) if brackets.pop() == Some(true) => {
                let is_dot = |next: &Token| next.kind == K::Dot && are_beside(text, first, next);
                (K::Dot, usize::from(later.first().is_some_and(is_dot)))
            }
            (None, kind) => (kind, 0),
        };
        tokens.push(Token { kind, span: first.span.to(rest[taken].span) });
        rest = &later[taken..];
    }
    Some(tokens)
}

/// The keyword that `tokens` start with, if a binder in brackets follows it. `all` is no reserved
/// word, but no type or term goes on with `(X :`.
fn bracketed_binder(text: &str, tokens: &[Token]) -> Option<K> {
    let [
        keyword,
        bracket @ Token { kind: K::OpenParen, .. },
        Token { kind: K::Name, .. },
        rest @ ..,
    ] = tokens
    else {
        return None;
    };
    let after_names = || rest.iter().map(|token| token.kind).find(|&kind| kind != K::Name);
    let kind = match keyword.kind {
        K::Name if &text[keyword.span] == "all" && after_names()? == K::Colon => K::Forall,
        K::For if after_names()? == K::In => K::For,
        K::Lambda | K::BigLambda | K::Forall
            if matches!(after_names()?, K::Colon | K::CloseParen) =>
        {
            keyword.kind
        }
        _ => return None,
    };
    are_beside(text, keyword, bracket).then_some(kind)
}

/// Whether two tokens can be one, which holds no line break and no comment.
fn are_beside(text: &str, first: &Token, second: &Token) -> bool {
    text[Span { start: first.span.end, end: second.span.start }].bytes().all(|byte| byte == b' ')
}
