//! Goals and their holes.

use std::sync::Arc;

use itype_calculi::explicit::{
    self as core, CertifiedCompletion, Checker, Completion, Emptiness, Expr, Global, Ty,
    alternatives, complete_and_certify,
};
use itype_calculi::simple::KripkeModel;
use itype_syntax::Span;
use itype_syntax::ast::{Term, Type};

use super::{CheckCtx, Dialect, blame_the_answer};
use crate::Diagnostic;
use crate::prose::listed;
use crate::system::{Choices, Filling, Goal, Note, Row, Solution, Step, SystemResult, Value};
use crate::systems::inhabitation::{MAX_CERTIFIED_ASSUMPTIONS, MAX_TERMS, optional};
use crate::systems::premise_selection;

/// How many truth values of a countermodel are told.
const MAX_TRUTHS: usize = 12;
/// A longer model is left out of a note.
const MAX_MODEL_BYTES: usize = 400;
const STEPS_FOR_ALTERNATIVES: u64 = 300_000;

impl<D: Dialect> CheckCtx<'_, D> {
    pub(super) fn check_answer(
        &mut self,
        term: &Term,
        ty: &Type,
    ) -> SystemResult<Option<Diagnostic>> {
        let ty = self.ty(ty)?;
        let term = match blame_the_answer(self.term(term))? {
            Ok(term) => term,
            Err(error) => return Ok(Some(error)),
        };
        let checked = self.calculus.check(&term, ty);
        Ok(self.diagnosed(checked)?.err())
    }

    /// The written term, or with none one hole.
    pub(super) fn attempt(&mut self, term: Option<&Term>) -> SystemResult<core::Term> {
        term.map_or_else(|| Ok(core::Term::new(Expr::Hole, None)), |term| self.term(term))
    }

    /// The assumptions that the search gets. Out of many, those are the ones that can be of use.
    fn premises(&mut self, term: &core::Term, ty: Ty) -> SystemResult<Arc<Vec<Arc<Global>>>> {
        if !self.cx.has_many_assumptions() {
            return Ok(self.cx.assumed_globals());
        }
        let goal = self.store().export(ty)?;
        Ok(premise_selection::for_explicit_goal(self.cx, term, &goal)?.into())
    }

    pub(super) fn complete(
        &mut self,
        term: Option<&Term>,
        ty: Ty,
    ) -> SystemResult<CertifiedCompletion> {
        let term = self.attempt(term)?;
        self.complete_lowered(&term, ty)
    }

    fn complete_lowered(&mut self, term: &core::Term, ty: Ty) -> SystemResult<CertifiedCompletion> {
        let assumptions = self.premises(term, ty)?;
        let completion = complete_and_certify(&mut self.calculus, &assumptions, term, ty);
        Ok(self.diagnosed(completion)??)
    }

    pub(super) fn inhabit(&mut self, ty: &Type) -> SystemResult<Solution> {
        let (ty, max_bytes) = (self.ty(ty)?, self.cx.max_answer_bytes());
        let CertifiedCompletion { completion, is_certified, model, .. } =
            self.complete(None, ty)?;
        Ok(match completion {
            Completion::Found(term, _) => {
                let whole = self.store().unfold(&term)?;
                let value = Value::printed(whole.print(max_bytes), whole.size());
                // A context before `|-` may hide an alias that an assumption names.
                let folded = term.print(max_bytes).filter(|_| !self.cx.has_local_atoms());
                let folded = folded.filter(|it| !matches!(&value, Value::Text(text) if text == it));
                Solution { folded, ..value.into() }
            }
            Completion::Empty(_, emptiness) => {
                let is_certified = is_certified && self.covers_all_assumptions(ty)?;
                Solution::empty(self.why_no_term(&emptiness, model.as_ref())?, is_certified)
            }
        })
    }

    /// The search may have seen only some of the assumptions, and a refutation must cover them all.
    fn covers_all_assumptions(&mut self, ty: Ty) -> SystemResult<bool> {
        let (cx, hole) = (self.cx, self.attempt(None)?);
        if !cx.has_many_assumptions() || cx.assumption_count() > MAX_CERTIFIED_ASSUMPTIONS {
            return Ok(!cx.has_many_assumptions());
        }
        let again =
            || Ok(complete_and_certify(&mut self.calculus, &cx.assumed_globals(), &hole, ty));
        match optional(cx, again).and_then(Result::ok) {
            Some(CertifiedCompletion { completion: Completion::Found(..), .. }) => {
                Err(cx.internal_error("an assumption that was left out is of use"))
            }
            again => Ok(again.is_some_and(|it| it.is_certified)),
        }
    }

    pub(super) fn fill(&mut self, term: &Term, ty: &Type) -> SystemResult<Filling> {
        let (ty, max_bytes) = (self.ty(ty)?, self.cx.max_answer_bytes());
        let CertifiedCompletion { completion, model, .. } = self.complete(Some(term), ty)?;
        let (whole, fillings) = match completion {
            Completion::Found(whole, fillings) => (self.store().unfold(&whole)?, fillings),
            Completion::Empty(mark, emptiness) => {
                let hole = mark.map(|_| self.lowering.span(mark));
                return Ok(Filling::Impossible(
                    hole,
                    self.why_no_term(&emptiness, model.as_ref())?,
                ));
            }
        };
        let mut holes = Vec::new();
        for core::Filling { mark, scope, term } in fillings {
            let text = self.store().print_term(&scope, &term, max_bytes)?;
            holes.extend(text.map(|text| (self.lowering.span(mark), text)));
        }
        Ok(Filling::Filled(Value::printed(whole.print(max_bytes), whole.size()), holes))
    }

    fn why_no_term(
        &mut self,
        emptiness: &Emptiness,
        model: Option<&KripkeModel>,
    ) -> SystemResult<Vec<Note>> {
        let Some(model) = model else { return self.why_empty(emptiness) };
        let named = match model.print(MAX_MODEL_BYTES) {
            Some(text) => format!("the Kripke model `{text}`"),
            None => format!("a Kripke model of {} worlds", model.worlds().len()),
        };
        Ok(Note::list([
            format!("read as a formula, the type fails at the root of {named}, where all that is assumed holds; no term has such a type"),
            "each world lists what holds in it, and then the worlds above it; a quantifier ranges over the sets of worlds that are closed upwards".to_owned(),
        ]))
    }

    pub(super) fn why_empty(&mut self, emptiness: &Emptiness) -> SystemResult<Vec<Note>> {
        let Emptiness::Countermodel(truths) = emptiness else {
            return Ok(vec![
                "every way to build a term fails, or needs such a term already".into(),
            ]);
        };
        if truths.is_empty() {
            let note = "read as a formula, the type fails in a model of all that is assumed; no term has such a type";
            return Ok(vec![note.into()]);
        }
        let variables: Vec<Ty> = truths.iter().map(|&(variable, _)| variable).collect();
        let names = self.store().show_all(&variables[..variables.len().min(MAX_TRUTHS)])?;
        let those = |value: bool| {
            let names: Vec<&String> = names
                .iter()
                .zip(truths)
                .filter(|(_, truth)| truth.1 == value)
                .map(|(name, _)| name)
                .collect();
            (!names.is_empty()).then(|| format!("{} {value}", listed(names, "and")))
        };
        let reading =
            [true, false].into_iter().filter_map(those).collect::<Vec<String>>().join(", and ");
        Ok(vec![format!(
            "read as a formula with {reading}, the type is false although all that is assumed is true; no term has such a type"
        ).into()])
    }

    pub(super) fn rows(&mut self, goal: Goal<'_>, hole: Option<Span>) -> SystemResult<Vec<Row>> {
        let (ty, term) = (self.ty(goal.ty)?, self.attempt(goal.term.filter(|_| hole.is_some()))?);
        // The holes before a fault have been met all the same.
        let checked = self.calculus.check(&term, ty);
        self.diagnosed(checked).map(drop)?;
        let mut rows = Vec::new();
        for visit in std::mem::take(&mut self.calculus.notes().holes) {
            if hole.is_none_or(|hole| hole == self.lowering.span(visit.mark)) {
                let (context, mut needed) =
                    self.store().show_in(&visit.scope, None, visit.expected.as_slice())?;
                rows.push(Row { context, needed: needed.pop().unwrap_or_else(|| "?".to_owned()) });
            }
        }
        rows.dedup();
        Ok(rows)
    }

    pub(super) fn choices(&mut self, goal: Goal<'_>, hole: Option<Span>) -> SystemResult<Choices> {
        let (ty, max_bytes) = (self.ty(goal.ty)?, self.cx.max_answer_bytes());
        let so_far = self.attempt(goal.term.filter(|_| hole.is_some()))?;
        let Completion::Found(_, fillings) = self.complete_lowered(&so_far, ty)?.completion else {
            return Ok(Choices { are_all: true, ..Choices::default() });
        };
        let is_here = |filling: &&core::Filling| {
            hole.is_none_or(|hole| hole == self.lowering.span(filling.mark))
        };
        let Some(core::Filling { mark, scope, term }) = fillings.iter().find(is_here) else {
            return Ok(Choices::default());
        };
        let assumptions = self.premises(&so_far, ty)?;
        let limits = (MAX_TERMS, STEPS_FOR_ALTERNATIVES);
        let found = alternatives(
            &mut self.calculus,
            &assumptions,
            (&so_far, ty),
            (*mark, &fillings),
            limits,
        );
        let (mut terms, are_all) = self.diagnosed(found)??;
        if terms.is_empty() {
            terms.push(term.clone());
        }
        let mut choices = Choices::default();
        for term in &terms {
            choices.terms.extend(self.store().print_term(scope, term, max_bytes)?);
        }
        for step in [term]
            .into_iter()
            .chain(&terms)
            .map(core::Term::first_step)
            .filter(core::Term::has_holes)
        {
            let text = self.store().print_term(scope, &step, max_bytes)?;
            let text = text.filter(|text| choices.steps.iter().all(|it| it.term != *text));
            choices.steps.extend(text.map(|term| Step { term, head: None }));
        }
        choices.are_all =
            are_all && choices.terms.len() == terms.len() && !self.cx.has_many_assumptions();
        Ok(choices)
    }
}
