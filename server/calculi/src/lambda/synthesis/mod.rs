//! The smallest term that satisfies some equations, such as `plus two one = three`.
//!
//! The search is by *narrowing*. A sketch starts as one hole. The equations are run on it lazily, and
//! only a hole that a run needs is refined, to `\x. ?` or to `h ? … ?`. So one failed run rules out
//! every completion of the sketch: `\m n. n` is dropped with all that `?` could be in `\m n f. n ?`.
//!
//! ```
//! use itype_calculi::Budget;
//! use itype_calculi::lambda::synthesis::{Equation, Problem};
//!
//! let equations = [Equation { left: "swap f a b".parse()?, right: "f b a".parse()? }];
//! let problem = Problem::new("swap".into(), &equations, &[], false);
//! let found = problem.smallest(20, &Budget::default(), &mut |_| Ok(true))?;
//! assert_eq!(found.expect("there is one").to_string(), r"\x y z. x z y");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Nothing here is trusted: the caller judges each term that is found, and none is never a verdict.

mod inputs;
mod machine;
mod search;

pub use inputs::{Disagreement, disagreement};

use self::search::Search;
use super::{Form, Term};
use crate::{Budget, Budgeted, Name};

/// Once a term is known, what may still be spent on finding a smaller one that uses the library.
const STEPS_FOR_A_SMALLER_TERM: u64 = 3_000_000;

/// Two closed terms that must be convertible. They name the unknown as a free variable.
#[derive(Clone, Debug)]
pub struct Equation {
    /// One side.
    pub left: Term,
    /// The other.
    pub right: Term,
}

/// A closed term that a candidate may use as one node.
#[derive(Clone, Debug)]
pub struct Component {
    /// How a candidate writes it: by a name, or in full.
    pub written: Term,
    /// What it stands for.
    pub meaning: Term,
}

/// What is asked of an unknown term.
#[derive(Clone, Debug)]
pub struct Problem<'a> {
    unknown: Name,
    equations: &'a [Equation],
    library: &'a [Component],
    has_eta: bool,
    start: Term,
}

/// Says whether a candidate that satisfies the equations will do.
pub type Judge<'j> = &'j mut dyn FnMut(&Term) -> Budgeted<bool>;

impl<'a> Problem<'a> {
    /// With equations only normal forms are tried, since a redex adds nothing to them. With none, any term is.
    pub fn new(
        unknown: Name,
        equations: &'a [Equation],
        library: &'a [Component],
        has_eta: bool,
    ) -> Self {
        Self { unknown, equations, library, has_eta, start: Term::new(Form::Hole, None) }
    }

    /// The same problem, for the completions of a closed term with holes. Its free variables may be
    /// names of the library.
    pub fn starting_from(self, start: Term) -> Self {
        Self { start, ..self }
    }

    /// The smallest term of at most `max_size` nodes that satisfies the equations and `judge`.
    ///
    /// A library multiplies the candidates of each size, so a search without it gets much further.
    /// The two take turns. If that one wins, a smaller term may exist that the other had no time for.
    pub fn smallest(
        &self,
        max_size: u64,
        budget: &Budget,
        judge: Judge<'_>,
    ) -> Budgeted<Option<Term>> {
        let mut plain = Some(Search::new(self, false, budget)?);
        let mut rich =
            (!self.library.is_empty()).then(|| Search::new(self, true, budget)).transpose()?;
        let (mut best, mut max_size, mut reason) = (None, max_size, None);
        loop {
            for search in [&mut plain, &mut rich] {
                search.take_if(|search| search.next_size() > max_size);
            }
            let is_plains_turn = match (&plain, &rich) {
                (None, None) => break,
                (Some(plain), Some(rich)) => plain.spent() < rich.spent(),
                (plain, _) => plain.is_some(),
            };
            let steps = match (&best, &plain, &rich) {
                (Some(_), ..) => STEPS_FOR_A_SMALLER_TERM.min(budget.left() / 2),
                (None, Some(_), Some(_)) => budget.left() / 2,
                (None, ..) => budget.left(),
            };
            let turn = if is_plains_turn { &mut plain } else { &mut rich };
            let Some(search) = turn else { break };
            let size = search.next_size();
            match budget.attempt(steps, || search.try_next_size(judge))? {
                Some(Some(term)) => (best, max_size) = (Some(term), size - 1),
                Some(None) => {}
                None => (*turn, reason) = (None, Some(crate::GaveUp::Steps)),
            }
        }
        reason.filter(|_| best.is_none()).map_or(Ok(best), Err)
    }

    /// A candidate with the meanings of the library's names in their places.
    pub fn unfold(&self, candidate: &Term, budget: &Budget) -> Budgeted<Term> {
        candidate
            .replace_leaves(budget, &mut |leaf| Some(self.component_named(leaf)?.meaning.clone()))
    }

    fn component_named(&self, leaf: &Term) -> Option<&Component> {
        let Form::Free(name) = leaf.form() else { return None };
        self.library.iter().find(|it| matches!(it.written.form(), Form::Free(own) if own == name))
    }
}

impl Component {
    /// `I`, `K` and `ω`, of which the usual examples about termination are made.
    pub fn standard() -> [Self; 3] {
        let [x, y] = [1, 0].map(Term::bound);
        let bodies = [y.clone(), Term::lambda("y", x), Term::apply(y.clone(), y)];
        bodies
            .map(|body| Term::lambda("x", body))
            .map(|it| Self { written: it.clone(), meaning: it })
    }
}
