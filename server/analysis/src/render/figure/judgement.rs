//! The parts of a printed judgement, such as `x : a, y : b |- x : a`.

use itype_syntax::{Token, TokenKind as K, lex};

/// A judgement, cut at its turnstile and at its relation.
pub(super) struct Judgement<'a> {
    /// The entries of its context, or `None` if it has no turnstile.
    pub context: Option<Vec<Entry<'a>>>,
    /// What follows the turnstile.
    pub statement: &'a str,
    /// Where the `:` or `<:` stands in that, and which it is.
    relation: Option<(usize, K)>,
}

/// `x : T`, `X <: T` or `X : K`.
#[derive(Clone)]
pub(super) struct Entry<'a> {
    pub text: &'a str,
    /// The same for entries that differ only in their bound names. A printer renames those as a
    /// context grows.
    pub key: String,
}

impl<'a> Judgement<'a> {
    pub(super) fn read(text: &'a str) -> Self {
        let tokens = lex(text).tokens;
        // `C ||- S <: T` is an entailment between constraints, and has no context.
        let turnstile = (tokens.iter().position(|token| token.kind == K::Turnstile))
            .filter(|&at| !text[..tokens[at].span.start as usize].ends_with('|'));
        let after = &tokens[turnstile.map_or(0, |at| at + 1)..];
        let start = after.first().map_or(text.len(), |token| token.span.start as usize);
        let relation = outermost(after).find(|(_, it)| matches!(it.kind, K::Colon | K::Subtype));
        Self {
            context: turnstile.map(|at| entries(text, &tokens[..at])),
            statement: &text[start..],
            relation: relation.map(|(_, token)| (token.span.start as usize - start, token.kind)),
        }
    }

    /// The statement before its relation, and from there on: `\x. x` and `: a -> a`.
    pub(super) fn sides(&self) -> (&'a str, &'a str) {
        let at = self.relation.map_or(self.statement.len(), |(at, _)| at);
        (self.statement[..at].trim_end(), &self.statement[at..])
    }

    pub(super) fn is_typing(&self) -> bool {
        matches!(self.relation, Some((_, K::Colon)))
    }

    /// Whether it says `T <: T` or `T <: Top`.
    pub(super) fn is_trivial_subtyping(&self) -> bool {
        let (left, right) = self.sides();
        let key = |ty: &str| key(ty, &lex(ty).tokens);
        // Types that were cut short may differ in what is not shown.
        right.strip_prefix("<: ").is_some_and(|right| {
            right == "Top" || (!right.contains('…') && key(left) == key(right))
        })
    }

    /// Whether its subject starts with a binder, so that a premise may have more variables.
    pub(super) fn binds(&self) -> bool {
        ["\\", "/\\", "let ", "case ", "for "].iter().any(|it| self.statement.starts_with(it))
    }
}

/// The tokens that stand outside all brackets and binders, with their positions.
fn outermost(tokens: &[Token]) -> impl Iterator<Item = (usize, &Token)> {
    let mut open = Vec::new();
    tokens.iter().enumerate().filter(move |(_, token)| {
        match token.kind {
            K::OpenParen | K::OpenBracket | K::OpenBrace => open.push(K::OpenParen),
            K::Lambda | K::Wedge | K::Forall | K::For => open.push(K::Lambda),
            K::CloseParen | K::CloseBracket | K::CloseBrace => drop(open.pop()),
            K::Dot => drop(open.pop_if(|kind| *kind == K::Lambda)),
            _ => {}
        }
        open.is_empty()
    })
}

fn entries<'a>(text: &'a str, tokens: &[Token]) -> Vec<Entry<'a>> {
    let commas = outermost(tokens).filter(|(_, token)| token.kind == K::Comma);
    let mut start = 0;
    let entry = |end: usize| {
        let tokens = &tokens[std::mem::replace(&mut start, end + 1)..end];
        let span = tokens.first()?.span.to(tokens.last()?.span);
        Some(Entry { text: &text[span], key: key(text, tokens) })
    };
    commas.map(|(at, _)| at).chain([tokens.len()]).filter_map(entry).collect()
}

/// The tokens, with each bound name replaced by the number of its binder.
fn key(text: &str, tokens: &[Token]) -> String {
    let (mut bound, mut is_binding, mut key) = (Vec::new(), false, String::new());
    for token in tokens {
        let word = &text[token.span];
        match token.kind {
            K::Name => bound.extend(is_binding.then_some(word)),
            kind => is_binding = matches!(kind, K::Forall | K::Exists | K::Lambda | K::For),
        }
        match bound.iter().rposition(|&name| name == word) {
            Some(number) => key += &format!("#{number} "),
            None => key.extend([word, " "]),
        }
    }
    key
}
