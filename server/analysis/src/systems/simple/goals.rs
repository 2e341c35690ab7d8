//! Goals and their holes.

use itype_calculi::lambda::{Form, Term};
use itype_calculi::simple::{self, Ground, Inhabitation, Scheme, erase};
use itype_calculi::{Budgeted, Flow, Mark, Name};
use itype_syntax::Span;
use itype_syntax::ast;
use rustc_hash::{FxHashMap, FxHashSet};

use super::context::SimpleCtx;
use super::lower;
use crate::system::{Choices, EachTerm, Filling, Goal, Row, Solution, Step, SystemResult};
use crate::systems::countermodel::why_empty;
use crate::systems::inhabitation::{MAX_STEPS, MAX_TERMS, so_far};
use crate::systems::lower::{Marked, term as lower_term, term_as_answer};

impl SimpleCtx<'_> {
    /// The verdict on `scheme` under all the assumptions.
    pub(super) fn decide(&self, scheme: &Scheme) -> Budgeted<Inhabitation> {
        self.under(&self.cx.assumed_simple_schemes(), |it| it.inhabit(scheme))
    }

    pub(super) fn inhabit(&self, ty: &ast::Type) -> SystemResult<Solution> {
        Ok(match self.decide(&lower::scheme(self.cx, ty)?)? {
            Inhabitation::Inhabited(term) => term_as_answer(self.cx, &term).into(),
            Inhabitation::Empty(refutation) => Solution::empty(
                why_empty(self.cx, &refutation),
                refutation.ground != Ground::TruthTables,
            ),
        })
    }

    pub(super) fn fill(&self, term: &ast::Term, ty: &ast::Type) -> SystemResult<Filling> {
        let (cx, marked, scheme) = (self.cx, self.marked(term)?, lower::scheme(self.cx, ty)?);
        Ok(match self.about_holes(&marked.term, |it, term| it.fill(term, &scheme))? {
            simple::Filling::Filled(whole, holes) => {
                let holes = holes.iter().filter_map(|(hole, term)| {
                    Some((marked.span(Some(*hole)), marked.print_at(cx, *hole, term)?))
                });
                Filling::Filled(term_as_answer(cx, &self.without_defs(&whole)?), holes.collect())
            }
            simple::Filling::Impossible(hole, refutation) => {
                let mut notes = refutation.map(|it| why_empty(self.cx, &it)).unwrap_or_default();
                if hole.is_none() {
                    notes.insert(0, "the goal itself is empty".into());
                }
                Filling::Impossible(hole.map(|hole| marked.span(Some(hole))), notes)
            }
        })
    }

    pub(super) fn list(&self, goal: Goal<'_>, each: EachTerm<'_>) -> SystemResult<Flow> {
        let (cx, scheme) = (self.cx, lower::scheme(self.cx, goal.ty)?);
        let term = self.without_defs(&so_far(cx, goal, &|_| None)?)?;
        let mut each = |term: &Term| each(term_as_answer(cx, term));
        Ok(self.under(&cx.assumed_simple_schemes(), |it| it.list(&term, &scheme, &mut each))?)
    }

    pub(super) fn first_equals(
        &self,
        terms: &[&ast::Term],
        ty: &ast::Type,
    ) -> SystemResult<Vec<usize>> {
        let (cx, scheme) = (self.cx, lower::scheme(self.cx, ty)?);
        let terms = terms.iter().map(|term| lower_term(cx, term, &|name| self.unfolded(name)));
        let terms = terms.collect::<SystemResult<Vec<_>>>()?;
        Ok(self.under(&cx.assumed_simple_schemes(), |it| it.first_equals(&terms, &scheme))?)
    }

    /// `term` with each `def` unfolded. Its annotations go, as they may hold it to one of its instances.
    fn without_defs(&self, term: &Term) -> Budgeted<Term> {
        let mut defs = FxHashMap::default();
        for (name, _) in term.free_variables(self.cx.budget)? {
            if let Some(def) = self.unfolded(name) {
                defs.insert(name, erase(&def, self.cx.budget)?);
            }
        }
        term.replace_leaves(self.cx.budget, &mut |leaf| match leaf.form() {
            Form::Free(name) => defs.get(name).cloned(),
            _ => None,
        })
    }

    /// The term so far and the hole that is meant. A goal with no term is one big hole.
    fn focus(&self, goal: Goal<'_>, hole: Option<Span>) -> SystemResult<Option<(Marked, Mark)>> {
        let (marked, hole) = match goal.term.zip(hole) {
            Some((term, hole)) => (self.marked(term)?, hole),
            None => (Marked::hole(goal.ty.span), goal.ty.span),
        };
        Ok(marked.at(hole).map(|mark| (marked, mark)))
    }

    pub(super) fn rows(&self, goal: Goal<'_>, hole: Option<Span>) -> SystemResult<Vec<Row>> {
        let Some((marked, mark)) = self.focus(goal, hole)? else { return Ok(Vec::new()) };
        let scheme = lower::scheme(self.cx, goal.ty)?;
        let holes = self.about(&marked.term, |it, term| it.holes(term, &scheme))?;
        let row = |hole: simple::Hole| {
            let mut variables: Vec<(&Name, &Scheme)> = hole.scope.variables().collect();
            let mut seen = FxHashSet::default();
            variables.retain(|(name, _)| seen.insert(*name));
            let context = variables.iter().rev().map(|(name, scheme)| format!("{name} : {scheme}"));
            Row { context: context.collect(), needed: hole.needed.to_string() }
        };
        Ok(holes.into_iter().flatten().filter(|hole| hole.mark == Some(mark)).map(row).collect())
    }

    pub(super) fn choices(&self, goal: Goal<'_>, hole: Option<Span>) -> SystemResult<Choices> {
        let Some((marked, mark)) = self.focus(goal, hole)? else { return Ok(Choices::default()) };
        let scheme = lower::scheme(self.cx, goal.ty)?;
        let found = self.about_holes(&marked.term, |context, term| {
            context.choices(term, &scheme, mark, MAX_TERMS, MAX_STEPS)
        })?;
        let print = |term: &Term| marked.print_at(self.cx, mark, term);
        let terms: Vec<String> = found.terms.iter().filter_map(print).collect();
        let steps = found.refinements.iter().filter_map(|step| {
            let head = step.head.as_ref().map(|(name, ty)| (name.to_string(), ty.to_string()));
            Some(Step { term: print(&step.term)?, head })
        });
        Ok(Choices {
            are_all: found.are_all && terms.len() == found.terms.len(),
            terms,
            short: found.short.as_ref().and_then(print),
            steps: steps.collect(),
        })
    }
}
