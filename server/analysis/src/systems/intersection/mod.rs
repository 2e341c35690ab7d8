//! The systems `intersection`, `intersection_plain` and `bcd`.

mod algorithm;
pub(super) mod derivation;
mod describe;
mod goals;
mod queries;
mod rank_limit;
pub(super) mod reasons;
mod typings;

use std::sync::Arc;

use itype_calculi::intersection::{Context, Mode, Terms};
use itype_calculi::lambda::{Annotation, Term};
use itype_calculi::written::Type;
use itype_calculi::{Flow, Name};
use itype_syntax::Span;
use itype_syntax::ast::{self, AnswerForm, Declaration, Part, Query};
use rustc_hash::FxHashSet;

use self::derivation::IntersectionRules;
use super::derivation::{Derivations, MAX_SHOWN_BYTES};
use super::lower::{self, Marked};
use super::{atom_selection, known_types, premise_selection};
use crate::item::has_holes;
use crate::system::{
    Choices, EachTerm, Evidence, Filling, Focus, Goal, ItemCtx, Meaning, Rewrite, Row, Solution,
    System, SystemResult, Value, first_error,
};
use crate::{Block, Diagnostic, Model, Namespace};

pub(super) struct Intersection {
    mode: Mode,
}

pub(super) static WITH_SUBTYPING: Intersection = Intersection { mode: Mode::Subtyping };
pub(super) static PLAIN: Intersection = Intersection { mode: Mode::Plain };
pub(super) static BCD: Intersection = Intersection { mode: Mode::Bcd };

impl Intersection {
    /// Runs `work` with the atoms and the assumptions in scope.
    fn in_context<T>(
        &self,
        cx: &ItemCtx<'_>,
        work: impl FnOnce(&mut Context<'_>) -> SystemResult<T>,
    ) -> SystemResult<T> {
        self.in_context_of(cx, None, work)
    }

    /// The same. If `work` is about nothing but some `parts`, it gets only the atoms that they need.
    fn in_context_of<T>(
        &self,
        cx: &ItemCtx<'_>,
        parts: Option<&[Part<'_>]>,
        work: impl FnOnce(&mut Context<'_>) -> SystemResult<T>,
    ) -> SystemResult<T> {
        let assumptions = few_assumptions(cx)?.map_or_else(|| cx.assumed_types(), Arc::new);
        let order = match parts {
            Some(parts) => atom_selection::order_for(cx, &assumptions, || lowered(cx, parts))?,
            None => cx.atom_order(),
        };
        let context = Context::new(self.mode, &order, &assumptions, cx.budget);
        work(&mut context.seeking(cx.scope.intersection.terms))
    }

    /// Whether the written types of the `def`s in `term` are enough to give it the type.
    fn follows_from_known_types(
        &self,
        cx: &ItemCtx<'_>,
        term: &ast::Term,
        ty: &ast::Type,
    ) -> SystemResult<bool> {
        // Only unfolding can tell whether there is a λ.
        if cx.scope.intersection.terms != Terms::Lambda || !known_types::may_help(cx) {
            return Ok(false);
        }
        let ty = lower::ty(cx, ty)?;
        known_types::confirm(
            cx,
            term,
            |_| true,
            |term, assumptions| {
                let order = cx.atom_order();
                Context::new(self.mode, &order, &assumptions, cx.budget).has_type(term, &ty)
            },
        )
    }
}

fn lowered(cx: &ItemCtx<'_>, parts: &[Part<'_>]) -> SystemResult<(Vec<Term>, Vec<Type>)> {
    let (mut terms, mut types) = (Vec::new(), Vec::new());
    for part in parts {
        match part {
            Part::Term(term) => terms.push(lower::term(cx, term, &defs(cx))?),
            Part::Type(ty) => types.push(lower::ty(cx, ty)?),
            Part::Kind(_) => {}
        }
    }
    Ok((terms, types))
}

/// Out of many assumptions, those that the item can use, where that is easy to tell.
fn few_assumptions(cx: &ItemCtx<'_>) -> SystemResult<Option<Vec<(Name, Type)>>> {
    if !cx.has_many_assumptions() || has_holes(cx.item) {
        return Ok(None);
    }
    let mut assumptions = Vec::new();
    for part in cx.item.parts() {
        if let Part::Term(term) = part {
            assumptions
                .extend(premise_selection::for_term(cx, &lower::term(cx, term, &defs(cx))?)?);
        }
    }
    if let Some(Query::Goal(_, ty) | Query::Count(ty)) =
        cx.item.question().map(|question| question.asked())
    {
        assumptions.extend(
            premise_selection::for_goal(cx, &lower::ty(cx, ty)?, Meaning::as_assumption)?
                .into_iter()
                .flatten(),
        );
    }
    let mut seen = FxHashSet::default();
    assumptions.retain(|(name, _)| seen.insert(name.clone()));
    Ok(Some(assumptions))
}

fn defs(cx: &ItemCtx<'_>) -> impl Fn(&Name) -> Option<Term> {
    |name| cx.meaning(Namespace::Term, name)?.as_def().cloned()
}

fn marked(cx: &ItemCtx<'_>, term: &ast::Term) -> SystemResult<Marked> {
    Marked::new(cx, term, &defs(cx))
}

impl System for Intersection {
    fn check_rank(&self, cx: &ItemCtx<'_>) -> SystemResult<()> {
        rank_limit::check(cx, self.mode)
    }

    fn declare(&self, cx: &ItemCtx<'_>, declaration: &Declaration) -> SystemResult<Meaning> {
        Ok(match declaration {
            Declaration::Atom { .. } => Meaning::Atom,
            Declaration::Alias { body, .. } => Meaning::Alias(lower::ty(cx, body)?),
            Declaration::Assume { ty, .. } => Meaning::Assumption(lower::ty(cx, ty)?),
            Declaration::Def { ty, term, .. } => {
                // An abbreviation is sound whatever its written type says: each use is checked again.
                let mut scheme = None;
                if let Some(ty) = ty {
                    match self.check(cx, term, ty)? {
                        Some(error) => cx.report(error),
                        None => scheme = Some(lower::ty(cx, ty)?.into()),
                    }
                }
                Meaning::Def { term: lower::term(cx, term, &defs(cx))?, scheme }
            }
        })
    }

    fn annotation(&self, cx: &ItemCtx<'_>, ty: &ast::Type) -> SystemResult<Annotation> {
        Ok(Annotation::Written(lower::ty(cx, ty)?))
    }

    fn solve(&self, cx: &ItemCtx<'_>, query: &Query) -> SystemResult<Solution> {
        if let Query::Check(term, ty) = query
            && self.follows_from_known_types(cx, term, ty)?
        {
            return Ok(Value::yes_or_no(true).into());
        }
        let mut parts = Vec::new();
        query.each_part(&mut |part| parts.push(part));
        let is_about_its_parts = matches!(
            query,
            Query::Subtype(..)
                | Query::Equiv(..)
                | Query::Check(..)
                | Query::Goal(..)
                | Query::Count(_)
        );
        let parts = is_about_its_parts.then_some(&parts[..]);
        self.in_context_of(cx, parts, |context| queries::solve(cx, context, query))
    }

    fn judge(
        &self,
        cx: &ItemCtx<'_>,
        query: &Query,
        answer: &AnswerForm,
        span: Span,
    ) -> SystemResult<Option<Diagnostic>> {
        self.in_context(cx, |context| match query {
            Query::Infer(_) | Query::Principal(_) => {
                typings::judge(cx, context, query, answer, span)
            }
            _ => queries::judge(cx, context, query, answer),
        })
    }

    fn check(
        &self,
        cx: &ItemCtx<'_>,
        term: &ast::Term,
        ty: &ast::Type,
    ) -> SystemResult<Option<Diagnostic>> {
        if self.follows_from_known_types(cx, term, ty)? {
            return Ok(None);
        }
        let parts = [Part::Term(term), Part::Type(ty)];
        self.in_context_of(cx, Some(&parts), |context| goals::check(cx, context, term, ty))
    }

    fn fill(&self, cx: &ItemCtx<'_>, term: &ast::Term, ty: &ast::Type) -> SystemResult<Filling> {
        self.in_context(cx, |context| goals::fill(cx, context, term, ty))
    }

    fn list(&self, cx: &ItemCtx<'_>, goal: Goal<'_>, each: EachTerm<'_>) -> SystemResult<Flow> {
        self.in_context(cx, |context| goals::list(cx, context, goal, each))
    }

    fn check_all(
        &self,
        cx: &ItemCtx<'_>,
        terms: &[ast::Term],
        ty: &ast::Type,
    ) -> SystemResult<Option<(usize, Diagnostic)>> {
        self.in_context(cx, |context| {
            first_error(terms, |term| goals::check(cx, context, term, ty))
        })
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

    fn model(
        &self,
        cx: &ItemCtx<'_>,
        query: &Query,
        answer: Option<&AnswerForm>,
    ) -> SystemResult<Option<Model>> {
        let (Query::Goal(_, ty), None | Some(AnswerForm::Verdict(_))) = (query, answer) else {
            return Ok(None);
        };
        let refutation =
            self.in_context(cx, |context| Ok(goals::refutation(cx, context, &lower::ty(cx, ty)?)))?;
        Ok(refutation.and_then(|it| Model::new(&super::countermodel::smallest(cx, &it))))
    }

    fn reasons(&self, cx: &ItemCtx<'_>, query: &Query) -> SystemResult<Vec<Block>> {
        self.in_context(cx, |context| describe::reasons(cx, context, self.mode, query))
    }

    fn trace(&self, cx: &ItemCtx<'_>, goal: &ast::Type) -> SystemResult<Vec<Block>> {
        self.in_context(cx, |context| algorithm::trace(context, &lower::ty(cx, goal)?))
    }

    fn inhabitant_with_pairs(&self, cx: &ItemCtx<'_>, ty: &ast::Type) -> Option<Term> {
        goals::inhabitant_with_pairs(cx, &lower::ty(cx, ty).ok()?)
    }

    fn describe(&self, cx: &ItemCtx<'_>, focus: &Focus<'_>) -> SystemResult<Vec<Block>> {
        self.in_context(cx, |context| describe::part(cx, context, self.mode, focus))
    }

    fn rewrites(&self, cx: &ItemCtx<'_>, focus: &Focus<'_>) -> SystemResult<Vec<Rewrite>> {
        match self.mode {
            Mode::Subtyping | Mode::Bcd => describe::normalisations(cx, focus),
            Mode::Plain => Ok(Vec::new()),
        }
    }

    fn derivations<'a>(&self, cx: &'a ItemCtx<'a>) -> Option<Box<dyn Derivations + 'a>> {
        Some(Box::new(IntersectionRules { cx, mode: self.mode, order: cx.atom_order() }))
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
        self.in_context(cx, |context| queries::derive(cx, context, query, answer))
    }
}
