//! Spines: the sequences of eliminations that take a variable to a row's target.
//!
//! For `f : forall X. X -> {l : List X}` and the target `List A`, the spine is `[A]`, an argument of
//! type `A`, and `.l`. A quantifier is passed with an unknown for its variable, which
//! [`matching`](super::matching) fills in at the end.

use rustc_hash::FxHashSet;

#[cfg(test)]
use super::tests::Fault;
use super::{Row, Search};
use crate::explicit::{Binder, Form, Ty};
use crate::{Budgeted, Name};

/// One way to use a term.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Elimination {
    /// Apply it to a term of this type.
    Argument(Ty),
    /// Apply it to this type.
    Type(Ty),
    /// Take this field.
    Project(Name),
}

/// Some eliminations, and the type that they leave.
#[derive(Clone)]
pub(super) struct Spine {
    pub(super) eliminations: Vec<Elimination>,
    pub(super) result: Ty,
}

impl Spine {
    /// Whether one term can have both spines: they differ only in their types.
    pub(super) fn has_same_shape(&self, other: &Self) -> bool {
        self.eliminations.len() == other.eliminations.len()
            && self.eliminations.iter().zip(&other.eliminations).all(|pair| match pair {
                (Elimination::Argument(_), Elimination::Argument(_))
                | (Elimination::Type(_), Elimination::Type(_)) => true,
                (this, that) => this == that,
            })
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
    eliminations: Vec<Elimination>,
    /// A variable for each quantifier passed, with the levels after the row's own.
    unknowns: Vec<Ty>,
    /// Shared records reach one type by exponentially many paths, and any one of them will do.
    projected: FxHashSet<(Ty, Vec<Elimination>)>,
    spines: Vec<Spine>,
}

impl Search<'_, '_> {
    pub(super) fn spines(
        &mut self,
        row: &Row,
        ty: Ty,
        filter: SpineFilter,
    ) -> Budgeted<Vec<Spine>> {
        let mut walk = SpineSearch {
            row,
            filter,
            eliminations: Vec::new(),
            unknowns: Vec::new(),
            projected: FxHashSet::default(),
            spines: Vec::new(),
        };
        self.extend_spine(&mut walk, ty)?;
        Ok(walk.spines)
    }

    fn extend_spine(&mut self, walk: &mut SpineSearch, ty: Ty) -> Budgeted<()> {
        self.budget.spend(3)?;
        for part in self.store().conjuncts(ty)? {
            let exposed = self.calculus.usable(part)?;
            #[cfg(test)]
            let exposed = if Fault::IgnoreBounds.is_planted() { part } else { exposed };
            let form = self.store().view(exposed)?;
            let is_package = matches!(form, Form::Binder(Binder::Exists, ..));
            self.has_met_package |= is_package;
            if !walk.filter.unpacks {
                self.end_spine(walk, part)?;
            } else if is_package {
                self.has_guessed = true;
                self.end_spine(walk, exposed)?;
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
                        if walk.projected.insert((*field, others.cloned().collect())) {
                            self.extend_by(walk, Elimination::Project(label.clone()), *field)?;
                        }
                    }
                }
                Form::Binder(Binder::Forall, name, classifier, body) => {
                    let level = (walk.row.types.len() + walk.unknowns.len()) as u32 + 1;
                    let unknown = self.store().variable(&name, level, classifier)?;
                    let body = self.store().instantiate(body, &[unknown])?;
                    walk.unknowns.push(unknown);
                    self.extend_by(walk, Elimination::Type(unknown), body)?;
                    walk.unknowns.pop();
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

    /// Keeps each instance of the eliminations so far whose result is a subtype of the target.
    fn end_spine(&mut self, walk: &mut SpineSearch, result: Ty) -> Budgeted<()> {
        let (row, base) = (walk.row, walk.row.types.len() as u32);
        let matched = (!walk.filter.unpacks).then_some(result);
        if matched.is_some() && !self.may_match(result, row.target, base)? {
            return Ok(());
        }
        self.has_guessed |= !walk.unknowns.is_empty();
        let demands = walk.eliminations.iter().filter_map(|elimination| match elimination {
            Elimination::Argument(demand) => Some(*demand),
            _ => None,
        });
        for values in self.instances(row, &walk.unknowns, matched, &demands.collect::<Vec<Ty>>())? {
            let is_open = self.store().level(result) > base;
            let result = self.store().replace_above(result, base, &values)?;
            if matched.is_some() && is_open && !self.compare(|it| it.fits(result, row.target))? {
                continue;
            }
            self.budget.spend(2 + walk.eliminations.len())?;
            let mut eliminations = walk.eliminations.clone();
            for elimination in &mut eliminations {
                if let Elimination::Argument(ty) | Elimination::Type(ty) = elimination {
                    *ty = self.store().replace_above(*ty, base, &values)?;
                }
            }
            walk.spines.push(Spine { eliminations, result });
        }
        Ok(())
    }

    /// False only if no types for the variables above `base` make `result` a subtype of `target`.
    /// With no such variables in it, whether it is one.
    fn may_match(&mut self, result: Ty, target: Ty, base: u32) -> Budgeted<bool> {
        if self.store().level(result) <= base {
            return self.compare(|calculus| calculus.fits(result, target));
        }
        let (mut result, mut target) = (self.store().head(result)?, self.store().head(target)?);
        if self.store().level(result) <= base {
            return self.compare(|calculus| calculus.fits(result, target));
        }
        let is_applied = matches!(self.store().form(result), Form::Apply(..));
        while let Form::Apply(operator, _) = *self.store().form(result) {
            self.budget.spend(1)?;
            result = operator;
            if let Form::Apply(operator, _) = *self.store().form(target) {
                target = operator;
            }
        }
        let store = self.calculus.store();
        Ok(match (store.form(result), store.form(target)) {
            (Form::Variable(_), _) if store.level(result) > base => {
                self.has_met_operator |= is_applied;
                true
            }
            (Form::Variable(_) | Form::Atom(_), _) => result == target,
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
            // These do not head a conjunct that has an unknown in it, so nothing is ruled out.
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
