//! The systems `rank2`, `rank2_directed` and `ml`.
//!
//! On the types of these systems, subtyping and rank are those of `intersection`, which answers
//! the questions about types alone.

mod context;
mod describe;
mod errors;
mod goals;
mod grammar;
mod queries;
mod rewrites;
mod schemes;

use std::sync::Arc;

use itype_calculi::Derivation;
use itype_calculi::inference::{Scheme, System as Rules};
use itype_syntax::Span;
use itype_syntax::ast::{self, AnswerForm, Declaration, Query};

use self::context::{Def, InferCtx};
use super::untyped;
use crate::system::{
    Choices, Construct, Filling, Focus, Goal, ItemCtx, Language, Meaning, Rewrite, Row, Solution,
    System, SystemResult,
};
use crate::{Block, Code, Diagnostic};

pub(super) struct Subtypes {
    rules: Rules,
    language: Language,
}

pub(super) static RANK2: Subtypes = Subtypes { rules: Rules::Rank2, language: RANK2_LANGUAGE };

pub(super) static RANK2_DIRECTED: Subtypes =
    Subtypes { rules: Rules::Rank2Directed, language: RANK2_LANGUAGE };

pub(super) static ML: Subtypes = Subtypes {
    rules: Rules::Ml,
    language: Language {
        constructs: &[
            Construct::Forall,
            Construct::Constraints,
            Construct::QuotedName,
            Construct::UntypedLambda,
            Construct::Integer,
            Construct::Decimal,
            Construct::AtomOrder,
        ],
        queries: &["infer", "gamma", "to_let", "from_let"],
        ..RANK2_LANGUAGE
    },
};

const RANK2_LANGUAGE: Language = Language {
    constructs: &[
        Construct::Intersection,
        Construct::UntypedLambda,
        Construct::Integer,
        Construct::Decimal,
        Construct::AtomOrder,
        Construct::Typing,
        Construct::RankOption,
    ],
    queries: &["rank", "infer", "gamma", "to_let", "from_let"],
    has_implicit_atoms: true,
    built_in_types: &["Int", "Real"],
    built_in_terms: &[],
    built_in_order: &[("Int", "Real")],
};

impl Subtypes {
    fn at<'a>(&self, cx: &'a ItemCtx<'a>) -> InferCtx<'a> {
        InferCtx { cx, rules: self.rules }
    }
}

impl System for Subtypes {
    fn language(&self) -> &Language {
        &self.language
    }

    fn check_rank(&self, cx: &ItemCtx<'_>) -> SystemResult<()> {
        if self.rules == Rules::Ml { Ok(()) } else { grammar::check_item(cx) }
    }

    fn declare(&self, cx: &ItemCtx<'_>, declaration: &Declaration) -> SystemResult<Meaning> {
        let setting = self.at(cx);
        Ok(match declaration {
            Declaration::Atom { .. } => Arc::new(()),
            Declaration::Alias { parameters, body, .. } => schemes::alias(cx, parameters, body)?,
            Declaration::Assume { ty, .. } => Arc::new(setting.assumption(ty)?),
            Declaration::Def { ty, term, .. } => Arc::new(setting.def(term, ty.as_ref())?),
        })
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
        let checked = self.at(cx).check(term, &schemes::lower(cx, ty)?.into())?;
        Ok(checked.err().map(|clash| clash.diagnostic(Code::TypeError)))
    }

    fn fill(&self, cx: &ItemCtx<'_>, term: &ast::Term, ty: &ast::Type) -> SystemResult<Filling> {
        self.at(cx).fill(term, ty)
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

    fn describe(&self, cx: &ItemCtx<'_>, focus: &Focus<'_>) -> SystemResult<Vec<Block>> {
        self.at(cx).describe(focus)
    }

    fn rewrites(&self, cx: &ItemCtx<'_>, focus: &Focus<'_>) -> SystemResult<Vec<Rewrite>> {
        Ok(self.at(cx).write_type(focus)?.into_iter().chain(rewrites::lets(cx, focus)).collect())
    }

    fn derive(
        &self,
        cx: &ItemCtx<'_>,
        query: &Query,
        answer: Option<&AnswerForm>,
    ) -> SystemResult<Option<Derivation>> {
        self.at(cx).derive(query, answer)
    }
}

impl InferCtx<'_> {
    fn assumption(&self, ty: &ast::Type) -> SystemResult<Scheme> {
        let scheme = schemes::lower(self.cx, ty)?;
        if !scheme.constraints.is_empty() && self.under(&[], |it| it.make_rigid(&scheme))?.is_none()
        {
            return Err(Diagnostic::new(Code::TypeError, ty.span, errors::CONTRADICTORY).into());
        }
        Ok(scheme)
    }

    /// A `def` that fails is still a sound abbreviation, since each use is then checked again.
    fn def(&self, term: &ast::Term, ty: Option<&ast::Type>) -> SystemResult<Def> {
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
        Ok(Def {
            term: untyped::lower(term, &|name| self.unfolded(name))?,
            scheme: scheme.filter(|_| self.rules == Rules::Ml),
        })
    }
}
