//! Solutions of a scheme's constraints, found by the solver for the kernel to check.

use super::export::{Exporter, Variables};
use super::generator::Generator;
use super::kernel::InferenceKernel;
use super::skolemise::order_with;
use super::solve::{ConstraintProblem, Expand};
use super::store::Copies;
use super::{Context, Scheme};
use crate::Budgeted;
use crate::written::Type;

impl<'a> Context<'a> {
    /// The kernel that checks proofs in this context.
    pub fn kernel(&self) -> InferenceKernel<'a> {
        InferenceKernel { context: *self, find_witness }
    }
}

/// Values for the variables of `scheme` under which `given` entails its constraints.
pub(super) fn find_witness(
    context: &Context<'_>,
    given: &[(Type, Type)],
    scheme: &Scheme,
) -> Budgeted<Option<Vec<Type>>> {
    // The solver takes an intersection only on the small side.
    if scheme.constraints.iter().any(|(_, upper)| upper.rank() > 0) {
        return Ok(None);
    }
    let extended = (!given.is_empty()).then(|| order_with(context.order, given, context.budget));
    let extended = extended.transpose()?;
    let order = extended.as_ref().unwrap_or(context.order);
    let context = &Context { order, assumptions: &[], ..*context };

    let mut generator = Generator::new(context)?;
    let (poly_type, variables) = generator.import_scheme(scheme)?;
    let (Generator { atoms, store: source, .. }, mut copies) = (&generator, Copies::default());
    let problem = ConstraintProblem::new(atoms, source, poly_type.constraints, &mut copies)?;
    let Some(solution) = problem.solve(Expand::WhereOrdered)? else { return Ok(None) };
    let store = solution.apply(atoms)?;
    let mut exporter = Exporter::new(context, atoms, &store, Variables::Atoms);
    let value = |variable| exporter.ty(store.copy(source, variable, &mut copies)?);
    variables.into_iter().map(value).collect::<Budgeted<_>>().map(Some)
}
