//! Puts aliases back into printed judgements, for the systems whose calculi know only their expansions.
//!
//! With `type Endo t = t -> t`, `(a -> a) -> a -> a` becomes `Endo a -> Endo a`.

use itype_syntax::ast::{Part, TypeForm};
use itype_syntax::{Span, Token, TokenKind as K, lex};

use crate::Edit;
use crate::item::on_one_line;
use crate::system::ItemCtx;

/// No more different uses of aliases than this are looked for.
const MAX_FOLDS: usize = 32;

/// The uses of aliases in an item, those with the longest expansions first.
pub(crate) struct Folds(Vec<Fold>);

struct Fold {
    written: String,
    expansion: Vec<String>,
    /// The [`precedence`] of the expansion's outermost operator.
    precedence: u8,
}

/// How tightly an operator on types binds, if the token is one.
fn precedence(kind: K) -> Option<u8> {
    match kind {
        K::Arrow => Some(0),
        K::Plus => Some(1),
        K::And | K::Star | K::Times => Some(2),
        _ => None,
    }
}

impl Folds {
    pub(crate) fn of(cx: &ItemCtx<'_>) -> Self {
        let mut folds: Vec<Fold> = Vec::new();
        let mut head = None;
        for part in cx.item.parts().into_iter().flat_map(Part::descendants) {
            let Part::Type(ty) = part else { continue };
            // An alias counts together with its arguments.
            let name = match ty.form() {
                TypeForm::Apply(name, _) => head.insert(name).form(),
                _ if head.is_some_and(|head| head.span == ty.span) => continue,
                form => form,
            };
            if folds.len() < MAX_FOLDS
                && matches!(name, TypeForm::Name(name) if cx.is_alias(name))
                && let Some(fold) =
                    cx.system().expansion(cx, ty).and_then(|it| Fold::new(cx.text(ty.span), &it))
                && folds.iter().all(|known| known.expansion != fold.expansion)
            {
                folds.push(fold);
            }
        }
        folds.sort_by_key(|fold| std::cmp::Reverse(fold.expansion.len()));
        Self(folds)
    }

    /// `judgement` with each expansion that is a whole type in it folded.
    pub(crate) fn apply(&self, judgement: String) -> String {
        if self.0.is_empty() {
            return judgement;
        }
        let (tokens, mut edits, mut at) = (lex(&judgement).tokens, Vec::new(), 0);
        while at < tokens.len() {
            let found =
                self.0.iter().find_map(|fold| Some((fold, fold.place(&judgement, &tokens, at)?)));
            edits.extend(found.map(|(fold, span)| Edit::new(span, &fold.written)));
            at += found.map_or(1, |(fold, _)| fold.expansion.len());
        }
        Edit::apply(&edits, &judgement, Span::new(0, judgement.len()))
    }
}

impl Fold {
    /// An expansion with no operator is as short as its alias, and might be taken for a term.
    fn new(written: &str, expansion: &str) -> Option<Self> {
        let (tokens, mut depth) = (lex(expansion).tokens, 0);
        let outermost = tokens.iter().filter(|token| {
            depth += i32::from(token.kind == K::OpenParen) - i32::from(token.kind == K::CloseParen);
            depth == 0
        });
        let precedence = outermost.filter_map(|token| precedence(token.kind)).min()?;
        let expansion = tokens.iter().map(|token| expansion[token.span].to_owned()).collect();
        Some(Self { written: on_one_line(written), expansion, precedence })
    }

    /// The text to replace, if the expansion starts at the token `at` and is a whole type there.
    fn place(&self, text: &str, tokens: &[Token], at: usize) -> Option<Span> {
        let end = at + self.expansion.len();
        let own = tokens.get(at..end)?;
        own.iter().map(|token| &text[token.span]).eq(&self.expansion).then_some(())?;
        let before = |back: usize| Some(tokens[at.checked_sub(back)?].kind);
        let after = tokens.get(end).map(|token| token.kind);
        let is_operand = |kind| matches!(kind, K::Name | K::OpenParen | K::CloseParen | K::Invalid);
        if (before(1), after) == (Some(K::OpenParen), Some(K::CloseParen)) {
            let is_argument = before(2).is_some_and(is_operand) && self.written.contains(' ');
            let [first, last] = if is_argument { [at, end - 1] } else { [at - 1, end] };
            return Some(tokens[first].span.to(tokens[last].span));
        }
        // Operators associate to the right.
        let starts = before(1).is_none_or(|kind| {
            precedence(kind)
                .map_or(kind == K::OpenParen || !is_operand(kind), |it| it <= self.precedence)
        });
        let ends = after.is_none_or(|kind| {
            precedence(kind)
                .map_or(kind == K::CloseParen || !is_operand(kind), |it| it < self.precedence)
        });
        (starts && ends).then(|| own[0].span.to(own[own.len() - 1].span))
    }
}
