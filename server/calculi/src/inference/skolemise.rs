//! Skolemisation of a written scheme: its variables become new atoms, ordered as its constraints
//! say.
//!
//! ```text
//! forall s t. t -> s <: s -> t => s -> t        becomes        s -> t, in an order with s <: t
//! ```

use super::Context;
use super::Scheme;
use super::export::{Exporter, Variables};
use super::generator::Generator;
use super::simplify::simplify;
use super::solve::{ConstraintProblem, Expand, Polarity};
use super::store::Copies;
use crate::lambda::Term;
use crate::written::{Shape, Type};
use crate::{AtomOrder, Budget, Budgeted};

/// A term has a scheme just when it has `body` under `order`.
#[derive(Debug)]
pub struct Skolemised {
    /// The declared order, with the scheme's variables in it.
    pub order: AtomOrder,
    /// The scheme's type, over atoms only.
    pub body: Type,
    /// The pairs of atoms that the order has gained.
    pub given: Vec<(Type, Type)>,
}

impl Context<'_> {
    /// Splits the constraints into atomic ones and collapses their cycles. Gives `None` if they
    /// have no solution. A variable keeps its name unless an atom in the question has it.
    pub fn skolemise(&self, scheme: &Scheme) -> Budgeted<Option<Skolemised>> {
        self.skolemise_in(Generator::new(self)?, scheme)
    }

    /// The same for a scheme that `term` is to have. The atoms of its annotations are rigid, so no
    /// variable may become one of them.
    pub(super) fn skolemise_for(
        &self,
        term: &Term,
        scheme: &Scheme,
    ) -> Budgeted<Option<Skolemised>> {
        let mut generator = Generator::new(self)?;
        for (_, annotation) in term.written_annotations(self.budget)? {
            generator.import(annotation)?;
        }
        self.skolemise_in(generator, scheme)
    }

    fn skolemise_in(
        &self,
        mut generator: Generator,
        scheme: &Scheme,
    ) -> Budgeted<Option<Skolemised>> {
        let (poly_type, variables) = generator.import_scheme(scheme)?;
        let (Generator { atoms, store: source, .. }, mut copies) = (&generator, Copies::default());
        let mut problem =
            ConstraintProblem::new(atoms, source, poly_type.constraints, &mut copies)?;
        let mut copy = |ty| problem.store.copy(source, ty, &mut copies);
        let body = copy(poly_type.body)?;
        let variables = variables.into_iter().map(copy).collect::<Budgeted<Vec<_>>>()?;
        problem.roots.extend(variables.iter().copied().flat_map(Polarity::both));
        let Some(solution) = problem.solve(Expand::Fully)? else { return Ok(None) };
        let (store, constraints) = simplify(atoms, solution)?;

        let mut exporter = Exporter::new(self, atoms, &store, Variables::Atoms);
        exporter.suggest(&scheme.variables, &variables)?;
        let atomic = exporter.scheme(body, &constraints, |_| false)?;
        let order = order_with(self.order, &atomic.constraints, self.budget)?;
        Ok(Some(Skolemised { order, body: atomic.body, given: atomic.constraints }))
    }
}

/// `order` with some more pairs of atoms.
pub(super) fn order_with(
    order: &AtomOrder,
    given: &[(Type, Type)],
    budget: &Budget,
) -> Budgeted<AtomOrder> {
    // The first new pair makes a copy of the order.
    budget.spend(if given.is_empty() { 0 } else { 8 * (order.atoms().len() + given.len()) })?;
    let pairs = given.iter().filter_map(|(lower, upper)| {
        let (Shape::Atom(lower), Shape::Atom(upper)) = (lower.shape(), upper.shape()) else {
            return None;
        };
        Some((lower.clone(), upper.clone()))
    });
    Ok(order.clone().with(pairs))
}
