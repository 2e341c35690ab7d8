//! The rules of the simply typed λ-calculus with products and sums. With the terms rubbed out, they
//! are natural deduction for intuitionistic propositional logic.
//!
//! ```text
//!                            Γ, x : S ⊢ M : T            Γ ⊢ M : S -> T   Γ ⊢ N : S
//! ---------------- Ax       ------------------ ->I       -------------------------- ->E
//! Γ, x : T ⊢ x : T          Γ ⊢ \x. M : S -> T                  Γ ⊢ M N : T
//!
//! Γ ⊢ M : S   Γ ⊢ N : T        Γ ⊢ M : S * T          Γ ⊢ M : S * T
//! --------------------- *I     ------------- *E1      ------------- *E2
//!  Γ ⊢ (M, N) : S * T          Γ ⊢ fst M : S          Γ ⊢ snd M : T
//!
//!     Γ ⊢ M : S                   Γ ⊢ M : T
//! ----------------- +I1       ----------------- +I2
//! Γ ⊢ inl M : S + T           Γ ⊢ inr M : S + T
//!
//! Γ ⊢ M : S + T   Γ, x : S ⊢ N : U   Γ, y : T ⊢ P : U
//! --------------------------------------------------- +E
//!     Γ ⊢ case M of inl x => N | inr y => P : U
//!
//!                            Γ ⊢ M : Void             Γ ⊢ M : σ   Γ, x : σ ⊢ N : T
//! ------------- UnitI      ---------------- VoidE     ---------------------------- Let
//! Γ ⊢ () : Unit            Γ ⊢ absurd M : T             Γ ⊢ let x = M in N : T
//! ```
//!
//! `Ax` also gives each of `fst`, `snd`, `inl`, `inr` and `absurd` every instance of its type. In
//! `\x : S. M` the `S` of `->I` is the one written.
//!
//! In `simple`, σ is a type. In `hm` it is a scheme, as are the types in `Γ` and in `Ax`, and there
//! are two more rules, those of Damas and Milner:
//!
//! ```text
//! Γ ⊢ M : σ   a is not free in Γ           Γ ⊢ M : σ   σ' is a generic instance of σ
//! ------------------------------ Gen       ----------------------------------------- Inst
//!     Γ ⊢ M : forall a. σ                                 Γ ⊢ M : σ'
//! ```
//!
//! `Gen` may bind several atoms at once, but none that is declared. Neither rule may rename or
//! replace an atom that an annotation in `M` mentions: `\x : a. x` does not have the type `b -> b`,
//! though a variable that `let` binds to it does.
//!
//! One admissible rule is added, so that a shared subterm is proved once:
//!
//! ```text
//! Δ ⊢ M : T    Γ and Δ agree on the variables of M
//! ------------------------------------------------ Weak
//!                   Γ ⊢ M : T
//! ```

use super::{Scheme, Scope, Shape, Type};
use crate::RuleName;
use crate::lambda::{Constant, Literal, Term};

/// A derivation in these rules.
pub type Proof = crate::Proof<Judgement, Rule>;

/// Which rules hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum System {
    /// Simple types, where `let` is monomorphic.
    Simple,
    /// With `Gen` and `Inst`.
    HindleyMilner,
}

/// The rules, in the order of the figures above.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rule {
    /// `Ax`.
    Axiom,
    /// `->I`.
    ArrowIntroduction,
    /// `->E`.
    ArrowElimination,
    /// `*I`.
    ProductIntroduction,
    /// `*E1`.
    FirstProjection,
    /// `*E2`.
    SecondProjection,
    /// `+I1`.
    LeftInjection,
    /// `+I2`.
    RightInjection,
    /// `+E`.
    SumElimination,
    /// `UnitI`.
    UnitIntroduction,
    /// `VoidE`.
    VoidElimination,
    /// `Let`.
    Let,
    /// `Gen`.
    Generalisation,
    /// `Inst`.
    Instantiation,
    /// `Weak`. No derivation that is shown uses it.
    Weakening,
    /// `Hole` marks a line that is still to be proved. The kernel never accepts it.
    Hole,
}

impl Rule {
    /// Every rule.
    pub const ALL: &[Self] = &[
        Self::Axiom,
        Self::ArrowIntroduction,
        Self::ArrowElimination,
        Self::ProductIntroduction,
        Self::FirstProjection,
        Self::SecondProjection,
        Self::LeftInjection,
        Self::RightInjection,
        Self::SumElimination,
        Self::UnitIntroduction,
        Self::VoidElimination,
        Self::Let,
        Self::Generalisation,
        Self::Instantiation,
        Self::Weakening,
        Self::Hole,
    ];

    /// Whether the system has the rule.
    pub fn is_in(self, system: System) -> bool {
        system == System::HindleyMilner
            || !matches!(self, Self::Generalisation | Self::Instantiation)
    }

    /// How many premises the rule has.
    pub fn arity(self) -> usize {
        match self {
            Self::Axiom | Self::UnitIntroduction | Self::Hole => 0,
            Self::ArrowIntroduction
            | Self::FirstProjection
            | Self::SecondProjection
            | Self::LeftInjection
            | Self::RightInjection
            | Self::VoidElimination
            | Self::Generalisation
            | Self::Instantiation
            | Self::Weakening => 1,
            Self::ArrowElimination | Self::ProductIntroduction | Self::Let => 2,
            Self::SumElimination => 3,
        }
    }
}

impl RuleName for Rule {
    fn name(self) -> &'static str {
        match self {
            Self::Axiom => "Ax",
            Self::ArrowIntroduction => "->I",
            Self::ArrowElimination => "->E",
            Self::ProductIntroduction => "*I",
            Self::FirstProjection => "*E1",
            Self::SecondProjection => "*E2",
            Self::LeftInjection => "+I1",
            Self::RightInjection => "+I2",
            Self::SumElimination => "+E",
            Self::UnitIntroduction => "UnitI",
            Self::VoidElimination => "VoidE",
            Self::Let => "Let",
            Self::Generalisation => "Gen",
            Self::Instantiation => "Inst",
            Self::Weakening => "Weak",
            Self::Hole => "Hole",
        }
    }
}

/// `Γ ⊢ M : σ`, where `Γ` is the question's assumptions and then `scope`.
#[derive(Clone, Debug)]
pub struct Judgement {
    /// The variables that the term's loose indices refer to.
    pub scope: Scope,
    /// `M`. Its free names are assumptions.
    pub term: Term,
    /// `σ`.
    pub scheme: Scheme,
}

impl Judgement {
    /// `⊢ M : σ`, under the assumptions alone.
    pub fn closed(term: &Term, scheme: impl Into<Scheme>) -> Self {
        Self { scope: Scope::default(), term: term.clone(), scheme: scheme.into() }
    }
}

/// The scheme whose instances `Ax` gives to a number or to a constant that stands alone.
pub fn scheme_of_literal(literal: &Literal) -> Option<Scheme> {
    let (a, b) = (Type::parameter(0, "a"), Type::parameter(1, "b"));
    let (product, sum) = (Shape::Product(a.clone(), b.clone()), Shape::Sum(a.clone(), b.clone()));
    let (variables, from, to): (&[&str], _, _) = match literal {
        Literal::Int(_) => return Some(Type::atom("Int").into()),
        Literal::Real(_) => return Some(Type::atom("Real").into()),
        Literal::Constant(Constant::First) => (&["a", "b"], product.into(), a),
        Literal::Constant(Constant::Second) => (&["a", "b"], product.into(), b),
        Literal::Constant(Constant::Left) => (&["a", "b"], a, sum.into()),
        Literal::Constant(Constant::Right) => (&["a", "b"], b, sum.into()),
        Literal::Constant(Constant::Absurd) => (&["a"], Shape::Void.into(), a),
        Literal::Constant(_) => return None,
    };
    let variables = variables.iter().map(|&name| name.into()).collect();
    Some(Scheme { variables, body: Type::arrow(from, to) })
}
