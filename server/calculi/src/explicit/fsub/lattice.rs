//! Joins and meets in kernel F<: (figure 28.5). The first case that applies is taken.
//!
//! ```text
//! S v T                  = T if S <: T,  S if T <: S            S ^ T   = S if S <: T,  T if T <: S
//! X v T                  = U v T, where X <: U
//! S1 -> S2  v  T1 -> T2  = S1 ^ T1 -> S2 v T2                   … ^ …   = S1 v T1 -> S2 ^ T2
//! records                : the common fields, joined            all fields, the common ones met
//! quantifiers            : with equivalent bounds, the bodies joined or met
//! otherwise              : Top                                  Bot if it exists, or else no meet
//! ```
//!
//! Completely bounded quantification has these cases too, with no `Top` to fall back on. They stop
//! at two unrelated quantifiers, whose common bounds may have no best one (exercise 28.6.3).

use rustc_hash::FxHashSet;

use super::Fsub;
use super::subtype::by_label;
use crate::explicit::{Form, Ty};
use crate::{Budgeted, Name};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Extremum {
    Join,
    Meet,
}

impl Extremum {
    fn dual(self) -> Self {
        if self == Self::Join { Self::Meet } else { Self::Join }
    }
}

impl Fsub<'_> {
    /// The least common supertype.
    pub fn join(&mut self, left: Ty, right: Ty) -> Budgeted<Ty> {
        Ok(self.combine(Extremum::Join, left, right)?.unwrap_or(Ty::TOP))
    }

    /// The least common supertype, if the cases above lead to one.
    pub(super) fn common_supertype(&mut self, left: Ty, right: Ty) -> Budgeted<Option<Ty>> {
        self.combine(Extremum::Join, left, right)
    }

    /// The greatest common subtype, if there is any common subtype.
    pub fn meet(&mut self, left: Ty, right: Ty) -> Budgeted<Option<Ty>> {
        self.combine(Extremum::Meet, left, right)
    }

    /// The type below all others, if there is one.
    pub(super) fn bottom(&self) -> Option<Ty> {
        self.rules.bot.then_some(Ty::BOT)
    }

    fn combine(&mut self, which: Extremum, left: Ty, right: Ty) -> Budgeted<Option<Ty>> {
        for (lower, upper) in [(left, right), (right, left)] {
            if self.is_subtype(lower, upper)? {
                return Ok(Some(if which == Extremum::Join { upper } else { lower }));
            }
        }
        if let Some(&known) = self.bounds.get(&(which, left, right)) {
            return Ok(known);
        }
        let top = self.store.has_top.then_some(Ty::TOP);
        let last_resort = if which == Extremum::Join { top } else { self.bottom() };
        let found =
            self.store.budget.descend(|| self.combine_parts(which, left, right))?.or(last_resort);
        self.store.budget.reserve(48)?;
        self.bounds.insert((which, left, right), found);
        Ok(found)
    }

    fn combine_parts(&mut self, which: Extremum, left: Ty, right: Ty) -> Budgeted<Option<Ty>> {
        let (left, right) = (self.store.head(left)?, self.store.head(right)?);
        match (self.store.form(left).clone(), self.store.form(right).clone()) {
            (Form::Variable(_) | Form::Atom(_), _) | (_, Form::Variable(_) | Form::Atom(_))
                if which == Extremum::Join =>
            {
                self.join_promoted(left, right)
            }
            (Form::Arrow(s1, s2), Form::Arrow(t1, t2)) => {
                let Some(from) = self.combine(which.dual(), s1, t1)? else { return Ok(None) };
                let to = self.combine(which, s2, t2)?;
                to.map(|to| self.store.intern(Form::Arrow(from, to))).transpose()
            }
            (Form::Record(these), Form::Record(those)) => {
                self.combine_records(which, &these, &those)
            }
            (Form::Binder(this, ..), Form::Binder(that, ..)) if self.is_completely_bounded() => {
                self.has_met_quantifiers |= this == that && !self.differ_in_shape(left, right);
                Ok(None)
            }
            (Form::Binder(this, _, s1, s2), Form::Binder(that, _, t1, t2))
                if this == that && self.are_equivalent(s1, t1)? =>
            {
                let (variable, s2, t2) = self.open_both([left, right], s1.min(t1), [s2, t2], 0)?;
                let body = self.combine(which, s2, t2)?;
                body.map(|body| self.store.bind(this, variable, body)).transpose()
            }
            _ => Ok(None),
        }
    }

    /// Promotes both sides all the way at once, so that two long chains cost their sum.
    fn join_promoted(&mut self, mut left: Ty, mut right: Ty) -> Budgeted<Option<Ty>> {
        let mut above_left = FxHashSet::default();
        while let Some(bound) = self.promote(left)? {
            self.store.budget.spend(1)?;
            above_left.insert(self.store.head(left)?);
            left = bound;
        }
        while let Some(bound) = self.promote(right)? {
            self.store.budget.spend(1)?;
            if above_left.contains(&self.store.head(right)?) {
                return Ok(Some(right));
            }
            right = bound;
        }
        // A variable with no bound has nothing above it.
        for end in [left, right] {
            if let Form::Variable(_) | Form::Atom(_) = self.store.view(end)? {
                return Ok(self.store.equal(left, right)?.then_some(end));
            }
        }
        self.combine(Extremum::Join, left, right)
    }

    fn combine_records(
        &mut self,
        which: Extremum,
        these: &[(Name, Ty)],
        those: &[(Name, Ty)],
    ) -> Budgeted<Option<Ty>> {
        self.store.budget.spend(these.len() + those.len())?;
        let (mut unmatched, mut fields) = (by_label(those), Vec::new());
        let has_same_labels =
            || these.len() == those.len() && these.iter().all(|it| unmatched.contains_key(&it.0));
        if self.is_completely_bounded() && !has_same_labels() {
            return Ok(None);
        }
        for (label, this) in these {
            match unmatched.remove(label) {
                Some(that) => match self.combine(which, *this, that)? {
                    Some(field) => fields.push((label.clone(), field)),
                    None => return Ok(None),
                },
                None if which == Extremum::Meet => fields.push((label.clone(), *this)),
                None => {}
            }
        }
        if which == Extremum::Meet {
            fields.extend(those.iter().filter(|(label, _)| unmatched.contains_key(label)).cloned());
        }
        self.store.intern(Form::Record(fields.into())).map(Some)
    }
}
