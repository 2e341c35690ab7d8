//! Schemes in what is stated. No rule concludes one, so these checks stand beside the rules.

use super::InferenceKernel;
use super::constraints::{Fit, atomic_form};
use super::subtyping::{are_equal, atoms};
use crate::Budgeted;
use crate::inference::Scheme;
use crate::inference::rules::TypingAssertion;
use crate::lambda::equal_up_to_renaming;

impl InferenceKernel<'_> {
    /// Whether `proved`, once generalised, says that the term of `stated` has `scheme` in the
    /// environment of `stated`, and no more than that.
    pub fn states(
        &self,
        proved: &TypingAssertion,
        stated: &TypingAssertion,
        scheme: &Scheme,
    ) -> Budgeted<bool> {
        let budget = self.context.budget;
        let open = Scheme { constraints: proved.given.to_vec(), ..proved.ty.clone().into() };
        let mut fixed = self.fixed_atoms(&proved.environment, &proved.term)?;
        fixed.extend(atoms(scheme.types(), budget)?);
        let variables = atoms(open.types(), budget)?.into_iter().filter(|it| !fixed.contains(it));
        let general = open.quantify(variables.cloned().collect(), budget)?;
        Ok(equal_up_to_renaming(&proved.term, &stated.term, budget)?
            && self.is_same_environment(&proved.environment, &stated.environment)?
            && self.is_same_scheme(&general, scheme)?)
    }

    /// Whether two schemes have the same instances, and have some.
    pub fn is_same_scheme(&self, one: &Scheme, other: &Scheme) -> Budgeted<bool> {
        if let (Some(one), Some(other)) = (one.as_type(), other.as_type()) {
            return are_equal(one, other, self.context.budget);
        }
        Ok(self.covers(one, Fit::Equal, other)? && self.covers(other, Fit::Equal, one)?)
    }

    /// Whether a variable that has the scheme `general` also has `special`, by the rule Var.
    pub fn subsumes(&self, general: &Scheme, special: &Scheme) -> Budgeted<bool> {
        self.covers(general, Fit::Below, special)
    }

    /// Whether `special` has instances, and an instance of `general` fits each.
    fn covers(&self, general: &Scheme, fit: Fit, special: &Scheme) -> Budgeted<bool> {
        let budget = self.context.budget;
        let Some(atomic) = atomic_form(special, budget)? else { return Ok(false) };
        let wanted = atomic.open(budget)?;
        Ok(self.is_solvable(&[], special)?
            && self.has_instance(&wanted.constraints, general, fit, &wanted.body)?)
    }
}
