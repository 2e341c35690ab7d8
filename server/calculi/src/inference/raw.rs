//! The constraints of a term before solving, for a reader who follows the paper.

use super::constraint::{Cause, Relation};
use super::export::{Exporter, Variables};
use super::generator::{Generator, Halt, Requirement};
use super::ml::Ml;
use super::rank2::Rank2;
use super::{Context, System, Typing};
use crate::Budgeted;
use crate::lambda::Term;

/// The triple of definition 3.15 after figure 3.2, or in `ml` the result of algorithm T.
pub struct Raw {
    /// The environment and the type.
    pub typing: Typing,
    /// The first constraints, as text.
    pub constraints: Vec<String>,
    /// How many more there are.
    pub more: usize,
}

impl Context<'_> {
    /// Gives up to `most` constraints. In `ml` each use of a `let`'s variable brings those of its
    /// simplified scheme, and there is no result if the value of a `let` has no type.
    pub fn raw(&self, term: &Term, most: usize) -> Budgeted<Option<Raw>> {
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
        // The paper does without the equations that only give a number or an argument its own link.
        let (links, constraints): (Vec<&Requirement>, Vec<_>) =
            requirements.iter().partition(|required| {
                let is_equation = required.constraint.relation == Relation::Equal;
                is_equation && matches!(required.cause, Cause::Given | Cause::Argument)
            });
        for link in links.iter().map(|link| link.constraint) {
            store.bind(link.upper, link.lower);
        }
        let mut exporter = Exporter::new(self, atoms, store, Variables::Numbered);
        let free = free.into_iter().map(|(name, ty)| Ok((name, exporter.ty(ty)?)));
        let free = free.collect::<Budgeted<_>>()?;
        let typing = Typing { free, scheme: exporter.ty(steps[0].ty)?.into() };
        let shown = constraints.iter().take(most).map(|required| {
            let sign = if required.constraint.relation == Relation::Equal { "=" } else { "<:" };
            let lower = exporter.ty(required.constraint.lower)?;
            Ok(format!("{lower} {sign} {}", exporter.ty(required.constraint.upper)?))
        });
        let more = constraints.len().saturating_sub(most);
        Ok(Some(Raw { typing, constraints: shown.collect::<Budgeted<_>>()?, more }))
    }
}
