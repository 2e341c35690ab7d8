//! Goals and their holes.

use itype_calculi::inference::{Scheme, Searched};
use itype_calculi::lambda::{Form, Term};
use itype_calculi::{Budgeted, Flow};
use itype_syntax::Span;
use itype_syntax::ast;

use super::context::InferCtx;
use super::{errors, schemes};
use crate::system::{Choices, EachTerm, Filling, Goal, Meaning, Row, Solution, SystemResult};
use crate::systems::lower::{self, Marked};
use crate::systems::{inhabitation, premise_selection};

impl InferCtx<'_> {
    /// Searches with the assumptions that may help, and with the `def`s that `term` names.
    fn search(&self, term: &Term, goal: &Scheme) -> SystemResult<Searched> {
        if self.cx.has_many_assumptions()
            && matches!(term.form(), Form::Hole)
            && goal.constraints.is_empty()
            && let Some(few) =
                premise_selection::for_goal(self.cx, &goal.body, Meaning::as_scheme_assumption)?
        {
            return Ok(self.under(&few, |context| context.search(term, goal))?);
        }
        let assumed = self.cx.assumed_schemes();
        let mut assumptions = self.named_in(term)?;
        assumptions.retain(|(name, _)| self.unfolded(name).is_some());
        self.cx.budget.spend(assumed.len())?;
        assumptions.splice(0..0, assumed.iter().cloned());
        Ok(self.under(&assumptions, |context| context.search(term, goal))?)
    }

    pub(super) fn inhabit(&self, goal: &ast::Type) -> SystemResult<Solution> {
        let scheme = schemes::lower(self.cx, goal)?;
        let Searched { filling, grounded } = self.search(&Marked::hole(goal.span).term, &scheme)?;
        if let Some(filling) = filling {
            return Ok(lower::term_as_answer(self.cx, &filling.term).into());
        }
        // The search may have seen only some of the assumptions, and a refutation must cover them all.
        let is_certified = self.cx.assumption_count() <= inhabitation::MAX_CERTIFIED_ASSUMPTIONS
            && self.under(&self.cx.assumed_schemes(), |it| {
                it.certify_empty(&scheme, grounded.as_ref())
            })?;
        let notes = match grounded {
            Some(problem) => inhabitation::why_empty(
                self.cx,
                &mut problem.context(self.cx.budget),
                problem.goal(),
            ),
            None => vec![errors::CONTRADICTORY.into()],
        };
        Ok(Solution::empty(notes, is_certified))
    }

    pub(super) fn fill(&self, term: &ast::Term, goal: &ast::Type) -> SystemResult<Filling> {
        let marked = self.marked(term)?;
        Ok(match self.search(&marked.term, &schemes::lower(self.cx, goal)?)? {
            Searched { filling: Some(mut filling), .. } => {
                filling.term = self.without_defs(&filling.term)?;
                inhabitation::filled(self.cx, &marked, &filling)
            }
            Searched { grounded: Some(grounded), .. } => {
                let mut context = grounded.context(self.cx.budget);
                inhabitation::unfillable(
                    self.cx,
                    &mut context,
                    &marked,
                    &grounded.term,
                    grounded.goal(),
                )
            }
            Searched { .. } => Filling::Impossible(None, vec![errors::CONTRADICTORY.into()]),
        })
    }

    pub(super) fn list(&self, goal: Goal<'_>, each: EachTerm<'_>) -> SystemResult<Flow> {
        let (cx, scheme) = (self.cx, schemes::lower(self.cx, goal.ty)?);
        let term = inhabitation::so_far(cx, goal, &|name| self.unfolded(name))?;
        let mut each = |term: &Term| each(lower::term_as_answer(cx, term));
        Ok(self.under(&cx.assumed_schemes(), |it| it.list(&term, &scheme, &mut each))?)
    }

    fn without_defs(&self, term: &Term) -> Budgeted<Term> {
        term.replace_leaves(self.cx.budget, &mut |leaf| match leaf.form() {
            Form::Free(name) => self.unfolded(name),
            _ => None,
        })
    }

    pub(super) fn rows(&self, goal: Goal<'_>, hole: Option<Span>) -> SystemResult<Vec<Row>> {
        let scheme = schemes::lower(self.cx, goal.ty)?;
        let Some((term, hole)) = goal.term.zip(hole) else {
            return Ok(vec![Row { context: Vec::new(), needed: scheme.to_string() }]);
        };
        let marked = self.marked(term)?;
        let Ok(elaboration) =
            self.about(&marked.term, |it| it.elaborate(&marked.term, &scheme.into()))?
        else {
            return Ok(Vec::new());
        };
        let (mark, mut rows) = (marked.at(hole), Vec::new());
        for (position, typed) in
            elaboration.typings.iter().enumerate().filter(|(_, it)| it.term.mark() == mark)
        {
            let scope = elaboration.scope(position);
            self.cx.budget.spend(10 * scope.len() + rows.len())?;
            let context = scope.into_iter().map(|(name, scheme)| format!("{name} : {scheme}"));
            let row = Row { context: context.collect(), needed: typed.needed.to_string() };
            if !rows.contains(&row) {
                rows.push(row);
            }
        }
        Ok(rows)
    }

    pub(super) fn choices(&self, goal: Goal<'_>, hole: Option<Span>) -> SystemResult<Choices> {
        let Some((marked, mark)) =
            inhabitation::focus(self.cx, goal, hole, &|name| self.abbreviation(name))?
        else {
            return Ok(Choices::default());
        };
        let Searched { filling: Some(_), grounded: Some(grounded) } =
            self.search(&marked.term, &schemes::lower(self.cx, goal.ty)?)?
        else {
            return Ok(Choices::default());
        };
        let (mut context, hole) =
            (grounded.context(self.cx.budget), hole.and(goal.term).map(|_| mark));
        let choices = inhabitation::choices(
            self.cx,
            &mut context,
            &marked,
            &grounded.term,
            hole,
            grounded.goal(),
        )?;
        // The search knows of one number, and of some instances of each scheme.
        let has_number = |term: &String| term.split([' ', '(', ')']).any(|word| word == "0");
        let are_all =
            choices.are_all && !grounded.has_instances && !choices.terms.iter().any(has_number);
        Ok(Choices { are_all, ..choices })
    }
}
