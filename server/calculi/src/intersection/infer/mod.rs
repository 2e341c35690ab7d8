//! Type inference. Without `Top`, a term has a type just when it is strongly normalising. In BCD its
//! types are those of the finite parts of its Böhm tree.
//!
//! | module | job |
//! | --- | --- |
//! | `approximant` | Unfolds a term to its Böhm tree, or to a part of that. |
//! | `demands` | Types a term, and notes what it demands of each free variable. |
//! | `renaming` | Names the new atoms, and compares typings up to their names. |

mod approximant;
mod demands;
mod renaming;

use std::borrow::Cow;

pub use self::approximant::TreeCoverage;
use self::demands::Inferrer;
use super::{Context, Mode};
use crate::lambda::{Term, Untyped, lets_to_redexes, without_annotations};
use crate::rewriting::{Normalisation, Reducer};
use crate::written::Type;
use crate::{Budgeted, Name};

/// `x : S, … |- T`: a type of a term, with those of its variables that are not assumed.
#[derive(Clone, Debug)]
pub struct OpenTyping {
    /// The free variables.
    pub free: Vec<(Name, Type)>,
    /// What the term has.
    pub ty: Type,
}

/// Why a term has no type.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Untypable {
    /// Some reduction sequence comes to this term, which reduces to one that contains it.
    Loops(Term),
    /// An assumed or annotated variable is used in a way that its type does not allow.
    Misuse,
}

impl Context<'_> {
    /// A typing of `term`, which the checker and the kernel have confirmed. It is the principal one
    /// if the term has no assumed variable and no annotation, and in BCD has a finite Böhm tree. No new
    /// atom has a name that `is_taken`.
    pub fn infer(
        &mut self,
        term: &Term,
        is_taken: &dyn Fn(&str) -> bool,
    ) -> Budgeted<Result<OpenTyping, Untypable>> {
        Ok(self.infer_with_coverage(term, is_taken)?.map(|(typing, _)| typing))
    }

    /// [`Self::infer`], which also tells how much of the term the typing is taken from.
    pub fn infer_with_coverage(
        &mut self,
        term: &Term,
        is_taken: &dyn Fn(&str) -> bool,
    ) -> Budgeted<Result<(OpenTyping, TreeCoverage), Untypable>> {
        let budget = self.budget();
        let (mut redexes, mut coverage) = (lets_to_redexes(term, budget)?, TreeCoverage::Whole);
        if self.mode() == Mode::Bcd {
            (redexes, coverage) = approximant::approximant(&redexes, budget)?;
        } else if !redexes.is_normal() {
            let mut reducer = Reducer::new(Untyped::new(budget), false, budget);
            match reducer.normalisation(&without_annotations(&redexes, budget)?)? {
                Normalisation::Always => {}
                Normalisation::Sometimes(looping) | Normalisation::Never(looping) => {
                    return Ok(Err(Untypable::Loops(looping)));
                }
            }
        }
        let Some(found) = Inferrer::run(self, &redexes)? else { return Ok(Err(Untypable::Misuse)) };
        let typing = self.with_atoms_named(found, term, is_taken)?;
        self.assuming(&typing.free, |context| context.certify_term(term, &typing.ty))?;
        Ok(Ok((typing, coverage)))
    }

    /// Runs `work` under `more` assumptions, whose names are new.
    pub fn assuming<T>(
        &self,
        more: &[(Name, Type)],
        work: impl FnOnce(&mut Context<'_>) -> T,
    ) -> T {
        let all = match more {
            [] => Cow::Borrowed(self.assumptions),
            _ => Cow::Owned([self.assumptions, more].concat()),
        };
        let context = Context::new(self.mode(), self.types.order, &all, self.budget());
        work(&mut context.seeking(self.terms))
    }
}
