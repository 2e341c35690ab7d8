//! The inhabitants of a goal as a stream, with no two βη-equal.
//!
//! Every inhabitant is βη-equal to a long normal one, but not always to only one. With
//! `f : (a -> b) & ((c -> d) -> b)` and `x : a & (c -> d)`, both `f x` and `f (\y. x y)` are long. Where
//! that can happen the terms are remembered, and the smallest of each class is given.

use super::enumerate::Batch;
use super::{SearchProblem, enumerate, stream};
use crate::base::stream::TERMS_FOR_THE_KERNEL;
use crate::intersection::Context;
use crate::intersection::check::{Checker, Constraint};
use crate::intersection::holes::Holes;
use crate::intersection::types::Ty;
use crate::lambda::{Completions, Form, Term, Untyped, without_annotations};
use crate::rewriting::NormalForms;
use crate::written::Type;
use crate::{Budgeted, Consumer, Flow, GaveUp, Name};

/// The most ways to choose conjuncts above the holes of a term.
const MAX_BRANCHES: usize = 1024;

const REFUSED: &str = "the checker refused a term that was listed";
const TOO_MANY_BRANCHES: GaveUp =
    GaveUp::Incomplete("there are too many ways to type the term around its holes");
const UNSETTLED: GaveUp = GaveUp::Incomplete(
    "a hole that is applied, or stands under a redex, may have terms that were not tried",
);

impl Context<'_> {
    /// Hands `each` the long normal inhabitants of `goal`, smallest first and no two βη-equal. The
    /// checker accepts each before it is given, and the kernel replays the first few.
    pub fn list(&mut self, goal: &Type, each: Consumer<'_, Term>) -> Budgeted<Flow> {
        let (budget, ty) = (self.budget(), self.types.intern(goal)?);
        let (mut classes, mut given) = (NormalForms::new(Untyped::new(budget), budget), 0);
        let mut new = Vec::new();
        stream(self, &SearchProblem::of(ty), &mut |cx, Batch { mut terms, may_be_eta_equal }| {
            if may_be_eta_equal {
                new.clear();
                for term in terms {
                    new.extend(classes.insert(term)?.then(|| term.clone()));
                }
                terms = &new;
            }
            let first = terms.len().min(TERMS_FOR_THE_KERNEL.saturating_sub(given) as usize);
            for term in &terms[..first] {
                budget.releasing(|| cx.certify_term(term, goal))?;
            }
            cx.check_together(&terms[first..], ty)?;
            given += terms.len() as u64;
            for term in terms {
                if each(term)?.is_break() {
                    return Ok(Flow::Break(()));
                }
            }
            Ok(Flow::Continue(()))
        })
    }

    /// Has the checker accept closed terms as parts of one, so that it sees a shared subterm once:
    /// `\k. k M1 … Mn` has the type `(T -> … -> T -> o) -> o` just if each `Mi` has `T`.
    fn check_together(&mut self, terms: &[Term], ty: Ty) -> Budgeted<()> {
        let (budget, result) = (self.budget(), self.types.atom(&Name::default())?);
        let takes_all = terms.iter().try_fold(result, |rest, _| self.types.arrow(ty, rest))?;
        let goal = self.types.arrow(takes_all, result)?;
        let tuple = Term::lambda("k", terms.iter().cloned().fold(Term::bound(0), Term::apply));
        if Checker::new(self, &tuple).constraint_for(goal)? != Constraint::Met {
            return Err(budget.report_internal_error(REFUSED));
        }
        Ok(())
    }

    /// The same for the ways to fill the holes of `term`, which have distinct marks. Each is given as
    /// the whole term.
    pub fn list_completions(
        &mut self,
        term: &Term,
        goal: &Type,
        each: Consumer<'_, Term>,
    ) -> Budgeted<Flow> {
        if matches!(term.form(), Form::Hole) {
            return self.list(goal, each);
        }
        let (budget, mut holes) = (self.budget(), Holes::new(self, term, goal)?);
        let (marks, is_exact) =
            (Vec::from_iter(holes.sites.iter().filter_map(|site| site.mark)), holes.is_exact());
        let mut branches = Vec::new();
        while let Some(choices) = holes.next()? {
            if branches.len() == MAX_BRANCHES {
                return Err(TOO_MANY_BRANCHES);
            }
            let problems = (0..marks.len()).map(|hole| holes.problem(&choices, hole));
            branches.push(problems.collect::<Budgeted<Vec<_>>>()?);
        }
        drop(holes);

        let mut completions = Completions::new(term, &marks, branches.len(), budget);
        let (mut classes, mut given) = (NormalForms::new(Untyped::new(budget), budget), 0);
        while let Some(whole) = completions.next(&mut |branch, hole, limit, terms| {
            let Some(problem) = &branches[branch][hole] else {
                // Any typable term will do.
                terms.push(Term::lambda("x", Term::bound(0)));
                return Err(UNSETTLED);
            };
            enumerate(self, problem, limit, terms)
        })? {
            if !budget.releasing(|| self.has_type(&whole, goal))? {
                if is_exact {
                    return Err(budget.report_internal_error(REFUSED));
                }
                continue;
            }
            if !classes.insert(&budget.releasing(|| without_annotations(&whole, budget))?)? {
                continue;
            }
            if given < TERMS_FOR_THE_KERNEL {
                budget.releasing(|| self.certify_term(&whole, goal))?;
            }
            given += 1;
            if each(&whole)?.is_break() {
                return Ok(Flow::Break(()));
            }
        }
        if is_exact { Ok(Flow::Continue(())) } else { Err(UNSETTLED) }
    }
}
