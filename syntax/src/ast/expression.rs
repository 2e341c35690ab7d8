//! Types, kinds and terms.
//!
//! Built-in types and constants, such as `Top`, `Unit`, `succ` and `fst`, are ordinary names here.

use smol_str::SmolStr;

use super::{Form, Name, Node};
use crate::Span;

/// A type.
pub type Type = Node<TypeForm>;
/// A term.
pub type Term = Node<TermForm>;
/// A kind.
pub type Kind = Node<KindForm>;
/// A world of a Kripke model, with the worlds after it.
pub type World = Node<WorldForm>;

/// The constructs of types.
#[derive(Debug)]
pub enum TypeForm {
    /// An atom, an alias or a variable.
    Name(SmolStr),
    /// `S -> T`, with the place of the arrow.
    Arrow(Type, Span, Type),
    /// `S & T & …`, with the place of each `&`.
    Meet(Vec<Type>, Vec<Span>),
    /// `F A B …`.
    Apply(Type, Vec<Type>),
    /// `forall X Y <: S. T`.
    Forall(TypeBinder, Type),
    /// `{exists X <: S, T}`.
    Exists(TypeBinder, Type),
    /// `\X : K. T`.
    Lambda(TypeBinder, Type),
    /// `for X in S, T. U`, also written `\X : S, T. U`.
    For(Name, Vec<Type>, Type),
    /// `{a : S, b : T}`.
    Record(Vec<(Name, Type)>),
    /// `s <: t, … => T`. It stands only at the root of a type, or under a `forall` that does.
    Constrained(Vec<(Type, Type)>, Type),
    /// `S * T`, with the place of the sign.
    Product(Type, Span, Type),
    /// `S + T`, with the place of the sign.
    Sum(Type, Span, Type),
    /// `S <-> T`, with the place of the sign.
    Iff(Type, Span, Type),
    /// `not T`.
    Not(Type),
    /// `?`, as the whole right side of an alias.
    Hole,
    /// `= T` or `~ T`, as the right side of a constraint that is an equation.
    Exactly(Type),
}

impl Type {
    /// For the right side of a constraint: its type, and whether the constraint is an equation.
    pub fn as_right_side(&self) -> (&Self, bool) {
        if let TypeForm::Exactly(ty) = self.form() { (ty, true) } else { (self, false) }
    }
}

/// Type variables bound together. The bound or kind is that of each, and lies outside their scope.
#[derive(Debug)]
pub struct TypeBinder {
    /// One name or more.
    pub names: Vec<Name>,
    /// What follows `<:`.
    pub bound: Option<Type>,
    /// What follows `:`.
    pub kind: Option<Kind>,
}

/// The constructs of kinds.
#[derive(Debug, Default)]
pub enum KindForm {
    /// `*`.
    #[default]
    Star,
    /// `K -> L`.
    Arrow(Kind, Kind),
}

/// The constructs of terms.
#[derive(Debug, Default)]
pub enum TermForm {
    /// A variable, an assumption or a `def`.
    Name(SmolStr),
    /// `7`, as its digits.
    Integer(SmolStr),
    /// `7.0`, as its digits.
    Decimal(SmolStr),
    /// `?` or `?label`.
    #[default]
    Hole,
    /// `\x y. M` with no types, `\x y : T. M` with one, and `\x : S, T. M` with more.
    Lambda(Vec<Name>, Vec<Type>, Term),
    /// `/\X <: T. M`.
    TypeLambda(TypeBinder, Term),
    /// `M N`.
    Apply(Term, Term),
    /// `M [T]`.
    Instantiate(Term, Type),
    /// `let x = M in N`.
    Let(Name, Term, Term),
    /// `let {X, x} = M in N`.
    Unpack(Name, Name, Term, Term),
    /// `{*S, M} as T`.
    Pack(Type, Term, Type),
    /// `M as T`.
    Ascribe(Term, Type),
    /// `{a = M, b = N}`.
    Record(Vec<(Name, Term)>),
    /// `M.a`.
    Project(Term, Name),
    /// `if M then N else P`.
    If(Term, Term, Term),
    /// `for X in S, T. M`.
    For(Name, Vec<Type>, Term),
    /// `()`.
    Unit,
    /// `(M, N)`.
    Pair(Term, Term),
    /// `case M of inl x => N | inr y => P`, with the branches in the order of the text.
    Case(Term, Box<[Branch; 2]>),
}

/// `inl x => N`.
#[derive(Debug)]
#[non_exhaustive]
pub struct Branch {
    /// What should be `inl` or `inr`.
    pub tag: Name,
    /// `x`.
    pub variable: Name,
    /// `N`.
    pub body: Term,
}

/// `{a, b} (W1, W2)`.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct WorldForm {
    /// The atoms that are true in it.
    pub atoms: Vec<Type>,
    /// Its immediate successors.
    pub successors: Vec<World>,
}

impl Form for WorldForm {
    fn height(&self) -> u32 {
        1 + self.successors.iter().map(Node::height).max().unwrap_or(0)
    }
}

impl Default for TypeForm {
    fn default() -> Self {
        Self::Record(Vec::new())
    }
}

impl Form for TypeForm {
    fn height(&self) -> u32 {
        let mut below = 0;
        self.each_part(&mut |part| below = below.max(part.height()));
        below
            + match self {
                Self::Name(_) | Self::Hole => 0,
                Self::Apply(_, arguments) => arguments.len() as u32,
                Self::Forall(binder, _) | Self::Exists(binder, _) | Self::Lambda(binder, _) => {
                    binder.names.len() as u32
                }
                _ => 1,
            }
    }
}

impl Form for KindForm {
    fn height(&self) -> u32 {
        match self {
            Self::Star => 0,
            Self::Arrow(from, to) => from.height().max(to.height()) + 1,
        }
    }
}

impl Form for TermForm {
    fn height(&self) -> u32 {
        let mut below = 0;
        self.each_part(&mut |part| below = below.max(part.height()));
        below
            + match self {
                Self::Name(_) | Self::Integer(_) | Self::Decimal(_) | Self::Hole | Self::Unit => 0,
                Self::Lambda(names, ..) | Self::TypeLambda(TypeBinder { names, .. }, _) => {
                    names.len() as u32
                }
                _ => 1,
            }
    }
}
