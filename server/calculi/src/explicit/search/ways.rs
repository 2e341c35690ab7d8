//! The ways through a variable's type that end in a row's target.

use rustc_hash::FxHashSet;

use super::{Row, Search};
use crate::explicit::{Binder, Form, Ty};
use crate::{Budgeted, Name};

/// One thing done to a term.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Step {
    /// Apply it to a term of this type.
    Argument(Ty),
    /// Apply it to this type.
    Type(Ty),
    Project(Name),
}

/// Some steps, and the type that they leave.
#[derive(Clone)]
pub(super) struct Way {
    pub(super) steps: Vec<Step>,
    pub(super) result: Ty,
}

impl Way {
    /// Whether one term can take both ways.
    pub(super) fn runs_with(&self, other: &Self) -> bool {
        self.steps.len() == other.steps.len()
            && self.steps.iter().zip(&other.steps).all(|pair| match pair {
                (Step::Argument(_), Step::Argument(_)) | (Step::Type(_), Step::Type(_)) => true,
                (this, that) => this == that,
            })
    }
}

/// What a way is for.
#[derive(Clone, Copy)]
pub(super) struct Aim {
    pub(super) may_apply: bool,
    /// Whether it should end in any package, and not in the target.
    pub(super) unpacks: bool,
}

struct Walk<'r> {
    row: &'r Row,
    aim: Aim,
    steps: Vec<Step>,
    /// A variable for each quantifier passed, with the levels after the row's own.
    unknowns: Vec<Ty>,
    /// Shared records reach one type by exponentially many paths, and any one of them will do.
    projected: FxHashSet<(Ty, Vec<Step>)>,
    ways: Vec<Way>,
}

impl Search<'_, '_> {
    pub(super) fn ways(&mut self, row: &Row, ty: Ty, aim: Aim) -> Budgeted<Vec<Way>> {
        let (steps, unknowns, projected, ways) = Default::default();
        let mut walk = Walk { row, aim, steps, unknowns, projected, ways };
        self.walk(&mut walk, ty)?;
        Ok(walk.ways)
    }

    fn walk(&mut self, walk: &mut Walk, ty: Ty) -> Budgeted<()> {
        self.budget.spend(3)?;
        for part in self.store().conjuncts(ty)? {
            let usable = self.calculus.usable(part)?;
            let form = self.store().view(usable)?;
            let is_package = matches!(form, Form::Binder(Binder::Exists, ..));
            self.has_met_package |= is_package;
            if !walk.aim.unpacks {
                self.stop(walk, part)?;
            } else if is_package {
                self.has_guessed = true;
                self.stop(walk, usable)?;
            }
            match form {
                Form::Arrow(from, to) if walk.aim.may_apply => {
                    self.pass(walk, Step::Argument(from), to)?
                }
                Form::Record(fields) => {
                    for (label, field) in fields.iter() {
                        self.budget.spend(2 + walk.steps.len())?;
                        let others =
                            walk.steps.iter().filter(|step| !matches!(step, Step::Project(_)));
                        if walk.projected.insert((*field, others.cloned().collect())) {
                            self.pass(walk, Step::Project(label.clone()), *field)?;
                        }
                    }
                }
                Form::Binder(Binder::Forall, name, classifier, body) => {
                    let level = (walk.row.types.len() + walk.unknowns.len()) as u32 + 1;
                    let unknown = self.store().variable(&name, level, classifier)?;
                    let body = self.store().instantiate(body, &[unknown])?;
                    walk.unknowns.push(unknown);
                    self.pass(walk, Step::Type(unknown), body)?;
                    walk.unknowns.pop();
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn pass(&mut self, walk: &mut Walk, step: Step, rest: Ty) -> Budgeted<()> {
        walk.steps.push(step);
        self.budget.descend(|| self.walk(walk, rest))?;
        walk.steps.pop();
        Ok(())
    }

    /// Keeps each instance of the steps so far whose result will do.
    fn stop(&mut self, walk: &mut Walk, result: Ty) -> Budgeted<()> {
        let (row, base) = (walk.row, walk.row.types.len() as u32);
        let matched = (!walk.aim.unpacks).then_some(result);
        if matched.is_some() && !self.may_fit(result, row.target, base)? {
            return Ok(());
        }
        self.has_guessed |= !walk.unknowns.is_empty();
        let demands = walk.steps.iter().filter_map(|step| match step {
            Step::Argument(demand) => Some(*demand),
            _ => None,
        });
        for values in self.instances(row, &walk.unknowns, matched, &demands.collect::<Vec<Ty>>())? {
            let is_open = self.store().level(result) > base;
            let result = self.store().replace_above(result, base, &values)?;
            if matched.is_some() && is_open && !self.compare(|it| it.fits(result, row.target))? {
                continue;
            }
            self.budget.spend(2 + walk.steps.len())?;
            let mut steps = walk.steps.clone();
            for step in &mut steps {
                if let Step::Argument(ty) | Step::Type(ty) = step {
                    *ty = self.store().replace_above(*ty, base, &values)?;
                }
            }
            walk.ways.push(Way { steps, result });
        }
        Ok(())
    }

    /// False only if no types for the variables above `base` make `result` fit `target`. With no
    /// such variables in it, whether it fits.
    fn may_fit(&mut self, result: Ty, target: Ty, base: u32) -> Budgeted<bool> {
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
            (this, that) => std::mem::discriminant(this) == std::mem::discriminant(that),
        })
    }
}
