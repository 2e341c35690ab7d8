//! The constraints of a term before solving, for a reader who follows the paper.

use super::constraint::{Cause, Relation};
use super::export::{Exporter, Variables};
use super::generator::{Generator, Halt, ROOT, Requirement};
use super::ml::Ml;
use super::rank2::Rank2;
use super::{Context, System, Typing};
use crate::Budgeted;
use crate::lambda::Term;

/// The triple of definition 3.15 after figure 3.2, or in `ml` the result of algorithm T.
#[derive(Debug)]
pub struct UnsolvedConstraints {
    /// The environment and the type.
    pub typing: Typing,
    /// The first constraints, as text.
    pub constraints: Vec<String>,
    /// How many more there are.
    pub more: usize,
}

impl Context<'_> {
    /// Gives up to `limit` constraints. In `ml` each use of a `let`'s variable brings those of its
    /// simplified scheme, and there is no result if the value of a `let` has no type.
    pub fn unsolved_constraints(
        &self,
        term: &Term,
        limit: usize,
    ) -> Budgeted<Option<UnsolvedConstraints>> {
        let mut generator = Generator::new(self)?;
        let free = match self.system {
            System::Rank2 | System::Rank2Directed => {
                Rank2::run(&mut generator, term)?.environment()?
            }
            System::Ml => match Ml::run(&mut generator, term) {
                Ok(_) => Vec::new(),
                Err(Halt::GaveUp(reason)) => return Err(reason),
                Err(Halt::Unsolvable | Halt::Unknown(..)) => return Ok(None),
            },
        };
        let Generator { atoms, store, steps, requirements, .. } = &generator;
        // Some equations exist only so that an error can blame a number or an argument by itself.
        // The paper has none of them, so they are substituted away.
        let (auxiliary, constraints): (Vec<&Requirement>, Vec<_>) =
            requirements.iter().partition(|required| {
                let is_equation = required.constraint.relation == Relation::Equal;
                is_equation && matches!(required.cause, Cause::Given | Cause::Argument)
            });
        for equation in auxiliary.iter().map(|equation| equation.constraint) {
            store.bind(equation.upper, equation.lower);
        }
        let mut exporter = Exporter::new(self, atoms, store, Variables::Numbered);
        let free = free.into_iter().map(|(name, ty)| Ok((name, exporter.ty(ty)?)));
        let free = free.collect::<Budgeted<_>>()?;
        let typing = Typing { free, scheme: exporter.ty(steps[ROOT].ty)?.into() };
        let shown = constraints.iter().take(limit).map(|required| {
            let sign = if required.constraint.relation == Relation::Equal { "=" } else { "<:" };
            let lower = exporter.ty(required.constraint.lower)?;
            Ok(format!("{lower} {sign} {}", exporter.ty(required.constraint.upper)?))
        });
        let more = constraints.len().saturating_sub(limit);
        Ok(Some(UnsolvedConstraints { typing, constraints: shown.collect::<Budgeted<_>>()?, more }))
    }
}
