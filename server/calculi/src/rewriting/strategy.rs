//! Which redex is next. In `(\x. \y. (\z. z) y) ((\u. u) v)`, call by name contracts the whole,
//! call by value the argument, and applicative order `(\z. z) y`.

use super::{Position, Reducer, Role, Rules};
use crate::Budgeted;

/// A choice among the redexes of a term.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Strategy {
    /// Any redex. Where one must be chosen, it is that of normal order.
    #[default]
    Any,
    /// The leftmost outermost.
    Normal,
    /// The leftmost innermost.
    Applicative,
    /// As `Normal`, but never in an argument.
    Head,
    /// As `Head`, but never under a λ.
    Name,
    /// Never under a λ: the function, then the argument once the function is a value, then the call.
    Value,
}

impl Strategy {
    /// Every strategy.
    pub const ALL: [Self; 6] =
        [Self::Any, Self::Normal, Self::Applicative, Self::Head, Self::Name, Self::Value];
    /// The name of each, as `option strategy` takes it.
    pub const NAMES: [&str; 6] = ["any", "normal", "applicative", "head", "name", "value"];

    /// The strategy called `name`.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|strategy| strategy.name() == name)
    }

    /// Its name.
    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }
}

/// Why a strategy does not take some step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Objection {
    /// It never reduces in a part of this role, and the redex lies in one.
    NeverIn(Role),
    /// A redex around this one comes first.
    OuterFirst,
    /// A redex in this part of the redex comes first.
    InnerFirst(Role),
    /// A redex further left comes first.
    LeftFirst,
    /// Something that must be a value first is stuck, as `x y` is.
    Stuck,
}

/// How far call by value has come with a term.
enum Progress {
    Value,
    Stuck,
    Redex,
}

impl Strategy {
    fn enters(self, role: Role) -> bool {
        match self {
            Self::Any | Self::Normal | Self::Applicative => true,
            Self::Head => role.is_head() || role == Role::Body,
            Self::Name => role.is_head(),
            Self::Value => role.is_head() || role == Role::Argument,
        }
    }
}

impl<R: Rules> Reducer<'_, R> {
    /// The position of the redex that `strategy` contracts next, if it takes a step.
    pub fn next_redex(&mut self, term: &R::Term, strategy: Strategy) -> Budgeted<Option<Position>> {
        let mut position = Position::new();
        let is_found = match strategy {
            Strategy::Value => matches!(self.find_by_value(term, &mut position)?, Progress::Redex),
            _ => self.find_leftmost(term, strategy, &mut position)?,
        };
        Ok(is_found.then_some(position))
    }

    /// The term after the step of `strategy`, if it takes one.
    pub fn step(&mut self, term: &R::Term, strategy: Strategy) -> Budgeted<Option<R::Term>> {
        self.next_redex(term, strategy)?.map_or(Ok(None), |position| self.contract(term, &position))
    }

    /// If it finds a redex, `position` has been extended to lead there.
    fn find_leftmost(
        &mut self,
        term: &R::Term,
        strategy: Strategy,
        position: &mut Position,
    ) -> Budgeted<bool> {
        if self.is_known_to_be_normal(term) {
            return Ok(false);
        }
        let is_redex = self.is_redex(term)?;
        if is_redex && strategy != Strategy::Applicative {
            return Ok(true);
        }
        for (index, (role, part)) in self.rules.parts(term).into_iter().enumerate() {
            position.push(index);
            if strategy.enters(role)
                && self.budget.descend(|| self.find_leftmost(&part, strategy, position))?
            {
                return Ok(true);
            }
            position.pop();
        }
        Ok(is_redex)
    }

    fn find_by_value(&mut self, term: &R::Term, position: &mut Position) -> Budgeted<Progress> {
        for (index, (role, part)) in self.rules.parts(term).into_iter().enumerate() {
            if Strategy::Value.enters(role) {
                position.push(index);
                match self.budget.descend(|| self.find_by_value(&part, position))? {
                    Progress::Value => position.pop(),
                    progress => return Ok(progress),
                };
            }
        }
        // An abstraction is a value even if it is an η-redex.
        Ok(match self.rules.is_redex(term)? {
            true => Progress::Redex,
            false if self.rules.is_value(term) => Progress::Value,
            false => Progress::Stuck,
        })
    }

    /// Why `strategy` does not contract the redex at `taken`, which is not its next one.
    pub(super) fn objection(
        &mut self,
        term: &R::Term,
        taken: &[usize],
        strategy: Strategy,
    ) -> Budgeted<Objection> {
        let mut roles = self.roles_along(term, taken)?.into_iter();
        if let Some(role) = roles.find(|&role| !strategy.enters(role)) {
            return Ok(Objection::NeverIn(role));
        }
        Ok(match self.next_redex(term, strategy)? {
            None => Objection::Stuck,
            Some(next) if taken.starts_with(&next) => Objection::OuterFirst,
            Some(next) if next.starts_with(taken) => {
                Objection::InnerFirst(self.roles_along(term, &next)?[taken.len()])
            }
            Some(_) => Objection::LeftFirst,
        })
    }

    fn roles_along(&mut self, term: &R::Term, position: &[usize]) -> Budgeted<Vec<Role>> {
        self.budget.spend(position.len())?;
        let mut focus = term.clone();
        let descend = |&index: &usize| {
            let role;
            (role, focus) = self.rules.parts(&focus).swap_remove(index);
            role
        };
        Ok(position.iter().map(descend).collect())
    }
}
