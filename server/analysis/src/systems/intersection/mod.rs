//! The systems `intersection` and `intersection_plain`.
//!
//! An alias and an assumption mean a [`written::Type`](Type), and a `def` the term that it abbreviates.

mod describe;
mod goals;
mod queries;
mod rank_limit;

use std::sync::Arc;

use itype_calculi::intersection::{Context, Mode};
use itype_calculi::lambda::Term;
use itype_calculi::written::Type;
use itype_calculi::{Derivation, Name};
use itype_syntax::Span;
use itype_syntax::ast::{self, AnswerForm, Declaration, Part, Query};
use rustc_hash::FxHashSet;

use super::untyped::{self, Marked};
use super::{premise_selection, written};
use crate::evaluate::has_holes;
use crate::system::{
    Choices, Construct, Filling, Focus, Goal, ItemCtx, Language, Meaning, Rewrite, Row, Solution,
    System, SystemResult,
};
use crate::{Block, Diagnostic, Namespace};

pub(super) struct Intersection {
    mode: Mode,
    language: Language,
}

pub(super) static WITH_SUBTYPING: Intersection = Intersection {
    mode: Mode::Subtyping,
    language: Language {
        constructs: &[
            Construct::Intersection,
            Construct::UntypedLambda,
            Construct::RankOption,
            Construct::AtomOrder,
        ],
        queries: &["rank", "count", "normal"],
        ..PLAIN_LANGUAGE
    },
};

pub(super) static PLAIN: Intersection =
    Intersection { mode: Mode::Plain, language: PLAIN_LANGUAGE };

const PLAIN_LANGUAGE: Language = Language {
    constructs: &[Construct::Intersection, Construct::UntypedLambda, Construct::RankOption],
    queries: &["rank", "count"],
    has_implicit_atoms: true,
    built_in_types: &[],
    built_in_terms: &[],
    built_in_order: &[],
};

impl Intersection {
    /// Runs `work` with the atoms and the assumptions in scope.
    fn in_context<T>(
        &self,
        cx: &ItemCtx<'_>,
        work: impl FnOnce(&mut Context<'_>) -> SystemResult<T>,
    ) -> SystemResult<T> {
        if let Some(assumptions) = few_assumptions(cx)? {
            return work(&mut Context::new(self.mode, &cx.atom_order(), &assumptions, cx.budget));
        }
        let assumptions = cx.assumptions(|all: Vec<(&Name, &Type)>| {
            all.into_iter().map(|(name, ty)| (name.clone(), ty.clone())).collect::<Vec<_>>()
        });
        work(&mut Context::new(self.mode, &cx.atom_order(), &assumptions, cx.budget))
    }
}

/// Out of many assumptions, those that the item can use, where that is easy to tell.
fn few_assumptions(cx: &ItemCtx<'_>) -> SystemResult<Option<Vec<(Name, Type)>>> {
    if !cx.has_many_assumptions() || has_holes(cx.item) {
        return Ok(None);
    }
    let mut assumptions = Vec::new();
    for part in cx.item.parts() {
        if let Part::Term(term) = part {
            assumptions.extend(premise_selection::for_term(cx, &untyped::lower(term, &defs(cx))?)?);
        }
    }
    if let Some(Query::Goal(_, ty) | Query::Count(ty)) =
        cx.item.question().map(|question| &question.query)
    {
        assumptions.extend(
            premise_selection::for_goal(cx, &written::lower(cx, ty)?)?.into_iter().flatten(),
        );
    }
    let mut seen = FxHashSet::default();
    assumptions.retain(|(name, _)| seen.insert(name.clone()));
    Ok(Some(assumptions))
}

fn defs(cx: &ItemCtx<'_>) -> impl Fn(&Name) -> Option<Term> {
    |name| cx.meaning::<Term>(Namespace::Term, name).cloned()
}

fn marked(cx: &ItemCtx<'_>, term: &ast::Term) -> SystemResult<Marked> {
    Marked::new(term, &defs(cx))
}

impl System for Intersection {
    fn language(&self) -> &Language {
        &self.language
    }

    fn check_rank(&self, cx: &ItemCtx<'_>) -> SystemResult<()> {
        rank_limit::check(cx)
    }

    fn declare(&self, cx: &ItemCtx<'_>, declaration: &Declaration) -> SystemResult<Meaning> {
        Ok(match declaration {
            Declaration::Atom { .. } => Arc::new(()),
            Declaration::Alias { body: ty, .. } | Declaration::Assume { ty, .. } => {
                Arc::new(written::lower(cx, ty)?)
            }
            Declaration::Def { ty, term, .. } => {
                // An abbreviation is sound whatever its written type says: each use is checked again.
                if let Some(ty) = ty {
                    self.check(cx, term, ty)?.into_iter().for_each(|error| cx.report(error));
                }
                Arc::new(untyped::lower(term, &defs(cx))?)
            }
        })
    }

    fn solve(&self, cx: &ItemCtx<'_>, query: &Query) -> SystemResult<Solution> {
        self.in_context(cx, |context| queries::solve(cx, context, query))
    }

    fn judge(
        &self,
        cx: &ItemCtx<'_>,
        query: &Query,
        answer: &AnswerForm,
        _: Span,
    ) -> SystemResult<Option<Diagnostic>> {
        self.in_context(cx, |context| queries::judge(cx, context, query, answer))
    }

    fn check(
        &self,
        cx: &ItemCtx<'_>,
        term: &ast::Term,
        ty: &ast::Type,
    ) -> SystemResult<Option<Diagnostic>> {
        self.in_context(cx, |context| goals::check(cx, context, term, ty))
    }

    fn fill(&self, cx: &ItemCtx<'_>, term: &ast::Term, ty: &ast::Type) -> SystemResult<Filling> {
        self.in_context(cx, |context| goals::fill(cx, context, term, ty))
    }

    fn hole(&self, cx: &ItemCtx<'_>, goal: Goal<'_>, hole: Option<Span>) -> SystemResult<Vec<Row>> {
        self.in_context(cx, |context| goals::rows(cx, context, goal, hole))
    }

    fn choices(
        &self,
        cx: &ItemCtx<'_>,
        goal: Goal<'_>,
        hole: Option<Span>,
    ) -> SystemResult<Choices> {
        self.in_context(cx, |context| goals::choices(cx, context, goal, hole))
    }

    fn reasons(&self, cx: &ItemCtx<'_>, query: &Query) -> SystemResult<Vec<Block>> {
        self.in_context(cx, |context| describe::reasons(cx, context, self.mode, query))
    }

    fn describe(&self, cx: &ItemCtx<'_>, focus: &Focus<'_>) -> SystemResult<Vec<Block>> {
        self.in_context(cx, |context| describe::part(cx, context, self.mode, focus))
    }

    fn rewrites(&self, cx: &ItemCtx<'_>, focus: &Focus<'_>) -> SystemResult<Vec<Rewrite>> {
        match self.mode {
            Mode::Subtyping => describe::normalisations(cx, focus),
            Mode::Plain => Ok(Vec::new()),
        }
    }

    fn derive(
        &self,
        cx: &ItemCtx<'_>,
        query: &Query,
        answer: Option<&AnswerForm>,
    ) -> SystemResult<Option<Derivation>> {
        self.in_context(cx, |context| queries::derive(cx, context, query, answer))
    }
}
