//! Goals and their holes.

use itype_calculi::explicit::{
    self as core, CertifiedCompletion, Checker, Completion, Emptiness, Expr, Ty,
    complete_and_certify,
};
use itype_syntax::Span;
use itype_syntax::ast::{Term, Type};

use super::{CheckCtx, Dialect, blame_the_answer};
use crate::Diagnostic;
use crate::prose::listed;
use crate::system::{Choices, Filling, Goal, Note, Row, Solution, Step, SystemResult, Value};

/// How many truth values of a countermodel are told.
const MAX_TRUTHS: usize = 12;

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
    fn attempt(&mut self, term: Option<&Term>) -> SystemResult<core::Term> {
        term.map_or_else(|| Ok(core::Term::new(Expr::Hole, None)), |term| self.term(term))
    }

    pub(super) fn complete(
        &mut self,
        term: Option<&Term>,
        ty: Ty,
    ) -> SystemResult<CertifiedCompletion> {
        let term = self.attempt(term)?;
        let assumptions = self.cx.assumed_globals();
        let completion = complete_and_certify(&mut self.calculus, &assumptions, &term, ty);
        Ok(self.diagnosed(completion)??)
    }

    pub(super) fn inhabit(&mut self, ty: &Type) -> SystemResult<Solution> {
        let ty = self.ty(ty)?;
        let CertifiedCompletion { completion, is_certified, .. } = self.complete(None, ty)?;
        Ok(match completion {
            Completion::Found(term, _) => {
                Value::printed(term.print(self.cx.max_answer_bytes()), term.size()).into()
            }
            Completion::Empty(_, emptiness) => {
                Solution::empty(self.why_empty(&emptiness)?, is_certified)
            }
        })
    }

    pub(super) fn fill(&mut self, term: &Term, ty: &Type) -> SystemResult<Filling> {
        let (ty, max_bytes) = (self.ty(ty)?, self.cx.max_answer_bytes());
        let (whole, fillings) = match self.complete(Some(term), ty)?.completion {
            Completion::Found(whole, fillings) => (self.store().unfold(&whole)?, fillings),
            Completion::Empty(mark, emptiness) => {
                return Ok(Filling::Impossible(
                    Some(self.lowering.span(mark)),
                    self.why_empty(&emptiness)?,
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

    pub(super) fn why_empty(&mut self, emptiness: &Emptiness) -> SystemResult<Vec<Note>> {
        let Emptiness::Countermodel(truths) = emptiness else {
            return Ok(vec![
                "every way to build a term fails, or needs such a term already".into(),
            ]);
        };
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
        let reading = if reading.is_empty() { reading } else { format!(" with {reading}") };
        Ok(vec![format!(
            "read as a formula{reading}, the type is false although all that is assumed is true; no term has such a type"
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
        let Completion::Found(_, fillings) =
            self.complete(goal.term.filter(|_| hole.is_some()), ty)?.completion
        else {
            return Ok(Choices { are_all: true, ..Choices::default() });
        };
        let is_here = |filling: &&core::Filling| {
            hole.is_none_or(|hole| hole == self.lowering.span(filling.mark))
        };
        let Some(core::Filling { scope, term, .. }) = fillings.iter().find(is_here) else {
            return Ok(Choices::default());
        };
        let step = Some(term.first_step()).filter(core::Term::has_holes);
        let step = step
            .map(|step| self.store().print_term(scope, &step, max_bytes))
            .transpose()?
            .flatten();
        Ok(Choices {
            terms: self.store().print_term(scope, term, max_bytes)?.into_iter().collect(),
            steps: step.into_iter().map(|term| Step { term, head: None }).collect(),
            ..Choices::default()
        })
    }
}
