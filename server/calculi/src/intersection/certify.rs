//! Hands what the search has found to the kernel, within a share of the budget.

use super::check::{Checker, Sharing};
use super::kernel::IntersectionKernel;
use super::propositional::ProverVerdict;
use super::rules::{Judgement, Proof, Typing};
use super::search::Emptiness;
use super::{Context, search};
use crate::Budgeted;
use crate::base::certify::{self, within};
use crate::lambda::Term;
use crate::written::Type;

/// Writing a proof and replaying it takes about so many times the steps of the checker, or more. A
/// term that would need more than the share is not begun, so a huge one costs nothing extra.
const PROOF_STEPS_PER_CHECKER_STEP: u64 = 6;

impl<'a> Context<'a> {
    /// A kernel for this context's system, order and assumptions.
    pub fn kernel(&self) -> IntersectionKernel<'a> {
        let types = &self.types;
        let mut kernel =
            IntersectionKernel::new(types.mode, types.order, self.assumptions, types.budget);
        kernel.terms = self.terms;
        kernel
    }

    /// The steps that certifying may take now. However many terms are certified, three quarters of
    /// the budget are kept for other work.
    pub(super) fn certifying_share(&self) -> u64 {
        let quarter = self.types.budget.left().saturating_add(self.certifying_steps) / 4;
        certify::MAX_STEPS.min(quarter.saturating_sub(self.certifying_steps))
    }

    /// Has the checker and then the kernel judge a term that a search found. Gives whether the kernel
    /// had the steps to do so.
    pub(super) fn certify_term(&mut self, term: &Term, goal: &Type) -> Budgeted<bool> {
        let (budget, ty) = (self.types.budget, self.types.intern(goal)?);
        let start = budget.spent();
        if !self.has_type(term, goal)? {
            return Err(
                budget.report_internal_error("the checker refused the term that the search found")
            );
        }
        let (checked, share) = (budget.spent(), self.certifying_share());
        if (checked - start).saturating_mul(PROOF_STEPS_PER_CHECKER_STEP) > share {
            return Ok(false);
        }
        let certified = within(budget, share, || {
            let proof = Checker::new(self, term).prove(ty, Sharing::Kept)?;
            self.replay(&proof, &Judgement::Typing(Typing::closed(term, goal)))
        })?;
        self.certifying_steps += budget.spent() - checked;
        Ok(certified.is_some())
    }

    /// The proof, which the kernel has replayed if it had the steps to do so.
    pub(super) fn certify_proof(&self, proof: Proof, statement: Judgement) -> Budgeted<Proof> {
        within(self.types.budget, self.certifying_share(), || self.replay(&proof, &statement))?;
        Ok(proof)
    }

    fn replay(&self, proof: &Proof, statement: &Judgement) -> Budgeted<()> {
        let refused = |_| self.types.budget.report_internal_error("the kernel refused a proof");
        self.kernel().check_proof(proof, statement)?.map_err(refused)
    }

    /// Searches a goal again that is known to be empty, say from fewer assumptions, to have the kernel
    /// check that. Gives whether there were the steps to do so.
    pub fn certify_known_empty(&mut self, goal: &Type) -> Budgeted<bool> {
        let budget = self.types.budget;
        let verdict = within(budget, self.certifying_share(), || {
            match search::solve_or_refute(self, goal, budget.left() / 2)? {
                Ok(_) => Err(budget.report_internal_error("two searches disagree on a goal")),
                Err(evidence) => Ok(evidence),
            }
        })?;
        self.certify_empty(goal, verdict.unwrap_or(Emptiness::Unsupported))
    }

    /// Has a kernel check that a goal is empty: by the refutation, or failing that by a countermodel, if
    /// the goal is a simple type. Gives whether there were the steps to do so.
    pub(super) fn certify_empty(&self, goal: &Type, evidence: Emptiness) -> Budgeted<bool> {
        let budget = self.types.budget;
        match evidence {
            Emptiness::Countermodel => return Ok(true),
            Emptiness::Refutation(refutation) => {
                let refused = |_| budget.report_internal_error("the kernel refused a refutation");
                let certify =
                    || self.kernel().check_refutation(goal, &refutation)?.map_err(refused);
                if within(budget, self.certifying_share() / 2, certify)?.is_some() {
                    return Ok(true);
                }
            }
            Emptiness::Unsupported => {}
        }
        match within(budget, self.certifying_share() / 2, || self.ask_prover(goal))? {
            Some(ProverVerdict::Empty) => Ok(true),
            Some(ProverVerdict::NotSimple) | None => Ok(false),
            Some(ProverVerdict::Inhabited(_)) => {
                Err(budget.report_internal_error("two searches disagree on a goal"))
            }
        }
    }
}
