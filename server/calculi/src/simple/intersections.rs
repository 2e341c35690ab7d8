//! Intersection types read as simple types, with a product for each intersection.

use rustc_hash::FxHashMap;

use super::{Decision, Shape, Type, decide};
use crate::lambda::Term;
use crate::{Budget, Budgeted, Name, written};

/// A term of `goal` when `S & T` is the type of pairs, unless no intersection occurs at all.
pub fn inhabit_with_pairs(
    assumptions: &[(Name, written::Type)],
    goal: &written::Type,
    budget: &Budget,
) -> Budgeted<Option<Term>> {
    let mut reader = Reader { budget, done: FxHashMap::default(), has_met_one: false };
    let assumptions = assumptions.iter().map(|(name, ty)| Ok((name.clone(), reader.read(ty)?)));
    let (assumptions, goal) = (assumptions.collect::<Budgeted<Vec<_>>>()?, reader.read(goal)?);
    Ok(match reader.has_met_one.then(|| decide(&assumptions, &goal, budget)).transpose()? {
        Some(Decision::Inhabited(term)) => Some(term),
        Some(Decision::Empty(_)) | None => None,
    })
}

struct Reader<'b> {
    budget: &'b Budget,
    done: FxHashMap<usize, Type>,
    has_met_one: bool,
}

impl Reader<'_> {
    fn read(&mut self, ty: &written::Type) -> Budgeted<Type> {
        if let Some(known) = self.done.get(&ty.identity()) {
            return Ok(known.clone());
        }
        let budget = self.budget;
        self.has_met_one |= matches!(ty.shape(), written::Shape::Meet(_)) && !ty.is_top();
        let mut part = |part| budget.descend(|| self.read(part));
        let read = match ty.shape() {
            written::Shape::Atom(name) if !ty.arguments().is_empty() => {
                let arguments = ty.arguments().iter().map(part).collect::<Budgeted<_>>()?;
                Shape::Constructor(name.clone(), arguments).into()
            }
            written::Shape::Atom(name) | written::Shape::Parameter(_, name) => {
                Type::atom(name.clone())
            }
            written::Shape::Arrow(from, to) => Type::arrow(part(from)?, part(to)?),
            written::Shape::Meet(parts) => {
                let parts = parts.iter().rev().map(part).collect::<Budgeted<Vec<_>>>()?.into_iter();
                let product = parts.reduce(|right, left| Shape::Product(left, right).into());
                product.unwrap_or_else(|| Shape::Unit.into())
            }
        };
        self.done.insert(ty.identity(), read.clone());
        Ok(read)
    }
}
