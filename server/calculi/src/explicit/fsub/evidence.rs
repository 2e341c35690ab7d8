//! Why a subtyping holds, fails or does not end. Each replays the steps that deciding it took.

use super::subtype::Verdict;
use super::{Clash, Fsub, Premise, Role};
use crate::explicit::{Form, Scope, Ty};
use crate::{Budgeted, Derivation, GaveUp};

/// How many subgoals of a regress are shown: enough for two turns of Ghelli's.
const SUBGOALS_SHOWN: usize = 9;

/// A chain of premises, each needed by the one before, down to one that no rule concludes.
pub struct Refutation {
    /// The premises, each with the rule that asks for it. None if the goal itself has no rule.
    pub path: Vec<(&'static str, Premise)>,
    /// What is wrong with the last.
    pub clash: Clash,
}

impl Fsub<'_> {
    /// Why `lower <: upper` fails, once that has been decided.
    pub fn refute(&mut self, mut lower: Ty, mut upper: Ty) -> Budgeted<Option<Refutation>> {
        let mut path = Vec::new();
        while self.recall(lower, upper) == Some(Verdict::Fails) {
            let (rule, premises) = match self.step(lower, upper)? {
                Ok(step) => step,
                Err(clash) => return Ok(Some(Refutation { path, clash })),
            };
            let fails = |it: &Premise| self.recall(it.lower, it.upper) == Some(Verdict::Fails);
            let Some(premise) = premises.into_iter().find(fails) else { break };
            (lower, upper) = (premise.lower, premise.upper);
            path.push((rule, premise));
        }
        Ok(None)
    }

    /// The goal and its first undecided subgoals, as judgements.
    pub(super) fn first_subgoals(&mut self, mut lower: Ty, mut upper: Ty) -> Budgeted<Vec<String>> {
        let (mut scope, mut subgoals) = (Scope::default(), Vec::new());
        while subgoals.len() < SUBGOALS_SHOWN {
            subgoals.push(self.store.judgement(&scope, None, "<:", &[lower, upper])?);
            let Ok((_, premises)) = self.step(lower, upper)? else { break };
            let is_open =
                |it: &Premise| matches!(self.recall(it.lower, it.upper), Some(Verdict::Beyond(_)));
            let Some(premise) = premises.into_iter().find(is_open) else { break };
            if let Role::Body(variable) = premise.role {
                scope.types.push(variable);
            }
            (lower, upper) = (premise.lower, premise.upper);
        }
        Ok(subgoals)
    }

    /// The derivation of a subtyping that holds.
    pub fn derive_subtype(&mut self, lower: Ty, upper: Ty) -> Budgeted<Derivation> {
        let mut scope = Scope { types: self.scope.types.clone(), terms: Vec::new() };
        self.derive_in(&mut scope, lower, upper)
    }

    fn derive_in(&mut self, scope: &mut Scope, lower: Ty, upper: Ty) -> Budgeted<Derivation> {
        let conclusion = self.store.judgement(scope, None, "<:", &[lower, upper])?;
        // Lemma 28.3.1 spares the reader a walk through what an alias stands for.
        if lower == upper && matches!(self.store.form(lower), Form::Alias(_) | Form::Apply(..)) {
            return Ok(Derivation::new("S-Refl", conclusion, Vec::new()));
        }
        let unsound = GaveUp::Incomplete("the subtyping does not hold");
        let (rule, premises) = self.step(lower, upper)?.or(Err(unsound))?;
        let premises = premises.into_iter().map(|premise| {
            let outer = scope.types.len();
            if let Role::Body(variable) = premise.role {
                scope.types.push(variable);
            }
            let derivation =
                self.store.budget.descend(|| self.derive_in(scope, premise.lower, premise.upper));
            scope.types.truncate(outer);
            derivation
        });
        Ok(Derivation::new(rule, conclusion, premises.collect::<Budgeted<_>>()?))
    }

    /// The derivation of `ty ⇑ exposed`, which is written `ty => exposed`.
    pub fn derive_exposure(&mut self, ty: Ty) -> Budgeted<Derivation> {
        let exposed = self.expose(ty)?;
        let scope = Scope { types: self.scope.types.clone(), terms: Vec::new() };
        let conclusion = self.store.judgement(&scope, None, "=>", &[ty, exposed])?;
        Ok(match self.promote(ty)? {
            Some(bound) => {
                let premise = self.store.budget.descend(|| self.derive_exposure(bound))?;
                Derivation::new("XA-Promote", conclusion, vec![premise])
            }
            None => Derivation::new("XA-Other", conclusion, Vec::new()),
        })
    }
}
