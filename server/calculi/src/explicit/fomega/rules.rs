//! The rules of Fω with intersections, to be read beside section 2.2 of Birov, *Intersection types
//! and overloading*.
//!
//! Premises are listed in the order in which a line cites them, and the context `Γ` is left out
//! where they share it. The paper has no conversion rule, and here there is none to cite: every
//! typing rule takes its types up to β, the laws of `&` and `for`, and aliases.
//! [`FomegaKernel`](crate::explicit::kernel::FomegaKernel) checks a use of each.

use crate::RuleName;

/// A rule of Fω with intersections.
///
/// A kinding after "where" is a side condition, which the kernel works out and no line cites.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rule {
    /// `X : K`, if that is in `Γ`, or is declared by `atom` or `type`.
    KTVar,
    /// `T1 -> T2 : *`, if `T1 : *` and `T2 : *`.
    KArrow,
    /// `forall X : K. T : *`, if `X : K |- T : *`.
    KAll,
    /// `\X : K1. T : K1 -> K2`, if `X : K1 |- T : K2`.
    KTAbs,
    /// `S T : K2`, if `S : K1 -> K2` and `T : K1`.
    KTApp,
    /// `for X in S1, …, Sn. T : K`, if each `T[Si/X] : K`. The paper asks this of just one `i`.
    KFor,
    /// `T1 & … & Tn : K`, if each `Ti : K`. So `Top` has every kind.
    KMeetI,

    /// `x : T`, if that is in `Γ`, or is declared by `assume` or `def`.
    TVar,
    /// `\x : T1. e : T1 -> T2`, if `x : T1 |- e : T2`, where `T1 : *`.
    TAbs,
    /// `f a : T2`, if `f : T1 -> T2` and `a : T1`.
    TApp,
    /// `/\X : K. e : forall X : K. T`, if `X : K |- e : T`. The term may leave `K` out.
    TTAbs,
    /// `f [S] : T[S/X]`, if `f : forall X : K. T`, where `S : K`.
    TTApp,
    /// `for X in S1, …, Sn. e : T`, if `e[Si/X] : T` for some `i`.
    ///
    /// Likewise `\x : S1, …, Sn. e : T`, if `\x : Si. e : T` for some `i`.
    TFor,
    /// `e : T1 & … & Tn`, if each `e : Ti`. So every term has `Top`.
    TMeetI,
    /// `e : Ti`, if `e : T1 & … & Tn`.
    TMeetE,
    /// `let x = e1 in e2 : T2`, if `e1 : T1` and `x : T1 |- e2 : T2`. It is not in the paper.
    TLet,
    /// `e as T : T`, if `e : T`, where `T : *`. It is not in the paper.
    TAscribe,

    /// `? : T`, which is still to be proved. The kernel never accepts it.
    Hole,

    /// `S <: T`, if each conjunct of `T` is one of `S`. The paper has no subtyping: this says when
    /// T-Meet-E and T-Meet-I lead from the one type to the other.
    SMeet,
}

impl RuleName for Rule {
    fn name(self) -> &'static str {
        match self {
            Self::KTVar => "K-TVar",
            Self::KArrow => "K-Arrow",
            Self::KAll => "K-All",
            Self::KTAbs => "K-TAbs",
            Self::KTApp => "K-TApp",
            Self::KFor => "K-For",
            Self::KMeetI => "K-Meet-I",
            Self::TVar => "T-Var",
            Self::TAbs => "T-Abs",
            Self::TApp => "T-App",
            Self::TTAbs => "T-TAbs",
            Self::TTApp => "T-TApp",
            Self::TFor => "T-For",
            Self::TMeetI => "T-Meet-I",
            Self::TMeetE => "T-Meet-E",
            Self::TLet => "T-Let",
            Self::TAscribe => "T-Ascribe",
            Self::Hole => "Hole",
            Self::SMeet => "S-Meet",
        }
    }
}
