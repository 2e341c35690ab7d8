//! What a hole is asked for.
//!
//! A hole that is applied has no one type. It is asked for an arrow from the best type of each
//! argument, or from a guess where that has none. Meeting such a request is enough, but not necessary.

use super::{Binding, Checker, Clause, Closure, Demand, Request};
use crate::Budgeted;
use crate::intersection::types::{Set, Ty, distinct};

/// The most variables that guesses are drawn from, and the most guesses.
const GUESSES: usize = 12;

impl<'t> Checker<'t, '_> {
    pub(super) fn hole(
        &mut self,
        hole: Closure<'t>,
        arguments: &[Closure<'t>],
        target: Option<Ty>,
    ) -> Budgeted<Demand> {
        let Some(target) = target else { return self.typable(arguments) };
        let requested = self.request(hole, arguments, target, true)?;
        if arguments.is_empty() {
            return Ok(requested);
        }
        let (unknown, typable) =
            (self.demands.add(Clause::Unknown, &self.cx.types)?, self.typable(arguments)?);
        let otherwise = self.both(unknown, typable)?;
        self.demands.either(requested, otherwise, &self.cx.types)
    }

    /// Only one argument's type is guessed, or the guesses would multiply.
    fn request(
        &mut self,
        hole: Closure<'t>,
        arguments: &[Closure<'t>],
        mut needed: Ty,
        may_guess: bool,
    ) -> Budgeted<Demand> {
        for (at, &argument) in arguments.iter().enumerate() {
            if let Some(ty) = self.type_of(Binding::Value(argument))? {
                needed = self.cx.types.arrow(ty, needed)?;
                continue;
            }
            let mut demand = Demand::Failed;
            for guess in if may_guess { self.guesses(hole, needed)? } else { Vec::new() } {
                let (taken, function) =
                    (self.check(argument, Some(guess))?, self.cx.types.arrow(guess, needed)?);
                let rest = self.request(hole, &arguments[at + 1..], function, false)?;
                let way = self.both(taken, rest)?;
                demand = self.demands.either(demand, way, &self.cx.types)?;
            }
            return Ok(demand);
        }
        let request = Request { hole: hole.term.mark(), env: hole.env, targets: Set::One(needed) };
        self.demands.add(Clause::Hole(request), &self.cx.types)
    }

    /// The type that is needed, and those that the nearest variables take.
    fn guesses(&mut self, hole: Closure<'t>, needed: Ty) -> Budgeted<Vec<Ty>> {
        let typed = |binding| if let Binding::Typed(ty) = binding { Some(ty) } else { None };
        let mut variables: Vec<Ty> =
            self.envs.bindings(hole.env).take(GUESSES).filter_map(typed).collect();
        let types = &mut self.cx.types;
        for (_, ty) in self.cx.assumptions.iter().rev().take(GUESSES) {
            variables.push(types.intern(ty)?);
        }
        let conjuncts: Vec<Ty> =
            variables.iter().flat_map(|ty| types.conjuncts(*ty).to_vec()).collect();
        types.budget.spend(GUESSES + conjuncts.len())?;
        let domains = conjuncts.iter().filter_map(|conjunct| Some(types.sides(*conjunct)?.0));
        Ok(distinct([needed].into_iter().chain(domains)).into_iter().take(GUESSES).collect())
    }
}
