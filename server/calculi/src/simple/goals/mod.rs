//! Goals and holes, on top of the prover.
//!
//! | module | job |
//! | --- | --- |
//! | `instances` | Polymorphic assumptions as some of their instances. |
//! | `holes` | What each hole needs, and terms for all of them. |
//! | `moves` | The rules that can end a normal term, as a graph of tasks. |
//! | `enumerate`, `detours` | Normal inhabitants, smallest first. |
//! | `equality`, on `normal_forms` and `valuations` | Decides βη-equality, with the laws of sums. |
//! | `count` | Bounds the number of inhabitants up to that equality. |
//! | `list` | Streams one inhabitant of each class, or the completions of a term. |
//! | `choices` | Inhabitants and single steps for one hole. |

mod choices;
mod count;
mod detours;
mod enumerate;
mod equality;
mod holes;
mod instances;
mod list;
mod moves;
mod normal_forms;
#[cfg(test)]
mod tests;
mod valuations;

pub use choices::{Choices, Refinement};
pub use holes::{Filling, Hole};
use instances::{Instances, ROUNDS};

use super::{Context, CountermodelFlaw, Decision, KripkeModel, Scheme, Type, Typing, decide};
use crate::lambda::Term;
use crate::{Budget, Budgeted, GaveUp, Name};

const UNDECIDED: GaveUp = GaveUp::Incomplete(
    "the instances of the polymorphic assumptions that were tried give no term, and others might",
);

/// The verdict on a goal.
#[derive(Clone, Debug)]
pub enum Inhabitation {
    /// A term without annotations.
    Inhabited(Term),
    /// There is none.
    Empty(Box<Refutation>),
}

/// A model that a kernel has checked, and the question without schemes that it answers.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Refutation {
    /// The assumptions, with some instances in place of each polymorphic one.
    pub assumptions: Vec<(Name, Type)>,
    /// The goal, with an atom for each variable that it binds.
    pub goal: Type,
    /// Its root forces those and not this.
    pub model: KripkeModel,
    /// Why no other instance would help.
    pub ground: Ground,
}

/// Why a model of some instances of the assumptions shows that a goal is empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ground {
    /// Each scheme has a term over the instances, so the model forces all its instances.
    SchemesFollow,
    /// The model has one world, where every type is true or false as `Unit` or `Void` is.
    TruthValues,
    /// One of those, with each constructor read as a function of truth values. The types are rewritten
    /// to say so, so this is no model of the question as it was asked.
    TruthTables,
}

impl Refutation {
    /// The same with as small a model as is cheap to find.
    pub fn minimised(&self, budget: &Budget) -> Budgeted<KripkeModel> {
        self.model.minimised(&self.assumptions, &self.goal, budget)
    }
}

impl Context<'_> {
    /// A term that has `scheme`, or a reason why there is none.
    ///
    /// Without polymorphic assumptions this is decided. With them it is undecidable, as they may be the
    /// axioms of any propositional calculus (Linial and Post 1949), so more and more instances are tried.
    pub fn inhabit(&self, scheme: &Scheme) -> Budgeted<Inhabitation> {
        let (_, goal) = self.skolemise(&Typing::from(scheme.clone()))?;
        for round in 0..ROUNDS {
            let instances = Instances::new(self, &goal, round)?;
            match decide(&instances.types, &goal, self.budget)? {
                Decision::Inhabited(term) if round == 0 => {
                    return Ok(Inhabitation::Inhabited(term));
                }
                Decision::Inhabited(term) => {
                    let term = instances.restore_names(&term, self.budget)?;
                    let refused =
                        |_| self.budget.report_internal_error("a term that was found is ill typed");
                    self.assuming(self.assumptions).check(&term, &goal.into())?.map_err(refused)?;
                    return Ok(Inhabitation::Inhabited(term));
                }
                Decision::Empty(model) if instances.imply_all(self)? => {
                    let (assumptions, ground) = (instances.types, Ground::SchemesFollow);
                    let refutation = Refutation { assumptions, goal, model, ground };
                    return Ok(Inhabitation::Empty(Box::new(refutation)));
                }
                Decision::Empty(_) if round == 0 => {
                    let refutation = match instances::refute_by_truth_values(self, &goal)? {
                        None => instances::refute_without_constructors(self, &goal)?,
                        found => found,
                    };
                    if let Some(refutation) = refutation {
                        return Ok(Inhabitation::Empty(Box::new(refutation)));
                    }
                }
                Decision::Empty(_) => {}
            }
        }
        Err(UNDECIDED)
    }

    /// Whether the root of `model` forces every instance of the assumptions, and not `scheme`.
    pub fn check_countermodel(
        &self,
        model: &KripkeModel,
        scheme: &Scheme,
    ) -> Budgeted<Result<(), CountermodelFlaw>> {
        let (_, goal) = self.skolemise(&Typing::from(scheme.clone()))?;
        for round in 0..ROUNDS {
            let instances = Instances::new(self, &goal, round)?;
            match model.check(&instances.types, &goal, self.budget)? {
                Err(CountermodelFlaw::AssumptionNotForced(name)) => {
                    let name = instances.original_name(&name).clone();
                    return Ok(Err(CountermodelFlaw::AssumptionNotForced(name)));
                }
                Ok(()) if model.worlds().len() == 1 && instances.cover_truth_values => {}
                Ok(()) if !instances.imply_all(self)? => continue,
                Ok(()) => {}
                Err(flaw) => return Ok(Err(flaw)),
            }
            return Ok(Ok(()));
        }
        Err(GaveUp::Incomplete(
            "it is not known whether the model forces every instance of a scheme",
        ))
    }
}
