//! `#derive` in the F<: systems: the algorithmic rules, and the declarative ones.

use itype_calculi::explicit::fsub::Rule;
use itype_calculi::explicit::kernel::Flaw;
use itype_calculi::explicit::{Judgement, Statement};
use itype_calculi::{Budgeted, Kernel};
use itype_syntax::ast::Claim;

use super::{Bounded, wording};
use crate::Namespace;
use crate::system::{ItemCtx, Note, SystemResult};
use crate::systems::derivation::{Citable, foreign_claim};
use crate::systems::explicit::CheckCtx;
use crate::systems::explicit::derivation::Attempt;

const ARROW: &str = "`S1 -> S2 <: T1 -> T2`, if `T1 <: S1` and `S2 <: T2`";
const RECORD: &str = "`{k : S, …} <: {l : T, …}`, if each `l` is some `k`, with `S <: T`";
const RECORD_WITHOUT_WIDTH: &str =
    "`{l : S, …} <: {l : T, …}`, with the same labels in any order, if each `S <: T`";
const VARIABLE: &str = "`x : T`, if that is in the context or is declared";
const ABSTRACTION: &str = "`\\x : S. t : S -> T`, if `x : S |- t : T`";
const TYPE_ABSTRACTION: &str = "`/\\X <: S. t : forall X <: S. T`, if `X <: S |- t : T`";
const LET: &str = "`let x = s in t : T`, if `s : S` and `x : S |- t : T`";
const FIELDS: &str = "`{l = t, …} : {l : T, …}`, if each `t : T`";

pub(super) fn citable_rules(cx: &ItemCtx<'_>) -> Vec<Citable<Rule>> {
    let (plain, binding) = (Citable::new, Citable::binding);
    let has_top = cx.scope.is_built_in(Namespace::Type, "Top");
    let record = if has_top { RECORD } else { RECORD_WITHOUT_WIDTH };
    let (all, some) = match cx.item.system {
        _ if !has_top => (
            "`forall X <: S1. S2 <: forall X <: T1. T2`, if `T1 <: S1` and `X <: T1 |- S2 <: T2`; and `forall X. S <: forall X. T`, if `X |- S <: T`",
            "`{exists X <: S1, S2} <: {exists X <: T1, T2}`, if `S1 <: T1` and `X <: S1 |- S2 <: T2`; and `{exists X, S} <: {exists X, T}`, if `X |- S <: T`",
        ),
        itype_syntax::SystemName::FsubFull => (
            "`forall X <: S1. S2 <: forall X <: T1. T2`, if `T1 <: S1` and `X <: T1 |- S2 <: T2`",
            "`{exists X <: S1, S2} <: {exists X <: T1, T2}`, if `S1 <: T1` and `X <: S1 |- S2 <: T2`",
        ),
        _ => (
            "`forall X <: U. S <: forall X <: U. T`, if `X <: U |- S <: T`",
            "`{exists X <: U, S} <: {exists X <: U, T}`, if `X <: U |- S <: T`",
        ),
    };
    let mut rules = vec![
        plain(Rule::SRefl, "`T <: T`"),
        plain(Rule::STrans, "`S <: U`, if `S <: T` and `T <: U`"),
        plain(Rule::STop, "`S <: Top`"),
        plain(Rule::SBot, "`Bot <: T`"),
        plain(Rule::STVar, "`X <: T`, if that is in the context or is declared"),
        plain(Rule::SArrow, ARROW),
        binding(Rule::SAll, all),
        binding(Rule::SSome, some),
        plain(Rule::SRcd, record),
        plain(Rule::SRcdWidth, "`{l : T, …, k : S, …} <: {l : T, …}`"),
        plain(
            Rule::SRcdDepth,
            "`{l : S, …} <: {l : T, …}`, with the same labels, if each `S <: T`",
        ),
        plain(Rule::SRcdPerm, "`S <: T`, if the record `T` has the fields of `S` in some order"),
        plain(Rule::TVar, VARIABLE),
        binding(Rule::TAbs, ABSTRACTION),
        plain(Rule::TApp, "`f t : T`, if `f : S -> T` and `t : S`"),
        binding(Rule::TTAbs, TYPE_ABSTRACTION),
        plain(Rule::TTApp, "`t [U] : T` with `U` for `X`, if `t : forall X <: S. T` and `U <: S`"),
        plain(Rule::TSub, "`t : T`, if `t : S` and `S <: T`"),
        plain(Rule::TIf, "`if c then s else t : T`, if `c : Bool`, `s : T` and `t : T`"),
        binding(Rule::TLet, LET),
        plain(Rule::TRcd, FIELDS),
        plain(Rule::TProj, "`t.l : T`, if `t : {l : T, …}`"),
        plain(Rule::TAscribe, "`t as T : T`, if `t : T`"),
        plain(
            Rule::TPack,
            "`{*U, t} as {exists X <: S, T}` at that type, if `U <: S` and `t : T` with `U` for `X`",
        ),
        binding(
            Rule::TUnpack,
            "`let {X, x} = s in t : U`, if `s : {exists X <: S, T}` and `X <: S, x : T |- t : U`",
        ),
        plain(Rule::TTrue, "`true : Bool`"),
        plain(Rule::TFalse, "`false : Bool`"),
        plain(Rule::TZero, "`0 : Nat`"),
        plain(Rule::TNat, "`n : Nat`, for a numeral"),
        plain(Rule::TSucc, "`succ : Nat -> Nat`, and `succ t : Nat` if `t : Nat`"),
        plain(Rule::TPred, "`pred : Nat -> Nat`, and `pred t : Nat` if `t : Nat`"),
        plain(Rule::TIsZero, "`iszero : Nat -> Bool`, and `iszero t : Bool` if `t : Nat`"),
        plain(Rule::XaPromote, "`X => T`, if `X <: S` is in the context and `S => T`"),
        plain(Rule::XaOther, "`T => T`, if `T` is no variable"),
        plain(Rule::SaTop, "`S <: Top`"),
        plain(Rule::SaBot, "`Bot <: T`"),
        plain(Rule::SaReflTVar, "`X <: X`"),
        plain(Rule::SaReflBase, "`Nat <: Nat` and `Bool <: Bool`"),
        plain(Rule::SaTransTVar, "`X <: T`, if `X <: S` is in the context and `S <: T`"),
        plain(Rule::SaArrow, ARROW),
        plain(Rule::SaRcd, record),
        binding(Rule::SaAll, all),
        binding(Rule::SaSome, some),
        plain(Rule::TaVar, VARIABLE),
        binding(Rule::TaAbs, ABSTRACTION),
        plain(Rule::TaApp, "`f t : T`, if `f : F`, `F => S -> T`, `t : U` and `U <: S`"),
        binding(Rule::TaTAbs, TYPE_ABSTRACTION),
        plain(
            Rule::TaTApp,
            "`t [U] : T` with `U` for `X`, if `t : F`, `F => forall X <: S. T` and `U <: S`",
        ),
        plain(Rule::TaAscribe, "`t as T : T`, if `t : S` and `S <: T`"),
        binding(Rule::TaLet, LET),
        plain(Rule::TaRcd, FIELDS),
        plain(Rule::TaProj, "`t.l : T`, if `t : S` and `S => {l : T, …}`"),
        plain(
            Rule::TaPack,
            "`{*U, t} as {exists X <: S, T}` at that type, if `U <: S`, `t : V` and `V <: T` with `U` for `X`",
        ),
        binding(
            Rule::TaUnpack,
            "`let {X, x} = s in t : U`, if `s : E`, `E => {exists X <: S, T}` and `X <: S, x : T |- t : V`, where `V <: U`",
        ),
        plain(
            Rule::TaIf,
            "`if c then s else t : U`, if `c : B`, `B <: Bool`, `s : S` and `t : T`, where `S <: U` and `T <: U`",
        ),
    ];
    rules.retain(|it| cx.options().bot || !matches!(it.rule, Rule::SBot | Rule::SaBot));
    rules.retain(|it| has_top || !matches!(it.rule, Rule::STop | Rule::SaTop | Rule::SRcdWidth));
    rules
}

/// The kernel's verdict. A side condition that the line doesn't cite is proved for it.
pub(super) fn check_inference(
    work: &mut CheckCtx<'_, Bounded>,
    rule: Rule,
    conclusion: &Judgement,
    premises: &[&Judgement],
) -> Budgeted<Result<(), Flaw>> {
    let (mut kernel, mut proved) = (work.calculus.kernel(), Vec::<(usize, Judgement)>::new());
    loop {
        let mut all = premises.to_vec();
        proved.iter().for_each(|(place, side)| all.insert(*place, side));
        let verdict = kernel.check_inference(rule, conclusion, &all)?;
        let cited = |place: usize| place - proved.iter().filter(|it| it.0 < place).count();
        match verdict {
            Err(Flaw::NeedsPremise(place, needed)) => {
                if rule.has_side_conditions()
                    && proved.last().is_none_or(|last| last.0 < place)
                    && let Statement::Subtyping(lower, upper) = &needed.statement
                    && let Some(side) =
                        work.calculus.certified_subtyping(&needed.context, lower, upper)?
                {
                    proved.push((place, side));
                    continue;
                }
                return Ok(Err(Flaw::NeedsPremise(cited(place), needed)));
            }
            Err(Flaw::NeedsTyping(place, context, term)) => {
                return Ok(Err(Flaw::NeedsTyping(cited(place), context, term)));
            }
            Err(Flaw::ExtraPremise(place)) => return Ok(Err(Flaw::ExtraPremise(cited(place)))),
            verdict => return Ok(verdict),
        }
    }
}

pub(super) fn prove_relation(
    work: &mut CheckCtx<'_, Bounded>,
    claim: &Claim,
) -> SystemResult<Attempt<Rule>> {
    match claim {
        Claim::Subtyping(lower, upper) => {
            let (lower, upper) = (work.ty(lower)?, work.ty(upper)?);
            Ok(match work.calculus.prove_subtype(lower, upper)? {
                Some(proof) => Ok(proof),
                None => Err(Note::list(wording::why_not(&mut work.calculus, &[(lower, upper)])?)),
            })
        }
        Claim::Exposure(ty, claimed) => {
            let (ty, claimed) = (work.ty(ty)?, work.ty(claimed)?);
            let exposed = work.calculus.expose(ty)?;
            if work.store().equal(exposed, claimed)? {
                return Ok(Ok(work.calculus.prove_exposure(ty)?));
            }
            let [ty, exposed] = work.store().show([ty, exposed])?;
            Ok(Err(vec![format!("`{ty}` exposes to `{exposed}`").into()]))
        }
        other => Err(foreign_claim(other)),
    }
}
