//! Unification of kinds. Every change is on a trail, so that a failed attempt can be undone.

use rustc_hash::FxHashSet;

use super::{Fomega, Typed};
use crate::Budgeted;
use crate::explicit::{Form, Ty};

/// Why two kinds do not unify.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Conflict {
    Forms,
    Cycle,
}

impl Fomega<'_> {
    /// Which of `kinds` is already known to be `kind`.
    pub(super) fn position_of_kind(&mut self, kinds: &[Ty], kind: Ty) -> Budgeted<Option<usize>> {
        for (position, &other) in kinds.iter().enumerate() {
            let before = self.trail.len();
            let is_same = self.unify(kind, other)? && self.trail.len() == before;
            self.undo(before);
            if is_same {
                return Ok(Some(position));
            }
        }
        Ok(None)
    }

    /// Makes the kinds equal, or else changes nothing.
    pub(super) fn unify(&mut self, left: Ty, right: Ty) -> Budgeted<bool> {
        Ok(self.conflict(left, right)?.is_none())
    }

    pub(super) fn conflict(&mut self, left: Ty, right: Ty) -> Budgeted<Option<Conflict>> {
        if left == right {
            return Ok(None);
        }
        let before = self.trail.len();
        let (mut pending, mut seen) = (vec![(left, right)], FxHashSet::default());
        while let Some((left, right)) = pending.pop() {
            self.store.budget.spend(2)?;
            let (left, right) = (self.store.solved(left)?, self.store.solved(right)?);
            let (number, unknown, kind) = match (self.store.form(left), self.store.form(right)) {
                _ if left == right => continue,
                (&Form::Unknown(number), _) => (number, left, right),
                (_, &Form::Unknown(number)) => (number, right, left),
                (&Form::Arrow(a, b), &Form::Arrow(c, d)) => {
                    if seen.insert((left, right)) {
                        pending.extend([(b, d), (a, c)]);
                    }
                    continue;
                }
                _ => {
                    self.undo(before);
                    return Ok(Some(Conflict::Forms));
                }
            };
            if self.has_unknown(kind, Some(unknown))? {
                self.undo(before);
                return Ok(Some(Conflict::Cycle));
            }
            self.store.solutions[number as usize] = Some(kind);
            self.trail.push(number);
        }
        Ok(None)
    }

    /// Whether the given unknown, or with none given any, is still in `kind`.
    pub(super) fn has_unknown(&self, kind: Ty, wanted: Option<Ty>) -> Budgeted<bool> {
        let (mut pending, mut seen) = (vec![kind], FxHashSet::default());
        while let Some(kind) = pending.pop() {
            self.store.budget.spend(1)?;
            let kind = self.store.solved(kind)?;
            match *self.store.form(kind) {
                Form::Unknown(_) if wanted.is_none_or(|wanted| wanted == kind) => return Ok(true),
                Form::Arrow(from, to) if self.store.has_unknowns(kind) && seen.insert(kind) => {
                    pending.extend([from, to]);
                }
                _ => {}
            }
        }
        Ok(false)
    }

    pub(super) fn undoing<T>(&mut self, attempt: impl FnOnce(&mut Self) -> Typed<T>) -> Typed<T> {
        let (before, blanks) = (self.trail.len(), self.blanks.len());
        attempt(self).inspect_err(|_| {
            self.undo(before);
            self.blanks.truncate(blanks);
        })
    }

    fn undo(&mut self, before: usize) {
        for number in self.trail.drain(before..) {
            self.store.solutions[number as usize] = None;
        }
    }
}
