//! The systems `simple` and `hm`.

mod annotate;
mod context;
mod derivation;
mod describe;
mod errors;
mod forcing;
mod goals;
mod lower;
mod models;
mod queries;
mod unification;

use itype_calculi::Flow;
use itype_calculi::lambda::Annotation;
use itype_calculi::simple;
use itype_syntax::Span;
use itype_syntax::ast::{self, AnswerForm, Declaration, Query};

use self::context::SimpleCtx;
use super::derivation::{Derivations, MAX_SHOWN_BYTES};
use crate::system::{
    Choices, EachTerm, Evidence, Filling, Focus, Goal, ItemCtx, Meaning, Rewrite, Row, Solution,
    System, SystemResult,
};
use crate::{Block, Diagnostic, Model};

pub(super) struct Simple {
    system: simple::System,
}

pub(super) static SIMPLE: Simple = Simple { system: simple::System::Simple };
pub(super) static HINDLEY_MILNER: Simple = Simple { system: simple::System::HindleyMilner };

impl Simple {
    fn at<'a>(&self, cx: &'a ItemCtx<'a>) -> SimpleCtx<'a> {
        SimpleCtx::new(cx, self.system)
    }
}

impl System for Simple {
    fn declare(&self, cx: &ItemCtx<'_>, declaration: &Declaration) -> SystemResult<Meaning> {
        Ok(match declaration {
            Declaration::Atom { .. } => Meaning::Atom,
            Declaration::Alias { body, .. } => Meaning::SimpleAlias(lower::scheme(cx, body)?),
            Declaration::Assume { ty, .. } => {
                Meaning::SimpleAssumption(lower::readable(cx, &lower::scheme(cx, ty)?)?)
            }
            Declaration::Def { ty, term, .. } => self.at(cx).def(term, ty.as_ref())?,
        })
    }

    fn annotation(&self, cx: &ItemCtx<'_>, ty: &ast::Type) -> SystemResult<Annotation> {
        Ok(Annotation::Simple(lower::ty(cx, ty)?))
    }

    fn solve(&self, cx: &ItemCtx<'_>, query: &Query) -> SystemResult<Solution> {
        self.at(cx).solve(query)
    }

    fn judge(
        &self,
        cx: &ItemCtx<'_>,
        query: &Query,
        answer: &AnswerForm,
        span: Span,
    ) -> SystemResult<Option<Diagnostic>> {
        self.at(cx).judge(query, answer, span)
    }

    fn check(
        &self,
        cx: &ItemCtx<'_>,
        term: &ast::Term,
        ty: &ast::Type,
    ) -> SystemResult<Option<Diagnostic>> {
        let checked = self.at(cx).check(term, &lower::scheme(cx, ty)?.into())?;
        Ok(checked.err().map(errors::Fault::diagnostic))
    }

    fn fill(&self, cx: &ItemCtx<'_>, term: &ast::Term, ty: &ast::Type) -> SystemResult<Filling> {
        self.at(cx).fill(term, ty)
    }

    fn list(&self, cx: &ItemCtx<'_>, goal: Goal<'_>, each: EachTerm<'_>) -> SystemResult<Flow> {
        self.at(cx).list(goal, each)
    }

    fn first_equals(
        &self,
        cx: &ItemCtx<'_>,
        terms: &[&ast::Term],
        ty: &ast::Type,
    ) -> SystemResult<Vec<usize>> {
        self.at(cx).first_equals(terms, ty)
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
        self.at(cx).reasons(query)
    }

    fn model(
        &self,
        cx: &ItemCtx<'_>,
        query: &Query,
        answer: Option<&AnswerForm>,
    ) -> SystemResult<Option<Model>> {
        Ok(self.at(cx).model_behind(query, answer)?.map(|(model, _)| model))
    }

    fn describe(&self, cx: &ItemCtx<'_>, focus: &Focus<'_>) -> SystemResult<Vec<Block>> {
        self.at(cx).describe(focus)
    }

    fn rewrites(&self, cx: &ItemCtx<'_>, focus: &Focus<'_>) -> SystemResult<Vec<Rewrite>> {
        Ok(self.at(cx).write_type(focus)?.into_iter().collect())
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
        self.at(cx).derive(query, answer)
    }
}
