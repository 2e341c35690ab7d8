//! What a walk over a term leaves behind: its equations, and a derivation over the nodes of a store.

use index_vec::IndexVec;
use rustc_hash::FxHashSet;

use super::export::Exporter;
use super::rules::Rule;
use super::store::{Level, Node, Store, TypeId};
use super::{Scheme, Scope, Type};
use crate::base::ids::id_types;
use crate::lambda::{Form, Term};
use crate::{Budgeted, Mark, MemoryReservation, Name};

id_types! {
    /// A step of an [`Elaboration`]. Its premises come before it.
    pub(super) struct StepId;
    /// A binder of an [`Elaboration`]. Those around it come before it.
    pub(super) struct BinderId;
}

/// One use of a rule. `Gen` and `Inst` are left implicit, in `Let` and in `Ax`.
pub(super) struct Step<'t> {
    pub rule: Rule,
    pub term: &'t Term,
    /// The nearest binder around the term.
    pub scope: Option<BinderId>,
    pub ty: TypeId,
    /// As many of these count as the rule has premises.
    pub premises: [StepId; 3],
}

impl Step<'_> {
    pub(super) fn premises(&self) -> &[StepId] {
        &self.premises[..self.rule.arity()]
    }
}

pub(super) struct Binder<'t> {
    /// The λ, the `let`, or the branch of a `case`.
    pub term: &'t Term,
    pub ty: TypeId,
    /// The atoms of annotations that a `let` generalises, besides the generic unknowns.
    pub generalised_atoms: Vec<TypeId>,
    pub around: Option<BinderId>,
    /// The level of the value, if it is a polymorphic `let`.
    pub depth: Level,
    pub equations_before: usize,
}

impl<'t> Binder<'t> {
    pub(super) fn name(&self) -> &'t Name {
        match self.term.form() {
            Form::Lambda(name, _) | Form::Let(name, ..) => name,
            _ => unreachable!("only these forms bind"),
        }
    }
}

/// Why a subterm's type must be equal to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// Its place needs that type.
    Needed,
    /// It is applied to an argument.
    Applied,
    /// It is the argument of `fst` or `snd`.
    Projected,
    /// It is the subject of a `case`.
    Inspected,
    /// It is a λ, and the types are the one written on its variable and the one needed there.
    Annotated,
}

pub(super) struct Equation<'t> {
    /// The subterm whose type is `found`, or for [`Role::Applied`] the application of it.
    pub term: &'t Term,
    /// The nearest mark around the term, for when it has none.
    pub around_mark: Option<Mark>,
    pub scope: Option<BinderId>,
    pub role: Role,
    pub found: TypeId,
    pub needed: TypeId,
}

impl<'t> Equation<'t> {
    /// The subterm whose type is `found`, and the argument if that is applied to one.
    pub(super) fn subject(&self) -> (&'t Term, Option<&'t Term>) {
        match (self.role, self.term.form()) {
            (Role::Applied, Form::Apply(function, argument)) => (function, Some(argument)),
            _ => (self.term, None),
        }
    }
}

pub(super) struct Elaboration<'t> {
    pub store: Store<'t>,
    pub steps: IndexVec<StepId, Step<'t>>,
    pub binders: IndexVec<BinderId, Binder<'t>>,
    pub equations: Vec<Equation<'t>>,
    /// The variables that no assumption covers, from left to right.
    pub free: Vec<(Name, TypeId)>,
    pub memory: MemoryReservation<'t>,
}

impl Elaboration<'_> {
    /// The type of the whole term, after a walk that came to its end.
    pub(super) fn ty(&self) -> TypeId {
        self.steps[self.steps.last_idx()].ty
    }

    /// `nearest` and the binders around it, so by de Bruijn index.
    pub(super) fn binders_from(&self, nearest: Option<BinderId>) -> impl Iterator<Item = BinderId> {
        std::iter::successors(nearest, |&binder| self.binders[binder].around)
    }

    /// The unknowns and atoms that are free in the types of the variables around `binder`.
    pub(super) fn leaves_of_context(&self, binder: BinderId) -> Budgeted<FxHashSet<TypeId>> {
        let mut leaves = FxHashSet::from_iter(self.store.leaves(self.free.iter().map(|it| it.1))?);
        for outer in self.binders_from(self.binders[binder].around) {
            let Binder { ty, generalised_atoms, .. } = &self.binders[outer];
            let own = self.store.leaves([*ty])?.into_iter();
            leaves.extend(own.filter(|leaf| !generalised_atoms.contains(leaf)));
        }
        Ok(leaves)
    }

    /// Has the `let` of `binder` generalise those atoms of its type that, as far as is known now, `Gen`
    /// may bind, and that are not `barred` for it.
    pub(super) fn generalise_atoms(
        &mut self,
        binder: BinderId,
        is_constant: impl Fn(&str) -> bool,
        barred: &[(BinderId, Name)],
    ) -> Budgeted<()> {
        let (store, in_context) = (&self.store, self.leaves_of_context(binder)?);
        let mut atoms = store.leaves([self.binders[binder].ty])?;
        store.budget.spend(atoms.len() * barred.len())?;
        atoms.retain(|id| match store.stated(*id) {
            Node::Atom(atom) => {
                let name = store.name(atom);
                let is_barred = barred.contains(&(binder, name.clone()));
                !is_barred && !is_constant(name) && !in_context.contains(id)
            }
            _ => false,
        });
        self.binders[binder].generalised_atoms = atoms;
        Ok(())
    }

    /// Whether the variables that the term of `earlier` can see had there the types that they have
    /// under the binders `around`, which are outermost first.
    pub(super) fn has_same_variables(
        &self,
        earlier: StepId,
        around: &[BinderId],
    ) -> Budgeted<bool> {
        let Self { steps, binders, store, .. } = self;
        let pairs = self.binders_from(steps[earlier].scope).zip(around.iter().rev().copied());
        for (there, here) in pairs.take(steps[earlier].term.loose_index_range() as usize) {
            store.budget.spend(1)?;
            if there == here || store.find(binders[there].ty) != store.find(binders[here].ty) {
                return Ok(there == here);
            }
        }
        Ok(true)
    }

    /// The type of the variable of `binder`, which binds what its `let` generalises.
    pub(super) fn scheme_of(&self, binder: BinderId, exporter: &mut Exporter) -> Budgeted<Scheme> {
        let Binder { term, ty, generalised_atoms, depth, .. } = &self.binders[binder];
        let (body, budget) = (exporter.solved(*ty)?, self.store.budget);
        let is_let = matches!(term.form(), Form::Let(..));
        if !is_let || (!self.store.is_generic_in(*ty, *depth) && generalised_atoms.is_empty()) {
            return Ok(body.into());
        }
        let mut bound = Vec::new();
        for leaf in self.store.leaves([*ty])? {
            if self.store.is_generic_in(leaf, *depth) || generalised_atoms.contains(&leaf) {
                bound.push(exporter.solved(leaf)?);
            }
        }
        let bound = FxHashSet::from_iter(Type::atoms(&bound, budget)?);
        Scheme::generalise(&body, |name| bound.contains(name), budget)
    }

    /// For each binder, the scope that it begins.
    pub(super) fn scopes(&self, exporter: &mut Exporter) -> Budgeted<IndexVec<BinderId, Scope>> {
        let mut scopes = IndexVec::<BinderId, Scope>::with_capacity(self.binders.len());
        for (id, binder) in self.binders.iter_enumerated() {
            self.memory.charge(2, 128)?;
            let around = binder.around.map(|around| scopes[around].clone()).unwrap_or_default();
            scopes.push(around.with(binder.name().clone(), self.scheme_of(id, exporter)?));
        }
        Ok(scopes)
    }

    /// The names of `nearest` and the binders around it, outermost first.
    pub(super) fn names_from(&self, nearest: Option<BinderId>) -> Budgeted<Vec<Name>> {
        let names = self.binders_from(nearest).map(|binder| self.binders[binder].name().clone());
        let mut names: Vec<Name> = names.collect();
        names.reverse();
        self.store.budget.spend(names.len()).map(|()| names)
    }
}
