//! Subsumption of schemes: one is at least as general as another if a variable that has the first
//! also has the second. So it is a type check, and its evidence is the proof for that variable.
//!
//! ```text
//! forall t. t -> t  <:  Int -> Real        because        x : forall t. t -> t |- x : Int -> Real
//! ```

use super::kernel::atoms;
use super::rules::{Assertion, Rule};
use super::{Context, Scheme};
use crate::lambda::Term;
use crate::written::Type;
use crate::{Budgeted, Name, Proof};

impl Scheme {
    /// The only assumption of a proof that this scheme subsumes another.
    pub fn as_assumption(&self) -> (Name, Self) {
        (SUBJECT, self.clone())
    }
}

const SUBJECT: Name = Name::new_inline("x");

impl Context<'_> {
    /// Gen: a scheme for `term` with a variable for each atom that nothing fixes. An atom is fixed
    /// by a declaration, an assumption or an annotation. A scheme that has variables stays as it is.
    pub fn generalise(&self, term: &Term, scheme: &Scheme) -> Budgeted<Scheme> {
        let annotated = term.written_annotations(self.budget)?.into_iter().map(|(_, ty)| ty);
        self.generalise_beside(annotated, scheme)
    }

    /// The same with no term, where the atoms of `others` are fixed too.
    pub fn generalise_beside<'t>(
        &'t self,
        others: impl IntoIterator<Item = &'t Type>,
        scheme: &Scheme,
    ) -> Budgeted<Scheme> {
        if !scheme.variables.is_empty() {
            return Ok(scheme.clone());
        }
        let assumed = self.assumptions.iter().flat_map(|(_, scheme)| scheme.types());
        let fixed = atoms(assumed.chain(others), self.budget)?;
        let mut variables =
            Vec::from_iter(atoms(scheme.types(), self.budget)?.into_iter().cloned());
        variables.retain(|name| !fixed.contains(name) && self.is_variable(name));
        variables.sort();
        scheme.quantify(variables, self.budget)
    }

    /// Whether `general` is at least as general as `special`.
    pub fn subsumes(&self, general: &Scheme, special: &Scheme) -> Budgeted<bool> {
        let context = Context { assumptions: &[general.as_assumption()], ..*self };
        Ok(context.check(&Term::free(SUBJECT), &special.clone().into())?.is_ok())
    }

    /// Like [`Context::subsumes`], with the proof.
    pub fn prove_subsumption(
        &self,
        general: &Scheme,
        special: &Scheme,
    ) -> Budgeted<Option<Proof<Assertion, Rule>>> {
        let context = Context { assumptions: &[general.as_assumption()], ..*self };
        Ok(context.prove(&Term::free(SUBJECT), &special.clone().into())?.ok())
    }
}
