//! Ways through the type of a head: for each argument, an arrow conjunct of what is left.
//!
//! Arguments are listed from the last to the first, as the machine stacks them.

use rustc_hash::FxHashMap;

use super::{Binding, Checker, Closure, Demand};
use crate::Budgeted;
use crate::intersection::types::{Set, Ty};

/// Results by the intersection that is left and the number of arguments still to take.
type Seen = FxHashMap<(Ty, usize), Demand>;

impl<'t> Checker<'t, '_> {
    /// Whether one way through `ty` takes the arguments and ends below `target`.
    pub(super) fn through(
        &mut self,
        ty: Ty,
        arguments: &[Closure<'t>],
        target: Option<Ty>,
    ) -> Budgeted<Demand> {
        let take = |this: &mut Self, at: usize, from| this.check(arguments[at], Some(from));
        self.ways(ty, arguments.len(), target, &take, &mut Seen::default())
    }

    /// Whether some `count` arguments could lead from `ty` to `target`.
    pub(super) fn leads(&mut self, ty: Ty, count: usize, target: Option<Ty>) -> Budgeted<bool> {
        let take = |_: &mut Self, _, _| Ok(Demand::Met);
        Ok(self.ways(ty, count, target, &take, &mut Seen::default())? == Demand::Met)
    }

    fn ways(
        &mut self,
        ty: Ty,
        count: usize,
        target: Option<Ty>,
        take: &impl Fn(&mut Self, usize, Ty) -> Budgeted<Demand>,
        seen: &mut Seen,
    ) -> Budgeted<Demand> {
        let Some(later) = count.checked_sub(1) else {
            return Ok(if self.fits(ty, target)? { Demand::Met } else { Demand::Failed });
        };
        let mut demand = Demand::Failed;
        for &conjunct in self.candidates(ty, target)?.iter() {
            let Some((from, to)) = self.cx.types.sides(conjunct) else { continue };
            let rest = match seen.get(&(to, later)) {
                Some(&known) => known,
                None => {
                    self.cx.types.budget.descend(|| self.ways(to, later, target, take, seen))?
                }
            };
            if later > 0 && self.cx.types.is_meet(to) {
                self.memory.charge(1, 32)?;
                seen.insert((to, later), rest);
            }
            if rest != Demand::Failed {
                let taken = take(self, later, from)?;
                let way = self.both(taken, rest)?;
                demand = self.demands.either(demand, way, &self.cx.types)?;
            }
            if demand == Demand::Met {
                break;
            }
        }
        Ok(demand)
    }

    /// The type that a lone argument of a normal term must have, if the head leaves no choice.
    pub(super) fn only_domain(
        &mut self,
        ty: Ty,
        arguments: &[Closure<'t>],
        target: Option<Ty>,
    ) -> Budgeted<Option<Ty>> {
        let Some(path) = target.filter(|_| arguments.len() == 1 && self.root.is_normal()) else {
            return Ok(None);
        };
        if let Some(&known) = self.domains.get(&(ty, path)) {
            return Ok(known);
        }
        let mut domains = Vec::new();
        for &conjunct in self.candidates(ty, target)?.iter() {
            if let Some((from, to)) = self.cx.types.sides(conjunct)
                && self.fits(to, target)?
            {
                domains.push(from);
            }
        }
        let only = domains.pop().filter(|_| domains.is_empty() && self.cx.types.is_path(path));
        self.cx.types.memory.charge(3, 32)?;
        self.domains.insert((ty, path), only);
        Ok(only)
    }

    pub(super) fn candidates(&mut self, ty: Ty, target: Option<Ty>) -> Budgeted<Set> {
        let types = &mut self.cx.types;
        let candidates = match target {
            Some(target) => types.toward(ty, target)?,
            None => types.conjuncts(ty),
        };
        types.budget.spend(candidates.len() / 4)?;
        Ok(candidates)
    }

    pub(super) fn fits(&mut self, ty: Ty, target: Option<Ty>) -> Budgeted<bool> {
        target.map_or(Ok(true), |target| self.cx.types.subtype(ty, target))
    }

    /// The best type of a typed variable, or of one applied to arguments.
    pub(super) fn type_of(&mut self, binding: Binding<'t>) -> Budgeted<Option<Ty>> {
        let Closure { term, env } = match binding {
            Binding::Typed(ty) => return Ok(Some(ty)),
            Binding::Value(value) if !value.term.has_holes() => value,
            Binding::Value(_) | Binding::Flexible => return Ok(None),
        };
        let (head, arguments) = term.spine();
        let Some(head) = self.binding(head, env)? else { return Ok(None) };
        let mut left = self.cx.types.budget.descend(|| self.type_of(head))?;
        for argument in arguments {
            let Some(ty) = left else { break };
            let arrows = self.taking(ty, self.envs.close(argument, env))?;
            left = self.cx.types.results(&arrows)?;
        }
        Ok(left)
    }

    /// The arrows of `ty` that take the argument whatever fills its holes.
    pub(super) fn taking(&mut self, ty: Ty, argument: Closure<'t>) -> Budgeted<Vec<Ty>> {
        let mut arrows = Vec::new();
        for &conjunct in self.candidates(ty, None)?.iter() {
            if let Some((from, _)) = self.cx.types.sides(conjunct)
                && self.check(argument, Some(from))? == Demand::Met
            {
                arrows.push(conjunct);
            }
        }
        Ok(arrows)
    }
}
