//! Subsumption of schemes: one is at least as general as another if a variable that has the first
//! also has the second. So it is a type check, and its evidence is the proof for that variable.
//!
//! ```text
//! forall t. t -> t  <:  Int -> Real        because        x : forall t. t -> t |- x : Int -> Real
//! ```

use super::rules::{Assertion, Rule};
use super::{Context, Scheme};
use crate::lambda::Term;
use crate::{Budgeted, Name, Proof};

impl Scheme {
    /// The only assumption of a proof that this scheme subsumes another.
    pub fn as_assumption(&self) -> (Name, Self) {
        (SUBJECT, self.clone())
    }
}

const SUBJECT: Name = Name::new_inline("x");

impl Context<'_> {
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
