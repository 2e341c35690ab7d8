//! The steps on types that lose no solution: unification in Fω, and in F<: the decomposition of
//! subtyping until an unknown stands on one side.
//!
//! Quantifiers are compared by the rule of full F<:, which holds wherever the kernel rule does. So a
//! clash is one in both systems, and the checker refuses a term that needs the stronger rule.

use rustc_hash::FxHashMap;

use super::Obstacle;
use super::state::{Annotator, Goal, Progress, Relation};
use crate::explicit::unknowns::{Comparison, Decomposition};
use crate::explicit::{Checker, Form, Ty};
use crate::{Budgeted, Name};

impl<'t, 'b, C: Checker<'b>> Annotator<'t, 'b, C> {
    /// Whether the calculus can compare these types as they are.
    fn are_known(&mut self, one: Ty, other: Ty) -> bool {
        !(self.state.has_open_bounds || self.has_unknowns(one) || self.has_unknowns(other))
    }

    /// Whether a term of type `have` has the solved type `wanted`, whatever the unknowns become.
    pub(super) fn is_known_to_fit(&mut self, have: Ty, wanted: Ty) -> Budgeted<bool> {
        let have = self.solved(have)?;
        Ok(have == wanted
            || self.store().head(wanted)? == Ty::TOP
            || self.are_known(have, wanted) && self.checker.fits(have, wanted)?)
    }

    pub(super) fn relate(&mut self, relation: Relation) -> Budgeted<Progress<'t>> {
        let (lower, upper) = (self.solved(relation.lower)?, self.solved(relation.upper)?);
        let relation = Relation { lower, upper, ..relation };
        let holds = if self.store().head(lower)? == self.store().head(upper)? {
            Some(true)
        } else if !self.are_known(lower, upper) {
            self.decompose(relation)?
        } else if self.has_kinds {
            Some(self.store().equal(lower, upper)?)
        } else {
            Some(self.checker.fits(lower, upper)?)
        };
        let (mark, found, needed) = relation.origin;
        Ok(match holds {
            Some(true) => Progress::Made,
            Some(false) => {
                Progress::Clash(mark, Obstacle::Mismatch(self.solved(found)?, self.solved(needed)?))
            }
            None => Progress::Waits(Goal::Relate(relation)),
        })
    }

    fn require(
        &mut self,
        whole: Relation,
        parts: impl IntoIterator<Item = (Ty, Ty)>,
    ) -> Option<bool> {
        let part = |(lower, upper)| Goal::Relate(Relation { lower, upper, ..whole });
        self.state.active.extend(parts.into_iter().map(part));
        Some(true)
    }

    /// The bodies of two binders, over one new variable.
    fn open(&mut self, name: &Name, classifier: Ty, bodies: (Ty, Ty)) -> Budgeted<(Ty, Ty)> {
        let variable = [self.rigid(name, None, classifier)?];
        Ok((
            self.store().instantiate(bodies.0, &variable)?,
            self.store().instantiate(bodies.1, &variable)?,
        ))
    }

    /// One step of the relation. Gives `None` if it has to wait.
    fn decompose(&mut self, relation: Relation) -> Budgeted<Option<bool>> {
        let comparison = if self.has_kinds { Comparison::Equal } else { Comparison::Subtype };
        Ok(match self.store().decompose(comparison, relation.lower, relation.upper)? {
            Decomposition::Parts(parts) => self.require(relation, parts),
            Decomposition::Binders { name, classifiers, bodies } => {
                let bodies = self.open(&name, classifiers.0, bodies)?;
                self.require(relation, [bodies, classifiers])
            }
            Decomposition::Solution(unknown, ty) => Some(self.assign(unknown, ty)?),
            Decomposition::Stuck => None,
            Decomposition::Clash => Some(false),
        })
    }

    /// Transitivity: a value that goes into an unknown must fit each use that comes out of it, as
    /// `x : A` and `B` must in `id [?X] x : B`. A quantifier in the unknown can't help, unless one of
    /// the two types has one to match.
    pub(super) fn compare_bounds(&mut self) -> Budgeted<Progress<'t>> {
        let (mut values, mut uses) = (FxHashMap::<_, Vec<_>>::default(), Vec::new());
        for position in 0..self.state.waiting.len() {
            let (mark, lower, upper) = match &self.state.waiting[position] {
                Goal::Spine(it) if it.rest.is_empty() => {
                    (it.task.term.mark(), it.have, it.task.wanted)
                }
                Goal::Relate(it) => (it.origin.0, it.lower, it.upper),
                Goal::Spine(_) | Goal::Check(_) => continue,
            };
            match (self.as_unknown(lower)?, self.as_unknown(upper)?) {
                (None, Some(id)) if self.is_monomorphic(lower)? => {
                    values.entry(id).or_default().push((mark, lower))
                }
                (Some(id), None) if self.is_monomorphic(upper)? => uses.push((id, upper)),
                _ => {}
            }
        }
        for (id, needed) in uses {
            for &(mark, found) in values.get(&id).into_iter().flatten() {
                self.budget.spend(1)?;
                if !self.checker.fits(found, needed)? {
                    return Ok(Progress::Clash(mark, Obstacle::Mismatch(found, needed)));
                }
            }
        }
        Ok(Progress::Made)
    }

    /// Whether the type is known, and is neither a quantifier nor an intersection at its top.
    fn is_monomorphic(&mut self, ty: Ty) -> Budgeted<bool> {
        let exposed = self.expose(ty)?;
        Ok(self.are_known(ty, ty)
            && !matches!(self.store().view(exposed)?, Form::Binder(..) | Form::Meet(_)))
    }
}
