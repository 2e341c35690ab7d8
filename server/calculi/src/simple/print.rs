//! Judgements as text, in the ASCII syntax of the language.

use super::Scheme;
use super::rules::Judgement;
use crate::lambda::Printer;
use crate::{Budget, Budgeted, Name};

/// A term or a type is cut off after about so many bytes.
const WIDTH: usize = 400;

impl Judgement {
    /// The judgement as text, with a context that starts with `assumed`. A variable whose name is taken
    /// gets another.
    pub fn print(&self, assumed: &[(Name, Scheme)], budget: &Budget) -> Budgeted<String> {
        budget.spend(2 * (assumed.len() + self.scope.len()))?;
        let avoid = |name: &str| assumed.iter().any(|(taken, _)| taken == name);
        let (around, schemes) = self.scope.named_apart(&avoid);
        let context = assumed.iter().map(|(name, scheme)| (name, scheme));
        let context: Vec<String> = (context.chain(around.iter().zip(schemes)))
            .map(|(name, scheme)| format!("{name} : {}", scheme.abridged(WIDTH)))
            .collect();
        let term = Printer { around: &around, avoid: &avoid }.abridged(&self.term, WIDTH);
        let text = format!("{} |- {term} : {}", context.join(", "), self.scheme.abridged(WIDTH));
        budget.spend(1 + text.len() / 4)?;
        budget.reserve(text.len())?;
        Ok(text.trim_start().to_owned())
    }
}
