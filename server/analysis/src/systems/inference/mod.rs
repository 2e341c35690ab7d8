//! The systems `rank2`, `rank2_directed` and `ml`.
//!
//! On the types of these systems, subtyping and rank are those of `intersection`, which answers
//! the questions about types alone.

mod conditions;
mod context;
mod derivation;
mod describe;
mod errors;
mod goals;
mod grammar;
mod open_terms;
mod principal;
mod queries;
mod rewrites;
mod schemes;

use itype_calculi::Flow;
use itype_calculi::inference::{Scheme, System as Rules};
use itype_calculi::lambda::Annotation;
use itype_syntax::Span;
use itype_syntax::ast::{self, AnswerForm, Declaration, Query};

use self::context::InferCtx;
use super::derivation::{Derivations, MAX_SHOWN_BYTES};
use super::intersection::WITH_SUBTYPING;
use super::lower;
use crate::system::{
    Choices, EachTerm, Evidence, Filling, Focus, Goal, ItemCtx, Meaning, Rewrite, Row, Solution,
    System, SystemResult,
};
use crate::{Block, Code, Diagnostic};

pub(super) struct Inference {
    rules: Rules,
}

pub(super) static RANK2: Inference = Inference { rules: Rules::Rank2 };
pub(super) static RANK2_DIRECTED: Inference = Inference { rules: Rules::Rank2Directed };
pub(super) static ML: Inference = Inference { rules: Rules::Ml };

impl Inference {
    fn at<'a>(&self, cx: &'a ItemCtx<'a>) -> InferCtx<'a> {
        InferCtx::new(cx, self.rules)
    }

    /// Runs `work` with the free variables that `answer` has, or else that the query has.
    fn open<T>(
        &self,
        cx: &ItemCtx<'_>,
        query: &Query,
        answer: Option<&AnswerForm>,
        work: impl FnOnce(InferCtx<'_>) -> SystemResult<T>,
    ) -> SystemResult<T> {
        let closed = self.at(cx);
        work(InferCtx { free: &closed.environment(query, answer)?, ..closed })
    }
}

impl System for Inference {
    fn check_rank(&self, cx: &ItemCtx<'_>) -> SystemResult<()> {
        if self.rules == Rules::Ml { Ok(()) } else { grammar::check_item(cx) }
    }

    fn declare(&self, cx: &ItemCtx<'_>, declaration: &Declaration) -> SystemResult<Meaning> {
        Ok(match declaration {
            Declaration::Atom { .. } => Meaning::Atom,
            Declaration::Alias { parameters, body, .. } => schemes::alias(cx, parameters, body)?,
            Declaration::Assume { ty, .. } => {
                Meaning::SchemeAssumption(self.at(cx).assumption(ty)?)
            }
            Declaration::Def { ty, term, .. } => self.at(cx).def(term, ty.as_ref())?,
        })
    }

    fn annotation(&self, cx: &ItemCtx<'_>, ty: &ast::Type) -> SystemResult<Annotation> {
        Ok(Annotation::Written(schemes::monotype(cx, ty)?))
    }

    fn solve(&self, cx: &ItemCtx<'_>, query: &Query) -> SystemResult<Solution> {
        self.open(cx, query, None, |it| it.solve(query))
    }

    fn judge(
        &self,
        cx: &ItemCtx<'_>,
        query: &Query,
        answer: &AnswerForm,
        span: Span,
    ) -> SystemResult<Option<Diagnostic>> {
        self.open(cx, query, Some(answer), |it| it.judge(query, answer, span))
    }

    fn check(
        &self,
        cx: &ItemCtx<'_>,
        term: &ast::Term,
        ty: &ast::Type,
    ) -> SystemResult<Option<Diagnostic>> {
        if self.rules != Rules::Ml
            && let Some(violation) = grammar::in_term(cx, term)?
        {
            return Ok(Some(violation));
        }
        let checked = self.at(cx).check(term, &schemes::lower(cx, ty)?.into())?;
        Ok(checked.err().map(|clash| clash.diagnostic(Code::TypeError)))
    }

    fn fill(&self, cx: &ItemCtx<'_>, term: &ast::Term, ty: &ast::Type) -> SystemResult<Filling> {
        self.at(cx).fill(term, ty)
    }

    fn list(&self, cx: &ItemCtx<'_>, goal: Goal<'_>, each: EachTerm<'_>) -> SystemResult<Flow> {
        self.at(cx).list(goal, each)
    }

    fn hole(&self, cx: &ItemCtx<'_>, goal: Goal<'_>, hole: Option<Span>) -> SystemResult<Vec<Row>> {
        self.at(cx).rows(goal, hole)
    }

    fn choices(
        &self,
        cx: &ItemCtx<'_>,
        goal: Goal<'_>,
        hole: Option<Span>,
    ) -> SystemResult<Choices> {
        self.at(cx).choices(goal, hole)
    }

    fn reasons(&self, cx: &ItemCtx<'_>, query: &Query) -> SystemResult<Vec<Block>> {
        self.open(cx, query, None, |it| it.reasons(query))
    }

    fn describe(&self, cx: &ItemCtx<'_>, focus: &Focus<'_>) -> SystemResult<Vec<Block>> {
        let Some(question) = cx.item.question() else { return self.at(cx).describe(focus) };
        let answer = question.written().map(|answer| &answer.form);
        self.open(cx, question.asked(), answer, |it| it.describe(focus))
    }

    fn rewrites(&self, cx: &ItemCtx<'_>, focus: &Focus<'_>) -> SystemResult<Vec<Rewrite>> {
        Ok(self.at(cx).write_type(focus)?.into_iter().chain(rewrites::lets(cx, focus)).collect())
    }

    fn derivations<'a>(&self, cx: &'a ItemCtx<'a>) -> Option<Box<dyn Derivations + 'a>> {
        Some(Box::new(self.at(cx)))
    }

    fn expansion(&self, cx: &ItemCtx<'_>, ty: &ast::Type) -> Option<String> {
        lower::ty(cx, ty).ok()?.print(MAX_SHOWN_BYTES)
    }

    fn derive<'a>(
        &self,
        cx: &'a ItemCtx<'a>,
        query: &Query,
        answer: Option<&AnswerForm>,
    ) -> SystemResult<Option<Evidence<'a>>> {
        if matches!(query, Query::Subtype(..) | Query::Equiv(..))
            && self.at(cx).schemes_in(query)?.is_none()
        {
            return WITH_SUBTYPING.derive(cx, query, answer);
        }
        self.open(cx, query, answer, |it| it.derive(query, answer, cx.budget))
    }
}

impl InferCtx<'_> {
    fn assumption(&self, ty: &ast::Type) -> SystemResult<Scheme> {
        let scheme = schemes::lower(self.cx, ty)?;
        if !scheme.constraints.is_empty() && self.under(&[], |it| it.skolemise(&scheme))?.is_none()
        {
            return Err(Diagnostic::new(Code::TypeError, ty.span, errors::CONTRADICTORY).into());
        }
        Ok(scheme)
    }

    /// A `def` that fails is still a sound abbreviation, since each use is then checked again.
    fn def(&self, term: &ast::Term, ty: Option<&ast::Type>) -> SystemResult<Meaning> {
        let typing = match ty {
            Some(ty) => {
                let typing = schemes::lower(self.cx, ty)?.into();
                Some(self.check(term, &typing)?.map(|()| typing))
            }
            None if self.rules == Rules::Ml => Some(self.infer(term)?),
            None => None,
        };
        let report = |clash: errors::Clash| self.cx.report(clash.diagnostic(Code::TypeError));
        let scheme = typing.and_then(|typing| typing.map_err(report).ok()).map(|it| it.scheme);
        Ok(Meaning::Def { term: lower::term(self.cx, term, &|name| self.unfolded(name))?, scheme })
    }
}
