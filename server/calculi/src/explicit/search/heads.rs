//! Which variables may lead to a target, judged by the heads of their results.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

#[cfg(test)]
use super::tests::Fault;
use super::{Row, Search};
use crate::explicit::unknowns::UnknownId;
use crate::explicit::{Binder, Form, Store, Ty, Type};
use crate::{Budget, Budgeted, Name};

/// What some types lead to, besides rigid atoms.
#[derive(Clone, Copy, Default)]
pub(super) struct Reach {
    /// `Bot`, or a quantified variable: these may fit any target.
    is_flexible: bool,
    /// An application of a quantified operator.
    pub(super) has_operator: bool,
    pub(super) has_package: bool,
    pub(super) has_bool: bool,
    has_nat: bool,
}

/// All that eliminations can make of a type.
#[derive(Default)]
struct Results {
    reach: Reach,
    /// The atoms and variables at their heads.
    heads: FxHashSet<Ty>,
    has_meet: bool,
    /// Whether a quantifier was passed after an intersection.
    has_quantifier: bool,
}

#[derive(Default)]
pub(super) struct HeadIndex {
    results: FxHashMap<Ty, Rc<Results>>,
    /// The positions of the assumptions that are not flexible, under each of their heads.
    by_head: FxHashMap<Ty, Vec<usize>>,
    flexible: Vec<usize>,
    /// That of all the assumptions.
    reach: Reach,
}

impl Reach {
    /// Whether a term in such a context is made of nothing but λ, application and records.
    pub(super) fn is_plain(self) -> bool {
        !(self.is_flexible || self.has_package || self.has_bool || self.has_nat)
    }

    fn include(&mut self, other: Self) {
        self.is_flexible |= other.is_flexible;
        self.has_operator |= other.has_operator;
        self.has_package |= other.has_package;
        self.has_bool |= other.has_bool;
        self.has_nat |= other.has_nat;
    }
}

impl HeadIndex {
    pub(super) fn new(store: &mut Store, assumptions: impl Iterator<Item = Ty>) -> Budgeted<Self> {
        let mut index = Self::default();
        for (position, ty) in assumptions.enumerate() {
            let results = index.results(store, ty)?;
            index.reach.include(results.reach);
            if results.reach.is_flexible {
                index.flexible.push(position);
                continue;
            }
            store.budget.spend(results.heads.len())?;
            results
                .heads
                .iter()
                .for_each(|&head| index.by_head.entry(head).or_default().push(position));
        }
        Ok(index)
    }

    fn results(&mut self, store: &mut Store, ty: Ty) -> Budgeted<Rc<Results>> {
        if let Some(known) = self.results.get(&ty) {
            return Ok(known.clone());
        }
        let results = Results::of(store, ty)?;
        store.budget.reserve(96 + 8 * results.heads.len())?;
        Ok(self.results.entry(ty).or_insert(results.into()).clone())
    }
}

impl Results {
    fn of(store: &mut Store, ty: Ty) -> Budgeted<Self> {
        let (mut results, mut pending, mut seen) =
            (Results::default(), vec![ty], FxHashSet::default());
        while let Some(next) = pending.pop() {
            store.budget.spend(2)?;
            let (head, reach) = (store.head(next)?, &mut results.reach);
            if !seen.insert(head) {
                continue;
            }
            let operator = store.operator_of(head)?;
            results.has_meet |= matches!(store.form(head), Form::Meet(_));
            results.has_quantifier |=
                results.has_meet && matches!(store.form(head), Form::Binder(..));
            match store.form(operator) {
                Form::Arrow(_, result) | Form::Binder(Binder::Forall, _, _, result) => {
                    pending.push(*result)
                }
                form @ (Form::Record(_) | Form::Meet(_) | Form::Choice(_)) => {
                    form.for_each(|&part, _| pending.push(part))
                }
                form @ (Form::Variable(_) | Form::Atom(_) | Form::Bound(_) | Form::Bot) => {
                    if matches!(form, Form::Bound(_) | Form::Bot)
                        || UnknownId::at(store.level(operator)).is_some()
                    {
                        reach.is_flexible = true;
                        reach.has_operator |= operator != head;
                        continue;
                    }
                    results.heads.insert(operator);
                    #[cfg(test)]
                    if Fault::IgnoreBounds.is_on() {
                        continue;
                    }
                    // A kind leads to nothing.
                    pending.extend(store.classifier(operator)?);
                }
                Form::Binder(Binder::Exists, ..) => reach.has_package = true,
                Form::Bool => reach.has_bool = true,
                Form::Nat => reach.has_nat = true,
                Form::Top => {}
                // These head no type of a term in weak head normal form.
                Form::Binder(Binder::Operator, ..)
                | Form::Apply(..)
                | Form::For(..)
                | Form::Alias(_)
                | Form::Star
                | Form::Omitted
                | Form::Unknown(_) => {}
            }
            // A variable of a quantifier may be used at its bound.
            if let Form::Binder(Binder::Forall, _, bound, _) = *store.form(head)
                && matches!(store.view(bound)?, Form::Binder(Binder::Exists, ..))
            {
                results.reach.has_package = true;
            }
        }
        Ok(results)
    }
}

/// The atoms that an assumption of this type may lead to, or `None` if it may be of any use.
///
/// A question has no use for it if neither the goal nor another useful assumption mentions one of
/// them. For with `Top` or its bound for each such atom, a term keeps its type, and this assumption
/// becomes a type that a constant function has. Only an intersection with a quantifier in it may not.
pub fn result_atoms(ty: &Type, budget: &Budget) -> Budgeted<Option<Vec<Name>>> {
    let store = &mut Store::new(budget);
    let Results { reach, heads, has_quantifier, .. } =
        store.import(ty).and_then(|ty| Results::of(store, ty))?;
    let name = |&head: &Ty| {
        if let Form::Atom(atom) = store.form(head) { Some(atom.name().clone()) } else { None }
    };
    let constants =
        [(reach.has_bool, "Bool"), (reach.has_nat, "Nat")].into_iter().filter(|it| it.0);
    let names = heads.iter().filter_map(name).chain(constants.map(|it| it.1.into()));
    Ok((!reach.is_flexible && !reach.has_package && !has_quantifier).then(|| names.collect()))
}

impl Search<'_, '_> {
    /// What the variables of the rows and the assumptions lead to.
    pub(super) fn reach(&mut self, rows: &[Row]) -> Budgeted<Reach> {
        let mut reach = self.index.reach;
        for row in rows {
            self.budget.spend(row.terms.len() / 2)?;
            for &ty in row.terms.iter() {
                reach.include(self.index.results(self.calculus.store(), ty)?.reach);
            }
        }
        Ok(reach)
    }

    /// The positions of the variables that may lead to `target`, or with none to anything: the bound
    /// ones, oldest first, and then the assumptions.
    pub(super) fn heads(&mut self, row: &Row, target: Option<Ty>) -> Budgeted<Vec<usize>> {
        let (store, locals) = (self.calculus.store(), row.terms.len());
        let head = target.map(|target| store.operator_of(target)).transpose()?;
        let is_rigid = |&head: &Ty| {
            matches!(store.form(head), Form::Variable(_) | Form::Atom(_) | Form::Bot)
                && !store.has_unknown_types(head)
        };
        let Some(head) = head.filter(is_rigid) else {
            self.budget.spend((locals + self.assumptions.len()) / 4)?;
            return Ok((0..locals + self.assumptions.len()).collect());
        };
        let mut positions = Vec::new();
        for (position, &ty) in row.terms.iter().enumerate() {
            let results = self.index.results(self.calculus.store(), ty)?;
            if results.reach.is_flexible || results.heads.contains(&head) {
                positions.push(position);
            }
        }
        let assumed =
            self.index.by_head.get(&head).into_iter().flatten().chain(&self.index.flexible);
        positions.extend(assumed.map(|position| locals + position));
        self.budget.spend(locals / 2 + positions.len())?;
        positions.sort_unstable();
        Ok(positions)
    }
}
