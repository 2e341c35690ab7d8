//! What a hole is asked for.
//!
//! A hole that is applied has no one type. It is asked for an arrow from the best type of each
//! argument, or from a guess where that has none. Meeting such a hole goal is enough, but not necessary.

use super::{Binding, Checker, Clause, Closure, Constraint, HoleGoal};
use crate::Budgeted;
use crate::intersection::Mode;
use crate::intersection::types::{Set, Ty, distinct};

/// The most variables that guesses are drawn from, and the most guesses.
const MAX_GUESSES: usize = 12;

impl<'t> Checker<'t, '_> {
    pub(super) fn hole(
        &mut self,
        hole: Closure<'t>,
        arguments: &[Closure<'t>],
        target: Option<Ty>,
    ) -> Budgeted<Constraint> {
        let Some(target) = target else { return self.typable(arguments) };
        let requested = self.hole_goal(hole, arguments, target, true)?;
        if arguments.is_empty() {
            return Ok(requested);
        }
        let (unknown, typable) =
            (self.constraints.add(Clause::Unknown, &self.cx.types)?, self.typable(arguments)?);
        let otherwise = self.both(unknown, typable)?;
        self.constraints.either(requested, otherwise, &self.cx.types)
    }

    /// Only one argument's type is guessed, or the guesses would multiply.
    fn hole_goal(
        &mut self,
        hole: Closure<'t>,
        arguments: &[Closure<'t>],
        mut needed: Ty,
        may_guess: bool,
    ) -> Budgeted<Constraint> {
        for (at, &argument) in arguments.iter().enumerate() {
            if let Some(ty) = self.type_of(Binding::Value(argument))? {
                needed = self.cx.types.arrow(ty, needed)?;
                continue;
            }
            let mut constraint = Constraint::Failed;
            for guess in if may_guess { self.guesses(hole, needed)? } else { Vec::new() } {
                let (taken, function) =
                    (self.check(argument, Some(guess))?, self.cx.types.arrow(guess, needed)?);
                let rest = self.hole_goal(hole, &arguments[at + 1..], function, false)?;
                let spine = self.both(taken, rest)?;
                constraint = self.constraints.either(constraint, spine, &self.cx.types)?;
            }
            return Ok(constraint);
        }
        let hole_goal =
            HoleGoal { hole: hole.term.mark(), env: hole.env, targets: Set::One(needed) };
        self.constraints.add(Clause::Hole(hole_goal), &self.cx.types)
    }

    /// The type that is needed, and those that the nearest variables take.
    fn guesses(&mut self, hole: Closure<'t>, needed: Ty) -> Budgeted<Vec<Ty>> {
        let typed = |binding| if let Binding::Typed(ty) = binding { Some(ty) } else { None };
        let mut variables: Vec<Ty> =
            self.envs.bindings(hole.env).take(MAX_GUESSES).filter_map(typed).collect();
        let types = &mut self.cx.types;
        for (_, ty) in self.cx.assumptions.iter().rev().take(MAX_GUESSES) {
            variables.push(types.intern(ty)?);
        }
        let conjuncts: Vec<Ty> =
            variables.iter().flat_map(|ty| types.conjuncts(*ty).to_vec()).collect();
        types.budget.spend(MAX_GUESSES + conjuncts.len())?;
        let domains = conjuncts.iter().filter_map(|conjunct| Some(types.as_arrow(*conjunct)?.0));
        let mut guesses = distinct([needed].into_iter().chain(domains));
        guesses.truncate(MAX_GUESSES);
        if types.mode == Mode::Bcd {
            guesses.push(types.top()?);
        }
        Ok(guesses)
    }
}
