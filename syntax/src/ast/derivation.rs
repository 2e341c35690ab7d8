//! Contexts, judgements, and derivations as numbered lines.

use super::{Declaration, Name, Part, Term, Type};
use crate::Span;

/// `x : S, X <: T, Y : K |-`, before a statement or in a line of a derivation.
#[derive(Debug)]
#[non_exhaustive]
pub struct Context {
    /// From the first token to the `|-`, which it includes.
    pub span: Span,
    /// Whether it starts with `..`, which in a derivation stands for the statement's context.
    pub extends_statement: bool,
    /// Each entry as the declaration of one name: `x : S` as an `assume`, and the others as an `atom`.
    pub entries: Vec<Declaration>,
}

/// What a judgement says after its `|-`.
#[derive(Debug)]
#[non_exhaustive]
pub enum Claim {
    /// `M : T`.
    Typing(Term, Type),
    /// `S <: T`.
    Subtyping(Type, Type),
    /// `S => T`: in the F<: systems, `S` exposes to `T`.
    Exposure(Type, Type),
}

/// `(2) x : a |- \y. x : b -> a [->I 1]`.
#[derive(Debug)]
#[non_exhaustive]
pub struct Line {
    /// All of it.
    pub span: Span,
    /// Its number, as digits without leading zeros. The span includes the brackets.
    pub number: Name,
    /// The context, if there is a `|-`.
    pub context: Option<Context>,
    /// What follows the context.
    pub claim: Claim,
    /// The `[…]`.
    pub justification: Span,
    /// The rule's name in ASCII, or `None` for `[?]`.
    pub rule: Option<Name>,
    /// The numbers that it cites, as digits without leading zeros.
    pub premises: Vec<Name>,
}

impl Claim {
    /// Its two sides.
    pub fn parts(&self) -> [Part<'_>; 2] {
        match self {
            Self::Typing(term, ty) => [Part::Term(term), Part::Type(ty)],
            Self::Subtyping(left, right) | Self::Exposure(left, right) => {
                [left, right].map(Part::Type)
            }
        }
    }

    /// Its text.
    pub fn span(&self) -> Span {
        let [left, right] = self.parts();
        left.outer().to(right.outer())
    }
}

impl Line {
    /// The text of its context and its claim.
    pub fn judgement(&self) -> Span {
        let claim = self.claim.span();
        self.context.as_ref().map_or(claim, |context| context.span.to(claim))
    }
}
