//! Spines: the elimination of a head's type, by an arrow conjunct of what is left for each argument.
//!
//! With `f : (a -> c) & (b -> d)`, checking `f M : d` takes the second conjunct, and asks for `M : b`.
//! Arguments are listed from the last to the first, as the machine stacks them.

use rustc_hash::FxHashMap;

use super::{Binding, Checker, Closure, Constraint};
use crate::Budgeted;
use crate::intersection::types::{Set, Ty, View};
use crate::lambda::Form;

/// Results by the intersection that is left and the number of arguments still to take.
type Seen = FxHashMap<(Ty, usize), Constraint>;

impl<'t> Checker<'t, '_> {
    /// Whether one spine of `ty` takes the arguments and ends below `target`.
    pub(super) fn check_spine(
        &mut self,
        ty: Ty,
        arguments: &[Closure<'t>],
        target: Option<Ty>,
    ) -> Budgeted<Constraint> {
        let take = |this: &mut Self, at: usize, from| this.check(arguments[at], Some(from));
        self.spines(ty, arguments.len(), target, &take, &mut Seen::default())
    }

    /// Whether some `count` arguments could lead from `ty` to `target`.
    pub(super) fn can_reach(&mut self, ty: Ty, count: usize, target: Option<Ty>) -> Budgeted<bool> {
        let take = |_: &mut Self, _, _| Ok(Constraint::Met);
        Ok(self.spines(ty, count, target, &take, &mut Seen::default())? == Constraint::Met)
    }

    fn spines(
        &mut self,
        ty: Ty,
        count: usize,
        target: Option<Ty>,
        take: &impl Fn(&mut Self, usize, Ty) -> Budgeted<Constraint>,
        seen: &mut Seen,
    ) -> Budgeted<Constraint> {
        let Some(later) = count.checked_sub(1) else {
            return Ok(if self.is_below_target(ty, target)? {
                Constraint::Met
            } else {
                Constraint::Failed
            });
        };
        let mut constraint = Constraint::Failed;
        for &conjunct in self.candidates(ty, target)?.iter() {
            let (from, to) = match self.cx.types.view(conjunct) {
                View::Arrow(from, to) => (from, to),
                // These take no argument, and a conjunct is no intersection.
                View::Atom | View::Constructor | View::Top | View::Meet => continue,
            };
            let rest = match seen.get(&(to, later)) {
                Some(&known) => known,
                None => {
                    self.cx.types.budget.descend(|| self.spines(to, later, target, take, seen))?
                }
            };
            if later > 0 && self.cx.types.is_meet(to) {
                self.memory.charge(1, 32)?;
                seen.insert((to, later), rest);
            }
            if rest != Constraint::Failed {
                let taken = take(self, later, from)?;
                let spine = self.both(taken, rest)?;
                constraint = self.constraints.either(constraint, spine, &self.cx.types)?;
            }
            if constraint == Constraint::Met {
                break;
            }
        }
        Ok(constraint)
    }

    /// Whether the term applies a variable with many conjuncts. An intersection is then tried whole
    /// first: with `next : (s & n0 -> s & n1) & …`, every conjunct gives `s`, and one gives `s & n7`.
    pub(super) fn has_wide_head(
        &mut self,
        Closure { mut term, env }: Closure<'t>,
    ) -> Budgeted<bool> {
        while let Form::Apply(function, _) = term.form() {
            term = function;
        }
        let head = self.binding(term, env)?;
        let types = &self.cx.types;
        Ok(types.mode.has_subtyping()
            && matches!(head, Some(Binding::Typed(ty)) if types.is_wide(ty)))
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
            if let Some((from, to)) = self.cx.types.as_arrow(conjunct)
                && self.is_below_target(to, target)?
            {
                domains.push(from);
            }
        }
        let only = domains.pop().filter(|_| domains.is_empty() && self.cx.types.is_path(path));
        self.cx.types.memory.charge(3, 32)?;
        self.domains.insert((ty, path), only);
        Ok(only)
    }

    /// The conjuncts of `ty` that might lead to the target. Those that need no look at their argument
    /// come first, so the list is no longer sorted.
    pub(super) fn candidates(&mut self, ty: Ty, target: Option<Ty>) -> Budgeted<Set> {
        let types = &mut self.cx.types;
        let candidates = match target {
            Some(target) => types.sole_candidates_for(ty, target)?,
            None => types.conjuncts(ty),
        };
        types.budget.spend(candidates.len() / 4)?;
        if self.fixed_point.is_none() {
            return Ok(candidates);
        }
        let mut candidates = candidates.to_vec();
        candidates
            .sort_by_key(|it| types.as_arrow(*it).is_none_or(|(from, _)| !types.is_trivial(from)));
        Ok(Set::Many(candidates.into()))
    }

    pub(super) fn is_below_target(&mut self, ty: Ty, target: Option<Ty>) -> Budgeted<bool> {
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
            let arrows = self.applicable_arrows(ty, self.envs.close(argument, env))?;
            left = self.cx.types.results(&arrows)?;
        }
        Ok(left)
    }

    /// The arrows of `ty` that take the argument whatever fills its holes.
    pub(super) fn applicable_arrows(&mut self, ty: Ty, argument: Closure<'t>) -> Budgeted<Vec<Ty>> {
        let mut arrows = Vec::new();
        for &conjunct in self.candidates(ty, None)?.iter() {
            if let Some((from, _)) = self.cx.types.as_arrow(conjunct)
                && self.check(argument, Some(from))? == Constraint::Met
            {
                arrows.push(conjunct);
            }
        }
        Ok(arrows)
    }
}
