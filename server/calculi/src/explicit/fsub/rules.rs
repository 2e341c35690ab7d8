//! The rules of F<:, to be read beside chapter 28 of Pierce, *Types and Programming Languages*.
//!
//! Premises are listed in the order in which a line cites them, and the context `Γ` is left out
//! where they share it. Types are taken up to aliases, the names of binders and the order of fields.
//! [`FsubKernel`](crate::explicit::kernel::FsubKernel) checks a use of each.
//!
//! Completely bounded quantification has no rule about `Top` or `Bot`, and drops no field of a record.
//! A variable with no bound is not promoted, takes any type with no premise, and its quantifier is
//! related only to another with no bound.

use crate::RuleName;

/// A rule of F<:.
///
/// A premise in brackets may be left out when its two sides are the same type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rule {
    // Exposure: figure 28.1.
    /// `X ⇑ T'`, if `X <: T` is in `Γ` and `T ⇑ T'`.
    XaPromote,
    /// `T ⇑ T`, if `T` is no variable.
    XaOther,

    // Algorithmic subtyping: figures 28.3 and 28.4.
    /// `S <: Top`.
    SaTop,
    /// `Bot <: T`.
    SaBot,
    /// `X <: X`.
    SaReflTVar,
    /// `Nat <: Nat` and `Bool <: Bool`.
    SaReflBase,
    /// `T <: T`, which is admissible (lemma 28.3.1). The checker uses it for aliases.
    SRefl,
    /// `X <: T`, if `X <: U` is in `Γ` and `U <: T`.
    SaTransTVar,
    /// `S1 -> S2 <: T1 -> T2`, if `T1 <: S1` and `S2 <: T2`.
    SaArrow,
    /// `{ki : Si} <: {lj : Tj}`, if each `lj` in turn is some `ki`, with `Si <: Tj`.
    SaRcd,
    /// `forall X <: S1. S2 <: forall X <: T1. T2`, if `[T1 <: S1]` and `X <: T1 |- S2 <: T2`.
    ///
    /// Kernel F<: also needs `[S1 <: T1]`, as the second premise. The bounds are then equivalent,
    /// and `X` may have either.
    SaAll,
    /// `{exists X <: S1, S2} <: {exists X <: T1, T2}`, if `[S1 <: T1]` and `X <: S1 |- S2 <: T2`.
    ///
    /// Kernel F<: also needs `[T1 <: S1]`, as in [`Rule::SaAll`].
    SaSome,

    // Algorithmic typing: figure 28.2. A type that exposes to `Bot` counts as `Top -> Bot`, as
    // `forall X. Bot`, as `{l : Bot}` and as `{exists X <: Bot, Bot}`.
    /// `x : T`, if that is in `Γ`, or is declared by `assume` or `def`.
    TaVar,
    /// `\x : T1. t2 : T1 -> T2`, if `x : T1 |- t2 : T2`.
    TaAbs,
    /// `t1 t2 : T12`, if `t1 : T1`, `[T1 ⇑ T11 -> T12]`, `t2 : T2` and `[T2 <: T11]`.
    TaApp,
    /// `/\X <: T1. t2 : forall X <: T1. T2`, if `X <: T1 |- t2 : T2`.
    TaTAbs,
    /// `t1 [T2] : T12[T2/X]`, if `t1 : T1`, `[T1 ⇑ forall X <: T11. T12]` and `[T2 <: T11]`.
    TaTApp,

    // The other constructs, in the same style.
    /// `t as T : T`, if `t : S` and `[S <: T]`.
    TaAscribe,
    /// `let x = t1 in t2 : T2`, if `t1 : T1` and `x : T1 |- t2 : T2`.
    TaLet,
    /// `{li = ti} : {li : Ti}`, if each `ti : Ti`.
    TaRcd,
    /// `t.l : T`, if `t : S` and `[S ⇑ {l : T, …}]`.
    TaProj,
    /// `{*U, t} as T : T`, where `T` is `{exists X <: T1, T2}`, if `[U <: T1]`, `t : S` and
    /// `[S <: T2[U/X]]`.
    TaPack,
    /// `let {X, x} = t1 in t2 : T`, if `t1 : T1`, `[T1 ⇑ {exists X <: T11, T12}]`,
    /// `X <: T11, x : T12 |- t2 : T2` and `[X <: T11 |- T2 <: T]`.
    ///
    /// The checker takes the least such `T` (section 28.7). The rule is sound for any.
    TaUnpack,
    /// `if t1 then t2 else t3 : T`, if `t1 : T1`, `[T1 <: Bool]`, `t2 : T2`, `t3 : T3`, `[T2 <: T]`
    /// and `[T3 <: T]`.
    ///
    /// The checker takes the join for `T` (section 28.6). The rule is sound for any.
    TaIf,
    /// `true : Bool`.
    TTrue,
    /// `false : Bool`.
    TFalse,
    /// `n : Nat`, for a numeral.
    TNat,
    /// `succ : Nat -> Nat`, or as in the book `succ t : Nat`, if `t : Nat`. Likewise the next two.
    TSucc,
    /// `pred : Nat -> Nat`.
    TPred,
    /// `iszero : Nat -> Bool`.
    TIsZero,
    /// `t : T`, if `t : S` and `[S <: T]`. The checker uses it once, to end a `#check`.
    TSub,

    /// `S <: T`, if `S <: T`. It marks a premise that the book states as a side condition, such as
    /// "`T` is the join of the branches": the kernel checks it, and a printed tree leaves it out.
    SideCondition,
    /// `? : T`, which is still to be proved. The kernel never accepts it.
    Hole,

    // The declarative rules, with S-Refl and T-Sub from above: chapter 26. The checker cites none.
    /// `S <: T`, if `S <: U` and `U <: T`.
    STrans,
    /// As [`Rule::SaTop`].
    STop,
    /// As [`Rule::SaBot`].
    SBot,
    /// `X <: T`, if that is in `Γ`.
    STVar,
    /// As [`Rule::SaArrow`].
    SArrow,
    /// As [`Rule::SaAll`].
    SAll,
    /// As [`Rule::SaSome`].
    SSome,
    /// As [`Rule::SaRcd`].
    SRcd,
    /// `{li : Ti, kj : Sj} <: {li : Ti}`.
    SRcdWidth,
    /// `{li : Si} <: {li : Ti}`, if each `Si <: Ti`.
    SRcdDepth,
    /// `S <: T`, if they are records with the same fields.
    SRcdPerm,
    /// As [`Rule::TaVar`].
    TVar,
    /// As [`Rule::TaAbs`].
    TAbs,
    /// `t1 t2 : T12`, if `t1 : T11 -> T12` and `t2 : T11`.
    TApp,
    /// As [`Rule::TaTAbs`].
    TTAbs,
    /// `t1 [T2] : T12[T2/X]`, if `t1 : forall X <: T11. T12` and `T2 <: T11`, which may be left out
    /// for `Top`.
    TTApp,
    /// `if t1 then t2 else t3 : T`, if `t1 : Bool`, `t2 : T` and `t3 : T`.
    TIf,
    /// As [`Rule::TaLet`].
    TLet,
    /// As [`Rule::TaRcd`].
    TRcd,
    /// `t.l : T`, if `t : {l : T, …}`.
    TProj,
    /// `t as T : T`, if `t : T`.
    TAscribe,
    /// `{*U, t} as T : T`, where `T` is `{exists X <: T1, T2}`, if `t : T2[U/X]` and `U <: T1`, which
    /// may be left out for `Top`.
    TPack,
    /// `let {X, x} = t1 in t2 : T`, if `t1 : {exists X <: T11, T12}` and `X <: T11, x : T12 |- t2 : T`.
    TUnpack,
    /// `0 : Nat`.
    TZero,
}

impl Rule {
    /// Whether the book states some of its subtypings as [side conditions](Rule::SideCondition).
    pub fn has_side_conditions(self) -> bool {
        matches!(self, Self::TaIf | Self::TaUnpack)
    }
}

impl RuleName for Rule {
    fn name(self) -> &'static str {
        match self {
            Self::XaPromote => "XA-Promote",
            Self::XaOther => "XA-Other",
            Self::SaTop => "SA-Top",
            Self::SaBot => "SA-Bot",
            Self::SaReflTVar => "SA-Refl-TVar",
            Self::SaReflBase => "SA-Refl-Base",
            Self::SRefl => "S-Refl",
            Self::SaTransTVar => "SA-Trans-TVar",
            Self::SaArrow => "SA-Arrow",
            Self::SaRcd => "SA-Rcd",
            Self::SaAll => "SA-All",
            Self::SaSome => "SA-Some",
            Self::TaVar => "TA-Var",
            Self::TaAbs => "TA-Abs",
            Self::TaApp => "TA-App",
            Self::TaTAbs => "TA-TAbs",
            Self::TaTApp => "TA-TApp",
            Self::TaAscribe => "TA-Ascribe",
            Self::TaLet => "TA-Let",
            Self::TaRcd => "TA-Rcd",
            Self::TaProj => "TA-Proj",
            Self::TaPack => "TA-Pack",
            Self::TaUnpack => "TA-Unpack",
            Self::TaIf => "TA-If",
            Self::TTrue => "T-True",
            Self::TFalse => "T-False",
            Self::TNat => "T-Nat",
            Self::TSucc => "T-Succ",
            Self::TPred => "T-Pred",
            Self::TIsZero => "T-IsZero",
            Self::TSub => "T-Sub",
            Self::SideCondition => "Side-Condition",
            Self::Hole => "Hole",
            Self::STrans => "S-Trans",
            Self::STop => "S-Top",
            Self::SBot => "S-Bot",
            Self::STVar => "S-TVar",
            Self::SArrow => "S-Arrow",
            Self::SAll => "S-All",
            Self::SSome => "S-Some",
            Self::SRcd => "S-Rcd",
            Self::SRcdWidth => "S-RcdWidth",
            Self::SRcdDepth => "S-RcdDepth",
            Self::SRcdPerm => "S-RcdPerm",
            Self::TVar => "T-Var",
            Self::TAbs => "T-Abs",
            Self::TApp => "T-App",
            Self::TTAbs => "T-TAbs",
            Self::TTApp => "T-TApp",
            Self::TIf => "T-If",
            Self::TLet => "T-Let",
            Self::TRcd => "T-Rcd",
            Self::TProj => "T-Proj",
            Self::TAscribe => "T-Ascribe",
            Self::TPack => "T-Pack",
            Self::TUnpack => "T-Unpack",
            Self::TZero => "T-Zero",
        }
    }

    fn is_shown(self) -> bool {
        self != Self::SideCondition
    }
}
