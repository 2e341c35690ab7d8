//! From the nodes of a [`Store`] back to types, with a name for each unknown.

use smol_str::format_smolstr;

use super::store::{Former, Node, Store, TypeId};
use super::{Shape, Type};
use crate::{Budgeted, Name};

/// How unknowns are named, in the order in which they are met.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Naming {
    /// `a`, `b`, …, `z`, `a1`, …: the variables of an answer.
    Letters,
    /// `t1`, `t2`, …: the unknowns of equations.
    Numbered,
    /// `?1`, `?2`, …: what is not determined, where it must not be taken for an atom.
    Undetermined,
}

/// Exports types of one store. An unknown keeps its name, and a node is built once.
pub(super) struct Exporter<'s> {
    store: &'s Store<'s>,
    naming: Naming,
    is_declared: &'s dyn Fn(&str) -> bool,
    names_tried: usize,
    solved: Vec<Option<Type>>,
    stated: Vec<Option<Type>>,
}

impl<'s> Exporter<'s> {
    /// The store must be acyclic. No unknown gets a name that `is_declared` or that the store has.
    pub(super) fn new(
        store: &'s Store<'s>,
        naming: Naming,
        is_declared: &'s dyn Fn(&str) -> bool,
    ) -> Self {
        let solved = vec![None; store.len()];
        Self { store, naming, is_declared, names_tried: 0, solved, stated: Vec::new() }
    }

    /// Has `unknown` exported as `ty`.
    pub(super) fn assign(&mut self, unknown: TypeId, ty: Type) {
        self.solved[unknown.index()] = Some(ty);
    }

    /// The type with all that unification has found.
    pub(super) fn solved(&mut self, id: TypeId) -> Budgeted<Type> {
        let id = self.store.find(id);
        if let Some(known) = &self.solved[id.index()] {
            return Ok(known.clone());
        }
        let ty = self.build(id, Self::solved)?;
        Ok(self.solved[id.index()].insert(ty).clone())
    }

    /// The type as it was added to the store, with none of its unknowns solved.
    pub(super) fn stated(&mut self, id: TypeId) -> Budgeted<Type> {
        self.stated.resize(self.store.len(), None);
        let is_unknown = self.store.stated(id) == Node::Variable;
        if is_unknown && self.store.find(id) == id {
            return self.solved(id);
        }
        if let Some(known) = &self.stated[id.index()] {
            return Ok(known.clone());
        }
        let ty = self.build(id, Self::stated)?;
        Ok(self.stated[id.index()].insert(ty).clone())
    }

    fn build(
        &mut self,
        id: TypeId,
        part: fn(&mut Self, TypeId) -> Budgeted<Type>,
    ) -> Budgeted<Type> {
        let budget = self.store.budget;
        let shape = match self.store.stated(id) {
            Node::Variable => Shape::Atom(self.fresh_name()?),
            Node::Atom(atom) => Shape::Atom(self.store.name(atom).clone()),
            Node::Unit => Shape::Unit,
            Node::Void => Shape::Void,
            Node::Binary(former, [left, right]) => {
                let mut part = |id| budget.descend(|| part(self, id));
                let (left, right) = (part(left)?, part(right)?);
                match (former, left.shape()) {
                    (Former::Arrow, _) => Shape::Arrow(left, right),
                    (Former::Product, _) => Shape::Product(left, right),
                    (Former::Sum, _) => Shape::Sum(left, right),
                    (Former::Application, Shape::Atom(name)) => {
                        Shape::Constructor(name.clone(), vec![right])
                    }
                    (Former::Application, Shape::Constructor(name, earlier)) => {
                        budget.spend(earlier.len())?;
                        Shape::Constructor(name.clone(), [&earlier[..], &[right]].concat())
                    }
                    (Former::Application, _) => {
                        return Err(
                            budget.report_internal_error("a type is applied like a constructor")
                        );
                    }
                }
            }
        };
        Type::build(shape, budget)
    }

    fn fresh_name(&mut self) -> Budgeted<Name> {
        loop {
            self.store.budget.spend(2)?;
            let number = self.names_tried;
            self.names_tried += 1;
            let letter = char::from(b'a' + (number % 26) as u8);
            let name = match self.naming {
                Naming::Letters if number < 26 => format_smolstr!("{letter}"),
                Naming::Letters => format_smolstr!("{letter}{}", number / 26),
                Naming::Numbered => format_smolstr!("t{}", number + 1),
                Naming::Undetermined => format_smolstr!("?{}", number + 1),
            };
            if !self.store.has_name(&name) && !(self.is_declared)(&name) {
                return Ok(name);
            }
        }
    }
}
