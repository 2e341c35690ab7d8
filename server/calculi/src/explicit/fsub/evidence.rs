//! Why a subtyping holds, fails or does not end. Each replays the steps that deciding it took.

use super::subtype::Verdict;
use super::{Clash, Fsub, Premise, Problem, Role, Rule};
use crate::explicit::print::{abridged_together, sequent};
use crate::explicit::{
    Binder, Context, Form, Judged, Judgement, Statement, Term, Traversal, Ty, Type,
};
use crate::{Budgeted, Proof, RuleName};

/// How many subgoals of a regress are shown: enough for two turns of Ghelli's.
const SUBGOALS_SHOWN: usize = 9;

/// A chain of premises, each needed by the one before, down to one that no rule concludes.
#[derive(Debug)]
pub struct Refutation {
    /// The premises, each with the rule that asks for it. None if the goal itself has no rule.
    pub path: Vec<(&'static str, Premise)>,
    /// What is wrong with the last.
    pub clash: Clash,
}

/// A subtyping that was reached but not decided. It displays as a judgement.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Subgoal {
    /// The variables that were bound on the way to it, each with its bound.
    pub variables: Vec<(Type, Type)>,
    /// The smaller type.
    pub lower: Type,
    /// The greater type.
    pub upper: Type,
}

impl std::fmt::Display for Subgoal {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let entries = self.variables.iter().flat_map(|(variable, bound)| [variable, bound]);
        let types: Vec<Type> = entries.chain([&self.lower, &self.upper]).cloned().collect();
        let shown = abridged_together(&types);
        let (entries, sides) = shown.split_at(shown.len() - 2);
        let context: Vec<String> = entries.chunks(2).map(|entry| entry.join(" <: ")).collect();
        formatter.write_str(&sequent(&context, sides, "<:"))
    }
}

impl Fsub<'_> {
    /// Why `lower <: upper` fails, once that has been decided.
    pub fn refute(&mut self, mut lower: Ty, mut upper: Ty) -> Budgeted<Option<Refutation>> {
        let mut path = Vec::new();
        while self.recall(lower, upper) == Some(Verdict::Fails) {
            let (rule, premises) = match self.match_rule(lower, upper, 0)? {
                Ok(step) => step,
                Err(clash) => return Ok(Some(Refutation { path, clash })),
            };
            let fails = |it: &Premise| self.recall(it.lower, it.upper) == Some(Verdict::Fails);
            let Some(premise) = premises.into_iter().find(fails) else { break };
            (lower, upper) = (premise.lower, premise.upper);
            path.push((rule.name(), premise));
        }
        Ok(None)
    }

    /// The latest subtyping that went very deep and did not come back, and then its first subgoals,
    /// each a premise of the one before.
    pub fn open_subgoals(&self) -> &[Subgoal] {
        &self.open_subgoals
    }

    pub(super) fn first_subgoals(
        &mut self,
        mut lower: Ty,
        mut upper: Ty,
    ) -> Budgeted<Vec<Subgoal>> {
        let (mut bound, mut variables, mut subgoals) = (Vec::new(), Vec::new(), Vec::new());
        while subgoals.len() < SUBGOALS_SHOWN {
            subgoals.push(Subgoal {
                variables: variables.clone(),
                lower: self.store.export(lower)?,
                upper: self.store.export(upper)?,
            });
            let Ok((_, premises)) = self.match_rule(lower, upper, 0)? else { break };
            let is_open =
                |it: &Premise| matches!(self.recall(it.lower, it.upper), Some(Verdict::Beyond(_)));
            let Some(premise) = premises.into_iter().find(is_open) else { break };
            if let Role::Body(variable) = premise.role
                && !bound.contains(&variable)
            {
                let classifier = self.store.classifier(variable)?.unwrap_or(Ty::TOP);
                variables.push((self.store.export(variable)?, self.store.export(classifier)?));
                bound.push(variable);
            }
            (lower, upper) = (premise.lower, premise.upper);
        }
        Ok(subgoals)
    }

    /// Checks a closed term against a type, and gives the proof.
    pub fn prove(&mut self, term: &Term, ty: Ty) -> Judged<Proof<Judgement, Rule>, Problem> {
        Ok(self.proving(|this| this.check_closed(term, ty))?.1)
    }

    /// The proof of `lower <: upper` for closed types, if that holds.
    pub fn prove_subtype(
        &mut self,
        lower: Ty,
        upper: Ty,
    ) -> Budgeted<Option<Proof<Judgement, Rule>>> {
        if !self.is_subtype(lower, upper)? {
            return Ok(None);
        }
        Ok(Some(self.proving(|this| this.cite_subtype(lower, upper))?.1))
    }

    /// The judgement `lower <: upper` under the type variables of `context`, if that holds. It is a
    /// line of a proof that the kernel has replayed.
    pub fn certified_subtyping(
        &mut self,
        context: &Context,
        lower: &Type,
        upper: &Type,
    ) -> Budgeted<Option<Judgement>> {
        let budget = self.store.budget;
        let mut quantified = |ty: &Type| {
            budget.spend(4 * context.types.len())?;
            self.store.import(&context.types.iter().rfold(ty.clone(), |body, (name, bound)| {
                Form::Binder(Binder::Forall, name.clone(), bound.clone(), body).into()
            }))
        };
        let (lower, upper) = (quantified(lower)?, quantified(upper)?);
        let Some(proof) = self.prove_subtype(lower, upper)? else { return Ok(None) };
        if proof.replay(&mut self.kernel())?.is_err() {
            return Err(budget.report_internal_error("the kernel refused a side condition"));
        }
        // The last premise of SA-All compares the bodies.
        let mut bodies = std::iter::successors(proof.lines().last(), |line| {
            Some(&proof[*line.premises.last()?])
        });
        Ok(bodies.nth(context.types.len()).map(|line| line.conclusion.clone()))
    }

    /// The proof of what a closed type exposes to.
    pub fn prove_exposure(&mut self, ty: Ty) -> Budgeted<Proof<Judgement, Rule>> {
        Ok(self.proving(|this| this.cite_exposure(ty))?.1)
    }

    /// Writes the premise `lower <: upper`, which is known to hold, if a proof is wanted.
    pub(super) fn cite_subtype(&mut self, lower: Ty, upper: Ty) -> Budgeted<()> {
        self.cite(|this| this.write_subtyping(lower, upper))
    }

    /// The same where the book has a side condition; see [`Rule::SideCondition`].
    pub(super) fn cite_side_condition(&mut self, lower: Ty, upper: Ty) -> Budgeted<()> {
        self.cite(|this| {
            let start = this.checkpoint();
            this.write_subtyping(lower, upper)?;
            this.conclude(start, Rule::SideCondition, Statement::Subtyping(lower, upper))
        })
    }

    /// Writes the premise `ty ⇑ T`, if a proof is wanted.
    pub(super) fn cite_exposure(&mut self, ty: Ty) -> Budgeted<()> {
        self.cite(|this| this.write_exposure(ty))
    }

    /// Runs `write` if a proof is wanted. Its lines are about types, and list no term variable.
    fn cite(&mut self, write: impl FnOnce(&mut Self) -> Budgeted<()>) -> Budgeted<()> {
        if !self.is_proving() {
            return Ok(());
        }
        let terms = std::mem::take(&mut self.scope.terms);
        let written = write(self);
        self.scope.terms = terms;
        written
    }

    fn write_subtyping(&mut self, lower: Ty, upper: Ty) -> Budgeted<()> {
        let (budget, start) = (self.store.budget, self.checkpoint());
        if let Some(proof) = &mut self.proof
            && proof.cite_known_subtyping(&self.scope, (lower, upper), budget)?
        {
            return Ok(());
        }
        let statement = Statement::Subtyping(lower, upper);
        // Lemma 28.3.1 spares the reader a walk through what an alias stands for.
        if lower == upper && matches!(self.store.form(lower), Form::Alias(_) | Form::Apply(..)) {
            return self.conclude(start, Rule::SRefl, statement);
        }
        let Ok((rule, premises)) = self.match_rule(lower, upper, self.scope.next_level())? else {
            return Err(
                budget.report_internal_error("no rule concludes a subtyping that was accepted")
            );
        };
        for premise in premises {
            let outer = self.scope.types.len();
            if let Role::Body(variable) = premise.role {
                self.scope.types.push(variable);
            }
            let written = budget.descend(|| self.write_subtyping(premise.lower, premise.upper));
            self.scope.types.truncate(outer);
            written?;
        }
        self.conclude(start, rule, statement)
    }

    fn write_exposure(&mut self, ty: Ty) -> Budgeted<()> {
        let (start, exposed) = (self.checkpoint(), self.expose(ty)?);
        let rule = match self.promote(ty)? {
            Some(bound) => {
                self.store.budget.descend(|| self.write_exposure(bound))?;
                Rule::XaPromote
            }
            None => Rule::XaOther,
        };
        self.conclude(start, rule, Statement::Exposure(ty, exposed))
    }
}
