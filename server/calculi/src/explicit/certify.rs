//! Gives the kernel its turn, at a bounded cost.

use super::kernel::Syntax;
use super::{Failure, Judged, Judgement, Statement, Term, Type};
use crate::base::certify::{share, within};
use crate::{Budget, Budgeted, Kernel, Proof};

/// Runs `check`, which tells whether the kernel accepts some evidence, on a share of the budget.
///
/// Gives true if it does, and false if the share ran out. A refusal is an internal error.
pub(super) fn certify(
    budget: &Budget,
    refusal: &'static str,
    check: impl FnOnce() -> Budgeted<bool>,
) -> Budgeted<bool> {
    match within(budget, share(budget), check)? {
        Some(false) => Err(budget.report_internal_error(refusal)),
        accepted => Ok(accepted.is_some()),
    }
}

/// A closed term, its type, and the checker's proof of that typing.
pub(super) type ProvedTyping<R> = (Term, Type, Proof<Judgement, R>);

/// Has `kernel` replay what `prove` writes for a typing that the checker has accepted, and tells
/// whether that was done within the share.
pub(super) fn certify_typing<K: Kernel<Judgement = Judgement>, Problem>(
    budget: &Budget,
    mut kernel: K,
    prove: impl FnOnce() -> Judged<ProvedTyping<K::Rule>, Problem>,
) -> Budgeted<bool> {
    certify(budget, "the kernel refused the typing of a term that the search found", || {
        let (term, ty, proof) = match prove() {
            Ok(proved) => proved,
            Err(Failure::At(..)) => return Ok(false),
            Err(Failure::GaveUp(reason)) => return Err(reason),
        };
        let Some(Judgement { context, statement: Statement::Typing(its_term, its_type) }) =
            proof.conclusion()
        else {
            return Ok(false);
        };
        let syntax = Syntax::new(budget);
        Ok(context.types.is_empty()
            && context.terms.is_empty()
            && syntax.same_term(its_term, &term)?
            && syntax.same_type(its_type, &ty)?
            && proof.replay(&mut kernel)?.is_ok())
    })
}
