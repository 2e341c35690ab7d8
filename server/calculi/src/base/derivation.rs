//! Derivation trees, the form in which a [`Proof`](crate::Proof) is shown.

use crate::{Budgeted, grow};

/// A judgement, the rule that concludes it, and the derivations of that rule's premises.
///
/// By default each judgement is text in the ASCII syntax of the language, as in `x : a |- x : a`.
#[derive(Debug)]
pub struct Derivation<J = String> {
    /// The rule's name in its paper, such as `->I` or `SA-Arrow`.
    pub rule: &'static str,
    /// What the rule concludes.
    pub conclusion: J,
    /// The premises, in the paper's order.
    pub premises: Vec<Self>,
}

impl<J> Derivation<J> {
    /// One use of a rule.
    pub fn new(rule: &'static str, conclusion: J, premises: Vec<Self>) -> Self {
        Self { rule, conclusion, premises }
    }

    /// The same tree with every judgement translated.
    pub fn try_map<K>(
        &self,
        translate: &mut impl FnMut(&J) -> Budgeted<K>,
    ) -> Budgeted<Derivation<K>> {
        let conclusion = translate(&self.conclusion)?;
        let premises = self.premises.iter().map(|premise| grow(|| premise.try_map(translate)));
        Ok(Derivation::new(self.rule, conclusion, premises.collect::<Budgeted<_>>()?))
    }
}

impl<J> Drop for Derivation<J> {
    fn drop(&mut self) {
        let mut pending = std::mem::take(&mut self.premises);
        while let Some(mut premise) = pending.pop() {
            pending.append(&mut premise.premises);
        }
    }
}
