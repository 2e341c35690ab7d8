//! What a line of a derivation says.

use crate::lambda::{Printer, Term};
use crate::written::Type;
use crate::{Budget, Budgeted, Name};

/// A term or a type is cut off after about so many bytes.
const WIDTH: usize = 400;

/// The conclusion of a rule.
#[derive(Clone, Debug)]
pub enum Judgement {
    /// `Γ |- M : T`.
    Typing {
        /// The assumptions that the whole derivation uses.
        assumed: Vec<(Name, Type)>,
        /// The binders around the term, outermost first, with distinct names.
        bound: Vec<(Name, Type)>,
        /// The term, whose loose indices refer to `bound`.
        term: Term,
        /// Its type.
        ty: Type,
    },
    /// `S <: T`.
    Subtyping(Type, Type),
}

impl Judgement {
    /// The judgement in the ASCII syntax of the language.
    pub fn print(&self, budget: &Budget) -> Budgeted<String> {
        let text = match self {
            Self::Subtyping(sub, sup) => {
                format!("{} <: {}", sub.abridged(WIDTH), sup.abridged(WIDTH))
            }
            Self::Typing { assumed, bound, term, ty } => {
                let declare =
                    |(name, ty): &(Name, Type)| format!("{name} : {}", ty.abridged(WIDTH));
                let context: Vec<_> = assumed.iter().chain(bound).map(declare).collect();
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
