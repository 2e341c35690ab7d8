//! Certifies that a goal is empty. Like the kernels that it calls, this file is trusted.
//!
//! The refutation itself is one in λ∧≤, and the [intersection kernel](crate::intersection::kernel)
//! checks it. Four facts carry it over to a goal of these systems:
//!
//! 1. A term that has a scheme has each of its instances (theorem 4.6). So it is enough to refute
//!    one instance, in the order extended by what is given of that instance's atoms.
//! 2. Each rule of the rank-2 systems holds in λ∧≤. So does each typing of `ml`, with every `let` as
//!    a redex, and a scheme as the intersection of the instances that are used (theorem 5.3).
//! 3. Any number can be replaced by `0 : Int`, as `Int <: Real`. So assuming that one loses nothing.
//! 4. A polymorphic assumption can be left out if some term has its scheme under the assumptions of
//!    the refuted problem, since that term can stand in for each use.
//!
//! The search's own problem only supplies hints: which instance of the goal to take, and some types
//! to assume for each scheme. Assuming more can only make a goal harder to refute.
//!
//! If fact 4 does not apply, the instance of fact 1 is refuted in F<: instead, as
//! [`system_f`](super::system_f) argues.

use super::goal::ZERO;
use super::kernel::Fit;
use super::skolemise::order_with;
use super::system_f::Translation;
use super::{Context, INT, Monomorphised, Scheme, Skolemised, System};
use crate::base::certify::within;
use crate::intersection::{self, Mode};
use crate::written::Type;
use crate::{AtomOrder, Budgeted, Name};

/// The most steps that go into finding a refutation and checking it.
const CERTIFY_STEPS: u64 = 2_000_000;

const DISAGREEMENT: &str = "the kernel solved constraints that were found contradictory";

impl Context<'_> {
    /// Whether the kernels confirm that no term has `goal`, which [`Context::search`] has found
    /// empty in `problem`. They have a bounded share of the budget, and `false` says nothing about
    /// the goal.
    pub fn certify_empty(&self, goal: &Scheme, problem: Option<&Monomorphised>) -> Budgeted<bool> {
        let certify = || match problem {
            Some(problem) => self.is_refuted(goal, problem),
            // No term has a scheme whose constraints have no solution.
            None if self.kernel().is_contradictory(goal)? => Ok(true),
            None => Err(self.budget.report_internal_error(DISAGREEMENT)),
        };
        let steps = CERTIFY_STEPS.min(self.budget.left() / 4);
        Ok(within(self.budget, steps, certify)? == Some(true))
    }

    fn is_refuted(&self, goal: &Scheme, hints: &Monomorphised) -> Budgeted<bool> {
        // Fact 1.
        let Skolemised { given, body, .. } = &hints.skolemised;
        let (given, body) = match goal.as_type() {
            Some(ty) => (&[][..], ty),
            None if self.kernel().has_instance(given, goal, Fit::Equal, body)? => {
                (&given[..], body)
            }
            None => return Ok(false),
        };
        let order = &order_with(self.order, given, self.budget)?;

        // Facts 2 and 3.
        self.budget.spend(self.assumptions.len())?;
        let is_polymorphic = |(_, scheme): &&(Name, Scheme)| !scheme.variables.is_empty();
        let (polymorphic, plain): (Vec<_>, Vec<_>) =
            self.assumptions.iter().partition(is_polymorphic);
        let mut assumed: Vec<(Name, Type)> =
            plain.into_iter().map(|(name, scheme)| (name.clone(), scheme.body.clone())).collect();
        assumed.push((ZERO, Type::atom(INT)));
        let is_of_scheme = |(name, _): &&(Name, Type)| polymorphic.iter().any(|it| it.0 == *name);
        self.budget.spend(hints.instances().len() * polymorphic.len() / 8)?;
        assumed.extend(hints.instances().iter().filter(is_of_scheme).cloned());
        if self.is_refuted_at_instances(order, &assumed, &polymorphic, body)? {
            return Ok(true);
        }
        if self.system != System::Ml || polymorphic.is_empty() {
            return Ok(false);
        }
        let zero = (ZERO, Type::atom(INT).into());
        Translation::new(order, self.assumptions.iter().chain([&zero]), body, self.budget)?
            .certify_empty()
    }

    fn is_refuted_at_instances(
        &self,
        order: &AtomOrder,
        assumed: &[(Name, Type)],
        polymorphic: &[&(Name, Scheme)],
        body: &Type,
    ) -> Budgeted<bool> {
        let mut search = intersection::Context::new(Mode::Subtyping, order, assumed, self.budget);
        if !search.certify_known_empty(body)? {
            return Ok(false);
        }

        // Fact 4. The instances of a scheme are assumed as an intersection, which needs `rank2`.
        let schemes: Vec<_> =
            assumed.iter().map(|(x, ty)| (x.clone(), ty.clone().into())).collect();
        let rank2 = Context { system: System::Rank2, order, assumptions: &schemes, ..*self };
        for (_, scheme) in polymorphic {
            let is_redundant = match rank2.skolemise(scheme)? {
                None => rank2.kernel().is_contradictory(scheme)?,
                Some(Skolemised { order, body, .. }) => {
                    let mut search =
                        intersection::Context::new(Mode::Subtyping, &order, assumed, self.budget);
                    let Some(term) = search.inhabit(&body)? else { return Ok(false) };
                    matches!(rank2.check_with_kernel(&term, &scheme.clone().into())?, Ok(true))
                }
            };
            if !is_redundant {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
