//! The systems `fsub`, `fsub_full` and `fsub_bounded`.

mod derivation;
mod wording;

use itype_calculi::explicit::fsub::{Fsub, Problem, Rule, Rules};
use itype_calculi::explicit::kernel::Flaw;
use itype_calculi::explicit::{self as core, Form, Judged, Judgement, Scope, Ty};
use itype_calculi::{Budgeted, Proof};
use itype_syntax::Span;
use itype_syntax::ast::{self, AnswerForm, Claim, Query, Verdict};

use super::derivation::Attempt;
use super::{CheckCtx, Dialect, Explicit};
use crate::system::{Evidence, ItemCtx, Meaning, Note, Solution, System, SystemResult, Value};
use crate::systems::derivation::Citable;
use crate::{Block, Code, Diagnostic};

pub(in crate::systems) static KERNEL: &dyn System = &Explicit(Bounded::Kernel);
pub(in crate::systems) static FULL: &dyn System = &Explicit(Bounded::Full);
pub(in crate::systems) static COMPLETELY_BOUNDED: &dyn System = &Explicit(Bounded::Completely);

#[derive(Clone, Copy)]
enum Bounded {
    Kernel,
    Full,
    Completely,
}

impl Dialect for Bounded {
    type Calculus<'a> = Fsub<'a>;
    type Problem = Problem;
    type Rule = Rule;
    const HAS_KINDS: bool = false;

    fn calculus<'a>(&self, cx: &ItemCtx<'a>) -> Fsub<'a> {
        let bot = cx.options().bot;
        match self {
            Self::Kernel => Fsub::new(Rules { full: false, bot }, cx.budget),
            Self::Full => Fsub::new(Rules { full: true, bot }, cx.budget),
            Self::Completely => Fsub::completely_bounded(cx.budget),
        }
    }

    fn kinded(
        work: &mut CheckCtx<'_, Self>,
        ty: &core::Type,
        _: Option<Ty>,
    ) -> SystemResult<(Ty, Ty)> {
        Ok((work.calculus.annotation(ty)?, Ty::STAR))
    }

    fn check_annotations(_: &mut CheckCtx<'_, Self>, _: &core::Term) -> SystemResult<()> {
        Ok(())
    }

    fn prove(
        fsub: &mut Fsub<'_>,
        term: &core::Term,
        ty: Ty,
    ) -> Judged<Proof<Judgement, Rule>, Problem> {
        fsub.prove(term, ty)
    }

    fn equivalent(work: &mut CheckCtx<'_, Self>, left: Ty, right: Ty) -> Budgeted<bool> {
        work.calculus.are_equivalent(left, right)
    }

    fn diagnose(
        work: &mut CheckCtx<'_, Self>,
        span: Span,
        problem: &Problem,
    ) -> Budgeted<Diagnostic> {
        wording::type_error(&mut work.calculus, work.cx.text(span), span, problem)
    }

    fn is_inconclusive(problem: &Problem) -> bool {
        problem.needs_ascription()
    }

    fn progress(fsub: &Fsub<'_>) -> Vec<Note> {
        wording::regress(fsub.open_subgoals())
    }

    fn describe(work: &mut CheckCtx<'_, Self>, ty: Ty, _: Option<Ty>) -> Budgeted<Vec<Block>> {
        wording::bounds(&mut work.calculus, ty)
    }

    fn expose(work: &mut CheckCtx<'_, Self>, ty: Ty) -> Budgeted<Ty> {
        work.calculus.expose(ty)
    }

    fn solve(work: &mut CheckCtx<'_, Self>, query: &Query) -> SystemResult<Solution> {
        let Some(goals) = work.subtypings(query)? else {
            return Ok(work
                .computed(query)?
                .0
                .map_or(Ok(Value::Verdict(Verdict::None)), |ty| work.value(ty))?
                .into());
        };
        let holds = work.calculus.all_hold(&goals)?;
        let notes = if holds || !work.explains {
            Vec::new()
        } else {
            Note::list(wording::why_not(&mut work.calculus, &goals)?)
        };
        Ok(Solution { notes, ..Value::yes_or_no(holds).into() })
    }

    fn judge(
        work: &mut CheckCtx<'_, Self>,
        query: &Query,
        answer: &AnswerForm,
        span: Span,
    ) -> SystemResult<Option<Diagnostic>> {
        let what = match query {
            Query::Expose(_) => "the least supertype that is no variable",
            Query::Avoid(..) => "the least supertype without the variable",
            Query::Join(..) => "the join",
            _ => "the meet",
        };
        let Some(correct) = work.computed(query)?.0 else {
            let objection = Diagnostic::new(Code::WrongAnswer, span, format!("this is not {what}"));
            return Ok(Some(
                objection.spoiler("the types have no common subtype, so the answer is `none`"),
            ));
        };
        work.judge_type(answer, span, correct, what)
    }

    fn citable_rules(cx: &ItemCtx<'_>) -> Vec<Citable<Rule>> {
        derivation::citable_rules(cx)
    }

    fn check_inference(
        work: &mut CheckCtx<'_, Self>,
        rule: Rule,
        conclusion: &Judgement,
        premises: &[&Judgement],
    ) -> Budgeted<Result<(), Flaw>> {
        derivation::check_inference(work, rule, conclusion, premises)
    }

    fn prove_relation(work: &mut CheckCtx<'_, Self>, claim: &Claim) -> SystemResult<Attempt<Rule>> {
        derivation::prove_relation(work, claim)
    }

    fn derive<'a>(
        work: &mut CheckCtx<'a, Self>,
        query: &Query,
    ) -> SystemResult<Option<Evidence<'a>>> {
        if let Some(goals) = work.subtypings(query)? {
            if !work.calculus.all_hold(&goals)? {
                return Ok(None);
            }
            let (mut premises, (left, right)) = (work.prove_all(&goals)?, goals[0]);
            if let Query::Subtype(..) = query {
                return Ok(premises.pop());
            }
            let conclusion =
                work.store().judgement(&Scope::default(), None, "~", &[left, right])?;
            return Ok(Some(Evidence::conclude("Equiv", conclusion, premises)));
        }
        let (Some(answer), given) = work.computed(query)? else { return Ok(None) };
        Ok(match query {
            Query::Expose(_) => {
                let proof = work.calculus.prove_exposure(given[0])?;
                Some(work.evidence(proof))
            }
            Query::Avoid(..) => work.prove_all(&[(given[0], answer)])?.pop(),
            Query::Join(..) => Some(work.bound_of(
                "Join",
                &given,
                answer,
                &[(given[0], answer), (given[1], answer)],
            )?),
            _ => Some(work.bound_of(
                "Meet",
                &given,
                answer,
                &[(answer, given[0]), (answer, given[1])],
            )?),
        })
    }
}

impl<'a> CheckCtx<'a, Bounded> {
    /// The subtypings that a query asks about, if it is that sort.
    fn subtypings(&mut self, query: &Query) -> SystemResult<Option<Vec<(Ty, Ty)>>> {
        let (Query::Subtype(left, _, right) | Query::Equiv(left, _, right)) = query else {
            return Ok(None);
        };
        let (left, right) = (self.ty(left)?, self.ty(right)?);
        let converse = matches!(query, Query::Equiv(..)).then_some((right, left));
        Ok(Some(std::iter::once((left, right)).chain(converse).collect()))
    }

    /// The type that a query asks for, if there is one, and the types that it gives.
    fn computed(&mut self, query: &Query) -> SystemResult<(Option<Ty>, Vec<Ty>)> {
        Ok(match query {
            Query::Expose(ty) => {
                let ty = self.ty(ty)?;
                (Some(self.calculus.expose(ty)?), vec![ty])
            }
            Query::Avoid(name, ty) => {
                let (variable, ty) = (self.avoidable(name)?, self.ty(ty)?);
                (Some(self.calculus.avoid(variable, ty)?), vec![ty])
            }
            Query::Join(left, right) => {
                let (left, right) = (self.ty(left)?, self.ty(right)?);
                (Some(self.calculus.join(left, right)?), vec![left, right])
            }
            Query::Meet(left, right) => {
                let (left, right) = (self.ty(left)?, self.ty(right)?);
                (self.calculus.meet(left, right)?, vec![left, right])
            }
            _ => (None, Vec::new()),
        })
    }

    /// The variable of `#avoid`, which no other variable may have in its bound.
    fn avoidable(&mut self, name: &ast::Name) -> SystemResult<Ty> {
        let refuse = |message: String| Diagnostic::new(Code::Unsupported, name.span, message);
        let form = self.lowering.type_name(&name.text)?;
        if !matches!(form, Form::Atom(_)) {
            let error =
                refuse(format!("`{}` is not a type variable, so it can't be avoided", name.text));
            return Err(error.help("name a variable that `atom` declares").into());
        }
        let variable = self.store().import(&form.into())?;
        let (mut others, mut bounds) = (Vec::new(), Vec::new());
        for (other, meaning) in self.cx.atoms() {
            if let Meaning::TypeVariables(atoms) = meaning
                && let Some(atom) = atoms.get(other)
            {
                others.push(other);
                bounds.push(self.store().import(atom.meaning())?);
            }
        }
        let Some(at) = self.calculus.first_mention(variable, &bounds)? else { return Ok(variable) };
        let error = refuse(format!(
            "`{}` can't be avoided, because it occurs in the bound of `{}`",
            name.text, others[at]
        ));
        Err(error.note("a variable leaves the context only after those that depend on it").into())
    }

    /// A derivation that shows the subtypings that make `answer` a common bound of `given`.
    fn bound_of(
        &mut self,
        rule: &'static str,
        given: &[Ty],
        answer: Ty,
        goals: &[(Ty, Ty)],
    ) -> Budgeted<Evidence<'a>> {
        let [left, right, answer] = self.store().show([given[0], given[1], answer])?;
        let conclusion = format!("|- {}({left}, {right}) = {answer}", rule.to_lowercase());
        Ok(Evidence::conclude(rule, conclusion, self.prove_all(goals)?))
    }

    /// The proofs of subtypings that are known to hold.
    fn prove_all(&mut self, goals: &[(Ty, Ty)]) -> Budgeted<Vec<Evidence<'a>>> {
        let prove = |&(lower, upper): &(Ty, Ty)| match self.calculus.prove_subtype(lower, upper)? {
            Some(proof) => Ok(self.evidence(proof)),
            None => Err(self.cx.budget.report_internal_error("a computed bound is no bound")),
        };
        goals.iter().map(prove).collect()
    }
}
