//! Proofs as text, in the ASCII syntax of the language.

use rustc_hash::FxHashSet;
use smol_str::format_smolstr;

use super::Context;
use super::rules::{Judgement, Proof, Scope, Typing};
use crate::lambda::Printer;
use crate::written::Type;
use crate::{Budget, Budgeted, Name};

/// A term or a type is cut off after about so many bytes.
const WIDTH: usize = 400;

impl Context<'_> {
    /// The assumptions that the term of the last line names, from left to right. A derivation
    /// is shown with these at the start of each context.
    pub fn assumptions_in(&mut self, proof: &Proof) -> Budgeted<Vec<(Name, Type)>> {
        let mut assumed = Vec::new();
        if let Some(Judgement::Typing(Typing { term, .. })) = proof.conclusion() {
            for (name, _) in term.free_variables(self.types.budget)? {
                if let Some(ty) = self.assumed(name)? {
                    assumed.push((name.clone(), self.types.written(ty)?));
                }
            }
        }
        Ok(assumed)
    }
}

impl Judgement {
    /// The judgement as text. The context of a typing starts with `assumed`.
    pub fn print(&self, assumed: &[(Name, Type)], budget: &Budget) -> Budgeted<String> {
        let text = match self {
            Self::Subtyping(sub, sup) => {
                format!("{} <: {}", sub.abridged(WIDTH), sup.abridged(WIDTH))
            }
            Self::Equivalence(left, right) => format!("{left} ~ {right}"),
            Self::Typing(Typing { scope, term, ty }) => {
                let bound = scope.named_apart(assumed, budget)?;
                let declare =
                    |(name, ty): &(Name, Type)| format!("{name} : {}", ty.abridged(WIDTH));
                let context: Vec<_> = assumed.iter().chain(&bound).map(declare).collect();
                let around: Vec<_> = bound.iter().map(|(name, _)| name.clone()).collect();
                let avoid = |name: &str| assumed.iter().any(|(taken, _)| taken == name);
                let term = Printer { around: &around, avoid: &avoid }.abridged(term, WIDTH);
                let text = format!("{} |- {term} : {}", context.join(", "), ty.abridged(WIDTH));
                text.trim_start().to_owned()
            }
        };
        budget.spend(1 + text.len() / 4)?;
        budget.reserve(text.len())?;
        Ok(text)
    }
}

impl Scope {
    /// The variables, outermost first. One whose name is taken gets a number: `x`, `x1`, `x2`.
    pub(crate) fn named_apart(
        &self,
        assumed: &[(Name, Type)],
        budget: &Budget,
    ) -> Budgeted<Vec<(Name, Type)>> {
        let variables: Vec<_> = self.variables().collect();
        budget.spend(2 * (assumed.len() + variables.len()))?;
        let mut taken: FxHashSet<Name> = assumed.iter().map(|(name, _)| name.clone()).collect();
        let mut named = Vec::new();
        for (stem, ty) in variables.into_iter().rev() {
            let (mut name, mut tried) = (stem.clone(), 0);
            while !taken.insert(name.clone()) {
                tried += 1;
                budget.spend(2)?;
                name = format_smolstr!("{stem}{tried}");
            }
            named.push((name, ty.clone()));
        }
        Ok(named)
    }
}
