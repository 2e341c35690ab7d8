//! `#derive` in `fomega`. The kernel infers no kinds, so they are written into each line first.

use itype_calculi::explicit::fomega::Rule;
use itype_calculi::explicit::{Binder, Context, Expr, Form, Judgement, Statement, Term, Ty, Type};
use itype_calculi::{Name, Proof};
use itype_syntax::ast::Claim;

use super::{Kinded, wording};
use crate::system::{Note, SystemResult};
use crate::systems::derivation::{Citable, foreign_claim};
use crate::systems::explicit::derivation::Attempt;
use crate::systems::explicit::{CheckCtx, Dialect};

pub(super) const RULES: [Citable<Rule>; 11] = [
    Citable::new(Rule::TVar, "`x : T`, if that is in the context or is declared"),
    Citable::binding(Rule::TAbs, "`\\x : S. e : S -> T`, if `x : S |- e : T`"),
    Citable::new(Rule::TApp, "`f e : T`, if `f : S -> T` and `e : S`"),
    Citable::binding(Rule::TTAbs, "`/\\X : K. e : forall X : K. T`, if `X : K |- e : T`"),
    Citable::new(
        Rule::TTApp,
        "`e [S] : T` with `S` for `X`, if `e : forall X : K. T`, where `S : K`",
    ),
    Citable::new(
        Rule::TFor,
        "`for X in S1, …, Sn. e : T` and `\\x : S1, …, Sn. e : T`, if the term has `T` at some `Si`",
    ),
    Citable::new(Rule::TMeetI, "`e : T1 & … & Tn`, if each `e : Ti`"),
    Citable::new(Rule::TMeetE, "`e : S`, if `e : S & T`"),
    Citable::binding(Rule::TLet, "`let x = d in e : T`, if `d : S` and `x : S |- e : T`"),
    Citable::new(Rule::TAscribe, "`e as T : T`, if `e : T`"),
    Citable::new(Rule::SMeet, "`S <: T`, if each conjunct of `T` is one of `S`"),
];

/// The closed type that binds `variables` around `ty`.
fn closed(binder: Binder, variables: &[(Name, Type)], ty: &Type) -> Type {
    variables.iter().rfold(ty.clone(), |body, (name, kind)| {
        Form::Binder(binder, name.clone(), kind.clone(), body).into()
    })
}

/// The inverse of [`closed`].
fn opened(work: &mut CheckCtx<'_, Kinded>, variables: usize, ty: Ty) -> SystemResult<Type> {
    work.cx.budget.spend(variables)?;
    (0..variables).try_fold(work.store().export(ty)?, |ty, _| match ty.form() {
        Form::Binder(_, _, _, body) => Ok(body.clone()),
        _ => Err(work.cx.internal_error("kinding changed the form of a type")),
    })
}

pub(super) fn with_kinds(
    work: &mut CheckCtx<'_, Kinded>,
    variables: &[(Name, Type)],
    ty: &Type,
) -> SystemResult<Type> {
    let (kinded, _) = Kinded::kinded(work, &closed(Binder::Forall, variables, ty), Some(Ty::STAR))?;
    opened(work, variables.len(), kinded)
}

/// The judgement with the kinds that it would get if it were a question, under its context.
pub(super) fn elaborate_judgement(
    work: &mut CheckCtx<'_, Kinded>,
    Judgement { context: Context { types, terms }, statement }: Judgement,
) -> SystemResult<Judgement> {
    let terms = terms.iter().map(|(name, ty)| Ok((name.clone(), with_kinds(work, &types, ty)?)));
    let context = Context { terms: terms.collect::<SystemResult<_>>()?, types: types.clone() };
    let statement = match statement {
        Statement::Typing(term, ty) => {
            let ty = with_kinds(work, &types, &ty)?;
            Statement::Typing(term_with_kinds(work, &context, term, &ty)?, ty)
        }
        Statement::Subtyping(lower, upper) => {
            let [lower, upper] = [lower, upper].map(|ty| closed(Binder::Operator, &types, &ty));
            let kinded = work.calculus.kind_alike([&lower, &upper], None);
            let ([lower, upper], _) = work.well_kinded(kinded)?;
            Statement::Subtyping(
                opened(work, types.len(), lower)?,
                opened(work, types.len(), upper)?,
            )
        }
        other => other,
    };
    Ok(Judgement { context, statement })
}

fn term_with_kinds(
    work: &mut CheckCtx<'_, Kinded>,
    Context { types, terms }: &Context,
    mut term: Term,
    ty: &Type,
) -> SystemResult<Term> {
    let mut ty = ty.clone();
    for (name, own) in terms.iter().rev() {
        term = Term::new(Expr::Lambda(name.clone().into(), vec![own.clone()], term), None);
        ty = Form::Arrow(own.clone(), ty).into();
    }
    for (name, kind) in types.iter().rev() {
        term = Term::new(Expr::TypeLambda(name.clone().into(), kind.clone(), term), None);
    }
    let ty = work.store().import(&closed(Binder::Forall, types, &ty))?;
    let elaborated = work.calculus.write_kinds_as_proved(&term, ty);
    (0..types.len() + terms.len()).try_fold(work.well_kinded(elaborated)?, |term, _| {
        match term.expr() {
            Expr::Lambda(_, _, body) | Expr::TypeLambda(_, _, body) => Ok(body.clone()),
            _ => Err(work.cx.internal_error("elaboration changed the form of a term")),
        }
    })
}

pub(super) fn prove_relation(
    work: &mut CheckCtx<'_, Kinded>,
    claim: &Claim,
) -> SystemResult<Attempt<Rule>> {
    let Claim::Subtyping(have, wanted) = claim else { return Err(foreign_claim(claim)) };
    let ([have, wanted], _) = work.pair(have, wanted)?;
    let store = work.store();
    if let Some(conjunct) = store.missing(have, wanted)? {
        return Ok(Err(Note::list(wording::not_a_conjunct(store, have, conjunct)?)));
    }
    let statement = Statement::Subtyping(store.export(have)?, store.export(wanted)?);
    let (mut proof, line) =
        (Proof::default(), Judgement { context: Context::default(), statement });
    proof.push(Rule::SMeet, line, Vec::new(), work.cx.budget)?;
    Ok(Ok(proof))
}
