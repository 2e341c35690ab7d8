//! A written scheme made rigid: its variables become new atoms, ordered as its constraints say.

use super::Context;
use super::Scheme;
use super::export::{Exporter, Variables};
use super::generator::Generator;
use super::simplify::simplify;
use super::solve::{Expand, Polarity, Problem};
use super::store::Copies;
use crate::written::{Shape, Type};
use crate::{AtomOrder, Budgeted};

/// A term has a scheme just when it has `body` under `order`.
pub struct Rigid {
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
    pub fn make_rigid(&self, scheme: &Scheme) -> Budgeted<Option<Rigid>> {
        let mut generator = Generator::new(self)?;
        let (template, variables) = generator.import_scheme(scheme)?;
        let (Generator { atoms, store: source, .. }, mut copies) = (&generator, Copies::default());
        let mut problem = Problem::new(atoms, source, template.constraints, &mut copies)?;
        let mut copy = |ty| problem.store.copy(source, ty, &mut copies);
        let body = copy(template.body)?;
        let variables = variables.into_iter().map(copy).collect::<Budgeted<Vec<_>>>()?;
        problem.roots.extend(variables.iter().copied().flat_map(Polarity::both));
        let Some(solution) = problem.solve(Expand::Fully)? else { return Ok(None) };
        let (store, constraints) = simplify(atoms, solution)?;

        let mut exporter = Exporter::new(self, atoms, &store, Variables::Atoms);
        exporter.suggest(&scheme.variables, &variables)?;
        let atomic = exporter.scheme(body, &constraints, |_| false)?;
        let pairs =
            atomic.constraints.iter().filter_map(|pair| match (pair.0.shape(), pair.1.shape()) {
                (Shape::Atom(lower), Shape::Atom(upper)) => Some((lower.clone(), upper.clone())),
                _ => None,
            });
        self.budget.spend(4 * (self.order.atoms().len() + constraints.len()))?;
        let order = self.order.clone().with(pairs);
        Ok(Some(Rigid { order, body: atomic.body, given: atomic.constraints }))
    }
}
