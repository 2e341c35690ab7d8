//! Reduction one step at a time, for untyped and typed terms alike.
//!
//! A calculus states its [`Rules`] for the root of a term. A [`Reducer`] does the rest:
//!
//! | file | job |
//! | --- | --- |
//! | `steps` | The redexes of a term, and contracting one. |
//! | `strategy` | Which of them is next. |
//! | `chain` | Computing and judging `M ~> N ~> P`. It trusts only the two files above, and the rules. |
//! | `termination` | Whether all, some or no reduction sequences end. |
//! | `conversion` | Whether two terms are convertible, even with no normal form. |
//!
//! ```
//! use itype_calculi::Budget;
//! use itype_calculi::lambda::{Term, Untyped};
//! use itype_calculi::rewriting::{Reducer, Strategy};
//!
//! let budget = Budget::default();
//! let mut reducer = Reducer::new(Untyped::new(&budget), false, &budget);
//! let term: Term = r"(\x. f x x) ((\y. y) a)".parse()?;
//!
//! let chain = reducer.chain(&term, Strategy::Value)?;
//! assert_eq!(chain.iter().map(Term::to_string).collect::<Vec<_>>(), [r"(\x. f x x) a", "f a a"]);
//! assert_eq!(reducer.chain(&term, Strategy::Normal)?.len(), 3);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod chain;
mod classes;
mod conversion;
mod seen;
mod steps;
mod strategy;
mod termination;
#[cfg(test)]
mod tests;

pub use chain::{ChainVerdict, Link, Slip};
pub(crate) use classes::NormalForms;
pub use strategy::{Objection, Strategy};
pub use termination::Normalisation;

use crate::{Budget, Budgeted, Mark, lambda};

/// The way down to a subterm: each number picks one of [`Rules::parts`].
pub type Position = Vec<usize>;

/// What a part is to the term around it. Strategies go by this.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// The `M` of `M N`.
    Function,
    /// What an elimination looks at: the `M` of `fst M`, of `case M of …` or of `if M then …`.
    Subject,
    /// The `N` of `M N` or of `let x = N in M`, or a component of a pair or a record.
    Argument,
    /// The `M` of `\x. M`.
    Body,
    /// What runs only after the term around it has taken a step: a branch, or the body of a `let`.
    Continuation,
}

impl Role {
    /// Whether the term around the part can't take its own step before the part is reduced.
    fn is_head(self) -> bool {
        matches!(self, Self::Function | Self::Subject)
    }
}

/// The terms of one calculus, and its rules of reduction at their roots. Terms may have loose indices.
pub trait Rules {
    /// A term. Cloning is cheap.
    type Term: Clone;

    /// The immediate subterms as they are written, from left to right.
    fn parts(&self, term: &Self::Term) -> Vec<(Role, Self::Term)>;
    /// The term with `part` in place of the one at `index`.
    fn with_part(
        &mut self,
        term: &Self::Term,
        index: usize,
        part: Self::Term,
    ) -> Budgeted<Self::Term>;
    /// The parts of `other` in the order of those of `term`, if the two are the same but for their parts.
    fn parts_like(
        &mut self,
        term: &Self::Term,
        other: &Self::Term,
    ) -> Budgeted<Option<Vec<Self::Term>>>;
    /// Whether the terms are the same up to renaming.
    fn are_equal(&mut self, left: &Self::Term, right: &Self::Term) -> Budgeted<bool>;
    /// A hash that equal terms share.
    fn fingerprint(&self, term: &Self::Term) -> Budgeted<u64>;
    /// The number of nodes.
    fn size(&self, term: &Self::Term) -> u64;
    /// The caller's label.
    fn mark(&self, term: &Self::Term) -> Option<Mark>;
    /// The term with another label.
    fn with_mark(&self, term: &Self::Term, mark: Mark) -> Self::Term;

    /// Whether the term is the left side of a rule other than η.
    fn is_redex(&mut self, term: &Self::Term) -> Budgeted<bool>;
    /// The right side of that rule.
    fn contractum(&mut self, term: &Self::Term) -> Budgeted<Option<Self::Term>>;
    /// `M`, if the term is `\x. M x` and `x` is not free in `M`.
    fn eta_contractum(&mut self, term: &Self::Term) -> Budgeted<Option<Self::Term>>;
    /// The parts that the contractum of a redex may lack.
    fn discarded_parts(&mut self, redex: &Self::Term) -> Budgeted<Vec<Self::Term>>;
    /// Whether a term that is no redex is a value, once its functions, subjects and arguments are.
    fn is_value(&self, term: &Self::Term) -> bool;
    /// Whether the term surely has no redex other than η. This is only a shortcut.
    fn is_known_to_be_normal(&self, _term: &Self::Term) -> bool {
        false
    }

    /// The normal form of a term with no loose indices, without η, by a fast evaluator.
    fn normal_form(&mut self, term: &Self::Term) -> Budgeted<Self::Term>;
    /// The term without its types, if it has such a form. Captures are found there.
    fn erasure(&self, term: &Self::Term) -> Option<lambda::Term>;
    /// The part at `index` with any variable that `term` binds there made free.
    fn opened_part(&mut self, term: &Self::Term, index: usize) -> Budgeted<Self::Term> {
        Ok(self.parts(term).swap_remove(index).1)
    }
    /// How a term with no head redex is compared with others, part by part.
    fn rigidity(&mut self, term: &Self::Term) -> Rigidity;
    /// `\x. term x`, where terms need no types.
    fn eta_expansion(&mut self, _term: &Self::Term) -> Budgeted<Option<Self::Term>> {
        Ok(None)
    }
}

/// Whether steps inside a term with no head redex can change its root.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rigidity {
    /// They can't.
    Rigid,
    /// Only η can: the term is an abstraction.
    Abstraction,
    /// They may.
    Flexible,
}

/// Takes steps by some [`Rules`], with or without η.
pub struct Reducer<'b, R> {
    /// The rules.
    pub rules: R,
    has_eta: bool,
    budget: &'b Budget,
}

impl<'b, R: Rules> Reducer<'b, R> {
    /// A reducer that spends from `budget`.
    pub fn new(rules: R, has_eta: bool, budget: &'b Budget) -> Self {
        Self { rules, has_eta, budget }
    }

    /// What `work` gives with η switched on or off.
    fn with_eta<T>(&mut self, has_eta: bool, work: impl FnOnce(&mut Self) -> T) -> T {
        let before = std::mem::replace(&mut self.has_eta, has_eta);
        let result = work(self);
        self.has_eta = before;
        result
    }
}

impl<R> std::fmt::Debug for Reducer<'_, R> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Reducer").field("has_eta", &self.has_eta).finish_non_exhaustive()
    }
}
