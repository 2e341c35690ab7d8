//! Which long approximants are minimal, in BCD.
//!
//! `A ⊑ B` if `A` is `B` with `Bot` in place of some subterms. An inhabitant is *minimal* if no other
//! that the search builds is below it. With `f : (Top -> a) & (b -> a)` and `x : b`, both `f Bot` and
//! `f x` are built, and only the first is listed and counted.

use rustc_hash::FxHashMap;

use super::Count;
use super::graph::Graph;
use super::ids::ColumnId;
use super::problem::Variable;
use super::space::{Premise, SearchSpace};
use super::spines::SpineChoices;
use crate::Budgeted;
use crate::lambda::{Constant, Form, Term};

/// How a term stands with a task.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Standing {
    /// The task builds the term.
    pub(super) is_built: bool,
    /// It builds one that is strictly below.
    has_less: bool,
}

impl Standing {
    pub(super) const BUILT: Self = Self { is_built: true, has_less: false };

    /// With the task that has no rows.
    pub(super) fn with_no_need(is_bottom: bool) -> Self {
        Self { is_built: is_bottom, has_less: !is_bottom }
    }

    /// That of `M N`, from those of `M` and of `N` under one choice of spines.
    pub(super) fn applied_to(self, argument: Self) -> Self {
        Self {
            is_built: self.is_built && argument.is_built,
            has_less: self.has_less && (argument.is_built || argument.has_less)
                || self.is_built && argument.has_less,
        }
    }

    /// That under either of two choices.
    pub(super) fn or(self, other: Self) -> Self {
        Self {
            is_built: self.is_built || other.is_built,
            has_less: self.has_less || other.has_less,
        }
    }

    pub(super) fn is_minimal(self) -> bool {
        self == Self::BUILT
    }
}

/// By the term's identity, the premise, and the columns of the binders inside the root's.
type Known = FxHashMap<(usize, Premise, Vec<ColumnId>), Standing>;

impl SearchSpace<'_, '_> {
    /// The number of minimal solutions, if it is finite and a quarter of the budget finds it.
    pub(super) fn count_of_minimal(&mut self) -> Budgeted<Option<usize>> {
        let budget = self.cx.budget();
        Ok(match budget.attempt(budget.left() / 4, || Graph::new(self)?.count(self))? {
            Some(Count::Finite(number)) => number.try_into().ok(),
            Some(Count::Infinite) | None => None,
        })
    }

    /// Whether a term that the search has built for the whole problem is minimal.
    pub(super) fn is_minimal(&mut self, term: &Term) -> Budgeted<bool> {
        let Some(bottom) = self.bottom else { return Ok(true) };
        // A binder that may not be used gets the column of `Bot`, which heads nothing else.
        let mut scope = vec![bottom; self.depth as usize - self.binders(self.root).len()];
        for (column, variables) in self.given.iter_enumerated() {
            self.cx.types.budget.spend(1 + variables.len() / 8)?;
            for variable in variables {
                if let Variable::Bound(level) = variable
                    && let Some(slot) = scope.get_mut(*level as usize)
                {
                    *slot = column;
                }
            }
        }
        Ok(!self.standing(term, self.root, &mut scope, &mut Known::default())?.has_less)
    }

    /// `scope` has the column of each binder around the term, outermost first.
    fn standing(
        &mut self,
        term: &Term,
        premise: Premise,
        scope: &mut Vec<ColumnId>,
        known: &mut Known,
    ) -> Budgeted<Standing> {
        if self.needs_nothing(premise.goal) {
            return Ok(Standing::with_no_need(term.as_constant() == Some(Constant::Bottom)));
        }
        let key = (term.identity(), premise, scope.clone());
        self.cx.types.budget.spend(4 + scope.len() / 4)?;
        if let Some(&standing) = known.get(&key) {
            return Ok(standing);
        }
        let (outside, mut body) = (scope.len(), term);
        for _ in self.binders(premise) {
            let Form::Lambda(_, inner) = body.form() else { return Ok(Standing::default()) };
            body = inner;
        }
        scope.extend_from_slice(self.binders(premise));
        let budget = self.cx.types.budget;
        let standing =
            budget.descend(|| self.standing_of_application(body, premise, scope, known))?;
        scope.truncate(outside);
        known.insert(key, standing);
        Ok(standing)
    }

    fn standing_of_application(
        &mut self,
        term: &Term,
        Premise { goal, .. }: Premise,
        scope: &mut Vec<ColumnId>,
        known: &mut Known,
    ) -> Budgeted<Standing> {
        let (head, arguments) = term.spine();
        let column = match head.form() {
            Form::Bound(index) => Some(scope[scope.len() - 1 - *index as usize]),
            Form::Free(name) => self.column_of_assumption(name)?,
            _ => None,
        };
        let (mut standing, mut choices, arity) =
            (Standing::default(), SpineChoices::default(), arguments.len() as u32);
        let Some(column) = column else { return Ok(standing) };
        if !self.spine_choices(goal, column, arity, &mut choices)? || choices.arity != arity {
            return Ok(standing);
        }
        for combination in 0..choices.count {
            let (mut premises, mut applied) = (Vec::new(), Standing::BUILT);
            self.premises(&choices, combination, &mut premises)?;
            for (argument, premise) in arguments.iter().zip(premises) {
                applied = applied.applied_to(self.standing(argument, premise, scope, known)?);
            }
            standing = standing.or(applied);
        }
        Ok(standing)
    }
}
