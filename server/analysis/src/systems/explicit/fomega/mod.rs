//! The system `fomega`.

mod derivation;
mod wording;

use std::sync::Arc;

use itype_calculi::explicit::fomega::{Fomega, Problem, Rule};
use itype_calculi::explicit::kernel::{Flaw, FomegaKernel};
use itype_calculi::explicit::{self as core, Expr, Global, Judged, Judgement, Ty};
use itype_calculi::{Budgeted, Kernel, Name, Proof};
use itype_syntax::Span;
use itype_syntax::ast::{AnswerForm, Claim, Query, Type};

use super::derivation::Attempt;
use super::{CheckCtx, Dialect, Explicit, blame_the_answer};
use crate::system::{Evidence, ItemCtx, Note, Solution, System, SystemResult, Value};
use crate::systems::derivation::Citable;
use crate::{Block, Code, Diagnostic};

pub(in crate::systems) static FOMEGA: &dyn System = &Explicit(Kinded);

#[derive(Clone, Copy)]
struct Kinded;

impl Dialect for Kinded {
    type Calculus<'a> = Fomega<'a>;
    type Problem = Problem;
    type Rule = Rule;
    const HAS_KINDS: bool = true;

    fn calculus<'a>(&self, cx: &ItemCtx<'a>) -> Fomega<'a> {
        Fomega::new(cx.budget)
    }

    fn kinded(
        work: &mut CheckCtx<'_, Self>,
        ty: &core::Type,
        kind: Option<Ty>,
    ) -> SystemResult<(Ty, Ty)> {
        let kinded = work.calculus.kind_alike([ty], kind);
        work.well_kinded(kinded).map(|([ty], kind)| (ty, kind))
    }

    fn check_annotations(work: &mut CheckCtx<'_, Self>, term: &core::Term) -> SystemResult<()> {
        let checked = work.calculus.check_kinds(term);
        work.well_kinded(checked)
    }

    fn prove(
        fomega: &mut Fomega<'_>,
        term: &core::Term,
        ty: Ty,
    ) -> Judged<Proof<Judgement, Rule>, Problem> {
        fomega.prove(term, ty)
    }

    fn equivalent(work: &mut CheckCtx<'_, Self>, left: Ty, right: Ty) -> Budgeted<bool> {
        work.store().equal(left, right)
    }

    fn diagnose(
        work: &mut CheckCtx<'_, Self>,
        span: Span,
        problem: &Problem,
    ) -> Budgeted<Diagnostic> {
        wording::error(&mut work.calculus.store, work.cx.text(span), span, problem)
    }

    fn is_inconclusive(_: &Problem) -> bool {
        false
    }

    fn progress(_: &Fomega<'_>) -> Vec<Note> {
        Vec::new()
    }

    fn describe(work: &mut CheckCtx<'_, Self>, ty: Ty, kind: Option<Ty>) -> Budgeted<Vec<Block>> {
        wording::kind_and_normal_form(work.store(), ty, kind.unwrap_or(Ty::STAR))
    }

    fn solve(work: &mut CheckCtx<'_, Self>, query: &Query) -> SystemResult<Solution> {
        let (left, right) = match query {
            Query::Subtype(left, _, right) | Query::Equiv(left, _, right) => (left, right),
            _ => {
                let (ty, kind) = work.subject(query)?;
                return Ok(work.value(if let Query::Kind(_) = query { kind } else { ty })?.into());
            }
        };
        let ([left, right], _) = work.pair(left, right)?;
        let converse = matches!(query, Query::Equiv(..)).then_some((right, left));
        for (have, wanted) in std::iter::once((left, right)).chain(converse) {
            if let Some(conjunct) = work.store().missing(have, wanted)? {
                let notes = if work.explains {
                    Note::list(wording::not_a_conjunct(work.store(), have, conjunct)?)
                } else {
                    Vec::new()
                };
                return Ok(Solution { notes, ..Value::yes_or_no(false).into() });
            }
        }
        Ok(Value::yes_or_no(true).into())
    }

    fn judge(
        work: &mut CheckCtx<'_, Self>,
        query: &Query,
        answer: &AnswerForm,
        span: Span,
    ) -> SystemResult<Option<Diagnostic>> {
        let (ty, kind) = work.subject(query)?;
        let (message, correct) = match answer {
            AnswerForm::Kind(answer) => {
                let answer = work.lowering.kind(answer)?;
                if work.store().import(&answer)? == kind {
                    return Ok(None);
                }
                ("this is not the type's kind", kind)
            }
            AnswerForm::Type(answer) => {
                let answer = work.lowering.ty(answer)?;
                let answer = match blame_the_answer(Self::kinded(work, &answer, Some(kind)))? {
                    Ok((answer, _)) => answer,
                    Err(error) => return Ok(Some(Diagnostic { code: Code::WrongAnswer, ..error })),
                };
                match (work.store().equal(answer, ty)?, work.store().is_normal(answer)?) {
                    (true, true) => return Ok(None),
                    (true, false) => ("this is the same type, but it is not in normal form", ty),
                    (false, _) => ("this is not the same type", ty),
                }
            }
            _ => ("this is neither a type nor a kind", ty),
        };
        let correct = work.store().spelt_out(correct)?.abridged();
        Ok(Some(Diagnostic::new(Code::WrongAnswer, span, message).correct_answer(correct)))
    }

    fn citable_rules(_: &ItemCtx<'_>) -> Vec<Citable<Rule>> {
        derivation::RULES.to_vec()
    }

    fn check_inference(
        work: &mut CheckCtx<'_, Self>,
        rule: Rule,
        conclusion: &Judgement,
        premises: &[&Judgement],
    ) -> Budgeted<Result<(), Flaw>> {
        FomegaKernel::new(work.cx.budget).check_inference(rule, conclusion, premises)
    }

    fn prove_relation(work: &mut CheckCtx<'_, Self>, claim: &Claim) -> SystemResult<Attempt<Rule>> {
        derivation::prove_relation(work, claim)
    }

    fn with_kinds(
        work: &mut CheckCtx<'_, Self>,
        variables: &[(Name, core::Type)],
        ty: &core::Type,
    ) -> SystemResult<core::Type> {
        derivation::with_kinds(work, variables, ty)
    }

    fn elaborate_judgement(
        work: &mut CheckCtx<'_, Self>,
        judgement: Judgement,
    ) -> SystemResult<Judgement> {
        derivation::elaborate_judgement(work, judgement)
    }

    fn derive<'a>(
        work: &mut CheckCtx<'a, Self>,
        query: &Query,
    ) -> SystemResult<Option<Evidence<'a>>> {
        match query {
            Query::Kind(_) => {
                let (ty, kind) = work.subject(query)?;
                let proved = work.calculus.prove_kind(ty, kind);
                work.well_kinded(proved).map(|proof| Some(work.evidence(proof)))
            }
            // Dropping conjuncts is no rule of its own: it is what typing does to a variable.
            Query::Subtype(left, _, right) => {
                let ([have, wanted], Ty::STAR) = work.pair(left, right)? else { return Ok(None) };
                let variable =
                    Global { name: "x".into(), ty: work.store().export(have)?, value: None };
                work.derive_typing(&core::Term::new(Expr::Global(Arc::new(variable)), None), wanted)
            }
            _ => Ok(None),
        }
    }
}

impl CheckCtx<'_, Kinded> {
    fn well_kinded<T>(&mut self, result: Judged<T, Problem>) -> SystemResult<T> {
        self.diagnosed(result)?
            .map_err(|error| Diagnostic { code: Code::KindError, ..error }.into())
    }

    /// Two types of one kind, and that kind.
    fn pair(&mut self, left: &Type, right: &Type) -> SystemResult<([Ty; 2], Ty)> {
        let (left, right) = (self.lowering.ty(left)?, self.lowering.ty(right)?);
        let kinded = self.calculus.kind_alike([&left, &right], None);
        self.well_kinded(kinded)
    }

    /// The type of `#kind` or `#normal`, and its kind.
    fn subject(&mut self, query: &Query) -> SystemResult<(Ty, Ty)> {
        let (Query::Kind(ty) | Query::Normal(ty)) = query else { return Ok((Ty::TOP, Ty::STAR)) };
        let ty = self.lowering.ty(ty)?;
        Kinded::kinded(self, &ty, None)
    }
}
