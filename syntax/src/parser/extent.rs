//! Finds from the tokens alone that a type or term is past a limit, so that no tree is built for it.
//!
//! It measures a lower bound, which is exact on a chain of any one construct. What it lets through
//! is measured again on the tree.

use crate::{MAX_HEIGHT, MAX_NESTING, TokenKind as K};

/// The limit that is passed.
pub(super) enum Excess {
    /// [`MAX_NESTING`], at the token with this number.
    Nesting(usize),
    /// [`MAX_HEIGHT`].
    Height,
}

/// One level of nesting: the tokens between two brackets, a binder and its dot, or `let` and `in`.
#[derive(Default)]
struct Level {
    closer: Option<K>,
    /// How many arrows and binders of this level enclose the next token.
    chain: u32,
    /// The height of the application that is being read, if any.
    applied: Option<u32>,
    /// The height of its last operand, with the fields that are taken from it.
    operand: u32,
    ascriptions: u32,
    height: u32,
}

impl Level {
    fn reach(&mut self, below: u32) {
        self.height = self.height.max(self.chain + below);
    }

    fn operand(&mut self, height: u32) {
        let applied = self.applied.map_or(height, |function| function.max(height) + 1);
        (self.applied, self.operand) = (Some(applied), height);
        self.reach(applied);
    }

    /// Counts `links` more arrows or binders. They enclose what follows, and an operand of this `height`.
    fn extend(&mut self, links: u32, height: u32) {
        self.chain += links;
        self.applied = None;
        self.reach(height);
    }
}

/// The first limit that `kinds` are sure to pass.
pub(super) fn excess(kinds: &[K]) -> Option<Excess> {
    if kinds.len() <= MAX_NESTING {
        return None;
    }
    let (mut level, mut outer) = (Level::default(), Vec::new());
    let mut tokens = kinds.iter().copied().enumerate().peekable();
    while let Some((at, kind)) = tokens.next() {
        let mut opens = None;
        match kind {
            K::Name | K::Integer | K::Decimal | K::Hole | K::Star => level.operand(0),
            K::OpenParen => opens = Some(K::CloseParen),
            K::OpenBracket => opens = Some(K::CloseBracket),
            K::OpenBrace => opens = Some(K::CloseBrace),
            K::Arrow | K::Iff => level.extend(1, level.applied.unwrap_or(0)),
            K::And => level.applied = None,
            K::Wedge if level.applied.is_some() => level.applied = None,
            K::Lambda | K::BigLambda | K::Wedge | K::Forall | K::Exists | K::For => {
                let names = std::iter::from_fn(|| tokens.next_if(|&(_, next)| next == K::Name));
                level.extend(names.count() as u32, 0);
                // The binder of `{exists X, T}` has no dot.
                let is_package = kind == K::Exists && kinds[..at].last() == Some(&K::OpenBrace);
                opens = Some(if is_package { K::Comma } else { K::Dot });
            }
            K::Let | K::If => {
                level.extend(1, 0);
                opens = Some(if kind == K::Let { K::In } else { K::Else });
            }
            _ if level.closer == Some(kind) => {
                let inner = std::mem::replace(&mut level, outer.pop()?).height;
                match kind {
                    K::CloseParen | K::CloseBracket | K::CloseBrace => level.operand(inner),
                    _ => level.reach(inner),
                }
            }
            K::Dot if tokens.next_if(|&(_, next)| next == K::Name).is_some() => {
                level.operand += 1;
                level.reach(level.operand);
            }
            K::As => {
                (level.chain, level.applied) = (0, None);
                level.ascriptions += 1;
                level.reach(level.ascriptions);
            }
            _ => (level.chain, level.applied, level.ascriptions) = (0, None, 0),
        }
        if level.height > MAX_HEIGHT {
            return Some(Excess::Height);
        }
        if opens.is_some() {
            outer.push(std::mem::replace(&mut level, Level { closer: opens, ..Level::default() }));
            // The innermost `\x.` or `{}` may have nothing nested in it.
            if outer.len() > MAX_NESTING + usize::from(kind != K::OpenParen) {
                return Some(Excess::Nesting(at));
            }
        }
    }
    None
}
