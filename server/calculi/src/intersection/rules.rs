//! The rules of λ∧≤ and λ∧, to be read beside sections 1.1 and 1.2 of I. Kaysin, *Inhabitation of
//! low-rank intersection types with subtyping* (notes, 2019).
//!
//! ```text
//!                            Γ, x : S ⊢ M : T            Γ ⊢ M : S -> T   Γ ⊢ N : S
//! ---------------- Ax       ------------------ ->I       -------------------------- ->E
//! Γ, x : T ⊢ x : T          Γ ⊢ \x. M : S -> T                  Γ ⊢ M N : T
//!
//! Γ ⊢ M : T1  …  Γ ⊢ M : Tn        Γ ⊢ M : S & T          Γ ⊢ M : S   S <: T
//! ------------------------- &I     ------------- &E       ------------------ <:
//!    Γ ⊢ M : T1 & … & Tn             Γ ⊢ M : S                Γ ⊢ M : T
//!
//!
//! ------ Refl     ---------- &L     ------------------------------------------- Dist
//! T <: T          S & T <: S        (S -> T1) & … & (S -> Tn) <: S -> T1 & … & Tn
//!
//!   S1 <: T1  …  Sn <: Tn           S2 <: S1   T1 <: T2          S <: T   T <: U
//! -------------------------- &     -------------------- ->       --------------- Trans
//! S1 & … & Sn <: T1 & … & Tn       S1 -> T1 <: S2 -> T2              S <: U
//! ```
//!
//! The notes' `∧` is binary. Here `&` is associative, commutative and idempotent at every depth, so
//! their axioms `σ ≤ σ ∧ σ` and `σ ∧ τ ≤ τ` are cases of `Refl` and `&L`. These rules are added:
//!
//! ```text
//! a is declared below b          Γ ⊢ N : S   Γ, x : S ⊢ M : T          S <: T   T <: S
//! --------------------- Atom     ---------------------------- Let      --------------- ~
//!        a <: b                    Γ ⊢ let x = N in M : T                   S ~ T
//!
//! Δ ⊢ M : T    Γ and Δ agree on the variables of M
//! ------------------------------------------------ Weak
//!                   Γ ⊢ M : T
//! ```
//!
//! For an annotated `\x : R. M`, the `S` of `->I` must be `R`.
//!
//! λ∧ lacks `<:`, `Atom`, `Dist` and `->`. What remains of subtyping there says that each conjunct on
//! the right is one on the left.
//!
//! λ∧η has this rule in place of `<:`, and types the same terms:
//!
//! ```text
//! Γ ⊢ \x. M x : T    x is not free in M
//! ------------------------------------- Eta
//!              Γ ⊢ M : T
//! ```
//!
//! BCD adds the `ω` of Barendregt, Coppo and Dezani (1983) to λ∧≤, and constructors:
//!
//! ```text
//! ----------- TopI       -------- Top       ----------------- Top->
//! Γ ⊢ M : Top            S <: Top           Top <: Top -> Top
//!
//! C is D or is declared below it   S1 <: T1  …  Sn <: Tn
//! ------------------------------------------------------ Con
//!               C S1 … Sn <: D T1 … Tn
//!
//! ----------------------------------------------------- Con&
//! C S1 … Sn & C T1 … Tn & … <: C (S1 & T1 & …) … (Sn & Tn & …)
//! ```

use std::fmt;
use std::sync::Arc;

use super::Mode;
use crate::lambda::Term;
use crate::written::Type;
use crate::{Name, RuleName};

/// A derivation in these rules.
pub type Proof = crate::Proof<Judgement, Rule>;

/// The rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rule {
    /// `Ax`.
    Axiom,
    /// `->I`.
    ArrowIntroduction,
    /// `->E`.
    ArrowElimination,
    /// `&I`.
    MeetIntroduction,
    /// `&E`.
    MeetElimination,
    /// `<:`.
    Subsumption,
    /// `Refl`.
    Reflexivity,
    /// `&L`.
    MeetLeft,
    /// `Dist`.
    Distributivity,
    /// `&`.
    MeetCongruence,
    /// `->`.
    ArrowCongruence,
    /// `Trans`.
    Transitivity,
    /// `Atom`.
    Atom,
    /// `Let`, which abbreviates `->I` and `->E` on the redex `(\x. M) N`.
    Let,
    /// `~`.
    Equivalence,
    /// `Weak`. It is admissible, and lets a shared subterm be proved once for many contexts. No
    /// derivation that is shown uses it.
    Weakening,
    /// `Hole` marks a line that is still to be proved. The kernel never accepts it.
    Hole,
    /// `Eta`.
    Eta,
    /// `TopI`.
    TopIntroduction,
    /// `Top`.
    Top,
    /// `Top->`.
    TopArrow,
    /// `Con`.
    Constructor,
    /// `Con&`.
    ConstructorDistributivity,
}

impl Rule {
    /// Every rule.
    pub const ALL: &[Self] = &[
        Self::Axiom,
        Self::ArrowIntroduction,
        Self::ArrowElimination,
        Self::MeetIntroduction,
        Self::MeetElimination,
        Self::Subsumption,
        Self::Reflexivity,
        Self::MeetLeft,
        Self::Distributivity,
        Self::MeetCongruence,
        Self::ArrowCongruence,
        Self::Transitivity,
        Self::Atom,
        Self::Let,
        Self::Equivalence,
        Self::Weakening,
        Self::Hole,
        Self::Eta,
        Self::TopIntroduction,
        Self::Top,
        Self::TopArrow,
        Self::Constructor,
        Self::ConstructorDistributivity,
    ];

    /// Whether the system has the rule.
    pub fn is_in(self, mode: Mode) -> bool {
        match self {
            Self::Subsumption | Self::Atom | Self::Distributivity | Self::ArrowCongruence => {
                mode.has_subtyping()
            }
            Self::Eta => mode == Mode::Subtyping,
            Self::TopIntroduction
            | Self::Top
            | Self::TopArrow
            | Self::Constructor
            | Self::ConstructorDistributivity => mode == Mode::Bcd,
            _ => true,
        }
    }
}

impl RuleName for Rule {
    fn name(self) -> &'static str {
        match self {
            Self::Axiom => "Ax",
            Self::ArrowIntroduction => "->I",
            Self::ArrowElimination => "->E",
            Self::MeetIntroduction => "&I",
            Self::MeetElimination => "&E",
            Self::Subsumption => "<:",
            Self::Reflexivity => "Refl",
            Self::MeetLeft => "&L",
            Self::Distributivity => "Dist",
            Self::MeetCongruence => "&",
            Self::ArrowCongruence => "->",
            Self::Transitivity => "Trans",
            Self::Atom => "Atom",
            Self::Let => "Let",
            Self::Equivalence => "~",
            Self::Weakening => "Weak",
            Self::Hole => "Hole",
            Self::Eta => "Eta",
            Self::TopIntroduction => "TopI",
            Self::Top => "Top",
            Self::TopArrow => "Top->",
            Self::Constructor => "Con",
            Self::ConstructorDistributivity => "Con&",
        }
    }
}

/// What a line of a proof says.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Judgement {
    /// `Γ ⊢ M : T`.
    Typing(Typing),
    /// `S <: T`.
    Subtyping(Type, Type),
    /// `S ~ T`.
    Equivalence(Type, Type),
}

/// `Γ ⊢ M : T`, where `Γ` is the question's assumptions and then `scope`.
#[derive(Clone, Debug)]
pub struct Typing {
    /// The variables that the term's loose indices refer to.
    pub scope: Scope,
    /// `M`. Its free names are assumptions.
    pub term: Term,
    /// `T`.
    pub ty: Type,
}

impl Typing {
    /// `⊢ M : T`, under the assumptions alone.
    pub fn closed(term: &Term, ty: &Type) -> Self {
        Self { scope: Scope::default(), term: term.clone(), ty: ty.clone() }
    }
}

/// Variables with their types: a list whose tail is shared, so that a line costs the same at any depth.
#[derive(Clone, Default)]
pub struct Scope(Option<Arc<(Name, Type, Scope)>>);

impl Scope {
    /// The scope with one more variable, which gets index 0.
    pub fn with(&self, name: Name, ty: Type) -> Self {
        Self(Some(Arc::new((name, ty, self.clone()))))
    }

    /// The nearest variable, and the scope around it.
    pub fn split_nearest(&self) -> Option<(&Name, &Type, &Self)> {
        self.0.as_deref().map(|(name, ty, around)| (name, ty, around))
    }

    /// The variables by de Bruijn index, so the nearest first.
    pub fn variables(&self) -> impl Iterator<Item = (&Name, &Type)> {
        std::iter::successors(self.split_nearest(), |(_, _, around)| around.split_nearest())
            .map(|(name, ty, _)| (name, ty))
    }

    /// Whether one scope is a clone of the other.
    pub(super) fn is_shared_with(&self, other: &Self) -> bool {
        self.0.as_ref().map(Arc::as_ptr) == other.0.as_ref().map(Arc::as_ptr)
    }
}

impl fmt::Debug for Scope {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_map().entries(self.variables()).finish()
    }
}

/// A loop, because an inhabitant can be under a million binders.
impl Drop for Scope {
    fn drop(&mut self) {
        while let Some((_, _, mut around)) = self.0.take().and_then(Arc::into_inner) {
            self.0 = around.0.take();
        }
    }
}
