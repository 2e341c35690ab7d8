//! Spines: the sequences of eliminations that take a variable to a row's target.
//!
//! For `f : forall X. X -> {l : List X}` and the target `List A`, the spine is `[?X]`, an argument of
//! type `?X`, and `.l`. Its result `List ?X` is yet to be unified with the target.
//!
//! A result that is a bare unknown, as that of `right : forall X Y. Two X Y -> Y`, may turn out to be a
//! function, which needs more arguments. So such a spine is also offered *suspended*: it goes on once
//! its arguments have solved the unknown.

use rustc_hash::FxHashSet;

use super::agenda::Mode;
use super::{Row, Search};
use crate::base::budget::any;
use crate::explicit::unknowns::UnknownId;
use crate::explicit::{Binder, Form, Ty};
use crate::{Budgeted, Name};

/// One way to use a term.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Elimination {
    /// Apply it to a term of this type.
    Argument(Ty),
    /// Apply it to this unknown, which has this bound or kind.
    Type(Ty, Ty),
    /// Take this field.
    Project(Name),
}

/// Some eliminations, and the type that they leave.
#[derive(Clone)]
pub(super) struct Spine {
    pub(super) eliminations: Vec<Elimination>,
    pub(super) result: Ty,
    pub(super) is_suspended: bool,
}

impl Spine {
    /// Whether one term can have both spines: they differ only in their types.
    pub(super) fn has_same_shape(&self, other: &Self) -> bool {
        self.eliminations.len() == other.eliminations.len()
            && self.eliminations.iter().zip(&other.eliminations).all(|pair| match pair {
                (Elimination::Argument(_), Elimination::Argument(_))
                | (Elimination::Type(..), Elimination::Type(..)) => true,
                (this, that) => this == that,
            })
            && self.is_suspended == other.is_suspended
    }
}

/// Which spines are wanted.
#[derive(Clone, Copy)]
pub(super) struct SpineFilter {
    /// Whether it may have term arguments.
    pub(super) may_apply: bool,
    /// Whether it should end in any package, and not in the target.
    pub(super) unpacks: bool,
}

struct SpineSearch<'r> {
    row: &'r Row,
    filter: SpineFilter,
    mode: Mode,
    eliminations: Vec<Elimination>,
    /// Shared records reach one type by exponentially many paths, and any one of them will do.
    projected: FxHashSet<(Ty, Vec<Elimination>)>,
    spines: Vec<Spine>,
}

impl SpineSearch<'_> {
    /// The bound or kind of an unknown that this spine has made.
    fn classifier(&self, ty: Ty) -> Option<Ty> {
        self.eliminations.iter().find_map(|elimination| match *elimination {
            Elimination::Type(unknown, classifier) if unknown == ty => Some(classifier),
            _ => None,
        })
    }
}

impl Search<'_, '_> {
    pub(super) fn spines(
        &mut self,
        row: &Row,
        ty: Ty,
        filter: SpineFilter,
        mode: Mode,
    ) -> Budgeted<Vec<Spine>> {
        let mut walk = SpineSearch {
            row,
            filter,
            mode,
            eliminations: Vec::new(),
            projected: FxHashSet::default(),
            spines: Vec::new(),
        };
        self.extend_spine(&mut walk, ty)?;
        Ok(walk.spines)
    }

    /// An unknown for a variable with this name and classifier, in the scope of `row`.
    pub(super) fn unknown(&mut self, name: &Name, classifier: Ty, row: &Row) -> Budgeted<Ty> {
        let kind = if self.calculus.has_kinds() { classifier } else { Ty::TOP };
        self.unknowns.fresh(self.calculus.store(), name, kind, row.depth())
    }

    fn extend_spine(&mut self, walk: &mut SpineSearch, ty: Ty) -> Budgeted<()> {
        self.budget.spend(2)?;
        for part in self.store().conjuncts(ty)? {
            let exposed = self.exposed(walk, part)?;
            let form = self.store().view(exposed)?;
            if !walk.filter.unpacks {
                self.end_spine(walk, part)?;
            } else if matches!(form, Form::Binder(Binder::Exists, ..)) {
                self.attempt.has_guessed = true;
                self.keep_spine(walk, exposed, false)?;
            }
            match form {
                Form::Arrow(from, to) if walk.filter.may_apply => {
                    self.extend_by(walk, Elimination::Argument(from), to)?
                }
                Form::Record(fields) => {
                    for (label, field) in fields.iter() {
                        self.budget.spend(2 + walk.eliminations.len())?;
                        let others = walk
                            .eliminations
                            .iter()
                            .filter(|elimination| !matches!(elimination, Elimination::Project(_)));
                        if walk.mode == Mode::Every
                            || walk.projected.insert((*field, others.cloned().collect()))
                        {
                            self.extend_by(walk, Elimination::Project(label.clone()), *field)?;
                        }
                    }
                }
                Form::Binder(Binder::Forall, name, classifier, body) => {
                    let unknown = self.unknown(&name, classifier, walk.row)?;
                    let body = self.store().instantiate(body, &[unknown])?;
                    self.extend_by(walk, Elimination::Type(unknown, classifier), body)?;
                }
                // No elimination of these continues a spine. A package ends one, and is unpacked.
                Form::Arrow(..)
                | Form::Binder(Binder::Exists, ..)
                | Form::Top
                | Form::Bot
                | Form::Bool
                | Form::Nat
                | Form::Variable(_)
                | Form::Atom(_)
                | Form::Apply(..) => {}
                // These are no conjuncts of a term's type in weak head normal form.
                Form::Binder(Binder::Operator, ..)
                | Form::Meet(_)
                | Form::Choice(_)
                | Form::For(..)
                | Form::Alias(_)
                | Form::Bound(_)
                | Form::Star
                | Form::Omitted
                | Form::Unknown(_) => {}
            }
        }
        Ok(())
    }

    /// The supertype that says how a term of type `ty` is used. An unknown gives way to its bound too.
    fn exposed(&mut self, walk: &SpineSearch, mut ty: Ty) -> Budgeted<Ty> {
        while !self.calculus.has_kinds()
            && let Some(bound) = walk.classifier(self.store().head(ty)?)
        {
            self.budget.spend(walk.eliminations.len())?;
            ty = bound;
        }
        self.calculus.usable(ty)
    }

    fn extend_by(
        &mut self,
        walk: &mut SpineSearch,
        elimination: Elimination,
        rest: Ty,
    ) -> Budgeted<()> {
        walk.eliminations.push(elimination);
        self.budget.descend(|| self.extend_spine(walk, rest))?;
        walk.eliminations.pop();
        Ok(())
    }

    /// Keeps the eliminations so far if their result may become a subtype of the target.
    fn end_spine(&mut self, walk: &mut SpineSearch, result: Ty) -> Budgeted<()> {
        if !self.may_fit(result, walk.row.target)? {
            return Ok(());
        }
        self.attempt.has_guessed |=
            walk.eliminations.iter().any(|it| matches!(it, Elimination::Type(..)));
        self.keep_spine(walk, result, false)?;
        if let Some(unknown) = self.store().as_unknown(result)?
            && any(&walk.eliminations, |elimination| match *elimination {
                Elimination::Argument(ty) => self.may_solve(ty, unknown),
                Elimination::Type(..) | Elimination::Project(_) => Ok(false),
            })?
        {
            self.keep_spine(walk, result, true)?;
        }
        Ok(())
    }

    fn keep_spine(
        &mut self,
        walk: &mut SpineSearch,
        result: Ty,
        is_suspended: bool,
    ) -> Budgeted<()> {
        walk.spines.push(Spine { eliminations: walk.eliminations.clone(), result, is_suspended });
        self.budget.spend(2 + walk.eliminations.len())
    }

    /// Whether a term of type `ty` says something of `unknown`. One of `Two ?X ?Y` does. One of
    /// `A -> ?Y` could as well be given the further arguments itself.
    fn may_solve(&mut self, ty: Ty, unknown: UnknownId) -> Budgeted<bool> {
        let store = self.calculus.store();
        let mut result = ty;
        loop {
            self.budget.spend(1)?;
            match store.view(result)? {
                _ if !store.has_unknown_types(ty) || store.as_unknown(result)? == Some(unknown) => {
                    return Ok(false);
                }
                Form::Arrow(_, to) | Form::Binder(Binder::Forall, _, _, to) => result = to,
                Form::Record(fields) if result == ty => {
                    let may_solve = |(_, field): &(Name, Ty)| {
                        self.budget.descend(|| self.may_solve(*field, unknown))
                    };
                    return any(&*fields, may_solve);
                }
                _ => return Ok(store.unknowns_in(ty, 0)?.0.contains(&unknown)),
            }
        }
    }

    /// False only if no solution of the unknowns makes `result` a subtype of `target`. With no
    /// unknowns, whether it is one.
    fn may_fit(&mut self, result: Ty, target: Ty) -> Budgeted<bool> {
        let (has_kinds, store) = (self.calculus.has_kinds(), self.calculus.store());
        let (result, target) = (store.head(result)?, store.head(target)?);
        if !store.has_unknown_types(result) && !store.has_unknown_types(target) {
            return self.fits(result, target);
        }
        let (result, target) = (store.operator_of(result)?, store.operator_of(target)?);
        if store.as_unknown(result)?.or(store.as_unknown(target)?).is_some() {
            return Ok(true);
        }
        Ok(match (store.form(result), store.form(target)) {
            // In F<: the bound of a variable may have the form of the target.
            (Form::Variable(_) | Form::Atom(_), _) => !has_kinds || result == target,
            // No substitution changes these, and they are below no other form but `Top`.
            (
                this @ (Form::Arrow(..)
                | Form::Record(_)
                | Form::Binder(..)
                | Form::Bool
                | Form::Nat
                | Form::Top),
                that,
            ) => std::mem::discriminant(this) == std::mem::discriminant(that),
            // `Bot` fits anything, and the others head no conjunct.
            (
                Form::Bot
                | Form::Meet(_)
                | Form::Choice(_)
                | Form::For(..)
                | Form::Alias(_)
                | Form::Apply(..)
                | Form::Bound(_)
                | Form::Star
                | Form::Omitted
                | Form::Unknown(_),
                _,
            ) => true,
        })
    }
}
